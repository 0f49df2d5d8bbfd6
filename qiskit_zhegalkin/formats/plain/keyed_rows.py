"""Tables whose rows carry their own inputs, and so may come in any order."""

from __future__ import annotations

import itertools
import re
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...algebra.limits import MAX_INPUTS, check_limit
from .cells import EMPTY, FREE, digit_error, digit_type, parse_cell, read_digits, show
from .table_layout import MAX_CELLS, TableOptions, exponent, num_digits
from .table_values import Digits, Place, is_listed, number_array, read_values, spread_digits

MAX_LISTED_ROWS = 1 << 24
"""Rows of a table given row by row, counting all that a ``-`` among the inputs stands for."""

_SHOWN = 8


def expand_keys(keys: Digits, k: int) -> tuple[NDArray[np.int64], NDArray[np.intp]]:
    """Return the numbers of the rows that ``keys`` stand for, and the key behind each."""
    advice = "Give a wide function as a PLA file, an expression or marked states."
    check_limit("rows in a table given row by row", k ** keys.shape[1], MAX_LISTED_ROWS, advice)
    free = keys == FREE
    total = int((k ** free.sum(axis=1)).sum())
    check_limit("rows once each - among the inputs is spelled out", total, MAX_LISTED_ROWS, advice)
    rows = np.zeros(len(keys), np.int64)
    for variable in range(keys.shape[1]):
        rows += np.maximum(keys[:, variable], 0).astype(np.int64) * k**variable
    origins = np.arange(len(keys))
    for variable in np.flatnonzero(free.any(axis=0)).tolist():
        chosen = free[origins, variable]
        steps = np.arange(1, k)[:, None] * k**variable
        rows = np.concatenate([rows, (rows[chosen] + steps).ravel()])
        origins = np.concatenate([origins, np.tile(origins[chosen], k - 1)])
    return rows, origins


