"""A greedy descent of a potential, many states side by side, whose step costs what it changes.

A state is a row of *keys*, each of which says where one parity stands. The potential is a weighted
sum over the keys, so the score of every move is a sum too, of one row of figures for each key. A
move changes few keys. The invariant is that ``scores[s, m]`` is the potential of state s after move
m, and a step keeps it by subtracting the rows of the keys that were, and adding those of the keys
that are. The best ``width`` moves go on, so a width of 1 is the plain greedy search.

Take the parities a + b and a + c on the line a – b – c, and the number of CX gates that each lacks
as the potential: 1 + 3. CX(a → b) finishes the first and brings the second to 2, so its score is 2,
where that of CX(c → b) is 2 + 2.

What a key and a move are is up to a :class:`Space`: ``greedy.py`` has that of CX gates, and
``swaps.py`` that of SWAP gates.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..networks.wiring import Vectors, Weights

_KEPT_FIGURES = 1 << 22
"""The size of the store of rows, 16 MB. It is emptied when full, since old keys seldom return."""
_MIXER = 0x2545F4914F6CDD1D
"""An odd multiplier whose product's high bits serve as a hash."""
_IDLE_STEPS_HOME = 25
"""Steps without a gain after which a descent with no parity due stops short of home."""
_MAX_WEIGHT = 4096
"""A stuck descent raises the weight of a near parity, and past this weight gives that parity up."""

STEP_WORK = 200_000
"""Roughly the nanoseconds of a step, however few its states."""
_KEY_WORK, _MOVE_WORK, _CHANGE_WORK, _FIGURE_WORK = 3, 10, 50, 4
"""The same for each key and each move of a state, each key that changes, and each new figure."""


def state_work(parities: Sequence[int], size: int, num_moves: int) -> float:
    """Guess what one state adds to a step of a narrow descent, in which most rows are new."""
    changes = sum(min(parity.bit_count() / size, 0.3) for parity in parities) + 4
    row = _CHANGE_WORK + _FIGURE_WORK * num_moves
    return _KEY_WORK * len(parities) + _MOVE_WORK * num_moves + changes * row


class Space(ABC):
    """The moves of a descent, each on a pair of wires, and what they do to keys.

    Key 0 is a parity that needs nothing more. No move changes it, and its row is all 0.
    """

    size: int
    """The number of wires."""
    firsts: Vectors
    seconds: Vectors
    """The two wires of each move."""
    patience: int = 3
    """Steps without a gain after which the descent is stuck. A SWAP gate takes three CX gates."""
    row_work: int = 0
    """The work of a new row, beyond that of writing its figures."""

    @abstractmethod
    def advance(self, keys: Vectors, moves: Vectors) -> tuple[Vectors, Vectors]:
        """Return the flat indices of the keys that each state's move changes, and the new keys."""

    @abstractmethod
    def rows(self, keys: Vectors) -> Weights:
        """Return each key's share of the potential after each move, in whole numbers."""

    @abstractmethod
    def is_due(self, keys: Vectors) -> NDArray[np.bool_]:
        """Tell which keys are parities that the descent has yet to reach."""

    @abstractmethod
    def relabel(self, first: Vectors, second: Vectors) -> tuple[Vectors, Vectors]:
        """Return what two wires hold after a move, given what they held."""

    def is_home(self, keys: Vectors) -> NDArray[np.bool_]:
        """Tell which states may end, given that no parity is due in them."""
        return np.ones(len(keys), bool)


class Trail(NamedTuple):
    """The outcome of a descent. It may have given up some parities, or stopped short of home."""

    start: int
    """The state that it set out from."""
    moves: list[tuple[int, int]]
    work: int
    """The work that grew with the width, in units of about a nanosecond."""


