"""Tables in JSON: any form that a table has in memory, records, or named columns."""

from __future__ import annotations

import dataclasses
import json
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

from ...algebra.limits import LimitError, check_limit
from ..options import ReadOptions, choose_outputs, read_plain
from ..plain.cells import parse_cell, show
from ..plain.keyed_rows import read_pairs
from ..plain.table_input import is_s_box
from ..plain.table_layout import exponent
from ..polynomials import read_polynomials
from ..specification import Specification
from .body import build_body, is_divider
from .records import has_empty_column, is_key_text, read_named_columns, read_row_lists
from .tabular import read_body

MAX_JSON_ITEMS = 1 << 25
"""Values of a JSON file, where a string counts four more, and a list or an object eight more."""


class _Object(NamedTuple):
    """A JSON object. It is smaller than a dict, and keeps repeated keys."""

    names: tuple[str, ...]
    values: tuple[Any, ...]


def read_json(text: str, options: ReadOptions) -> Specification:
    """Read a table from JSON, in which null is a don't-care.

    >>> read_json('[{"a": 0, "f": 1}, {"a": 1, "f": 0}]', ReadOptions()).output_names
    ('f',)
    """
    shared: dict[tuple[str, ...], tuple[str, ...]] = {}

    def make_object(pairs: list[tuple[str, Any]]) -> _Object:
        names, values = zip(*pairs, strict=True) if pairs else ((), ())
        return _Object(shared.setdefault(names, names), values)

    with json_errors(text):
        return _read(json.loads(text, object_pairs_hook=make_object), options)


@contextmanager
def json_errors(text: str) -> Iterator[None]:
    """Refuse a text that is too large, and word the errors of a block that parses it."""
    size = text.count(",") + 2 * text.count('"') + 8 * (text.count("[") + text.count("{"))
    check_limit("values in a JSON file", size, MAX_JSON_ITEMS, "Use CSV.")
    try:
        yield
    except json.JSONDecodeError as error:
        raise ValueError(
            f"The file is not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}."
        ) from None
    except RecursionError:
        raise LimitError("The JSON is nested too deeply. A table needs three levels.") from None


def _read(data: Any, options: ReadOptions) -> Specification:
    if isinstance(data, _Object):
        if not data.names or not all(map(is_key_text, data.names)):
            return _read_object(_as_dict(data, "the file"), options)
        if not isinstance(data.values[0], _Object):
            return _read_mapping(data, options)
        if all(map(is_key_text, data.values[0].names)):
            raise ValueError("The JSON's objects could be rows or columns. Name the columns.")
        data = list(data.values)  # Records under their row numbers.
    if isinstance(data, list) and data and isinstance(data[0], _Object):
        header = list(_as_dict(data[0], "record 1"))
        body = build_body(header, _records(data, header), options, unit="record")
        return read_body(body, options)
    if options.layout == "grid" and isinstance(data, list):
        return read_row_lists(
            [row if isinstance(row, list) else [row] for row in data or [[]]], options
        )
    if isinstance(data, list) and data and all(isinstance(row, list) for row in data):
        if not options.layout and options.num_outputs != len(data[0]):
            _check_no_inputs(data, options)
        return read_row_lists(data, options)
    return read_plain(data, options)


def _check_no_inputs(rows: list[list[Any]], options: ReadOptions) -> None:
    """Refuse bare rows whose first cells run through all the inputs."""
    count = exponent(len(rows), options.k)
    told = options.names_columns or options.num_inputs is not None or options.num_outputs
    if told or not count or count >= len(rows[0]):
        return
    if is_s_box(rows, options.k) or has_empty_column(rows) or any(map(is_divider, rows[0])):
        return
    if len({repr(row[:count]) for row in rows}) == len(rows):
        square = len(rows) == len(rows[0]) == options.k
        raise ValueError(
            f"The rows could hold {count} inputs and then the outputs, or {len(rows[0])} outputs "
            f'alone. Pass inputs={count} for the first, or layout="rows" for the second.'
            + ' For the table of an operation, pass layout="grid".'
            * square
        )


def _as_dict(data: _Object, place: str) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for name, value in zip(data.names, data.values, strict=True):
        if name in fields:
            raise ValueError(f"The key {show(name)} comes twice in {place}. Remove one.")
        fields[name] = value
    return fields


