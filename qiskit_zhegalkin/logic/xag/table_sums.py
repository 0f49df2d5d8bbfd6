"""Find sums in a table: values that are a short integer polynomial, or inputs that are added up."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np
from numpy.typing import NDArray

from ...algebra.bits import full_column, pack_column, set_bits, variable_column
from ...algebra.truth_table import TruthTable
from .columns import Adder, Sum
from .graph import Graph, Signal

_MAX_TERMS = 600
_MAX_REFILLED_INPUTS = 12


def row_sums(weights: Sequence[float]) -> NDArray:
    """Return, for every row, the sum of the weights of the inputs that are 1."""
    sums = np.zeros(1 << len(weights), np.asarray(weights).dtype)
    for j, weight in enumerate(weights):
        np.add(sums[: 1 << j], weight, out=sums[1 << j : 2 << j])
    return sums


def _values(columns: Sequence[NDArray[np.uint8]]) -> NDArray[np.unsignedinteger]:
    values = np.zeros(len(columns[0]), np.min_scalar_type((1 << len(columns)) - 1))
    for column in reversed(columns):
        values += values
        values += column
    return values


def integer_terms(table: TruthTable, step: int) -> dict[int, int] | None:
    """Return the weight mod 2^m of each monomial in the table's value, if there are few.

    The first output is the least significant for a ``step`` of 1, and the most for −1.
    """
    coefficients = _values(list(table.digits.T)[::step])
    for j in range(table.num_inputs):
        halves = coefficients.reshape(-1, 2, 1 << j)
        halves[:, 1] -= halves[:, 0]
    coefficients &= (1 << table.num_outputs) - 1
    if np.count_nonzero(coefficients) > _MAX_TERMS:
        return None
    return {mask: int(coefficients[mask]) for mask in np.flatnonzero(coefficients).tolist()}


def polynomial_graphs(table: TruthTable) -> Iterator[Graph]:
    """Add up the terms of the transform over the integers mod 2^m, if there are few."""
    n, m = table.num_inputs, table.num_outputs
    for step in (1, -1)[:m]:
        if (terms := integer_terms(table, step)) is None:
            continue
        terms, flips = best_polarity(terms, n, 1 << m)
        for fewest_ands in False, True:
            graph = Graph(n)
            adder, weighted = Adder(graph, fewest_ands=fewest_ands), []
            for mask, weight in terms.items():
                monomial = graph.all(2 * j + 2 + (flips >> j & 1) for j in set_bits(mask))
                weighted.append((monomial, weight - (1 << m) * (2 * weight > 1 << m)))
                if mask.bit_count() == 2:
                    adder.products.add(monomial)
            graph.outputs = adder.bits(Sum.of(weighted), m)[::step]
            yield graph.pruned()
            if not adder.had_choice:
                break


def best_polarity(terms: dict[int, int], n: int, modulus: int) -> tuple[dict[int, int], int]:
    """Negate one input at a time, while that leaves fewer ones in the coefficients.

    Return the new terms, and the negated inputs as a bit set.
    """

    def cost(mask: int, weight: int) -> int:
        if not mask or not (weight := weight % modulus):
            return 0
        return min(weight.bit_count(), (modulus - weight).bit_count()) + (mask.bit_count() > 1)

    def negated(bit: int) -> dict[int, int]:
        """Return the new weights of the terms that change."""
        new = {}
        for mask, weight in terms.items():
            if mask & bit:
                new[mask], new[mask ^ bit] = -weight, terms.get(mask ^ bit, 0) + weight
        return new

    def growth(new: dict[int, int]) -> int:
        return sum(cost(mask, w) - cost(mask, terms.get(mask, 0)) for mask, w in new.items())

    flips = 0
    while True:
        least, j = min((growth(negated(1 << j)), j) for j in range(n))
        if least >= 0:
            return terms, flips
        terms = {mask: w % modulus for mask, w in (terms | negated(1 << j)).items() if w % modulus}
        flips ^= 1 << j


def counted_tables(table: TruthTable) -> Iterator[tuple[Graph, TruthTable]]:
    """Yield a graph that adds inputs up, and the narrower table to apply to its outputs."""
    n, graph = table.num_inputs, Graph(table.num_inputs)
    weights, start, tops = [0] * n, 0, []
    for terms in _added_inputs(table):
        place = len(graph.outputs)
        total = Sum.of(terms)
        tops.append(total.bounds()[1])
        graph.outputs += Adder(graph).bits(total, tops[-1].bit_length())
        start += total.constant << place
        for signal, weight in total.terms.items():
            weights[(signal >> 1) - 1] = weight << place
    if (width := len(graph.outputs)) >= n:
        return
    codes, values = row_sums(weights) + start, _values(list(table.digits.T))
    inner = np.zeros(1 << width, values.dtype)
    inner[codes] = values
    if not np.array_equal(inner[codes], values):
        return
    seen = set()
    for repeat_top in (True, False)[: 1 + (width <= _MAX_REFILLED_INPUTS)]:
        place = 0
        for top in tops:  # A sum that cannot occur takes the values of one that can.
            size = 1 << top.bit_length()
            view = inner.reshape(-1, size, 1 << place)
            view[:, top + 1 :] = view[
                :, [top] if repeat_top else slice(top + 1 - size // 2, size // 2)
            ]
            place += top.bit_length()
        columns = tuple(pack_column(inner >> j & 1) for j in range(table.num_outputs))
        if columns not in seen:
            seen.add(columns)
            yield graph, TruthTable.from_columns(columns, width)


class _Trades:
    """Tells whether no value changes when literals ``given`` turn off and ``taken`` turns on."""

    def __init__(self, table: TruthTable) -> None:
        n, self._columns = table.num_inputs, table.columns
        self._zeros = [variable_column(j, n) ^ full_column(n) for j in range(n)]

    def __call__(self, given: Sequence[Signal], taken: Signal) -> bool:
        signals, where = [*given, taken ^ 1], -1
        for signal in signals:
            where &= self._zeros[(signal >> 1) - 1]
        before = sum(1 << (signal >> 1) - 1 for signal in signals if not signal & 1)
        after = sum(1 << (signal >> 1) - 1 for signal in signals if signal & 1)
        return not any((column >> before ^ column >> after) & where for column in self._columns)


def parity_groups(table: TruthTable) -> list[list[Signal]]:
    """Part the inputs that matter into groups, of which only the XOR matters."""
    can_trade = _Trades(table)
    groups: list[list[Signal]] = []
    for signal in Graph(table.num_inputs).inputs:
        if can_trade([], signal):
            continue
        for group in groups:
            if can_trade(group[:1], signal) and can_trade(group[:1], signal ^ 1):
                group.append(signal)
                break
        else:
            groups.append([signal])
    return groups


def _added_inputs(table: TruthTable) -> list[list[tuple[Signal, int]]]:
    """Part the inputs into sums. Inputs that can be exchanged, up to negation, have one weight.

    Where two of a group can be exchanged for one of another, that group has twice the weight.
    """
    n = table.num_inputs
    can_trade = _Trades(table)
    groups: list[list[Signal]] = []
    for signal in range(2, 2 * n + 2, 2):
        for group, flip in product(groups, (0, 1)):
            if can_trade(group[:1], signal ^ flip):
                group.append(signal ^ flip)
                break
        else:
            groups.append([signal])
    above: dict[int, tuple[int, int]] = {}
    for (low, group), (high, other), flip in product(enumerate(groups), enumerate(groups), (0, 1)):
        is_free = low != high and low not in above and all(high != j for j, _ in above.values())
        if is_free and len(group) > 1 and can_trade(group[:2], other[0] ^ flip):
            above[low] = high, flip
    sums: list[list[tuple[Signal, int]]] = []
    left = set(range(len(groups)))
    for j in sorted(left, key=lambda j: any(j == high for high, _ in above.values())):
        terms: list[tuple[Signal, int]] = []
        weight, flip = 1, 0
        while j in left:
            left.remove(j)
            terms += ((signal ^ flip, weight) for signal in groups[j])
            j, change = above.get(j, (j, 0))
            weight, flip = 2 * weight, flip ^ change
        is_shorter = sum(weight for _, weight in terms).bit_length() < len(terms)
        sums += [terms] if is_shorter else [[(signal, 1)] for signal, _ in terms]
    return sums
