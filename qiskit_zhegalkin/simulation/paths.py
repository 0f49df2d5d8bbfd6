"""Simulates circuits that keep many qubits in superposition for long, on a sample of their paths.

Phase kickback puts every output in |±⟩ from the start of an oracle to its end. Gates in between
entangle them all, so a cluster would need 2^m amplitudes for m outputs. ``kickback.py`` avoids that
by a change of basis, but only where the outputs may start in any state and stay outputs to the end.
It fails for a circuit that relies on clean outputs, or that goes on to use what it computed.

Here such a wire is *opened*: the state is (|0⟩·a + |1⟩·b)/√2, and each *path* follows one of the
two terms, in which the wire is classical. Every state under test is run on a few dozen paths. The
invariant is that the true state is the sum over all paths, divided by √2 for each open wire.

The paths are *closed* when they differ only in as many wires as were opened, and by a phase that is
linear in those wires. Their sum is then a product of one-qubit states, which the clusters can hold.
For example, H·CZ(x, y)·H on y = 0 opens y, and gives the path y = 1 the phase π·x. That closes to
|0⟩ + (−1)^x |1⟩, which the last H turns into |x⟩.

Linearity is tested on the paths that were run, so a result is evidence and no proof. A circuit
whose paths never close, as a wrong one's may not, raises ``LimitError``.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from math import pi, remainder
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ..algebra.bits import pack_column
from ..algebra.limits import LimitError
from .clusters import IDENTITY_TURN, MAX_WORK, CaseSimulator
from .kickback import is_hadamard, past_hadamards
from .program import HADAMARD, MEASURE, NOT, PHASE, SWAP, TURN, Operation, Program, turn_matrix
from .state_sets import Samples, StateSet
from .tables import Table

_TOFFOLI_GATES = 12
"""A Toffoli gate's target has fewer gates than this between its two H gates, and some are T."""

_MAX_OPEN = 200
"""Wires that can be open at once. Each takes a path for every state."""

_REHEARSED_STATES = 8
"""Enough to show which wires stay in superposition, which hardly depends on the state."""

_SPARE_PATHS = 24
"""Paths beyond one for each open wire. They test the linearity, which the others determine."""


class PathSimulator:
    """Does as :class:`~.clusters.CaseSimulator` on samples, and has the same attributes."""

    def __init__(
        self, sets: Samples, ones: Sequence[StateSet], atol: float, max_work: int = MAX_WORK
    ) -> None:
        self._sets, self._atol, self._max_work = sets, atol, max_work
        self.ones = list(ones)

    def run(self, program: Program) -> None:
        """Apply the program, or raise :class:`LimitError`."""
        num_paths = min(program.num_wires, _MAX_OPEN) + _SPARE_PATHS
        operations, starts = _sorted_turns(program.operations)
        program = replace(program, operations=operations)
        not_before = self._rehearse(program, starts, num_paths)
        paths = _Paths(self._sets, num_paths)
        inner = _Simulator(paths, list(map(paths.spread, self.ones)), self._atol, self._max_work)
        inner.starts, inner.not_before = starts, not_before
        inner.run(program)
        self._sets.add_phases(paths.by_state(paths.phases())[:, 0])
        self.ones = list(map(paths.first, inner.ones))
        self.superposed = list(map(paths.first, inner.superposed))
        self.unfair = {number: paths.any(fault) for number, fault in inner.unfair.items()}
        self.leak = inner.leak

    def _rehearse(self, program: Program, starts: set[int], num_paths: int) -> dict[int, int]:
        """Run a few states, and return the place before which each of some wires must stay closed.

        The first write to a clean output relies on the whole of its |+⟩. A path that was opened
        before that write stays in superposition for good, so it is opened later the next time.
        """
        not_before: dict[int, int] = {}
        size, work = self._sets.everything.bit_length(), self._max_work
        count = min(size, _REHEARSED_STATES)
        while True:
            paths = _Paths(Samples(count), num_paths)
            ones = [paths.spread(one >> size - count) for one in self.ones]
            trial = _Simulator(paths, ones, self._atol, work)
            trial.starts, trial.not_before = starts, not_before
            try:
                trial.run(program)
                return not_before
            except LimitError:
                work = trial.work_left - len(program.operations)
                if work < 0 or (stuck := trial.first_stuck()) is None:
                    raise
                if not_before.get(stuck[1], -1) >= stuck[0]:
                    raise
                not_before[stuck[1]] = stuck[0]


