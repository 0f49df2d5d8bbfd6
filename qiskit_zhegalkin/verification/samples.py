"""Chooses the basis states for the sampling check."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import chain, islice, zip_longest

from ..algebra.bits import mask_of, set_bits
from ..algebra.cubes import Cube
from .claim import Claim
from .program import Program


def choose_states(program: Program, claim: Claim, count: int, seed: int) -> list[int]:
    """Return up to ``count`` distinct states, or every state if there are no more than that.

    Random states miss a wide product, so they alternate with states aimed at the function's terms
    and at the circuit's multi-controlled gates. Any start of the list is such a mixture.
    """
    if claim.num_states <= count:
        return [claim.state(number) for number in range(claim.num_states)]
    rng = random.Random(seed)
    drawn = (claim.random_state(rng) for _ in range(count))
    aimed = _aimed_states(program, claim, rng) if claim.oracle.k == 2 else iter(())
    mixed = chain.from_iterable(zip_longest(islice(aimed, count // 2), drawn, fillvalue=0))
    return list(dict.fromkeys([0, claim.state(claim.num_states - 1), *mixed]))[:count]


def vary_outputs(state: int, claim: Claim) -> list[int]:
    """Return ``state`` with up to 16 values on its output qubits, its own among them."""
    first, count = claim.output_qubits.start, len(claim.output_qubits)
    rng = random.Random(state)
    drawn = [0, state >> first, (1 << count) - 1, *(rng.getrandbits(count) for _ in range(13))]
    inputs = state & (1 << first) - 1
    return [inputs | y << first for y in (range(1 << count) if count <= 4 else drawn)]


def _aimed_states(program: Program, claim: Claim, rng: random.Random) -> Iterator[int]:
    """Yield a state in each cube, widest cubes first, and then states that just miss one."""
    function, free = claim.oracle.function, (1 << claim.num_free_qubits) - 1
    cubes = [*(() if function.is_dense else function.cover()), *_control_cubes(program)]
    cubes = sorted(dict.fromkeys(cubes), key=lambda cube: -cube.mask.bit_count())
    for mask, value in cubes:
        yield (claim.random_state(rng) & ~mask | value) & free
    for mask, value in cubes:
        for variable in set_bits(mask):
            yield (claim.random_state(rng) & ~mask | value ^ 1 << variable) & free


def _control_cubes(program: Program) -> Iterator[Cube]:
    """Guess the inputs that fire each multi-controlled step, from the X gates before it."""
    flipped = 0
    for step in program.steps:
        if step.controls:
            mask = mask_of(step.controls if step.is_not else step.controls + step.targets)
            yield Cube(mask, mask & ~flipped)
        elif step.is_not:
            flipped ^= 1 << step.targets[0]
