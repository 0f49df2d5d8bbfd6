"""The options that ``grover_search`` and ``grover_minimize`` share, and their checks."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from numbers import Real
from typing import Any

from ..library.arguments import natural_number
from . import job_limits
from .job import check_timeout
from .submission import check_compile_options
from .suppression import sampler_options, twirled_shots

BACKEND_SHOTS = 32
"""The default shots of an attempt on a backend. A job's overhead dwarfs a few shots, which make up
for some noise. Thousands would find a small problem's solutions by guessing."""


@dataclass(frozen=True)
class Settings:
    """The options as the user gave them. ``grover_search`` says what each means.

    Attributes:
        for_submit: The other keywords, which are passed on to ``submit``.
    """

    backend: Any
    shots: int | None
    seed: int | None
    miss_chance: float
    max_jobs: int | None
    max_executions: int | None
    timeout: float | None
    dry_run: bool
    progress: bool | Callable[[str], None]
    for_submit: dict[str, Any]

    def __post_init__(self) -> None:
        if not (isinstance(self.miss_chance, Real) and 0 < self.miss_chance < 1):
            raise ValueError(
                f"miss_chance is above 0 and below 1, but received {self.miss_chance!r}."
            )
        for name in ("shots", "max_jobs", "max_executions"):
            if (count := getattr(self, name)) is not None and not natural_number(name, count):
                raise ValueError(f"{name} is a whole number, 1 or more, but received {count!r}.")
        if self.seed is not None:
            natural_number("seed", self.seed)
        check_timeout(self.timeout)
        if not self.compiles:
            self._check_as_submit_would()

    @property
    def compiles(self) -> bool:
        """Whether circuits are built. The local simulator needs none."""
        return self.backend is not None or self.dry_run

    def shots_per_attempt(self) -> int:
        """Return the shots that each attempt really runs, and refuse more than the cap on all."""
        cap, on_backend = self.max_executions, self.backend is not None
        shots = int(self.shots or (min(BACKEND_SHOTS, cap or BACKEND_SHOTS) if on_backend else 1))
        twirled = bool(on_backend and self.for_submit.get("twirling"))
        shots = twirled_shots(shots) if twirled else shots
        job_limits.check_executions(shots, twirled=twirled)
        if cap is not None and shots > cap:
            why = ", once twirling has rounded them up" * twirled
            raise ValueError(
                f"One attempt takes {shots:,} shots{why}, which is more than max_executions={cap}. "
                "Nothing was sent. Raise the cap, or use fewer shots."
            )
        return shots

    def most_jobs(self, default: int) -> int:
        """Return the attempts that both caps allow."""
        most = self.max_jobs or default
        if self.max_executions is not None:
            most = min(most, self.max_executions // self.shots_per_attempt())
        return int(most)

    def _check_as_submit_would(self) -> None:
        rest = dict(self.for_submit)
        rest.pop("service", None)
        decoupling, twirling = rest.pop("dynamical_decoupling", False), rest.pop("twirling", False)
        sampler_options(None, decoupling, twirling, shots=1)
        check_compile_options(rest)
