"""SOURCE: a file, a bundled example, or a function written on the command line."""

from __future__ import annotations

import argparse
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .arguments import count, positive
from .console import progress
from .registers import add_registers_argument

if TYPE_CHECKING:
    from ..formats.specification import Specification

EXAMPLES = Path(__file__).parents[1] / "examples"

_TABLE_FLAGS = ("k", "num_outputs", "bit_order", "inputs", "outputs", "missing", "layout")
_FLAGS_BY_KIND = {
    "file": (*_TABLE_FLAGS, "num_inputs", "format", "encoding", "sheet", "registers"),
    "table": (*_TABLE_FLAGS, "num_inputs"),
    "expression": ("variables", "registers"),
    "polynomial": ("k", "num_inputs"),
    "marked": ("num_inputs", "bit_order"),
}
"""The kinds of SOURCE, each with the flags that apply to it."""

_ARITHMETIC = re.compile(r"x *\*+ *[2-9].*|(abs|min|max|pow)\(.*\)|[\w ()*/+-]+(%|/.*[=<>])[^.\n]*")
"""Arithmetic that would otherwise pass for a table or for a file's name."""


def add_source_arguments(parser: argparse.ArgumentParser) -> None:
    """Add SOURCE and the flags that say how to read it."""
    parser.add_argument(
        "source",
        metavar="SOURCE",
        help="a file; a table such as 00010111, 0,1,3,2, 0xE8 or 'sum m(1,3)'; an expression such "
        "as 'a & ~b'; a polynomial such as 'x0*x1 + x2'; "
        f"or example:NAME ({', '.join(_examples())})",
    )
    add = parser.add_argument_group("reading SOURCE").add_argument
    add("-k", type=positive, metavar="PRIME", help="values of a digit (default: 2)")
    add("--num-inputs", type=count, metavar="N", help="where SOURCE does not show it")
    add("--num-outputs", type=positive, metavar="N", help="where SOURCE does not show it")
    columns = "columns: a count, or names or positions from 0 joined by commas"
    add("--inputs", type=_columns, metavar="COLUMNS", help=f"the input {columns}")
    add("--outputs", type=_columns, metavar="COLUMNS", help=f"the output {columns}")
    add(
        "--variables", type=_items, metavar="NAMES", help="an expression's variables, qubit 0 first"
    )
    add_registers_argument(add)
    add(
        "--bit-order", choices=("little", "big"), help="big: the first variable is most significant"
    )
    add("--missing", choices=("zero", "dont_care"), help="the value of rows that are left out")
    add(
        "--layout",
        choices=("rows", "columns", "grid"),
        help="whether each string is a row, an output, or a row of an operation's grid",
    )
    add(
        "--format",
        metavar="NAME",
        help="a file's format, such as csv, pla or dimacs; or for text given as SOURCE, table, "
        "expression, polynomial or marked (a list of states)",
    )
    add("--encoding", metavar="NAME", help="a text file's encoding, such as cp1251")
    add("--sheet", type=_name_or_number, metavar="SHEET", help="a name, or a position from 0")
    add(
        "--unused-codes",
        choices=("keep", "free"),
        help="with -k, free makes states with a code of k or more don't-cares (default: keep)",
    )


def source_path(args: argparse.Namespace) -> Path | None:
    """Return the file that SOURCE names, or None if SOURCE is the function itself."""
    prefix, _, name = args.source.partition(":")
    if prefix != "example":
        return Path(args.source) if _kind(args) == "file" else None
    if name not in _examples():
        raise ValueError(f"There is no example {name!r}. Choose from {', '.join(_examples())}.")
    return _examples()[name]


def load_oracle(args: argparse.Namespace) -> Any:
    """Return the ``BooleanOracle`` or ``QuditOracle`` of SOURCE."""
    return _oracle(_read(args), args)


def load_function(args: argparse.Namespace) -> Any:
    """Return something with SOURCE's ``function`` and names. Only don't-cares load Qiskit."""
    specification = _read(args)
    return specification if specification.dont_care is None else _oracle(specification, args)


def _oracle(specification: Specification, args: argparse.Namespace) -> Any:
    with progress("Making the oracle"):
        from ..library.boolean_oracle import BooleanOracle
        from ..library.oracle_gate import make_oracle
        from ..library.qudit_oracle import QuditOracle

        if specification.function.k == 2:
            return make_oracle(BooleanOracle, specification)
        return make_oracle(QuditOracle, specification, unused_codes=args.unused_codes or "keep")


def _read(args: argparse.Namespace) -> Specification:
    path = source_path(args)
    kind = "file" if path else _kind(args)
    options = _options(args, kind)
    with progress("Reading"):
        from ..formats import sources

        if path:
            return sources.from_file(path, **options)
        if kind == "table":
            return sources.from_table(_table(args.source, args.k or 2), **options)
        if args.registers:
            return sources.from_expression(args.source, **options)
        items = _items(args.source)
        if kind == "marked":
            return sources.from_marked_states(_states(items, args.num_inputs), **options)
        texts = items if len(items) > 1 else args.source
        if kind == "expression":
            return sources.from_expression(texts, **options)
        try:
            return sources.from_polynomial(texts, **options)
        except ValueError as error:
            if "k" not in options and re.search(r"(?!x_?\d)[a-zA-Z]", args.source):
                from ..formats.expression import registers_advice

                error.add_note(registers_advice(args.source))
            raise


