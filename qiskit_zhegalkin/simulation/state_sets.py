"""Sets of input states, and the phases that they gain. ``Samples`` has a bit for each state."""

from __future__ import annotations

import operator
import random
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import reduce
from math import tau
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ..algebra.bits import pack_column, set_bits
from ..algebra.limits import check_limit
from ..logic.xag.graph import Graph
from .small_functions import monomial_angles, nonlinear_codes, products

MAX_CASES = 1 << 12
"""Cases of one cluster, where each is a set of its own."""

StateSet: TypeAlias = int
"""A handle on a set. Equal handles are equal sets, and 0 is empty."""


class PhaseFault(NamedTuple):
    """A point with a wrong phase, and whether all points have that phase."""

    point: int
    is_global: bool


class Cases(NamedTuple):
    """A partition of the states under test.

    Attributes:
        bits: For each of some sets, whether it holds each case.
        subset: Gives the union of the cases whose bits are set in an integer.
        add_phases: Adds an angle to each case.
    """

    bits: NDArray[np.uint8]
    subset: Callable[[int], StateSet]
    add_phases: Callable[[NDArray[np.float64]], None]


class StateSets(ABC):
    """The Boolean algebra of subsets of the states under test. A *point* is one such state.

    A *span* lists every XOR of some sets: bit j + 1 of the index is set j, and bit 0 negates.

    Attributes:
        outcomes: For each measurement so far, the points at which it gave 1.
        max_selectors: The most sets of a span.
        max_waiting: How many phases may wait to be multiplied into a cluster.
        is_eager: The XOR of many sets may be much larger than they are.
    """

    everything: StateSet = 1
    max_selectors, max_waiting, is_eager = 6, 8, False

    def __init__(self) -> None:
        self.outcomes: list[StateSet] = []

    @abstractmethod
    def both(self, a: StateSet, b: StateSet, /) -> StateSet:
        """Return the intersection."""

    @abstractmethod
    def xor(self, a: StateSet, b: StateSet, /) -> StateSet:
        """Return the symmetric difference, which for disjoint sets is the union."""

    @abstractmethod
    def add_phase(self, subset: StateSet, angle: float) -> None:
        """Multiply the states of ``subset`` by exp(i·angle)."""

    @abstractmethod
    def new_outcome(self) -> StateSet:
        """Add a set to :attr:`outcomes` that does not depend on the input, and return it."""

    @abstractmethod
    def find(self, subsets: Sequence[StateSet]) -> int | None:
        """Return a point of any of the sets, or None if all are empty."""

    @abstractmethod
    def holding(self, subsets: Sequence[StateSet], point: int) -> int:
        """Return the mask of the sets that hold the point."""

    @abstractmethod
    def phase_fault(self, atol: float) -> PhaseFault | None:
        """Find a point whose phase is not 0 or, after measurements, not that of the state 0."""

    def all(self, subsets: Sequence[StateSet]) -> StateSet:
        """Return the intersection of any number of sets."""
        return reduce(self.both, subsets) if subsets else self.everything

    def parity(self, subsets: Iterable[StateSet]) -> StateSet:
        """Return the states that lie in an odd number of ``subsets``: their union, if disjoint."""
        return reduce(self.xor, subsets, 0)

    def node_sets(self, graph: Graph, inputs: Sequence[StateSet]) -> list[StateSet]:
        """Return the states in which each node of a graph is 1, given those of its inputs."""
        both, xor, flips = self.both, self.xor, (0, self.everything)
        nodes = [0, *inputs]
        for is_and, left, right in graph.gates:
            a, b = nodes[left >> 1], nodes[right >> 1]
            nodes.append(
                both(xor(a, flips[left & 1]), xor(b, flips[right & 1])) if is_and else xor(a, b)
            )
        return nodes

    def is_empty(self, subset: StateSet) -> bool:
        """Tell whether a set is empty. A no may be wrong."""
        return not subset

    def add_product(self, subsets: Sequence[StateSet], angle: float) -> None:
        """Add a phase on the intersection of some sets."""
        self.add_phase(self.all(subsets), angle)

    def add_table(
        self, span: Sequence[StateSet], angles: NDArray[np.float64], made: Mapping[int, StateSet]
    ) -> None:
        """Add a phase for each value of a span's sets. ``made`` has functions of them, by table."""
        for codes, angle in monomial_angles(angles.tobytes()):
            self.add_phase(self.all([span[code] for code in codes]), angle)

    def function(self, span: Sequence[StateSet], column: int) -> StateSet:
        """Return the function of a span's sets that has this truth table."""
        codes = self.preferred(span, nonlinear_codes(column, len(span) >> 1))
        linear, terms = products(column, len(span) >> 1, codes)
        total = span[linear]
        for term in terms:
            total = self.xor(total, self.all([span[code] for code in term]))
        return total

    def preferred(self, span: Sequence[StateSet], codes: tuple[int, ...]) -> tuple[int, ...]:
        """Order indices into a span, those best to build on first. Each may be negated."""
        return codes

    def cases(self, subsets: Sequence[StateSet], limit: int) -> Cases:
        """Split the states so that each set holds all of a case or none, in ``limit`` cases."""
        parts, places = [(self.everything, 0)], {0: 0}
        for subset in subsets:
            if subset not in places:
                place = places[subset] = len(places)
                split: list[tuple[StateSet, int]] = []
                for part, mask in parts:
                    inside = self.both(part, subset)
                    split += (self.xor(part, inside), mask), (inside, mask | 1 << place)
                parts = [(part, mask) for part, mask in split if not self.is_empty(part)]
                check_limit("cases", len(parts), min(limit, MAX_CASES))
        bits = [[mask >> places[subset] & 1 for _, mask in parts] for subset in subsets]

        def add_phases(angles: NDArray[np.float64]) -> None:
            self.add_phase(self.everything, angles[0])
            for (part, _), angle in zip(parts, (angles - angles[0]).tolist(), strict=True):
                self.add_phase(part, angle)

        return Cases(
            np.array(bits, np.uint8).reshape(-1, len(parts)),
            lambda column: self.parity(parts[case][0] for case in set_bits(column)),
            add_phases,
        )


