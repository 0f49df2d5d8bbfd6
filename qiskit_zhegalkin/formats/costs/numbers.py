"""One value of a cost, as Python holds it or as a file writes it."""

from __future__ import annotations

import math
from collections.abc import Callable
from decimal import Decimal
from numbers import Complex
from typing import Any

import numpy as np

from ..plain.cells import show


def real_number(value: Any, place: Callable[..., str]) -> float:
    """Return a finite real number as a float. ``place()`` names it in an error."""
    if isinstance(value, np.ndarray | np.generic) and not value.ndim:
        value = value.item()
    if not isinstance(value, Complex | Decimal):
        raise ValueError(f"A cost is a real number, but {place()} is {show(value)}.")
    if value.imag:
        raise ValueError(
            f"A cost is a real number, but {place()} is the complex number {value}. Give f itself, "
            "and not the phase exp(−i·f)."
        )
    try:
        number = float(value.real)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(
            f"A cost is a finite number, but {place()} is {number}. Give an input that is to be "
            "avoided a large value instead."
        )
    return number
