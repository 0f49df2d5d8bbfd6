"""The device that a preset's options describe, less its broken parts, and what is cheap on it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap, Target
from qiskit.transpiler.preset_passmanagers.common import is_clifford_t_basis

from ...synthesis.cost import two_qubit_cost
from .calibration import Calibration
from .faults import exposure
from .graph import DeviceGraph

DEAD_ERROR = 0.5
"""A coupler or a qubit that reports this error or more is not used."""


class Hardware:
    """Reads the constraints among the options of ``generate_preset_pass_manager``.

    Attributes:
        target: The target, given or the backend's.
        counts_t: Whether the gates are Clifford+T.
        dead: The couplers that do not work, or that lead to a broken qubit.
        graph: The working couplers, or None if there is no coupling map.
        constraints: Options that keep layout and routing to the working couplers.
        calibration: The figures of the working parts, if ``target`` has any for the gates in use.
    """

    def __init__(self, settings: Mapping[str, Any]) -> None:
        target, given, basis = map(settings.get, ("target", "coupling_map", "basis_gates"))
        if target is None:
            target = getattr(settings.get("backend"), "target", None)
        else:
            given, basis = None if _couplers(target) else given, None
        self.target: Target | None = target
        self.counts_t = is_clifford_t_basis(basis, target if basis is None else None)
        self.dead: set[frozenset[int]] = set()
        self.graph: DeviceGraph | None = None
        self._working: set[tuple[int, int]] = set()
        self.constraints: dict[str, Any] = {}
        self.calibration: Calibration | None = None
        known = Target() if target is None else target
        errors, size = _couplers(known), known.num_qubits or 0
        if given is not None:
            given = given if isinstance(given, CouplingMap) else CouplingMap(given)
            edges = set(given.get_edges())
            size = size if edges <= errors.keys() else given.size()
        elif not (edges := set(errors)):
            return
        broken = _broken_qubits(known)
        for edge in edges:
            error = min((errors[way] for way in (edge, edge[::-1]) if way in errors), default=0)
            if error >= DEAD_ERROR or broken.intersection(edge):
                self.dead.add(frozenset(edge))
        working = sorted(edge for edge in edges if frozenset(edge) not in self.dead)
        self._working, coupling_map = set(working), CouplingMap()
        coupling_map.graph.add_nodes_from(range(size))
        coupling_map.graph.add_edges_from_no_data(working)
        self.graph = DeviceGraph(coupling_map)
        if target is None or not edges <= errors.keys():
            self.constraints = {"coupling_map": coupling_map} if self.dead else {}
            return
        if self.dead or given is not None:
            self.constraints = dict.fromkeys(("backend", "coupling_map", "basis_gates", "dt"))
            self.constraints["target"] = _restricted(target, self._working)
        if basis is None and not self.counts_t and any(errors[edge] for edge in working):
            self.calibration = Calibration(target, working, broken)

    @property
    def num_qubits(self) -> int | None:
        """How many qubits one circuit can join, if there is a limit."""
        if self.graph is None:
            return getattr(self.target, "num_qubits", None)
        return self.graph.largest_component

    @property
    def unit(self) -> str:
        """What :meth:`cost` counts."""
        if self.calibration is not None:
            return "expected faults"
        return "T gates" if self.counts_t else "two-qubit gates"

    def cost(self, circuit: QuantumCircuit) -> float:
        """Return an ISA circuit's expected faults, or without a calibration its gate count."""
        if self.calibration is None:
            return gate_count(circuit, self.counts_t)
        return exposure(circuit, self.target).faults(self.target)

    def supports(self, name: str, qubits: tuple[int, ...]) -> bool:
        """Tell whether the target has this operation there, on a coupler that may be used."""
        allowed = len(qubits) != 2 or qubits in self._working
        return (
            allowed and self.target is not None and self.target.instruction_supported(name, qubits)
        )

    def is_usable(self, circuit: QuantumCircuit) -> bool:
        """Tell whether an ISA circuit keeps off the dead couplers."""
        places = range(circuit.num_qubits)
        return not self.dead or self.dead.isdisjoint(map(frozenset, coupled_sets(circuit, places)))


def gate_count(circuit: QuantumCircuit, counts_t: bool) -> int:
    """Count the T gates or the two-qubit gates of a compiled circuit, in every block."""
    total = 0
    for instruction in circuit.data:
        if instruction.is_control_flow():
            total += sum(gate_count(block, counts_t) for block in instruction.operation.blocks)
        elif counts_t:
            total += instruction.name in ("t", "tdg")
        elif len(instruction.qubits) == 2 and not instruction.is_directive():
            total += 1
        elif len(instruction.qubits) > 2 and not instruction.is_directive():
            total += two_qubit_cost(QuantumCircuit.from_instructions([instruction]))
    return total


def coupled_sets(circuit: QuantumCircuit, places: Iterable[int]) -> Iterator[Sequence[int]]:
    """Yield the places of each gate on several qubits, inside control flow too."""
    place = dict(zip(circuit.qubits, places, strict=True))
    for instruction in circuit.data:
        if len(instruction.qubits) > 1 and not instruction.is_directive():
            qubits = [place[qubit] for qubit in instruction.qubits]
            if instruction.is_control_flow():
                for block in instruction.operation.blocks:
                    yield from coupled_sets(block, qubits)
            else:
                yield qubits


def _couplers(target: Target) -> dict[tuple[int, int], float]:
    """Return the least error of any gate on each directed coupler."""
    errors: dict[tuple[int, int], float] = {}
    for name in target.operation_names:
        for qubits, properties in target[name].items():
            if qubits is not None and len(qubits) == 2:
                error = getattr(properties, "error", None) or 0
                errors[qubits] = min(error, errors.get(qubits, error))
    return errors


def _broken_qubits(target: Target) -> set[int]:
    """Return the qubits that cannot be turned or cannot be read."""
    return {
        qubits[0]
        for name in target.operation_names
        if name in ("sx", "x", "rx", "r", "u", "u2", "u3", "measure")
        for qubits, properties in target[name].items()
        if qubits and (getattr(properties, "error", None) or 0) >= DEAD_ERROR
    }


def _restricted(target: Target, edges: Collection[tuple[int, int]]) -> Target:
    """Return what layout and routing need of ``target``, with no couplers but ``edges``."""
    live = Target(num_qubits=target.num_qubits, qubit_properties=target.qubit_properties)
    for name in sorted(target.operation_names):
        operation = target.operation_from_name(name)
        if isinstance(operation, type):
            live.add_instruction(operation, name=name)
            continue
        places = {on: p for on, p in target[name].items() if len(on or ()) != 2 or on in edges}
        if places:
            live.add_instruction(operation, places, name=name)
    return live
