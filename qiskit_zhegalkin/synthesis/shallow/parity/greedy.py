"""A parity network without ancillas, built one full layer at a time.

Each parity that is still to be visited is written in terms of what the wires hold now, and its
*distance* is the number of wires in that sum, less one. It is worth 1 at distance 0, where it is
visited, and a few times less with each step away. A layer is filled with the CX gates that add
most to the total worth. That total only rises, so the search ends.
"""

from __future__ import annotations

import random
from collections.abc import Collection

import numpy as np

from .linear import Steps, bit_matrix

_DECAY = (2.5, 6.0)
"""The range from which each try draws how many times less a parity is worth one step further."""
_NOISE = 0.1
"""Gains are scaled by up to this share, so that tries differ."""


def greedy_steps(parities: Collection[int], num_variables: int, rng: random.Random) -> Steps:
    """Return CX gates that visit the parities. They leave the wires in any basis.

    >>> len(greedy_steps([0b0011, 0b1100, 0b1111], 4, random.Random(0)))
    3
    """
    noise = np.random.default_rng(rng.getrandbits(32))
    worth = rng.uniform(*_DECAY) ** (1.0 - np.arange(num_variables + 2))
    nearer, further = np.roll(worth, 1) - worth, np.roll(worth, -1) - worth
    rows = bit_matrix((parity for parity in parities if parity & parity - 1), num_variables)
    steps: Steps = []

    def add(control: int, target: int) -> None:
        nonlocal rows
        rows[:, control] = rows[:, control] != rows[:, target]
        rows = rows[rows.sum(1) > 1]
        steps.append((control, target))

    while len(rows):
        before = len(steps)
        scale = (1 - np.eye(num_variables)) * (1 + _NOISE * noise.random((num_variables,) * 2))
        for _ in range(num_variables // 2):
            sizes = rows.sum(1).astype(int)
            gains = ((rows.T * (nearer - further)[sizes]) @ rows + further[sizes] @ rows) * scale
            control, target = divmod(int(gains.argmax()), num_variables)
            if gains[control, target] <= 1e-12:
                break
            add(control, target)
            scale[[control, target]] = scale[:, [control, target]] = 0
        if len(steps) == before:  # Nothing gains, so fetch the nearest parity at any price.
            wires = np.flatnonzero(rows[rows.sum(1).argmin()]).tolist()
            while len(wires) > 1:
                add(wires[0], wires[1])
                wires = [*wires[2:], wires[1]]
    return steps
