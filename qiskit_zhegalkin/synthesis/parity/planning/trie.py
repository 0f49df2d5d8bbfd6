"""Plan an XOR of products by computing, again and again, the pair of literals that most share."""

from __future__ import annotations

import random
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import combinations

from ..plan import Plan, Toffoli, add_terms
from .products import Product, Spare, find_flip, joint_terms, merge_products, separate_terms

_MAX_RUNS = 24
"""By then the random styles repeat each other."""
_MAX_LEAF_RANK = 7
"""Products of more independent parities have too many terms to beat their Toffoli gates."""
_MAX_FORCED_LITERALS = 9
"""A longer product that finds no wire would take over 500 rotations, so its run is given up."""


@dataclass(frozen=True)
class _Style:
    """How one run weighs its options."""

    leaf: int = 3
    """Products of this many literals are left to rotations."""
    toffoli_cost: float = 6
    """A Toffoli gate and its inverse, in rotations."""
    share: float = 0.5
    """A product that this share of the others use stays computed for all of them."""
    reserve: int = 2
    """How many ancillas those lasting products must leave."""
    in_place: bool = False
    """Whether to take a conditionally clean wire even while an ancilla is free."""
    noise: float = 0


def trie_plans(
    products: Sequence[Product],
    num_variables: int,
    num_ancillas: int,
    work: int,
    rng: random.Random,
) -> list[Plan]:
    """Return plans for (−1)^(XOR of ``products``), from greedy runs in many styles."""
    plans: list[Plan] = []
    for run in range(_MAX_RUNS):
        builder = _Builder(_random_style(rng) if run else _Style(), rng)
        count = num_ancillas if run % 3 < 2 else rng.randint(min(1, num_ancillas), num_ancillas)
        with suppress(_OutOfAncillasError):
            plan = builder.grow(products, range(num_variables, num_variables + count))[0]
            if plan not in plans:
                plans.append(plan)
        work -= builder.work
        if work <= 0:
            break
    return plans


def _random_style(rng: random.Random) -> _Style:
    return _Style(
        leaf=rng.choice((2, 3, 3, 4)),
        toffoli_cost=rng.choice((4, 6, 9)),
        share=rng.choice((0.2, 0.5, 0.8, 1)),
        reserve=rng.choice((0, 1, 2, 3)),
        in_place=rng.random() < 0.4,
        noise=rng.choice((0.01, 0.1, 0.4)),
    )


class _OutOfAncillasError(Exception):
    """A long product has no wire left to be computed into."""


