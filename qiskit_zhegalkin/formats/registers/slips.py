"""Warn of Python that is valid, but seldom means what was meant. It keeps Python's meaning.

======================  ==========================  ============================
Written                 Python reads                Probably meant
======================  ==========================  ============================
``x^2``                 x XOR 2                     ``x**2``
``a == 2 & b == 3``     ``a == (2 & b) == 3``       ``(a == 2) & (b == 3)``
``~(a == 2)``           −1 or −2, which are true    ``not a == 2``
``a == 1 or 2``         always true                 ``a in (1, 2)``
``a != b != c``         a may equal c               ``len(set([a, b, c])) == 3``
======================  ==========================  ============================
"""

from __future__ import annotations

import ast
import linecache
import re
import warnings
from collections.abc import Callable, Iterator
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ..plain.cells import warn

_QUOTED = 80  # Characters of a quotation.
_SMALL = 16  # A base or an exponent up to here is likelier than a mask that is written in decimal.
_BITWISE = ast.BitAnd, ast.BitOr, ast.BitXor
_KNOWS_BITS = re.compile(rb"\*\*|<<|>>|\b0[xb]|\bpow\(|\.bit_")
_NUMBER_BEFORE, _NUMBER_AFTER = (
    re.compile(rb"(?<!\w)(\d{1,9}) *$"),
    re.compile(rb" *(\d{1,9})\b( *%)?"),
)


def warn_of_slips(text: str, tree: ast.AST, *, has_numpy: bool = False) -> None:
    """Warn once of each kind of slip under ``tree``, a node of the syntax tree of ``text``.

    Where the code ``has_numpy``, its bools may be NumPy's, for which ``~`` does mean NOT.
    """
    reader = _Reader(text, tree)
    kinds = [reader.powers(), reader.comparisons(), reader.options(), reader.chains()]
    for found in kinds if has_numpy else [*kinds, reader.negations()]:
        if message := next(found, None):
            warn(message)


def warn_of_slips_in_source(f: Callable[..., Any]) -> None:
    """Do so for the body of a function or lambda, if Python has kept its source."""
    if (code := getattr(f, "__code__", None)) is None:
        return
    text = "".join(linecache.getlines(code.co_filename))
    starts = [(line, start) for line, _, start, end in code.co_positions() if line and end]
    found = [
        node
        for node in _functions(text).get(code.co_firstlineno, ())
        if all(_holds(node, *start) for start in starts)
    ]
    if found:  # Of lambdas within each other, the innermost is last.
        has_numpy = any(value is np for value in getattr(f, "__globals__", {}).values())
        warn_of_slips(text, found[-1], has_numpy=has_numpy)


@lru_cache(maxsize=2)
def _functions(text: str) -> dict[int, list[ast.Lambda | ast.FunctionDef]]:
    """Return the functions of a file by their first line."""
    functions: dict[int, list[ast.Lambda | ast.FunctionDef]] = {}
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text)
    except (SyntaxError, ValueError, RecursionError):  # A notebook's cell need not be Python.
        return functions
    for node in ast.walk(tree):
        if isinstance(node, ast.Lambda | ast.FunctionDef):
            functions.setdefault(node.lineno, []).append(node)
    return functions


def _holds(node: Any, line: int, column: int | None) -> bool:
    return (
        (node.lineno, node.col_offset) <= (line, column) <= (node.end_lineno, node.end_col_offset)
    )


