"""A fast path for long text tables whose lines differ only in single digits."""

from __future__ import annotations

import dataclasses
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from ...algebra.limits import check_limit
from ..plain.cells import parse_cell
from .body import MAX_BODY_CELLS, SAMPLE_ROWS, Body

_MARKS = "0123456789xX"
_CODES = np.full(256, 255, np.uint8)
_CODES[list(_MARKS.encode())] = range(len(_MARKS))
_ROWS_AT_ONCE = 1 << 12


def last_line(text: str) -> str:
    """Return the last line that is not empty."""
    text = text[-(1 << 16) :].rstrip("\n")
    return text[text.rfind("\n") + 1 :]


def split_regular_rows(text: str, cells: Sequence[str]) -> tuple[str, NDArray[np.uint8] | None]:
    """Cut off the closing run of lines that are laid out like the last one, which has ``cells``.

    Return the text before the run, and the run as indices into the marks, with one more for a blank
    cell. Enough of the run stays in the text for the table's start to be found there.
    """
    line = last_line(text) + "\n"
    template = np.frombuffer(line.encode("ascii", "replace"), np.uint8)
    varies = _CODES[template] != 255
    marked = [j for j, cell in enumerate(cells) if cell.strip()]
    simple = set(line) <= set(_MARKS + " \t,;|\n") and len(marked) == varies.sum() > 1
    if not simple or any(len(cells[j].strip()) > 1 for j in marked):
        return text, None
    end = text.rfind(line[:-1]) + len(line)
    blocks = []
    while (count := min(_ROWS_AT_ONCE, end // len(line))) > 0:
        piece = text[end - count * len(line) : end].ljust(count * len(line), "\n")
        rows = np.frombuffer(piece.encode("ascii", "replace"), np.uint8).reshape(count, -1)
        codes = _CODES[rows[:, varies]]
        fits = (codes != 255).all(axis=1) & (rows[:, ~varies] == template[~varies]).all(axis=1)
        good = count if fits.all() else int(fits[::-1].argmin())
        blocks.append(codes[count - good :])
        end -= good * len(line)
        if good < count:
            break
    kept = 2 * SAMPLE_ROWS
    if sum(map(len, blocks)) <= kept:
        return text, None
    digits = np.concatenate(blocks[::-1])[kept:]
    check_limit("cells in a table", len(digits) * len(cells), MAX_BODY_CELLS)
    run = np.full((len(digits), len(cells)), len(_MARKS), np.uint8, order="F")
    run[:, marked] = digits
    return text[: end + kept * len(line)], run


def append_rows(body: Body, run: NDArray[np.uint8], first_line: int) -> Body:
    """Return ``body`` with the rows that :func:`split_regular_rows` cut off."""
    cells = [*_MARKS, ""]
    count, width = body.codes.shape
    kind = np.min_scalar_type(len(cells) + len(body.cells))
    codes = np.full((count + len(run), width), len(_MARKS), kind, order="F")
    codes[:count] = body.codes.astype(kind) + len(cells)
    codes[count:, : run.shape[1]] = run[:, :width]
    return dataclasses.replace(
        body,
        codes=codes,
        cells=[*cells, *body.cells],
        values=[*map(parse_cell, cells), *body.values],
        lines=np.concatenate([body.lines, first_line + np.arange(len(run))]),
    )
