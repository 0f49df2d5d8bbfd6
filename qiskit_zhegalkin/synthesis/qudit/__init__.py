"""Circuits for oracles of prime-valued digits, each digit in binary on its own qubits."""
