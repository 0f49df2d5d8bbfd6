"""What a traced cost may do with floats.

A trace computes with exact fractions, and Python with floats. Sums, products, ``abs``, ``min`` and
``max`` differ between the two only by rounding. A comparison can differ outright, as
``0.1 * a == 0.3`` does at a = 3, so a callable that compares computed floats is not traced.
"""

from __future__ import annotations

import math
import numbers
from typing import Any

from ...logic.cost.reals import COMPARISONS, Real, RealArithmetic
from ...logic.xag.arithmetic import Word
from .paths import Explorer

ROUNDING = (
    "compares or rounds a float that depends on a register. Multiply through to whole numbers, or "
    "give the cost as text to from_expression, where fractions are exact"
)


def as_real(item: Any) -> Real | None:
    """Return the value of a finite float or a fraction, and None for anything else."""
    is_finite = isinstance(item, numbers.Real) and math.isfinite(item)
    return Real.of(float(item)) if is_finite else None


def operate(do: RealArithmetic, name: str, *values: Any) -> Any:
    """Apply an operator, or give up if its result could depend on how floats round."""
    reals = [value for value in values if isinstance(value, Real)]
    is_computed = any(isinstance(real.whole, Word) for real in reals)
    if (name in COMPARISONS and is_computed) or (name in ("int", "floordiv", "mod") and reals):
        Explorer.give_up(ROUNDING)
    return do.operate("pos" if name == "int" else name, *values)
