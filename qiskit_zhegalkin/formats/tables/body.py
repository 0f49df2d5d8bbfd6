"""Find the header and the body of a table among titles, empty rows and notes."""

from __future__ import annotations

import itertools
import re
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ...algebra.limits import MAX_INPUTS, MAX_OUTPUTS, check_limit
from ..options import ReadOptions
from ..plain.cells import EMPTY, TRUTH_WORDS, parse_cell, show
from ..plain.table_layout import exponent

MAX_BODY_CELLS = 1 << 26
"""Cells of a table with columns of inputs."""

MAX_DISTINCT_CELLS = 1 << 21
"""Different spellings among those cells."""

SAMPLE_ROWS = 200
"""A table starts within this many rows that are not empty."""

Row: TypeAlias = tuple[int, Sequence[Any]]
"""A line number, and the cells on that line."""

_DIGIT_STRING = re.compile(r"[-0-9xX*]+")
_COMMENT = re.compile(r"//|#(?![A-Z/0]+[!?]$|N/A$|##+$)")  # Not Excel's #DIV/0! and the like.
_DIVIDERS = {"|", "||", "¦", "│", "║", "‖", ":", "=", "->", "=>", "→", "⇒", "↦"}
_FORMULA = re.compile(r"\W*[^\W\d][^=]*=[^>]")
_SIDES = re.compile(r"(?P<inputs>in(?:puts?)?)|out(?:puts?)?", re.IGNORECASE)
_INDEXED = re.compile(r"x[0-9]+")
_NAMELIKE = ("x", "t", "f", "no", "и", "л")


class _Codes(dict[Any, int]):
    """Numbers the distinct cells, so that each spelling is parsed once."""

    def __init__(self) -> None:
        super().__init__()
        self.parsed: list[int | None] = []

    def __missing__(self, cell: Any) -> int:
        check_limit("different cells", len(self) + 1, MAX_DISTINCT_CELLS)
        self.parsed.append(parse_cell(cell))
        return self.setdefault(cell, len(self))


@dataclass(frozen=True)
class Body:
    """A table's body: ``codes[row, column]`` indexes ``cells`` and their parsed ``values``.

    ``marks`` says, for the position of a column, what stands before it as if to end the inputs.
    """

    header: list[str]
    codes: NDArray[Any]
    cells: list[Any]
    values: list[int | None]
    lines: NDArray[Any]
    unit: str
    marks: dict[int, str] = field(default_factory=dict)

    def place(self, row: int) -> str:
        """Name a row of the body as its source counts."""
        return f"{self.unit} {self.lines[row]}"


def filled(cells: Sequence[Any]) -> list[Any]:
    """Return the cells that are neither blank nor a divider."""
    return [c for c in cells if not isinstance(c, str) or (c.strip() and not is_divider(c))]


def is_divider(cell: Any) -> bool:
    """Whether a cell holds only a bar, an arrow or the like."""
    return isinstance(cell, str) and cell.strip() in _DIVIDERS


def is_value(cell: Any) -> bool:
    """Whether a cell holds a number, a truth value, a don't-care or a string of digits."""
    return parse_cell(cell) is not None or bool(_DIGIT_STRING.fullmatch(str(cell).strip()))


def _is_certain_value(cell: Any) -> bool:
    text = str(cell).strip().lower()
    return is_value(cell) and text not in _NAMELIKE and not _INDEXED.fullmatch(text)


def is_data(cells: Sequence[Any]) -> bool:
    """Whether a row is one of a table's body, if perhaps a faulty one."""
    cells = filled(cells)
    count = sum(map(is_value, cells))
    if len(cells) < 2 or count == len(cells):
        return len(cells) >= 2
    certain = list(map(_is_certain_value, cells))
    return all(certain[:2]) or (sum(certain) >= 2 and 2 * count > len(cells))


def is_comment(cells: Sequence[Any]) -> bool:
    """Whether a row starts with a comment mark."""
    return _COMMENT.match(str(cells[0]).strip()) is not None


def _name(cell: Any) -> str:
    """Return a header cell's text, trimmed unless an apostrophe marks it as literal."""
    text = "" if cell is None else str(cell).lstrip()
    return text if text.startswith("'") else text.strip()


