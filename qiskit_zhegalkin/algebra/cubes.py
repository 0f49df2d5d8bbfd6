"""Cubes (products of literals) and covers (XORs of cubes shared among outputs)."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple, TypeAlias


class Cube(NamedTuple):
    """The product that is 1 where ``x & mask == value``. A monomial has ``value == mask``."""

    mask: int
    value: int


Cover: TypeAlias = dict[Cube, int]
"""Maps each cube to the non-empty bit set of the outputs that it is XORed into."""


def xor_cover(entries: Iterable[tuple[Cube, int]]) -> Cover:
    """Add up ``(cube, outputs)`` pairs mod 2."""
    cover: Cover = {}
    for cube, outputs in entries:
        cover[cube] = cover.get(cube, 0) ^ outputs
    return {cube: outputs for cube, outputs in cover.items() if outputs}


def without_minterms(cover: Cover, num_inputs: int) -> Cover:
    """Replace pairs of cubes that read every input by cubes that leave one out.

    The two are the ends of a path through the table, and each step of the path is such a cube.

    >>> without_minterms({Cube(0b11, 0b00): 1, Cube(0b11, 0b11): 1}, 2)
    {Cube(mask=2, value=0): 1, Cube(mask=1, value=1): 1}
    """
    full, entries = (1 << num_inputs) - 1, []
    waiting: dict[int, int] = {}
    for cube, outputs in cover.items():
        if cube.mask != full:
            entries.append((cube, outputs))
        elif (row := waiting.pop(outputs, None)) is None:
            waiting[outputs] = cube.value
        else:
            while differing := row ^ cube.value:
                bit = differing & -differing
                entries.append((Cube(full ^ bit, row & ~bit), outputs))
                row ^= bit
    return xor_cover([*entries, *((Cube(full, row), outputs) for outputs, row in waiting.items())])
