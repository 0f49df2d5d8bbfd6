"""Write a table as g(u(a), v(b)), where a and b are the two halves of its inputs.

Set the table out as a matrix, with a row for each a and a column for each b. Equal rows form a
*class*, and g needs to know only the class of a, and likewise that of b (Ashenhurst and Curtis).
A picture drawn with a few shapes has few classes, and so has a comparison of two sums.

A class is named by a *code* of a few new bits, together with some parities of the half's own inputs
that are *kept*. Any names will do, so they are chosen to give u, v and g few Walsh coefficients.

Here g is an AND, and each half needs one bit to tell whether it is a multiple of 3:

>>> table = np.array([x % 16 % 3 == 0 and x // 16 % 3 == 0 for x in range(256)], int)
>>> halves = find_halves(table, 2)
>>> [(half.inputs, half.kept, half.code_bits) for half in halves]
[((0, 1, 2, 3), (), 1), ((4, 5, 6, 7), (), 1)]
>>> int(encode(table, halves, 50, random.Random(0)).outer.sum())
1
"""

from __future__ import annotations

import math
import random
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import combinations, product
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..algebra.walsh import walsh_coefficients

Values: TypeAlias = NDArray[np.int64]

_HOT, _COLD = 0.007, 0.001
"""The temperatures of the annealing, as shares of the cost."""
_ROOT = 0.4
"""Coefficients count by this power of their size: nearly as 1 each, but with a slope towards 0."""


class Half(NamedTuple):
    """Some inputs, the parities of them that are kept, and the number of new bits."""

    inputs: tuple[int, ...]
    kept: tuple[int, ...]
    """Bit sets over ``inputs``. The lowest bit of each is in no other."""
    code_bits: int

    @property
    def width(self) -> int:
        """The bits that name a class: the code, and above it the kept parities."""
        return self.code_bits + len(self.kept)


class Encoding(NamedTuple):
    """The code of each value of each half, and g, with the first half's name in the low bits."""

    codes: tuple[Values, Values]
    outer: Values


def layers(halves: Sequence[Half], num_outputs: int = 1) -> float:
    """Estimate the depth of the oracle, were all three spectra full.

    Each parity takes a CX, and a layer has one for every two wires. The codes are computed side by
    side, and undone.
    """
    coding = max((h.code_bits << len(h.inputs)) / (len(h.inputs) + h.code_bits) for h in halves)
    width = sum(half.width for half in halves)
    return 4 * coding + 2 * (num_outputs << width) / max(width, 1)


