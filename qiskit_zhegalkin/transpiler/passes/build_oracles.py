"""Replace oracle gates by circuits made for the device, with ancillas from its spare qubits."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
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

from ...synthesis.chooser import METHODS
from ...synthesis.choosing.metrics import Metric
from ...synthesis.choosing.pipeline import Declined, Standings, Strategy, choose
from ...synthesis.options import Options
from ..device.hardware import Hardware
from ..device.request import Build, DeviceRequest, Use
from ..device.ways import Builder, builders
from ..rewriting.first_query import on_uniform_state
from ..rewriting.search_rounds import search_rewrites
from ..rewriting.steps import OurGate
from ..rewriting.terms import function_key
from .compute_phases import compute_phases
from .keep_layout import BUILT, InitialLayout, given_places

KEEP_GATES = "zhegalkin_keep_gates"
"""A property: leave the circuit's gates to Qiskit's own ``init`` stage."""


class Built(NamedTuple):
    """A circuit with its oracles built."""

    circuit: QuantumCircuit
    layout: Layout
    """Places for some or all of its qubits."""
    build: Build
    """The blocks that its oracles became."""
    ahead: bool
    """Whether only oracles join its qubits, and they need no SWAP gate or have gained ancillas."""
    permutes: bool
    """Whether an oracle ends in a permutation, which the final layout is to absorb."""


class Way(NamedTuple):
    """One way to build a circuit's oracles, given what the earlier ways have built, by name."""

    name: str
    build: Callable[[Mapping[str, Build]], Built | Declined]


class BuildOracles(TransformationPass):
    """Synthesise each different oracle once, and suggest a layout on which it needs no SWAP.

    The pass manager tries each of its :meth:`ways`, and hands it the :class:`Built` circuit in the
    property ``oracle_build``. Without that it takes the first way that builds anything.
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
        if properties[KEEP_GATES]:
            return dag
        if properties[BUILT] is None:
            ways = self.ways(dag_to_circuit(dag, copy_operations=False))
            strategies = [Strategy(way.name, partial(_if_first, way)) for way in ways]
            size = Metric("instructions", lambda built: len(built.circuit))
            properties[BUILT] = choose("a build of the oracles", strategies, size)
        built, layout, *_, permutes = properties[BUILT]
        properties["sabre_starting_layouts"] = [layout] if len(layout) else []
        properties["original_qubit_indices"] = {q: i for i, q in enumerate(built.qubits)}
        dag = circuit_to_dag(built, copy_operations=False)
        if permutes:
            elide = ElidePermutations()
            elide.property_set = properties
            dag = elide.run(dag)
        return dag

    def ways(self, circuit: QuantumCircuit) -> Iterator[Way]:
        """Yield every way to build ``circuit``, or the rewritings of it that are worth a try."""
        forms = search_rewrites(circuit) if self._across_rounds else {"": circuit}
        for label, form in forms.items():
            request, positions = self._survey(form)
            opens = form is not circuit and self._options.metric != "t"
            assemble = partial(_assemble, form, positions, request, opens)
            found = builders(request) if request.uses else {"as it is": lambda _: Build([])}
            prefix = f"{label}: " if label else ""
            for name, builder in found.items():
                yield Way(prefix + name, partial(_build, builder, assemble, prefix))

    def _survey(self, circuit: QuantumCircuit) -> tuple[DeviceRequest, dict[int, int]]:
        """Return the request for the different oracles, and which stands at each position."""
        hardware, options, width = self._hardware, self._options, circuit.num_qubits
        given = given_places(self._initial_layout, circuit.qubits, hardware)
        if hardware.num_qubits is not None:
            spare = max(0, min(options.num_clean_ancillas, hardware.num_qubits - width))
            options = replace(options, num_clean_ancillas=spare)
        names = circuit.count_ops().keys() - {"cost_oracle"}
        if not any(name.endswith("_oracle") for name in names):
            return DeviceRequest([], width, options, given=given, alone=False), {}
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
        others = (i for position, i in enumerate(circuit.data) if position not in positions)
        alone, device = not any(map(_couples, others)), hardware.graph
        if device is not None and (device.is_complete or options.metric == "t"):
            device = None
        calibration = hardware.calibration
        return DeviceRequest(
            uses, width, options, device, calibration, pairs, given, alone
        ), positions


def _if_first(way: Way, standings: Standings[Built]) -> Built | Declined:
    return (
        Declined("only the pass manager compares builds") if standings.candidates else way.build({})
    )


def _build(
    builder: Builder, assemble: Callable[[Build], Built], prefix: str, earlier: Mapping[str, Build]
) -> Built | Declined:
    """Run ``builder``, and show it the earlier builds of the same form of the circuit."""
    own = {
        name.removeprefix(prefix): build
        for name, build in earlier.items()
        if name.startswith(prefix)
    }
    build = builder(own)
    return build if isinstance(build, Declined) else assemble(build)


def _assemble(
    circuit: QuantumCircuit,
    positions: Mapping[int, int],
    request: DeviceRequest,
    opens_uniform: bool,
    build: Build,
) -> Built:
    """Put each block where its oracle stood, and add the ancillas."""
    built = _with_blocks(circuit, positions, build, opens_uniform) if positions else circuit
    places: dict[Qubit, int] = {
        built.qubits[qubit]: place for qubit, place in {**request.given, **build.physical}.items()
    }
    ahead = request.alone and (build.fits or build.num_ancillas > 0)
    permutes = any("permutation" in block.circuit.count_ops() for block in build.blocks)
    built = compute_phases(built, request.width, request.options)
    return Built(built, Layout(places), build, ahead, permutes)


def _with_blocks(
    circuit: QuantumCircuit, positions: Mapping[int, int], build: Build, opens_uniform: bool
) -> QuantumCircuit:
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
    return built


def _couples(instruction: CircuitInstruction) -> bool:
    return len(instruction.qubits) > 1 and not instruction.is_directive()