def _records(records: list[Any], header: list[str]) -> Iterable[tuple[int, Sequence[Any]]]:
    names = tuple(header)
    for number, record in enumerate(records, 1):
        if not isinstance(record, _Object) or record.names != names:
            fields = _as_dict(record, f"record {number}") if isinstance(record, _Object) else {}
            if set(fields) != set(header):
                raise ValueError(
                    f"Every record needs the keys {show(header)}, but record {number} has "
                    f"{show(list(fields))}."
                )
            record = _Object(names, tuple(fields[name] for name in header))
        yield number, record.values


def _read_mapping(data: _Object, options: ReadOptions) -> Specification:
    """Read keys that are strings of digits or, since JSON has no other keys, row numbers."""
    keys: Sequence[Any] = data.names
    if all(key.isascii() and key.isdigit() for key in keys):
        longest = max(keys, key=len)
        same_length = all(len(key) == len(longest) for key in keys)
        certain = options.missing == "error" or min(keys)[0] == "0"
        if options.k > 10 or max(map(max, keys)) > str(options.k - 1):
            keys = list(map(parse_cell, keys))
        elif not same_length or not (certain or options.num_inputs == len(longest)):
            raise ValueError(
                f"The key {show(longest)} could be a decimal number or a string of digits. "
                "Write every key with one digit for each input, and pass their number as inputs=."
            )
    digits = read_pairs(keys, data.values, options.for_all_outputs)
    return choose_outputs(Specification.from_digits(digits, options.k), options)


def _read_object(fields: dict[str, Any], options: ReadOptions) -> Specification:
    if {"inputs", "outputs", "rows"} <= set(fields) and isinstance(fields["rows"], list):
        return _read_own(fields, options)
    if set(fields) == {"k", "inputs", "outputs"} and isinstance(fields["k"], int):
        return _read_polynomials(fields, options)
    if {"columns", "data"} <= set(fields) <= {"columns", "data", "index"}:
        if options.layout == "grid":
            raise ValueError('With layout="grid", JSON holds a list of rows and nothing else.')
        return _read_rows(fields["columns"], fields["data"], options)
    if fields and all(isinstance(column, _Object) for column in fields.values()):
        columns = {name: _as_dict(column, show(name)) for name, column in fields.items()}
        labels = list(next(iter(columns.values())))
        if any(set(column) != set(labels) for column in columns.values()):
            raise ValueError("Every column needs the same rows, but their keys differ.")
        if len(columns) == 1:
            return _read(next(iter(fields.values())), options)
        fields = {name: [column[label] for label in labels] for name, column in columns.items()}
    return read_named_columns(fields, options)


def _read_polynomials(fields: dict[str, Any], options: ReadOptions) -> Specification:
    """Read what ``zhegalkin anf --json`` prints."""
    try:
        outputs = [_as_dict(output, "an output") for output in fields["outputs"]]
        lines = [f"{o['name']} = {o['polynomial']} (mod {fields['k']})" for o in outputs]
        inputs = options.inputs or tuple(fields["inputs"])
    except (AttributeError, KeyError, TypeError):
        raise ValueError('Each of "outputs" needs a "name" and a "polynomial".') from None
    return read_polynomials("\n".join(lines), dataclasses.replace(options, inputs=inputs))


def _read_own(fields: dict[str, Any], options: ReadOptions) -> Specification:
    """Read the form that :func:`~.sinks.to_file` writes."""
    if fields.get("k", options.k) != options.k:
        raise ValueError(f"The file has k={show(fields['k'])}, but is read with k={options.k}.")
    inputs, outputs = fields["inputs"], fields["outputs"]
    if not all(
        isinstance(n, list) and n and all(isinstance(s, str) for s in n) for n in (inputs, outputs)
    ):
        raise ValueError('"inputs" and "outputs" must each be a list of names.')
    positions = tuple(range(len(inputs) + len(outputs)))
    whole = dataclasses.replace(
        options,
        num_inputs=None,
        num_outputs=None,
        inputs=positions[: len(inputs)],
        outputs=positions[len(inputs) :],
    )
    marked = [f"'{name}" for name in inputs + outputs]
    return choose_outputs(_read_rows(marked, fields["rows"], whole), options)


def _read_rows(header: Any, rows: Any, options: ReadOptions) -> Specification:
    if not isinstance(header, list) or not isinstance(rows, list):
        raise ValueError("The names of the columns and the rows must each be a list.")
    for number, row in enumerate(rows, 1):
        if not isinstance(row, list) or len(row) != len(header):
            raise ValueError(f"Row {number} must list {len(header)} values, not {show(row)}.")
    return read_body(build_body(header, enumerate(rows, 1), options, unit="row"), options)
