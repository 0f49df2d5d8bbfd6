"""Spend a budget of work on descents: a narrow one to learn its price, and then wide ones.

Doubling the width saves about 4% of the gates, and another placement changes them by as much. So
half of the work goes to several placements, and the other half to the best of them.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from itertools import cycle
from typing import NamedTuple

import numpy as np

from ....algebra.bits import gather
from ....algebra.limits import LimitError
from ..networks.wiring import MAX_WIRES, AllToAll, Coupled, Vectors
from . import annealing, clusters, greedy, placing, swaps
from .descent import STEP_WORK, state_work
from .graph import Gates
from .pieces import pieces
from .template import Template, Wires, complete

_NARROW, _WIDEST = 8, 4096
_WIDTH_A_PARITY = 24
"""A short network has few states worth keeping, so its widest descent is in proportion."""
_OVERRUN = 2
"""The narrowest descent may take this many budgets, since the constructions are far worse."""
_PLACEMENTS = 6
_SWEEPS = 100
"""How often the annealing of a placement offers each variable a move, if the budget allows."""
_SCHEDULES, _MIN_SWEEPS = 2, 20
"""The most schedules that are annealed, and the fewest sweeps from which one is worth having."""
_PIECE_SIZES = (32, 24, 16, 12)
"""With all wires coupled, a step's work grows as the square of the wires. The first size that the
budget allows is taken."""


class Floor(NamedTuple):
    """Some of a device's wires, numbered from 0, which the variables and bystanders fill."""

    names: Sequence[int]
    """The device's number for each wire."""
    wires: Wires
    start: Sequence[int] | None
    """The wire of each variable, unless the search may choose."""


class _Run(NamedTuple):
    template: Template
    """On the floor's own wires."""
    floor: Floor
    pairwise: bool
    work: int


