"""One run of a program on paths: when to open a wire, and how to close them all."""

from __future__ import annotations

from collections.abc import Sequence
from math import pi
from typing import cast

import numpy as np
from numpy.typing import NDArray

from ...algebra.bits import pack_column
from ...algebra.limits import LimitError
from ..clusters import IDENTITY_TURN, CaseSimulator
from ..kickback import is_hadamard, past_hadamards
from ..program import HADAMARD, MEASURE, NOT, SWAP, TURN, Operation
from ..tables import Table
from .sets import PathSets


class PathRun(CaseSimulator):
    """Opens and closes paths. An H on an open wire is *owed*, and moved on as far as it can be.

    Where it cannot move on, the circuit has begun to use what it computed, so it is time to close.
    When to open and close is only a guess, since a wrong guess gives no result and not a wrong one.

    Attributes:
        starts: The places of the H gates after which a wire may be opened.
        not_before: For some wires, the place up to which they are not opened.
    """

    sets: PathSets
    starts: set[int]
    not_before: dict[int, int]

    def apply(self, operations: Sequence[Operation]) -> None:
        self._open: set[int] = set()
        self._owed: set[int] = set()
        self._ready: set[int] = set()  # In |±⟩, and to be opened before they meet another wire.
        self._rotated: set[int] = set()  # Their last turn was no H.
        self._barred = set(self.not_before)
        self._late: set[int] = set()  # No longer barred, and ready once they are in |±⟩.
        self._last_classical: dict[int, int] = {}
        for index, operation in enumerate(operations):
            kind, wires, _ = operation
            self._last_classical.update((w, index) for w in wires if w not in self._clusters)
            if kind is SWAP:
                for marked in self._open, self._owed, self._ready, self._rotated:
                    marked ^= {*wires} if len(marked.intersection(wires)) == 1 else set()
                super().apply([operation])
            elif len(wires) == 1 and kind is TURN:
                self._turn(operation, may_open=index in self.starts)
            else:
                self._gate(operation)
            for wire in wires if self.not_before else ():
                if wire in self._barred and index >= self.not_before[wire]:
                    self._barred.remove(wire)
                    self._late.add(wire)
                if wire in self._late and self._is_plus_or_minus(wire):
                    self._ready.add(wire)
        if self._open and not self._close():
            raise LimitError("The circuit's paths do not come together again.")

    def first_stuck(self) -> tuple[int, int] | None:
        """Return the place and the open wire that went into superposition first and stayed."""
        stuck = self._open & self._clusters.keys()
        return min(((self._last_classical[wire], wire) for wire in stuck), default=None)

    def _is_plus_or_minus(self, wire: int) -> bool:
        if wire not in self._clusters or len(self._clusters[wire].forms) > 1:
            return False
        self._act(wire, IDENTITY_TURN)
        if wire not in self._clusters:
            return False
        squares = cast(Table, self._clusters[wire].entries[0]).amplitudes ** 2
        return bool(np.abs(squares[:, 0] - squares[:, 1]).max() < self._atol)

    def _turn(self, operation: Operation, *, may_open: bool) -> None:
        (wire,), is_h = operation[1], is_hadamard(operation)
        if not is_h:  # The wire is borrowed for a Toffoli gate with relative phases.
            self._open_entangled(TURN, [wire])
        is_classical = wire not in self._clusters
        if is_h and is_classical and wire in self._open:
            self._owed ^= {wire}
            return
        self._gate(operation)
        (self._ready.add if may_open and is_classical else self._ready.discard)(wire)
        (self._rotated.discard if is_h else self._rotated.add)(wire)

    def _gate(self, operation: Operation) -> None:
        kind, wires, _ = operation
        if len(wires) > 1 and kind is not MEASURE:
            self._open_entangled(kind, wires)
        if not self._owed.isdisjoint(wires):
            moved, blocked = past_hadamards(operation, self._owed)
            spreads = moved[0] is NOT and not self._clusters.keys().isdisjoint(moved[1][:-1])
            if (blocked or spreads) and self._close():
                self._gate(operation)
                return
            if (
                kind is NOT
                and blocked == [wires[0]]
                and len(wires) == 2
                and self._is_idle(wires[1])
            ):
                self._open_wire(wires[1], owing=True)  # A CX between two outputs.
                moved, blocked = past_hadamards(operation, self._owed)
            self._owed.difference_update(blocked)
            super().apply([(TURN, (wire,), HADAMARD) for wire in blocked])
            operation = moved
        super().apply([operation])

    def _open_entangled(self, kind: str, wires: Sequence[int]) -> None:
        """Open the wires of a gate that it would entangle for long."""
        clusters = self._clusters
        is_kicked = kind is NOT and any(w in clusters and w in self._rotated for w in wires[:-1])
        if (is_kicked and self._is_idle(wires[-1])) or not self._ready.isdisjoint(wires):
            if self._open and self._owed == self._open:  # An earlier part may be over.
                self._close()
            for wire in sorted(self._ready.intersection(wires)):
                self._ready.discard(wire)
                if wire in clusters and wire not in self._barred:
                    self._open_wire(wire, owing=False)
            if is_kicked and self._is_idle(wires[-1]):
                self._open_wire(wires[-1], owing=True)

    def _is_idle(self, wire: int) -> bool:
        return wire >= 0 and all(
            wire not in each for each in (self._open, self._clusters, self._barred)
        )

    def _open_wire(self, wire: int, *, owing: bool) -> None:
        """Project a wire on each path's value. A classical bit is first written as H on |±⟩."""
        if owing:
            self._act(wire, HADAMARD)
            self._owed.add(wire)
        choice = self.sets.new_choice()
        if self._act(wire, MEASURE, choice):
            raise LimitError("The two values of an opened wire do not have the same weight.")
        self.ones[wire] = choice
        self._open.add(wire)
        self._late.discard(wire)

    def _close(self) -> bool:
        """Replace the paths by their sum, if that is a product of one-qubit states."""
        sets, ones, clusters = self.sets, self.ones, self._clusters
        wires = [w for w, one in enumerate(ones) if w not in clusters and sets.varies(one)]
        if len(wires) != len(self._open):
            return False
        for wire, cluster in list(clusters.items()):
            if len(cluster.forms) == 1 and any(map(sets.varies, [ones[wire], *cluster.bits])):
                self._act(wire, IDENTITY_TURN)  # An X on |±⟩ is only a phase.
        for wire in {*range(len(ones))} - {*wires}:
            if any(
                map(sets.varies, [ones[wire], *(clusters[wire].bits if wire in clusters else ())])
            ):
                return False
        self.spend(len(wires) * sets.num_states * sets.num_paths // 64)
        values = sets.by_state(sets.unpack([ones[wire] for wire in wires]))
        flips = values ^ values[:, :, :1]
        if (flips != flips[:, :1]).any():
            return False
        phases = sets.by_state(sets.phases())
        gains = phases - phases[:, :1]
        turns = np.rint(gains / (pi / 2))
        if np.abs(gains - turns * (pi / 2)).max() > self._atol:
            return False
        if (slopes := _solve_mod_4(flips[:, 0].T, turns.astype(int).T)) is None:
            return False
        sets.add_phases(-gains.ravel())
        for wire, start, slope in zip(wires, values[:, :, 0], slopes, strict=True):
            # The wire is |start⟩ + i^slope |start ⊕ 1⟩. The last classical wire is borrowed.
            ones[wire] = sets.spread(pack_column(slope >> 1))
            self._act(wire, HADAMARD)
            if quarter := sets.spread(pack_column(slope & 1)):
                ones[-1], held = quarter, ones[-1]
                self._phase((-1, wire), pi / 2)
                ones[-1] = held
            ones[wire] ^= sets.spread(pack_column(start))
        super().apply([(TURN, (wire,), HADAMARD) for wire in sorted(self._owed)])
        self._ready |= {*wires} - self._owed
        self._open, self._owed = set(), set()
        return True


def _solve_mod_4(matrix: NDArray[np.uint8], totals: NDArray[np.int64]) -> NDArray[np.uint8] | None:
    """Return the one solution of ``matrix @ solution = totals`` mod 4, or None."""
    size = matrix.shape[1]
    rows = np.hstack([matrix, totals % 4]).astype(np.uint8)
    for j in range(size):
        if not (odd := np.flatnonzero(rows[j:, j] & 1)).size:
            return None
        rows[[j, j + odd[0]]] = rows[[j + odd[0], j]]
        pivot = rows[j] * rows[j, j] & 3  # 1 and 3 are their own inverses.
        rows = rows - rows[:, j, None] * pivot & 3
        rows[j] = pivot
    return None if rows[size:].any() else rows[:size, size:]
