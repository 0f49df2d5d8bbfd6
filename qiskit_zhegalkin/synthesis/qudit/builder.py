"""Apply ω^F to a circuit, everywhere or only where some conditions hold."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from qiskit import QuantumCircuit

from ...algebra.bits import mask_of
from ...algebra.limits import check_limit
from ..cost import two_qubit_cost
from ..options import Options
from .rotations import Condition, borrowed_flip, conditional_flip, parity_walk
from .spectrum import Spectrum, multiply, place, rotation_angles, spectrum_of

MAX_ROTATIONS = 1 << 20
"""Rotations in one diagonal."""

_GUARD_COST = 8  # about the two-qubit gates to test a condition, for each state of its qubits


@dataclass
class Builder:
    """Appends diagonals to ``circuit``, whose qubits from ``num_data_qubits`` up are ancillas."""

    circuit: QuantumCircuit
    num_data_qubits: int
    k: int
    options: Options

    def append(self, *pieces: QuantumCircuit) -> None:
        """Append circuits on the lowest qubits."""
        for piece in pieces:
            self.circuit.compose(piece, range(piece.num_qubits), inplace=True)

    def diagonal(self, spectrum: Spectrum, scale: float = 1) -> QuantumCircuit:
        """Return the circuit of ω^(scale·F)."""
        check_limit("rotations", len(spectrum), MAX_ROTATIONS, "Give a smaller function.")
        return self.network(rotation_angles(spectrum, self.k, scale))

    def network(self, angles: dict[int, float]) -> QuantumCircuit:
        """Return the circuit of exp(i·Σ angle·parity(mask))."""
        rotations = {mask: angle for mask, angle in angles.items() if mask}
        phase = angles.get(0, 0) + sum(rotations.values()) / 2
        walk = QuantumCircuit(self.circuit.num_qubits, global_phase=phase)
        parity_walk(walk, rotations)
        return walk

    def apply_odd(
        self, spectrum: Spectrum, pivots: Sequence[int], conditions: Sequence[Condition]
    ) -> None:
        """Apply ω^F where the conditions hold, for an F that flipping all ``pivots`` negates.

        Half of F and then minus half of it cancel, unless the pivots are flipped in between.
        The number of gates is linear in the terms of F and in the conditions.
        """
        if not spectrum:
            return
        if not conditions:
            self.append(self.diagonal(spectrum))
            return
        half = self.diagonal(spectrum, 1 / 2)
        whole = min(self._flips(conditions, pivots), key=two_qubit_cost)
        echoes = [[half, whole, half.inverse(), whole.inverse()]]
        if len(conditions) > 1 and two_qubit_cost(half) < two_qubit_cost(whole):
            # Each half of the conditions can borrow the other's qubits, for two more diagonals.
            middle = len(conditions) // 2
            first, second = (
                self._fan_out(conditional_flip(self.num_data_qubits, part, pivots[0]), pivots)
                for part in (conditions[:middle], conditions[middle:])
            )
            plus = self.diagonal(spectrum, 1 / 4)
            minus = plus.inverse()
            echoes.append([plus, first, minus, second, plus, first.inverse(), minus])
            echoes[-1].append(second.inverse())
        self.append(*min(echoes, key=lambda pieces: sum(map(two_qubit_cost, pieces))))

    def _flips(
        self, conditions: Sequence[Condition], pivots: Sequence[int]
    ) -> list[QuantumCircuit]:
        """List ways to flip the pivots where the conditions hold, those without ancillas first."""
        width = self.circuit.num_qubits
        flips = [
            conditional_flip(num_qubits, conditions, pivots[0])
            for num_qubits in sorted({self.num_data_qubits, width})
        ]
        ancillas = [qubit for qubit in range(self.num_data_qubits, width) if qubit not in pivots]
        if len(ancillas) >= len(conditions):
            flips.append(borrowed_flip(width, conditions, pivots[0], ancillas))
        return [self._fan_out(flip, pivots) for flip in flips]

    def _fan_out(self, flip: QuantumCircuit, pivots: Sequence[int]) -> QuantumCircuit:
        fan = QuantumCircuit(self.circuit.num_qubits)
        for pivot in pivots[1:]:
            fan.cx(pivots[0], pivot)
        return fan.compose(flip, range(flip.num_qubits)).compose(fan)

    def apply(self, spectrum: Spectrum, conditions: Sequence[Condition]) -> None:
        """Apply ω^F where the conditions hold, for any F."""
        remaining = list(conditions)

        def worth_testing(factor: int) -> bool:
            return fold_estimate(spectrum, remaining) > factor * guard_estimate(spectrum, remaining)

        if self.options.num_clean_ancillas and worth_testing(1):
            flag = self.num_data_qubits
            odd = {mask | 1 << flag: coefficient for mask, coefficient in spectrum.items()}
            Builder(self.circuit, flag + 1, self.k, self.options).apply_odd(odd, [flag], remaining)
            return
        # With no qubit to spare, each qubit in turn is the pivot of the terms that still hold it.
        while worth_testing(3):
            condition = remaining.pop()
            spectrum = fold(spectrum, [condition], self.k)
            for pivot in condition.qubits:
                odd = {mask: c for mask, c in spectrum.items() if mask >> pivot & 1}
                self.apply_odd(odd, [pivot], remaining)
                spectrum = {mask: c for mask, c in spectrum.items() if mask not in odd}
        self.append(self.diagonal(fold(spectrum, remaining, self.k)))


def fold(spectrum: Spectrum, conditions: Sequence[Condition], k: int) -> Spectrum:
    """Return the spectrum of the function that is F where the conditions hold, and else 0."""
    for condition in conditions:
        spectrum = multiply(
            spectrum, place(spectrum_of(condition.values(), k), condition.qubits), k
        )
    return spectrum


def guard_estimate(spectrum: Spectrum, conditions: Sequence[Condition]) -> int:
    """Estimate the two-qubit gates of ω^F when the conditions are tested apart from it."""
    tests = sum(_GUARD_COST << len(condition.qubits) for condition in conditions)
    return len(spectrum) * (3 if conditions else 1) + tests


def fold_estimate(spectrum: Spectrum, conditions: Sequence[Condition]) -> int:
    """Estimate them when the conditions are multiplied into the spectrum."""
    tested = mask_of(qubit for condition in conditions for qubit in condition.qubits)
    return len({mask & ~tested for mask in spectrum}) << tested.bit_count()
