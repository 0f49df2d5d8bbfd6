"""A check, by compiling both, that a rewritten circuit is no dearer than the original."""

from __future__ import annotations

import copy
import math
import warnings
from collections.abc import Iterator, Sequence

from qiskit.circuit import Barrier, ControlFlowOp
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import (
    PassManager,
    PassManagerConfig,
    TransformationPass,
    TranspilerError,
    preset_passmanagers,
)
from qiskit.transpiler.preset_passmanagers.clifford_t import clifford_t_pass_manager_legacy
from qiskit.transpiler.preset_passmanagers.common import is_clifford_t_basis

from ...algebra.limits import LimitError
from ...library.oracle_gate import OracleGate
from ...synthesis.choosing import policy
from ...synthesis.choosing.metrics import Metric
from ...synthesis.choosing.pipeline import Strategy, choose
from ..device.hardware import gate_count
from ..rewriting.prices import Prices
from ..rewriting.steps import CircuitStep, TabulatedGate, dag_steps
from ..rewriting.terms import is_stated
from ..rewriting.unwrap import unwrap


class KeepCheaper(TransformationPass):
    """Run ``passes``, and undo their work on a small circuit if it then compiles to more gates.

    Their estimates see neither routing nor what Qiskit cancels between neighbouring gates. That
    evens out over a large circuit, but can outweigh the gain in a small one.
    """

    def __init__(
        self, passes: Sequence[TransformationPass], config: PassManagerConfig, level: int
    ) -> None:
        super().__init__()
        self._passes = tuple(passes)
        self._config = copy.copy(config)
        self._config.init_method = self._config.scheduling_method = None
        self._level = level
        self._counts_t = is_clifford_t_basis(config.basis_gates, config.target)
        self._preset: PassManager | None = None

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Return the rewritten DAG, or ``dag`` if that is the cheaper."""
        rewritten = dag
        for rewrite in self._passes:
            rewritten = rewrite.run(rewritten)
        if rewritten is dag or not _is_small(dag):
            return rewritten
        strategies = [
            Strategy("rewritten", lambda _: rewritten),
            Strategy("as given", lambda _: dag),
        ]
        metric = Metric("T gates" if self._counts_t else "two-qubit gates", self._compiled_cost)
        return choose("whether to keep the oracle passes' work", strategies, metric)

    def _compiled_cost(self, dag: DAGCircuit) -> float:
        """Count the gates. A wide oracle or a weighted sum may lack the ancillas to compile."""
        counts_t = self._counts_t
        if self._preset is None:
            plain = getattr(preset_passmanagers, f"level_{self._level}_pass_manager")
            build = clifford_t_pass_manager_legacy if counts_t else lambda config, _: plain(config)
            self._preset = build(self._config, self._level)
        try:
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                return gate_count(self._preset.run(dag_to_circuit(dag)), counts_t)
        except (LimitError, TranspilerError):
            return math.inf


def _is_small(dag: DAGCircuit) -> bool:
    """Tell whether Qiskit will compile the circuit quickly."""
    prices = Prices(dag.num_qubits(), initially_zero=False)
    size = 0
    for step in all_steps(dag):
        width = len(step.qubits)
        if isinstance(step.operation, TabulatedGate):
            size += 3**width  # Qiskit builds these from their tables, slowly.
        elif isinstance(step.operation, OracleGate) and is_stated(step.operation):
            size += 1 << min(step.operation.num_inputs, 30)  # It may have to be multiplied out.
        elif isinstance(step.operation, ControlFlowOp | Barrier):
            size += 1
        else:
            price = prices.total([step])
            size += width**2 if price is None else max(price, 1)
        if size > policy.MAX_TRIAL_GATES:
            return False
    return True


def all_steps(dag: DAGCircuit) -> Iterator[CircuitStep]:
    """Yield the steps with custom gates opened, and those inside control flow."""
    for step in unwrap(dag_steps(dag), (), lambda operation: None):
        yield step
        if isinstance(step.operation, ControlFlowOp):
            for block in step.operation.blocks:
                yield from all_steps(circuit_to_dag(block, copy_operations=False))
