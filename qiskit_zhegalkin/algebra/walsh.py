"""The Walsh-Hadamard transform."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray


def walsh_coefficients(values: ArrayLike) -> NDArray[np.float64]:
    """Return the c with ``values[x] = Σ c[p]·(−1)^(p·x)``, along the last axis.

    >>> walsh_coefficients([0, 0, 0, 1]).tolist()
    [0.25, -0.25, -0.25, 0.25]
    """
    result = np.array(values, np.float64, order="C")
    size = result.shape[-1]
    for bit in range(size.bit_length() - 1):
        halves = result.reshape(-1, 2, 1 << bit)
        low, high = halves[:, 0], halves[:, 1]
        difference = low - high
        low += high
        high[...] = difference
    result /= size
    return result
