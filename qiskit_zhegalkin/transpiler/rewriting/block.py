"""What a run of terms does to a basis state, worked out on cubes and never on a table."""

from __future__ import annotations

import math
from collections.abc import Iterable

from qiskit.circuit.library import GlobalPhaseGate, XGate

from ...algebra.bits import set_bits
from ...algebra.covers import cover_support
from ...algebra.cubes import Cover, Cube
from ...algebra.function import BooleanFunction
from ...library.boolean_oracle import BooleanOracle
from ...library.boolean_phase_oracle import BooleanPhaseOracle
from .steps import CircuitStep
from .terms import SIGN, Term


class TooLargeError(Exception):
    """Substituting into a term gave more cubes than are worth following."""


class Block:
    """The map |x⟩ → (−1)^sign(x) |x ⊕ changes(x) ⊕ flips⟩, over all the qubits of a circuit.

    Attributes:
        sign: The cubes whose XOR is the exponent of −1.
        changes: For each qubit, the cubes whose XOR is added to it.
        flips: The mask of the qubits that plain X gates have flipped.
        written: The mask of the qubits in ``changes``.
        scratch: The mask of the qubits that a term has read while they were changed.
        zeros: The mask of the qubits known to start at 0. Only scratch qubits are taken as 0, so
            that an oracle on inputs that nothing has prepared yet is still the whole oracle.
    """

    def __init__(self, zeros: int = 0) -> None:
        self.zeros = zeros
        self.scratch = 0
        self.sign: set[Cube] = set()
        self.changes: dict[int, set[Cube]] = {}
        self.flips = 0
        self.written = 0

    def apply(self, term: Term, max_cubes: int = 1) -> int:
        """Follow the block by ``term``, replacing each control by its value so far.

        Returns:
            The work done, in cubes.
        """
        (mask, value), targets = term
        if targets != SIGN and not mask:
            self.flips ^= targets
            return 1
        value ^= self.flips & mask
        product = {Cube(mask & ~self.written, value & ~self.written)}
        work = 1
        for qubit in set_bits(mask & self.written):
            literal = {Cube(1 << qubit, value & 1 << qubit)}
            if self.zeros >> qubit & 1:
                literal = set() if value >> qubit & 1 else {Cube(0, 0)}
            size = len(product) * (len(self.changes[qubit]) + 1)
            work += size
            if size > max_cubes:
                raise TooLargeError
            product = _multiply(product, self.changes[qubit] ^ literal)
        self.scratch |= mask & self.written
        if targets == SIGN:
            self.sign ^= product
        for qubit in set_bits(targets):
            self.changes.setdefault(qubit, set()).symmetric_difference_update(product)
            self.written |= 1 << qubit
            if not self.changes[qubit]:
                del self.changes[qubit]
                self.written ^= 1 << qubit
        return work

    def is_oracle(self) -> bool:
        """Tell whether the qubits that change are distinct from those that decide the change."""
        return not any(cover_support(cubes) & self.written for cubes in self.changes.values())

    def steps(self, flip_first: int = 0) -> list[CircuitStep]:
        """Return the block as a phase oracle, a bit-flip oracle and X gates, where it needs them.

        Args:
            flip_first: The mask of the qubits whose X, if they have one, comes before the oracles.
        """
        early = self.flips & flip_first & ~self.written
        steps = [CircuitStep(XGate(), (qubit,)) for qubit in set_bits(early)]
        sign, inputs = _function([self.sign], early)
        constant = {Cube(0, 0): sign.evaluate(0)}
        if sign != BooleanFunction.from_cover(constant, sign.num_inputs, 1):
            steps.append(CircuitStep(BooleanPhaseOracle(sign), inputs))
        elif sign.evaluate(0):
            steps.append(CircuitStep(GlobalPhaseGate(math.pi), ()))

        outputs, late = [], self.flips ^ early
        for qubit in set_bits(self.written):
            if self.changes[qubit] == {Cube(0, 0)}:
                late ^= 1 << qubit
            elif not _function([self.changes[qubit]], 0)[0].is_zero():
                outputs.append(qubit)
        if outputs:
            function, inputs = _function([self.changes[qubit] for qubit in outputs], early)
            steps.append(CircuitStep(BooleanOracle(function), (*inputs, *outputs)))
        return steps + [CircuitStep(XGate(), (qubit,)) for qubit in set_bits(late)]


def _multiply(first: Iterable[Cube], second: set[Cube]) -> set[Cube]:
    product: set[Cube] = set()
    for a in first:
        for b in second:
            if not (a.value ^ b.value) & a.mask & b.mask:
                product ^= {Cube(a.mask | b.mask, a.value | b.value)}
    return product


def _function(outputs: list[set[Cube]], negated: int) -> tuple[BooleanFunction, tuple[int, ...]]:
    """Return the function on the qubits that it uses, with the ``negated`` ones complemented."""
    cover: Cover = {}
    for output, cubes in enumerate(outputs):
        for mask, value in sorted(cubes):
            cube = Cube(mask, value ^ negated & mask)
            cover[cube] = cover.get(cube, 0) | 1 << output
    width = cover_support(cover).bit_length()
    function, qubits = BooleanFunction.from_cover(cover, width, len(outputs)).compact()
    return function, tuple(qubits)
