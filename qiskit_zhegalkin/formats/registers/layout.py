"""Where each register lies among the inputs, and which number each of its codes stands for.

A register's *code* is what its qubits hold, read as an unsigned number. A register that is declared
by a number of bits holds that number. One that is declared by a range holds its number in plain
binary, or in two's complement if the range has negative numbers, on as few bits as that takes. So
``range(-2, 1)`` has two bits, and its codes 0, 1, 2 and 3 stand for 0, 1, −2 and −1. The code 1 is
outside the range, and a function on that register is 0 there.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property
from keyword import iskeyword
from math import prod
from numbers import Integral
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from ...algebra.limits import MAX_INPUTS, check_limit
from ...logic.xag.arithmetic import signed_width
from ..plain.cells import show

Width: TypeAlias = "int | range | list[Width]"
"""A register's bits, or the range of its numbers, which implies them; or a list of registers."""

Widths: TypeAlias = dict[str, Width]

MAX_NESTING = 32
"""Lists of registers within each other. Far past any use, it stops a list that holds itself."""

_DESCRIBED = 12  # Registers in a message.


class Field(NamedTuple):
    """One number among the inputs: a register, or an item of a list of them.

    Attributes:
        name: Such as ``a`` or ``grid[0][1]``.
        start: The input that holds its least significant bit.
        width: Its number of bits.
        values: The numbers that it takes, in rising order.
    """

    name: str
    start: int
    width: int
    values: range

    @property
    def is_signed(self) -> bool:
        """Whether the top bit weighs −2^(width − 1)."""
        return self.values.start < 0

    @property
    def size(self) -> int:
        """How many numbers it takes. ``len`` cannot count past 2^63."""
        return self.values.index(self.values[-1]) + 1

    def read(self, x: int) -> int:
        """Return the number in the row ``x``, even if it is outside the range."""
        code = x >> self.start & (1 << self.width) - 1
        return code - (code >> self.width - 1 << self.width) if self.is_signed else code

    def place(self, number: int) -> int:
        """Return the row that holds the low bits of ``number`` here, and is 0 elsewhere."""
        return (number & (1 << self.width) - 1) << self.start


