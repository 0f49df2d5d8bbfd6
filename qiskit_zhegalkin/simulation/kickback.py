"""A basis for the output digits that makes the oracle, and most parts of its circuits, diagonal.

An output that is *turned* to it stays classical where it would be in superposition. A circuit that
is right for every state of that basis is right, whatever the claim says of the outputs.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from math import pi, remainder, tau
from typing import NamedTuple

import numpy as np
from qiskit import QuantumCircuit

from ..algebra.limits import LimitError
from .claim import Claim
from .program import (
    HADAMARD,
    NOT,
    PHASE,
    SWAP,
    TURN,
    Operation,
    Program,
    inverse,
    read_circuit,
    turn_matrix,
)

_ROUNDING = 1e-12


class OutputBasis(NamedTuple):
    """After ``operations`` on a digit, a shift by f multiplies code z by ω^(labels[z]·f)."""

    operations: list[Operation]
    labels: tuple[int, ...]


class View(NamedTuple):
    """A program as seen with some outputs turned.

    Attributes:
        program: It is right if it multiplies their codes as the labels say.
        turned: The numbers of those outputs.
        labels: Those of the basis.
        late_phases: For outputs that start at 0, an angle that is gained besides where they end
            at 1.
        by_paths: Whether to run it as ``paths/`` does, which takes samples.
    """

    program: Program
    turned: frozenset[int] = frozenset()
    labels: tuple[int, ...] = ()
    late_phases: tuple[tuple[int, float], ...] = ()
    by_paths: bool = False


SIGNS = OutputBasis([(TURN, (0,), HADAMARD)], (0, 1))
"""|±⟩, for bits."""


def checked_basis(
    circuit: QuantumCircuit, labels: tuple[int, ...], k: int, used_codes_only: bool
) -> OutputBasis:
    """Return the basis that a circuit changes a digit to. It is not taken on trust."""
    operations = read_circuit(circuit, circuit.num_qubits).operations
    codes = np.arange(len(labels))
    state = np.exp(1j * codes**2) * (codes < k if used_codes_only else 1)
    pair = np.array([state, np.concatenate([np.roll(state[:k], 1), state[k:]])]).T
    for kind, wires, argument in operations:
        bit, mask = 1 << wires[-1], sum(1 << wire for wire in wires[:-1])
        if kind == TURN:
            pair = (turn_matrix(argument) @ pair.reshape(-1, 2, 2 * bit)).reshape(-1, 2)
        elif kind == NOT:
            pair = pair[codes ^ bit * (codes & mask == mask)]
        else:
            pair = pair * np.exp(1j * argument * (~codes & (mask | bit) == 0))[:, None]
    if np.abs(pair[:, 0] * np.exp(1j * tau * np.array(labels) / k) - pair[:, 1]).max() > 1e-8:
        raise LimitError("The basis does not make the shift diagonal.")
    return OutputBasis(operations, labels)


def all_turned(program: Program, claim: Claim, basis: OutputBasis) -> View:
    """Turn every output, by adding operations at both ends."""
    change = [
        (kind, tuple(digit[j] for j in on), argument)
        for digit in claim.output_digits
        for kind, on, argument in basis.operations
    ]
    operations = [*inverse(change), *program.operations, *change]
    if claim.k == 2:
        operations = list(_hadamards_delayed(operations, {*claim.output_qubits}))
    turned = frozenset(range(len(claim.output_digits)))
    return View(replace(program, operations=operations), turned, basis.labels)


def _hadamards_delayed(operations: Iterable[Operation], outputs: set[int]) -> Iterator[Operation]:
    """Move each H on an output past the gates that it keeps classical, until it meets another."""
    owed: set[int] = set()
    for operation in operations:
        if operation[1][0] in outputs and is_hadamard(operation):
            owed ^= {*operation[1]}
            continue
        operation, blocked = past_hadamards(operation, owed)
        owed.difference_update(blocked)
        yield from ((TURN, (wire,), HADAMARD) for wire in blocked)
        yield operation
    yield from ((TURN, (wire,), HADAMARD) for wire in sorted(owed))


def is_hadamard(operation: Operation) -> bool:
    """Tell whether an operation is H, up to rounding."""
    return isinstance(operation[2], bytes) and _is_same(operation, (TURN, operation[1], HADAMARD))


def past_hadamards(operation: Operation, owed: set[int]) -> tuple[Operation, list[int]]:
    """Move an H on each wire of ``owed`` from before the operation to after it.

    Return what the operation becomes, and the wires whose H cannot pass and must stay before it.
    """
    kind, wires, argument = operation
    blocked = [wire for wire in wires if wire in owed]
    if kind is NOT and len(blocked) == len(wires) == 2:
        return (NOT, wires[::-1], argument), []
    if kind is NOT and wires[-1] in owed:
        return (PHASE, wires, pi), blocked[:-1]
    if kind is PHASE and blocked and abs(argument) == pi:
        target = blocked.pop()
        return (NOT, (*(wire for wire in wires if wire != target), target), None), blocked
    return operation, blocked


def as_turned(program: Program, claim: Claim, basis: OutputBasis) -> View:
    """Turn the outputs that the program itself turns first and last, by dropping those gates."""
    operations, digits = program.operations, dict(enumerate(claim.output_digits))
    heads, _ = _find(operations, range(len(operations)), digits, basis.operations, False)
    tails, late = _find(
        operations,
        reversed(range(len(operations))),
        {output: digits[output] for output in heads},
        inverse(basis.operations)[::-1],
        claim.clean_outputs and claim.k == 2,
    )
    turned = frozenset(j for j in tails if heads[j][-1] < tails[j][-1])
    if not turned:
        return View(program)
    dropped = {index for output in turned for index in heads[output] + tails[output]}
    kept = [operation for index, operation in enumerate(operations) if index not in dropped]
    late_phases = tuple((output, angle) for output, angle in late if output in turned)
    return View(replace(program, operations=kept), turned, basis.labels, late_phases)


def _find(
    operations: Sequence[Operation],
    order: Iterable[int],
    digits: dict[int, range],
    pattern: Sequence[Operation],
    skip_phases: bool,
) -> tuple[dict[int, list[int]], list[tuple[int, float]]]:
    """Return where ``pattern`` is the first to happen to each digit, and the phases passed over."""
    places = {wire: (j, at) for j, digit in digits.items() for at, wire in enumerate(digit)}
    taken: dict[int, list[int]] = {output: [] for output in digits}
    progress, phases, is_clear = dict.fromkeys(digits, 0), [], places.keys().isdisjoint
    for index in order:
        kind, wires, argument = operations[index]
        if is_clear(wires):
            if not places:
                break
            continue
        if kind == SWAP:
            pairs = zip(wires, wires[::-1], strict=True)
            places |= {new: places.pop(old) for old, new in pairs if old in places}
            continue
        outputs = {places[wire][0] for wire in wires if wire in places}
        if len(outputs) == 1 and all(wire in places for wire in wires):
            (output,) = outputs
            local = kind, tuple(places[wire][1] for wire in wires), argument
            is_late = skip_phases and kind == PHASE
            if is_late or _is_same(local, pattern[progress[output]]):
                taken[output].append(index)
                progress[output] += not is_late
                phases += [(output, argument)] * is_late
                if progress[output] < len(pattern):
                    continue
        for wire in [wire for wire, (output, _) in places.items() if output in outputs]:
            del places[wire]
    return {j: taken[j] for j in digits if progress[j] == len(pattern)}, phases


def _is_same(a: Operation, b: Operation) -> bool:
    if a == b or a[:2] != b[:2]:
        return a == b
    if a[0] == PHASE:
        return abs(remainder(a[2] - b[2], tau)) < _ROUNDING
    return np.abs(turn_matrix(a[2]) - turn_matrix(b[2])).max() < _ROUNDING
