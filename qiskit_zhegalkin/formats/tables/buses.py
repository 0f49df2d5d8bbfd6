"""Headings such as ``q[2..0]`` and ``q[2:0]``, which say which bit of a cell is which."""

from __future__ import annotations

import re

import numpy as np

from ..plain.cells import EMPTY, FREE, show
from .columns import Column

_BUS = re.compile(r"([^\W\d]\w*) ?\[([0-9]{1,3})(\.\.|:)([0-9]{1,3})\]")
_BITS = {"0": 0, "1": 1} | dict.fromkeys("-xX*", FREE)


def read_buses(columns: list[Column]) -> None:
    """Name and order the bits of each bus, lowest first; or as written, for ``bit_order="big"``.

    Its bits are in one column or, as in Logisim's CSV, run on through columns without names.
    """
    for start, column in enumerate(list(columns)):
        match = _BUS.fullmatch(column.heading)
        if not match or column.options.k != 2:
            continue
        left, right = int(match[2]), int(match[4])
        step = 1 if left <= right else -1
        names = [f"{match[1]}{j}" for j in range(left, right + step, step)]
        order = 1 if column.options.big else step
        run = columns[start : start + len(names)]
        if len(run) == len(names) and not any(other.name or other.mark for other in run[1:]):
            mark = column.mark
            for other, name in zip(run, names, strict=True):
                other.heading, other.mark = name, ""
            columns[start : start + len(run)] = run[::order]
            columns[start].mark = mark
            continue
        rows = [_bits(column, code, len(names), match[3] == "..") for code in column.distinct]
        if None in rows:
            _check_numbers(column, column.distinct[rows.index(None)], len(names))
        else:
            column.bus = np.zeros((column.distinct[-1] + 1, len(names)), np.int8)
            column.bus[column.distinct] = np.array(rows)[:, ::order]
            column.listed_names = names[::order]


def _check_numbers(column: Column, code: int, width: int) -> None:
    """Refuse a cell that does not fit its bus, unless the column may hold whole numbers."""
    texts = [str(column.body.cells[other]).strip() for other in column.distinct]
    if all(set(text) <= set(_BITS) for text in texts) and width in map(len, texts):
        place = column.place(int(np.argmax(column.codes == code)))
        raise ValueError(
            f"The bus has {width} bits, but {place} is {show(column.body.cells[code])}. "
            "Write every bit, as text if it is in a spreadsheet."
        )


def _bits(column: Column, code: int, width: int, logisim: bool) -> list[int] | None:
    """Spell a cell from left to right. Logisim also has hex, with just as many digits as needed."""
    if column.table[code] in (FREE, EMPTY):
        return [int(column.table[code])] * width
    text = str(column.body.cells[code]).strip()
    in_hex = (logisim or width < 4) and re.fullmatch(f"[-xX0-9a-fA-F]{{{(width + 3) // 4}}}", text)
    if in_hex and len(text) != width:
        spelled = "".join("----" if c in "-xX" else f"{int(c, 16):04b}" for c in text)
        text = "" if "1" in spelled[:-width] else spelled[-width:]
    return [_BITS[c] for c in text] if len(text) == width and set(text) <= set(_BITS) else None
