"""The networks of one circuit's layers on one device. Each different layer is searched once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from statistics import median

from qiskit.transpiler import TranspilerError

from ...synthesis.choosing import policy
from ...synthesis.options import Options
from ...synthesis.parity.flat.graph import Graph
from ...synthesis.parity.flat.strategies import Wish, find_template
from ...synthesis.parity.flat.template import Template, Wires
from ..rewriting.layers import Layer
from .faults import gate_faults
from .hardware import Hardware

_POOR_COUPLER = 6
"""A coupler with so many times the median's faults costs more than the way round it."""


class LayerNetworks:
    """Finds templates, and shares the effort's work among the different ``layers`` by their sizes.

    Attributes:
        device: The working couplers, or None if all qubits are coupled.
    """

    def __init__(self, hardware: Hardware, options: Options, layers: Sequence[Layer]) -> None:
        self._hardware, self._options = hardware, options
        graph = hardware.graph
        self.device = None if graph is None or graph.is_complete else graph
        self._total = sum({layer.parities: layer.size for layer in layers}.values()) or 1
        self._found: dict[tuple[int, ...], Template] = {}

    @cached_property
    def graph(self) -> Graph:
        """The device's working couplers, without their directions."""
        assert self.device is not None
        edges = {(min(edge), max(edge)) for edge in self.device.coupling_map.get_edges()}
        return Graph(self.device.size, tuple(sorted(edges)))

    def place(self, layer: Layer) -> Sequence[int]:
        """Search for ``layer`` wherever it fits best, and return the place of each variable."""
        size = max(layer.angles).bit_length()
        roomy = (g for g in (self._good_couplers, self.graph) if g.reach.max() >= size)
        if (graph := next(roomy, None)) is None:
            raise TranspilerError(f"The working couplers do not join a layer's {size} qubits.")
        self._found[layer.parities] = self._search(layer, size, graph, None)
        return min(self.ways(layer, ()), key=lambda template: template.cost).start

    def ways(self, layer: Layer, here: tuple[int, ...]) -> list[Template]:
        """Return the layer's network forwards and backwards. A new one starts from ``here``."""
        if self.device is None:
            known = self._search(layer, len(here), None, None).on(here)
        elif (known := self._found.get(layer.parities)) is None:
            graphs = self._good_couplers, self.graph
            joining = (g for g in graphs if g.distances[here[0], here].max() < g.size)
            if (graph := next(joining, None)) is None:
                raise TranspilerError(f"No working couplers join the qubits {list(here)}.")
            known = self._found[layer.parities] = self._search(layer, len(here), graph, here)
        return [each.on_uniform(layer.uniform) for each in (known, known.mirrored())]

    def _search(
        self, layer: Layer, size: int, graph: Graph | None, places: tuple[int, ...] | None
    ) -> Template:
        work = policy.LAYER_WORK if graph is None else policy.DEVICE_LAYER_WORK
        budget = work[self._options.effort] * layer.size / self._total
        wires = Wires(graph, permute=graph is not None, pairwise=self._has_rzz)
        return find_template(Wish(layer.parities, size, wires, places, budget, self._options.seed))

    @cached_property
    def _has_rzz(self) -> bool:
        target = self._hardware.target
        if target is None or "rzz" not in target:
            return False
        supported = target.instruction_supported
        edges = self.graph.edges if self.device else ()
        return all(supported("rzz", edge) or supported("rzz", edge[::-1]) for edge in edges)

    @cached_property
    def _good_couplers(self) -> Graph:
        """A long network uses each of its couplers often, and a wide one cannot be moved later."""
        target = self._hardware.target
        if self._hardware.calibration is None or target is None:
            return self.graph
        faults = {
            edge: min(
                gate_faults(target, name, way)
                for way in (edge, edge[::-1])
                for name in target.operation_names
                if way in target[name]
            )
            for edge in self.graph.edges
        }
        bound = _POOR_COUPLER * median(faults.values())
        return replace(self.graph, edges=tuple(e for e in faults if faults[e] <= bound))
