"""A staged pass manager that compiles a circuit in several ways, and keeps the best result."""

from __future__ import annotations

import copy
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import FlowControllerLinear, PassManagerState, PropertySet
from qiskit.passmanager.base_tasks import Task
from qiskit.transpiler import StagedPassManager, TranspilerError
from qiskit.transpiler.exceptions import InvalidLayoutError

from ..algebra.limits import LimitError
from ..synthesis.choosing.policy import SMALL_INPUTS
from .device.hardware import Hardware
from .passes.choose_qubits import QUBITS_CHOSEN
from .passes.keep_cheaper import MAX_TRIAL_SIZE, all_steps
from .rewriting.steps import OurGate, TabulatedGate
from .rewriting.terms import function_key, is_stated

KEEP_GATES = "zhegalkin_keep_gates"
"""A property: leave the circuit's gates to Qiskit's own ``init`` stage."""
AS_PRESET = "zhegalkin_as_preset"
"""A property: leave layout and routing to Qiskit's own stages too."""

_QUICK_SEARCH = 20
"""Up to this many two-qubit gates, searching for an oracle again takes no time to speak of."""
_ROOM = 4
"""With so many times a circuit's qubits to choose from, a calibration outweighs a search's luck."""
_MAX_SEARCHED_GATES, _MAX_SEARCHED_ORACLES = 2000, 4


class ContestPassManager(StagedPassManager):
    """Runs its stages up to scheduling for each build of the oracles, and as Qiskit's preset.

    The stages can be changed as in any preset. Taken out, they compile in the first way only.
    """

    def __init__(self, hardware: Hardware, preset: StagedPassManager) -> None:
        stages = {name: getattr(preset, name) for name in preset.expanded_stages}
        super().__init__(preset.stages, **stages)
        self.hardware = hardware

    def to_flow_controller(self) -> FlowControllerLinear:
        """Return the stages as one task."""
        names = self.expanded_stages
        cut = names.index("pre_scheduling")
        early, late = (
            [stage.to_flow_controller() for name in part if (stage := getattr(self, name))]
            for part in (names[:cut], names[cut:])
        )
        return FlowControllerLinear([_Contest(FlowControllerLinear(early), self.hardware), *late])


class _Result(NamedTuple):
    dag: DAGCircuit
    circuit: QuantumCircuit
    properties: PropertySet


class _Contest(Task):
    def __init__(self, stages: Task, hardware: Hardware) -> None:
        self._stages, self._hardware = stages, hardware

    def execute(
        self, passmanager_ir: DAGCircuit, state: PassManagerState, callback: Callable | None = None
    ) -> tuple[DAGCircuit, PassManagerState]:
        circuit = dag_to_circuit(passmanager_ir, copy_operations=False)
        results: list[_Result] = []
        errors: list[Exception] = []

        def attempt(**given: Any) -> bool:
            properties = {key: copy.copy(value) for key, value in state.property_set.items()}
            state.workflow_status.completed_passes.clear()
            fork = replace(state, property_set=PropertySet(properties | given))
            try:
                dag, fork = self._stages.execute(circuit_to_dag(circuit), fork, callback)
            except InvalidLayoutError:
                raise
            except (TranspilerError, LimitError) as error:
                errors.append(error)
                return False
            compiled = dag_to_circuit(dag, copy_operations=False)
            if usable := self._hardware.is_usable(compiled):
                results.append(_Result(dag, compiled, fork.property_set))
            return usable

        if attempt():
            for built in results[0].properties["other_oracle_builds"] or ():
                attempt(oracle_build=built)
        if self._preset_may_win(passmanager_ir, results):
            built = results[0].properties["oracle_build"] if results else None
            usable = attempt(**{KEEP_GATES: True, AS_PRESET: True})
            if not usable and self._hardware.dead and (built is None or built.circuit != circuit):
                attempt(**{KEEP_GATES: True})
        if not results:
            raise errors[0] if errors else TranspilerError("A custom stage used a dead coupler.")
        if len(results) > 1:
            results.sort(key=lambda result: self._hardware.cost(result.circuit))
        return results[0].dag, replace(state, property_set=results[0].properties)

    def _preset_may_win(self, dag: DAGCircuit, results: list[_Result]) -> bool:
        """Tell whether Qiskit's own route is quick, or has a chance that repays its time."""
        oracles, tabulated = set(), 0
        for step in all_steps(dag):
            if isinstance(step.operation, OurGate):
                if is_stated(step.operation) and step.operation.num_inputs > SMALL_INPUTS:
                    return False  # The plugin has none of the device's ancillas.
                oracles.add(function_key(step.operation))
            elif isinstance(step.operation, TabulatedGate):
                tabulated = max(tabulated, 3 ** len(step.qubits))
        if tabulated > MAX_TRIAL_SIZE or len(oracles) > _MAX_SEARCHED_ORACLES:
            return False
        if not oracles or not results:
            return True
        size = min(result.circuit.num_nonlocal_gates() for result in results)
        properties, room = results[0].properties, self._hardware.num_qubits or 0
        # The plugin would repeat the search, with no ancillas and blind to the calibration.
        has_choice = properties[QUBITS_CHOSEN] and room >= _ROOM * dag.num_qubits()
        ahead = has_choice and properties["oracle_build"] and properties["oracle_build"].ahead
        return size <= (_QUICK_SEARCH if ahead else _MAX_SEARCHED_GATES)
