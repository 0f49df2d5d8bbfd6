"""Lists, tuples, sets and ranges of values: comparing them, choosing one, searching one."""

from __future__ import annotations

import ast
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from ...logic.cost.reals import Real
from ...logic.xag.arithmetic import Arithmetic, Value, Word
from ...logic.xag.division import modulo
from ...logic.xag.graph import FALSE, TRUE, Signal
from ...logic.xag.lookup import is_among


class Item(NamedTuple):
    """A value that a collection holds at the inputs where ``present`` is 1."""

    present: Signal
    value: Any


class Selection:
    """A collection with no fixed places: a set, or a list with a filter that reads a register."""

    def __init__(self, items: Iterable[Item]) -> None:
        self.items = list(items)


class Distinct(Selection):
    """A set: no two items that are present are equal."""


def number(value: Any) -> Value:
    """Return ``value``, which must be a single whole number."""
    if isinstance(value, Real):
        raise ValueError("it needs a whole number, and has a fraction")
    if not isinstance(value, int | Word):
        raise ValueError("it needs a number, and has a collection")
    return value


def sequence(value: Any) -> list[Any] | tuple[Any, ...] | range:
    """Return ``value``, which must have fixed places."""
    if isinstance(value, Selection):
        raise ValueError(
            "a set or a filtered list serves only sum, len, all, any and in, and a set =="
        )
    if isinstance(value, int | Word | Real):
        raise ValueError("it needs a list, and has a number. Bit j of a register is a >> j & 1")
    return value


def items_of(value: Any) -> Iterable[Item]:
    """Return the items of any collection."""
    if isinstance(value, Selection):
        return value.items
    return (Item(TRUE, each) for each in sequence(value))


def bound_names(target: ast.expr, value: Any) -> dict[str, Any]:
    """Return the names that ``for target in ...`` gives to the item ``value``."""
    if isinstance(target, ast.Name):
        return {target.id: value}
    parts = target.elts if isinstance(target, ast.Tuple | ast.List) else None
    if parts is None or len(sequence(value)[: len(parts) + 1]) != len(parts):
        raise ValueError("the names after 'for' do not match an item")
    pairs = zip(parts, value, strict=True)
    return {name: item for pair in pairs for name, item in bound_names(*pair).items()}


def same(do: Arithmetic, a: Any, b: Any) -> Signal:
    """Return whether a == b."""
    if isinstance(a, int | Word) and isinstance(b, int | Word):
        return do.equal(a, b)
    if isinstance(a, Distinct) and isinstance(b, Distinct):
        return do.graph.all(
            do.graph.or_(present ^ 1, contains(do, other, value))
            for one, other in ((a, b), (b, a))
            for present, value in one.items
        )
    if type(a) is not type(b) or len(sequence(a)) != len(b):
        raise ValueError("it compares things of different kinds or lengths, which are never equal")
    return do.graph.all(same(do, x, y) for x, y in zip(a, b, strict=True))


def chosen(do: Arithmetic, condition: Signal, high: Any, low: Any) -> Any:
    """Return ``high if condition else low``."""
    if isinstance(high, int | Word | Real) and isinstance(low, int | Word | Real):
        return do.choose(condition, high, low)  # type: ignore[arg-type]  # A cost's takes Reals.
    if type(high) is not type(low) or not isinstance(high, list | tuple) or len(high) != len(low):
        raise ValueError("both choices must be numbers, or lists of one length")
    return type(high)(chosen(do, condition, a, b) for a, b in zip(high, low, strict=True))


def contains(do: Arithmetic, collection: Any, value: Any) -> Signal:
    """Return whether ``value in collection``."""
    if isinstance(collection, range):
        if not collection:
            return FALSE
        low, high = sorted((collection[0], collection[-1]))
        inside = do.graph.xor(do.less(number(value), low), do.less(value, high + 1))
        step = abs(collection.step)
        return do.graph.and_(inside, do.equal(modulo(do, value, step), low % step))
    items = list(items_of(collection))
    if all(item.present == TRUE and isinstance(item.value, int) for item in items):
        return is_among(do, number(value), [item.value for item in items]) if items else FALSE
    return do.graph.any(do.graph.and_(present, same(do, value, each)) for present, each in items)


def distinct(do: Arithmetic, items: Iterable[Item]) -> Distinct:
    """Return the set of ``items``: each is present only where no earlier one equals it."""
    kept: list[Item] = []
    constants: set[int] = set()
    for present, value in items:
        if present == TRUE and isinstance(value, int) and len(constants) == len(kept):
            if value not in constants:
                constants.add(value)
                kept.append(Item(TRUE, value))
        else:
            kept.append(
                Item(do.graph.and_(present, contains(do, Selection(kept), value) ^ 1), value)
            )
    return Distinct(kept)


def in_order(items: list[Any], apply: Callable[[str, Any, Any], Any]) -> list[Any]:
    """Sort by Batcher's odd-even merging network, with ``apply("min", a, b)`` and ``"max"``.

    Sorted runs of ``run`` items are merged in pairs, by comparing items ever smaller gaps apart.

    >>> in_order([3, 1, 4, 1, 5], lambda name, a, b: {"min": min, "max": max}[name](a, b))
    [1, 1, 3, 4, 5]
    """
    items, size = list(items), len(items)
    for level in range((size - 1).bit_length()):
        run = 1 << level
        for gap in (run >> shift for shift in range(level + 1)):
            for j in range(size - gap):
                if bool(j & gap) == (gap < run) and j // (2 * run) == (j + gap) // (2 * run):
                    pair = items[j], items[j + gap]
                    items[j], items[j + gap] = apply("min", *pair), apply("max", *pair)
    return items
