"""The expansion of a cost in products of Z, which is its Walsh transform.

Every real function of bits is Σ w·Z_p for one set of weights w, where Z_p is +1 on the inputs x
whose bits in the parity p add up to an even number, and −1 on the others. A bit is (1 − Z)/2, and
Z_p·Z_q = Z_(p⊕q). So x0·x1 = (1 − Z0 − Z1 + Z0·Z1)/4.

A stated cost is expanded piece by piece, with whole numbers over a power of two. Each piece reads
few inputs however wide the cost is, and terms that cancel leave no rounding error behind.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...algebra.bits import scatter
from ...algebra.limits import check_limit
from ...algebra.walsh import walsh_coefficients
from ..xag.columns import Sum
from ..xag.flatten import graph_table
from ..xag.graph import Graph, Signal

Terms: TypeAlias = dict[int, float]
"""The weight of Z_p for each parity p. Parity 0 holds the constant, and no weight is 0."""

MAX_TABLE_INPUTS = 20
"""Inputs of a piece that is expanded through its table, which may have a term for every row."""

MAX_TERMS = 1 << MAX_TABLE_INPUTS
"""Terms of an expansion. Each takes a rotation and at least one CX gate."""

MAX_WORK = 1 << 22
"""Products of two terms in one expansion, which take about a second."""

_ROUNDING = 4 * float(np.finfo(float).eps)  # A few roundings in each entry of a user's table.

_ADVICE = (
    "Sums of products of a few bits stay short, whereas comparisons, abs, min and max of wide "
    "numbers do not, and neither do many registers whose ranges leave codes unused. The cost can "
    "still be evaluated and minimised."
)


def table_terms(values: NDArray[np.float64]) -> Terms:
    """Return the expansion of a table, without the terms that are only its rounding errors.

    >>> table_terms(np.array([0, 0.1, 0.2, 0.1 + 0.2])).keys()
    dict_keys([0, 1, 2])
    """
    _, exponent = np.frexp(np.abs(values).max())
    values = np.ldexp(values, -exponent)  # Now below 1, so that no sum overflows.
    weights = walsh_coefficients(values)
    is_noise = np.abs(weights) <= _ROUNDING
    # One small entry spreads over all the weights. They then add up again, as noise does not.
    dropped = walsh_coefficients(np.where(is_noise, weights, 0)) * len(values)
    if np.abs(dropped).max() <= _ROUNDING * len(values).bit_length():
        weights[is_noise] = 0
    parities = np.flatnonzero(weights)
    check_limit("Z terms in a cost", len(parities), MAX_TERMS)
    return dict(zip(parities.tolist(), np.ldexp(weights[parities], exponent).tolist(), strict=True))


class Formula(NamedTuple):
    """A whole number as sums and products of a graph's signals, before any adder is built.

    The square of a sum of n bits has n²/2 terms, but each bit of the adder that holds the sum has
    up to 2^n. So a product is kept as its two factors.

    Attributes:
        total: The number. A key below 0 stands for a product, as :func:`product_key` gives it.
        products: Pairs of factors, which may hold the keys of earlier products.
    """

    total: Sum
    products: Sequence[tuple[Sum, Sum]] = ()

    def times(self, factor: Sum) -> Formula:
        """Return the product of this number and a sum of signals."""
        key = product_key(len(self.products))
        return Formula(Sum({key: 1}, 0), [*self.products, (self.total, factor)])


def product_key(index: int) -> int:
    """Return the key of a product in a sum. It is even, as the key of a signal is."""
    return -2 * (index + 1)


def formula_terms(graph: Graph, formula: Formula, scale: Fraction) -> Terms:
    """Return the expansion of ``scale`` times the formula, or raise ``LimitError``.

    >>> graph = Graph(2)
    >>> formula_terms(graph, Formula(Sum({graph.and_(*graph.inputs): 1}, 0)), Fraction(2))
    {0: 0.5, 1: -0.5, 2: -0.5, 3: 0.5}
    """
    expander = _Expander(graph)
    for index, (left, right) in enumerate(formula.products):
        factors = expander.of_sum(left), expander.of_sum(right)
        expander.known[product_key(index)] = expander.product(*factors)
    weights, shift = expander.of_sum(formula.total)
    top, bottom = scale.numerator, scale.denominator << shift
    terms = {parity: weights[parity] * top / bottom for parity in sorted(weights)}
    return {parity: weight for parity, weight in terms.items() if weight}


class _Expansion(NamedTuple):
    """Σ weight·Z_parity, divided by 2^``shift``."""

    weights: dict[int, int]
    shift: int


_ONE = _Expansion({0: 1}, 0)


class _Expander:
    """Expands signals, sums and products, and counts its work against one limit."""

    def __init__(self, graph: Graph) -> None:
        self.known: dict[int, _Expansion] = {}
        self._graph = graph
        self._shapes: dict[tuple, _Expansion] = {}
        self._work = 0

    def of_sum(self, total: Sum) -> _Expansion:
        """Return the expansion of a sum of signals and of products that are known."""
        parts = [(self._of_key(key), weight) for key, weight in total.terms.items()]
        return self._combined([(_ONE, total.constant), *parts])

    def product(self, left: _Expansion, right: _Expansion) -> _Expansion:
        """Return the product of two expansions."""
        self._spend(len(left.weights) * len(right.weights))
        weights: dict[int, int] = {}
        for p, a in left.weights.items():
            for q, b in right.weights.items():
                weights[p ^ q] = weights.get(p ^ q, 0) + a * b
        return _tidied(weights, left.shift + right.shift)

    def _combined(self, parts: Iterable[tuple[_Expansion, int]]) -> _Expansion:
        parts = list(parts)
        shift = max(part.shift for part, _ in parts)
        weights: dict[int, int] = {}
        for part, factor in parts:
            self._spend(len(part.weights))
            factor <<= shift - part.shift
            for parity, weight in part.weights.items():
                weights[parity] = weights.get(parity, 0) + weight * factor
        return _tidied(weights, shift)

    def _spend(self, work: int) -> None:
        check_limit("steps in expanding a cost into Z terms", self._work + work, MAX_WORK, _ADVICE)
        self._work += work

    def _of_key(self, key: Signal) -> _Expansion:
        """The same test on other inputs, such as each clause or edge, is worked out once."""
        if key not in self.known:
            cone, inputs = self._graph.cone(key)
            if (shape := (cone.num_inputs, *cone.gates, *cone.outputs)) not in self._shapes:
                self._shapes[shape] = self._of_cone(cone)
            weights, shift = self._shapes[shape]
            if inputs != list(range(len(inputs))):
                self._spend(len(weights) * (1 + len(inputs) // 4))
                weights = {scatter(parity, inputs): w for parity, w in weights.items()}
            self.known[key] = _Expansion(weights, shift)
        return self.known[key]

    def _of_cone(self, cone: Graph) -> _Expansion:
        n = cone.num_inputs
        if n > MAX_TABLE_INPUTS or not cone.num_ands:  # XORs alone give just two terms.
            return self._by_gates(cone)
        weights = walsh_coefficients(np.asarray(graph_table(cone))) * (1 << n)
        parities = np.flatnonzero(weights)
        self._spend(len(parities))
        pairs = zip(parities.tolist(), weights[parities].astype(np.int64).tolist(), strict=True)
        return _Expansion(dict(pairs), n)

    def _by_gates(self, cone: Graph) -> _Expansion:
        """Multiply out, with a ∧ b = a·b and a ⊕ b = a + b − 2·a·b."""
        nodes = [_Expansion({}, 0)]
        nodes += (_Expansion({0: 1, 1 << j: -1}, 1) for j in range(cone.num_inputs))

        def of_signal(signal: Signal) -> _Expansion:
            node = nodes[signal >> 1]
            return self._combined([(_ONE, 1), (node, -1)]) if signal & 1 else node

        for is_and, left, right in cone.gates:
            both = self.product(a := of_signal(left), b := of_signal(right))
            nodes.append(both if is_and else self._combined([(a, 1), (b, 1), (both, -2)]))
        return of_signal(cone.outputs[0])


def _tidied(weights: dict[int, int], shift: int) -> _Expansion:
    weights = {parity: weight for parity, weight in weights.items() if weight}
    check_limit("Z terms in a cost", len(weights), MAX_TERMS, _ADVICE)
    return _Expansion(weights, shift)
