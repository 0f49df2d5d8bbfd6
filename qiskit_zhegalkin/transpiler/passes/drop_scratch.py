"""The pass that takes scratch qubits out of hand-written oracles."""

from __future__ import annotations

from collections.abc import Sequence

from ...algebra.bits import mask_of
from ..rewriting.hadamards import drop_hadamard_pairs, split_into_pieces
from ..rewriting.prices import Prices
from ..rewriting.rewrite_pass import RewritePass
from ..rewriting.steps import CircuitStep
from ..rewriting.undone_runs import UndoneRuns, flipped_by
from ..rewriting.values import ZERO, KnownValues


class DropScratch(RewritePass):
    """Replace compute, use and uncompute on qubits at 0 by one oracle, where that is cheaper.

    The textbook Grover oracle puts each clause on a qubit of its own. With those qubits known to
    be 0 it is a function of the inputs alone, often a much cheaper one.

    Args:
        qubits_initially_zero: Whether the circuit starts from |0…0⟩. If not, nothing changes.
    """

    def _rewrite(self, steps: list[CircuitStep], prices: Prices) -> list[CircuitStep]:
        if not prices.initially_zero:
            return steps
        pieces = split_into_pieces(steps)
        finder, position = UndoneRuns(pieces, prices), 0
        known = KnownValues(prices.num_qubits, initially_zero=True)
        result: list[CircuitStep] = []
        while position < len(pieces):
            piece = pieces[position]
            chosen, end = piece.steps, position + 1
            if finder.may_start_at(position) and flipped_by(piece) & _zeros(known, piece.qubits):
                chosen, end = finder.cheapest(position, _zeros(known, range(prices.num_qubits)))
            for step in chosen:
                known.follow(step)
            result += chosen
            prices.advance(chosen)
            position = end
        return drop_hadamard_pairs(result, steps)


def _zeros(known: KnownValues, qubits: Sequence[int]) -> int:
    values = zip(qubits, known.of(qubits), strict=True)
    return mask_of(qubit for qubit, value in values if value == ZERO)
