"""The descent over CX gates, for networks of hundreds or thousands of rotations.

A key is a parity written in the wires' present contents, as in ``networks/wiring.py``. A parity
that lacks d gates adds about −1/d to the potential, so near ones pull hardest, while all the far
ones together keep the wires from being scrambled. The variables and their duals are keys too. They
pull gently towards single wires throughout, and lead the way home when nothing else is left.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..networks.wiring import MAX_WIRES, AllToAll, Coupled, Edges, Vectors, Weights, Wiring
from .descent import Space, Trail, descend

_VARIABLE, _DUAL = 1, 2
"""The kinds of key beside a parity's, which is 0. The kind stands above the wires' bits, and above
the kind stands the wire that is the variable's home."""
_HOME_SHIFT = MAX_WIRES + 2
_WIRES = (1 << MAX_WIRES) - 1
_UNIT = 512
"""The potential between a parity one gate away and one far away. Figures are whole numbers."""
_MEAN_WEIGHT = 3
"""A parity weighs in proportion to its variables, since short ones turn up on the way."""
_UNCROWDED, _SPREAD_WIRES = 100, 20
"""Up to so many parities, the far ones together do not outweigh a near one. With more, and on more
wires than the second figure, nearly all are far."""
_TABLE_WIRES, _TABLE_SHARE = 20, 256
"""The most wires for which every distance is tabulated, in a megabyte, and about how many distances
a descent would otherwise work out for each parity of each state."""
_TREE_WORK = 15
"""Roughly the nanoseconds of one distance on one spanning tree."""


class _Shape(NamedTuple):
    """The curves of the potential, in units of ``_UNIT``. Halving one costs a few per cent."""

    finish: float
    """The gain of a parity's last gate."""
    power: float
    """How fast a parity's pull falls off with its distance."""
    slope: float
    """The gain of any gate, which keeps far parities in sight."""
    variable: float
    dual: float
    """The loss when a variable or a dual first spreads to a second wire."""
    dual_power: float


def _shape(wiring: Wiring, num_parities: int) -> _Shape:
    """Return the curves for so many parities.

    Any move takes some far parities farther. The more of them there are, the less they may count
    against the near ones, or else no move would gain and the descent would stick.
    """
    crowd = max(num_parities / _UNCROWDED, 1)
    if isinstance(wiring, AllToAll):
        # Nearly every gate can finish a parity, and the rest of the potential only breaks ties.
        return _Shape(8 * crowd, 1, 0, variable=0.15, dual=0.12, dual_power=0.75)
    # A parity takes several gates, so coming near it is worth more than the last step.
    if wiring.size > _SPREAD_WIRES and crowd > 1:
        return _Shape(0.3, 1.5, 0, variable=0.01, dual=0.03, dual_power=1.25)
    return _Shape(0.3, 1, 0.004 / crowd, variable=0.015, dual=0.04, dual_power=1.25)


def _curves(shape: _Shape, reach: int) -> Weights:
    """Return the potential of a key by its kind and its distance, from which ``reach`` is free."""
    d = np.arange(1.0, 2 * MAX_WIRES + 4)
    term = shape.finish + (1 - d**-shape.power) / shape.power**0.5 + shape.slope * d
    variable = shape.variable * (2 * np.sqrt(d) - 1)
    dual = shape.dual * (1 + (d**shape.dual_power - 1) / shape.dual_power)
    rows = [np.append(np.zeros(1 + reach), term)[: len(d) + 1], [0, *variable], [0, *dual]]
    return np.rint(_UNIT * np.array(rows)).astype(np.float32)


@lru_cache(maxsize=4)
def _distance_table(size: int, edges: Edges) -> NDArray[np.int8]:
    wiring, blocks = (
        Coupled(size, edges),
        np.array_split(np.arange(1 << size), 1 + (1 << size >> 14)),
    )
    return np.concatenate([wiring.distance(block).astype(np.int8) for block in blocks])


