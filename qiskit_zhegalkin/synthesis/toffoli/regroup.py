"""Improve a division into blocks by merging blocks and moving terms between them."""

from __future__ import annotations

import heapq
import random

from .factoring import Terms, common_symbols
from .planner import Blocks, Hosts, Planner

_NEIGHBOURS = 4  # blocks tried for each move
_MAX_BLOCKS = 2000
_MAX_SIZE = 48  # terms of a block that moves still touch


def regroup(blocks: Blocks, planner: Planner, clean: Hosts, work: int, seed: int) -> Blocks:
    """Make moves that lower the cost, until none does or ``work`` is spent."""
    if not 1 < len(blocks) <= _MAX_BLOCKS:
        return blocks
    generator = random.Random(seed)
    groups = dict.fromkeys(terms for terms, _ in blocks)
    limit = planner.factoring.work + work

    def cost(terms: Terms) -> float:
        return planner.block(terms, clean).cost if terms else 0

    def move(piece: Terms, source: Terms) -> bool:
        symbols = common_symbols(piece)

        def closeness(other: Terms) -> tuple[int, int]:
            best = max((symbols & term).bit_count() for term in other)
            return best + (symbols & common_symbols(other)).bit_count(), -len(other)

        others = [g for g in groups if g != source and len(g) < _MAX_SIZE]
        planner.factoring.work += len(others) // 16 + 1
        rest = source - piece
        freed = cost(source) - cost(rest)
        gain, chosen = freed - cost(piece), frozenset[int]()
        for other in heapq.nlargest(_NEIGHBOURS, others, key=closeness):
            if (trial := freed + cost(other) - cost(other | piece)) > gain:
                gain, chosen = trial, other
        if not gain > 0:
            return False
        del groups[source]
        groups.pop(chosen, None)
        groups.update(dict.fromkeys(filter(None, (rest, chosen | piece))))
        return True

    improved = True
    while improved and planner.factoring.work < limit:
        improved = False
        for source in sorted(groups, key=len):
            if source in groups and planner.factoring.work < limit:
                improved |= move(source, source)
        terms = sorted(term for group in groups if len(group) < _MAX_SIZE for term in group)
        generator.shuffle(terms)
        for term in terms:
            if planner.factoring.work >= limit:
                break
            source = next(group for group in groups if term in group)
            if len(source) > 1:
                improved |= move(frozenset([term]), source)
    return [(terms, planner.block(terms, clean)) for terms in sorted(groups, key=min)]
