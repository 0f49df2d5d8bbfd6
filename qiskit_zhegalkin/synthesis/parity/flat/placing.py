"""Anneal the variables' places on a graph of any size, by the distances within each parity.

``networks/placement.py`` prices whole Steiner trees, which limits it to the wires of one machine
word. Sums of distances place a long network as well, and price many exchanges at once.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import permutations

import numpy as np

from ....algebra.bits import set_bits
from ..networks.wiring import Vectors
from .graph import Graph

_RUNS = 8
_HOT, _COLD = 1.5, 0.15
"""The first and the last temperature, in units of a typical variable's ties to the others."""
_MAX_TIES = 50_000
"""So many pairs of variables show a polynomial's shape. The rest are not read."""


def step_work(size: int) -> int:
    """Return roughly the nanoseconds of one step on ``size`` wires."""
    return 30_000 + 4 * size * size


def place(parities: Sequence[int], graph: Graph, steps: int, rng: np.random.RandomState) -> Vectors:
    """Return placements that fill ``graph``, each a row with a wire for each variable, best first.

    In each step one variable exchanges wires with another, or with itself, chosen by the Boltzmann
    weights of all those exchanges. Several runs go side by side.
    """
    size, runs = graph.size, np.arange(_RUNS)[:, None]
    ties, read = np.zeros((size, size), np.float32), 0
    for parity in parities:
        for pair in permutations(set_bits(parity), 2) if read < _MAX_TIES else ():
            # Whole numbers keep the sums exact, and a long parity must not outweigh short ones.
            ties[pair] += max(1, 12 // parity.bit_count())
            read += 1
    lengths = graph.distances.astype(np.float32)
    wires = np.array([rng.permutation(size) for _ in runs])
    costs = ties @ lengths[wires]  # Of each variable on each wire, with the others where they are.
    offsets = (runs * size + np.arange(size)) * size
    heats = np.sqrt((ties**2).sum(axis=1).mean()) * np.geomspace(_HOT, _COLD, steps)
    noise = rng.gumbel(size=(64, _RUNS, size)).astype(np.float32)
    for step, heat in enumerate(heats.astype(np.float32)):
        mover = step % size
        here, now = wires[:, mover].copy(), costs.take(offsets + wires)
        change = costs[runs, mover, wires] + costs[runs[:, 0], :, here] - now - now[:, [mover]]
        change += 2 * ties[mover] * lengths[here[:, None], wires]
        other = (change - heat * noise[rng.randint(len(noise))]).argmin(axis=1)
        moving = np.flatnonzero(other != mover)
        other, here = other[moving], here[moving]
        there = wires[moving, other]
        shift = lengths[there] - lengths[here]
        costs[moving] += (ties[mover] - ties[other])[:, :, None] * shift[:, None, :]
        wires[moving, other], wires[moving, mover] = here, there
    return wires[np.argsort(costs.take(offsets + wires).sum(axis=1), kind="stable")]
