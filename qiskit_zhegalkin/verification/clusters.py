"""Simulates many basis states at once, by cases.

An oracle's circuit keeps a basis state close to a product state, whatever gates it is written in.
So the qubits are held in small *clusters*. A cluster lists its distinct state vectors, each with
the set of inputs that lead to it. A gate joins the clusters of its qubits, and a qubit that is
unentangled in every case is split off again. Vectors are held without their phase, which is
collected in a sum of angles on sets.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from ..algebra.limits import LimitError, check_limit
from .phase_sums import NEGLIGIBLE_ANGLE, PhaseTerms
from .program import IDENTITY, Amplitudes, Program, Step
from .state_sets import StateSet, StateSets

MAX_CASES = 1 << 12
"""Pairs of cases that one gate may join."""

MAX_CLUSTER_AMPLITUDES = 1 << 16
"""Amplitudes of one cluster, over all its cases."""

MAX_WORK = 2_000_000
"""Cases handled in one run, beyond a few for each gate."""


@dataclass(eq=False)
class Cluster:
    """Qubits that are entangled with no others.

    The inputs in ``sets[i]`` put them in the state ``vectors[i]``, whose index has the first qubit
    as its highest bit. The sets are disjoint, none is empty, and together they hold every input.
    """

    qubits: list[int]
    sets: list[StateSet]
    vectors: Amplitudes


class CaseSimulator:
    """The state of a program's wires, for every input of ``sets``.

    Args:
        sets: The algebra of sets of inputs.
        ones: For each wire, the inputs in which it starts at 1.
        atol: How much may be dropped in all, by taking amplitudes that differ by under a hundredth
            of it as equal.
    """

    def __init__(self, sets: StateSets, ones: Sequence[StateSet], atol: float) -> None:
        self.sets = sets
        self.phases: PhaseTerms = {}
        self._cluster_of: dict[int, Cluster] = {}
        self._noise, self._slack, self._work = atol / 100, atol, 0
        for wire, one in enumerate(ones):
            cases = (sets.xor(sets.everything, one), one)
            values = [value for value in (0, 1) if cases[value]]
            self._cluster_of[wire] = Cluster([wire], [cases[v] for v in values], IDENTITY[values])

    def clusters(self) -> list[Cluster]:
        """Return each cluster once."""
        return list(dict.fromkeys(self._cluster_of.values()))

    def add_phase(self, subset: StateSet, angle: float) -> None:
        """Multiply the states of ``subset`` by exp(i·angle)."""
        if subset and abs(angle) > NEGLIGIBLE_ANGLE / 1000:
            self.phases[subset] = self.phases.get(subset, 0.0) + angle

    def run(self, program: Program) -> None:
        """Apply the program, or raise :class:`LimitError` if it entangles too much."""
        self.add_phase(self.sets.everything, program.global_phase)
        for step in program.steps:
            self._apply(step)
            check_limit("cases", self._work, MAX_WORK)
            if self._slack < 0:
                raise LimitError("Rounding errors have added up to more than the tolerance.")

    def _apply(self, step: Step) -> None:
        guard, controls = self.sets.everything, []
        for control in step.controls:
            ones = self._classical_ones(control)
            if ones is None:
                controls.append(control)
            else:
                guard = self.sets.both(guard, ones)
        if not guard:
            return
        touched = [*controls, *reversed(step.targets)]
        cluster = self._join(touched)
        active = self._divide(cluster, guard)
        shape = (len(cluster.sets), -1, 1 << len(controls), len(step.matrix))
        vectors = cluster.vectors.reshape(shape).copy()
        vectors[:active, :, -1] = vectors[:active, :, -1] @ step.matrix.T
        cluster.vectors = vectors.reshape(len(vectors), -1)
        self._work += max(0, len(vectors) - 8) + (vectors.size >> 6)

        angles = np.zeros(len(vectors))
        for qubit in reversed(touched):
            if len(cluster.qubits) > 1 and (single := self._split_off(cluster, qubit)) is not None:
                angles += self._store([qubit], cluster.sets, single)
        angles += self._store(cluster.qubits, cluster.sets, cluster.vectors)
        self._add_phases(cluster.sets, angles.tolist())

    def _add_phases(self, subsets: list[StateSet], angles: list[float]) -> None:
        """Add an angle on each part of a partition, with the first moved onto the whole."""
        self.add_phase(self.sets.everything, angles[0])
        for subset, angle in zip(subsets, angles, strict=True):
            self.add_phase(subset, angle - angles[0])

    def _classical_ones(self, qubit: int) -> StateSet | None:
        """Return the inputs in which the qubit is 1, if it is 0 or 1 in every case."""
        cluster = self._cluster_of[qubit]
        if len(cluster.qubits) > 1:
            return None
        ones = 0
        for subset, (zero, one) in zip(cluster.sets, np.abs(cluster.vectors).tolist(), strict=True):
            if min(zero, one) > self._noise:
                return None
            self._slack -= min(zero, one)
            if one > zero:
                ones = self.sets.xor(ones, subset)
        return ones

    def _join(self, touched: list[int]) -> Cluster:
        """Return a new cluster of the qubits and their partners, with ``touched`` last."""
        first, *others = dict.fromkeys(self._cluster_of[qubit] for qubit in touched)
        qubits, subsets, vectors = first.qubits, first.sets, first.vectors
        for other in others:
            check_limit("cases", len(subsets) * len(other.sets), MAX_CASES)
            cases = [
                (common, i, j)
                for i, a in enumerate(subsets)
                for j, b in enumerate(other.sets)
                if (common := self.sets.both(a, b))
            ]
            qubits = qubits + other.qubits
            check_limit("amplitudes", len(cases) << len(qubits), MAX_CLUSTER_AMPLITUDES)
            subsets, left, right = (list(column) for column in zip(*cases, strict=True))
            vectors = vectors[left][:, :, None] * other.vectors[right][:, None, :]
            vectors = vectors.reshape(len(cases), -1)
        order = [qubit for qubit in qubits if qubit not in touched] + touched
        return Cluster(order, subsets, _reordered(vectors, qubits, order))

    def _divide(self, cluster: Cluster, guard: StateSet) -> int:
        """Split each case by ``guard``, put those inside it first, and return their number."""
        if guard == self.sets.everything:
            return len(cluster.sets)
        inside = [self.sets.both(subset, guard) for subset in cluster.sets]
        parts = inside + [self.sets.xor(*pair) for pair in zip(cluster.sets, inside, strict=True)]
        kept = [i for i, part in enumerate(parts) if part]
        cluster.sets = [parts[i] for i in kept]
        cluster.vectors = cluster.vectors[[i % len(inside) for i in kept]]
        return sum(map(bool, inside))

    def _split_off(self, cluster: Cluster, qubit: int) -> Amplitudes | None:
        """Take the qubit out and return its vector in each case, unless it is entangled."""
        rest = [other for other in cluster.qubits if other != qubit]
        count = len(cluster.sets)
        pairs = _reordered(cluster.vectors, cluster.qubits, [*rest, qubit]).reshape(count, -1, 2)
        single = pairs[np.arange(count), np.abs(pairs.reshape(count, -1)).argmax(1) >> 1]
        single = single / np.sqrt((single * single.conj()).real.sum(1, keepdims=True))
        remainder = pairs @ single.conj()[:, :, None]
        error = np.abs(pairs - remainder * single[:, None, :]).max()
        if error > self._noise:
            return None
        self._slack -= error
        cluster.qubits, cluster.vectors = rest, remainder[:, :, 0]
        return single

    def _store(
        self, qubits: list[int], subsets: list[StateSet], vectors: Amplitudes
    ) -> NDArray[np.float64]:
        """Keep a cluster, joining cases that differ only in phase, and return those phases."""
        pivots = (np.abs(vectors) * _tie_breakers(vectors.shape[1])).argmax(1)
        angles = np.angle(vectors[np.arange(len(vectors)), pivots])
        vectors = vectors * np.exp(-1j * angles)[:, None]
        cells = np.rint(vectors.view(float) / self._noise).astype(np.int64)
        firsts: dict[bytes, int] = {}
        stand_ins = [firsts.setdefault(cell.tobytes(), i) for i, cell in enumerate(cells)]
        if len(firsts) < len(subsets):
            self._slack -= np.abs(vectors - vectors[stand_ins]).max()
            unions = dict.fromkeys(firsts.values(), 0)
            for first, subset in zip(stand_ins, subsets, strict=True):
                unions[first] = self.sets.xor(unions[first], subset)
            subsets, vectors = list(unions.values()), vectors[list(unions)]
        self._cluster_of.update(dict.fromkeys(qubits, Cluster(qubits, subsets, vectors)))
        return angles


def _reordered(vectors: Amplitudes, qubits: list[int], order: list[int]) -> Amplitudes:
    if qubits == order:
        return vectors
    tensor = vectors.reshape(len(vectors), *[2] * len(qubits))
    return tensor.transpose(0, *(1 + qubits.index(q) for q in order)).reshape(len(vectors), -1)


@lru_cache
def _tie_breakers(size: int) -> NDArray[np.float64]:
    """Weights that make the same entry the largest in vectors that are equal but for noise."""
    return 1 - np.arange(size) / (np.pi * size)
