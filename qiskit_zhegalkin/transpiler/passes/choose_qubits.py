"""Move a compiled circuit to the qubits on which it meets the fewest faults."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress

from qiskit import QuantumCircuit
from qiskit.converters import circuit_to_dag, dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import Layout, PassManager, TransformationPass, TranspilerError
from qiskit.transpiler.passes import ApplyLayout

from ..device.calibration import PULSE, READOUT, WAIT, Load
from ..device.faults import Exposure, exposure, gate_faults
from ..device.hardware import Hardware

QUBITS_CHOSEN = "zhegalkin_qubits_chosen"
"""A property: the circuit was free to move."""

_TRIED = 4
_MAX_TRIED_GATES = 6000
"""The estimate ranks embeddings only roughly, so the best few are priced in full, unless together
they have more gates than this."""


class ChooseQubits(TransformationPass):
    """Embed an ISA circuit anew, by gate errors, readout errors and the decay of waiting qubits.

    Args:
        hardware: A device with a calibration.
        translation: Makes a circuit ISA again where a new coupler has another gate or direction.
    """

    def __init__(self, hardware: Hardware, translation: PassManager) -> None:
        super().__init__()
        self._hardware, self._translation = hardware, translation

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Return the DAG on its best qubits, and update the layout."""
        hardware, circuit = self._hardware, dag_to_circuit(dag, copy_operations=False)
        found = exposure(circuit, hardware.target)
        if not found.gates or any(len(qubits) > 2 for _, qubits in found.gates):
            return dag
        assert hardware.calibration is not None
        self.property_set[QUBITS_CHOSEN] = True
        load = self._load(found)
        embeddings = hardware.calibration.embeddings(load)
        if not len(embeddings):
            coupled = {wire: wire for pair in load.pairs for wire in pair}
            embeddings = hardware.calibration.embeddings(load, coupled)
        best, least = None, (not hardware.is_usable(circuit), found.faults(hardware.target))
        for row in embeddings[: _TRIED if len(circuit) * _TRIED < _MAX_TRIED_GATES else 1]:
            places = self._completed(dict(zip(load.wires, row.tolist(), strict=True)), dag)
            with suppress(TranspilerError):
                moved = self._moved(circuit, found, places)
                if (rank := (not hardware.is_usable(moved), hardware.cost(moved))) < least:
                    best, least = (moved, places), rank
        if best is None:
            return dag
        self.property_set["post_layout"] = Layout(dict(zip(dag.qubits, best[1], strict=True)))
        relabel = ApplyLayout()
        relabel.property_set = self.property_set
        relabel.run(dag)
        return circuit_to_dag(best[0], copy_operations=False)

    def _load(self, found: Exposure) -> Load:
        load = Load()
        for (name, qubits), count in found.gates.items():
            if len(qubits) == 2:
                load.pairs[min(qubits), max(qubits)] += count
            elif qubits and name.startswith(("measure", "reset")):
                load.singles[qubits[0]][READOUT] += count
            elif qubits:
                is_virtual = not gate_faults(self._hardware.target, name, qubits)
                load.singles[qubits[0]][PULSE] += count * (0.01 if is_virtual else 1)
        for qubit in load.wires:
            load.singles[qubit][WAIT] = sum(found.waits.get(qubit, ()))
        return load

    def _completed(self, places: Mapping[int, int], dag: DAGCircuit) -> list[int]:
        """Place the idle qubits too. Those of the original circuit get ones that work."""
        graph, layout = self._hardware.graph, self.property_set["layout"]
        assert graph is not None
        everywhere, order = range(dag.num_qubits()), self.property_set["original_qubit_indices"]
        idle = sorted({*everywhere}.difference(places), key=lambda q: order[layout[q]])
        free = sorted({*everywhere}.difference(places.values()), key=lambda q: -graph.is_coupled(q))
        completed = {**places, **dict(zip(idle, free, strict=True))}
        return [completed[qubit] for qubit in everywhere]

    def _moved(self, circuit: QuantumCircuit, found: Exposure, places: list[int]) -> QuantumCircuit:
        moved = circuit.copy_empty_like(vars_mode="drop")
        moved.global_phase = 0
        moved.compose(circuit, places, circuit.clbits, inplace=True, copy=False)
        supports = self._hardware.supports
        stays = all(supports(name, tuple(places[q] for q in on)) for name, on in found.gates)
        if circuit.has_control_flow_op() or not stays:
            return self._translation.run(moved)
        return moved
