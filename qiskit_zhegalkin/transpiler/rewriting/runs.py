"""Grouping pieces into runs that act as one oracle."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field

from .hadamards import Piece
from .terms import SIGN

MAX_RUN_PIECES = 1 << 16
"""Gates in a run of commuting terms."""


@dataclass(eq=False)
class _Run:
    """Numbered pieces, their qubits, and the masks of those that decide a flip or are flipped."""

    pieces: list[tuple[int, Piece]] = field(default_factory=list)
    qubits: set[int] = field(default_factory=set)
    deciding: int = 0
    written: int = 0

    def absorb(self, other: _Run) -> None:
        self.pieces += other.pieces
        self.qubits |= other.qubits
        self.deciding |= other.deciding
        self.written |= other.written

    def in_order(self) -> list[Piece]:
        return [piece for _, piece in sorted(self.pieces, key=lambda entry: entry[0])]


def commuting_runs(pieces: list[Piece]) -> Iterator[list[Piece]]:
    """Yield all pieces, in a valid order, as connected runs in which no control is a target.

    Plain X gates may stand anywhere in a run. A piece without terms is a run by itself.
    """
    open_runs: dict[int, _Run] = {}
    for position, piece in enumerate(pieces):
        run = _Run([(position, piece)], set(piece.qubits))
        read = 0
        for cube, targets in piece.terms or ():
            read |= cube.mask
            if cube.mask and targets != SIGN:
                run.deciding |= cube.mask
                run.written |= targets
        joined = [run]
        for other in dict.fromkeys(open_runs[q] for q in piece.qubits if q in open_runs):
            conflict = read & other.written or run.written & other.deciding
            if piece.terms is None or conflict or len(other.pieces) >= MAX_RUN_PIECES:
                for qubit in other.qubits:
                    del open_runs[qubit]
                yield other.in_order()
            else:
                joined.append(other)
        if piece.terms is None or not piece.qubits:
            yield [piece]
            continue
        largest = max(joined, key=lambda other: len(other.pieces))
        open_runs.update(dict.fromkeys(piece.qubits, largest))
        for other in joined:
            if other is not largest:
                largest.absorb(other)
                open_runs.update(dict.fromkeys(other.qubits, largest))
    for run in dict.fromkeys(open_runs.values()):
        yield run.in_order()
