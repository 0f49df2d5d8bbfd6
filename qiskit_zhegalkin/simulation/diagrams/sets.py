"""Sets of input states as binary decision diagrams."""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra.limits import LimitError
from ...logic.decision_diagram import DecisionDiagram
from ..small_functions import NEGLIGIBLE_ANGLE
from ..state_sets import PhaseFault, StateSet, StateSets
from .phase_sums import PhaseTerms, find_phase_fault

MAX_DIAGRAM_STEPS = 2_000_000
"""Decision-diagram nodes and operations on them in one symbolic run."""


class Diagrams(DecisionDiagram, StateSets):
    """Bit v of a point is variable v, and variable 0 is at the leaves."""

    max_selectors, max_waiting, is_eager = 4, 3, True

    def __init__(self, num_variables: int, max_steps: int = MAX_DIAGRAM_STEPS) -> None:
        DecisionDiagram.__init__(self, range(num_variables), max_steps=max_steps)
        StateSets.__init__(self)
        self._phases: PhaseTerms = {}

    def variable(self, variable: int) -> StateSet:
        """Return the set where ``variable`` is 1."""
        return self._node(variable, 0, 1)

    def both(self, a: StateSet, b: StateSet) -> StateSet:
        return self.multiply(a, b)

    def xor(self, a: StateSet, b: StateSet) -> StateSet:
        return self.add(a, b)

    def add_phase(self, subset: StateSet, angle: float) -> None:
        if subset and abs(angle) > NEGLIGIBLE_ANGLE / 1000:
            self._phases[subset] = self._phases.get(subset, 0.0) + angle

    def new_outcome(self) -> StateSet:
        raise LimitError("The diagrams have no variables for measurements.")

    def find(self, subsets: Sequence[StateSet]) -> int | None:
        node, point = next(filter(None, subsets), 0), 0
        if not node:
            return None
        while node > 1:
            variable, low, high = self._nodes[node]
            point |= (low == 0) << variable
            node = low or high
        return point

    def holding(self, subsets: Sequence[StateSet], point: int) -> int:
        mask = 0
        for j, node in enumerate(subsets):
            while node > 1:
                variable, low, high = self._nodes[node]
                node = high if point >> variable & 1 else low
            mask |= node << j
        return mask

    def phase_fault(self, atol: float) -> PhaseFault | None:
        try:
            return find_phase_fault(self._nodes, self._phases, atol)
        except RecursionError:
            raise LimitError("The decision diagrams are deeper than Python can recurse.") from None
