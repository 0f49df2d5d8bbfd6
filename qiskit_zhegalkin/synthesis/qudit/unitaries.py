"""Fixed unitaries on the qubits of one digit, and global phases that survive OpenQASM."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit, transpile
from qiskit.synthesis import qs_decomposition


def unitary_circuit(matrix: NDArray[np.complex128]) -> QuantumCircuit:
    """Return a circuit of U and CX gates for ``matrix``."""
    return transpile(
        qs_decomposition(matrix),
        basis_gates=["u", "cx"],
        optimization_level=1,
        qubits_initially_zero=False,
        seed_transpiler=0,
    )


def spell_global_phase(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return a copy whose global phase is in gates, because OpenQASM drops the attribute."""
    result = circuit.copy()
    phase, result.global_phase = math.remainder(circuit.global_phase, 2 * math.pi), 0
    if abs(phase) > 1e-12:
        for _ in range(2):
            result.p(phase, 0)
            result.x(0)
    return result
