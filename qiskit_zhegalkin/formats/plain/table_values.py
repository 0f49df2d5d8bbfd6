"""The values of a table's rows, as an array of rows by outputs."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...algebra.limits import MAX_OUTPUTS, check_limit
from .cells import EMPTY, FREE, digit_error, digit_type, parse_cell, read_cell, read_digits, show
from .table_layout import MAX_CELLS, TableOptions, check_length, num_digits

Digits: TypeAlias = NDArray[Any]
"""Digits below k, with ``FREE`` for a don't-care."""

Place: TypeAlias = Callable[[int], str]
"""Names the row at a position, for a message."""

_HEX_NUMBER = re.compile(r"0x[01]*[2-9a-f][0-9a-f]*", re.IGNORECASE)


def is_listed(item: object) -> bool:
    """Whether ``item`` lists digits one by one."""
    return isinstance(item, list | tuple) or (isinstance(item, np.ndarray) and item.ndim > 0)


def whole_numbers(cells: NDArray[Any], place: Place) -> NDArray[Any]:
    """Check a flat array of cells, and return its whole numbers, ``FREE`` and ``EMPTY``."""
    kind = cells.dtype.kind
    if kind == "b":
        return cells.view(np.uint8)
    if kind == "u" or (kind == "i" and cells.min(initial=0) >= 0):
        return cells
    if (
        kind == "f"
        and ((cells >= 0) & (cells < np.float64(2**53)) & (cells == cells.round())).all()
    ):
        return cells.astype(np.int64)
    values = []
    for position, cell in enumerate(cells):
        value = parse_cell(cell)
        values.append(read_cell(cell, place(position)) if value is None else value)
    return number_array(values)


def number_array(values: Sequence[Any]) -> NDArray[Any]:
    """Make an array of integers without losing the digits of large ones."""
    try:
        return np.array(values, np.int64)
    except OverflowError:
        return np.array(values, object)


def fill_empty(values: NDArray[Any], options: TableOptions, place: Place) -> NDArray[Any]:
    """Replace ``EMPTY`` as the option ``missing`` says."""
    if values.dtype.kind == "u" or values.min(initial=0) != EMPTY:
        return values
    if options.missing == "error":
        raise ValueError(
            f"There is no value at {place(int(np.argmin(values)))}: it is empty or NaN, which "
            'could mean 0 or a don\'t-care. Fill it in, or pass missing="zero" or '
            'missing="dont_care".'
        )
    return np.where(values == EMPTY, options.fill(), values)


def reverse_inputs(digits: Digits, k: int) -> Digits:
    """Reorder rows so that the digits of each row's number are reversed."""
    count = check_length(len(digits), k)
    low, high = count // 2, count - count // 2
    low_order, high_order = (np.arange(k**n).reshape((k,) * n).T.ravel() for n in (low, high))
    blocks = digits.reshape(k**high, k**low, -1)[high_order].transpose(1, 0, 2)
    return blocks[low_order].reshape(digits.shape)


