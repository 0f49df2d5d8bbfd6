"""A copy of a callable that sees stand-ins for its lists, its arrays and some built-ins.

Python's own ``min``, ``int`` or ``box[a]`` needs a true number, and so costs a trace one path for
each value. A stand-in does the same with gates. For true numbers it is the thing it stands for.
"""

from __future__ import annotations

import builtins
import dis
from collections.abc import Callable, Iterator
from functools import reduce
from math import prod
from numbers import Integral
from operator import length_hint
from types import CellType, CodeType, FunctionType, GeneratorType
from typing import Any, NoReturn

import numpy as np

from ...logic.xag.arithmetic import Word
from ...logic.xag.lookup import MAX_ITEMS, leaves
from .paths import MAX_STEPS, EndlessError
from .symbols import SearchableList, SearchableSet, SearchableTuple, Symbol, as_value, kinds_of
from .traced_sets import length, make_range, make_set, make_sorted

_MAX_TERMS = 16 * MAX_STEPS  # Of nested sums. The margin allows for filters and uneven lists.


def with_stand_ins(f: Callable[..., Any]) -> Callable[..., Any]:
    """Return that copy of a plain function. The function and what it reads stay as they are."""
    if not isinstance(f, FunctionType):
        return f
    names: set[str] = set()
    operations: set[str] = set()

    def copied(code: CodeType) -> CodeType:
        names.update(code.co_names)
        operations.update(each.opname for each in dis.get_instructions(code))
        return code.replace(co_consts=tuple(map(constant, code.co_consts)))

    def constant(item: Any) -> Any:
        if isinstance(item, CodeType):
            return copied(item)
        return _stand_in(item) if isinstance(item, frozenset) else item

    def cell(old: CellType) -> CellType:
        try:
            new = _stand_in(old.cell_contents)
        except ValueError:  # The variable has no value yet.
            return old
        return old if new is old.cell_contents else CellType(new)

    code = copied(f.__code__)
    scope: dict[str, Any] = {name: _builtin(name) for name in ("min", "max", "pow")}
    scope |= {"int": _Type(int), "bool": _Type(bool), "float": _Type(float), "sum": _Sums()}
    scope |= {"set": _Type(set, make_set), "len": length, "sorted": make_sorted}
    if "CONTAINS_OP" in operations:  # Only ``in`` gains by it.
        scope["range"] = _Type(range, make_range)
    scope |= f.__globals__
    scope |= {name: _stand_in(scope[name]) for name in names if name in scope}
    closure = tuple(map(cell, f.__closure__ or ()))
    copy = FunctionType(code, scope, f.__name__, f.__defaults__, closure)
    copy.__kwdefaults__ = f.__kwdefaults__
    return copy


def _stand_in(item: Any) -> Any:
    """Return the stand-in for ``item``, or ``item`` itself if there is none."""
    if item is np:
        return _NumPy()
    if type(item) is type and item in _NUMPY_TYPES:
        return _Type(item)
    if type(item) is np.ndarray:
        is_small = item.ndim and 0 < item.size <= MAX_ITEMS
        return (
            item.view(_Array)
            if is_small and (item.dtype.kind in "biu" or item.dtype == float)
            else item
        )
    if type(item) not in (list, tuple, frozenset) or not 0 < len(item) <= MAX_ITEMS:
        return item
    if not all(
        isinstance(part, int | float | np.integer | np.bool_ | list | tuple) for part in item
    ):
        return item
    if isinstance(item, frozenset):
        return SearchableSet(item)
    parts = (_stand_in(part) if _is_flat(part) else part for part in item)
    return (SearchableList if isinstance(item, list) else SearchableTuple)(parts)


def _is_flat(item: Any) -> bool:
    return isinstance(item, list | tuple) and all(
        isinstance(part, Integral | float) for part in item
    )


def _builtin(name: str) -> Callable[..., Any]:
    """Return ``min``, ``max`` or ``pow`` that does not branch on symbols."""

    def call(*arguments: Any, **options: Any) -> Any:
        if name != "pow" and len(arguments) == 1:
            arguments = (list(arguments[0]),)
        values = arguments[0] if name != "pow" and len(arguments) == 1 else arguments
        symbol = next((value for value in values if type(value) is Symbol), None)
        if symbol is None or options or any(symbol.operand(value) is None for value in values):
            return getattr(builtins, name)(*arguments, **options)
        if name == "pow":
            return symbol.apply(name, *values)
        return reduce(lambda a, b: symbol.apply(name, a, b), values)

    return call


class _Sums:
    """Stands for ``sum``, and stops sums within each other that no trace would finish."""

    def __init__(self) -> None:
        self._lengths: list[int] = []  # Of the generators that are being summed, outermost first.

    def __call__(self, items: Any, /, *start: Any, **options: Any) -> Any:
        if type(items) is not GeneratorType or items.gi_frame is None:
            return sum(items, *start, **options)
        # A generator expression holds what its first loop runs over under the name ".0".
        self._lengths.append(length_hint(items.gi_frame.f_locals.get(".0"), 1))
        try:
            if len(self._lengths) > 1 and (terms := prod(self._lengths)) > _MAX_TERMS:
                raise EndlessError(
                    f"The function's sums have about {terms:,} terms, and a trace takes up to "
                    f"{MAX_STEPS:,} operations. Work out beforehand what reads no register."
                )
            return sum(items, *start, **options)
        finally:
            self._lengths.pop()


