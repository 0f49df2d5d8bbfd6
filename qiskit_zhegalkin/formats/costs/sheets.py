"""The table of a cost in text or in a worksheet, among titles, comments and empty rows."""

from __future__ import annotations

import csv
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, TypeAlias

from ..plain.cells import parse_cell, show
from ..tables.body import SAMPLE_ROWS
from ..text import lines_of
from .columns import RealTable
from .numbers import is_number

Row: TypeAlias = tuple[int, Sequence[Any]]
"""The number of a line, and its cells."""

_DELIMITERS = ("\t", ";", "|", ",", " ")  # Of two that fit, the first wins: 1;0,5 has two cells.
_RULE = re.compile(r"[\s|:+=_-]*")


def text_table(text: str) -> RealTable:
    r"""Split text at the delimiter that makes most of its lines rows of numbers.

    >>> text_table("Costs\na;f\n0;1,5\n1;-2")[:2]
    (['a', 'f'], [('0', '1'), ('1,5', '-2')])
    """
    if (bare := text.strip()).startswith("[") and bare.endswith("]") and bare.count("[") == 1:
        text = " ".join(bare[1:-1].replace(",", " ").split())  # As Python or NumPy prints a list.
    sample = list(itertools.islice(filter(str.strip, lines_of(text)), SAMPLE_ROWS))

    def score(delimiter: str) -> tuple[int, int, bool, bool]:
        """Count the rows of one length. A name of one cell keeps 0,5 in one piece."""
        rows = [_filled(cells) for _, cells in _split(sample, delimiter)]
        width = _usual_width(rows)
        rows = [cells for cells in rows if len(cells) == width]
        names = [cells for cells in rows if not _is_data(cells)]
        if width == 1 and names and "," in names[-1][0] and "," in rows[-1][0]:
            return 0, 0, False, False  # Two names: these commas part cells.
        whole = sum(all(map(_is_value, cells)) for cells in rows if _is_data(cells))
        return whole, len(rows) - len(names), bool(names), width > 1

    return find_table(_split(lines_of(text), max(_DELIMITERS, key=score)), "line")


def _split(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    for number, line in enumerate(lines, 1):
        if _RULE.fullmatch(line) or (line.lstrip().startswith("#") and line[1:2] != delimiter):
            continue
        line = " ".join(line.split()) if delimiter == " " else line
        try:
            (cells,) = csv.reader([line], delimiter=delimiter, skipinitialspace=True)
        except csv.Error as error:
            raise ValueError(f"Line {number} is not valid CSV: {error}.") from None
        yield number, [cell.strip() for cell in cells]


def _filled(cells: Sequence[Any]) -> list[Any]:
    return [cell for cell in cells if cell != ""]


def _is_value(cell: Any) -> bool:
    return is_number(cell) or parse_cell(cell) is not None


def _is_data(filled: Sequence[Any]) -> bool:
    """Names such as x and f also spell a don't-care and false, so a row needs a true number."""
    return any(map(is_number, filled)) and 2 * sum(map(_is_value, filled)) >= len(filled)


def _usual_width(rows: Iterable[Sequence[Any]]) -> int:
    widths = Counter(len(filled) for filled in rows if _is_data(filled))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def find_table(rows: Iterable[Row], unit: str) -> RealTable:
    """Return the rows from the first one of numbers on, named by the row before that.

    A single row without names is a list of values.
    """
    rows = [row for row in rows if _filled(row[1])]
    usual = _usual_width(_filled(cells) for _, cells in rows[:SAMPLE_ROWS])

    def may_start(filled: list[Any]) -> bool:
        """A title such as "Costs, 2026" has a number too, but not the rows' length."""
        return _is_data(filled) and (len(filled) == usual or all(map(_is_value, filled)))

    first = next((j for j, (_, cells) in enumerate(rows) if may_start(_filled(cells))), None)
    if first is None:
        raise ValueError("A cost is a table of numbers, but there is no row of numbers.")
    head, body = rows[:first], rows[first:]
    while len(_filled(body[0][1])) > 1 == len(last := _filled(body[-1][1])) and not _is_data(last):
        body.pop()  # A note under the table.
    width = max(len(cells) for _, cells in body)
    columns = list(zip(*([*cells, *[""] * (width - len(cells))] for _, cells in body), strict=True))
    used = [j for j, column in enumerate(columns) if _filled(column)]
    if len(body) == 1 and not any(len(_filled(cells)) > 1 for _, cells in head):
        return RealTable([""], [[columns[j][0] for j in used]], lambda row: f"entry {row}")
    for number, cells in body:
        if len(_filled(cells)) < len(used):
            raise ValueError(
                f"Every row needs {len(used)} cells, as the longest has, but {unit} {number} has "
                f"{show(_filled(cells))}."
            )
    names = [""] * len(used)
    if head and len(_filled(cells := [*head[-1][1], *[""] * width])) >= max(len(used) - 1, 1):
        names = [str(cells[j]).strip() for j in used]
    return RealTable(names, [columns[j] for j in used], lambda row: f"{unit} {body[row][0]}")
