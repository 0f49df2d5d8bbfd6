"""Tables in memory that have columns: DataFrames, dicts of columns, and lists of rows or dicts."""

from __future__ import annotations

import dataclasses
import itertools
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ..options import ReadOptions, read_minterms, read_plain
from ..plain.cells import show
from ..plain.minterm_text import is_minterms
from ..plain.minterms import keyed_minterms, title_value
from ..plain.table_layout import exponent
from ..plain.table_values import is_hex, is_listed
from ..specification import Specification
from .body import Row, build_body, filled, find_body, is_value
from .operation_grid import read_grid
from .tabular import read_body

_ROWS_AT_ONCE = 1 << 14


def read_in_memory(table: Any, options: ReadOptions) -> Specification:
    """Read any table that is held in memory."""
    if any(kind.__name__ == "DataFrame" for kind in type(table).__mro__):
        return read_data_frame(table, options)
    if options.layout == "grid" and (rows := _grid_rows(table)):
        return read_row_lists(rows, options)
    if isinstance(table, Mapping) and _has_named_columns(table):
        return read_named_columns(table, options)
    if is_listed(table) and len(table):
        if isinstance(table[0], Mapping):
            header = list(table[0])
            return read_body(
                build_body(header, _records(table, header), options, unit="record"), options
            )
        if is_listed(table[0]):
            return read_row_lists(table, options)
    return read_plain(table, options)


def _grid_rows(table: Any) -> list[Any]:
    """Return the rows of a grid that is a list of strings, or maps each row's label to the row."""
    if is_listed(table):
        return [row if is_listed(row) else [row] for row in table]
    if not isinstance(table, Mapping) or not table:
        return []
    rows = [dict(enumerate(row)) if is_listed(row) else row for row in table.values()]
    if not all(isinstance(row, Mapping) and row.keys() == rows[0].keys() for row in rows):
        raise ValueError('With layout="grid" a mapping holds rows, all with the same labels.')
    top = list(rows[0])
    return [top, *([key, *(row[j] for j in top)] for key, row in zip(table, rows, strict=True))]


def _has_named_columns(table: Mapping[Any, Any]) -> bool:
    names = (key for key in table if isinstance(key, str) and not is_key_text(key))
    return any(name[:1].isalpha() or name == "#" for name in names)


def is_key_text(text: str) -> bool:
    """Whether a mapping's key spells an input, as against naming a column."""
    return (
        re.fullmatch(r"[-0-9xX*_, ]+|[TF]{2,}|0[xb][0-9a-fA-F]+", text) is not None
        and text not in "xX"
    )


def _records(table: Sequence[Any], header: list[Any]) -> Iterator[Row]:
    """Yield the values of each mapping of ``table``, in the order of ``header``."""
    for number, record in enumerate(table, 1):
        if not isinstance(record, Mapping) or record.keys() != set(header):
            raise ValueError(
                f"Every record needs the keys {show(header)}, but record {number} is "
                f"{show(record)}."
            )
        yield number, [record[name] for name in header]


def read_row_lists(rows: Any, options: ReadOptions) -> Specification:
    """Read rows of outputs or, given a header or ``inputs=``, rows that start with inputs."""
    if not all(map(is_listed, rows[:1] if isinstance(rows, np.ndarray) else rows)):
        return read_plain(rows, options)
    worded = any(isinstance(cell, str) and cell.strip() and not is_value(cell) for cell in rows[0])
    # Bare numbers have no corner, so a long array of them need not be searched for labels.
    numeric = isinstance(rows, np.ndarray) and rows.dtype.kind in "biu" and options.layout != "grid"
    if not numeric and (grid := read_grid(rows, options)):
        return grid
    if options.layout:
        return read_plain(rows, options)
    if worded and len(rows[0]) == 1 and title_value(rows[0][0]) is not None:
        return read_plain([cell for row in rows for cell in row], options)
    if worded or has_empty_column(rows):
        return read_body(find_body(enumerate(rows), options, unit="row"), options)
    if options.inputs or options.num_inputs is not None:
        rows = rows.tolist() if isinstance(rows, np.ndarray) else rows
        return read_body(build_body([], enumerate(rows), options, unit="row"), options)
    return read_plain(rows, options)


def has_empty_column(rows: Any) -> bool:
    """Whether every row has a blank at the same place, between other cells."""
    inner = range(1, len(rows[0]) - 1)
    return any(all(len(row) > j and not filled([row[j]]) for row in rows) for j in inner)


