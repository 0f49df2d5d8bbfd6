"""The type that a true call would have at each step of a trace, and what that type does.

Python's ints never overflow, but NumPy's wrap round: ``np.uint8(200) + n`` is 44 at n = 100. Its
bools differ too, for their ``+`` is OR and their ``~`` is NOT. So a symbol carries its *kinds*, the
types that it may have. Most have one. ``max(n, np.uint8(3))`` has two, and so has a number that
has been put in an array. An operation is followed only if its value is the same for all of them.

The type of a result is found by asking NumPy, and its value is Python's, wrapped to that type.
"""

from __future__ import annotations

import operator
import warnings
from collections.abc import Callable, Sequence
from functools import cache
from itertools import product
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np

from ...logic.cost.reals import COMPARISONS, Real, RealArithmetic
from ...logic.xag.arithmetic import Arithmetic, Value, bounds, from_bits, narrowed
from ...logic.xag.operators import OPERATORS
from ...logic.xag.powers import natural
from . import real_symbols
from .paths import Explorer

Kinds: TypeAlias = frozenset[type]

_ON_BOOLS = {"add": "or", "mul": "and", "abs": "pos"}
_PLAIN_POWER_BITS = 256  # A wider power is reduced along the way, and not only at its end.
_UNSURE = (
    "has a result that depends on whether a number is Python's or NumPy's, and on its dtype, which "
    "a trace cannot tell there. Use lists in place of arrays, and int(...) round NumPy's numbers"
)


def kind_of(number: Any) -> type:
    """Return the type of a true number, or the plain type that it acts like."""
    if isinstance(number, np.generic | bool):
        return type(number)
    return int if isinstance(number, Integral) else float


def true_number(value: int, kinds: Kinds) -> Any:
    """Return ``value`` with the type that a true call has. An int will do for any mixture."""
    return next(iter(kinds))(value) if len(kinds) == 1 else value


def operate(
    explorer: Explorer, name: str, values: Sequence[Any], kinds: tuple[Kinds, ...]
) -> tuple[Any, Kinds]:
    """Return the value and the kinds of an operator's result, or raise as a true call would."""
    if name in ("min", "max"):  # The result is one of the operands.
        return explorer.apply(_plain(name), *values), frozenset().union(*kinds)
    cases, result_kinds = _cases(name, kinds)
    if name == "truediv" or any(isinstance(value, Real) for value in values):
        return explorer.apply(_plain(name), *values), result_kinds
    results = [_typed(explorer, name, values, *case) for case in cases]
    return _agreed(explorer, results), result_kinds


def cast(explorer: Explorer, kind: type, value: Any, kinds: Kinds) -> Value:
    """Return the value of ``kind(number)``. NumPy wraps its own numbers, and refuses Python's."""
    if kind in (bool, np.bool_):
        return explorer.apply(_plain("bool"), value)
    if not issubclass(kind, int | np.integer):
        explorer.give_up(f"converts a register to {kind.__name__}. Keep to whole numbers")
    value = explorer.apply(_plain("int"), value)
    if kind is int:
        return value
    if int in kinds:
        explorer.apply(_check_fits, value, kind)
    return explorer.apply(_wrapped, value, kind)


def in_array(explorer: Explorer, value: Any, kinds: Kinds) -> Kinds:
    """Return the kinds of a symbol that NumPy is putting into an array.

    In a trace that is an array of objects. In a true call it has a dtype, which the other items
    may widen, and ``sum`` too. A value that is the same in the narrowest and the widest of those
    types is the same in all.
    """
    if isinstance(value, Real):
        return kinds | {np.float64}
    if any(np.dtype(kind) == np.uint64 for kind in kinds):  # With a signed item it makes floats.
        explorer.give_up("puts a uint64 in an array. Use a list")
    if int in kinds and not _fits(value, np.int64):
        explorer.give_up("puts a number of over 63 bits in an array. Use a list")
    return kinds | {np.int64} | ({np.bool_} if bool in kinds else set())


def promoted(explorer: Explorer, value: Value, kinds: Sequence[Kinds]) -> tuple[Value, Kinds]:
    """Return ``value`` in the type that ``np.where`` finds for choices of these kinds."""
    found = {np.result_type(*(kind(1) for kind in types)).type for types in product(*kinds)}
    if not all(issubclass(kind, np.integer | np.bool_) for kind in found):
        explorer.give_up(_UNSURE)
    results = [
        value if kind is np.bool_ else explorer.apply(_wrapped, value, kind)
        for kind in sorted(found, key=repr)
    ]
    return _agreed(explorer, results), frozenset(found)


