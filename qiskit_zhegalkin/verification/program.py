"""A circuit as the simulators need it: a flat list of small steps on its active qubits."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray
from qiskit import QuantumCircuit
from qiskit.circuit import AnnotatedOperation, CircuitInstruction, Gate
from qiskit.circuit.library import (
    CCXGate,
    CCZGate,
    MCPhaseGate,
    MCXGate,
    SwapGate,
    UnitaryGate,
    XGate,
)
from qiskit.quantum_info import Clifford
from qiskit.transpiler.passes import HighLevelSynthesis

Amplitudes: TypeAlias = NDArray[np.complex128]

IDENTITY, NOT = np.eye(2, dtype=complex), XGate().to_matrix()
SWAP = SwapGate().to_matrix()


class Step(NamedTuple):
    """A matrix on its targets, in Qiskit's order. With controls it is an X or a phase."""

    matrix: Amplitudes
    targets: tuple[int, ...]
    controls: tuple[int, ...] = ()

    @property
    def is_not(self) -> bool:
        """Whether the step is an X gate, with or without controls."""
        return np.array_equal(self.matrix, NOT)


@dataclass(frozen=True)
class Program:
    """Steps on numbered wires. The oracle's qubits start and end on the first wires, in order.

    Attributes:
        steps: What the circuit does, followed by swaps that undo its routing.
        global_phase: In radians.
        final_qubits: For each wire, the qubit of the circuit whose final state it ends with.
    """

    steps: list[Step]
    global_phase: float
    final_qubits: list[int]

    @property
    def num_wires(self) -> int:
        """The number of qubits that the oracle or a gate touches."""
        return len(self.final_qubits)

    def wires_by_first_use(self) -> list[int]:
        """Return every wire, in the order in which it first meets another."""
        used = (wire for _, on, by in self.steps if len(on + by) > 1 for wire in by + on)
        return list(dict.fromkeys([*used, *range(self.num_wires)]))

    def in_basis(self, basis: Amplitudes, groups: Sequence[tuple[int, ...]]) -> Program:
        """Return the program as seen with each group of wires in the columns of ``basis``."""
        before = [Step(basis, wires) for wires in groups]
        after = [Step(basis.conj().T, wires) for wires in groups]
        return replace(self, steps=before + self.steps + after)


def read_circuit(circuit: QuantumCircuit, width: int, *, keep_controls: bool = True) -> Program:
    """Flatten a circuit for an oracle of ``width`` qubits, reading it through its layout.

    Without ``keep_controls``, multi-controlled gates are broken into steps of two qubits too.
    """
    start, end = _oracle_qubits(circuit, width)
    flattener = _Flattener(keep_controls)
    steps = list(_fuse(flattener.walk(circuit, range(circuit.num_qubits))))
    touched = {qubit for step in steps for qubit in step.targets + step.controls}
    qubits = start + sorted((touched | set(end)) - set(start))
    wire = {qubit: number for number, qubit in enumerate(qubits)}.__getitem__
    steps = [Step(m, tuple(map(wire, on)), tuple(map(wire, by))) for m, on, by in steps]
    for home, qubit in enumerate(end):
        if qubits[home] != qubit:
            away = qubits.index(qubit)
            steps.append(Step(SWAP, (home, away)))
            qubits[home], qubits[away] = qubit, qubits[home]
    return Program(steps, flattener.global_phase, qubits)


def _oracle_qubits(circuit: QuantumCircuit, width: int) -> tuple[list[int], list[int]]:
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


class _Flattener:
    """Walks down definitions, adding up their global phases. It trusts no gate's name."""

    def __init__(self, keep_controls: bool) -> None:
        self.keep_controls = keep_controls
        self.global_phase = 0.0

    def walk(self, circuit: QuantumCircuit, qubits: Sequence[int]) -> Iterator[Step]:
        if circuit.num_parameters:
            names = ", ".join(parameter.name for parameter in circuit.parameters[:5])
            raise ValueError(
                f"Only a fixed circuit can be verified, but this one has parameters ({names}). "
                "Give them values with assign_parameters first."
            )
        self.global_phase += float(circuit.global_phase)
        place = dict(zip(circuit.qubits, qubits, strict=True))
        for position, instruction in enumerate(circuit.data):
            targets = tuple([place[qubit] for qubit in instruction.qubits])
            if instruction.is_standard_gate() and 1 <= len(targets) <= 2:
                yield Step(instruction.matrix, targets)
            elif not instruction.is_directive() and instruction.name != "delay":
                yield from self._expand(instruction, targets, position)

    def _expand(
        self, instruction: CircuitInstruction, qubits: tuple[int, ...], position: int
    ) -> Iterator[Step]:
        gate = instruction.operation
        if self.keep_controls and _is_plainly_controlled(gate):
            yield Step(gate.base_gate.to_matrix(), qubits[-1:], qubits[:-1])
        elif isinstance(gate, UnitaryGate) and len(qubits) <= 2:
            yield Step(gate.to_matrix(), qubits)
        else:
            yield from self.walk(_definition(instruction, position), qubits)


def _is_plainly_controlled(gate: Gate) -> bool:
    """Whether ``gate`` is an X or a phase on its last qubit when all the others are 1."""
    return (
        isinstance(gate, (CCXGate, CCZGate, MCXGate, MCPhaseGate))
        and gate.num_qubits == gate.num_ctrl_qubits + 1
        and gate.ctrl_state == (1 << gate.num_ctrl_qubits) - 1
    )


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
        advice = "Verify the unitary part alone."
    raise ValueError(
        f"Only a circuit of known unitary gates can be verified, but instruction {position} is "
        f"{instruction.name!r}. {advice}"
    )


def _fuse(steps: Iterable[Step]) -> Iterator[Step]:
    """Fold one-qubit steps into the next two-qubit step, and join runs on one pair."""
    fused: list[Step] = []
    waiting: dict[int, Amplitudes] = {}
    latest: dict[int, int] = {}
    for matrix, targets, controls in steps:
        if controls:
            for qubit in targets + controls:
                if qubit in waiting:
                    fused.append(Step(waiting.pop(qubit), (qubit,)))
                latest[qubit] = -1
            fused.append(Step(matrix, targets, controls))
        elif len(targets) == 1:
            waiting[targets[0]] = matrix @ waiting.get(targets[0], IDENTITY)
        else:
            low, high = (waiting.pop(qubit, IDENTITY) for qubit in targets)
            matrix = matrix @ (high[:, None, :, None] * low[None, :, None, :]).reshape(4, 4)
            index = latest.get(targets[0], -1)
            if index >= 0 and index == latest.get(targets[1]):
                earlier = fused[index]
                if earlier.targets != targets:
                    matrix = SWAP @ matrix @ SWAP
                fused[index] = Step(matrix @ earlier.matrix, earlier.targets)
            else:
                latest[targets[0]] = latest[targets[1]] = len(fused)
                fused.append(Step(matrix, targets))
    yield from fused
    yield from (Step(matrix, (qubit,)) for qubit, matrix in waiting.items())