class _Builder:
    """Builds one plan."""

    def __init__(self, style: _Style, rng: random.Random) -> None:
        self.style = style
        self.rng = rng
        self.work = 0

    def grow(self, products: Sequence[Product], ancillas: Sequence[int]) -> tuple[Plan, float]:
        rest = everything = merge_products(products)
        plan, cost = Plan(), 0.0
        while step := self._step(rest, ancillas):
            toffoli, inner, rest, free = step
            nested, nested_cost = self.grow(inner, free)
            plan.branches.append((toffoli, nested))
            cost += nested_cost + self.style.toffoli_cost
        if any(len(product.literals) > _MAX_FORCED_LITERALS for product in rest):
            raise _OutOfAncillasError
        add_terms(plan.terms, separate_terms(rest).items())
        cost += _leaf_cost(plan)
        self.work += 60_000 * len(everything) + 2000 * len(plan.terms)
        if len(everything) > 1 and (terms := joint_terms(everything, _MAX_LEAF_RANK)) is not None:
            leaf = Plan(terms)
            if _leaf_cost(leaf) < cost:
                return leaf, _leaf_cost(leaf)
        return plan, cost

    def _step(
        self, products: Sequence[Product], ancillas: Sequence[int]
    ) -> tuple[Toffoli, list[Product], list[Product], Sequence[int]] | None:
        """Return a Toffoli gate, the products inside it and outside, and the ancillas left."""
        pairs = self._rank_pairs(products)
        if not pairs:
            return None
        if not ancillas or self.style.in_place:
            found = self._in_place(products, pairs[:1] if ancillas and len(products) > 1 else pairs)
            if found:
                return *found, ancillas
        if not ancillas:
            return None
        (u, v), flip = pairs[0], 1 << ancillas[0]
        users = [p for p in products if p.literal_on(u) and p.literal_on(v)]
        others = [p for p in products if p not in users]
        inner = [product.join(u, v, flip << 1, None, flip) for product in users]
        if len(ancillas) > self.style.reserve and len(users) >= self.style.share * len(products):
            inner, others = inner + others, []
        return Toffoli(u, v, flip), inner, others, ancillas[1:]

    def _rank_pairs(self, products: Sequence[Product]) -> list[tuple[int, int]]:
        votes: Counter[tuple[int, int]] = Counter()
        for product in products:
            size = len(product.literals)
            if size > 2:
                vote = 8 if size > self.style.leaf else 3
                for pair in combinations(sorted(x >> 1 for x in product.literals), 2):
                    votes[pair] += vote
                self.work += 800 * size * size

        def value(pair: tuple[int, int]) -> float:
            jitter = 1 + self.style.noise * (self.rng.random() - 0.5)
            return votes[pair] * jitter - (pair[0] | pair[1]).bit_count()

        return sorted((pair for pair in votes if votes[pair] > 5), key=value, reverse=True)

    def _in_place(
        self, products: Sequence[Product], pairs: Sequence[tuple[int, int]]
    ) -> tuple[Toffoli, list[Product], list[Product]] | None:
        for u, v in pairs if len(products) > 1 else _by_guard_depth(products[0], pairs):
            options: dict[int, list[tuple[Product, Spare]]] = {}
            for product in products:
                if product.literal_on(u) and product.literal_on(v):
                    for spare in _usable(product, u, v):
                        options.setdefault(spare.literal >> 1, []).append((product, spare))
            self.work += 2000 * len(products)
            # The most deeply guarded wire goes first, since fewer later steps could use it.
            for parity, users in sorted(
                options.items(), key=lambda item: (-len(item[1]), -len(item[1][0][1].guards))
            ):
                kept = [x >> 1 for product, _ in users for x in product.literals]
                spares = [s.literal >> 1 for p, _ in users for s in p.spares]
                flip = find_flip(parity, kept + [p for p in spares if p != parity])
                if flip := flip or find_flip(parity, kept):
                    inner = [p.join(u, v, spare.literal ^ 1, spare, flip) for p, spare in users]
                    taken = [product for product, _ in users]
                    return Toffoli(u, v, flip), inner, [p for p in products if p not in taken]
        return None


def _usable(product: Product, u: int, v: int) -> list[Spare]:
    """Return the spares that need no guard on ``u`` or ``v``, one for each parity."""
    fitting = (s for s in product.spares if all(x >> 1 not in (u, v) for x in s.guards))
    return list({spare.literal >> 1: spare for spare in fitting}.values())


def _by_guard_depth(product: Product, pairs: Sequence[tuple[int, int]]) -> list[tuple[int, int]]:
    """Order pairs by their most deeply guarded spare: a ladder then never runs out of wires."""
    depth: dict[int, int] = {}
    for spare in product.spares:
        for guard in spare.guards:
            depth[guard >> 1] = min(depth.get(guard >> 1, len(spare.guards)), len(spare.guards))
    unguarding = len(product.literals) + 1
    return sorted(pairs, key=lambda pair: sorted(-depth.get(p, unguarding) for p in pair)[::-1])


def _leaf_cost(plan: Plan) -> float:
    costly = [p for p, angle in plan.terms.items() if p & p - 1 and 2 * angle % 1]
    return len(costly) + 2 * any(4 * plan.terms[p] % 1 for p in costly)
