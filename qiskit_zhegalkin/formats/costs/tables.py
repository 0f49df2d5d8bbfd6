"""A cost as a table of real numbers in memory."""

from __future__ import annotations

from typing import Any

from ...logic.cost.function import TableCost
from .numbers import real_number
from .specification import CostSpecification


def read_cost_table(table: Any) -> CostSpecification:
    """Read a sequence of values."""
    values = [real_number(value, lambda i=i: f"entry {i}") for i, value in enumerate(table)]
    if len(values) < 2 or len(values) & len(values) - 1:
        raise ValueError(f"A table has 2, 4, 8, ... entries, but this one has {len(values)}.")
    return CostSpecification(TableCost(values))
