"""Build every oracle of a circuit: all-to-all, or on one placement on the device."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from qiskit import QuantumCircuit

from ...algebra.bits import connected_groups, mask_of, set_bits
from ...library.building import build_circuit, is_permutation
from ...synthesis.chooser import estimate_cost
from ...synthesis.choosing import policy
from ...synthesis.options import Options
from ...synthesis.parity.networks.wiring import MAX_WIRES
from .graph import DeviceGraph
from .on_region import build_on_region
from .region import Region
from .request import Block, Build, DeviceRequest, Use

_MAX_ANCILLAS = 1000
"""The most that one oracle is offered on a simulator, whose qubits have no limit."""


def build_logical(request: DeviceRequest, methods: Mapping[Use, str] | None = None) -> Build:
    """Build every oracle as if all qubits were coupled, by its method or that in ``methods``."""
    request = _with_shared_effort(request)
    blocks = [_logical(use, request, methods or {}) for use in request.uses]
    return _finish(blocks, request.width, {})


def build_on_device(request: DeviceRequest) -> Build:
    """Build the oracles on the device's graph, dearest first, with the given places kept.

    An oracle that is too wide for the search is built all-to-all and left to Qiskit's router.
    """
    request = _with_shared_effort(request)
    uses, width, num_ancillas = request.uses, request.width, request.options.num_clean_ancillas
    order = sorted(uses, key=_weight, reverse=True) if len(uses) > 1 else [*uses]
    del order[policy.MAX_ORACLES_ON_DEVICE :]
    groups = connected_groups([mask_of(use.qubits) for use in order])
    blocks: dict[Use, Block] = {}
    doubts: dict[Use, str] = {}
    physical = dict(request.given)
    added = 0
    for group in dict.fromkeys(g for use in order for g in groups if g >> use.qubits[0] & 1):
        spare = max(num_ancillas - added, 0)
        region = _open_region(list(set_bits(group)), spare, request, physical, width + added)
        if region is None:
            continue
        added += len(region.ancillas)
        for use in (use for use in order if group >> use.qubits[0] & 1):
            before = len(region.ancillas)
            allowed = min(before + region.room(num_ancillas - added), spare)
            options = replace(request.options, num_clean_ancillas=allowed)
            block, doubt = build_on_region(use, region, options, request.pairs, width + added)
            if block is not None:
                blocks[use] = block
            if doubt is not None:
                doubts[use] = doubt
            added += len(region.ancillas) - before
        physical |= {q: region.physical[w] for q, w in (region.wires | region.ancillas).items()}
    chosen = [blocks.get(use) or _logical(use, request, doubts) for use in uses]
    build = _finish(chosen, width, physical if blocks else {})
    return replace(build, fits=len(blocks) == len(uses), doubts=doubts)


def build_alone(use: Use, options: Options, device: DeviceGraph) -> QuantumCircuit | None:
    """Build one oracle in the shape of some piece of the device, for Qiskit's layout to find.

    Its qubits are the gate's and then clean ancillas. Returns None if the oracle may be better
    built all-to-all.
    """
    width, num_ancillas = len(use.qubits), options.num_clean_ancillas
    request = DeviceRequest([use], width, options, device)
    region = _open_region(use.qubits, num_ancillas, request, {}, width)
    if region is None:
        return None
    options = replace(options, num_clean_ancillas=region.room(num_ancillas))
    block, doubt = build_on_region(use, region, options, {}, width)
    if block is None or doubt:
        return None
    return QuantumCircuit(len(block.qubits)).compose(block.circuit, block.qubits)


def _finish(blocks: list[Block], width: int, physical: dict[int, int]) -> Build:
    used = max((qubit + 1 for block in blocks for qubit in block.qubits), default=width)
    places = {qubit: place for qubit, place in physical.items() if qubit < max(used, width)}
    return Build(blocks, max(used - width, 0), places)


def _with_shared_effort(request: DeviceRequest) -> DeviceRequest:
    effort = policy.shared_effort(request.options.effort, len(request.uses))
    return replace(request, options=replace(request.options, effort=effort))


def _weight(use: Use) -> int:
    """Guess how much of the circuit's cost is this oracle's."""
    function = use.gate.function
    if use.gate.k > 2 or is_permutation(use.gate) or function.num_inputs > policy.SMALL_INPUTS:
        return use.count * len(use.qubits) ** 2
    return use.count * estimate_cost(function, Options(), phase=use.gate.is_phase)


def _logical(use: Use, request: DeviceRequest, methods: Mapping[Use, str]) -> Block:
    """Build all-to-all. Qubits that the oracle leaves alone serve as dirty ancillas."""
    width, options = request.width, request.options
    clean = range(width, width + min(options.num_clean_ancillas, _MAX_ANCILLAS))
    idle = sorted({*range(width)}.difference(use.qubits))
    settings = replace(
        options,
        num_clean_ancillas=len(clean),
        num_dirty_ancillas=len(idle),
        clean_outputs=use.clean_outputs,
        effort=min(options.effort, use.gate.hints.max_effort),
    )
    circuit = build_circuit(use.gate, methods.get(use, use.method), settings)
    return _trimmed(circuit, [*use.qubits, *clean, *idle])


def _trimmed(circuit: QuantumCircuit, qubits: Sequence[int]) -> Block:
    """Leave out the qubits that no gate touches, so that no ancilla is added for nothing."""
    used = {qubit for instruction in circuit.data for qubit in instruction.qubits}
    kept = [(bit, qubit) for bit, qubit in zip(circuit.qubits, qubits, strict=False) if bit in used]
    narrow = QuantumCircuit([bit for bit, _ in kept], global_phase=circuit.global_phase)
    for instruction in circuit.data:
        narrow._append(instruction)
    return Block(narrow, [qubit for _, qubit in kept])


def _open_region(
    qubits: Sequence[int],
    num_ancillas: int,
    request: DeviceRequest,
    physical: Mapping[int, int],
    next_ancilla: int,
) -> Region | None:
    """Return room for ``qubits``. If they have places, ancillas bridge the gaps between those."""
    device = request.device
    assert device is not None
    # Twice the qubits that can be used leave the placement a choice of shapes.
    size = min(2 * (len(qubits) + min(num_ancillas, len(qubits))) + 4, MAX_WIRES)
    core = [physical[qubit] for qubit in qubits if qubit in physical]
    avoid = set(physical.values()).difference(core)
    bridges = device.bridges(core, avoid) if core else []
    if bridges is None or len(core) + len(bridges) > size:
        return None
    found = device.neighbourhood(size, avoid, core + bridges)
    if found is None:
        return None
    region = Region(*found, len(qubits), request.calibration, fixed=bool(core))
    region.ancillas = dict(enumerate(map(region.physical.index, bridges), next_ancilla))
    region.wires = {q: region.physical.index(physical[q]) for q in qubits if q in physical}
    return region
