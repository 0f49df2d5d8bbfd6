"""Ripple-carry addition in place, and multiplication by it, with no ancillas.

The adders are those of Takahashi, Tani and Kunihiro and, with a carry in, of Cuccaro et al. Each
carry is computed and later undone from the same values, so both its Toffoli gates may have relative
phases, and take three CX gates instead of six.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from qiskit import QuantumCircuit


class Toffoli(NamedTuple):
    """Flip ``target`` where all the ``controls`` are 1."""

    controls: tuple[int, ...]
    target: int
    is_paired: bool = False
    """The same gate comes once more on the same values, so both may have a relative phase."""


def adder(num_bits: int, *, carry_out: bool) -> QuantumCircuit:
    """Return |a, b⟩ → |a, a + b⟩. With ``carry_out`` the carry is added to one more qubit."""
    circuit = QuantumCircuit(2 * num_bits + carry_out)
    _append(circuit, addition(range(num_bits), range(num_bits, circuit.num_qubits)))
    return circuit


def full_adder(num_bits: int) -> QuantumCircuit:
    """Return |c, a, b, z⟩ → |c, a, a + b + c⟩, with the carry added to z."""
    circuit = QuantumCircuit(2 * num_bits + 2)
    *lower, (carry, a, b) = ((j, j + 1, j + 1 + num_bits) for j in range(num_bits))
    for below, own, other in lower:
        circuit.cx(own, [other, below])
        circuit.rccx(below, other, own)
    circuit.cx(a, [b, carry, b + 1])
    circuit.ccx(carry, b, b + 1)
    for below, own, other in [(carry, a, b), *reversed(lower)]:
        if own != a:
            circuit.rccx(below, other, own)
        circuit.cx(own, below)
        circuit.cx(below, other)
    return circuit


def multiplier(num_bits: int, num_result_bits: int) -> QuantumCircuit:
    """Return |a, b, 0⟩ → |a, b, a·b⟩, which is right only for a result that starts at 0."""
    circuit = QuantumCircuit(2 * num_bits + num_result_bits)
    result = range(2 * num_bits, circuit.num_qubits)
    for bit, target in zip(range(num_bits), result, strict=False):
        circuit.ccx(num_bits, bit, target)
    for shift in range(1, num_bits):
        window = result[shift : shift + num_bits + 1]
        _append(circuit, addition(range(min(num_bits, len(window))), window, [num_bits + shift]))
    return circuit


def addition(a: Sequence[int], b: Sequence[int], controls: Sequence[int] = ()) -> list[Toffoli]:
    """Return the gates that add a to b where the controls are 1. In reverse order they subtract.

    b is as long as a, or has one more bit for the carry.
    """

    def flip(sources: Sequence[int], target: int) -> Toffoli:
        return Toffoli((*controls, *sources), target)

    # Bit j of a comes to hold itself plus the carry into it. The last carry of a sum that wraps
    # round has no need of that, and goes straight to b.
    gates = []
    if len(a) == len(b):
        gates.append(flip([a[-1]], b[-1]))
        a = a[:-1]
    if not a:
        return gates
    differences = [Toffoli((a[j],), b[j]) for j in range(1, len(a))]
    chain = [Toffoli((low,), high) for low, high in pairwise(a[1:])]
    carries = [Toffoli((a[j], b[j]), a[j + 1], is_paired=True) for j in range(len(a) - 1)]
    gates += differences
    if len(a) > 1:
        gates.append(flip([a[-1]], b[-1]))
    gates += *reversed(chain), *carries, flip([a[-1], b[-2]], b[-1])
    for j in reversed(range(len(a))):
        gates.append(flip([a[j]], b[j]))
        if j:
            gates.append(carries[j - 1])
    return [*gates, *chain, *differences]


def _append(circuit: QuantumCircuit, gates: Sequence[Toffoli]) -> None:
    for controls, target, is_paired in gates:
        if is_paired:
            circuit.rccx(*controls, target)
        else:
            circuit.mcx(list(controls), target)
