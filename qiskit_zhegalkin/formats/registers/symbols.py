"""What a traced callable computes with: symbols for numbers, and lists that a symbol indexes."""

from __future__ import annotations

import math
from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np

from ...logic.cost.reals import COMPARISONS, Real, RealArithmetic
from ...logic.xag.arithmetic import Arithmetic, Value, Word, bounds, from_signal
from ...logic.xag.lookup import leaves, look_up
from . import real_symbols
from .containers import contains
from .kinds import Kinds, cast, in_array, kind_of, operate, promoted, true_number
from .paths import Explorer

_INT: Kinds = frozenset({int})


class Symbol:
    """An int that depends on the inputs. Asking for its truth or its true value is a branch.

    In the trace of a cost it may stand for a float too.

    Attributes:
        word: Its value in the graph.
        kinds: The types that it may have in a true call, such as ``bool`` or ``np.uint32``.
    """

    __array_ufunc__ = None  # NumPy's scalars then leave an operation to us.

    def __init__(self, explorer: Explorer, word: Any, kinds: Kinds) -> None:
        self.explorer, self.word, self.kinds = explorer, word, kinds

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        if len(self.kinds) == 1:  # For isinstance.
            return next(iter(self.kinds))
        return float if isinstance(self.word, Real) else int

    def operand(self, item: Any) -> Any:
        """Return the value of ``item``, or None if this trace cannot compute with it."""
        if (value := as_value(item)) is None and isinstance(self.explorer.do, RealArithmetic):
            return real_symbols.as_real(item)
        return value

    def whole(self) -> Value:
        """Return the value, which must be no float."""
        if isinstance(self.word, Real):
            self.explorer.give_up(real_symbols.ROUNDING)
        return self.word

    def apply(self, name: str, *operands: Any) -> Any:
        """Return the result of an operator, or NotImplemented if an operand is no number."""
        if name in COMPARISONS and type(operands[-1]) is float and self.kinds <= {int, bool}:
            operands = self, _whole_bound(name, self.word, operands[-1])
        values = [self.operand(operand) for operand in operands]
        if not any(value is None for value in values):
            kinds = tuple(map(kinds_of, operands))
            return wrap(self.explorer, *operate(self.explorer, name, values, kinds))
        others = (each for each, value in zip(operands, values, strict=True) if value is None)
        if not all(
            each is None or isinstance(each, str | list | tuple | Symbol) for each in others
        ):
            self.explorer.give_up(
                "mixes a register with something else than a whole number. Multiply floats through "
                "to whole numbers, and take an array's items one at a time"
            )
        return NotImplemented

    def converted(self, kind: type) -> Any:
        """Return ``kind(self)``, for ``int``, ``bool``, ``float`` or one of NumPy's."""
        if kind is float:
            is_cost = isinstance(self.explorer.do, RealArithmetic)
            return self.apply("mul", self, 1.0) if is_cost else float(self)
        value = cast(self.explorer, kind, self.word, self.kinds)
        return wrap(self.explorer, value, frozenset({kind}))

    def __bool__(self) -> bool:
        return self.explorer.decide(self.explorer.apply(Arithmetic.truth, self.whole()))

    def __index__(self) -> int:
        return self.explorer.settle(self.whole())

    def __hash__(self) -> int:
        return hash(self.__index__())

    def __repr__(self) -> str:
        return repr(true_number(self.__index__(), self.kinds))

    def __format__(self, spec: str) -> str:
        return format(true_number(self.__index__(), self.kinds), spec)

    def __str__(self) -> str:
        return format(self)

    def __getattr__(self, name: str) -> Any:
        if name == "__array_struct__":  # NumPy asks this of whatever it puts into an array.
            self.kinds = in_array(self.explorer, self.word, self.kinds)
        if name in ("item", "astype") and all(issubclass(k, np.generic) for k in self.kinds):
            plain = bool if self.kinds == {np.bool_} else int
            if not isinstance(self.word, Real):
                return lambda dtype=None: self.converted(np.dtype(dtype).type if dtype else plain)
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(true_number(self.__index__(), self.kinds), name)

    def __array_function__(self, function: Any, types: Any, arguments: Any, options: Any) -> Any:
        """Follow the type of ``np.where``, which would be lost in an array of objects."""
        choices = [as_value(item) for item in arguments[1:]] if function is np.where else []
        if len(choices) == 2 and all(isinstance(choice, int | Word) for choice in choices):
            value: Any = choices[0] if arguments[0] else choices[1]
            kinds = [kinds_of(item) for item in arguments[1:]]
            return wrap(self.explorer, *promoted(self.explorer, value, kinds))
        if not hasattr(function, "__wrapped__"):
            return NotImplemented
        return function.__wrapped__(*arguments, **options)  # As if we had no say.

    def __deepcopy__(self, memo: object) -> Symbol:
        return self

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self


def _method(name: str, *, reflected: bool = False) -> Callable[..., Any]:
    def method(self: Symbol, *others: Any) -> Any:
        return self.apply(name, *((*others, self) if reflected else (self, *others)))

    return method


