"""A cost as columns: its values alone, in the order of the rows, or beside their inputs.

The values are the column that ``outputs`` names, else one with a name such as "cost", else the
last. An input column holds bits, whole numbers, or strings of bits that are read like the keys of
``get_counts()``.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...algebra.limits import check_limit
from ...logic.cost.function import MAX_ROWS, TableCost
from ..options import Columns, ReadOptions, find_columns
from ..plain.cells import EMPTY, FREE, parse_cell, show
from ..plain.keyed_rows import assemble
from ..plain.table_layout import check_choice
from ..plain.table_values import spread_digits
from ..registers.layout import Layout, Widths
from ..tables.columns import is_index_name
from .numbers import is_number, real_numbers
from .specification import CostSpecification

_MAX_INPUTS = MAX_ROWS.bit_length() - 1
_VALUE_NAMES = ("cost", "energy", "loss", "objective")


class RealTable(NamedTuple):
    """A table: each column's name, which may be empty, and its cells; and how to name a row."""

    names: Sequence[str]
    cells: Sequence[Sequence[Any]]
    place: Callable[[int], str]


def table_options(
    bit_order: str, inputs: Columns, outputs: Columns, missing: str | None
) -> ReadOptions:
    """Check the options of a cost's table. No value of a cost is free to choose."""
    check_choice("missing", missing, ("error", "zero", None))
    return ReadOptions.build(bit_order=bit_order, inputs=inputs, outputs=outputs, missing=missing)


def read_real_table(table: RealTable, options: ReadOptions) -> CostSpecification:
    """Read the cost.

    >>> table = RealTable(["a", "b", "f"], [[0, 0, 1, 1], [0, 1, 0, 1], [0, 0.5, -1, 2]], str)
    >>> read_real_table(table, ReadOptions()).function.table().tolist()
    [0.0, -1.0, 0.5, 2.0]
    """
    if not table.cells or not len(table.cells[0]):
        raise ValueError("The table has no values.")
    check_limit("rows in the table of a cost", len(table.cells[0]), MAX_ROWS)
    inputs, output = _chosen(table, options)
    values = real_numbers(table.cells[output], lambda row: f"the value in {table.place(row)}")
    if not inputs:
        return CostSpecification(TableCost(_in_order(values, options)))
    fields = [_bits(table, column, options, is_alone=len(inputs) == 1) for column in inputs]
    keys = np.hstack(fields)
    check_limit("inputs in the table of a cost", keys.shape[1], _MAX_INPUTS)
    _check_inputs(keys.shape[1], options)
    names, registers = _names([table.names[j] for j in inputs], [f.shape[1] for f in fields])
    # The rows are put in order as a Boolean table's are, with a code for each different value.
    distinct, codes = np.unique(np.append(values, 0), return_inverse=True)
    zero, width = codes[-1], len(distinct).bit_length()
    digits = spread_digits(codes[:-1] ^ zero, width, 2, False)
    try:
        digits = assemble(keys, digits, options, table.place, names)
    except ValueError as error:
        raise type(error)(str(error).replace(' or missing="dont_care"', "")) from None
    codes = sum(digits[:, j].astype(np.int32) << j for j in range(width)) ^ zero
    return CostSpecification(TableCost(distinct[codes]), names, registers)


def _chosen(table: RealTable, options: ReadOptions) -> tuple[list[int], int]:
    """Return the input columns and the column of values. Row numbers beside inputs are dropped."""
    if len(options.outputs or ()) > 1 or options.num_outputs not in (None, 1):
        raise ValueError("A cost has one column of values. Name just that one in outputs=.")
    columns = range(len(table.names))
    inputs = find_columns("inputs", options.inputs or (), table.names)
    others = [column for column in columns if column not in inputs]
    named = [column for column in others if table.names[column].lower() in _VALUE_NAMES]
    wanted = options.outputs or named
    if len(wanted) > 1:
        raise ValueError("Several columns could hold the values. Name one in outputs=.")
    (output,) = find_columns("outputs", wanted or others[-1:] or [0], table.names)
    if output in inputs:
        raise ValueError("The column of values cannot be an input too. Take it out of inputs=.")
    if not inputs:
        inputs = [column for column in columns if column != output]
        if wanted:  # With the values known, a column of words alone can only be remarks.
            inputs = [j for j in inputs if j < output or not _is_words(table.cells[j])]
        if len(inputs) > 1 and _numbers_rows(table, inputs[0]):
            del inputs[0]
    return inputs, output


