"""Digits as the user's variables: each under its own name, or registers of them as numbers."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeAlias

from ..algebra.radix import join_digits
from ..formats.registers.layout import Layout, named_leaves
from ..visualization.display import check_names

MAX_NAMED_COLUMNS = 24
"""More variables than this share a column."""

Registers: TypeAlias = list[tuple[str, Any]]
"""Each register's name, and its bits, its range or a list of those. JSON keeps a list's order."""

Values: TypeAlias = dict[str, Any]
"""A number for each variable or register, and a list of numbers for an array of registers."""


@dataclass(frozen=True)
class Variables:
    """The inputs or the outputs of a function."""

    names: Sequence[str]
    k: int
    registers: Registers | None = None

    def read(self, digits: Sequence[int]) -> Values:
        """Return the values that the digits (d0, d1, ...) hold.

        >>> Variables([], 2, [("a", 3), ("b", [1, 2])]).read([0, 1, 1, 1, 0, 1])
        {'a': 6, 'b': [1, 2]}
        """
        if self.registers:
            return self._layout.decode(join_digits(digits, 2))
        return dict(zip(self.names, digits, strict=True))

    def holds(self, x: int) -> bool:
        """Tell whether every register is within its range in the row ``x``."""
        return not self.registers or self._layout.holds(x)

    @cached_property
    def _layout(self) -> Layout:
        return Layout(dict(self.registers or ()))

    def spelled(self, values: Values) -> str:
        """Write the values in a sentence."""
        if self.registers:
            return ", ".join(f"{name} = {value}" for name, value in values.items())
        if len(values) > MAX_NAMED_COLUMNS:
            return self.label(values)
        return ", ".join(f"{name}={value}" for name, value in values.items())

    def heading(self) -> list[str]:
        """Head the columns of :meth:`cells`."""
        if self.registers:
            return [name for name, _ in self._columns(dict(self.registers))]
        return list(self.names) if len(self.names) <= MAX_NAMED_COLUMNS else [self.axis()]

    def cells(self, values: Values) -> list[str]:
        """Give each value a column. If they are many, an array or all the digits share one."""
        if self.registers:
            return [str(value) for _, value in self._columns(values)]
        few = len(values) <= MAX_NAMED_COLUMNS
        return [*map(str, values.values())] if few else [self.label(values)]

    def label(self, values: Values) -> str:
        """Write registers in order, and digits like a key of the counts: digit 0 on the right."""
        if self.registers:
            return ", ".join(str(value).replace(" ", "") for value in values.values())
        return (" " if self.k > 7 else "").join(map(str, reversed(values.values())))

    def axis(self) -> str:
        """Name the places of a :meth:`label`."""
        names = [name for name, _ in self.registers] if self.registers else self.names[::-1]
        return ", ".join(names) if len(names) <= 8 else f"{names[0]} … {names[-1]}"

    def _columns(self, values: Mapping[str, Any]) -> list[tuple[str, Any]]:
        few = len(self._layout.fields) <= MAX_NAMED_COLUMNS
        return list(named_leaves(values) if few else values.items())


def distinct_names(names: Sequence[str] | None, count: int, prefix: str) -> list[str]:
    """Return the names, with its position after any that repeats, so that each can be a key."""
    names = check_names(names, count, prefix)
    if len(set(names)) == count:
        return names
    return [f"{name}[{place}]" for place, name in enumerate(names)]
