"""Numbers written in a prime base k, and their digits on groups of qubits."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache
from numbers import Integral
from typing import Any

import numpy as np

from .limits import MAX_TABLE_ROWS, LimitError, check_limit

MAX_K = 1 << 32
"""Values of one digit."""


@lru_cache(maxsize=256)
def prime_factors(number: int) -> tuple[int, ...]:
    """Return the prime factors of ``number`` in ascending order, with repeats."""
    factors = []
    divisor = 2
    while divisor * divisor <= number:
        if number % divisor:
            divisor += 1
        else:
            factors.append(divisor)
            number //= divisor
    return (*factors, number) if number > 1 else tuple(factors)


def check_prime(k: Any) -> int:
    """Return ``k`` as an int, or refuse it with its factors and the next prime."""
    if not isinstance(k, Integral) or int(k) < 2:
        raise ValueError(f"k must be a prime number such as 2, 3 or 5, but it is {k!r}.")
    k = int(k)
    check_limit("values for one digit (k)", k, MAX_K)
    factors = prime_factors(k)
    if len(factors) > 1:
        prime = k + 1
        while len(prime_factors(prime)) > 1:
            prime += 1
        raise ValueError(
            f"k must be prime, but {k} = {' * '.join(map(str, factors))}, and not every function "
            f"is a polynomial modulo a composite. The next prime is {prime}."
        )
    return k


def digit_width(k: int) -> int:
    """Return ⌈log₂ k⌉, the number of qubits that hold one digit."""
    return (k - 1).bit_length()


def digit_dtype(k: int) -> np.dtype[Any]:
    """Return the smallest unsigned type that holds a digit."""
    return np.min_scalar_type(k - 1)


def count_rows(num_inputs: int, k: int) -> int:
    """Return the rows of a table over ``num_inputs`` digits, or refuse a table too large."""
    if num_inputs >= MAX_TABLE_ROWS.bit_length() or k**num_inputs > MAX_TABLE_ROWS:
        raise LimitError(
            f"A table of {num_inputs} inputs has {k}^{num_inputs} rows, and the limit is "
            f"{MAX_TABLE_ROWS:,}. Evaluate single rows, or work with the polynomials."
        )
    return k**num_inputs


def count_inputs(num_rows: int, k: int) -> int:
    """Return n for a table of k^n rows."""
    num_inputs = 0
    while k**num_inputs < num_rows:
        num_inputs += 1
    if k**num_inputs != num_rows:
        nearest = f"{k ** (num_inputs - 1)} or {k**num_inputs}" if num_inputs else f"1 or {k}"
        raise ValueError(
            f"The length of a table must be a power of {k}, but it is {num_rows}. "
            f"Give {nearest} rows."
        )
    return num_inputs


def split_digits(number: int, k: int, count: int) -> list[int]:
    """Return ``count`` digits of ``number``, least significant first.

    >>> split_digits(5, 3, 3)
    [2, 1, 0]
    """
    digits = []
    for _ in range(count):
        number, digit = divmod(number, k)
        digits.append(digit)
    return digits


def join_digits(digits: Sequence[int], k: int) -> int:
    """Return Σ digits[j]·k^j."""
    number = 0
    for digit in reversed(digits):
        number = number * k + digit
    return number


def check_digits(digits: Iterable[Any], k: int) -> list[int]:
    """Return ``digits`` as ints, refusing by place any that is not one of 0..k−1."""
    checked = []
    for place, digit in enumerate(digits):
        if not isinstance(digit, Integral | np.bool_) or not 0 <= int(digit) < k:
            raise ValueError(
                f"A digit must be an integer from 0 to {k - 1}, but digit {place} is {digit!r}."
            )
        checked.append(int(digit))
    return checked


def key_codes(key: str, k: int) -> list[int]:
    """Split a counts key into the binary code on each digit's qubits, digit 0 first.

    >>> key_codes("1001", 3)
    [1, 2]
    """
    bits = key.replace(" ", "")
    width = digit_width(k)
    if set(bits) - {"0", "1"} or len(bits) % width:
        raise ValueError(
            f"A counts key holds only 0 and 1, {width} for each digit when k = {k}, but it is "
            f"{key!r}. To give the digits themselves, use a tuple."
        )
    return [int(bits[end - width : end], 2) for end in range(len(bits), 0, -width)]


def row_number(x: Any, k: int, num_inputs: int) -> int:
    """Return the row that ``x`` names: an int, a counts key, or the digits (x0, x1, ...)."""
    if isinstance(x, Integral | np.bool_):
        if not 0 <= int(x) < k**num_inputs:
            raise ValueError(
                f"With {num_inputs} inputs, x must be from 0 to {k}^{num_inputs} - 1, "
                f"but it is {x}."
            )
        return int(x)
    if not isinstance(x, str | Sequence | np.ndarray):
        raise ValueError(f"x must be an int, a counts key or a tuple of digits, but it is {x!r}.")
    digits = check_digits(key_codes(x, k) if isinstance(x, str) else x, k)
    if len(digits) != num_inputs:
        raise ValueError(
            f"x must give one digit for each of the {num_inputs} inputs, "
            f"but {x!r} gives {len(digits)}."
        )
    return join_digits(digits, k)
