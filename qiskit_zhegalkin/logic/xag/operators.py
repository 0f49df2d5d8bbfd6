"""Python's other operators and built-in functions on values, and a table of them all by name."""

from __future__ import annotations

from collections.abc import Callable

from .arithmetic import (
    Arithmetic,
    Value,
    Word,
    bounds,
    from_signal,
    from_sum,
    narrowed,
)
from .columns import Sum
from .division import absolute, divide, high_bits
from .graph import FALSE
from .powers import modular_power, natural, remainder, shift_left


def extreme(do: Arithmetic, a: Value, b: Value, pick: Callable[..., int]) -> Value:
    """Return ``pick(a, b)`` for ``min`` or ``max``. Together they cost the ANDs of one."""
    a, b = sorted((a, b), key=lambda value: (not isinstance(value, Word), do.bits(value)))
    even = do.subtract(a, from_signal(do.bits(a)[0]))  # Either choice is right in a tie.
    chosen = do.choose(do.less(even, b), *((b, a) if pick is max else (a, b)))
    return narrowed(chosen, *map(pick, bounds(a), bounds(b)))


def bit_count(do: Arithmetic, value: Value) -> Value:
    """Return value.bit_count()."""
    return from_sum(Sum.of((bit, 1) for bit in do.bits(absolute(do, value))))


def bit_length(do: Arithmetic, value: Value) -> Value:
    """Return value.bit_length()."""
    seen, terms = FALSE, []
    for bit in reversed(do.bits(absolute(do, value))):
        terms.append((seen := do.graph.or_(seen, bit), 1))
    return from_sum(Sum.of(terms))


def shift_right(do: Arithmetic, value: Value, count: Value) -> Value:
    """Return value >> count."""
    count = natural(do, count, "shift count")
    if not isinstance(count, Word):
        return high_bits(do, value, count)
    for place, bit in reversed(list(enumerate(do.bits(count)[:-1]))):
        value = do.choose(bit, high_bits(do, value, 1 << place), value)
    return value


OPERATORS: dict[str, Callable[..., Value]] = {
    "add": Arithmetic.add,
    "sub": Arithmetic.subtract,
    "mul": Arithmetic.multiply,
    "floordiv": lambda do, a, b: divide(do, a, b)[0],
    "mod": remainder,
    "pow": modular_power,
    "lshift": shift_left,
    "rshift": shift_right,
    "and": Arithmetic.and_,
    "or": Arithmetic.or_,
    "xor": Arithmetic.xor,
    "eq": lambda do, a, b: from_signal(do.equal(a, b)),
    "ne": lambda do, a, b: from_signal(do.equal(a, b) ^ 1),
    "lt": lambda do, a, b: from_signal(do.less(a, b)),
    "le": lambda do, a, b: from_signal(do.less(b, a) ^ 1),
    "gt": lambda do, a, b: from_signal(do.less(b, a)),
    "ge": lambda do, a, b: from_signal(do.less(a, b) ^ 1),
    "neg": lambda do, a: do.multiply(a, -1),
    "pos": lambda do, a: a,
    "invert": lambda do, a: do.subtract(-1, a),
    "abs": absolute,
    "bool": lambda do, a: from_signal(do.truth(a)),
    "min": lambda do, a, b: extreme(do, a, b, min),
    "max": lambda do, a, b: extreme(do, a, b, max),
    "bit_count": bit_count,
    "bit_length": bit_length,
}
"""Each takes an ``Arithmetic`` and then values. The names are those of Python's special methods."""
