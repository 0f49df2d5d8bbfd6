"""Truth tables from the strings, sequences, arrays and mappings that people hold in memory."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...algebra.limits import check_limit
from ...algebra.radix import count_rows
from .cells import digit_type, parse_cell, read_digits, show, warn
from .keyed_rows import MAX_LISTED_ROWS, read_pairs
from .minterm_text import find_minterms
from .packed_hex import MAX_WORD_BITS, read_packed_hex
from .table_layout import MAX_CELLS, TableOptions, exponent, num_digits
from .table_values import (
    Digits,
    is_hex,
    is_listed,
    read_matrix,
    read_numbers,
    read_values,
    reverse_inputs,
    spells_digits,
)


def read_table(table: Any, options: TableOptions) -> Digits:
    """Return the digits of a table as rows by outputs, with ``FREE`` for a don't-care.

    ``table`` is a string of digits, a sequence or array of values, an array of rows by outputs,
    one string for each output, a mapping from integers, strings or tuples, or a list of minterms.

    >>> read_table("0-10", TableOptions(bit_order="big"))[:, 0].tolist()
    [0, 1, -1, 0]
    """
    k = options.k
    if options.layout == "grid":
        raise ValueError(f'layout="grid" needs rows of values, not {show(table)}.')
    if minterms := find_minterms(table):
        return minterms.digits(options)
    if isinstance(table, Mapping):
        return read_pairs(list(table), list(table.values()), options)
    if type(table).__name__ == "Series":
        if options.missing == "error" or table.index.tolist() != list(range(len(table))):
            return _read_series(table, options)
        table = table.tolist()
    digits = _padded(_read_rows_in_order(table, options), options)
    told = options.layout or options.num_inputs is not None or options.num_outputs
    if k > 2 and digits.shape == (k, k) and not told:
        warn(
            f"The {k} rows of {k} values were read as one input and {k} outputs. For an operation "
            'on two inputs, pass an oracle layout="grid"; to keep this reading, pass '
            f"num_outputs={k}."
        )
    return reverse_inputs(digits, k) if options.big else digits


def _padded(digits: Digits, options: TableOptions) -> Digits:
    """Add the rows that ``missing`` stands for, up to the inputs given or the next power of k."""
    k, count, wanted = options.k, len(digits), options.num_inputs
    found = num_digits(count - 1, k) if count > 1 else 0
    if wanted is not None and (wanted < found or (wanted > found and options.missing == "error")):
        raise ValueError(f"The table has {found} inputs, but inputs={wanted} was given.")
    if (size := count_rows(wanted or found, k)) == count:
        return digits
    check_limit("table cells (rows times outputs)", size * digits.shape[1], MAX_CELLS)
    rows = np.full((size, digits.shape[1]), options.fill(), digit_type(k))
    rows[:count] = digits
    return rows


def is_s_box(rows: Any, k: int) -> bool:
    """Whether 16 rows of 16 cells are mostly too large for digits, and so are values in order."""
    if k != 2 or len(rows) != 16 or not all(is_listed(row) and len(row) == 16 for row in rows):
        return False
    return sum(not isinstance(c, str) and (parse_cell(c) or 0) > 1 for r in rows for c in r) > 128


def _row(position: int) -> str:
    return f"row {position:,}"


def _read_series(series: Any, options: TableOptions) -> Digits:
    """Read a pandas Series, whose index holds the inputs."""
    index = series.index
    if index.name is None and index.dtype.kind in "iu" and not index.is_monotonic_increasing:
        raise ValueError(
            "The rows could count by their index or by their position, and the two differ. "
            "Call .sort_index() for the first, or .reset_index(drop=True) for the second."
        )
    return read_pairs(list(index), list(series), options)


def _read_rows_in_order(table: Any, options: TableOptions) -> Digits:
    if isinstance(table, str):
        if (packed := read_packed_hex([table], options)) is not None:
            return packed
        if options.num_outputs == 1 and options.k <= 10:
            table = "".join(table.split())
        return _read_columns([table], options)
    if isinstance(table, bytes | bytearray):
        if table and not table.strip(b"01-xX*\r\n"):
            raise ValueError(
                f"The bytes {show(table)} could be text or byte values. "
                "Pass table.decode() for the text, or list(table) for the values."
            )
        table = np.frombuffer(table, np.uint8)
    if isinstance(table, Iterator):
        table = list(itertools.islice(table, MAX_LISTED_ROWS + 1))
        check_limit("rows from an iterator", len(table), MAX_LISTED_ROWS, "Pass an array.")
    if type(table).__name__ == "DataFrame":
        raise ValueError("Read a DataFrame with an oracle's from_truth_table, which knows columns.")
    if hasattr(table, "__array__"):
        array = np.asanyarray(table)
        if array.ndim != 1 or array.dtype.kind not in "OUT" or np.ma.is_masked(array):
            return _read_array(array, options)
        table = array.tolist()
    if not isinstance(table, Sequence):
        raise ValueError(
            f"A table is a string, a sequence, an array or a mapping, not {show(table)}. "
            "For a callable use from_function, and for a set of inputs from_marked_states."
        )
    if isinstance(table, range):
        check_limit("rows from a range", len(table[: 1 << 62]), MAX_LISTED_ROWS, "Pass an array.")
    if (packed := read_packed_hex(table, options)) is not None:
        return packed
    if _holds_columns(table, options):
        return _read_columns(table, options)
    if is_s_box(table, options.k):
        table = [cell for row in table for cell in row]
    flat = not any(is_listed(item) or spells_digits(item, options.k) for item in table[:1])
    options.check_rows(len(table), sure=flat or any(map(is_hex, table[:256])))
    return read_values(table, options, _row)


def _read_array(array: NDArray[Any], options: TableOptions) -> Digits:
    if array.ndim not in (1, 2):
        raise ValueError(
            f"An array holds one value a row, or rows by outputs, but its shape is {array.shape}."
        )
    if np.ma.is_masked(array):
        array = np.where(np.ma.getmaskarray(array), np.array(None), np.asarray(array, object))
    array = np.asarray(array)
    if array.ndim == 2 and options.layout == "columns":
        array = array.T
    elif is_s_box(array, options.k):
        array = array.ravel()
    options.check_rows(len(array), sure=array.ndim == 1 or array.shape[1] == 1)
    return (read_numbers if array.ndim == 1 else read_matrix)(array, options, _row)


def _holds_columns(items: Sequence[Any], options: TableOptions) -> bool:
    """Decide whether a list holds one item for each output, or one for each row."""
    if options.layout:
        return options.layout == "columns"
    if not items or not all(spells_digits(item, options.k) for item in items):
        return False
    count, length = len(items), len(read_digits(items[0], options.k, "string 0"))
    k = options.k
    if exponent(length, k) is None:
        return count < length and options.num_outputs != length
    if count != length and options.num_outputs in (count, length):
        return options.num_outputs == count
    if count != length and options.num_inputs is not None:
        return k**options.num_inputs == length
    could_be_rows = count > 1 and (exponent(count, k) is not None or options.missing != "error")
    if count < length or exponent(count, k) in (None, 0):
        if could_be_rows and count > k and length <= MAX_WORD_BITS:
            warn(
                f"The {count} strings were read as {count} outputs of {length} rows each. If they "
                f'are {count} words of {length} digits, one for each row, pass layout="rows"; to '
                'keep this reading, pass layout="columns".'
            )
        return True
    by_count = f" (or num_outputs={length} and num_outputs={count})" if count != length else ""
    as_grid = ' For the table of an operation, pass layout="grid".' if count == length == k else ""
    raise ValueError(
        f"The list {show(items)} is ambiguous: it could be {count} rows of {length} outputs, or "
        f"{count} columns, one for each output, of {length} rows. "
        f'Say which with layout="rows" or layout="columns"{by_count}.{as_grid}'
    )


def _read_columns(items: Sequence[Any], options: TableOptions) -> Digits:
    options.check_outputs(len(items))
    single = TableOptions(options.k, num_outputs=1, missing=options.missing, filled=options.filled)
    columns = []
    for output, item in enumerate(items):
        place = "the table" if len(items) == 1 else f"the string for output {output}"
        if isinstance(item, str):
            columns.append(read_digits(item, options.k, place)[:, None])
        else:
            columns.append(_read_rows_in_order(item, single))
        options.check_rows(len(columns[-1]), place, sure=len(items) == 1)
        if len(columns[-1]) != len(columns[0]):
            raise ValueError(
                f"Every output needs the same length, but output 0 has {len(columns[0]):,} "
                f"entries and output {output} has {len(columns[-1]):,}."
            )
    if not columns:
        raise ValueError("A table needs at least one output, but the list is empty.")
    return columns[0] if len(columns) == 1 else np.hstack(columns)
