"""Products of affine literals, and the spare wires that a product brings with it.

Once t = a·b stands in a product, a is known to be 1 wherever the product can be non-zero. So a is
*conditionally clean* (Khattar and Gidney, arXiv:2407.17966): it can hold another AND, as long as
t stays in the product to guard it.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from ....algebra.bits import combine, set_bits
from ....algebra.cubes import Cover
from ....algebra.walsh import walsh_coefficients
from ..plan import Terms, add_terms

Literal: TypeAlias = int
"""The parity ``literal >> 1``, negated if ``literal & 1``."""


class Spare(NamedTuple):
    """A literal that is 1 wherever all of ``guards`` are."""

    literal: Literal
    guards: frozenset[Literal]


class Product(NamedTuple):
    """An AND of literals with independent parities."""

    literals: frozenset[Literal]
    spares: tuple[Spare, ...] = ()

    def literal_on(self, parity: int) -> Literal | None:
        """Return the literal whose parity is ``parity``, if there is one."""
        return next((x for x in (parity << 1, parity << 1 | 1) if x in self.literals), None)

    def join(self, u: int, v: int, product: Literal, used: Spare | None, flip: int) -> Product:
        """Replace the literals on ``u`` and ``v`` by one, given that ``product`` equals u·v."""
        a, b = (x for x in self.literals if x >> 1 in (u, v))
        joined = product ^ (a & 1) * (b & ~1) ^ (b & 1) * (a & ~1) ^ a & b & 1
        guards = frozenset([joined]) | (used.guards if used else frozenset())
        spares = [
            Spare(literal, old - {a, b} | guards if old & {a, b} else old)
            for literal, old in self.spares
            if not (literal >> 1 & flip).bit_count() & 1
        ]
        spares += [Spare(x, guards) for x in sorted((a, b))]
        return Product(self.literals - {a, b} | {joined}, tuple(spares))


def cover_products(cover: Cover, num_inputs: int, *, phase: bool) -> list[Product]:
    """Return the products of y·f(x), where a cube's outputs make one literal."""
    products = []
    for (mask, value), outputs in sorted(cover.items()):
        literals = {2 << j | ~value >> j & 1 for j in set_bits(mask)}
        if not phase:
            literals.add(outputs << num_inputs + 1)
        products.append(Product(frozenset(literals)))
    return products


def merge_products(products: Iterable[Product]) -> list[Product]:
    """Apply A·a + A·b = A·(a + b) wherever it fits."""
    kept: dict[frozenset[Literal], Product] = {}
    by_rest: dict[frozenset[Literal], frozenset[Literal]] = {}
    queue = list(products)
    while queue:
        product = queue.pop()
        if kept.pop(product.literals, None):
            continue
        rests = [product.literals - {x} for x in sorted(product.literals)]
        for rest in rests:
            if (other := kept.get(by_rest.get(rest, rest))) is None:
                continue
            (a,), (b,) = product.literals - rest, other.literals - rest or {1}
            if a ^ b == 1 or _is_independent([x >> 1 for x in (*rest, a ^ b)]):
                del kept[other.literals]
                spares = tuple(s for s in product.spares if s.guards <= rest and s in other.spares)
                queue.append(Product(rest if a ^ b == 1 else rest | {a ^ b}, spares))
                break
        else:
            kept[product.literals] = product
            by_rest.update(dict.fromkeys(rests, product.literals))
    return list(kept.values())


def _coordinates(parities: Iterable[int]) -> tuple[list[int], dict[int, int]]:
    """Return a basis chosen from ``parities``, and each of them as a bit set of that basis."""
    basis: list[int] = []
    reduced: list[tuple[int, int]] = []
    coordinates = {}
    for parity in parities:
        rest, used = parity, 0
        for vector, its in reduced:
            if rest ^ vector < rest:
                rest, used = rest ^ vector, used ^ its
        if rest:
            reduced.append((rest, used | 1 << len(basis)))
            used = 1 << len(basis)
            basis.append(parity)
        coordinates[parity] = used
    return basis, coordinates


def _is_independent(parities: Sequence[int]) -> bool:
    return len(_coordinates(parities)[0]) == len(parities)


def find_flip(flipped: int, kept: Iterable[int]) -> int | None:
    """Return a direction that flips the parity ``flipped`` and none of ``kept``, if one exists."""
    rows: list[tuple[int, int]] = []
    for parity, wanted in [*((p, 0) for p in sorted(set(kept))), (flipped, 1)]:
        for row, _ in rows:
            if parity & row & -row:
                parity ^= row
        if parity:
            rows.append((parity, wanted))
        elif wanted:
            return None
    flip = 0
    for row, wanted in reversed(rows):
        flip |= (row & -row) * (wanted ^ (row & flip).bit_count() & 1)
    return flip


def joint_terms(products: Sequence[Product], max_rank: int) -> Terms | None:
    """Return the terms of the XOR of ``products``, unless they span too many parities."""
    basis, coordinates = _coordinates(sorted({x >> 1 for p in products for x in p.literals}))
    if len(basis) > max_rank:
        return None
    rows = np.arange(1 << len(basis))
    table = np.zeros(len(rows), np.uint8)
    for product in products:
        values = np.ones(len(rows), np.uint8)
        for literal in product.literals:
            values &= np.bitwise_count(rows & coordinates[literal >> 1]) ^ literal & 1
        table ^= values
    angles = walsh_coefficients(table)
    return {combine(basis, int(p)): float(angles[p]) for p in np.flatnonzero(angles)}


def separate_terms(products: Iterable[Product]) -> Terms:
    """Return the sum of the products' own terms, each with the sign that cancels more."""
    total: Terms = {}
    for product in products:
        terms = [(0, 0.5 ** len(product.literals))]
        for literal in sorted(product.literals):
            terms += [(p ^ literal >> 1, angle if literal & 1 else -angle) for p, angle in terms]
        add_terms(total, terms, cancelling_sign(total, terms))
    return total


def cancelling_sign(total: Terms, terms: Sequence[tuple[int, float]]) -> int:
    """Return the sign with which ``terms`` cancel the most of ``total``."""
    votes = 0
    for parity, angle in terms if total else ():
        if parity & parity - 1 and (present := total.get(parity)) is not None:
            votes += (present == -angle) - (present == angle)
    return -1 if votes < 0 else 1
