"""What the netlist formats share: named signals, defined in any order, and how to spell them."""

from __future__ import annotations

import re
from collections.abc import Callable, Hashable, Sequence
from typing import NamedTuple, TypeAlias
from urllib.parse import quote

from ...algebra.limits import MAX_INPUTS, MAX_OUTPUTS, check_limit
from ...logic.xag.function import GraphFunction
from ...logic.xag.graph import FALSE, MAX_GATES, Graph, Signal
from ..plain.cells import show
from ..specification import Specification

Builder: TypeAlias = Callable[[Graph, list[Signal]], Signal]
"""Adds a gate to a graph, given the signals of its operands."""

GATES: dict[str, Builder] = {
    "AND": Graph.all,
    "OR": Graph.any,
    "XOR": Graph.parity,
    "NAND": lambda graph, signals: graph.all(signals) ^ 1,
    "NOR": lambda graph, signals: graph.any(signals) ^ 1,
    "XNOR": lambda graph, signals: graph.parity(signals) ^ 1,
}
"""Gates of any number of operands. With one they are a buffer or NOT, and with none a constant."""


class _Definition(NamedTuple):
    line: int
    build: Builder | None
    operands: Sequence[Hashable]


class Netlist:
    """Collects inputs, gates and outputs, each with the number of its line."""

    def __init__(self) -> None:
        self.inputs: list[Hashable] = []
        self.outputs: list[Hashable] = []
        self._output_lines: list[int] = []
        self._definitions: dict[Hashable, _Definition] = {}

    def add_input(self, name: Hashable, line: int) -> None:
        """Declare the next input."""
        check_limit("inputs", len(self.inputs) + 1, MAX_INPUTS)
        self.add_gate(name, line, None, ())
        self.inputs.append(name)

    def add_output(self, name: Hashable, line: int) -> None:
        """Declare the next output."""
        check_limit("outputs", len(self.outputs) + 1, MAX_OUTPUTS)
        self.outputs.append(name)
        self._output_lines.append(line)

    def add_gate(
        self, name: Hashable, line: int, build: Builder | None, operands: Sequence[Hashable]
    ) -> None:
        """Define the signal ``name``."""
        if name in self._definitions:
            raise ValueError(
                f"The signal {show(name)} is defined twice, on lines "
                f"{self._definitions[name].line} and {line}. Remove or rename one."
            )
        check_limit("gates in a netlist", len(self._definitions) - len(self.inputs), MAX_GATES)
        self._definitions[name] = _Definition(line, build, operands)

    def add_default(self, name: Hashable, build: Builder) -> None:
        """Define a constant, unless the file has done so."""
        self._definitions.setdefault(name, _Definition(0, build, ()))

    def graph(self) -> Graph:
        """Join the gates up. A cycle is refused, and so is an undefined signal that is needed.

        Yosys leaves undriven nets behind, which no output reads. They are taken for 0.
        """
        if not self.outputs:
            raise ValueError("A netlist needs at least one output, but this one declares none.")
        self._check_needed_signals()
        graph = Graph(len(self.inputs))
        signals = dict(zip(self.inputs, graph.inputs, strict=True))
        opened: set[Hashable] = set()
        pending = list(reversed(self._definitions))
        while pending:
            if (name := pending.pop()) not in self._definitions:
                signals[name] = FALSE
                continue
            line, build, operands = self._definitions[name]
            if name in signals or build is None:
                continue
            missing = [operand for operand in operands if operand not in signals]
            if not missing:
                signals[name] = build(graph, [signals[operand] for operand in operands])
                continue
            opened.add(name)
            for operand in missing:
                if operand in opened:
                    raise ValueError(
                        f"The signal {show(name)} on line {line} depends on itself, through "
                        f"{show(operand)}. An oracle needs a netlist with no cycle."
                    )
            pending += name, *missing
        graph.outputs = [signals[name] for name in self.outputs]
        return graph

    def specification(
        self, input_names: Sequence[str] = (), output_names: Sequence[str] = ()
    ) -> Specification:
        """Return the function, with these names if there are any."""
        names = tuple(input_names) or None, tuple(output_names) or None
        return Specification(GraphFunction(self.graph()), None, *names)

    def _check_needed_signals(self) -> None:
        pending = list(zip(self.outputs, self._output_lines, strict=True))[::-1]
        seen: set[Hashable] = set()
        while pending:
            name, line = pending.pop()
            if name not in self._definitions:
                raise ValueError(
                    f"Line {line} uses the signal {show(name)}, which is never defined, and an "
                    "output depends on it. Look for a misspelt name, or a file cut short."
                )
            if name not in seen:
                seen.add(name)
                line, _, operands = self._definitions[name]
                pending += ((operand, line) for operand in operands if operand not in seen)


def latch_error(what: str, line: int) -> ValueError:
    """Return the error for a gate with a memory."""
    return ValueError(
        f"Line {line} has {what}, but an oracle has no memory. Cut each latch into an input and "
        "an output, or unroll the circuit."
    )


def escape(name: str) -> str:
    """Spell a name as one word that no format gives a meaning, for ``unquote`` to read back."""
    return re.sub(r"[^\w!-~]|[%#\\(),=]", lambda match: quote(match[0]), name)


def node_words(
    graph: Graph, inputs: Sequence[str], outputs: Sequence[str]
) -> tuple[list[str], list[str]]:
    """Return a word for each node and for each output, for writing a netlist.

    The words all differ, except that an output which is the input of its own name shares its word.
    Such an output needs no gate.
    """
    if "" in (*inputs, *outputs) or any(len({*names}) < len(names) for names in (inputs, outputs)):
        raise ValueError("A netlist needs a different name for each input and for each output.")
    words, ends = [escape(name) for name in inputs], [escape(name) for name in outputs]
    taken = dict(zip(words, graph.inputs, strict=True))
    for j, name in enumerate(outputs):
        if taken.get(ends[j], graph.outputs[j]) != graph.outputs[j]:
            # Another spelling of the same name keeps the two signals apart.
            ends[j] = "".join(f"%{byte:02x}" for byte in name.encode())
    prefix = "n"
    while any(re.fullmatch(rf"{prefix}[0-9]+_?", word) for word in (*words, *ends)):
        prefix += "n"
    gates = (f"{prefix}{node}" for node in range(graph.num_inputs + 1, graph.num_nodes))
    return [f"{prefix}0", *words, *gates], ends
