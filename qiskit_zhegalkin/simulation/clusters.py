"""Simulates many basis states at once, by cases.

Each wire has a classical bit, held as the set of the inputs in which it is 1, so that a CX gate is
one XOR. An oracle's circuit puts few qubits in superposition together, and not for long, whatever
gates it is written in. Those form *clusters*, whose state is a small table with a row for each
value of a few *selectors*, which are sets of inputs too. When a qubit is classical again in every
row, the table gives its bit and its phase as functions of the selectors. So each Toffoli gate is
multiplied out once, and looked up from then on.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from math import pi
from typing import Any

import numpy as np

from ..algebra.limits import LimitError, check_limit
from .program import HADAMARD, MEASURE, NOT, PHASE, SWAP, TURN, Operation, Program
from .state_sets import StateSet, StateSets
from .tables import FINISH, Change, Entry, evolve

MAX_AMPLITUDES = 1 << 19
"""Amplitudes of one cluster, over all its cases."""

MAX_WORK = 50_000_000
"""Amplitudes handled in one run, beyond those in small tables."""

_SMALL_TABLE = 1 << 10
_STEP_WORK = 2000  # a step on a large table takes at least as long as this many amplitudes
_MAX_KEPT = 1 << 13

IDENTITY_TURN = np.eye(2, dtype=complex).tobytes()
"""Acting with it only multiplies a cluster out."""

_changes: dict[tuple, Change] = {}


@dataclass(eq=False, slots=True)
class Cluster:
    """Qubits in superposition that are entangled with no others.

    Attributes:
        forms: The variables that each wire holds, besides its classical bit.
        size: The number of variables.
        span: Every XOR of the selectors: bit j + 1 of the index is selector j, and bit 0 negates.
            None once the selectors have become too many for a row for each of their values.
        entries: Tables and phases, whose product is the state.
        bits: The classical bits that the entries read.
    """

    forms: dict[int, int]
    size: int
    span: list[StateSet] | None
    entries: list[Entry] = field(default_factory=list)
    bits: list[StateSet] = field(default_factory=list)


class CaseSimulator:
    """The state of a program's wires, for every input of ``sets``, which collects the phases.

    Args:
        sets: The algebra of sets of inputs.
        ones: For each wire, the inputs in which it starts at 1.
        atol: How much may be dropped in all, by taking amplitudes that differ by under a hundredth
            of it as equal.
        max_work: See :data:`MAX_WORK`.

    Attributes:
        ones: For each wire, the inputs in which it is 1, or mostly so.
        superposed: Sets of inputs that end in a superposition.
        leak: At least the norm of what is not in their main basis states.
        work_left: What remains of ``max_work``.
        unfair: For each measurement, by number, the inputs in which it is not a fair coin, if any.
    """

    def __init__(
        self, sets: StateSets, ones: Iterable[StateSet], atol: float, max_work: int = MAX_WORK
    ) -> None:
        self.sets, self.ones = sets, list(ones)
        self.superposed: list[StateSet] = []
        self.leak = 0.0
        self.unfair: dict[int, StateSet] = {}
        self._clusters: dict[int, Cluster] = {}
        self._atol, self._slack, self.work_left = atol, atol, max_work

    def run(self, program: Program) -> None:
        """Apply the program, or raise :class:`LimitError` if it entangles too much."""
        self.ones += [0] * (program.num_wires + program.num_bits - len(self.ones))
        self.sets.add_phase(self.sets.everything, program.global_phase)
        self.apply(program.operations)
        for cluster in dict.fromkeys(self._clusters.values()):
            if fault := self._settle(cluster, FINISH):
                self.superposed.append(fault)
        del self.ones[program.num_wires :]

    def apply(self, operations: Sequence[Operation]) -> None:
        """Apply some of a program's operations."""
        sets, ones, clusters = self.sets, self.ones, self._clusters
        xor, add_phase, is_eager = sets.xor, sets.add_phase, sets.is_eager
        for kind, wires, argument in operations:
            first = wires[0]
            if kind is NOT:
                if len(wires) == 2 and first not in clusters and not is_eager:
                    ones[wires[1]] = xor(ones[wires[1]], ones[first])
                else:
                    self._not(wires)
            elif kind is TURN:
                self._act(first, argument)
            elif kind is PHASE:
                if len(wires) == 1 and first not in clusters:
                    add_phase(ones[first], argument)
                else:
                    self._phase(wires, argument)
            elif kind is SWAP:
                self._swap(*wires)
            else:
                self._measure(*wires)

    def spend(self, work: int) -> None:
        """Count work, in amplitudes handled, against ``max_work``."""
        self.work_left -= work
        if self.work_left < 0:
            raise LimitError("The circuit keeps too many qubits in superposition for too long.")

    def _not(self, wires: Sequence[int]) -> None:
        sets, ones, clusters = self.sets, self.ones, self._clusters
        *controls, target = wires
        if clusters.keys().isdisjoint(controls):
            if sets.is_eager and target in clusters and ones[target] not in (0, sets.everything):
                self._act(target, IDENTITY_TURN)
            ones[target] = sets.xor(ones[target], sets.all([ones[wire] for wire in controls]))
        elif len(controls) == 1:
            forms = self._join(wires).forms
            ones[target] = sets.xor(ones[target], ones[controls[0]])
            forms[target] ^= forms[controls[0]]
            if not forms[target]:
                del forms[target], clusters[target]
        else:
            self._act(target, HADAMARD)
            self._phase(wires, pi)
            self._act(target, HADAMARD)

    def _phase(self, wires: Sequence[int], angle: float) -> None:
        sets, ones, clusters = self.sets, self.ones, self._clusters
        classical = [ones[wire] for wire in wires if wire not in clusters]
        if len(classical) == len(wires):
            sets.add_product(classical, angle)
            return
        if not (guard := sets.all(classical)):
            return
        wires = [wire for wire in wires if wire in clusters]
        cluster = clusters[wires[0]] if len(wires) == 1 else self._join(wires)
        entry = tuple([cluster.forms[wire] for wire in wires]), angle
        bits = [ones[wire] for wire in wires]
        if angle == pi and cluster.entries[-1] == entry and cluster.bits[-len(bits) :] == bits:
            cluster.bits[-len(bits) - 1] = sets.xor(cluster.bits[-len(bits) - 1], guard)
            return
        cluster.entries.append(entry)
        cluster.bits += guard, *bits
        if len(cluster.entries) > sets.max_waiting:
            self._settle(cluster, None)

    def _swap(self, a: int, b: int) -> None:
        self.ones[a], self.ones[b] = self.ones[b], self.ones[a]
        moved = [
            (new, cluster, cluster.forms.pop(old))
            for old, new in ((a, b), (b, a))
            if (cluster := self._clusters.pop(old, None))
        ]
        for wire, cluster, form in moved:
            self._clusters[wire], cluster.forms[wire] = cluster, form

    def _measure(self, wire: int, bit: int) -> None:
        outcome = self.sets.new_outcome()
        if fault := self._act(wire, MEASURE, outcome):
            self.unfair[len(self.sets.outcomes) - 1] = fault
        self.ones[wire] = self.ones[bit] = outcome

    def _join(self, wires: Sequence[int]) -> Cluster:
        """Make one cluster of the wires. The first is in superposition."""
        clusters = self._clusters
        cluster = clusters[wires[0]]
        for wire in wires[1:]:
            other = clusters.setdefault(wire, cluster)
            if other is cluster:
                cluster.forms.setdefault(wire, 0)
                continue
            shift = cluster.size
            cluster.size += other.size
            check_limit("amplitudes", 2 << cluster.size, MAX_AMPLITUDES)
            cluster.forms |= {member: form << shift for member, form in other.forms.items()}
            cluster.entries += [
                (tuple(form << shift for form in e[0]), e[1]) if isinstance(e, tuple) else e
                for e in other.entries
            ]
            cluster.bits += other.bits
            cluster.span = other.span and cluster.span
            clusters.update(dict.fromkeys(other.forms, cluster))
        return cluster

    def _act(self, wire: int, action: Any, *outcome: StateSet) -> StateSet:
        cluster = self._clusters.get(wire)
        if cluster is None:
            cluster = self._clusters[wire] = Cluster({wire: 0}, 0, [0, self.sets.everything])
        cluster.bits += self.ones[wire], *outcome
        self.ones[wire] = 0
        return self._settle(cluster, action, wire)

    def _settle(self, cluster: Cluster, action: Any, wire: int | None = None) -> StateSet:
        """Multiply the cluster out and act on it. Return the inputs in which that is a fault."""
        sets, wires = self.sets, list(cluster.forms)
        forms, position = tuple(cluster.forms.values()), 0 if wire is None else wires.index(wire)
        span = cluster.span
        if span is None or (codes := self._encode(cluster, span)) is None:
            return self._settle_by_inputs(cluster, forms, action, position)
        key = self._atol, action, position, forms, len(span), *cluster.entries, *codes
        change = _changes.get(key)
        if change is None:
            masks = np.array(codes, int)[:, None] & np.arange(1, len(span), 2)
            bits = np.bitwise_count(masks) & 1
            entries, atol = cluster.entries, self._atol
            change = evolve(entries, forms, action, position, bits, atol, every_case=True)
            if len(_changes) > _MAX_KEPT:
                _changes.clear()
            _changes[key] = change
        if change.keeps_rows:
            part = change.parts[0]
            if len(part.forms) == len(wires):
                cluster.forms = dict(zip(wires, part.forms.values(), strict=True))
                cluster.size, cluster.entries = part.size, [part.table]
                cluster.bits = [span[2 << j] for j in range(len(part.selectors))]
                self._slack -= change.error
                return 0
        subsets = {column: sets.function(span, column) for column in change.columns}
        sets.add_table(span, change.angles, subsets)
        self._apply(change, wires, subsets, every_case=True)
        return change.fault and sets.function(span, change.fault)

    def _encode(self, cluster: Cluster, span: list[StateSet]) -> list[int] | None:
        """Write each classical bit as an XOR of selectors, unless that takes too many."""
        codes, xor = [], self.sets.xor
        for bit in cluster.bits:
            if bit in span:
                codes.append(span.index(bit))
            elif len(span) > 1 << self.sets.max_selectors:
                return None
            else:
                codes.append(len(span))
                span += [xor(bit, other) for other in span]
        return codes if len(span) << cluster.size <= _SMALL_TABLE * 2 else None

    def _settle_by_inputs(
        self, cluster: Cluster, forms: Sequence[int], action: Any, position: int
    ) -> StateSet:
        """Do as :meth:`_settle`, with only the cases that some input leads to."""
        cases = self.sets.cases(cluster.bits, MAX_AMPLITUDES >> cluster.size + 1)
        amplitudes = cases.bits.shape[1] << cluster.size
        self.spend(_STEP_WORK + amplitudes * (1 + len(cluster.entries) // 64))
        self.spend(cases.bits.size // 16)
        entries, atol = cluster.entries, self._atol
        change = evolve(entries, forms, action, position, cases.bits, atol, every_case=False)
        cases.add_phases(change.angles)
        subsets = {column: cases.subset(column) for column in change.columns}
        self._apply(change, list(cluster.forms), subsets, every_case=False)
        return cases.subset(change.fault)

    def _apply(
        self, change: Change, wires: list[int], subsets: dict[int, StateSet], *, every_case: bool
    ) -> None:
        sets, ones, clusters = self.sets, self.ones, self._clusters
        for wire in wires:
            del clusters[wire]
        for position, column in change.flips.items():
            ones[wires[position]] = sets.xor(ones[wires[position]], subsets[column])
        for table, size, forms, selectors, is_basis in change.parts:
            span = [0, sets.everything] if every_case or is_basis else None
            held = {wires[position]: form for position, form in forms.items()}
            cluster = Cluster(held, size, span, [table], [subsets[column] for column in selectors])
            clusters.update(dict.fromkeys(held, cluster))
        if change.leak:
            self.leak = (self.leak**2 + (1 - self.leak**2) * change.leak**2) ** 0.5
        self._slack -= change.error
        if self._slack < 0:
            raise LimitError("Rounding errors have added up to more than the tolerance.")
