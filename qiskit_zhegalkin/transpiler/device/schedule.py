"""Short schedules, from the freedom to reorder gates that commute."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import TypeAlias

Timed: TypeAlias = tuple[Sequence[Hashable], str, int]
"""A gate's wires, a letter for each, and its picoseconds.

The letter names the Pauli operator that the gate commutes with on that wire, or is ``-``. Two
gates commute if they have the same operator on every wire that they share.
"""

_MAX_OVERTAKEN = 12
"""Commuting gates on one wire that a gate may pass, which keeps the packing linear in time."""


def picoseconds(seconds: float) -> int:
    """Whole numbers make equal times compare as equal."""
    return round(seconds * 1e12)


def pack(gates: Iterable[Timed]) -> tuple[list[int], dict[Hashable, int]]:
    """Start each gate in turn in the first gap that it fits, past any gates that it commutes with.

    Returns when each gate starts, and when each wire is done.
    """
    starts = []
    done: dict[Hashable, int] = defaultdict(int)
    # Each wire's latest run of commuting gates: its letter, its opening, and when it is busy.
    letters: dict[Hashable, str] = {}
    opening: dict[Hashable, int] = {}
    busy: dict[Hashable, list[tuple[int, int]]] = {}
    for wires, axes, length in gates:
        start, taken = 0, []
        for wire, axis in zip(wires, axes, strict=True):
            if axis == "-" or letters.get(wire) != axis or len(busy[wire]) > _MAX_OVERTAKEN:
                letters[wire], opening[wire], busy[wire] = axis, done[wire], []
            start = max(start, opening[wire])
            taken += busy[wire]
        for begin, end in sorted(taken):
            if start + length <= begin:
                break
            start = max(start, end)
        for wire in wires:
            busy[wire].append((start, start + length))
            done[wire] = max(done[wire], start + length)
        starts.append(start)
    return starts, done


def short_order(gates: Sequence[Timed], rounds: int) -> list[int]:
    """Return an equivalent order of the gates in which they start late and end together.

    Packing towards each end in turn, nearest gates first, never lengthens a schedule.
    """
    order = list(range(len(gates)))
    for _ in range(2 * rounds - 1):
        order.reverse()
        starts, _ = pack(gates[index] for index in order)
        times = {i: (start + gates[i][2], start) for i, start in zip(order, starts, strict=True)}
        order.sort(key=times.__getitem__)
    return order[::-1]
