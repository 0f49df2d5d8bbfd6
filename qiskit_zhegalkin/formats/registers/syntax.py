"""Parse a Python expression, and point at a part of it in an error."""

from __future__ import annotations

import ast
import re
import warnings
from typing import Any

from ...algebra.limits import LimitError, check_limit
from ..plain.cells import show
from .slips import warn_of_slips

MAX_CHARACTERS = 1 << 20
"""Of an expression on registers."""

OPERATOR_NAMES: dict[type[ast.AST], str] = {
    ast.Add: "add",
    ast.Sub: "sub",
    ast.Mult: "mul",
    ast.FloorDiv: "floordiv",
    ast.Mod: "mod",
    ast.Pow: "pow",
    ast.LShift: "lshift",
    ast.RShift: "rshift",
    ast.BitAnd: "and",
    ast.BitOr: "or",
    ast.BitXor: "xor",
    ast.Lt: "lt",
    ast.LtE: "le",
    ast.Gt: "gt",
    ast.GtE: "ge",
    ast.USub: "neg",
    ast.UAdd: "pos",
    ast.Invert: "invert",
}

_QUOTED = 60
_SPELLINGS = {
    r"&&|\bAND\b|∧": "Write 'and'.",
    r"\|\||\bOR\b|∨": "Write 'or'.",
    r"!(?!=)|\bNOT\b|¬": "Write 'not'.",
    r"\b(?:xor|XOR)\b|⊕": "Write ^ for XOR.",
    r"\bmod\b|≡": "Write a remainder with %, as in 'a * b % 15 == 1'.",
    r"->|=>|→|⇒": "Write 'not p or q' for an implication, and >= to compare.",
    r"[≤≥≠]|<>|=<": "Compare with <=, >= and !=.",
    r"[²³×·÷−]": "Write ** for a power, and *, // and - from the keyboard.",
    r"(?<![=!<>])=(?!=)": "Write == to compare.",
    r"\[ *-?\d+ +-?\d": "Write an array into text as a list, with .tolist().",
    r"\b(?!0[xob])\d+[a-zA-Z(]|\) *\(": "Write * for a product, as in 2*x.",
    r"\breturn\b|;": "Text is one expression. For statements use from_function.",
}
"""What people write that is not Python, and what to write for it."""


class Source:
    """An expression's text and its syntax ``tree``. It may run over several lines."""

    def __init__(self, text: Any) -> None:
        if not isinstance(text, str):
            raise ValueError(
                f"With registers= an expression is text, not {show(text)}. For a callable use "
                "from_function."
            )
        check_limit("characters in an expression", len(text), MAX_CHARACTERS)
        self._text = text.strip()
        if "\n" in self._text:
            self._text = f"({self._text}\n)"
        try:
            with warnings.catch_warnings(action="ignore"):
                self.tree = ast.parse(self._text, mode="eval").body
        except SyntaxError as error:
            rest = (error.text or "")[max((error.offset or 0) - 1, 0) :].strip()
            where = f"at {show(rest)}" if rest and error.offset else "at its end"
            hints = (hint for typed, hint in _SPELLINGS.items() if re.search(typed, self._text))
            raise ValueError(
                f"With registers= an expression is Python, as in 'a + b == 9 and not a < b', but "
                f"this one fails {where}: {error.msg.rstrip('.')}. {' '.join(hints)}".strip()
            ) from None
        except (RecursionError, MemoryError):
            raise LimitError(
                "The expression is too deep for Python's parser. Write a long sum as sum([...])."
            ) from None
        warn_of_slips(self._text, self.tree)

    def error(self, node: ast.expr, reason: ValueError) -> ValueError:
        """Return an error of the kind of ``reason`` that quotes ``node``."""
        part = " ".join((ast.get_source_segment(self._text, node) or "").split())
        part = part if len(part) <= _QUOTED else f"{part[:_QUOTED]}…"
        kind = LimitError if isinstance(reason, LimitError) else ValueError
        return kind(f"In '{part}': {str(reason).removesuffix('.')}.")


def unknown_name(name: str, registers: list[str]) -> ValueError:
    """Return the reason why ``name`` has no value, with the ways to give it one."""
    if name in ("true", "false"):
        return ValueError(f"Python spells it {name.title()}")
    return ValueError(
        f"it is not among the registers {show(registers)}, and text cannot see your variables. "
        f'Write a number or a list into the text, as f"{{{name}}}" does, or use from_function. If '
        "it is an unknown, give it a register"
    )


def unsupported(node: ast.expr) -> ValueError:
    """Return the reason why ``node`` has no meaning on registers."""
    match node:
        case ast.BinOp(op=ast.Div()):
            return ValueError("/ gives a fraction. Write //, or multiply both sides out")
        case ast.Constant():
            return ValueError(
                "a constant is a whole number, True or False. Write 1e6 as 10**6, and multiply "
                "fractions out"
            )
        case ast.Compare():
            return ValueError("'is' compares objects, not numbers. Write == or !=")
        case ast.Call(func=ast.Attribute()):
            return ValueError(
                "the only methods are bit_count(), bit_length() and a list's count(). For others "
                "use from_function"
            )
        case ast.Call(keywords=[_, *_]):
            return ValueError("functions take their arguments by position")
    return ValueError("this is not arithmetic on whole numbers or lists of them. Use from_function")
