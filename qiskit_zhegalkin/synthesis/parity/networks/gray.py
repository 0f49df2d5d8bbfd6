"""A parity network in closed form, for phase polynomials too long to search.

Each variable in turn collects its parities in Gray-code order: 2^n − 2 CX gates for all
parities. On a coupling graph it first moves to a hub, whose nearest wires toggle most often.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from itertools import pairwise

from ....algebra.bits import combine, gray_walk, set_bits
from ...gate_list import Op, inverse
from ..network import Network, z_rotation
from ..plan import Plan, Terms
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
            network.operations += _walk(group, placement, star, wire)
            continue
        path = _path(tree, wire)
        # Two gates a step, where a SWAP takes three, leave the sum of the path on the hub.
        steps = [Op("cx", pair) for a, b in pairwise(path) for pair in ((a, b), (b, a))]
        moved = dict(zip(path, [path[-1], *path[:-1]], strict=True))
        walk = _walk(group, [moved.get(w, w) for w in placement], tree, wire)
        network.operations += [*steps, *walk, *reversed(steps)]
    return network


def is_plain(plan: Plan) -> bool:
    """Tell whether all of a plan's Toffoli gates are on single variables."""
    gates = (toffoli for node in plan.nodes() for toffoli, _ in node.branches)
    return all(vector.bit_count() == 1 for toffoli in gates for vector in toffoli)


def plain_network(plan: Plan, size: int) -> Network:
    """Return an all-to-all network for a plan that :func:`is_plain`."""
    network = gray_network(plan.terms, range(size))
    for toffoli, inner in plan.branches:
        u, v, target = (vector.bit_length() - 1 for vector in toffoli)
        gate: list[Op] = [Op("h", (target,)), z_rotation(target, -1 / 8)]
        for control, angle in ((u, 1 / 8), (v, -1 / 8), (u, 1 / 8)):
            gate += [Op("cx", (control, target)), z_rotation(target, angle)]
        gate.append(gate[0])
        nested = plain_network(inner, size)
        network.operations += [*gate, *nested.operations, *inverse(gate)]
        network.phase += nested.phase
    return network


def _path(parents: Mapping[int, int], wire: int) -> list[int]:
    path = [wire]
    while parents[path[-1]] != path[-1]:
        path.append(parents[path[-1]])
    return path


def _walk(
    terms: Terms, placement: Sequence[int], parents: Mapping[int, int], toggled: int
) -> list[Op]:
    """Visit ``terms`` on the root of a tree. One toggle adds the sum of a path to the root.

    The path from the wire ``toggled`` has been added before, and is left so.
    """
    hub, *others = parents
    toggles: list[list[Op]] = []
    for wire in others:
        ladder: list[Op] = [Op("cx", pair) for pair in pairwise(_path(parents, wire))]
        toggles.append(ladder + ladder[-2::-1])
    bit = {wire: 1 << rank for rank, wire in enumerate(others)}
    codes = [bit[w] | bit.get(parents[w], 0) if w in bit else 0 for w in placement]
    coded = {combine(codes, parity) ^ bit.get(toggled, 0): angle for parity, angle in terms.items()}
    operations: list[Op] = []
    for changed, code in gray_walk(coded):
        for rank in set_bits(changed):
            operations += toggles[rank]
        if code is not None:
            operations.append(z_rotation(hub, coded[code]))
    return operations
