"""Finding runs that compute a value, use it and undo it, and so are oracles as a whole."""

from __future__ import annotations

from .block import Block, TooLargeError
from .hadamards import Piece, steps_of
from .prices import Prices
from .steps import CircuitStep

_MAX_PIECES = 256
"""The longest run that is followed. A hand-written oracle of a dozen clauses is well within it."""
_MAX_CUBES = 512
"""A value with more cubes is arithmetic, whose own gates are cheaper than any oracle of them."""
_FREE_WORK = 50_000
_WORK_PER_PIECE = 20
"""Cubes that may be multiplied in all, and for each piece passed, to keep the time linear."""


class UndoneRuns:
    """Follows runs of ``pieces``, with work, counted in cubes, in proportion to their number."""

    def __init__(self, pieces: list[Piece], prices: Prices) -> None:
        self._prices = prices
        self._pieces = pieces
        self._work = 0
        self._starts = _possible_starts(pieces)

    def cheapest(self, start: int, zeros: int = 0) -> tuple[list[CircuitStep], int]:
        """Return the oracles of the run from ``start`` if they pay, or else just that piece.

        Args:
            start: The position of the first piece.
            zeros: The mask of the qubits known to be 0 there.

        Returns:
            The steps, and the position after the pieces that they stand for.
        """
        if found := self._follow(start, zeros):
            block, end = found
            oracles, run = block.steps(), self._pieces[start:end]
            # If kept, the run will be relaxed, which about halves its computes and uncomputes.
            paired = [p for p in run if flipped_by(p) & block.scratch and len(p.qubits) > 2]
            saving = (self._prices.total(steps_of(paired)) or 0) // 2
            if self._prices.is_cheaper(oracles, steps_of(run), margin=saving):
                return self._prices.with_due_effort(oracles, steps_of(run), margin=saving), end
        return self._pieces[start].steps, start + 1

    def _follow(self, start: int, zeros: int) -> tuple[Block, int] | None:
        """Find the shortest run that restores what its first piece changes, and all its scratch."""
        if not self.may_start_at(start):
            return None
        block, first = Block(zeros), flipped_by(self._pieces[start])
        for end, piece in enumerate(self._pieces[start : start + _MAX_PIECES], start + 1):
            if piece.terms is None or len(piece.terms) > _MAX_CUBES:
                return None
            try:
                for term in piece.terms:
                    self._work += block.apply(term, _MAX_CUBES)
            except TooLargeError:
                self._work += _MAX_CUBES
                return None
            if block.scratch and not block.written & (first | block.scratch) and block.is_oracle():
                return block, end
            if not self.may_start_at(start):
                return None
        return None

    def may_start_at(self, start: int) -> bool:
        """Tell quickly whether a run from ``start`` is worth following."""
        return start in self._starts and self._work < _FREE_WORK + _WORK_PER_PIECE * start


def flipped_by(piece: Piece) -> int:
    """Return the mask of the qubits that a piece flips under some control."""
    flipped = 0
    for cube, targets in piece.terms or ():
        flipped |= targets if cube.mask else 0
    return flipped


def _possible_starts(pieces: list[Piece]) -> set[int]:
    """Find the pieces that flip a qubit which later terms read and then flip again."""
    starts = set()
    flipped_later = read_then_flipped = 0
    for position in reversed(range(len(pieces))):
        piece = pieces[position]
        if piece.terms is None:
            flipped_later = read_then_flipped = 0
            continue
        flipped = flipped_by(piece)
        if flipped & read_then_flipped:
            starts.add(position)
        for term in piece.terms:
            read_then_flipped |= term.cube.mask & flipped_later
        flipped_later |= flipped
    return starts
