"""The oracles of a circuit as a request to build them for a device, and what comes back."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from qiskit import QuantumCircuit

from ...synthesis.options import Options
from ..rewriting.steps import OurGate
from .calibration import Calibration
from .graph import DeviceGraph


@dataclass(eq=False)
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


@dataclass(frozen=True)
class DeviceRequest:
    """What every way of building needs to know.

    Attributes:
        uses: The different oracles.
        width: The circuit's qubits. Ancillas are numbered after them.
        options: The effort, metric and seed, and the most ancillas to add.
        device: The working couplers, or None where no circuit is to be shaped for them.
        calibration: The device's errors, if they are to be minimised.
        pairs: How many of the circuit's other gates join each pair of qubits.
        given: The places on the device that qubits must keep.
        alone: Whether only oracles join the circuit's qubits.
    """

    uses: Sequence[Use]
    width: int
    options: Options
    device: DeviceGraph | None = None
    calibration: Calibration | None = None
    pairs: Mapping[tuple[int, int], int] = field(default_factory=dict)
    given: Mapping[int, int] = field(default_factory=dict)
    alone: bool = True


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
    doubts: dict[Use, str] = field(default_factory=dict)
    """The oracles whose all-to-all circuit may be better once it is routed, with its method."""
    price: float = math.inf
    """That of the compiled circuit, once it is known."""
