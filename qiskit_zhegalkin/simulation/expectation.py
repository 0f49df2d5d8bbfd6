"""The oracle's action on sets of states, to compare with a simulation by cases."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import product
from math import tau
from typing import TypeAlias

import numpy as np

from ..algebra.bits import pack_column, set_bits
from ..logic.xag.function import GraphFunction
from ..logic.xag.graph import Graph
from .claim import Claim
from .real_phases import RealPhaseClaim
from .state_sets import Samples, StateSet, StateSets

_Values: TypeAlias = dict[int, StateSet]
"""Disjoint sets of states, by the value that something has on them. The value 0 may be missing."""


class Expectation:
    """What the oracle does to the states under test.

    Args:
        claim: The oracle.
        sets: The algebra of sets of states.
        ones: For each of the oracle's qubits and controls, the states in which it starts at 1.
    """

    def __init__(self, claim: Claim, sets: StateSets, ones: Sequence[StateSet]) -> None:
        self._claim, self._sets, self._ones, self._k = claim, sets, list(ones), claim.k
        size = claim.digit_size
        starts = range(0, claim.output_qubits.start, size)
        self._digits = [digit_values(sets, ones[at : at + size], claim.k) for at in starts]
        tests = [sets.parity(digit.values()) for digit in self._digits] if claim.k > 2 else []
        self._acts = sets.all([*tests, *ones[claim.width : claim.width + claim.num_controls]])
        self._summands = list(self._find_summands())

    def bit(self, output: int) -> StateSet:
        """Return the states in which an output of a Boolean function is 1."""
        return self._sets.parity(values.get(1, 0) for j, values in self._summands if j == output)

    def cancel_phases(self, labels: Sequence[int], turned: Collection[int]) -> None:
        """Take the oracle's phases off the sets.

        The outputs in ``turned`` are in a basis where code z gains ω^(labels[z]·f(x)).
        """
        if isinstance(self._claim, RealPhaseClaim):
            self._claim.cancel_phases(self._sets, self._ones)
            return
        sets, digits, k = self._sets, self._claim.output_digits, self._k
        factors = {0: {1: sets.everything}} if self._claim.is_phase else {}
        for output in turned:
            codes = digit_values(sets, [self._ones[q] for q in digits[output]], len(labels))
            factors[output] = self._collect((labels[z], subset) for z, subset in codes.items())
        for output, values in self._summands:
            for (value, a), (factor, b) in product(values.items(), factors.get(output, {}).items()):
                if value and factor:
                    sets.add_product([a, b, self._acts], -tau * (value * factor % k) / k)

    def final_ones(self, turned: Collection[int]) -> list[StateSet]:
        """Return, for each qubit, the states in which it ends at 1. ``turned`` outputs stay."""
        sets, ones, digits = self._sets, list(self._ones), self._claim.output_digits
        if self._claim.in_place:
            return [self.bit(output) for output in range(self._claim.width)]
        for output, values in self._summands:
            if self._claim.is_phase or output in turned:
                continue
            changes = [values.get(1, 0)]
            if self._k > 2:
                before = digit_values(sets, [ones[qubit] for qubit in digits[output]], self._k)
                moves = [
                    (code ^ (code + value) % self._k, sets.both(a, b))
                    for (code, a), (value, b) in product(before.items(), values.items())
                ]
                bits = range(len(digits[output]))
                changes = [sets.parity(s for move, s in moves if move >> j & 1) for j in bits]
            for qubit, change in zip(digits[output], changes, strict=True):
                ones[qubit] = sets.xor(ones[qubit], sets.both(change, self._acts))
        return ones

    def _find_summands(self) -> Iterator[tuple[int, _Values]]:
        """Yield ``(output, values)`` pairs that add up to f, where the input codes are in use."""
        function, sets = self._claim.function, self._sets
        if isinstance(function, GraphFunction):
            yield from enumerate({1: subset} for subset in self._graph_outputs(function.graph))
        elif function.is_dense and isinstance(sets, Samples):
            yield from enumerate(self._look_up(sets))
        elif function.is_dense:
            for output, column in enumerate(function.table().digits.T):
                yield output, self._table_values(np.ascontiguousarray(column), {})
        elif self._k == 2:
            for cube, outputs in function.cover().items():
                literals = [self._digits[j][cube.value >> j & 1] for j in set_bits(cube.mask)]
                values = {1: sets.all(literals)}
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

    def _graph_outputs(self, graph: Graph) -> list[StateSet]:
        nodes = self._sets.node_sets(graph, self._ones[: graph.num_inputs])
        flips = (0, self._sets.everything)
        return [self._sets.xor(nodes[signal >> 1], flips[signal & 1]) for signal in graph.outputs]

    def _look_up(self, sets: Samples) -> Iterator[_Values]:
        table, size, k = self._claim.function.table(), self._claim.digit_size, self._k
        bits = sets.unpack(self._ones[: self._claim.output_qubits.start])
        rows = np.zeros(bits.shape[1], np.int32)
        for qubit, column in enumerate(bits):
            rows += column * np.int32(k ** (qubit // size) << qubit % size)
        if k == 2:
            for words in table.words:
                yield {1: pack_column(words.view(np.uint8)[rows >> 3] >> (rows & 7) & 1 != 0)}
        else:
            for column in table.digits.take(rows, axis=0, mode="clip").T:
                yield {value: pack_column(column == value) for value in range(1, k)}

    def _table_values(self, column: np.ndarray, known: dict[bytes, _Values]) -> _Values:
        """Expand a column of the table by its last variable, once for each distinct part."""
        if len(column) == 1:
            return self._collect([(int(column[0]), self._sets.everything)])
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

    def _collect(self, pairs: Iterable[tuple[int, StateSet]]) -> _Values:
        values: _Values = {}
        for value, subset in pairs:
            if subset and value % self._k:
                values[value % self._k] = self._sets.xor(values.get(value % self._k, 0), subset)
        return values


def digit_values(sets: StateSets, ones: Sequence[StateSet], k: int) -> dict[int, StateSet]:
    """Return, for each code below k, the states in which a digit's qubits hold it."""
    codes = [sets.everything]
    for one in ones:
        high = [sets.both(subset, one) for subset in codes]
        codes = [sets.xor(*pair) for pair in zip(codes, high, strict=True)] + high
    return dict(enumerate(codes[:k]))
