"""A circuit as the simulators need it: a flat list of five kinds of operation on numbered wires."""

from __future__ import annotations

import cmath
import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, CircuitInstruction, ClassicalRegister, Clbit, Gate
from qiskit.circuit.classical import expr
from qiskit.circuit.library import (
    CCXGate,
    CCZGate,
    MCPhaseGate,
    MCXGate,
    PermutationGate,
    get_standard_gate_name_mapping,
)
from qiskit.quantum_info import Clifford
from qiskit.transpiler.passes import HighLevelSynthesis

Amplitudes: TypeAlias = NDArray[np.complex128]

Operation: TypeAlias = tuple[str, tuple[int, ...], Any]
"""A kind, its wires and its argument. Classical bits are the wires from −1 down."""

NOT = "not"
"""Flips the last wire where the others are 1."""
PHASE = "phase"
"""Adds the argument, in radians, to the phase where all the wires are 1."""
TURN = "turn"
"""Applies to one wire a matrix that is not diagonal. The argument is its bytes."""
SWAP = "swap"
MEASURE = "measure"
"""Measures the first wire into the second."""

HADAMARD = (np.array([[1, 1], [1, -1]], complex) / 2**0.5).tobytes()

_PLAIN = {"x": (NOT, None), "cx": (NOT, None), "swap": (SWAP, None), "cz": (PHASE, math.pi)}
_ROUNDING = 1e-14


@dataclass(frozen=True, eq=False)
class Program:
    """Operations on wires. The oracle's qubits start and end on the first wires, in order.

    Attributes:
        operations: What the circuit does, followed by swaps that undo its routing.
        global_phase: In radians.
        final_qubits: For each wire, the qubit of the circuit whose final state it ends with.
        num_bits: The classical wires.
        num_measurements: How many of the operations measure.
    """

    operations: list[Operation]
    global_phase: float
    final_qubits: list[int]
    num_bits: int = 0
    num_measurements: int = 0

    @property
    def num_wires(self) -> int:
        """The number of qubits that the oracle or a gate touches."""
        return len(self.final_qubits)

    def wires_by_first_use(self) -> list[int]:
        """Return every qubit's wire, in the order in which it first meets another."""
        used = (wire for _, on, _ in self.operations if len(on) > 1 for wire in on if wire >= 0)
        return list(dict.fromkeys([*used, *range(self.num_wires)]))


def turn_matrix(argument: bytes) -> Amplitudes:
    """Return the matrix of a turn."""
    return np.frombuffer(argument, complex).reshape(2, 2)


def inverse(operations: Sequence[Operation]) -> list[Operation]:
    """Return the operations that undo unitary ones."""
    undo = {PHASE: lambda angle: -angle, TURN: lambda turn: turn_matrix(turn).conj().T.tobytes()}
    return [(kind, on, a and undo[kind](a)) for kind, on, a in reversed(operations)]


def read_circuit(circuit: QuantumCircuit, width: int, *, keep_controls: bool = True) -> Program:
    """Flatten a circuit for an oracle of ``width`` qubits, reading it through its layout.

    Without ``keep_controls``, multi-controlled gates are broken into those on two qubits too.
    """
    start, end = oracle_qubits(circuit, width)
    reader = _Reader(start, keep_controls, may_measure="if_else" in circuit.count_ops())
    reader.walk(circuit, range(circuit.num_qubits), range(-2, -2 - circuit.num_clbits, -1))
    wires, operations = reader.wires, reader.operations
    qubits = list(dict.fromkeys([*wires, *end]))
    wires = {qubit: wire for wire, qubit in enumerate(qubits)}
    for home, qubit in enumerate(end):
        if (away := wires[qubit]) != home:
            operations.append((SWAP, (home, away), None))
            wires[qubits[home]], wires[qubit] = away, home
            qubits[home], qubits[away] = qubit, qubits[home]
    num_bits = circuit.num_clbits + 1
    return Program(operations, reader.global_phase, qubits, num_bits, reader.num_measurements)


