"""Spell a circuit in Clifford+T gates, so that counting ``t`` and ``tdg`` gives its T-count.

Every replacement is exact, global phase included. Only a rotation by an angle that is no multiple
of π/4, and a multi-controlled X on all of a circuit's qubits, have none and stay as they are.
"""

from __future__ import annotations

from functools import lru_cache

from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Operation
from qiskit.circuit.library import MCXGate
from qiskit.synthesis import synth_mcx_1_dirty_kg24

from .gate_list import EIGHTH, Op, eighths
from .lowering import write_ops

_KEPT = frozenset(("x", "y", "z", "h", "s", "sdg", "t", "tdg", "cx", "cy", "cz", "swap"))
_KEPT |= {"measure", "reset", "if_else", "barrier"}


def in_clifford_t(circuit: QuantumCircuit) -> QuantumCircuit:
    """Return the circuit with Toffoli gates and rotations by multiples of π/4 spelled out.

    >>> import math
    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.ccz(0, 1, 2), circuit.ry(math.pi / 4, 0)
    >>> counts = in_clifford_t(circuit).count_ops()
    >>> sorted(counts), counts["t"] + counts["tdg"]
    (['cx', 'h', 's', 'sdg', 't', 'tdg'], 8)
    """
    if circuit.count_ops().keys() <= _KEPT:
        return circuit
    result = circuit.copy_empty_like()
    for gate in circuit.data:
        inner = None if gate.name in _KEPT else _replacement(gate, circuit.num_qubits)
        if inner is None:
            result._append(gate)
            continue
        qubits = list(gate.qubits)
        if inner.num_qubits > len(qubits):
            qubits.append(next(qubit for qubit in circuit.qubits if qubit not in qubits))
        result.compose(inner, qubits, inplace=True, copy=False)
    return result


def _replacement(gate: CircuitInstruction, num_qubits: int) -> QuantumCircuit | None:
    """Return Clifford+T gates on the gate's qubits, and perhaps on one that they borrow."""
    operation = gate.operation
    if gate.name in ("p", "rx", "ry", "rz"):
        count = eighths(gate.params[0])
        return None if count is None else _rotation(gate.name, count)
    if isinstance(operation, MCXGate) and operation.num_ctrl_qubits > 2:
        can_borrow = num_qubits > operation.num_qubits
        return _borrowing(operation.num_ctrl_qubits, operation.ctrl_state) if can_borrow else None
    if gate.is_standard_gate() and not gate.params:
        return _standard(operation.base_class)
    return _unrolled(operation)


def _unrolled(operation: Operation) -> QuantumCircuit | None:
    return None if operation.definition is None else in_clifford_t(operation.definition)


@lru_cache(maxsize=64)
def _standard(kind: type) -> QuantumCircuit | None:
    return _unrolled(kind())


@lru_cache(maxsize=256)
def _rotation(name: str, count: int) -> QuantumCircuit:
    """Return a rotation by ``count`` times π/4. Rz(θ) is the phase gate P(θ) times exp(−iθ/2)."""
    circuit = QuantumCircuit(1, global_phase=0 if name == "p" else -count * EIGHTH / 2)
    turn = Op("p" if name == "rz" else name, (0,), count % 8 * EIGHTH)
    write_ops(circuit, [turn], circuit.qubits, clifford_t=True)
    return circuit


@lru_cache(maxsize=256)
def _borrowing(num_controls: int, state: int) -> QuantumCircuit:
    negate = QuantumCircuit(num_controls + 2)
    for qubit in range(num_controls):
        if not state >> qubit & 1:
            negate.x(qubit)
    return in_clifford_t(negate.compose(synth_mcx_1_dirty_kg24(num_controls)).compose(negate))
