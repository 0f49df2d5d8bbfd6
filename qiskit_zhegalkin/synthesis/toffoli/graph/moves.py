"""Classical reversible gates on sums of wires, and the gates that carry them out."""

from __future__ import annotations

import enum
import math
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from qiskit import ClassicalRegister, QuantumCircuit

from ....algebra.bits import mask_of
from ...gate_list import Op, inverse, simplify
from ...lowering import append_ops
from ..formula import Formula, parity, product
from ..formula import Kind as FormulaKind
from ..recipes import Prices
from ..toggles import TOGGLES
from .program import CONSTANTS, ONE, Sum

PHASE = -1
"""As a target, the sign of the state."""


class Kind(enum.Enum):
    """What a move adds to its target, from its ``sums``."""

    ADD = enum.auto()  # a
    SELECT = enum.auto()  # b where a is 1, and c elsewhere; with a relative phase
    TRIPLE = enum.auto()  # a·(b·c + d) for a constant d; with a relative phase
    EXACT = enum.auto()  # a·b, of single wires unless the target is the phase
    FRESH = enum.auto()  # a·b, exactly, to a target at 0. A measurement undoes it


class Move(NamedTuple):
    """Add a function of other wires to ``target``. If ``undone``, it is the inverse."""

    kind: Kind
    target: int
    sums: tuple[Sum, ...]
    undone: bool = False

    def inverse(self) -> Move:
        """Return the move that undoes this one, relative phase included."""
        return (
            self if self.kind in (Kind.ADD, Kind.EXACT) else self._replace(undone=not self.undone)
        )


def wires_of(total: Sum) -> list[int]:
    """Return the wires of a sum, in order."""
    return sorted(total - CONSTANTS[1])


def price_of_moves(moves: Iterable[Move], prices: Prices) -> float:
    """Price the gates of ``moves``, those that only follow a measurement too."""
    return sum(_price(_localised(move)[0], prices) for move in moves)


def global_sign(moves: Iterable[Move]) -> int:
    """Return 1 if the gates of ``moves`` leave out a factor of −1, and else 0."""
    return sum(move.target == PHASE and _has_constant(move.sums) for move in moves) % 2


def append_moves(circuit: QuantumCircuit, moves: Sequence[Move], *, clifford_t: bool) -> None:
    """Add the gates of ``moves`` to ``circuit``, and a classical bit if they measure."""
    circuit.global_phase += math.pi * global_sign(moves)
    for measured, run in groupby(moves, lambda move: move.kind is Kind.FRESH and move.undone):
        if not measured:
            append_ops(circuit, simplify(move_ops(run)), clifford_t=clifford_t)
            continue
        if not circuit.clbits:
            circuit.add_register(ClassicalRegister(1, "erased"))
        for local, wires in map(_localised, run):
            circuit.h(wires[-1])
            circuit.measure(wires[-1], 0)
            circuit.if_test((circuit.clbits[0], 1), _repair(local), wires, [])


def _localised(move: Move) -> tuple[Move, list[int]]:
    """Return the move on wires numbered from 0, its target last, and the real wires."""
    wires = wires_of(frozenset().union(*move.sums))
    places = {ONE: ONE, **{wire: place for place, wire in enumerate(wires)}}
    sums = tuple(frozenset(map(places.__getitem__, total)) for total in move.sums)
    target = PHASE if move.target == PHASE else len(wires)
    return Move(move.kind, target, sums, move.undone), [*wires, move.target]


def move_ops(moves: Iterable[Move]) -> Iterator[Op]:
    """Yield the gates of moves that measure nothing."""
    for local, wires in map(_localised, moves):
        for name, qubits, angle in _local_ops(local):
            yield Op(name, tuple([wires[qubit] for qubit in qubits]), angle)


@lru_cache(maxsize=4096)
def _price(move: Move, prices: Prices) -> float:
    return sum(
        6 * prices.cx + 7 * prices.t
        if op.name == "mcz"
        else prices.cx * (len(op.qubits) - 1) + prices.turn(op.angle)
        for op in _local_ops(move)
    )


@lru_cache(maxsize=256)
def _repair(move: Move) -> QuantumCircuit:
    body = QuantumCircuit(move.target + 1)
    append_ops(body, _local_ops(move), clifford_t=True)
    return body


@lru_cache(maxsize=4096)
def _local_ops(move: Move) -> list[Op]:
    kind, target, sums, undone = move
    if target == PHASE:
        return _sign(*sums)
    if kind is Kind.ADD:
        return [Op("cx", (wire, target)) for wire in wires_of(sums[0])] + _not(sums[0], target)
    if kind is Kind.EXACT:
        (a,), (b,) = map(wires_of, sums)
        frame = [Op("h", (target,)), *_not(sums[0], a), *_not(sums[1], b)]
        return [*frame, Op("mcz", (a, b, target)), *frame]
    if kind is Kind.FRESH:
        # Measuring X on a product leaves its sign behind if the outcome is 1. These gates follow.
        minus = [Op("z", (target,))] * _has_constant(sums)
        repair = [*_sign(*sums), *minus, Op("x", (target,)), *minus]
        return repair if undone else _fresh(target, *sums)
    selector, high, low, *constant = map(_formula, sums)
    if kind is Kind.TRIPLE:
        high = ~product((high, low)) if constant[0].negated else product((high, low))
        low = parity(0)
    ops = _select(target, selector, high, low)
    return inverse(ops) if undone else ops


def _has_constant(factors: Iterable[Sum]) -> bool:
    return all(ONE in factor for factor in factors)


def _formula(total: Sum) -> Formula:
    return parity(mask_of(wires_of(total)), ONE in total)


def _not(total: Sum, wire: int) -> list[Op]:
    return [Op("x", (wire,))] if ONE in total else []


def _select(target: int, *parts: Formula) -> list[Op]:
    return TOGGLES["two_qubit"].build(Formula(FormulaKind.MUX, parts), target, (), "x", "z")


def _fresh(target: int, a: Sum, b: Sum) -> list[Op]:
    """Margolus's gate leaves no phase on a target at 0, unless its selector is negated."""
    wire = wires_of(a)[0]
    frame = _not(a, wire)
    b = b ^ CONSTANTS[bool(frame) and wire in b]
    return [*frame, *_select(target, _formula(a - CONSTANTS[1]), _formula(b), parity(0)), *frame]


def _sign(a: Sum, b: Sum = CONSTANTS[1]) -> list[Op]:
    """Return the gates of (−1)^(a·b), but for a global sign."""
    terms: set[tuple[int, ...]] = set()
    for first in a:
        for second in b:
            terms ^= {tuple(sorted({first, second} - {ONE}))}
    return [Op("z" if len(term) == 1 else "cz", term) for term in sorted(terms) if term]