class Search(ABC):
    """One kind of descent for ``parities`` on any of ``floors``, which are of one size."""

    def __init__(self, parities: Sequence[int], floors: Sequence[Floor], seed: int) -> None:
        self._parities, self._floors = parities, floors
        self._long = [parity for parity in parities if parity & parity - 1]
        self._size, self._graph = len(floors[0].names), floors[0].wires.graph
        self._rng = np.random.RandomState(seed % 2**32)
        self._runs: list[_Run] = []
        self._width_work = 0.0

    @abstractmethod
    def _guess(self, budget: float) -> tuple[float, float]:
        """Return the likely steps, and the work of a step for each state. Raise if out of reach."""

    @abstractmethod
    def _descend(
        self, floor: Floor, placements: Vectors, pairwise: bool, width: int, limit: int
    ) -> tuple[Sequence[int], Gates, int] | None:
        """Return a placement, CX gates and the work beyond that of bare steps."""

    def _ways(self) -> list[tuple[Floor, bool]]:
        """List the floors, each with whether the descent is to count on Rzz gates."""
        return [(floor, floor.wires.pairwise) for floor in self._floors]

    def narrow(self, budget: float, limit: int) -> Template | None:
        """Return a first network, or None if it would have more than ``limit`` gates.

        Raises:
            LimitError: If even that is far beyond ``budget``.
        """
        steps, work = self._guess(budget)
        if steps * (STEP_WORK + work) > _OVERRUN * budget:
            raise LimitError(f"about {steps:,.0f} steps are too many for this effort")
        width = int(np.clip(budget / 10 / (steps * work), 1, _NARROW))
        floor, pairwise = self._ways()[0]
        self._run(floor, self._place(floor, budget / 20), pairwise, width, limit)
        self._width_work = self._runs[0].work / width if self._runs else 0.0
        return self._best()

    def wide(self, budget: float) -> Template | None:
        """Improve on :meth:`narrow`'s network. Return None if ``budget`` allows no more."""
        best, ways = self._runs[0], self._ways()
        bare = best.template.cost * STEP_WORK
        widest = min(_WIDEST, _WIDTH_A_PARITY * len(self._long))

        def width(work: float, most: int) -> int:
            return int(min((work - bare) / self._width_work, most))

        tries = _PLACEMENTS if best.floor.start is None else len(ways)
        tries = min(tries, int(budget / 2 / (bare + _NARROW * self._width_work)))
        share = budget / 2 / max(tries, 2)
        for _, (floor, pairwise) in zip(range(tries), cycle(ways)):
            placements, states = self._place(floor, share / 4), max(width(share, widest // 8), 1)
            if self._run(floor, placements, pairwise, states, best.template.cost):
                # Wide descents share more rows, and so cost less for each state.
                self._width_work = min(self._width_work, self._runs[-1].work / states)
            best = min(self._runs, key=lambda run: run.template.cost)
        if (states := width(budget - tries * share, widest)) > _NARROW or tries:
            ends = [best.template.start, best.template.end][: 2 if best.floor.start is None else 1]
            self._run(best.floor, np.array(ends), best.pairwise, max(states, 1), best.template.cost)
            return self._best()
        return None

    def _place(self, floor: Floor, work: float) -> Vectors:
        if floor.start is not None or floor.wires.graph is None:
            return np.array([floor.start])
        sweeps = np.clip(work // (placing.step_work(self._size) * self._size), 5, _SWEEPS)
        steps = int(min(sweeps, 2 * self._size)) * self._size
        return placing.place(self._long, floor.wires.graph, steps, self._rng)

    def _run(
        self, floor: Floor, placements: Vectors, pairwise: bool, width: int, limit: int
    ) -> bool:
        if found := self._descend(floor, placements, pairwise, width, limit):
            template = complete(self._parities, found[0], found[1], floor.wires)
            self._runs.append(_Run(template, floor, pairwise, max(found[2], width)))
        return bool(found)

    def _best(self) -> Template | None:
        runs = sorted(self._runs, key=lambda run: (run.template.cost, run.template.depth))
        return runs[0].template.on(runs[0].floor.names) if runs else None


class CoupledSearch(Search):
    """The descent over CX gates on a coupling graph."""

    def _guess(self, budget: float) -> tuple[float, float]:
        if self._size > MAX_WIRES:
            raise LimitError(f"it takes at most {MAX_WIRES} wires")
        assert self._graph is not None
        # The fewer of all possible parities there are, the farther apart they lie.
        each = 1 + max(self._size - np.log2(len(self._long)), 1) / 4
        moves, steps = 2 * len(self._graph.edges), each * len(self._long)
        return steps, state_work(self._long, self._size, moves)

    def _ways(self) -> list[tuple[Floor, bool]]:
        # Where nearly every CX gate can visit a parity, counting on Rzz gates is a loss.
        ways = super()._ways()
        return ways + [(floor, False) for floor, pairwise in ways if pairwise]

    def _descend(
        self, floor: Floor, placements: Vectors, pairwise: bool, width: int, limit: int
    ) -> tuple[Sequence[int], Gates, int] | None:
        assert floor.wires.graph is not None
        wiring, permute = Coupled(self._size, floor.wires.graph.edges), floor.wires.permute
        trail = greedy.search(
            self._long, wiring, placements, width, limit, permute=permute, pairwise=pairwise
        )
        return trail and (placements[trail.start].tolist(), trail.moves, trail.work)


class AllToAllSearch(CoupledSearch):
    """The same with all wires coupled, a piece at a time."""

    def _guess(self, budget: float) -> tuple[float, float]:
        steps = work = 1.5 * len(self._long)
        for size in _PIECE_SIZES if steps * STEP_WORK <= _OVERRUN * budget else ():
            self._pieces = [*pieces(self._long, size)]
            loads = (len(ps) * state_work(ps, len(v), len(v) ** 2) for v, ps in self._pieces)
            work = 1 + sum(loads) / len(self._long)
            if steps * (STEP_WORK + work) <= _OVERRUN * budget:
                break
        return steps, work

    def _descend(
        self, floor: Floor, placements: Vectors, pairwise: bool, width: int, limit: int
    ) -> tuple[Sequence[int], Gates, int] | None:
        gates: Gates = []
        work = 0
        for variables, parities in self._pieces:
            local, size = [gather(parity, variables) for parity in parities], len(variables)
            start, left = np.arange(size)[None], limit - len(gates)
            trail = greedy.search(
                local, AllToAll(size), start, width, left, permute=False, pairwise=pairwise
            )
            if trail is None:
                return None
            piece = complete(local, range(size), trail.moves, floor.wires)
            gates += piece.on(variables).gates
            work += trail.work
        return range(self._size), gates, work


class SwapSearch(Search):
    """The descent over SWAP gates, and for pairs the annealing of their schedule."""

    @cached_property
    def _clusters(self) -> dict[int, list[int]]:
        return clusters.clusters(p for p in self._long if p.bit_count() <= swaps.MAX_DEGREE)

    @property
    def share_of_pairs(self) -> float:
        """How many of the clusters are lone pairs."""
        return sum(host.bit_count() == 2 for host in self._clusters) / max(len(self._clusters), 1)

    def annealed(self, budget: float) -> Template:
        """Return the best of some schedules that are annealed for the lone pairs.

        Raises:
            LimitError: If ``budget`` allows too few sweeps.
        """
        floor, pairs = self._floors[0], [h for h in self._clusters if h.bit_count() == 2]
        graph, pairwise, pinned = floor.wires.graph, floor.wires.pairwise, floor.start is not None
        assert graph is not None
        found: list[Template] = []
        work = 0.0
        while budget > work and len(found) < _SCHEDULES:
            start = self._place(floor, budget / 5)[0].tolist()
            if _MIN_SWEEPS * annealing.plan(pairs, graph, start)[1] > _OVERRUN * budget:
                raise LimitError("the schedule is too long for this effort")
            start, moves, work = annealing.anneal(
                pairs, graph, start, budget, self._rng, pinned=pinned, pairwise=pairwise
            )
            gates = clusters.expand(self._clusters, start, moves, graph, pairwise)
            found.append(complete(self._parities, start, gates, floor.wires))
            budget -= work
        return min(found, key=lambda template: (template.cost, template.depth)).on(floor.names)

    def _guess(self, budget: float) -> tuple[float, float]:
        if self._size > swaps.MAX_WIRES or not self._clusters:
            raise LimitError(
                f"it takes at most {swaps.MAX_WIRES} wires, and {swaps.MAX_DEGREE} in a parity"
            )
        assert self._graph is not None
        steps = sum(parity.bit_count() - 1 for parity in self._clusters) * self._size**0.5 / 6
        return steps, state_work([*self._clusters], self._size, len(self._graph.edges))

    def _descend(
        self, floor: Floor, placements: Vectors, pairwise: bool, width: int, limit: int
    ) -> tuple[Sequence[int], Gates, int] | None:
        graph = floor.wires.graph
        assert graph is not None
        # A pair may come free with a SWAP gate, but a longer parity must be gathered in any case.
        limit -= sum(2 * host.bit_count() - 3 for host in self._clusters if host.bit_count() > 2)
        trail = swaps.search([*self._clusters], graph, placements, width, limit // 3)
        if trail is None:
            return None
        start = placements[trail.start].tolist()
        return (
            start,
            clusters.expand(self._clusters, start, trail.moves, graph, pairwise),
            trail.work,
        )
