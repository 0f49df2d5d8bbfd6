"""Rewrite rotations with the help of one product t = u·v of two parities.

With χ(p) = (−1)^p, χ(t) = (1 + χ(u) + χ(v) − χ(u + v)) / 2. So the four parities
p + {0, u, v, u + v} span the same phases as those four with t added, and each such coset may use
whichever of the eight is shortest. An AND, a majority, a multiplexer and a full adder all show up
as cosets that shrink.
"""

from __future__ import annotations

from functools import cached_property, reduce
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..networks.wiring import Vectors
from ..plan import TOLERANCE

Angles: TypeAlias = NDArray[np.float64]

UNIFORM = 3
"""The concavity at which all cosets take the same form."""

_CORNERS = np.arange(4)
_TIMES_T = np.array([1, 1, 1, -1])[_CORNERS[:, None] ^ _CORNERS] / 2
"""Multiplies a coset's four angles by χ(t). It is symmetric and its own inverse."""


def _rewritings() -> Angles:
    """Return the linear maps from four angles to eight that can give a shortest form."""
    eye = np.eye(4)
    maps = [np.hstack([eye, 0 * eye])]
    for cancelled in range(4):
        for helper in range(4):
            weight = eye[:, cancelled] / _TIMES_T[helper, cancelled]
            plain = eye - np.outer(weight, _TIMES_T[helper])
            maps.append(np.hstack([plain, np.outer(weight, eye[helper])]))
    return np.array(maps + [_TIMES_T @ np.roll(each, 4, axis=1) for each in maps])


_REWRITINGS = _rewritings().transpose(1, 0, 2).reshape(4, -1)


class TermArrays:
    """A phase polynomial as arrays, sorted by parity."""

    def __init__(self, parities: Vectors, angles: Angles) -> None:
        order = np.argsort(parities)
        self.parities, self.angles = parities[order], angles[order]

    def at(self, parities: Vectors) -> Angles:
        """Return the angle of each of ``parities``, 0 where there is none."""
        index = np.minimum(self.parities.searchsorted(parities), len(self.parities) - 1)
        return np.where(self.parities[index] == parities, self.angles[index], 0)

    @cached_property
    def cost(self) -> float:
        """The number of rotations that need a two-qubit gate."""
        return float(needs_gate(self.parities, self.angles).sum())

    @cached_property
    def key(self) -> bytes:
        """A value that is equal for equal polynomials."""
        return self.parities.tobytes() + self.angles.tobytes()


def needs_gate(parities: Vectors, angles: Angles) -> NDArray[np.bool_]:
    """Tell which rotations are neither Pauli gates nor on a single wire."""
    halves = 2 * angles
    halves -= np.rint(halves)
    return (np.abs(halves, out=halves) > TOLERANCE) & (parities & parities - 1 != 0)


def _distinct(values: Vectors) -> Vectors:
    """Do what ``np.unique`` does, in a third of its time on short arrays."""
    ordered = np.sort(values)
    return ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])]


def _fewest(corners: Angles) -> tuple[Vectors, Vectors]:
    """Count the terms as they are, and the fewest if one term of the other kind may be added."""
    a, b, c, d = np.abs(corners)
    present = [size > TOLERANCE for size in (a, b, c, d)]

    def same(x: Angles, y: Angles) -> Vectors:
        return (np.abs(x - y) < TOLERANCE).view(np.int8)

    repeats = np.maximum(
        np.maximum((same(a, b) + same(a, c) + same(a, d)) * present[0], same(c, d) * present[2]),
        (same(b, c) + same(b, d)) * present[1],
    )
    count: Vectors = reduce(np.add, (flag.view(np.int8) for flag in present))
    return count, np.minimum(count, 4 - np.minimum(repeats, 2))


def estimate_savings(polynomial: TermArrays, sample: Vectors, us: Vectors, vs: Vectors) -> Angles:
    """Estimate, from the ``sample`` of parities, the share of terms that each product saves."""
    spans = np.stack([0 * us, us, vs, us ^ vs])
    offsets = _distinct(np.append(spans, 0))
    corners = polynomial.at(offsets[:, None] ^ sample).take(offsets.searchsorted(spans), axis=0)
    count, plain = _fewest(corners)
    _, turned = _fewest(corners.sum(axis=0) / 2 - corners[::-1])
    # Dropping one term in four rarely shortens a network by as much.
    saved = count - np.minimum(plain, turned)
    return (saved / np.maximum(count, 1)).sum(axis=1) / len(sample)


class Rewriting(NamedTuple):
    """A polynomial's cosets, one a row, before and after rewriting."""

    parities: Vectors
    before: Angles
    plain: Angles
    turned: Angles
    """The angles of the parities with t added."""
    gains: Angles


def rewrite(polynomial: TermArrays, u: int, v: int, concavity: int) -> Rewriting:
    """Choose a shortest form for each coset, preferring the forms that other cosets take.

    A network visits a full set of parities more cheaply, for each, than a scattered one. So with
    ``concavity`` from 1 up a term is charged more if few others match it on the bits of u and v.
    """
    span = np.array([0, u, v, u ^ v])
    parities = _distinct((span[:, None] ^ polynomial.parities).min(axis=0))[:, None] ^ span
    before = polynomial.at(parities)
    forms = (before @ _REWRITINGS).reshape(len(before), -1, 8)
    # On a single wire t is free too, and any other parity with t costs a gate.
    looks = np.concatenate([parities, parities | 1 << 62], axis=1)
    # Sums along the short axes are products of matrices, which are exact for these small numbers.
    costly = needs_gate(looks[:, None, :], forms).astype(np.float32)
    looks &= u | v | 1 << 62
    kinds = _distinct(looks.ravel()).searchsorted(looks)
    sizes = np.bincount(kinds.ravel())
    rows = np.arange(len(before))

    def prices(used: NDArray, scale: int = 1) -> NDArray[np.float32]:
        usage = np.bincount(kinds.ravel(), used.ravel()) / scale
        rarity = np.sqrt(np.sqrt(sizes / np.maximum(usage, 0.5)))
        price = np.rint(64 * (1 + (rarity - 1) * (0.1, 0.5, 1, 2)[concavity]))
        return price.astype(np.float32)[kinds]

    if concavity == UNIFORM:
        totals = costly.sum(axis=0)
        choice = (totals.sum(axis=1) + 2 * len(rows) * (totals > 0).sum(axis=1)).argmin()
        price = prices(costly[:, choice])
    else:
        counts = (costly.reshape(-1, 8) @ np.ones(8, np.float32)).reshape(len(rows), 1, -1)
        shortest = (counts == counts.min(axis=2, keepdims=True)).astype(np.float32)
        price = prices((shortest @ costly)[:, 0] * 64 // shortest.sum(axis=2), 64)
        for _ in range(2):
            choice = (costly @ price[..., None])[..., 0].argmin(axis=1)
            price = prices(costly[rows, choice])
    gains = (costly[:, 0] * prices(costly[:, 0]) - costly[rows, choice] * price).sum(axis=1)
    chosen = forms[rows, choice]
    return Rewriting(parities, before, chosen[:, :4], chosen[:, 4:], gains.astype(float) / 64)
