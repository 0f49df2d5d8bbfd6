"""Berkeley's BLIF files: one flat model of ``.names`` tables."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import partial
from urllib.parse import unquote

from ...logic.xag.graph import TRUE, Graph, Signal
from ..plain.cells import show
from ..specification import Specification
from ..text import lines_of
from .netlist import GATES, Netlist, latch_error, node_words

_ADVISORY = re.compile(
    r"\.(attr|param|cname|area|delay|wire\w*|(default_|max_)*(input|output)_\w+)"
)
_IMPLICIT = {"$true": "AND", "$false": "OR", "$undef": "OR"}
"""Yosys's constants, which ``write_blif -impltf`` does not define, as gates with no operands."""


def read_blif(text: str) -> Specification:
    r"""Read a model up to its ``.end``. A network of don't-cares (``.exdc``) is skipped.

    >>> list(read_blif(".inputs a b\n.outputs y\n.names a b y\n00 0\n.end").function.table())
    [0, 1, 1, 1]
    """
    netlist, statements = Netlist(), _statements(text)
    rows: list[str] | None = None
    width = 0
    for number, (keyword, *words) in statements:
        if keyword[0] != ".":
            if rows is None:
                raise ValueError(f"Line {number} has {show(keyword)} outside a .names table.")
            rows.append(_row([keyword, *words], width, rows, number))
            continue
        keyword, rows = keyword.lower(), None
        if keyword == ".names" and words:
            rows, width = [], len(words) - 1
            netlist.add_gate(words[-1], number, partial(_table, rows), words[:-1])
        elif keyword in (".inputs", ".outputs"):
            for word in words:
                (netlist.add_input if keyword == ".inputs" else netlist.add_output)(word, number)
        elif keyword in (".conn", ".barbuf") and len(words) == 2:
            netlist.add_gate(words[1], number, GATES["AND"], words[:1])
        elif keyword in (".latch", ".mlatch"):
            raise latch_error(f"the latch {show(' '.join(words[1:2]))}", number)
        elif keyword == ".end" or (
            keyword == ".exdc" and any(later[0].lower() == ".end" for _, later in statements)
        ):
            break
        elif keyword not in (".model", ".exdc", ".clock") and not _ADVISORY.fullmatch(keyword):
            raise ValueError(
                f"Line {number} has {show(' '.join([keyword, *words[:1]]))}, but only a flat model "
                "of .names tables can be read. Flatten the design, and leave it unmapped: in "
                "Yosys, synth -flatten and then write_blif with no options."
            )
    else:
        last = text.rstrip().count("\n") + 1
        raise ValueError(f"The file stops at line {last} with no '.end'. Is it cut short?")
    if extra := next(statements, None):
        raise ValueError(f"Line {extra[0]} comes after '.end', but a file may hold only one model.")
    for name, kind in _IMPLICIT.items():
        netlist.add_default(name, GATES[kind])
    names = ([unquote(str(word)) for word in side] for side in (netlist.inputs, netlist.outputs))
    return netlist.specification(*names)


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    """Yield the first line and the words of each statement. A backslash continues a line."""
    words: list[str] = []
    for number, line in enumerate(lines_of(text), 1):
        line = line.partition("#")[0].strip()
        if not words:
            first = number
        words += line.removesuffix("\\").split()
        if words and not line.endswith("\\"):
            yield first, words
            words = []


def _row(words: list[str], width: int, rows: list[str], number: int) -> str:
    row = "".join(words)
    if len(row) != width + 1 or not re.fullmatch("[01-]*[01]", row):
        raise ValueError(
            f"A row of this table has {width} of 0, 1 and -, and then 0 or 1, but line {number} is "
            f"{show(' '.join(words))}."
        )
    if rows and rows[0][-1] != row[-1]:
        raise ValueError(
            f"The rows of a table all end in 1 or all in 0, but line {number} differs."
        )
    return row


def _table(rows: list[str], graph: Graph, signals: list[Signal]) -> Signal:
    negated = int(bool(rows) and rows[0][-1] == "0")
    keys = dict.fromkeys(row[:-1] for row in rows)
    minterms = not any("-" in key for key in keys)
    if minterms and len(keys) * 2 == 1 << len(signals):
        parities = {key.count("1") % 2 for key in keys}
        if len(parities) == 1:
            return graph.parity(signals) ^ parities.pop() ^ 1 ^ negated
    products = (
        graph.all(s ^ (c == "0") for s, c in zip(signals, key, strict=True) if c != "-")
        for key in keys
    )
    return (graph.parity if minterms else graph.any)(products) ^ negated


def write_blif(graph: Graph, inputs: Sequence[str], outputs: Sequence[str]) -> bytes:
    """Write a table for each gate and for each output."""
    words, ends = node_words(graph, inputs, outputs)
    lines = [".model oracle", " ".join([".inputs", *words[1 : len(inputs) + 1]])]
    lines.append(" ".join([".outputs", *ends]))
    for word, (is_and, left, right) in zip(words[len(inputs) + 1 :], graph.gates, strict=True):
        lines.append(f".names {words[left >> 1]} {words[right >> 1]} {word}")
        lines.append(f"{~left & 1}{~right & 1} 1" if is_and else "01 1\n10 1")
    for word, signal in zip(ends, graph.outputs, strict=True):
        if word == words[signal >> 1]:
            continue
        if signal > TRUE:
            lines.append(f".names {words[signal >> 1]} {word}\n{~signal & 1} 1")
        else:
            lines.append(f".names {word}" + "\n1" * signal)
    return "\n".join([*lines, ".end", ""]).encode()
