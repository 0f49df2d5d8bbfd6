"""The Walsh-Hadamard transform."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray


def walsh_coefficients(values: ArrayLike) -> NDArray[np.float64]:
    """Return the c with ``values[x] = Σ c[p]·(−1)^(p·x)``, along the last axis.

    >>> walsh_coefficients([0, 0, 0, 1]).tolist()
    [0.25, -0.25, -0.25, 0.25]
    """
    result = _butterflies(np.array(values, np.float64, order="C"))
    result /= result.shape[-1]
    return result


def walsh_sums(values: ArrayLike) -> NDArray[np.int64]:
    """Return Σ values[x]·(−1)^(p·x) for each p: exactly, for 2^n integers in an array of any shape.

    >>> walsh_sums([0, 0, 0, 1]).tolist()
    [1, -1, -1, 1]
    """
    return _butterflies(np.array(values, np.int64).reshape(-1))


def _butterflies(result: NDArray) -> NDArray:
    """Transform the last axis in place."""
    for bit in range(result.shape[-1].bit_length() - 1):
        halves = result.reshape(-1, 2, 1 << bit)
        low, high = halves[:, 0], halves[:, 1]
        difference = low - high
        low += high
        high[...] = difference
    return result
