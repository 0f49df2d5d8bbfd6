"""Running the attempts of a search whose number of solutions is unknown, one after another.

The schedule chooses each attempt's rounds, the simulator or ``submit`` runs it, and its outcomes
are checked against f. Only whether one was a solution goes back to the schedule.
"""

from __future__ import annotations

import sys
import time
import warnings
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from qiskit.providers import BackendV2

from ..algorithms.decoding import count_shots
from ..algorithms.grover.adaptive_result import Attempt, Log
from ..algorithms.grover.circuit import Search
from ..algorithms.grover.result import GroverResult
from ..algorithms.grover.schedule import Schedule
from ..algorithms.outcomes import Outcome
from . import simulator
from .backends import resolve_backend
from .compiled import GuessingWarning
from .dry_run import SearchDryRun
from .grover import rounds_under_noise, trial_rounds
from .pricing import Price, circuit_cost
from .searches import SearchSimulator, check_simulable
from .settings import Settings
from .submission import submit

_QUIET_SECONDS, _SECONDS_BETWEEN_LINES = 2.0, 5.0
"""A run that ends sooner shows no progress, and a longer one a line now and then."""


class Attempts:
    """One run of ``grover_search`` or ``grover_minimize``.

    For a backend, making it compiles a short circuit and so checks the options. Nothing is sent.

    Args:
        typical: A search like those to come, from which they are priced.
        improvements: How many searches after the first the default cap on jobs allows for.
    """

    def __init__(self, typical: Search, settings: Settings, *, improvements: int = 0) -> None:
        self._settings, self._typical = settings, typical.for_one_solution()
        self._shots = settings.shots_per_attempt()
        self._rng = np.random.default_rng(settings.seed)
        progress, backend = settings.progress, settings.backend
        self._report = progress if callable(progress) else _printer() if progress else None

        self._device: BackendV2 | None = None
        if backend is not None:
            service, width = settings.for_submit.get("service"), typical.marker.num_qubits
            self._device = resolve_backend(backend, service, min_num_qubits=width)
        elif not settings.dry_run:
            check_simulable(typical)
        # "least_busy" must mean one device for all the jobs, and a Session must stay one.
        self._backend = self._device if isinstance(backend, str) else backend
        self._round = self._price_of_a_round() if settings.compiles else None

        size = typical.experiment.k**typical.experiment.num_inputs
        self._schedule = Schedule(size, self._shots, self._rounds_worth_their_noise())
        enough = self._schedule.enough_attempts(settings.miss_chance, improvements)
        self._most_jobs = settings.most_jobs(default=enough)
        name = simulator.NAME if self._device is None else self._device.name
        self.log = Log(name, noisy=self._intact(1) < 1)

    def dry_run(self) -> SearchDryRun:
        """Return the most that the run can take."""
        assert self._round is not None, "a dry run is priced, with or without a backend"
        rounds, search = self._schedule.most_rounds, self._typical
        experiment = replace(search.experiment, iterations=rounds, ideal=None)
        details = experiment, search, self._shots, self._device, search.marker.num_qubits
        longest = circuit_cost("longest circuit", self._round.times(rounds), *details)
        most = self._most_jobs, self._most_jobs * self._shots
        return SearchDryRun(self.log.backend, self._shots, *most, longest)

    def find(self, search: Search, status: str = "") -> list[Outcome]:
        """Return the solutions of the first attempt that has any, or none on giving up.

        ``status`` is added to the lines of progress.
        """
        log, schedule = self.log, self._schedule
        schedule.restart()
        run = self._simulation(search) if self._device is None else self._submission(search)
        while log.miss_chance > self._settings.miss_chance:
            if len(log.attempts) >= self._most_jobs:
                log.ending = "capped"
                break
            rounds = schedule.draw(self._rng)
            if self._report:
                done = f"{log.oracle_calls:,} oracle calls so far"
                self._report(f"Attempt {len(log.attempts) + 1}, {done}{status}")
            measured = GroverResult(run(rounds), "", log.backend, search.experiment)
            solutions = measured.solutions
            log.counts.update(measured.counts)
            log.attempts.append(Attempt(rounds, measured.shots, bool(solutions)))
            if solutions:
                log.miss_chance = 1.0  # Nothing is known yet of the next search.
                return solutions
            schedule.failed(rounds, self._intact(rounds))
            log.miss_chance = schedule.miss_chance
        return []

    def _simulation(self, search: Search) -> Callable[[int], dict[str, int]]:
        state = SearchSimulator(search)

        def run(rounds: int) -> dict[str, int]:
            bits = state.measure(rounds, self._shots, self._rng)
            return count_shots(bits.array, bits.num_bits)

        return run

    def _submission(self, search: Search) -> Callable[[int], dict[str, int]]:
        def run(rounds: int) -> dict[str, int]:
            job = self._submit(search, rounds, seed=int(self._rng.integers(1 << 31)))
            self.log.job_ids.append(job.job_id())
            if job.is_local and self._report:  # submit itself shows the id of a device's job.
                message = f"Job {job.job_id()} was sent to {job.backend}."
                print("\r" * sys.stderr.isatty() + message, file=sys.stderr, flush=True)
            return job.result(timeout=None if job.is_local else self._settings.timeout).counts

        return run

    def _submit(self, search: Search, rounds: int, **options: Any) -> Any:
        # One seed for compiling all attempts lets them share the circuits of their oracles.
        options |= {"seed_transpiler": self._settings.seed or 0} | self._settings.for_submit
        # The schedule has attempts of no rounds on purpose, and noise gets one warning for all.
        with warnings.catch_warnings(action="ignore", category=GuessingWarning):
            return submit(search.circuit(rounds), self._backend, shots=self._shots, **options)

    def _price_of_a_round(self) -> Price:
        rounds = max(trial_rounds(self._typical), 1)
        (compiled,) = self._submit(self._typical, rounds, dry_run=True).circuits
        return Price.of(compiled, self._device).times(1 / rounds)

    def _intact(self, rounds: int) -> float:
        if self._round is None:
            return 1.0
        return self._round.times(rounds).intact(
            replace(self._typical.experiment, iterations=rounds)
        )

    def _rounds_worth_their_noise(self) -> int | None:
        """Return the rounds past which noise costs even a lone solution more than they gain it."""
        if self._device is None or self._round is None or self._intact(1) == 1:
            return None
        rounds = rounds_under_noise(self._typical, self._round)
        ideal, guess = self._typical.ideal(rounds) or 0.0, self._typical.experiment.guess or 0.0
        if rounds and self._intact(rounds) * ideal <= guess:
            warnings.warn(
                f"The search will do no better than guessing on {self._device.name}: one round has "
                f"{self._round.two_qubit_gates:,} two-qubit gates, and noise spoils all but "
                f"{self._intact(1):.2g} of its shots. Try a smaller problem or a better device.",
                GuessingWarning,
                stacklevel=4,
            )
        return rounds


def _printer() -> Callable[[str], None]:
    due = time.monotonic() + _QUIET_SECONDS

    def show(text: str) -> None:
        nonlocal due
        if time.monotonic() >= due:
            print(text, file=sys.stderr, flush=True)
            due = time.monotonic() + _SECONDS_BETWEEN_LINES

    return show
