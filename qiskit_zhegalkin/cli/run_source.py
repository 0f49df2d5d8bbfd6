"""What ``zhegalkin run`` reads: an oracle, given perhaps as bits that may mean something else."""

from __future__ import annotations

import argparse
import re
from typing import Any

from .console import remark
from .source import load_oracle

_LONGEST_STATE = 32
"""A longer string of bits is hardly meant as one state, or as a hidden string."""


def load_for_algorithm(args: argparse.Namespace) -> Any:
    """Return the oracle of SOURCE. If that is a few bits, say how else they could be given."""
    other_reading = _other_reading(args)
    try:
        oracle = load_oracle(args)
    except ValueError as error:
        if other_reading:
            error.add_note(other_reading)
        raise
    if args.algorithm == "bernstein-vazirani":
        _check_linear(oracle, other_reading)
    if other_reading:
        inputs = f"{oracle.num_inputs} input{'s' * (oracle.num_inputs != 1)}"
        remark(f"Read {args.source} as the truth table of {inputs}. {other_reading}")
    return oracle


def _other_reading(args: argparse.Namespace) -> str:
    bits = args.source
    is_bits = re.fullmatch("[01]+", bits) and len(bits) <= _LONGEST_STATE
    if not is_bits or args.format or args.registers or args.k not in (None, 2):
        return ""
    if args.algorithm == "grover" and args.value is None:
        return f"To search for the marked state {bits}, add --format marked."
    if args.algorithm == "bernstein-vazirani" and "1" in bits:
        terms = " + ".join(f"x{j}" for j, bit in enumerate(reversed(bits)) if bit == "1")
        flags = f"--format polynomial --num-inputs {len(bits)}"
        return f"To hide the string {bits}, give its polynomial: '{terms}' {flags}."
    return ""


def _check_linear(oracle: Any, other_reading: str) -> None:
    from ..algorithms.deutsch_jozsa.circuit import known_degree

    if oracle.num_outputs != 1:
        raise ValueError(f"Bernstein-Vazirani needs one output, but f has {oracle.num_outputs}.")
    degree = known_degree(oracle.function)
    if degree is not None and degree <= 1:
        if degree < 1:
            remark("f is constant, so its hidden string is all zeros.")
        return
    found = "has no short polynomial" if degree is None else f"has degree {degree}"
    what = "f, read as a truth table," if other_reading else "f"
    raise ValueError(
        f"Bernstein-Vazirani finds the s of a linear function s·x + c, but {what} {found}. "
        + (other_reading or "Give one such as 'x0 + x2', or run deutsch-jozsa.")
    )
