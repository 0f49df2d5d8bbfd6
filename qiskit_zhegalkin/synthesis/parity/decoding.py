"""Move rotations of one size of angle onto other parities.

Write a phase as a polynomial in the bits. A rotation by π/2^d changes the terms of degree d only by
a sign, and higher ones not at all. So the rotations of that size may be swapped for any others with
the same sum mod 2 over the monomials up to degree d, at the price of some coarser rotations.
Finding a cheap such set is decoding a Reed-Muller code.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from itertools import combinations

from ...algebra.bits import mask_of, set_bits
from ...algebra.span import Span
from .plan import Terms, add_terms

_MAX_TABULATED = 12
"""With this many variables a set of monomials can be a column, one bit for each."""


def angle_degree(angle: float) -> int:
    """Return the d for which ``angle`` is an odd multiple of 1/2^d."""
    return angle.as_integer_ratio()[1].bit_length() - 1


def _monomials(parity: int, degree: int) -> Iterator[int]:
    bits = [1 << j for j in set_bits(parity)]
    return (sum(chosen) for size in range(1, degree + 1) for chosen in combinations(bits, size))


@cache
def _low_degree_column(num_variables: int, degree: int) -> int:
    return mask_of(_monomials((1 << num_variables) - 1, degree))


class NoMatchError(Exception):
    """The parities offered cannot do what the wanted ones do."""


@lru_cache(maxsize=4096)
def _pairs_column(parity: int) -> int:
    """Return a bit for each variable of ``parity`` and each pair, as a triangle's rows."""
    return sum((parity & (2 << j) - 1) << j * (j + 1) // 2 for j in set_bits(parity))


@cache
def _subsets_column(parity: int) -> int:
    """Return a bit for each monomial in the variables of ``parity``, of which there are few."""
    subsets = 1
    for variable in set_bits(parity):
        subsets |= subsets << (1 << variable)
    return subsets


class Decoder:
    """Finds sets of parities whose rotations of one ``degree`` do what those of another set do."""

    def __init__(self, degree: int, free: Iterable[int], num_variables: int | None = None) -> None:
        few = num_variables is not None and num_variables <= _MAX_TABULATED
        self._low_degrees = _low_degree_column(num_variables, degree) if few else 0
        self._degree = degree
        self._positions: dict[int, int] = {}
        self._vectors: dict[int, int] = {}
        self._basis = Span()
        self._free = self._extend(self._basis, [], free)

    def solve(self, wanted: Iterable[int], offered: Iterable[int] = ()) -> list[int]:
        """Match ``wanted`` with free parities and the earliest ``offered`` ones.

        Raises :class:`NoMatchError` if there is no match. An empty list is a match: the wanted
        rotations cancel.
        """
        target = 0
        for parity in wanted:
            target ^= self._vector(parity)
        basis, members = Span(self._basis), list(self._free)
        target, used = basis.reduce(target, 0)
        for parity in offered:
            if not target:
                break
            self._extend(basis, members, [parity])
            target, used = basis.reduce(target, used)
        if target:
            raise NoMatchError
        return [members[index] for index in set_bits(used)]

    def _vector(self, parity: int) -> int:
        if self._low_degrees:
            return _subsets_column(parity) & self._low_degrees
        if self._degree == 2:
            return _pairs_column(parity)
        if parity not in self._vectors:
            positions = self._positions
            self._vectors[parity] = mask_of(
                positions.setdefault(monomial, len(positions))
                for monomial in _monomials(parity, self._degree)
            )
        return self._vectors[parity]

    def _extend(self, basis: Span, members: list[int], parities: Iterable[int]) -> list[int]:
        for parity in parities:
            if basis.add(self._vector(parity), 1 << len(members))[0]:
                members.append(parity)
        return members


def exchange(terms: Terms, old: Iterable[int], new: Iterable[int], degree: int) -> Terms:
    """Return ``terms`` with a rotation by π/2^degree moved from the parities ``old`` to ``new``.

    The two sets must match, as :meth:`Decoder.solve` finds them. The result has the same effect.
    """
    change = dict.fromkeys(new, 0.5**degree)
    add_terms(change, ((parity, 0.5**degree) for parity in old), -1)
    sums: dict[int, float] = {}
    for parity, angle in change.items():
        for monomial in _monomials(parity, degree - 1):
            sums[monomial] = sums.get(monomial, 0) + angle
    for monomial in sorted(sums, key=int.bit_count, reverse=True):
        # A term of degree s sees this sum times 2^s, so it matters mod 2/2^s.
        excess = sums[monomial] % (2 * 0.5 ** monomial.bit_count())
        if excess:
            add_terms(change, [(monomial, -excess)])
            for lower in _monomials(monomial, monomial.bit_count() - 1):
                sums[lower] -= excess
    result = dict(terms)
    add_terms(result, [*change.items(), (0, -sum(change.values()))])
    return result
