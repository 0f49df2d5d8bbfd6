"""A parity network: gates on wires, and the wire on which each variable starts and ends."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from qiskit import QuantumCircuit

from ..gate_list import Op
from ..lowering import write_ops


def z_rotation(wire: int, theta: float) -> Op:
    """Return exp(iπθZ), in the unit that the terms of a phase polynomial have."""
    return Op("rz", (wire,), -2 * math.pi * theta)


@dataclass
class Network:
    """Gates on wires. Variable j starts on wire ``start[j]`` and ends on wire ``end[j]``."""

    start: list[int]
    end: list[int]
    operations: list[Op] = field(default_factory=list)
    phase: float = 0.0
    """The global phase, in units of π."""

    @property
    def cost(self) -> int:
        """The number of two-qubit gates."""
        return sum(len(wires) == 2 for _, wires, _ in self.operations)

    def on(self, wires: Sequence[int]) -> Network:
        """Return the same gates with wire w renamed ``wires[w]``."""
        operations = [Op(name, tuple(wires[w] for w in on), a) for name, on, a in self.operations]
        start, end = ([wires[w] for w in places] for places in (self.start, self.end))
        return Network(start, end, operations, self.phase)

    def backwards(self) -> Network:
        """Return the transpose, which for a diagonal is the same unitary."""
        return Network(self.end, self.start, self.operations[::-1], self.phase)

    def append_to(
        self, circuit: QuantumCircuit, positions: Mapping[int, int] | Sequence[int]
    ) -> None:
        """Append the gates to ``circuit``, with wire w on its qubit ``positions[w]``."""
        used = {wire for op in self.operations for wire in op.qubits}
        write_ops(circuit, self.operations, {w: circuit.qubits[positions[w]] for w in used})
        circuit.global_phase += math.pi * (self.phase % 2)
