"""The shallowest of several parity networks for the same parities."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from ....algebra.bits import gather, set_bits
from ...gate_list import Op, simplify
from ..reordering import quick_depth
from .greedy import greedy_steps
from .linear import Steps, after, homeward, units
from .trees import tree_steps
from .walkers import walker_steps

_MAX_GREEDY = 5_000
"""Parities for the greedy search, whose time grows as their square."""
_MAX_VARIABLES = 64
"""On more, a spectrum is sparse. Trees then beat any network that has a long way home."""
_MAX_PATTERNS = 0.8
"""A variable is worth making a control if it merges parities into this share of patterns."""
_MAX_CONTROLS = 12
"""Walks of 2^12 steps leave the changes between rounds no share of the depth."""
_MAX_TREE_LOAD = 40
"""Beside walkers, trees are tried if the average variable is in at most so many parities."""
_MAX_TRIES = 24
"""Further tries of one construction gain about a layer."""


def shallow_network(
    parities: Collection[int],
    goals: Sequence[int],
    num_ancillas: int,
    work: int,
    rng: random.Random,
) -> tuple[int, Steps]:
    """Return a depth, and CX gates that visit the parities and leave ``goals[j]`` on wire j.

    Variable j starts on wire j. The ancillas follow, and end at 0. ``work`` is about the number of
    parities to visit over all tries.
    """
    wanted, width = {p for p in parities if p & p - 1}, len(goals) + num_ancillas
    tries = min(max(work // (len(wanted) + 2 * len(goals)), 1), _MAX_TRIES)

    def ranked(steps: Steps) -> tuple[int, int, Steps]:
        ops = simplify(with_rotations(steps, wanted, len(goals), width))
        steps = [(op.qubits[0], op.qubits[1]) for op in ops if op.name == "cx"]
        return quick_depth(ops, width), len(steps), steps

    def completed(steps: Steps, attempts: int) -> tuple[int, int, Steps]:
        values = after(steps, [*units(len(goals)), *[0] * num_ancillas])[: len(goals)]
        ways = {tuple(homeward(values, goals, rng)) for _ in range(attempts)}
        return min(ranked([*steps, *way]) for way in sorted(ways))

    networks = _networks(wanted, len(goals), num_ancillas, tries, rng)
    found = sorted((completed(steps, 1), steps) for steps in networks)
    # The way home varies by a few layers, so the best networks get more attempts at it.
    again = (completed(steps, tries // 3) for _, steps in found[:3] if tries >= 3)
    depth, _, steps = min([found[0][0], *again])
    return depth, steps


def with_rotations(
    steps: Steps, parities: Collection[int], num_variables: int, width: int
) -> Iterator[Op]:
    """Yield the CX gates, and an ``rz`` where each parity first appears, with that as its angle."""
    values, waiting = [*units(num_variables), *[0] * (width - num_variables)], set(parities)
    for control, target in [*((-1, wire) for wire in range(num_variables)), *steps]:
        if control >= 0:
            values[target] ^= values[control]
            yield Op("cx", (control, target))
        if values[target] in waiting:
            waiting.remove(values[target])
            yield Op("rz", (target,), values[target])
    assert not waiting, "a network visits every parity"


def _networks(
    parities: set[int], size: int, num_ancillas: int, tries: int, rng: random.Random
) -> Iterator[Steps]:
    """Yield at least one network, from each construction that suits the parities."""
    literals = sum(map(int.bit_count, parities))
    controls = _controls(parities, size)
    is_sparse = 4 * len(parities) <= size * size  # as for the edges of a graph
    if controls:
        yield from _by_walkers(parities, controls, size, num_ancillas)
    if not controls or literals <= _MAX_TREE_LOAD * size:
        most = max(min(num_ancillas, literals - size), 0)
        for copies in sorted({most, most // 2, most // 4, 0}):
            yield tree_steps(parities, size, copies, rng, tries if is_sparse else 0)
    if 0 < len(parities) <= _MAX_GREEDY and size <= _MAX_VARIABLES:
        for _ in range(tries):
            yield greedy_steps(parities, size, rng)


def _controls(parities: set[int], size: int) -> list[int]:
    """Choose variables in turn, so that leaving them out gives the fewest different patterns.

    There are none for a sparse spectrum. Ties go to the variable that is in the fewest parities.
    """
    counts = Counter(j for parity in parities for j in set_bits(parity))
    chosen: list[int] = []
    patterns, others = parities, sorted(counts, key=counts.__getitem__)
    while size <= _MAX_VARIABLES and len(others) > 1 and len(chosen) < _MAX_CONTROLS:
        merged = {j: {pattern & ~(1 << j) for pattern in patterns} for j in others}
        best = min(others, key=lambda j: len(merged[j]))
        if len(merged[best]) > _MAX_PATTERNS * len(patterns):
            break
        patterns = merged[best]
        chosen.append(best)
        others.remove(best)
    return chosen


def _by_walkers(
    parities: set[int], controls: Sequence[int], size: int, num_ancillas: int
) -> Iterator[Steps]:
    """Yield networks for the likeliest numbers of the controls.

    The parities of controls alone get a network of their own afterwards.
    """
    order = [*controls, *(j for j in range(size) if j not in controls)]
    renamed = {gather(parity, order) for parity in parities}
    wires = [*order, *range(size, size + num_ancillas)]
    for split in _splits(renamed, size, len(controls), num_ancillas)[:3]:
        steps = walker_steps(renamed, size, *split)
        while rest := _within(renamed, left := split[0]):
            split = _splits(rest, left, left - 1, num_ancillas)[0]
            places = [*range(left), *range(size, size + num_ancillas)]
            steps += ((places[a], places[b]) for a, b in walker_steps(rest, left, *split))
        yield [(wires[control], wires[target]) for control, target in steps]


def _within(parities: set[int], size: int) -> set[int]:
    return {parity for parity in parities if not parity >> size and parity & parity - 1}


def _splits(
    parities: set[int], size: int, most: int, num_ancillas: int
) -> list[tuple[int, int, int]]:
    """List numbers of controls, their copies and extra walkers, by a rough count of the layers."""
    found = []
    for controls in range(1, most + 1):
        patterns = len({parity >> controls for parity in parities} - {0})
        ways = []
        for copies in range(min(num_ancillas, patterns) // controls + 1):
            extra = min(num_ancillas - copies * controls, max(patterns - size + controls, 0))
            walkers, reads = size - controls + extra, controls * (copies + 1)
            rounds = -(-patterns // walkers)
            walking = max(rounds, patterns / reads) * (1 << controls)
            setting_up = 3 * rounds + 4 * extra.bit_length() + 2 * copies.bit_length()
            ways.append(
                (walking + setting_up + (1 << controls) / controls, controls, copies, extra)
            )
        found.append(min(ways))
    return [way[1:] for way in sorted(found)]
