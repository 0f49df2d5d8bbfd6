"""Opening the custom gates that hold oracles or the makings of one."""

from __future__ import annotations

from collections.abc import Callable, Collection
from functools import lru_cache

from qiskit import QuantumCircuit
from qiskit.circuit import ControlledGate, Gate, Instruction, Operation
from qiskit.circuit.equivalence_library import SessionEquivalenceLibrary
from qiskit.circuit.library import MCXGate

from ...library.angle_gate import AngleGate
from .arithmetic import ADDERS, WRITERS
from .steps import CircuitStep, OurGate, TabulatedGate, circuit_steps
from .terms import gate_term

_WRAPPER_MODULES = ("qiskit.qasm2.", "qiskit.circuit.library.boolean_logic.")


def unwrap(
    steps: list[CircuitStep],
    keep: Collection[str],
    recognize: Callable[[Operation], Operation | None],
) -> list[CircuitStep]:
    """Replace each custom gate by its definition, at any depth, if that has something to collect.

    Args:
        steps: The circuit.
        keep: The names of gates to leave shut.
        recognize: Returns the oracle that an operation stands for, or ``None``.
    """
    # Each entry holds on to its operation, so that no other takes its id.
    opened: dict[int, tuple[Operation, list[CircuitStep] | None]] = {}

    def contents(operation: Operation) -> list[CircuitStep] | None:
        everywhere = tuple(range(operation.num_qubits))
        if (gate := recognize(operation) or _loaded_mcx(operation)) is not None:
            return [CircuitStep(gate, everywhere)]
        if operation.name in keep or not _is_wrapper(operation):
            return None
        inside = visit(circuit_steps(operation.definition, everywhere))
        return inside if any(map(_is_collectable, inside)) else None

    def visit(steps: list[CircuitStep]) -> list[CircuitStep]:
        result = []
        for step in steps:
            operation = step.operation
            if getattr(operation, "_standard_gate", None) is not None:
                result.append(step)
                continue
            if id(operation) not in opened:
                opened[id(operation)] = operation, contents(operation)
            inside = opened[id(operation)][1]
            if inside is None:
                result.append(step)
            else:
                result += [
                    CircuitStep(s.operation, tuple(step.qubits[i] for i in s.qubits))
                    for s in inside
                ]
        return result

    return visit(steps)


def _is_collectable(step: CircuitStep) -> bool:
    if isinstance(step.operation, (OurGate, AngleGate, TabulatedGate, *ADDERS, *WRITERS)):
        return True
    return gate_term(step.operation, step.qubits) is not None


def _is_wrapper(operation: Operation) -> bool:
    """Tell whether Qiskit knows nothing of this operation but its definition."""
    if not isinstance(operation, Instruction) or isinstance(operation, OurGate | AngleGate):
        return False
    kind = operation.base_class
    is_custom = (
        kind in (Gate, Instruction, ControlledGate)
        or kind.__module__.startswith(_WRAPPER_MODULES)
        or not kind.__module__.startswith("qiskit.")
    )
    return (
        is_custom
        and operation.num_clbits == 0
        and gate_term(operation, tuple(range(operation.num_qubits))) is None
        and operation.definition is not None
        and not operation.definition.has_control_flow_op()
        and (_is_loaded_standard(operation) or not SessionEquivalenceLibrary.has_entry(operation))
    )


def _is_loaded_standard(operation: Instruction) -> bool:
    """OpenQASM's own libraries lack CCZ, so it comes back as a custom gate of that name."""
    return operation.name == "ccz"


def _loaded_mcx(operation: Operation) -> MCXGate | None:
    """Recognise the rotations that an OpenQASM file gives as the body of a multi-controlled X."""
    if not operation.name.startswith("mcx") or isinstance(operation, ControlledGate):
        return None
    if operation.num_qubits < 4 or getattr(operation, "definition", None) is None:
        return None
    is_mcx = _same_circuit(operation.definition, _mcx_definition(operation.num_qubits - 1))
    return MCXGate(operation.num_qubits - 1) if is_mcx else None


@lru_cache(maxsize=64)
def _mcx_definition(num_controls: int) -> QuantumCircuit:
    return MCXGate(num_controls).definition


def _same_circuit(loaded: QuantumCircuit, reference: QuantumCircuit) -> bool:
    if loaded.num_clbits or loaded.parameters:
        return False
    qubits = range(reference.num_qubits)
    first, second = circuit_steps(loaded, qubits), circuit_steps(reference, qubits)
    return len(first) == len(second) and all(
        a.qubits == b.qubits and _same_gate(a.operation, b.operation)
        for a, b in zip(first, second, strict=True)
    )


def _same_gate(loaded: Instruction, reference: Instruction) -> bool:
    if getattr(loaded, "_standard_gate", None) is not None:
        return loaded == reference
    definitions = getattr(loaded, "definition", None), reference.definition
    return None not in definitions and _same_circuit(*definitions)
