"""What a choice minimises. A new metric is one more entry of ``METRICS``."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from operator import attrgetter
from typing import Any, NamedTuple

from ..cost import t_cost, t_depth, two_qubit_cost, two_qubit_depth
from . import policy


class Estimate(NamedTuple):
    """What a circuit will cost at the least, known before it is built. A 0 says nothing."""

    two_qubit: float = 0
    t: float = 0
    depth: float = 0
    exact: bool = False
    """The circuit is sure to cost no more, so other strategies may be skipped on its account."""


@dataclass(frozen=True, eq=False)
class Metric:
    """A price for circuits and for estimates of them, and a rule for ties.

    Attributes:
        unit: What the price counts, as the record prints it.
        price: The price of a finished candidate.
        of_estimate: The price of an :class:`Estimate`.
        tie_breaks: Further measures, each of which settles what those before it leave tied.
        tolerance: Prices within this share of the lowest count as tied.
    """

    unit: str
    price: Callable[[Any], float]
    of_estimate: Callable[[Estimate], float] = attrgetter("two_qubit")
    tie_breaks: Sequence[Callable[[Any], float]] = ()
    tolerance: float = 0

    def can_win(self, price: float, lowest: float) -> bool:
        """Tell whether ``price`` is below ``lowest`` or tied with it."""
        return price <= lowest * (1 + self.tolerance)


_FINE_ROTATION = 1_000_000
"""A rotation that Clifford+T can only approximate loses to any exact circuit of a sane size."""
_SIZE = (attrgetter("num_qubits"), len)

TWO_QUBIT = Metric(
    "two-qubit gates",
    two_qubit_cost,
    tie_breaks=(two_qubit_depth, two_qubit_cost, *_SIZE),
    tolerance=policy.GATES_FOR_DEPTH,
)
T_GATES = Metric(
    "T gates",
    partial(t_cost, fine=_FINE_ROTATION),
    attrgetter("t"),
    (t_depth, two_qubit_cost, *_SIZE),
)
DEPTH = Metric("two-qubit depth", two_qubit_depth, attrgetter("depth"), (two_qubit_cost, *_SIZE))

METRICS = {"two_qubit": TWO_QUBIT, "t": T_GATES, "depth": DEPTH}
"""For each value of the option ``metric``."""
