"""Bring the angle of each Rzz gate into the range 0 to π/2 that IBM's fractional gate has.

Write θ = r + kπ with r = arctan(tan θ), which lies between −π/2 and π/2. Then Rzz(kπ) is Rz(kπ) on
both qubits, times exp(ikπ/2), and an X gate before and after turns Rzz(|r|) into Rzz(−|r|). All of
that can be written in expressions of θ, so a symbolic angle is in range for every value.
"""

from __future__ import annotations

import math

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import ParameterExpression
from qiskit.converters import circuit_to_dag
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Target, TransformationPass


def bounds_rzz(target: Target | None) -> bool:
    """Tell whether ``target`` has an Rzz gate that takes only some angles."""
    return target is not None and "rzz" in target and target.gate_has_angle_bounds("rzz")


class FoldRzz(TransformationPass):
    """Fold each Rzz gate whose angle is, or could be, out of range. The global phase is kept."""

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Return the DAG with Rx and Rz gates around those Rzz gates."""
        for node in dag.named_nodes("rzz"):
            (angle,) = node.params
            if isinstance(angle, ParameterExpression) or not 0 <= angle <= math.pi / 2:
                dag.substitute_node_with_dag(node, circuit_to_dag(_folded(angle)))
        return dag


def _folded(angle: float | ParameterExpression) -> QuantumCircuit:
    rest = np.arctan(np.tan(angle))
    sign = rest.sign() if isinstance(rest, ParameterExpression) else np.sign(rest)
    # Where the rest is 0 the flip is only half made, and is undone with nothing in between.
    flip, turns = math.pi / 2 * (1 - sign), angle - rest
    circuit = QuantumCircuit(2, global_phase=turns / 2)
    circuit.rz(turns, [0, 1])
    circuit.rx(flip, 0)
    circuit.rzz(abs(rest), 0, 1)
    circuit.rx(-flip, 0)
    return circuit
