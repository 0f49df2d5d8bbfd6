"""Shallow CX circuits that take wires from some parities to others."""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ....algebra.bits import mask_of

Steps: TypeAlias = list[tuple[int, int]]
"""CX gates, each as its control and its target."""


def after(steps: Iterable[tuple[int, int]], values: Sequence[int]) -> list[int]:
    """Return the parities on the wires once the gates have run."""
    values = list(values)
    for control, target in steps:
        values[target] ^= values[control]
    return values


def units(num_variables: int) -> list[int]:
    """Return the parities that wires start with."""
    return [1 << j for j in range(num_variables)]


def bit_matrix(parities: Iterable[int], num_variables: int) -> NDArray[np.float64]:
    """Return a row of 0s and 1s for each parity."""
    rows = [[parity >> j & 1 for j in range(num_variables)] for parity in parities]
    return np.array(rows, float).reshape(-1, num_variables)


def eliminated(values: Sequence[int], order: Sequence[int]) -> Steps:
    """Return gates that leave variable j on wire j, for each j in ``order``, and 0 on the rest.

    This is Gauss-Jordan elimination, with the wires that hold a variable joined in a tree.

    >>> eliminated([0b11, 0b10, 0b11], [0, 1])
    [(0, 2), (1, 0)]
    """
    values, steps, free = list(values), [], set(range(len(values)))
    times = [0] * len(values)

    def add(control: int, target: int) -> None:
        values[target] ^= values[control]
        times[control] = times[target] = max(times[control], times[target]) + 1
        steps.append((control, target))

    for j in order:
        holders = sorted((wire for wire in free if values[wire] >> j & 1), key=times.__getitem__)
        if j not in holders:
            add(holders[0], j)
            holders.append(j)
        while len(holders) > 1:
            holders.sort(key=times.__getitem__)
            control, target = holders[:2] if holders[1] != j else holders[1::-1]
            add(control, target)
            holders.remove(target)
        free.remove(j)
    for j in reversed(order):
        for wire in reversed(order):
            if wire != j and values[wire] >> j & 1:
                add(j, wire)
    return steps


def homeward(values: Sequence[int], goals: Sequence[int], rng: random.Random) -> Steps:
    """Return gates from one basis of parities to another, in few layers.

    Layers are added at both ends while they bring the matrix between the two bases, and its
    inverse, nearer the identity. Elimination does the rest.
    """
    size, order = len(values), list(range(len(values)))
    if list(values) == list(goals):
        return []
    to_values, to_goals = (eliminated(basis, order) for basis in (values, goals))
    matrix = bit_matrix(after([*to_goals, *to_values[::-1]], units(size)), size)
    inverse = bit_matrix(after([*to_values, *to_goals[::-1]], units(size)), size)
    first: Steps = []
    last: Steps = []
    while True:
        front, back = _layer(matrix, inverse, rng), _layer(inverse, matrix, rng)
        first, last = first + front, last + back
        if not front and not back:
            break
    rng.shuffle(order)
    rest = eliminated([mask_of(np.flatnonzero(row).tolist()) for row in matrix], order)
    return first + rest + last[::-1]


def _layer(matrix: NDArray[np.float64], inverse: NDArray[np.float64], rng: random.Random) -> Steps:
    """Apply gates on different wires that lower both matrices' distance from the identity."""
    size, identity = len(matrix), np.eye(len(matrix))
    steps: Steps = []
    barred = size * size * identity + np.random.default_rng(rng.getrandbits(32)).random(
        (size, size)
    )
    while True:
        rows, columns = (1 - 2 * (each != identity) for each in (matrix, inverse))
        change = matrix @ rows.T + columns.T @ inverse + barred
        control, target = divmod(int(change.argmin()), size)
        if change[control, target] >= 0:
            return steps
        matrix[target] = matrix[target] != matrix[control]
        inverse[:, control] = inverse[:, control] != inverse[:, target]
        barred[[control, target]] = barred[:, [control, target]] = size * size
        steps.append((control, target))
