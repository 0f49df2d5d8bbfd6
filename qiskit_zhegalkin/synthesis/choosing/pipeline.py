"""Run strategies in order, price what they build, check the best, and record why it won.

    request → features → strategies → candidates → one price → self-check → circuit, and a record

The invariant is that the winner is the best candidate that passes the check, and that a strategy
goes unbuilt only for a reason that the record states. Strategies run in the order given, so quick
ones come first: a slow one looks at the standings, and may decline where it cannot win. If the
leader fails its check it is struck out, and those that declined on its account are asked again.

Candidates need not be circuits. Here they are words, and the price is their length:

>>> from .record import collected
>>> strategies = [
...     Strategy("quick", lambda standings: "abcdef"),
...     Strategy("hopeless", lambda standings: "abcdefghij", estimate=lambda: Estimate(9)),
...     Strategy("careful", lambda standings: "abc"),
... ]
>>> with collected() as records:
...     choose("a word", strategies, Metric("letters", len))
'abc'
>>> print(records[0])
Choosing a word
  strategy  letters  seconds  fate
  quick           6     ...   lost: by 100%
  hopeless              ...   would lose: estimated at 9
  careful         3     ...   won
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from typing import Generic, NamedTuple, TypeVar

from ...algebra.limits import AncillaLimitError, LimitError
from .metrics import Estimate, Metric
from .record import Entry, Fate, Record, collected, report, shown

T = TypeVar("T")


class Declined(NamedTuple):
    """What a strategy returns instead of a candidate. The record prints the reason."""

    reason: str
    fate: Fate = Fate.SKIPPED


def would_lose(reason: str) -> Declined:
    """Decline because another candidate is out of reach, and not because the strategy is unfit."""
    return Declined(reason, Fate.WOULD_LOSE)


class Refined(NamedTuple, Generic[T]):
    """A candidate that was made from another strategy's, which the record then credits."""

    candidate: T
    source: T


@dataclass(frozen=True)
class Strategy(Generic[T]):
    """One construction, bound to the problem at hand.

    Attributes:
        name: Its line in the record, and its name in :class:`Standings`.
        build: Returns a candidate, perhaps as :class:`Refined`, or else :class:`Declined`. A
            ``LimitError`` means too large.
        estimate: Gives a price that the candidate will not beat, or says why the strategy does
            not apply. It is built only if that price can win. With an exact estimate it is built
            last, so it sets the others a bound for almost no work.
    """

    name: str
    build: Callable[[Standings[T]], T | Refined[T] | Declined]
    estimate: Callable[[], Estimate | Declined] | None = None


@dataclass(eq=False)
class _Attempt(Generic[T]):
    """A strategy and how far it has come."""

    strategy: Strategy[T]
    entry: Entry
    estimate: Estimate | None = None
    candidate: T | None = None
    """None before it is built, and again once it has failed its check."""
    source: T | None = None
    error: LimitError | None = None
    measured: dict[Callable[[T], float], float] = field(default_factory=dict)

    def measure(self, by: Callable[[T], float]) -> float:
        assert self.candidate is not None
        if by not in self.measured:
            self.measured[by] = by(self.candidate)
        return self.measured[by]

    @property
    def is_open(self) -> bool:
        """Whether it has not been built, and could be under other standings."""
        return self.entry.fate in (Fate.SKIPPED, Fate.WOULD_LOSE)

    def promise(self, metric: Metric) -> float:
        """Return the price that an exact estimate guarantees, or infinity."""
        is_exact = self.is_open and self.estimate is not None and self.estimate.exact
        return (is_exact and self.estimate and metric.of_estimate(self.estimate)) or math.inf


class Standings(Generic[T]):
    """What the strategies have achieved so far, for the next one to read."""

    def __init__(self, attempts: list[_Attempt[T]], metric: Metric) -> None:
        self._attempts, self.metric = attempts, metric

    def best(self, metric: Metric | None = None, *, of: str | None = None) -> float:
        """Return the lowest price in hand, or infinity.

        Args:
            metric: Another metric than the one that is being minimised.
            of: Look only at the strategy of this name.
        """
        metric = metric or self.metric
        prices = (
            attempt.promise(metric) if attempt.candidate is None else attempt.measure(metric.price)
            for attempt in self._attempts
            if of in (None, attempt.entry.name)
        )
        return min(prices, default=math.inf)

    @property
    def candidates(self) -> dict[str, T]:
        """What has been built and not struck out, by the names of the strategies."""
        return {a.entry.name: a.candidate for a in self._attempts if a.candidate is not None}

    def names(self, fate: Fate) -> list[str]:
        """List the strategies that have met this fate."""
        return [attempt.entry.name for attempt in self._attempts if attempt.entry.fate is fate]


