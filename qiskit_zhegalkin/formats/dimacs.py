"""DIMACS CNF files. The file's variable 1 is variable 0."""

from __future__ import annotations

import re

from ..algebra.cubes import Cube
from ..algebra.limits import MAX_INPUTS, check_limit
from ..algebra.terms import check_terms
from ..logic.formula import Formula, Operator, formula_function
from ..logic.xag.flatten import ONE
from .plain.cells import show
from .specification import Specification
from .text import lines_of, read_count

MAX_CLAUSES = 1 << 18
"""Clauses of a file."""

_LITERAL = re.compile(r"[-+]?[0-9]{1,30}")


def read_dimacs(text: str) -> Specification:
    r"""Read the AND of a file's clauses. A clause ends at a 0, or at the end of the file.

    >>> list(read_dimacs("p cnf 3 1\n1 -3 0").function.table())
    [1, 1, 1, 1, 0, 1, 0, 1]
    """
    num_inputs, declared, count = None, 0, 0
    formula: Formula = [ONE]
    positive = negative = 0

    def close_clause() -> None:
        """A clause fails on just one cube, unless it holds both x and not x."""
        nonlocal positive, negative, count
        if count < declared and not positive & negative:
            formula.extend((Cube(positive | negative, negative), Operator.NOT, Operator.AND))
        positive, negative, count = 0, 0, count + 1

    for number, line in enumerate(lines_of(text), 1):
        line = line.strip()
        if line.startswith("%"):
            break
        if not line or line[0] in "cC":
            continue
        if num_inputs is None:
            num_inputs, declared = _read_header(line, number)
            continue
        for word in re.finditer(r"\S+", line):
            literal = read_literal(word[0], num_inputs, number)
            if literal > 0:
                positive |= 1 << literal - 1
            elif literal < 0:
                negative |= 1 << -literal - 1
            else:
                close_clause()
    if num_inputs is None:
        raise ValueError("A DIMACS file needs a line 'p cnf VARIABLES CLAUSES', but has none.")
    if positive | negative:
        close_clause()
    if count != declared:
        raise ValueError(
            f"The line 'p cnf' promises {declared:,} clauses, but the file has {count:,}. "
            "Look for a lost or extra 0, or a file cut short, or correct that line."
        )
    names = tuple(f"x{j + 1}" for j in range(num_inputs))
    return Specification(formula_function([formula], num_inputs), None, names or None)


def _read_header(line: str, number: int) -> tuple[int, int]:
    words = line.lower().split(maxsplit=4)
    if len(words) != 4 or words[:2] != ["p", "cnf"]:
        raise ValueError(
            f"A DIMACS file starts with 'p cnf VARIABLES CLAUSES', but line {number} is "
            f"{show(line)}." + " CostOracle reads weighted clauses." * ("wcnf" in words)
        )
    num_inputs = read_count(words[2], "inputs", MAX_INPUTS, number)
    num_clauses = read_count(words[3], "clauses", MAX_CLAUSES, number)
    check_terms(num_clauses, 2 * num_inputs)
    return num_inputs, num_clauses


def read_literal(word: str, num_inputs: int | None, number: int) -> int:
    """Read a literal on line ``number``. ``num_inputs`` is None where no header declares it."""
    if not _LITERAL.fullmatch(word):
        raise ValueError(f"A clause lists whole numbers, but line {number} has {show(word)}.")
    if num_inputs is None:
        check_limit(f"variables on line {number}", abs(int(word)), MAX_INPUTS)
    elif abs(int(word)) > num_inputs:
        raise ValueError(
            f"Line {number} uses variable {abs(int(word))}, but the line 'p' declares only "
            f"{num_inputs}. Correct one of them."
        )
    return int(word)
