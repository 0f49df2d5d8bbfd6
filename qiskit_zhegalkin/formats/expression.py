"""Boolean expressions, as text or from SymPy. Nothing in them is ever evaluated as Python."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from keyword import iskeyword
from typing import Any, NamedTuple, TypeAlias

from ..algebra.cubes import Cube
from ..algebra.limits import MAX_INPUTS, MAX_OUTPUTS, LimitError, check_limit
from ..logic.formula import Operator, formula_function
from ..logic.xag.flatten import ONE
from .plain.cells import show
from .specification import Specification

MAX_NESTING = 10_000
"""Brackets open at once."""

MAX_SYMBOLS = 1 << 22
"""Characters of an expression's text, or operands and operators of a SymPy expression."""

_Step: TypeAlias = str | Cube | Operator
"""A step in postfix; a string is a variable's name."""


class _Connective(NamedTuple):
    """How tightly it binds, its steps after both operands, and its steps after the first."""

    strength: int
    steps: tuple[Operator, ...] = ()
    first_steps: tuple[Operator, ...] = ()


_BRACKET = _Connective(0)
_ARROW, _COMPARISON = 1, 5
_NOT = _Connective(6, (Operator.NOT,))
_CONNECTIVES = {
    spelling: connective
    for spellings, connective in {
        "~ ! ¬ not": _NOT,
        "==": _Connective(_COMPARISON, (Operator.XOR, Operator.NOT)),
        "!= ≠": _Connective(_COMPARISON, (Operator.XOR,)),
        "& && ∧ * · and": _Connective(4, (Operator.AND,)),
        "^ ⊕ ⊻ xor": _Connective(3, (Operator.XOR,)),
        "| || ∨ or": _Connective(2, (Operator.OR,)),
        "-> => → ⇒ ⟶ ⟹": _Connective(_ARROW, (Operator.OR,), (Operator.NOT,)),
        "<-> <=> ↔ ⇔ ⟷ ⟺ ≡": _Connective(_ARROW, (Operator.XOR, Operator.NOT)),
        "≢ ↮": _Connective(_ARROW, (Operator.XOR,)),
    }.items()
    for spelling in spellings.split()
}
_LOOSE = ("and", "or", "&&", "||")  # Python and C agree that these bind less than a comparison.
_TOKEN = re.compile(r"[^\W\d]\w*(?:\[[0-9]+\])*|\w+|&&|\|\||<[-=]>|[-=]>|[=!]=|\S")
_ARITHMETIC = re.compile(
    r"[+%/]|\*\*|(?<!<)-(?!>)|<(?![-=]>)|(?<![-=])>|>=|(?<![\w\[])(?:[2-9]|\d\d)"
    r"|\*.*[=!]=|[=!]=.*\*|\b(?:abs|min|max|sum|pow|all|any|len)\("
)
"""What suggests that text which is no Boolean expression is meant as arithmetic."""
_SEARCHED = 1_000  # Characters that are searched for that.
_CONSTANTS = {"0": False, "false": False, "⊥": False, "1": True, "true": True, "⊤": True}

# Python ranks its words below all of its symbols, so it reads these pairs in the other order.
_CLASHES = {"&": ("not",), "^": ("not", "and"), "|": ("not", "and"), "and": ("^", "|")}


def read_expression(expression: Any, variables: Sequence[Any] | None = None) -> Specification:
    """Read one expression, or a list with one for each output.

    ``~`` binds tightest, then ``&``, ``^``, ``|`` and the arrows. The first of ``variables`` is
    variable 0; without that list, names sort naturally.

    >>> read_expression("x10 and not x2").input_names
    ('x2', 'x10')
    """
    expressions = expression if isinstance(expression, list | tuple) else [expression]
    if not expressions:
        raise ValueError("A function needs at least one expression, but the list is empty.")
    check_limit("outputs", len(expressions), MAX_OUTPUTS)
    programs = [list(_read_text(e) if isinstance(e, str) else _walk_sympy(e)) for e in expressions]
    used = {step for program in programs for step in program if isinstance(step, str)}
    names = sorted(used, key=natural_key) if variables is None else _declared(variables, used)
    check_limit("inputs", len(names), MAX_INPUTS)
    cubes = {name: Cube(1 << j, 1 << j) for j, name in enumerate(names)}
    formulas = [[cubes[s] if isinstance(s, str) else s for s in program] for program in programs]
    return Specification(formula_function(formulas, len(names)), None, tuple(names) or None)


