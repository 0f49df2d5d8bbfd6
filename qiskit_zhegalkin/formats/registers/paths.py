"""Run a callable once for each path through its branches, and merge the results."""

from __future__ import annotations

import inspect
import linecache
from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from types import FrameType
from typing import Any, NoReturn

from ...algebra.limits import LimitError
from ...logic.xag.arithmetic import Arithmetic, Hazard, Value, Word, bounds
from ...logic.xag.graph import TRUE, Signal
from ...logic.xag.sat import Solver

MAX_PATHS = 1 << 11
"""Paths through a callable."""

MAX_STEPS = 1 << 22
"""Operations on registers, over all paths."""

_BRANCH_CONFLICTS = 200  # A branch that is not ruled out by then is followed,
_SOLVER_WORK = 20_000_000  # and so is every branch after this many nodes, over all questions.
_UNDECIDED_WORK = 200  # A question that gets no answer counts as so many.
_PACKAGE = __name__.partition(".")[0]
_UNBRANCH = (
    "Write & and | on bracketed comparisons for 'and' and 'or', c * x for 'x if c else 0', and "
    "set([a, b]) for {a, b}; loop a fixed number of times; or give the problem as text to "
    "from_expression"
)


class Untraceable(BaseException):
    """Tracing has failed. It is no ``Exception``, so that the callable does not catch it."""


class EndlessError(LimitError):
    """One call takes too long, so calling on every input is no way out either."""


class UnlikeError(Exception):
    """The callable treats symbols unlike numbers."""


@dataclass
class _Decision:
    signal: Signal  # is 1 on the present path
    is_open: bool  # whether the other side is still to be followed
    other_result: list[Value] | None = None


def user_line(frames: Iterable[tuple[FrameType, int]]) -> str:
    """Quote the first of ``frames``, each with its line number, that is not in this package."""
    for frame, number in frames:
        if frame.f_globals.get("__name__", "").partition(".")[0] != _PACKAGE:
            path = frame.f_code.co_filename
            text = linecache.getline(path, number).strip()[:100]
            return f"line {number} of {path}" + (f" ({text})" if text else "")
    return "the function"


