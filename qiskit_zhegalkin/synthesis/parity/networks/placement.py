"""Anneal the variables' places on a coupling graph, so that those used together lie together."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..plan import Plan, dot, is_pauli
from .stages import express, walk_parities
from .wiring import Coupled, Edges, Vectors

CHAINS = 8
"""Annealing runs for each plan. Their results are the placements that later tries choose from."""
MAX_PARITIES = 96
"""A sample of so many parities, the heavier ones first, stands for all of a plan's."""
_HEAT = 2.5
"""At first a move may add this many times the demand that falls on one variable."""
_JITTER = 1, 5
"""Each run multiplies each weight by a number in this range. The demands predict a network only
roughly, so it is better that the runs end on different good placements than on the same best."""
_TARGETS = 6
"""Wires on offer around a variable: its own three times, and the up to three of heavy-hex."""


class Wishes(NamedTuple):
    """Variables to place. Variable j starts on ``start[j]``, and may sit where ``allowed[j]``."""

    demands: Mapping[int, int]
    """A weight for each parity that is to be gathered."""
    start: Vectors
    allowed: NDArray[np.bool_]


class Placements(NamedTuple):
    """Distinct placements, one a row, the best first."""

    wires: Vectors
    gates: Vectors
    """The CX gates that would gather each parity in demand on its own."""


def plan_demands(plan: Plan) -> Counter[int]:
    """Weigh the parities that a plan must gather, as a guide to what should lie together."""
    demands = Counter(p for p, angle in plan.terms.items() if p & p - 1 and not is_pauli(angle))
    for toffoli, inner in plan.branches:
        nested = plan_demands(inner)
        choices = [
            {p ^ offset * dot(p, toffoli.flip): count for p, count in nested.items()}
            for offset in toffoli.offsets
        ]
        demands.update(min(choices, key=lambda c: sum(p.bit_count() * c[p] for p in c)))
        # A Toffoli gate and its inverse each go out to a parity and come back.
        demands.update(dict.fromkeys([*walk_parities(toffoli)[1:], toffoli.flip], 4))
    return demands


@lru_cache(maxsize=12)
def coupled(size: int, edges: Edges) -> Coupled:
    """Return a shared wiring, so that its cache of scores stays warm."""
    return Coupled(size, edges)


def piece(host: Coupled, wires: Sequence[int]) -> Coupled:
    """Return the wiring that ``host`` has among ``wires``, renumbered in that order."""
    index = {wire: position for position, wire in enumerate(wires)}
    edges = ((index[a], index[b]) for a, b in host.edges if a in index and b in index)
    return coupled(len(wires), tuple(sorted((min(edge), max(edge)) for edge in edges)))


