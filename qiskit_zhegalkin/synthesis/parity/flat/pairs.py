"""Two constructions for parities of two variables, which approach one gate a parity.

Both take one variable after another as the *pivot*. While p is the pivot, the wire of each of its
partners k holds p + k. If the next pivot q is a partner too, its wire holds p + q, and one CX gate
from there turns p + k into q + k. So no wire needs to go home between two rotations:

    a  b  c   →   a  a+b  a+c   →   a  a+b  b+c   →   a  b  b+c   →   a  b  c

All pairs of n variables take n(n − 1)/2 + n − 1 gates in this way if all wires are coupled. On a
line the pivot's wire has to be carried past the others, at two gates a step, which makes n² − 1.
That is the parity twine of Klaver et al. A wire beside the way takes one gate instead of two.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterable, Mapping

from ....algebra.bits import set_bits
from .graph import Gates, Graph
from .homing import way_home

_PARTNER_WORK, _MAX_ORDERS, _FREE_WORK = 300, 40, 10**8
"""Roughly the nanoseconds to look at one partner; the most orders of pivots that are tried; and
the work that one order may take whatever the budget."""


def pivot_gates(parities: Iterable[int], budget: float, rng: random.Random) -> Gates:
    """Return CX gates that visit the pairs among ``parities``, with all wires coupled.

    They are never more than two for each pair. The pivots are taken in the best of several greedy
    orders, or where ``budget`` does not allow for one, as they come.
    """
    partners: dict[int, set[int]] = defaultdict(set)
    for a, b in (set_bits(parity) for parity in parities if parity.bit_count() == 2):
        partners[a].add(b)
        partners[b].add(a)
    size, degree = len(partners), sum(map(len, partners.values())) / len(partners)
    work = _PARTNER_WORK * size * (min(degree**2, size) * (degree / 3 + 5) + size / 10)
    if work > max(budget, _FREE_WORK):
        return _pivoted(partners, None)
    orders = range(int(min(budget // work, _MAX_ORDERS, size)) or 1)
    return min((_pivoted({v: {*p} for v, p in partners.items()}, rng) for _ in orders), key=len)


def _pivoted(partners: dict[int, set[int]], rng: random.Random | None) -> Gates:
    """Use up ``partners``: greedily with ties broken by ``rng``, or without one in their order."""
    offsets: dict[int, int | None] = dict.fromkeys(partners)
    """The earlier pivot that each wire holds beside its own variable."""

    def groups(pivot: int) -> dict[int | None, list[int]]:
        found = defaultdict(list)
        for partner in sorted(partners[pivot]):
            found[offsets[partner]].append(partner)
        return found

    def rank(pivot: int) -> tuple[int, bool, float]:
        """Prefer the pivot that saves most gates now, and then one that goes on from the last."""
        own = offsets[pivot]
        sizes = ((offset, len(group)) for offset, group in groups(pivot).items())
        saved = sum(n if p == own else max(n - 2, 0) for p, n in sizes if p is not None)
        return saved, own is not None, rng.random() if rng else 0

    gates: Gates = []
    ranks = {variable: rank(variable) for variable in partners}
    while ranks:
        pivot = max(ranks, key=ranks.__getitem__) if rng else next(iter(ranks))
        by_offset = groups(pivot)
        if (own := offsets[pivot]) is not None:
            gates += [*((pivot, partner) for partner in by_offset.pop(own, ())), (own, pivot)]
        for offset, group in by_offset.items():
            fan = [(pivot, partner) for partner in group]
            if offset is None:
                gates += fan
            elif len(group) == 1:
                gates += [(offset, group[0]), *fan]
            else:
                gates += [(offset, pivot), *fan, (offset, pivot)]
        del ranks[pivot]
        changed = partners.pop(pivot)
        for partner in changed:
            offsets[partner] = pivot
            partners[partner].remove(pivot)
        if rng:
            for variable in sorted(changed.union(*(partners[partner] for partner in changed))):
                ranks[variable] = rank(variable)
    return gates


def twine_gates(graph: Graph, spine: list[int]) -> Gates:
    """Return CX gates that visit every pair of a connected graph's variables, and permute them.

    Each pivot sets out from the first wire of the path ``spine``, and retires to the far end. The
    more wires lie beside that path, the fewer gates it takes.
    """
    parents = graph.spread(spine) | dict(zip(spine[1:], spine, strict=False))
    children: dict[int, list[int]] = {wire: [] for wire in parents}
    for wire, parent in parents.items():
        if wire != parent:
            children[parent].append(wire)
    # Wires retire leaves first, the spine's far end before what hangs nearer to its start.
    order, stack = [], [spine[0]]
    while stack:
        order.append(wire := stack.pop())
        stack += children[wire]
    order.reverse()

    gates: Gates = []
    for last in order[:-1]:
        path = [last]
        while path[-1] != spine[0]:
            path.append(parents[path[-1]])
        for wire, onward in zip(path[:0:-1], path[-2::-1], strict=True):
            for branch in children[wire]:
                gates += _broadcast(wire, branch, children) if branch != onward else []
            gates += [(onward, wire), (wire, onward)]
        children[parents[last]].remove(last)
    return gates + way_home(range(graph.size), gates, graph, permute=True, order=order)


def _broadcast(source: int, branch: int, children: Mapping[int, list[int]]) -> Gates:
    """Add wire ``source`` to its neighbour ``branch``, and to every wire below that."""
    below = [(branch, child) for child in children[branch]]
    for _, wire in below:
        below += [(wire, child) for child in children[wire]]
    return [*reversed(below), (source, branch), *below]
