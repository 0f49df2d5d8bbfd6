"""The sign of a polynomial of degree three, through Dickson's normal form.

The terms that share a qubit v are v·Q, and a change of basis makes the quadratic form Q a sum of
rank/2 disjoint products, however many terms it has. Those take 6 CX gates each, or 4 T gates
each and 3 more.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from itertools import pairwise

from ...algebra.bits import set_bits
from ..gate_list import EIGHTH, Op, turn
from .recipes import Prices, Recipe, cx_gates, fixed, in_turn, within
from .signs import MINUS_ONE


def cubic_sign(monomials: set[int], prices: Prices) -> Recipe:
    """Compose (−1)^p, where the monomials of p are these masks of up to three qubits."""
    low = {monomial for monomial in monomials if monomial.bit_count() < 3}
    cubic = monomials - low
    counts = Counter(qubit for monomial in sorted(cubic) for qubit in set_bits(monomial))
    recipes = []
    while cubic:
        shared = max(counts, key=lambda qubit: (counts[qubit], qubit))
        group = {monomial for monomial in cubic if monomial >> shared & 1}
        cubic -= group
        counts.subtract(qubit for monomial in group for qubit in set_bits(monomial))
        gates, pairs, linear = _dickson({monomial ^ 1 << shared for monomial in group})
        low ^= {1 << shared | 1 << qubit for qubit in set_bits(linear)}
        recipes.append(within(cx_gates(gates, prices), _products(shared, pairs, prices)))
    for monomial in sorted(low):
        qubits = tuple(set_bits(monomial))
        if len(qubits) == 2:
            recipes.append(fixed([Op("cz", qubits)], prices.cx))
        else:
            recipes.append(fixed([Op("z", qubits)] if qubits else MINUS_ONE))
    return in_turn(recipes)


def _dickson(monomials: set[int]) -> tuple[list[tuple[int, int]], list[tuple[int, int]], int]:
    """Return CX gates, pairs of qubits to multiply after them, and a parity to add before them.

    Each step uses a·b + a·B + b·A = (a + A)(b + B) + A·B.
    """
    partners: dict[int, int] = defaultdict(int)
    for monomial in sorted(monomials):
        for qubit in set_bits(monomial):
            partners[qubit] |= monomial ^ 1 << qubit
    gates, pairs, linear = [], [], 0

    def degree(qubit: int) -> int:
        return partners[qubit].bit_count()

    while live := [qubit for qubit, others in partners.items() if others]:
        a = min(live, key=degree)
        b = min(set_bits(partners[a]), key=degree)
        add_to_b, add_to_a = partners.pop(a) ^ 1 << b, partners.pop(b) ^ 1 << a
        pairs.append((a, b))
        linear ^= add_to_a & add_to_b
        for qubit in set_bits(add_to_a):
            gates.append((qubit, a))
            partners[qubit] ^= add_to_b ^ 1 << b
        for qubit in set_bits(add_to_b):
            gates.append((qubit, b))
            partners[qubit] ^= add_to_a ^ 1 << a
    return gates, pairs, linear


def _products(shared: int, pairs: list[tuple[int, int]], prices: Prices) -> Recipe:
    """Compose a CCZ on ``shared`` and each pair.

    CCZ(v, a, b) is eight T gates on the parities z + span(v, a, b), for any parity z. With z the
    sum of the earlier a's, neighbouring CCZ gates cancel two each.
    """
    if not prices.t or len(pairs) == 1:
        ops = [Op("mcz", (*pair, shared)) for pair in pairs]
        return fixed(ops, len(ops) * (6 * prices.cx + 7 * prices.t))
    ops = [turn("z", shared, EIGHTH)]
    earlier: list[int] = []
    for a, b in pairs:
        for sign, controls in ((1, earlier), (-1, [shared]), (1, [*earlier, a]), (-1, [shared])):
            ops += [*(Op("cx", (control, b)) for control in controls), turn("z", b, sign * EIGHTH)]
        ops.append(Op("cx", (a, b)))
        earlier = [a]
    read = Op("cx", (shared, a))
    ops += [turn("z", a, EIGHTH), read, turn("z", a, -EIGHTH), read]
    cost = sum(prices.t if op.angle else prices.cx for op in ops)
    return within(cx_gates(pairwise(a for a, _ in pairs), prices), fixed(ops, cost))
