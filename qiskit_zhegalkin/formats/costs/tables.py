"""A cost as a table in memory: values in order, rows, named columns, or a mapping to values."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence, Set
from typing import Any

import numpy as np

from ...algebra.truth_table import TruthTable
from ..options import ReadOptions
from ..plain.cells import show
from .columns import RealTable, read_real_table
from .sheets import text_table
from .specification import CostSpecification


def read_cost_table(table: Any, options: ReadOptions) -> CostSpecification:
    """Read any of the forms.

    >>> costs = {"00": 0.5, "01": -1, "10": 0, "11": 2}
    >>> read_cost_table(costs, ReadOptions()).function.table().tolist()
    [0.5, -1.0, 0.0, 2.0]
    """
    return read_real_table(_as_table(table), options)


def _entry(row: int) -> str:
    return f"entry {row}"


def _is_list(item: Any) -> bool:
    is_sequence = isinstance(item, Sequence) and not isinstance(item, str | bytes)
    return is_sequence or getattr(item, "ndim", 0) > 0


def _as_table(table: Any) -> RealTable:
    if isinstance(table, str):
        if re.fullmatch("[01]+", table):
            return RealTable([""], [list(table)], _entry)
        return text_table(table)
    if isinstance(table, TruthTable):
        if table.k != 2:
            raise ValueError(f"A cost's inputs are bits, but this table has k = {table.k}.")
        table = np.asarray(table)
    if hasattr(table, "to_frame"):  # A Series of pandas, whose index holds the inputs.
        return _of_mapping(list(table.index), table.tolist())
    if hasattr(table, "reset_index"):  # A DataFrame. An index of inputs has names.
        if any(name is not None for name in table.index.names) or len(table.columns) == 1:
            table = table.reset_index()
        return _of_named([(name, column.tolist()) for name, column in table.items()])
    if isinstance(table, Mapping):
        if table and all(map(_is_list, table.values())):
            return _of_named(list(table.items()))
        return _of_mapping(list(table), list(table.values()))
    if not isinstance(table, Iterable) or isinstance(table, Set) or getattr(table, "ndim", 1) < 1:
        raise ValueError(
            "A cost's table is a list or an array of numbers, a mapping from inputs to numbers or "
            f"a DataFrame, but received {show(table)}."
        )
    rows: Any = np.asarray(table) if isinstance(table, np.ndarray) else list(table)
    if len(rows) and isinstance(rows[0], Mapping):
        return _of_records(rows)
    return _of_rows(rows) if len(rows) and _is_list(rows[0]) else RealTable([""], [rows], _entry)


def _of_rows(rows: Any) -> RealTable:
    for row, cells in enumerate(rows):
        if not _is_list(cells) or len(cells) != len(rows[0]):
            raise ValueError(
                f"Every row needs {len(rows[0])} cells, but row {row} is {show(cells)}."
            )
    if len(rows) == len(rows[0]):
        raise ValueError(
            "A square table could be a matrix of weights, a grid of values, or rows of inputs and "
            "values. Give the values as one list, or state x·Q·x with from_function."
        )
    return RealTable([""] * len(rows[0]), list(zip(*rows, strict=True)), lambda row: f"row {row}")


def _of_named(columns: list[tuple[Any, Any]]) -> RealTable:
    for name, cells in columns:
        if len(cells) != len(columns[0][1]):
            raise ValueError(f"Columns {show(columns[0][0])} and {show(name)} differ in length.")
    names = [name if isinstance(name, str) else "" for name, _ in columns]
    return RealTable(names, [list(cells) for _, cells in columns], lambda row: f"row {row}")


def _of_records(records: Any) -> RealTable:
    for row, record in enumerate(records):
        if not isinstance(record, Mapping) or record.keys() != records[0].keys():
            raise ValueError(
                f"Every record needs the keys {show(list(records[0]))}, but record {row} is "
                f"{show(record)}."
            )
    return _of_named([(name, [record[name] for record in records]) for name in records[0]])


def _of_mapping(keys: list[Any], values: list[Any]) -> RealTable:
    """A key is a row number, a string of bits, or a tuple with the first variable first."""
    parts = [key if isinstance(key, tuple) else (key,) for key in keys]
    for key, part in zip(keys, parts, strict=True):
        if len(part) != len(parts[0]):
            raise ValueError(f"The keys {show(keys[0])} and {show(key)} differ in length.")
    cells = [*zip(*parts, strict=True), values]
    return RealTable([""] * len(cells), cells, lambda row: f"the entry for {show(keys[row])}")
