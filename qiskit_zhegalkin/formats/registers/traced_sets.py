"""Stand-ins for ``set``, ``sorted``, ``len`` and ``range``, for puzzles such as a sudoku.

Python's own set hashes its items, so ``len(set(row)) == 4`` would take a path for every value of
the row. Here it is one comparison for each pair of items, as it is in text.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from ...logic.xag.arithmetic import Arithmetic, Value, Word, from_signal
from .containers import contains, distinct, in_order, items_of, same
from .functions import FUNCTIONS
from .symbols import SearchableList, Symbol, as_value, wrap

_BOOL = frozenset({bool})
_SET_METHODS = "iter len repr lt le gt ge or and sub xor ror rand rsub rxor ior iand isub ixor"
_RANGE_METHODS = "iter len repr reversed getitem eq hash bool"


def _whole_numbers(items: Iterable[Any]) -> tuple[Value, ...] | None:
    values = tuple(map(as_value, items))
    return values if all(isinstance(value, int | Word) for value in values) else None  # type: ignore[return-value]


def _first_symbol(items: list[Any]) -> Symbol | None:
    """Return a symbol among ``items``, if there is one and they are all whole numbers."""
    symbol = next((item for item in items if type(item) is Symbol), None)
    return symbol if symbol is not None and _whole_numbers(items) else None


class _Lazy:
    """Answers some questions with gates. For any other it becomes the true thing, by branching."""

    _stands_for: type

    def true(self) -> Any:
        raise NotImplementedError

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return self._stands_for  # For isinstance.

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.true(), name)


def _delegate(kind: type[_Lazy], names: str) -> None:
    def method(name: str) -> Callable[..., Any]:
        return lambda self, *others: getattr(self.true(), name)(
            *(other.true() if isinstance(other, _Lazy) else other for other in others)
        )

    for name in names.split():
        setattr(kind, f"__{name}__", method(f"__{name}__"))


class _Set(_Lazy):
    _stands_for = set

    def __init__(self, items: list[Any], symbol: Symbol) -> None:
        self._items, self._explorer = items, symbol.explorer
        self._true: set[Any] | None = None  # Once it is made it may be changed, so it alone counts.

    def true(self) -> set[Any]:
        if self._true is None:
            self._true = set(self._items)
        return self._true

    def values(self) -> tuple[Value, ...] | None:
        return _whole_numbers(self._items if self._true is None else self._true)

    def size(self) -> Any:
        if self._true is not None:
            return len(self._true)
        return wrap(self._explorer, self._explorer.apply(_size, self.values()))

    def __contains__(self, item: Any) -> bool:
        return item in (SearchableList(self._items) if self._true is None else self._true)

    def __eq__(self, other: object) -> Any:
        if not isinstance(other, _Set | set | frozenset):
            return False
        both = self.values(), other.values() if isinstance(other, _Set) else _whole_numbers(other)
        if None in both:
            return self.true() == other
        return wrap(self._explorer, self._explorer.apply(_same_set, *both), _BOOL)

    def __ne__(self, other: object) -> Any:
        return (self == other) ^ True

    __hash__ = None  # type: ignore[assignment]


class _Range(_Lazy):
    _stands_for = range

    def __init__(self, numbers: range) -> None:
        self._numbers = numbers

    def true(self) -> range:
        return self._numbers

    def __contains__(self, item: Any) -> bool:
        if type(item) is not Symbol:
            return item in self._numbers
        return item.explorer.decide(item.explorer.apply(contains, self._numbers, item.whole()))


_delegate(_Set, _SET_METHODS)
_delegate(_Range, _RANGE_METHODS)


def _size(do: Arithmetic, values: tuple[Value, ...]) -> Value:
    return FUNCTIONS["len"](do, distinct(do, items_of(values)))


def _same_set(do: Arithmetic, a: tuple[Value, ...], b: tuple[Value, ...]) -> Value:
    return from_signal(same(do, distinct(do, items_of(a)), distinct(do, items_of(b))))


def make_set(items: Iterable[Any] = ()) -> Any:
    """Stand for ``set``."""
    symbol = _first_symbol(items := list(items))
    return set(items) if symbol is None else _Set(items, symbol)


def make_range(*ends: Any) -> _Range:
    """Stand for ``range``. Python's own answers ``in`` for a symbol by trying every number."""
    return _Range(range(*ends))


def length(items: Any) -> Any:
    """Stand for ``len``, which must return a true int."""
    return items.size() if type(items) is _Set else len(items)


def make_sorted(items: Iterable[Any], **options: Any) -> list[Any]:
    """Stand for ``sorted``."""
    if (symbol := _first_symbol(items := list(items))) is None or options:
        return sorted(items, **options)
    return in_order(items, symbol.apply)
