"""Choose the reader for a file, by its suffix or else by its content."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path

from ..algebra.limits import LimitError
from .dimacs import read_dimacs
from .file_registers import FileRegisters, check_registers, disorder, with_registers
from .netlists.aiger import read_aiger
from .netlists.bench import read_bench
from .netlists.blif import read_blif
from .netlists.bristol import read_bristol
from .options import ReadOptions, choose_outputs
from .pla import read_pla
from .plain.cells import warn
from .plain.table_layout import check_choice
from .polynomials import read_polynomials
from .registers.stored import read_comment
from .specification import Specification
from .tables.json_table import read_json
from .tables.table_text import read_table_text
from .tables.truth import read_truth
from .tables.workbook import read_workbook
from .text import FALLBACK_ENCODING, decode, read_bytes
from .unread import check_no_other_circuit, check_readable

SUFFIXES = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".md": "markdown",
    ".markdown": "markdown",
    ".json": "json",
    ".xlsx": "xlsx",
    ".xlsm": "xlsx",
    ".pla": "pla",
    ".esop": "pla",
    ".cnf": "dimacs",
    ".dimacs": "dimacs",
    ".truth": "truth",
    ".hex": "hex",
    ".aig": "aig",
    ".aag": "aag",
    ".blif": "blif",
    ".bench": "bench",
    ".bristol": "bristol",
}

FORMATS = (*dict.fromkeys(SUFFIXES.values()), "text", "decimal", "polynomial")
"""The values of the option ``format``."""

_BIT_READERS = {
    "dimacs": read_dimacs,
    "truth": read_truth,
    "aig": lambda text: read_aiger(text.encode()),
    "aag": lambda text: read_aiger(text.encode()),
    "blif": read_blif,
    "bench": read_bench,
    "bristol": read_bristol,
}

# As NumPy and Python print a row, and JSON does not: [0 1], [0., 1.], [True], ['0'] or [0] [1].
_PRINTED_ROW = r"""[^\]"]*?(?:[\w.]\s+\w|\.[,\]]|True|False|None|'|\]\s*\[)"""
_SIGNS = {
    "aag": re.compile(r"\A\s*aag[ \t]+[0-9]"),
    "blif": re.compile(r"^[ \t]*\.(?:names|inputs)[ \t]", re.MULTILINE),
    "bench": re.compile(r"^[ \t]*INPUT[ \t]*\([^\s(),]+\)[ \t]*$", re.MULTILINE | re.IGNORECASE),
    "bristol": re.compile(
        r"^[ \t]*(?:[0-9]++[ \t]++){4,}+(?:XOR|M?AND|INV|NOT|EQW?)[ \t]*$", re.MULTILINE
    ),
    "dimacs": re.compile(r"^[ \t]*p[ \t]+cnf\b", re.MULTILINE | re.IGNORECASE),
    "pla": re.compile(r"^[ \t]*\.[io][ \t]+[0-9]", re.MULTILINE),
    "json": re.compile(rf'\A\s*(?:[\[{{]\s*"|\[\s*\{{|\[\s*\[(?!{_PRINTED_ROW}))'),
}


def read_file(
    path: Path,
    options: ReadOptions,
    *,
    format: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    registers: FileRegisters = None,
) -> Specification:
    """Read ``path``, and name it in any error."""
    check_choice("format", format, (*FORMATS, None))
    format = format or SUFFIXES.get(path.suffix.lower())
    check_registers(registers, options.k)
    try:
        specification = _read(path, options, format, encoding, sheet, isinstance(registers, str))
        if registers is not None:
            return with_registers(specification, registers, sorts_outputs=not options.outputs)
    except ValueError as error:
        kind = LimitError if isinstance(error, LimitError) else ValueError
        raise kind(f"{path}: {error}") from None
    # An order that the user chose needs no warning.
    if doubt := disorder(specification, inputs=not options.inputs, outputs=not options.outputs):
        warn(f"{path} {doubt}")
    return replace(specification, registers=None)


def _read(
    path: Path,
    options: ReadOptions,
    format: str | None,
    encoding: str | None,
    sheet: str | int | None,
    wants_comment: bool,
) -> Specification:
    """Read the file as it lists its inputs. Any registers are those that it declares."""
    data = read_bytes(path)
    check_readable(data)
    if format == "xlsx" or data.startswith(b"PK\x03\x04"):
        return read_workbook(data, options, sheet)
    if sheet is not None:
        raise ValueError("Only an xlsx workbook has sheets. Leave out sheet=.")
    if re.match(rb"aig [0-9]", data) and options.k == 2:
        specification = choose_outputs(read_aiger(data), options)
        return _commented(specification, data.decode("latin-1")) if wants_comment else specification
    text, certain = decode(data, encoding)
    del data
    if not text or text.isspace():
        raise ValueError("The file is empty.")
    if format is None or format in ("json", *_BIT_READERS):
        check_no_other_circuit(text)
    if format is None:
        format = next(
            (name for name, sign in _SIGNS.items() if sign.search(text, 0, 1 << 16)), "text"
        )
    if path.suffix.lower() == ".esop" and not re.search(r"^[ \t]*\.type\b", text, re.MULTILINE):
        raise ValueError(
            "The rows of this file could be XORed or ORed. Add '.type esop' or '.type f'."
        )
    specification = _read_text(text, format, options)
    names = (specification.input_names or ()) + (specification.output_names or ())
    if not certain and not all(map(str.isascii, names)):
        warn(
            f"{path} is not Unicode, so its names were read as {FALLBACK_ENCODING}. The values are "
            'unaffected. If the names look wrong, pass the code page, such as encoding="cp1251".'
        )
    return _commented(specification, text) if wants_comment else specification


def _commented(specification: Specification, text: str) -> Specification:
    return replace(specification, registers=read_comment(text) or specification.registers)


def _read_text(text: str, format: str, options: ReadOptions) -> Specification:
    if format in ("pla", *_BIT_READERS):
        if options.k != 2:
            raise ValueError(
                f"A {format} file holds bits, so it cannot be read with k={options.k}."
            )
        if format == "pla":
            return choose_outputs(read_pla(text, missing=options.missing), options)
        return choose_outputs(_BIT_READERS[format](text), options)
    if format == "json":
        return read_json(text, options)
    if format == "polynomial":
        return read_polynomials(text, options)
    return read_table_text(text, options, format)
