"""Formulas of XORs, ANDs and multiplexers over the values of qubits."""

from __future__ import annotations

from collections.abc import Iterable
from enum import IntEnum

from ...algebra.bits import set_bits
from ...algebra.cubes import Cube


class Kind(IntEnum):
    """What a formula does with its parts."""

    PARITY = 0  # no parts: the XOR of the qubits in ``support``
    XOR = 1
    AND = 2
    MUX = 3  # a qubit, the value where it is 1, and the value where it is 0


class Formula:
    """A node of a formula; ``negated`` complements it.

    Attributes:
        support: The mask of the qubits it reads.
        size: How many times it reads a qubit.
        shape: Equal for formulas that differ only in their qubits and in the signs of their sums
            and literals, and so cost the same.
    """

    __slots__ = ("_halves", "kind", "negated", "parts", "shape", "size", "support")

    def __init__(
        self, kind: Kind, parts: tuple[Formula, ...], negated: bool = False, support: int = 0
    ) -> None:
        self.kind, self.parts, self.negated = kind, parts, negated
        size = support.bit_count()
        for part in parts:
            support |= part.support
            size += part.size
        self.support: int = support
        self.size: int = size
        sign = negated and (kind is Kind.AND or not size)
        self.shape: int = hash((kind, sign, size, *[part.shape for part in parts]))
        self._halves: dict[int, tuple[Formula, Formula]] | None = None

    @property
    def is_literal(self) -> bool:
        """Whether this is one qubit or its negation."""
        return self.kind is Kind.PARITY and self.size == 1

    @property
    def is_cube(self) -> bool:
        """Whether this is a product of literals on distinct qubits."""
        factors = self.factors()
        return self.support.bit_count() == len(factors) and all(f.is_literal for f in factors)

    def __invert__(self) -> Formula:
        return Formula(self.kind, self.parts, not self.negated, 0 if self.parts else self.support)

    def factors(self) -> tuple[Formula, ...]:
        """Return formulas whose product this is."""
        return self.parts if self.kind is Kind.AND and not self.negated else (self,)

    def halves(self, cut: int) -> tuple[Formula, Formula]:
        """Return the products of the parts before ``cut`` and of the others."""
        if self._halves is None:
            self._halves = {}
        if cut not in self._halves:
            self._halves[cut] = product(self.parts[:cut]), product(self.parts[cut:])
        return self._halves[cut]

    def branches(self) -> tuple[Formula, ...]:
        """Return the summands of an XOR or a multiplexer, its negation aside."""
        if self.kind is Kind.XOR:
            return self.parts
        selector, high, low = self.parts
        return product((selector, high)), product((~selector, low))


def parity(mask: int, negated: bool = False) -> Formula:
    """Return the XOR of the qubits in ``mask``."""
    return Formula(Kind.PARITY, (), negated, mask)


ONE = parity(0, negated=True)


def product(factors: Iterable[Formula]) -> Formula:
    """Multiply formulas. The factors are kept from small to large."""
    parts = [part for f in factors for part in f.factors() if part.size or not part.negated]
    if len(parts) < 2:
        return parts[0] if parts else ONE
    parts.sort(key=lambda part: part.size)
    return Formula(Kind.AND, tuple(parts))


def cube_formula(cube: Cube) -> Formula:
    """Return the product of a cube's literals."""
    return product(parity(1 << q, negated=not cube.value >> q & 1) for q in set_bits(cube.mask))


def total(summands: Iterable[Formula]) -> Formula:
    """Add formulas mod 2. The linear summands become one, which comes last."""
    parts, mask, negated = [], 0, False
    for summand in summands:
        negated ^= summand.negated
        summand = ~summand if summand.negated else summand
        for part in summand.parts if summand.kind is Kind.XOR else (summand,):
            if part.kind is Kind.PARITY:
                mask ^= part.support
            else:
                parts.append(part)
    if mask or not parts:
        parts.append(parity(mask))
    result = parts[0] if len(parts) == 1 else Formula(Kind.XOR, tuple(parts))
    return ~result if negated else result


def mux(selector: Formula, high: Formula, low: Formula) -> Formula:
    """Return ``high`` where the literal ``selector`` is 1, and ``low`` elsewhere."""
    if high.kind is low.kind is Kind.PARITY and high.support == low.support:
        return low if high.negated == low.negated else total((low, selector))
    return Formula(Kind.MUX, (selector, high, low))
