"""Write a Boolean function's oracle as rotations about parities, in several ways.

Phases matter only mod 2π, so any way of splitting an output into an XOR of *pieces* gives an exact
oracle: add up the Walsh spectra of the pieces, each with either sign. A good split needs far fewer
parities than the spectrum of the whole.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from functools import cache, reduce
from itertools import compress, permutations
from operator import xor
from typing import TypeAlias

import numpy as np

from ....algebra.bits import (
    connected_groups,
    full_column,
    mask_of,
    pack_column,
    set_bits,
    unpack_column,
    variable_column,
)
from ....algebra.quadratic import dickson_products
from ....algebra.transform import transform_column
from ....algebra.walsh import walsh_coefficients
from ..plan import Terms, add_terms
from .products import cancelling_sign

Split: TypeAlias = tuple[int, ...]
"""Columns whose XOR is one output."""

Output: TypeAlias = tuple[int, int]
"""A parity of output qubits (0 in a phase oracle), and the column that it is multiplied by."""

_MAX_MIXING_WORK = 1 << 19
"""Rows times pairs of outputs, up to which XORs of outputs are tried."""


class Splitter:
    """Splits and transforms the columns of one function of ``num_inputs`` variables."""

    def __init__(self, num_inputs: int) -> None:
        self.num_inputs = num_inputs
        self._degrees = np.bitwise_count(np.arange(1 << num_inputs))
        self._spectrum = cache(self._find_spectrum)
        self._splits = cache(self._find_splits)

    def terms(self, outputs: Sequence[Output], splits: Sequence[Split]) -> Terms:
        """Return the rotations of Σ y·f(x), with each f split as given."""
        total: Terms = {}
        for (y, _), split in zip(outputs, splits, strict=True):
            for piece in split:
                parities, angles = self._spectrum(piece)
                shared = list(
                    zip(parities.tolist(), (angles / (2 if y else 1)).tolist(), strict=True)
                )
                sign = cancelling_sign(total, shared)
                add_terms(total, shared, sign)
                if y:
                    add_terms(total, ((parity | y, angle) for parity, angle in shared), -sign)
        return total

    def choices(self, outputs: Sequence[Output], branches: int = 1) -> Iterator[Terms]:
        """Yield the sets of rotations worth trying, without repeats.

        On a coupling graph, a long parity is best gathered along several ``branches`` at once.
        """
        seen = set()
        for basis in (outputs, self._mix(outputs)):
            options = [tuple(pick(column, y) for y, column in basis) for pick in self._pickers()]
            if branches > 1 and outputs[0][0]:
                options.append(tuple(self._branched(split, branches) for split in options[0]))
            for splits in options:
                if (tuple(basis), splits) not in seen:
                    seen.add((tuple(basis), splits))
                    yield self.terms(basis, splits)

    def _branched(self, split: Split, branches: int) -> Split:
        if not split or self.count(split[-1]) != 2:
            return split
        variables = list(set_bits(int(self._spectrum(split[-1])[0][-1])))
        size = -(-len(variables) // branches)
        groups = (mask_of(variables[i : i + size]) for i in range(size, len(variables), size))
        pieces = [self._linear(group) for group in groups]
        return (*split[:-1], *pieces, reduce(xor, pieces, split[-1]))

    def clean_choices(self, outputs: Sequence[Output]) -> Iterator[tuple[Terms, int]]:
        """Yield rotations for outputs that start at 0, and which of them are turned by Rx(πf).

        Those need no parities of the inputs alone, but must be left in one piece.
        """
        splits = [min(self._splits(f), key=lambda s: self._size(s, 1)) for _, f in outputs]
        ratios = [
            self._size(s, 1) / self.count(f or 1) for s, (_, f) in zip(splits, outputs, strict=True)
        ]
        choices = [[ratio >= least for ratio in ratios] for least in (0, 0.7, 1.1)]
        for index, turn in enumerate(choices):
            if turn in choices[:index] or not any(turn):
                continue
            terms = self.terms(outputs, [() if t else s for t, s in zip(turn, splits, strict=True)])
            for y, column in compress(outputs, turn):
                parities, angles = self._spectrum(column)
                add_terms(
                    terms,
                    zip((p | y for p in parities.tolist()), (angles / -2).tolist(), strict=True),
                )
            yield terms, sum(y for y, _ in compress(outputs, turn))

    def least_size(self, column: int, y: int = 0) -> int:
        """Count the parities of the best split of y·``column``, without listing them."""
        return min(self._size(split, y) for split in self._splits(column))

    def count(self, column: int) -> int:
        """Count the non-zero Walsh coefficients of ``column``."""
        return len(self._spectrum(column)[0])

    def _pickers(self) -> list[Callable[[int, int], Split]]:
        return [
            lambda column, y: min(self._splits(column), key=lambda s: self._size(s, y)),
            lambda column, y: min(self._splits(column)[:2], key=lambda s: self._size(s, y)),
            lambda column, y: min(self._splits(column)[1:], key=lambda s: self._size(s, y)),
            lambda column, y: (column,),
        ]

    def _size(self, split: Split, y: int) -> int:
        """Count the parities of two or more variables that ``split`` needs."""
        size = 0
        for piece in split:
            parities, angles = self._spectrum(piece)
            costly = angles * (1 if y else 2) % 1 != 0
            size += int(np.count_nonzero(costly & (parities & parities - 1 != 0)))
            size += int(np.count_nonzero(costly & (parities != 0))) if y else 0
        return size

    def _mix(self, outputs: Sequence[Output]) -> list[Output]:
        """Add outputs to each other while that helps: yf + y'g = y(f + g) + (y + y')g."""
        mixed = list(outputs)
        if len(mixed) ** 2 << self.num_inputs > _MAX_MIXING_WORK or len(mixed) > 20:
            return mixed
        for _ in range(2):
            for j, k in permutations(range(len(mixed)), 2):
                (y, f), (other_y, g) = mixed[j], mixed[k]
                if self.least_size(f ^ g, 1) + 1 < self.least_size(f, 1):
                    mixed[j], mixed[k] = (y, f ^ g), (y ^ other_y, g)
        return mixed

    def _find_spectrum(self, column: int) -> tuple[np.ndarray, np.ndarray]:
        coefficients = walsh_coefficients(unpack_column(column, self.num_inputs))
        parities = np.flatnonzero(coefficients)
        return parities, coefficients[parities]

    def _find_splits(self, column: int) -> list[Split]:
        """Return the column whole, split by disjoint support, and with its low degrees apart."""
        n = self.num_inputs
        coefficients = unpack_column(transform_column(column, n), n)
        high, quadratic = (
            np.flatnonzero(coefficients & wanted)
            for wanted in (self._degrees > 2, self._degrees == 2)
        )
        nonlinear = self._by_support(np.append(high, quadratic))
        pieces = self._by_support(high) + self._dickson(quadratic.tolist())
        splits = [(column,), self._by_support(np.flatnonzero(coefficients)), nonlinear, pieces]
        return [self._completed(column, split) for split in splits]

    def _completed(self, column: int, split: Split) -> Split:
        """Join the affine pieces of ``split``, and whatever it lacks of ``column``, in one."""
        pieces = tuple(piece for piece in split if self.count(piece) > 2)
        rest = reduce(xor, pieces, column)
        if pieces and rest == full_column(self.num_inputs):
            return (pieces[0] ^ rest, *pieces[1:])
        return (*pieces, rest) if rest else pieces

    def _by_support(self, monomials: np.ndarray) -> Split:
        """Return the sums of the groups of monomials that share no variable."""
        n = self.num_inputs
        reach = [np.bitwise_or.reduce(monomials[monomials >> j & 1 == 1]) for j in range(n)]
        columns = []
        for group in connected_groups([int(mask) for mask in reach if mask]):
            coefficients = np.zeros(1 << n, np.uint8)
            coefficients[monomials[monomials & group != 0]] = 1
            columns.append(transform_column(pack_column(coefficients), n))
        return tuple(columns)

    def _dickson(self, monomials: Sequence[int]) -> Split:
        return tuple(self._linear(u) & self._linear(v) for u, v in dickson_products(monomials))

    def _linear(self, parity: int) -> int:
        return reduce(xor, (variable_column(j, self.num_inputs) for j in set_bits(parity)), 0)
