"""A circuit as a list of steps on numbered qubits."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from typing import NamedTuple, TypeAlias

from qiskit import QuantumCircuit
from qiskit.circuit import Clbit, Operation
from qiskit.circuit.library import (
    BitFlipOracleGate,
    GlobalPhaseGate,
    IntegerComparatorGate,
    PhaseOracleGate,
)
from qiskit.dagcircuit import DAGCircuit

from ...library.oracle_gate import OracleGate
from ...library.permutation_oracle import PermutationOracle

OurGate: TypeAlias = OracleGate | PermutationOracle
"""A gate that holds a function, and that this package synthesises."""

TabulatedGate: TypeAlias = BitFlipOracleGate | PhaseOracleGate | IntegerComparatorGate
"""One of Qiskit's oracles, which it may build row by row, in exponential time."""


class CircuitStep(NamedTuple):
    """One operation of a circuit."""

    operation: Operation
    qubits: tuple[int, ...]
    clbits: tuple[Clbit, ...] = ()


def circuit_steps(circuit: QuantumCircuit, qubits: Sequence[int]) -> list[CircuitStep]:
    """Return the steps of a circuit without classical bits, placed on ``qubits``, and its phase."""
    qubit_of = dict(zip(circuit.qubits, qubits, strict=True))
    phase = (
        [CircuitStep(GlobalPhaseGate(circuit.global_phase), ())]
        if circuit.global_phase != 0
        else []
    )
    return phase + [
        CircuitStep(instruction.operation, tuple(qubit_of[qubit] for qubit in instruction.qubits))
        for instruction in circuit.data
    ]


def dag_steps(dag: DAGCircuit) -> list[CircuitStep]:
    """Return the steps in the order of writing, as the nodes keep it, so that runs stay whole."""
    index = {qubit: i for i, qubit in enumerate(dag.qubits)}
    # Nodes hash by their place in the graph, but comparing two would build their definitions.
    places = {hash(node): f"{place:012}" for place, node in enumerate(dag.op_nodes())}
    return [
        CircuitStep(node.op, tuple(index[qubit] for qubit in node.qargs), node.cargs)
        for node in dag.topological_op_nodes(key=lambda node: places.get(hash(node), ""))
    ]


def same_steps(first: Collection[CircuitStep], second: Collection[CircuitStep]) -> bool:
    """Tell whether two lists hold the same step objects, in whatever order."""
    return len(first) == len(second) and set(map(id, first)) == set(map(id, second))
