"""The faults that networks will meet on a device, estimated without compiling them."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from ...synthesis.parity.network import Network
from ...synthesis.parity.networks.wiring import Coupled
from .calibration import PULSE, WAIT, Calibration, Embeddings, Load
from .schedule import pack, picoseconds

_PULSES_A_GATE, _LAYERS_A_GATE = 1.8, 0.5
"""What is typical of networks, for each of their two-qubit gates."""


class FaultEstimator:
    """Prices networks on ``host``, whose wires are the device's qubits ``physical``.

    Unless they are ``fixed`` there, the networks are taken to go wherever they fit best.
    """

    def __init__(
        self, calibration: Calibration, host: Coupled, physical: Sequence[int], *, fixed: bool
    ) -> None:
        self._calibration, self._host = calibration, host
        self._physical, self._fixed = physical, fixed
        self.waiting = calibration.waiting
        self._networks: list[tuple[Network, int]] = []
        self._total = Load()
        self._embeddings: dict[object, Embeddings] = {}
        self._noises: dict[object, float] = {}

    def adopt(self, network: Network, repeats: int) -> None:
        """Count ``network`` in every later price."""
        self._networks.append((network, repeats))

    @property
    def _adopted(self) -> Load:
        """The load of the networks adopted. That of the last, maybe a long one, is never needed."""
        while self._networks:
            network, repeats = self._networks.pop(0)
            waiting = {*network.start, *self._total.wires}
            self._total.add(network_load(network, self._calibration, waiting), repeats)
        return self._total

    def faults(self, network: Network, *, repeats: int, resting: bool) -> float:
        """Return the faults of ``network`` and those adopted.

        If ``resting``, no wire decays before its first gate.
        """
        waiting = () if resting else {*network.start, *self._adopted.wires}
        own = network_load(network, self._calibration, waiting)
        return self._least(Load().add(self._adopted).add(own, repeats))

    def noise(self, wires: frozenset[int]) -> float:
        """Return the faults of a typical network on ``wires``, for each two-qubit gate."""
        wires = wires.union(self._adopted.wires)
        key: object = wires
        if not self._fixed:
            # Shapes whose wires lie as far from each other are nearly always the same shape.
            bits = 1 << np.array([*wires])
            key = tuple(sorted(self._host.distance(bits[:, None] | bits).sum(axis=1).tolist()))
        if key not in self._noises:
            load, calibration = Load(), self._calibration
            edges = [edge for edge in self._host.edges if wires.issuperset(edge)]
            load.pairs.update(((min(edge), max(edge)), 1 / len(edges)) for edge in edges)
            seconds = _LAYERS_A_GATE * (calibration.pair_seconds + calibration.pulse_seconds)
            for wire in wires:
                load.singles[wire][[PULSE, WAIT]] = _PULSES_A_GATE / len(wires), seconds
            self._noises[key] = self._least(load)
        return self._noises[key]

    def _least(self, load: Load) -> float:
        shape = tuple(load.wires), frozenset(load.pairs)
        if shape not in self._embeddings:
            here = np.array([[self._physical[wire] for wire in load.wires]], np.intp)
            others = here[:0] if self._fixed else self._calibration.embeddings(load)
            self._embeddings[shape] = np.vstack([here, others])
        return float(self._calibration.faults(load, self._embeddings[shape]).min())


def network_load(network: Network, calibration: Calibration, waiting: Collection[int]) -> Load:
    """Schedule a network as CZ gates and pulses.

    The wires ``waiting`` decay throughout, and the others from their first gate.
    """
    pulse, pair = picoseconds(calibration.pulse_seconds), picoseconds(calibration.pair_seconds)
    load, gates = Load(), []
    pulses: dict[int, int] = defaultdict(int)
    busy: dict[int, int] = defaultdict(int)
    for wires, count in _native(network):
        if count:
            pulses[wires[0]] += count
        else:
            load.pairs[min(wires), max(wires)] += 1
        gates.append((wires, "-" if count else "zz", count * pulse if count else pair))
        for wire in wires:
            busy[wire] += gates[-1][2]
    _, spans = pack(reversed(gates))
    whole = max(spans.values(), default=0)
    for wire in {*network.start, *waiting}:
        span = whole if wire in waiting else spans.get(wire, 0)
        load.singles[wire][[PULSE, WAIT]] = pulses[wire], (span - busy[wire]) / 1e12
    return load


def _native(network: Network) -> Iterator[tuple[tuple[int, ...], int]]:
    """Yield a CZ gate as its wires and 0, and what lies between as a wire and its pulses."""
    # For each wire since its last CZ gate, the Rz angles between one Hadamard gate and the next.
    angles: dict[int, list[float]] = defaultdict(lambda: [0.0])

    def turn(wire: int) -> None:
        between = angles[wire]
        if len(between) > 1 and between[-1] % 1 == 0:
            between.pop()
        else:
            between.append(0.0)

    for name, wires, angle in network.operations:
        if name == "h":
            turn(wires[0])
        elif name == "rz":
            angles[wires[0]][-1] += round(angle / (-2 * math.pi), 12)
        elif len(wires) == 1:
            continue  # An S gate at the very end takes no pulse.
        else:
            if name == "cx":
                turn(wires[1])
            for wire in wires:
                if count := _pulses(angles.pop(wire, [0.0])):
                    yield (wire,), count
            yield wires, 0
            if name == "cx":
                turn(wires[1])
    for wire, between in angles.items():
        if count := _pulses(between):
            yield (wire,), count


def _pulses(angles: list[float]) -> int:
    """One pulse makes a Hadamard gate, or a Clifford rotation between two. Two make any gate."""
    if len(angles) == 3 and 4 * angles[1] % 1 == 0:
        return 1
    return min(len(angles) - 1, 2)
