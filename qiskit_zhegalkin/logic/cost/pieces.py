"""A cost as local terms plus a few wide tests, such as long clauses or the bits of a maximum.

A test on k inputs can have 2^k terms in Z. So the wide ones are better computed than expanded.
"""

from __future__ import annotations

from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from ...algebra.cubes import Cube
from ...algebra.function import BooleanFunction
from ...algebra.limits import LimitError, check_limit
from ..xag.columns import Sum
from ..xag.function import DENSE_INPUTS, as_graph
from ..xag.graph import Graph, Signal
from .expansion import Formula, Terms, formula_terms
from .function import CostFunction, GraphCost, TableCost
from .weighted_signals import WeightedSignals, decimal

LOCAL_INPUTS = 4
"""A test on so few inputs takes at most 14 CX gates as a parity network, which nothing beats."""


class Pieces(NamedTuple):
    """A cost's signals, of which those in ``wide`` read many inputs. Their weights are there."""

    signals: WeightedSignals
    wide: dict[Signal, float]

    def local_terms(self) -> Terms:
        """Return the expansion of everything else."""
        graph, total, scale = self.signals
        local = {signal: w for signal, w in total.terms.items() if signal not in self.wide}
        return formula_terms(graph, Formula(Sum(local, total.constant)), scale)

    def graph_of(self, outputs: Iterable[Signal]) -> Graph:
        """Return a graph whose outputs are some of the signals."""
        graph = Graph(self.signals.graph.num_inputs)
        graph.gates, graph.outputs = self.signals.graph.gates, list(outputs)
        return graph.pruned()


def split(cost: CostFunction) -> Pieces | None:
    """Return the pieces of a stated cost, or None if it has no wide one, or only local Z terms.

    The square of a sum has wide signals, the bits of its adder, and yet is quadratic.
    """
    if not isinstance(cost, GraphCost):
        return None
    graph, total, scale = signals = cost.signals()
    supports = [0, *(1 << j for j in range(graph.num_inputs))]
    for _, left, right in graph.gates:
        supports.append(supports[left >> 1] | supports[right >> 1])
    wide = {
        signal: float(weight * scale)
        for signal, weight in total.terms.items()
        if supports[signal >> 1].bit_count() > LOCAL_INPUTS
    }
    with suppress(LimitError):
        if wide and cost.has_formula and all(p.bit_count() <= LOCAL_INPUTS for p in cost.terms()):
            return None
    return Pieces(signals, wide) if wide else None


def indicator(function: BooleanFunction) -> CostFunction:
    """Return a Boolean function of one output as a cost, whose values are 0 and 1."""
    if function.is_dense and function.num_inputs <= DENSE_INPUTS:
        return TableCost(function.table())
    graph = as_graph(function)
    return GraphCost(*WeightedSignals.of(graph, [(graph.outputs[0], decimal(1))]))


def weighted_cubes(cubes: Iterable[Cube], limit: int) -> dict[Cube, int]:
    """Write an XOR of cubes as a sum of at most ``limit``, by a ⊕ b = a + b − 2·a·b.

    Cubes that exclude each other keep the weight 1. The OR of two bits is 1 ⊕ x̄0·x̄1:

    >>> weighted_cubes([Cube(0, 0), Cube(0b11, 0)], limit=8)
    {Cube(mask=0, value=0): 1, Cube(mask=3, value=0): -1}
    """
    total: dict[Cube, int] = {}
    for new in cubes:
        changes = [(new, 1)] + [
            (Cube(old.mask | new.mask, old.value | new.value), -2 * weight)
            for old, weight in total.items()
            if not (old.value ^ new.value) & old.mask & new.mask
        ]
        for cube, weight in changes:
            if weight := total.pop(cube, 0) + weight:
                total[cube] = weight
        check_limit("cubes in a sum", len(total), limit)
    return total
