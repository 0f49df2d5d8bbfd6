"""An input that is given by name, as ``{"a": 1, "b": 2}``."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from ..algebra.radix import row_number
from ..formats.plain.cells import show
from ..formats.registers.layout import Layout


def input_row(gate: Any, x: Any) -> int:
    """Return the row of ``gate``'s function that ``x`` names.

    ``x`` is a row number, a key of the counts, the digits (x0, x1, ...), or a mapping. That gives a
    number for each register, or, if there are none, a digit for each variable.
    """
    registers = getattr(gate, "registers", None)
    if not isinstance(x, Mapping):
        if registers and isinstance(x, list | tuple) and len(x) != gate.num_inputs:
            example = ", ".join(f"{name!r}: ..." for name in list(registers)[:3])
            raise ValueError(
                f"A list gives one digit for each of the {gate.num_inputs} inputs, but {show(x)} "
                f"gives {len(x)}. Give the registers by name, as in {{{example}}}."
            )
        return row_number(x, gate.k, gate.num_inputs)
    if registers:
        return Layout(registers).encode(x)
    names = gate.input_names or [f"x{j}" for j in range(gate.num_inputs)]
    if x.keys() != set(names) or len(x) != len(names):
        raise ValueError(
            f"The oracle has no registers, so an input by name gives each of its variables, "
            f"{show(list(names))}, but received {show(list(x))}."
        )
    return row_number([x[name] for name in names], gate.k, gate.num_inputs)
