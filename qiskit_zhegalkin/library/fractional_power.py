"""Roots and other fractional powers of Boolean oracles."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import Gate
from qiskit.circuit.library import DiagonalGate

from ..algebra.limits import check_limit

if TYPE_CHECKING:
    from .oracle_gate import OracleGate

MAX_FRACTIONAL_POWER_QUBITS = 16
"""Outputs and used inputs of an oracle raised to a fraction."""


def fractional_power(oracle: OracleGate, exponent: float) -> Gate:
    """Return the principal power, without diagonalising a matrix.

    With Hadamards on its outputs the oracle is the diagonal (−1)^g, where g is y·f(x), or f(x) for
    a phase oracle. Its power is exp(iπ·exponent·g) between the same Hadamards.
    """
    function, variables = oracle.function.compact()
    outputs = list(range(oracle.num_inputs, oracle.num_qubits))
    check_limit(
        "qubits for a fractional power of an oracle",
        len(variables) + len(outputs),
        MAX_FRACTIONAL_POWER_QUBITS,
        "Compute f into an ancilla and rotate that instead.",
    )
    g = np.asarray(function.table()).astype(np.int64)
    if outputs:
        g = np.bitwise_count(np.arange(1 << len(outputs))[:, None] & g).ravel() & 1
    angles = np.pi * exponent * g.astype(float)

    circuit = QuantumCircuit(oracle.num_qubits, name="oracle_power")
    for output in outputs:
        circuit.h(output)
    if len(angles) == 1:
        circuit.global_phase = angles[0]
    else:
        circuit.append(DiagonalGate(np.exp(1j * angles)), variables + outputs)
    for output in outputs:
        circuit.h(output)
    return circuit.to_gate(label=f"{oracle.label or oracle.name}^{exponent}")
