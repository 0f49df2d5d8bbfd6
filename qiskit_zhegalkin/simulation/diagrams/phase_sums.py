"""Decide whether a sum of angles, each on a set of states, is 0 mod 2π on every state.

No one normal form is small for all everyday functions. A sparse polynomial in many variables has a
huge decision diagram, and a marked state with many zeros has a huge polynomial. So both are tried.
"""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import remainder, tau
from typing import TypeAlias

from ...algebra.limits import LimitError, check_limit
from ..small_functions import NEGLIGIBLE_ANGLE
from ..state_sets import PhaseFault

MAX_NODE_MONOMIALS = 1 << 14
"""Monomials of one partial sum."""

MAX_MONOMIALS = 3_000_000
"""Monomials of all partial sums together."""

MAX_ADDITIONS = 1_000_000
"""Additions of decision-diagram nodes."""

_GRID = 1 << 34
"""Angles are told apart to this fraction of a turn."""

PhaseTerms: TypeAlias = dict[int, float]
"""Maps a set of states to the angle that it gains."""

_Sum: TypeAlias = tuple[float, int]
"""The value at the point 0, and the node that gives the rest."""


def find_phase_fault(
    set_nodes: Sequence[tuple[int, int, int]], terms: PhaseTerms, atol: float
) -> PhaseFault | None:
    """Add up ``terms``, whose keys index the decision-diagram nodes ``set_nodes``.

    Partial sums stay small if terms that cancel are added early. Those are mostly neighbours in
    time. Where a circuit's gates have been shuffled, they are terms on the same variables.
    """
    with suppress(LimitError):
        return _add_in_order(set_nodes, terms, atol)
    supports = [0, 0]
    for variable, low, high in set_nodes[2:]:
        supports.append(1 << variable | supports[low] | supports[high])
    by_support = sorted(terms.items(), key=lambda term: supports[term[0]])
    return _add_in_order(set_nodes, dict(by_support), atol)


def _add_in_order(
    set_nodes: Sequence[tuple[int, int, int]], terms: PhaseTerms, atol: float
) -> PhaseFault | None:
    diagrams = _AngleDiagrams(set_nodes)
    sums = [diagrams.scaled(subset, angle) for subset, angle in terms.items() if _cell(angle)]
    for _ in range(4):
        sums = diagrams.add_neighbours(sums)
    with suppress(LimitError):
        polynomial = diagrams.polynomial(sums)
        constant = polynomial.pop(0, 0.0)
        if sum(map(abs, polynomial.values())) <= atol / 2:
            return PhaseFault(0, True) if abs(constant) > atol else None
        # At the point of a monomial, only its divisors contribute.
        large = [mask for mask, angle in polynomial.items() if abs(angle) > 100 * atol]
        if large:
            return PhaseFault(0 if abs(constant) > atol else min(large, key=int.bit_count), False)
    while len(sums) > 1:
        sums = diagrams.add_neighbours(sums)
    constant, node = sums[0]
    least, most = diagrams.extremes(node)
    is_global = most[0] - least[0] <= atol
    if abs(remainder(constant, tau)) > atol:
        return PhaseFault(0, is_global)
    for angle, point in (least, most):
        if abs(remainder(constant + angle, tau)) > atol:
            return PhaseFault(point, False)
    if most[0] - least[0] > 2 * atol:
        return PhaseFault(diagrams.first_large_step(node, atol), False)
    return None


def _cell(angle: float) -> int:
    return round(angle * (_GRID / tau)) % _GRID


