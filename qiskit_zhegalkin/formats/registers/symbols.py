"""What a traced callable computes with: stand-ins for ints, and for the lists that it indexes."""

from __future__ import annotations

import builtins
from collections.abc import Callable
from functools import cache, reduce
from numbers import Integral
from types import CellType, CodeType, FunctionType
from typing import Any

import numpy as np

from ...logic.cost.reals import Real, RealArithmetic
from ...logic.xag.arithmetic import Arithmetic, Value, Word, from_signal
from ...logic.xag.lookup import MAX_ITEMS, look_up
from ...logic.xag.operators import OPERATORS
from . import real_symbols
from .containers import contains
from .paths import Explorer


class Symbol:
    """An int that depends on the inputs. Asking for its truth or its true value is a branch.

    In the trace of a cost it may stand for a float too.
    """

    __array_ufunc__ = None  # NumPy's scalars then leave an operation to us.

    def __init__(self, explorer: Explorer, word: Any) -> None:
        self.explorer, self.word = explorer, word

    @property  # type: ignore[misc]
    def __class__(self) -> type:
        return float if isinstance(self.word, Real) else int  # For isinstance.

    def operand(self, item: Any) -> Any:
        """Return the value of ``item``, or None if this trace cannot compute with it."""
        if (value := as_value(item)) is None and isinstance(self.explorer.do, RealArithmetic):
            return real_symbols.as_real(item)
        return value

    def _whole(self) -> Word:
        if isinstance(self.word, Real):
            self.explorer.give_up(real_symbols.ROUNDING)
        return self.word

    def apply(self, operation: Callable[..., Any], *operands: Any) -> Any:
        """Return the result of ``operation``, or NotImplemented if an operand is no number."""
        values = [self.operand(operand) for operand in operands]
        if not any(value is None for value in values):
            return wrap(self.explorer, self.explorer.apply(operation, *values))
        others = (each for each, value in zip(operands, values, strict=True) if value is None)
        if not all(
            each is None or isinstance(each, str | list | tuple | Symbol) for each in others
        ):
            self.explorer.give_up("mixes a register with something else than a whole number")
        return NotImplemented

    def __bool__(self) -> bool:
        return self.explorer.decide(self.explorer.apply(Arithmetic.truth, self._whole()))

    def __index__(self) -> int:
        return self.explorer.settle(self._whole())

    def __hash__(self) -> int:
        return hash(self.__index__())

    def __repr__(self) -> str:
        return repr(self.__index__())

    def __format__(self, spec: str) -> str:
        return format(self.__index__(), spec)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self.__index__(), name)

    def __deepcopy__(self, memo: object) -> Symbol:
        return self

    def __divmod__(self, other: Any) -> tuple[Any, Any]:
        return self // other, self % other

    def __rdivmod__(self, other: Any) -> tuple[Any, Any]:
        return other // self, other % self


@cache
def _operation(name: str) -> Callable[..., Any]:
    """Return one function for each name, by which the explorer remembers its results."""

    def operation(do: Arithmetic, *values: Any) -> Any:
        if isinstance(do, RealArithmetic):
            return real_symbols.operate(do, name, *values)
        if name == "truediv":
            Explorer.give_up("divides with /, which gives a fraction. Write //")
        return OPERATORS["pos" if name == "int" else name](do, *values)

    return operation


def _method(name: str, *, reflected: bool = False) -> Callable[..., Any]:
    def method(self: Symbol, *others: Any) -> Any:
        return self.apply(_operation(name), *((*others, self) if reflected else (self, *others)))

    return method


for _name in (
    "add",
    "sub",
    "mul",
    "truediv",
    "floordiv",
    "mod",
    "pow",
    "lshift",
    "rshift",
    "and",
    "or",
    "xor",
):
    setattr(Symbol, f"__{_name}__", _method(_name))
    setattr(Symbol, f"__r{_name}__", _method(_name, reflected=True))
for _name in ("eq", "ne", "lt", "le", "gt", "ge", "neg", "pos", "invert", "abs"):
    setattr(Symbol, f"__{_name}__", _method(_name))
for _name in ("bit_count", "bit_length"):
    setattr(Symbol, _name, _method(_name))


def as_value(item: Any) -> Value | None:
    """Return the value of a symbol or of a whole number, and None for anything else."""
    if type(item) is Symbol:
        return None if item.explorer.is_done else item.word  # A cache may have kept it.
    return int(item) if type(item) is int or isinstance(item, Integral | np.bool_) else None


def wrap(explorer: Explorer, value: Any) -> Any:
    """Return a value, or a list or tuple of them, as the callable is to see it."""
    if isinstance(value, list | tuple):
        return (_Tuple if isinstance(value, tuple) else _List)(wrap(explorer, v) for v in value)
    if isinstance(value, Real):
        is_constant = not isinstance(value.whole, Word)
        return float(value.scale * value.whole) if is_constant else Symbol(explorer, value)
    return Symbol(explorer, value) if isinstance(value, Word) else value


