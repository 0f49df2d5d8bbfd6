"""Walsh spectra mod k: a function of bits b as Σ c_S·(−1)^parity(S & b), with c_S in GF(k).

A phase ω^F depends on F only mod k, and 2 is invertible there, so this expansion is exact. It has
one rotation for each non-zero c_S, never more than the real spectrum of F would need.
"""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...algebra.bits import scatter
from ...algebra.radix import digit_width
from ...algebra.terms import Monomial, collect
from ...algebra.truth_table import TruthTable
from ...algebra.walsh import walsh_sums

Spectrum: TypeAlias = dict[int, int]
"""Maps each mask S to its non-zero coefficient."""

_REWRITES = 48  # ways tried to rewrite the coefficients along one digit
_THINNING_WORK = 1 << 24  # coefficients rewritten, at most, to thin one spectrum


def _coefficients(values: NDArray[Any], k: int) -> NDArray[np.int64]:
    return walsh_sums(values) % k * pow(values.size, -1, k) % k


def _nonzero(coefficients: NDArray[np.int64]) -> Spectrum:
    masks = np.flatnonzero(coefficients)
    return dict(zip(masks.tolist(), coefficients[masks].tolist(), strict=True))


def spectrum_of(values: Sequence[int], k: int) -> Spectrum:
    """Return the spectrum of the function of bits whose table is ``values``."""
    return _nonzero(_coefficients(np.array(values), k))


def code_values(table: TruthTable, output: int) -> NDArray[Any]:
    """Return one output for every state of the input qubits, with 0 at unused codes."""
    k, n = table.k, table.num_inputs
    values = np.zeros((1 << digit_width(k),) * n, table.digits.dtype)
    values[(slice(k),) * n] = table.digits[:, output].reshape((k,) * n)
    return values.reshape(-1)


def table_spectrum(table: TruthTable, output: int, *, free: bool) -> Spectrum:
    """Return a spectrum of one output: 0 at unused codes or, if ``free``, whatever is sparse."""
    k, n = table.k, table.num_inputs
    exact = _coefficients(code_values(table, output), k)
    if not free or not n:
        return _nonzero(exact)
    # Reading a code mod k keeps a polynomial's degree in the bits, so low degree stays sparse.
    codes = np.arange(1 << digit_width(k)) % k
    wrapped = table.digits[:, output].reshape((k,) * n)[np.ix_(*[codes] * n)]
    starts = (_coefficients(wrapped, k), exact)
    return _nonzero(min((_thin(start, k, n) for start in starts), key=np.count_nonzero))


@lru_cache(maxsize=32)
def _rewrites(k: int) -> NDArray[np.int64]:
    """Matrices that keep a digit's spectrum right on the k codes and zero 2^w − k of its terms."""
    size = 1 << digit_width(k)
    generator = random.Random(0)
    found = {}
    for attempt in range(4 * _REWRITES):
        null = np.array([walsh_sums(row) for row in np.eye(size)[k:]]) % k
        order = sorted(range(size), key=lambda mask: -mask.bit_count())
        if attempt:
            generator.shuffle(order)
        pivots = reduce_rows(null, order, k)
        matrix = np.eye(size, dtype=np.int64)
        matrix[pivots] -= null
        found[frozenset(pivots)] = matrix % k
        if len(found) == _REWRITES * 32 // max(size, 32):
            break
    return np.array(list(found.values()))


def reduce_rows(matrix: NDArray[np.int64], columns: Sequence[int], k: int) -> list[int]:
    """Row-reduce mod k in place, trying ``columns`` in order, and return the pivot columns."""
    pivots: list[int] = []
    for column in columns:
        row = len(pivots)
        candidates = np.flatnonzero(matrix[row:, column])
        if not candidates.size:
            continue
        matrix[[row, row + candidates[0]]] = matrix[[row + candidates[0], row]]
        pivot = matrix[row] * pow(int(matrix[row, column]), -1, k) % k
        matrix[:] = (matrix - np.outer(matrix[:, column], pivot)) % k
        matrix[row] = pivot
        pivots.append(column)
    return pivots


def _thin(coefficients: NDArray[np.int64], k: int, num_inputs: int) -> NDArray[np.int64]:
    """Lower the number of terms without changing the function on valid codes."""
    rewrites, size = _rewrites(k), 1 << digit_width(k)
    rewrites = rewrites[: max(_THINNING_WORK // (coefficients.size * num_inputs * 8), 2)]
    rounds = min(_THINNING_WORK // (coefficients.size * num_inputs * len(rewrites)) + 1, 24)
    generator = np.random.default_rng(0)
    best = coefficients
    for round_number in range(rounds):
        for _ in range(num_inputs):
            fibres = coefficients.reshape(size, -1).T
            used = np.flatnonzero(fibres.any(axis=1))
            options = np.concatenate([fibres[None, used], fibres[used] @ rewrites % k])
            weights = np.count_nonzero(options, axis=2)
            if round_number % 6 == 0:
                # One choice for all fibres empties whole fibres of the other digits.
                choice = np.full(len(used), 1 + weights[1:].sum(axis=1).argmin())
            else:
                choice = (weights + generator.random(weights.shape)).argmin(axis=0)
            fibres = fibres.copy()
            fibres[used] = options[choice, np.arange(len(used))]
            coefficients = fibres.reshape(-1)
        best = min(best, coefficients, key=np.count_nonzero)
    return best


@lru_cache(maxsize=1024)
def _power_spectrum(exponent: int, k: int) -> Spectrum:
    table = TruthTable.from_digits([pow(x, exponent, k) for x in range(k)], k)
    return table_spectrum(table, 0, free=True)


def monomial_size(monomial: Monomial, k: int) -> int:
    """Count the terms of :func:`monomial_spectrum` without listing them."""
    return math.prod(len(_power_spectrum(exponent, k)) for _, exponent in monomial)


def monomial_spectrum(monomial: Monomial, coefficient: int, k: int) -> Spectrum:
    """Return a spectrum of one term of a polynomial, right on valid codes only."""
    result = {0: coefficient}
    for variable, exponent in monomial:
        factor = place(_power_spectrum(exponent, k), digit_qubits([variable], k))
        result = multiply(result, factor, k)
    return result


def digit_qubits(digits: Sequence[int], k: int) -> list[int]:
    """List the qubits of the given digits."""
    width = digit_width(k)
    return [digit * width + bit for digit in digits for bit in range(width)]


def place(spectrum: Spectrum, qubits: Sequence[int]) -> Spectrum:
    """Move bit j to ``qubits[j]``."""
    return {scatter(mask, qubits): coefficient for mask, coefficient in spectrum.items()}


def multiply(left: Spectrum, right: Spectrum, k: int) -> Spectrum:
    """Return the spectrum of the product."""
    return collect(((a ^ b, c * d) for a, c in left.items() for b, d in right.items()), k)


def rotation_angles(spectrum: Spectrum, k: int, scale: float = 1) -> dict[int, float]:
    """Return the terms of ω^(scale·F) as angles on parities, with the global phase at mask 0."""
    unit = 2 * math.pi * scale / k
    balanced = {mask: c - k if c > k // 2 else c for mask, c in spectrum.items()}
    angles = {mask: -2 * unit * c for mask, c in balanced.items() if mask}
    return angles | {0: unit * sum(balanced.values())}
