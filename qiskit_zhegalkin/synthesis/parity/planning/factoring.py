"""Find Toffoli gates that shorten a phase polynomial, into ancillas or in place.

A greedy run takes the product of two parities that saves the most terms, rewrites the polynomial
with it, and goes on inside that Toffoli gate. The invariant is that the terms outside and inside
the gate together give the phases that the run started from. ``cosets.py`` has the algebra.

The majority of a, b and c is a ⊕ (a ⊕ b)·(a ⊕ c). Its sign has terms on a, b, c and a ⊕ b ⊕ c,
which differ by a ⊕ b and a ⊕ c. With that product added to a, one term does the work of the four.
"""

from __future__ import annotations

import random
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from ....algebra.bits import combine, set_bits
from ..networks.wiring import MAX_WIRES, Vectors
from ..plan import TOLERANCE, Plan, Terms, Toffoli, add_terms, dot
from .cosets import UNIFORM, Angles, Rewriting, TermArrays, estimate_savings, needs_gate, rewrite

MAX_TERMS = 10_000
"""The largest polynomial that is searched for products."""

_SAMPLE = 32
"""Terms from which the savings of a product are estimated. Structure shows in any such sample."""
_FORMS = 14
"""Parities of several variables that are tried as factors. The work grows as their square."""
_SHORTLIST = 5
"""Products whose savings are worked out in full at each step."""
_MAX_RUNS = 60
"""By then the random styles repeat each other."""


@dataclass(frozen=True)
class Style:
    """How one run of the search weighs its options."""

    toffoli_cost: float = 6
    """A Toffoli gate and its inverse, in rotations."""
    concavity: int = 0
    noise: float = 0
    ancilla_cost: float = 0.1
    """The penalty for taking an ancilla where the product could be added in place."""
    depth: int = 24


class _Basis(NamedTuple):
    """The wires' contents in which a polynomial is written, so that weight means cost."""

    contents: tuple[int, ...]
    duals: tuple[int, ...]

    def parity(self, vector: int) -> int:
        return combine(self.contents, vector)

    def toffoli(self, toffoli: Toffoli) -> Toffoli:
        u, v, flip = toffoli
        return Toffoli(self.parity(u), self.parity(v), combine(self.duals, flip))


class _Move(NamedTuple):
    u: int
    v: int
    flip: int
    """0 for an ancilla."""
    gain: float
    extra: int
    """The CX gates needed besides those of the Toffoli gate."""
    rewriting: Rewriting


