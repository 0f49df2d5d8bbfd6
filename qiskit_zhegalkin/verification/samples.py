"""Chooses the basis states for the sampling check."""

from __future__ import annotations

import random
from collections.abc import Iterable, Iterator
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


def with_every_input(claim: Claim, seed: int) -> list[int]:
    """Return one state for each value of the input qubits, with random outputs."""
    rng, inputs = random.Random(seed), Claim(claim.oracle, True, claim.used_codes_only)
    first = claim.output_qubits.start
    return [
        inputs.state(number) | claim.random_state(rng) >> first << first
        for number in range(inputs.num_states)
    ]


def vary_outputs(state: int, claim: Claim) -> list[int]:
    """Return up to 16 states of the claim that have the inputs of ``state``."""
    codes = claim.num_codes
    stride = codes**claim.oracle.num_inputs
    count = claim.num_states // stride
    numbers: Iterable[int] = range(count)
    if count > 16:
        rng, all_ones = random.Random(state), (count - 1) // (codes - 1)
        numbers = [0, all_ones, *(rng.randrange(count) for _ in range(14))]
    inputs = state & (1 << claim.output_qubits.start) - 1
    return [inputs | claim.state(number * stride) for number in numbers]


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
