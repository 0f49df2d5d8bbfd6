"""Which CX gates exist, and how much nearer each brings a parity to a single wire.

A parity is a bit set of wires. CX(c → t) adds wire c to wire t, so it toggles bit c of every
parity that holds bit t. The direction that a Toffoli gate flips is a *dual* vector: there it
toggles bit t of every vector that holds bit c.

All scores are small whole numbers, so floating-point sums of them are exact on every machine.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property, reduce
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Vectors: TypeAlias = NDArray[np.int64]
Weights: TypeAlias = NDArray[np.float32]
Edges: TypeAlias = tuple[tuple[int, int], ...]

MAX_WIRES = 54
"""A vector, its role and its direction share one 64-bit key."""

# The role of a vector decides how its distance from its goal is scored.
TERM = 0  # to be brought onto any one wire
CLIFFORD = 2  # the same, or onto two coupled wires
PASSED = 1  # added to those two once the search has come within one gate of the parity
GUIDE = 4  # better kept compact
HOME = 5  # HOME + w is to be brought onto wire w
DUAL = 64  # added to the role of a dual vector

_KINDS = np.minimum(np.arange(2 * DUAL) % DUAL, HOME)
"""Each role's row in a table of scores."""
_HOMES = np.array([1 << role % DUAL >> HOME for role in range(2 * DUAL)], np.int64)
"""The wire that each role's vector must end on, as a vector, or 0."""
_DETOUR_SCORE = 50
_DISTANCES = np.arange(1.0, 2 * MAX_WIRES + 4)


def _curve(power: float, first: float) -> NDArray[np.float64]:
    return np.append(0, np.rint(first + 16 * (_DISTANCES**power - 1) / power))


def _score_table(term_power: float, guide_power: float) -> Weights:
    """Score by role and distance. Concave curves make the search finish near parities first."""
    term, guide = _curve(term_power, 32), _curve(guide_power, 16)
    passed, clifford = np.minimum(term, _DETOUR_SCORE), np.append(0, term[:-1])
    return np.array([term, passed, clifford, 0 * term, guide, guide], np.float32)


def _weight(vectors: Vectors) -> Vectors:
    return np.bitwise_count(vectors).astype(np.int64)


class Wiring(ABC):
    """Wires 0 to ``size - 1`` and the undirected ``edges`` that couple them."""

    _table: Weights

    def __init__(self, size: int, edges: Edges) -> None:
        self.size = size
        self.edges = edges
        moves = np.array([*edges, *((b, a) for a, b in edges)], np.int64).reshape(-1, 2)
        self.controls: Vectors = moves[:, 0]
        self.targets: Vectors = moves[:, 1]
        self.dtype = np.min_scalar_type(-(1 << max(size, 14) + 1))
        """The narrowest integers with room for a vector, its mark ``PASSED`` and a sign."""

    @cached_property
    def units(self) -> Vectors:
        """The vector of each wire."""
        return (1 << np.arange(self.size)).astype(self.dtype)

    @cached_property
    def bits(self) -> Vectors:
        """The vectors of each move's control, in the first row, and of its target."""
        return self.units[np.stack([self.controls, self.targets])]

    @cached_property
    def touched(self) -> Vectors:
        """A row for each wire, with 1 for the moves that act on it."""
        return np.sign(self.units[:, None] & (self.bits[0] | self.bits[1]))

    @cached_property
    def neighbours(self) -> list[list[int]]:
        """The wires coupled to each wire."""
        return [self.targets[self.controls == wire].tolist() for wire in range(self.size)]

    def parents(self, root: int, *, reverse: bool = False) -> dict[int, int]:
        """Map each wire to the next one on a shortest path to ``root``, nearest wires first."""
        parents, queue = {root: root}, [root]
        for wire in queue:
            for other in sorted(self.neighbours[wire], reverse=reverse):
                if other not in parents:
                    parents[other] = wire
                    queue.append(other)
        return parents

    def charge(self, work: int) -> int:
        """Return what ``work`` on these wires takes from a search's budget."""
        return work

    @abstractmethod
    def distance(self, vectors: Vectors) -> Vectors:
        """Return the CX gates needed to gather each vector on one wire."""

    @abstractmethod
    def scores(self, vectors: Vectors, roles: Vectors, weights: Weights) -> Weights:
        """Score the state after every move.

        ``vectors`` has a column for each state, and a row for each of ``roles`` and ``weights``,
        the dual ones last. A bit above the wires adds ``PASSED`` to a vector's role, and a zero
        vector is finished and scores 0. The result has a row a state and a column a move.
        """

    def score_now(self, vectors: Vectors, roles: Vectors, weights: Weights) -> Weights:
        """Score each state as it stands, taking every wire as home."""
        return self._table[np.minimum(roles, HOME), self.distance(vectors)] @ weights


