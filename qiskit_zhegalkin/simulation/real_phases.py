"""The claim that a circuit is |x⟩ → exp(−i·angle·f(x)) |x⟩ for a real function f."""

from __future__ import annotations

import cmath
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..logic.cost.function import CostFunction, TermCost
from ..logic.cost.pieces import split
from ..logic.xag.function import GraphFunction
from ..logic.xag.graph import FALSE, Graph
from .claim import Claim
from .state_sets import Samples, StateSet, StateSets

_MAX_AIMED = 64  # Wide pieces of a cost at which samples are aimed; each takes a solver's time.


@dataclass(frozen=True, kw_only=True)
class RealPhaseClaim(Claim):
    """A diagonal of any phases.

    A list of states, as the self-check runs, takes them from the cost's values, and so checks its
    expansion too. A proof takes them from its Z terms or its wide pieces, which cancel the gates'.

    The Boolean ``function`` only tells the samples where to look: random states would miss a
    piece of the cost that is seldom 1.
    """

    cost: CostFunction
    angle: float

    @classmethod
    def of(cls, cost: CostFunction, angle: float) -> RealPhaseClaim:
        """Return the claim for a cost and an angle."""
        aim = Graph(cost.num_inputs)
        aim.outputs = [FALSE]
        if (pieces := split(cost)) is not None:
            aim = pieces.graph_of(list(pieces.wide)[:_MAX_AIMED])
        return cls(GraphFunction(aim), is_phase=True, cost=cost, angle=angle)

    def image(self, state: int) -> tuple[int, complex]:
        """Return the state itself, and its amplitude."""
        return state, cmath.exp(-1j * self.angle * self.cost.evaluate(state))

    def images(self, states: NDArray[np.int64]) -> tuple[NDArray[np.int64], Any]:
        """Do as :meth:`image` for an array of states."""
        return states, np.exp(-1j * self.angle * self.cost.evaluate_many(states))

    def cancel_phases(self, sets: StateSets, ones: Sequence[StateSet]) -> None:
        """Take the phases off the sets, given the states in which each qubit starts at 1."""
        inputs = ones[: self.width]
        if isinstance(sets, Samples):
            packed = np.packbits(sets.unpack(inputs).T, axis=1, bitorder="little")
            rows = [int.from_bytes(row.tobytes(), "little") for row in packed]
            sets.cases([], len(rows)).add_phases(self.angle * self.cost.evaluate_many(rows))
            return
        if (pieces := split(self.cost)) is not None:
            graph, total, scale = pieces.signals
        else:
            graph, total, scale = TermCost(self.cost.terms(), self.width).signals()
        nodes = sets.node_sets(graph, inputs)
        sets.add_phase(sets.everything, self.angle * float(total.constant * scale))
        for signal, weight in total.terms.items():
            sets.add_phase(nodes[signal >> 1], self.angle * float(weight * scale))
