"""A path through a plan, with the span of time in which each rotation may be applied."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import NamedTuple

from ..plan import Plan, Terms, Toffoli, add_terms, dot, is_clifford, is_pauli

_MAX_MIRRORED_TERMS = 3
"""CX gates ahead of a Toffoli gate are paid twice, so more rotations get a loop of their own."""


class Rotation(NamedTuple):
    """A rotation whose parity keeps its value from level ``first`` to level ``last``."""

    parity: int
    angle: float
    first: int
    last: int


@dataclass
class Chain:
    """Nested Toffoli gates. Level i is the time after the first i of them."""

    toffolis: list[Toffoli] = field(default_factory=list)
    rotations: list[Rotation] = field(default_factory=list)
    unrouted: list[Rotation] = field(default_factory=list)
    """The rotations that the search need not visit."""
    sides: list[list[Plan]] = field(default_factory=list)
    """For each level, plans that run there and leave the wires as they found them."""

    @classmethod
    def from_plan(cls, plan: Plan, *, seek_cliffords: bool) -> Chain:
        """Follow the deepest branch at each level, and set the others aside.

        Without ``seek_cliffords``, Clifford rotations must make do with the network that the
        others leave, which is often enough.
        """
        chain, levels = cls(), [plan.terms]
        while plan.branches:
            *others, (toffoli, plan) = sorted(plan.branches, key=lambda b: b[1].num_toffolis)
            chain.toffolis.append(toffoli)
            chain.sides.append([Plan({}, [branch]) for branch in others])
            levels.append(plan.terms)
        chain.sides.append([])
        spans: dict[tuple[int, int], Terms] = {}
        for level, terms in enumerate(levels):
            for parity, angle in terms.items():
                add_terms(spans.setdefault(chain.span(parity, level), {}), [(parity, angle)])
        for (first, last), terms in spans.items():
            for parity, angle in terms.items():
                skip = parity == 0 or (is_pauli if seek_cliffords else is_clifford)(angle)
                group = chain.unrouted if skip else chain.rotations
                group.append(Rotation(parity, angle, first, last))
        for level in range(len(chain.toffolis)):
            chain._set_aside(level)
        return chain

    def span(self, parity: int, level: int) -> tuple[int, int]:
        """Return the first and last level at which ``parity`` has the value it has at ``level``."""
        first = last = level
        while first > 0 and not dot(parity, self.toffolis[first - 1].flip):
            first -= 1
        while last < len(self.toffolis) and not dot(parity, self.toffolis[last].flip):
            last += 1
        return first, last

    def _set_aside(self, level: int) -> None:
        due = [rotation for rotation in self.rotations if rotation.last == level]
        if sum(not is_clifford(rotation.angle) for rotation in due) > _MAX_MIRRORED_TERMS:
            self.sides[level].append(Plan({rotation.parity: rotation.angle for rotation in due}))
            self.rotations = [rotation for rotation in self.rotations if rotation.last != level]
