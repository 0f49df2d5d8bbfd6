"""Drop rotations by using that phases matter only mod 2π.

Some sets of rotations add up to nothing: π/8 on each of the 15 parities of four variables, for one.
Adding such a set keeps the unitary, and pays where it cancels more terms than it brings.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from itertools import combinations

from ....algebra.bits import set_bits
from ....algebra.quadratic import dickson_products
from ..decoding import Decoder, angle_degree, exchange
from ..plan import Plan, Terms, fold_paulis, is_pauli

_MAX_TERMS, _MAX_MONOMIALS, _MAX_DEGREE = 600, 40_000, 12
"""Past these sizes a decoding takes longer than the search for the network, and saves little."""
_TRIES = 3
"""Orders in which the parities are offered to the decoder, whose answer depends on the order."""


def sparsify(plan: Plan, rng: random.Random, slope: float = 0.2) -> Plan:
    """Return a plan with the same effect and, where it finds them, fewer rotations.

    Each size of angle is decoded in turn, finest first, since parities that finer rotations visit
    come free. A parity is priced at 1, plus ``slope`` for each variable beyond two.
    """
    branches = [(toffoli, sparsify(inner, rng, slope)) for toffoli, inner in plan.branches]
    terms = fold_paulis(plan.terms)

    def size(terms: Terms) -> float:
        return _price([p for p, angle in terms.items() if not is_pauli(angle)], slope)

    finest = max((angle_degree(angle) for parity, angle in terms.items() if parity), default=0)
    if len(terms) <= _MAX_TERMS and finest <= _MAX_DEGREE:
        for degree in range(finest, 1, -1):
            terms = min(terms, _decode(terms, degree, rng, slope), key=size)
    return Plan(terms, branches)


def _price(parities: Sequence[int], slope: float) -> float:
    return sum(1 + slope * (p.bit_count() - 2) for p in parities if p & p - 1)


def _decode(terms: Terms, degree: int, rng: random.Random, slope: float) -> Terms:
    """Replace the rotations of one size by a cheaper set, at the cost of coarser ones."""
    degrees = {p: angle_degree(angle) for p, angle in terms.items() if p & p - 1}
    costly = [p for p in degrees if degrees[p] == degree]
    monomials = sum(min(1 << p.bit_count(), p.bit_count() ** degree) for p in degrees)
    if not costly or monomials > _MAX_MONOMIALS:
        return terms
    free = {1 << j for j in range(max(terms).bit_length())}
    free |= {p for p in degrees if degrees[p] > degree}
    decoder = Decoder(degree, sorted(free), max(terms).bit_length())
    offered = sorted({*costly, *(_clifford_spares(costly) if degree == 2 else ())} - free)
    best = costly
    for _ in range(_TRIES):
        order = sorted(offered, key=lambda p: _price([p], slope) + rng.random() / 2)
        trial = decoder.solve(costly, order)
        best = min(best, trial, key=lambda used: _price([p for p in used if p not in free], slope))
    return terms if best is costly else fold_paulis(exchange(terms, costly, best, degree))


def _clifford_spares(costly: Sequence[int]) -> list[int]:
    """Return other parities that can make the same CZ gates: pairs, stars and products."""
    edges: set[int] = set()
    for parity in costly:
        edges ^= {a | b for a, b in combinations([1 << j for j in set_bits(parity)], 2)}
    spares = sorted(edges)
    for variable in range(max(costly).bit_length()):
        star = sum(edge ^ 1 << variable for edge in edges if edge >> variable & 1)
        spares += [star, star | 1 << variable]
    for u, v in dickson_products(sorted(edges)):
        spares += [u, v, u ^ v]
    return [parity for parity in spares if parity]