for _name in "add sub mul truediv floordiv mod pow lshift rshift and or xor".split():  # noqa: SIM905
    setattr(Symbol, f"__{_name}__", _method(_name))
    setattr(Symbol, f"__r{_name}__", _method(_name, reflected=True))
for _name in ("eq", "ne", "lt", "le", "gt", "ge", "neg", "pos", "invert", "abs"):
    setattr(Symbol, f"__{_name}__", _method(_name))
for _name in ("bit_count", "bit_length"):
    setattr(Symbol, _name, _method(_name))


def _whole_bound(name: str, value: Value, bound: float) -> float:
    """Return an int that ``value`` compares with as it does, exactly, with ``bound``."""
    low, high = bounds(value)
    if math.isnan(bound):
        return bound
    if bound < low or bound > high or (name in ("eq", "ne") and not bound.is_integer()):
        return low - 1 if bound < low else high + 1
    return math.ceil(bound) if name in ("lt", "ge") else math.floor(bound)


def _scalar(item: Any) -> Any:
    """Return what an array of no dimensions holds, and anything else as it is."""
    return item[()] if isinstance(item, np.ndarray) and not item.ndim else item


def as_value(item: Any) -> Value | None:
    """Return the value of a symbol or of a whole number, and None for anything else."""
    if type(item) is int:
        return item
    if type(item := _scalar(item)) is Symbol:
        return None if item.explorer.is_done else item.word  # A cache may have kept it.
    return int(item) if isinstance(item, Integral | np.bool_) else None


def kinds_of(item: Any) -> Kinds:
    """Return the types that a symbol or a number may have in a true call."""
    if type(item) is int:
        return _INT
    return item.kinds if type(item := _scalar(item)) is Symbol else frozenset({kind_of(item)})


def wrap(explorer: Explorer, value: Any, kinds: Kinds = _INT) -> Any:
    """Return a value, or a list or tuple of them, as the callable is to see it."""
    if isinstance(value, list | tuple):
        container = SearchableTuple if isinstance(value, tuple) else SearchableList
        return container(wrap(explorer, each, kinds) for each in value)
    if isinstance(value, Real):
        if not isinstance(value.whole, Word):
            return float(value.scale * value.whole)
        return Symbol(explorer, value, kinds & {float, np.float64} or frozenset({float}))
    if isinstance(value, Word) or len(kinds) > 1:
        return Symbol(explorer, value, kinds)
    return true_number(value, kinds)


def _frozen(item: Any, value_of: Callable[[Any], Any] | None = None) -> Any:
    """Return a number, or nested tuples of numbers, or None if ``item`` holds anything else."""
    if not isinstance(item, list | tuple | frozenset):
        if value_of is not None:
            return value_of(item)
        return None if isinstance(value := as_value(item), Real) else value
    parts = tuple(_frozen(part, value_of) for part in item)
    return None if any(part is None for part in parts) else parts


class _Searchable:
    """Answers ``in`` and ``[]`` for a symbol with gates, where Python's own would branch."""

    def __contains__(self, item: Any) -> bool:
        if type(item) is Symbol and (items := _frozen(self)) and _depth(items) == 1:
            return bool(wrap(item.explorer, item.explorer.apply(_holds, items, item.whole())))
        return super().__contains__(item)  # type: ignore[misc]

    def __getitem__(self, index: Any) -> Any:
        items = _frozen(self, index.operand) if type(index) is Symbol else None
        if not items or not _depth(items):
            return super().__getitem__(index)  # type: ignore[misc]
        is_cost = isinstance(index.explorer.do, RealArithmetic)
        operation = RealArithmetic.look_up if is_cost else look_up
        found = index.explorer.apply(operation, items, index.whole())
        if isinstance(super().__getitem__(0), list):  # type: ignore[misc]
            found = list(found)
        return wrap(index.explorer, found, frozenset().union(*map(kinds_of, leaves(self))))

    def count(self, item: Any) -> Any:
        """Count the items that equal ``item``, without a branch on each number."""
        if as_value(item) is None or not (items := _frozen(self)) or _depth(items) != 1:
            return super().count(item)  # type: ignore[misc]
        matches = (each == item for each in self)  # type: ignore[attr-defined]
        return sum(m.converted(int) if type(m) is Symbol else int(m) for m in matches)


class SearchableList(_Searchable, list):
    """A list that a symbol indexes and searches without a branch."""


class SearchableTuple(_Searchable, tuple):
    """A tuple that a symbol indexes and searches without a branch."""


class SearchableSet(_Searchable, frozenset):
    """A set that a symbol searches without a branch."""


def _holds(do: Arithmetic, items: tuple[Value, ...], value: Value) -> Value:
    return from_signal(contains(do, items, value))


def _depth(items: tuple[Any, ...]) -> int:
    """Return 1 for a list of numbers, 2 for a rectangle of them, and else 0."""
    sizes = {len(item) if isinstance(item, tuple) else None for item in items}
    if len(sizes) > 1 or None in sizes:
        return int(len(sizes) == 1)
    return 0 if any(isinstance(part, tuple) for item in items for part in item) else 2
