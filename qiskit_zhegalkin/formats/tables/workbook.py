"""Excel workbooks (xlsx), through openpyxl."""

from __future__ import annotations

import io
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from typing import Any

from ...algebra.limits import check_limit
from ..options import ReadOptions, find_columns, read_plain
from ..plain.cells import show
from ..plain.minterm_text import is_minterms
from ..specification import Specification
from ..text import MAX_FILE_BYTES, MAX_LINES
from .body import MAX_BODY_CELLS, SAMPLE_ROWS, Row, filled, find_body, is_value
from .operation_grid import read_grid
from .tabular import read_body
from .value_list import is_value_list, read_value_list


def read_workbook(data: bytes, options: ReadOptions, sheet: str | int | None) -> Specification:
    """Read the table on one sheet. A formula counts as the value that was saved with it."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # About styles and extensions.
        rows = sheet_rows(data, sheet)
        sample = list(itertools.islice(rows, SAMPLE_ROWS))
        rows = itertools.chain(sample, rows)
        head = _as_text(iter(sample))
        if is_minterms(head):
            return read_plain(_as_text(rows), options)
        rows, ahead = itertools.tee(rows)
        if grid := read_grid((cells for _, cells in ahead), options):
            return grid
        del ahead
        if is_value_list(head, options):
            return read_value_list(_as_text(rows), options)
        return read_body(find_body(rows, options, unit="row", padded=True), options)


def _as_text(rows: Iterator[Row]) -> str:
    parts: list[str] = []
    previous = 1
    for number, cells in rows:
        parts += "\n" * (number - previous), ",".join(map(str, cells)).strip(",")
        previous = number
    return "".join(parts)


def sheet_rows(data: bytes, sheet: str | int | None) -> Iterator[Row]:
    """Yield the number and the cells of each filled row of one sheet."""
    try:
        import openpyxl
    except ImportError:
        raise ValueError(
            "Reading xlsx needs openpyxl: install the extra 'spreadsheets', or save it as CSV."
        ) from None
    try:
        size = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        check_limit("bytes in an unpacked workbook", size, MAX_FILE_BYTES, "Save it as CSV.")
        yield from _rows(lambda **how: openpyxl.load_workbook(io.BytesIO(data), True, **how), sheet)
    except (ValueError, MemoryError):
        raise
    except Exception as error:  # A damaged file raises whatever openpyxl happens to meet.
        raise ValueError(
            f"The file is not a readable xlsx workbook ({error}). Save it again, or as CSV."
        ) from error


def _rows(load: Any, sheet: str | int | None) -> Iterator[Row]:
    """Yield the filled rows. The saved values are loaded only once a formula turns up."""
    worksheet = _choose_sheet(load(), sheet)
    saved, count = None, 0
    for number, cells in enumerate(_cells(worksheet), 1):
        count += len(cells)
        check_limit("cells in a sheet", count, MAX_BODY_CELLS)
        if saved is None and any(map(_is_formula, cells)):
            saved = itertools.islice(
                _cells(load(data_only=True)[worksheet.title]), number - 1, None
            )
        values = cells if saved is None else next(saved)
        for cell, value in zip(cells, values, strict=False):
            if value is None and cell is not None:
                raise ValueError(
                    f"The formula {show(cell)} in row {number} has no saved value. "
                    "Open the workbook in a spreadsheet program and save it."
                )
        if filled(row := ["" if value is None else value for value in values]):
            yield number, row


def _is_formula(cell: object) -> bool:
    return cell.startswith("=") if isinstance(cell, str) else "Formula" in type(cell).__name__


def _cells(worksheet: Any) -> Iterator[tuple[Any, ...]]:
    worksheet.reset_dimensions()  # Some programs write wrong ones.
    for number, cells in enumerate(worksheet.iter_rows(values_only=True), 1):
        check_limit("rows in a sheet", number, MAX_LINES)
        yield cells


def _has_values(worksheet: Any) -> bool:
    """Whether a sheet may hold a table, as against a few lines of text."""
    rows = (filled([cell for cell in row if cell is not None]) for row in _cells(worksheet))
    sample = itertools.islice(filter(None, rows), SAMPLE_ROWS)
    return any(is_value(cell) or _is_formula(cell) for row in sample for cell in row)


def _choose_sheet(workbook: Any, sheet: str | int | None) -> Any:
    sheets = workbook.worksheets
    if sheet is not None:
        return sheets[find_columns("sheet", [sheet], [s.title for s in sheets], "sheet")[0]]
    used = [s for s in sheets if any(cell is not None for row in _cells(s) for cell in row)]
    used = [s for s in used if _has_values(s)] or used
    if not used:
        raise ValueError("The workbook is empty.")
    if len(used) > 1:
        choices = " or ".join(f'sheet="{s.title}"' for s in used[:8])
        raise ValueError(
            f"The workbook has {len(used)} sheets that could hold the table. Pass {choices}."
        )
    return used[0]
