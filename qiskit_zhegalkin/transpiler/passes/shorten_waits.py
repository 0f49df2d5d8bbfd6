"""Reorder the gates of an ISA circuit that commute, so that its qubits wait less."""

from __future__ import annotations

from functools import cache

from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target, TransformationPass

from ..device.faults import exposure, gate_seconds
from ..device.schedule import Timed, picoseconds, short_order

_AXES = {"cz": "zz", "rzz": "zz", "cx": "zx", "ecr": "-x", "rxx": "xx"}
_AXES |= dict.fromkeys(("rz", "p", "u1", "z", "s", "sdg", "t", "tdg"), "z")
_AXES |= dict.fromkeys(("rx", "x", "sx", "sxdg"), "x")
"""The Pauli operator that each gate commutes with, on each of its qubits."""
_MAX_PACKED_AGAIN = 4000
"""A second round of packing trebles the time, which only a circuit short enough to run repays."""


class ShortenWaits(TransformationPass):
    """Let gates overtake those that they commute with, if the calibration then predicts less decay.

    A circuit with control flow or classical variables stays as it is.
    """

    def __init__(self, target: Target) -> None:
        super().__init__()
        self._target = target

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Return the DAG in the better order."""
        target, circuit = self._target, dag_to_circuit(dag, copy_operations=False)
        if circuit.has_control_flow_op() or circuit.num_identifiers:
            return dag
        length = cache(lambda name, qubits: picoseconds(gate_seconds(target, name, qubits)))
        place = {qubit: index for index, qubit in enumerate(circuit.qubits)}
        steps = list(circuit.data)
        gates: list[Timed] = []
        for step in steps:
            qubits = tuple([place[qubit] for qubit in step.qubits])
            wires = (*qubits, *step.clbits)
            axes = _AXES.get(step.name) if step.is_standard_gate() else None
            gates.append((wires, axes or "-" * len(wires), length(step.name, qubits)))
        reordered = circuit.copy_empty_like()
        for index in short_order(gates, 2 if len(gates) <= _MAX_PACKED_AGAIN else 1):
            reordered._append(steps[index])
        if exposure(reordered, target).faults(target) >= exposure(circuit, target).faults(target):
            return dag
        return circuit_to_dag(reordered, copy_operations=False)
