"""One stage of a permutation, and a circuit that is right for it up to signs.

Ry(π·k) flips a qubit where k is odd. With k written as a sum over parities, that is one rotation
for each parity, and a CZ from an input for each step between them. The *walk* through the parities
need not come back, since the CZ gates left over are signs. A CX serves for a step as well, and adds
that input to the target for nothing.
"""

from __future__ import annotations

import math
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit

from ...algebra.bits import gray_walk, set_bits, unpack_column
from ...algebra.walsh import walsh_coefficients

_MAX_SEARCHED_WALK = 8
_GATES_PER_LITERAL = 12
"""About what a long product costs for each factor, as a multi-controlled gate."""


class Stage(NamedTuple):
    """Flip bit ``target`` of each state x for which bit x of ``column`` is 1."""

    target: int
    column: int
    num_bits: int

    def table(self) -> NDArray[np.int64]:
        """Return the image of each state. A stage is its own inverse."""
        return np.arange(1 << self.num_bits) ^ _values(self.column, self.num_bits) << self.target


class _Walk(NamedTuple):
    """The function as ``turns`` + a parity + a constant, and an order for the parities of turns."""

    cost: int
    turns: NDArray[np.int64]
    parity: int
    constant: int
    path: list[int]


def price(stage: Stage) -> int:
    """Estimate the two-qubit gates of a stage, without those that mend its signs."""
    return _price(stage.column, stage.num_bits)


@lru_cache(maxsize=1 << 12)
def _price(column: int, num_bits: int) -> int:
    cost = _best_walk(column, num_bits).cost
    if cost <= _GATES_PER_LITERAL * 3:
        return cost
    return min(cost, _GATES_PER_LITERAL * num_literals(column, num_bits))


def num_literals(column: int, num_bits: int) -> int:
    """Count the factors of a stage's function, as its rarer rows or as its polynomial."""
    rows = min(column.bit_count(), (1 << num_bits) - column.bit_count()) // 2
    terms = np.flatnonzero(monomials(_values(column, num_bits)))
    return min(rows * (num_bits - 1), int(np.bitwise_count(terms).sum()))


def monomials(values: NDArray) -> NDArray:
    """Return the Zhegalkin coefficients along the first axis, for every bit of the values."""
    result = values.copy(order="C")
    for bit in range(len(result).bit_length() - 1):
        halves = result.reshape(len(result) >> bit + 1, 2, -1)
        halves[:, 1] ^= halves[:, 0]
    return result


def walk_circuit(stage: Stage) -> QuantumCircuit:
    """Return a circuit that moves states as the stage does, with the signs :func:`walk_signs`."""
    walk, target = _best_walk(stage.column, stage.num_bits), stage.target
    angles = math.pi * walsh_coefficients(walk.turns)
    circuit = QuantumCircuit(stage.num_bits)
    *steps, last = _steps(walk)
    if steps:
        # In this basis Ry is Rz, CZ is CX and CX is CY. Devices and simulators both prefer Rz.
        circuit.sdg(target)
        circuit.h(target)
        for parity, controls in zip(walk.path, [*steps, []], strict=True):
            circuit.rz(angles[parity], target)
            for control, flips in controls:
                (circuit.cy if flips else circuit.cx)(control, target)
        circuit.h(target)
        circuit.s(target)
    for control, _ in last:
        circuit.cx(control, target)
    if walk.constant:
        circuit.x(target)
    return circuit


@lru_cache(maxsize=256)
def walk_signs(stage: Stage) -> NDArray[np.int64]:
    """Return 1 for each state that :func:`walk_circuit` multiplies by −1, and else 0."""
    walk, states = _best_walk(stage.column, stage.num_bits), np.arange(1 << stage.num_bits)
    # Move the controlled gates behind the rotations, and each CZ in front of the CX gates.
    flipped, phased, crossed = 0, 0, [0] * stage.num_bits
    for steps in _steps(walk):
        for control, flips in steps:
            if flips:
                flipped ^= 1 << control
            else:
                phased ^= 1 << control
                crossed[control] ^= flipped
    turns = walk.turns * (1 - 2 * _parities(states, walk.path[0]))
    before = states >> stage.target
    signs = turns >> 1 ^ turns & before ^ _parities(states, phased) & (turns ^ before)
    for control, mask in enumerate(crossed):
        signs ^= states >> control & _parities(states, mask)
    return signs & 1


def _steps(walk: _Walk) -> list[list[tuple[int, bool]]]:
    """List the controls after each rotation, and whether each flips the target."""
    steps, owed = [], walk.parity
    for here, there in pairwise(walk.path):
        steps.append([(bit, bool(owed >> bit & 1)) for bit in set_bits(here ^ there)])
        owed &= ~(here ^ there)
    return [*steps, [(bit, True) for bit in set_bits(owed)]]


def _best_walk(column: int, num_bits: int) -> _Walk:
    """Count the turns as 0 or 1, or as the number of products that are 1."""
    values, states = _values(column, num_bits), np.arange(1 << num_bits)
    parity = int(np.argmax(walsh_coefficients(1 - 2 * values) != 0))
    constant = column & 1
    best = _walk(values ^ _parities(states, parity) ^ constant, parity, constant)
    if best.cost > 5:
        terms = np.flatnonzero(monomials(values)).tolist()
        products = [term for term in terms if term & term - 1]
        if len(products) <= 2 * num_bits:
            turns = np.sum([states & term == term for term in products] or [0 * states], axis=0)
            other = _walk(turns, sum(terms) - sum(products), constant)
            best = other if other.cost < best.cost else best
    return best


def _walk(turns: NDArray[np.int64], parity: int, constant: int) -> _Walk:
    points = np.flatnonzero(walsh_coefficients(turns))
    if len(points) <= _MAX_SEARCHED_WALK:
        path = _short_path(tuple(points.tolist()) or (0,))
    else:
        path = _gray_path(points)
    toggles = np.bitwise_xor(path[1:], path[:-1], dtype=np.int64, casting="unsafe")
    untouched = parity & ~int(np.bitwise_or.reduce(toggles))
    cost = int(np.bitwise_count(toggles).sum()) + untouched.bit_count()
    return _Walk(cost, turns, parity, constant, path)


def _gray_path(points: NDArray[np.int64]) -> list[int]:
    """Order the points by the Gray code of the bits that any of them has."""
    codes = np.zeros_like(points)
    for place, bit in enumerate(set_bits(int(np.bitwise_or.reduce(points)))):
        codes |= (points >> bit & 1) << place
    point_of = dict(zip(codes.tolist(), points.tolist(), strict=True))
    return [point_of[code] for _, code in gray_walk(point_of) if code is not None]


@lru_cache(maxsize=1 << 12)
def _short_path(points: tuple[int, ...]) -> list[int]:
    """Go on to the nearest point each time, from the best start."""
    paths = []
    for start in points:
        path, left, cost = [start], [point for point in points if point != start], 0
        while left:
            distance, nearest = min(((point ^ path[-1]).bit_count(), point) for point in left)
            left.remove(nearest)
            path.append(nearest)
            cost += distance
        paths.append((cost, path))
    return min(paths)[1]


def _values(column: int, num_bits: int) -> NDArray[np.int64]:
    return unpack_column(column, num_bits).astype(np.int64)


def _parities(states: NDArray[np.int64], mask: int) -> NDArray[np.int64]:
    return np.bitwise_count(states & mask).astype(np.int64) & 1
