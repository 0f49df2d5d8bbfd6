"""How to pass a user's callable its arguments, and what to say when it fails."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from inspect import Parameter, signature
from itertools import starmap
from typing import Any

import numpy as np

from ...logic.xag.lookup import leaves
from ..plain.cells import show
from .layout import Layout
from .symbols import as_value

_IN_RANGE = "Give the register as a range that rules that out, such as {}, or test for it first."
_WAYS_OUT = {
    IndexError: _IN_RANGE.format("range(len(data))"),
    ZeroDivisionError: _IN_RANGE.format("range(1, 16)"),
    KeyError: "It is called on every input. Give the other keys a value, with get(key, 0).",
}


class Caller:
    """Makes true calls of a function of registers, and reads its results as whole numbers."""

    def __init__(self, f: Callable[..., Any], layout: Layout) -> None:
        self._f, self._layout = f, layout
        self.pass_to = by_registers(f, list(layout.widths))
        """Calls ``f``, or a copy of it, with the registers' values."""

    def at(self, x: int) -> list[Any]:
        """Return the results in the row ``x``."""
        return self._results(self._layout.decode(x))

    def on_rows(self, fields: list[Any]) -> list[Any]:
        """Return a number, or a list of several, for each row. Each field has an array of rows."""

        def arguments() -> Iterator[tuple[Any, ...]]:
            registers = self._layout.arrange(numbers.tolist() for numbers in fields)
            return zip(*map(_by_row, self._layout.widths.values(), registers.values()), strict=True)

        names = list(self._layout.widths)
        try:
            if self.pass_to is _in_order or _positions(self._f)[: len(names)] == names:
                results = list(starmap(self._f, arguments()))  # Several times quicker.
            else:
                results = [self._f(**dict(zip(names, row, strict=True))) for row in arguments()]
            if (kinds := set(map(type, results))) <= {int, bool}:
                return results
            if all(issubclass(kind, int | np.integer | np.bool_) for kind in kinds):
                return list(map(int, results))
            found = list(map(result_numbers, results))
        except Exception:  # Go through the rows again, to name the one that fails.
            found = [self._results(dict(zip(names, row, strict=True))) for row in arguments()]
        return [numbers[0] if len(numbers) == 1 else numbers for numbers in found]

    def _results(self, values: dict[str, Any]) -> list[Any]:
        x = self._layout.encode(values)  # The function may change its lists.
        try:
            return result_numbers(self.pass_to(self._f, values))
        except Exception as error:
            raise failure(error, self._layout.describe(x), way_out(error)) from error


def _by_row(width: Any, columns: list[Any]) -> Any:
    """Turn a list of registers, each with a list of rows, into a new list for each row."""
    if not isinstance(width, list):
        return columns
    return map(list, zip(*map(_by_row, width, columns), strict=True))


def _positions(f: Callable[..., Any]) -> list[str]:
    """Name the arguments that ``f`` itself takes by position, whatever it may wrap."""
    parameters = signature(f, follow_wrapped=False).parameters.values()
    return [each.name for each in parameters if each.kind is Parameter.POSITIONAL_OR_KEYWORD]


def result_numbers(result: Any) -> list[Any]:
    """Return the whole numbers or symbols of a result, which may be nested lists or an array."""
    if (value := as_value(result)) is not None:
        return [value]
    if isinstance(result, np.ndarray):
        return result_numbers(result.tolist())
    if isinstance(result, list | tuple):
        if numbers := [number for part in leaves(result) for number in result_numbers(part)]:
            return numbers
    elif isinstance(result, float | np.floating) and abs(float(result)) < 2**53 and not result % 1:
        return [int(result)]
    raise TypeError(f"it must return whole numbers or bools, not {show(result)}")


def way_out(error: Exception) -> str:
    """Say what to do about a failure that only some values of a register cause."""
    if isinstance(error, ValueError) and "invertible" in str(error):
        return _WAYS_OUT[ZeroDivisionError]
    return next((advice for kind, advice in _WAYS_OUT.items() if isinstance(error, kind)), "")


def required_arguments(f: Callable[..., Any]) -> int | None:
    """Count the arguments that ``f`` needs by position, or return None if it does not say."""
    try:
        parameters = signature(f).parameters.values()
    except (TypeError, ValueError):
        return None
    positional = Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD
    return sum(each.kind in positional and each.default is each.empty for each in parameters)


def by_registers(f: Callable[..., Any], names: list[str]) -> Callable[[Any, dict[str, Any]], Any]:
    """Return a way to call ``f``: by name if it has the registers' names, and else in order."""
    try:
        form = signature(f)
    except (TypeError, ValueError):
        return _in_order
    misplaced = any(
        name in names and names[j : j + 1] != [name] for j, name in enumerate(form.parameters)
    )
    for call in (_by_name,) if misplaced else (_by_name, _in_order):
        try:
            call(form.bind, dict.fromkeys(names))
        except TypeError:
            continue
        return call
    raise ValueError(
        f"The function takes {form}, but the registers are {show(names)}. Give it one argument for "
        "each register, with the same name."
    )


def _by_name(f: Callable[..., Any], values: dict[str, Any]) -> Any:
    return f(**values)


def _in_order(f: Callable[..., Any], values: dict[str, Any]) -> Any:
    return f(*values.values())


def failure(error: Exception, given: str, advice: str = "") -> ValueError:
    """Return the error for a callable that raised ``error`` when it was ``given`` something."""
    reason = f"{type(error).__name__}: {error}".removesuffix(".")
    return ValueError(f"The function was given {given}, and failed with {reason}. {advice}".strip())
