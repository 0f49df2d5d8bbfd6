"""Visit products of literals one after another, each for one AND (unary iteration).

The products form a tree, in which a child is its parent times one more literal. The invariant is
that while a node is visited, the ancillas hold the products on the path to it, one for each depth.
So a tree of any size takes only as many ancillas as it is deep.

The tree comes from a table by Davio's expansion f = f0 + x·(f0 + f1), which gives the monomials
of the Zhegalkin polynomial. Where f1 is the emptier half, it is f = f1 + ¬x·(f0 + f1), and where a
table is sparse, Shannon's f = ¬x·f0 + x·f1 has fewer terms still.

This table of two selectors, on wires 0 and 1, has the rows 5, 5, 5 and 4, so it is 5 + x1·x0·1:

>>> [([sorted(literal) for literal in path], row) for path, row in expand(0x4555, [0, 1], 4)]
[([], 5), ([[1], [0]], 1)]

Each AND lands on a wire that is 0 wherever its parent is 0. Margolus's three-CX gate leaves no
phase on such a wire. So a product turns into its sibling by one such gate, on the difference of
their literals, and not by two.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..toffoli.graph.moves import PHASE, Kind, Move, only, wires_of
from ..toffoli.graph.program import CONSTANTS, ONE, Sum
from .parities import Read

Literals: TypeAlias = tuple[Sum, ...]
"""The literals of a product, from the root of the tree down."""
Term: TypeAlias = tuple[Literals, int]
"""A product, and the bits that it multiplies."""
Visit: TypeAlias = Callable[[Sum, int], Iterable[Move | Read]]
"""Gives what to do with a term's bits, while its product is on one wire or is the constant 1."""

_SHANNON_GAIN = 0.8
"""Shannon's expansion must leave this share of the ones, since its tree takes a third more gates
for each term."""


def expand(
    table: int, selectors: Sequence[int], row_bits: int, path: Literals = ()
) -> Iterator[Term]:
    """Write a table as an XOR of terms. Row i starts at bit i·``row_bits``.

    Bit j of a row's number is the value of the wire ``selectors[j]``.
    """
    if not table:
        return
    if not selectors:
        yield path, table
        return
    *rest, wire = selectors
    half = row_bits << len(rest)
    low, high = table & (1 << half) - 1, table >> half
    on, off = (*path, only(wire)), (*path, only(wire) | CONSTANTS[1])
    ones_low, ones_high = low.bit_count(), high.bit_count()
    if ones_low + ones_high < _SHANNON_GAIN * (min(ones_low, ones_high) + (low ^ high).bit_count()):
        halves = (high, on), (low, off)
    elif 2 * ones_high < ones_low or _count_rows(high, row_bits) < _count_rows(low, row_bits):
        halves = (high, path), (low ^ high, off)
    else:
        halves = (low, path), (low ^ high, on)
    for part, its_path in halves:
        yield from expand(part, rest, row_bits, its_path)


