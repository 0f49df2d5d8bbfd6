"""Python's ``<<``, ``%`` and ``pow`` on values, with modular powers and inverses."""

from __future__ import annotations

from functools import reduce
from math import gcd

from ...algebra.limits import LimitError
from .arithmetic import Arithmetic, Value, Word, bounds, check_bits, from_bits, narrowed
from .division import absolute, folded, modulo
from .graph import FALSE
from .lookup import look_up

MAX_FACTOR = 1 << 32
"""Of a modulus whose inverses are computed: trial division finds the factors up to here at once."""

MAX_VARYING_MODULUS = 63
"""A modulus that depends on the inputs has its inverses looked up, in a table of its square."""

_SMALL_TABLE = 32  # Values below this take their remainder from a table.
_WINDOW = 8  # bits of an exponent that are looked up together
_TABLE_MODULUS = 1 << 13  # A table has far fewer ANDs than a power, but past here is slow to find.


def natural(do: Arithmetic, value: Value, what: str) -> Value:
    """Return ``value``, and note that Python fails where it is negative."""
    do.forbid(do.less(value, 0), ValueError(f"negative {what}"))
    high = bounds(value)[1]
    return narrowed(value, 0, high) if high > 0 else 0


def shift_left(do: Arithmetic, value: Value, count: Value) -> Value:
    """Return value << count."""
    count = natural(do, count, "shift count")
    check_bits(most := bounds(count)[1])
    if not isinstance(count, Word):
        return do.multiply(value, 1 << count)
    low, high = bounds(value)
    for place, bit in enumerate(do.bits(count)[:-1]):
        value = do.choose(bit, do.multiply(value, 1 << (1 << place)), value)
    return narrowed(value, min(low, low << most), max(high, high << most))


def remainder(do: Arithmetic, a: Value, b: Value) -> Value:
    """Return a % b. A table beats long division for the last few bits."""
    if isinstance(b, Word) or b < 3 or not b & b - 1:
        return modulo(do, a, b)
    low, high = bounds(a := folded(do, a, b))
    if low < 0 or not 2 * b <= high < _SMALL_TABLE:
        return modulo(do, a, b)
    return look_up(do, [value % b for value in range(high + 1)], a)


def power(
    do: Arithmetic, base: Value, exponent: Value, modulus: Value | None = None, factor: int = 1
) -> Value:
    """Return ``factor`` · base^exponent % modulus, for an exponent that is not negative."""

    def times(a: Value, b: Value) -> Value:
        product = do.multiply(a, b)
        return product if modulus is None else remainder(do, product, modulus)

    exponent = natural(do, exponent, "exponent")
    if modulus is None:
        check_bits(max(max(map(abs, bounds(base))).bit_length() - 1, 0) * bounds(exponent)[1])
        if base == 2:
            return shift_left(do, factor, exponent)
    bits, base, factors = do.bits(exponent)[:-1], times(base, 1), []
    step = 1 if isinstance(base, Word) or not isinstance(exponent, Word) else _WINDOW
    for start in range(0, len(bits), step):
        index, powers = (
            from_bits([*bits[start : start + step], FALSE]),
            [times(1 if start else factor, 1)],
        )
        for _ in range(bounds(index)[1]):
            powers.append(times(powers[-1], base))
        factors.append(look_up(do, powers, index))
        for _ in range(step if start + step < len(bits) else 0):
            base = times(base, base)
    return reduce(times, factors) if factors else times(factor, 1)


def modular_power(
    do: Arithmetic, base: Value, exponent: Value, modulus: Value | None = None
) -> Value:
    """Return pow(base, exponent, modulus), where a negative exponent takes the modular inverse.

    An exponent that has both signs needs a constant base and modulus, which have no common factor.
    """
    low, high = bounds(exponent)
    if modulus is None or low >= 0:
        return power(do, base, exponent, modulus)
    if isinstance(base, int) and isinstance(modulus, int) and modulus and gcd(base, modulus) == 1:
        return power(do, base, do.add(exponent, -low), modulus, pow(base, low, modulus))
    if high < 0:
        return power(do, inverse(do, base, modulus), do.multiply(exponent, -1), modulus)
    return power(do, base, exponent, modulus)


def inverse(do: Arithmetic, value: Value, modulus: Value) -> Value:
    """Return a number whose product with ``value`` is 1 modulo ``modulus``."""
    size = absolute(do, modulus)
    rest, error = remainder(do, value, size), ValueError("no modular inverse")
    if isinstance(size, Word):
        if size.high > MAX_VARYING_MODULUS:
            raise LimitError(
                f"A modular inverse needs a constant modulus, or one up to {MAX_VARYING_MODULUS}. "
                "Give the inverse a register b of its own, and ask for a * b % m == 1."
            )
        width = size.high.bit_length()
        table = [_inverse(a, m) for m in range(size.high + 1) for a in range(1 << width)]
        index = from_bits([*do.bits(rest, width), *do.bits(size, width), FALSE])
        table += [None] * (bounds(index)[1] + 1 - len(table))
        found, missing = look_up(do, [(each or 0, int(each is None)) for each in table], index)
        do.forbid(do.truth(missing), error)
        return found
    if size < 2:
        return 0
    totient, primes = size, _prime_factors(size)
    for prime in primes:
        totient -= totient // prime
        do.forbid(do.equal(rest if prime == size else remainder(do, rest, prime), 0), error)
    if size <= _TABLE_MODULUS:
        return look_up(do, [_inverse(a, size) or 0 for a in range(size)], rest)
    return power(do, rest, totient - 1, size)  # By Euler's theorem.


def _inverse(value: int, modulus: int) -> int | None:
    return pow(value, -1, modulus) if modulus and gcd(value, modulus) == 1 else None


def _prime_factors(number: int) -> list[int]:
    primes, divisor = [], 2
    while divisor * divisor <= number:
        if divisor * divisor > MAX_FACTOR:
            raise LimitError(
                "A modular inverse needs a modulus whose prime factors are below 2^16, but for one "
                "below 2^32. Give the inverse a register b of its own, and ask for a * b % m == 1."
            )
        if number % divisor == 0:
            primes.append(divisor)
            while number % divisor == 0:
                number //= divisor
        divisor += 1
    return [*primes, number] if number > 1 else primes
