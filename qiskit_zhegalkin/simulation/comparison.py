"""Compare a program with a claim, on all the states of some algebra of sets."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from .claim import Claim
from .clusters import MAX_WORK, CaseSimulator
from .expectation import Expectation, digit_values
from .kickback import View
from .paths.simulator import PathSimulator
from .state_sets import StateSet, StateSets


class Finding(NamedTuple):
    """A check saw a fault.

    Attributes:
        suspects: The states that may show it.
        is_global_phase: Whether it is just a global phase.
        outcomes: What the measurements gave, the first in bit 0.
    """

    suspects: list[int]
    is_global_phase: bool = False
    outcomes: int = 0


class Observation(NamedTuple):
    """What a basis state became: the main basis state, its amplitude, and the rest's norm."""

    state: int
    amplitude: complex
    leak: float
    is_fair: bool = True
    """Whether every measurement gave 0 and 1 equally often."""


def compare(
    view: View,
    claim: Claim,
    sets: StateSets,
    ones: Sequence[StateSet],
    atol: float,
    max_work: int = MAX_WORK,
) -> Finding | None:
    """Return a state that the program gets wrong, or None; or raise ``LimitError``.

    Args:
        view: The program. The outputs of a suspect are in its basis.
        claim: What it must do.
        sets: The states under test, which have gained no phase yet.
        ones: For the first wires, the states in which each starts at 1. The others start at 0.
            Unused codes that do not count are taken for 0.
        atol: The largest error allowed in an amplitude.
        max_work: Bounds the simulation.
    """
    ones = [*ones, *[0] * (view.program.num_wires - len(ones))]
    if claim.used_codes_only:
        for digit, at in enumerate(range(0, claim.width, size := claim.digit_size)):
            if digit - claim.function.num_inputs not in view.turned:
                in_use = sets.parity(digit_values(sets, ones[at : at + size], claim.k).values())
                ones[at : at + size] = [sets.both(one, in_use) for one in ones[at : at + size]]
    kind: Any = PathSimulator if view.by_paths else CaseSimulator
    simulator = kind(sets, ones, atol, max_work)
    simulator.run(view.program)
    expectation = Expectation(claim, sets, ones)

    errors = map(sets.xor, simulator.ones, expectation.final_ones(view.turned))
    point = sets.find([*simulator.unfair.values(), *simulator.superposed, *errors])
    is_global = False
    if point is None and not claim.any_phase:
        expectation.cancel_phases(view.labels, view.turned)
        for output, angle in view.late_phases:
            sets.add_phase(expectation.bit(output), angle)
        point, is_global = sets.phase_fault(atol) or (None, False)
    if point is None:
        return None
    state = sets.holding(ones[: claim.width], point)
    return Finding([state], is_global, sets.holding(sets.outcomes, point))