def read_named_columns(columns: Mapping[Any, Any], options: ReadOptions) -> Specification:
    """Read a mapping from names to columns: inputs and outputs, or a string for each output."""
    if not columns:
        raise ValueError("The table is empty.")
    if minterms := keyed_minterms(columns):
        return read_minterms(minterms, options)
    header, cells = list(columns), list(columns.values())
    if all(isinstance(column, str) and is_minterms(column) for column in cells):
        return read_plain(cells, options, list(map(str, header)))
    for name, column in columns.items():
        if not (isinstance(column, str) or is_listed(column)):
            raise ValueError(
                f"The key {show(name)} is no string of digits, so it names a column, but its "
                f"value {show(column)} is not a list."
            )
        if len(column) != len(cells[0]):
            raise ValueError(
                f"Every column needs the same length, but {show(header[0])} has {len(cells[0]):,} "
                f"values and {show(name)} has {len(column):,}."
            )
    names = list(map(str, header))
    if len(cells) == 1:
        return read_plain(cells[0], options, names)
    strings = all(isinstance(column, str) for column in cells)
    if not strings and (
        grid := read_grid(itertools.chain([header], zip(*cells, strict=True)), options)
    ):
        return grid
    if options.layout == "grid":
        return read_plain(cells, options)
    if options.layout or (strings and not _starts_with_inputs(cells, options)):
        return read_plain(cells, dataclasses.replace(options, layout="columns"), names)
    rows = enumerate(zip(*cells, strict=True))
    return read_body(build_body(header, rows, options, unit="row"), options)


def _starts_with_inputs(columns: list[str], options: ReadOptions) -> bool:
    """Whether the user says that some strings are inputs. If they might be, ask."""
    if any(map(is_hex, columns)):
        return False
    if options.inputs or options.num_inputs is not None:
        return True
    count = exponent(len(columns[0]), options.k) or len(columns)
    if count < len(columns) and len(set(zip(*columns[:count], strict=True))) == len(columns[0]):
        raise ValueError(
            f"The first {count} strings could be the inputs, or outputs like the others. "
            f'Pass inputs={count} for the first, or layout="columns" for the second.'
        )
    return False


def read_data_frame(frame: Any, options: ReadOptions) -> Specification:
    """Read a pandas DataFrame. An index with names, or of strings, holds inputs."""
    rows = _frame_rows(frame)
    index = frame.index
    named = any(name is not None for name in index.names)
    keyed = index.inferred_type == "string" and all(map(is_value, index[:1]))
    if grid := _read_frame_grid(frame, options):
        return grid
    if options.layout:
        names = [name for name in frame.columns if isinstance(name, str)]
        layout = dataclasses.replace(options, layout="rows")
        return read_plain([cells for _, cells in rows], layout, names)
    if len(frame.columns) == 1 and not named:
        return read_plain(frame.iloc[:, 0], options, [n for n in frame if isinstance(n, str)])
    if named or keyed or index.nlevels > 1:
        labels = ["" if name is None else name for name in index.names]
        keys = (key if index.nlevels > 1 else (key,) for key in index)
        rows = ((number, [*key, *cells]) for key, (number, cells) in zip(keys, rows, strict=True))
        header = [*labels, *frame.columns]
    else:
        header = list(frame.columns)
    if all(isinstance(name, int) for name in frame.columns):
        header = header[: len(header) - len(frame.columns)] + [""] * len(frame.columns)
    return read_body(build_body(header, rows, options, unit="row"), options)


def _read_frame_grid(frame: Any, options: ReadOptions) -> Specification | None:
    """Read a grid whose rows are labelled by the first column, or else by the index."""
    header, rows = list(frame.columns), (cells for _, cells in _frame_rows(frame))
    if not header or not is_value(header[-1]):
        return read_grid(rows, options) if options.layout == "grid" else None
    if is_value(header[0]) and exponent(len(header), options.k):
        unlabelled = all(type(axis).__name__ == "RangeIndex" for axis in frame.axes)
        if unlabelled and options.layout != "grid" and frame.shape != (16, 16):
            return None
        names = [str(axis.name) for axis in frame.axes if axis.name is not None]
        header.insert(0, "\\".join(names))
        rows = ([label, *cells] for label, cells in zip(frame.index, rows, strict=True))
    return read_grid(itertools.chain([header], rows), options)


def _frame_rows(frame: Any) -> Iterator[Row]:
    for start in range(0, len(frame), _ROWS_AT_ONCE):
        block = frame.iloc[start : start + _ROWS_AT_ONCE]
        cells = block.to_numpy(dtype=object, copy=True)
        absent = block.isna().to_numpy()
        cells[absent] = [None if cell is None else "" for cell in cells[absent]]
        yield from enumerate(cells.tolist(), start)
