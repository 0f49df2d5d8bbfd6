"""``grover_search`` and ``grover_minimize``, which choose each circuit by what was measured."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, overload

from ..algorithms.grover.adaptive_result import Improvement, Log, MinimumResult, SearchResult
from ..algorithms.grover.circuit import Search
from ..algorithms.grover.marker import solution_function
from ..algorithms.grover.thresholds import Thresholds, warn_if_rounded
from ..algorithms.parts import checked_oracle
from .attempts import Attempts
from .dry_run import SearchDryRun
from .settings import Settings

if TYPE_CHECKING:
    from qiskit.circuit import Gate

    from ..library.cost_oracle import CostOracle

MISS_CHANCE = 0.001
"""Each tenfold fall of this chance takes about two more attempts, so a small one is cheap."""

_STOPS = (KeyboardInterrupt, OSError, RuntimeError, ValueError)
"""Ctrl-C, and what ``submit`` and a job raise. A time-out or lost connection is an ``OSError``."""


class EarlyEndingWarning(UserWarning):
    """A minimisation was interrupted or failed, and returns the best that it had found."""


@overload
def grover_search(
    oracle: Gate, *, dry_run: Literal[False] = False, **options: Any
) -> SearchResult: ...


@overload
def grover_search(oracle: Gate, *, dry_run: Literal[True], **options: Any) -> SearchDryRun: ...


def grover_search(
    oracle: Gate,
    *,
    value: int | None = None,
    backend: Any = None,
    shots: int | None = None,
    seed: int | None = None,
    miss_chance: float = MISS_CHANCE,
    max_jobs: int | None = None,
    max_executions: int | None = None,
    timeout: float | None = None,
    dry_run: bool = False,
    progress: bool | Callable[[str], None] = True,
    **options: Any,
) -> SearchResult | SearchDryRun:
    """Find an x with f(x) ≠ 0, without knowing how many there are, or whether there is one.

    It runs Grover's search with a random number of rounds, below a limit that grows after each
    failure (Boyer, Brassard, Høyer and Tapp, 1998). For M solutions among N inputs that takes
    O(√(N/M)) oracle calls on average. Each outcome is checked against f, so a solution that comes
    back is one. Nothing is counted, and the rounds depend on f only through what was measured.

    Args:
        oracle: As for ``grover_circuit``.
        value: Search for f(x) = ``value`` instead. This is how to search with several outputs.
        backend: Anything that ``submit`` takes. Each attempt is one job. The default simulates
            without noise.
        shots: For each attempt. The default is 1, which takes the fewest oracle calls, and 32 on
            a backend.
        seed: Makes the rounds, the compilation and a simulation repeatable.
        miss_chance: Give up once a solution would have been missed with at most this chance.
        max_jobs: The most attempts. The default is more than a run without noise needs.
        max_executions: The most shots of all attempts together.
        timeout: The most seconds to wait for each job on a device.
        dry_run: Send nothing, and return the most jobs and executions, and the longest circuit's
            cost.
        progress: Whether a long run shows its progress on standard error, or a function that is
            given a line before each attempt.
        **options: Those of ``submit``, such as ``service``, ``twirling`` and ``num_ancillas``.

    >>> from qiskit_zhegalkin import BooleanOracle
    >>> oracle = BooleanOracle.from_expression("x * x == 169", registers={"x": 8})
    >>> grover_search(oracle, seed=1).solutions[0].variables
    {'x': 13}
    """
    limits = miss_chance, max_jobs, max_executions, timeout
    settings = Settings(backend, shots, seed, *limits, dry_run, progress, options)
    gate = checked_oracle(oracle, "Grover's search")
    search = Search.uncounted(gate, solution_function(gate, value))
    attempts = Attempts(search, settings)
    if dry_run:
        return attempts.dry_run()
    try:
        solutions = attempts.find(search)
    except _STOPS as error:
        _note_earlier_attempts(error, attempts.log)
        raise
    return SearchResult(attempts.log, search.experiment, solutions)


@overload
def grover_minimize(
    cost: CostOracle, *, dry_run: Literal[False] = False, **options: Any
) -> MinimumResult: ...


@overload
def grover_minimize(
    cost: CostOracle, *, dry_run: Literal[True], **options: Any
) -> SearchDryRun: ...


def grover_minimize(
    cost: CostOracle,
    *,
    where: str | Callable[..., Any] | Gate | None = None,
    maximize: bool = False,
    backend: Any = None,
    shots: int | None = None,
    seed: int | None = None,
    miss_chance: float = MISS_CHANCE,
    max_jobs: int | None = None,
    max_executions: int | None = None,
    timeout: float | None = None,
    dry_run: bool = False,
    progress: bool | Callable[[str], None] = True,
    **options: Any,
) -> MinimumResult | SearchDryRun:
    """Find the input with the least cost, or the greatest, among those that meet a condition.

    It searches as ``grover_search`` does for an input that beats the best so far, until a search
    finds none (Dürr and Høyer, 1996). That takes O(√N) oracle calls on average for N inputs. The
    oracle of each search is a comparison of the cost with a constant.

    Once there is an answer, Ctrl-C or a failed job loses nothing: the best so far comes back, with
    a warning, and the result's ``ending`` says why. Before then the exception goes on.

    Args:
        cost: Its values are compared, and its angle plays no part.
        where: The condition, as Python text, a callable or an oracle on the cost's registers. The
            bits of a cost without names are ``x0``, ``x1`` and so on. A code outside its
            register's range is never allowed.
        maximize: Find the greatest value.
        miss_chance: Stop once a better value would have been missed with at most this chance.

    The other options are those of ``grover_search``, and its caps hold for all searches together.

    >>> from qiskit_zhegalkin import CostOracle
    >>> cost = CostOracle.from_expression("a * a - 5 * b", registers={"a": 4, "b": 4})
    >>> best = grover_minimize(cost, where="a + b == 20", seed=1)
    >>> best.variables, best.value
    ({'a': 5, 'b': 15}, -50)
    """
    limits = miss_chance, max_jobs, max_executions, timeout
    settings = Settings(backend, shots, seed, *limits, dry_run, progress, options)
    thresholds = Thresholds(cost, where, maximize=maximize)
    typical = thresholds.typical()
    # There are ln N improvements on average, which is 0.69 for each bit.
    attempts = Attempts(typical, settings, improvements=cost.num_inputs)
    if dry_run:
        return attempts.dry_run()
    log = attempts.log
    history: list[Improvement] = []
    try:
        _descend(thresholds, attempts, history)
    except _STOPS as error:
        if not history:
            _note_earlier_attempts(error, log)
            raise
        log.ending = "interrupted" if isinstance(error, KeyboardInterrupt) else "failed"
        log.error = f"{str(error).rstrip('.')}." if str(error) else None
    result = MinimumResult(log, typical.experiment, history, maximize=maximize)
    if history:
        warn_if_rounded(history[-1].value)
    if log.ending in ("interrupted", "failed"):
        cause = log.error or "Interrupted."
        best = f"{history[-1].value} at {history[-1].variables}"
        warnings.warn(
            f"{cause} The result is the best so far: {best}.", EarlyEndingWarning, stacklevel=2
        )
    return result


def _descend(thresholds: Thresholds, attempts: Attempts, history: list[Improvement]) -> None:
    """Add each improvement to ``history`` as it is found, so that an exception loses none."""
    value, status = None, ""
    while solutions := attempts.find(thresholds.better_than(value), status):
        history.append(thresholds.best_of(solutions, attempts.log.oracle_calls))
        value = history[-1].value
        status = f", best value {value}"


def _note_earlier_attempts(error: BaseException, log: Log) -> None:
    """There is no answer to keep, so the error goes on, and says what had been tried."""
    if done := log.job_ids[: len(log.attempts)]:
        error.add_note(f"The earlier jobs found nothing: {', '.join(done)}.")
