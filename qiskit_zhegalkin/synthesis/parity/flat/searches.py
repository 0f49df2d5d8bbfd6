"""The searches for a template: each guesses its own work, and turns a descent into CX gates."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from ....algebra.bits import gather
from ....algebra.limits import LimitError
from ..networks.wiring import MAX_WIRES, AllToAll, Coupled, Vectors
from . import annealing, families, greedy, swaps
from .batches import batches
from .descent import STEP_WORK, state_work
from .graph import Gates
from .spending import Area, Search
from .template import Template, complete

_SCHEDULES, _MIN_SWEEPS = 2, 20
"""The most schedules that are annealed, and the fewest sweeps from which one is worth having."""
_BATCH_SIZES = (32, 24, 16, 12)
"""With all wires coupled, a step's work grows as the square of the wires. The first size that the
budget allows is taken."""
_CROWD, _COUPLED_BATCH_SIZE = 900, 18
"""On a graph, a descent with more parities than the first figure scrambles its wires. It takes
them in batches of so many variables instead, and goes home after each."""


class CoupledSearch(Search):
    """The descent over CX gates on a coupling graph."""

    @cached_property
    def _batches(self) -> list[list[int]]:
        if len(self._long) <= _CROWD:
            return [self._long]
        return [parities for _, parities in batches(self._long, _COUPLED_BATCH_SIZE)] or [
            self._long
        ]

    def _guess(self, budget: float) -> tuple[float, float]:
        if self._size > MAX_WIRES:
            raise LimitError(f"it takes at most {MAX_WIRES} wires")
        assert self._graph is not None
        # The fewer of all possible parities there are, the farther apart they lie.
        each = 1 + max(self._size - np.log2(len(self._long)), 1) / 4
        moves, steps = 2 * len(self._graph.edges), each * len(self._long)
        loads = (len(batch) * state_work(batch, self._size, moves) for batch in self._batches)
        return steps, sum(loads) / len(self._long)

    def _ways(self) -> list[tuple[Area, bool]]:
        # Where nearly every CX gate can visit a parity, counting on Rzz gates is a loss.
        ways = super()._ways()
        return [(area, False) for area, pairwise in ways if pairwise] + ways

    def _descend(
        self, area: Area, placements: Vectors, pairwise: bool, width: int, limit: int
    ) -> tuple[Sequence[int], Gates, int] | None:
        assert area.wires.graph is not None
        wiring, permute = Coupled(self._size, area.wires.graph.edges), area.wires.permute
        gates: Gates = []
        starts, work = [], 0
        for batch in self._batches:
            left = limit - len(gates)
            trail = greedy.search(
                batch, wiring, placements, width, left, permute=permute, pairwise=pairwise
            )
            if trail is None:
                return None
            starts.append(placements[trail.start].tolist())
            done = complete(batch, starts[-1], trail.moves, area.wires)
            gates += done.gates
            placements, work = np.array([done.end]), work + trail.work
        return starts[0], gates, work


class AllToAllSearch(CoupledSearch):
    """The same with all wires coupled, a batch at a time."""

    _OVERRUN = 5  # Its budgets are small, and smaller batches take half as many gates again.

    def _guess(self, budget: float) -> tuple[float, float]:
        steps = work = 1.5 * len(self._long)
        for size in _BATCH_SIZES if steps * STEP_WORK <= self._OVERRUN * budget else ():
            self._parts = [*batches(self._long, size)]
            loads = (len(ps) * state_work(ps, len(v), len(v) ** 2) for v, ps in self._parts)
            work = 1 + sum(loads) / len(self._long)
            if steps * (STEP_WORK + work) <= self._OVERRUN * budget:
                break
        return steps, work

    def _descend(
        self, area: Area, placements: Vectors, pairwise: bool, width: int, limit: int
    ) -> tuple[Sequence[int], Gates, int] | None:
        gates: Gates = []
        work = 0
        for variables, parities in self._parts:
            local, size = [gather(parity, variables) for parity in parities], len(variables)
            start, left = np.arange(size)[None], limit - len(gates)
            trail = greedy.search(
                local, AllToAll(size), start, width, left, permute=False, pairwise=pairwise
            )
            if trail is None:
                return None
            batch = complete(local, range(size), trail.moves, area.wires)
            gates += batch.on(variables).gates
            work += trail.work
        return range(self._size), gates, work


class SwapSearch(Search):
    """The descent over SWAP gates, and for pairs the annealing of their schedule."""

    _GATES_A_STEP = 6  # Three of the SWAP gate, and about as many of the families.

    @cached_property
    def _families(self) -> dict[int, list[int]]:
        return families.families(p for p in self._long if p.bit_count() <= swaps.MAX_DEGREE)

    @property
    def share_of_pairs(self) -> float:
        """How many of the families are lone pairs."""
        return sum(host.bit_count() == 2 for host in self._families) / max(len(self._families), 1)

    def annealed(self, budget: float) -> Template:
        """Return the best of some schedules that are annealed for the lone pairs.

        Raises:
            LimitError: If ``budget`` allows too few sweeps.
        """
        area, pairs = self._areas[0], [h for h in self._families if h.bit_count() == 2]
        graph, pairwise, pinned = area.wires.graph, area.wires.pairwise, area.start is not None
        assert graph is not None
        found: list[Template] = []
        work = 0.0
        while budget > work and len(found) < _SCHEDULES:
            start = self._place(area, budget / 5)[0].tolist()
            if _MIN_SWEEPS * annealing.plan(pairs, graph, start)[1] > self._OVERRUN * budget:
                raise LimitError("the schedule is too long for this effort")
            start, moves, work = annealing.anneal(
                pairs, graph, start, budget, self._rng, pinned=pinned, pairwise=pairwise
            )
            gates = families.expand(self._families, start, moves, graph, pairwise)
            found.append(complete(self._parities, start, gates, area.wires))
            budget -= work
        return min(found, key=lambda template: (template.cost, template.depth)).on(area.names)

    def _guess(self, budget: float) -> tuple[float, float]:
        if self._size > swaps.MAX_WIRES or not self._families:
            raise LimitError(
                f"it takes at most {swaps.MAX_WIRES} wires, and {swaps.MAX_DEGREE} in a parity"
            )
        assert self._graph is not None
        steps = sum(parity.bit_count() - 1 for parity in self._families) * self._size**0.5 / 6
        return steps, state_work([*self._families], self._size, len(self._graph.edges))

    def _descend(
        self, area: Area, placements: Vectors, pairwise: bool, width: int, limit: int
    ) -> tuple[Sequence[int], Gates, int] | None:
        graph = area.wires.graph
        assert graph is not None
        # A pair may come free with a SWAP gate, but a longer parity must be gathered in any case.
        limit -= sum(2 * host.bit_count() - 3 for host in self._families if host.bit_count() > 2)
        trail = swaps.search([*self._families], graph, placements, width, limit // 3)
        if trail is None:
            return None
        start = placements[trail.start].tolist()
        gates = families.expand(self._families, start, trail.moves, graph, pairwise)
        return start, gates, trail.work
