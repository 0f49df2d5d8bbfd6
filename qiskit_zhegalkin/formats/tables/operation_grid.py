"""The table of an operation: the first variable down the side, and the second along the top."""

from __future__ import annotations

import dataclasses
import itertools
import math
import re
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from ...algebra.limits import check_limit
from ..options import ReadOptions, choose_outputs
from ..plain.cells import parse_cell, show
from ..plain.table_layout import exponent
from ..plain.table_values import read_values
from ..specification import Specification
from .body import SAMPLE_ROWS, filled, is_comment, is_data, is_value
from .value_list import MAX_VALUES, read_value_list

_Rows: TypeAlias = list[list[Any]]

_NAMED_LABEL = re.compile(r"([^\W\d]\w*) ?= ?(\w+)")
_FRAME = 20  # Rows of titles and notes that are looked through.


class _Grid(NamedTuple):
    """The cells of an operation, with a label for each row and column."""

    corner: str
    side: Sequence[Any]
    top: Sequence[Any]
    cells: _Rows


def read_grid(
    table: Iterable[Sequence[Any]], options: ReadOptions, base: int | None = None
) -> Specification | None:
    """Read rows that are a grid by ``layout`` or by their labels, or else return None.

    >>> rows = [["a\\\\b", 0, 1], [0, 1, 1], [1, 0, 1]]
    >>> list(read_grid(rows, ReadOptions()).function.table())
    [1, 0, 1, 1]
    """
    k, asked = options.k, options.layout == "grid"
    most = min(k + SAMPLE_ROWS, math.isqrt(MAX_VALUES))  # Rows and columns that are searched.
    if not asked:
        table = itertools.takewhile(lambda cells: len(cells) <= most, table)
    kept = (cells for cells in map(filled, table) if cells and not is_comment(cells))
    rows, count = [], 0
    for cells in kept if asked else itertools.islice(kept, most):
        rows.append(cells)
        check_limit("values in a grid", count := count + len(cells), MAX_VALUES)
    if options.layout != "columns" and (listed := _listed_values(rows, k, asked)):
        text = " ".join(str(cell) for row in listed for cell in row)
        return read_value_list(text, dataclasses.replace(options, layout=None), base)
    if (grid := _labelled(rows, k)) is None:
        _check_k(rows, k)
    if asked:
        return _read(grid or _bare(rows, k), options, base)
    told = options.layout or options.names_columns or options.num_inputs is not None
    if grid is None or told:
        return None
    if "\\" in grid.corner:
        return _read(grid, options, base)
    digits = all((parse_cell(cell) or 0) < k for row in grid.cells for cell in row)
    numbered = list(map(parse_cell, grid.top)) == list(range(len(grid.top)))
    small = len(grid.side) == len(grid.top) == k
    if digits and numbered and (options.num_outputs or not small):
        return None  # As pandas numbers rows and columns.
    other = (
        "columns of inputs and outputs under numbers: then pass inputs="
        if digits
        else "values in order: then remove the labels"
    )
    raise ValueError(
        f"The table has the labels {show(list(grid.top))} along its top. If it is an operation, "
        f'whose first variable runs down the side, pass layout="grid". It could also be {other}.'
    )


def _check_k(rows: _Rows, k: int) -> None:
    """Refuse a labelled square that holds more than k values, and is a grid for another k."""
    size = next((len(row) - 1 for row in reversed(rows) if is_data(row)), 0)
    grid = _labelled(rows, size) if size > k else None
    if grid and any((parse_cell(cell) or 0) >= k for row in grid.cells for cell in row):
        raise ValueError(
            f"This looks like the table of an operation on {size} values, but k is {k}. For a "
            f'prime number of values, pass k={size} and layout="grid".'
        )


def _label(cell: Any) -> Any:
    match = isinstance(cell, str) and _NAMED_LABEL.fullmatch(cell.strip())
    return match[2] if match else cell.strip() if isinstance(cell, str) else cell