class _Type:
    """Stands for a type: in a call, in ``isinstance`` and as a dtype.

    A call converts a symbol to that type of number, unless there is another way to ``make`` one.
    """

    def __init__(self, kind: type, make: Callable[..., Any] | None = None) -> None:
        self._kind, self._make, self.dtype = kind, make, np.dtype(kind)

    def __call__(self, *arguments: Any, **options: Any) -> Any:
        if self._make is not None:
            return self._make(*arguments, **options)
        if len(arguments) == 1 and not options:
            if type(item := arguments[0]) is np.ndarray and item.dtype == object and not item.ndim:
                item = item[()]
            if type(item) is Symbol:
                return item.converted(self._kind)
        return self._kind(*arguments, **options)

    def __instancecheck__(self, item: Any) -> bool:
        return isinstance(item, self._kind)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("_"):
            raise AttributeError(name)
        return getattr(self._kind, name)


_NUMPY_TYPES = {np.dtype(code).type for code in "?" + np.typecodes["AllInteger"]}


_ARRAY_MAKERS = {"array", "asarray", "dot", "inner", "prod", "cumsum"}


def _all_symbols(items: Any) -> Any:
    """Make symbols of NumPy's numbers in a list that has one, since an array may widen them."""
    if not isinstance(items, list | tuple):
        return items
    symbol = next((item for item in leaves(items) if type(item) is Symbol), None)

    def converted(item: Any) -> Any:
        if isinstance(item, list | tuple):
            return [converted(part) for part in item]
        if symbol is None or type(item) not in _NUMPY_TYPES:
            return item
        return Symbol(symbol.explorer, int(item), kinds_of(item))

    return items if symbol is None else converted(items)


class _NumPy:
    """Stands for the module, with stand-ins for its integer types."""

    def __getattr__(self, name: str) -> Any:
        item = getattr(np, name)
        if name not in _ARRAY_MAKERS:
            return _stand_in(item)
        return lambda *arguments, **options: item(*map(_all_symbols, arguments), **options)

    def sum(self, items: Any, *arguments: Any, **options: Any) -> Any:
        """Add a list up in the type that NumPy would, which is wider than its items' own."""
        if isinstance(items, list | tuple) and not arguments and not options:
            kinds = [kinds_of(item) for item in items if isinstance(as_value(item), int | Word)]
            if len(kinds) == len(items) and all(len(each) == 1 for each in kinds):
                widest = type(np.sum([kind(1) for (kind,) in set(kinds)]))
                if issubclass(widest, np.integer):
                    return sum(map(_Type(widest), items), widest(0))
        return np.sum(_all_symbols(items), *arguments, **options)


class _Array(np.ndarray):
    """An array of numbers that symbols index without a branch."""

    def __array_wrap__(self, array: Any, context: Any = None, return_scalar: bool = False) -> Any:
        return array[()] if return_scalar else array.view(np.ndarray)

    def __contains__(self, item: Any) -> bool:
        return item in (SearchableList(self.flat) if type(item) is Symbol else np.asarray(self))

    def __getitem__(self, index: Any) -> Any:
        places = index if type(index) is tuple else (index,)
        if not any(type(place) is Symbol for place in places) or not all(map(_is_place, places)):
            return super().__getitem__(index)
        found = _Rows(self.shape, SearchableList(self.flat))
        for place in places:
            found = found[place]
        return found


def _is_place(index: Any) -> bool:
    """To NumPy a bool is a mask, and no place."""
    return as_value(index) is not None and not kinds_of(index) & {bool, np.bool_}


class _Rows:
    """A part of an array that a symbol chose. It can be indexed further, and nothing else."""

    def __init__(self, shape: tuple[int, ...], numbers: SearchableList) -> None:
        self._shape, self._numbers = shape, numbers

    def __len__(self) -> int:
        return self._shape[0]

    def __iter__(self) -> Iterator[Any]:
        return map(self.__getitem__, range(len(self)))

    def __getitem__(self, index: Any) -> Any:
        if not _is_place(index):
            self._refuse()
        if len(self._shape) == 1:
            return self._numbers[index]
        size = len(self._numbers) // len(self)
        rows = SearchableList(self._numbers[j * size : (j + 1) * size] for j in range(len(self)))
        return _Rows(self._shape[1:], SearchableList(rows[index]))

    def _refuse(self, *arguments: Any, **options: Any) -> NoReturn:
        raise TypeError("a row that a register chose is no array")

    __eq__ = __ne__ = __bool__ = __array__ = __hash__ = _refuse
