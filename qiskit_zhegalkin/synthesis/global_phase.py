"""Global phases that survive OpenQASM and ``grover_operator``, which both drop the attribute."""

from __future__ import annotations

import math

from qiskit import QuantumCircuit


def spell_global_phase(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return a copy whose global phase is in gates, if it has a qubit to put them on."""
    result = circuit.copy()
    if not result.num_qubits:
        return result
    phase, result.global_phase = circuit.global_phase, 0
    is_symbolic = bool(getattr(phase, "parameters", None))
    if is_symbolic or abs(phase := math.remainder(phase, 2 * math.pi)) > 1e-12:
        for _ in range(2):
            result.p(phase, 0)
            result.x(0)
    return result
