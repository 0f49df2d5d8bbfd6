"""Choose the reader for the text of a table. Each cue is tried before the shape decides."""

from __future__ import annotations

import re

from ...algebra.limits import LimitError
from ..options import ReadOptions, read_minterms, read_plain
from ..plain.cells import warn
from ..plain.minterm_text import find_minterms
from ..plain.table_layout import exponent
from ..polynomials import is_polynomials, read_polynomials
from ..specification import Specification
from ..unread import describe_text
from .delimited import read_delimited, split_cells
from .memory_image import read_memory_image
from .operation_grid import read_grid
from .printed_array import unwrap_array
from .records import read_named_columns
from .value_list import is_value_list, read_value_list

_NAMED_TABLE = r" *+([^\W\d]\w*+) *+[=:] *+(0[xX][0-9a-fA-F_]++|[-0-9xX*]{3,}+) *+(?:\n\s*+|\Z)"


def read_table_text(text: str, options: ReadOptions, format: str = "text") -> Specification:
    """Read a table in any form. ``format`` may give the base of its numbers."""
    try:
        return _read(text, options, {"decimal": 10, "hex": 16}.get(format))
    except LimitError:
        raise
    except ValueError as error:
        form = describe_text(text)
        raise ValueError(f"{form} As a table: {error}" if form else error) from None


def read_string(text: str, options: ReadOptions) -> Specification:
    """Read a string of digits or, where it cannot be one, the text of a file."""
    rows = [line.replace(",", " ").split() for line in text[: 1 << 16].strip().split("\n")]
    in_columns = len(rows) > 1 and len(rows[0]) > 1 and len(set(map(len, rows))) == 1
    if options.layout == "grid" or (in_columns and options.missing != "error"):
        return read_table_text("\n".join(text.splitlines()), options)
    try:
        result = read_plain(text, options)
    except ValueError as error:
        if isinstance(error, LimitError) or (len(rows) == 1 and not re.search(r"[\[=]|^v2", text)):
            raise
        return read_table_text("\n".join(text.splitlines()), options)
    count = exponent(len(rows), options.k) or 0
    if in_columns and 1 < count < len(rows[0]) and options.num_inputs is None:
        keys = {"".join(row[:count]) for row in rows}
        if len(keys) == len(rows) and all(map(str.isdecimal, keys)):
            warn(
                f"The lines were read as one run of values. If each starts with its inputs, pass "
                f"inputs={count}; to keep this reading, pass inputs={result.function.num_inputs}."
            )
    return result


def _read(text: str, options: ReadOptions, base: int | None) -> Specification:
    if image := read_memory_image(text, options):
        return image
    if not base and not options.layout:
        if minterms := find_minterms(text):
            return read_minterms(minterms, options)
        if is_polynomials(text, options.k):
            return read_polynomials(text, options)
    if re.fullmatch(rf"\s*+(?:{_NAMED_TABLE})++", text):
        pairs = re.findall(_NAMED_TABLE, text)
        if len(dict(pairs)) == len(pairs):
            return read_named_columns(dict(pairs), options)
    text = unwrap_array(text)
    small = len(text) <= max(1 << 15, 8 * options.k**2) and text.strip().count("\n") > 1
    if (small or options.layout == "grid") and (
        grid := read_grid(split_cells(text), options, base)
    ):
        return grid
    if base or is_value_list(text, options):
        return read_value_list(text, options, base)
    return read_delimited(text, options)
