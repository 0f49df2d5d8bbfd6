"""The result of Grover's search."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from typing import Any

from ..outcomes import Outcome, OutcomeResult, leakage_lines
from ..packed_function import evaluate_all, unpack_function
from ..record import Experiment


class GroverResult(OutcomeResult):
    """The outcomes of a search, each checked against f.

    Attributes:
        iterations: The number of rounds.
    """

    def __init__(
        self, counts: Mapping[str, int], job_id: str, backend: str, experiment: Experiment
    ) -> None:
        super().__init__(counts, job_id, backend, experiment)
        self.iterations = experiment.iterations
        self._is_solution = None
        if experiment.solutions is not None:
            self._is_solution = unpack_function(experiment.solutions, experiment.num_measured)

    @property
    def solutions(self) -> list[Outcome]:
        """The outcomes that satisfy f, most frequent first."""
        return [outcome for outcome in self.outcomes if outcome.satisfies]

    @property
    def success(self) -> float | None:
        """The share of shots that satisfy f. None if f was too large to travel with the job."""
        if self._is_solution is None:
            return None
        return sum(outcome.count for outcome in self.solutions) / self.shots

    def to_dict(self) -> dict[str, Any]:
        """Return the result as JSON data."""
        return super().to_dict() | {
            "iterations": self.iterations,
            "success": self.success,
            "ideal_success": self._experiment.ideal,
            "guess": self._experiment.guess,
            "solutions": [outcome.variables for outcome in self.solutions],
        }

    @cached_property
    def _marks(self) -> dict[str, bool]:
        return {} if self._is_solution is None else evaluate_all(self._is_solution, [*self.counts])

    def _satisfies(self, bits: str, *, leaked: bool) -> bool | None:
        return self._marks.get(bits) and not leaked

    def _kind(self, outcome: Outcome) -> str:
        return "solution" if outcome.satisfies else super()._kind(outcome)

    def _summary(self) -> list[str]:
        experiment, solutions = self._experiment, self.solutions
        leakage = leakage_lines(self.leakage, experiment.k)
        if self.success is None:
            top = self._variables.spelled(self.outcomes[0].variables)
            return [f"Most frequent outcome, not checked against f: {top}", *leakage]
        answer = "No solution was measured."
        if experiment.guess == 0:
            answer = "f has no solutions, so none was measured."
        if solutions:
            others = f" (and {len(solutions) - 1:,} more)" * (len(solutions) > 1)
            answer = f"Solution: {self._variables.spelled(solutions[0].variables)}{others}"
        rounds = f"{self.iterations} round{'' if self.iterations == 1 else 's'}"
        success = f"{self.success:.1%} of shots satisfy f after {rounds}"
        if experiment.ideal is not None and experiment.guess is not None:
            success += f" (ideal {experiment.ideal:.1%}, guessing {experiment.guess:.1%})"
        return [answer, f"{success}.", *leakage]
