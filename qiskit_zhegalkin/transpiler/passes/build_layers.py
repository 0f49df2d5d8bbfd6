"""Put a parity network in the place of each layer's marker, on the device's own graph.

The largest layer is searched first, and decides the layout. A network may leave the qubits
permuted: later gates follow them, and the final layout records where they end. A layer that comes
again runs its network backwards, from where the qubits now are to where they were.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

import rustworkx as rx
from qiskit.circuit.library import SwapGate
from qiskit.dagcircuit import DAGCircuit, DAGOpNode
from qiskit.transpiler import AnalysisPass, Layout, TransformationPass, TranspilerError
from qiskit.transpiler.passes import SabreSwap

from ...synthesis.options import Options
from ...synthesis.parity.flat.template import Template
from ..device.hardware import Hardware
from ..device.layer_networks import LayerNetworks
from ..rewriting.layers import Layer
from .collect_layers import LAYERS, markers

_NETWORKS = "zhegalkin_layer_networks"
"""A property: the :class:`LayerNetworks` that chose the layout."""
_TRIALS = 4
"""Of Qiskit's router and of the token swapper. Being fixed, it gives one result anywhere."""


class PlaceLayers(AnalysisPass):
    """Set the layout on which the largest layer's network starts."""

    def __init__(self, hardware: Hardware, options: Options) -> None:
        super().__init__()
        self._hardware, self._options = hardware, options

    def run(self, dag: DAGCircuit) -> None:
        """Write the ``layout`` property."""
        layers: Mapping[str, Layer] = self.property_set[LAYERS]
        networks = LayerNetworks(self._hardware, self._options, [*layers.values()])
        if dag.num_qubits() > networks.graph.size:
            raise TranspilerError("The circuit has more qubits than the device.")
        node = max(markers(dag, layers), key=lambda node: layers[node.label].size)
        places = dict(zip(node.qargs, networks.place(layers[node.label]), strict=False))
        # Qubits that meet others get the nearest places.
        busy = (qubit for node in dag.op_nodes() if node.num_qubits > 1 for qubit in node.qargs)
        rest = [qubit for qubit in dict.fromkeys([*busy, *dag.qubits]) if qubit not in places]
        around = [*networks.graph.spread(places.values()), *range(networks.graph.size)]
        places.update(zip(rest, [*dict.fromkeys(around)][len(places) :], strict=False))
        self.property_set[_NETWORKS] = networks
        self.property_set["layout"] = Layout(places)
        for register in dag.qregs.values():
            self.property_set["layout"].add_register(register)


class BuildLayers(TransformationPass):
    """Replace the markers by networks: on a device after the layout, and else at any time.

    Gates between layers are routed too. Those after the last are left to the routing stage.
    """

    def __init__(self, hardware: Hardware, options: Options) -> None:
        super().__init__()
        self._hardware, self._options = hardware, options

    def run(self, dag: DAGCircuit) -> DAGCircuit:
        """Return the DAG with no markers, and write ``final_layout`` if it is on a device."""
        layers: Mapping[str, Layer] = self.property_set[LAYERS]
        networks = self.property_set[_NETWORKS]
        networks = networks or LayerNetworks(self._hardware, self._options, [*layers.values()])
        writer = _Writer(dag, networks, self._options.seed)
        for before, marker in _stretches(dag, layers):
            if marker is None:
                writer.copy(before, writer.dag)
            else:
                writer.route(before)
                writer.build(layers[marker.label], marker)
        if networks.device is not None:
            moved, earlier = Layout(writer.places), self.property_set["final_layout"]
            final = moved if earlier is None else earlier.compose(moved, dag.qubits)
            self.property_set["final_layout"] = final
        self.property_set[LAYERS] = None
        return writer.dag


def _stretches(
    dag: DAGCircuit, layers: Mapping[str, Layer]
) -> Iterator[tuple[list[DAGOpNode], DAGOpNode | None]]:
    """Yield each marker after the gates that it is the first to wait for, and then the others."""
    # Nodes hash by their place in the graph, but comparing two would build their definitions.
    ends = [*markers(dag, layers)]
    numbers = {hash(node): number for number, node in enumerate(ends)}
    stretches: list[list[DAGOpNode]] = [[] for _ in range(len(ends) + 1)]
    for node in reversed([*dag.topological_op_nodes()]):
        if hash(node) not in numbers:
            number = min((numbers[hash(n)] for n in dag.op_successors(node)), default=len(ends))
            numbers[hash(node)] = number
            stretches[number].append(node)
    return zip((nodes[::-1] for nodes in stretches), [*ends, None], strict=True)


class _Writer:
    """Writes a new DAG, and follows the place of each of the old one's qubits."""

    def __init__(self, old: DAGCircuit, networks: LayerNetworks, seed: int) -> None:
        self.dag, self._networks, self._seed = old.copy_empty_like(), networks, seed
        self._qubits = list(old.qubits)
        self.places = {qubit: place for place, qubit in enumerate(self._qubits)}

    def copy(self, nodes: Sequence[DAGOpNode], into: DAGCircuit) -> None:
        """Add ``nodes`` where their qubits now are."""
        for node in nodes:
            qubits = [self._qubits[self.places[qubit]] for qubit in node.qargs]
            into.apply_operation_back(node.op, qubits, node.cargs, check=False)

    def route(self, nodes: Sequence[DAGOpNode]) -> None:
        """Add ``nodes`` with the SWAP gates that they need."""
        device = self._networks.device
        if device is None or all(n.num_qubits < 2 or n.is_directive() for n in nodes):
            self.copy(nodes, self.dag)
            return
        stretch = self.dag.copy_empty_like()
        stretch.global_phase = 0
        self.copy(nodes, stretch)
        router = SabreSwap(device.coupling_map, "decay", seed=self._seed, trials=_TRIALS)
        for node in router.run(stretch).topological_op_nodes():
            self.dag.apply_operation_back(node.op, node.qargs, node.cargs, check=False)
        final = router.property_set["final_layout"]
        self._move({place: final[qubit] for place, qubit in enumerate(self._qubits)})

    def build(self, layer: Layer, marker: DAGOpNode) -> None:
        """Add the layer's network, after any SWAP gates that lead to its start."""
        here = tuple(self.places[qubit] for qubit in marker.qargs)
        ways = [(self._swaps(here, each), each) for each in self._networks.ways(layer, here)]
        swaps, template = min(ways, key=lambda way: 3 * len(way[0]) + way[1].cost)
        for a, b in swaps:
            self.dag.apply_operation_back(SwapGate(), [self._qubits[a], self._qubits[b]])
            self._move({a: b, b: a})
        for gate in template.instructions(layer.angles, self._qubits):
            self.dag.apply_operation_back(gate.operation, gate.qubits, check=False)
        self._move(dict(zip(template.start, template.end, strict=True)))

    def _swaps(self, here: Sequence[int], template: Template) -> list[tuple[int, int]]:
        wanted = dict(zip(here, template.start, strict=False))
        if all(a == b for a, b in wanted.items()):
            return []
        graph = self._networks.graph.rustworkx
        return [*rx.graph_token_swapper(graph, wanted, _TRIALS, self._seed)]

    def _move(self, moves: Mapping[int, int]) -> None:
        self.places = {qubit: moves.get(place, place) for qubit, place in self.places.items()}
