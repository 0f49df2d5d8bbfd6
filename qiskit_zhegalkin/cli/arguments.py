"""Types of argument that several commands take."""

from __future__ import annotations

import argparse


def count(text: str) -> int:
    """Read a whole number, 0 or more."""
    return _at_least(0, text)


def positive(text: str) -> int:
    """Read a whole number, 1 or more."""
    return _at_least(1, text)


def _at_least(least: int, text: str) -> int:
    if not text.isdecimal() or int(text) < least:
        raise argparse.ArgumentTypeError(f"must be a whole number, {least} or more, not {text!r}")
    return int(text)
