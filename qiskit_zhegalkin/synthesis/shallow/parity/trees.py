"""A parity network for a sparse spectrum: each parity by its own tree of CX gates.

The trees commute, so they are packed like the edges of a graph into colours, and the depth follows
from the variable that is in the most parities. Ancillas hold copies of such variables.
"""

from __future__ import annotations

import heapq
import random
from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from functools import reduce
from operator import and_, or_

from ....algebra.bits import set_bits
from .linear import Steps


def tree_steps(
    parities: Collection[int],
    num_variables: int,
    num_copies: int,
    rng: random.Random,
    repeats: int = 0,
) -> Steps:
    """Return CX gates that visit the parities and restore every wire. Ancillas follow variables.

    The packing is improved ``repeats`` times, as in Culberson's iterated greedy colouring.

    >>> tree_steps([0b011], 3, 0, random.Random(0))
    [(0, 1), (0, 1)]
    """
    terms = [list(set_bits(parity)) for parity in parities if parity & parity - 1]
    loads = Counter(j for term in terms for j in term)
    holders, copying = _copies(loads, num_variables, num_copies)
    terms.sort(
        key=lambda term: (-len(term), -max(map(loads.__getitem__, term)) * rng.uniform(1, 2))
    )
    placed = _packed(terms, holders)
    for _ in range(repeats if terms else 0):
        # Taken layer by layer, in any order of the layers, the terms pack at least as tightly.
        ranks = {start: rng.random() for start, _, _ in placed}
        terms = [term for _, _, term in sorted(placed, key=lambda entry: ranks[entry[0]])]
        placed = min(_packed(terms, holders), placed, key=lambda way: way[-1][0])
    steps = list(copying)
    for _, wires, _ in placed:
        tree = []
        while len(wires) > 1:
            tree.append((wires[0], wires[1]))
            wires = [*wires[2:], wires[1]]
        steps += tree + tree[::-1]
    return steps + copying[::-1]


def _packed(
    terms: Sequence[list[int]], holders: Sequence[list[int]]
) -> list[tuple[int, list[int], list[int]]]:
    """Give each term the first layers in which it finds wires. Return layer, wires and term."""
    busy: defaultdict[int, int] = defaultdict(int)  # a bit for each layer
    placed = []
    for term in terms:
        length = 2 * (len(term) - 1).bit_length()
        span, barred = (1 << length) - 1, 0
        for j in term:
            barred |= reduce(and_, (_smeared(busy[wire], length) for wire in holders[j]))
        start = (~barred & barred + 1).bit_length() - 1
        wires = [next(w for w in holders[j] if not busy[w] >> start & span) for j in term]
        for wire in wires:
            busy[wire] |= span << start
        placed.append((start, wires, term))
    return sorted(placed)


def _smeared(busy: int, length: int) -> int:
    """Return the layers in which a tree of this length cannot start."""
    return reduce(or_, (busy >> shift for shift in range(length)))


def _copies(loads: Counter[int], num_variables: int, count: int) -> tuple[list[list[int]], Steps]:
    """Give each ancilla to the variable whose wires are busiest, and copy in binary trees."""
    holders, steps = [[j] for j in range(num_variables)], []
    busiest = sorted((-float(load), j) for j, load in loads.items())
    for wire in range(num_variables, num_variables + count):
        own = holders[j := busiest[0][1]]
        steps.append((own[len(own) - (1 << len(own).bit_length() - 1)], wire))
        own.append(wire)
        heapq.heapreplace(busiest, (-loads[j] / len(own), j))
    return holders, steps