def natural_key(name: str) -> tuple[list[Any], str]:
    parts: list[Any] = re.split(r"([0-9]+)", name)
    parts[1::2] = [(len(part.lstrip("0")), part.lstrip("0")) for part in parts[1::2]]
    return parts, name


def _declared(variables: Sequence[Any], used: set[str]) -> list[str]:
    if isinstance(variables, str):
        variables = variables.replace(",", " ").split()
    if isinstance(variables, set | frozenset) or not hasattr(variables, "__iter__"):
        raise ValueError(f"variables= must list names in qubit order, not {show(variables)}.")
    names = [str(variable) for variable in variables]
    if unknown := sorted(used - set(names)):
        raise ValueError(
            f"The expression uses {show(unknown[0])}, which is not among {show(names)}. "
            "Add it to variables=."
        )
    return names


def _constant(value: bool) -> list[_Step]:
    return [ONE] if value else [ONE, Operator.NOT]


def _read_text(text: str) -> list[_Step]:
    """Return the steps of ``text``. An error in what looks like arithmetic shows the way out."""
    try:
        return list(_parse(text))
    except LimitError:
        raise
    except ValueError as error:
        if not _ARITHMETIC.search(start := text[:_SEARCHED]):
            raise
        raise ValueError(f"{error} {registers_advice(start)}") from None


def registers_advice(text: str) -> str:
    """Say how to give the names in ``text`` their bits.

    >>> registers_advice("abs(x) < y")[-33:]
    'as in registers={"x": 4, "y": 4}.'
    """
    words = re.findall(r"(?<![\w.])[^\W\d]\w*\b(?!\()", text)
    names = [w for w in dict.fromkeys(words) if not iskeyword(w) and w not in _CONNECTIVES]
    example = ", ".join(f'"{name}": 4' for name in names[:4] or ["x"])
    return f"For arithmetic, give each number its bits or its range, as in registers={{{example}}}."


def _parse(text: str) -> Iterator[_Step]:
    """Yield the steps of ``text`` in postfix, by the shunting-yard method."""
    check_limit("characters in an expression", len(text), MAX_SYMBOLS)
    waiting = [_BRACKET]  # It marks the start too.
    levels = [_Level(0)]
    expect_operand = True
    for match in _TOKEN.finditer(text):
        token, position = match[0].lower(), match.start()
        connective = _CONNECTIVES.get(token)
        if not expect_operand:
            if connective is _NOT or not (connective or (token == ")" and levels[1:])):
                raise _unexpected(match, "an operator (&, ^, |, ==, !=, -> or <->)")
            while waiting[-1].strength >= (connective.strength if connective else 1):
                yield from waiting.pop().steps
            if connective:
                levels[-1].note(token, position)
                yield from connective.first_steps
                waiting.append(connective)
                expect_operand = True
            else:
                waiting.pop()
                levels.pop()
        elif token == "(":
            check_limit("nested brackets", len(levels), MAX_NESTING)
            levels.append(_Level(position))
            waiting.append(_BRACKET)
        elif connective is _NOT:
            levels[-1].spellings.add(token)
            waiting.append(_NOT)
        elif token in _CONSTANTS or (connective is None and re.match(r"[^\W\d]", token)):
            yield from _constant(_CONSTANTS[token]) if token in _CONSTANTS else [match[0]]
            expect_operand = False
        else:
            raise _unexpected(match, "a name, 0, 1, ~ or an opening bracket")
    if expect_operand:
        raise ValueError(f"The expression {show(text)} ends where a name or a constant must come.")
    if levels[1:]:
        raise ValueError(f"The bracket at character {levels[-1].start + 1:,} is never closed.")
    for connective in reversed(waiting):
        yield from connective.steps


