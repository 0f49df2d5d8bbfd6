"""Turn a schedule of SWAP gates into CX gates, with the rotations in between.

A short parity and the parities among its own variables form a *family*, as the terms of one clause
do. The schedule need only bring each family's variables together. One small network then visits
all its parities and goes home, just before a SWAP gate would part them again.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache

import numpy as np

from ....algebra.bits import mask_of, set_bits
from ..networks.wiring import Coupled, Vectors
from . import greedy
from .graph import Gates, Graph
from .template import Wires, complete

_MAX_SEARCHED = 4
"""Families of up to so many variables come in few shapes, and each shape is searched once."""
_WIDTH = 32
"""The width of that search, which is then about as good as an exhaustive one."""


def families(parities: Iterable[int]) -> dict[int, list[int]]:
    """Map the widest parity of each family to all of the family's parities.

    >>> families([0b0011, 0b0111, 0b1100])
    {7: [7, 3], 12: [12]}
    """
    found: dict[int, list[int]] = {}
    hosts: dict[int, list[int]] = defaultdict(list)
    for parity in sorted(parities, key=lambda parity: -parity.bit_count()):
        host = next((h for h in hosts[parity.bit_length() - 1] if not parity & ~h), parity)
        found.setdefault(host, []).append(parity)
        if host == parity and parity.bit_count() <= _MAX_SEARCHED:
            for variable in set_bits(parity):
                hosts[variable].append(parity)
    return found


def expand(
    groups: dict[int, list[int]], start: Sequence[int], swaps: Gates, graph: Graph, pairwise: bool
) -> Gates:
    """Return the CX gates of ``swaps``, and of each of the :func:`families` at its best moment."""
    held = sorted(range(len(start)), key=start.__getitem__)
    history, swapped = [list(start)], set()
    for a, b in swaps:
        swapped.add(1 << held[a] | 1 << held[b])
        held[a], held[b] = held[b], held[a]
        history.append(places := history[-1].copy())
        places[held[a]], places[held[b]] = a, b
    journeys = np.array(history).T
    visits: dict[int, Gates] = defaultdict(list)
    for host, group in groups.items():
        if parities := [parity for parity in group if parity not in swapped]:
            time = _best_moment(journeys[[*set_bits(host)]], graph)
            visits[time] += _visit(parities, history[time], graph, pairwise)
    gates: Gates = []
    for time, (a, b) in enumerate(swaps):
        gates += visits[time]
        if gates and {*gates[-1]} == {a, b}:  # That gate cancels the SWAP gate's first.
            last = gates.pop()
            gates += [last[::-1], last]
        else:
            gates += [(a, b), (b, a), (a, b)]
    return gates + visits[len(swaps)]


def _best_moment(journeys: Vectors, graph: Graph) -> int:
    """Return a time when some variables, a row of wires each, lie closest, and one is to move."""
    times = np.flatnonzero(np.append((journeys[:, 1:] != journeys[:, :-1]).any(axis=0), True))
    return int(times[graph.gaps(journeys[:, times]).argmin()])


def _visit(parities: list[int], places: Sequence[int], graph: Graph, pairwise: bool) -> Gates:
    """Return CX gates that visit ``parities`` on a tree of the graph, and leave it as it was."""
    wires = {places[variable] for parity in parities for variable in set_bits(parity)}
    order = [*graph.tree(min(wires), wires)]
    local = (mask_of(order.index(places[v]) for v in set_bits(parity)) for parity in parities)
    found = _small_network(graph.among(order), tuple(sorted(local)), pairwise)
    return [(order[a], order[b]) for a, b in found]


@lru_cache(maxsize=4096)
def _small_network(graph: Graph, parities: tuple[int, ...], pairwise: bool) -> Gates:
    """Return CX gates that visit ``parities`` and leave every variable where it was."""
    wires, start = Wires(graph, pairwise=pairwise), range(graph.size)
    ladders = complete(parities, start, [], wires)
    if len(parities) == 1 or graph.size > _MAX_SEARCHED + 1:
        return ladders.gates
    wiring, limit = Coupled(graph.size, graph.edges), ladders.cost
    trail = greedy.search(
        parities, wiring, np.array([start]), _WIDTH, limit, permute=False, pairwise=pairwise
    )
    return (complete(parities, start, trail.moves, wires) if trail else ladders).gates