class Explorer:
    """Decides branches, depth first. A solver rules out those that no input takes.

    Args:
        do: The arithmetic that the callable's operations add gates to.
        inside: Which inputs count: those with every register in its range.

    Attributes:
        witnesses: An input for each branch at which the solver found one.
        longest_path: The most operations on registers in one run.
        is_done: Whether the exploration has ended, in any way.
    """

    def __init__(self, do: Arithmetic, inside: Signal) -> None:
        self.do, self.inside = do, inside
        self.witnesses: dict[int, None] = {}
        self.longest_path, self.is_done = 0, False
        self._solver = Solver(do.graph)
        self._trail: list[_Decision] = []
        self._known = {TRUE}
        self._results: dict[tuple[Any, ...], tuple[Any, list[Hazard]]] = {}
        self._forks: Counter[str] = Counter()
        self._paths, self._steps, self._work = 1, 0, 0

    def explore(self, run: Callable[[], list[Value]]) -> list[Value]:
        """Return what ``run`` does, on whichever path the input takes."""
        try:
            return self._follow(run)
        finally:
            self.is_done = True

    def _follow(self, run: Callable[[], list[Value]]) -> list[Value]:
        while True:
            before = self._steps
            result = run()
            self.longest_path = max(self.longest_path, self._steps - before)
            while self._trail and not self._trail[-1].is_open:
                last = self._trail.pop()
                self._known.remove(last.signal)
                if last.other_result is not None:
                    if len(result) != len(last.other_result):
                        raise ValueError("The function must always return as many values.")
                    pairs = zip(last.other_result, result, strict=True)
                    result = [self.do.choose(last.signal ^ 1, *pair) for pair in pairs]
            if not self._trail:
                return result
            signal = self._trail.pop().signal
            self._known.remove(signal)
            self._push(_Decision(signal ^ 1, False, result))

    def apply(self, operation: Callable[..., Any], *operands: Any) -> Any:
        """Return ``operation(do, *operands)``, or raise as Python would on the present path.

        Every path repeats the start of the one before it, so results are remembered.
        """
        self._step()
        if (key := (operation, *operands)) not in self._results:
            self._results[key] = operation(self.do, *operands), self.do.hazards
            self.do.hazards = []
        result, hazards = self._results[key]
        for signal, error in hazards:
            if self.decide(signal):
                raise type(error)(*error.args)
        return result

    def decide(self, signal: Signal) -> bool:
        """Return the value of ``signal`` on the present path, which branches if it has both."""
        self._step()
        if signal not in self._known and signal ^ 1 not in self._known:
            if not self.is_possible(signal):
                self._push(_Decision(signal ^ 1, False))
            else:
                self._push(_Decision(signal, self.is_possible(signal ^ 1)))
                if self._trail[-1].is_open:
                    self._forks[_present_line()] += 1
                    self._paths += 1
                if self._paths > MAX_PATHS:
                    line = self._forks.most_common(1)[0][0]
                    raise Untraceable(f"{line} branches into over {MAX_PATHS:,} paths. {_UNBRANCH}")
        return signal in self._known

    def settle(self, value: Value) -> int:
        """Branch on every bit of ``value``, for code that needs a true int."""
        if isinstance(value, Word) and self.is_possible(self.apply(_is_far, value)):
            self.give_up(
                "needs a register as a true int, and it has too many values to try. Use operators, "
                "bit_count(), or a list of numbers that the function reads by name"
            )
        *bits, sign = self.do.bits(value)
        number = -self.decide(sign)
        for bit in reversed(bits):
            number = 2 * number + self.decide(bit)
        return number

    def is_possible(self, signal: Signal = TRUE) -> bool:
        """Return False only if no input on the present path makes ``signal`` 1."""
        if self._work > _SOLVER_WORK:
            return True
        self._work += self.do.graph.num_nodes
        try:
            x = self._solver.find([*self._path(), signal], max_conflicts=_BRANCH_CONFLICTS)
        except LimitError:
            self._work += _UNDECIDED_WORK * self.do.graph.num_nodes
            return True
        if x is not None:
            self.witnesses[x] = None
        return x is not None

    def conditions(self) -> list[Signal]:
        """Return the signal of each comparison or other result of one bit, the last first."""
        words = (word for word, _ in reversed(self._results.values()) if isinstance(word, Word))
        return [word.bits[0] for word in words if word.bits and bounds(word) == (0, 1)]

    def witness(self, max_conflicts: int) -> int | None:
        """Return an input that takes the present path, or None, or raise ``LimitError``."""
        return self._solver.find(self._path(), max_conflicts=max_conflicts)

    @staticmethod
    def give_up(reason: str) -> NoReturn:
        """Stop tracing, with ``reason`` after the line that is running."""
        raise Untraceable(f"{_present_line()} {reason}")

    def _path(self) -> list[Signal]:
        return [self.inside, *(step.signal for step in self._trail)]

    def _push(self, decision: _Decision) -> None:
        self._trail.append(decision)
        self._known.add(decision.signal)
        if len(self._trail) > 4 * MAX_PATHS:
            self.give_up(f"tests registers over {4 * MAX_PATHS:,} times. {_UNBRANCH}")

    def _step(self) -> None:
        self._steps += 1
        if self._steps > MAX_STEPS:
            self.give_up(f"is still running after {MAX_STEPS:,} operations. {_UNBRANCH}")


def _is_far(do: Arithmetic, value: Value) -> Signal:
    return do.less(bounds(value)[0] + MAX_PATHS - 1, value)


def _present_line() -> str:
    def frames() -> Iterable[tuple[FrameType, int]]:
        frame = inspect.currentframe()
        while frame := frame and frame.f_back:
            yield frame, frame.f_lineno

    return user_line(frames())
