"""How many rounds to try when the number of solutions is unknown, and when to give up.

With M solutions among N inputs, r rounds succeed with probability sin²((2r + 1)θ), where sin²θ is
M/N. The best r needs M. But an r drawn at random below a limit succeeds at least a quarter of the
time once that limit passes 1/sin 2θ, whatever M is. So the limit starts at 1, grows after each
failure and stops at √N, and a solution takes O(√(N/M)) rounds on average (Boyer, Brassard, Høyer
and Tapp, "Tight bounds on quantum searching", 1998).

For N = 16 the limits are 1, 1.2, 1.44, ... up to 4. Suppose that attempts of 0, 1 and 2 rounds all
fail. With one solution that happens 0.94 · 0.53 · 0.09 = 4.5% of the time. With seven it
happens 14% of the time, and with no M more often. That is the chance that a solution was missed.

A schedule is told N and which attempts failed. It never sees f.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .circuit import MAX_ITERATIONS


class Pace(NamedTuple):
    """How fast the limit grows, and a bound on the chance that an attempt fails once it is enough.

    Their product is below 1, which keeps the expected rounds finite.
    """

    growth: float
    failure: float


_FEW_SHOTS = Pace(6 / 5, 3 / 4)
"""The paper's figures, for one shot an attempt."""

_MANY_SHOTS, _MANY = Pace(2, 2 / 5), 8
"""Eight shots at a random angle all fail a fifth of the time, so fewer jobs will do."""

_ANGLES_PER_ROUND = 32
"""Values of θ at which the chance of a miss is followed, for each round of the longest attempt.

They lie so close that (2r + 1)θ moves by a tenth of a radian from one to the next. Small counts of
solutions, which are the likeliest to be missed, lie further apart, and so are all among them.
"""


class Schedule:
    """The attempts of one search.

    Args:
        size: N, the number of inputs in the uniform start.
        shots: The shots of each attempt.
        most_rounds: The longest circuit that is worth running, if noise sets one.

    >>> schedule = Schedule(16, shots=1)
    >>> for rounds in (0, 1, 2):
    ...     schedule.failed(rounds)
    >>> round(schedule.miss_chance, 3)
    0.141
    """

    def __init__(self, size: int, shots: int, most_rounds: int | None = None) -> None:
        self._shots, self._pace = shots, _MANY_SHOTS if shots >= _MANY else _FEW_SHOTS
        most = MAX_ITERATIONS if most_rounds is None else min(most_rounds, MAX_ITERATIONS)
        self.most_rounds = min(math.isqrt(size - 1), most)
        """The rounds of the longest attempt."""
        steps = _ANGLES_PER_ROUND * (self.most_rounds + 1)
        one = 1 / size
        shares = np.sin(np.linspace(0, math.pi / 2, steps + 1)) ** 2
        if size < 1 << 53:  # Past that, whole counts lie closer together than floats do.
            shares = np.round(shares * size) / size
        self._shares = np.unique(np.maximum(shares, one))
        self._angles = np.arcsin(np.sqrt(self._shares))
        self.restart()

    def restart(self) -> None:
        """Forget the failures, for a search with other solutions."""
        self._limit = 1.0
        self._all_failed = np.ones_like(self._angles)

    def draw(self, rng: np.random.Generator) -> int:
        """Return the rounds of the next attempt."""
        return int(rng.integers(min(math.ceil(self._limit), self.most_rounds + 1)))

    def failed(self, rounds: int, intact: float = 1.0) -> None:
        """Note an attempt that measured no solution.

        ``intact`` is the share of its shots that noise left alone. The others count as guesses.
        """
        ideal = np.sin((2 * rounds + 1) * self._angles) ** 2
        self._all_failed *= (1 - intact * ideal - (1 - intact) * self._shares) ** self._shots
        self._limit = min(self._limit * self._pace.growth, self.most_rounds + 1)

    @property
    def miss_chance(self) -> float:
        """The chance that all attempts so far would fail, for the worst number of solutions."""
        return max(float(self._all_failed.max()), 0.0)

    def enough_attempts(self, miss_chance: float, improvements: int = 0) -> int:
        """Return a number of attempts that a search without noise all but never needs.

        That is those in which the limit grows, and then enough at the top to bring the chance of a
        miss down. A minimisation climbs again after each of its ``improvements``.
        """
        climb = math.ceil(math.log(self.most_rounds + 1, self._pace.growth))
        top = math.ceil(math.log(miss_chance, self._pace.failure))
        return (1 + improvements) * climb + (2 if improvements else 1) * top
