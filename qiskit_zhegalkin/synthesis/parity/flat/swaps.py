"""The descent over SWAP gates, for parities of few variables on many wires.

The terms of a phase polynomial commute, so each may be rotated whenever its variables happen to lie
side by side. A key lists the wires of one parity's variables, a byte each. Its distance is the
number of other wires in a short tree that joins them, and at distance 0 it is finished.

On the line 0 – 1 – 2 – 3, the wires 0, 1 and 3 have distance 1, and SWAP(2, 3) finishes them.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ....algebra.bits import set_bits
from ..networks.wiring import Vectors, Weights
from .descent import Space, Trail, descend
from .graph import Graph

MAX_WIRES, MAX_DEGREE = 255, 7
"""A byte holds a wire's number plus 1, and a key has seven bytes that leave its sign alone."""

_UNIT, _FINISH, _POWER = 256, 1.0, 0.25
"""A parity's potential grows as this power of its distance, and its last step gains ``_FINISH``
units. With a power of 1 the far parities hold each other in place, at up to twice the gates."""
_ROW_WORK = 150
"""Roughly the nanoseconds of a new row, for each pair of a key's wires."""


class _SwapSpace(Space):
    def __init__(self, graph: Graph, degree: int) -> None:
        self.size, self._degree, self.row_work = graph.size, degree, _ROW_WORK * degree**2
        self.firsts, self.seconds = np.array(graph.edges, np.int64).T
        self._graph = graph
        curve = _FINISH + (np.arange(1.0, degree * graph.size) ** _POWER - 1) / _POWER
        self._curve = np.rint(_UNIT * np.append(0, curve)).astype(np.float32)

    def _wires(self, keys: Vectors) -> Vectors:
        return keys >> 8 * np.arange(self._degree)[:, None] & 255

    def distances(self, keys: Vectors) -> Vectors:
        """Return the wires that lie between those of each key. A short key repeats its first."""
        wires = self._wires(keys)
        return self._graph.gaps(np.where(wires > 0, wires, wires[0]) - 1)

    def _swapped(self, keys: Vectors, moves: Vectors) -> Vectors:
        wires, a, b = self._wires(keys), self.firsts[moves] + 1, self.seconds[moves] + 1
        return keys ^ (1 << 8 * np.arange(self._degree)) @ ((wires == a) | (wires == b)) * (a ^ b)

    def advance(self, keys: Vectors, moves: Vectors) -> tuple[Vectors, Vectors]:
        octets = keys.view(np.uint8)
        a, b = ((wires[moves, None] + 1).astype(np.uint8) for wires in (self.firsts, self.seconds))
        changed = np.flatnonzero(((octets == a) | (octets == b)).view(np.int64) != 0)
        new = self._swapped(keys.take(changed), moves[changed // keys.shape[1]])
        return changed, new * (self.distances(new) > 0)

    def rows(self, keys: Vectors) -> Weights:
        holds = np.zeros((len(keys), self.size + 1), bool)
        holds[np.arange(len(keys)), self._wires(keys)] = True
        which, moves = np.nonzero(holds[:, self.firsts + 1] | holds[:, self.seconds + 1])
        rows = np.repeat(self._curve[self.distances(keys), None], len(self.firsts), axis=1)
        rows[which, moves] = self._curve[self.distances(self._swapped(keys[which], moves))]
        return rows

    def is_due(self, keys: Vectors) -> NDArray[np.bool_]:
        return keys > 0

    def relabel(self, first: Vectors, second: Vectors) -> tuple[Vectors, Vectors]:
        return second, first


def search(
    parities: Sequence[int], graph: Graph, placements: Vectors, width: int, limit: int
) -> Trail | None:
    """Return SWAP gates that bring each parity's variables together, or None past ``limit``."""
    members = [[*set_bits(parity)] for parity in parities]
    space = _SwapSpace(graph, max(map(len, members)))
    keys = np.zeros((len(placements), len(parities)), np.int64)
    for column, variables in enumerate(members):
        keys[:, column] = (placements[:, variables] + 1) @ (1 << 8 * np.arange(len(variables)))
    keys *= space.distances(keys.ravel()).reshape(keys.shape) > 0
    weights = np.ones(len(parities), np.float32)
    return descend(space, keys, weights, np.argsort(placements, axis=1), width, limit)