def annealing_steps(size: int) -> int:
    """Return the least length of a run: about a step for each pair of variables."""
    return min(20 + size * size * 6 // 5, 600)


def anneal(
    wishes: Sequence[Wishes],
    wiring: Coupled,
    rng: np.random.RandomState,
    steps: int,
    bystanders: int = 0,
) -> list[Placements]:
    """Return good placements for each of ``wishes``. All runs share each NumPy step.

    Together with the bit set of wires ``bystanders``, the variables are connected at the start and
    in every result.
    """
    runs = _Runs(wishes, wiring, rng, bystanders)
    sizes = np.array([len(each.start) for each in wishes])[:, None]
    shape = steps, len(wishes), CHAINS
    cooling = np.linspace(1, 0, steps)[:, None, None] ** 2
    limits = _HEAT * runs.total_weights / sizes * cooling * rng.random_sample(shape)
    limits[: steps // 10] = np.inf  # These steps forget the start.
    # A variable goes to the wire of another, or where there is room, next to it.
    movers, partners = rng.randint(sizes, size=(2, *shape))
    has_room = wiring.size > sizes.min()
    offers = [[w, w, w, *near] if has_room else [w] for w, near in enumerate(wiring.neighbours)]
    around = np.array([(wires * _TARGETS)[:_TARGETS] for wires in offers])
    offsets = rng.randint(_TARGETS, size=shape)
    for mover, partner, offset, limit in zip(
        runs.cells(movers), runs.cells(partners), offsets, limits, strict=True
    ):
        runs.exchange(runs.wires.take(mover), around[runs.wires.take(partner), offset], limit)
    return [runs.results(index, len(each.start)) for index, each in enumerate(wishes)]


class _Runs:
    """The state of ``CHAINS`` annealing runs for each of several sets of variables.

    ``wires`` is indexed by variable, set and chain. A smaller set is filled up with copies of its
    first variable, which move with it. ``_vectors`` has a column for each chain and a row for each
    parity, set after set. Each set's last row holds all its variables, to check that they stay
    connected.
    """

    def __init__(
        self, wishes: Sequence[Wishes], wiring: Coupled, rng: np.random.RandomState, bystanders: int
    ) -> None:
        self._wiring, self._bystanders = wiring, bystanders
        size = max(len(each.start) for each in wishes)
        vectors, weights, wires, allowed, self._scales = [], [], [], [], []
        for demands, start, may in wishes:
            parities = sorted(demands)
            own = np.array([demands[p] for p in parities], np.int64)
            kept = np.argsort(-own * rng.random_sample(len(own)), kind="stable")[:MAX_PARITIES]
            everything = (1 << len(start)) - 1
            vectors.append(express(1 << start[None], [*(parities[i] for i in kept), everything])[0])
            weights.append(np.append(own[kept], 0))
            self._scales.append(own.sum() / max(own[kept].sum(), 1))
            variables = np.arange(size) * (np.arange(size) < len(start))
            wires.append(start[variables])
            allowed.append(may[variables])
        counts = np.array([len(each) for each in weights])
        self._owners = np.repeat(np.arange(len(wishes)), counts)
        self._lasts, self._firsts = counts.cumsum() - 1, counts.cumsum() - counts
        self._demands = np.concatenate(weights)[:, None]
        self._weights = self._demands * rng.randint(*_JITTER, size=(counts.sum(), CHAINS))
        self.total_weights = np.add.reduceat(self._weights, self._firsts)
        self.wires = np.repeat(np.array(wires).T[:, :, None], CHAINS, axis=2)
        self._vectors = np.repeat(np.concatenate(vectors)[:, None], CHAINS, axis=1)
        self._vectors[self._lasts] |= bystanders
        self._allowed = np.stack(allowed, axis=1)
        self._is_restricted = not self._allowed.all()
        self._energy = self._energies(wiring.distance(self._vectors))

    def cells(self, variables: Vectors) -> Vectors:
        """Return where ``wires``, read flat, holds a variable of each set and chain."""
        runs = self.wires[0]
        return variables * runs.size + np.arange(runs.size).reshape(runs.shape)

    def _energies(self, distances: Vectors) -> Vectors:
        return np.add.reduceat(distances * self._weights, self._firsts)

    def exchange(self, a: Vectors, b: Vectors, limits: NDArray[np.float64]) -> None:
        """In each run, exchange the wires ``a`` and ``b`` if that adds at most its limit."""
        placed = self.wires ^ ((self.wires == a) | (self.wires == b)) * (a ^ b)
        both = (1 << a ^ 1 << b).take(self._owners, axis=0)
        moved = self._vectors ^ (np.bitwise_count(self._vectors & both) == 1) * both
        if self._bystanders:
            moved[self._lasts] = np.bitwise_or.reduce(1 << placed) | self._bystanders
        distances = self._wiring.distance(moved)
        energy = self._energies(distances)
        accept = energy - self._energy <= limits
        accept &= distances[self._lasts] < np.bitwise_count(moved[self._lasts])
        if self._is_restricted:
            accept &= np.take_along_axis(self._allowed, placed, axis=2).all(axis=0)
        self._energy = np.where(accept, energy, self._energy)
        self._vectors = np.where(accept.take(self._owners, axis=0), moved, self._vectors)
        self.wires = np.where(accept, placed, self.wires)

    def results(self, index: int, size: int) -> Placements:
        """Return where the runs of one set have ended, less mirror images and other repeats."""
        own, distance = slice(self._firsts[index], self._lasts[index]), self._wiring.distance
        gates = self._demands[own, 0] @ distance(self._vectors[own]) * self._scales[index]
        wires = self.wires[:size, index].T
        apart = distance(1 << wires[:, :, None] | 1 << wires[:, None])
        chains: dict[bytes, int] = {}
        for chain in np.argsort(gates, kind="stable").tolist():
            chains.setdefault(apart[chain].tobytes(), chain)
        kept = [*chains.values()]
        return Placements(wires[kept], np.rint(gates[kept]).astype(np.int64))
