"""Choose a circuit for every oracle of a circuit, on one placement."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from qiskit import QuantumCircuit
from qiskit.circuit.library import PermutationGate

from ...algebra.bits import connected_groups, mask_of, set_bits
from ...library.building import build_circuit, is_permutation, oracle_claim
from ...synthesis.chooser import estimate_cost
from ...synthesis.options import Options
from ...synthesis.parity.networks.wiring import MAX_WIRES
from ...synthesis.self_check import check
from ..rewriting.steps import OurGate
from .calibration import Calibration
from .diagonal_form import Rival, as_diagonal
from .graph import DeviceGraph
from .region import Region

_FULL_EFFORT = (4, 24)
"""Past this many different oracles the effort drops to 1, and then to 0."""
_LEAST_ROUTING, _MOST_ROUTING = 2, 5
"""What Qiskit's router is expected to multiply the two-qubit gates of a circuit by."""
_MAX_ON_DEVICE = 200
_MAX_ANCILLAS = 1000


@dataclass
class Use:
    """One oracle on one list of qubits, however often it stands there."""

    gate: OurGate
    qubits: tuple[int, ...]
    method: str
    clean_outputs: bool
    count: int = 0
    is_first: bool = False
    """Whether it stands once, with no gate on several qubits before it."""
    is_last: bool = False
    """Whether it stands once, with no gate on several qubits after it."""
    rival: str | None = None
    """The method for an all-to-all circuit that, once routed, may beat the one on the device."""


class Block(NamedTuple):
    """A circuit, and where its qubits go. Those past the original circuit's are new ancillas."""

    circuit: QuantumCircuit
    qubits: Sequence[int]


@dataclass
class Build:
    """A block for each use, in order."""

    blocks: list[Block]
    num_ancillas: int = 0
    physical: dict[int, int] = field(default_factory=dict)
    """Places on the device where the blocks that were built on its graph need no SWAP."""
    fits: bool = False
    """Whether all the blocks were."""


def build_logical(uses: Sequence[Use], width: int, num_ancillas: int, options: Options) -> Build:
    """Build every oracle as if all qubits were coupled."""
    options = _shared_effort(uses, options)
    return _finish([_logical(use, width, num_ancillas, options) for use in uses], width, {})


def build_on_device(
    uses: Sequence[Use],
    width: int,
    num_ancillas: int,
    options: Options,
    device: DeviceGraph,
    calibration: Calibration | None,
    pairs: Mapping[tuple[int, int], int],
    given: Mapping[int, int],
) -> Build:
    """Build the oracles on the device's graph, dearest first, with the ``given`` places kept.

    An oracle that is too wide for the search is built all-to-all and left to Qiskit's router.
    """
    options = _shared_effort(uses, options)
    weights = [_weight(use) for use in uses] if len(uses) > 1 else [1] * len(uses)
    order = sorted(range(len(uses)), key=lambda i: -weights[i])[:_MAX_ON_DEVICE]
    groups = connected_groups([mask_of(uses[i].qubits) for i in order])
    blocks: dict[int, Block] = {}
    physical = dict(given)
    added = 0
    for group in dict.fromkeys(g for i in order for g in groups if g >> uses[i].qubits[0] & 1):
        qubits = list(set_bits(group))
        spare = max(num_ancillas - added, 0)
        region = _open_region(qubits, spare, device, calibration, physical, width + added)
        if region is None:
            continue
        added += len(region.ancillas)
        for index in (i for i in order if group >> uses[i].qubits[0] & 1):
            before = len(region.ancillas)
            allowed = min(before + region.room(num_ancillas - added), spare)
            settings = replace(options, num_clean_ancillas=allowed)
            if block := _on_region(uses[index], region, settings, pairs, width + added):
                blocks[index] = block
            added += len(region.ancillas) - before
        physical |= {q: region.physical[w] for q, w in (region.wires | region.ancillas).items()}
    chosen = [
        blocks.get(index) or _logical(use, width, num_ancillas, options)
        for index, use in enumerate(uses)
    ]
    build = _finish(chosen, width, physical if blocks else {})
    build.fits = len(blocks) == len(uses)
    return build


def build_alone(use: Use, options: Options, device: DeviceGraph) -> QuantumCircuit | None:
    """Build one oracle in the shape of some piece of the device, for Qiskit's layout to find.

    Its qubits are the gate's and then clean ancillas. Returns None if the oracle is better built
    all-to-all.
    """
    width = len(use.qubits)
    region = _open_region(use.qubits, options.num_clean_ancillas, device, None, {}, width)
    if region is None:
        return None
    settings = replace(options, num_clean_ancillas=region.room(options.num_clean_ancillas))
    block = _on_region(use, region, settings, {}, width)
    if block is None or use.rival:
        return None
    return QuantumCircuit(len(block.qubits)).compose(block.circuit, block.qubits)