def _sorted_turns(operations: Sequence[Operation]) -> tuple[list[Operation], set[int]]:
    """Tell the H gates that start a long superposition from those that only spell another gate.

    Return the operations with each H·T·H made one turn, and the places of the H gates that are
    left, except those that start a Toffoli gate.
    """
    fused: dict[int, Operation] = dict(enumerate(operations))
    recent: dict[int, list[int]] = {}  # The places of each wire's gates, from its last H on.
    starts = set()
    for index, operation in enumerate(operations):
        if not is_hadamard(operation):
            for wire in operation[1]:
                if operation[0] is TURN or len(recent.get(wire, ())) > _TOFFOLI_GATES:
                    recent.pop(wire, None)
                elif wire in recent:
                    recent[wire].append(index)
            continue
        first, *between = recent.pop(wire := operation[1][0], [-1])
        angles = [
            a for kind, on, a in map(fused.__getitem__, between) if kind is PHASE and not on[1:]
        ]
        if any(abs(remainder(angle, pi / 2)) > 1e-9 for angle in angles):
            starts.discard(first)
            if len(between) == 1:
                turn = turn_matrix(HADAMARD) * [1, np.exp(1j * angles[0])] @ turn_matrix(HADAMARD)
                fused[index] = TURN, (wire,), turn.tobytes()
                del fused[first], fused[between[0]]
                continue
        starts.add(index)
        recent[wire] = [index]
    return list(fused.values()), {place for place, index in enumerate(fused) if index in starts}


class _Paths(Samples):
    """Some samples, with ``num_paths`` points in a row for each."""

    def __init__(self, states: Samples, num_paths: int) -> None:
        self.states, self.num_paths = states, num_paths
        self.num_states = states.everything.bit_length()
        super().__init__(self.num_states * num_paths)
        self._inner = pack_column(np.tile(np.arange(num_paths) < num_paths - 1, self.num_states))
        self._rng = np.random.default_rng(0)

    def by_state(self, values: NDArray) -> NDArray:
        """Split the last axis, of points, into states and paths."""
        return values.reshape(*values.shape[:-1], self.num_states, self.num_paths)

    def spread(self, states: StateSet) -> StateSet:
        """Return all paths of some states."""
        return states and pack_column(self.states.unpack([states])[0].repeat(self.num_paths))

    def first(self, subset: StateSet) -> StateSet:
        """Return the states whose first path is in the set."""
        return pack_column(self.by_state(self.unpack([subset])[0])[:, 0])

    def any(self, subset: StateSet) -> StateSet:
        """Return the states that have a path in the set."""
        return pack_column(self.by_state(self.unpack([subset])[0]).any(axis=1))

    def varies(self, subset: StateSet) -> bool:
        """Tell whether the set holds only some of the paths of a state."""
        return bool((subset ^ subset >> 1) & self._inner)

    def new_choice(self) -> StateSet:
        """Choose 0 or 1 for each path. Two paths differ in the same way for every state."""
        starts = self._rng.integers(2, size=(self.num_states, 1), dtype=np.uint8)
        return pack_column(
            (starts ^ self._rng.integers(2, size=self.num_paths, dtype=np.uint8)).ravel()
        )

    def new_outcome(self) -> StateSet:
        self.outcomes.append(self.spread(self.states.new_outcome()))
        return self.outcomes[-1]


