"""Spend a budget of work on descents: a narrow one to learn its price, and then wide ones.

Doubling the width saves about 4% of the gates, and another placement changes them by as much. So
half of the work goes to several placements, and the other half to the best of them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ....algebra.limits import LimitError
from ..networks.wiring import Vectors
from . import placing
from .descent import STEP_WORK
from .graph import Gates
from .template import Template, Wires, complete

_NARROW, _WIDEST = 8, 4096
_WIDTH_A_PARITY = 40
"""A short network has few states worth keeping, so its widest descent is in proportion."""
_PLACEMENTS = 6, 24
"""The fewest and the most placements that are tried, if the budget allows."""
_SWEEPS = 100
"""How often the annealing of a placement offers each variable a move, if the budget allows."""


class Area(NamedTuple):
    """Some of a device's wires, numbered from 0, which the variables and bystanders fill."""

    names: Sequence[int]
    """The device's number for each wire."""
    wires: Wires
    start: Sequence[int] | None
    """The wire of each variable, unless the search may choose."""


class _Run(NamedTuple):
    template: Template
    """On the area's own wires."""
    area: Area
    pairwise: bool
    work: int


class Search(ABC):
    """One kind of descent for ``parities`` on any of ``areas``, which are of one size."""

    _GATES_A_STEP = 1
    _OVERRUN = 2
    """The narrowest descent may take this many budgets, since the constructions are far worse."""

    def __init__(self, parities: Sequence[int], areas: Sequence[Area], seed: int) -> None:
        self._parities, self._areas = parities, areas
        self._long = [parity for parity in parities if parity & parity - 1]
        self._size, self._graph = len(areas[0].names), areas[0].wires.graph
        self._rng = np.random.RandomState(seed % 2**32)
        self._runs: list[_Run] = []
        self._width_work = 0.0

    @abstractmethod
    def _guess(self, budget: float) -> tuple[float, float]:
        """Return the likely steps, and the work of a step for each state. Raise if out of reach."""

    @abstractmethod
    def _descend(
        self, area: Area, placements: Vectors, pairwise: bool, width: int, limit: int
    ) -> tuple[Sequence[int], Gates, int] | None:
        """Return a placement, CX gates and the work beyond that of bare steps."""

    def _ways(self) -> list[tuple[Area, bool]]:
        """List the areas, each with whether the descent is to count on Rzz gates."""
        return [(area, area.wires.pairwise) for area in self._areas]

    def narrow(self, budget: float, limit: int) -> Template | None:
        """Return a first network, or None if it would have more than ``limit`` gates.

        Raises:
            LimitError: If even that is far beyond ``budget``.
        """
        steps, work = self._guess(budget)
        if steps * (STEP_WORK + work) > self._OVERRUN * budget:
            raise LimitError(f"about {steps:,.0f} steps are too many for this effort")
        width = int(np.clip(budget / 10 / (steps * work), 1, _NARROW))
        area, pairwise = self._ways()[0]
        # The guess can be far out, where the descent keeps getting stuck.
        most = int(self._GATES_A_STEP * 2 * self._OVERRUN * budget / (STEP_WORK + width * work))
        placements = self._place(area, budget / 20)
        if not self._run(area, placements, pairwise, width, min(limit, most)) and most < limit:
            raise LimitError(f"it passed {most:,} gates, which are too many for this effort")
        self._width_work = self._runs[0].work / width if self._runs else 0.0
        return self._best()

    def wide(self, budget: float) -> Template | None:
        """Improve on :meth:`narrow`'s network. Return None if ``budget`` allows no more."""
        best, ways = self._runs[0], self._ways()
        bare = best.template.cost * STEP_WORK
        widest = min(_WIDEST, _WIDTH_A_PARITY * len(self._long))

        def width(work: float, most: int) -> int:
            return int(min((work - bare) / self._width_work, most))

        tries = len(ways)
        if best.area.start is None:
            # Where the width has reached its bound, there is time for more placements.
            affordable = budget / 2 / (bare + widest / 8 * self._width_work)
            tries = int(np.clip(min(affordable, len(self._long) / 2), *_PLACEMENTS))
        tries = min(tries, int(budget / 2 / (bare + _NARROW * self._width_work)))
        share = budget / 2 / max(tries, 2)
        for _, (area, pairwise) in zip(range(tries), cycle(ways)):
            placements, states = self._place(area, share / 4), max(width(share, widest // 8), 1)
            if self._run(area, placements, pairwise, states, best.template.cost):
                # Wide descents share more rows, and so cost less for each state.
                self._width_work = min(self._width_work, self._runs[-1].work / states)
            best = min(self._runs, key=lambda run: run.template.cost)
        if (states := width(budget - tries * share, widest)) > _NARROW or tries:
            ends = [best.template.start, best.template.end][: 2 if best.area.start is None else 1]
            self._run(best.area, np.array(ends), best.pairwise, max(states, 1), best.template.cost)
            return self._best()
        return None

    def _place(self, area: Area, work: float) -> Vectors:
        if area.start is not None or area.wires.graph is None:
            return np.array([area.start])
        sweeps = np.clip(work // (placing.step_work(self._size) * self._size), 5, _SWEEPS)
        steps = int(min(sweeps, 2 * self._size)) * self._size
        return placing.place(self._long, area.wires.graph, steps, self._rng)

    def _run(self, area: Area, placements: Vectors, pairwise: bool, width: int, limit: int) -> bool:
        if found := self._descend(area, placements, pairwise, width, limit):
            template = complete(self._parities, found[0], found[1], area.wires)
            self._runs.append(_Run(template, area, pairwise, max(found[2], width)))
        return bool(found)

    def _best(self) -> Template | None:
        runs = sorted(self._runs, key=lambda run: (run.template.cost, run.template.depth))
        return runs[0].template.on(runs[0].area.names) if runs else None
