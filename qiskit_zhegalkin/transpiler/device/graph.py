"""A device's working couplers, and compact neighbourhoods of them."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from itertools import islice

import numpy as np
import rustworkx as rx
from numpy.typing import NDArray
from qiskit.transpiler import CouplingMap

from ...synthesis.parity.networks.wiring import Coupled

_NEARLY_A_TREE = 1.15
"""Up to this many couplers a qubit, as on heavy-hex, the few cycles are too long to be of use."""


class DeviceGraph:
    """An undirected coupling graph."""

    def __init__(self, coupling_map: CouplingMap) -> None:
        self.coupling_map = coupling_map
        self.size = coupling_map.size()
        self._neighbours: list[set[int]] = [set() for _ in range(coupling_map.size())]
        for a, b in coupling_map.get_edges():
            self._neighbours[a].add(b)
            self._neighbours[b].add(a)
        self.largest_component = max(map(len, rx.weakly_connected_components(coupling_map.graph)))

    @property
    def is_complete(self) -> bool:
        """Whether every qubit is coupled to every other."""
        return all(len(near) == self.size - 1 for near in self._neighbours)

    @cached_property
    def distances(self) -> NDArray[np.float64]:
        """The couplers between any two qubits, infinite where none lead."""
        return rx.digraph_distance_matrix(
            self.coupling_map.graph, as_undirected=True, null_value=np.inf
        )

    def is_coupled(self, qubit: int) -> bool:
        """Tell whether ``qubit`` has any coupler."""
        return bool(self._neighbours[qubit])

    def bridges(self, core: Sequence[int], avoid: Collection[int]) -> list[int] | None:
        """Return a few other qubits that connect ``core``, or None if all ways are shut."""
        members, free = [*core], set(range(self.size)).difference(avoid)
        while len(joined := [*self._spread([(core[0], core[0], 0)], set(members))]) < len(members):
            parents = {}
            for qubit, parent, depth in self._spread([(q, q, 0) for q, _, _ in joined], free):
                parents[qubit] = parent
                if depth and qubit in members:
                    break
            else:
                return None
            while (qubit := parents[qubit]) not in members:
                members.append(qubit)
        return members[len(core) :]

    def neighbourhood(
        self, size: int, avoid: Collection[int], core: Sequence[int] = ()
    ) -> tuple[list[int], Coupled] | None:
        """Return up to ``size`` connected qubits, outward from a centre, and their wiring.

        They are the most compact such set, or else the connected ``core`` and the qubits around it.
        Returns None if no qubit is left.
        """
        free = [qubit for qubit in range(self.size) if qubit not in avoid]
        if core:
            inner = list(self._spread([(core[0], core[0], 0)], set(core)))
            ball = list(islice(self._spread(inner, set(free)), size))
        else:
            usable = set(free)
            balls = [list(islice(self._spread([(q, q, 0)], usable), size)) for q in free]
            if not balls:
                return None
            ball = min(balls, key=lambda b: (-len(b), sum(depth for _, _, depth in b)))
        index = {qubit: position for position, (qubit, _, _) in enumerate(ball)}
        edges = [(index[a], index[b]) for a in index for b in self._neighbours[a] if b in index]
        edges = sorted((a, b) for a, b in edges if a < b)
        if len(edges) <= _NEARLY_A_TREE * len(ball) and len(ball) > 12:
            edges = [(index[parent], index[qubit]) for qubit, parent, _ in ball[1:]]
        return list(index), Coupled(len(ball), edges)

    def _spread(
        self, start: Sequence[tuple[int, int, int]], usable: Collection[int]
    ) -> Iterator[tuple[int, int, int]]:
        """Yield (qubit, parent, depth) breadth first."""
        queue, seen = list(start), {qubit for qubit, _, _ in start}
        for qubit, parent, depth in queue:
            yield qubit, parent, depth
            for other in sorted(self._neighbours[qubit]):
                if other in usable and other not in seen:
                    seen.add(other)
                    queue.append((other, qubit, depth + 1))
