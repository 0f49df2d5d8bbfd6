"""Printing: results on standard output, progress and remarks on standard error."""

from __future__ import annotations

import argparse
import json
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

QUIET_SECONDS = 2.0
"""Work that ends sooner shows no progress."""

LOG_SECONDS = 15.0
"""Time between progress lines when standard error is not a terminal."""


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    """Give a command the ``--json`` flag."""
    parser.add_argument("--json", action="store_true", help="print the result as JSON")


def print_json(document: Any) -> None:
    """Print one JSON document."""
    print(json.dumps(document, indent=2))


def remark(text: str) -> None:
    """Print a line that is not part of the result."""
    print(text, file=sys.stderr, flush=True)


@contextmanager
def progress(activity: str) -> Iterator[Callable[[str], None]]:
    """Show ``activity`` and the time spent while a long block runs.

    Yields a function that changes the text. A terminal gets one line that is rewritten and
    finally erased; a log gets a new line now and then.
    """
    stream, started, finished = sys.stderr, time.monotonic(), threading.Event()
    terminal = stream.isatty()

    def rename(text: str) -> None:
        nonlocal activity
        activity = text

    def show() -> None:
        pause, width = QUIET_SECONDS, 0
        while not finished.wait(pause):
            line = f"{activity} ... {time.monotonic() - started:.0f} s"
            width = max(width, len(line))
            stream.write(f"\r{line:{width}}" if terminal else f"{line}\n")
            stream.flush()
            pause = 1.0 if terminal else LOG_SECONDS
        if terminal and width:
            stream.write(f"\r{'':{width}}\r")
            stream.flush()

    ticker = threading.Thread(target=show, daemon=True)
    ticker.start()
    try:
        yield rename
    finally:
        finished.set()
        ticker.join()