def oracle_qubits(circuit: QuantumCircuit, width: int) -> tuple[list[int], list[int]]:
    """Return where the oracle's qubits are before and after the circuit."""
    start = end = list(range(circuit.num_qubits))
    if circuit.layout is not None:
        start = circuit.layout.initial_index_layout(filter_ancillas=True)
        end = circuit.layout.final_index_layout(filter_ancillas=True)
    if len(start) < width:
        raise ValueError(
            f"The oracle acts on {width} qubits, but the circuit was made for {len(start)}. Its "
            "qubits must be the inputs, then the outputs, then any ancillas. For a phase circuit, "
            "verify against the phase oracle."
        )
    return start[:width], end[:width]


class _Reader:
    """Walks down definitions, adding up their global phases. It trusts no gate's name."""

    def __init__(self, qubits: Iterable[int], keep_controls: bool, may_measure: bool) -> None:
        self.wires = {qubit: wire for wire, qubit in enumerate(qubits)}
        self.keep_controls, self.may_measure = keep_controls, may_measure
        self.operations: list[Operation] = []
        self.global_phase, self.num_measurements = 0.0, 0

    def walk(self, circuit: QuantumCircuit, qubits: Sequence[int], bits: Sequence[int]) -> None:
        if circuit.num_parameters:
            names = ", ".join(parameter.name for parameter in circuit.parameters[:5])
            raise ValueError(
                f"Only a fixed circuit can be verified, but this one has parameters ({names}). "
                "Give them values with assign_parameters first."
            )
        self.global_phase += float(circuit.global_phase)
        place = dict(zip(circuit.qubits, qubits, strict=True))
        place.update(zip(circuit.clbits, bits, strict=True))
        known: dict[tuple, tuple[int, ...]] = {}
        add, wires = self.operations.append, self.wires
        for position, instruction in enumerate(circuit.data):
            if not instruction.is_standard_gate():
                if not instruction.is_directive() and instruction.name != "delay":
                    self._expand(instruction, place, position)
                continue
            arguments, name = instruction.qubits, instruction.name
            if (on := known.get(arguments)) is None:
                on = tuple([wires.setdefault(place[qubit], len(wires)) for qubit in arguments])
                known[arguments] = on
            if plain := _PLAIN.get(name):
                add((plain[0], on, plain[1]))
            elif name == "rz":
                angle = float(instruction.params[0])
                self.global_phase -= angle / 2
                add((PHASE, on, angle))
            else:
                phase, parts = _standard_gate(self.keep_controls, name, *instruction.params)
                self.global_phase += phase
                for kind, at, argument in parts:
                    add((kind, on if len(on) == 1 else tuple([on[j] for j in at]), argument))

    def _expand(self, instruction: CircuitInstruction, place: dict, position: int) -> None:
        gate, qubits = instruction.operation, [place[qubit] for qubit in instruction.qubits]
        bits = [place[bit] for bit in instruction.clbits]
        if self.keep_controls and _is_plainly_controlled(gate):
            self.operations += _controlled_gate(gate, self._wires_of(qubits))
        elif isinstance(gate, PermutationGate):
            wires, held = self._wires_of(qubits), list(range(len(qubits)))
            for home, source in enumerate(gate.pattern):
                if (away := held.index(source)) != home:
                    self.operations.append((SWAP, (wires[home], wires[away]), None))
                    held[home], held[away] = held[away], held[home]
        elif instruction.name == "measure" and self.may_measure:
            self.operations.append((MEASURE, (*self._wires_of(qubits), *bits), None))
            self.num_measurements += 1
        elif instruction.name == "if_else" and instruction.is_control_flow():
            test = _test(gate.condition, place, position)
            for block in gate.blocks:
                start, phase = len(self.operations), self.global_phase
                self.walk(block, qubits, bits)
                self.operations[start:] = [*test, *_guarded(self.operations[start:]), *test]
                self.global_phase = phase  # It depends on the outcomes alone.
                test = [*test, (NOT, (-1,), None)]
        else:
            self.walk(_definition(instruction, position), qubits, bits)

    def _wires_of(self, qubits: Iterable[int]) -> tuple[int, ...]:
        return tuple([self.wires.setdefault(qubit, len(self.wires)) for qubit in qubits])


_standard_gates = cache(get_standard_gate_name_mapping)


