"""AIGER files, of AND gates and inverters, as text (``aag``) or binary (``aig``).

A literal is twice a variable, plus 1 for its negation. Errors name a signal by its even literal.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import partial
from io import BytesIO
from urllib.parse import unquote

from ...algebra.limits import MAX_INPUTS, MAX_OUTPUTS, check_limit
from ...logic.xag.graph import MAX_GATES, Graph, Signal
from ..plain.cells import show
from ..specification import Specification
from .netlist import GATES, Netlist, escape, latch_error

_HEADER = re.compile(r"(aag|aig)((?:\s+[0-9]{1,18}){5,9})")
_LITERALS = re.compile(r"[0-9]{1,18}(?:\s+[0-9]{1,18})*")
_SYMBOL = re.compile(r"([io])([0-9]{1,18})\s+(.+)")


def read_aiger(data: bytes) -> Specification:
    r"""Read either form. An input or output that has no symbol, where others do, is i3 or o3.

    >>> list(read_aiger(b"aag 3 2 0 1 1\n2\n4\n7\n6 2 4\n").function.table())
    [1, 1, 1, 0]
    """
    reader, netlist = _Reader(data), Netlist()
    binary, num_inputs, num_outputs, num_gates = reader.header()
    netlist.add_gate(0, 1, GATES["OR"], ())
    for j in range(num_inputs):
        literal = 2 * j + 2 if binary else reader.literals(1, "an input", defines=True)[0]
        netlist.add_input(literal, reader.line)
    for j in range(num_outputs):
        (literal,) = reader.literals(1, "an output")
        name = f"output {j}"
        netlist.add_gate(name, reader.line, GATES["NAND" if literal & 1 else "AND"], [literal & ~1])
        netlist.add_output(name, reader.line)
    for j in range(num_gates):
        if binary:
            target = 2 * (num_inputs + j + 1)
            left = reader.below(target, j)
            right = reader.below(left, j)
        else:
            target, left, right = reader.literals(3, "an AND gate", defines=True)
        build = partial(_and, left & 1, right & 1)
        netlist.add_gate(target, reader.line, build, (left & ~1, right & ~1))
    symbols = reader.symbols({"i": num_inputs, "o": num_outputs})
    return netlist.specification(*symbols)


def _and(flip_left: int, flip_right: int, graph: Graph, signals: list[Signal]) -> Signal:
    """Add an AND, or the XOR that it spells together with the two ANDs that it reads."""
    a, b = signals[0] ^ flip_left, signals[1] ^ flip_right
    first, second = graph.gate(a), graph.gate(b)
    if a & b & 1 and first and first.is_and and second == (True, first.left ^ 1, first.right ^ 1):
        return graph.xor(first.left, first.right)
    return graph.and_(a, b)


class _Reader:
    """A place in a file. ``line`` is the number of the last line read."""

    def __init__(self, data: bytes) -> None:
        self._stream = BytesIO(data)
        self.line = self._most = 0
        self._ended = True

    def _next(self) -> str | None:
        while raw := self._stream.readline():
            self.line += 1
            self._ended = raw[-1:].isspace()
            if text := raw.decode(errors="replace").strip():
                return text
        return None

    def header(self) -> tuple[bool, int, int, int]:
        text = self._next() or ""
        if not (match := _HEADER.fullmatch(text)):
            raise ValueError(
                f"An AIGER file starts with aag or aig and five counts, but line 1 is {show(text)}."
            )
        variables, inputs, latches, outputs, gates, *properties = map(int, match[2].split())
        if latches:
            raise self._latch_error(0 if match[1] == "aig" else inputs, inputs)
        if any(properties):
            raise ValueError("Line 1 declares properties for model checking. Make them outputs.")
        check_limit("inputs on line 1", inputs, MAX_INPUTS)
        check_limit("outputs on line 1", outputs, MAX_OUTPUTS)
        check_limit("gates on line 1", gates, MAX_GATES)
        self._most = 2 * variables + 1
        return match[1] == "aig", inputs, outputs, gates

    def _latch_error(self, input_lines: int, num_inputs: int) -> ValueError:
        text = [self._next() for _ in range(min(input_lines, MAX_INPUTS) + 1)][-1]
        literal = text.split()[0] if text and input_lines else str(2 * num_inputs + 2)
        symbol = re.search(rb"^l0 (.+)", self._stream.read(), re.MULTILINE)
        name = symbol[1].decode(errors="replace").strip() if symbol else literal
        return latch_error(f"the latch {show(name)}", self.line)

    def literals(self, count: int, what: str, *, defines: bool = False) -> list[int]:
        if (text := self._next()) is None:
            raise ValueError(f"The file is cut short: after line {self.line} must come {what}.")
        literals = [int(word) for word in text.split()] if _LITERALS.fullmatch(text) else []
        if len(literals) != count or max(literals) > self._most:
            raise ValueError(
                f"Line {self.line} must be {what}, with {count} of the literals up to "
                f"{self._most}, but is {show(text)}. Check the counts on line 1."
            )
        if defines and (literals[0] & 1 or not literals[0]):
            raise ValueError(f"Line {self.line} must define an even literal, not {literals[0]}.")
        if not self._ended and 0 < literals[-1] * 10 <= self._most:
            raise ValueError(
                f"Line {self.line} has no end, so its last number may be cut short. If the file "
                "is whole, add a line break."
            )
        return literals

    def below(self, literal: int, gate: int) -> int:
        """Read a difference, seven bits to a byte, and subtract it from ``literal``."""
        for shift in range(0, 64, 7):
            if not (byte := self._stream.read(1)):
                raise ValueError(f"The file is cut short in gate {gate:,}, after line {self.line}.")
            literal -= (byte[0] & 127) << shift
            if byte[0] < 128 and literal >= 0:
                return literal
        raise ValueError(f"Gate {gate:,}, after line {self.line}, is damaged. Copy the file again.")

    def symbols(self, counts: dict[str, int]) -> list[list[str]]:
        found: dict[str, dict[int, str]] = {kind: {} for kind in counts}
        # ABC's &w puts binary data right after the c that starts the comment.
        while (text := self._next()) and not text.startswith("c"):
            match = _SYMBOL.fullmatch(text)
            if not match or int(match[2]) >= counts[match[1]] or int(match[2]) in found[match[1]]:
                raise ValueError(
                    f"Line {self.line} is {show(text)}, but after the gates come one name for each "
                    "input and output, such as 'i0 a', and then 'c'. Check the counts on line 1."
                )
            found[match[1]][int(match[2])] = unquote(match[3])
        return [
            [names.get(j, f"{kind}{j}") for j in range(counts[kind]) if names]
            for kind, names in found.items()
        ]


def write_aiger(
    graph: Graph, inputs: Sequence[str], outputs: Sequence[str], *, binary: bool
) -> bytes:
    """Write three ANDs for each XOR."""
    literals = [0, *graph.inputs]
    gates: list[tuple[int, int, int]] = []

    def add(a: int, b: int) -> int:
        gates.append((2 * (len(inputs) + len(gates) + 1), max(a, b), min(a, b)))
        return gates[-1][0]

    for is_and, left, right in graph.gates:
        a, b = literals[left >> 1] ^ left & 1, literals[right >> 1] ^ right & 1
        literals.append(add(a, b) if is_and else add(add(a, b) ^ 1, add(a ^ 1, b ^ 1) ^ 1))
    check_limit("gates in a file that can be read back", len(gates), MAX_GATES)
    counts = f"{len(inputs) + len(gates)} {len(inputs)} 0 {len(outputs)} {len(gates)}"
    lines = [f"aig {counts}"] if binary else [f"aag {counts}", *map(str, graph.inputs)]
    lines += (str(literals[signal >> 1] ^ signal & 1) for signal in graph.outputs)
    data = bytearray("\n".join([*lines, ""]).encode())
    for target, a, b in gates:
        data += (
            _seven_bits(target - a) + _seven_bits(a - b)
            if binary
            else b"%d %d %d\n" % (target, a, b)
        )
    for kind, names in ("i", inputs), ("o", outputs):
        data += "".join(f"{kind}{j} {escape(name)}\n" for j, name in enumerate(names)).encode()
    return bytes(data)


def _seven_bits(number: int) -> bytes:
    groups = [number >> shift & 127 for shift in range(0, max(number.bit_length(), 1), 7)]
    return bytes([group | 128 for group in groups[:-1]] + groups[-1:])
