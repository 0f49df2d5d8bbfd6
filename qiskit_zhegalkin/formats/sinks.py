"""Write a function to a file that :func:`~.sources.from_file` reads back, names included."""

from __future__ import annotations

import csv
import io
import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any
from urllib.parse import quote

import numpy as np

from ..algebra.bits import set_bits
from ..algebra.function import BooleanFunction
from ..algebra.limits import check_limit
from ..logic.xag.function import as_graph
from .file_registers import implied_registers
from .files import SUFFIXES
from .netlists.aiger import write_aiger
from .netlists.bench import write_bench
from .netlists.blif import write_blif
from .output import PathLike, check_destination, write_whole
from .plain.cells import FREE
from .plain.table_layout import check_choice
from .plain.table_values import Digits, spread_digits
from .registers.stored import write_comment
from .specification import Specification
from .tables.body import is_value
from .tables.columns import is_index_name, is_output_name
from .text import MAX_FILE_BYTES

MAX_WRITTEN_CELLS = 23 << 20
"""Rows times columns of a table that is written: 20 inputs with three outputs."""


def to_file(
    specification: Specification,
    path: PathLike,
    *,
    format: str | None = None,
    overwrite: bool = False,
) -> None:
    """Write the whole file or nothing. The first column is variable 0.

    Args:
        specification: The function, its don't-cares and its names.
        path: Where to write.
        format: ``"csv"``, ``"tsv"``, ``"markdown"``, ``"json"``, ``"pla"``, or a netlist:
            ``"blif"``, ``"bench"``, ``"aag"`` or ``"aig"``. By default, what the suffix says.
        overwrite: Whether to replace a file that exists.
    """
    format = format or SUFFIXES.get(Path(path).suffix.lower(), Path(path).suffix)
    check_choice("format", format, (*_WRITERS, *_NETLIST_WRITERS))
    if specification.function.num_inputs == 0 and format not in ("pla", *_NETLIST_WRITERS):
        raise ValueError("A table needs at least one input. Write this constant as PLA.")
    check_destination(path, overwrite=overwrite)
    if format in _NETLIST_WRITERS:
        data = _netlist(specification, _NETLIST_WRITERS[format])
    else:
        data = _WRITERS[format](specification).encode()
    data += _declaration(specification, format).encode()
    check_limit("bytes in a file that can be read back", len(data), MAX_FILE_BYTES)
    write_whole(path, data, overwrite=overwrite)


def _declaration(specification: Specification, format: str) -> str:
    """Return a closing comment for registers that their names do not show, such as signed ones."""
    registers = specification.registers
    if not registers or format not in ("pla", *_NETLIST_WRITERS):
        return ""
    with suppress(ValueError):
        if [*implied_registers(specification.input_names).items()] == [*registers.items()]:
            return ""
    return "c\n" * (format in ("aag", "aig")) + write_comment(registers)


def _names(specification: Specification) -> tuple[list[str], list[str]]:
    function = specification.function
    return (
        list(specification.input_names or (f"x{j}" for j in range(function.num_inputs))),
        list(specification.output_names or (f"y{j}" for j in range(function.num_outputs))),
    )


def _digits(specification: Specification) -> Digits:
    """Return every row's inputs and outputs, with ``FREE`` for the don't-cares."""
    function = specification.function
    k, size = function.k, function.k**function.num_inputs
    cells = size * (function.num_inputs + function.num_outputs)
    advice = "Write a wide Boolean function without don't-cares as BLIF or PLA."
    check_limit("cells in a table to write", cells, MAX_WRITTEN_CELLS, advice)
    values = function.table().digits.astype(np.min_scalar_type(-k))
    if specification.dont_care is not None:
        values[specification.dont_care.table().digits != 0] = FREE
    keys = spread_digits(np.arange(size), function.num_inputs, k, False)
    return np.hstack([keys.astype(values.dtype), values])


def _rows(specification: Specification, free: str, separator: str) -> Iterator[str]:
    for row in _digits(specification):
        yield separator.join(map(str, row.tolist())).replace(str(FREE), free)


def _as_text(name: str) -> str:
    """Put an apostrophe before a name that a spreadsheet would run or a reader would misread."""
    plain = re.fullmatch(r"[^\W\d](?:.*\S)?", name) and not is_index_name(name)
    return name if plain and not is_value(name) else f"'{name}"