@cache
def _cases(name: str, kinds: tuple[Kinds, ...]) -> tuple[list[tuple[type, tuple[int, ...]]], Kinds]:
    """List each type of result, with the places of the Python ints that are converted to it."""
    cases: dict[tuple[type, tuple[int, ...]], None] = {}
    results = set()
    for types in product(*(sorted(each, key=repr) for each in kinds)):
        results.add(kind := _result_type(name, types))
        if name in COMPARISONS or not issubclass(kind, np.generic):
            cases[int, ()] = None  # Comparisons are exact, whatever the types.
        else:
            cases[kind, tuple(j for j, each in enumerate(types) if each is int)] = None
    return list(cases), frozenset(results)


def _result_type(name: str, types: Sequence[type]) -> type:
    first, *others = (kind(1) for kind in types)
    if name == "pow" and types[0] is np.bool_:  # Its type depends on the exponent's value.
        Explorer.give_up(_UNSURE)
    with warnings.catch_warnings(action="ignore"):
        if name.startswith("bit_"):
            return type(getattr(first, name)())
        return type((pow if name == "pow" else getattr(operator, f"__{name}__"))(first, *others))


@cache
def _plain(name: str) -> Callable[..., Any]:
    """Return Python's operator: one function for each name, by which results are remembered."""

    def operation(do: Arithmetic, *values: Any) -> Any:
        if isinstance(do, RealArithmetic):
            return real_symbols.operate(do, name, *values)
        if name == "truediv":
            Explorer.give_up("divides with /, which gives a fraction. Write //")
        return OPERATORS["pos" if name == "int" else name](do, *values)

    return operation


def _typed(
    explorer: Explorer, name: str, values: Sequence[Value], kind: Any, converted: tuple[int, ...]
) -> Value:
    apply = explorer.apply
    if kind is int:
        return apply(_plain(name), *values)
    if kind is np.bool_:
        if name == "invert":
            return apply(_plain("sub"), 1, *values)
        return apply(_plain(_ON_BOOLS.get(name, name)), *values)
    if np.dtype(kind).kind == "f":
        explorer.give_up(
            "mixes NumPy's uint64 with a signed type, which gives a float. Use one dtype for both"
        )
    for j in converted:
        apply(_check_fits, values[j], kind)
    if name in ("lshift", "rshift"):
        values = values[0], apply(_shift_count, values[1], _limits(kind)[2])
    if name in ("floordiv", "mod"):
        return apply(_wrapped, apply(_divided, name, *values), kind)
    if name == "pow":
        base, exponent = values[0], apply(natural, values[1], "exponent")
        if max(map(abs, bounds(base))).bit_length() * bounds(exponent)[1] > _PLAIN_POWER_BITS:
            values = base, exponent, 1 << _limits(kind)[2]
    return apply(_wrapped, apply(_plain(name), *values), kind)


def _agreed(explorer: Explorer, results: list[Value]) -> Value:
    first, *others = dict.fromkeys(results)
    for other in others:
        differs = explorer.apply(Arithmetic.equal, first, other) ^ 1
        if explorer.is_possible(differs):
            explorer.give_up(_UNSURE)
    return first


@cache
def _limits(kind: Any) -> tuple[int, int, int]:
    """Return the least and the greatest number of a NumPy type, and its bits."""
    info = np.iinfo(kind)
    return int(info.min), int(info.max), info.bits


def _fits(value: Value, kind: type) -> bool:
    (low, high), (least, most, _) = bounds(value), _limits(kind)
    return least <= low and high <= most


def _check_fits(do: Arithmetic, value: Value, kind: type) -> None:
    if not _fits(value, kind):
        least, most, _ = _limits(kind)
        outside = do.graph.or_(do.less(value, least), do.less(most, value))
        do.forbid(outside, OverflowError(f"Python integer out of bounds for {kind.__name__}"))


def _wrapped(do: Arithmetic, value: Value, kind: type) -> Value:
    if _fits(value, kind):
        return value
    least, _, width = _limits(kind)
    return from_bits(do.bits(value, width)) if least else do.low_bits(value, width)


def _shift_count(do: Arithmetic, count: Value, width: int) -> Value:
    """NumPy shifts every bit out for a count that is negative or too large."""
    outside = do.graph.or_(do.less(count, 0), do.less(width, count))
    return narrowed(do.choose(outside, width, count), 0, width)


def _divided(do: Arithmetic, name: str, a: Value, b: Value) -> Value:
    """NumPy's quotient and remainder are 0 where b is, and raise nothing."""
    if not isinstance(b, int) or b:
        result, do.hazards = _plain(name)(do, a, b), []
        return do.choose(do.equal(b, 0), 0, result)
    return 0