class _Simulator(CaseSimulator):
    """Opens and closes paths. An H on an open wire is *owed*, and moved on as far as it can be.

    Where it cannot move on, the circuit has begun to use what it computed, so it is time to close.
    When to open and close is only a guess, since a wrong guess gives no result and not a wrong one.
    """

    sets: _Paths
    starts: set[int]
    not_before: dict[int, int]

    def apply(self, operations: Sequence[Operation]) -> None:
        self._open: set[int] = set()
        self._owed: set[int] = set()
        self._ready: set[int] = set()  # In |±⟩, and to be opened before they meet another wire.
        self._rotated: set[int] = set()  # Their last turn was no H.
        self._barred = set(self.not_before)
        self._late: set[int] = set()  # No longer barred, and ready once they are in |±⟩.
        self._last_classical: dict[int, int] = {}
        for index, operation in enumerate(operations):
            kind, wires, _ = operation
            self._last_classical.update((w, index) for w in wires if w not in self._clusters)
            if kind is SWAP:
                for marked in self._open, self._owed, self._ready, self._rotated:
                    marked ^= {*wires} if len(marked.intersection(wires)) == 1 else set()
                super().apply([operation])
            elif len(wires) == 1 and kind is TURN:
                self._turn(operation, may_open=index in self.starts)
            else:
                self._gate(operation)
            for wire in wires if self.not_before else ():
                if wire in self._barred and index >= self.not_before[wire]:
                    self._barred.remove(wire)
                    self._late.add(wire)
                if wire in self._late and self._is_plus_or_minus(wire):
                    self._ready.add(wire)
        if self._open and not self._close():
            raise LimitError("The circuit's paths do not come together again.")

    def first_stuck(self) -> tuple[int, int] | None:
        """Return the place and the open wire that went into superposition first and stayed."""
        stuck = self._open & self._clusters.keys()
        return min(((self._last_classical[wire], wire) for wire in stuck), default=None)

    def _is_plus_or_minus(self, wire: int) -> bool:
        if wire not in self._clusters or len(self._clusters[wire].forms) > 1:
            return False
        self._act(wire, IDENTITY_TURN)
        if wire not in self._clusters:
            return False
        squares = cast(Table, self._clusters[wire].entries[0]).amplitudes ** 2
        return bool(np.abs(squares[:, 0] - squares[:, 1]).max() < self._atol)

    def _turn(self, operation: Operation, *, may_open: bool) -> None:
        (wire,), is_h = operation[1], is_hadamard(operation)
        if not is_h:  # The wire is borrowed for a Toffoli gate with relative phases.
            self._open_entangled(TURN, [wire])
        is_classical = wire not in self._clusters
        if is_h and is_classical and wire in self._open:
            self._owed ^= {wire}
            return
        self._gate(operation)
        (self._ready.add if may_open and is_classical else self._ready.discard)(wire)
        (self._rotated.discard if is_h else self._rotated.add)(wire)

    def _gate(self, operation: Operation) -> None:
        kind, wires, _ = operation
        if len(wires) > 1 and kind is not MEASURE:
            self._open_entangled(kind, wires)
        if not self._owed.isdisjoint(wires):
            moved, blocked = past_hadamards(operation, self._owed)
            spreads = moved[0] is NOT and not self._clusters.keys().isdisjoint(moved[1][:-1])
            if (blocked or spreads) and self._close():
                self._gate(operation)
                return
            if (
                kind is NOT
                and blocked == [wires[0]]
                and len(wires) == 2
                and self._is_idle(wires[1])
            ):
                self._open_wire(wires[1], owing=True)  # A CX between two outputs.
                moved, blocked = past_hadamards(operation, self._owed)
            self._owed.difference_update(blocked)
            super().apply([(TURN, (wire,), HADAMARD) for wire in blocked])
            operation = moved
        super().apply([operation])

    def _open_entangled(self, kind: str, wires: Sequence[int]) -> None:
        """Open the wires of a gate that it would entangle for long."""
        clusters = self._clusters
        is_kicked = kind is NOT and any(w in clusters and w in self._rotated for w in wires[:-1])
        if (is_kicked and self._is_idle(wires[-1])) or not self._ready.isdisjoint(wires):
            if self._open and self._owed == self._open:  # An earlier part may be over.
                self._close()
            for wire in sorted(self._ready.intersection(wires)):
                self._ready.discard(wire)
                if wire in clusters and wire not in self._barred:
                    self._open_wire(wire, owing=False)
            if is_kicked and self._is_idle(wires[-1]):
                self._open_wire(wires[-1], owing=True)

    def _is_idle(self, wire: int) -> bool:
        return wire >= 0 and all(
            wire not in each for each in (self._open, self._clusters, self._barred)
        )

    def _open_wire(self, wire: int, *, owing: bool) -> None:
        """Project a wire on each path's value. A classical bit is first written as H on |±⟩."""
        if owing:
            self._act(wire, HADAMARD)
            self._owed.add(wire)
        choice = self.sets.new_choice()
        if self._act(wire, MEASURE, choice):
            raise LimitError("The two values of an opened wire do not have the same weight.")
        self.ones[wire] = choice
        self._open.add(wire)
        self._late.discard(wire)

    def _close(self) -> bool:
        """Replace the paths by their sum, if that is a product of one-qubit states."""
        sets, ones, clusters = self.sets, self.ones, self._clusters
        wires = [w for w, one in enumerate(ones) if w not in clusters and sets.varies(one)]
        if len(wires) != len(self._open):
            return False
        for wire, cluster in list(clusters.items()):
            if len(cluster.forms) == 1 and any(map(sets.varies, [ones[wire], *cluster.bits])):
                self._act(wire, IDENTITY_TURN)  # An X on |±⟩ is only a phase.
        for wire in {*range(len(ones))} - {*wires}:
            if any(
                map(sets.varies, [ones[wire], *(clusters[wire].bits if wire in clusters else ())])
            ):
                return False
        self.spend(len(wires) * sets.num_states * sets.num_paths // 64)
        values = sets.by_state(sets.unpack([ones[wire] for wire in wires]))
        flips = values ^ values[:, :, :1]
        if (flips != flips[:, :1]).any():
            return False
        phases = sets.by_state(sets.phases())
        gains = phases - phases[:, :1]
        turns = np.rint(gains / (pi / 2))
        if np.abs(gains - turns * (pi / 2)).max() > self._atol:
            return False
        if (slopes := _solve_mod_4(flips[:, 0].T, turns.astype(int).T)) is None:
            return False
        sets.add_phases(-gains.ravel())
        for wire, start, slope in zip(wires, values[:, :, 0], slopes, strict=True):
            # The wire is |start⟩ + i^slope |start ⊕ 1⟩. The last classical wire is borrowed.
            ones[wire] = sets.spread(pack_column(slope >> 1))
            self._act(wire, HADAMARD)
            if quarter := sets.spread(pack_column(slope & 1)):
                ones[-1], held = quarter, ones[-1]
                self._phase((-1, wire), pi / 2)
                ones[-1] = held
            ones[wire] ^= sets.spread(pack_column(start))
        super().apply([(TURN, (wire,), HADAMARD) for wire in sorted(self._owed)])
        self._ready |= {*wires} - self._owed
        self._open, self._owed = set(), set()
        return True


def _solve_mod_4(matrix: NDArray[np.uint8], totals: NDArray[np.int64]) -> NDArray[np.uint8] | None:
    """Return the one solution of ``matrix @ solution = totals`` mod 4, or None."""
    size = matrix.shape[1]
    rows = np.hstack([matrix, totals % 4]).astype(np.uint8)
    for j in range(size):
        if not (odd := np.flatnonzero(rows[j:, j] & 1)).size:
            return None
        rows[[j, j + odd[0]]] = rows[[j + odd[0], j]]
        pivot = rows[j] * rows[j, j] & 3  # 1 and 3 are their own inverses.
        rows = rows - rows[:, j, None] * pivot & 3
        rows[j] = pivot
    return None if rows[size:].any() else rows[:size, size:]