class _Rows:
    """Remembers the rows of the keys in use, which the states of a descent mostly share."""

    def __init__(self, space: Space) -> None:
        self._space, self.computed = space, 0
        self._figures = np.empty((0, len(space.firsts)), np.float32)
        self._empty(min(_KEPT_FIGURES // len(space.firsts), 1 << space.size + 3))

    def _empty(self, capacity: int) -> None:
        if capacity > len(self._figures):
            self._figures = np.empty((capacity, self._figures.shape[1]), np.float32)
        self._used = 0
        self._keys = np.full(2 << len(self._figures).bit_length(), -1)
        self._numbers = np.zeros(len(self._keys), np.int32)

    def _slots(self, keys: Vectors) -> Vectors:
        return (keys ^ keys >> 31) * _MIXER >> 36 & len(self._keys) - 1

    def _find(self, keys: Vectors) -> NDArray[np.int32]:
        slots = self._slots(keys)
        numbers, missing = self._numbers.take(slots), np.flatnonzero(self._keys.take(slots) != keys)
        if len(missing):
            fresh, which = np.unique(keys[missing], return_inverse=True)
            start, end = self._used, self._used + len(fresh)
            if end > len(self._figures):
                self._empty(2 * len(fresh))
                return self._find(keys)
            self._figures[start:end], self._used = self._space.rows(fresh), end
            slots = self._slots(fresh)
            self._keys[slots], self._numbers[slots] = fresh, np.arange(start, end)
            numbers[missing] = start + which
            self.computed += len(fresh)
        return numbers

    def summed(self, keys: Vectors, weights: Weights, ends: Vectors) -> Weights:
        """Return the weighted sum of the rows of ``keys[ends[i]:ends[i + 1]]``, for each i."""
        from scipy.sparse import csr_array  # It is slow to import, and small oracles never ask.

        numbers, shape = self._find(keys), (len(ends) - 1, len(self._figures))
        return csr_array((weights, numbers, ends.astype(np.int32)), shape) @ self._figures


def descend(
    space: Space, keys: Vectors, weights: Weights, labels: Vectors, width: int, limit: int
) -> Trail | None:
    """Move until no parity is due and a state is home. Return None after ``limit`` moves.

    Args:
        space: The moves.
        keys: A row for each state to set out from.
        weights: A whole number for each column of ``keys``.
        labels: The variable on each wire, in each state.
        width: How many states go on from each step.
        limit: The number of moves past which the result is of no use.
    """
    return _Descent(space, keys, weights, labels, width).run(limit)


class _Descent:
    def __init__(
        self, space: Space, keys: Vectors, weights: Weights, labels: Vectors, width: int
    ) -> None:
        self.space, self.width, self.rows = space, width, _Rows(space)
        self.keys, self.weights = keys.copy(), weights.astype(np.float32)
        ends = np.arange(len(keys) + 1) * keys.shape[1]
        self.scores = self.rows.summed(keys.ravel(), np.tile(self.weights, len(keys)), ends)
        self.due = space.is_due(keys).sum(axis=1)
        # A state is told by its score and by a hash of what its wires hold.
        codes = np.random.RandomState(0).randint(1 << 62, size=(2, space.size), dtype=np.int64)
        self.held, self.wire_codes = codes[0][labels], codes[1] | 1
        self.marks = self.held @ self.wire_codes
        self.seen = np.zeros(1 << (64 * width).bit_length(), np.int64)
        self.history: list[tuple[NDArray[np.int32], NDArray[np.int32]]] = []
        self.work = 0

    def run(self, limit: int) -> Trail | None:
        fewest, lowest, idle = np.inf, np.inf, 0
        while len(self.history) <= limit:
            due = int(self.due.min())
            if not due:
                ready = np.flatnonzero(self.due == 0)
                if len(home := ready[self.space.is_home(self.keys[ready])]):
                    return self._trail(int(home[0]))
            parents, moves = self._select()
            if not len(moves):
                break
            score, idle = self.scores[parents[0], moves[0]], idle + 1
            if due < fewest or score < lowest:
                fewest, lowest, idle = min(due, fewest), min(score, lowest), 0
            if not due and idle > _IDLE_STEPS_HOME:
                break
            self._step(parents, moves)
            if due and idle > self.space.patience:
                self._press()
                lowest, idle = np.inf, 0
        else:
            return None
        return self._trail(int(self.due.argmin()))

    def _select(self) -> tuple[Vectors, Vectors]:
        """Return the best moves that lead to new states, in order, and the states they are from."""
        scores, count = self.scores, 3 * self.width + 6
        # Ties go to the lowest index, so that every machine gives the same result.
        ranks = scores.ravel().astype(np.int64) * scores.size + np.arange(scores.size)
        ranks = np.sort(np.partition(ranks, count)[:count] if count < len(ranks) else ranks)
        values, places = np.divmod(ranks, scores.size)
        parents, moves = np.divmod(places, scores.shape[1])
        marks = (self._relabelled(parents, moves)[0] + values) * _MIXER
        first = np.sort(np.unique(marks, return_index=True)[1])
        slots = marks[first] >> 32 & len(self.seen) - 1
        new = np.flatnonzero(self.seen[slots] != marks[first])[: self.width]
        self.seen[slots[new]] = marks[first[new]]
        return parents[first[new]], moves[first[new]]

    def _relabelled(self, parents: Vectors, moves: Vectors) -> tuple[Vectors, Vectors, Vectors]:
        """Return each state's hash after a move, and what the move's two wires then hold."""
        a, b = self.space.firsts[moves], self.space.seconds[moves]
        old_a, old_b = self.held[parents, a], self.held[parents, b]
        new_a, new_b = self.space.relabel(old_a, old_b)
        change = self.wire_codes[a] * (new_a - old_a) + self.wire_codes[b] * (new_b - old_b)
        return self.marks[parents] + change, new_a, new_b

    def _step(self, parents: Vectors, moves: Vectors) -> None:
        space, states = self.space, np.arange(len(moves))
        if len(self.history) % 16 == 15:  # Looking for finished columns costs as much as a step.
            live = self.keys.any(axis=0)
            self.keys, self.weights = self.keys[:, live], self.weights[live]
        self.history.append((parents.astype(np.int32), moves.astype(np.int32)))
        self.marks, first, second = self._relabelled(parents, moves)
        self.held = self.held.take(parents, axis=0)
        self.held[states, space.firsts[moves]] = first
        self.held[states, space.seconds[moves]] = second

        self.keys = keys = self.keys.take(parents, axis=0)
        changed, new = space.advance(keys, moves)
        old = keys.take(changed)
        keys.put(changed, new)
        ends = np.searchsorted(changed, np.arange(len(keys) + 1) * keys.shape[1])
        owners = np.repeat(states, np.diff(ends))
        weights = self.weights.take(changed - owners * keys.shape[1])
        both, signed = np.concatenate([new, old]), np.concatenate([weights, -weights])
        sums = self.rows.summed(both, signed, np.concatenate([ends, ends[1:] + len(new)]))
        self.scores = self.scores.take(parents, axis=0) + sums[: len(keys)] + sums[len(keys) :]
        reached = owners[space.is_due(old) & ~space.is_due(new)]
        self.due = self.due[parents] - np.bincount(reached, minlength=len(keys))
        self.work += _KEY_WORK * keys.size + _MOVE_WORK * self.scores.size
        self.work += len(new) * (_CHANGE_WORK + self.scores.shape[1] // 2)

    def _press(self) -> None:
        """Weigh one near parity so that a move towards it is the best, or else give it up."""
        state = self.due.argmin()
        if not len(columns := np.flatnonzero(self.space.is_due(self.keys[state]))):
            return
        rows = self.space.rows(self.keys[state, columns])
        nearest = rows.min(axis=1) == rows.min()
        columns, rows = columns[nearest], rows[nearest]
        # Most moves leave a parity alone, so the median of its row is its share at present.
        gains = np.median(rows, axis=1)[:, None] - rows
        behind = self.scores[state] - self.scores.min()
        needed = np.where(gains > 0, behind // np.maximum(gains, 1), _MAX_WEIGHT).min(axis=1)
        column = columns[needed.argmin()]
        keys, old = self.keys[:, column].copy(), self.weights[column]
        raised = min(2 * (old + needed.min()), _MAX_WEIGHT)
        self.weights[column] = new = raised if old < _MAX_WEIGHT else 0
        change = np.full(len(keys), new - old, np.float32)
        self.scores += self.rows.summed(keys, change, np.arange(len(keys) + 1))
        if not new:
            self.due -= self.space.is_due(keys)
            self.keys[:, column] = 0

    def _trail(self, state: int) -> Trail:
        moves = []
        for parents, made in reversed(self.history):
            moves.append(
                (int(self.space.firsts[made[state]]), int(self.space.seconds[made[state]]))
            )
            state = int(parents[state])
        row_work = self.space.row_work + _FIGURE_WORK * len(self.space.firsts)
        return Trail(state, moves[::-1], self.work + self.rows.computed * row_work)
