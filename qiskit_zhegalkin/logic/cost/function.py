"""A real function of bits, held as a table, as Z terms or as weighted signals of a graph.

Whichever way it is held, it answers three questions, each only when asked: its values, its
expansion in Z, and where it is below a threshold. So ``max(a, b)`` on 64 bits can be evaluated and
minimised although its expansion is far too long.

A float counts as the decimal that Python prints for it, and sums are exact until they are rounded
to a float at the end. So 0.1 + 0.2 ties with 0.3, and ``below`` agrees with ``evaluate``.

>>> cost = TermCost({0: 0.5, 0b11: -0.5}, 2)
>>> cost.table().tolist(), list(cost.below(1).table())
([0.0, 1.0, 1.0, 0.0], [1, 0, 0, 1])
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ...algebra.bits import pack_column, set_bits
from ...algebra.cubes import Cube
from ...algebra.function import BooleanFunction
from ...algebra.limits import MAX_INPUTS, LimitError, check_limit
from ...algebra.radix import row_number
from ...algebra.truth_table import TruthTable
from ..xag.arithmetic import Arithmetic, from_sum
from ..xag.columns import Sum
from ..xag.function import GraphFunction, cube_signal
from ..xag.graph import Graph, Signal
from .expansion import MAX_TABLE_INPUTS, MAX_TERMS, Formula, Terms, formula_terms, table_terms
from .weighted_signals import WeightedSignals, decimal, rewired

MAX_ROWS = 1 << 24
"""Rows of a cost's table, which take 8 bytes each."""

_TOLERANCE = 1e-12  # Of the largest weight: what rounding may do to two forms of one cost.


class CostFunction(ABC):
    """A real function f of ``num_inputs`` bits. Variable j is bit j of a row number."""

    num_inputs: int

    def evaluate(self, x: int | str | Sequence[int]) -> float:
        """Return f(x) for a row number, a counts key or the bits (x0, x1, ...)."""
        return float(self.evaluate_many([row_number(x, 2, self.num_inputs)])[0])

    @abstractmethod
    def evaluate_many(self, rows: Sequence[int] | NDArray[np.integer]) -> NDArray[np.float64]:
        """Return f at each of many row numbers."""

    def table(self) -> NDArray[np.float64]:
        """Return f at every row, or raise ``LimitError``. The array must not be changed."""
        check_limit("rows in the table of a cost", 1 << self.num_inputs, MAX_ROWS)
        return self.evaluate_many(np.arange(1 << self.num_inputs))

    @abstractmethod
    def terms(self) -> Terms:
        """Return the expansion in Z, or raise ``LimitError``. It must not be changed."""

    @abstractmethod
    def bounds(self) -> tuple[float, float]:
        """Return numbers that no value is below and above. They need not be reached."""

    @abstractmethod
    def below(self, threshold: float) -> BooleanFunction:
        """Return the function that is 1 exactly where ``evaluate(x) < threshold``."""

    @abstractmethod
    def negated(self) -> CostFunction:
        """Return −f."""

    @abstractmethod
    def controlled(self, num_controls: int, state: int) -> CostFunction:
        """Multiply by "the new first variables equal ``state``"."""

    def __eq__(self, other: object) -> bool:
        """Costs are equal when their expansions are, but for rounding."""
        if not isinstance(other, CostFunction):
            return NotImplemented
        if self is other or self.num_inputs != other.num_inputs:
            return self is other
        ours, theirs = self.terms(), other.terms()
        slack = _TOLERANCE * max(map(abs, ours.values()), default=0)
        return all(abs(ours.get(p, 0) - theirs.get(p, 0)) <= slack for p in ours | theirs)

    def __hash__(self) -> int:
        return hash(self.num_inputs)

    def __repr__(self) -> str:
        return f"<CostFunction: {self.num_inputs} inputs>"


class TableCost(CostFunction):
    """A cost given by 2^n finite values, of which entry i is f(i)."""

    def __init__(self, values: ArrayLike) -> None:
        self._values = np.array(values, np.float64)
        self._values.flags.writeable = False
        self.num_inputs = len(self._values).bit_length() - 1

    def evaluate_many(self, rows: Sequence[int] | NDArray[np.integer]) -> NDArray[np.float64]:
        return self._values[np.asarray(rows, np.int64)]

    def table(self) -> NDArray[np.float64]:
        return self._values

    def terms(self) -> Terms:
        return self._terms

    @cached_property
    def _terms(self) -> Terms:
        return table_terms(self._values)

    def bounds(self) -> tuple[float, float]:
        return float(self._values.min()), float(self._values.max())

    def below(self, threshold: float) -> BooleanFunction:
        column = pack_column(self._values < threshold)
        return BooleanFunction.from_table(TruthTable.from_columns([column], self.num_inputs))

    def negated(self) -> TableCost:
        return TableCost(0.0 - self._values)

    def controlled(self, num_controls: int, state: int) -> TableCost:
        check_limit("rows in the table of a cost", len(self._values) << num_controls, MAX_ROWS)
        values = np.zeros((len(self._values), 1 << num_controls))
        values[:, state] = self._values
        return TableCost(values.ravel())

    def __eq__(self, other: object) -> bool:
        if isinstance(other, TableCost) and np.array_equal(self._values, other._values):
            return True
        return super().__eq__(other)

    __hash__ = CostFunction.__hash__

    def __reduce__(self) -> tuple:
        return TableCost, (self._values,)


