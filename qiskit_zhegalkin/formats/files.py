"""Choose the reader for a file."""

from __future__ import annotations

from pathlib import Path

from .dimacs import read_dimacs
from .options import ReadOptions, choose_outputs
from .pla import read_pla
from .specification import Specification
from .text import decode, read_bytes
from .truth import read_truth

FORMATS = (
    "csv",
    "tsv",
    "markdown",
    "text",
    "json",
    "xlsx",
    "pla",
    "dimacs",
    "truth",
    "decimal",
    "hex",
)


def read_file(
    path: Path,
    options: ReadOptions,
    *,
    format: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
) -> Specification:
    """Read ``path``."""
    text, _ = decode(read_bytes(path), encoding)
    reader = {".cnf": read_dimacs, ".truth": read_truth}.get(path.suffix, read_pla)
    return choose_outputs(reader(text), options)
