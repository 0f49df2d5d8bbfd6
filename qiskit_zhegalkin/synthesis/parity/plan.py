"""A diagonal unitary as phase polynomials, nested inside Toffoli gates.

Hadamard gates on its outputs turn a bit-flip oracle into the phase oracle of y·f(x), so every
oracle is diagonal. A plan says what to compute and leaves the CX gates to a later search.

The invariant is that every plan, and every part of one, is diagonal. So the parts may run in any
order, and a Toffoli gate that is undone after its part may have any relative phase.

The sign of x0·x1·x2 has seven terms, four of them on parities of several variables. With the
product x0·x1 in the ancilla x3, it is the sign of x2·x3, which has only one such term:

>>> inner = Plan({0b0000: 1 / 4, 0b0100: -1 / 4, 0b1000: -1 / 4, 0b1100: 1 / 4})
>>> plan = Plan({}, [(Toffoli(u=0b0001, v=0b0010, flip=0b1000), inner)])
>>> plan.num_toffolis, plan.num_rotations, plan.estimate
(1, 3, 11)

That does not pay yet, but each further variable doubles the terms and adds only one Toffoli gate.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from ...algebra.bits import set_bits

Terms: TypeAlias = dict[int, float]
"""A phase polynomial. ``{p: θ}`` is |z⟩ → exp(iπ Σ θ·(−1)^(p·z)) |z⟩.

Parity 0 holds the global phase. Angles are in units of π, so those of a Boolean function are dyadic
and floats hold them exactly.
"""

TOLERANCE = 1e-12
"""Angles this close are equal. It matters only for those that are not dyadic."""


def dot(a: int, b: int) -> int:
    """Return the inner product of two bit vectors, mod 2."""
    return (a & b).bit_count() & 1


def is_pauli(angle: float) -> bool:
    """Tell whether the rotation is a product of Z gates, and so needs no two-qubit gate."""
    return abs(2 * angle - round(2 * angle)) < TOLERANCE


def is_clifford(angle: float) -> bool:
    """Tell whether the rotation is one that a single CZ gate can apply to two wires."""
    return is_pauli(2 * angle)


def add_terms(total: Terms, terms: Iterable[tuple[int, float]], sign: int = 1) -> None:
    """Add ``sign`` times ``terms`` to ``total``, and drop those that cancel."""
    for parity, angle in terms:
        summed = total.get(parity, 0.0) + sign * angle
        if abs(summed) < TOLERANCE:
            total.pop(parity, None)
        else:
            total[parity] = summed


class Toffoli(NamedTuple):
    """The map z → z ⊕ flip·(u·z)(v·z), with any relative phase. It needs u·flip = v·flip = 0."""

    u: int
    v: int
    flip: int

    @property
    def offsets(self) -> tuple[int, int, int, int]:
        """The parities that negating the controls adds to the product, at no cost."""
        return 0, self.u, self.v, self.u ^ self.v


@dataclass
class Plan:
    """Rotations, and branches that each apply a Toffoli gate, run a plan and undo the gate.

    Every part is diagonal, so their order is free and the Toffoli gates' phases cancel.
    """

    terms: Terms = field(default_factory=dict)
    branches: list[tuple[Toffoli, Plan]] = field(default_factory=list)

    def nodes(self) -> Iterator[Plan]:
        """Yield this plan and all plans nested in it."""
        yield self
        for _, inner in self.branches:
            yield from inner.nodes()

    @property
    def num_toffolis(self) -> int:
        """The number of Toffoli gates, not counting those that undo them."""
        return sum(len(node.branches) for node in self.nodes())

    @property
    def num_leaves(self) -> int:
        """The number of nested plans that have no branch, or 1."""
        return sum(not node.branches for node in self.nodes())

    @property
    def num_rotations(self) -> int:
        """The number of parities that a network must visit."""
        return sum(
            parity != 0 and not is_pauli(angle)
            for node in self.nodes()
            for parity, angle in node.terms.items()
        )

    @property
    def estimate(self) -> int:
        """About how many CX gates its all-to-all network has.

        Each rotation takes one. A Toffoli gate and its inverse take six, and gathering their
        operands and putting them back about two more.
        """
        return self.num_rotations + 8 * self.num_toffolis

    @property
    def support(self) -> int:
        """The bit set of the variables that the plan touches."""
        mask = 0
        for node in self.nodes():
            for parity in node.terms:
                mask |= parity
            for toffoli, _ in node.branches:
                mask |= toffoli.u | toffoli.v | toffoli.flip
        return mask


def fold_paulis(terms: Terms) -> Terms:
    """Bring the angle of each parity of several variables into (−1/4, 1/4], using Z gates."""
    folded: Terms = {}
    flips = 0
    for parity, angle in terms.items():
        halves = -int((0.25 + TOLERANCE - angle) // 0.5) if parity & parity - 1 else 0
        add_terms(folded, [(parity, angle - halves / 2), (0, halves / 2)])
        flips ^= parity * (halves & 1)
    for variable in set_bits(flips):
        add_terms(folded, [(1 << variable, 0.5), (0, -0.5)])
    return folded