class _AngleDiagrams:
    """Edge-valued decision diagrams: a node is ``angle + high`` or ``low``, by its variable."""

    def __init__(self, set_nodes: Sequence[tuple[int, int, int]]) -> None:
        self._set_nodes = set_nodes
        self._nodes: list[tuple[int, int, int, float]] = [(-1, 0, 0, 0.0)]
        self._numbers: dict[tuple[int, int, int, int], int] = {}
        self._scaled: dict[tuple[int, int], _Sum] = {}
        self._sums: dict[tuple[int, int], int] = {}
        self._polynomials: dict[int, dict[int, float]] = {0: {}}
        self._num_monomials = 0
        self._extremes = {0: ((0.0, 0), (0.0, 0))}

    def scaled(self, subset: int, angle: float) -> _Sum:
        """Return the function that is ``angle`` on the set and 0 elsewhere."""
        if subset <= 1:
            return angle * subset, 0
        key = (subset, _cell(angle))
        if key not in self._scaled:
            self._count_work()
            variable, low, high = self._set_nodes[subset]
            (base, low), (raised, high) = self.scaled(low, angle), self.scaled(high, angle)
            self._scaled[key] = base, self._node(variable, low, high, raised - base)
        return self._scaled[key]

    def add_neighbours(self, sums: list[_Sum]) -> list[_Sum]:
        """Halve the list by adding its entries in pairs. The result is never empty."""
        padded = [*sums, (0.0, 0)] if sums else [(0.0, 0)] * 2
        pairs = zip(padded[::2], padded[1::2], strict=False)
        return [(a[0] + b[0], self._add(a[1], b[1])) for a, b in pairs]

    def polynomial(self, sums: list[_Sum]) -> dict[int, float]:
        """Return the total as a multilinear polynomial: the angle of each monomial's mask."""
        total = {0: sum(constant for constant, _ in sums)}
        for _, node in sums:
            for mask, angle in self._expand(node).items():
                total[mask] = total.get(mask, 0.0) + angle
        return _reduced(total)

    def extremes(self, node: int) -> tuple[tuple[float, int], tuple[float, int]]:
        """Return the least and the greatest ``(angle, point)``, without reducing mod 2π."""
        if node not in self._extremes:
            variable, low, high, angle = self._nodes[node]
            raised = [(value + angle, at | 1 << variable) for value, at in self.extremes(high)]
            candidates = [*self.extremes(low), *raised]
            self._extremes[node] = min(candidates), max(candidates)
        return self._extremes[node]

    def first_large_step(self, node: int, atol: float) -> int:
        """Return a point whose path holds one angle over ``atol``, as far from the root as any."""
        point = 0
        while node:
            variable, low, high, angle = self._nodes[node]
            spread = [self.extremes(n)[1][0] - self.extremes(n)[0][0] for n in (low, high)]
            if spread[0] > atol:
                node = low
            elif abs(angle) > atol:
                return point | 1 << variable
            else:
                node, point = high, point | 1 << variable
        return point

    def _node(self, variable: int, low: int, high: int, angle: float) -> int:
        cell = _cell(angle)
        if low == high and not cell:
            return low
        number = self._numbers.setdefault((variable, low, high, cell), len(self._nodes))
        if number == len(self._nodes):
            self._nodes.append((variable, low, high, remainder(angle, tau)))
        return number

    def _add(self, a: int, b: int) -> int:
        if a > b:
            a, b = b, a
        if a == 0:
            return b
        result = self._sums.get((a, b))
        if result is None:
            self._count_work()
            top, a_low, a_high, a_angle = self._nodes[a]
            b_top, b_low, b_high, b_angle = self._nodes[b]
            if top > b_top:
                b_low, b_high, b_angle = b, b, 0.0
            elif top < b_top:
                top, a_low, a_high, a_angle = b_top, a, a, 0.0
            low, high = self._add(a_low, b_low), self._add(a_high, b_high)
            result = self._sums[a, b] = self._node(top, low, high, a_angle + b_angle)
        return result

    def _count_work(self) -> None:
        check_limit("decision-diagram steps", len(self._sums) + len(self._scaled), MAX_ADDITIONS)

    def _expand(self, node: int) -> dict[int, float]:
        if node not in self._polynomials:
            variable, low, high, angle = self._nodes[node]
            base = self._expand(low)
            change = {0: angle, **self._expand(high)}
            for mask, value in base.items():
                change[mask] = change.get(mask, 0.0) - value
            raised = {mask | 1 << variable: value for mask, value in _reduced(change).items()}
            self._polynomials[node] = base | raised
            self._num_monomials += len(base) + len(raised)
            check_limit("monomials", len(base) + len(raised), MAX_NODE_MONOMIALS)
            check_limit("monomials", self._num_monomials, MAX_MONOMIALS)
        return self._polynomials[node]


def _reduced(polynomial: dict[int, float]) -> dict[int, float]:
    angles = ((mask, remainder(angle, tau)) for mask, angle in polynomial.items())
    return {mask: angle for mask, angle in angles if abs(angle) > NEGLIGIBLE_ANGLE}
