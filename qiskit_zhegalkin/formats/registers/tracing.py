"""A Python callable on registers: traced with symbols, or called on every input if that fails."""

from __future__ import annotations

import dis
import random
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import islice, pairwise
from types import CodeType
from typing import Any

import numpy as np

from ...algebra.bits import pack_column
from ...algebra.function import BooleanFunction
from ...algebra.limits import MAX_OUTPUTS, LimitError, check_limit
from ...algebra.truth_table import TruthTable
from ...logic.xag.arithmetic import Arithmetic, Value
from ...logic.xag.lookup import leaves
from ..plain.cells import show
from ..plain.table_layout import MAX_CELLS
from ..specification import Specification
from .calls import by_registers, failure
from .layout import Layout
from .paths import Explorer, Untraceable, user_line
from .problem import PROOF_CONFLICTS, build, negative_error
from .ranges import in_range
from .symbols import as_value, with_stand_ins, wrap

MAX_ENUMERATED_INPUTS = 20
"""Inputs of a callable that cannot be traced."""

_CHECKED_ROWS = 128  # at random, and as many again from the branches


def read_register_function(f: Callable[..., Any], registers: Mapping[str, Any]) -> Specification:
    """Read a callable that takes the registers, and returns a whole number or a tuple of them.

    >>> read_register_function(lambda a, b: a if a > b else b, {"a": 40, "b": 40}).function
    <BooleanFunction: 80 inputs, 40 outputs, a graph of ... gates>
    """
    layout = Layout(registers)
    problem = _Callable(f, layout)
    try:
        function = problem.traced()
    except Untraceable as reason:
        if layout.num_inputs > MAX_ENUMERATED_INPUTS:
            raise LimitError(
                f"The function has {layout.num_inputs} inputs, too many to try them all, and "
                f"cannot be traced: {reason}."
            ) from None
        function = problem.enumerated()
    return Specification(function, None, layout.input_names(), None, layout.widths)


class _Callable:
    def __init__(self, f: Callable[..., Any], layout: Layout) -> None:
        self._f, self._layout = f, layout
        self._call = by_registers(f, list(layout.widths))

    def traced(self) -> BooleanFunction:
        """Try with stand-ins for lists and built-ins, and without if they may be at fault."""
        if line := _identity_test(getattr(self._f, "__code__", None)):
            raise Untraceable(f"{line} tests with 'is'. Write == or !=")
        copy = with_stand_ins(self._f)
        with suppress(_UnlikeError):
            return self._trace(copy)
        try:
            return self._trace(self._f)
        except _UnlikeError as reason:
            raise Untraceable(str(reason)) from None

    def _trace(self, f: Callable[..., Any]) -> BooleanFunction:
        def program(do: Arithmetic, values: dict[str, Any]) -> list[Value]:
            explorer = Explorer(do, in_range(self._layout, do))
            results = explorer.explore(lambda: self._run(f, explorer, values))
            self._check(do, results, list(explorer.witnesses))
            return results

        return build(self._layout, program)

    def _run(
        self, f: Callable[..., Any], explorer: Explorer, values: dict[str, Any]
    ) -> list[Value]:
        try:
            result = self._call(f, {name: wrap(explorer, value) for name, value in values.items()})
            return self._numbers(result)
        except Exception as error:
            line = user_line(reversed(list(traceback.walk_tb(error.__traceback__))))
            if isinstance(error, LimitError):
                advice = "Any loop there must run a fixed number of times"
                raise Untraceable(f"{line} passes a limit. {error} {advice}") from None
            reason = f"{line} raises {type(error).__name__}: {error}"
        try:
            x = explorer.witness(PROOF_CONFLICTS)
        except LimitError:
            raise Untraceable(f"{reason}, on a path that is too hard to rule out") from None
        if x is None:  # No input comes this way, so any result will do.
            return [*self._results(self._layout.row(0))]
        self._results(x)
        raise _UnlikeError(f"{reason}. Use only operators and comparisons on the registers there")

    def _check(self, do: Arithmetic, results: list[Value], witnesses: list[int]) -> None:
        """Compare the trace with true calls, since code can tell a symbol from an int."""
        n, generator = self._layout.num_inputs, random.Random(0)
        size = self._layout.num_rows
        places = [0, size - 1, *(generator.randrange(size) for _ in range(_CHECKED_ROWS))]
        rows = [*map(self._layout.row, places)]
        rows += islice(witnesses, 0, None, 1 + len(witnesses) // _CHECKED_ROWS)
        rows = list(self._layout.rows()) if size <= 2 * _CHECKED_ROWS else rows
        columns = [sum((x >> j & 1) << row for row, x in enumerate(rows)) for j in range(n)]
        signals = [do.bits(value) for value in results]
        nodes = do.graph.node_values(columns, (1 << len(rows)) - 1)
        for row, x in enumerate(rows):
            digits = ([(nodes[s >> 1] >> row ^ s) & 1 for s in bits] for bits in signals)
            traced = [sum(d << j for j, d in enumerate(ds)) - (ds[-1] << len(ds)) for ds in digits]
            if traced != (true := self._results(x)):
                raise _UnlikeError(
                    f"where {self._layout.describe(x)} it returns {show(true)}, but its trace "
                    f"gives {show(traced)}. It must keep no state, and test no types"
                )

    def enumerated(self) -> BooleanFunction:
        """Call the function on every input."""
        zeros = [0] * len(self._results(self._layout.row(0)))
        rows = [zeros] * (1 << self._layout.num_inputs)
        for x in self._layout.rows():
            rows[x] = results = self._results(x)
            if len(results) != len(zeros):
                raise ValueError("The function must always return as many values.")
            if min(results) < 0:
                raise negative_error(self._layout, x, min(results))
        columns: list[int] = []
        for field in zip(*rows, strict=True):
            width = max(max(field).bit_length(), 1)
            check_limit("outputs", len(columns) + width, min(MAX_OUTPUTS, MAX_CELLS // len(rows)))
            values = np.array(field, np.int64 if width < 64 else object)
            columns += (pack_column((values >> j & 1).astype(np.uint8)) for j in range(width))
        return BooleanFunction.from_table(TruthTable.from_columns(columns, self._layout.num_inputs))

    def _results(self, x: int) -> list[Any]:
        try:
            return self._numbers(self._call(self._f, self._layout.decode(x)))
        except Exception as error:
            raise failure(error, self._layout.describe(x)) from error

    @staticmethod
    def _numbers(result: Any) -> list[Any]:
        numbers = [as_value(item) for item in leaves(result)]
        if not numbers or any(number is None for number in numbers):
            raise TypeError(f"it must return whole numbers or bools, not a {type(result).__name__}")
        return numbers


class _UnlikeError(Exception):
    """The callable treats symbols unlike ints."""


def _identity_test(code: CodeType | None) -> str | None:
    """Find an ``is True`` or ``is False``, which no symbol passes."""
    if code is None:
        return None
    for first, second in pairwise(dis.get_instructions(code)):
        if second.opname == "IS_OP" and isinstance(first.argval, int) and "CONST" in first.opname:
            return f"line {second.positions and second.positions.lineno} of {code.co_filename}"
    inner = (_identity_test(item) for item in code.co_consts if isinstance(item, CodeType))
    return next(filter(None, inner), None)
