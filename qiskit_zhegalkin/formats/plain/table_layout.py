"""The options that say how a table is laid out, and the arithmetic of its size."""

from __future__ import annotations

import numbers
from dataclasses import dataclass, field

from ...algebra.limits import MAX_INPUTS, MAX_OUTPUTS, MAX_TABLE_ROWS, check_limit
from ...algebra.radix import check_prime
from .cells import FREE, show

MAX_CELLS = 1 << 28
"""Rows times outputs of a table that is put together from rows or from whole-number values."""


def check_count(option: str, value: object, least: int, limit: int) -> int:
    """Return ``value`` as an int, if it is a whole number from ``least`` to ``limit``."""
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise ValueError(f"{option}= must be a whole number from {least} up, not {show(value)}.")
    check_limit(option.removeprefix("num_"), int(value), limit)
    return int(value)


def check_choice(option: str, value: object, choices: tuple[str | None, ...]) -> None:
    """Refuse a ``value`` of ``option`` that is not among ``choices``."""
    if not (value is None or isinstance(value, str)) or value not in choices:
        allowed = " or ".join(f'{option}="{choice}"' for choice in choices if choice)
        raise ValueError(f"Pass {allowed}, not {show(value)}.")


def exponent(size: int, k: int) -> int | None:
    """Return n if ``size`` is k^n, and None if it is no power of k."""
    count = num_digits(size - 1, k) if size > 1 else 0
    return count if k**count == size else None


def num_digits(value: int, k: int) -> int:
    """Return the length of ``value`` in base k, at least 1."""
    if k == 2:
        return max(1, value.bit_length())
    count, power = 1, k
    while power <= value:
        count, power = count + 1, power * k
    return count


def check_length(num_rows: int, k: int, what: str = "the table", remedy: str = "") -> int:
    """Return the n of a table of k^n rows, and refuse any other length."""
    count = exponent(num_rows, k)
    if count is None:
        power = "two" if k == 2 else k
        above = k ** num_digits(num_rows, k)
        advice = f"Look for missing or extra entries: the nearest are {above // k:,} and {above:,}."
        raise ValueError(
            f"A table's length must be a power of {power}, but {what} has length {num_rows:,}. "
            + (f"{advice} {remedy}".strip() if num_rows else "It is empty.")
        )
    check_limit("table rows", num_rows, MAX_TABLE_ROWS)
    return count


@dataclass(frozen=True)
class TableOptions:
    """The checked options that :func:`~..sources.from_table` describes."""

    k: int = 2
    num_inputs: int | None = None
    num_outputs: int | None = None
    bit_order: str = "little"
    missing: str = "error"
    layout: str | None = None
    filled: set[int] = field(default_factory=set, compare=False, repr=False, kw_only=True)
    """What :meth:`fill` has given. Copies of the options share it, so one reading has one set."""

    def __post_init__(self) -> None:
        object.__setattr__(self, "k", check_prime(self.k))
        for option, least, limit in ("num_inputs", 0, MAX_INPUTS), ("num_outputs", 1, MAX_OUTPUTS):
            if (value := getattr(self, option)) is not None:
                object.__setattr__(self, option, check_count(option, value, least, limit))
        if isinstance(self.missing, str):
            object.__setattr__(self, "missing", self.missing.replace("-", "_"))
        check_choice("bit_order", self.bit_order, ("little", "big"))
        check_choice("missing", self.missing, ("error", "zero", "dont_care"))
        check_choice("layout", self.layout, ("rows", "columns", "grid", None))

    @property
    def big(self) -> bool:
        """Whether the first variable is the most significant digit."""
        return self.bit_order == "big"

    def fill(self) -> int:
        """Return the value that ``missing`` gives an absent entry, and note that there is one."""
        value = 0 if self.missing == "zero" else FREE
        self.filled.add(value)
        return value

    def check_rows(self, count: int, what: str = "the table", *, sure: bool = True) -> None:
        """Refuse a length that is no power of k, unless ``missing`` stands for the rest.

        It does only if the items are ``sure`` to be the first rows, and to hold no inputs.
        """
        if self.missing != "error" and count and (sure or self.layout):
            check_limit("table rows", count, MAX_TABLE_ROWS)
            return
        remedy = 'If the last rows are left out, pass missing="zero" or missing="dont_care".'
        if not sure and not self.layout:
            remedy = (
                'If these are the first rows and hold only outputs, pass layout="rows" with '
                'missing="zero"; if they start with inputs, pass inputs=.'
            )
        check_length(count, self.k, what, remedy)

    def check_outputs(self, found: int) -> None:
        """Refuse a table of ``found`` outputs if another number was asked for."""
        check_limit("outputs", found, MAX_OUTPUTS)
        if self.num_outputs not in (None, found):
            raise ValueError(
                f"The table has {found} output(s), but num_outputs={self.num_outputs} was given. "
                "Correct it or leave it out."
            )
