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

import numpy as np

from ...algebra.limits import LimitError
from ..clusters import MAX_WORK
from ..kickback import is_hadamard
from ..program import HADAMARD, PHASE, TURN, Operation, Program, turn_matrix
from ..state_sets import Samples, StateSet
from .run import PathRun
from .sets import PathSets

_TOFFOLI_GATES = 12
"""A Toffoli gate's target has fewer gates than this between its two H gates, and some are T."""

_MAX_OPEN = 200
"""Wires that can be open at once. Each takes a path for every state."""

_REHEARSED_STATES = 8
"""Enough to show which wires stay in superposition, which hardly depends on the state."""

_SPARE_PATHS = 24
"""Paths beyond one for each open wire. They test the linearity, which the others determine."""


class PathSimulator:
    """Does as ``CaseSimulator`` on samples, and has the same attributes."""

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
        paths = PathSets(self._sets, num_paths)
        inner = PathRun(paths, list(map(paths.spread, self.ones)), self._atol, self._max_work)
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
            paths = PathSets(Samples(count), num_paths)
            ones = [paths.spread(one >> size - count) for one in self.ones]
            trial = PathRun(paths, ones, self._atol, work)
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
