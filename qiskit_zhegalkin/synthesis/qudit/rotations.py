"""Rotations of one qubit that depend on the codes of others."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit.library import CXGate, RYGate, RZGate

from ...algebra.bits import gray_walk, scatter, set_bits
from ...algebra.walsh import walsh_sums
from ..cost import two_qubit_cost

_DIRECT_QUBITS = 6  # conditions on more qubits than this are never tabulated together


class Condition(NamedTuple):
    """Holds where the number on ``qubits``, least significant first, is one of ``codes``."""

    qubits: tuple[int, ...]
    codes: range

    def values(self) -> list[int]:
        """Return 1 or 0 for each state of the qubits."""
        return [int(code in self.codes) for code in range(1 << len(self.qubits))]


def multiplex(
    circuit: QuantumCircuit,
    axis: Literal["y", "z"],
    angles: Mapping[int, Any],
    target: int,
    *,
    close: bool = True,
) -> None:
    """Rotate ``target`` by Σ angle·(−1)^parity(mask), visiting the masks in Gray order.

    Without ``close``, the target is also left XORed with the last parity.
    """
    rotation, qubits = RYGate if axis == "y" else RZGate, circuit.qubits
    for changed, mask in gray_walk(angles):
        for control in set_bits(changed if close or mask is not None else 0):
            circuit._append(CXGate(), (qubits[control], qubits[target]))
        if mask is not None:
            circuit._append(rotation(angles[mask]), (qubits[target],))


def parity_walk(circuit: QuantumCircuit, angles: Mapping[int, Any]) -> None:
    """Apply exp(−i/2·Σ angle·(−1)^parity(mask)) for non-zero masks, each on its highest qubit."""
    by_target: dict[int, dict[int, Any]] = {}
    for mask, angle in angles.items():
        target = mask.bit_length() - 1
        by_target.setdefault(target, {})[mask ^ 1 << target] = angle
    for target, rotations in sorted(by_target.items()):
        multiplex(circuit, "z", rotations, target)


def _angles(conditions: Sequence[Condition], holds: float, fails: float) -> dict[int, float]:
    """Expand over parities the angle that is ``holds`` where all the conditions hold."""
    values = np.ones(1, np.int64)
    for condition in conditions:
        values = np.kron(condition.values(), values)
    qubits = [qubit for condition in conditions for qubit in condition.qubits]
    angles = walsh_sums(values) / len(values) * (holds - fails)
    angles[0] += fails
    return {scatter(mask, qubits): float(angle) for mask, angle in enumerate(angles) if angle}


def toggle(
    num_qubits: int, conditions: Sequence[Condition], scratch: Sequence[int]
) -> QuantumCircuit:
    """Flip ``scratch[0]`` where all the conditions hold, with one scratch qubit for each.

    The scratch qubits may start in any state. The others end as garbage and there are relative
    phases, so the caller must undo the circuit.
    """
    turns, innermost = QuantumCircuit(num_qubits), QuantumCircuit(num_qubits)
    for condition, target, below in zip(conditions[:-1], scratch, scratch[1:], strict=False):
        # Where the condition fails, a quarter turn makes the flip from below a mere phase.
        multiplex(turns, "y", _angles([condition], 0, math.pi / 2), target, close=False)
        turns.cx(below, target)
    multiplex(innermost, "y", _angles(conditions[-1:], math.pi, 0), scratch[len(conditions) - 1])
    return turns.compose(innermost).compose(turns.inverse())


def conditional_rz(
    num_qubits: int, conditions: Sequence[Condition], angle: float, target: int
) -> QuantumCircuit:
    """Apply Rz(angle) where all the conditions hold, exactly, in a linear number of gates.

    Every other qubit below ``num_qubits`` may be borrowed, and is restored.
    """
    busy = {qubit for condition in conditions for qubit in condition.qubits}
    scratch = [qubit for qubit in range(num_qubits) if qubit != target and qubit not in busy]
    direct = QuantumCircuit(num_qubits)
    if len(busy) <= _DIRECT_QUBITS or len(conditions) == 1:
        multiplex(direct, "z", _angles(conditions, angle, 0), target)
        if len(conditions) == 1:
            return direct

    # Half the rotation and its inverse cancel, unless the target is flipped between them.
    if len(scratch) >= len(conditions) - 1:
        half = conditional_rz(num_qubits, conditions[:1], angle / 2, target)
        flip = borrowed_flip(num_qubits, conditions[1:], target, scratch)
    else:
        middle = len(conditions) // 2
        half = conditional_rz(num_qubits, conditions[:middle], angle / 2, target)
        flip = conditional_flip(num_qubits, conditions[middle:], target)
    echo = half.compose(flip).compose(half.inverse()).compose(flip.inverse())
    return min(direct, echo, key=two_qubit_cost) if direct.data else echo


def borrowed_flip(
    num_qubits: int, conditions: Sequence[Condition], target: int, scratch: Sequence[int]
) -> QuantumCircuit:
    """Flip ``target`` where all the conditions hold, leaving garbage as :func:`toggle` does."""
    circuit = QuantumCircuit(num_qubits)
    circuit.cx(scratch[0], target)
    circuit.compose(toggle(num_qubits, conditions, scratch), inplace=True)
    circuit.cx(scratch[0], target)
    return circuit


def conditional_flip(
    num_qubits: int, conditions: Sequence[Condition], target: int
) -> QuantumCircuit:
    """Apply Rx(π) = −iX where all the conditions hold."""
    circuit = QuantumCircuit(num_qubits)
    circuit.h(target)
    circuit.compose(conditional_rz(num_qubits, conditions, math.pi, target), inplace=True)
    circuit.h(target)
    return circuit