class GraphCost(CostFunction):
    """A cost that is a weighted sum of the signals of a graph, as stated problems and clauses are.

    Args:
        graph: The gates. Those that the cost reads are copied.
        total: The cost, divided by ``scale``.
        scale: A fraction above 0.
        formula: The same number as ``total``, where it has a form that is easier to expand.
    """

    def __init__(
        self, graph: Graph, total: Sum, scale: Fraction, formula: Formula | None = None
    ) -> None:
        check_limit("inputs", graph.num_inputs, MAX_INPUTS)
        self.num_inputs = graph.num_inputs
        copy = Graph(graph.num_inputs)
        total, self._formula = rewired(graph, total, formula or Formula(total), copy, copy.inputs)
        self._signals = WeightedSignals(copy, total, scale)
        self.bounds()  # It refuses values that no float holds.

    def evaluate_many(self, rows: Sequence[int] | NDArray[np.integer]) -> NDArray[np.float64]:
        return self._signals.values(rows)

    def terms(self) -> Terms:
        if isinstance(self._terms, str):
            raise LimitError(self._terms)
        return self._terms

    @cached_property
    def _terms(self) -> Terms | str:
        """The expansion, or the reason why there is none."""
        try:
            return formula_terms(self._signals.graph, self._formula, self._signals.scale)
        except LimitError as error:
            return table_terms(self.table()) if self.num_inputs <= MAX_TABLE_INPUTS else str(error)

    def signals(self) -> WeightedSignals:
        """Return the cost as weighted signals of a graph. They must not be changed."""
        return self._signals

    @property
    def has_formula(self) -> bool:
        """Whether it is expanded from another form than that of its signals."""
        return self._formula.total != self._signals.total

    def bounds(self) -> tuple[float, float]:
        return self._signals.bounds()

    def below(self, threshold: float) -> BooleanFunction:
        graph, total, _ = self._signals
        copy = Graph(self.num_inputs)
        total, _ = rewired(graph, total, Formula(total), copy, copy.inputs)
        least = self._signals.least_reaching(threshold)
        copy.outputs = [Arithmetic(copy).less(from_sum(total), least)]
        return GraphFunction(copy)

    def negated(self) -> GraphCost:
        def minus(total: Sum) -> Sum:
            return Sum({key: -weight for key, weight in total.terms.items()}, -total.constant)

        graph, total, scale = self._signals
        formula = self._formula._replace(total=minus(self._formula.total))
        return GraphCost(graph, minus(total), scale, formula)

    def controlled(self, num_controls: int, state: int) -> GraphCost:
        graph, total, scale = self._signals
        wider = Graph(num_controls + self.num_inputs)
        total, formula = rewired(graph, total, self._formula, wider, wider.inputs[num_controls:])
        active = cube_signal(wider, Cube((1 << num_controls) - 1, state))
        gated = [(wider.and_(active, signal), weight) for signal, weight in total.terms.items()]
        total = Sum.of([*gated, (active, total.constant)])
        return GraphCost(wider, total, scale, formula.times(Sum.of([(active, 1)])))

    def __eq__(self, other: object) -> bool:
        """Costs that are written alike are equal without being expanded."""
        if isinstance(other, GraphCost) and self._stored()[:-1] == other._stored()[:-1]:
            return True
        return super().__eq__(other)

    __hash__ = CostFunction.__hash__

    def _stored(self) -> tuple[Any, ...]:
        graph, total, scale = self._signals
        sums = [self._formula.total, *(each for pair in self._formula.products for each in pair)]
        return self.num_inputs, graph.flat_operands(), tuple(total), scale, list(map(tuple, sums))

    def __reduce__(self) -> tuple:
        return restore, self._stored()


def restore(
    num_inputs: int, operands: list[Signal], total: tuple, scale: Fraction, sums: list[tuple]
) -> GraphCost:
    """Rebuild a pickled cost. Stored pickles name this function, so it must stay here."""
    first, *factors = (Sum(*each) for each in sums)
    formula = Formula(first, list(zip(factors[::2], factors[1::2], strict=True)))
    graph = Graph.from_flat_operands(num_inputs, operands, [])
    return GraphCost(graph, Sum(*total), scale, formula)


class TermCost(CostFunction):
    """A cost given by its expansion in Z: a finite weight for each parity."""

    def __init__(self, terms: Mapping[int, float], num_inputs: int) -> None:
        check_limit("inputs", num_inputs, MAX_INPUTS)
        check_limit("Z terms in a cost", len(terms), MAX_TERMS)
        self.num_inputs = num_inputs
        self._terms = {parity: float(weight) for parity, weight in terms.items() if weight}

    @cached_property
    def _as_graph(self) -> GraphCost:
        """Z_p is 1 − 2·(the XOR of the bits in p)."""
        graph = Graph(self.num_inputs)
        inputs, weights = graph.inputs, [decimal(weight) for weight in self._terms.values()]
        parities = (graph.parity(inputs[j] for j in set_bits(p)) for p in self._terms)
        pairs = zip(parities, (-2 * weight for weight in weights), strict=True)
        return GraphCost(*WeightedSignals.of(graph, pairs, sum(weights, Fraction())))

    def evaluate_many(self, rows: Sequence[int] | NDArray[np.integer]) -> NDArray[np.float64]:
        return self._as_graph.evaluate_many(rows)

    def terms(self) -> Terms:
        return self._terms

    def signals(self) -> WeightedSignals:
        """Return the cost as weighted parities of a graph. They must not be changed."""
        return self._as_graph.signals()

    def bounds(self) -> tuple[float, float]:
        return self._as_graph.bounds()

    def below(self, threshold: float) -> BooleanFunction:
        return self._as_graph.below(threshold)

    def negated(self) -> TermCost:
        return TermCost({p: -weight for p, weight in self._terms.items()}, self.num_inputs)

    def controlled(self, num_controls: int, state: int) -> GraphCost:
        return self._as_graph.controlled(num_controls, state)

    def __reduce__(self) -> tuple:
        return TermCost, (self._terms, self.num_inputs)
