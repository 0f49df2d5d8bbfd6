"""The columns of a table's body, as digits."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..options import ReadOptions
from ..plain.cells import EMPTY, FREE, cell_error, digit_error, digit_type, read_digits, show
from ..plain.table_values import Digits, number_array
from .body import Body, is_divider

EMPTY_COLUMN = "the empty column"
_UNKNOWN = -3
_NOTE_NAMES = ("comment", "description", "note", "remark")
_INDEX_NAMES = ("#", "№", "id", "idx", "index", "no", "no.", "nr", "nr.", "row", "unnamed: 0")


def is_index_name(name: str) -> bool:
    """Whether people call a column of row numbers so."""
    return name.lower() in _INDEX_NAMES


def is_output_name(name: str) -> bool:
    """Whether people call an output so, and hardly ever a first input."""
    return re.fullmatch(r"f|f\(.*\)|out|output|result", name, re.IGNORECASE) is not None


@dataclass
class Column:
    """One column. A string of digits in each cell makes it several digits wide.

    ``mark`` says what stands before it as if to end the inputs, and ``bus`` holds the digits of
    each distinct cell under a heading such as ``q[2..0]``.
    """

    body: Body
    position: int
    table: NDArray[Any]
    options: ReadOptions
    heading: str = ""
    listed_names: list[str] | None = None
    mark: str = ""
    bus: Digits | None = None

    @property
    def name(self) -> str:
        """The heading, without the apostrophe by which spreadsheets mark text."""
        return self.heading.removeprefix("'")

    @property
    def codes(self) -> NDArray[Any]:
        """The index of each cell among the body's distinct cells."""
        return self.body.codes[:, self.position]

    @cached_property
    def distinct(self) -> NDArray[np.intp]:
        """The codes that occur."""
        return np.flatnonzero(np.bincount(self.codes))

    @property
    def numbers(self) -> NDArray[Any]:
        """The number in each cell, or ``FREE`` or ``EMPTY``."""
        numbers = self.table[self.codes]
        if numbers.min() == _UNKNOWN:
            row = int(numbers.argmin())
            error = cell_error(self.body.cells[self.codes[row]], self.place(row))
            if numbers.max() >= 0:
                raise error
            raise ValueError(f"{error} To skip a column, name the others in inputs= and outputs=.")
        return numbers

    @cached_property
    def width(self) -> int:
        """The length of the cells if they are strings of digits, else 1."""
        if self.bus is not None:
            return self.bus.shape[1]
        k, lengths, certain = self.options.k, set(), False
        all_hex = all(str(self.body.cells[code]).startswith("0x") for code in self.distinct[:99])
        pattern = re.compile(f"[-xX*0-{min(k - 1, 9)}]{{2,}}")
        for code in self.distinct:
            if self.table[code] in (FREE, EMPTY):
                continue
            cell = self.body.cells[code]
            if k > 10 or not isinstance(cell, str) or not pattern.fullmatch(cell := cell.strip()):
                return 1
            lengths.add(len(cell))
            certain = certain or cell[0] == "0" or not cell.isdigit()
        if all_hex and len(self.distinct) > 1:
            raise ValueError(
                f"The cell {show(self.body.cells[self.codes[0]])} at {self.place(0)} could be hex, "
                "or digits with a don't-care. Write decimal numbers, or - for a don't-care."
            )
        return lengths.pop() if certain and len(lengths) == 1 else 1

    @property
    def holds_numbers(self) -> bool:
        """Whether some cell is a number too large for one digit."""
        return self.width == 1 and self.table[self.distinct].max() >= self.options.k

    @property
    def holds_notes(self) -> bool:
        """Whether this is a column of remarks, by its heading and by its cells."""
        numbers = self.table[self.distinct]
        prose = (numbers == _UNKNOWN).any() or (numbers == EMPTY).all()
        return prose and self.heading.lower().removesuffix("s") in _NOTE_NAMES

    @property
    def spacer(self) -> str:
        """What this column is, if it has no name and no values and only keeps others apart."""
        if self.name and not is_divider(self.name) and not re.fullmatch(r"Unnamed: \d+", self.name):
            return ""
        cells = [self.body.cells[code] for code in self.distinct[:4]]
        pairs = zip(cells, self.table[self.distinct[:4]], strict=True)
        if all(n == EMPTY or is_divider(c) or (c is None and self.body.header) for c, n in pairs):
            return "the bar" if any(map(is_divider, [self.name, *cells])) else EMPTY_COLUMN
        return ""

    @property
    def counts_rows(self) -> bool:
        """Whether this looks like a column of row numbers."""
        numbers = self.table[self.distinct]
        if self.width > 1 or numbers.min() < 0:
            return False
        if len(numbers) == len(self.codes):
            return self.holds_numbers or is_index_name(self.heading)
        large = int((numbers >= self.options.k).sum())  # A few rows may be there twice.
        return large >= 2 and 3 * len(numbers) >= 2 * len(self.codes)

    def place(self, row: int) -> str:
        """Name a cell."""
        label = show(self.name) if self.name else self.position + 1
        return f"{self.body.place(row)}, column {label}"

    @cached_property
    def digits(self) -> Digits:
        """Rows by ``width`` digits, the first variable or output first."""
        k = self.options.k
        if self.bus is not None:
            return self.bus[self.codes]
        if self.width == 1:
            numbers = self.numbers
            if self.holds_numbers:
                row = int(np.argmax(numbers >= k))
                raise digit_error(numbers[row], k, self.place(row))
            return numbers.astype(digit_type(k))[:, None]
        spelled = np.zeros((self.distinct[-1] + 1, self.width), np.int8)
        marks = np.isin(self.table[self.distinct], (FREE, EMPTY))
        spelled[self.distinct[marks]] = self.table[self.distinct[marks], None]
        strings = self.distinct[~marks]
        text = "".join(self.body.cells[code].strip() for code in strings)
        spelled[strings] = read_digits(text, k, "a column").reshape(-1, self.width)
        return spelled[self.codes, :: 1 if self.options.big or self.listed_names else -1]

    def check_decimal(self) -> None:
        """Refuse numbers such as 1, 10 and 11, which may be digits that lost their zeros."""
        k = self.options.k
        cells = (self.body.cells[code] for code in self.distinct)
        numbers = self.table[self.distinct]
        if k > 10 or not 10 <= numbers.max() < 10**100 or any("0x" in str(c) for c in cells):
            return
        if all(max(str(number)) < str(k) for number in numbers if number > 0):
            row = int(self.numbers.argmax())
            raise ValueError(
                f"The value {numbers.max()} at {self.place(row)} could be a decimal number or a "
                "string of digits. Write numbers in hex (0x0a), or give each digit a column."
            )

    def names(self, count: int) -> list[str]:
        """Return a name for each of its ``count`` digits, empty if it has none."""
        if self.listed_names:
            return self.listed_names
        if count == 1 or not self.name:
            return [self.name] * count
        return [f"{self.name}{j}" for j in range(count)]


