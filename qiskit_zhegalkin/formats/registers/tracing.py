"""A Python callable on registers: traced with symbols, or called on every input if that fails."""

from __future__ import annotations

import dis
import traceback
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import pairwise
from types import CodeType
from typing import Any

import numpy as np

from ...algebra.bits import pack_column
from ...algebra.function import BooleanFunction
from ...algebra.limits import MAX_OUTPUTS, LimitError, check_limit
from ...algebra.truth_table import TruthTable
from ...logic.xag.arithmetic import Arithmetic, Value
from ..plain.cells import show
from ..plain.table_layout import MAX_CELLS
from ..specification import Specification
from .calls import Caller, result_numbers
from .comparing import difference, every_row, row_of
from .layout import Layout
from .paths import EndlessError, Explorer, UnlikeError, Untraceable, user_line
from .problem import PROOF_CONFLICTS, build, negative_error
from .ranges import in_range
from .slips import warn_of_slips_in_source
from .stand_ins import with_stand_ins
from .symbols import wrap

MAX_ENUMERATED_INPUTS = 20
"""A callable that cannot be traced is called up to 2^this times."""

_MAX_TABLE_INPUTS = 26  # Ranges with gaps need few calls, but a row of the table for every code.


def read_register_function(f: Callable[..., Any], registers: Mapping[str, Any]) -> Specification:
    """Read a callable that takes the registers, and returns a whole number or a tuple of them.

    >>> read_register_function(lambda a, b: a if a > b else b, {"a": 40, "b": 40}).function
    <BooleanFunction: 80 inputs, 40 outputs, a graph of ... gates>
    """
    layout = Layout(registers)
    problem = _Callable(f, layout)
    warn_of_slips_in_source(f)
    try:
        function = problem.traced()
    except Untraceable as reason:
        if layout.num_rows > 1 << MAX_ENUMERATED_INPUTS or layout.num_inputs > _MAX_TABLE_INPUTS:
            raise LimitError(
                f"The function has {layout.num_inputs} inputs, too many to try them all, and "
                f"cannot be traced: {reason}."
            ) from None
        function = problem.enumerated()
    return Specification(function, None, layout.input_names(), None, layout.widths)


class _Callable:
    def __init__(self, f: Callable[..., Any], layout: Layout) -> None:
        self._f, self._layout, self._caller = f, layout, Caller(f, layout)

    def traced(self) -> BooleanFunction:
        """Try with stand-ins for lists and built-ins, and without if they may be at fault."""
        if line := _identity_test(getattr(self._f, "__code__", None)):
            raise Untraceable(f"{line} tests with 'is'. Write == or !=")
        copy = with_stand_ins(self._f)
        with suppress(UnlikeError):
            return self._trace(copy)
        try:
            return self._trace(self._f)
        except UnlikeError as reason:
            raise Untraceable(str(reason)) from None

    def _trace(self, f: Callable[..., Any]) -> BooleanFunction:
        is_checked = False

        def program(do: Arithmetic, values: dict[str, Any]) -> list[Value]:
            nonlocal is_checked
            explorer = Explorer(do, in_range(self._layout, do))
            results = explorer.explore(lambda: self._run(f, explorer, values))
            # A second run only adds the same sums up another way, so its check can be short.
            self._check(explorer, results, is_checked)
            is_checked = True
            return results

        return build(self._layout, program)

    def _run(
        self, f: Callable[..., Any], explorer: Explorer, values: dict[str, Any]
    ) -> list[Value]:
        try:
            symbols = {name: wrap(explorer, value) for name, value in values.items()}
            return result_numbers(self._caller.pass_to(f, symbols))
        except EndlessError:
            raise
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
            return self._caller.at(self._layout.row(0))
        self._caller.at(x)
        raise UnlikeError(f"{reason}. Use only operators and comparisons on the registers there")

    def _check(self, explorer: Explorer, results: list[Value], brief: bool) -> None:
        if found := difference(self._layout, explorer, results, self._caller, brief=brief):
            x, true, traced = found
            raise UnlikeError(
                f"where {self._layout.describe(x)} it returns {show(true)}, but its trace gives "
                f"{show(traced)}. It must keep no state, and test no types"
            )

    def enumerated(self) -> BooleanFunction:
        """Call the function on every input."""
        layout, count = self._layout, len(self._caller.at(self._layout.row(0)))
        size, blocks, rows = 1 << layout.num_inputs, [], []
        for fields in every_row(layout):
            results = self._caller.on_rows(fields)
            if {len(each) if isinstance(each, list) else 1 for each in results} != {count}:
                raise ValueError("The function must always return as many values.")
            blocks.append(block := np.array(results, object).reshape(-1, count))
            rows.append(row_of(layout, fields))
            if (least := block.min()) < 0:
                raise negative_error(layout, int(rows[-1][block.argmin() // count]), least)
        columns: list[int] = []
        places, bits = np.concatenate(rows), np.zeros(size, np.uint8)
        for result in np.concatenate(blocks).T:
            width = max(int(result.max()).bit_length(), 1)
            check_limit("outputs", len(columns) + width, min(MAX_OUTPUTS, MAX_CELLS // size))
            values = result.astype(np.int64 if width < 64 else object)
            for j in range(width):
                bits[places] = values >> j & 1
                columns.append(pack_column(bits))
        return BooleanFunction.from_table(TruthTable.from_columns(columns, layout.num_inputs))


def _identity_test(code: CodeType | None) -> str | None:
    """Find an ``is True`` or ``is False``, which no symbol passes."""
    if code is None:
        return None
    for first, second in pairwise(dis.get_instructions(code)):
        if second.opname == "IS_OP" and isinstance(first.argval, int) and "CONST" in first.opname:
            return f"line {second.positions and second.positions.lineno} of {code.co_filename}"
    inner = (_identity_test(item) for item in code.co_consts if isinstance(item, CodeType))
    return next(filter(None, inner), None)
