"""Registers on the command line: ``--registers`` declares them, and ``--rows`` gives values."""

from __future__ import annotations

import argparse
import ast
import re
import warnings
from collections.abc import Callable
from typing import Any

from .arguments import count

_ITEM = re.compile(r"(\w+)\s*((?:\[\s*[0-9]{1,5}\s*\])*)\s*[=:](.*)", re.DOTALL)
_NEXT_ITEM = re.compile(r"[,;\s]+(?=[^\W\d]\w*\s*(?:\[[0-9\s]*\])*\s*[=:])")
_INCLUSIVE = re.compile(r"(-?[0-9]+)\s*\.\.\s*(-?[0-9]+)")
_MAX_ITEMS = 1 << 17  # Of one list, and bits of one power. The reader's own limits are far lower.


def add_registers_argument(add: Callable[..., Any]) -> None:
    """Add ``--registers`` by ``add``, the ``add_argument`` of a parser or a group."""
    add(
        "--registers",
        action=_Declare,
        metavar="a=8,x=-8..7",
        help="read the text as Python on whole numbers: a=8 has 8 bits, x=-8..7 or "
        "'x=range(-8,8)' takes those numbers, and 'c[10]=2' or 'g[4][4]=1..4' is a list. With a "
        "file, they find their bits by name, and auto takes them from names such as a[0]",
    )


def read_row(text: str) -> int | dict[str, Any]:
    """Read a row number, or a value for each register.

    >>> read_row("x=-3,c=[1,2]")
    {'x': -3, 'c': [1, 2]}
    """
    if "=" not in text:
        return count(text)
    values: dict[str, Any] = {}
    for item in _NEXT_ITEM.split(text.strip()):
        name, _, value = item.partition("=")
        try:
            if name.strip() in values:
                raise ValueError
            values[name.strip()] = _read(value)
        except ValueError:
            raise argparse.ArgumentTypeError(
                f"must give each register once, as in a=3,x=-5,c=[1,2], not {text!r}"
            ) from None
    return values


class _Declare(argparse.Action):
    """Adds to the registers of any earlier ``--registers``."""

    def __call__(self, parser: Any, args: Any, text: Any, option_string: Any = None) -> None:
        earlier = getattr(args, self.dest, None)
        if "auto" in (text, earlier):
            if earlier:
                raise argparse.ArgumentError(self, "auto finds every register, so give it alone")
            setattr(args, self.dest, text)
            return
        registers = dict(earlier or {})
        for item in _NEXT_ITEM.split(text.strip(", ")):
            try:
                name, width = _declaration(item)
            except ValueError:
                raise argparse.ArgumentError(
                    self,
                    "give each register its bits or its numbers, as in a=8,b=8, x=-8..7 or "
                    f"c[10]=2, not {item!r}",
                ) from None
            if name in registers:
                raise argparse.ArgumentError(self, f"give each register once, but {name} has two")
            registers[name] = width
        setattr(args, self.dest, registers)


def _declaration(item: str) -> tuple[str, Any]:
    if not (match := _ITEM.fullmatch(item)):
        raise ValueError
    width = _read(_INCLUSIVE.sub(lambda ends: f"range({ends[1]}, {int(ends[2]) + 1})", match[3]))
    for length in reversed(re.findall("[0-9]+", match[2])):
        width = [width] * int(length)
    return match[1], width


def _read(text: str) -> Any:
    """Read a number, a range or a list of those. The text is parsed, and never run."""
    try:
        if text.strip().isdecimal():  # Python's own syntax has no 08.
            return int(text)
        with warnings.catch_warnings(action="ignore"):
            return _value(ast.parse(text.strip(), mode="eval").body)
    except (SyntaxError, TypeError, RecursionError, MemoryError):
        raise ValueError from None


def _value(node: ast.expr) -> Any:
    match node:
        case ast.Constant(int(number)):
            return number
        case ast.UnaryOp(ast.USub(), operand):
            return -_value(operand)
        case ast.BinOp(ast.Constant(2), ast.Pow(), ast.Constant(int(bits))) if bits < _MAX_ITEMS:
            return 1 << bits
        case ast.List(items):
            return [_value(item) for item in items]
        case ast.BinOp(ast.List(items) as listed, ast.Mult(), ast.Constant(int(times))):
            if len(items) * times <= _MAX_ITEMS:
                return _value(listed) * times
        case ast.Call(ast.Name("range"), arguments, []):
            return range(*map(_value, arguments))
    raise ValueError
