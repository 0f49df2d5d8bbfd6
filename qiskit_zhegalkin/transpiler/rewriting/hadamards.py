"""Finding H-MCX-H, which is a multi-controlled Z."""

from __future__ import annotations

from typing import NamedTuple

from qiskit.circuit.library import HGate

from ...algebra.cubes import Cube
from .steps import CircuitStep
from .terms import SIGN, Term, step_terms


class Piece(NamedTuple):
    """Steps that stay or go together, their qubits, and their terms if they have any."""

    steps: list[CircuitStep]
    qubits: tuple[int, ...]
    terms: list[Term] | None


def split_into_pieces(steps: list[CircuitStep]) -> list[Piece]:
    """Give each step its terms, reading X gates between two Hadamards on their target as Z gates.

    Such a gate becomes a piece with a Hadamard of its own on either side, so that it can be kept
    or replaced whatever happens to its neighbours. :func:`drop_hadamard_pairs` tidies up after.
    """
    pieces: list[Piece | None] = [Piece([step], step.qubits, step_terms(step)) for step in steps]
    since_hadamard: dict[int, list[int]] = {}
    for position, step in enumerate(steps):
        if isinstance(step.operation, HGate):
            (qubit,) = step.qubits
            run = since_hadamard.pop(qubit, [])
            if any(len(steps[i].qubits) > 1 for i in run):
                _conjugate(pieces, steps, run, position)
            else:
                since_hadamard[qubit] = [position]
            continue
        target = _only_target(pieces[position])
        for qubit in step.qubits:
            if target == 1 << qubit and qubit in since_hadamard:
                since_hadamard[qubit].append(position)
            else:
                since_hadamard.pop(qubit, None)
    return [piece for piece in pieces if piece is not None]


def steps_of(pieces: list[Piece]) -> list[CircuitStep]:
    """Return the steps of ``pieces`` as they stand."""
    return [step for piece in pieces for step in piece.steps]


def drop_hadamard_pairs(steps: list[CircuitStep], original: list[CircuitStep]) -> list[CircuitStep]:
    """Remove the adjacent Hadamards that :func:`split_into_pieces` added to ``original``."""
    written = set(map(id, original))
    kept: list[CircuitStep | None] = []
    added_at: dict[int, int] = {}
    for step in steps:
        is_added = isinstance(step.operation, HGate) and id(step) not in written
        if is_added and step.qubits[0] in added_at:
            kept[added_at.pop(step.qubits[0])] = None
            continue
        for qubit in step.qubits:
            added_at.pop(qubit, None)
        if is_added:
            added_at[step.qubits[0]] = len(kept)
        kept.append(step)
    return [step for step in kept if step is not None]


def _only_target(piece: Piece | None) -> int | None:
    targets = {term.targets for term in piece.terms} if piece and piece.terms else set()
    return targets.pop() if len(targets) == 1 else None


def _conjugate(
    pieces: list[Piece | None], steps: list[CircuitStep], run: list[int], end: int
) -> None:
    start, *inside = run
    pieces[start] = pieces[end] = None
    for position in inside:
        piece = pieces[position]
        assert piece is not None and piece.terms is not None
        before = steps[start] if position == inside[0] else CircuitStep(*steps[start])
        after = steps[end] if position == inside[-1] else CircuitStep(*steps[end])
        terms = [Term(Cube(cube.mask | bit, cube.value | bit), SIGN) for cube, bit in piece.terms]
        pieces[position] = Piece([before, steps[position], after], piece.qubits, terms)