def _is_words(cells: Sequence[Any]) -> bool:
    return not any(map(is_number, cells)) and all(parse_cell(cell) is None for cell in cells)


def _numbers_rows(table: RealTable, column: int) -> bool:
    name, numbers = table.names[column], [parse_cell(cell) for cell in table.cells[column]]
    if (name and not is_index_name(name)) or len(numbers) < 3:
        return False
    return any(numbers == list(range(first, first + len(numbers))) for first in (0, 1))


def _in_order(values: NDArray[np.float64], options: ReadOptions) -> NDArray[np.float64]:
    n = options.num_inputs or max(len(values) - 1, 1).bit_length()
    check_limit("inputs in the table of a cost", n, _MAX_INPUTS)
    if len(values) > 1 << n or (len(values) < 1 << n and options.missing == "error"):
        advice = ' Add the others, or pass missing="zero".' * (len(values) < 1 << n)
        raise ValueError(
            f"A table has a value for each input, so 2, 4, 8, ... of them: here {1 << n:,} are "
            f"needed, but there are {len(values):,}.{advice}"
        )
    values = np.pad(values, (0, (1 << n) - len(values)))
    return values.reshape([2] * n).T.ravel() if options.big else values


def _check_inputs(count: int, options: ReadOptions) -> None:
    if options.num_inputs not in (None, count):
        raise ValueError(f"The table's rows give {count} inputs, not inputs={options.num_inputs}.")


def _bits(table: RealTable, column: int, options: ReadOptions, *, is_alone: bool) -> NDArray:
    """Return a column as rows of bits, variable 0 first. A ``-`` stands for both values."""
    cells = [cell.strip() if isinstance(cell, str) else cell for cell in table.cells[column]]
    if all(isinstance(cell, str) and re.fullmatch("[01]{2,}", cell) for cell in cells):
        if len(set(map(len, cells))) > 1:
            raise ValueError(f"The strings of bits in {_name(table, column)} differ in length.")
        bits = np.frombuffer("".join(cells).encode(), np.int8).reshape(len(cells), -1) - ord("0")
        return bits if options.big else bits[:, ::-1]
    numbers: list[Any] = [None if cell is None else parse_cell(cell) for cell in cells]
    for row, number in enumerate(numbers):
        if number is None or number == EMPTY or number >= MAX_ROWS:
            raise ValueError(
                f"An input is a bit or a whole number from 0 up, but {_name(table, column)} has "
                f"{show(cells[row])} in {table.place(row)}. If it is no input, choose the columns "
                "with inputs= and outputs=."
            )
    width = max(max(numbers), 1).bit_length()
    if width > 1 and all(number == FREE or set(str(number)) <= {"0", "1"} for number in numbers):
        raise ValueError(
            f"The numbers in {_name(table, column)} could be decimal, or strings of bits that have "
            "lost their leading zeros. Give each bit a column, or write the strings in full."
        )
    if is_alone:
        width = max(width, options.num_inputs or 0)
    return spread_digits(np.array(numbers), width, 2, options.big and is_alone)


def _name(table: RealTable, column: int) -> str:
    return f"column {show(table.names[column])}" if table.names[column] else f"column {column}"


def _names(names: list[str], widths: list[int]) -> tuple[tuple[str, ...] | None, Widths | None]:
    """Name the bits. Where several columns hold numbers, each is a register."""
    if not all(names) or (len(names) == 1 and widths != [1]):
        return None, None
    if len(set(names)) < len(names):
        repeated = next(name for name in names if names.count(name) > 1)
        raise ValueError(f"Two inputs are named {show(repeated)}. Rename one of them.")
    registers = None
    if max(widths) > 1:
        with suppress(ValueError):  # A name that Python would not take makes no register.
            registers = Layout(dict(zip(names, widths, strict=True))).widths
    pairs = zip(names, widths, strict=True)
    return tuple(f"{n}[{j}]" if w > 1 else n for n, w in pairs for j in range(w)), registers
