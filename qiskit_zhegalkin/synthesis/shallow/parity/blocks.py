"""Find the parity networks in a finished circuit, and lay each out again in fewer layers.

A *block* is a connected stretch of CX and diagonal gates. All that matters of it is which parities
of its qubits get which diagonal gates, and which parities the wires end with. Any CX gates that
visit the first and end at the second will do. The angles are never looked at, so they may be
symbolic, and the circuit may be of any kind of oracle.
"""

from __future__ import annotations

import random
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from qiskit import AncillaRegister, QuantumCircuit
from qiskit.circuit import Operation
from qiskit.circuit.library import CXGate, SdgGate, SGate

from ...cost import two_qubit_cost, unrolled
from ...gate_list import Op
from ...options import Options
from ..reordering import quick_depth
from .linear import units
from .networks import shallow_network, with_rotations

_DIAGONAL = frozenset(("z", "s", "sdg", "t", "tdg", "p", "rz"))
_IN_BLOCK = _DIAGONAL | {"cx", "cy", "cz"}
_MIN_DEPTH = 7
"""A block of fewer layers is part of a Toffoli gate, or has next to nothing to gain."""
_MAX_GATES = 40_000
"""A circuit with more two-qubit gates takes too long to lay out several times."""
_WORK = (500, 2_000, 6_000, 30_000)
"""Parities that are visited over all tries of one construction, for each effort."""


class _Gate(NamedTuple):
    """A gate of the circuit, on numbered wires."""

    operation: Operation
    wires: tuple[int, ...]


def relaid(circuit: QuantumCircuit, options: Options) -> QuantumCircuit:
    """Return the circuit with shallower blocks, or ``circuit`` itself if none is found.

    The clean ancillas that it leaves unused are added as needed. Blocks overlap in time only once
    the result has been reordered.
    """
    if circuit.num_clbits or two_qubit_cost(circuit) > _MAX_GATES:
        return circuit
    flat, rng = unrolled(circuit), random.Random(options.seed)
    spare = max(options.num_clean_ancillas - flat.num_ancillas, 0)
    stages, gates, has_gained = _stages(flat), [], False
    for others, inside in stages:
        gates += others
        blocks = _connected(inside)
        large = sum(len(block) for block in blocks if len(block) >= _MIN_DEPTH)
        first = flat.num_qubits
        for block in blocks:
            shallower = None
            if len(block) >= _MIN_DEPTH:
                ancillas = range(first, first + min(spare * len(block) // large, 2 * len(block)))
                work = _WORK[options.effort] * len(block) // len(flat)
                shallower, first = _shallower(block, ancillas, work, rng), ancillas.stop
            gates += block if shallower is None else shallower
            has_gained |= shallower is not None
    return _written(gates, flat) if has_gained else circuit


def _stages(circuit: QuantumCircuit) -> list[tuple[list[_Gate], list[_Gate]]]:
    """Cut a circuit into stages: some other gates, and then all that can follow in blocks."""
    numbers = {qubit: number for number, qubit in enumerate(circuit.qubits)}
    reached = [0] * len(numbers)
    halves: defaultdict[int, list[_Gate]] = defaultdict(list)
    for gate in circuit.data:
        wires = tuple(numbers[qubit] for qubit in gate.qubits)
        half = max(reached[wire] for wire in wires)
        half += (half + (gate.name in _IN_BLOCK)) % 2
        halves[half].append(_Gate(gate.operation, wires))
        for wire in wires:
            reached[wire] = half
    return [(halves[half], halves[half + 1]) for half in range(0, max(reached, default=0) + 1, 2)]


def _connected(gates: Sequence[_Gate]) -> list[list[_Gate]]:
    """Group gates that are joined by their wires."""
    leaders: dict[int, int] = {}

    def leader(wire: int) -> int:
        while (above := leaders.setdefault(wire, wire)) != wire:
            leaders[wire], wire = leaders[above], above
        return wire

    for gate in gates:
        leaders[leader(gate.wires[0])] = leader(gate.wires[-1])
    groups = defaultdict(list)
    for gate in gates:
        groups[leader(gate.wires[0])].append(gate)
    return list(groups.values())


def _shallower(
    block: Sequence[_Gate], ancillas: range, work: int, rng: random.Random
) -> list[_Gate] | None:
    """Return gates that do the block's work in fewer layers, if any are found."""
    places = {wire: j for j, wire in enumerate(sorted({w for gate in block for w in gate.wires}))}
    ops = [Op(gate.operation.name, tuple(map(places.__getitem__, gate.wires))) for gate in block]
    if (before := quick_depth(ops, len(places))) < _MIN_DEPTH:
        return None
    values = units(len(places))
    diagonals = defaultdict(list)
    for gate, op in zip(block, ops, strict=True):
        for parity, operation in _apply(gate.operation, op.qubits, values):
            diagonals[parity].append(operation)
    depth, steps = shallow_network(diagonals, values, len(ancillas), work, rng)
    if depth >= before:
        return None
    wires = [*places, *ancillas]
    gates: list[_Gate] = []
    for op in with_rotations(steps, diagonals, len(places), len(wires)):
        on = tuple(wires[qubit] for qubit in op.qubits)
        operations = diagonals[int(op.angle)] if op.name == "rz" else [CXGate()]
        gates += (_Gate(operation, on) for operation in operations)
    return gates


def _apply(
    operation: Operation, qubits: Sequence[int], values: list[int]
) -> Iterator[tuple[int, Operation]]:
    """Update the parities on the wires, and yield each diagonal gate with the parity it acts on."""
    first, last = values[qubits[0]], values[qubits[-1]]
    if operation.name in _DIAGONAL:
        yield first, operation
    elif operation.name == "cz":
        yield from ((first, SGate()), (last, SGate()), (first ^ last, SdgGate()))
    else:
        values[qubits[1]] ^= first
        if operation.name == "cy":
            yield from ((last, SdgGate()), (first ^ last, SGate()))


def _written(gates: Sequence[_Gate], like: QuantumCircuit) -> QuantumCircuit:
    """Return a circuit with the registers of another, and as many more ancillas as are used."""
    added = sorted({wire for gate in gates for wire in gate.wires if wire >= like.num_qubits})
    registers = [register for register in like.qregs if not isinstance(register, AncillaRegister)]
    if num_ancillas := like.num_ancillas + len(added):
        registers.append(AncillaRegister(num_ancillas, "ancillas"))
    circuit = QuantumCircuit(*registers, global_phase=like.global_phase)
    qubits = dict(zip([*range(like.num_qubits), *added], circuit.qubits, strict=True))
    for operation, wires in gates:
        circuit._append(operation, [qubits[wire] for wire in wires], [])
    return circuit
