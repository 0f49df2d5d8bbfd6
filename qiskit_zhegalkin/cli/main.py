"""The entry point: parse the arguments, run one command, and turn failures into one message."""

from __future__ import annotations

import argparse
from collections.abc import Sequence

from . import result, run


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line ``argv`` and return its exit status."""
    parser = argparse.ArgumentParser(prog="zhegalkin")
    subparsers = parser.add_subparsers(required=True)
    for command in (run, result):
        command.add_parser(subparsers)
    args = parser.parse_args(argv)
    return args.handler(args)
