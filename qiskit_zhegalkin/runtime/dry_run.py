"""What a job would cost."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, dataclass, field
from typing import Any

from qiskit import QuantumCircuit

_UNKNOWN_COUNT = "the number of solutions is unknown, so the figures below are for one solution"


@dataclass(frozen=True)
class SearchCost:
    """The cost of Grover's search by rounds.

    Attributes:
        rounds: The rounds of this circuit.
        round_two_qubit_gates: The two-qubit gates of one.
        full_rounds: The rounds that a search without noise takes, if they are known.
        full_two_qubit_gates: About the two-qubit gates of those.
    """

    rounds: int
    round_two_qubit_gates: int
    full_rounds: int | None
    full_two_qubit_gates: int | None

    def __str__(self) -> str:
        text = f"{self.rounds:,} round{'s' * (self.rounds != 1)}"
        text += f" of {self.round_two_qubit_gates:,} two-qubit gates"
        if self.full_rounds is not None and self.full_rounds > self.rounds:
            text += f"; a full search has {self.full_rounds:,}, and {self.full_two_qubit_gates:,}"
            text += " gates in all"
        return text


@dataclass(frozen=True)
class CircuitCost:
    """The cost of one compiled circuit.

    Attributes:
        executions: Shots, times the number of inputs for an evaluation.
        estimated_success: The chance of a right answer from one shot, with waiting counted.
        guess: The chance of a right answer from guessing.
        seconds: Device time for the gates and the pauses between shots, if the backend tells it.
        search: For Grover's search, the cost of one round and of all.
        assumes_one_solution: It is a search whose number of solutions is unknown, so the success,
            the guess and the full search are those for one solution.
    """

    name: str
    qubits: int
    two_qubit_gates: int
    depth: int
    executions: int
    estimated_success: float
    guess: float
    seconds: float | None
    search: SearchCost | None = None
    assumes_one_solution: bool = False


@dataclass(frozen=True, repr=False)
class DryRun:
    """What ``submit`` would send: the compiled ``circuits`` and the ``costs`` of each.

    A long search is priced from one round, and compiled only when ``circuits`` is read.
    """

    backend: str
    shots: int
    costs: list[CircuitCost]
    circuits: Sequence[QuantumCircuit] = field(compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Return the dry run, without the circuits themselves, as JSON data."""
        costs = [asdict(cost) for cost in self.costs]
        return {"dry_run": True, "backend": self.backend, "shots": self.shots, "circuits": costs}

    def __repr__(self) -> str:
        return "\n".join(
            [f"Dry run for {self.backend}: nothing was sent.", *map(_lines, self.costs)]
        )


@dataclass(frozen=True, repr=False)
class SearchDryRun:
    """The most that ``grover_search`` or ``grover_minimize`` would send. Most runs end sooner.

    Attributes:
        shots: The shots of each job.
        most_jobs: The cap on jobs, which is the user's or the default.
        most_executions: The shots of that many jobs.
        longest: The cost of a job with the most rounds, estimated from a short circuit. For a
            minimisation that circuit has a middling threshold.
    """

    backend: str
    shots: int
    most_jobs: int
    most_executions: int
    longest: CircuitCost

    def to_dict(self) -> dict[str, Any]:
        """Return the dry run as JSON data."""
        return {"dry_run": True} | asdict(self)

    def __repr__(self) -> str:
        jobs = f"{self.most_jobs:,} job{'s' * (self.most_jobs != 1)}"
        shots = f"{self.shots:,} shot{'s' * (self.shots != 1)}"
        return (
            f"Dry run for {self.backend}: nothing was sent.\n"
            f"At most {jobs} of {shots}, one after another: {self.most_executions:,} executions.\n"
            f"{_lines(self.longest)}"
        )


def _lines(cost: CircuitCost) -> str:
    time = "" if cost.seconds is None else f", at least {cost.seconds:.2g} s of device time"
    lines = [
        f"{cost.name}: {cost.qubits} qubits, {cost.two_qubit_gates:,} two-qubit gates, "
        f"depth {cost.depth:,}",
        *([_UNKNOWN_COUNT] if cost.assumes_one_solution else []),
        *([str(cost.search)] if cost.search else []),
        f"{cost.executions:,} execution{'s' * (cost.executions != 1)}{time}",
        f"estimated success {cost.estimated_success:.3g} (guessing: {cost.guess:.3g})",
    ]
    return "\n  ".join(lines)


class Deferred(Sequence[QuantumCircuit]):
    """The ``circuit`` of each item, asked for only when it is read."""

    def __init__(self, items: Sequence[Any]) -> None:
        self._items = items

    def __len__(self) -> int:
        return len(self._items)

    def __getitem__(self, index: Any) -> Any:
        chosen = self._items[index]
        return [item.circuit for item in chosen] if isinstance(index, slice) else chosen.circuit
