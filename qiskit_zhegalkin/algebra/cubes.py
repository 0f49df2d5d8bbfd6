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
