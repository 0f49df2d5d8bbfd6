"""Moves: classical reversible gates on sums of wires, and the quantum gates that carry them out.

A move adds a function of some wires to another wire, or to the sign of the state. Most kinds leave
a *relative phase*, which depends on the wires that the move touches. That makes an AND three CX
gates instead of six, and is harmless as long as the move is later undone on the same values.

>>> a, b = only(0), only(1)
>>> compute = Move(Kind.PRODUCT, 3, (a, b))
>>> moves = [compute, Move(Kind.ADD, 2, (only(3),)), compute.inverse()]
>>> count_gates(moves)
GateCounts(two_qubit=7, t=8)
"""

from __future__ import annotations

import enum
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from qiskit import ClassicalRegister, QuantumCircuit

from ....algebra.bits import mask_of
from ...gate_list import Op, inverse, simplify
from ...lowering import append_ops
from ...registers import blank_circuit
from ..formula import Formula, parity, product
from ..formula import Kind as FormulaKind
from ..recipes import PRICES, Prices
from ..toggles import TOGGLES
from .program import CONSTANTS, ONE, Sum

PHASE = -1
"""As a target, the sign of the state."""

_MISPRICING = 1.04
"""How much too high a price usually is at the most, if it overlooks the gates that cancel."""


class Kind(enum.Enum):
    """What a move adds to its target, from its ``sums``."""

    ADD = enum.auto()  # a
    SELECT = enum.auto()  # b where a is 1, and c elsewhere; with a relative phase
    TRIPLE = enum.auto()  # a·(b·c + d) for a constant d; with a relative phase
    EXACT = enum.auto()  # a·b, of single wires unless the target is the phase
    FRESH = enum.auto()  # a·b, exactly, to a target at 0. A measurement undoes it
    PRODUCT = enum.auto()  # the product of all, which are different wires; with a relative phase
    HADAMARD = enum.auto()  # no sums: the H gate, between two of which a sign flips an output


class Move(NamedTuple):
    """Add a function of other wires to ``target``. If ``undone``, it is the inverse."""

    kind: Kind
    target: int
    sums: tuple[Sum, ...]
    undone: bool = False

    def inverse(self) -> Move:
        """Return the move that undoes this one, relative phase included."""
        if self.kind in (Kind.ADD, Kind.EXACT, Kind.HADAMARD):
            return self
        return self._replace(undone=not self.undone)


class GateCounts(NamedTuple):
    """The gates of a circuit, those that only follow a measurement included."""

    two_qubit: int
    t: int

    def price(self, metric: str) -> float:
        """Weigh the two counts by the ``PRICES`` of a metric."""
        return self.two_qubit * PRICES[metric].cx + self.t * PRICES[metric].t


def only(wire: int) -> Sum:
    """Return the sum of one wire."""
    return frozenset((wire,))


def undone(moves: Sequence[Move]) -> list[Move]:
    """Return the moves that undo ``moves``."""
    return [move.inverse() for move in reversed(moves)]


def without_pairs(moves: Iterable[Move]) -> list[Move]:
    """Cancel each move against its inverse, where nothing between uses its target or its sums.

    An AND that was undone early is such a pair in the mirror image, if only outputs read it.
    """
    kept: list[Move | None] = []
    uses: defaultdict[int, list[int]] = defaultdict(list)
    changes: defaultdict[int, list[int]] = defaultdict(list)

    def latest(places: list[int]) -> int:
        while places and kept[places[-1]] is None:
            places.pop()
        return places[-1] if places else -1

    for move in moves:
        if move.kind is Kind.ADD and not move.sums[0]:
            continue
        read = frozenset().union(*move.sums) - CONSTANTS[1]
        place = latest(uses[move.target])
        is_pair = place >= 0 and kept[place] == move.inverse()
        if is_pair and all(latest(changes[wire]) < place for wire in read):
            kept[place] = None
            continue
        for wire in (*read, move.target):
            uses[wire].append(len(kept))
        changes[move.target].append(len(kept))
        kept.append(move)
    return [move for move in kept if move]


def width_of(moves: Sequence[Move]) -> int:
    """Count the wires up to the last one that a move changes or reads."""
    read = frozenset().union(*(total for move in moves for total in move.sums))
    return 1 + max([-1, *read, *(move.target for move in moves)])


def wires_of(total: Sum) -> list[int]:
    """Return the wires of a sum, in order."""
    return sorted(total - CONSTANTS[1])


def _quick_price(moves: Iterable[Move], prices: Prices) -> float:
    """Price each move by itself, which is quick. Gates that cancel between moves still count."""
    return sum(_price(_localised(move)[0], prices) for move in moves)


def count_gates(moves: Iterable[Move]) -> GateCounts:
    """Count exactly the gates that :func:`append_moves` would write."""
    ops: Counter[tuple[int, float]] = Counter()
    for measured, run in groupby(moves, _is_measured):
        gates = move_ops(run)
        ops.update((len(op.qubits), op.angle) for op in (gates if measured else simplify(gates)))
    two_qubit, t = (
        round(sum(count * _op_price(*shape, prices) for shape, count in ops.items()))
        for prices in (Prices(1, 0, 0), Prices(0, 1, 0))
    )
    return GateCounts(two_qubit, t)


