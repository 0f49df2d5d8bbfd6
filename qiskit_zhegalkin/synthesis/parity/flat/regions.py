"""The parts of a device that suit a network: compact ones, and those that lie along a path."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
import rustworkx as rx

from ....algebra.bits import mask_of, set_bits
from .graph import Graph

_PATHS = 64
"""How many paths grow side by side. Fewer get trapped on a device with dead couplers."""
_CENTRES = 160
"""The most centres that a compact region is grown from."""
_EMBEDDING_CALLS = 300_000
"""The steps of the search for an embedding, about a tenth of a second."""


@lru_cache(maxsize=16)
def compact(device: Graph, size: int) -> list[int]:
    """Return ``size`` connected wires that lie close together. The device must have so many."""
    distances = device.distances
    centres = np.flatnonzero(device.reach >= size)
    centres = centres[:: len(centres) // _CENTRES + 1]
    regions, rows = centres[:, None], np.arange(len(centres))[:, None]
    total, nearest = distances[centres], distances[centres]
    for _ in range(size - 1):
        added = np.where(nearest == 1, total, np.inf).argmin(axis=1)
        regions = np.column_stack([regions, added])
        total, nearest = total + distances[added], np.minimum(nearest, distances[added])
    # Distances on the whole device rank the regions roughly. Those within a region decide.
    best = regions[np.argsort(total[rows, regions].sum(axis=1), kind="stable")[: _CENTRES // 4]]
    return min(best.tolist(), key=lambda wires: device.among(wires).distances.sum())


@lru_cache(maxsize=16)
def spine(device: Graph, size: int) -> list[int]:
    """Return a short path that, with the wires beside it, makes up ``size`` wires if any does."""
    around = [mask_of([wire, *near]) for wire, near in enumerate(device.neighbours)]
    starts = np.flatnonzero(device.reach >= size).tolist()
    paths = [([wire], 1 << wire, around[wire]) for wire in starts]
    best = max(paths, key=lambda path: path[2].bit_count())
    while paths and best[2].bit_count() < size:
        longer = {
            (wire, covered | around[wire]): (
                [*path, wire],
                used | 1 << wire,
                covered | around[wire],
            )
            for path, used, covered in paths
            for wire in device.neighbours[path[-1]]
            if not used >> wire & 1
        }
        paths = sorted(longer.values(), key=lambda path: -path[2].bit_count())[:_PATHS]
        best = max([best, *paths[:1]], key=lambda path: path[2].bit_count())
    return best[0]


def along(device: Graph, size: int) -> list[int]:
    """Return ``size`` connected wires: those of :func:`spine`, and then the nearest."""
    return [*device.spread(spine(device, size))][:size]


@lru_cache(maxsize=4)
def embedding(device: Graph, parities: tuple[int, ...], size: int) -> list[int] | None:
    """Return a wire for each of ``size`` variables, if it can put every parity on a coupler."""
    members = [[*set_bits(parity)] for parity in parities if parity & parity - 1]
    if len(members) > len(device.edges) or any(len(variables) > 2 for variables in members):
        return None
    pairs = Graph(size, tuple((a, b) for a, b in members))
    graphs, calls = (device.rustworkx, pairs.rustworkx), _EMBEDDING_CALLS
    found = rx.vf2_mapping(*graphs, subgraph=True, induced=False, id_order=False, call_limit=calls)
    nodes = next(found, None)
    return None if nodes is None else sorted(nodes.keys(), key=nodes.__getitem__)
