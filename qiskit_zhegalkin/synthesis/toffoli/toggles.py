"""Toggle a qubit by a formula, up to phases and garbage that undoing the toggle removes.

A *loose* toggle applies the Pauli gate of its axis where the formula is 1, and may apply that of
a second, *junk* axis anywhere. A *pure* toggle applies no junk. Both leave phases that depend on
the other qubits, and both may permute the *spare* qubits that they are lent, whatever those hold.

Parities toggle by CX gates, and sums toggle part by part. The rest is built on one qubit:

- loose f·g: two T gates around a loose toggle by f make a frame that keeps the axis where f is 1
  and swaps it with the junk axis elsewhere. A pure toggle by g goes inside that frame. A second
  one, about the junk axis, makes it a multiplexer. Two literals give Margolus's three-CX Toffoli.
- pure f·g: loose toggles by f, g, f and g alternate with T gates.
- pure f: a loose toggle of a spare qubit, between two gates controlled by that qubit.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ...algebra.bits import set_bits
from ..gate_list import EIGHTH, Op, inverse, third_axis, turn
from .formula import Formula, Kind
from .recipes import PRICES, Prices, Recipe

MAX_FACTORS = 24
"""Factors of a product that one toggle takes; wider ones are first folded into flags."""

_MAX_KNOWN = 200_000
_SHORT_SIDE = 4  # splits of a long product keep this close to an end or to the middle


class Split(NamedTuple):
    """A product as two factors, and how many of the spare qubits the first one gets."""

    first: Formula
    second: Formula
    first_spare: int


def splits(formula: Formula, spare: int) -> Iterator[Split]:
    """Yield the ways worth trying to cut a product in two."""
    count = len(formula.parts)
    for cut in range(1, count):
        if min(cut, count - cut) > _SHORT_SIDE and abs(2 * cut - count) > 3:
            continue
        small, large = formula.halves(cut)
        sides = [(small, large)] if formula.size == count else [(small, large), (large, small)]
        for first, second in sides:
            if not spare or first.size < 4 or second.size > 2:
                yield Split(first, second, 0)
            if spare and first.size >= 4:
                yield Split(first, second, spare)
                if spare > 1 and second.size > 4:
                    yield Split(first, second, spare // 2)


class Toggles:
    """Finds the cheapest toggles by dynamic programming over the shapes of formulas."""

    def __init__(self, prices: Prices) -> None:
        self.prices = prices
        # The cost and the choice: the index of a split, or -1 for going through a spare qubit.
        self._known: dict[tuple[int, int, bool], tuple[float, int]] = {}

    def recipe(self, formula: Formula, target: int, spare: Sequence[int] = ()) -> Recipe:
        """Compose a relative-phase X on ``target`` where ``formula`` is 1."""
        return Recipe(
            self.cost(formula, len(spare)), lambda: self.build(formula, target, spare, "x", "z")
        )

    def cost(self, formula: Formula, spare: int, pure: bool = False) -> float:
        """Price a toggle that is lent ``spare`` qubits."""
        if not formula.parts:
            return formula.size * self.prices.cx
        return self._best(formula, spare, pure)[0]

    def _best(self, formula: Formula, spare: int, pure: bool) -> tuple[float, int]:
        spare = _usable(formula, spare)
        key = formula.shape, spare, pure
        if (best := self._known.get(key)) is None:
            if len(self._known) > _MAX_KNOWN:
                self._known.clear()
            best = self._known[key] = self._search(formula, spare, pure)
        return best

    def _search(self, formula: Formula, spare: int, pure: bool) -> tuple[float, int]:
        cx, t, _ = self.prices
        if formula.kind is Kind.AND:
            best = math.inf, 0
            if len(formula.parts) > MAX_FACTORS:
                return best
            for index, (first, second, lent) in enumerate(splits(formula, spare)):
                inner = self.cost(second, spare - lent, not pure) * (2 if pure else 1)
                best = min(best, (2 * self.cost(first, lent) + inner + 4 * t, index))
        elif formula.kind is Kind.MUX and not pure:
            cost = 2 * cx + 4 * t + sum(self.cost(p, spare, True) for p in formula.parts[1:])
            if all(p.parts and self._best(p, spare, True)[1] < 0 for p in formula.parts[1:]):
                cost -= cx  # the two gates controlled by the spare qubit merge
            best = cost, 0
        else:
            best = sum(self.cost(part, spare, pure) for part in formula.branches()), 0
        if pure and spare and (cost := 2 * cx + self.cost(formula, spare - 1)) < best[0]:
            return cost, -1
        return best

    def build(
        self, formula: Formula, target: int, spare: Sequence[int], axis: str, junk: str = ""
    ) -> list[Op]:
        """Build the toggle about ``axis``. It is pure if there is no ``junk`` axis."""
        ops = self._build_positive(formula, target, spare, axis, junk)
        return [*ops, Op(axis, (target,))] if formula.negated else ops

    def _build_positive(
        self, formula: Formula, target: int, spare: Sequence[int], axis: str, junk: str
    ) -> list[Op]:
        if not formula.parts:
            return [Op("c" + axis, (qubit, target)) for qubit in set_bits(formula.support)]
        spare = spare[: _usable(formula, len(spare))]
        choice = self._best(formula, len(spare), not junk)[1]
        if choice < 0:
            read = Op("c" + axis, (spare[0], target))
            return [read, *self._build_positive(formula, spare[0], spare[1:], "x", "z"), read]
        if formula.kind is Kind.AND:
            first, second, lent = list(splits(formula, len(spare)))[choice]
            if not junk:
                return self.loose_turn(Split(first, second, lent), target, spare, axis, math.pi)
            return self._select(first, (second,), target, spare[:lent], spare[lent:], axis, junk)
        if formula.kind is Kind.MUX and junk:
            return self._select(formula.parts[0], formula.parts[1:], target, (), spare, axis, junk)
        parts = formula.branches()
        return [op for part in parts for op in self.build(part, target, spare, axis, junk)]

    def _select(
        self,
        selector: Formula,
        values: Sequence[Formula],
        target: int,
        selector_spare: Sequence[int],
        spare: Sequence[int],
        axis: str,
        junk: str,
    ) -> list[Op]:
        """Toggle by the first value where ``selector`` is 1, and by any second one elsewhere."""
        normal = third_axis(axis, junk)
        eighth = turn(normal, target, EIGHTH)
        toggle = self._build_positive(selector, target, selector_spare, axis, normal)
        frame = [eighth, *toggle, eighth]
        axes = (junk, axis) if selector.negated else (axis, junk)
        inside = [
            op
            for value, value_axis in zip(values, axes, strict=False)
            for op in self.build(value, target, spare, value_axis)
        ]
        return frame + inside + inverse(frame)

    def loose_turn(
        self, split: Split, target: int, spare: Sequence[int], axis: str, angle: float
    ) -> list[Op]:
        """Rotate ``target`` where both factors are 1, leaving phases on the other qubits."""
        across = "z" if axis == "x" else "x"
        first = self.build(split.first, target, spare[: split.first_spare], across, axis)
        second = self.build(split.second, target, spare[split.first_spare :], across, axis)
        forth, back = turn(axis, target, angle / 4), turn(axis, target, -angle / 4)
        return [forth, *first, back, *second, forth, *inverse(first), back, *inverse(second)]


TOGGLES = {metric: Toggles(prices) for metric, prices in PRICES.items()}
"""One for each metric. They remember prices, which depend on nothing but shapes."""


def _usable(formula: Formula, spare: int) -> int:
    return min(spare, (formula.size - 1) // 2, 10)
