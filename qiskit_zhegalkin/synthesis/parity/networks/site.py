"""The part of a device that one oracle may be built on."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ....algebra.bits import mask_of
from ..network import Network
from .placement import Placements, Wishes, anneal, piece
from .wiring import Coupled, Vectors

_GATES_POWER = 0.7
"""How a network's gates grow with those that its placement seems to take."""
_MAX_EXCESS = 1.3
"""A placement that seems to take this many times the gates of the best is not used."""


class Patch(NamedTuple):
    """Some wires of a site, and placements on them to start a search from."""

    wires: list[int]
    wiring: Coupled
    placements: Vectors
    """Columns beyond the plan's variables are bystanders that the network passes through."""
    allowed: NDArray[np.bool_]

    def around(self, start: int, rng: np.random.RandomState, count: int) -> Patch:
        """Offer placement ``start`` again, with up to ``count`` others one exchange away."""
        best = self.placements[start]
        trials = np.tile(best, (count + 1, 1))
        rows = np.arange(1, count + 1)
        a, b = rng.randint(len(best), size=(2, count))
        trials[rows, a], trials[rows, b] = best[b], best[a]
        trials = trials[self.allowed[np.arange(len(best)), trials].all(axis=1)]
        return self._replace(placements=np.unique(trials, axis=0))


@dataclass(frozen=True)
class Site:
    """A connected coupling graph, numbered outward from wire 0, of which some wires are taken.

    Attributes:
        host: The graph.
        pinned: For each variable that has a wire already, the wires that it may use. There are
            several where the function is symmetric in it; the first is its own.
        taken: The wires that hold qubits of the circuit. With ``ancillas`` they are connected.
        ancillas: The wires that are ancillas already.
        permute: Whether the variables may end on each other's wires.
        pairs: Weights for pairs of variables that other gates want side by side.
        price: What a network on ``host`` costs, if not its two-qubit gates.
        waiting: What each wire adds to that by waiting for one gate, in gates.
        noise: What a typical gate costs on the piece of ``host`` that some wires make.
    """

    host: Coupled
    pinned: Mapping[int, Sequence[int]] = field(default_factory=dict)
    taken: frozenset[int] = frozenset()
    ancillas: tuple[int, ...] = ()
    permute: bool = False
    pairs: Mapping[int, int] = field(default_factory=dict)
    price: Callable[[Network], float] | None = None
    waiting: float = 0.0
    noise: Callable[[frozenset[int]], float] | None = None

    def start(self, num_variables: int, size: int) -> tuple[Vectors, NDArray[np.bool_]]:
        """Return a connected placement of variables and then ancillas, and the wires for each."""
        used = {*self.taken, *self.ancillas}
        free = [wire for wire in range(self.host.size) if wire not in used]
        allowed = np.zeros((size, self.host.size), bool)
        old = list(self.ancillas)
        wires = []
        for variable in range(size):
            if variable in self.pinned:
                wires.append(self.pinned[variable][0])
                allowed[variable, self.pinned[variable]] = True
                continue
            if variable >= num_variables:
                allowed[variable, list(self.ancillas)] = True
            if variable >= num_variables and old:
                wires.append(old.pop(0))
                continue
            allowed[variable, free] = True
            touching = (w for w in free if not used or used & {*self.host.neighbours[w]})
            wires.append(next(w for w in touching if w not in used))
            used.add(wires[-1])
        return np.array(wires), allowed

    def place(
        self,
        plans: Sequence[tuple[Mapping[int, int], int]],
        num_variables: int,
        rng: np.random.RandomState,
        steps: int,
    ) -> list[tuple[int, Iterator[Patch]]]:
        """Place several plans, each given as its demands and its variables with ancillas.

        The annealing takes ``steps``. Returns for each plan the CX gates that would gather its
        parities one by one in its best placement, and patches to search on, the likeliest first.
        """
        wishes = []
        for own, size in plans:
            demands = {p: own.get(p, 0) + self.pairs.get(p, 0) for p in {*own, *self.pairs}}
            wishes.append(Wishes(demands, *self.start(num_variables, size)))
        found = anneal(wishes, self.host, rng, steps, mask_of({*self.taken, *self.ancillas}))
        return [
            (int(placements.gates[0]), self._patches(placements, wish.allowed))
            for wish, placements in zip(wishes, found, strict=True)
        ]

    def _patches(self, placements: Placements, allowed: NDArray[np.bool_]) -> Iterator[Patch]:
        """Yield the patch of each good placement."""
        near = placements.gates <= _MAX_EXCESS * placements.gates[0]
        rows, ranks = placements.wires[near], (placements.gates[near] + 1) ** _GATES_POWER
        if self.noise is not None:
            # A shape that takes a few more gates may fit on much better qubits.
            ranks *= [self.noise(frozenset(wires)) for wires in rows.tolist()]
        for placed in rows[np.argsort(ranks, kind="stable")]:
            yield self.enclose(placed, allowed)

    def enclose(self, placed: Vectors, allowed: NDArray[np.bool_]) -> Patch:
        """Return the patch of the wires ``placed`` and the bystanders that lie between them."""
        usable = sorted({*placed.tolist(), *self.taken, *self.ancillas})
        parents = piece(self.host, usable).parents(usable.index(placed[0]))
        needed: set[int] = set()
        for position in map(usable.index, placed):
            while position not in needed:
                needed.add(position)
                position = parents[position]
        wires = sorted(usable[position] for position in needed)
        order = [*placed.tolist(), *(wire for wire in wires if wire not in placed)]
        local = np.array([wires.index(wire) for wire in order])
        may = np.eye(len(wires), dtype=bool)[local]
        may[: len(placed)] = allowed[:, wires]
        return Patch(wires, piece(self.host, wires), local[None], may)