def cheapest_moves(candidates: Sequence[list[Move]], metric: str) -> list[Move]:
    """Return the candidate with the fewest gates, and of those the first with the fewest wires."""
    if len(candidates) > 1:
        prices = [_quick_price(moves, PRICES[metric]) for moves in candidates]
        pairs = zip(prices, candidates, strict=True)
        candidates = [moves for price, moves in pairs if price <= _MISPRICING * min(prices)]
    if len(candidates) == 1:
        return candidates[0]
    return min(candidates, key=lambda moves: (count_gates(moves).price(metric), width_of(moves)))


def global_sign(moves: Iterable[Move]) -> int:
    """Return 1 if the gates of ``moves`` leave out a factor of −1, and else 0."""
    return sum(move.target == PHASE and _has_constant(move.sums) for move in moves) % 2


def oracle_circuit(
    moves: Sequence[Move], num_inputs: int, num_outputs: int, *, clifford_t: bool
) -> QuantumCircuit:
    """Return the circuit of ``moves``, whose ancillas are the wires after the outputs."""
    num_ancillas = max(width_of(moves) - num_inputs - num_outputs, 0)
    circuit = blank_circuit(num_inputs, num_outputs, num_ancillas)
    append_moves(circuit, moves, clifford_t=clifford_t)
    return circuit


def append_moves(circuit: QuantumCircuit, moves: Sequence[Move], *, clifford_t: bool) -> None:
    """Add the gates of ``moves`` to ``circuit``, and a classical bit if they measure."""
    circuit.global_phase += math.pi * global_sign(moves)
    for measured, run in groupby(moves, _is_measured):
        if not measured:
            append_ops(circuit, simplify(move_ops(run)), clifford_t=clifford_t)
            continue
        if not circuit.clbits:
            circuit.add_register(ClassicalRegister(1, "erased"))
        for local, wires in map(_localised, run):
            circuit.h(wires[-1])
            circuit.measure(wires[-1], 0)
            circuit.if_test((circuit.clbits[0], 1), _repair(local), wires, [])


def _is_measured(move: Move) -> bool:
    return move.kind is Kind.FRESH and move.undone


def _localised(move: Move) -> tuple[Move, list[int]]:
    """Return the move on wires numbered from 0, its target last, and the real wires."""
    wires = wires_of(frozenset().union(*move.sums))
    places = {ONE: ONE, **{wire: place for place, wire in enumerate(wires)}}
    sums = tuple(frozenset(map(places.__getitem__, total)) for total in move.sums)
    target = PHASE if move.target == PHASE else len(wires)
    return Move(move.kind, target, sums, move.undone), [*wires, move.target]


def move_ops(moves: Iterable[Move]) -> Iterator[Op]:
    """Yield the gates of ``moves``. Those of a measured move are what follows the outcome 1."""
    for local, wires in map(_localised, moves):
        for name, qubits, angle in _local_ops(local):
            yield Op(name, tuple([wires[qubit] for qubit in qubits]), angle)


@lru_cache(maxsize=4096)
def _price(move: Move, prices: Prices) -> float:
    return sum(_op_price(len(op.qubits), op.angle, prices) for op in _local_ops(move))


def _op_price(num_qubits: int, angle: float, prices: Prices) -> float:
    """The only gate on three qubits here is CCZ, which takes six CX gates and seven T gates."""
    if num_qubits == 3:
        return 6 * prices.cx + 7 * prices.t
    return prices.cx * (num_qubits - 1) + prices.turn(angle)


@lru_cache(maxsize=256)
def _repair(move: Move) -> QuantumCircuit:
    body = QuantumCircuit(move.target + 1)
    append_ops(body, _local_ops(move), clifford_t=True)
    return body


@lru_cache(maxsize=4096)
def _local_ops(move: Move) -> list[Op]:
    kind, target, sums, is_undone = move
    if target == PHASE:
        return _sign(*sums)
    if kind is Kind.ADD:
        return [Op("cx", (wire, target)) for wire in wires_of(sums[0])] + _not(sums[0], target)
    if kind is Kind.HADAMARD:
        return [Op("h", (target,))]
    if kind is Kind.PRODUCT:
        ops = TOGGLES["two_qubit"].build(product(map(_formula, sums)), target, (), "x", "z")
        return inverse(ops) if is_undone else ops
    if kind is Kind.EXACT:
        (a,), (b,) = map(wires_of, sums)
        frame = [Op("h", (target,)), *_not(sums[0], a), *_not(sums[1], b)]
        return [*frame, Op("mcz", (a, b, target)), *frame]
    if kind is Kind.FRESH:
        # Measuring X on a product leaves its sign behind if the outcome is 1. These gates follow.
        minus = [Op("z", (target,))] * _has_constant(sums)
        repair = [*_sign(*sums), *minus, Op("x", (target,)), *minus]
        return repair if is_undone else _fresh(target, *sums)
    selector, high, low, *constant = map(_formula, sums)
    if kind is Kind.TRIPLE:
        high = ~product((high, low)) if constant[0].negated else product((high, low))
        low = parity(0)
    ops = _select(target, selector, high, low)
    return inverse(ops) if is_undone else ops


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