class Samples(StateSets):
    """Subsets of a list of states, as bit sets. A point is a position in the list.

    Args:
        count: The number of states. After measurements, phases count from the first one's.
        histories: For each copy of the list, the outcomes of its measurements, the first in bit 0.
    """

    max_waiting = 256
    both = staticmethod(operator.and_)
    xor = staticmethod(operator.xor)

    def __init__(self, count: int, histories: Sequence[int] = (0,)) -> None:
        super().__init__()
        self._count, self._histories, self._size = count, histories, count * len(histories)
        self.everything = (1 << self._size) - 1
        self._angles = np.zeros(self._size)
        self._counters: dict[float, list[int]] = {}

    @classmethod
    def for_measurements(cls, count: int, num_measurements: int, seed: int) -> Samples:
        """Make samples whose measurements give 1 always, at random, and never."""
        if not num_measurements:
            return cls(count)
        return cls(count, (-1, random.Random(seed).getrandbits(num_measurements), 0))

    def repeated(self, column: int) -> StateSet:
        """Return the set that is ``column`` in every copy of the list."""
        return sum(column << start for start in range(0, self._size, self._count))

    def unpack(self, subsets: Sequence[StateSet]) -> NDArray[np.uint8]:
        """Return, for each set, whether it holds each point."""
        length = (self._size + 7) // 8
        packed = np.frombuffer(b"".join(s.to_bytes(length, "little") for s in subsets), np.uint8)
        return np.unpackbits(packed.reshape(-1, length), 1, self._size, bitorder="little")

    def add_phase(self, subset: StateSet, angle: float) -> None:
        """Count how often each point gains each angle: entry j holds bit j of all the counts."""
        counter = self._counters.get(angle)
        if counter is None:
            counter = self._counters[angle] = []
        for place, digit in enumerate(counter):
            counter[place] = digit ^ subset
            subset &= digit
            if not subset:
                return
        counter.append(subset)

    def new_outcome(self) -> StateSet:
        number, copy = len(self.outcomes), (1 << self._count) - 1
        ones = (j for j, history in enumerate(self._histories) if history >> number & 1)
        self.outcomes.append(sum(copy << j * self._count for j in ones))
        return self.outcomes[-1]

    def cases(self, subsets: Sequence[StateSet], limit: int) -> Cases:
        check_limit("cases", self._size, limit)
        return Cases(self.unpack(subsets), int, self.add_phases)

    def add_phases(self, angles: NDArray[np.float64]) -> None:
        """Add an angle to each point."""
        self._angles += angles

    def find(self, subsets: Sequence[StateSet]) -> int | None:
        return next((next(set_bits(subset)) for subset in subsets if subset), None)

    def holding(self, subsets: Sequence[StateSet], point: int) -> int:
        return sum((subset >> point & 1) << j for j, subset in enumerate(subsets))

    def phases(self) -> NDArray[np.float64]:
        """Return the phase of each point."""
        digits = [(a * 2**j, d) for a, c in self._counters.items() for j, d in enumerate(c) if d]
        for start in range(0, len(digits), step := 1 + (1 << 17) // self._size):
            angles, subsets = zip(*digits[start : start + step], strict=True)
            self._angles += np.array(angles) @ self.unpack(subsets)
        self._counters.clear()
        return self._angles.copy()

    def phase_fault(self, atol: float) -> PhaseFault | None:
        phases = self.phases().reshape(-1, self._count)
        relative = phases - phases[:, :1]
        wrong = _distance(relative if self.outcomes else phases).ravel() > atol
        if not wrong.any():
            return None
        return PhaseFault(int(wrong.argmax()), bool(_distance(relative).max() <= atol))


def _distance(angles: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.abs(angles - tau * np.rint(angles / tau))


def qubit_columns(states: Sequence[int], width: int) -> list[int]:
    """Return, for each qubit, the bit set of the states in which it is 1."""
    size = width // 8 + 1
    packed = np.frombuffer(b"".join(s.to_bytes(size, "little") for s in states), np.uint8)
    bits = np.unpackbits(packed.reshape(-1, size), axis=1, count=width, bitorder="little")
    return [pack_column(column) for column in bits.T]
