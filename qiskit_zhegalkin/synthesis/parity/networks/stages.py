"""Cut a plan into stages, and find each stage's CX gates by a beam search.

Each Toffoli gate takes two stages. The *entry* gathers the direction that it flips on one wire.
After a Hadamard gate there, the *walk* visits four parities and gathers that wire again, with any
offset: that is the three-CX relative-phase Toffoli gate and all its variants for a coupling graph.
Everything up to the innermost rotations is undone by its mirror image, so only those need a way
home.

Between stages, the invariant is that each state knows every variable of the plan as a sum of wires
(its *frame*), the wires that flip with each variable (its *coframe*), and the rotations that it
still owes. A stage hands all the states that finish it to the next, each with its cost so far.

For t ⊕= a·b on three coupled wires, the entry is empty, since t is on a wire already. The walk adds
a, b and a to that wire, which holds t, t + a, t + a + b and t + b in turn.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....algebra.bits import set_bits
from ..plan import Plan, Toffoli, is_clifford
from .beam import DUE, Beam, Columns, Ending, Goal, Paths, States
from .chain import Chain
from .wiring import CLIFFORD, GUIDE, HOME, TERM, Vectors, Wiring

_OWN = 6
"""The weight of a Toffoli gate's parities during its entry."""
_OPTIONAL = 4
"""The weight of rotations that may be applied now or later."""
_AHEAD = (6, 3, 2, 1)
"""The weight of the next stages' vectors, nearest first. Each stage halves the say of the next."""
HOMING = 4
"""The weight of bringing the wires back to single variables. All of these compare with ``DUE``."""
_MAX_GUIDES = 16
"""A sample of so many parities guides the search as well as all of a stage's do."""
_SMALL = 2000  # entries for which one large array beats a loop


@dataclass
class Moves:
    """The moves of each stage of a chain, as indices into the wiring's CX gates."""

    chain: Chain
    stages: list[list[int]]
    """An entry and a walk for each Toffoli gate, then the innermost network."""
    negations: list[int]
    """For each Toffoli gate, which of its ``offsets`` it adds as well."""
    sides: list[list[Moves]]
    start: int
    """Which of the placements offered it starts from."""


class StalledError(Exception):
    """The search found no network."""


class _Population(NamedTuple):
    frame: Vectors
    coframe: Vectors
    clocks: Vectors
    pending: NDArray[np.bool_]
    cost: Vectors
    origin: Vectors
    """Each member's index in the last stage's paths."""

    def pick(self, rows: Vectors) -> _Population:
        return _Population._make(part[rows] for part in self)


def express(frame: Vectors, vectors: Sequence[int]) -> Vectors:
    """Write ``vectors``, given in variables, in the wires of each state of ``frame``."""
    wanted = np.array(vectors, np.int64)
    variables = list(set_bits(int(np.bitwise_or.reduce(wanted, initial=0))))
    if len(frame) * len(wanted) < _SMALL:
        bits = wanted >> np.array(variables, np.int64)[:, None] & 1
        return np.bitwise_xor.reduce(frame[:, variables, None] * bits, axis=1)
    result = np.zeros((len(frame), len(wanted)), np.int64)
    for variable in variables:
        result ^= frame[:, variable, None] * (wanted >> variable & 1)
    return result


def walk_parities(toffoli: Toffoli) -> list[int]:
    """Return parities that stand for those of the walk: the target, plus 0, u, v and u + v."""
    return [1 << toffoli.flip.bit_length() - 1 ^ offset for offset in toffoli.offsets]


def _columns(roles: Sequence[int] | Vectors, weights: Sequence[int] | Vectors) -> Columns:
    return Columns(np.array(roles, np.int64), np.array(weights, np.float32))


def find_moves(
    plan: Plan,
    beam: Beam,
    placements: Vectors,
    *,
    permute: bool,
    count: int,
    seek_cliffords: bool = True,
    homing: int = HOMING,
) -> list[Moves]:
    """Return up to ``count`` lists of moves for ``plan``, from the best of ``placements``.

    Args:
        plan: What to carry out.
        beam: The wiring, and the width of the search.
        placements: A row for each start on offer, with a wire for each variable.
        permute: Whether the variables may end on other wires.
        count: How many lists to return at the most, the shortest first.
        seek_cliffords: Whether to visit Clifford rotations too, or to hope that they come free.
        homing: The weight of the way home while rotations are left.

    Raises:
        StalledError: If the search found none.
    """
    frame, clocks = 1 << placements, np.zeros((len(placements), beam.wiring.size), np.int64)
    return _Stages(plan, beam, frame, frame, clocks, seek_cliffords).run(permute, count, homing)