def _options(args: argparse.Namespace, kind: str) -> dict[str, Any]:
    """Return the reader's keywords. A flag that it would ignore is an error."""
    flags = dict.fromkeys(flag for listed in _FLAGS_BY_KIND.values() for flag in listed)
    given = {flag: getattr(args, flag) for flag in flags if getattr(args, flag) is not None}
    if kind != "file":
        given.pop("format", None)
    if given.get("k") == 2:
        del given["k"]
    if args.unused_codes and "k" not in given:
        raise ValueError(
            "Bits have no unused codes. Leave out unused_codes=, or give the prime k=."
        )
    for flag in given:
        if flag not in _FLAGS_BY_KIND[kind]:
            raise ValueError(
                f"{flag}= does not apply to SOURCE of the kind '{kind}'. Leave it out."
            )
    if kind in ("file", "table") and "num_inputs" in given:
        if "inputs" in given:
            raise ValueError("Give the inputs once: leave out inputs= or num_inputs=.")
        given["inputs"] = given.pop("num_inputs")
    return given


def _kind(args: argparse.Namespace) -> str:
    """Tell which kind of thing SOURCE is, unless ``--format`` does."""
    text = args.source
    if args.format == "polynomial" and os.path.isfile(text):
        return "file"
    if args.format is not None:
        return args.format if args.format in _FLAGS_BY_KIND else "file"
    if args.registers and args.registers != "auto":
        return "file" if _is_path(text, args.registers) else "expression"
    if args.registers and not os.path.exists(text):
        raise ValueError(
            f'There is no file {text!r} for registers="auto" to read. For an expression, give each '
            "register its bits, as in --registers a=8,b=8."
        )
    readings = _readings(text, args.k or 2, has_variables=bool(args.variables))
    if os.path.exists(text):
        if readings[:1] == ["table"]:
            raise ValueError(
                f"{text} is both a file here and a table. Write ./{text} for the file, or pass "
                "--format table."
            )
        return "file"
    if len(readings) > 1:
        raise ValueError(
            f"{text} could be a product or a table with don't-cares. Pass --format polynomial or "
            "--format table."
        )
    if readings:
        return readings[0]
    raise ValueError(
        f"There is no file {text!r}. SOURCE is a file, a table such as 00010111, an expression "
        "such as 'a & ~b', a polynomial such as 'x0*x1 + x2', or example:NAME."
    )


def _is_path(text: str, registers: dict[str, Any]) -> bool:
    """Tell a file from Python on these registers. Text that has only their names is Python."""
    if all(word in registers or word.isdecimal() for word in re.findall(r"[\w.]+", text)):
        return False
    return os.path.exists(text) or bool(re.fullmatch(r"[\w./\\:~-]+\.[a-zA-Z]+", text))


def _readings(text: str, k: int, *, has_variables: bool) -> list[str]:
    """Return the kinds of function that ``text`` looks like."""
    if k == 2 and _ARITHMETIC.fullmatch(text):
        return ["expression"]  # It is arithmetic without --registers, as the reader will say.
    if re.fullmatch(r"[\dxX*,\s-]+", text):
        if not re.search(r"\d\s*\*\s*x\d", text):
            return ["table"]
        has_table_length = any(len(text) == k**n for n in range(20))
        is_table = has_table_length and all(int(d) < k for d in re.findall(r"\d", text))
        return ["table", "polynomial"] if is_table else ["polynomial"]
    if not has_variables and _is_worded_table(text):
        return ["table"]
    if re.search(r"[./\\]", text):
        return []
    if re.search(r"[=!]=|[<>≠≡≢→⇒↔⇔⟶⟹⟷⟺↮]", text):
        return ["expression"]
    if re.search(r"[+*]" if k == 2 else r"[+*^]", text):
        return ["polynomial"]
    operators = r"[&|^~!⊕∧∨¬]|(^|[\s()])(and|or|xor|not)[\s(]"
    return ["expression"] if has_variables or re.search(operators, text) else []


def _is_worded_table(text: str) -> bool:
    """Whether ``text`` is hex, truth values, minterms, a printed array or the text of a file."""
    if os.path.isfile(text):
        return False
    from ..formats.plain.cells import parse_cell
    from ..formats.plain.minterm_text import is_minterms

    if re.match(r"\s*(?:\[|v2\.0 raw|0[xX][\da-fA-F_]+\s*$)", text) or is_minterms(text):
        return True
    items = re.split(r"\s*,\s*|\s+", text.strip())
    values = len(items) > 1 and all(parse_cell(item) is not None for item in items)
    return (values and "*" not in text) or ("\n" in text.strip() and "=" not in text)


def _table(text: str, k: int) -> Any:
    """Return one string of digits, or between commas numbers or equally long strings of digits."""
    if "," not in text or re.search(r"[(\[{:=\n]|\w +\w", text):
        return text
    items = _items(text)
    digits = set("xX*-") | set("0123456789"[:k])
    if k < 10 and all(1 < len(item) == len(items[0]) and digits >= set(item) for item in items):
        return items
    return [_name_or_number(item) for item in items]


def _states(items: list[str], num_inputs: int | None) -> list[Any]:
    """Keep the bit strings, and take items of any other length or digits as row numbers."""
    return [
        item
        if re.fullmatch(r"[01xX*-]+", item) and num_inputs in (None, len(item))
        else _name_or_number(item)
        for item in items
    ]


def _examples() -> dict[str, Path]:
    return {path.stem: path for path in sorted(EXAMPLES.iterdir()) if path.is_file()}


def _items(text: str) -> list[str]:
    return [item.strip() for item in re.split(r",(?![^()]*\))", text)]


def _name_or_number(text: str) -> int | str:
    return int(text) if text.isdecimal() else text


def _columns(text: str) -> int | list[int | str]:
    """Read a count, or a list. A list of one position is written with a comma after it."""
    if text.isdecimal():
        return int(text)
    return [_name_or_number(item) for item in _items(text.removesuffix(","))]
