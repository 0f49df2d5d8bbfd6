"""The oracle's action on sets of states, to compare with a simulation by cases."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import product
from math import tau
from typing import TypeAlias

import numpy as np

from ..algebra.bits import set_bits
from .claim import Claim
from .state_sets import StateSet, StateSets

_Values: TypeAlias = dict[int, StateSet]
"""Disjoint sets of states, by the value that something has on them."""


class Expectation:
    """What the oracle does to the states under test.

    Args:
        claim: The oracle.
        sets: The algebra of sets of states.
        ones: For each of the oracle's qubits, the states in which it starts at 1.
    """

    def __init__(self, claim: Claim, sets: StateSets, ones: Sequence[StateSet]) -> None:
        self._oracle, self._sets, self._ones = claim.oracle, sets, list(ones)
        self._k, self._size = claim.oracle.k, claim.oracle.qubits_per_digit
        self._output_qubits = claim.output_qubits
        starts = range(0, claim.width, self._size)
        self._digits = [digit_values(sets, ones[at : at + self._size], self._k) for at in starts]
        self._in_use = sets.everything
        for digit in self._digits[: claim.oracle.num_inputs]:
            self._in_use = sets.both(self._in_use, union(sets, digit.values()))

    def phases(self, labels: Sequence[int]) -> Iterator[tuple[StateSet, float]]:
        """Yield ``(set, angle)`` pairs that add up to the oracle's phase.

        An oracle with outputs is taken in a basis where code y gains ω^(labels[y]·f(x)).
        """
        both, starts = self._sets.both, self._output_qubits[:: self._size]
        by_label = [
            self._collect((labels[code], subset) for code, subset in codes.items())
            for codes in (
                digit_values(self._sets, self._ones[at : at + self._size], len(labels))
                for at in starts
            )
        ]
        for output, values in self._summands():
            factors = by_label[output] if by_label else {1: self._sets.everything}
            for (value, a), (factor, b) in product(values.items(), factors.items()):
                if value and factor:
                    yield both(both(a, b), self._in_use), tau * (value * factor % self._k) / self._k

    def final_ones(self) -> list[StateSet]:
        """Return, for each qubit of a bit-flip oracle, the states in which it ends at 1."""
        sets, first = self._sets, self._oracle.num_inputs
        totals: list[_Values] = [{0: sets.everything} for _ in range(self._oracle.num_outputs)]
        for output, values in self._summands():
            totals[output] = self._combine(totals[output], values)
        ones = list(self._ones)
        for position, total in enumerate(totals, first):
            before = self._digits[position]
            after = self._combine(before, total)
            for bit in range(self._size):
                change = union(
                    sets, (s for code, s in [*before.items(), *after.items()] if code >> bit & 1)
                )
                qubit = position * self._size + bit
                ones[qubit] = sets.xor(ones[qubit], sets.both(change, self._in_use))
        return ones

    def _summands(self) -> Iterator[tuple[int, _Values]]:
        """Yield ``(output, values)`` pairs that add up to f, where the input codes are in use."""
        function, sets = self._oracle.function, self._sets
        if function.is_dense:
            for output, column in enumerate(function.table().digits.T):
                yield output, self._table_values(np.ascontiguousarray(column), {})
        elif self._k == 2:
            for cube, outputs in function.cover().items():
                subset = sets.everything
                for j in set_bits(cube.mask):
                    subset = sets.both(subset, self._digits[j][cube.value >> j & 1])
                values = {1: subset, 0: sets.xor(subset, sets.everything)}
                yield from ((output, values) for output in set_bits(outputs))
        else:
            for output, polynomial in enumerate(function.polynomials()):
                for powers, coefficient in polynomial.terms().items():
                    values = {int(coefficient): sets.everything}
                    for j, exponent in powers:
                        values = self._collect(
                            (value * pow(code, exponent, self._k), sets.both(a, b))
                            for value, a in values.items()
                            for code, b in self._digits[j].items()
                        )
                    yield output, values

    def _table_values(self, column: np.ndarray, known: dict[bytes, _Values]) -> _Values:
        """Expand a column of the table by its last variable, once for each distinct part."""
        if len(column) == 1:
            return {int(column[0]): self._sets.everything}
        key = column.tobytes()
        if key not in known:
            digit = self._digits[round(np.log(len(column)) / np.log(self._k)) - 1]
            known[key] = self._collect(
                (value, self._sets.both(subset, digit[code]))
                for code, part in enumerate(column.reshape(self._k, -1))
                if digit[code]
                for value, subset in self._table_values(part, known).items()
            )
        return known[key]

    def _combine(self, left: _Values, right: _Values) -> _Values:
        return self._collect(
            (u + v, self._sets.both(a, b)) for u, a in left.items() for v, b in right.items()
        )

    def _collect(self, pairs: Iterable[tuple[int, StateSet]]) -> _Values:
        values: _Values = {}
        for value, subset in pairs:
            if subset:
                values[value % self._k] = self._sets.xor(values.get(value % self._k, 0), subset)
        return values


def digit_values(sets: StateSets, ones: Sequence[StateSet], k: int) -> _Values:
    """Return, for each code below k, the states in which a digit's qubits hold it."""
    codes = [sets.everything]
    for one in ones:
        high = [sets.both(subset, one) for subset in codes]
        codes = [sets.xor(*pair) for pair in zip(codes, high, strict=True)] + high
    return dict(enumerate(codes[:k]))


def union(sets: StateSets, subsets: Iterable[StateSet]) -> StateSet:
    """Return the states that lie in an odd number of ``subsets``: their union, if disjoint."""
    total = 0
    for subset in subsets:
        total = sets.xor(total, subset)
    return total
