"""The networks of one circuit's layers on one device. Each different layer is searched once."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from itertools import chain
from statistics import median

from qiskit.transpiler import TranspilerError

from ...synthesis.choosing import policy
from ...synthesis.options import Options
from ...synthesis.parity.flat.graph import Graph
from ...synthesis.parity.flat.regions import embedding
from ...synthesis.parity.flat.strategies import TemplateRequest, find_template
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
        self._with_repeats = sum(layer.size for layer in layers) or 1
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
        graphs = self._good_couplers, self.graph
        # A layer that needs no routing on the poorer couplers takes them.
        fitting = (graph for graph in graphs if embedding(graph, layer.parities, size))
        roomy = (graph for graph in graphs if graph.reach.max() >= size)
        if (graph := next(chain(fitting, roomy), None)) is None:
            raise TranspilerError(f"The working couplers do not join a layer's {size} qubits.")
        found = self._found[layer.parities] = self._search(layer, size, graph, None)
        return min(_both_ways(found, layer), key=lambda template: template.cost).start

    def ways(self, layer: Layer, here: tuple[int, ...]) -> list[Template]:
        """Return networks for a layer whose variables are ``here``. Not all need start there.

        Where other gates have moved the qubits since the layer last stood, it is searched again
        with a share of the work, since that may cost fewer gates than moving them back.
        """
        if self.device is None:
            return _both_ways(self._search(layer, len(here), None, None).on(here), layer)
        known = self._found.get(layer.parities)
        ways = [] if known is None else _both_ways(known, layer)
        if any(way.start[: len(here)] == here for way in ways):
            return ways
        graphs = self._good_couplers, self.graph
        joining = (graph for graph in graphs if graph.distances[here[0], here].max() < graph.size)
        if (graph := next(joining, None)) is None:
            raise TranspilerError(f"No working couplers join the qubits {list(here)}.")
        found = self._search(layer, len(here), graph, here)
        self._found.setdefault(layer.parities, found)
        return ways + _both_ways(found, layer)

    def _search(
        self, layer: Layer, size: int, graph: Graph | None, places: tuple[int, ...] | None
    ) -> Template:
        work = policy.LAYER_WORK if graph is None else policy.DEVICE_LAYER_WORK
        total = self._with_repeats if layer.parities in self._found else self._total
        budget = work[self._options.effort] * layer.size / total
        wires = Wires(graph, permute=graph is not None, pairwise=self._has_rzz)
        return find_template(
            TemplateRequest(layer.parities, size, wires, places, budget, self._options.seed)
        )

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


def _both_ways(template: Template, layer: Layer) -> list[Template]:
    return [way.on_uniform(layer.uniform) for way in (template, template.mirrored())]