class _Level:
    """The operators met within one pair of brackets, to refuse mixtures with two readings."""

    def __init__(self, start: int) -> None:
        self.start = start
        self.spellings: set[str] = set()
        self._arrow = self._previous = ""

    def note(self, token: str, position: int) -> None:
        """Take the next operator of two operands."""
        strength = _CONNECTIVES[token].strength
        if strength == _ARROW:
            clash, self._arrow, self._previous = self._arrow, token, ""
        elif token in _LOOSE:
            clash = self._previous = ""
        else:
            clash, self._previous = self._previous, token
            if clash and _COMPARISON not in (strength, _CONNECTIVES[clash].strength):
                clash = ""
        for other in filter(None, (clash, *sorted(self.spellings & {*_CLASHES.get(token, ())}))):
            first = "not a" if other == "not" else f"a {other} b"
            second = f"not (a {token} c)" if other == "not" else f"a {other} (b {token} c)"
            raise ValueError(
                f"'{other}' with '{token}' at character {position + 1:,} is ambiguous: it could be "
                f"({first}) {token} c or {second}. Add brackets."
            )
        if token == "or" or strength == _ARROW:
            self.spellings.clear()
        elif token == "and":
            self.spellings.discard("not")
        self.spellings.add(token)


def _unexpected(match: re.Match[str], expected: str) -> ValueError:
    advice = ""
    if match[0] == "+":
        advice = " A + could be OR or XOR: write | or ^, or use from_polynomial."
    elif match[0] == "=":
        advice = " Write == to compare, and give an output no name."
    return ValueError(
        f"Expected {expected} at character {match.start() + 1:,} of the expression, "
        f"but found {show(match[0])}.{advice}"
    )


def _walk_sympy(expression: Any) -> Iterator[_Step]:
    """Yield the steps of a SymPy expression in postfix, without importing SymPy."""
    pending = [expression]
    for _ in range(MAX_SYMBOLS):
        if not pending:
            return
        node = pending.pop()
        if isinstance(node, Operator):
            yield node
        elif getattr(node, "is_Symbol", False):
            yield str(node)
        elif type(node).__name__ in ("bool", "BooleanTrue", "BooleanFalse", "One", "Zero"):
            yield from _constant(bool(node))
        else:
            pending += reversed(_sympy_postfix(node))
    check_limit("operands and operators in an expression", MAX_SYMBOLS + 1, MAX_SYMBOLS)


def _sympy_postfix(node: Any) -> list[Any]:
    def chain(operator: Operator) -> list[Any]:
        return [node.args[0], *(step for arg in node.args[1:] for step in (arg, operator))]

    kind = type(node).__name__ if type(node).__module__.startswith("sympy") else None
    plain = {
        "And": Operator.AND,
        "Or": Operator.OR,
        "Xor": Operator.XOR,
        "Unequality": Operator.XOR,
    }
    if kind in plain:
        return chain(plain[kind])
    if kind == "Not":
        return [node.args[0], Operator.NOT]
    if kind == "Implies":
        return [node.args[0], Operator.NOT, node.args[1], Operator.OR]
    if kind in ("Equivalent", "Equality") and len(node.args) == 2:
        return [*chain(Operator.XOR), Operator.NOT]
    if kind == "Equivalent":
        return [*chain(Operator.AND), *chain(Operator.OR), Operator.NOT, Operator.XOR]
    if kind == "ITE":
        test, then, otherwise = node.args
        return [test, then, Operator.AND, test, Operator.NOT, otherwise, Operator.AND, Operator.XOR]
    raise ValueError(
        "An expression is text, or SymPy's And, Or, Not, Xor, Implies, Equivalent, Eq, Ne and "
        f"ITE of symbols, but it holds {show(node)}. For arithmetic use from_polynomial."
    )
