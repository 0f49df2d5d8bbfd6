"""Graphs for a bare table. Each way of reading it gives candidates, for the caller to price.

No reading depends on the order of the inputs, or on which of them are negated.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache

from ...algebra.bits import full_column
from ...algebra.limits import LimitError
from ...algebra.rearrange import keep_inputs
from ...algebra.truth_table import TruthTable
from .graph import Graph, Signal
from .table_diagram import diagram_graphs
from .table_predicates import congruence_graph, selections, threshold_graph
from .table_sums import counted_tables, parity_groups, polynomial_graphs

MAX_ARITHMETIC_INPUTS = 22
"""A wider table is read only as a decision diagram."""

_MAX_VALUE_BITS = 62
_ALTERNATIVES = 3  # So many candidates are kept beside the one with the fewest ANDs,
_SLACK = 1.4  # unless they are this much dearer than the best.


def table_graphs(table: TruthTable) -> Iterator[Graph]:
    """Yield graphs of ``table``, likeliest first, or raise ``LimitError``. Do not change them.

    >>> graph = next(table_graphs(TruthTable([max(x % 16, x // 16) for x in range(256)])))
    >>> graph.num_ands, graph.evaluate(0x9C)
    (7, 12)
    """
    yield from _candidates(table)


def rough_cost(graph: Graph) -> int:
    """Count the CX gates that compute every gate once: three for an AND and one for an XOR."""
    return len(graph.gates) + 2 * graph.num_ands


@lru_cache(maxsize=32)
def _candidates(table: TruthTable) -> list[Graph]:
    groups = parity_groups(table) if table.num_inputs <= MAX_ARITHMETIC_INPUTS else None
    if groups is None or len(groups) == table.num_inputs:
        return _shortlist(list(_readings(table, count=True)))
    base = Graph(table.num_inputs)
    base.outputs = [base.parity(group) for group in groups]
    inner = keep_inputs(table, [(group[0] >> 1) - 1 for group in groups])
    return [_on_top(base, graph) for graph in _candidates(inner)]


def _shortlist(graphs: list[Graph]) -> list[Graph]:
    if not graphs:
        raise LimitError("The table is too large and too irregular for an XOR-AND graph.")
    by_size = {(rough_cost(graph), graph.num_ands): graph for graph in reversed(graphs)}
    sizes = sorted(by_size)
    kept = [size for size in sizes[:_ALTERNATIVES] if size[0] <= _SLACK * sizes[0][0]]
    leanest = min(sizes, key=lambda size: size[1])
    return [by_size[size] for size in dict.fromkeys([*kept, leanest])]


def _readings(table: TruthTable, *, count: bool) -> Iterator[Graph]:
    n = table.num_inputs
    if 2 < n <= MAX_ARITHMETIC_INPUTS and table.num_outputs <= _MAX_VALUE_BITS:
        yield from polynomial_graphs(table)
        if table.num_outputs == 1:
            (ones,) = table.columns
            zeros = ones ^ full_column(n)
            yield from filter(None, (threshold_graph(ones, zeros, n), congruence_graph(ones, n)))
        elif found := selections(table):
            yield from _multiplexers(*found, n)
        for base, inner in counted_tables(table) if count else ():
            with suppress(LimitError):
                for graph in _shortlist(list(_readings(inner, count=False))):
                    yield _on_top(base, graph)
    with suppress(LimitError):
        yield from diagram_graphs(table)


def _multiplexers(
    pairs: list[tuple[Signal, Signal]], ones: int, zeros: int, num_inputs: int
) -> Iterator[Graph]:
    """Choose between the two signals of each pair by one selector, which is partly given."""
    selectors = list(filter(None, [threshold_graph(ones, zeros, num_inputs)]))
    for column in () if selectors else {ones, zeros ^ full_column(num_inputs)}:
        with suppress(LimitError):
            selectors += _candidates(TruthTable.from_columns([column], num_inputs))
    for selector in selectors:
        graph = selector.pruned()
        graph.outputs = [graph.mux(graph.outputs[0], high, low) for high, low in pairs]
        yield graph.pruned()


def _on_top(base: Graph, graph: Graph) -> Graph:
    """Feed ``graph`` with the outputs of ``base``."""
    whole = base.pruned()
    whole.outputs = whole.embed(graph, whole.outputs)
    return whole.pruned()
