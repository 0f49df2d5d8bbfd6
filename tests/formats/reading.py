"""Helpers for the tests of the readers."""

import tempfile
from pathlib import Path

from qiskit_zhegalkin.formats.sources import from_file


def values(specification):
    """List f(0), f(1), ..."""
    return list(specification.function.table())


def dont_cares(specification):
    """List the outputs that are free in each row, as numbers."""
    return specification.dont_care and list(specification.dont_care.table())


def load(content, suffix=".csv", **options):
    """Read text or bytes as a file with that suffix."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, f"table{suffix}")
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return from_file(path, **options)
