"""Write an even permutation with even stages only, so that it needs no ancilla in Clifford+T.

On four or more qubits every Clifford+T gate has determinant 1, so a stage that swaps an odd number
of pairs has no such circuit without a spare qubit. Each odd stage is made even by one more swap.
What that leaves undone is an even permutation of a few states, and so a product of 3-cycles. A
3-cycle is the commutator of two controlled X gates, each of which leaves a qubit idle.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from ...algebra.bits import mask_of, pack_column, set_bits
from .stage import Stage


def is_odd(stage: Stage) -> bool:
    """Tell whether the stage swaps an odd number of pairs."""
    return stage.column.bit_count() % 4 == 2


def even_stages(chain: Sequence[Stage]) -> list[Stage]:
    """Return even stages with the effect of ``chain``, which has an even number of odd ones."""
    num_bits = chain[0].num_bits
    stages, wanted = [], np.arange(1 << num_bits)
    reached = wanted
    for stage in chain:
        wanted = stage.table()[wanted]
        if is_odd(stage):  # Swapping the pair with all other bits 1 removes the top monomial.
            top = (1 << num_bits) - 1
            stage = stage._replace(column=stage.column ^ mask_of([top, top ^ 1 << stage.target]))
        stages.append(stage)
        reached = stage.table()[reached]
    goal = {a: b for a, b in zip(reached.tolist(), wanted.tolist(), strict=True) if a != b}
    while goal:
        a, b = min(goal.items())
        c = goal[b] if goal[b] != a else min(goal.keys() - {a, b})
        stages += _three_cycle(a, b, c, num_bits)
        goal |= {b: b, c: goal[b], a: goal[c]}
        goal = {state: image for state, image in goal.items() if state != image}
    return stages


def _three_cycle(a: int, b: int, c: int, num_bits: int) -> Iterator[Stage]:
    """Take a to b, b to c and c to a."""
    states, change, points = np.arange(1 << num_bits), [], [a, b, c]
    axes: list[int] = []

    def flip(target: int, controls: int, value: int) -> Stage:
        return Stage(target, pack_column((states ^ value) & controls == 0), num_bits)

    # CX gates make b and c differ from a in one bit each.
    for other in (1, 2):
        differing = list(set_bits(points[0] ^ points[other]))
        axes.append(axis := next(bit for bit in differing if bit not in axes))
        for bit in differing:
            if bit != axis:
                change.append(flip(bit, 1 << axis, 1 << axis))
                points = [point ^ (point >> axis & 1) << bit for point in points]
    i, j = axes
    rest = [bit for bit in range(num_bits) if bit not in axes]
    swaps_b = flip(i, mask_of([j, *rest[0::2]]), points[0])
    swaps_c = flip(j, mask_of([i, *rest[1::2]]), points[0])
    yield from (*change, swaps_c, swaps_b, swaps_c, swaps_b, *reversed(change))
