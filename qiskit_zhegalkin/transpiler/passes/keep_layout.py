"""Keep the layout that the user gave, and say so when the working couplers cannot serve one."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
from qiskit.circuit import Qubit
from qiskit.converters import dag_to_circuit
from qiskit.dagcircuit import DAGCircuit
from qiskit.transpiler import AnalysisPass, Layout, TranspilerError
from qiskit.transpiler.exceptions import InvalidLayoutError

from ...algebra.bits import connected_groups, mask_of
from ..device.hardware import Hardware, coupled_sets

BUILT = "oracle_build"
"""A property: the circuit as ``BuildOracles`` left it, with the places that suit it."""

InitialLayout: TypeAlias = Layout | list[int]


def parse_layout(given: Iterable[Any] | Layout | None) -> InitialLayout | None:
    """Read ``initial_layout`` in any form that Qiskit takes. An empty one is none."""
    if isinstance(given, dict):
        given = Layout(given)
    if given is None or isinstance(given, Layout):
        return given or None
    listed = list(given)
    if all(place is None or isinstance(place, Qubit) for place in listed):
        return Layout.from_qubit_list(listed) or None
    if not all(isinstance(place, Integral) for place in listed):
        raise InvalidLayoutError(
            f"initial_layout lists whole numbers, or else qubits and None, but received {listed}."
        )
    return [int(place) for place in listed]


def given_places(
    layout: InitialLayout | None, qubits: Sequence[Qubit], hardware: Hardware
) -> dict[int, int]:
    """Return the place of each of the circuit's qubits, by its index."""
    if layout is None:
        return {}
    places = layout
    if isinstance(layout, Layout):
        if strangers := {*layout.get_virtual_bits()}.symmetric_difference(qubits):
            raise InvalidLayoutError(
                "initial_layout must place the circuit's qubits and no others, but only one of "
                f"the two has {min(strangers, key=repr)}."
            )
        places = [layout[qubit] for qubit in qubits]
    if not len(places) == len({*places}) == len(qubits):
        raise InvalidLayoutError(
            f"initial_layout needs a different place for each of the circuit's {len(qubits)} "
            f"qubits, but received {places}."
        )
    size = hardware.graph.size if hardware.graph else hardware.num_qubits or np.inf
    if outside := [place for place in places if not 0 <= place < size]:
        raise InvalidLayoutError(
            f"initial_layout names qubit {outside[0]}, which the device lacks."
        )
    return dict(enumerate(places))


class KeepLayout(AnalysisPass):
    """Set the layout that ``BuildOracles`` left, with each other qubit near those that it meets."""

    def __init__(self, hardware: Hardware, initial_layout: InitialLayout | None) -> None:
        super().__init__()
        self._hardware, self._initial_layout = hardware, initial_layout

    def run(self, dag: DAGCircuit) -> None:
        """Write the ``layout`` property."""
        built, graph = self.property_set[BUILT], self._hardware.graph
        if built is None:
            places = given_places(self._initial_layout, dag.qubits, self._hardware)
        else:
            places = {i: built.layout[q] for i, q in enumerate(dag.qubits) if q in built.layout}
        partners: list[Counter[int]] = [Counter() for _ in dag.qubits]
        for first, *others in _coupled_sets(dag):
            partners[first].update(others)
            for other in others:
                partners[other][first] += 1
        size = graph.size if graph else max([len(partners), *(p + 1 for p in places.values())])
        if graph is None and not places:
            places = {index: index for index in range(size)}
        while unplaced := [index for index in range(len(partners)) if index not in places]:
            near = [{q: n for q, n in partners[i].items() if q in places} for i in unplaced]
            index, ties = max(zip(unplaced, near, strict=True), key=lambda x: sum(x[1].values()))
            costs = np.zeros(size)
            if graph is not None:
                for other, count in (ties or dict.fromkeys(places, 1)).items():
                    costs += count * graph.distances[places[other]]
            free = np.setdiff1d(np.arange(size), [*places.values()])
            places[index] = int(free[costs[free].argmin()])
        self.property_set["layout"] = Layout({dag.qubits[i]: p for i, p in places.items()})
        for register in dag.qregs.values():
            self.property_set["layout"].add_register(register)


class CheckCouplers(AnalysisPass):
    """Refuse a circuit whose qubits could meet only over dead couplers."""

    def __init__(self, hardware: Hardware) -> None:
        super().__init__()
        self._hardware = hardware

    def run(self, dag: DAGCircuit) -> None:
        """Raise ``TranspilerError`` if so, for the ``layout`` property or for any layout."""
        graph, layout = self._hardware.graph, self.property_set["layout"]
        if graph is None or not self._hardware.dead or dag.num_qubits() > graph.size:
            return
        cause = (
            f"The device has dead couplers ({len(self._hardware.dead)} in all): they or their "
            "qubits report an error of 0.5 or more."
        )
        if layout is not None:
            for qubits in _coupled_sets(dag):
                places = [layout[dag.qubits[index]] for index in qubits]
                if np.isinf(graph.distances[places[0], places]).any():
                    raise TranspilerError(
                        f"No working couplers join the qubits {places} of the layout. {cause} "
                        "Choose other qubits."
                    )
        elif dag.num_qubits() > graph.largest_component:
            groups = connected_groups([*set(map(mask_of, _coupled_sets(dag)))])
            if (width := max(map(int.bit_count, groups), default=0)) > graph.largest_component:
                raise TranspilerError(
                    f"The circuit joins {width} qubits, and the working couplers join at most "
                    f"{graph.largest_component}. {cause} Choose another device."
                )


def _coupled_sets(dag: DAGCircuit) -> Iterable[Sequence[int]]:
    return coupled_sets(dag_to_circuit(dag, copy_operations=False), range(dag.num_qubits()))
