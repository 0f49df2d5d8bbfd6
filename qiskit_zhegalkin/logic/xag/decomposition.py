"""Write a small function in a few gates over *divisors*, signals that exist already.

Functions are columns, as in ``algebra.bits``, of the rows that matter: ``on`` and ``off``.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import reduce
from typing import NamedTuple, TypeAlias

from ...algebra.bits import set_bits
from ...algebra.quadratic import dickson_products
from ...algebra.span import Span
from ...algebra.transform import transform_column
from .graph import FALSE, TRUE, Signal

Divisors: TypeAlias = Sequence[tuple[int, Signal]]
"""Columns and their signals. Of equals, the first is used."""

_BRANCHES = (3, 2, 1, 1, 1, 1, 1, 1)


class Weights(NamedTuple):
    """What an AND and an XOR cost."""

    and_: int
    xor: int


class Join(NamedTuple):
    """A new gate, negated or not."""

    is_and: bool
    left: Signal | Join
    right: Signal | Join
    negated: int = 0


Found: TypeAlias = tuple[int, Signal | Join]
"""A cost and its gates."""


class Decomposer:
    """Finds gates that cost at most a budget, and counts the columns that it looks at."""

    def __init__(self, weights: Weights) -> None:
        self.weights = weights
        self.work = 0

    def find(self, on: int, off: int, divisors: Divisors, near: int, budget: int) -> Found | None:
        """Return the cheapest gates found. The first ``near`` divisors are tried as summands."""
        known = self._distinct(on | off, divisors)
        best = self._product(on, off, known, budget, 0)
        budget = budget if best is None else best[0] - 1
        if budget >= 2 * self.weights.xor and (total := self._sum(on, off, known, budget)):
            best, budget = total, total[0] - 1
        for column, signal in divisors[:near]:
            if budget < sum(self.weights):
                break
            column &= on | off
            rest = self._product(on ^ column, off ^ column, known, budget - self.weights.xor, 1)
            if rest is not None:
                best = rest[0] + self.weights.xor, Join(False, signal, rest[1])
                budget = best[0] - 1
        return best

    def quadratic(self, column: int, variables: Sequence[Signal], budget: int) -> Found | None:
        """Return Dickson's normal form, if the function of ``variables`` has degree 2."""
        size = len(variables)
        terms = transform_column(column, size)
        if terms.bit_count() > size * size or any(m.bit_count() > 2 for m in set_bits(terms)):
            return None
        linear = sum(1 << j for j in range(size) if terms >> (1 << j) & 1)
        summands: list[Signal | Join] = []
        cost = 0

        def parity(mask: int) -> Signal | Join:
            return _total([variables[j] for j in set_bits(mask)])

        for u, v in dickson_products([m for m in set_bits(terms) if m.bit_count() == 2]):
            # Any two of u, v and u + v have the same product, but for linear terms.
            u, v = sorted((u, v, u ^ v), key=int.bit_count)[:2]
            linear ^= u & v
            a, b = min(
                ((0, 0), (0, 1), (1, 0), (1, 1)),
                key=lambda ab: (linear ^ ab[1] * u ^ ab[0] * v).bit_count(),
            )
            linear, terms = linear ^ b * u ^ a * v, terms ^ a & b
            summands.append(Join(True, _negated(parity(u), a), _negated(parity(v), b)))
            cost += self.weights.and_ + (u.bit_count() + v.bit_count() - 2) * self.weights.xor
        summands += (variables[j] for j in set_bits(linear))
        cost += (len(summands) - 1) * self.weights.xor
        if cost > budget or not summands:
            return None
        return cost, _negated(_total(summands), terms & 1)

    def _distinct(self, care: int, divisors: Divisors) -> dict[int, Signal]:
        """Return the divisors on the rows ``care``, each negated if it is 1 on the first."""
        self.work += len(divisors) + 10
        first, known = care & -care, {0: FALSE}
        for column, signal in divisors:
            column &= care
            if column & first:
                known.setdefault(column ^ care, signal ^ 1)
            else:
                known.setdefault(column, signal)
        del known[0]
        return known

    def _product(
        self, on: int, off: int, known: dict[int, Signal], budget: int, depth: int
    ) -> Found | None:
        """Look for a divisor, a sum of two, or the AND or OR of one of those with a rest."""
        and_, xor = self.weights
        if not on or not off:
            return 0, TRUE if on else FALSE
        care = on | off
        wanted, negated = (off, 1) if on & care & -care else (on, 0)
        if wanted in known:
            return 0, known[wanted] ^ negated
        self.work += len(known) + 10
        if budget >= xor:
            for column, signal in known.items():
                if column ^ wanted in known:
                    return xor, Join(False, signal, known[column ^ wanted], negated)
        if budget < and_ or depth == len(_BRANCHES):
            return None
        self.work += 3 * len(known)
        factors = sorted(
            [*self._factors(on, off, known, 0), *self._factors(off, on, known, 1)],
            key=lambda factor: factor[0],
        )
        best = None
        divisors = list(known.items())
        for _, cost, factor, kept, left, negated in factors[: _BRANCHES[depth]]:
            if cost + and_ <= budget:
                rest = self._distinct(kept | left, divisors)
                if found := self._product(kept, left, rest, budget - and_ - cost, depth + 1):
                    best = cost + and_ + found[0], Join(True, factor, found[1], negated)
                    budget = best[0] - 1
        return best

    def _factors(
        self, kept: int, dropped: int, known: dict[int, Signal], negated: int
    ) -> Iterator[tuple[float, int, Signal | Join, int, int, int]]:
        """Yield what is 1 on all of ``kept``, with the rows of ``dropped`` where it is 1 too."""
        first, care, total = kept & -kept, kept | dropped, dropped.bit_count()
        alike: dict[int, tuple[int, Signal]] = {}
        for column, signal in known.items():
            if column & first:
                column, signal = column ^ care, signal ^ 1
            if not (key := column & kept):
                left = dropped ^ column
                yield left.bit_count() / total, 0, signal ^ 1, kept, left, negated
            elif key in alike:
                other, second = alike[key]
                left, factor = dropped ^ column ^ other, Join(False, signal, second, 1)
                yield left.bit_count() / total + 0.01, self.weights.xor, factor, kept, left, negated
            else:
                alike[key] = column, signal

    def _sum(self, on: int, off: int, known: dict[int, Signal], budget: int) -> Found | None:
        """Look for an XOR of any number of divisors, by elimination."""
        care = on | off
        negated = int(bool(on & care & -care))
        span = Span()
        for index, column in enumerate(known):
            span.add(column, 1 << index)
        column, used = span.reduce(off if negated else on, 1 << len(known))
        self.work += 6 * len(known)
        cost = (used.bit_count() - 2) * self.weights.xor
        if column or cost > budget:
            return None
        summands = [signal for index, signal in enumerate(known.values()) if used >> index & 1]
        return cost, _negated(_total(summands), negated)


def _total(summands: Sequence[Signal | Join]) -> Signal | Join:
    return reduce(lambda left, right: Join(False, left, right), summands)


def _negated(gates: Signal | Join, negated: int) -> Signal | Join:
    if isinstance(gates, Join):
        return gates._replace(negated=gates.negated ^ negated)
    return gates ^ negated
