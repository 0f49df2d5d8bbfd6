"""Anneal a whole schedule of SWAP gates, for parities of two variables.

A schedule is some layers of SWAP gates on different wires. A pair is rotated at the moment that
suits it best: for nothing inside a SWAP gate of its two variables, for two CX gates where they lie
side by side, and for four more for each wire between them. So every schedule is valid, even the
empty one, and its price is exact.

A move adds or removes one SWAP gate and keeps all later ones, so that two variables exchange the
rest of their journeys. What the later layers offer to the contents of any two *wires* does not
depend on which variables those are. One table of that prices every move of a layer at once. Sweeps
alternate in their direction of time, which anneals the placement at the start as well.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ....algebra.bits import set_bits
from ..networks.wiring import Vectors, Weights
from .graph import Gates, Graph

_SWAP, _GAP = 3, 4
"""The CX gates of a SWAP gate, and those that a rotation takes for each wire in between."""
_HOT, _COLD = 1.2, 0.35
"""The first and the last temperature, in CX gates."""
_SOFT_GAP = 3
"""The price of a gap at first. It rises to the true one, and until then lets SWAP gates go."""
_QUENCH = 0.03
"""The share of the sweeps, at the end, that accept no loss."""
_MAX_SWEEPS = 2500
"""More have stopped paying."""


def plan(pairs: Sequence[int], graph: Graph, start: Sequence[int]) -> tuple[int, int]:
    """Return the layers that leave a schedule room, and roughly the nanoseconds of one sweep.

    About a third of the wires should be swapping in a layer. The more partners a variable has, the
    more distances one SWAP gate shortens.
    """
    ends = np.array(start)[[[*set_bits(pair)] for pair in pairs]]
    gaps, degree = (graph.distances[*ends.T] - 1).sum(), 2 * len(pairs) / graph.size
    layers = int(4 + 5 * gaps / graph.size / max(degree, 1) ** 0.5)
    return layers, layers * (60_000 + 3 * graph.size**2 + 150 * len(pairs))


def anneal(
    pairs: Sequence[int],
    graph: Graph,
    start: Sequence[int],
    budget: float,
    rng: np.random.RandomState,
    *,
    pinned: bool,
    pairwise: bool,
) -> tuple[list[int], Gates, float]:
    """Return the wire of each variable at the start, the SWAP gates, and the work that was done.

    Unless it is ``pinned``, ``start`` is only where the search sets out from. With ``pairwise``, a
    rotation on coupled wires takes one gate.
    """
    layers, work = plan(pairs, graph, start)
    sweeps = 2 * int(np.clip(budget // work, 2, min(_MAX_SWEEPS, 40 * len(pairs))) // 2)
    schedule = _Schedule(pairs, graph, layers, np.array(start), rng)
    for done in np.linspace(0, 1, sweeps):
        heat = _HOT * (_COLD / _HOT) ** done if done < 1 - _QUENCH else 0
        gap = _SOFT_GAP + (_GAP - _SOFT_GAP) * done**2
        end = schedule.sweep((2 - pairwise + gap * (graph.distances - 1)).astype(np.float32), heat)
        if not pinned:
            schedule.start, schedule.partners = end, schedule.partners[::-1]
    swaps = [(a, b) for layer in schedule.partners.tolist() for a, b in enumerate(layer) if a < b]
    return schedule.start.tolist(), swaps, sweeps * work


class _Schedule:
    """``partners[t, w]`` is the wire that layer t swaps with wire w, or w itself."""

    def __init__(
        self,
        pairs: Sequence[int],
        graph: Graph,
        layers: int,
        start: Vectors,
        rng: np.random.RandomState,
    ) -> None:
        self.start, self._rng, self._size = start, rng, graph.size
        self.partners = np.tile(np.arange(graph.size), (layers, 1))
        self._firsts, self._seconds = np.array(graph.edges).T
        # Each pair is listed from both ends: a variable that may move, and its mate.
        ends = np.array([[*set_bits(pair)] for pair in pairs])
        self._movers, self._mates = np.vstack([ends, ends[:, ::-1]]).T.copy()
        # A row for each of a wire's couplers. Missing ones lead back to it, by a spare number.
        self._around = np.tile(self.partners[0], (max(map(len, graph.neighbours)), 1))
        self._couplers = np.full(self._around.shape, len(graph.edges))
        for number, (a, b) in enumerate(graph.edges):
            for wire, other in (a, b), (b, a):
                row = graph.neighbours[wire].index(other)
                self._around[row, wire], self._couplers[row, wire] = other, number

    def _offers(self, prices: Weights) -> list[Weights]:
        """Return for each layer the least price, after it, of the pair on any two wires."""
        offers, wires = [prices], np.arange(self._size)
        for partner in self.partners[:0:-1]:
            offer = np.minimum(prices, offers[-1].take(partner, axis=0).take(partner, axis=1))
            offer[wires, partner] = 0
            offers.append(offer)
        return offers[::-1]

    def sweep(self, prices: Weights, heat: float) -> Vectors:
        """Revise each layer in turn, and return the wire on which each variable ends.

        ``prices`` has the gates of a rotation for any two wires.
        """
        a, b, size, places = self._firsts, self._seconds, self._size, self.start
        limits = heat * self._rng.standard_exponential((len(self.partners), len(a)))
        # Moves of one layer are priced apart but made together, so some must sit out.
        limits[self._rng.random_sample(limits.shape) < (0.1 if heat else 0.5)] = -np.inf
        mine, theirs = places.take(self._movers), places.take(self._mates)
        so_far, owners = prices[mine, theirs], np.zeros(size, np.int64)
        for partner, offer, limit in zip(self.partners, self._offers(prices), limits, strict=True):
            beside, goal = self._around.take(mine, axis=1), partner.take(theirs) * size
            now = np.minimum(so_far, offer.take(goal + partner.take(mine)))
            changes = np.minimum(so_far, offer.take(goal + partner.take(beside))) - now
            # A SWAP gate of the pair itself saves its whole price, half from either end.
            np.copyto(changes, np.where(goal == mine * size, now, -now) / 2, where=beside == theirs)
            couplers = self._couplers.take(mine, axis=1).ravel()
            change = np.bincount(couplers, changes.ravel(), len(a) + 1)[:-1]
            after_a, after_b = partner.take(a), partner.take(b)
            is_on, is_free = after_a == b, (after_a == a) & (after_b == b)
            taken = (is_on & (change - _SWAP < limit)) | (is_free & (change + _SWAP < limit))
            if len(moves := taken.nonzero()[0]):
                # Of the new gates that want one wire, only the last to claim it is made.
                owners[a[moves]] = moves
                owners[b[moves]] = moves
                moves = moves[(owners[a[moves]] == moves) & (owners[b[moves]] == moves)]
                partner[a[moves]], partner[b[moves]] = after_b[moves], after_a[moves]
            places, before = partner.take(places), theirs
            mine, theirs = partner.take(mine), partner.take(theirs)
            so_far = np.minimum(so_far, prices.take(mine * size + theirs)) * (mine != before)
        return places
