"""Read many parities of one register, and share the CX gates between them.

Reading a parity of w wires takes w two-qubit gates. So does adding the wires together in place and
reading the last one, and that leaves a free choice at every step: which wire to add to which. Each
choice changes how all later parities are written, so it is made to shorten the next few. The
register is restored once, at the end. A random parity of 32 wires then takes about 7 gates, not 16.

Here the second parity is the first and one more wire, so four gates become two:

>>> reads = [Read(0b011110, 8), Read(0b111110, 9), Read(0b011110, 7)]
>>> register = [ONE, 0, 1, 2, 3, 4]
>>> sum(len(move.sums[0]) for move in expand_reads(reads, register))
10

That counts three gates to gather, four to read and three to restore, where reading each wire
would take thirteen.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import combinations, permutations
from typing import NamedTuple, TypeAlias

import numpy as np

from ...algebra.bits import pack_column, set_bits
from ..toffoli.graph.moves import PHASE, Kind, Move, only
from ..toffoli.graph.program import CONSTANTS, ONE, Sum

BLOCK = 64
"""Wires that are mixed with each other. Time and the gates to restore them grow as its square."""

_WINDOW, _DECAY = 13, 0.75
"""How many later parities a choice weighs, and how much less each counts than the one before."""

_Gate: TypeAlias = tuple[int, int]
"""The control and the target of a CX gate, as places in a block."""


class Read(NamedTuple):
    """Add a parity to the wire ``target``, or if that is ``PHASE``, its product with ``control``.

    Bit k of ``parity`` stands for place k of the register, and place 0 is the constant 1.
    """

    parity: int
    target: int
    control: Sum = CONSTANTS[1]


class _Route(NamedTuple):
    """For each parity the gates before it and the places then read; and the gates at the end."""

    reads: list[tuple[list[_Gate], list[int]]]
    restore: list[_Gate]

    def size(self) -> int:
        return len(self.restore) + sum(len(gates) + len(places) for gates, places in self.reads)


def expand_reads(items: Sequence[Move | Read], register: Sequence[int]) -> list[Move]:
    """Turn each read into moves. The other moves must leave the ``register`` alone.

    ``register[0]`` is ``ONE``, and the rest are wires.
    """
    assert register[0] == ONE, "place 0 is the constant"
    parities = [item.parity for item in items if isinstance(item, Read)]
    size = len(register) // 8 + 1
    packed = np.frombuffer(b"".join(p.to_bytes(size, "little") for p in parities), np.uint8)
    matrix = np.unpackbits(packed.reshape(-1, size), axis=1, bitorder="little")
    used = 1 + np.flatnonzero(matrix[:, 1:].any(axis=0))
    blocks = [
        ([register[place] for place in places], _route(matrix[:, places]))
        for places in (np.array_split(used, -(-len(used) // BLOCK)) if len(used) else ())
    ]
    moves: list[Move] = []
    index = 0
    for item in items:
        if not isinstance(item, Read):
            moves.append(item)
            continue
        total = [ONE] * (item.parity & 1)
        for wires, route in blocks:
            gates, places = route.reads[index]
            moves += _cx_moves(gates, wires)
            total += (wires[place] for place in places)
        index += 1
        if total:
            sums = (item.control, frozenset(total)) if item.target == PHASE else (frozenset(total),)
            moves.append(Move(Kind.ADD, item.target, sums))
    for wires, route in blocks:
        moves += _cx_moves(route.restore, wires)
    return moves


def _cx_moves(gates: Sequence[_Gate], wires: Sequence[int]) -> list[Move]:
    return [Move(Kind.ADD, wires[target], (only(wires[control]),)) for control, target in gates]


def _route(matrix: np.ndarray) -> _Route:
    """Return the shorter of sharing and reading each wire. The matrix has a row for each parity.

    Bit i of a wire's *column* says whether parity i reads the wire, as the wires stand. The wires
    as they were at the start follow as further parities, to tell how to restore them.
    """
    count, size = matrix.shape
    columns = [pack_column(matrix[:, place]) | 1 << count + place for place in range(size)]
    reads = []
    for _ in range(count):
        places = [place for place, column in enumerate(columns) if column & 1]
        columns = [column >> 1 for column in columns]
        reads.append((_gather(columns, places, forced=False), places))
    shared = _Route(reads, _restore(columns))
    if shared.size() < np.count_nonzero(matrix):
        return shared
    return _Route([([], np.flatnonzero(row).tolist()) for row in matrix], [])


def _gather(columns: list[int], places: list[int], *, forced: bool) -> list[_Gate]:
    """Shorten the parity of ``places`` by CX gates, and update both lists.

    It stops when no gate would shorten the next parities. If ``forced``, it goes on until only the
    first place is left, and each control comes later in the list than its target.
    """
    lengths, gates = _weighted_lengths(), []
    ahead = {place: columns[place] & (1 << _WINDOW) - 1 for place in places}
    while len(places) > 1:
        pairs = combinations(places, 2) if forced else permutations(places, 2)
        gain, target, control = max(
            (lengths[ahead[c]] - lengths[ahead[c] ^ ahead[t]], t, c) for t, c in pairs
        )
        if gain <= 0 and not forced:
            break
        # The target's old value is now its new one plus the control.
        columns[control] ^= columns[target]
        places.remove(control)
        gates.append((control, target))
    return gates


def _restore(columns: list[int]) -> list[_Gate]:
    """Bring each wire back to its first value, by Gaussian elimination down and then up."""
    size, gates = len(columns), []
    finished = [0] * size
    for place in range(size):
        places = [other for other in range(place, size) if columns[other] & 1]
        if places[0] != place:
            columns[place] ^= columns[places[0]]
            gates.append((place, places[0]))
            places.insert(0, place)
        # What the parity reads of earlier wires is left for the way up, in reversed order.
        for other in set_bits(sum((columns[o] & 1) << o for o in range(place + 1))):
            finished[other] |= 1 << size - 1 - place
        columns[:] = [column >> 1 for column in columns]
        gates += _gather(columns, places, forced=True)
    for place in reversed(range(size)):
        places = [other for other in range(place, -1, -1) if finished[other] & 1]
        finished = [column >> 1 for column in finished]
        gates += _gather(finished, places, forced=True)
    return gates


@cache
def _weighted_lengths() -> list[float]:
    """For each window of a column, how much that wire adds to the next parities."""
    lengths = [0.0]
    for ahead in range(_WINDOW):
        lengths += [length + _DECAY**ahead for length in lengths]
    return lengths
