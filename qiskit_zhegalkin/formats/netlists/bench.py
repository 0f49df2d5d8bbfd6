"""ISCAS ``.bench`` files, and the look-up tables that ABC writes in them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from urllib.parse import unquote

from ...algebra.limits import check_limit
from ...logic.xag.graph import TRUE, Graph, Signal
from ..plain.cells import show
from ..specification import Specification
from ..text import lines_of
from .netlist import GATES, Netlist, latch_error, node_words

_NAME = r"[^\s(),=]+"
_PORT = re.compile(rf"(input|output)\s*\(\s*({_NAME})\s*\)", re.IGNORECASE)
_GATE = re.compile(rf"({_NAME})\s*=\s*(\w+)\s*(?:\(([^()=]*)\))?")
_LUT = re.compile(rf"({_NAME})\s*=\s*LUT\s+0x([0-9a-f]+)\s*\(([^()=]*)\)", re.IGNORECASE)
_MAX_LUT_INPUTS = 16  # ABC writes up to 15.
_FIXED = {
    "NOT": ("NAND", 1),
    "INV": ("NAND", 1),
    "BUF": ("AND", 1),
    "BUFF": ("AND", 1),
    "VDD": ("AND", 0),
    "GND": ("OR", 0),
}
"""Gates with a fixed number of operands."""


def read_bench(text: str) -> Specification:
    r"""Read lines such as ``INPUT(a)``, ``OUTPUT(y)`` and ``y = NAND(a, b)``.

    >>> list(read_bench("INPUT(a)\nINPUT(b)\nOUTPUT(y)\ny = NAND(a, b)").function.table())
    [1, 1, 1, 0]
    """
    netlist = Netlist()
    for number, line in enumerate(lines_of(text), 1):
        line = line.partition("#")[0].strip()
        if port := _PORT.fullmatch(line):
            add = netlist.add_input if port[1].lower() == "input" else netlist.add_output
            add(port[2], number)
        elif lut := _LUT.fullmatch(line):
            operands = _operands(lut[3], number)
            table = _lut_table(lut[2], len(operands), number)
            netlist.add_gate(lut[1], number, partial(_look_up, table), operands)
        elif gate := _GATE.fullmatch(line):
            operands = _operands(gate[3] or "", number)
            kind = _kind(gate[1], gate[2].upper(), len(operands), number)
            netlist.add_gate(gate[1], number, GATES[kind], operands)
        elif line:
            raise ValueError(
                f"Line {number} is {show(line)}, but a .bench line is INPUT(a), OUTPUT(y) or a "
                "gate such as y = AND(a, b) or y = LUT 0x8 (a, b). Is the file cut short?"
            )
    names = ([unquote(str(word)) for word in side] for side in (netlist.inputs, netlist.outputs))
    return netlist.specification(*names)


def _operands(text: str, number: int) -> list[str]:
    words = [word.strip() for word in text.split(",")] if text.strip() else []
    if "" in words:
        raise ValueError(f"The gate on line {number} has a comma too many, or an input too few.")
    return words


def _lut_table(digits: str, count: int, number: int) -> int:
    check_limit(f"inputs of the LUT on line {number}", count, _MAX_LUT_INPUTS)
    if (table := int(digits, 16)) >> (1 << count):
        raise ValueError(
            f"The LUT on line {number} has {count} inputs and so {1 << count} rows, but its number "
            f"has {table.bit_length()} bits."
        )
    return table


def _look_up(table: int, graph: Graph, signals: list[Signal]) -> Signal:
    """Add the function whose row i is bit i of ``table``. The first signal is bit 0 of i."""
    if table in (0, (1 << (1 << len(signals))) - 1):
        return table & 1
    *rest, top = signals
    high, low = (_look_up(half, graph, rest) for half in divmod(table, 1 << (1 << len(rest))))
    return graph.mux(top, high, low)


def _kind(name: str, word: str, count: int, number: int) -> str:
    if word.startswith("DFF") or word == "LATCH":
        raise latch_error(f"the latch {show(name)}", number)
    kind, needed = _FIXED.get(word, (word, max(count, 1)))
    if kind not in GATES:
        known = ", ".join([*GATES, *_FIXED])
        raise ValueError(f"Line {number} has the unknown gate {show(word)}. Use {known}.")
    if count != needed:
        raise ValueError(
            f"The {word} gate {show(name)} on line {number} cannot have {count} inputs."
        )
    return kind


def write_bench(graph: Graph, inputs: Sequence[str], outputs: Sequence[str]) -> bytes:
    """Write AND, XOR, NOT and BUFF gates."""
    words, ends = node_words(graph, inputs, outputs)
    lines = [f"INPUT({word})" for word in words[1 : len(inputs) + 1]]
    lines += (f"OUTPUT({word})" for word in ends)
    negated: dict[Signal, str] = {}

    def spell(signal: Signal) -> str:
        if signal & 1 and signal not in negated:
            negated[signal] = f"{words[0][:-1]}{signal >> 1}_"
            lines.append(f"{negated[signal]} = NOT({words[signal >> 1]})")
        return negated.get(signal, words[signal >> 1])

    for word, (is_and, left, right) in zip(words[len(inputs) + 1 :], graph.gates, strict=True):
        lines.append(f"{word} = {'AND' if is_and else 'XOR'}({spell(left)}, {spell(right)})")
    for word, signal in zip(ends, graph.outputs, strict=True):
        gate = f"{'NOT' if signal & 1 else 'BUFF'}({words[signal >> 1]})"
        if word != words[signal >> 1]:
            lines.append(f"{word} = {gate if signal > TRUE else ('gnd', 'vdd')[signal]}")
    return "\n".join([*lines, ""]).encode()
