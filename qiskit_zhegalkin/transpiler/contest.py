"""A staged pass manager that compiles a circuit in several ways, and keeps the best result.

The passes ahead of ``BuildOracles`` run once. Then each way of building the oracles or the cost
layers, and at last Qiskit's own preset, is a strategy of the chooser: it runs the remaining stages
on a copy of the properties. The metric prices what will really run, the ISA circuit, so no estimate
of routing has the last word.
"""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar

from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.passmanager import FlowControllerLinear, PassManagerState, PropertySet
from qiskit.passmanager.base_tasks import Task
from qiskit.transpiler import StagedPassManager, TranspilerError
from qiskit.transpiler.exceptions import InvalidLayoutError

from ..algebra.limits import LimitError
from ..synthesis.choosing import policy
from ..synthesis.choosing.metrics import Metric
from ..synthesis.choosing.pipeline import Declined, Standings, Strategy, choose, would_lose
from ..synthesis.choosing.record import Fate
from ..synthesis.options import counted
from .device.hardware import Hardware
from .passes.build_oracles import KEEP_GATES, BuildOracles, Way
from .passes.choose_qubits import QUBITS_CHOSEN
from .passes.collect_layers import LAYERS, ROUNDS, CollectLayers
from .passes.keep_cheaper import all_steps
from .passes.keep_layout import BUILT
from .rewriting.layers import Round
from .rewriting.steps import OurGate, TabulatedGate
from .rewriting.terms import function_key, is_stated

AS_PRESET = "zhegalkin_as_preset"
"""A property: leave layout and routing to Qiskit's own stages."""

_PRESET = "Qiskit's preset"

T = TypeVar("T")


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
            [
                task
                for name in part
                if (stage := getattr(self, name))
                for task in stage.to_flow_controller().tasks
            ]
            for part in (names[:cut], names[cut:])
        )
        return FlowControllerLinear([_Contest(early, self.hardware), *late])


class _Compiled(NamedTuple):
    """A circuit after some tasks, in both its forms, and the properties that they wrote."""

    dag: DAGCircuit
    circuit: QuantumCircuit
    properties: PropertySet


class _Contest(Task):
    def __init__(self, tasks: Sequence[Task], hardware: Hardware) -> None:
        self._tasks, self._hardware = tasks, hardware

    def execute(
        self, passmanager_ir: DAGCircuit, state: PassManagerState, callback: Callable | None = None
    ) -> tuple[DAGCircuit, PassManagerState]:
        best = _Trials(self._tasks, self._hardware, passmanager_ir, state, callback).best()
        return best.dag, replace(state, property_set=best.properties)


