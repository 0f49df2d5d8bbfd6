"""The transforms between tables and coefficients over GF(k), one variable at a time."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .limits import check_limit
from .radix import check_prime, digit_dtype, prime_factors

MAX_MATRIX_K = 5_000
"""The k of a matrix P or Q, which has k² entries."""

MAX_TRANSFORM_K = 1 << 21
"""The k of a transform."""

_MATRIX_K = 600  # beyond this, a convolution is quicker than a product with P or Q
_LIMB_BITS = 11  # keeps the rounding error of the longest convolution far below one half


def evaluation_matrix(k: int) -> NDArray[np.int64]:
    """Return the matrix Q that takes coefficients to values: Q[x, e] = x^e mod k.

    >>> evaluation_matrix(3)
    array([[1, 0, 0],
           [1, 1, 1],
           [1, 2, 1]])
    """
    k = check_prime(k)
    check_limit("rows for the matrix", k, MAX_MATRIX_K, "ZhegalkinPolynomial needs no matrix.")
    x = np.arange(k, dtype=np.int64)
    powers = np.ones((k, k), np.int64)
    for exponent in range(1, k):
        powers[exponent] = powers[exponent - 1] * x % k
    return np.ascontiguousarray(powers.T)


def interpolation_matrix(k: int) -> NDArray[np.int64]:
    """Return the matrix P = Q⁻¹ mod k that takes values to coefficients.

    Column c holds the coefficients of 1 − (x − c)^(k−1), which is 1 at c and 0 elsewhere.

    >>> interpolation_matrix(3)
    array([[1, 0, 0],
           [0, 2, 1],
           [2, 2, 2]])
    """
    matrix = -evaluation_matrix(k).T[::-1]
    matrix[0] += 1
    return np.ascontiguousarray(matrix % int(k))


def transform_digits(
    digits: NDArray[Any], k: int, num_inputs: int, *, inverse: bool = False
) -> NDArray[Any]:
    """Apply P, or Q if ``inverse``, along each variable of a rows-by-outputs array."""
    check_limit("values for a digit of a table (k)", k, MAX_TRANSFORM_K)
    # Each step takes the slowest axis and leaves it fastest, so the outputs end up slowest.
    if k <= _MATRIX_K:
        result = _multiply_axes(digits, k, num_inputs, inverse)
    else:
        result = digits.astype(np.int64)
        for _ in range(num_inputs):
            result = _convolve_rows(result.reshape(k, -1).T, k, inverse)
    return result.astype(digit_dtype(k)).reshape(digits.shape[::-1]).T


@lru_cache(maxsize=16)
def _balanced_matrix(k: int, inverse: bool) -> tuple[NDArray[np.floating], int]:
    """Return the transposed matrix with entries nearest 0, and how much it can grow a value."""
    matrix = evaluation_matrix(k) if inverse else interpolation_matrix(k)
    matrix[matrix > k // 2] -= k
    growth = int(np.abs(matrix).sum(axis=1).max())
    return matrix.T.astype(np.float32 if growth * k < 1 << 24 else np.float64), growth


def _multiply_axes(digits: NDArray[Any], k: int, num_inputs: int, inverse: bool) -> NDArray[Any]:
    """Multiply in floating point, for BLAS, and reduce mod k only before exactness would end."""
    matrix, growth = _balanced_matrix(k, inverse)
    exact = 1 << (np.finfo(matrix.dtype).nmant + 1)
    values = digits.astype(matrix.dtype, order="C").reshape(-1)
    spare = np.empty_like(values)
    bound = k
    for _ in range(num_inputs):
        if bound * growth > exact:
            values[:] = _reduce(values, k)
            bound = k
        np.matmul(values.reshape(k, -1).T, matrix, out=spare.reshape(-1, k))
        values, spare = spare, values
        bound *= growth
    return _reduce(values, k)


def _reduce(values: NDArray[Any], k: int) -> NDArray[Any]:
    integers = values.astype(f"i{values.itemsize}")
    multiples = integers // k  # NumPy vectorises // by a scalar, but not %
    multiples *= k
    integers -= multiples
    return integers


@lru_cache(maxsize=4)
def generator_powers(k: int) -> NDArray[np.int64]:
    """Return g^0 ... g^(k−2) for the least g whose powers are all the non-zero digits."""
    orders = {(k - 1) // factor for factor in prime_factors(k - 1)}
    generator = next(g for g in range(2, k) if all(pow(g, order, k) != 1 for order in orders))
    powers = np.ones(1, np.int64)
    while len(powers) < k - 1:
        powers = np.concatenate([powers, powers * pow(generator, len(powers), k) % k])
    return powers[: k - 1]


def _convolve_rows(rows: NDArray[np.int64], k: int, inverse: bool) -> NDArray[np.int64]:
    """Apply P or Q to each row in O(k log k): on the non-zero digits both are Fourier sums."""
    points = generator_powers(k)
    result = np.empty(rows.shape, np.int64)
    result[:, 0] = rows[:, 0]
    if inverse:
        folded = rows[:, :-1].copy()
        folded[:, 0] = (folded[:, 0] + rows[:, -1]) % k
        result[:, points] = _fourier_sums(folded, k)
    else:
        result[:, :0:-1] = -_fourier_sums(rows[:, points], k) % k
        result[:, -1] = (result[:, -1] - rows[:, 0]) % k
    return result


def _fourier_sums(rows: NDArray[np.int64], k: int) -> NDArray[np.int64]:
    """Return Σ_j row[j]·g^(ij) mod k, by Bluestein's identity ij = C(i+j,2) − C(i,2) − C(j,2)."""
    powers, size = generator_powers(k), k - 1
    index = np.arange(2 * size - 1, dtype=np.int64)
    triangle = index * (index - 1) // 2
    chirp, unchirp = powers[triangle % size], powers[-triangle[:size] % size]
    length = 1 << (2 * size - 1).bit_length()

    def spectra(array: NDArray[np.int64]) -> dict[int, NDArray[np.complex128]]:
        shifts = range(0, k.bit_length(), _LIMB_BITS)
        return {s: np.fft.rfft(array >> s & (1 << _LIMB_BITS) - 1, length) for s in shifts}

    total = np.zeros(rows.shape, np.int64)
    chirp_spectra = spectra(chirp)
    for row_shift, row_part in spectra((rows * unchirp % k)[:, ::-1]).items():
        for chirp_shift, chirp_part in chirp_spectra.items():
            sums = np.fft.irfft(row_part * chirp_part, length)[:, size - 1 : 2 * size - 1]
            total += np.rint(sums).astype(np.int64) % k * pow(2, row_shift + chirp_shift, k)
    return total % k * unchirp % k
