"""Exact controlled rotations, and the multi-controlled Z that they give with no spare qubit."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import partial

from ...algebra.bits import gray_walk, set_bits
from ..gate_list import Op, turn
from .formula import Formula, Kind, product
from .recipes import Recipe, cheapest, commutator, fixed, in_turn, within
from .toggles import MAX_FACTORS, Split, Toggles, splits


def rotation(
    formula: Formula, target: int, angle: float, spare: Sequence[int], toggles: Toggles
) -> Recipe:
    """Compose Rz(angle) on ``target`` where ``formula`` is 1, with no other effect.

    Half the rotation is done, and undone between two toggles by the formula; or half is done
    where one factor is 1, and undone between toggles by the other.
    """

    def candidates() -> Iterator[Recipe]:
        half = fixed([turn("z", target, angle / 2)], toggles.prices.turn(angle / 2))
        yield around(half, toggles.recipe(formula, target, spare))
        if formula.kind is Kind.AND and not formula.negated and len(formula.parts) <= MAX_FACTORS:
            if formula.size == 3 and formula.is_cube:
                yield _gray_rotation(formula.parts, target, angle, toggles)
            for first, second, lent in splits(formula, len(spare)):
                half = loose_rotation(second, target, angle / 2, spare[lent:], toggles)
                yield around(half, toggles.recipe(first, target, spare[:lent]))

    return cheapest(candidates())


def around(diagonal: Recipe, toggle: Recipe) -> Recipe:
    """Compose the commutator of a diagonal gate and a toggle."""
    return Recipe(
        2 * (diagonal.cost + toggle.cost), lambda: commutator(diagonal.build(), toggle.build())
    )


def loose_rotation(
    formula: Formula, target: int, angle: float, spare: Sequence[int], toggles: Toggles
) -> Recipe:
    """Compose Rz(angle) on ``target`` where ``formula`` is 1, up to phases on the other qubits."""
    half = fixed([turn("z", target, angle / 2)], toggles.prices.turn(angle / 2))
    recipes = [around(half, toggles.recipe(formula, target, spare))]
    if len(formula.factors()) > 1:
        for split in splits(formula, len(spare)):
            cost = _split_cost(split, len(spare), toggles) + 4 * toggles.prices.turn(angle / 4)
            recipes.append(
                Recipe(cost, partial(toggles.loose_turn, split, target, spare, "z", angle))
            )
    return cheapest(recipes)


def _split_cost(split: Split, spare: int, toggles: Toggles) -> float:
    first, second, lent = split
    return 2 * (toggles.cost(first, lent) + toggles.cost(second, spare - lent))


def _gray_rotation(
    literals: Sequence[Formula], target: int, angle: float, toggles: Toggles
) -> Recipe:
    count = 1 << len(literals)
    ops = []
    for changed, code in gray_walk(range(count)):
        for index in set_bits(changed):
            ops += toggles.build(literals[index], target, (), "x")
        if code is not None:
            ops.append(turn("z", target, angle / count * (-1) ** code.bit_count()))
    return fixed(ops, count * (toggles.prices.cx + toggles.prices.turn(angle / count)))


def positive(literals: Sequence[Formula]) -> Recipe:
    """Compose the X gates that make each of the literals equal to its qubit."""
    return fixed([Op("x", (part.support.bit_length() - 1,)) for part in literals if part.negated])


def rotation_ladder(literals: Sequence[Formula], toggles: Toggles) -> Recipe:
    """Compose the sign (−1)^(product of ``literals``) on their own qubits.

    exp(iθ·c·t) is Rz(θ) on t where c is 1, times exp(iθ·c/2), for which t is a spare qubit.
    """
    plain = [~part if part.negated else part for part in literals]
    qubits = [part.support.bit_length() - 1 for part in literals]
    angle, recipes = math.pi, []
    for last in range(len(plain) - 1, 0, -1):
        controls = product(plain[:last])
        recipes.append(rotation(controls, qubits[last], angle, qubits[last + 1 :], toggles))
        angle /= 2
    recipes.append(fixed([turn("z", qubits[0], angle)], toggles.prices.turn(angle)))
    return within(positive(literals), in_turn(recipes))