class Layout:
    """Whole numbers side by side from input 0, each with its least significant bit first.

    Attributes:
        widths: The registers as they were declared.

    >>> layout = Layout({"a": range(-3, 4), "c": [2, 1]})
    >>> layout.decode(0b1_10_101), layout.input_names()[2:]
    ({'a': -3, 'c': [2, 1]}, ('a[2]', 'c[0][0]', 'c[0][1]', 'c[1]'))
    >>> layout.encode({"a": -1, "c": [0, 1]}) == 0b1_00_111, layout.holds(0b100), layout.num_rows
    (True, False, 56)
    """

    def __init__(self, registers: Mapping[str, Any]) -> None:
        if not isinstance(registers, Mapping) or not registers:
            raise ValueError(
                'registers= maps names to numbers of bits or to ranges, as in {"a": 8, "x": '
                f'range(-8, 8), "colour": [2] * 10}}, but is {show(registers)}.'
            )
        self.num_inputs = 0
        self.widths: Widths = {}
        for name, width in registers.items():
            if not isinstance(name, str) or not name.isidentifier() or iskeyword(name):
                raise ValueError(
                    f"A register's name is a Python name such as 'a', not {show(name)}."
                )
            self.widths[name] = self._checked(name, width)

    def _checked(self, name: str, width: Any, depth: int = 0) -> Width:
        """Return a plain copy of ``width``. Its bits are counted on the way, to refuse early."""
        if isinstance(width, np.ndarray):
            width = list(width) if width.ndim else width.item()
        if isinstance(width, list | tuple) and width:
            check_limit("nested lists of registers", depth + 1, MAX_NESTING)
            return [self._checked(name, each, depth + 1) for each in width]
        if isinstance(width, range):
            if not width:
                raise ValueError(
                    f"The register {name} has no numbers: {width} is empty. A range ends before "
                    "its second number, so 1 to 4 is range(1, 5)."
                )
        elif isinstance(width, Integral) and not isinstance(width, bool) and int(width) > 0:
            width = int(width)
        else:
            raise ValueError(
                f"The register {name} needs a number of bits, 1 or more, or a range such as "
                f"range(-8, 8), or a list of those, but has {show(width)}."
            )
        self.num_inputs += _num_bits(width)
        check_limit("bits in the registers", self.num_inputs, MAX_INPUTS)
        return width

    @cached_property
    def fields(self) -> list[Field]:
        """Every number, in the order of the inputs."""
        fields, start = [], 0
        for name, width in named_leaves(self.widths):
            values = width if isinstance(width, range) else range(1 << width)
            rising = values if values.step > 0 else values[::-1]
            fields.append(Field(name, start, _num_bits(width), rising))
            start += fields[-1].width
        return fields

    @cached_property
    def num_rows(self) -> int:
        """The number of inputs at which every register is within its range."""
        return prod(field.size for field in self.fields)

    @property
    def has_gaps(self) -> bool:
        """Whether any code is outside its register's range."""
        return self.num_rows < 1 << self.num_inputs

    def rows(self) -> Iterator[int]:
        """Yield the inputs that are within the ranges. The first register changes fastest."""
        if not self.has_gaps and not any(field.is_signed for field in self.fields):
            yield from range(self.num_rows)
        else:
            yield from map(self.row, range(self.num_rows))

    def row(self, index: int) -> int:
        """Return item ``index`` of :meth:`rows`."""
        x = 0
        for field in self.fields:
            index, place = divmod(index, field.size)
            x |= field.place(field.values[place])
        return x

    def holds(self, x: int) -> bool:
        """Tell whether every register is within its range in the row ``x``."""
        return not self.has_gaps or all(field.read(x) in field.values for field in self.fields)

    def arrange(self, items: Iterable[Any]) -> dict[str, Any]:
        """Put one item for each field under the registers' names, in lists of their shapes."""
        rest = iter(items)

        def take(width: Width) -> Any:
            return [take(each) for each in width] if isinstance(width, list) else next(rest)

        return {name: take(width) for name, width in self.widths.items()}

    def decode(self, x: int) -> dict[str, Any]:
        """Return the registers' values in the row ``x``."""
        return self.arrange([field.read(x) for field in self.fields])

    def encode(self, values: Mapping[str, Any]) -> int:
        """Undo :meth:`decode`. A number outside its range is taken if it has a code."""
        if values.keys() != self.widths.keys():
            raise ValueError(
                f"An input by name gives each of the oracle's registers, {list(self.widths)}, but "
                f"received {list(values)}."
            )
        x, fields = 0, iter(self.fields)

        def fits(width: Width, value: Any) -> bool:
            nonlocal x
            value = value.tolist() if isinstance(value, np.ndarray | np.generic) else value
            if isinstance(width, list):
                is_list = isinstance(value, list | tuple | range) and len(value) == len(width)
                return is_list and all(map(fits, width, value))
            if not isinstance(value, Integral):
                return False
            x |= (field := next(fields)).place(int(value))
            return field.read(x) == value

        for name, width in self.widths.items():
            if not fits(width, values[name]):
                held = f"has {width} bits" if isinstance(width, int) else f"is {show(width)}"
                raise ValueError(f"Register {name} {held}, and cannot hold {show(values[name])}.")
        return x

    def describe(self, x: int) -> str:
        """Write the row ``x`` for a message."""
        parts = [f"{name} = {show(value)}" for name, value in self.decode(x).items()]
        return ", ".join(parts if len(parts) <= _DESCRIBED else [*parts[:_DESCRIBED], "…"])

    def input_names(self) -> tuple[str, ...]:
        """Name each bit. A register of one bit needs no index."""
        return tuple(
            f"{field.name}[{bit}]" if field.width > 1 else field.name
            for field in self.fields
            for bit in range(field.width)
        )


def named_leaves(items: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    """Yield what nested lists hold, each under its name and indices.

    >>> list(named_leaves({"a": 1, "g": [[2], 3]}))
    [('a', 1), ('g[0][0]', 2), ('g[1]', 3)]
    """
    for name, item in items.items():
        if isinstance(item, list):
            yield from named_leaves({f"{name}[{j}]": each for j, each in enumerate(item)})
        else:
            yield name, item


def _num_bits(width: int | range) -> int:
    if isinstance(width, int):
        return width
    low, high = sorted((width[0], width[-1]))
    return max(signed_width(low, high) + (low < 0), 1)
