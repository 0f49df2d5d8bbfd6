"""A parity network in closed form, for spectra too large to search.

Each variable in turn collects its parities in Gray-code order: 2^n − 2 CX gates for a full
spectrum. On a coupling graph it first moves to a hub, whose nearest wires toggle most often.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

from ...algebra.bits import combine, set_bits
from ..plan import Terms
from .gates import Network, Operation
from .wiring import Wiring


def hub_order(wiring: Wiring) -> list[int]:
    """Return the wires outward from the best hub. It is a good placement for a Gray walk."""

    def cost(hub: int) -> float:
        parents = wiring.parents(hub)
        return sum(len(_path(parents, wire)) / 2**rank for rank, wire in enumerate(parents))

    return list(wiring.parents(min(range(wiring.size), key=cost)))


def gray_network(terms: Terms, placement: Sequence[int], wiring: Wiring | None = None) -> Network:
    """Return a network for ``terms`` that leaves every variable where it was.

    Without ``wiring``, all wires are coupled.
    """
    groups: dict[int, Terms] = {}
    for parity, angle in terms.items():
        groups.setdefault(parity.bit_length() - 1, {})[parity] = angle
    network = Network(list(placement), list(placement), phase=groups.pop(-1, {0: 0.0})[0])
    tree = wiring.parents(hub_order(wiring)[0]) if wiring else None
    for variable, group in sorted(groups.items()):
        wire = placement[variable]
        if tree is None or list(group) == [1 << variable]:
            star = dict.fromkeys([wire, *placement[:variable]], wire)
            network.operations += _walk(group, placement, star)
            continue
        path = _path(tree, wire)
        swaps = [("cx", pair, 0.0) for a, b in pairwise(path) for pair in ((a, b), (b, a), (a, b))]
        moved = dict(zip(path, [path[-1], *path[:-1]], strict=True))
        walk = _walk(group, [moved.get(w, w) for w in placement], tree)
        network.operations += [*swaps, *walk, *reversed(swaps)]
    return network


def _path(parents: Mapping[int, int], wire: int) -> list[int]:
    path = [wire]
    while parents[path[-1]] != path[-1]:
        path.append(parents[path[-1]])
    return path


def _walk(terms: Terms, placement: Sequence[int], parents: Mapping[int, int]) -> list[Operation]:
    """Visit ``terms`` on the root of a tree. One toggle adds the sum of a path to the root."""
    hub, *others = parents
    toggles: list[list[Operation]] = []
    for wire in others:
        ladder: list[Operation] = [("cx", pair, 0.0) for pair in pairwise(_path(parents, wire))]
        toggles.append(ladder + ladder[-2::-1])
    bit = {wire: 1 << rank for rank, wire in enumerate(others)}
    codes = [bit[w] | bit.get(parents[w], 0) if w in bit else 0 for w in placement]
    coded = {combine(codes, parity): angle for parity, angle in terms.items()}
    operations: list[Operation] = []
    current = 0
    for code in [*sorted(coded, key=_gray_rank), None]:
        for rank in set_bits(current ^ (code or 0)):
            operations += toggles[rank]
        if code is not None:
            operations.append(("rz", (hub,), coded[code]))
            current = code
    return operations


def _gray_rank(code: int) -> int:
    shift = 1
    while code >> shift:
        code ^= code >> shift
        shift *= 2
    return code