def choose(
    subject: str,
    strategies: Iterable[Strategy[T]],
    metric: Metric,
    check: Callable[[T], bool | None] | None = None,
    reserves: Iterable[Strategy[T]] = (),
) -> T:
    """Return the best candidate that passes ``check``, and report the record of the choice.

    Args:
        subject: What is being chosen, to follow the word "Choosing".
        strategies: In the order in which to run them. The first of equal candidates wins.
        metric: What to minimise.
        check: Tells whether a candidate is right, or returns None if it cannot find out. Such a
            candidate is returned only if no other passes.
        reserves: Strategies that join only after a candidate has failed its check.

    Raises:
        LimitError: If nothing was built. It is the first error that names enough ancillas, since
            the caller can act on that, or else the first of all.
        RuntimeError: If every candidate was wrong.
    """
    attempts = [_Attempt(strategy, Entry(strategy.name)) for strategy in strategies]
    standings, unchecked = Standings(attempts, metric), None
    try:
        while (leader := _run(attempts, standings)) is not None:
            candidate = leader.candidate
            assert candidate is not None
            with _charged_to(leader.entry):
                verdict = True if check is None else check(candidate)
            if verdict:
                _close(attempts, leader, metric)
                return candidate
            leader.candidate, leader.entry.fate = None, Fate.FAILED_CHECK
            leader.entry.reason = "it could not be simulated" if verdict is None else "it is wrong"
            attempts += [_Attempt(strategy, Entry(strategy.name)) for strategy in reserves]
            reserves = ()
            if verdict is None and unchecked is None:
                unchecked = leader.entry, candidate
        if unchecked is not None:
            unchecked[0].fate, unchecked[0].reason = Fate.WON, "unchecked, for want of another"
            return unchecked[1]
        raise _refusal(subject, attempts)
    finally:
        report(Record(subject, metric.unit, [attempt.entry for attempt in attempts]))


def _run(attempts: list[_Attempt[T]], standings: Standings[T]) -> _Attempt[T] | None:
    """Give every open strategy its turn, and return the leader."""
    metric, deferred = standings.metric, []
    for attempt in attempts:
        if attempt.is_open and _applies(attempt):
            if attempt.promise(metric) < math.inf:
                deferred.append(attempt)
            else:
                _build(attempt, standings)
    for attempt in sorted(deferred, key=lambda attempt: attempt.promise(metric)):
        _build(attempt, standings)
        if attempt.error is not None:  # Others may have declined on account of its estimate.
            return _run(attempts, standings)
    tied = [attempt for attempt in attempts if attempt.candidate is not None]
    lowest = min((attempt.measure(metric.price) for attempt in tied), default=0)
    tied = [attempt for attempt in tied if metric.can_win(attempt.measure(metric.price), lowest)]
    for measure in metric.tie_breaks:
        if len(tied) > 1:
            least = min(attempt.measure(measure) for attempt in tied)
            tied = [attempt for attempt in tied if attempt.measure(measure) == least]
    return tied[0] if tied else None


def _applies(attempt: _Attempt[T]) -> bool:
    """Ask for the estimate, if the strategy makes one."""
    if attempt.strategy.estimate is None or attempt.estimate is not None:
        return True
    found = _answer(attempt, attempt.strategy.estimate)
    attempt.estimate = found if isinstance(found, Estimate) else None
    return attempt.estimate is not None


def _build(attempt: _Attempt[T], standings: Standings[T]) -> None:
    metric, entry = standings.metric, attempt.entry
    if attempt.estimate is not None:
        price = metric.of_estimate(attempt.estimate)
        if not metric.can_win(price, standings.best()):
            entry.fate, entry.reason = Fate.WOULD_LOSE, f"estimated at {shown(price)}"
            return
    built = _answer(attempt, lambda: attempt.strategy.build(standings))
    attempt.candidate, attempt.source = built if isinstance(built, Refined) else (built, None)
    if attempt.candidate is None:
        attempt.estimate = None
        return
    with _charged_to(entry):
        entry.fate, entry.reason, entry.price = Fate.LOST, "", attempt.measure(metric.price)


Answer = TypeVar("Answer")


def _answer(attempt: _Attempt[T], ask: Callable[[], Answer | Declined]) -> Answer | None:
    """Return what the strategy gives, or None once the record says why it gave nothing."""
    entry = attempt.entry
    try:
        with _charged_to(entry):
            answer = ask()
    except LimitError as error:
        attempt.error, answer = error, Declined(str(error), Fate.TOO_LARGE)
    if isinstance(answer, Declined):
        entry.reason, entry.fate = answer
        return None
    return answer


@contextmanager
def _charged_to(entry: Entry) -> Iterator[None]:
    """Add the block's time and its inner choices to an entry. Time never decides anything."""
    began = time.perf_counter()
    with collected() as records:
        try:
            yield
        finally:
            entry.seconds += time.perf_counter() - began
            entry.inner += records


def _close(attempts: list[_Attempt[T]], winner: _Attempt[T], metric: Metric) -> None:
    """Write down who won, and by how much each other candidate lost."""
    winner.entry.fate, best = Fate.WON, winner.measure(metric.price)
    heir = winner
    while heir.source is not None:
        origin = next((attempt for attempt in attempts if attempt.candidate is heir.source), None)
        if origin is None:  # It has failed its check.
            break
        heir.entry.reason, origin.entry.fate = f"from '{origin.entry.name}'", Fate.REFINED
        heir = origin
    for attempt in attempts:
        if attempt.entry.fate is Fate.LOST:
            price = attempt.measure(metric.price)
            if price <= best:
                attempt.entry.reason = "on a tie-break"
            elif best:
                attempt.entry.reason = f"by {price / best - 1:,.{int(price < 1.1 * best)}%}"


def _refusal(subject: str, attempts: list[_Attempt[T]]) -> Exception:
    if any(attempt.entry.fate is Fate.FAILED_CHECK for attempt in attempts):
        return RuntimeError(
            f"Every circuit was wrong in choosing {subject}. This is a bug in qiskit-zhegalkin: "
            "please report it, with the function."
        )
    reasons = "; ".join(f"{attempt.entry.name}: {attempt.entry.reason}" for attempt in attempts)
    errors = [attempt.error for attempt in attempts if attempt.error is not None]
    errors.append(LimitError(f"No strategy applies in choosing {subject} ({reasons})."))
    return next((error for error in errors if isinstance(error, AncillaLimitError)), errors[0])
