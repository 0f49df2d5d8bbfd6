"""Write a gate list into a Qiskit circuit, in standard gates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Gate, Qubit
from qiskit.circuit.library import CCZGate, get_standard_gate_name_mapping

from .gate_list import EIGHTH, Op

_GATES = get_standard_gate_name_mapping() | {"mcz": CCZGate()}
_EIGHTHS = ((), ("t",), ("s",), ("s", "t"), ("z",), ("z", "t"), ("sdg",), ("tdg",))
_FRAMES = {"p": ((), ()), "rx": (("h",), ("h",)), "ry": (("sdg", "h"), ("h", "s"))}
_PAST_HADAMARD = {"x": "z", "z": "x", "cx": "cz", "cz": "cx", "mcz": "mcx"}


def append_ops(circuit: QuantumCircuit, ops: Iterable[Op], *, clifford_t: bool) -> None:
    """Add ``ops`` with few Hadamard gates, and turns spelled in H, S and T if ``clifford_t``."""
    tidied = _delay_hadamards(op for op in ops if op.name != "borrow")
    write_ops(circuit, tidied, circuit.qubits, clifford_t=clifford_t)


def write_ops(
    circuit: QuantumCircuit,
    ops: Iterable[Op],
    wires: Mapping[int, Qubit] | Sequence[Qubit],
    *,
    clifford_t: bool = False,
) -> None:
    """Add ``ops`` gate for gate, with qubit j on ``wires[j]``."""
    made: dict[Op, list[CircuitInstruction]] = {}
    for op in ops:
        if op.name == "mcx":
            circuit.mcx([wires[qubit] for qubit in op.qubits[:-1]], wires[op.qubits[-1]])
            continue
        if op not in made:
            bits = tuple(wires[qubit] for qubit in op.qubits)
            made[op] = [CircuitInstruction(g, bits) for g in _gates(op.name, op.angle, clifford_t)]
        for instruction in made[op]:
            circuit._append(instruction)


@lru_cache(maxsize=1024)
def _gates(name: str, angle: float, clifford_t: bool) -> list[Gate]:
    if not angle:
        return [] if _GATES[name].params else [_GATES[name]]
    if name in _FRAMES and (angle / EIGHTH).is_integer() and (clifford_t or name == "p"):
        before, after = _FRAMES[name]
        return [_GATES[part] for part in (*before, *_EIGHTHS[int(angle / EIGHTH) % 8], *after)]
    return [_GATES[name].base_class(angle)]


def _delay_hadamards(ops: Iterable[Op]) -> Iterator[Op]:
    """Move each H past the gates that it turns into other plain gates, so that H·CZ·H is CX."""
    owed: set[int] = set()
    for op in ops:
        if op.name == "h":
            owed ^= {*op.qubits}
            continue
        waiting = [qubit for qubit in op.qubits if qubit in owed]
        if op.name == "mcz" and len(op.qubits) > 3 and not waiting:
            waiting = [op.qubits[-1]]
            owed.update(waiting)
            yield Op("h", (op.qubits[-1],))
        if op.name == "cx" and len(waiting) == 2:
            yield Op("cx", op.qubits[::-1])
            continue
        if waiting and op.name in _PAST_HADAMARD and (op.name != "cx" or op.qubits[1] in owed):
            target = waiting.pop()
            op = Op(_PAST_HADAMARD[op.name], (*(q for q in op.qubits if q != target), target))
        owed.difference_update(waiting)
        yield from (Op("h", (qubit,)) for qubit in waiting)
        yield op
    yield from (Op("h", (qubit,)) for qubit in sorted(owed))