class AllToAll(Wiring):
    """Every wire is coupled to every other."""

    _table = _score_table(-0.4, 0.5)

    def __init__(self, size: int) -> None:
        super().__init__(size, tuple((a, b) for b in range(size) for a in range(b)))

    def distance(self, vectors: Vectors) -> Vectors:
        return np.maximum(_weight(vectors) - 1, 0)

    def _bits(self, vectors: Vectors) -> Weights:
        octets = np.ascontiguousarray(vectors, "<i8")[..., None].view(np.uint8)
        used = octets[..., : (self.size + 7) // 8]
        bits = np.unpackbits(used.ravel(), bitorder="little")
        return bits.reshape(*vectors.shape, 8 * used.shape[-1]).astype(np.float32)

    def scores(self, vectors: Vectors, roles: Vectors, weights: Weights) -> Weights:
        homes, vectors = _HOMES[roles], np.ascontiguousarray(vectors.T, np.int64)
        passed = vectors >> self.size
        vectors ^= passed << self.size
        excess = vectors ^ homes
        distance = np.maximum(_weight(excess) - (homes == 0), 0)
        index = distance + (_KINDS[roles] + passed) * self._table.shape[1]
        now = self._table.take(index)
        up = (self._table.take(index + 1) - now) * weights
        down = (self._table.take(index - (distance > 0)) - now) * weights
        change = self._bits(excess) * (down - up)[..., None]
        change += up[..., None]
        held, first_dual = self._bits(vectors), np.count_nonzero(roles < DUAL)
        table = held[:, :first_dual].transpose(0, 2, 1) @ change[:, :first_dual]
        table += change[:, first_dual:].transpose(0, 2, 1) @ held[:, first_dual:]
        moves = self.targets * table.shape[2] + self.controls
        return table.reshape(len(table), -1).take(moves, axis=1) + (now @ weights)[:, None]


class _SpanningTree:
    """Counts the edges of Steiner trees by table look-up, a few wires at a time."""

    _CHUNK = 12

    def __init__(self, parents: dict[int, int]) -> None:
        paths: dict[int, int] = {}
        for wire, parent in parents.items():
            paths[wire] = paths.get(parent, 0) | 1 << wire
        self._tables = []
        for start in range(0, len(paths), self._CHUNK):
            union, common = np.array([0]), np.array([-1])
            for wire in range(start, min(start + self._CHUNK, len(paths))):
                union = np.append(union, union | paths[wire])
                common = np.append(common, common & paths[wire])
            self._tables.append((start, union, common))

    def edges(self, vectors: Vectors) -> Vectors:
        """An edge is needed if it lies between the root and some of the wires, but not all."""
        (_, unions, commons), *others = self._tables
        chunk = vectors & (1 << self._CHUNK) - 1
        union, common = unions.take(chunk), commons.take(chunk)
        for start, unions, commons in others:
            chunk = vectors >> start & (1 << self._CHUNK) - 1
            union |= unions.take(chunk)
            common &= commons.take(chunk)
        return _weight(union & ~common)


class Coupled(Wiring):
    """A connected, sparse coupling graph."""

    _table = _score_table(0.3, 1)
    _CACHE_BITS = 16
    _TABLE_BITS = 15

    def __init__(self, size: int, edges: Sequence[tuple[int, int]]) -> None:
        super().__init__(size, tuple(edges))

    @cached_property
    def _trees(self) -> list[_SpanningTree]:
        if len(self.edges) < self.size:
            return [_SpanningTree(self.parents(0))]
        roots = range(0, self.size, max(1, self.size // 6))
        return [_SpanningTree(self.parents(root, reverse=bool(root % 2))) for root in roots]

    @cached_property
    def _cache(self) -> tuple[Vectors, Weights]:
        slots = 1 << min(self._CACHE_BITS, self.size + 6)
        return np.full(slots, -1), np.zeros((slots, len(self.controls)), np.float32)

    def _gather_cost(self, vectors: Vectors, homes: Vectors | int = 0) -> Vectors:
        terminals = vectors | homes
        edges = (
            self._span(terminals) if self.size > self._TABLE_BITS else self._spans.take(terminals)
        )
        return (2 * edges + 1 - np.bitwise_count(vectors)) * (vectors != 0)

    def _span(self, terminals: Vectors) -> Vectors:
        return reduce(np.minimum, (tree.edges(terminals) for tree in self._trees))

    @cached_property
    def _spans(self) -> Vectors:
        return self._span(np.arange(1 << self.size))

    def charge(self, work: int) -> int:
        """Add a third where the graph is too large for its distances to be tabulated."""
        return work * 4 // 3 if self.size > self._TABLE_BITS else work

    def distance(self, vectors: Vectors) -> Vectors:
        if self.size > self._TABLE_BITS:
            return self._gather_cost(vectors)
        return self._distances.take(vectors)

    @cached_property
    def _distances(self) -> Vectors:
        return self._gather_cost(np.arange(1 << self.size)).astype(np.int8)

    @cached_property
    def _held_and_toggled(self) -> Vectors:
        """For each role, the bit that each move looks at and the bit that it toggles."""
        by_direction = np.stack([self.bits[::-1], self.bits], axis=1).astype(np.int64)
        return by_direction[:, np.arange(2 * DUAL) // DUAL]

    def _rows(self, keys: Vectors) -> Weights:
        """Return the score after each move, for vectors with their roles in the higher bits."""
        roles, vectors = keys >> self.size, keys[:, None] & (1 << self.size) - 1
        held, toggled = self._held_and_toggled.take(roles, axis=1)
        moved = vectors ^ np.sign(vectors & held) * toggled
        distances = self._gather_cost(moved, _HOMES[roles, None])
        return self._table.take(distances + _KINDS[roles, None] * self._table.shape[1])

    def scores(self, vectors: Vectors, roles: Vectors, weights: Weights) -> Weights:
        # The states of a beam share most of their vectors, so rows are kept in a hashed cache.
        known, cached = self._cache
        keys = (vectors + (roles << self.size)[:, None]).ravel()
        slots = keys * 0x2545F4914F6CDD1D >> 40 & len(known) - 1
        rows = cached.take(slots, axis=0)
        if len(missing := (known.take(slots) != keys).nonzero()[0]):
            keys, slots = keys[missing], slots[missing]
            # Of the keys that want one slot any may get it. Its repeats share the row, and the
            # other keys are worked out apart.
            known[slots] = np.arange(len(keys))
            owners = known[slots]
            is_new = (owners == np.arange(len(keys))) | (keys[owners] != keys)
            new = is_new.nonzero()[0]
            computed = np.empty((len(keys), rows.shape[1]), np.float32)
            computed[new] = self._rows(keys[new])
            known[slots], cached[slots] = keys[owners], computed.take(owners, axis=0)
            owners[new] = new
            rows[missing] = computed.take(owners, axis=0)
        return (weights @ rows.reshape(len(weights), -1)).reshape(-1, rows.shape[1])
