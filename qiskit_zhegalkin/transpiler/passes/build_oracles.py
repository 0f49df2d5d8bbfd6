"""Replace oracle gates by circuits made for the device, with ancillas from its spare qubits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import count
from typing import NamedTuple

from qiskit import AncillaRegister, QuantumCircuit
from qiskit.circuit import CircuitInstruction, Qubit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Layout, TransformationPass
from qiskit.transpiler.passes import ElidePermutations

from ...algebra.limits import LimitError
from ...synthesis.chooser import METHODS
from ...synthesis.options import Options
from ..device.builder import Build, Use, build_logical, build_on_device
from ..device.hardware import Hardware
from ..device.wide import build_wide, graph_leads, widest_graph
from ..rewriting.first_query import on_uniform_state
from ..rewriting.search_rounds import search_rewrites
from ..rewriting.steps import OurGate
from ..rewriting.terms import function_key
from .compute_phases import compute_phases
from .keep_layout import InitialLayout, given_places


class Built(NamedTuple):
    """A circuit with its oracles built."""

    circuit: QuantumCircuit
    layout: Layout
    """Places for some or all of its qubits."""
    ahead: bool = False
    """Whether only oracles join its qubits, and they need no SWAP gate or have gained ancillas."""
    permutes: bool = False
    """Whether an oracle ends in a permutation, which the final layout is to absorb."""


class BuildOracles(TransformationPass):
    """Synthesise each different oracle once, and suggest a layout on which it needs no SWAP.

    It writes the property ``oracle_build``, a :class:`Built`, and leaves others that might compile
    better in ``other_oracle_builds``. If the first is set already, it returns that circuit.
    Oracles inside control flow are left to the synthesis plugin.

    Args:
        hardware: The device.
        options: The effort, metric and seed, and the most ancillas to add.
        methods: The method for each gate name, where it is not ``"auto"``.
        initial_layout: Places that the circuit's qubits must keep.
        may_permute: Whether the qubits may end in each other's places.
        across_rounds: Whether to rewrite a Grover search too, whose qubits must then start at 0.
    """

    def __init__(
        self,
        hardware: Hardware,
        options: Options,
        methods: Mapping[str, object],
        initial_layout: InitialLayout | None,
        *,
        may_permute: bool,
        across_rounds: bool = False,
    ) -> None:
        super().__init__()
        self._hardware, self._options, self._methods = hardware, options, methods
        self._initial_layout, self._may_permute = initial_layout, may_permute
        self._across_rounds = across_rounds

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Return the DAG with its oracles built. Ancillas come after its own qubits."""
        properties = self.property_set
        if properties["oracle_build"] is None:
            circuit = dag_to_circuit(dag, copy_operations=False)
            circuits = search_rewrites(circuit) if self._across_rounds else [circuit]
            builds = [
                built for each in circuits for built in self._build(each, each is not circuit)
            ]
            width = circuit.num_qubits
            options = replace(self._options, num_clean_ancillas=self._num_ancillas(width))
            builds = [b._replace(circuit=compute_phases(b.circuit, width, options)) for b in builds]
            properties["oracle_build"], *properties["other_oracle_builds"] = builds
        built, layout, _, permutes = properties["oracle_build"]
        properties["sabre_starting_layouts"] = [layout] if len(layout) else []
        properties["original_qubit_indices"] = {q: i for i, q in enumerate(built.qubits)}
        dag = circuit_to_dag(built, copy_operations=False)
        if permutes:
            elide = ElidePermutations()
            elide.property_set = properties
            dag = elide.run(dag)
        return dag

    def _build(self, circuit: QuantumCircuit, is_search: bool) -> list[Built]:
        """Build in each way that keeps within the limits."""
        given = given_places(self._initial_layout, circuit.qubits, self._hardware)
        names = circuit.count_ops().keys() - {"cost_oracle"}
        if not any(name.endswith("_oracle") for name in names):
            return [Built(circuit, Layout({circuit.qubits[q]: p for q, p in given.items()}))]
        uses, positions, pairs = self._survey(circuit)
        others = (i for position, i in enumerate(circuit.data) if position not in positions)
        alone = not any(map(_couples, others))
        builds: list[Build] = []
        refusals = []
        for way in self._ways(circuit.num_qubits, uses, pairs, given, alone, builds):
            try:
                builds.append(way())
            except LimitError as error:
                refusals.append(error)
        if not builds:
            raise refusals[0]
        opens = is_search and self._options.metric != "t"
        return [_assemble(circuit, positions, build, given, alone, opens) for build in builds]

    def _num_ancillas(self, width: int) -> int:
        """Return how many ancillas may be added to a circuit of this width."""
        allowed, size = self._options.num_clean_ancillas, self._hardware.num_qubits
        return allowed if size is None else max(0, min(allowed, size - width))

    def _ways(
        self,
        width: int,
        uses: Sequence[Use],
        pairs: Mapping[tuple[int, int], int],
        given: Mapping[int, int],
        alone: bool,
        so_far: Sequence[Build],
    ) -> Iterator[Callable[[], Build]]:
        """Yield the ways to build that are worth a try, given what the earlier ones made."""
        graph, options = self._hardware.graph, self._options
        num_ancillas = self._num_ancillas(width)
        if graph is not None and not graph.is_complete and options.metric != "t":
            on = (graph, self._hardware.calibration, pairs, given)
            wide = widest_graph(uses)
            leads = wide is not None and graph_leads(wide, num_ancillas)
            if not leads:
                yield partial(build_on_device, uses, width, num_ancillas, options, *on)
            if wide is not None:
                count, there = len(so_far), (graph, given, so_far)
                yield partial(build_wide, uses, wide, width, num_ancillas, options, *there)
                if len(so_far) > count and (not wide.rival if leads else so_far[-1].fits):
                    return
            if leads:
                yield partial(build_on_device, uses, width, num_ancillas, options, *on)
            # One placement may suit a circuit of many parts badly.
            simple = alone and len(uses) <= 2 and not any(use.rival for use in uses)
            if so_far and (simple or not so_far[0].physical):
                return
        if so_far:
            options = replace(options, effort=min(options.effort, 1))
        yield partial(build_logical, uses, width, num_ancillas, options)

    def _survey(
        self, circuit: QuantumCircuit
    ) -> tuple[list[Use], dict[int, int], Counter[tuple[int, int]]]:
        """Return the different oracles, which stands at each position, and the other pairs."""
        uses: list[Use] = []
        known: dict[object, int] = {}
        positions: dict[int, int] = {}
        pairs: Counter[tuple[int, int]] = Counter()
        earliest: dict[int, int] = {}
        for position, instruction in reversed(list(enumerate(circuit.data))):
            qubits = tuple(circuit.find_bit(qubit).index for qubit in instruction.qubits)
            gate = None if instruction.is_standard_gate() else instruction.operation
            if isinstance(gate, OurGate) and self._methods.get(gate.name, "auto") in METHODS:
                clean = gate.hints.is_promise
                forward = gate.inverse() if gate.hints.cleared_outputs else gate
                codes = getattr(gate, "unused_codes", "")
                key = gate.name, function_key(forward), codes, clean, qubits
                positions[position] = index = known.setdefault(key, len(uses))
                if index == len(uses):
                    uses.append(
                        Use(forward, qubits, str(self._methods.get(gate.name, "auto")), clean)
                    )
                use = uses[index]
                use.count += 1
                use.is_last = earliest.keys().isdisjoint(qubits) and not gate.hints.cleared_outputs
                use.is_last &= self._may_permute
            elif len(qubits) == 2 and _couples(instruction):
                pairs[min(qubits), max(qubits)] += 1
            if _couples(instruction):
                earliest.update(dict.fromkeys(qubits, position))
        for position, index in positions.items():
            use = uses[index]
            use.is_first = use.count == 1 and all(earliest.get(q) == position for q in use.qubits)
        return uses, positions, pairs


