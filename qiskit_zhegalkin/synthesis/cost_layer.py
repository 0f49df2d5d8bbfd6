"""Circuits for a cost layer, exp(−i·angle·Σ w·Z_parity), whose angle may be symbolic."""

from __future__ import annotations

from collections.abc import Mapping

from qiskit import QuantumCircuit
from qiskit.circuit import ParameterExpression

from ..algebra.bits import set_bits
from .options import Options


def synthesize(
    terms: Mapping[int, float],
    num_qubits: int,
    angle: float | ParameterExpression,
    options: Options,
) -> QuantumCircuit:
    """Return CX and Rz gates for exp(−i·angle·Σ w·Z_parity), given ``{parity: w}``.

    Parity 0 is the constant, which becomes the global phase. The circuit uses no ancillas, and is
    exact for every value of a symbolic angle.
    """
    circuit = QuantumCircuit(num_qubits)
    for parity, weight in terms.items():
        if not parity:
            circuit.global_phase -= angle * weight
            continue
        *controls, target = set_bits(parity)
        for control in controls:
            circuit.cx(control, target)
        circuit.rz(2 * weight * angle, target)
        for control in reversed(controls):
            circuit.cx(control, target)
    return circuit
