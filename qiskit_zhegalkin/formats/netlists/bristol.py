"""Bristol Fashion circuits. Wire j is input j; the last wires are outputs."""

from __future__ import annotations

import re
from dataclasses import replace
from string import ascii_lowercase

from ...algebra.limits import MAX_INPUTS, MAX_OUTPUTS, check_limit
from ...logic.xag.graph import MAX_GATES
from ..plain.cells import show
from ..specification import Specification
from ..text import lines_of
from .netlist import GATES, Netlist

_KINDS = {
    "XOR": ("XOR", 2),
    "AND": ("AND", 2),
    "MAND": ("AND", 2),
    "INV": ("NAND", 1),
    "NOT": ("NAND", 1),
    "EQW": ("AND", 1),
    "EQ": ("AND", 1),
}
"""Each gate, with its inputs for one output."""

_NUMBERS = re.compile(r"[0-9]{1,18}(?:\s+[0-9]{1,18})*")


def read_bristol(text: str) -> Specification:
    r"""Read three lines of sizes, and then a gate a line. The input values are a, b, c, ...

    >>> list(read_bristol("1 3\n2 1 1\n1 1\n\n2 1 0 1 2 AND").function.table())
    [0, 0, 0, 1]
    """
    stripped = (line.partition("#")[0].strip() for line in lines_of(text))
    lines = ((number, line) for number, line in enumerate(stripped, 1) if line)
    first, sizes = next(lines, (1, ""))
    if not _NUMBERS.fullmatch(sizes) or len(sizes.split()) != 2:
        raise ValueError(f"Line {first} must count the gates and the wires, but is {show(sizes)}.")
    num_gates, num_wires = map(int, sizes.split())
    check_limit(f"gates on line {first}", num_gates, MAX_GATES)
    netlist = Netlist()
    number, line = next(lines, (first + 1, ""))
    widths = _widths(line, number, "input", MAX_INPUTS)
    for wire in range(sum(widths)):
        netlist.add_input(wire, number)
    number, line = next(lines, (number + 1, ""))
    for wire in range(num_wires - sum(_widths(line, number, "output", MAX_OUTPUTS)), num_wires):
        netlist.add_output(wire, number)
    count = 0
    for number, line in lines:
        _add_gate(netlist, line, number, num_wires)
        count += 1
    if count != num_gates:
        raise ValueError(
            f"Line {first} promises {num_gates:,} gates, but the file has {count:,} and stops at "
            f"line {number}. Is it cut short?"
        )
    names = ascii_lowercase if len(widths) <= 26 else (f"x{j}" for j in range(len(widths)))
    return replace(netlist.specification(), registers=dict(zip(names, widths, strict=False)))


def _widths(line: str, number: int, what: str, limit: int) -> list[int]:
    count, *widths = map(int, line.split()) if _NUMBERS.fullmatch(line) else [-1]
    if count != len(widths):
        raise ValueError(
            f"Line {number} must give the number of {what} values and then the bits of each, but "
            f"is {show(line)}. The older Bristol format is not read."
        )
    check_limit(f"{what}s on line {number}", sum(widths), limit)
    return [width for width in widths if width]


def _add_gate(netlist: Netlist, line: str, number: int, num_wires: int) -> None:
    *words, word = line.upper().split()
    kind, arity = _KINDS.get(word, ("", 0))
    numbers = [int(word) for word in words] if _NUMBERS.fullmatch(" ".join(words)) else []
    count = (len(numbers) - 2) // (arity + 1)
    if not kind or count < 1 or numbers[:2] != [arity * count, len(numbers) - 2 - arity * count]:
        raise ValueError(
            f"Line {number} is {show(line)}, but a gate is its numbers of inputs and outputs, "
            f"their wires, and one of {', '.join(_KINDS)}. Is the file cut short?"
        )
    sources, targets = numbers[2:-count], numbers[-count:]
    if len(sources) != arity * count or (word == "EQ" and max(sources) > 1):
        raise ValueError(f"Line {number} is {show(line)}, which gives {word} the wrong inputs.")
    if max(targets) >= num_wires:
        raise ValueError(f"Line {number} sets wire {max(targets)}, but there are {num_wires:,}.")
    for j, target in enumerate(targets):
        if word == "EQ":  # Its input is a constant, not a wire.
            netlist.add_gate(target, number, GATES["AND" if sources[j] else "OR"], ())
        else:
            netlist.add_gate(target, number, GATES[kind], sources[j::count])