def assemble(
    keys: Digits,
    values: Digits,
    options: TableOptions,
    place: Place,
    names: Sequence[str] | None = None,
) -> Digits:
    """Put each row of ``values`` where its inputs, the same row of ``keys``, say."""
    k, num_inputs = options.k, keys.shape[1]
    size = k**num_inputs

    def describe(row: int) -> str:
        labels = names or [f"x{j}" for j in range(num_inputs)]
        digits = [row // k**j % k for j in range(num_inputs)]
        number = sum(d * k**j for j, d in enumerate(digits[::-1])) if options.big else row
        spelled = " ".join(f"{label}={digit}" for label, digit in zip(labels, digits, strict=True))
        return f"({spelled})" if names else f"{number} ({spelled})"

    rows, origins = expand_keys(keys, k)
    width = values.shape[1]
    check_limit("table cells (rows times outputs)", max(size, len(rows)) * width, MAX_CELLS)
    source = np.full(size, len(keys), np.int32)
    source[rows] = origins
    absent = np.flatnonzero(source == len(keys))
    default = np.full((1, width), options.fill() if absent.size else 0, digit_type(k))
    digits = np.concatenate([values.astype(digit_type(k)), default])[source]
    differ = (digits[rows] != values[origins]).any(axis=1)
    if differ.any():
        clash = int(np.argmax(differ))
        first, second = sorted((int(origins[clash]), int(source[rows[clash]])))
        raise ValueError(
            f"Conflicting rows: {place(first)} and {place(second)} give different outputs for "
            f"the input {describe(int(rows[clash]))}. Correct or remove one of them."
        )
    if absent.size and options.missing == "error":
        listed = ", ".join(describe(int(row)) for row in absent[:_SHOWN])
        more = f" and {absent.size - _SHOWN:,} more" if absent.size > _SHOWN else ""
        raise ValueError(
            f"The table is missing {absent.size:,} of its {size:,} rows: {listed}{more}. "
            'Add them, or pass missing="zero" or missing="dont_care".'
        )
    return digits


def read_key(key: Any, options: TableOptions) -> Sequence[int]:
    """Return the digits of a key that is a string or a tuple, variable 0 first."""
    if isinstance(key, str):
        digits = read_digits(key, options.k, f"the key {show(key)}").tolist()
        return digits if options.big else digits[::-1]
    digits = []
    for cell in key:
        value = parse_cell(cell)
        if value is None or value == EMPTY or value >= options.k:
            raise digit_error(cell, options.k, f"a digit of the key {show(key)}")
        digits.append(value)
    return digits


def read_keys(keys: Sequence[Any], options: TableOptions) -> Digits:
    """Return one row of digits for each integer, string or tuple of ``keys``."""
    width = options.num_inputs
    texts = [key for key in keys if isinstance(key, str)]
    binary = options.k > 2 and texts and all(set(text) <= set("01") for text in texts)
    if binary and width is None and options.missing != "error":
        raise ValueError(
            f"The key {show(texts[0])} could list digits, or their binary codes as a counts key "
            "does. Use tuples as keys, or pass inputs= to read one digit from each character."
        )
    if len(texts) == len(keys) and (plain := _read_plain_keys(texts, options)) is not None:
        return plain
    spelled = {
        position: read_key(key, options)
        for position, key in enumerate(keys)
        if type(key) is not int and (isinstance(key, str) or is_listed(key))
    }
    for position, digits in spelled.items():
        width = len(digits) if width is None else width
        if len(digits) != width:
            raise ValueError(
                f"Every key needs one digit for each of the {width} inputs, but "
                f"{show(keys[position])} has {len(digits)}."
            )
    numbered = [position for position in range(len(keys)) if position not in spelled]
    numbers = [_row_number(keys[position]) for position in numbered]
    largest = max(numbers, default=0)
    if width is None:
        width = num_digits(largest, options.k)
        if options.missing != "error" and exponent(len(keys), options.k) != width:
            raise ValueError(
                f"Row numbers up to {show(largest)} could belong to {width} inputs or to more. "
                f"Pass inputs={width}, or the number that you mean."
            )
    check_limit("inputs", width, MAX_INPUTS)
    if largest >= options.k**width:
        raise ValueError(f"The key {show(largest)} is too large for {width} inputs.")
    check_limit("table cells (rows times inputs)", len(keys) * width, MAX_CELLS)
    result = np.empty((len(keys), width), digit_type(options.k))
    if numbers:
        result[numbered] = spread_digits(number_array(numbers), width, options.k, options.big)
    if spelled:
        flat = np.fromiter(itertools.chain.from_iterable(spelled.values()), result.dtype)
        result[list(spelled)] = flat.reshape(len(spelled), width)
    return result


def _read_plain_keys(keys: list[str], options: TableOptions) -> Digits | None:
    """Read all the keys at once, if they are bare digits of the right length."""
    lengths = set(map(len, keys))
    if options.k > 10 or len(lengths) != 1 or options.num_inputs not in (None, *lengths):
        return None
    check_limit("inputs", len(keys[0]), MAX_INPUTS)
    if not re.fullmatch(f"[0-{options.k - 1}]+", text := "".join(keys)):
        return None
    digits = read_digits(text, options.k, "the keys").reshape(len(keys), -1)
    return digits if options.big else digits[:, ::-1]


def _row_number(key: object) -> int:
    number = key if type(key) is int else parse_cell(key)
    if number is None or number < 0:
        raise ValueError(
            f"A key is a whole number from 0 up, a string of digits or a tuple, not {show(key)}."
        )
    return number


def read_pairs(keys: Sequence[Any], values: Sequence[Any], options: TableOptions) -> Digits:
    """Read the keys of a mapping and their values."""
    if not keys and options.num_inputs is None:
        raise ValueError('The table is empty. For a constant, pass inputs= and missing="zero".')

    def place(position: int) -> str:
        return f"the entry for {show(keys[position])}"

    return assemble(read_keys(keys, options), read_values(values, options, place), options, place)