def find_body(
    rows: Iterable[Row], options: ReadOptions, *, unit: str = "line", padded: bool = False
) -> Body:
    """Read the table in ``rows``. If ``padded``, a short row ends in empty cells."""
    rows = iter(rows)
    sample = list(itertools.islice((row for row in rows if filled(row[1])), SAMPLE_ROWS))
    starts = (i for i, (_, cells) in enumerate(sample) if is_data(cells) and not is_comment(cells))
    if (start := next(starts, None)) is None:
        raise ValueError(
            "Found no table: no row holds two or more values such as 0, 1, true or false. "
            "If the file has another format, pass format=."
        )
    width = len(sample[start][1])
    while start > 1 and _resembles_row(sample[start - 1][1], width):
        start -= 1
    header: Sequence[Any] = []
    heading = start
    titled = start > 0 and len(filled(sample[start - 1][1])) == width
    if _names_look_like_values(sample[start:], options, titled):
        header, start = sample[start][1], start + 1
        if all(str(cell).strip().isdigit() for cell in filled(header)):
            header = [] if str(header[0]).strip() else ["#"] + [""] * (width - 1)
    elif start:
        above = sample[start - 1 :: -1]
        fitting = (row for row in above if not is_comment(row[1]) or _fits(row[1], width))
        line, header = next(fitting, (0, []))
        heading = start - 1
        if _resembles_row(header, width) and not _only_names(header, sample[start:]):
            raise ValueError(
                f"The cells {show(list(header))} at {unit} {line} could be a header or a faulty "
                "row. Give each column a name that is not a value, or correct the row."
            )
    body = itertools.chain(sample[start:], rows)
    result = build_body(header, body, options, unit=unit, padded=padded)
    if heading and (side := _outputs_title(sample[heading - 1][1], options)):
        result.marks[side] = "the title over the outputs"
    return result


def _outputs_title(cells: Sequence[Any], options: ReadOptions) -> int | None:
    """Return the column over which a row such as ``Inputs,,Outputs`` puts the outputs."""
    sides = [(j, _SIDES.fullmatch(_name(cell))) for j, cell in enumerate(cells) if _name(cell)]
    kinds = [match and bool(match["inputs"]) for _, match in sides]
    if kinds == [False, True] and not options.names_columns:
        raise ValueError("The titles put the outputs first. Name the input columns in inputs=.")
    return sides[1][0] if kinds == [True, False] and len(cells) > 2 else None


def _only_names(cells: Sequence[Any], rows: list[Row]) -> bool:
    """Whether words such as ``x``, ``x1`` and ``yes`` are names, since the rows have none such."""
    names = [str(cell).strip().lower() for cell in filled(cells)]
    if not all(name[0].isalpha() for name in names) or {"true", "false", "none", "nan"} & {*names}:
        return False
    words = {str(cell).strip().lower() for _, row in rows for cell in row}
    if len(set(names)) < len(names):
        return False
    if any(map(_INDEXED.fullmatch, names)):
        return not any(
            re.fullmatch(r"[-x*0][-0-9x*]+|[0-9]+[-x*][-0-9x*]*", word) for word in words
        )
    return words.isdisjoint(TRUTH_WORDS)


def _resembles_row(cells: Sequence[Any], width: int) -> bool:
    """Whether half of the cells are values, and they are as many as in a row of the body."""
    if len(cells) != width or is_comment(cells):
        return False
    return 2 * sum(map(_is_certain_value, filled(cells))) >= len(filled(cells))


def _fits(cells: Sequence[Any], width: int) -> bool:
    """Whether a comment has a cell for each column, and so may be the header."""
    return len(cells) == width or (cells[0] == "#" and len(cells) == width + 1)


