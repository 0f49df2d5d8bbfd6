"""Oracles in the shape of a piece of the device, for callers that cannot choose the layout."""

from __future__ import annotations

from collections.abc import Hashable
from dataclasses import dataclass, field, replace

from qiskit import QuantumCircuit
from qiskit.transpiler import CouplingMap

from ...synthesis.choosing.record import remembered
from ...synthesis.options import Options
from ..rewriting.steps import OurGate
from ..rewriting.terms import function_key
from .builder import build_alone
from .graph import DeviceGraph
from .request import Use


@dataclass(frozen=True)
class _Request:
    """A cache key, since Qiskit asks again for every repeat of a gate."""

    identity: Hashable
    method: str
    options: Options
    edges: tuple[tuple[int, int], ...]
    gate: OurGate = field(compare=False)


def shaped_circuit(
    gate: OurGate, method: str, options: Options, coupling_map: CouplingMap
) -> QuantumCircuit | None:
    """Return a circuit that fits the device without SWAP gates, or None to build all-to-all.

    The circuit is shared with a cache and must not be changed.
    """
    edges = tuple(coupling_map.get_edges())
    # Level 0 takes the device's first qubits, whatever their shape.
    if gate.num_qubits < 3 or not edges or not options.effort:
        return None
    identity = gate.name, function_key(gate), getattr(gate, "unused_codes", "")
    return _build(_Request(identity, method, replace(options, num_dirty_ancillas=0), edges, gate))


@remembered(256)
def _build(request: _Request) -> QuantumCircuit | None:
    gate, options = request.gate, request.options
    device = DeviceGraph(CouplingMap(request.edges))
    if device.is_complete:
        return None
    use = Use(gate, tuple(range(gate.num_qubits)), request.method, options.clean_outputs)
    return build_alone(use, options, device)
