"""What became of each strategy in a choice, and how that reaches the user.

A finished record goes to the logger ``qiskit_zhegalkin`` at INFO. A choice that is made while a
strategy builds, as for one part of a function, goes into that strategy's entry instead.
"""

from __future__ import annotations

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

_LOGGER = logging.getLogger("qiskit_zhegalkin")
_collector: ContextVar[list[Record] | None] = ContextVar("collector", default=None)
_MAX_SHOWN = 3
"""Inner choices that are printed for a winner. A permutation makes dozens, which are much alike."""

P = ParamSpec("P")
T = TypeVar("T")


class Fate(StrEnum):
    """What became of a strategy."""

    WON = "won"
    REFINED = "led, and was refined"
    LOST = "lost"
    WOULD_LOSE = "would lose"
    SKIPPED = "skipped"
    TOO_LARGE = "too large"
    FAILED_CHECK = "failed its check"


@dataclass
class Entry:
    """One strategy's line of the record. Its price is None unless it built a candidate."""

    name: str
    fate: Fate = Fate.SKIPPED
    reason: str = ""
    price: float | None = None
    seconds: float = 0.0
    inner: list[Record] = field(default_factory=list)


@dataclass(frozen=True)
class Record:
    """One choice: what was asked for, and an entry for each strategy."""

    subject: str
    unit: str
    entries: list[Entry]
    remembered: bool = False
    """The choice was made earlier, and has been taken from a cache."""

    def lines(self) -> Iterator[str]:
        """Yield a table of the strategies, and then the choices that the winner made in turn."""
        yield f"Choosing {self.subject}{' (remembered)' if self.remembered else ''}"
        rows = [("strategy", self.unit, "seconds", "fate")]
        for entry in self.entries:
            fate = f"{entry.fate}: {entry.reason}" if entry.reason else str(entry.fate)
            price = "" if entry.price is None else shown(entry.price)
            rows.append((entry.name, price, f"{entry.seconds:.2f}", fate))
        names, prices = (max(len(row[column]) for row in rows) for column in (0, 1))
        for name, price, seconds, fate in rows:
            yield f"  {name:{names}}  {price:>{prices}}  {seconds:>7}  {fate}"
        leaders = (entry for entry in self.entries if entry.fate in (Fate.WON, Fate.REFINED))
        inner = [record for entry in leaders for record in entry.inner]
        for record in inner[:_MAX_SHOWN]:
            yield from (f"    {line}" for line in record.lines())
        if len(inner) > _MAX_SHOWN:
            yield f"    The winner made {len(inner) - _MAX_SHOWN:,} more such choices."

    def __str__(self) -> str:
        return "\n".join(self.lines())

    def to_dict(self) -> dict[str, Any]:
        """Return the record as plain values, with every inner choice."""
        strategies = [
            vars(entry) | {"fate": str(entry.fate), "inner": [r.to_dict() for r in entry.inner]}
            for entry in self.entries
        ]
        return {"subject": self.subject, "unit": self.unit, "strategies": strategies}


def shown(price: float) -> str:
    """Write a count in full, and a small real number such as expected faults to four digits."""
    return f"{price:,.0f}" if price >= 1000 else f"{price:.4g}"


def report(record: Record) -> None:
    """Hand a record to the innermost :func:`collected` block, or else to the logger."""
    if (records := _collector.get()) is None:
        _LOGGER.info("%s", record)
    else:
        records.append(record)


@contextmanager
def collected() -> Iterator[list[Record]]:
    """Gather the records of the choices made in the block, which are then not logged."""
    records: list[Record] = []
    token = _collector.set(records)
    try:
        yield records
    finally:
        _collector.reset(token)


def remembered(size: int) -> Callable[[Callable[P, T]], Callable[P, T]]:
    """Cache a function that chooses, so that a repeated call reports its records again."""

    def decorate(function: Callable[P, T]) -> Callable[P, T]:
        @lru_cache(maxsize=size)
        def with_records(*args: Any, **kwargs: Any) -> tuple[T, list[Record]]:
            records: list[Record] = []
            try:
                with collected() as records:
                    value = function(*args, **kwargs)
            except Exception:
                for record in records:
                    report(record)
                raise
            return value, records

        @wraps(function)
        def call(*args: Any, **kwargs: Any) -> T:
            value, records = with_records(*args, **kwargs)
            for record in records:
                report(record)
            records[:] = [replace(record, remembered=True) for record in records]
            return value

        vars(call)["cache_clear"] = with_records.cache_clear
        return call

    return decorate
