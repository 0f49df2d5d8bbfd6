"""Gather runs of diagonal gates into layers, each of which is then built as one parity network."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import reduce
from operator import or_

from qiskit.circuit import Barrier, ParameterExpression
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.transpiler import TransformationPass

from ...algebra.bits import gather, set_bits
from ..rewriting.layers import Layer, Round, find_rounds

ROUNDS = "zhegalkin_rounds"
"""A property: the circuit cut into rounds, whose layers are to be built as parity networks."""
LAYERS = "zhegalkin_layers"
"""A property: the :class:`Layer` of each marker, by its label, until the layers are built."""


def markers(dag: DAGCircuit, layers: Collection[str]) -> Iterator[DAGOpNode]:
    """Yield the nodes that stand for layers, in an order in which they can be run."""
    nodes = dag.topological_op_nodes()
    return (node for node in nodes if node.name == "barrier" and node.label in layers)


class CollectLayers(TransformationPass):
    """Replace each run of diagonal gates by a marker, and write the property ``LAYERS``.

    A marker is a labelled barrier, which Qiskit's passes neither open nor move gates across. A pass
    that takes an idle qubit for |0⟩ stays right, since a diagonal leaves |0⟩ as it is.

    It acts only if the property ``ROUNDS`` is set, to what :meth:`rounds` gave for the circuit.

    Args:
        keep: The names of gates to leave shut.
        qubits_initially_zero: Whether the circuit starts from |0…0⟩.
    """

    def __init__(self, keep: Collection[str], *, qubits_initially_zero: bool) -> None:
        super().__init__()
        self._keep, self._initially_zero = keep, qubits_initially_zero

    def rounds(self, dag: DAGCircuit) -> list[Round]:
        """Cut the circuit into rounds, or return none if it has no layers worth rebuilding."""
        return find_rounds(dag, self._keep)

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Return the DAG with markers for its layers."""
        if not (rounds := self.property_set[ROUNDS]):
            return dag
        result, qubits = dag.copy_empty_like(), dag.qubits
        untouched = set(range(len(qubits)) if self._initially_zero else ())
        uniform: set[int] = set()
        layers: dict[str, Layer] = {}
        self.property_set[LAYERS] = layers
        for each in rounds:
            for operation, on, clbits in each.steps:
                result.apply_operation_back(operation, [qubits[q] for q in on], clbits, check=False)
                if operation.name != "barrier":
                    uniform.difference_update(on)
                    uniform.update(untouched.intersection(on) if operation.name == "h" else ())
                    untouched.difference_update(on)
            result.global_phase -= each.angles.get(0, 0.0) / 2
            angles = {p: angle for p, angle in each.angles.items() if p and not _is_zero(angle)}
            if used := [*set_bits(reduce(or_, angles, 0))]:
                label = f"zhegalkin layer {len(layers)}"
                result.apply_operation_back(Barrier(len(used), label), [qubits[q] for q in used])
                plus = frozenset(j for j, qubit in enumerate(used) if qubit in uniform)
                layers[label] = Layer({gather(p, used): a for p, a in angles.items()}, plus)
                uniform.difference_update(used)
        return result


def _is_zero(angle: float | ParameterExpression) -> bool:
    return not isinstance(angle, ParameterExpression) and angle == 0
