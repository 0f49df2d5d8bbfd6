"""One neighbourhood of a device, which oracles that share qubits are built on in turn."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial

from ...algebra.bits import mask_of
from ...synthesis.parity.network import Network
from ...synthesis.parity.networks.site import Site
from ...synthesis.parity.networks.wiring import Coupled
from .calibration import Calibration
from .estimator import FaultEstimator


class Region:
    """Remembers which wire each of the circuit's qubits has, so that it never moves.

    Unless it is ``fixed``, only its shape counts: the circuit will go wherever that fits best.
    """

    def __init__(
        self,
        physical: Sequence[int],
        host: Coupled,
        num_qubits: int,
        calibration: Calibration | None = None,
        *,
        fixed: bool = False,
    ) -> None:
        self.physical = physical
        """The device's qubit for each wire."""
        self.host = host
        self.wires: dict[int, int] = {}
        """The wire of each qubit of the circuit that has one."""
        self.ancillas: dict[int, int] = {}
        """The same for the ancillas that were added."""
        self._num_qubits = num_qubits
        self._estimator = None
        if calibration is not None:
            self._estimator = FaultEstimator(calibration, host, physical, fixed=fixed)

    def room(self, wanted: int) -> int:
        """Return how many of ``wanted`` new ancillas fit beside all the qubits still to come."""
        return max(0, min(wanted, self.host.size - self._num_qubits - len(self.ancillas)))

    def site(
        self,
        qubits: Sequence[int],
        kinds: Sequence[int],
        pairs: Mapping[tuple[int, int], int],
        *,
        permute: bool,
        repeats: int,
        resting: bool,
    ) -> Site | None:
        """Return the site for a function of ``qubits``, or None if they do not fit.

        The function is symmetric in variables of the same kind. ``pairs`` counts the circuit's
        other two-qubit gates. If ``resting``, no qubit decays before its first gate here.
        """
        unplaced = sum(qubit not in self.wires for qubit in qubits)
        if len(self.wires) + len(self.ancillas) + unplaced > self.host.size:
            return None
        placed = {j: self.wires[qubit] for j, qubit in enumerate(qubits) if qubit in self.wires}
        variable = {qubit: j for j, qubit in enumerate(qubits)}
        site = Site(
            self.host,
            pinned={
                j: [wire, *(w for k, w in placed.items() if k != j and kinds[k] == kinds[j])]
                for j, wire in placed.items()
            },
            taken=frozenset(self.wires.values()),
            ancillas=tuple(self.ancillas.values()),
            permute=permute and len(self.wires) == len(placed) and not self.ancillas,
            pairs={
                mask_of(variable[qubit] for qubit in pair): count
                for pair, count in pairs.items()
                if pair[0] in variable and pair[1] in variable
            },
        )
        if (estimator := self._estimator) is None:
            return site
        price = partial(estimator.faults, repeats=repeats, resting=resting)
        return replace(site, price=price, noise=estimator.noise, waiting=estimator.waiting)

    def qubits_on(
        self, network: Network, qubits: Sequence[int], next_ancilla: int
    ) -> dict[int, int]:
        """Return the circuit's qubit on each wire, were ``network`` adopted."""
        wires, ancillas = self._with(network, qubits, next_ancilla)
        return {wire: qubit for qubit, wire in (wires | ancillas).items()}

    def adopt(
        self, network: Network, qubits: Sequence[int], next_ancilla: int, repeats: int
    ) -> None:
        """Take on the wires that ``network`` chose. New ancillas count from ``next_ancilla``."""
        if self._estimator is not None:
            self._estimator.adopt(network, repeats)
        self.wires, self.ancillas = self._with(network, qubits, next_ancilla)

    def _with(
        self, network: Network, qubits: Sequence[int], next_ancilla: int
    ) -> tuple[dict[int, int], dict[int, int]]:
        wires = dict(zip(qubits, network.start, strict=False)) | self.wires
        known = {*wires.values(), *self.ancillas.values()}
        new = enumerate((wire for wire in network.start if wire not in known), next_ancilla)
        return wires, self.ancillas | dict(new)