class _Stages:
    def __init__(
        self,
        plan: Plan,
        beam: Beam,
        frame: Vectors,
        coframe: Vectors,
        clocks: Vectors,
        seek_cliffords: bool,
    ) -> None:
        self.beam = beam
        self.seek_cliffords = seek_cliffords
        self.wiring: Wiring = beam.wiring
        self.chain = chain = Chain.from_plan(plan, seek_cliffords=seek_cliffords)
        self.parities = [rotation.parity for rotation in chain.rotations]
        self.first = np.array([rotation.first for rotation in chain.rotations], np.int64)
        self.last = np.array([rotation.last for rotation in chain.rotations], np.int64)
        self.roles = np.array(
            [CLIFFORD if is_clifford(rotation.angle) else TERM for rotation in chain.rotations],
            np.int64,
        )
        count = len(frame)
        pending = np.ones((count, len(self.parities)), bool)
        self.members = _Population(
            frame, coframe, clocks, pending, np.zeros(count, np.int64), np.arange(count)
        )
        self.stages: list[tuple[Vectors, Paths]] = []

    def run(self, permute: bool, count: int, homing: int = HOMING) -> list[Moves]:
        sides = []
        for level, toffoli in enumerate(self.chain.toffolis):
            sides.append(self._run_sides(level))
            self._enter(level, toffoli)
            self._walk(level, toffoli)
        self._finish(permute and not self.chain.toffolis, homing)
        found = len(self.members.cost)
        return [self._trace(index, sides) for index in range(min(count, found))]

    def _trace(self, index: int, sides: list[list[Moves]]) -> Moves:
        stages, negations = [], []
        for stage, (origin, paths) in reversed(list(enumerate(self.stages))):
            if stage % 2:
                index, negation = divmod(index, 4)
                negations.append(negation)
            start, moves = paths.trace(index)
            index = int(origin[start])
            stages.append(moves)
        return Moves(self.chain, stages[::-1], negations[::-1], sides, index)

    def _run_sides(self, level: int) -> list[Moves]:
        """Settle on one state, since a side plan is searched only once."""
        if not self.chain.sides[level]:
            return []
        members = self.members
        guides, columns = self._lookahead(level, level)
        score = self.wiring.score_now(express(members.frame, guides), *columns)
        best = np.argmin(score + members.cost * DUE * 8)
        self.members = members = members.pick(np.array([best]))
        return [
            _Stages(
                side, self.beam, members.frame, members.coframe, members.clocks, self.seek_cliffords
            ).run(False, 1)[0]
            for side in self.chain.sides[level]
        ]

    def _lookahead(self, level: int, sides_from: int) -> tuple[list[int], Columns]:
        """Return the parities that become usable from ``level`` on, weighted by how soon."""
        guides: list[int] = []
        weights: list[int] = []
        for later, weight in zip(range(level, len(self.chain.sides)), _AHEAD, strict=False):
            groups = [walk_parities(toffoli)[1:] for toffoli in self.chain.toffolis[later:][:1]]
            groups.append([self.parities[i] for i in np.flatnonzero(self.first == later)])
            for side in self.chain.sides[later] if later >= sides_from else []:
                groups += [walk_parities(toffoli)[1:] for toffoli, _ in side.branches]
                groups.append(list(side.terms))
            for group in groups:
                sample = group[:: len(group) // _MAX_GUIDES + 1]
                guides += sample
                weights += [max(1, weight * 3 // max(3, len(sample)))] * len(sample)
        return guides, _columns([GUIDE] * len(guides), weights)

    def _stage(self, level: int, usable: Vectors, due: NDArray[np.bool_]) -> tuple[States, Goal]:
        """Set up a stage ahead of Toffoli gate ``level``, with the flip first among the duals."""
        members = self.members
        terms = express(members.frame, [self.parities[i] for i in usable])
        terms *= members.pending[:, usable]
        guides, columns = self._lookahead(level + 1, level + 1)
        flips = [toffoli.flip for toffoli in self.chain.toffolis[level:]][: len(_AHEAD)]
        states = States(
            members.frame,
            terms,
            express(members.frame, guides),
            express(members.coframe, flips),
            members.coframe,
            members.clocks,
        )
        optional = max(1, _OPTIONAL * 4 // max(4, len(usable))) * (len(usable) < 4 * _MAX_GUIDES)
        goal = Goal(
            _columns(self.roles[usable], np.where(due, DUE, optional)),
            columns,
            _columns([GUIDE] * len(flips), [DUE, *_AHEAD][: len(flips)]),
            Ending.GATHERED,
            np.flatnonzero(due),
            slack=(self.beam.width >= 4) + (self.beam.width >= 48),
        )
        return states, goal

    def _search(self, states: States, goal: Goal, usable: Vectors, price: int) -> States:
        """Run one stage in which a move costs ``price``, and keep the states that finish it."""
        members = self.members
        cheapest = members.cost.min()
        paths = self.beam.search(states, (members.cost - cheapest) // price, goal)
        if paths is None:
            raise StalledError
        self.stages.append((members.origin, paths))
        done = paths.states
        count = len(paths.steps)
        # Rotations out of reach in this stage are either all pending or all past.
        pending = np.ones((count, len(self.parities)), bool)
        pending[:, usable] = done.terms[:, : len(usable)] != 0
        cost = cheapest + price * paths.steps
        self.members = _Population(
            done.frame, done.coframe, done.clocks, pending, cost, np.arange(count)
        )
        return done

    def _enter(self, level: int, toffoli: Toffoli) -> None:
        usable = np.flatnonzero((self.first <= level) & (level <= self.last))
        states, goal = self._stage(level, usable, self.last[usable] == level)
        own = express(states.frame, walk_parities(toffoli)[1:])
        goal.guides = _columns(
            [*goal.guides.roles, *[GUIDE] * 3], [*goal.guides.weights, *[_OWN] * 3]
        )
        self._search(states._replace(guides=np.hstack([states.guides, own])), goal, usable, 2)

    def _walk(self, level: int, toffoli: Toffoli) -> None:
        usable = np.flatnonzero((self.first <= level) & (level < self.last))
        states, goal = self._stage(level, usable, np.zeros(len(usable), bool))
        wire = states.duals[:, :1]
        own = wire ^ express(states.frame, toffoli.offsets[1:])
        states = states._replace(
            frame=np.hstack([states.frame, wire]), terms=np.hstack([states.terms, own])
        )
        goal.terms = _columns([*goal.terms.roles, *[TERM] * 3], [*goal.terms.weights, *[DUE] * 3])
        goal.due = len(usable) + np.arange(3)
        done = self._search(states, goal, usable, 2)
        # The closing Hadamard gate turns the wire's offset into a relative phase. Negating a
        # control only changes the signs of the angles, so there are four results for one price.
        offsets = express(done.frame, toffoli.offsets).reshape(-1, 1)
        members = self.members.pick(np.arange(len(offsets)) // 4)
        wire = np.repeat(done.duals[:, :1], 4, axis=0)
        frame, target = members.frame[:, :-1], members.frame[:, -1:] ^ offsets
        frame = frame ^ (frame & wire != 0) * (target ^ wire)
        coframe = members.coframe & ~wire | (np.bitwise_count(members.coframe & target) & 1) * wire
        self.members = members._replace(frame=frame, coframe=coframe, origin=np.arange(len(frame)))

    def _finish(self, permute: bool, weight: int) -> None:
        members, size = self.members, self.wiring.size
        usable = np.flatnonzero(self.last == len(self.chain.toffolis))
        terms = express(members.frame, [self.parities[i] for i in usable])
        home = np.tile(1 << np.arange(size), (len(terms), 1))
        homing = _columns([GUIDE] * size if permute else HOME + np.arange(size), [weight] * size)
        terms *= members.pending[:, usable]
        # The wires return to what they held at this stage's start, seen from either side.
        states = States(members.frame, terms, home, home, home[:, :0], members.clocks)
        due = _columns(self.roles[usable], [DUE] * len(usable))
        ending = Ending.PERMUTED if permute else Ending.HOME
        self._search(states, Goal(due, homing, homing, ending, usable[:0]), usable, 1)