def _places(labels: Sequence[Any], k: int, big: bool = False) -> list[int] | None:
    """Return the number that each label stands for, if together they are all of 0 to k^n − 1."""
    width = exponent(len(labels), k)
    if not width:
        return None
    labels = list(map(_label, labels))
    pattern = re.compile(f"[0-{min(k - 1, 9)}]{{{width}}}")
    if width > 1 and k <= 10 and all(isinstance(c, str) and pattern.fullmatch(c) for c in labels):
        numbers: list[Any] = [int(label, k) for label in labels]
    else:
        numbers = list(map(parse_cell, labels))
    if set(numbers) != set(range(len(labels))):
        return None
    if big:
        return [sum(n // k**j % k * k ** (width - 1 - j) for j in range(width)) for n in numbers]
    return numbers


def _labelled(rows: _Rows, k: int) -> _Grid | None:
    """Find a row of labels, with rows under it that each start with one."""
    for start, (header, first) in enumerate(itertools.pairwise(rows[:_FRAME])):
        corner, top = header[: 1 - len(first) or None], header[1 - len(first) :]
        words = [str(cell).strip() for cell in corner if cell is not None]
        if len(top) == len(first) - 1 and _places(top, k) and not any(map(_is_number, words)):
            body = _same_length(rows[start + 1 :])
            side = [row[0] for row in body]
            if _places(side, k) and not any(map(is_data, rows[start + 1 + len(body) :])):
                return _Grid(" ".join(words), side, top, [row[1:] for row in body])
        if is_data(header):
            break
    return None


def _is_number(word: str) -> bool:
    value = parse_cell(word)
    return value is not None and value >= 0 and word.lower() != "f"


def _same_length(rows: _Rows) -> _Rows:
    """Return the first rows that are as long as the very first, and not prose."""

    def fits(row: list[Any]) -> bool:
        return len(row) == len(rows[0]) and (is_value(_label(row[0])) or _count_of(row[0]) != {})

    return list(itertools.takewhile(fits, rows))


def _bare(rows: _Rows, k: int) -> _Grid:
    """Take rows without labels, each of separate values or of one string of digits."""
    rows = [list(row[0].strip()) if _is_string(row, k) else row for row in rows]
    body = [row for row in rows if is_data(row)]
    lengths = sorted(set(map(len, body)))
    if lengths != [len(body)] or not exponent(len(body), k):
        odd = (row for row in body[1:] if len(row) != len(body[-1]) or not all(map(is_value, row)))
        place = f" Look at the row {show(row)}." if (row := next(odd, None)) else ""
        raise ValueError(
            f"With k={k} a grid has {k} rows of {k} values (or a power of {k}), either bare or "
            f"labelled from 0 on both sides, but this has {len(body)} rows of "
            f"{' or '.join(map(str, lengths or [0]))} cells.{place} Check k= and the labels, and "
            "write - for any value."
        )
    return _Grid("", range(len(body)), range(lengths[0]), body)


def _is_string(row: list[Any], k: int) -> bool:
    single = len(row) == 1 and k <= 10 and isinstance(row[0], str)
    return single and re.fullmatch(r"\s*[-xX*0-9]+\s*", row[0]) is not None


def _count_of(cell: Any) -> dict[int, int]:
    """Read a label such as ``a``, ``a0``, ``xA`` or ``1x`` in each base that it allows."""
    text = re.sub(r"^0x(?=.)|^[x_.]|[x_.]$", "", str(cell).strip(" *:").lower())
    patterns = {10: "[0-9]{1,9}", 16: "[0-9a-f]{1,9}"}
    return {base: int(text, base) for base, p in patterns.items() if re.fullmatch(p, text)}


def _counts(cells: Sequence[Any], step: int) -> bool:
    numbers = list(map(_count_of, cells))
    return any(all(n.get(base) == step * j for j, n in enumerate(numbers)) for base in (10, 16))


def _listed_values(rows: _Rows, k: int, asked: bool) -> _Rows | None:
    """Return the values of an S-box, whose rows are labelled by offsets or are 16 by 16."""
    for start, first in enumerate(rows[:_FRAME] if k == 2 else ()):
        if len(first) < 9 or not _count_of(first[0]):
            continue
        body = _same_length(rows[start:])
        side, values = [row[0] for row in body], [row[1:] for row in body]
        distinct = len({str(cell) for row in body for cell in row[-16:]}) == 256
        if len(body) == 16 == len(first) and distinct and asked:
            return body
        if len(body) == 16 == len(first) - 1 and distinct and _counts(side, 1):
            return values if start and _counts(rows[start - 1][-16:], 1) else None
        under_top = start and _counts(rows[start - 1][1 - len(first) :], 1)
        if len(body) > 1 and under_top and _counts(side, len(first) - 1):
            return values if start + len(body) < SAMPLE_ROWS else None
    return None


def _read(grid: _Grid, options: ReadOptions, base: int | None) -> Specification:
    k, height = options.k, len(grid.side)
    texts = grid.corner.split("\\") if grid.corner.count("\\") == 1 else ["", ""]
    places = []
    names: list[str] = []
    for text, labels in zip(texts, (grid.side, grid.top), strict=True):
        width = exponent(len(labels), k) or 0
        named = _NAMED_LABEL.fullmatch(str(labels[0]).strip())
        words = re.findall(r"[^\W\d]\w*", named[1] if named else text)
        if len(words) == 1 < width and len(letters := re.findall(r"\D\d*", words[0])) == width:
            words = letters
        listed = len(words) == width  # As in a Karnaugh map, each name stands for one character.
        places.append(_places(labels, k, options.big or listed) or [])
        names += words if listed else [f"{word}{j}" for word in words[:1] for j in range(width)]
    cells: list[Any] = [None] * (height * len(grid.top))
    for row, line in zip(places[0], grid.cells, strict=True):
        for column, cell in zip(places[1], line, strict=True):
            cells[row + height * column] = cell
    if base or any(isinstance(cell, str) and _is_large(cell, k) for cell in cells):
        number = re.compile("[0-9a-fA-F]{1,99}" if base == 16 else "[0-9]{1,99}")
        cells = [int(str(c), base or 10) if number.fullmatch(str(c).strip()) else c for c in cells]

    def place(position: int) -> str:
        row, column = places[0].index(position % height), places[1].index(position // height)
        return f"the cell in row {grid.side[row]}, column {grid.top[column]}"

    digits = read_values(cells, options.for_all_outputs, place)
    named_all = len(set(names)) == len(names) == exponent(len(cells), k)
    result = Specification.from_digits(digits, k, names if named_all else None)
    return choose_outputs(result, options)


def _is_large(cell: str, k: int) -> bool:
    """Whether a cell has a character that makes it a number, and no string of digits."""
    return cell.strip().isdecimal() and int(max(cell.strip())) >= k
