"""Functions of bits that are one to one, as arrays of the image of each row."""

from __future__ import annotations

from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from .function import BooleanFunction
from .limits import check_limit
from .truth_table import TruthTable

MAX_BITS = 14
"""Bits of a permutation."""

_ADVICE = "BooleanOracle takes any function, and writes it to further qubits."


def check_bits(num_bits: object) -> None:
    """Refuse a permutation that is too wide."""
    if isinstance(num_bits, Integral):
        check_limit("bits of a permutation", int(num_bits), MAX_BITS, _ADVICE)


def as_function(images: NDArray[np.int64]) -> BooleanFunction:
    """Return the function that takes i to ``images[i]``."""
    return BooleanFunction.from_table(TruthTable(images))


def images_of(
    function: BooleanFunction, dont_care: BooleanFunction | None = None
) -> NDArray[np.int64]:
    """Return the values, with those left over in the rows that are don't-cares, or refuse them."""
    check_bits(function.num_inputs)
    if not function.num_inputs:
        raise ValueError("A permutation needs at least one bit, but the table has one row.")
    values = np.asarray(function.table()).tolist()
    free = [0] * len(values) if dont_care is None else np.asarray(dont_care.table()).tolist()
    rows: dict[int, int] = {}
    for row, (value, mask) in enumerate(zip(values, free, strict=True)):
        if mask.bit_count() == function.num_outputs:
            continue
        if mask:
            raise ValueError(
                f"A permutation's don't-cares are whole rows, but row {row} is one in part. "
                "Give it a value, or none."
            )
        if value >= len(values):
            raise ValueError(
                f"A permutation of {len(values)} rows has values below {len(values)}, but row "
                f"{row} has the value {value}. Use {value.bit_length()} bits, or wrap the values "
                f"round with % {len(values)}. {_ADVICE}"
            )
        if rows.setdefault(value, row) != row:
            raise ValueError(
                f"A permutation takes each value once, but rows {rows[value]} and {row} both have "
                f"the value {value}. {_way_out(values[:row], value)}{_ADVICE}"
            )
    for row in (row for row, mask in enumerate(free) if mask):
        values[row] = row
        while values[row] in rows:  # Close the chain that ends here into a cycle.
            values[row] = rows[values[row]]
    return np.array(values, np.int64)


def _way_out(before: list[int], repeated: int) -> str:
    """Advise on arithmetic mod N, which repeats from row N, or sooner if it has no inverse."""
    if len(before) > 2 and max(before) < len(before):
        return (
            f"Rows 0 to {len(before) - 1} are permuted among themselves, so let the others stay, "
            f"as in 'f(x) if x < {len(before)} else x'. "
        )
    if len(before) > 2 and repeated == before[0] == 0:
        return "A product a * x % N is one to one only if a and N have no common factor. "
    return ""


def power(images: NDArray[np.int64], exponent: int) -> NDArray[np.int64]:
    """Return the permutation applied ``exponent`` times, by repeated squaring."""
    base, result = np.argsort(images) if exponent < 0 else images, np.arange(len(images))
    for digit in f"{abs(exponent):b}":
        result = result[result]
        result = base[result] if digit == "1" else result
    return result
