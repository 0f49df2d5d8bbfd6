"""Registers as values in a graph, and the rule that f is 0 at a code outside its range.

Arithmetic takes each register to be within its range, which makes sums narrower and rules out
failures such as a division by zero. What it computes at other codes means nothing, so every output
is ANDed with the one signal :func:`in_range`, and so is every question to the solver.
"""

from __future__ import annotations

from typing import Any

from ...algebra.bits import mask_of
from ...algebra.function import BooleanFunction
from ...logic.xag.arithmetic import Arithmetic, from_bits
from ...logic.xag.function import GraphFunction, candidate_graphs
from ...logic.xag.graph import FALSE, TRUE, Graph, Signal
from ...logic.xag.lookup import table_graph
from .containers import contains
from .layout import Field, Layout

_TABLE_BITS = 5  # Up to here the table of a range is quickly found, and can beat two comparisons.


def register_values(layout: Layout, do: Arithmetic) -> dict[str, Any]:
    """Return each register's value by name. It is right wherever the register is in its range."""
    return layout.arrange(
        from_bits(_bits(field), field.values[0], field.values[-1]) for field in layout.fields
    )


def in_range(layout: Layout, do: Arithmetic) -> Signal:
    """Return whether every register is within its range."""
    return do.graph.all(_in_range(field, do) for field in layout.fields)


def restricted(function: BooleanFunction, layout: Layout) -> BooleanFunction:
    """Return ``function`` with the value 0 wherever a register is outside its range.

    >>> from qiskit_zhegalkin import TruthTable
    >>> ones = BooleanFunction.from_table(TruthTable("1111"))
    >>> list(restricted(ones, Layout({"x": range(-2, 1)})).table())
    [1, 0, 1, 1]
    """
    if not layout.has_gaps:
        return function
    graphs = []
    for source in candidate_graphs(function):
        graphs.append(graph := Graph(layout.num_inputs))
        inside = in_range(layout, Arithmetic(graph))
        graph.outputs = [graph.and_(inside, bit) for bit in graph.embed(source, graph.inputs)]
    may_flatten = getattr(function, "may_flatten", True)
    return GraphFunction(*graphs, dense=function.is_dense, may_flatten=may_flatten)


def _bits(field: Field) -> list[Signal]:
    """Return the field's inputs, and then its sign. The signal of input j is 2j + 2."""
    bits = [2 * (field.start + j) + 2 for j in range(field.width)]
    return bits if field.is_signed else [*bits, FALSE]


def _in_range(field: Field, do: Arithmetic) -> Signal:
    if field.size == 1 << field.width:
        return TRUE
    if field.width > _TABLE_BITS:
        return contains(do, field.values, from_bits(_bits(field)))
    column = mask_of(number % (1 << field.width) for number in field.values)
    return do.graph.embed(table_graph((column,), field.width), _bits(field)[: field.width])[0]
