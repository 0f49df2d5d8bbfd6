"""Put questions about sums of products to the SAT solver."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from ...algebra.bits import scatter, set_bits
from ...algebra.span import Span
from ...logic.xag.flatten import graph_table
from ...logic.xag.graph import FALSE, Graph, Signal
from ...logic.xag.sat import Solver

_TABLE_WORK = 1 << 34  # rows times gates, in under a second


class SumSolver:
    """Answers about sums of the atoms that have these factors. The list may grow.

    A question that takes over ``max_conflicts`` conflicts raises ``LimitError``.
    """

    def __init__(
        self, factors: Sequence[tuple[int, int]], num_inputs: int, max_conflicts: int
    ) -> None:
        self._factors, self._max_conflicts = factors, max_conflicts
        self._graph = Graph(num_inputs)
        self._signals = {0: FALSE, **{2 << j: s for j, s in enumerate(self._graph.inputs)}}
        self._num_ready = 1 + num_inputs

    @cached_property
    def _solver(self) -> Solver:
        return Solver(self._graph)

    def is_product(self, total: int, p: int, q: int, max_conflicts: int) -> bool:
        """Tell whether a sum is the product of two others."""
        graph = self._graph
        differ = graph.xor(self._signal(total), graph.and_(self._signal(p), self._signal(q)))
        return self._solver.find([differ], max_conflicts=max_conflicts) is None

    def graph(self, sums: Sequence[int]) -> Graph:
        """Return a new graph whose outputs are the sums."""
        self._graph.outputs = list(map(self._signal, sums))
        return self._graph.pruned()

    def find(self, sums: Sequence[int]) -> int | None:
        """Return an input at which any of the sums is 1, or None."""
        graph = self._graph
        questions = [list(map(self._signal, pair)) for total in sums for pair in self._split(total)]
        graph.outputs = [graph.any([graph.all(question) for question in questions])]
        needed = graph.needed()
        inputs = [j for j in range(graph.num_inputs) if needed[j + 1]]
        if sum(needed) << len(inputs) <= _TABLE_WORK:
            small = Graph(len(inputs))
            places = dict(zip(inputs, small.inputs, strict=True))
            small.outputs = small.embed(graph, [places.get(j, 0) for j in range(graph.num_inputs)])
            row = next(set_bits(graph_table(small).columns[0]), None)
            return row and scatter(row, inputs)
        points = (self._solver.find(q, max_conflicts=self._max_conflicts) for q in questions)
        return next((point for point in points if point is not None), None)

    def _split(self, total: int) -> Iterator[tuple[int, int]]:
        """Yield pairs of sums. The sum is 1 just where both of some pair are.

        Asked whether two long products differ, a solver would set out to satisfy them. So it is
        asked whether one can hold while a condition of the other fails.
        """
        a = self._top_product(total)[0]
        for u, v in ((a, a ^ total), (a ^ total, a)):
            zeros = Span()
            for condition in self._conditions(u):
                zeros.add(condition ^ 1)
            for condition, is_last in self._conditions(v).items():
                if is_last and 1 not in zeros and zeros.reduce(condition ^ 1)[0]:
                    yield u, condition ^ 1

    def _conditions(self, total: int) -> dict[int, bool]:
        """Return the sums of which one is the product, at any depth, and which are not products."""
        found, pending = {}, [total]
        while pending:
            if (total := pending.pop()) not in found:
                product, *factors = self._top_product(total or 1)
                found[total] = product != total or self._is_linear(total)
                pending += () if found[total] else factors
        return found

    def _is_linear(self, total: int) -> bool:
        return total.bit_length() <= self._graph.num_inputs + 1

    def _top_product(self, total: int) -> tuple[int, int, int]:
        """Return the product nearest to a sum that its latest atom gives, and its factors."""
        atom = total.bit_length() - 1
        p, q = self._factors[atom]
        # A negated factor adds the other factor.
        forms = [(1 << atom ^ p * j ^ q * i ^ i & j, p ^ i, q ^ j) for i in (0, 1) for j in (0, 1)]
        return min(forms, key=lambda form: ((total ^ form[0]) >> 1).bit_count())

    def _signal(self, total: int) -> Signal:
        graph, signals = self._graph, self._signals
        while self._num_ready < total.bit_length():  # In order, so that recursion stays shallow.
            self._num_ready += 1
            for factor in self._factors[self._num_ready - 1]:
                self._signal(factor)
        steps, rest = [], total
        while rest & ~1 not in signals:
            term, p, q = self._top_product(rest)
            part = (
                signals[term] if self._is_linear(term) else graph.and_(*map(self._signal, (p, q)))
            )
            steps.append((rest, part))
            rest ^= term
        signal = signals[rest & ~1] ^ rest & 1
        for rest, part in reversed(steps):
            signal = graph.xor(signal, part)
            signals[rest & ~1] = signal ^ rest & 1
        return signal
