"""The results of ``grover_search`` and ``grover_minimize``, which take many attempts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from ...formats.registers.layout import Layout
from ...visualization.history_plot import attempts_chart, history_chart
from ..outcomes import Outcome
from ..record import Experiment
from ..result import SHOWN_ROWS, Result, Table, printable
from ..variables import Values, Variables, distinct_names

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

Ending: TypeAlias = Literal["finished", "capped", "interrupted", "failed"]

_LEAST_SHOWN_CHANCE = 1e-9
"""Below this, a printed chance would show little but rounding."""

_EARLY_ENDINGS = {
    "capped": "Stopped at the cap on jobs or executions.",
    "interrupted": "Interrupted.",
    "failed": "Stopped by a failure.",
}


@dataclass(frozen=True)
class Attempt:
    """One circuit that was run.

    Attributes:
        rounds: Its rounds of Grover's search.
        shots: The shots that came back.
        succeeded: Whether one of them was a solution, or for a minimisation a better value.
    """

    rounds: int
    shots: int
    succeeded: bool

    @property
    def oracle_calls(self) -> int:
        """Each shot calls the oracle once a round, and once more to check what it measured."""
        return (self.rounds + 1) * self.shots


@dataclass(frozen=True)
class Improvement:
    """An input that was better than all before it.

    Attributes:
        variables: The value of each variable or register, by name.
        value: The cost there.
        bits: Its key in the counts, with qubit 0 on the right.
        oracle_calls: The calls that had been made when it was found.
    """

    variables: Values
    value: float
    bits: str
    oracle_calls: int


@dataclass
class Log:
    """What has been run so far. The attributes are those of :class:`AdaptiveResult`."""

    backend: str
    attempts: list[Attempt] = field(default_factory=list)
    job_ids: list[str] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)
    miss_chance: float = 1.0
    ending: Ending = "finished"
    error: str | None = None
    noisy: bool = False

    @property
    def oracle_calls(self) -> int:
        """The calls of all attempts."""
        return sum(attempt.oracle_calls for attempt in self.attempts)


class AdaptiveResult(Result):
    """What a run of many attempts did. Its ``counts`` and ``shots`` are those of all together.

    Attributes:
        oracle_calls: One for each round of each shot, and one to check each shot's outcome.
        classical_calls: The calls of a scan through every input.
        miss_chance: The chance that the last attempts would all fail although there was something
            to find, for the number of solutions that makes it greatest. With noise it is an
            estimate.
        ending: ``"finished"``, or why the run ended early: ``"capped"``, ``"interrupted"`` or
            ``"failed"``.
        error: The message of the interruption or failure, or None.
        attempts: Each circuit that was run, in order.
        job_ids: The jobs that were sent, in order. Without a backend there are none.
    """

    def __init__(self, log: Log, experiment: Experiment) -> None:
        super().__init__(log.counts, log.job_ids[-1] if log.job_ids else "", log.backend)
        self.oracle_calls = log.oracle_calls
        self.classical_calls = experiment.k**experiment.num_inputs
        if experiment.input_registers:
            self.classical_calls = Layout(dict(experiment.input_registers)).num_rows
        self.miss_chance = log.miss_chance
        self._noisy = log.noisy
        self.ending, self.error = log.ending, log.error
        self.attempts, self.job_ids = list(log.attempts), list(log.job_ids)
        names = distinct_names(experiment.input_names, experiment.num_inputs, "x")
        self._variables = Variables(names, experiment.k, experiment.input_registers)

    def to_dict(self) -> dict[str, Any]:
        """Return the result as JSON data."""
        return super().to_dict() | {
            "oracle_calls": self.oracle_calls,
            "classical_calls": self.classical_calls,
            "miss_chance": self.miss_chance,
            "ending": self.ending,
            "error": self.error,
            "attempts": [asdict(attempt) for attempt in self.attempts],
            "job_ids": list(self.job_ids),
        }

    def _closing_lines(self, missed: str | None) -> list[str]:
        """Report the work, why it ended early, and the chance that ``missed`` was missed."""
        calls, attempts = (
            _some(self.oracle_calls, "oracle call"),
            _some(len(self.attempts), "attempt"),
        )
        lines = [f"{calls} in {attempts}; a classical scan takes {self.classical_calls:,}."]
        if self.ending != "finished":
            lines.append(f"{_EARLY_ENDINGS[self.ending]} {self.error or ''}".rstrip())
        if missed and self.miss_chance == 1:
            lines.append(f"Nothing yet rules out that {missed} was missed.")
        elif missed:
            chance = max(self.miss_chance, _LEAST_SHOWN_CHANCE)
            bound = "estimated at" if self._noisy else "at most"
            lines.append(f"The chance that {missed} was missed is {bound} {chance:.2g}.")
        return lines


class SearchResult(AdaptiveResult):
    """What ``grover_search`` found.

    Attributes:
        solutions: The outcomes of the last attempt that satisfy f, most frequent first. The list
            is empty if none was found, and need not hold every solution.
    """

    def __init__(self, log: Log, experiment: Experiment, solutions: Sequence[Outcome]) -> None:
        super().__init__(log, experiment)
        self.solutions = list(solutions)
        if solutions:
            self.miss_chance = 0.0

    def to_dict(self) -> dict[str, Any]:
        """Return the result as JSON data."""
        solutions = [outcome.variables for outcome in self.solutions]
        return {"algorithm": "grover-search", "solutions": solutions} | super().to_dict()

    def plot(self, *, ax: Axes | None = None) -> Figure:
        """Draw the rounds of each attempt. This needs the ``plot`` extra.

        Args:
            ax: The Matplotlib axes to draw on, instead of a new figure.
        """
        rounds = [attempt.rounds for attempt in self.attempts]
        return attempts_chart(rounds, bool(self.solutions), printable(self._summary()[0]), ax)

    def _summary(self) -> list[str]:
        if not self.solutions:
            return ["No solution was found.", *self._closing_lines("one")]
        first, *others = self.solutions
        more = f" (and {len(others):,} more)" * bool(others)
        answer = f"Solution: {self._variables.spelled(first.variables)}{more}"
        return [answer, *self._closing_lines(None)]

    def _table(self) -> Table:
        heading, shown = self._variables.heading(), self.solutions[:SHOWN_ROWS]
        rows = [[*self._variables.cells(each.variables), str(each.count)] for each in shown]
        return Table([*heading, "shots"], rows, len(heading), len(self.solutions))


class MinimumResult(AdaptiveResult):
    """The best input that ``grover_minimize`` found.

    Attributes:
        variables: The value of each variable or register there, by name. None if no input that
            meets the condition was found.
        value: The cost there, or None likewise.
        history: Each input that was the best for a time, in order.
        maximize: Whether the greatest value was sought.
    """

    def __init__(
        self, log: Log, experiment: Experiment, history: Sequence[Improvement], *, maximize: bool
    ) -> None:
        super().__init__(log, experiment)
        self.history, self.maximize = list(history), maximize
        self.variables = history[-1].variables if history else None
        self.value = history[-1].value if history else None

    def to_dict(self) -> dict[str, Any]:
        """Return the result as JSON data."""
        return {
            "algorithm": "maximize" if self.maximize else "minimize",
            "variables": self.variables,
            "value": self.value,
            "history": [asdict(each) for each in self.history],
        } | super().to_dict()

    def plot(self, *, ax: Axes | None = None) -> Figure:
        """Draw the best value so far against the oracle calls. This needs the ``plot`` extra.

        Args:
            ax: The Matplotlib axes to draw on, instead of a new figure.
        """
        points = [(each.oracle_calls, each.value) for each in self.history]
        title = printable(self._summary()[0])
        return history_chart(points, self.oracle_calls, self.classical_calls, title, ax)

    @property
    def _answer(self) -> str:
        if self.variables is None:
            return "No input that meets the condition was found."
        name = "Maximum" if self.maximize else "Minimum"
        if self.ending != "finished":
            name = "Greatest so far" if self.maximize else "Least so far"
        return f"{name}: {self.value} at {self._variables.spelled(self.variables)}"

    def _summary(self) -> list[str]:
        return [self._answer, *self._closing_lines("a better value" if self.history else "one")]

    def _table(self) -> Table:
        heading = self._variables.heading()
        rows = [
            [*self._variables.cells(each.variables), str(each.value), f"{each.oracle_calls:,}"]
            for each in self.history[-SHOWN_ROWS:]
        ]
        return Table([*heading, "value", "oracle calls"], rows, len(heading), len(self.history))


def _some(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
