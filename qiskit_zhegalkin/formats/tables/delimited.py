"""Tables as text: CSV, TSV, Markdown, and cells parted by semicolons, bars or blanks."""

from __future__ import annotations

import csv
import itertools
import re
from collections.abc import Iterable, Iterator, Sequence

from ...algebra.limits import check_limit
from ..options import ReadOptions
from ..specification import Specification
from ..text import lines_of
from .body import SAMPLE_ROWS, Row, filled, find_body, is_comment, is_data, is_value
from .regular_rows import append_rows, last_line, split_regular_rows
from .tabular import read_body

MAX_LINE_LENGTH = 1 << 20
"""Characters on one line of a table."""

_DELIMITERS = (";", "\t", "|", ",", None)  # None: any run of blanks and delimiters
_RULE = re.compile(r"[\s|:+=`~_\u2500-\u257f-]*")
_HEAVY_LINE = re.compile(r"[┃║]")
_BAR = re.compile(r"\||[→↦⇒]|[-=]>|(?<![^\W\dxX]):(?=\s)")
_MIXED_CELL = re.compile(r'"([^"]*)"|([^\s,;|]+)')
_EMPHASIS = re.compile(r"(\*\*|`|\$)([^|]+?)\1")
_ESCAPED = re.compile(r"\\([!-/:-@\[-`{-~])")


def read_delimited(text: str, options: ReadOptions) -> Specification:
    r"""Read a table, with the delimiter that makes most of its lines rows of values.

    >>> read_delimited("a b | f\n0 0 | 0\n0 1 | 1\n1 - | 1", ReadOptions()).input_names
    ('a', 'b')
    """
    sample, delimiter = _sample(text)
    boxed = _is_boxed(sample)
    _, last_cells = next(_split([last_line(text)], delimiter, boxed))
    head, run = split_regular_rows(text, last_cells)
    body = find_body(_split(_plain_lines(head), delimiter, boxed), options)
    if run is not None:
        if body.lines[-1] != head.count("\n"):
            raise ValueError(f"A quotation mark after line {body.lines[-1]} is never closed.")
        body = append_rows(body, run, head.count("\n") + 1)
    if delimiter is None:
        body.marks.update(dict.fromkeys(_bars(sample, body.codes.shape[1]), "the bar"))
    return read_body(body, options, aligned=delimiter is not None)


def split_cells(text: str) -> Iterator[Sequence[str]]:
    """Yield the cells of each line."""
    sample, delimiter = _sample(text)
    return (cells for _, cells in _split(_plain_lines(text), delimiter, _is_boxed(sample)))


def _sample(text: str) -> tuple[list[str], str | None]:
    """Return the first lines, and their delimiter."""
    sample = list(itertools.islice(filter(str.strip, _plain_lines(text)), SAMPLE_ROWS))
    return sample, max(_DELIMITERS, key=lambda delimiter: _score(sample, delimiter))


def _plain_lines(text: str) -> Iterator[str]:
    """Yield each line, with rules blanked out."""
    for line in lines_of(text):
        if len(line) > MAX_LINE_LENGTH:
            check_limit("characters on one line of a table", len(line), MAX_LINE_LENGTH)
        if _RULE.fullmatch(line):
            line = ""
        elif not line.isascii() and '"' not in line:
            line = _HEAVY_LINE.sub("||" if "│" in line else "|", line).replace("│", "|")
        yield line


def _is_boxed(sample: list[str]) -> bool:
    return sum(line.lstrip().startswith("|") for line in sample) > 1


def _score(sample: list[str], delimiter: str | None) -> tuple[int, int]:
    try:
        rows = [
            cells for _, cells in _split(sample, delimiter, _is_boxed(sample)) if is_data(cells)
        ]
    except ValueError:
        return 0, 0
    return sum(all(map(is_value, filled(cells))) for cells in rows), len(rows)


def _split(lines: Iterable[str], delimiter: str | None, boxed: bool) -> Iterator[Row]:
    if delimiter is None:
        yield from enumerate(map(_mixed_cells, lines), 1)
    elif delimiter == "|" and boxed:
        yield from enumerate(map(_markdown_cells, lines), 1)
    else:
        reader = csv.reader(
            (f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True
        )
        try:
            for cells in reader:
                yield reader.line_num, cells
        except csv.Error as error:
            raise ValueError(f"Line {reader.line_num} is not valid CSV: {error}.") from None


def _mixed_cells(line: str) -> list[str]:
    line = line.partition(" #")[0] if line.lstrip()[:1].isdigit() else line
    if ">" in line or ":" in line or not line.isascii():
        line = _BAR.sub("|", line)
    if '"' in line:
        return [quoted or bare for quoted, bare in _MIXED_CELL.findall(line)]
    return line.replace(",", " ").replace(";", " ").replace("|", " ").split()


def _markdown_cells(line: str) -> list[str]:
    line = line.strip().removeprefix("|")
    if "\\" in line:
        cells = re.findall(r"((?:\\.|[^|])*)(?:\||$)", line)[:-1]
        return [_ESCAPED.sub(r"\1", c) if "\\" in c else _EMPHASIS.sub(r"\2", c) for c in cells]
    return _EMPHASIS.sub(r"\2", line).removesuffix("|").split("|")


def _bars(sample: list[str], width: int) -> set[int]:
    """Return the cells before each bar that stands in every row, or else in the header."""
    rows, header = [], set()
    for line in sample:
        cells = _mixed_cells(line)
        if len(cells) != width or is_comment(cells):
            continue
        parts = _BAR.split(line.partition(" #")[0])
        places = set(itertools.accumulate(len(_mixed_cells(part)) for part in parts)) - {0, width}
        if is_data(cells):
            rows.append(places)
        elif not rows and ":" not in line:
            header = places
    return (set.intersection(*rows) if rows else set()) or header
