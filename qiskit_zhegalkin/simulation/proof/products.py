"""Boolean functions as XORs of inputs and of products, each of two earlier such sums.

A *sum* is an integer: bit 0 is the constant 1, and bit j is *atom* j, an input or a product. So
XOR is ``^``, and whatever a circuit adds to a wire and takes off again leaves no trace.

A solver alone cannot show that two multipliers agree. But most products of a function are XORs of
its circuit's, and each is quickly proved so from the few products below it.
"""

from __future__ import annotations

import random
from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import reduce
from operator import and_

from ...algebra.bits import combine, mask_of, set_bits
from ...algebra.limits import LimitError, check_limit
from ...algebra.span import Span
from ...logic.xag.graph import Graph
from .nearby import NearbyProofs
from .solver import SumSolver

MAX_ATOMS = 50_000
"""Inputs and products. Their memory grows with the square."""

_RARE = 12
_MERGE_CONFLICTS, _MAX_ASKED, _MAX_FAILED = 500, 2_000, 16


class Products:
    """The atoms. The first ``num_inputs`` are inputs.

    Args:
        num_inputs: How many inputs there are.
        num_rows: How many random rows suggest which sums are equal. With more rows than atoms,
            a product that is an XOR of earlier atoms shows as one.
        merges: Whether to make no atom of a product that is proved to be such an XOR.
        max_conflicts: Bounds the solver's work on each question of :meth:`find`.
    """

    def __init__(self, num_inputs: int, num_rows: int, *, merges: bool, max_conflicts: int) -> None:
        self.num_inputs, self._merges = num_inputs, merges
        self.factors: list[tuple[int, int]] = [(0, 0)] * (1 + num_inputs)
        self._known: dict[tuple[int, int], int] = {}
        self._nearby = NearbyProofs(self.factors, num_inputs)
        self._solver = SumSolver(self.factors, num_inputs, max_conflicts)
        self._questions_left = _MAX_ASKED
        self._rows = [(1 << num_rows) - 1, *_random_columns(num_inputs, num_rows)]
        self._pivots = Span()
        for atom in range(1 + num_inputs if merges else 0):
            self._relation(atom)

    def multiply(self, a: int, b: int) -> int:
        """Return the product of two sums."""
        # Any two of p, q and p ⊕ q, negated or not, have the product p·q but for a linear term.
        u, v = a & ~1, b & ~1
        p, q, last = sorted((u, v, u ^ v))
        linear = u * (b & 1) ^ v * (a & 1) ^ a & b & 1
        if not p:
            return linear ^ (q if u == v else 0)
        linear ^= u ^ v ^ last if last in (u, v) else 0
        if (product := self._known.get((p, q))) is None:
            product = self._known[p, q] = self._new_product(a, b) ^ linear
        return product ^ linear

    def is_known(self, a: int, b: int) -> bool:
        """Tell whether two sums with no constant have a product that needs no new atom."""
        p, q, _ = sorted((a, b, a ^ b))
        return (p, q) in self._known

    def _new_product(self, p: int, q: int) -> int:
        atom = len(self.factors)
        check_limit("products", atom, MAX_ATOMS)
        self.factors.append((p, q))
        if self._merges and (relation := self._relation(atom)) and self._holds(relation, atom):
            del self.factors[atom], self._rows[atom]
            return relation ^ 1 << atom
        return 1 << atom

    def _holds(self, relation: int, atom: int) -> bool:
        # A product that is hardly ever 1 seems to be many things that it is not.
        if self.is_rare([1 << atom]):
            return self._nearby.is_zero(relation, briefly=True)
        if self._nearby.is_zero(relation):
            return True
        if self._questions_left <= 0:
            return False
        self._questions_left -= 1
        with suppress(LimitError):
            if self._solver.is_product(relation ^ 1 << atom, *self.factors[atom], _MERGE_CONFLICTS):
                return True
        self._questions_left -= _MAX_ASKED // _MAX_FAILED
        return False

    def values(self, total: int) -> int:
        """Return the values of a sum on the random rows."""
        rows = self._rows
        for p, q in self.factors[len(rows) :]:
            rows.append(combine(rows, p) & combine(rows, q))
        return combine(rows, total)

    def is_rare(self, sums: Iterable[int]) -> bool:
        """Tell whether hardly any random row makes all the sums 1."""
        return reduce(and_, map(self.values, sums)).bit_count() <= _RARE

    def _relation(self, atom: int) -> int:
        """Return a sum of the atom and earlier ones that is 0 on the random rows, if any is."""
        rows, total = self._pivots.add(self.values(1 << atom), 1 << atom)
        return 0 if rows else total

    def is_plainly_zero(self, total: int) -> bool:
        """Try to prove a sum 0 from the products nearest to it."""
        return not total or (not self.values(total) and self._nearby.is_zero(total))

    def atoms_at(self, point: int) -> int:
        """Return the mask of the atoms that are 1 where the inputs are the bits of ``point``."""
        mask = 2 * point + 1
        for atom, (p, q) in enumerate(self.factors):
            mask |= ((p & mask).bit_count() & (q & mask).bit_count() & 1) << atom
        return mask

    def below(self, sums: Iterable[int]) -> list[int]:
        """List the atoms that the sums read, directly or not."""
        needed, atoms = 0, []
        for total in sums:
            needed |= total
        while needed > 1:
            atoms.append(atom := needed.bit_length() - 1)
            needed = needed ^ 1 << atom | self.factors[atom][0] | self.factors[atom][1]
        return atoms[::-1]

    def graph(self, sums: Sequence[int]) -> Graph:
        """Return a graph whose outputs are the sums."""
        return self._solver.graph(sums)

    def find(self, sums: Sequence[int]) -> int | None:
        """Return an input at which any of the sums is 1, or None; or raise ``LimitError``."""
        sums = [total for total in dict.fromkeys(sums) if total]
        for total in sums:
            if rows := self.values(total):
                row, columns = next(set_bits(rows)), self._rows[1 : 1 + self.num_inputs]
                return mask_of(j for j, column in enumerate(columns) if column >> row & 1)
        sums = [total for total in sums if not self._nearby.is_zero(total)]
        return self._solver.find(sums) if sums else None


def _random_columns(num_inputs: int, num_rows: int) -> list[int]:
    """Half of the rows are fair, and the others mostly 0 or mostly 1, as long products need."""
    rng = random.Random(0)
    skewed, flipped, *depths = (rng.getrandbits(num_rows) for _ in range(6))
    columns = []
    for _ in range(num_inputs):
        column = rng.getrandbits(num_rows) & ~(skewed & rng.getrandbits(num_rows))
        for depth in depths:
            column &= ~(skewed & depth & rng.getrandbits(num_rows))
        columns.append(column ^ flipped)
    return columns