class _CXSpace(Space):
    def __init__(
        self, wiring: Wiring, num_parities: int, width: int, permute: bool, reach: int
    ) -> None:
        self.size, self.firsts, self.seconds = wiring.size, wiring.controls, wiring.targets
        self._permute, self._reach = permute, reach
        self._distance: Callable[[Vectors], Any] = wiring.distance
        self._curves = _curves(_shape(wiring, num_parities), reach)
        if isinstance(wiring, AllToAll):
            self.patience = 1
        elif self.size <= _TABLE_WIRES and _TABLE_SHARE * width * num_parities > 1 << self.size:
            self._distance = _distance_table(self.size, wiring.edges).take
        else:  # A graph with cycles is measured on several spanning trees.
            self.row_work = _TREE_WORK * self.size * (1 if len(wiring.edges) < self.size else 5)

    def advance(self, keys: Vectors, moves: Vectors) -> tuple[Vectors, Vectors]:
        control, target = 1 << self.firsts[moves], 1 << self.seconds[moves]
        touched = (keys & target[:, None]).astype(bool)
        touched[:, -self.size :] = keys[:, -self.size :] & control[:, None]
        changed = np.flatnonzero(touched)
        old, states = keys.take(changed), changed // keys.shape[1]
        is_dual = old & _DUAL << MAX_WIRES != 0
        return changed, self.settled(old ^ np.where(is_dual, target[states], control[states]))

    def settled(self, keys: Vectors) -> Vectors:
        """Replace by 0 the parities that can be rotated as they stand."""
        near = np.flatnonzero((np.bitwise_count(keys) <= 1 + self._reach) & (keys <= _WIRES))
        if self._reach:
            near = near[self._distance(keys.take(near)) <= self._reach]
        keys.put(near, 0)
        return keys

    def _distances(self, keys: Vectors) -> Vectors:
        vectors = keys & _WIRES
        if self._permute:
            return self._distance(vectors)
        homes = (keys > _WIRES) << (keys >> _HOME_SHIFT)
        return self._distance(vectors | homes) + (homes & ~vectors != 0)

    def rows(self, keys: Vectors) -> Weights:
        bits, kinds = 1 << np.arange(self.size), keys[:, None] >> MAX_WIRES & 3
        values = self._curves[kinds, self._distances(keys[:, None] ^ np.append(bits, 0))]
        now, holds = values[:, -1:], (keys[:, None] & bits != 0).astype(np.float32)
        change, is_dual = values[:, :-1] - now, kinds == _DUAL
        by_control, by_target = np.where(is_dual, holds, change), np.where(is_dual, change, holds)
        return by_control.take(self.firsts, axis=1) * by_target.take(self.seconds, axis=1) + now

    def is_due(self, keys: Vectors) -> NDArray[np.bool_]:
        return (keys > 0) & (keys <= _WIRES)

    def relabel(self, first: Vectors, second: Vectors) -> tuple[Vectors, Vectors]:
        return first, first ^ second

    def is_home(self, keys: Vectors) -> NDArray[np.bool_]:
        return np.asarray((self._distances(keys[:, -self.size :]) == 0).all(axis=1))


def search(
    parities: Sequence[int],
    wiring: Wiring,
    placements: Vectors,
    width: int,
    limit: int,
    *,
    permute: bool,
    pairwise: bool = False,
) -> Trail | None:
    """Return CX gates that visit ``parities`` and go home, or None if ``limit`` are too few.

    A placement is a row with a wire for each variable, and fills the wiring. With ``permute`` the
    variables may end on each other's wires. With ``pairwise``, a parity counts as visited when it
    is the sum of two coupled wires.
    """
    space = _CXSpace(wiring, len(parities), width, permute, int(pairwise))
    members = np.array(parities, np.int64) >> np.arange(wiring.size)[:, None] & 1
    frame = 1 << placements | (0 if permute else placements << _HOME_SHIFT)
    terms = space.settled((1 << placements) @ members)
    keys = np.hstack([terms, frame | _VARIABLE << MAX_WIRES, frame | _DUAL << MAX_WIRES])
    degrees = members.sum(axis=0)
    weights = np.maximum(np.rint(_MEAN_WEIGHT * degrees / degrees.mean()), 1)
    weights = np.append(weights, np.full(2 * wiring.size, _MEAN_WEIGHT)).astype(np.float32)
    return descend(space, keys, weights, np.argsort(placements, axis=1), width, limit)
