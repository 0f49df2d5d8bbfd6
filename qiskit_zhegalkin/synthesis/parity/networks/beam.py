"""Beam search for CX gates that bring a set of parities onto single wires.

A state is a list of vectors, each written in what the wires hold now. So a CX gate changes every
vector, and a parity is on a wire exactly when its vector has one bit set. All states of a beam
have made the same number of moves. One step scores every move from every state by how compact it
leaves the vectors, and keeps the best moves that lead somewhere new.

To visit x0 + x1 + x2, start from the vector 111. CX(0 → 1) makes it 110, since wire 1 now holds
x0 + x1, and CX(1 → 2) makes it 100: wire 2 holds the parity.
"""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum, auto
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .wiring import CLIFFORD, DUAL, Vectors, Weights, Wiring

DUE = 32
"""The weight of a vector that a search must finish. Lighter ones give way when it is stuck."""

_LAYER_SCORE, _LAYER_SCORE_A_TERM, _MAX_LAYER_SCORE = 15, 25, 200
"""With many terms near a wire there are many good moves, so depth can weigh more."""
_IDLE_STEPS = 3
"""A move and its inverse make a cycle of two, so a third step without a gain means a trap."""
_MAX_URGENCY = 4
"""After so many halvings no guide weighs anything."""
_MAX_SHAKES = 12
_SHAKES = np.random.RandomState(0).choice(np.array([1, 1, 2, 4], np.float32), (_MAX_SHAKES, 64))
_HASH = np.random.RandomState(0).randint(1 << 62, size=64, dtype=np.int64) | 1
_INDEX_BITS = 24
"""Room for a move's index below its score. 900 states of 54 coupled wires need 22 bits."""


