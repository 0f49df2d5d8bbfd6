"""Python callables: of the row number, of one argument for each digit, or of registers."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from ..algebra.function import BooleanFunction
from ..algebra.limits import MAX_INPUTS, MAX_OUTPUTS, check_limit
from .plain.cells import show
from .plain.table_layout import MAX_CELLS, TableOptions, check_count
from .plain.table_values import read_values
from .registers.calls import failure, required_arguments
from .registers.layout import Layout
from .registers.slips import warn_of_slips_in_source
from .registers.tracing import MAX_ENUMERATED_INPUTS, read_register_function
from .specification import Specification

MAX_CALLS = 1 << 24
"""Calls of a Python function, one for each input."""


def read_callable(
    f: Callable[..., Any],
    num_inputs: int | None,
    num_outputs: int | None,
    k: int,
    registers: Mapping[str, Any] | None,
) -> Specification:
    """Trace ``f`` if it takes registers or very many bits, and else call it on every row.

    With ``num_outputs=None`` there are as many outputs as the values need.
    """
    if not callable(f):
        raise ValueError(f"from_function needs a callable from int to int, not {show(f)}.")
    if num_outputs is not None:
        num_outputs = check_count("num_outputs", num_outputs, 1, MAX_OUTPUTS)
    if registers is not None:
        if num_inputs not in (None, total := Layout(registers).num_inputs):
            raise ValueError(f"The registers have {total} bits, not num_inputs={show(num_inputs)}.")
        specification = read_register_function(f, registers)
        return specification if num_outputs == 1 else _padded(specification, num_outputs)
    if num_inputs is None:
        raise ValueError('from_function needs num_inputs, or registers= such as {"a": 8, "b": 8}.')
    num_inputs = check_count("num_inputs", num_inputs, 0, MAX_INPUTS)
    count = required_arguments(f)
    by_digit = count == num_inputs > 1
    if not by_digit and (count or 0) > 1:
        raise ValueError(
            f"The function needs {count} arguments, but has {num_inputs} inputs. It must take the "
            "row number alone, or one argument for each input. For several numbers use registers=."
        )
    if by_digit and k == 2 and num_inputs > MAX_ENUMERATED_INPUTS:
        traced = read_register_function(lambda bits: f(*bits), {"bits": [1] * num_inputs})
        return _padded(Specification(traced.function), num_outputs)
    return _tabulated(f, num_inputs, TableOptions(k, num_outputs=num_outputs), by_digit)


def _tabulated(
    f: Callable[..., Any], num_inputs: int, options: TableOptions, by_digit: bool
) -> Specification:
    size = options.k**num_inputs
    warn_of_slips_in_source(f)
    advice = "Give a wide function with registers=, or as a polynomial or marked states."
    check_limit(f"calls of a function of {num_inputs} inputs", size, MAX_CALLS, advice)
    check_limit("table cells (rows times outputs)", size * (options.num_outputs or 1), MAX_CELLS)

    def spelled(x: int) -> str:
        digits = (str(x // options.k**j % options.k) for j in range(num_inputs))
        return ", ".join(digits) if by_digit else str(x)

    values: list[Any] = []
    try:
        if by_digit:
            for row in product(range(options.k), repeat=num_inputs):
                values.append(f(*row[::-1]))
        else:
            for row_number in range(size):
                values.append(f(row_number))
    except Exception as error:
        if by_digit:
            raise failure(error, f"the ints {spelled(len(values))}, one for each input") from error
        advice = "Input j is digit j of that int. A function may also take one argument an input."
        if len(values) and isinstance(error, IndexError | KeyError | ZeroDivisionError):
            advice = (
                f"It is called on every row, from 0 to {size - 1:,}. Give the others a value too, "
                "as in 'data[i] == 7 if i < len(data) else 0'."
            )
        raise failure(error, f"the row number {len(values)}", advice) from error
    if (x := next((x for x, value in enumerate(values) if value is None), None)) is not None:
        raise ValueError(
            f'f({spelled(x)}) returned None. Return a number, or "-" for a don\'t-care.'
        )
    if np.ndarray in set(map(type, values)):  # As np.where returns for one number.
        values = [each[()] if type(each) is np.ndarray else each for each in values]
    digits = read_values(values, options, lambda x: f"f({spelled(x)})")
    return Specification.from_digits(digits, options.k)


def _padded(specification: Specification, num_outputs: int | None) -> Specification:
    if num_outputs is None:
        return specification
    function = specification.function
    assert isinstance(function, BooleanFunction)
    n, m = function.num_inputs, function.num_outputs
    if m > num_outputs:
        raise ValueError(
            f"The function's values can need {m} outputs, but num_outputs is {num_outputs}. Raise "
            f"it, or return the value % {1 << num_outputs}."
        )
    return replace(specification, function=function.remap(range(n), n, range(m), num_outputs))
