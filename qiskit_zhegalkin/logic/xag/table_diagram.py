"""A table as a decision diagram with XORs, whose nodes are shared up to linear combination.

Each level takes one variable x off all the functions that the level above needs, as
f = f₀ ⊕ x·(f₀ ⊕ f₁). Only independent differences f₀ ⊕ f₁ need an AND, so no 8-by-8 S-box takes
more than 81. A second graph uses multiplexers, for more ANDs and often fewer XORs.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ...algebra.bits import full_column, set_bits
from ...algebra.limits import check_limit
from ...algebra.span import Span
from ...algebra.transform import transform_column
from ...algebra.truth_table import TruthTable
from .graph import TRUE, Graph, Signal
from .table_order import orderings

MAX_NODES = 1 << 17
"""Nodes of the decision diagram. A random table of 20 inputs has nearly so many."""

_MAX_MULTIPLEXED_NODES = 2_000
_MAX_TWISTED = 64  # functions of a level at which x ⊕ y is tried in place of x
_MULTIPLEXER_TERMS = 3  # A longer XOR of other nodes costs more than a node of its own.


def diagram_graphs(table: TruthTable) -> Iterator[Graph]:
    """Yield graphs with few ANDs, and for a small diagram those of multiplexers."""
    for variables, columns, num_nodes in orderings(table):
        check_limit("nodes in a decision diagram", num_nodes, MAX_NODES)
        for multiplex in (False, True)[: 1 + (num_nodes <= _MAX_MULTIPLEXED_NODES)]:
            graph = Graph(table.num_inputs)
            graph.outputs = _build(graph, [2 * j + 2 for j in variables], columns, multiplex)
            yield graph.pruned()


class _Sums:
    """Writes each of ``functions`` as an XOR of 1 and those ``kept``: bit j + 1 is kept j."""

    def __init__(self, functions: Sequence[int], ones: int, max_terms: int | None = None) -> None:
        self.kept: list[int] = []
        span = Span()
        span.add(ones, 1)
        known: dict[int, int] = {}
        for function in functions:
            if function in known:
                continue
            rest, recipe = span.reduce(function)
            if rest or (max_terms and (recipe >> 1).bit_count() > max_terms):
                self.kept.append(function)
                span.add(rest, recipe | 1 << len(self.kept))
                recipe = 1 << len(self.kept)
            known[function], known[function ^ ones] = recipe, recipe ^ 1
        self.recipes = [known[function] for function in functions]


def _build(
    graph: Graph, inputs: list[Signal], functions: list[int], multiplex: bool
) -> list[Signal]:
    """Return a signal for each column over ``inputs``, the last of which is taken off first."""
    n = len(inputs)
    if not n or not functions:
        return functions
    span = _Sums(functions, full_column(n), _MULTIPLEXER_TERMS if multiplex else None)
    if not multiplex and len(span.kept) == (1 << n) - 1:
        monomials = [TRUE]
        for signal in inputs:
            monomials += [graph.and_(monomial, signal) for monomial in monomials]
        return _combine(graph, monomials, [transform_column(f, n) for f in functions])
    x, ones = inputs[-1], full_column(n - 1)
    lows, changes = _halves(span.kept, n)
    if n > 1 and len(lows) <= _MAX_TWISTED:
        upper = ones ^ full_column(n - 2)  # Where the next variable is 1.
        twisted = [low ^ change & upper for low, change in zip(lows, changes, strict=True)]
        if _next_ands(twisted + changes, n - 1) < _next_ands(lows + changes, n - 1):
            x, lows = graph.xor(x, inputs[-2]), twisted
    highs = [low ^ change for low, change in zip(lows, changes, strict=True)]
    if multiplex:
        below = _build(graph, inputs[:-1], highs + lows, multiplex)
        signals = [
            graph.mux(x, high, low) for high, low in zip(below, below[len(lows) :], strict=False)
        ]
    else:
        if _weight(highs, ones) < _weight(lows, ones):
            x, lows = x ^ 1, highs
        factors = _Sums(changes, ones)
        below = _build(graph, inputs[:-1], factors.kept + lows, multiplex)
        products = [x, *(graph.and_(x, signal) for signal in below[: len(factors.kept)])]
        added = _combine(graph, products, factors.recipes)
        signals = list(map(graph.xor, below[len(factors.kept) :], added))
    return _combine(graph, [TRUE, *signals], span.recipes)


def _halves(functions: list[int], n: int) -> tuple[list[int], list[int]]:
    """Return each function where its last variable is 0, and how that variable changes it."""
    ones = full_column(n - 1)
    return [f & ones for f in functions], [f & ones ^ f >> (1 << n - 1) for f in functions]


def _next_ands(functions: list[int], n: int) -> int:
    return len(_Sums(_halves(functions, n)[1], full_column(n - 1)).kept)


def _weight(functions: list[int], ones: int) -> int:
    return sum(min(f.bit_count(), (f ^ ones).bit_count()) for f in functions)


def _combine(graph: Graph, signals: list[Signal], recipes: list[int]) -> list[Signal]:
    """XOR the signals of each recipe. They go in groups, whose few combinations are shared."""
    size = max(len(recipes).bit_length() - 2, 2)
    parts: dict[int, Signal] = {}
    results = []
    for recipe in recipes:
        total = 0
        while recipe:
            start = (recipe.bit_length() - 1) // size * size
            part = recipe >> start << start
            if part not in parts:
                parts[part] = graph.parity(signals[j] for j in set_bits(part))
            total, recipe = graph.xor(total, parts[part]), recipe ^ part
        results.append(total)
    return results