class _Trials:
    """The contest for one circuit."""

    def __init__(
        self,
        tasks: Sequence[Task],
        hardware: Hardware,
        dag: DAGCircuit,
        state: PassManagerState,
        callback: Callable | None,
    ) -> None:
        self._tasks, self._hardware, self._state, self._callback = tasks, hardware, state, callback
        self._given = _Compiled(dag, dag_to_circuit(dag, copy_operations=False), state.property_set)
        self._errors: list[Exception] = []
        self._rounds: list[Round] = []

    def best(self) -> _Compiled:
        """Return the winner, or raise the first error that any way met."""
        hardware = self._hardware
        collect = next((task for task in self._tasks if isinstance(task, CollectLayers)), None)
        rounds = self._rounds = [] if collect is None else collect.rounds(self._given.dag)
        only_layers = rounds and all(each.is_plain for each in rounds)
        strategies = [] if only_layers else [*self._builds()]
        if rounds:
            strategies.append(Strategy("cost layers as parity networks", self._by_layers))
        strategies.append(Strategy(_PRESET, self._as_preset))
        if hardware.dead:
            strategies.append(Strategy(f"{_PRESET}, off the dead couplers", self._as_guided_preset))
        subject = f"a circuit of {counted(self._given.circuit.num_qubits, 'qubit')} for the target"
        metric = Metric(hardware.unit, lambda compiled: hardware.cost(compiled.circuit))
        try:
            return choose(subject, strategies, metric)
        except LimitError:
            self._errors.append(TranspilerError("A custom stage used a dead coupler."))
        raise self._errors[0]

    def _builds(self) -> Iterator[Strategy[_Compiled]]:
        """Yield a strategy for each way of building the oracles."""
        tasks = self._tasks
        cut = next((i for i, task in enumerate(tasks) if isinstance(task, BuildOracles)), None)
        if cut is None:  # The user has replaced that stage.
            yield Strategy("the stages as they are", lambda _: self._compile(tasks, self._given))
            return
        start = self._guarded(lambda: self._run(tasks[:cut], self._given))
        if isinstance(start, Declined):
            return
        for way in tasks[cut].ways(start.circuit):
            yield Strategy(way.name, partial(self._by_way, way, tasks[cut:], start))

    def _by_way(
        self, way: Way, tasks: Sequence[Task], start: _Compiled, standings: Standings[_Compiled]
    ) -> _Compiled | Declined:
        earlier = {
            name: replace(done.properties[BUILT].build, price=standings.best(of=name))
            for name, done in standings.candidates.items()
        }
        built = self._guarded(lambda: way.build(earlier))
        return built if isinstance(built, Declined) else self._compile(tasks, start, {BUILT: built})

    def _by_layers(self, standings: Standings[_Compiled]) -> _Compiled | Declined:
        compiled = self._compile(self._tasks, self._given, {KEEP_GATES: True, ROUNDS: self._rounds})
        if isinstance(compiled, _Compiled) and compiled.properties[LAYERS]:
            return Declined("the stage that builds them has been replaced")
        return compiled

    def _as_preset(self, standings: Standings[_Compiled]) -> _Compiled | Declined:
        return self._against_preset(standings) or self._compile(
            self._tasks, self._given, {KEEP_GATES: True, AS_PRESET: True}
        )

    def _as_guided_preset(self, standings: Standings[_Compiled]) -> _Compiled | Declined:
        if _PRESET in standings.candidates:
            return Declined("the preset kept off them")
        builds = (done.properties[BUILT] for done in standings.candidates.values())
        if any(built and built.circuit == self._given.circuit for built in builds):
            return Declined("the circuit has been compiled as it was given")
        return self._against_preset(standings) or self._compile(
            self._tasks, self._given, {KEEP_GATES: True}
        )

    def _against_preset(self, standings: Standings[_Compiled]) -> Declined | None:
        """Say why Qiskit's own stages would be slow and have too little chance to repay that."""
        oracles = set()
        for gate, qubits, _ in all_steps(self._given.dag):
            if isinstance(gate, OurGate):
                if is_stated(gate) and gate.num_inputs > policy.SMALL_INPUTS:
                    return would_lose("a wide oracle would get none of the device's ancillas")
                oracles.add(function_key(gate))
            elif isinstance(gate, TabulatedGate) and 3 ** len(qubits) > policy.MAX_TRIAL_GATES:
                return would_lose(f"Qiskit builds its oracle of {len(qubits)} qubits row by row")
        if len(oracles) > policy.FULL_EFFORT_ORACLES:
            return would_lose(f"it would search again for {len(oracles):,} oracles")
        if not oracles or not (results := [*standings.candidates.values()]):
            return None
        size = min(result.circuit.num_nonlocal_gates() for result in results)
        properties, room = results[0].properties, self._hardware.num_qubits or 0
        has_room = room >= policy.ROOM_TO_CHOOSE * self._given.circuit.num_qubits
        is_ahead = has_room and properties[QUBITS_CHOSEN] and getattr(properties[BUILT], "ahead", 0)
        if size > (policy.QUICK_SEARCH_GATES if is_ahead else policy.MAX_SEARCHED_AGAIN):
            return would_lose("it would repeat the search, without ancillas or the calibration")
        return None

    def _compile(
        self, tasks: Sequence[Task], start: _Compiled, settings: dict[str, Any] | None = None
    ) -> _Compiled | Declined:
        compiled = self._guarded(lambda: self._run(tasks, start, settings))
        if isinstance(compiled, Declined) or self._hardware.is_usable(compiled.circuit):
            return compiled
        return Declined("it used a dead coupler")

    def _run(
        self, tasks: Sequence[Task], start: _Compiled, settings: dict[str, Any] | None = None
    ) -> _Compiled:
        """Run ``tasks`` on copies of the circuit and the properties of ``start``."""
        properties = {key: copy.copy(value) for key, value in start.properties.items()}
        self._state.workflow_status.completed_passes.clear()
        state = replace(self._state, property_set=PropertySet(properties | (settings or {})))
        dag = circuit_to_dag(start.circuit)
        dag, state = FlowControllerLinear(tasks).execute(dag, state, self._callback)
        return _Compiled(dag, dag_to_circuit(dag, copy_operations=False), state.property_set)

    def _guarded(self, attempt: Callable[[], T]) -> T | Declined:
        """Turn a refusal into a line of the record, and keep it in case every way refuses."""
        try:
            return attempt()
        except InvalidLayoutError:
            raise
        except (TranspilerError, LimitError) as error:
            self._errors.append(error)
            if isinstance(error, LimitError):
                return Declined(str(error), Fate.TOO_LARGE)
            return Declined(error.message)
