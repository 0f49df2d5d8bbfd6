"""The registers of every synthesised circuit."""

from __future__ import annotations

from qiskit import AncillaRegister, QuantumCircuit, QuantumRegister


def blank_circuit(num_inputs: int, num_outputs: int, num_ancillas: int = 0) -> QuantumCircuit:
    """Return an empty circuit whose register names are neither gates nor keywords in OpenQASM.

    >>> [(register.name, register.size) for register in blank_circuit(3, 0, 1).qregs]
    [('inputs', 3), ('ancillas', 1)]
    """
    registers = (
        QuantumRegister(num_inputs, "inputs"),
        QuantumRegister(num_outputs, "outputs"),
        AncillaRegister(num_ancillas, "ancillas"),
    )
    return QuantumCircuit(*(register for register in registers if register.size))
