"""The base of the oracle passes."""

from __future__ import annotations

from qiskit.circuit import ControlFlowOp
from qiskit.circuit.library import GlobalPhaseGate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass

from .prices import Prices
from .steps import Step, dag_steps, same_steps


class RewritePass(TransformationPass):
    """A pass that rewrites the steps of a circuit, and of every block of its control flow."""

    def __init__(self, *, qubits_initially_zero: bool = True, optimization_level: int = 2) -> None:
        super().__init__()
        self.qubits_initially_zero = qubits_initially_zero
        self.optimization_level = optimization_level

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Return the rewritten DAG, or ``dag`` itself if nothing changes."""
        return self._run(dag, outermost=True)

    def _rewrite(self, steps: list[Step], prices: Prices) -> list[Step]:
        """Return equivalent steps. A step that is kept must be the same object."""
        raise NotImplementedError

    def _run(self, dag: DAGCircuit, *, outermost: bool) -> DAGCircuit:
        original = dag_steps(dag)
        prices = Prices(
            dag.num_qubits(),
            initially_zero=self.qubits_initially_zero and outermost,
            effort=self.optimization_level,
        )
        steps = self._rewrite(original, prices)
        steps = [self._rewrite_blocks(step) for step in steps]
        if same_steps(steps, original):
            return dag
        result, qubits = dag.copy_empty_like(), dag.qubits
        for operation, positions, clbits in steps:
            if isinstance(operation, GlobalPhaseGate):
                result.global_phase += operation.params[0]
            else:
                result.apply_operation_back(
                    operation, [qubits[i] for i in positions], clbits, check=False
                )
        return result

    def _rewrite_blocks(self, step: Step) -> Step:
        if not isinstance(step.operation, ControlFlowOp):
            return step
        before = [circuit_to_dag(block, copy_operations=False) for block in step.operation.blocks]
        after = [self._run(block, outermost=False) for block in before]
        if all(new is old for new, old in zip(after, before, strict=True)):
            return step
        blocks = [dag_to_circuit(block, copy_operations=False) for block in after]
        return step._replace(operation=step.operation.replace_blocks(blocks))