def find_halves(table: Values, num_code_bits: int) -> tuple[Half, Half] | None:
    """Return the best division with at most so many new bits, or None if none saves two bits."""
    n = len(table).bit_length() - 1
    inputs = range(n)
    divisions = [
        (first, tuple(j for j in inputs if j not in first))
        for first in combinations(inputs, n // 2)
        if n % 2 or 0 in first
    ]

    def num_classes(division: tuple[tuple[int, ...], tuple[int, ...]]) -> int:
        matrix = _matrix(table, *division)
        return len({*map(bytes, matrix)}) * len({*map(bytes, matrix.T.copy())})

    first, second = min(divisions, key=num_classes)
    matrix = _matrix(table, first, second)
    ways = product(_namings(first, _classes(matrix)), _namings(second, _classes(matrix.T)))
    fitting = [
        (a, b)
        for a, b in ways
        if a.code_bits + b.code_bits <= num_code_bits and a.width + b.width <= n - 2
    ]
    return min(fitting, key=layers, default=None)


def _matrix(table: Values, rows: Sequence[int], columns: Sequence[int]) -> Values:
    n = len(rows) + len(columns)
    axes = [n - 1 - j for j in (*rows[::-1], *columns[::-1])]
    return np.ascontiguousarray(table.reshape([2] * n).transpose(axes)).reshape(1 << len(rows), -1)


def _classes(matrix: Values) -> Values:
    return np.unique(matrix, axis=0, return_inverse=True)[1].reshape(-1)


def _kept_values(kept: Sequence[int], size: int) -> Values:
    values = np.arange(size)
    bits = ((np.bitwise_count(values & p) & 1).astype(np.int64) << j for j, p in enumerate(kept))
    return sum(bits, 0 * values)


def _namings(inputs: tuple[int, ...], classes: Values) -> Iterator[Half]:
    """For each number of kept parities, yield those that leave the shortest code."""

    def most_classes(kept: tuple[int, ...]) -> int:
        pairs = np.unique(_kept_values(kept, len(classes)) * len(classes) + classes)
        return int(np.bincount(pairs // len(classes)).max())

    variables = [1 << j for j in range(len(inputs))]
    for count in range(len(inputs) + 1):
        choices = list(combinations(variables, count))
        if count == 1:
            choices += ((parity,) for parity in range(1, len(classes)))
        kept = min(choices, key=lambda kept: (most_classes(kept) - 1).bit_length())
        yield Half(inputs, kept, (most_classes(kept) - 1).bit_length())


def encode(table: Values, halves: Sequence[Half], steps: int, rng: random.Random) -> Encoding:
    """Choose the codes by so many steps of simulated annealing."""
    matrix = _matrix(table, halves[0].inputs, halves[1].inputs)
    planes = matrix >> np.arange(max(int(matrix.max()).bit_length(), 1))[:, None, None] & 1
    state = [_Names.first(halves[0], _classes(matrix)), _Names.first(halves[1], _classes(matrix.T))]
    transforms = [_walsh(half.width) for half in halves]
    width = sum(half.width for half in halves)

    def cost(names: Sequence[_Names]) -> float:
        outer = planes[:, names[0].examples[:, None], names[1].examples]
        spectrum = _size(transforms[0] @ outer @ transforms[1], 1 << width)
        coding = [each.layers for each in names]
        return max(coding) + sum(coding) / 2 + 2 * spectrum / max(width, 1)

    best, lowest = state, (current := cost(state))
    changeable = [side for side, half in enumerate(halves) if half.code_bits]
    for step in range(steps if changeable else 0):
        side, trial = rng.choice(changeable), list(state)
        trial[side] = state[side].changed(rng)
        temperature = lowest * _HOT * (_COLD / _HOT) ** (step / steps)
        if (price := cost(trial)) <= current - temperature * math.log(1 - rng.random()):
            state, current = trial, price
            if price < lowest:
                best, lowest = trial, price
    first, second = (each.names & (1 << each.half.code_bits) - 1 for each in best)
    return Encoding(
        (first, second), matrix[best[0].examples, best[1].examples[:, None]].reshape(-1)
    )


@cache
def _walsh(num_bits: int) -> NDArray[np.float64]:
    return walsh_coefficients(np.eye(1 << num_bits))


def _size(coefficients: NDArray[np.float64], rows: int) -> float:
    """Count the coefficients softly, so that one of a random table's typical size counts as 1."""
    return float(((abs(coefficients) * 2 * math.sqrt(rows)) ** _ROOT).sum())


class _Names:
    """The name of each value of one half, and for each name an example of the class it stands for.

    Names that no value has stand for some class too, so values may move to them.
    """

    def __init__(self, half: Half, classes: Values, names: Values, examples: Values) -> None:
        self.half, self._classes, self.names, self.examples = half, classes, names, examples
        bits = names >> np.arange(half.code_bits)[:, None] & 1
        spectra = _size(bits @ _walsh(len(half.inputs)), len(names))
        self.layers = 2 * spectra / (len(half.inputs) + half.code_bits)

    @classmethod
    def first(cls, half: Half, classes: Values) -> _Names:
        names = _kept_values(half.kept, len(classes)) << half.code_bits
        examples = np.zeros(1 << half.width, np.int64)
        for start in np.unique(names):
            values = np.flatnonzero(names == start)
            _, places, codes = np.unique(classes[values], return_index=True, return_inverse=True)
            examples[start : start + len(places)] = values[places]
            names[values] += codes
        return cls(half, classes, names, examples)

    def changed(self, rng: random.Random) -> _Names:
        """Exchange two codes, or give part of a class a code that is unused or already its own."""
        names, examples, classes = self.names.copy(), self.examples.copy(), self._classes
        value = rng.randrange(len(names))
        own = names[value] if rng.random() < 0.5 else rng.randrange(len(examples))
        other = own ^ rng.randrange(1, 1 << self.half.code_bits)
        mine, theirs = names == own, names == other
        is_twin = classes[examples[own]] == classes[examples[other]]
        if is_twin or (not theirs.any() and rng.random() < 0.5):
            mask = rng.getrandbits(len(self.half.inputs)) | rng.getrandbits(len(self.half.inputs))
            mask = mask if rng.random() < 0.5 else ~mask
            names[mine & ((np.arange(len(names)) ^ value) & mask == 0)] = other
            examples[other] = examples[own]
        else:
            names[mine], names[theirs] = other, own
            examples[[own, other]] = examples[[other, own]]
        return _Names(self.half, classes, names, examples)
