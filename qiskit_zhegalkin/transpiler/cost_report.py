"""What each synthesis method costs for one oracle."""

from __future__ import annotations

from qiskit import QuantumCircuit
from qiskit.transpiler import Target


def estimated_success(circuit: QuantumCircuit, target: Target) -> float:
    """Estimate the chance that an ISA circuit runs without a fault.

    The estimate is the product of ``1 - error`` over the circuit's gates and measurements, with
    the errors that ``target`` reports. Idle qubits and crosstalk are left out. A control-flow
    operation counts as one pass through its least reliable block.
    """
    return _success(circuit, tuple(range(circuit.num_qubits)), target)


def _success(circuit: QuantumCircuit, physical: tuple[int, ...], target: Target) -> float:
    place = dict(zip(circuit.qubits, physical, strict=True))
    success = 1.0
    for instruction in circuit.data:
        qubits = tuple(place[qubit] for qubit in instruction.qubits)
        if instruction.is_control_flow():
            blocks = instruction.operation.blocks
            success *= min((_success(block, qubits, target) for block in blocks), default=1.0)
        elif instruction.name in target:
            properties = target[instruction.name].get(qubits)
            if properties is not None and properties.error is not None:
                success *= 1.0 - min(properties.error, 1.0)
    return success
