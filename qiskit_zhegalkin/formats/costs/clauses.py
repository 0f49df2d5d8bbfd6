"""MaxSAT files. The cost is the weight of the clauses that an input violates.

A clause ends at a 0, and the file's variable 1 is variable 0. There are three forms:

    p cnf 2 2       p wcnf 2 2 10
    1 2 0           10 1 2 0            h 1 2 0
    -1 0            3 -1 0              3 -1 0

In plain CNF every clause weighs 1. In the old form of WCNF each starts with its weight, and is hard
if that reaches the header's last number, the top. The new form has no header, and marks a hard
clause with ``h``. That weighs 1 more than all soft clauses together, so that no trade is worth it.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any, NamedTuple

from ...algebra.cubes import Cube
from ...algebra.limits import MAX_INPUTS, check_limit
from ...logic.cost.function import GraphCost
from ...logic.cost.weighted_signals import WeightedSignals, decimal
from ...logic.xag.function import cube_signal
from ...logic.xag.graph import Graph
from ..dimacs import MAX_CLAUSES, read_literal
from ..plain.cells import show, warn
from ..text import lines_of, read_count
from .numbers import real_number
from .specification import CostSpecification

_WEIGHT = re.compile(r"\+?(?:[0-9]{1,30}\.?[0-9]{0,30}|\.[0-9]{1,30})(?:[eE][-+]?[0-9]{1,2})?")

_MAX_RATIO = 1 << 40
"""A hard weight this many times a soft one leaves that only three digits in a float's sum."""


class _Header(NamedTuple):
    is_weighted: bool = True
    num_inputs: int | None = None
    num_clauses: int | None = None
    top: Fraction | None = None


class _Clause(NamedTuple):
    weight: Fraction | None
    """None for a clause that is marked as hard."""
    literals: list[int]


def read_clauses(text: str, hard_weight: Any = None) -> CostSpecification:
    r"""Read any of the three forms. ``hard_weight`` replaces the weight of the hard clauses.

    >>> read_clauses("h 1 2 0\n3 -1 0").function.table().tolist()
    [4.0, 3.0, 0.0, 3.0]
    """
    lines = list(_lines(text))
    has_header = bool(lines) and lines[0][1][0].lower() == "p"
    header = _read_header(*lines.pop(0)) if has_header else _Header()
    clauses = list(_clauses(lines, header))
    if header.num_clauses not in (None, len(clauses)):
        raise ValueError(
            f"The line 'p' promises {header.num_clauses:,} clauses, but the file has "
            f"{len(clauses):,}. Look for a lost or extra 0, or a file cut short, or correct that "
            "line."
        )
    n = header.num_inputs or max((abs(j) for _, literals in clauses for j in literals), default=0)
    graph, terms = Graph(n), []
    for weight, (_, literals) in zip(_weights(clauses, header, hard_weight), clauses, strict=True):
        positive, negative = (
            sum({1 << sign * j - 1 for j in literals if sign * j > 0}) for sign in (1, -1)
        )
        if not positive & negative:  # A clause with both x and not x always holds.
            terms.append((cube_signal(graph, Cube(positive | negative, negative)), weight))
    names = tuple(f"x{j + 1}" for j in range(n))
    return CostSpecification(GraphCost(*WeightedSignals.of(graph, terms)), names)


def _lines(text: str) -> Iterator[tuple[int, list[str]]]:
    for number, line in enumerate(lines_of(text), 1):
        if (words := line.split()) and words[0].startswith("%"):  # SATLIB's files end so.
            return
        if words and words[0][0] not in "cC":
            yield number, words


def _read_header(number: int, words: list[str]) -> _Header:
    kind = "".join(words[1:2]).lower()
    if (kind, len(words)) not in (("cnf", 4), ("wcnf", 4), ("wcnf", 5)):
        raise ValueError(
            "A header is 'p cnf VARIABLES CLAUSES' or 'p wcnf VARIABLES CLAUSES TOP', but line "
            f"{number} is {show(' '.join(words))}."
        )
    return _Header(
        kind == "wcnf",
        read_count(words[2], "inputs", MAX_INPUTS, number),
        read_count(words[3], "clauses", MAX_CLAUSES, number),
        _read_weight(words[4], number) if words[4:] else None,
    )


def _read_weight(word: str, number: int) -> Fraction:
    if not _WEIGHT.fullmatch(word):
        raise ValueError(
            f"A weight is a number, 0 or more, but line {number} has {show(word)} in its place. "
            "Clauses without weights need the line 'p cnf VARIABLES CLAUSES' first."
        )
    return Fraction(word)


def _clauses(lines: list[tuple[int, list[str]]], header: _Header) -> Iterator[_Clause]:
    """Only a header's count can tell a last clause that lacks its 0 from one that is cut short."""
    clause, count = None, 0
    for number, words in lines:
        for word in words:
            if clause is None:
                check_limit("clauses", count := count + 1, MAX_CLAUSES)
                if header.is_weighted:
                    clause = _Clause(None if word in ("h", "H") else _read_weight(word, number), [])
                    continue
                clause = _Clause(Fraction(1), [])
            if literal := read_literal(word, header.num_inputs, number):
                clause.literals.append(literal)
            else:
                yield clause
                clause = None
        if clause is not None and header.num_clauses is None:
            raise ValueError(f"The clause on line {number} must end with 0, but it does not.")
    if clause is not None and clause.literals:
        yield clause


def _weights(clauses: list[_Clause], header: _Header, hard_weight: Any) -> list[Fraction]:
    def is_hard(weight: Fraction | None) -> bool:
        return weight is None or (header.top is not None and weight >= header.top)

    soft = [weight for weight, _ in clauses if weight and not is_hard(weight)]
    if hard_weight is not None:
        hard = decimal(real_number(hard_weight, lambda: "hard_weight"))
        if hard < 0:
            raise ValueError(f"hard_weight is a number, 0 or more, but received {hard_weight}.")
        return [hard if weight is None or is_hard(weight) else weight for weight, _ in clauses]
    enough = sum(soft, Fraction(1))
    weights = [(header.top or enough) if weight is None else weight for weight, _ in clauses]
    if soft and max(weights) > max(_MAX_RATIO * min(soft), enough):
        warn(
            f"The hard clauses weigh {float(max(weights)):.3g}, so floats lose the soft ones "
            f"beside them. Pass hard_weight={float(enough):g}, which has the same best input."
        )
    return weights
