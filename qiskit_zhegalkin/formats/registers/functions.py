"""The built-in functions that text on registers may call. Each gets the items or values given."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import cache, partial, reduce
from inspect import signature
from itertools import combinations
from math import comb
from typing import Any

from ...algebra.limits import check_limit
from ...logic.xag.arithmetic import Arithmetic, Value, Word, from_signal
from ...logic.xag.division import divide
from ...logic.xag.graph import TRUE
from ...logic.xag.operators import OPERATORS
from .containers import Item, Selection, distinct, in_order, items_of, number, same, sequence

MAX_ITEMS = 1 << 20
"""Items of a list or range."""


def constant(value: Any) -> int:
    """Return ``value``, which must be a number that reads no register."""
    if isinstance(number(value), Word):
        raise ValueError("it needs a constant, and has a value that depends on a register")
    return int(value)


def listed(value: Any) -> list[Any]:
    """Return the items of a list, tuple or range."""
    check_limit("items in a list", len(sequence(value)[: MAX_ITEMS + 1]), MAX_ITEMS)
    return list(value)


def collected(items: Iterable[Item]) -> list[Any] | Selection:
    """Return a plain list if every item is always present."""
    selection = Selection(items)
    if all(item.present == TRUE for item in selection.items):
        return [item.value for item in selection.items]
    return selection


def joined(name: str, a: Any, b: Any) -> Any:
    """Concatenate or repeat lists."""
    if name == "add" and type(a) is type(b):
        check_limit("items in a list", len(a) + len(b), MAX_ITEMS)
        return a + b
    items, times = (b, a) if isinstance(a, int | Word) else (a, b)
    if name != "mul":
        raise ValueError("it needs a number, and has a collection")
    check_limit("items in a list", max(len(items), 1) * constant(times), MAX_ITEMS)
    return items * max(constant(times), 0)


@cache
def takes(function: Callable[..., Any], count: int) -> bool:
    """Tell whether ``function`` can be called with so many arguments."""
    try:
        signature(function).bind(*range(count))
    except TypeError:
        return False
    return True


def _items(value: Any) -> Iterable[Item]:
    return items_of(listed(value) if isinstance(value, range) else value)


def _sum(do: Arithmetic, collection: Any, start: Any = 0) -> Value:
    parts = [number(start), *(do.choose(on, number(value), 0) for on, value in _items(collection))]
    while len(parts) > 1:  # In pairs, so that the lists of terms are copied few times.
        parts = [*map(do.add, parts[::2], parts[1::2]), *parts[len(parts) & ~1 :]]
    return parts[0]


def _len(do: Arithmetic, collection: Any) -> Value:
    return _sum(do, [from_signal(item.present) for item in _items(collection)])


def _extreme(name: str, do: Arithmetic, first: Any, *others: Any) -> Value:
    if not (values := [first, *others] if others else listed(first)):
        raise ValueError("the list is empty")
    return reduce(partial(OPERATORS[name], do), map(number, values))


def _sorted(do: Arithmetic, collection: Any) -> list[Value]:
    values = list(map(number, listed(collection)))
    if all(isinstance(value, int) for value in values):
        return sorted(values)  # type: ignore[type-var]
    return in_order(values, lambda name, a, b: OPERATORS[name](do, a, b))


def _combinations(do: Arithmetic, collection: Any, size: Any) -> list[Any]:
    items, size = listed(collection), constant(size)
    fewer = max(min(size, len(items) - size, MAX_ITEMS.bit_length()), 0)  # Quick, and no greater.
    check_limit("items in a list", comb(len(items), fewer) * size, MAX_ITEMS)
    return list(combinations(items, size))


def count(do: Arithmetic, collection: Any, value: Any) -> Value:
    """Return ``collection.count(value)``."""
    return _sum(do, [from_signal(same(do, each, value)) for each in listed(collection)])


FUNCTIONS: dict[str, Callable[..., Any]] = {
    "abs": lambda do, a: OPERATORS["abs"](do, number(a)),
    "min": partial(_extreme, "min"),
    "max": partial(_extreme, "max"),
    "sum": _sum,
    "len": _len,
    "int": lambda do, a: number(a),
    "bool": lambda do, a: from_signal(do.truth(number(a))),
    "divmod": lambda do, a, b: tuple(divide(do, number(a), number(b))),
    "pow": lambda do, a, b, m=None: OPERATORS["pow"](do, number(a), number(b), m and number(m)),
    "range": lambda do, a, b=None, c=1: range(*map(constant, (a,) if b is None else (a, b, c))),
    "zip": lambda do, *lists: list(zip(*map(listed, lists), strict=False)),
    "enumerate": lambda do, a, start=0: list(enumerate(listed(a), constant(start))),
    "reversed": lambda do, a: listed(a)[::-1],
    "sorted": _sorted,
    "combinations": _combinations,
    "prod": lambda do, a: reduce(do.multiply, map(number, listed(a)), 1),
    "list": lambda do, a: listed(a),
    "tuple": lambda do, a: tuple(listed(a)),
    "set": lambda do, a: distinct(do, _items(a)),
}
"""``all`` and ``any`` are the interpreter's own, because they stop early."""
