"""The base of the oracle passes."""

from __future__ import annotations

from collections import Counter

from qiskit.circuit import ControlFlowOp
from qiskit.circuit.library import GlobalPhaseGate
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import TransformationPass

from ...library.oracle_gate import OracleGate, with_hints
from ...synthesis.choosing import policy
from .prices import Prices
from .steps import CircuitStep, dag_steps, same_steps
from .terms import function_key


class RewritePass(TransformationPass):
    """A pass that rewrites the steps of a circuit, and of every block of its control flow."""

    def __init__(self, *, qubits_initially_zero: bool = True) -> None:
        super().__init__()
        self.qubits_initially_zero = qubits_initially_zero

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Return the rewritten DAG, or ``dag`` itself if nothing changes."""
        return self._run(dag, outermost=True)

    def _rewrite(self, steps: list[CircuitStep], prices: Prices) -> list[CircuitStep]:
        """Return equivalent steps. A step that is kept must be the same object."""
        raise NotImplementedError

    def _run(self, dag: DAGCircuit, *, outermost: bool) -> DAGCircuit:
        original = dag_steps(dag)
        prices = Prices(dag.num_qubits(), initially_zero=self.qubits_initially_zero and outermost)
        steps = self._rewrite(original, prices)
        steps = [self._rewrite_blocks(step) for step in _ration_effort(steps, original)]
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

    def _rewrite_blocks(self, step: CircuitStep) -> CircuitStep:
        if not isinstance(step.operation, ControlFlowOp):
            return step
        before = [circuit_to_dag(block, copy_operations=False) for block in step.operation.blocks]
        after = [self._run(block, outermost=False) for block in before]
        if all(new is old for new, old in zip(after, before, strict=True)):
            return step
        blocks = [dag_to_circuit(block, copy_operations=False) for block in after]
        return step._replace(operation=step.operation.replace_blocks(blocks))


def _ration_effort(steps: list[CircuitStep], original: list[CircuitStep]) -> list[CircuitStep]:
    """Keep the full effort for the new oracles that are the widest and the most repeated."""
    kept = set(map(id, original))
    new = {
        position: step.operation
        for position, step in enumerate(steps)
        if isinstance(step.operation, OracleGate) and id(step) not in kept
    }
    weights: Counter[object] = Counter()
    for oracle in new.values():
        weights[function_key(oracle)] += oracle.num_qubits**2
    searched = {function for function, _ in weights.most_common(policy.MAX_SEARCHED_ORACLES)}
    rationed = list(steps)
    for position, oracle in new.items():
        if function_key(oracle) not in searched:
            quick = with_hints(oracle, max_effort=0)
            rationed[position] = steps[position]._replace(operation=quick)
    return rationed