class _Reader:
    """Each public method yields the warnings of one kind. Places count bytes, as ``ast``'s do."""

    def __init__(self, text: str, tree: Any) -> None:
        self._text, self._nodes = text.encode(), list(ast.walk(tree))
        self._lines = [0, 0, *accumulate(map(len, self._text.splitlines(keepends=True)))]
        self._span = self._start(tree), self._end(tree)
        self._knows_bits = bool(_KNOWS_BITS.search(self._text, *self._span))
        xors = (n for n in self._nodes if isinstance(n, ast.BinOp) and type(n.op) is ast.BitXor)
        self._carets = set(filter(self._is_power, map(self._operator, xors)))

    def powers(self) -> Iterator[str]:
        """``x^2``."""
        if self._carets:
            first = min(self._carets)
            start = max(self._span[0], self._text.rfind(b"\n", 0, first) + 1, first - _QUOTED // 2)
            line = self._text[start : self._span[1]].splitlines()[0]
            parts = (
                b"**" if start + j in self._carets else line[j : j + 1] for j in range(len(line))
            )
            yield (
                f"In '{_short(line)}', ^ is XOR, as in Python. For a power write "
                f"'{_short(b''.join(parts))}'. If XOR is meant, write its number in binary, as in "
                "0b10."
            )

    def comparisons(self) -> Iterator[str]:
        """``a == 2 & b == 3``, and ``(a == 2) & b == 3``."""
        for node in self._nodes:
            if not isinstance(node, ast.Compare):
                continue
            sides, culprit = [node.left, *node.comparators], None
            cuts: list[int] = []
            for j, side in enumerate(sides):
                operands, places = self._bitwise(side)
                if places and (
                    0 < j < len(sides) - 1
                    or (
                        any(map(_is_condition, operands))
                        and not _is_condition(operands[0 if j else -1])
                    )
                ):
                    cuts, culprit = [*cuts, *places], culprit or side
            if culprit is not None:
                ends = [self._start(node) - 1, *cuts, self._end(node)]
                meant = b" ".join(
                    self._text[a : a + 1] * bool(j) + b" " + _bracketed(self._text[a + 1 : b])
                    for j, (a, b) in enumerate(pairwise(ends))
                )
                yield (
                    f"In '{self._quote(node)}', Python works out '{self._quote(culprit)}' first, "
                    f"and then compares it. You probably mean '{_short(meant)}'. If not, put that "
                    "part in brackets."
                )

    def negations(self) -> Iterator[str]:
        """``~(a == 2)``, unless an ``&`` masks it; and ``~a`` where a truth value is wanted."""
        masked: set[ast.AST] = set()
        tested: set[ast.AST] = set()
        for node in self._nodes:  # A node comes after its parent.
            match node:
                case ast.BinOp(left, ast.BitAnd(), right) if not all(
                    map(_is_inverted, (left, right))
                ):
                    masked.update((left, right))
                case ast.BinOp(left, ast.BitAnd() | ast.BitOr() | ast.BitXor(), right) if (
                    node in masked
                ):
                    masked.update((left, right))
                case ast.BoolOp(values=values):
                    tested.update(values)
                case ast.IfExp(test) | ast.If(test) | ast.UnaryOp(ast.Not(), test):
                    tested.add(test)
                case ast.UnaryOp(ast.Invert(), operand) if node in tested or (
                    _is_condition(operand) and node not in masked
                ):
                    yield (
                        f"In '{self._quote(node)}', ~ turns 0 into -1 and 1 into -2, as in Python, "
                        f"and both count as true. You probably mean '(not {self._quote(operand)})'."
                    )

    def options(self) -> Iterator[str]:
        """``a == 1 or 2``."""
        for node in self._nodes:
            match node:
                case ast.BoolOp(
                    ast.Or(), [ast.Compare(left, [ast.Eq() | ast.NotEq() as op], [first]), *rest]
                ) if all(re.fullmatch(r"-?\d+", self._quote(n)) for n in rest):
                    among = "in" if isinstance(op, ast.Eq) else "not in"
                    listed = ", ".join(map(self._quote, [first, *rest[:8]]))
                    yield (
                        f"In '{self._quote(node)}', a number after 'or' is compared with nothing. "
                        f"You probably mean '{self._quote(left)} {among} ({listed})'."
                    )

    def chains(self) -> Iterator[str]:
        """``a != b != c``, but not the ring ``a != b != c != a``."""
        for node in self._nodes:
            match node:
                case ast.Compare(left, [_, _, *_] as ops, others) if all(
                    isinstance(op, ast.NotEq) for op in ops
                ) and len(set(sides := [*map(self._quote, [left, *others])])) == len(sides):
                    yield (
                        f"In '{self._quote(node)}', only neighbours are compared, so {sides[0]} "
                        f"may equal {sides[2]}. For all different write "
                        f"'len(set([{', '.join(sides)}])) == {len(sides)}'. If neighbours are "
                        "meant, join the pairs with 'and'."
                    )

    def _is_power(self, place: int) -> bool:
        """Guess from the decimal numbers beside a ^, and from its spaces."""
        before = _NUMBER_BEFORE.search(self._text, max(place - _QUOTED, 0), place)
        after = _NUMBER_AFTER.match(self._text, place + 1)
        base, exponent = (int(match[1]) if match else 0 for match in (before, after))
        is_tight = b" " not in self._text[place - 1 : place + 2]
        if is_tight and (exponent == 2 or (base in (2, 10) and exponent > 1)):
            return True
        if self._knows_bits:
            return False
        is_reduced = exponent > 1 and after is not None and bool(after[2])  # As in m^17 % 77.
        is_small = 1 < exponent <= _SMALL or 1 < base <= _SMALL
        return exponent in (2, 3) or base in (2, 10) or is_reduced or (is_tight and is_small)

    def _bitwise(self, node: ast.expr) -> tuple[list[ast.expr], list[int]]:
        """Return what &, | and ^ join outside any brackets, and the places of those operators."""
        operands, places, pending = [], [], [node]
        while pending:
            part = pending.pop()
            if (
                isinstance(part, ast.BinOp)
                and isinstance(part.op, _BITWISE)
                and not self._is_bracketed(part)
                and (place := self._operator(part)) not in self._carets
            ):
                places.append(place)
                pending += part.right, part.left
            else:
                operands.append(part)
        return operands, sorted(places)

    def _is_bracketed(self, node: ast.expr) -> bool:
        start, end = self._start(node), self._end(node)
        before, after = self._text[max(start - _QUOTED, 0) : start], self._text[end : end + _QUOTED]
        return before.rstrip().endswith(b"(") and after.lstrip().startswith(b")")

    def _operator(self, node: ast.BinOp) -> int:
        start = self._end(node.left)
        between = self._text[start : self._start(node.right)]
        return start + len(between) - len(between.lstrip(b") \t\r\n\\"))

    def _start(self, node: Any) -> int:
        return self._lines[node.lineno] + node.col_offset

    def _end(self, node: Any) -> int:
        return self._lines[node.end_lineno] + node.end_col_offset

    def _quote(self, node: ast.expr) -> str:
        return _short(self._text[self._start(node) : self._end(node)])


def _is_inverted(node: ast.expr) -> bool:
    return isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.Invert)


def _is_condition(node: ast.expr) -> bool:
    """Whether ``node`` is a comparison, or logic that ends with one."""
    while True:
        match node:
            case ast.UnaryOp(ast.Invert(), last) | ast.BoolOp(values=[*_, last]):
                node = last
            case ast.BinOp(_, op, last) if isinstance(op, _BITWISE):
                node = last
            case _:
                return isinstance(node, ast.Compare)


def _bracketed(part: bytes) -> bytes:
    part = part.strip()
    return part if re.fullmatch(rb"~?\([^()]*\)", part) else b"(" + part + b")"


def _short(text: bytes) -> str:
    part = " ".join(text.decode(errors="ignore").split())
    return part if len(part) <= _QUOTED else f"{part[:_QUOTED]}…"