def _frozen(item: Any) -> Any:
    """Return a number, or nested tuples of numbers, or None if ``item`` holds anything else."""
    if not isinstance(item, list | tuple | frozenset):
        return None if isinstance(value := as_value(item), Real) else value
    parts = tuple(map(_frozen, item))
    return None if any(part is None for part in parts) else parts


class _Searchable:
    """Answers ``in`` and ``[]`` for a symbol with gates, where Python's own would branch."""

    def __contains__(self, item: Any) -> bool:
        if type(item) is Symbol and (items := _frozen(self)) and _depth(items) == 1:
            return bool(wrap(item.explorer, item.explorer.apply(_holds, items, item._whole())))
        return super().__contains__(item)  # type: ignore[misc]

    def __getitem__(self, index: Any) -> Any:
        if type(index) is not Symbol or not (items := _frozen(self)) or not _depth(items):
            return super().__getitem__(index)  # type: ignore[misc]
        found = index.explorer.apply(look_up, items, index._whole())
        return _like(super().__getitem__(0), found, index.explorer)  # type: ignore[misc]


class _List(_Searchable, list): ...


class _Tuple(_Searchable, tuple): ...


class _Set(_Searchable, frozenset): ...


def _holds(do: Arithmetic, items: tuple[Value, ...], value: Value) -> Value:
    return from_signal(contains(do, items, value))


def _depth(items: tuple[Any, ...]) -> int:
    """Return 1 for a list of numbers, 2 for a rectangle of them, and else 0."""
    sizes = {len(item) if isinstance(item, tuple) else None for item in items}
    if len(sizes) > 1 or None in sizes:
        return int(len(sizes) == 1)
    return 0 if any(isinstance(part, tuple) for item in items for part in item) else 2


def _like(model: Any, found: Any, explorer: Explorer) -> Any:
    return wrap(explorer, list(found) if isinstance(model, list) else found)


def _searchable(item: Any) -> Any:
    """Return a stand-in for a collection of numbers, and anything else as it is."""
    if type(item) not in (list, tuple, frozenset) or not 0 < len(item) <= MAX_ITEMS:
        return item
    if not all(isinstance(part, int | np.integer | list | tuple) for part in item):
        return item
    if isinstance(item, frozenset):
        return _Set(item)
    parts = (p if isinstance(p, Integral) or not _is_flat(p) else _searchable(p) for p in item)
    return (_List if isinstance(item, list) else _Tuple)(parts)


def _is_flat(item: Any) -> bool:
    return all(isinstance(part, Integral) for part in item)


def _builtin(name: str) -> Callable[..., Any]:
    """Return ``min``, ``max``, ``pow``, ``int`` or ``bool`` that does not branch on symbols."""

    def call(*arguments: Any, **options: Any) -> Any:
        if name in ("min", "max") and len(arguments) == 1:
            arguments = (list(arguments[0]),)
        values = arguments[0] if name in ("min", "max") and len(arguments) == 1 else arguments
        symbol = next((value for value in values if type(value) is Symbol), None)
        if symbol is None or options or any(symbol.operand(value) is None for value in values):
            return getattr(builtins, name)(*arguments, **options)
        if name in ("min", "max"):
            return reduce(lambda a, b: symbol.apply(_operation(name), a, b), values)
        return symbol.apply(_operation(name), *values)

    return call


def with_stand_ins(f: Callable[..., Any]) -> Callable[..., Any]:
    """Return a copy of a plain function that sees stand-ins for lists and for some built-ins.

    The function, its module and its lists are left as they are.
    """
    if not isinstance(f, FunctionType):
        return f
    names: set[str] = set()

    def copied(code: CodeType) -> CodeType:
        names.update(code.co_names)
        return code.replace(co_consts=tuple(map(constant, code.co_consts)))

    def constant(item: Any) -> Any:
        if isinstance(item, CodeType):
            return copied(item)
        return _searchable(item) if isinstance(item, frozenset) else item

    def cell(old: CellType) -> CellType:
        try:
            new = _searchable(old.cell_contents)
        except ValueError:  # The variable has no value yet.
            return old
        return old if new is old.cell_contents else CellType(new)

    code = copied(f.__code__)
    scope = {name: _builtin(name) for name in ("min", "max", "pow", "int", "bool")} | f.__globals__
    scope |= {name: _searchable(scope[name]) for name in names if name in scope}
    closure = tuple(map(cell, f.__closure__ or ()))
    copy = FunctionType(code, scope, f.__name__, f.__defaults__, closure)
    copy.__kwdefaults__ = f.__kwdefaults__
    return copy