def _headings(inputs: list[str], outputs: list[str]) -> list[str]:
    first = f"'{inputs[0]}" if is_output_name(inputs[0]) else _as_text(inputs[0])
    return [first, *map(_as_text, inputs[1:] + outputs)]


def _delimited(specification: Specification, delimiter: str) -> str:
    inputs, outputs = _names(specification)
    header = io.StringIO()
    simple = all(re.fullmatch(r"[\w']+", name) for name in inputs + outputs)
    writer = csv.writer(
        header,
        delimiter=delimiter,
        quoting=csv.QUOTE_MINIMAL if simple else csv.QUOTE_ALL,
        lineterminator="\n",
    )
    writer.writerow(_headings(inputs, outputs))
    mark = "" if header.getvalue().isascii() else "\ufeff"  # Excel needs it to see UTF-8.
    return mark + header.getvalue() + "\n".join(_rows(specification, "x", delimiter)) + "\n"


def _markdown(specification: Specification) -> str:
    inputs, outputs = _names(specification)
    names = [" ".join(heading.split()) for heading in _headings(inputs, outputs)]
    header = "|".join(re.sub(r"[\\|<>&*`$\[\]~]|(?<![^\W_])_", r"\\\g<0>", name) for name in names)
    lines = [header, "|".join(["---"] * len(names)), *_rows(specification, "x", "|")]
    return "".join(f"|{line}|\n" for line in lines)


def _json(specification: Specification) -> str:
    inputs, outputs = _names(specification)
    head = json.dumps({"k": specification.function.k, "inputs": inputs, "outputs": outputs})
    rows = "],\n[".join(_rows(specification, "null", ","))
    return f'{head[:-1]}, "rows": [\n[{rows}]\n]}}\n'


def _pla(specification: Specification) -> str:
    function = specification.function
    if not isinstance(function, BooleanFunction):
        raise ValueError(f"A PLA file holds bits, but k={function.k}. Write CSV or JSON.")
    lines = [f".i {function.num_inputs}", f".o {function.num_outputs}"]
    for keyword, names in (".ilb", specification.input_names), (".ob", specification.output_names):
        if names:
            words = (re.sub(r"[^\w!-~]|[%#]", lambda m: quote(m[0]), name) for name in names)
            lines.append(" ".join([keyword, *words]))
    if function.is_dense or specification.dont_care is not None:
        digits = _digits(specification)
        digits = digits[digits[:, function.num_inputs :].any(axis=1)]
        characters = np.insert(np.frombuffer(b"01-", np.uint8)[digits], function.num_inputs, 32, 1)
        kind, rows = "fd", [row.tobytes().decode() for row in characters]
    else:
        kind, rows = "esop", list(_cube_rows(function))
    return "\n".join([*lines, f".type {kind}", f".p {len(rows)}", *rows, ".e", ""])


def _cube_rows(function: BooleanFunction) -> Iterator[str]:
    cover = function.cover()
    size = len(cover) * (function.num_inputs + function.num_outputs + 2)
    check_limit("bytes in a file that can be read back", size, MAX_FILE_BYTES)
    for (mask, value), outputs in sorted(cover.items()):
        literals = ["-"] * function.num_inputs
        for variable in set_bits(mask):
            literals[variable] = str(value >> variable & 1)
        yield "".join(literals) + " " + f"{outputs:0{function.num_outputs}b}"[::-1]


def _netlist(specification: Specification, write: Callable[..., bytes]) -> bytes:
    function = specification.function
    if not isinstance(function, BooleanFunction) or specification.dont_care is not None:
        raise ValueError("A netlist holds bits, and no don't-cares. Write CSV or JSON.")
    return write(as_graph(function), *_names(specification))


_NETLIST_WRITERS: dict[str, Callable[..., bytes]] = {
    "blif": write_blif,
    "bench": write_bench,
    "aag": partial(write_aiger, binary=False),
    "aig": partial(write_aiger, binary=True),
}

_WRITERS: dict[str, Any] = {
    "csv": lambda specification: _delimited(specification, ","),
    "tsv": lambda specification: _delimited(specification, "\t"),
    "markdown": _markdown,
    "json": _json,
    "pla": _pla,
}
