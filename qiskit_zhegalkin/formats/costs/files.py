"""Choose the reader for a cost's file, by its suffix or else by its content."""

from __future__ import annotations

import json
import os
import re
from pathlib import Path
from typing import Any

from ...algebra.limits import LimitError
from ..files import SUFFIXES
from ..options import ReadOptions
from ..plain.cells import show
from ..plain.table_layout import check_choice
from ..tables.json_table import json_errors
from ..tables.workbook import sheet_rows
from ..text import decode, read_bytes
from ..unread import check_readable
from .clauses import read_clauses
from .columns import RealTable, read_real_table
from .sheets import find_table, text_table
from .specification import CostSpecification
from .tables import read_cost_table

FORMATS = ("csv", "tsv", "markdown", "text", "json", "xlsx", "dimacs", "wcnf")
"""The values of the option ``format``."""

_SIGNS = {
    "wcnf": re.compile(r"^[ \t]*(?:p[ \t]+w?cnf\b|h[ \t]+-?[0-9])", re.MULTILINE | re.IGNORECASE),
    "json": re.compile(r'\A\s*(?:\{|\[\s*[\[{"])'),
}


def read_cost_file(
    path: str | os.PathLike[str],
    options: ReadOptions,
    *,
    format: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    hard_weight: float | None = None,
) -> CostSpecification:
    """Read ``path``, and name it in any error."""
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"A path is a string or a pathlib.Path, not {show(path)}.")
    check_choice("format", format, (*FORMATS, None))
    format = format or (SUFFIXES | {".wcnf": "wcnf"}).get(Path(path).suffix.lower())
    try:
        if format not in (*FORMATS, None):
            raise ValueError(
                f"A cost is read from a table or from clauses, and not from a {format} file. Read "
                "it as a BooleanOracle, and pass its truth_table to from_truth_table."
            )
        check_readable(data := read_bytes(Path(path)))
        if format == "xlsx" or data.startswith(b"PK\x03\x04"):
            table: Any = find_table(sheet_rows(data, sheet), "row")
        elif sheet is not None:
            raise ValueError("Only an xlsx workbook has sheets. Leave out sheet=.")
        else:
            text = decode(data, encoding)[0]
            if not text.strip():
                raise ValueError("The file is empty.")
            signs = (name for name, sign in _SIGNS.items() if sign.search(text, 0, 1 << 16))
            if (format := format or next(signs, "text")) in ("dimacs", "wcnf"):
                return _read_clauses(text, format, options, hard_weight)
            table = _from_json(text) if format == "json" else text_table(text)
        if hard_weight is not None:
            raise ValueError("Only weighted clauses can be hard. Leave out hard_weight=.")
        return (read_real_table if isinstance(table, RealTable) else read_cost_table)(
            table, options
        )
    except ValueError as error:
        kind = LimitError if isinstance(error, LimitError) else ValueError
        raise kind(f"{path}: {error}") from None


def _read_clauses(
    text: str, format: str, options: ReadOptions, hard_weight: float | None
) -> CostSpecification:
    if options != ReadOptions():
        raise ValueError("Clauses fix their own variables. Leave out the options of a table.")
    if format == "dimacs" and not _SIGNS["wcnf"].search(text):
        raise ValueError(
            "A DIMACS file needs a line 'p cnf VARIABLES CLAUSES', but has none. If each clause "
            'starts with its weight, pass format="wcnf".'
        )
    return read_clauses(text, hard_weight)


def _from_json(text: str) -> Any:
    def unique(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        fields: dict[str, Any] = {}
        for key, value in pairs:
            if key in fields:
                raise ValueError(f"The key {show(key)} comes twice. Remove one.")
            fields[key] = value
        return fields

    with json_errors(text):
        return json.loads(text, object_pairs_hook=unique)
