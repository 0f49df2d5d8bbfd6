"""From operations on registers to a function: its inputs, its outputs and their widths."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

from ...algebra.limits import MAX_OUTPUTS, LimitError, check_limit
from ...logic.xag.arithmetic import Arithmetic, Value, Word
from ...logic.xag.function import GraphFunction
from ...logic.xag.graph import Graph, Signal
from ...logic.xag.sat import find_input
from ...logic.xag.tables import rough_cost
from ..plain.cells import show
from .layout import Layout
from .ranges import in_range, register_values

Program: TypeAlias = Callable[[Arithmetic, dict[str, Any]], list[Value]]
"""Computes the results from the registers, which it gets by name."""

PROOF_CONFLICTS = 20_000
"""For proving that a value is never negative, or that an operation never fails."""

_WIDTH_CONFLICTS = 1_000
_MAX_ALTERNATIVE_GATES = 100_000


def build(layout: Layout, program: Program) -> GraphFunction:
    """Return the results side by side, each on as many outputs as it can need.

    All are 0 where a register is outside its range.
    """
    do, results = _run(layout, program, fewest_ands=False)
    inside = in_range(layout, do)
    widths = [_width(layout, do, inside, value) for value in results]
    check_limit("outputs", sum(widths), MAX_OUTPUTS)
    graphs = [_finish(layout, do, results, widths)]
    if do.adder.had_choice and len(graphs[0].gates) <= _MAX_ALTERNATIVE_GATES:
        graphs.append(_finish(layout, *_run(layout, program, fewest_ands=True), widths))
        if graphs[1].num_ands >= graphs[0].num_ands:
            graphs.pop()
    return GraphFunction(*sorted(graphs, key=rough_cost))


def negative_error(layout: Layout, x: int, value: int) -> ValueError:
    """Return the error for a result that is negative in the row ``x``."""
    return ValueError(
        f"An oracle's value cannot be negative, but it is {show(value)} where "
        f"{layout.describe(x)}. Take abs(...), or wrap it round with % 256 or another power of two."
    )


def _run(layout: Layout, program: Program, *, fewest_ands: bool) -> tuple[Arithmetic, list[Value]]:
    do = Arithmetic(Graph(layout.num_inputs), fewest_ands=fewest_ands)
    if not (results := program(do, register_values(layout, do))):
        raise ValueError("An oracle needs at least one output, but the result is an empty list.")
    return do, results


def _finish(layout: Layout, do: Arithmetic, results: list[Value], widths: list[int]) -> Graph:
    pairs, inside = zip(results, widths, strict=True), in_range(layout, do)
    bits = [bit for value, width in pairs for bit in do.bits(value, width)]
    do.graph.outputs = [do.graph.and_(inside, bit) for bit in bits]
    return do.graph.pruned()


def _width(layout: Layout, do: Arithmetic, inside: Signal, value: Value) -> int:
    """Bounds ignore how the parts of a value depend on each other, so a solver settles it."""
    *bits, sign = (do.graph.and_(inside, bit) for bit in do.bits(value))
    try:
        x = find_input(do.graph, sign, max_conflicts=PROOF_CONFLICTS)
    except LimitError:
        raise LimitError(
            "An oracle's value cannot be negative, and it is too hard to prove that this one never "
            "is. Take max(0, ...), or wrap it round with % 256 or another power of two."
        ) from None
    if x is not None:
        do.graph.outputs = bits
        raise negative_error(layout, x, do.graph.evaluate(x) - (1 << len(bits)))
    while len(bits) > 1 and isinstance(value, Word) and _is_never_set(do.graph, bits[-1]):
        bits.pop()
    return max(len(bits), 1)


def _is_never_set(graph: Graph, signal: Signal) -> bool:
    with suppress(LimitError):
        return find_input(graph, signal, max_conflicts=_WIDTH_CONFLICTS) is None
    return False