def state_load(num_wires: int, num_moves: int, num_columns: int) -> int:
    """Count, roughly, the array entries that one step handles for one state."""
    return num_columns * (20 + num_wires // 2) + 6 * num_moves + 30 * num_wires + 200


class Columns(NamedTuple):
    """What the search does with each of the vectors that a state carries."""

    roles: Vectors
    weights: Weights


class States(NamedTuple):
    """Search states, one a row, with every vector written in the wires' current contents."""

    frame: Vectors
    """The variables."""
    terms: Vectors
    """Parities that may be rotated now. Each becomes 0 once a wire has held it."""
    guides: Vectors
    """Other parities that count in the score."""
    duals: Vectors
    """Dual vectors that count in the score."""
    coframe: Vectors
    """The wires that flip with each variable: the duals of ``frame``."""
    clocks: Vectors
    """For each wire, the layer of its last gate."""


class Ending(Enum):
    """Where a stage must leave the wires."""

    GATHERED = auto()
    """The first dual vector is on one wire, ready for a Hadamard gate."""
    HOME = auto()
    """Guide w is on wire w, and every term has been visited or passed."""
    PERMUTED = auto()
    """The same, but each guide may be on any one wire."""


@dataclass
class Goal:
    """One stage of a search."""

    terms: Columns
    guides: Columns
    duals: Columns
    ending: Ending
    due: Vectors
    """The terms that must be visited before the ending ``GATHERED``."""
    slack: int = 0
    """How many steps to go on after the first success, to give the next stage a choice."""


@dataclass
class Paths:
    """The states that reached a goal, and how. The cheapest is first."""

    states: States
    steps: Vectors
    _rows: Vectors
    _history: list[tuple[Vectors, Vectors]]

    def trace(self, index: int) -> tuple[int, list[int]]:
        """Return the start state of path ``index`` and the moves made from it."""
        step, row = int(self.steps[index]), int(self._rows[index])
        moves: list[int] = []
        while True:
            parents, made = self._history[step]
            if made[row] < 0:
                return int(parents[row]), moves[::-1]
            moves.append(int(made[row]))
            step, row = step - 1, int(parents[row])


class _Progress:
    """Notices a search that is stuck, and changes the weights that hold it there.

    While terms are left, the guides are turned down. On the way home, they are reshuffled.
    """

    def __init__(self, patience: int) -> None:
        self._patience = patience
        self._urgency = self._shakes = self._idle = 0
        self._fewest = self._lowest = np.inf

    @property
    def stalled(self) -> bool:
        return self._idle > self._patience

    @property
    def struggling(self) -> bool:
        return bool(self._urgency or self._shakes)

    def note(self, score: int, terms_left: int, homing: bool) -> None:
        self._idle += 1
        if terms_left < self._fewest and self._urgency:
            self._urgency, self._lowest = 0, np.inf
        elif score < self._lowest:
            self._lowest, self._idle = score, 0
        elif self._idle >= _IDLE_STEPS:
            if homing and self._shakes < _MAX_SHAKES:
                self._shakes, self._lowest = self._shakes + 1, np.inf
            elif not homing and self._urgency < _MAX_URGENCY:
                self._urgency, self._lowest = self._urgency + 1, np.inf
        self._fewest = min(self._fewest, terms_left)

    def adjust(self, weights: Weights) -> Weights:
        if self._shakes:
            return weights * _SHAKES[self._shakes - 1, : len(weights)]
        if self._urgency:
            return np.where(weights < DUE, weights // (1 << self._urgency), weights)
        return weights


class Beam:
    """Runs searches of one width on one wiring, and counts the work that they take.

    A layer of gates counts as ``haste`` gates more, so the search prefers moves on idle wires.
    """

    def __init__(self, wiring: Wiring, width: int, haste: float = 0.0) -> None:
        self.wiring = wiring
        self.width = width
        self.haste = haste
        self.steps = 0
        self.load = 0
        """Array entries handled, which unlike ``steps`` grows with the width."""

    def search(self, starts: States, delays: Vectors, goal: Goal) -> Paths | None:
        """Search from ``starts``, each joining at the step given in ``delays``.

        Only states of equal cost compete, so scores need no unit. Returns None if it stalls.
        """
        return _Stage(self, starts, goal).run(delays)


class _Stage:
    """One search. A beam has a row for each vector and a column for each state.

    That way round, and in the narrowest integers that hold the wires, NumPy's inner loops are long
    and handle many states in one instruction. The bit above the wires marks a term as *passed*: it
    has been one CX gate from a wire, so that a CZ gate or a detour of two CX gates can fetch it.
    """

    def __init__(self, beam: Beam, starts: States, goal: Goal) -> None:
        self._beam, self._wiring, self._goal = beam, beam.wiring, goal
        ends = [0, *accumulate(part.shape[1] for part in starts)]
        self._fields = [slice(a, b) for a, b in pairwise(ends)]
        self._frame, self._terms, self._guides, self._duals, coframe, self._clocks = self._fields
        self._primal, self._dual = slice(self._guides.stop), slice(self._duals.start, coframe.stop)
        self._scored = slice(self._terms.start, self._duals.stop)
        # A clock counts from the stage's start, so that it fits a narrow integer too.
        self._epoch = int(starts.clocks.min())
        starts = starts._replace(clocks=starts.clocks - self._epoch)
        self._starts = np.ascontiguousarray(np.hstack(starts).T, self._wiring.dtype)
        self._roles = np.concatenate([goal.terms.roles, goal.guides.roles, goal.duals.roles + DUAL])
        self._is_clifford = goal.terms.roles[:, None] == CLIFFORD
        self._passed = 1 << self._wiring.size
        self._homing = goal.ending is not Ending.GATHERED
        self._seen = np.zeros(1 << (64 * beam.width).bit_length(), np.int64)
        self._progress = _Progress(2 * self._wiring.size + 10)

    def run(self, delays: Vectors) -> Paths | None:
        beam, parents, moves = self._starts[:, :0], delays[:0], delays[:0]
        history: list[tuple[Vectors, Vectors]] = []
        found: list[tuple[Vectors, ...]] = []
        fetching = np.where(self._is_clifford[:, 0], 1, 2) * self._homing
        last_start, deadline = int(delays.max()), np.inf
        while (step := len(history)) <= deadline and not self._progress.stalled:
            if step <= last_start:
                joining = (delays == step).nonzero()[0]
                beam = np.concatenate([beam, self._starts.take(joining, axis=1)], axis=1)
                parents = np.concatenate([parents, joining])
                moves = np.concatenate([moves, np.full(len(joining), -1)])
            elif not len(moves):
                break
            history.append((parents, moves))
            if not len(moves):
                continue
            distance, unmet = self._visit(beam[self._terms])
            left, going = int(unmet.min()), None
            reached = None if self._homing and left else self._reached(beam, unmet)
            if reached is not None and len(done := reached.nonzero()[0]):
                ended = beam.take(done, axis=1)
                costs = step + fetching @ (ended[self._terms] != 0)
                found.append((ended.T, np.full(len(done), step), done, costs))
                deadline = min(deadline, costs.min() + self._goal.slack)
                if not self._homing:
                    going = (~reached).nonzero()[0]
                    beam, distance = beam.take(going, axis=1), distance[:, going[:1]]
            if step >= deadline or not beam.shape[1]:
                beam, parents, moves = beam[:, :0], parents[:0], moves[:0]
                continue
            beam, parents, moves, lowest = self._advance(beam, distance[:, 0])
            parents = parents if going is None else going[parents]
            self._progress.note(lowest, left, self._homing and not left)
        return self._paths(found, history) if found else None

    def _paths(
        self, found: list[tuple[Vectors, ...]], history: list[tuple[Vectors, Vectors]]
    ) -> Paths:
        packed, steps, rows, costs = (np.concatenate(part) for part in zip(*found, strict=True))
        packed = packed.astype(np.int64)
        packed[:, self._clocks] += self._epoch
        depths = packed[:, self._clocks].max(axis=1)
        order = np.argsort(costs + self._beam.haste * depths, kind="stable")
        packed = packed[order]
        states = States(*(packed[:, field] for field in self._fields))
        return Paths(states, steps[order], rows[order], history)

    def _visit(self, terms: Vectors) -> tuple[Vectors, Vectors]:
        """Strike out the terms on a wire. Return their distances, and each state's terms left."""
        distance = self._wiring.distance(terms & self._passed - 1)
        if self._homing:
            terms |= (distance == 1) * terms.dtype.type(self._passed)
            terms *= distance > 0
            unmet = (distance > 1) & (terms < self._passed)
        else:
            terms *= (unmet := distance > self._is_clifford)
        return distance, np.add.reduce(unmet, axis=0, dtype=np.int16)

    def _reached(self, beam: Vectors, unmet: Vectors) -> NDArray[np.bool_]:
        if not self._homing:
            flip = beam[self._duals.start]
            return (flip & flip - 1 | np.bitwise_or.reduce(beam[self._terms][self._goal.due])) == 0
        guides = beam[self._guides]
        if self._goal.ending is Ending.HOME:
            astray = guides ^ self._wiring.units[:, None]
        else:
            astray = guides & guides - 1
        return (np.bitwise_or.reduce(astray) | unmet) == 0

    def _advance(self, beam: Vectors, distance: Vectors) -> tuple[Vectors, Vectors, Vectors, int]:
        """Return the next beam, each state's parent and move, and the lowest score."""
        scores = ranks = self._scores(beam).astype(np.int64)
        if self._beam.haste and not self._progress.struggling:
            ranks = scores + self._lateness(beam, distance)
        parents, moves, lowest = self._select(scores, ranks, beam[self._frame])
        beam = beam.take(parents, axis=1)
        controls, targets = self._wiring.bits.take(moves, axis=1)
        _toggle(beam[self._primal], targets, controls)
        _toggle(beam[self._dual], controls, targets)
        if self._beam.haste:
            clocks = beam[self._clocks]
            busy = self._wiring.touched.take(moves, axis=1)
            np.maximum(clocks, ((clocks * busy).max(axis=0) + 1) * busy, out=clocks)
        return beam, parents, moves, lowest

    def _scores(self, beam: Vectors) -> Weights:
        goal, adjust = self._goal, self._progress.adjust
        weights = np.concatenate(
            [goal.terms.weights, adjust(goal.guides.weights), adjust(goal.duals.weights)]
        )
        vectors = beam[self._scored]
        live = np.bitwise_or.reduce(vectors, axis=1).nonzero()[0]
        scores = self._wiring.scores(vectors.take(live, axis=0), self._roles[live], weights[live])
        self._beam.steps += 1
        self._beam.load += len(scores) * state_load(self._wiring.size, scores.shape[1], len(live))
        return scores

    def _lateness(self, beam: Vectors, distance: Vectors) -> Vectors:
        """Score the depth of each state after each move."""
        clocks, wiring = beam[self._clocks], self._wiring
        near = np.count_nonzero((distance <= 2) & (beam[self._terms, 0] != 0))
        layer = min(_LAYER_SCORE + _LAYER_SCORE_A_TERM * int(near), _MAX_LAYER_SCORE)
        after = np.maximum(clocks + 1, clocks.max(axis=0)) * np.int32(
            round(layer * self._beam.haste)
        )
        return np.maximum(after.take(wiring.controls, axis=0), after.take(wiring.targets, axis=0)).T

    def _select(
        self, scores: Vectors, ranks: Vectors, frames: Vectors
    ) -> tuple[Vectors, Vectors, int]:
        """Pick the best moves that lead to new states. Ties go to the lowest index."""
        width, seen = self._beam.width, self._seen
        keys = ranks.ravel() << _INDEX_BITS | np.arange(ranks.size)
        # Moves that commute lead to the same state, so about one in two is new.
        if (count := 2 * width + 12) < len(keys):
            keys.partition(count)
            keys = keys[:count]
        keys.sort()
        keys &= (1 << _INDEX_BITS) - 1
        parents = keys // scores.shape[1]
        moves = keys - parents * scores.shape[1]
        values, moved = scores.take(keys), frames.take(parents, axis=1)
        controls, targets = self._wiring.bits.take(moves, axis=1)
        _toggle(moved, targets, controls)
        marks = _HASH[: len(moved)] @ moved + values
        slots = marks * _HASH[-1] >> 32 & len(seen) - 1
        # Of the moves that share a slot only the first counts.
        places, old = np.arange(len(slots)), seen[slots]
        seen[slots] = len(slots)
        np.minimum.at(seen, slots, places)
        chosen = ((seen[slots] == places) & (old != marks)).nonzero()[0][:width]
        seen[slots] = old
        seen[slots[chosen]] = marks[chosen]
        return parents[chosen], moves[chosen], int(values.min())


def _toggle(vectors: Vectors, held: Vectors, toggled: Vectors) -> None:
    """In each column, toggle the bit ``toggled`` of the vectors that have the bit ``held``."""
    vectors ^= np.sign(vectors & held) * toggled
