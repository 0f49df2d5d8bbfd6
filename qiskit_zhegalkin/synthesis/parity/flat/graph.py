"""A coupling graph of any size, and the CX gates that gather a parity on it."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np
import rustworkx as rx

from ..networks.wiring import Edges, Vectors

Gates: TypeAlias = list[tuple[int, int]]
"""CX gates in order, each as its control and its target."""


@dataclass(frozen=True)
class Graph:
    """Wires 0 to ``size - 1`` and the undirected ``edges`` that couple them, each listed once."""

    size: int
    edges: Edges

    @cached_property
    def neighbours(self) -> list[list[int]]:
        """The wires coupled to each wire."""
        near: list[list[int]] = [[] for _ in range(self.size)]
        for a, b in self.edges:
            near[a].append(b)
            near[b].append(a)
        return near

    @cached_property
    def rustworkx(self) -> rx.PyGraph:
        """The same graph for that library's algorithms."""
        graph = rx.PyGraph()
        graph.add_nodes_from(range(self.size))
        graph.add_edges_from_no_data(self.edges)
        return graph

    @cached_property
    def distances(self) -> Vectors:
        """The couplers between any two wires, or ``size`` where none lead."""
        return rx.graph_distance_matrix(self.rustworkx, null_value=self.size).astype(np.int64)

    @property
    def reach(self) -> Vectors:
        """For each wire, how many are joined to it, itself included."""
        return np.asarray((self.distances < self.size).sum(axis=1))

    @property
    def centre(self) -> int:
        """The wire that is nearest to all the others."""
        return int(self.distances.sum(axis=1).argmin())

    def gaps(self, wires: Vectors) -> Vectors:
        """Join the wires of each column by Prim's rule, and count the other wires on the way.

        >>> Graph(4, ((0, 1), (1, 2), (2, 3))).gaps(np.array([[0, 0], [1, 1], [3, 2]])).tolist()
        [1, 0]
        """
        first, others, columns = wires[0], wires[1:], np.arange(wires.shape[1])
        lengths, joined = self.distances[first, others], np.zeros_like(others)
        total = np.zeros_like(first)
        for _ in others:
            nearest = (lengths + joined).argmin(axis=0)
            total += np.maximum(lengths[nearest, columns] - 1, 0)
            joined[nearest, columns] = 2 * self.size
            lengths = np.minimum(lengths, self.distances[others[nearest, columns], others])
        return total

    def among(self, wires: Sequence[int]) -> Graph:
        """Return the graph that ``wires`` have among themselves, renumbered in that order."""
        index = {wire: position for position, wire in enumerate(wires)}
        edges = ((index[a], index[b]) for a, b in self.edges if a in index and b in index)
        return Graph(len(wires), tuple(sorted((min(edge), max(edge)) for edge in edges)))

    def spread(self, roots: Iterable[int], shut: Collection[int] = ()) -> dict[int, int]:
        """Map each wire to the next on a shortest way to one of ``roots``, nearest wires first."""
        parents = {root: root for root in roots}
        queue = [*parents]
        for wire in queue:
            for other in self.neighbours[wire]:
                if other not in parents and other not in shut:
                    parents[other] = wire
                    queue.append(other)
        return parents

    def tree(self, root: int, wires: Iterable[int], shut: Collection[int] = ()) -> dict[int, int]:
        """Return a small tree that joins ``wires`` to ``root``: each wire's parent, parents first.

        It grows by the shortest way to the nearest wire that it lacks, and avoids ``shut``.
        """
        tree, missing = {root: root}, {*wires} - {root}
        while missing:
            beside = ((w, p) for w in sorted(missing) for p in self.neighbours[w] if p in tree)
            if not (branch := [*beside][:1]):
                parents = self.spread(tree, shut)
                wire = next(wire for wire in parents if wire in missing)
                while wire not in tree:
                    branch.append((wire, parents[wire]))
                    wire = parents[wire]
            tree.update(reversed(branch))
            missing.difference_update(dict(branch))
        return tree


def gather(wires: Collection[int], tree: dict[int, int]) -> Gates:
    """Return CX gates along ``tree`` that leave the sum of ``wires`` on its root.

    Every wire of the tree is added to its parent, leaves first. One that is not wanted is first
    added to a child, and so drops out. The tree's leaves must be wanted.

    >>> gather([0, 2], {0: 0, 1: 0, 2: 1})
    [(1, 2), (2, 1), (1, 0)]
    """
    edges = [*tree.items()][:0:-1]
    children = {parent: wire for wire, parent in edges if parent not in wires}
    return [(parent, wire) for wire, parent in edges if children.get(parent) == wire] + edges
