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


class Spectrum:
    """Rotations as arrays, sorted by parity."""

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
        """A value that is equal for equal spectra."""
        return self.parities.tobytes() + self.angles.tobytes()


def needs_gate(parities: Vectors, angles: Angles) -> NDArray[np.bool_]:
    """Tell which rotations are neither Pauli gates nor on a single wire."""
    return (np.abs(2 * angles - np.rint(2 * angles)) > TOLERANCE) & (parities & parities - 1 != 0)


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


def estimate_savings(spectrum: Spectrum, sample: Vectors, us: Vectors, vs: Vectors) -> Angles:
    """Estimate, from the ``sample`` of parities, the share of terms that each product saves."""
    offsets, index = np.unique(np.stack([0 * us, us, vs, us ^ vs]), return_inverse=True)
    corners = spectrum.at(offsets[:, None] ^ sample)[index.reshape(4, -1)]
    count, plain = _fewest(corners)
    _, turned = _fewest(corners.sum(axis=0) / 2 - corners[::-1])
    # Dropping one term in four rarely shortens a network by as much.
    saved = count - np.minimum(plain, turned)
    return (saved / np.maximum(count, 1)).sum(axis=1) / len(sample)


class Rewriting(NamedTuple):
    """A spectrum's cosets, one a row, before and after rewriting."""

    parities: Vectors
    before: Angles
    plain: Angles
    turned: Angles
    """The angles of the parities with t added."""
    gains: Angles


def rewrite(spectrum: Spectrum, u: int, v: int, concavity: int) -> Rewriting:
    """Choose a shortest form for each coset, preferring the forms that other cosets take.

    A network visits a full set of parities more cheaply, for each, than a scattered one. So with
    ``concavity`` from 1 up a term is charged more if few others match it on the bits of u and v.
    """
    span = np.array([0, u, v, u ^ v])
    parities = np.unique((spectrum.parities[:, None] ^ span).min(axis=1))[:, None] ^ span
    before = spectrum.at(parities)
    forms = (before @ _REWRITINGS).reshape(len(before), -1, 8)
    # On a single wire t is free too, and any other parity with t costs a gate.
    looks = np.hstack([parities, parities | 1 << 62])
    costly = needs_gate(looks[:, None, :], forms)
    _, kinds = np.unique(looks & (u | v | 1 << 62), return_inverse=True)
    kinds = kinds.reshape(looks.shape)
    sizes = np.bincount(kinds.ravel())
    rows = np.arange(len(before))

    def prices(usage: NDArray) -> Angles:
        rarity = np.sqrt(np.sqrt(sizes / np.maximum(usage, 0.5)))
        return np.rint(64 * (1 + (rarity - 1) * (0.1, 0.5, 1, 2)[concavity]))[kinds]

    counts = costly.sum(axis=2)
    shortest = counts == counts.min(axis=1, keepdims=True)
    votes = (costly * shortest[..., None]).sum(axis=1) * 64 // shortest.sum(axis=1)[:, None]
    usage: NDArray = np.bincount(kinds.ravel(), votes.ravel()) / 64
    for _ in range(2):
        choice = (costly @ prices(usage)[..., None])[..., 0].argmin(axis=1)
        usage = np.bincount(kinds.ravel(), costly[rows, choice].ravel())
    if concavity == UNIFORM:
        choice[:] = (
            costly.sum(axis=(0, 2)) + 2 * len(rows) * costly.any(axis=0).sum(axis=1)
        ).argmin()
        usage = np.bincount(kinds.ravel(), costly[rows, choice].ravel())
    old = (costly[:, 0] * prices(np.bincount(kinds.ravel(), costly[:, 0].ravel()))).sum(axis=1)
    new = (costly[rows, choice] * prices(usage)).sum(axis=1)
    chosen = forms[rows, choice]
    return Rewriting(parities, before, chosen[:, :4], chosen[:, 4:], (old - new) / 64)