def _count_rows(table: int, row_bits: int) -> int:
    """Count the rows up to the last that is not 0. Those that pad a table then cost nothing."""
    return -(-table.bit_length() // row_bits)


def bilinear_terms(
    bits: NDArray[np.uint8], selectors: Sequence[int], listed: Sequence[int], *, first: bool
) -> list[Term]:
    """Return the terms of Σ ``bits[s, i, k]``·[selectors = s]·``listed[i]``·(place k).

    A term's bits are a parity of the places, and ``listed[0]`` is ``ONE``. The other listed wires
    are the leaves of one tree or, if they come ``first``, the roots of a tree each.
    """
    packed = np.packbits(bits, axis=2, bitorder="little")
    size = 8 * packed.shape[2]
    paths: list[Literals] = [(), *((only(wire),) for wire in listed[1:])]
    if first:
        tables = (int.from_bytes(packed[:, i].tobytes(), "little") for i in range(len(listed)))
        trees = zip(tables, paths, strict=True)
        return [term for table, root in trees for term in expand(table, selectors, size, root)]
    table = int.from_bytes(packed.tobytes(), "little")
    return [
        ((*path, *leaf), parity)
        for path, row in expand(table, selectors, size * len(listed))
        for i, leaf in enumerate(paths)
        if (parity := row >> size * i & (1 << size) - 1)
    ]


def apply_sign(product: Sum, parity: int) -> list[Move | Read]:
    """Visit a term by negating the state where its product and its parity are both 1."""
    return [Read(parity, PHASE, product)]


@dataclass
class _Node:
    bits: int = 0
    children: dict[Sum, _Node] = field(default_factory=dict)

    @cached_property
    def height(self) -> int:
        """The ancillas that the products below this one take."""
        return max((child.height + 1 for child in self.children.values()), default=0)


class Walk:
    """Visits terms with the given clean ancillas. A product of two literals needs at least one.

    With fewer ancillas than the tree is deep, the products near the root are each computed
    straight from their literals, by one larger gate. They are few, so a few missing cost little.

    Args:
        ancillas: The wires to use, the first ones first.
        visit: What to do at each term.
        measure: Undo an AND by measuring it.
    """

    def __init__(self, ancillas: Sequence[int], visit: Visit, *, measure: bool) -> None:
        self._ancillas, self._visit, self._measure = ancillas, visit, measure

    def over(self, terms: Iterable[Term]) -> list[Move | Read]:
        """Return the moves that visit each of ``terms``."""
        root = _Node()
        for path, bits in terms:
            node = root
            for literal in path:
                node = node.children.get(literal) or node.children.setdefault(literal, _Node())
            node.bits ^= bits
        items = list(self._visit(CONSTANTS[1], root.bits)) if root.bits else []
        for literal, child in root.children.items():
            self._from_literals(child, (literal,), items)
        return items

    def _from_literals(self, node: _Node, path: Literals, items: list[Move | Read]) -> None:
        """Compute a node without its parent, and walk those of its subtrees that fit."""
        if len(path) == 1:
            (wire,), free = wires_of(path[0]), self._ancillas
            compute = [Move(Kind.ADD, wire, (CONSTANTS[1],))] * (ONE in path[0])
        else:
            wire, free = self._ancillas[0], self._ancillas[1:]
            kind = Kind.FRESH if self._measure and len(path) == 2 else Kind.PRODUCT
            compute = [Move(kind, wire, path)]
        fitting = {key: child for key, child in node.children.items() if child.height < len(free)}
        if node.bits or fitting:
            items += compute
            self._below(_Node(node.bits, fitting), only(wire), free, items)
            items += (move.inverse() for move in compute)
        for literal, child in node.children.items():
            if literal not in fitting:
                self._from_literals(child, (*path, literal), items)

    def _below(
        self, node: _Node, product: Sum, free: Sequence[int], items: list[Move | Read]
    ) -> None:
        """Visit a node whose product is on a wire, and then all below it."""
        if node.bits:
            items += self._visit(product, node.bits)
        held = CONSTANTS[0]
        for literal, child in node.children.items():
            items += self._switch(product, held, literal, free[0])
            self._below(child, only(free[0]), free[1:], items)
            held = literal
        if held:
            items += self._switch(product, held, CONSTANTS[0], free[0])

    def _switch(self, product: Sum, old: Sum, new: Sum, wire: int) -> list[Move]:
        """Turn product·old on ``wire`` into product·new. Either literal may be the constant 0."""
        if old ^ new == CONSTANTS[1]:
            return [Move(Kind.ADD, wire, (product,))]
        if not self._measure:
            return [Move(Kind.SELECT, wire, (product, old ^ new, CONSTANTS[0]))]
        erase = [Move(Kind.FRESH, wire, (product, old), undone=True)] if old else []
        return [*erase, Move(Kind.FRESH, wire, (product, new))] if new else erase
