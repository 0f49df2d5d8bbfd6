"""Measured bit strings as values of the user's variables."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from ..algebra.radix import join_digits, key_codes
from ..visualization.counts_plot import Bar
from .digits import decode_digits
from .record import Experiment
from .result import SHOWN_BARS, SHOWN_ROWS, Result, Table
from .variables import Values, Variables, distinct_names


@dataclass(frozen=True)
class Outcome:
    """One bit string that was measured.

    Attributes:
        bits: Its key in the counts, with qubit 0 on the right.
        value: Its row number x, or None if a qudit holds an unused code.
        variables: The value of each variable or register, by name; a list for an array of them.
        count: The shots that gave it.
        share: That count over all shots.
        satisfies: Whether it is a solution of Grover's search; None where that does not apply.
    """

    bits: str
    value: int | None
    variables: Values
    count: int
    share: float
    satisfies: bool | None


class OutcomeResult(Result):
    """A result whose outcomes are values of f's inputs."""

    def __init__(
        self, counts: Mapping[str, int], job_id: str, backend: str, experiment: Experiment
    ) -> None:
        super().__init__(counts, job_id, backend)
        self._experiment = experiment
        self._names = distinct_names(experiment.input_names, experiment.num_inputs, "x")

    @cached_property
    def outcomes(self) -> list[Outcome]:
        """Every outcome, most frequent first."""
        return [self._outcome(bits, count) for bits, count in self.counts.items()]

    @property
    def leakage(self) -> float:
        """The share of shots with an unused code in some qudit: 0 for bits, and without noise."""
        return decode_digits(self.counts, self._experiment.k).leaked

    def to_dict(self) -> dict[str, Any]:
        """Return the result as JSON data."""
        return super().to_dict() | {
            "algorithm": self._experiment.algorithm,
            "k": self._experiment.k,
            "leakage": self.leakage,
            "outcomes": [asdict(outcome) for outcome in self.outcomes],
        }

    @cached_property
    def _variables(self) -> Variables:
        return Variables(self._names, self._experiment.k, self._experiment.input_registers)

    def _outcome(self, bits: str, count: int) -> Outcome:
        k = self._experiment.k
        codes = key_codes(bits, k)
        value = join_digits(codes, k) if max(codes) < k else None
        variables = self._variables.read(codes)
        satisfies = self._satisfies(bits, leaked=value is None)
        return Outcome(bits, value, variables, count, count / self.shots, satisfies)

    def _satisfies(self, bits: str, *, leaked: bool) -> bool | None:
        return None

    def _kind(self, outcome: Outcome) -> str:
        """Name what is special about an outcome, for the table and the legend."""
        if outcome.value is None:
            return "unused code"
        return "other" if self._variables.holds(outcome.value) else "out of range"

    def _table(self) -> Table:
        heading, rows = self._variables.heading(), []
        for outcome in self.outcomes[:SHOWN_ROWS]:
            cells = self._variables.cells(outcome.variables)
            kind = self._kind(outcome).replace("other", "")
            rows.append([*cells, str(outcome.count), f"{outcome.share:.1%}", kind])
        return Table([*heading, "shots", "share", ""], rows, len(heading), len(self.counts))

    def _bars(self) -> list[Bar]:
        by_number = bool(self._variables.registers)
        shown = self.outcomes[:SHOWN_BARS]
        shown.sort(key=lambda each: [*each.variables.values()] if by_number else [each.bits])
        label = self._variables.label
        return [Bar(label(each.variables), each.share, self._kind(each)) for each in shown]

    def _axis_label(self) -> str:
        shown = f" (top {SHOWN_BARS} of {len(self.counts):,})" * (len(self.counts) > SHOWN_BARS)
        return self._variables.axis() + shown


def leakage_lines(leakage: float, k: int) -> list[str]:
    """Report the leakage of qudits. Bits have no unused codes."""
    return [f"Leaked into unused codes: {leakage:.1%} of shots."] if k > 2 else []