def _assemble(
    circuit: QuantumCircuit,
    positions: Mapping[int, int],
    build: Build,
    given: Mapping[int, int],
    alone: bool,
    opens_uniform: bool,
) -> Built:
    built = circuit.copy_empty_like()
    if build.num_ancillas:
        taken = {register.name for register in (*circuit.qregs, *circuit.cregs)}
        names = (f"oracle_ancilla{number or ''}" for number in count())
        name = next(name for name in names if name not in taken)
        built.add_register(AncillaRegister(build.num_ancillas, name))
    repeats: Counter[int] = Counter()
    for position, instruction in enumerate(circuit.data):
        if position not in positions:
            built._append(instruction)
            continue
        block, qubits = build.blocks[positions[position]]
        undone = instruction.operation.hints.cleared_outputs
        if instruction.name == "boolean_phase_oracle":
            # It is its own inverse, and gates merge where a block meets its mirror image.
            undone = repeats[positions[position]] % 2
            if opens_uniform and not repeats:
                block = on_uniform_state(block.inverse(), [q < circuit.num_qubits for q in qubits])
            repeats[positions[position]] += 1
        built.compose(block.inverse() if undone else block, qubits, inplace=True, copy=False)
    places: dict[Qubit, int] = {
        built.qubits[qubit]: place for qubit, place in {**given, **build.physical}.items()
    }
    permutes = any("permutation" in block.circuit.count_ops() for block in build.blocks)
    return Built(built, Layout(places), alone and (build.fits or build.num_ancillas > 0), permutes)


def _couples(instruction: CircuitInstruction) -> bool:
    return len(instruction.qubits) > 1 and not instruction.is_directive()