def _finish(blocks: list[Block], width: int, physical: dict[int, int]) -> Build:
    used = max((qubit + 1 for block in blocks for qubit in block.qubits), default=width)
    places = {qubit: place for qubit, place in physical.items() if qubit < max(used, width)}
    return Build(blocks, max(used - width, 0), places)


def _shared_effort(uses: Sequence[Use], options: Options) -> Options:
    most = 3 if len(uses) <= _FULL_EFFORT[0] else int(len(uses) <= _FULL_EFFORT[1])
    return replace(options, effort=min(options.effort, most))


def _weight(use: Use) -> int:
    """Guess how much of the circuit's cost is this oracle's."""
    function = use.gate.function
    if use.gate.k > 2 or is_permutation(use.gate) or function.num_inputs > 12:
        return use.count * len(use.qubits) ** 2
    return use.count * estimate_cost(function, Options(), phase=use.gate.is_phase)


def _logical(use: Use, width: int, num_ancillas: int, options: Options) -> Block:
    """Build all-to-all. Qubits that the oracle leaves alone serve as dirty ancillas."""
    clean = range(width, width + min(num_ancillas, _MAX_ANCILLAS))
    idle = sorted({*range(width)}.difference(use.qubits))
    settings = replace(
        options,
        num_clean_ancillas=len(clean),
        num_dirty_ancillas=len(idle),
        clean_outputs=use.clean_outputs,
        effort=min(options.effort, use.gate.hints.max_effort),
    )
    circuit = build_circuit(use.gate, use.rival or use.method, settings)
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
    device: DeviceGraph,
    calibration: Calibration | None,
    physical: Mapping[int, int],
    next_ancilla: int,
) -> Region | None:
    """Return room for ``qubits``. If they have places, ancillas bridge the gaps between those."""
    size = min(2 * (len(qubits) + min(num_ancillas, len(qubits))) + 4, MAX_WIRES)
    core = [physical[qubit] for qubit in qubits if qubit in physical]
    avoid = set(physical.values()).difference(core)
    bridges = device.bridges(core, avoid) if core else []
    if bridges is None or len(core) + len(bridges) > size:
        return None
    found = device.neighbourhood(size, avoid, core + bridges)
    if found is None:
        return None
    region = Region(*found, len(qubits), calibration, fixed=bool(core))
    region.ancillas = dict(enumerate(map(region.physical.index, bridges), next_ancilla))
    region.wires = {q: region.physical.index(physical[q]) for q in qubits if q in physical}
    return region


def _on_region(
    use: Use, region: Region, options: Options, pairs: Mapping[tuple[int, int], int], first: int
) -> Block | None:
    """Build on the region's graph, or return None if routing another circuit looks cheaper."""
    effort = min(options.effort, use.gate.hints.max_effort)
    options = replace(options, clean_outputs=use.clean_outputs, effort=effort)
    form = as_diagonal(use.gate, use.method, options)
    if form is None:
        return None
    qubits = [use.qubits[position] for position in form.qubits]
    kinds = form.symmetry() if region.wires else range(len(qubits))
    outer = Counter({(use.qubits[a], use.qubits[b]): 2 * n for (a, b), n in form.pairs.items()})
    outer.update({pair: -(-count // use.count) for pair, count in pairs.items()})
    permute = use.is_last and not form.after.data
    site = region.site(
        qubits, kinds, outer, permute=permute, repeats=use.count, resting=use.is_first
    )
    if site is None:
        return None
    rival = form.rival() if use.method == "auto" else Rival(use.method)
    network = form.network(site, 1.5 * rival.cost + 40)
    cost = math.inf if network is None else network.cost + 4 * form.pairs.total()
    if cost > _LEAST_ROUTING * rival.cost:
        use.rival = rival.method
    if network is None or cost > _MOST_ROUTING * rival.cost:
        return None
    on_wire = region.adopt(network, qubits, first, use.count)
    places = list(dict.fromkeys([*use.qubits, *(on_wire[wire] for wire in network.start)]))
    position = {wire: places.index(on_wire[wire]) for wire in network.start}
    own = range(len(use.qubits))
    circuit = QuantumCircuit(len(places)).compose(form.before, own)
    network.append_to(circuit, position)
    if network.end != network.start:
        pattern = [network.start.index(wire) for wire in network.end]
        circuit.append(PermutationGate(pattern), [position[wire] for wire in network.start])
    circuit.compose(form.after, own, inplace=True)
    is_exact = check(circuit, oracle_claim(use.gate, use.clean_outputs), options)
    return Block(circuit, places) if is_exact else None