def _names_look_like_values(rows: list[Row], options: ReadOptions, titled: bool) -> bool:
    """Spot the headers ``x,f`` and pandas' ``0,1,2``, which could pass for rows of the body."""
    if len(rows) < 2:
        return False
    first, *others = ([str(cell).strip().lower() for cell in cells] for _, cells in rows)
    names = filled(first)
    if names == [str(j) for j in range(len(names))] and not titled:
        if not first[0]:
            return all(cells[0] == str(row) for row, cells in enumerate(others))
        digits = all((parse_cell(cells[-1]) or 0) < options.k for cells in others)
        complete = len(rows) == SAMPLE_ROWS or exponent(len(others), options.k) is not None
        return len(names) > options.k and digits and complete and options.missing == "error"
    if _only_names(first, rows[1:]):
        return True
    if not set(names) <= set(_NAMELIKE) or len(set(names)) < len(names):
        return False
    if first[0] == "no" and all(cells[0].isdigit() for cells in others if filled(cells)[1:]):
        return True
    only_x = first[0] == "x" and all(cells[0] != "x" for cells in others)
    return only_x and options.missing == "error"


def build_body(
    header: Sequence[Any],
    rows: Iterable[Row],
    options: ReadOptions,
    *,
    unit: str,
    padded: bool = False,
) -> Body:
    """Read a body whose header is known."""
    rows = iter(rows)
    if (first := next(rows, None)) is None:
        raise ValueError("The table has no rows.")
    width = max(len(first[1]), len(header) if padded else 0)
    check_limit("columns", width, MAX_INPUTS + MAX_OUTPUTS)
    index, codes, lines = _Codes(), array("i"), array("q")
    try:
        regular = _full_rows(itertools.chain([first], rows), index, width, options, unit, padded)
        for line, cells in regular:
            codes.extend(map(index.__getitem__, cells))
            lines.append(line)
            if len(codes) > MAX_BODY_CELLS:
                check_limit("cells in a table", len(codes), MAX_BODY_CELLS)
    except TypeError as error:
        place = f"after {unit} {lines[-1]}" if lines else "at the start of the table"
        raise ValueError(f"A cell holds one value, but one {place} holds several.") from error
    if not lines:
        raise ValueError("The table has no rows.")
    matrix = np.asarray(codes).reshape(-1, width).astype(np.min_scalar_type(len(index)), order="F")
    return Body(
        list(map(_name, header)), matrix, list(index), index.parsed, np.asarray(lines), unit
    )


def _full_rows(
    rows: Iterator[Row], index: _Codes, width: int, options: ReadOptions, unit: str, padded: bool
) -> Iterator[Row]:
    """Yield rows of ``width`` cells, without empty rows, comments and closing notes."""
    note: Row | None = None
    second = min(1, width - 1)  # The = of a note such as F = AB, whose F reads as a value.
    for line, cells in rows:
        regular = len(cells) == width and cells and cells[second] != "="
        if not regular or index.parsed[index[cells[0]]] in (None, EMPTY):
            if not filled(cells) or is_comment(cells):
                continue
            if _is_note(cells, width, options):
                note = note or (line, cells)
                continue
            if (len(cells) < width and not padded) or filled(cells[width:]):
                raise ValueError(
                    f"Every row needs the same number of cells, but {unit} {line} has "
                    f"{len(cells)} and the first has {width}: {show(list(cells))}."
                )
            cells = [*cells[:width], *[""] * (width - len(cells))]
        if note:
            raise ValueError(
                f"Unknown values inside the table at {unit} {note[0]}: {show(list(note[1]))}. "
                "Keep one table to a file, and start a comment with #."
            )
        yield line, cells


def _is_note(cells: Sequence[Any], width: int, options: ReadOptions) -> bool:
    """Whether a row is prose. It must not be a faulty row that ``missing=`` would cover up."""
    words = filled(cells)
    prose = [str(word) for word in words if not is_value(word)]
    text = " ".join(map(str, cells)).strip()
    parts = re.split(r"[\s,;|]+", text)
    if "\n" in text or all(map(is_value, filled(parts))):
        return False
    if _FORMULA.match(text) and not is_data(parts[:2]):
        return True
    letters = r"[^\W\d]{3}" if re.search("[0-9]", text) else r"[^\W\d]{2}"
    if is_data(words) or not re.search(letters, " ".join(prose)):
        return False
    if len(words) == width:
        return len(prose) == width and (
            text[-1] == "." or ":" in text or options.missing == "error"
        )
    return options.missing == "error" or len(prose) == len(words)