def factored_plans(
    polynomials: Sequence[Terms],
    num_variables: int,
    num_ancillas: int,
    on_device: bool,
    work: int,
    rng: random.Random,
) -> list[list[Plan]]:
    """Return plans with Toffoli gates for each of ``polynomials``, from greedy runs in many styles.

    Polynomials that have given cheap plans get more of the runs.
    """
    size = num_variables + num_ancillas
    search = _Factoriser(size, rng)
    plans: list[list[Plan]] = [[] for _ in polynomials]
    promise = {i: 0.0 for i, terms in enumerate(polynomials) if 6 < len(terms) <= MAX_TERMS}
    for run in range(_MAX_RUNS):
        if search.work >= work or not promise or size > MAX_WIRES:
            break
        index = min(promise, key=promise.__getitem__)
        first = not promise[index]
        style = Style(4, int(on_device)) if first else _random_style(on_device, rng)
        count = num_ancillas if first or run % 3 else rng.randint(0, num_ancillas)
        ancillas = range(num_variables, num_variables + count)
        plan = search.factor(
            polynomials[index], ancillas, style, max(work // 2, 3 * work // len(polynomials) // 4)
        )
        cost = plan.num_rotations + 6 * plan.num_toffolis + 1
        promise[index] = (cost if first else min(cost, promise[index])) * 1.04
        if plan.branches and plan not in plans[index]:
            plans[index].append(plan)
    return plans


def _random_style(on_device: bool, rng: random.Random) -> Style:
    return Style(
        toffoli_cost=rng.choice((2, 3, 4, 6, 8)),
        concavity=rng.choice((0, 1, 2, UNIFORM) if on_device else (0, 0, 1, 2)),
        noise=rng.choice((0.05, 0.2, 0.5)),
        ancilla_cost=rng.choice((-0.1, 0.05, 0.3)),
        depth=rng.choice((1, 2, 3, 24, 24, 24) if on_device else (2, 24, 24, 24)),
    )


class _Factoriser:
    """Greedy searches over one set of variables. Runs share what they have worked out."""

    def __init__(self, size: int, rng: random.Random) -> None:
        self.size = size
        self.rng = rng
        self.work = 0
        self._limit = 0
        self._planes: dict[bytes, list[tuple[float, int, int]]] = {}
        self._moves: dict[tuple[bytes, int, int, int], list[_Move]] = {}

    def factor(self, terms: Terms, ancillas: Sequence[int], style: Style, work: int) -> Plan:
        """Return a plan for ``terms`` that may use the clean variables ``ancillas``."""
        self._limit = self.work + work
        units = tuple(1 << j for j in range(self.size))
        return self._grow(terms, _Basis(units, units), ancillas, style, 0)[0]

    def _grow(
        self, terms: Terms, basis: _Basis, ancillas: Sequence[int], style: Style, depth: int
    ) -> tuple[Plan, float]:
        """Return the best plan found for ``terms`` and its estimated cost."""
        if not terms:
            return Plan(), 0
        polynomial, basis, moved = _lighten(_in_basis(terms, basis), basis)
        self.work += 250_000 + 1500 * len(terms)
        best = Plan(terms), _leaf_cost(polynomial) + 2 * moved
        if polynomial.cost < 4 or len(terms) > MAX_TERMS or depth >= style.depth:
            return best
        if self.work > self._limit:
            return best
        move = self._choose(polynomial, bool(ancillas), style)
        if move is None:
            return best
        flip = move.flip or 1 << ancillas[0]
        toffoli = basis.toffoli(Toffoli(move.u, move.v, flip))
        outer, inner = _apply(move, flip, basis)
        rest = ancillas if move.flip else ancillas[1:]
        nested, cost = self._grow(
            inner, _negate_controls(basis, move, flip, inner), rest, style, depth + 1
        )
        cost += style.toffoli_cost * (1 + move.extra / 3) + 2 * moved
        plan = Plan({}, [(toffoli, nested)])
        stay = {p: angle for p, angle in nested.terms.items() if dot(p, toffoli.flip)}
        lifted = {p: angle for p, angle in nested.terms.items() if p not in stay}
        if outer or (not move.flip and len(lifted) > 6):
            cost += _terms_cost(stay, basis) - _terms_cost(nested.terms, basis)
            add_terms(outer, lifted.items())
            plan, outer_cost = self._grow(outer, basis, ancillas, style, depth + 1)
            plan = Plan(plan.terms, [*plan.branches, (toffoli, Plan(stay, nested.branches))])
            cost += outer_cost
        return (plan, cost) if cost < best[1] else best

    def _choose(self, polynomial: TermArrays, has_ancilla: bool, style: Style) -> _Move | None:
        def jitter() -> float:
            return 1 + style.noise * (self.rng.random() - 0.5)

        planes = self._rank_planes(polynomial)
        shortlist = sorted(planes, key=lambda plane: -plane[0] * jitter())[:_SHORTLIST]
        best, best_value = None, -np.inf
        for _, u, v in shortlist:
            for move in self._moves_of(polynomial, u, v, style.concavity):
                if (move.flip or has_ancilla) and move.gain > 1:
                    value = move.gain * jitter() - style.toffoli_cost * move.extra / 3
                    value -= 0 if move.flip else style.ancilla_cost * move.gain
                    if value > best_value:
                        best, best_value = move, value
        return best

    def _rank_planes(self, polynomial: TermArrays) -> list[tuple[float, int, int]]:
        """Return promising products, from the shifts that map terms to others of equal size."""
        if polynomial.key in self._planes:
            return self._planes[polynomial.key]
        costly = needs_gate(polynomial.parities, polynomial.angles)
        parities, sizes = polynomial.parities[costly], np.abs(polynomial.angles[costly])
        picked = self.rng.sample(range(len(parities)), min(len(parities), _SAMPLE))
        rows, columns = np.nonzero(
            np.abs(sizes[picked, None] - np.abs(polynomial.angles)) < TOLERANCE
        )
        shifts, hits = np.unique(
            parities[picked][rows] ^ polynomial.parities[columns], return_counts=True
        )
        weights = np.bitwise_count(shifts).astype(np.int64)
        order = np.argsort(-hits * 64 // (weights + 3), kind="stable")
        forms = [1 << j for j in set_bits(int(np.bitwise_or.reduce(parities)))]
        forms += shifts[order[weights[order] > 1][:_FORMS]].tolist()
        first, second = _pairs(len(forms))
        us, vs = np.array(forms)[first], np.array(forms)[second]
        spans = np.stack([us, vs, us ^ vs], axis=1)
        keys = np.sort(np.bitwise_count(spans).astype(np.int64) << 56 | spans, axis=1)
        keys = keys[np.lexsort((keys[:, 1], keys[:, 0])), :2]
        is_new = np.append(True, (keys[1:] != keys[:-1]).any(axis=1))[: len(keys)]
        us, vs = (keys[is_new] & (1 << 56) - 1).T
        extra = np.bitwise_count(us) + np.bitwise_count(vs) - 2.0
        savings = estimate_savings(polynomial, parities[picked], us, vs) * len(parities)
        values = np.round(savings / (1 + extra / 50) - extra, 6)
        best = np.argsort(-values, kind="stable")[: 6 * _SHORTLIST]
        best = best[savings[best] > 1]
        self.work += 600_000 + len(rows) * 40 + len(us) * len(picked) * 100
        planes = list(
            zip(
                np.maximum(values[best], 0.1).tolist(),
                us[best].tolist(),
                vs[best].tolist(),
                strict=True,
            )
        )
        self._planes[polynomial.key] = planes
        return planes

    def _moves_of(self, polynomial: TermArrays, u: int, v: int, concavity: int) -> list[_Move]:
        key = polynomial.key, u, v, concavity
        if key not in self._moves:
            rewriting = rewrite(polynomial, u, v, concavity)
            extra = u.bit_count() + v.bit_count() - 2
            moves = [_Move(u, v, 0, float(rewriting.gains.sum()), extra, rewriting)]
            flip, gain = _best_flip(rewriting, u, v)
            if flip:
                moves.append(_Move(u, v, flip, gain, max(extra, flip.bit_count() - 1), rewriting))
            self._moves[key] = moves
            self.work += 450_000 + 8_000 * len(rewriting.gains)
        return self._moves[key]


@cache
def _pairs(count: int) -> tuple[Vectors, ...]:
    return np.triu_indices(count, 1)


def _best_flip(rewriting: Rewriting, u: int, v: int) -> tuple[int, float]:
    """Find where to add the product in place: only cosets that hold that direction can gain."""
    leaders, gains = rewriting.parities[:, 0], rewriting.gains
    inside = [1 << j for j in set_bits(u | v)][:6]
    local = np.array([combine(inside, chosen) for chosen in range(1 << len(inside))])
    local = local[(np.bitwise_count(local & u) | np.bitwise_count(local & v)) & 1 == 0]
    outside = np.array(
        [0, *(1 << j for j in set_bits(int(np.bitwise_or.reduce(leaders)) & ~u & ~v))]
    )
    pairs = (outside[:, None] | outside)[_pairs(len(outside))]
    flips = np.append((local[:, None] | outside).ravel(), pairs)
    totals = (np.bitwise_count(flips[:, None] & leaders) & 1) @ gains
    best = np.argmax(totals - 1.5 * np.bitwise_count(flips) - 100 * (flips == 0))
    return int(flips[best]), float(totals[best])


def _apply(move: _Move, flip: int, basis: _Basis) -> tuple[Terms, Terms]:
    """Return the terms that must stay outside the Toffoli gate, and those that go inside."""
    parities, before, plain, turned, _ = move.rewriting
    if not move.flip:
        return {}, _to_terms(
            np.hstack([parities, parities | flip]), np.hstack([plain, turned]), basis
        )
    held = np.bitwise_count(parities & flip) & 1 == 1
    inner = _to_terms(parities, np.where(held, turned, before), basis)
    return _to_terms(parities, plain * held, basis), inner


def _negate_controls(basis: _Basis, move: _Move, flip: int, terms: Terms) -> _Basis:
    """Add to the product whichever of 0, u, v and u + v leaves ``terms`` lightest."""
    parities = _in_basis(terms, basis).parities
    moved = parities[np.bitwise_count(parities & flip) & 1 == 1]
    offsets = Toffoli(move.u, move.v, flip).offsets
    offset = min(offsets, key=lambda offset: int(np.bitwise_count(moved ^ offset).sum()))
    addend, direction = basis.parity(offset), combine(basis.duals, flip)
    return _Basis(
        tuple(x ^ addend * (flip >> j & 1) for j, x in enumerate(basis.contents)),
        tuple(d ^ direction * (offset >> j & 1) for j, d in enumerate(basis.duals)),
    )


def _change_basis(vectors: Vectors, images: Sequence[int]) -> Vectors:
    bits = vectors[:, None] >> np.arange(len(images)) & 1
    return np.bitwise_xor.reduce(bits * np.array(images), axis=1)


def _to_terms(parities: Vectors, angles: Angles, basis: _Basis) -> Terms:
    present = np.abs(angles) > TOLERANCE
    original = _change_basis(parities[present], basis.contents)
    return dict(zip(original.tolist(), angles[present].tolist(), strict=True))


def _in_basis(terms: Terms, basis: _Basis) -> TermArrays:
    parities = np.fromiter(terms, np.int64)
    bits = np.bitwise_count(parities[:, None] & np.array(basis.duals)) & 1
    return TermArrays(bits @ (1 << np.arange(len(basis.duals))), np.fromiter(terms.values(), float))


def _terms_cost(terms: Terms, basis: _Basis) -> float:
    return _leaf_cost(_lighten(_in_basis(terms, basis), basis)[0]) if terms else 0


def _leaf_cost(polynomial: TermArrays) -> float:
    """Estimate a network's length: a gate a rotation, and one a wire to come home."""
    costly = needs_gate(polynomial.parities, polynomial.angles) & (4 * polynomial.angles % 1 != 0)
    wires = int(np.bitwise_or.reduce(polynomial.parities[costly], initial=0)).bit_count()
    return polynomial.cost + max(wires - 1, 0)


def _lighten(polynomial: TermArrays, basis: _Basis) -> tuple[TermArrays, _Basis, int]:
    """Apply CX gates while they clearly lower the parities' weights, and count them."""
    parities = polynomial.parities.copy()
    contents, duals = list(basis.contents), list(basis.duals)
    counted = 2 * polynomial.angles % 1 != 0
    bits = (parities[counted, None] >> np.arange(len(contents)) & 1).astype(np.float32)
    moved = 0
    while True:
        both = bits.T @ bits
        saved = 2 * both - np.diag(both)[:, None]
        np.fill_diagonal(saved, 0)
        target, control = divmod(int(saved.argmax()), len(contents))
        if saved[target, control] < max(3, 0.6 * both[target, target]):
            return (
                TermArrays(parities, polynomial.angles),
                _Basis(tuple(contents), tuple(duals)),
                moved,
            )
        parities ^= (parities >> target & 1) << control
        bits[:, control] = bits[:, control] != bits[:, target]
        contents[target] ^= contents[control]
        duals[control] ^= duals[target]
        moved += 1
