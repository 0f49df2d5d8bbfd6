"""Beam search for CX gates that bring a set of parities onto single wires."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .wiring import CLIFFORD, Vectors, Weights, Wiring

DUE = 32
"""The weight of a vector that a search must finish. Lighter ones give way when it is stuck."""

_IDLE = 3
_HASH = np.random.RandomState(0).randint(1 << 62, size=64, dtype=np.int64) | 1


class Columns(NamedTuple):
    """What the search does with each of the vectors that a state carries."""

    roles: Vectors
    weights: Weights


class States(NamedTuple):
    """Search states, one a row, with every vector written in the wires' current contents."""

    frame: Vectors
    """The variables."""
    coframe: Vectors
    """The wires that flip with each variable: the duals of ``frame``."""
    terms: Vectors
    """Parities that may be rotated now. Each becomes 0 once a wire has held it."""
    guides: Vectors
    """Other parities that count in the score."""
    duals: Vectors
    """Dual vectors that count in the score."""


@dataclass
class Goal:
    """One stage of a search."""

    terms: Columns
    guides: Columns
    duals: Columns
    reached: Callable[[States], NDArray[np.bool_]]
    slack: int = 0
    """How many steps to go on after the first success, to give the next stage a choice."""


@dataclass
class Outcome:
    """The states that reached a goal, and how."""

    states: States
    steps: Vectors
    _rows: Vectors
    _history: list[tuple[Vectors, Vectors]]

    def trace(self, index: int) -> tuple[int, list[int]]:
        """Return the start state of outcome ``index`` and the moves made from it."""
        step, row, moves = int(self.steps[index]), int(self._rows[index]), []
        while True:
            parents, made = self._history[step]
            if made[row] < 0:
                return int(parents[row]), moves[::-1]
            moves.append(int(made[row]))
            step, row = step - 1, int(parents[row])