def body_columns(body: Body, options: ReadOptions, *, aligned: bool) -> list[Column]:
    """Return the named or filled columns. If ``aligned``, each name stands above its column."""
    table = number_array([_UNKNOWN if value is None else value for value in body.values])
    columns = [Column(body, position, table, options) for position in range(body.codes.shape[1])]
    header = _headings(body, columns, aligned)
    for column, heading in zip(columns, header, strict=False):
        column.heading = heading
    kept, mark = [], ""
    for column in columns:
        mark = column.spacer or mark or body.marks.get(column.position, "")
        if not column.spacer and not column.holds_notes:
            column.mark, mark = mark, ""
            kept.append(column)
    return kept


def _headings(body: Body, columns: list[Column], aligned: bool) -> list[str]:
    """Match the cells of the header to the columns."""
    header, first = body.header, columns[0]
    if header[:1] == ["#"] and len(header) == len(columns) + 1:
        header = header[1:]
    elif header and header[0].startswith("# "):  # NumPy writes its header as a comment.
        header = [header[0][2:].lstrip(), *header[1:]]
    named = sum(map(bool, header))
    in_order = len(first.distinct) == len(first.codes) and first.width == 1
    in_order = in_order and (np.diff(first.table[first.codes]) == 1).all()
    if named == len(columns) - 1 and (first.counts_rows or (in_order and named > 1)):
        if len(header) == named:
            return ["#", *header]
        if not header[0]:
            return ["#", *header[1:]]
    if not any(header[1:]):
        return header if header[:1] == ["#"] else []  # A title.
    if len(columns) < len(header) == sum(column.width for column in columns):
        for column in columns:
            column.listed_names, header = header[: column.width], header[column.width :]
    elif not aligned and len(header) != len(columns):
        return []
    elif any(header[len(columns) :]):
        raise ValueError(
            f"The header {show(header)} has {len(header)} cells, but {body.place(0)} has "
            f"{len(columns)}. Make them agree."
        )
    return header
