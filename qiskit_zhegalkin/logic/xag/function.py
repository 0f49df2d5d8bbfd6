"""A Boolean function held as an XOR-AND graph, and the graphs of a function held any other way."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import TypeAlias

import numpy as np

from ...algebra.bits import mask_of, set_bits
from ...algebra.cubes import Cover, Cube
from ...algebra.function import BooleanFunction, check_places
from ...algebra.limits import MAX_INPUTS, MAX_OUTPUTS, LimitError, check_limit
from ...algebra.polynomial import ZhegalkinPolynomial
from ...algebra.radix import row_number
from ...algebra.truth_table import TruthTable
from .flatten import graph_cover, graph_ones, graph_table
from .graph import FALSE, Comparison, Graph, Signal
from .sat import MAX_CONFLICTS, find_input
from .tables import rough_cost, table_graphs

DENSE_INPUTS = 20
"""A table of at most this many inputs is the plain form of a function."""

MAX_DENSE_INPUTS = 28
"""A wider table, up to this many inputs, is so only if there is no XOR of cubes."""

_QUICK_TABLE_WORK = 1 << 33  # rows times gates, in about a third of a second
_PICKLE_VERSION = 1

_Packed: TypeAlias = tuple[int, bytes, tuple[Signal, ...]]
"""The number of inputs, the operands of each gate (the higher first for an XOR), the outputs."""
_Comparisons: TypeAlias = tuple[tuple[Signal, tuple[tuple[int, int], ...], bool], ...]


class GraphFunction(BooleanFunction):
    """A function that keeps the structure of its source. Nothing enumerates it unless asked.

    :meth:`table`, :meth:`cover` and :meth:`polynomials` multiply it out, which takes a few seconds
    at most or raises ``LimitError``. Code that only prefers those forms calls :func:`quick_flat`.
    ``==`` may need a SAT solver, so a cache is better keyed by :attr:`structure`.

    Args:
        graph: The gates. Those that an output reads are copied.
        alternatives: Other graphs of the same function, which may suit another metric.
        dense: Count as a table too, as an expression or CNF of few inputs does.
        may_flatten: Where there are too few ancillas for the graph, synthesis may multiply it out
            unasked. That suits logic on bits; for arithmetic it would take long and give little.

    >>> graph = Graph(100)
    >>> graph.outputs = [graph.any(graph.inputs)]
    >>> function = GraphFunction(graph)
    >>> function.evaluate(4), function.count_ones() == 2**100 - 1, len(function.cover())
    (1, True, 2)
    """

    def __init__(
        self, graph: Graph, *alternatives: Graph, dense: bool = False, may_flatten: bool = False
    ) -> None:
        check_limit("inputs", graph.num_inputs, MAX_INPUTS)
        check_limit("outputs", len(graph.outputs), MAX_OUTPUTS)
        self.graphs = tuple(each.pruned() for each in (graph, *alternatives))
        """The graph and then its alternatives. They must not be changed."""
        self.graph = self.graphs[0]
        self.num_inputs, self.num_outputs = graph.num_inputs, len(graph.outputs)
        self.may_flatten = may_flatten
        self._dense = dense and self.num_inputs <= DENSE_INPUTS

    @property
    def is_dense(self) -> bool:
        """Whether the function counts as a table too."""
        return self._dense

    @cached_property
    def structure(self) -> tuple[_Packed, ...]:
        """Plain, hashable data that is equal for functions that are written alike."""
        return tuple(map(_pack, self.graphs))

    @cached_property
    def comparisons(self) -> _Comparisons:
        """The graph's comparisons, as plain and hashable data."""
        return tuple((signal, *meaning) for signal, meaning in self.graph.comparisons.items())

    def flat(self) -> BooleanFunction:
        """Return the function as a table if narrow and else as cubes, or raise ``LimitError``."""
        if isinstance(self._flat, str):
            raise LimitError(self._flat)
        return self._flat

    @cached_property
    def _flat(self) -> BooleanFunction | str:
        if self.quick_flat is not None:
            return self.quick_flat
        try:
            if self.num_inputs > DENSE_INPUTS:
                return BooleanFunction.from_cover(graph_cover(self.graph), *self._size)
        except LimitError as error:
            if self.num_outputs << self.support().bit_count() > 1 << MAX_DENSE_INPUTS:
                return str(error)
        small, variables = self.compact()
        table = BooleanFunction.from_table(graph_table(small.graph))
        return table.remap(variables, self.num_inputs, range(self.num_outputs), self.num_outputs)

    @cached_property
    def quick_flat(self) -> BooleanFunction | None:
        """The function as a small table or a short XOR of cubes, if one is quickly found."""
        if self._dense or self._has_quick_table(self.num_inputs):
            return BooleanFunction.from_table(self.table())
        return self._short_cubes

    @cached_property
    def _short_cubes(self) -> BooleanFunction | None:
        with suppress(LimitError):
            return BooleanFunction.from_cover(graph_cover(self.graph, quick=True), *self._size)
        return None

    @property
    def _size(self) -> tuple[int, int]:
        return self.num_inputs, self.num_outputs

    def _has_quick_table(self, width: int) -> bool:
        work = len(self.graph.gates) + 8 * self.num_outputs << width
        return width <= DENSE_INPUTS and work <= _QUICK_TABLE_WORK

    def table(self) -> TruthTable:
        """Return the truth table, or raise ``LimitError`` if it is too wide."""
        return self._evaluated

    @cached_property
    def _evaluated(self) -> TruthTable:
        try:
            return graph_table(self.graph)
        except LimitError:
            if self.num_inputs > MAX_DENSE_INPUTS + 2 or self._short_cubes is None:
                raise
            return self._short_cubes.table()

    def cover(self) -> Cover:
        """Return cubes whose XOR is the function, or raise ``LimitError`` if there are too many."""
        return ((not self._dense and self._short_cubes) or self.flat()).cover()

    def polynomials(self) -> tuple[ZhegalkinPolynomial, ...]:
        """Return the polynomial of each output, or raise ``LimitError`` if one is too large."""
        return self.flat().polynomials()

    def evaluate(self, x: int | str | Sequence[int]) -> int:
        """Return f(x) for a row number, a counts key or the bits (x0, x1, ...)."""
        return self.graph.evaluate(row_number(x, 2, self.num_inputs))

    def support(self) -> int:
        """Return the mask of the inputs used: exactly if dense, and else as written."""
        if self._dense:
            return self.flat().support()
        needed = self.graph.needed()
        return mask_of(j for j in range(self.num_inputs) if needed[j + 1])

    def _rewired(
        self, num_inputs: int, outputs: Callable[[Graph, Graph], list[Signal]]
    ) -> GraphFunction:
        """Make a new graph from each of ours: ``outputs(new, old)`` gives its outputs."""
        graphs = [Graph(num_inputs) for _ in self.graphs]
        for new, old in zip(graphs, self.graphs, strict=True):
            new.outputs = outputs(new, old)
        return GraphFunction(*graphs, dense=self._dense, may_flatten=self.may_flatten)

    def select(self, outputs: Sequence[int]) -> GraphFunction:
        """Keep the listed outputs, in that order."""

        def chosen(new: Graph, old: Graph) -> list[Signal]:
            signals = new.embed(old, new.inputs)
            return [signals[j] for j in outputs]

        return self._rewired(self.num_inputs, chosen)

    def compact(self) -> tuple[GraphFunction, list[int]]:
        """Return the function of its support alone, and the variables of that support."""
        variables = list(set_bits(self.support()))
        if len(variables) == self.num_inputs:
            return self, variables
        places = dict(zip(variables, Graph(len(variables)).inputs, strict=True))
        inputs = [places.get(j, FALSE) for j in range(self.num_inputs)]
        return self._rewired(len(variables), lambda new, old: new.embed(old, inputs)), variables

    def remap(
        self, inputs: Sequence[int], num_inputs: int, outputs: Sequence[int], num_outputs: int
    ) -> GraphFunction:
        """Move input j to ``inputs[j]`` and output j to ``outputs[j]``; other outputs are 0."""
        check_places("input", inputs, self.num_inputs, num_inputs)
        check_places("output", outputs, self.num_outputs, num_outputs)

        def moved(new: Graph, old: Graph) -> list[Signal]:
            signals = new.inputs
            places = dict(zip(outputs, new.embed(old, [signals[j] for j in inputs]), strict=True))
            return [places.get(j, FALSE) for j in range(num_outputs)]

        return self._rewired(num_inputs, moved)

    def controlled(self, num_controls: int, ctrl_state: int | None = None) -> GraphFunction:
        """Multiply by "the new first variables equal ``ctrl_state``", by default all ones."""
        mask = (1 << num_controls) - 1
        state = mask if ctrl_state is None else row_number(ctrl_state, 2, num_controls)

        def gated(new: Graph, old: Graph) -> list[Signal]:
            signals = new.embed(old, new.inputs[num_controls:])
            active = cube_signal(new, Cube(mask, state))
            return [new.and_(active, signal) for signal in signals]

        return self._rewired(self.num_inputs + num_controls, gated)

    def is_zero(self) -> bool:
        """Decide exactly whether every output is always 0, or raise ``LimitError``."""
        if not any(self.graph.outputs):
            return True
        if self._has_quick_table(self.support().bit_count()):
            return not self.compact()[0].table().count_nonzero()
        graph = self.graph.pruned()
        conflicts = MAX_CONFLICTS // (1 + len(graph.gates) // 2_000)
        try:
            return find_input(graph, graph.any(graph.outputs), max_conflicts=conflicts) is None
        except LimitError as error:
            with suppress(LimitError):
                return self.flat().is_zero()
            raise LimitError(
                f"It is too hard to decide whether these wide functions are equal. {error} "
                "Compare their values on inputs of your choice."
            ) from None

    def count_ones(self) -> int | None:
        """Count the rows where the only output is 1, or return None if that is too much work."""
        if self.num_outputs != 1:
            raise ValueError(f"Counting needs one output, but there are {self.num_outputs}.")
        return self._ones

    @cached_property
    def _ones(self) -> int | None:
        small, variables = self.compact()
        unused = self.num_inputs - len(variables)
        if len(small.graph.gates) << len(variables) > _QUICK_TABLE_WORK:
            if self._short_cubes and (count := self._short_cubes.count_ones()) is not None:
                return count
            with suppress(LimitError):
                return graph_ones(self.graph)
        with suppress(LimitError):
            if len(variables) <= MAX_DENSE_INPUTS:
                return small.table().count_nonzero() << unused
        return None

    def __xor__(self, other: BooleanFunction) -> BooleanFunction:
        if self._size != (other.num_inputs, other.num_outputs):
            raise ValueError(
                "Functions must have the same numbers of inputs and outputs to be added, "
                f"not {self._size} and {other.num_inputs, other.num_outputs}."
            )
        if other.is_dense and not isinstance(other, GraphFunction):
            return BooleanFunction.from_table(self.table()) ^ other
        if self._dense and not isinstance(other, GraphFunction):
            return self.flat() ^ other
        graph = Graph(self.num_inputs)
        sides = (graph.embed(side, graph.inputs) for side in (self.graph, as_graph(other)))
        graph.outputs = list(map(graph.xor, *sides))
        may_flatten = self.may_flatten and getattr(other, "may_flatten", True)
        return GraphFunction(graph, dense=self._dense and other.is_dense, may_flatten=may_flatten)

    __rxor__ = __xor__

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, BooleanFunction):
            return NotImplemented
        if self._size != (other.num_inputs, other.num_outputs):
            return False
        if isinstance(other, GraphFunction):
            if self is other or self.structure[0] == other.structure[0]:
                return True
        elif not other.is_dense and self._short_cubes is not None:
            return self._short_cubes == other
        return (self ^ other).is_zero()

    __hash__ = BooleanFunction.__hash__

    def __reduce__(self) -> tuple:
        stored = (_PICKLE_VERSION, self.structure, self._dense, self.may_flatten)
        return restore, (*stored, self.comparisons) if self.comparisons else stored

    def __repr__(self) -> str:
        held = f"a graph of {len(self.graph.gates):,} gates"
        return f"<BooleanFunction: {self.num_inputs} inputs, {self.num_outputs} outputs, {held}>"


