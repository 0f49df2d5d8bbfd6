"""A calibration as arrays, and the search for the qubits that suit a circuit best."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray
from qiskit.transpiler import Target

from .faults import CERTAIN, decay_rates, gate_faults, gate_seconds

Embeddings: TypeAlias = NDArray[np.intp]
"""A row for each way to put a load on the device, with a qubit for each of its ``wires``."""

PULSE, READOUT, WAIT = range(3)
_BEAM = 500
"""Partial embeddings that are kept: about three for each qubit of a large device."""
_PULSES = ("sx", "rx", "r", "u", "u3", "u2", "x")
"""The first of these that a target has stands for all its one-qubit gates that take time."""


@dataclass
class Load:
    """What a circuit asks of its wires, wherever they are put."""

    singles: dict[int, NDArray[np.float64]] = field(
        default_factory=lambda: defaultdict(lambda: np.zeros(3))
    )
    """Each wire's pulses, readouts and seconds of waiting."""
    pairs: dict[tuple[int, int], float] = field(default_factory=lambda: defaultdict(float))
    """The two-qubit gates on each pair of wires, the lower first."""

    @property
    def wires(self) -> list[int]:
        """The wires, in the order of an embedding's columns."""
        return sorted({*self.singles, *(wire for pair in self.pairs for wire in pair)})

    def add(self, other: Load, repeats: int = 1) -> Load:
        """Add ``other`` in place, and return this load."""
        for wire, amounts in other.singles.items():
            self.singles[wire] += repeats * amounts
        for pair, count in other.pairs.items():
            self.pairs[pair] += repeats * count
        return self


class Calibration:
    """What each qubit and each of the working couplers ``edges`` adds to a circuit's faults.

    The sums are linear, and take a coupler to be as good in both directions. They rank embeddings,
    and ``faults.py`` has the last word.
    """

    def __init__(
        self, target: Target, edges: Iterable[tuple[int, int]], broken: Collection[int] = ()
    ) -> None:
        size = target.num_qubits
        pulse = next((name for name in _PULSES if name in target), "")
        self._singles = np.array([_qubit_rates(target, pulse, qubit) for qubit in range(size)])
        self._singles[list(broken), PULSE] = CERTAIN
        # The last row and column stand for no qubit.
        self._faults = np.full((size + 1, size + 1), np.inf)
        self._seconds = np.zeros_like(self._faults)
        for a, b in edges:
            for name in target.operation_names_for_qargs((a, b)):
                faults = gate_faults(target, name, (a, b))
                if (a, b) in target[name] and faults < self._faults[a, b]:
                    self._faults[a, b] = self._faults[b, a] = faults
                    self._seconds[a, b] = self._seconds[b, a] = gate_seconds(target, name, (a, b))
        coupled = np.isfinite(self._faults)
        self._degrees = coupled.sum(axis=1)
        nearest = np.argsort(~coupled, axis=1, kind="stable")[:, : max(self._degrees.max(), 1)]
        self._neighbours = np.where(np.take_along_axis(coupled, nearest, 1), nearest, size)
        self.pulse_seconds = _typical([gate_seconds(target, pulse, (q,)) for q in range(size)])
        self.pair_seconds = _typical(self._seconds[coupled])
        self._decay = _typical(self._singles[:, WAIT])
        gate = _typical(self._faults[coupled]) + 2 * _typical(self._singles[:, PULSE])
        self.waiting = self._decay * (self.pair_seconds + self.pulse_seconds) / (gate or 1)
        """What a qubit loses by waiting for a two-qubit gate, as a share of that gate's faults."""

    def faults(self, load: Load, embeddings: Embeddings) -> NDArray[np.float64]:
        """Estimate the faults of ``load`` in each embedding."""
        column = {wire: index for index, wire in enumerate(load.wires)}
        amounts = np.array([load.singles[wire] for wire in column]).reshape(-1, 3)
        total = (self._singles[embeddings] * amounts).sum(axis=(1, 2))
        a, b = (embeddings[:, [column[pair[end]] for pair in load.pairs]] for end in (0, 1))
        costs = self._faults[a, b] + self._slowness(load) * (
            self._seconds[a, b] - self.pair_seconds
        )
        return total + (costs * list(load.pairs.values())).sum(axis=1)

    def embeddings(self, load: Load, pinned: Mapping[int, int] | None = None) -> Embeddings:
        """Return good embeddings, the best first, by a beam search that adds a wire at a time.

        A load that fills much of the device may get none.
        """
        partners: dict[int, dict[int, float]] = {wire: {} for wire in load.wires}
        for (a, b), count in load.pairs.items():
            partners[a][b] = partners[b][a] = count
        pair_costs = self._faults + self._slowness(load) * self._seconds
        size = len(self._singles)
        column = {wire: index for index, wire in enumerate(pinned or {})}
        rows = np.array([[*(pinned or {}).values()]], np.intp)
        costs = np.zeros(1)
        free = np.ones((1, size + 1), bool)
        free[0, [*rows[0], size]] = False
        for wire in _growth_order(partners, column):
            near = [other for other in partners[wire] if other in column]
            if near:
                choices = self._neighbours[rows[:, column[near[0]]]]
            else:
                choices = np.broadcast_to(np.arange(size), (len(rows), size))
            usable = np.take_along_axis(free, choices, 1)
            parents, which = np.nonzero(usable & (self._degrees[choices] >= len(partners[wire])))
            qubits = choices[parents, which]
            costs = costs[parents] + (self._singles * load.singles[wire]).sum(axis=1)[qubits]
            for other in near:
                costs += partners[wire][other] * pair_costs[rows[parents, column[other]], qubits]
            kept = np.argsort(costs, kind="stable")[: min(_BEAM, np.isfinite(costs).sum())]
            if not len(kept):
                return np.zeros((0, len(partners)), np.intp)
            rows = np.column_stack([rows[parents[kept]], qubits[kept]])
            costs, free = costs[kept], free[parents[kept]]
            free[np.arange(len(rows)), rows[:, -1]] = False
            column[wire] = len(column)
        return rows[:, [column[wire] for wire in partners]]

    def _slowness(self, load: Load) -> float:
        """Return the faults that the waiting wires meet for each second of a two-qubit gate."""
        waits = sum(amounts[WAIT] for amounts in load.singles.values())
        seconds = sum(load.pairs.values()) * (self.pair_seconds + self.pulse_seconds)
        return self._decay * waits / seconds if seconds else 0.0


def _qubit_rates(target: Target, pulse: str, qubit: int) -> tuple[float, float, float]:
    relaxing, dephasing = decay_rates(target, qubit)
    readout = gate_faults(target, "measure", (qubit,))
    return gate_faults(target, pulse, (qubit,)), readout, (relaxing + 2 * dephasing) / 4


def _typical(values: Sequence[float] | NDArray[np.float64]) -> float:
    """A circuit is put on the better qubits, so their figures are below the median."""
    return float(np.quantile(values, 0.3)) if len(values) else 0.0


def _growth_order(
    partners: Mapping[int, Mapping[int, float]], placed: Collection[int]
) -> list[int]:
    """Order the other wires so that each is the most tied to those before it, or the busiest."""
    ties = {w: [0.0, sum(near.values())] for w, near in partners.items() if w not in placed}
    order = []
    while ties:
        order.append(wire := max(ties, key=ties.__getitem__))
        del ties[wire]
        for other in ties.keys() & partners[wire]:
            ties[other][0] += partners[wire][other]
    return order
