"""The ``.truth`` files of ABC and the IWLS contest."""

from __future__ import annotations

import re

from ...algebra.limits import MAX_OUTPUTS, check_limit
from ...algebra.truth_table import TruthTable
from ..plain.cells import show
from ..plain.packed_hex import unpack_hex
from ..plain.table_layout import TableOptions, check_length
from ..specification import Specification
from ..text import lines_of

_HEX_LINES = re.compile(r"(?:\s*+(?:0x)?+[0-9a-fA-F]++ *+(?:\n|\Z))++\s*+")


def read_truth(text: str) -> Specification:
    """Read one line for each output. Its leftmost character is f(2^n − 1), its rightmost f(0).

    The lines are in binary or, if one has a ``0x`` or a letter that shows it, in hex.

    >>> list(read_truth("1000").function.table())
    [0, 0, 0, 1]
    """
    if any(mark in text for mark in "xabcdefABCDEF") and _HEX_LINES.fullmatch(text):
        words = [word.removeprefix("0x") for word in text.split()]
        return Specification.from_digits(unpack_hex(words, TableOptions()), 2)
    columns: list[int] = []
    num_inputs = 0
    for number, line in enumerate(lines_of(text), 1):
        if not (line := line.strip()):
            continue
        if wrong := re.search(r"[^01]", line):
            raise ValueError(
                f"Unknown character {show(wrong[0])} at position {wrong.start():,} of line "
                f"{number}, counting from 0. A .truth file holds only 0 and 1."
            )
        if columns and len(line) != 1 << num_inputs:
            raise ValueError(
                f"Every output needs the same length, but the first has {1 << num_inputs:,} "
                f"characters and line {number} has {len(line):,}."
            )
        num_inputs = check_length(len(line), 2, f"line {number}")
        columns.append(int(line, 2))
        check_limit("outputs", len(columns), MAX_OUTPUTS)
    return Specification.from_tables(TruthTable.from_columns(columns, num_inputs))
