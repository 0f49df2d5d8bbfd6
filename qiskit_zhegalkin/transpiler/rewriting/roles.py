"""What a step does to each of its qubits, as far as that decides whether steps commute."""

from __future__ import annotations

from collections.abc import Hashable

from qiskit.circuit import ControlledGate, Operation
from qiskit.circuit import library as gates

from ...library.oracle_gate import OracleGate
from .steps import CircuitStep
from .terms import gate_term, has_promise

DIAGONAL = "diagonal"
"""The step may read the qubit or give it a phase, but keeps its value."""

FLIP = "flip"
"""The step applies X or nothing to the qubit, as other qubits decide."""

_DIAGONAL_GATES = (
    *(gates.IGate, gates.ZGate, gates.SGate, gates.SdgGate, gates.TGate, gates.TdgGate),
    *(gates.PhaseGate, gates.U1Gate, gates.RZGate, gates.RZZGate, gates.DiagonalGate),
)


def qubit_roles(step: CircuitStep) -> list[Hashable]:
    """Return a role for each qubit, or ``None`` where nothing is known.

    Two steps commute if they have the same role, other than ``None``, on each qubit they share.
    """
    operation, qubits = step.operation, step.qubits
    if has_promise(operation):
        return [None] * len(qubits)
    if isinstance(operation, OracleGate):
        inputs, outputs = digit_qubits(step)
        roles: list[Hashable] = [DIAGONAL] * (len(inputs) * operation.qubits_per_digit)
        for digit in outputs:
            roles += [FLIP if operation.k == 2 else (operation.k, digit)] * len(digit)
        return roles
    if term := gate_term(operation, qubits):
        return [FLIP if term.targets >> qubit & 1 else DIAGONAL for qubit in qubits]
    return _other_roles(operation)


def digit_qubits(step: CircuitStep) -> tuple[list[tuple[int, ...]], list[tuple[int, ...]]]:
    """Return the qubits of each input digit, and of each output digit, of an oracle."""
    width = step.operation.qubits_per_digit
    digits = [step.qubits[start : start + width] for start in range(0, len(step.qubits), width)]
    return digits[: step.operation.num_inputs], digits[step.operation.num_inputs :]


def _other_roles(operation: Operation) -> list[Hashable]:
    num_controls, base = 0, operation
    if isinstance(operation, ControlledGate):
        num_controls, base = operation.num_ctrl_qubits, operation.base_gate
    role = DIAGONAL if isinstance(base, _DIAGONAL_GATES) else None
    return [DIAGONAL] * num_controls + [role] * (operation.num_qubits - num_controls)
