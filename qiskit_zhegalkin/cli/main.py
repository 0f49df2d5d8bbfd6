"""The entry point: parse the arguments, run one command, and turn failures into one message.

Nothing here imports NumPy or Qiskit. Each command imports what it needs when it runs.
"""

from __future__ import annotations

import argparse
import atexit
import gc
import io
import os
import sys
import warnings
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from . import anf, result, run, synth, verify
from .console import remark
from .messages import describe, with_flags

BAD_INPUT, INTERRUPTED, BROKEN_PIPE = 2, 130, 141

_EPILOG = """\
examples:
  zhegalkin anf 00010111
  zhegalkin synth example:adder --compare --backend fake_kingston
  zhegalkin verify example:adder
  zhegalkin run grover example:party

problems stated in Python, on registers of so many bits:
  zhegalkin run grover 'a * b == 143 and a <= b' --registers a=4,b=4
  zhegalkin run minimize 'a * a - 5 * b' --registers a=4,b=4 --where 'a + b == 20'

Each command has its own --help."""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(BAD_INPUT, f"zhegalkin: error: {message}. See `{self.prog} --help`.\n")


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *_: object, **__: object) -> None:
        from importlib.metadata import version

        print(f"zhegalkin {version('qiskit-zhegalkin')}, with Qiskit {version('qiskit')}")
        parser.exit()


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line ``argv`` and return its exit status."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    if argv is None:
        # Importing Qiskit makes many lasting objects, and looking for garbage among them, on the
        # way and at exit, is a quarter of a short command's time.
        gc.set_threshold(50_000)
        atexit.register(gc.freeze)
    args = argparse.Namespace()
    try:
        status = _run(argv, args)
        sys.stdout.flush()
    except BrokenPipeError:
        # Python flushes once more on exit, and would complain again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return BROKEN_PIPE
    except KeyboardInterrupt as interrupt:
        remark(f"zhegalkin: interrupted. {describe(interrupt)}".rstrip())
        if argv is None:
            with suppress(OSError):
                sys.stdout.flush()
            os._exit(INTERRUPTED)  # Python would wait for a simulation's thread to finish.
        return INTERRUPTED
    except BaseException as error:  # A panic in Qiskit's Rust code is no Exception.
        if os.environ.get("ZHEGALKIN_TRACEBACK"):
            raise
        remark(f"zhegalkin: error: {with_flags(describe(error), args)}")
        return BAD_INPUT
    return status


def _run(argv: Sequence[str] | None, args: argparse.Namespace) -> int:
    parser = _build_parser()
    try:
        parser.parse_args(run.shielded(sys.argv[1:] if argv is None else argv), args)
    except SystemExit as stop:
        return int(stop.code or 0)
    if "handler" not in args:
        parser.print_help(sys.stderr)
        return BAD_INPUT

    def show_warning(message: object, *_: object, **__: object) -> None:
        remark(f"zhegalkin: warning: {with_flags(str(message), args)}")

    with warnings.catch_warnings():
        warnings.showwarning = show_warning
        return args.handler(args)


def _build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="zhegalkin",
        description="Exact, cheap quantum oracles from truth tables and stated problems.",
        epilog=_EPILOG,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    subparsers = parser.add_subparsers(title="commands", metavar="COMMAND")
    for command in (anf, synth, verify, run, result):
        command.add_parser(subparsers)
    return parser