def spread_digits(values: NDArray[Any], width: int, k: int, big: bool) -> Digits:
    """Spread whole numbers over ``width`` digits each. ``FREE`` fills its whole row."""
    if width == 1 and values.dtype != object:
        return values[:, None]
    check_limit("table cells (rows times outputs)", len(values) * width, MAX_CELLS)
    digits = np.empty((width, len(values)), digit_type(k))
    rest = values if k <= 127 or values.dtype == object else values.astype(np.uint64)
    for position in range(width):
        digits[position], rest = (rest & 1, rest >> 1) if k == 2 else (rest % k, rest // k)
    if values.dtype.kind != "u":
        digits[:, values == FREE] = FREE
    return (digits[::-1] if big else digits).T


def value_width(values: NDArray[Any], width: int | None, k: int, place: Place) -> int:
    """Return the number of outputs that ``values`` need, or check that ``width`` is enough."""
    largest = int(values.max(initial=0))
    if width is None and k == 2:
        width = num_digits(largest, k)
        check_limit("outputs", width, MAX_OUTPUTS)
    limit = k ** (width or 1)
    if largest < limit:
        return width or 1
    row = int(np.argmax(values >= limit))
    if width is None:
        raise ValueError(
            f"With k={k} a value is in 0..{k - 1}, but {place(row)} is {show(values[row])}. "
            "Correct it, or pass num_outputs= if each value holds several digits."
        )
    raise ValueError(
        f"With num_outputs={width} a value is in 0..{show(limit - 1)}, but {place(row)} is "
        f"{show(values[row])}, which is too wide. Correct it, or raise num_outputs=."
    )


def read_numbers(cells: NDArray[Any], options: TableOptions, place: Place) -> Digits:
    """Read one whole number a row."""
    values = fill_empty(whole_numbers(cells, place), options, place)
    width = value_width(values, options.num_outputs, options.k, place)
    return spread_digits(values, width, options.k, options.big)


def read_matrix(cells: NDArray[Any], options: TableOptions, place: Place) -> Digits:
    """Read an array of rows by outputs."""
    width = cells.shape[1]
    if width == 0:
        raise ValueError("A table needs at least one output, but its rows are empty.")
    if width == 1 and options.num_outputs:
        return read_numbers(cells[:, 0], options, place)
    options.check_outputs(width)

    def cell_place(position: int) -> str:
        return f"output {position % width} of {place(position // width)}"

    values = fill_empty(whole_numbers(cells.ravel(), cell_place), options, cell_place)
    if int(values.max(initial=0)) >= options.k:
        position = int(np.argmax(values >= options.k))
        error = digit_error(int(values[position]), options.k, cell_place(position))
        if len(cells) == width:
            raise ValueError(f'{error} For the table of an operation, pass layout="grid".')
        raise error
    return values.astype(digit_type(options.k)).reshape(cells.shape)


def is_hex(item: object) -> bool:
    """Whether ``item`` is a number such as ``0x1f``. ``0x10`` could be digits and a don't-care."""
    return isinstance(item, str) and _HEX_NUMBER.fullmatch(item) is not None


def spells_digits(item: object, k: int) -> bool:
    """Whether ``item`` is a string of several digits, as against one number or word."""
    if not isinstance(item, str) or len(text := item.strip()) < 2:
        return False
    if k > 10:
        return parse_cell(text) is None
    return text.isdigit() or parse_cell(text) is None or set(text) <= set("01xX")


def read_values(items: Sequence[Any], options: TableOptions, place: Place) -> Digits:
    """Read one item a row: a number, a string like a counts key, or the outputs listed."""
    if set(map(type, items)) <= {int, bool}:
        return read_numbers(number_array(items), options, place)
    rows: dict[int, Any] = {}
    in_hex = any(is_hex(item) for item in items)
    for position, item in enumerate(items):
        if is_listed(item):
            rows[position] = item
        elif not in_hex and spells_digits(item, options.k):
            digits = read_digits(item, options.k, place(position)).tolist()
            digits = [None if digit == FREE else digit for digit in digits]
            rows[position] = digits if options.big else digits[::-1]
    if not rows:
        return read_numbers(np.fromiter(items, object, len(items)), options, place)
    first = next(iter(rows))
    width = len(rows[first])
    cells: list[Any] = []
    for position, item in enumerate(items):
        row = rows.get(position, [item] * width if parse_cell(item) == FREE else [item])
        if len(row) != width:
            raise ValueError(
                f"Every row needs the same number of outputs, but {place(first)} has {width} "
                f"and {place(position)} has {len(row)}: {show(item)}."
            )
        cells.extend(row)
    plain = set(map(type, cells)) <= {int, bool}
    matrix = number_array(cells) if plain else np.fromiter(cells, object, len(cells))
    return read_matrix(matrix.reshape(len(items), width), options, place)