def quick_flat(function: BooleanFunction) -> BooleanFunction | None:
    """Return ``function`` held as a table or as cubes, or None if that is long or slow to find."""
    return function.quick_flat if isinstance(function, GraphFunction) else function


def candidate_graphs(function: BooleanFunction) -> Iterator[Graph]:
    """Yield at least one graph of any function: those it holds, its cubes, or its table's."""
    if isinstance(function, GraphFunction):
        yield from function.graphs
    elif function.is_dense:
        yield from table_graphs(function.table())
    else:
        graph = Graph(function.num_inputs)
        graph.outputs = [FALSE] * function.num_outputs
        for cube, outputs in sorted(function.cover().items()):
            product = cube_signal(graph, cube)
            for j in set_bits(outputs):
                graph.outputs[j] = graph.xor(graph.outputs[j], product)
        yield graph


def as_graph(function: BooleanFunction) -> Graph:
    """Return the graph that a function holds, or its likeliest. It must not be changed."""
    if isinstance(function, GraphFunction):
        return function.graph
    return min(candidate_graphs(function), key=rough_cost)


def cube_signal(graph: Graph, cube: Cube) -> Signal:
    """Add a product of literals to ``graph``."""
    return graph.all(2 * j + 2 + (~cube.value >> j & 1) for j in set_bits(cube.mask))


def _pack(graph: Graph) -> _Packed:
    return graph.num_inputs, np.array(graph.flat_operands(), "<u4").tobytes(), tuple(graph.outputs)


def restore(
    version: int,
    structure: Sequence[_Packed],
    dense: bool,
    may_flatten: bool = False,
    comparisons: _Comparisons = (),
) -> GraphFunction:
    """Rebuild a pickled function. Stored pickles name this function, so it must stay here."""
    if version != _PICKLE_VERSION:
        raise ValueError(
            f"This function was pickled in format {version}, and only format {_PICKLE_VERSION} is "
            "known. Upgrade qiskit-zhegalkin."
        )
    graphs = [
        Graph.from_flat_operands(num_inputs, np.frombuffer(gates, "<u4").tolist(), outputs)
        for num_inputs, gates, outputs in structure
    ]
    graphs[0].comparisons = {signal: Comparison(terms, kind) for signal, terms, kind in comparisons}
    return GraphFunction(*graphs, dense=dense, may_flatten=may_flatten)