class Beam:
    """Runs searches of one width on one wiring, and counts the work that they take."""

    def __init__(self, wiring: Wiring, width: int) -> None:
        self.wiring = wiring
        self.width = width
        self.steps = 0
        self.load = 0
        """Array entries handled, which unlike ``steps`` grows with the width."""

    def search(self, starts: States, delays: Vectors, goal: Goal) -> Outcome | None:
        """Search from ``starts``, each joining at the step given in ``delays``.

        Only states of equal cost compete, so scores need no unit. Returns None if it stalls.
        """
        layout = _Layout(starts)
        waiting = layout.join(starts)
        clifford = np.flatnonzero(goal.terms.roles == CLIFFORD)
        beam, parents, moves = waiting[:0], delays[:0], delays[:0]
        history: list[tuple[Vectors, Vectors]] = []
        found: list[tuple[Vectors, Vectors, Vectors]] = []
        seen: set[int] = set()
        best, deadline = np.inf, self._patience
        urgency, idle, fewest = 0, 0, np.inf
        last_start = int(delays.max())
        while len(history) <= deadline:
            step = len(history)
            if step <= last_start:
                joining = np.flatnonzero(delays == step)
                beam = np.vstack([beam, waiting[joining]])
                parents = np.append(parents, joining)
                moves = np.append(moves, np.full(len(joining), -1))
            history.append((parents, moves))
            states = layout.split(beam)
            self._visit(states.terms, clifford)
            reached = goal.reached(states)
            if reached.any():
                if not found:
                    deadline = step + goal.slack
                rows = np.flatnonzero(reached)
                found.append((beam[rows], np.full(len(rows), step), rows))
            rows = np.flatnonzero(~reached)
            if step == deadline or not len(rows):
                beam, parents, moves = beam[:0], parents[:0], moves[:0]
                continue
            scores = self._scores(layout.split(beam[rows]) if found else states, goal, urgency)
            chosen, moves, lowest = self._select(scores, states.frame[rows], seen)
            parents = rows[chosen]
            beam = self._apply(beam[parents], moves, layout.num_primal)
            if found:
                continue
            left = np.count_nonzero(states.terms, axis=1).min()
            if left < fewest:
                fewest, idle = left, 0
                if urgency:
                    urgency, best = 0, np.inf
                    continue
            idle += 1
            if lowest < best:
                best, idle, deadline = lowest, 0, step + self._patience
            elif idle >= _IDLE and (left or goal.slack) and urgency < 4:
                urgency, best, idle = urgency + 1, np.inf, 0
        if not found:
            return None
        packed, steps, rows = (np.concatenate(part) for part in zip(*found, strict=True))
        return Outcome(layout.split(packed), steps, rows, history)

    @property
    def _patience(self) -> int:
        return 2 * self.wiring.size + 10

    def _visit(self, terms: Vectors, clifford: Vectors) -> None:
        terms *= terms & terms - 1 != 0
        if len(clifford):
            terms[:, clifford] *= self.wiring.distance(terms[:, clifford]) > 1

    def _scores(self, states: States, goal: Goal, urgency: int) -> Weights:
        live = np.flatnonzero(states.terms.any(axis=0))
        primal = np.hstack([states.terms[:, live], states.guides])
        roles = np.append(goal.terms.roles[live], goal.guides.roles)
        weights = np.append(goal.terms.weights[live], goal.guides.weights)
        dual_roles, dual_weights = goal.duals
        if urgency:
            weights = np.where(weights < DUE, weights // (1 << urgency), weights)
            dual_weights = np.where(
                dual_weights < DUE, dual_weights // (1 << urgency), dual_weights
            )
        scores = self.wiring.scores(primal, roles, weights, dual=False)
        if states.duals.size:
            scores += self.wiring.scores(states.duals, dual_roles, dual_weights, dual=True)
        self.steps += 1
        self.load += (primal.size + states.duals.size) * (
            8 + self.wiring.size // 2
        ) + 3 * scores.size
        self.load += 120 * len(scores)
        return scores

    def _select(
        self, scores: Weights, frames: Vectors, seen: set[int]
    ) -> tuple[Vectors, Vectors, int]:
        """Pick the best moves that lead to new states. Ties go to the lowest index."""
        keys = scores.ravel().astype(np.int64) * scores.size + np.arange(scores.size)
        count = 4 * self.width + 4
        if count < len(keys):
            keys = np.partition(keys, count)[:count]
        values, index = np.divmod(np.sort(keys), scores.size)
        rows, moves = np.divmod(index, scores.shape[1])
        moved = self._apply(frames[rows], moves, frames.shape[1])
        chosen = []
        for rank, mark in enumerate((moved @ _HASH[: moved.shape[1]] + values).tolist()):
            if mark not in seen:
                seen.add(mark)
                chosen.append(rank)
                if len(chosen) == self.width:
                    break
        return rows[chosen], moves[chosen], int(values[0])

    def _apply(self, packed: Vectors, moves: Vectors, num_primal: int) -> Vectors:
        controls = self.wiring.controls[moves, None]
        targets = self.wiring.targets[moves, None]
        primal, dual = packed[:, :num_primal], packed[:, num_primal:]
        primal ^= (primal >> targets & 1) << controls
        if dual.size:
            dual ^= (dual >> controls & 1) << targets
        return packed


class _Layout:
    """Packs the fields of :class:`States` in one array, parities before duals."""

    _ORDER = ("frame", "terms", "guides", "coframe", "duals")

    def __init__(self, states: States) -> None:
        self._slices, end = {}, 0
        for name in self._ORDER:
            start, end = end, end + getattr(states, name).shape[1]
            self._slices[name] = slice(start, end)
        self.num_primal = self._slices["coframe"].start

    def join(self, states: States) -> Vectors:
        return np.hstack([getattr(states, name) for name in self._ORDER])

    def split(self, packed: Vectors) -> States:
        return States(**{name: packed[:, where] for name, where in self._slices.items()})
