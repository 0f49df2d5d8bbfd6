"""The pass that adds up oracles that meet."""

from __future__ import annotations

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass
from itertools import combinations

from ...library.oracle_gate import OracleGate
from ..rewriting.prices import Prices
from ..rewriting.rewrite_pass import RewritePass
from ..rewriting.roles import qubit_roles
from ..rewriting.steps import CircuitStep
from ..rewriting.sums import add_oracles, can_add
from ..rewriting.terms import function_key, has_promise

_LOOK_BACK = 32
"""Gates on a qubit that an oracle may pass on its way back, which keeps the time linear."""
_MAX_PARTNERS = 4
"""Earlier oracles that it is added to on trial. Each sum of two or three must be priced."""


class MergeOracles(RewritePass):
    """Replace oracles that meet by the oracle of their sum, where that is cheaper.

    Oracles meet if they are of one kind, share a qubit, and commute with what stands between them.
    No input of one may be an output of another. Qudit oracles must also have the same input
    digits, because an unused code in any of them switches the whole gate off. Oracles that add up
    to 0 vanish. The unitary never changes, global phase included.

    >>> from qiskit import QuantumCircuit
    >>> from qiskit_zhegalkin import BooleanOracle
    >>> circuit = QuantumCircuit(3)
    >>> for table in ("0111", "0001", "0110"):
    ...     _ = circuit.append(BooleanOracle.from_truth_table(table), range(3))
    >>> MergeOracles()(circuit).size()
    0

    Args:
        qubits_initially_zero: Whether untouched qubits can be priced as clean ancillas.
    """

    def _rewrite(self, steps: list[CircuitStep], prices: Prices) -> list[CircuitStep]:
        if not any(isinstance(step.operation, OracleGate) for step in steps):
            return steps
        timeline = _Timeline()
        for position, step in enumerate(steps):
            slot: _Slot | None = timeline.add(position, step)
            while slot is not None and _is_mergeable(slot.step):
                slot = _merge_back(slot, timeline, prices)
            prices.advance([step])
        return timeline.steps()


@dataclass(eq=False)
class _Slot:
    """A step, its place, and what it does to each qubit."""

    position: int
    step: CircuitStep
    roles: dict[int, Hashable]


class _Timeline:
    """The steps so far, in order on each qubit."""

    def __init__(self) -> None:
        self._slots: dict[int, _Slot] = {}
        self._wires: dict[int, list[_Slot]] = defaultdict(list)

    def add(self, position: int, step: CircuitStep) -> _Slot:
        slot = _Slot(position, step, dict(zip(step.qubits, qubit_roles(step), strict=True)))
        self._slots[position] = slot
        for qubit in step.qubits:
            insort(self._wires[qubit], slot, key=lambda other: other.position)
        return slot

    def remove(self, slot: _Slot) -> None:
        del self._slots[slot.position]
        for qubit in slot.roles:
            del self._wires[qubit][self._index(qubit, slot)]

    def reachable(self, slot: _Slot) -> list[_Slot]:
        """List the earlier steps that share a qubit with ``slot`` and that it can move back to."""
        floor, met = -1, set()
        for qubit, role in slot.roles.items():
            wire, index = self._wires[qubit], self._index(qubit, slot)
            for distance, other in enumerate(reversed(wire[max(index - _LOOK_BACK, 0) : index]), 1):
                if role is None or other.roles[qubit] != role or distance == _LOOK_BACK:
                    floor = max(floor, other.position)
                    break
                met.add(other)
        return sorted((o for o in met if o.position > floor), key=lambda other: -other.position)

    def steps(self) -> list[CircuitStep]:
        return [self._slots[position].step for position in sorted(self._slots)]

    def _index(self, qubit: int, slot: _Slot) -> int:
        return bisect_left(self._wires[qubit], slot.position, key=lambda other: other.position)


def _is_mergeable(step: CircuitStep) -> bool:
    return isinstance(step.operation, OracleGate) and not has_promise(step.operation)


def _merge_back(slot: _Slot, timeline: _Timeline, prices: Prices) -> _Slot | None:
    """Merge ``slot`` with earlier oracles if that pays, and return the slot of a non-zero sum."""
    partners = [
        other
        for other in timeline.reachable(slot)
        if _is_mergeable(other.step) and can_add(other.step, slot.step)
    ]
    # An oracle's inverse is the best partner there is, however many others are nearer.
    partners.sort(key=lambda other: not _cancels(other.step, slot.step))
    del partners[_MAX_PARTNERS:]
    groups = [[other, slot] for other in partners]
    nearest = sorted(partners, key=lambda other: -other.position)
    for first, second in combinations(nearest, 2):
        if second in timeline.reachable(first) and can_add(second.step, first.step):
            groups.append([second, first, slot])
    for group in groups:
        old = [member.step for member in group]
        new = add_oracles(old)
        if new is None:
            continue
        no_wider = all(len(s.qubits) <= max(len(step.qubits) for step in old) for s in new)
        if prices.is_cheaper(new, old, margin=-1 if no_wider else 0):
            for member in group:
                timeline.remove(member)
            return timeline.add(group[0].position, new[0]) if new else None
    return None


def _cancels(first: CircuitStep, second: CircuitStep) -> bool:
    undone = second.operation if second.operation.k == 2 else second.operation.inverse()
    return first.qubits == second.qubits and function_key(first.operation) == function_key(undone)
