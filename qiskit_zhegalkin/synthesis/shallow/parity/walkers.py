"""A parity network for a dense spectrum, in which many wires walk Gray codes side by side.

The first few variables are *controls*, and never change. A parity's other variables are its
*pattern*. Every other wire, ancillas included, is a *walker*: it takes on a pattern, and adds one
control after another to visit all the parities that have it. Each walker goes through the controls
in its own rotation of the Gray code, so that they seldom want the same one. Between rounds, walkers
are added to each other to get new patterns. With controls a and b, and walkers c and d:

    round 1    c, c+a, c+a+b, c+b        d, d+b, d+a+b, d+a
    round 2    c+d, c+d+a, ...

On w wires about w/2 gates run at once, so 2^n parities take about 2^(n + 1)/w layers.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Sequence
from itertools import zip_longest

from ....algebra.bits import gray_walk, set_bits
from ....algebra.span import Span
from .linear import Steps, eliminated, units


def walker_steps(
    parities: Collection[int], num_variables: int, num_controls: int, copies: int, extra: int
) -> Steps:
    """Return CX gates that visit each parity with a pattern, and restore every wire.

    Args:
        parities: Bit sets of the variables. Variable j is on wire j, and ancillas follow.
        num_variables: More than ``num_controls``.
        num_controls: How many of the first variables are controls.
        copies: How many copies are made of each control, on ancillas.
        extra: How many more ancillas are walkers.
    """
    lows: defaultdict[int, list[int]] = defaultdict(list)
    for parity in parities:
        if parity >> num_controls:
            lows[parity >> num_controls].append(parity & (1 << num_controls) - 1)
    spare = num_variables + copies * num_controls
    wires = [*range(num_controls, num_variables), *range(spare, spare + extra)]
    holders = [[j, *range(num_variables + j, spare, num_controls)] for j in range(num_controls)]
    copying = [
        (held[k - (1 << k.bit_length() - 1)], held[k])
        for held in holders
        for k in range(1, len(held))
    ]
    patterns = [*units(num_variables - num_controls), *[0] * extra]
    steps, changes = list(copying), []
    while lows:
        change = _new_patterns(patterns, lows.keys())
        changes += change
        steps += ((wires[control], wires[target]) for control, target in change)
        walking = [
            (wire, lows.pop(p)) for wire, p in zip(wires, patterns, strict=True) if p in lows
        ]
        walks = []
        for number, (wire, own) in enumerate(walking):
            copy, turn = divmod(number, num_controls)
            walk = _walk(own, num_controls, turn)
            walks.append([(holders[j][copy % (copies + 1)], wire) for j in walk])
        steps += (step for layer in zip_longest(*walks) for step in layer if step)
    home = min(changes[::-1], eliminated(patterns, range(num_variables - num_controls)), key=len)
    return [*steps, *((wires[control], wires[target]) for control, target in home), *copying[::-1]]


def _walk(lows: Sequence[int], num_controls: int, turn: int) -> list[int]:
    """List the controls to add, to visit ``lows`` in a rotated Gray code and return to 0."""
    mask = (1 << num_controls) - 1
    codes = [(low | low << num_controls) >> turn & mask for low in lows]
    return [(j + turn) % num_controls for toggled, _ in gray_walk(codes) for j in set_bits(toggled)]


def _new_patterns(patterns: list[int], wanted: Collection[int]) -> Steps:
    """Add walkers to each other, so that as many as can hold different ``wanted`` patterns."""
    steps: Steps = []
    times, open_ = [0] * len(patterns), set(wanted).difference(patterns)
    first = {pattern: walker for walker, pattern in reversed([*enumerate(patterns)])}

    def add(control: int, target: int) -> None:
        patterns[target] ^= patterns[control]
        times[control] = times[target] = max(times[control], times[target]) + 1
        steps.append((control, target))

    idle = [w for w, pattern in enumerate(patterns) if pattern not in wanted or first[pattern] != w]
    for walker in idle:
        if not open_:
            break
        others = sorted((w for w in range(len(patterns)) if w != walker), key=times.__getitem__)
        route = _route(patterns[walker], others, patterns, open_)
        if not route and not any(pattern in wanted for pattern in patterns):
            walker, route = _any_route(patterns, min(open_))
        for control in route:
            add(control, walker)
        open_.discard(patterns[walker])
    return steps


def _route(own: int, others: Sequence[int], patterns: Sequence[int], goals: set[int]) -> list[int]:
    """Return the first one or two of ``others`` that turn a pattern into a goal, or none."""
    others = [walker for walker in others if patterns[walker]]
    for walker in others:
        if own ^ patterns[walker] in goals:
            return [walker]
    for place, second in enumerate(others):
        for first in others[:place]:
            if own ^ patterns[first] ^ patterns[second] in goals:
                return [first, second]
    return []


def _any_route(patterns: Sequence[int], goal: int) -> tuple[int, list[int]]:
    """Return a walker, and the others to add to it for ``goal``, however many."""
    span = Span()
    for walker, pattern in enumerate(patterns):
        span.add(pattern, 1 << walker)
    walker, *others = set_bits(span.reduce(goal)[1])
    return walker, others
