"""Tables with columns of inputs and then of outputs. The first input column is variable 0."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from ...algebra.limits import LimitError
from ..options import ReadOptions, find_columns, read_minterms
from ..plain.cells import EMPTY, FREE, digit_error
from ..plain.keyed_rows import assemble, read_keys
from ..plain.minterms import keyed_minterms, title_value
from ..plain.table_values import Digits, fill_empty, spread_digits, value_width
from ..specification import Specification, fill_names
from .body import Body
from .buses import read_buses
from .column_split import check_has_inputs, check_not_grid, infer_split, marked_split, stack
from .columns import Column, body_columns, is_index_name


def read_body(body: Body, options: ReadOptions, *, aligned: bool = True) -> Specification:
    """Read a table. If ``aligned``, each name of its header stands above its column."""
    columns = body_columns(body, options, aligned=aligned)
    titles = body.header if body.codes.shape[1] == 1 else [column.name for column in columns]
    if all(title_value(title) is not None for title in titles):
        cells = ([body.cells[code] for code in column.codes] for column in columns)
        lists = dict(zip(titles, cells, strict=False))
        if minterms := keyed_minterms(lists):
            return read_minterms(minterms, options)
    read_buses(columns)
    if len(columns) < 2:
        raise ValueError("A table needs a column of inputs and a column of outputs.")
    if options.names_columns:
        return _read(*_chosen_columns(columns, options), options)
    if not columns[0].counts_rows:
        return _read_in_order(columns, options)
    if len(columns) == 2:
        return _read(columns[:1], columns[1:], options)
    try:
        return _read_in_order(columns[1:], options)
    except LimitError:
        raise
    except ValueError as error:
        name = f'"{columns[0].name}"' if columns[0].name not in ("", "#") else 0
        advice = (
            f"The first column was taken for row numbers; if it is the input, pass inputs=[{name}]."
        )
        raise ValueError(f"{error} {advice}") from None


def _read_in_order(columns: list[Column], options: ReadOptions) -> Specification:
    def read(count: int) -> Specification:
        return _read(columns[:count], columns[count:], options)

    if count := _given_split(columns, options):
        return read(count)
    for column in columns:
        if column.holds_numbers:
            raise _number_error(column, options)
        _ = column.digits  # Report a faulty cell before any split is tried.
    if count := marked_split(columns, options):
        try:
            return read(count)
        except ValueError as error:
            advice = f"The inputs were taken to end at {columns[count].mark}; if not, pass inputs=."
            raise type(error)(f"{error} {advice}") from None
    check_not_grid(columns, options.k)
    result = infer_split(columns, options, read)
    check_has_inputs(columns, result.function.num_inputs, options.k)
    return result


def _number_error(column: Column, options: ReadOptions) -> ValueError:
    row = int(np.argmax(column.numbers >= options.k))
    return ValueError(
        f"{digit_error(column.numbers[row], options.k, column.place(row))} If the last column "
        "holds whole numbers, pass num_outputs=; if the first does, name it in inputs=."
    )


def _given_split(columns: list[Column], options: ReadOptions) -> int | None:
    """Return the number of input columns, if a number of inputs or outputs was given."""
    widths = [column.width for column in columns]
    if options.num_inputs is not None:
        return _leading("inputs", options.num_inputs, widths)
    if options.num_outputs is None:
        return None
    if columns[-1].holds_numbers:
        return len(columns) - 1
    return len(columns) - _leading("num_outputs", options.num_outputs, widths[::-1])


def _leading(option: str, digits: int, widths: list[int]) -> int:
    totals = list(itertools.accumulate(widths[:-1]))
    if digits not in totals:
        raise ValueError(
            f"{option}={digits} does not part the table's {len(widths)} columns into inputs and "
            "outputs, with at least one of each. Correct it or leave it out."
        )
    return totals.index(digits) + 1


def _chosen_columns(
    columns: list[Column], options: ReadOptions
) -> tuple[list[Column], list[Column]]:
    """Return the columns picked. A side that is not picked takes all that are left."""
    names = [column.name for column in columns]
    inputs = find_columns("inputs", options.inputs or (), names)
    outputs = find_columns("outputs", options.outputs or (), names)
    if both := set(inputs) & set(outputs):
        raise ValueError(f"Column {names[min(both)] or min(both)!r} is in inputs= and outputs=.")
    rest = [j for j in range(len(columns)) if j not in inputs and j not in outputs]
    if len(rest) > 1 and rest[0] == 0 and columns[0].counts_rows:
        del rest[0]
    if len(marks := [j for j in range(1, len(columns)) if columns[j].mark]) == 1:
        if not inputs and min(outputs) >= marks[0] and options.num_inputs is None:
            rest = [j for j in rest if j < marks[0]] or rest
        elif not outputs and max(inputs) < marks[0]:
            rest = [j for j in rest if j >= marks[0]]
    if not inputs and all(columns[j].width == 1 for j in rest):
        rest = rest[: options.num_inputs]
    if not (inputs and outputs) and not rest:
        raise ValueError("inputs= and outputs= must leave at least one column for the other.")
    return [columns[j] for j in inputs or rest], [columns[j] for j in outputs or rest]


def _read(inputs: list[Column], outputs: list[Column], options: ReadOptions) -> Specification:
    numbered = len(inputs) == 1 and inputs[0].holds_numbers
    keys = _row_numbers(inputs[0], options) if numbered else _filled_keys(inputs)
    if options.num_inputs not in (None, keys.shape[1]):
        raise ValueError(f"The table has {keys.shape[1]} inputs, not inputs={options.num_inputs}.")
    if len(outputs) == 1 and outputs[0].width == 1 and (numbered or options.num_outputs):
        values = _whole_values(outputs[0], options)
    else:
        values = np.hstack([_filled_values(column, options) for column in outputs])
    options.check_outputs(values.shape[1])
    input_names = None if is_index_name(inputs[0].heading) else _names(inputs, keys, "x")
    digits = assemble(keys, values, options, inputs[0].body.place, input_names)
    return Specification.from_digits(digits, options.k, input_names, _names(outputs, values, "y"))


def _filled_keys(columns: list[Column]) -> Digits:
    for column in columns:
        if column.digits.min() == EMPTY:
            place = column.place(int(column.digits.argmin()) // column.width)
            raise ValueError(f"The input at {place} is empty. Write a digit, or - for any value.")
    return stack(columns)


def _row_numbers(column: Column, options: ReadOptions) -> Digits:
    column.check_decimal()
    numbers = column.numbers
    if numbers.min() <= FREE:
        raise ValueError(f"The input at {column.place(int(numbers.argmin()))} must be a number.")
    return read_keys(numbers.tolist(), options)


def _filled_values(column: Column, options: ReadOptions) -> Digits:
    return fill_empty(column.digits, options, lambda i: column.place(i // column.width))


def _whole_values(column: Column, options: ReadOptions) -> Digits:
    column.check_decimal()
    numbers = fill_empty(column.numbers, options, column.place)
    width = value_width(numbers, options.num_outputs, options.k, column.place)
    return spread_digits(numbers, width, options.k, options.big)


def _names(columns: Sequence[Column], digits: Digits, default: str) -> Sequence[str] | None:
    if len(columns) == 1:
        names = columns[0].names(digits.shape[1])
    else:
        names = [name for column in columns for name in column.names(column.width)]
    return fill_names(names, default)
