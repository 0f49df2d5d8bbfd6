"""Recipes: the price of some gates, and the means to build them only if they are chosen."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ...algebra.limits import LimitError
from ..cost import ROTATION_T_COST
from ..gate_list import EIGHTH, Op, inverse


class Recipe(NamedTuple):
    """The price of a piece of circuit, and the means to build it if it is chosen."""

    cost: float
    build: Callable[[], list[Op]]


def _refuse() -> list[Op]:
    raise LimitError("No Toffoli circuit was found on these qubits. Allow more ancillas.")


IMPOSSIBLE = Recipe(math.inf, _refuse)
"""What a search gives when it finds nothing. It must never pass for an empty circuit."""


class Prices(NamedTuple):
    """What a two-qubit gate, a T gate and any finer rotation cost."""

    cx: float
    t: float
    fine: float

    def turn(self, angle: float) -> float:
        """Price a one-qubit rotation."""
        eighths = angle / EIGHTH
        return self.t * (eighths % 2) if eighths.is_integer() else self.fine


PRICES = {"two_qubit": Prices(1, 0, 0), "t": Prices(1 / 64, 1, ROTATION_T_COST)}


def commutator(first: list[Op], second: list[Op]) -> list[Op]:
    """Apply both, then undo them in the same order."""
    return first + second + inverse(first) + inverse(second)


def cheapest(recipes: Iterable[Recipe]) -> Recipe:
    """Return the first of the recipes with the lowest cost."""
    return min(recipes, key=lambda recipe: recipe.cost, default=IMPOSSIBLE)


def in_turn(recipes: Sequence[Recipe]) -> Recipe:
    """Run the recipes one after another."""
    return Recipe(sum(p.cost for p in recipes), lambda: [op for p in recipes for op in p.build()])


def within(outer: Recipe, inner: Recipe) -> Recipe:
    """Run ``outer``, then ``inner``, then undo ``outer``."""

    def build() -> list[Op]:
        ops = outer.build()
        return ops + inner.build() + inverse(ops)

    return Recipe(2 * outer.cost + inner.cost, build)


def fixed(ops: list[Op], cost: float = 0) -> Recipe:
    """Wrap gates that are already built."""
    return Recipe(cost, lambda: ops)


def cx_gates(pairs: Iterable[tuple[int, int]], prices: Prices) -> Recipe:
    """Compose a CX for each (control, target)."""
    ops = [Op("cx", pair) for pair in pairs]
    return fixed(ops, len(ops) * prices.cx)
