"""Every way to give a function. Each returns a :class:`~.specification.Specification`."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from ..algebra.limits import MAX_OUTPUTS, check_limit
from ..algebra.polynomial import ZhegalkinPolynomial
from .callables import read_callable
from .expression import read_expression
from .file_registers import FileRegisters
from .files import read_file
from .marked_states import read_marked_states
from .options import Columns, ReadOptions
from .plain.cells import show
from .plain.table_layout import TableOptions
from .polynomials import polynomial_function, read_polynomials
from .registers.text import read_register_expression
from .specification import Specification
from .tables.records import read_in_memory
from .tables.table_text import read_string


def from_table(
    table: Any,
    *,
    k: int = 2,
    num_outputs: int | None = None,
    bit_order: str = "little",
    inputs: Columns = None,
    outputs: Columns = None,
    missing: str | None = None,
    layout: str | None = None,
) -> Specification:
    """Read a table held in memory. Entry i is f(i), and output j is digit j of it.

    Args:
        table: A string of digits, a sequence or array of values, an array of rows by outputs, one
            string for each output, a mapping from integers, strings or tuples, or a DataFrame
            whose first columns are the inputs. ``-``, ``x``, ``*`` and None are don't-cares.
            Also minterms (``"Σm(1, 3) + d(7)"``), a table packed in hex (``"0xE8"``), or the text
            of a file.
        k: The prime number of values of a digit.
        num_outputs: The number of outputs, where the table does not show it.
        bit_order: ``"big"`` if the first variable and the first output are the most significant
            digits of numbers, and the leftmost characters of keys.
        inputs: The input columns, as a count or a list of names or positions from 0. For a
            mapping with integer keys, the number of inputs.
        outputs: The output columns, likewise.
        missing: ``"zero"`` or ``"dont_care"`` for absent rows and empty cells, else errors.
        layout: Whether a list of strings holds ``"rows"``, or ``"columns"``, one for each output;
            or ``"grid"`` for an operation whose first variable runs down the side.

    >>> from_table({"11": 1}, missing="zero").function.table()
    TruthTable([0, 0, 0, 1], k=2, num_outputs=1)
    """
    options = ReadOptions.build(k, num_outputs, bit_order, inputs, outputs, missing, layout)
    read = read_string if isinstance(table, str) else read_in_memory
    return _with_filling(read(table, options), options)


def from_function(
    f: Callable[..., Any],
    num_inputs: int | None = None,
    num_outputs: int = 1,
    *,
    k: int = 2,
    registers: Mapping[str, Any] | None = None,
) -> Specification:
    """Read a callable that takes the row number, each digit, or each of the ``registers``.

    >>> from_function(lambda x: x * x % 4, 2, 2).function.table()
    TruthTable([0, 1, 0, 1], k=2, num_outputs=2)
    """
    return read_callable(f, num_inputs, num_outputs, k, registers)


def from_expression(
    expression: Any,
    *,
    variables: Sequence[Any] | None = None,
    registers: Mapping[str, Any] | None = None,
) -> Specification:
    """Read Boolean text, a SymPy expression or Python text on ``registers``, or a list of them.

    >>> from_expression("a & c", variables=["a", "b", "c"]).function.num_inputs
    3
    """
    if registers is None:
        return read_expression(expression, variables)
    if variables is not None:
        raise ValueError("registers= names every input already. Leave out variables=.")
    return read_register_expression(expression, registers)


def from_polynomial(polynomial: Any, *, num_inputs: int | None = None, k: int = 2) -> Specification:
    """Take a polynomial or its text, or a list with one for each output.

    >>> from_polynomial(["x0 + x99", "x0*x1"]).function
    <BooleanFunction: 100 inputs, 2 outputs, 3 cubes>
    """
    options = TableOptions(k, num_inputs)
    items = polynomial if isinstance(polynomial, list | tuple) else [polynomial]
    if not items:
        raise ValueError("A function needs at least one polynomial, but the list is empty.")
    check_limit("outputs", len(items), MAX_OUTPUTS)
    if all(isinstance(item, str) for item in items) and any("=" in item for item in items):
        return read_polynomials("\n".join(items), ReadOptions(k, options.num_inputs))
    polynomials = [
        item
        if isinstance(item, ZhegalkinPolynomial)
        else ZhegalkinPolynomial.from_string(item, k=k)
        for item in items
    ]
    return Specification(polynomial_function(polynomials, k, options.num_inputs))


def from_marked_states(
    states: Iterable[Any], *, num_inputs: int | None = None, bit_order: str = "little"
) -> Specification:
    """Make the function that is 1 on ``states`` only: integers, counts keys or tuples.

    >>> from_marked_states(["10", 3]).function.table()
    TruthTable([0, 0, 1, 1], k=2, num_outputs=1)
    """
    return read_marked_states(states, TableOptions(num_inputs=num_inputs, bit_order=bit_order))


def from_file(
    path: str | os.PathLike[str],
    *,
    k: int = 2,
    num_outputs: int | None = None,
    bit_order: str = "little",
    inputs: Columns = None,
    outputs: Columns = None,
    missing: str | None = None,
    layout: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
    sheet: str | int | None = None,
    registers: FileRegisters = None,
) -> Specification:
    """Read a file. The options that it shares with :func:`from_table` mean the same.

    Args:
        format: One of ``files.FORMATS``, where neither the suffix nor the content shows it.
        encoding: The text's encoding, where it is not Unicode.
        sheet: The name of a workbook's sheet, or its position from 0.
        registers: Registers that find their bits among the inputs by name, or ``"auto"``.
    """
    if not isinstance(path, str | os.PathLike):
        raise ValueError(f"A path is a string or a pathlib.Path, not {show(path)}.")
    options = ReadOptions.build(k, num_outputs, bit_order, inputs, outputs, missing, layout)
    specification = read_file(
        Path(path), options, format=format, encoding=encoding, sheet=sheet, registers=registers
    )
    return _with_filling(specification, options)


def _with_filling(specification: Specification, options: ReadOptions) -> Specification:
    return replace(specification, zero_filled=0 in options.filled)