@lru_cache(maxsize=4096)
def _standard_gate(keep_controls: bool, name: str, *params: float) -> tuple[float, list[Operation]]:
    """Return the global phase and the operations of a standard gate, on its own qubits."""
    gate = _standard_gates()[name].base_class(*params)
    wires = tuple(range(gate.num_qubits))
    if len(wires) == 1:
        return one_qubit(gate.to_matrix())
    if keep_controls and _is_plainly_controlled(gate):
        return 0.0, _controlled_gate(gate, wires)
    reader = _Reader(wires, keep_controls, may_measure=False)
    reader.walk(gate.definition, wires, ())
    return reader.global_phase, reader.operations


def one_qubit(matrix: Amplitudes) -> tuple[float, list[Operation]]:
    """Return the global phase and the operations of a matrix on wire 0."""
    (a, b), (c, d) = matrix.tolist()
    if abs(b) + abs(c) > _ROUNDING:
        return 0.0, [(TURN, (0,), matrix.astype(complex).tobytes())]
    return cmath.phase(a), [(PHASE, (0,), cmath.phase(d / a))]


def _is_plainly_controlled(gate: Gate) -> bool:
    """Whether ``gate`` is an X or a phase on its last qubit, for one state of all the others."""
    is_known = isinstance(gate, (CCXGate, CCZGate, MCXGate, MCPhaseGate))
    return is_known and gate.num_qubits == gate.num_ctrl_qubits + 1


def _controlled_gate(gate: Gate, wires: tuple[int, ...]) -> list[Operation]:
    state = gate.ctrl_state
    flips = [(NOT, (wire,), None) for j, wire in enumerate(wires[:-1]) if not state >> j & 1]
    if isinstance(gate, (CCXGate, MCXGate)):
        return [*flips, (NOT, wires, None), *flips]
    return [*flips, (PHASE, wires, float(gate.params[0]) if gate.params else math.pi), *flips]


def _test(condition: Any, place: dict, position: int) -> list[Operation]:
    """Return operations that flip wire −1 where a classical condition holds."""
    if isinstance(condition, expr.Var):
        condition = condition.var, 1
    elif isinstance(condition, expr.Unary) and condition.op is expr.Unary.Op.LOGIC_NOT:
        condition = getattr(condition.operand, "var", None), 0
    if not isinstance(condition, tuple) or not isinstance(condition[0], Clbit | ClassicalRegister):
        raise ValueError(
            "Only a test of one bit or register for one value can be verified, but instruction "
            f"{position} tests an expression."
        )
    where, value = condition
    bits = [place[bit] for bit in ([where] if isinstance(where, Clbit) else where)]
    flips = [(NOT, (bit,), None) for j, bit in enumerate(bits) if not value >> j & 1]
    return [] if value >> len(bits) else [*flips, (NOT, (*bits, -1), None), *flips]


def _guarded(operations: Iterable[Operation]) -> Iterator[Operation]:
    """Control the operations by wire −1."""
    for kind, on, argument in operations:
        if min(on) < 0:
            raise ValueError("An if_test that holds a measurement or a test cannot be verified.")
        if kind == TURN:
            values, vectors = np.linalg.eig(turn_matrix(argument))
            yield TURN, on, vectors.conj().T.tobytes()
            yield PHASE, (-1,), cmath.phase(values[0])
            yield PHASE, (-1, *on), cmath.phase(values[1] / values[0])
            yield TURN, on, vectors.tobytes()
        elif kind == SWAP:
            yield from ((NOT, (-1, *pair), None) for pair in (on, on[::-1], on))
        else:
            yield kind, (-1, *on), argument


def _definition(instruction: CircuitInstruction, position: int) -> QuantumCircuit:
    operation = instruction.operation
    if instruction.name == "box" and instruction.is_control_flow():
        return operation.blocks[0]
    if isinstance(operation, (AnnotatedOperation, Clifford)):
        holder = QuantumCircuit(operation.num_qubits)
        holder.append(operation, holder.qubits)
        return HighLevelSynthesis(qubits_initially_zero=False)(holder)
    if getattr(operation, "definition", None) is not None:
        return operation.definition
    if isinstance(operation, Gate):
        advice = "It has no definition: replace it with gates that have one."
    elif instruction.name == "measure":
        advice = "Call remove_final_measurements(), or verify the circuit before measuring it."
    else:
        advice = "Verify the part without it."
    raise ValueError(
        "Only known unitary gates, and measurements that an if_test follows, can be verified, but "
        f"instruction {position} is {instruction.name!r}. {advice}"
    )
