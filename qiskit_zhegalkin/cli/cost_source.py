"""SOURCE as a cost: text on registers, a list of real values, or a file of values or clauses."""

from __future__ import annotations

import argparse
import math
import os
import re
from typing import Any

from .console import progress
from .source import source_path

_TABLE_FLAGS = ("bit_order", "inputs", "outputs", "missing")
_FLAGS_BY_KIND = {
    "an expression": ("registers",),
    "a list of values": ("bit_order", "missing"),
    "a file": (*_TABLE_FLAGS, "format", "encoding", "sheet", "hard_weight"),
}
_NEVER = ("k", "num_inputs", "num_outputs", "variables", "layout", "unused_codes")

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"


def add_cost_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the flags that make the circuit a cost layer."""
    add = parser.add_argument_group("a cost layer, exp(-i angle f(x))").add_argument
    add("--cost", action="store_true", help="read SOURCE as a real cost, as a .wcnf file always is")
    add("--angle", type=_angle, help="a number (default: 1), or a name, which stays a parameter")
    add("--hard-weight", type=float, metavar="W", help="the weight of a WCNF file's hard clauses")


def is_cost(args: argparse.Namespace) -> bool:
    """Tell whether the flags or the file's kind ask for a cost layer."""
    given = args.cost or args.angle is not None or args.hard_weight is not None
    return given or args.format == "wcnf" or args.source.lower().endswith(".wcnf")


def load_cost(args: argparse.Namespace) -> Any:
    """Return the ``CostOracle`` of SOURCE. A flag that its reader would ignore is an error."""
    kind = _kind(args)
    flags = dict.fromkeys((*_NEVER, *(flag for each in _FLAGS_BY_KIND.values() for flag in each)))
    options = {flag: value for flag in flags if (value := getattr(args, flag, None)) is not None}
    for flag in options:
        if flag not in _FLAGS_BY_KIND[kind]:
            raise ValueError(f"{flag}= does not apply to a cost that is {kind}. Leave it out.")
    with progress("Reading"):
        from qiskit.circuit import Parameter

        from ..library.cost_oracle import CostOracle

        if (angle := getattr(args, "angle", None)) is not None:
            options["angle"] = Parameter(angle) if isinstance(angle, str) else angle
        if kind == "an expression":
            return CostOracle.from_expression(args.source.strip(), **options)
        if kind == "a file":
            path = source_path(args) if args.source.startswith("example:") else None
            return CostOracle.from_file(path or args.source, **options)
        return CostOracle.from_truth_table(args.source.split(","), **options)


def _kind(args: argparse.Namespace) -> str:
    if os.path.isfile(args.source) or args.source.startswith("example:"):
        return "a file"
    if args.registers:
        return "an expression"
    if re.fullmatch(rf"\s*{_NUMBER}(?:\s*,\s*{_NUMBER})+\s*", args.source):
        return "a list of values"
    raise ValueError(
        "A cost is Python text with its registers, as in 'x * x - 6 * x' --registers x=4; the "
        f"value of each row, as in 5,3,9,1; or a file. {args.source!r} is none of these."
    )


def _angle(text: str) -> float | str:
    try:
        if math.isfinite(angle := float(text)):
            return angle
    except ValueError:
        if text.isidentifier() and text.lower() not in ("pi", "π"):
            return text
    raise argparse.ArgumentTypeError(f"give a number or a name such as gamma, not {text!r}")
