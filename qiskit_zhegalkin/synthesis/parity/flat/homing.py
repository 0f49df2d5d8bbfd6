"""The CX gates that bring every wire back to a single variable, by Gaussian elimination.

One wire at a time is given a variable, and is then left alone. First the variable is cleared from
all other wires. Then the wires that add up to it are gathered on its own. Both follow a tree of the
wires that remain, as in the PermRowCol method of Meijer-van de Griend and Li.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ....algebra.bits import set_bits
from .graph import Gates, Graph, gather


def way_home(
    start: Sequence[int],
    gates: Gates,
    graph: Graph | None,
    *,
    permute: bool,
    order: Iterable[int] | None = None,
) -> Gates:
    """Return the gates to follow ``gates``, where variable j started on wire ``start[j]``.

    Args:
        start: It must fill the wires.
        gates: The gates so far.
        graph: The couplers, or None if all wires are coupled.
        permute: Whether a variable may end on another's wire.
        order: The order in which to settle the wires. Those that remain must stay connected.

    >>> way_home([0, 1], [(0, 1), (1, 0)], Graph(2, ((0, 1),)), permute=True)
    [(0, 1)]
    """
    if not gates:
        return []
    size = len(start)
    # Variables are named after their first wires here. Each wire's variables, and its dual's.
    contents = [1 << wire for wire in range(size)]
    duals = contents.copy()
    settled: set[int] = set()
    way: Gates = []

    def apply(some: Gates) -> None:
        for control, target in some:
            contents[target] ^= contents[control]
            duals[control] ^= duals[target]

    def gathering(sets: list[int], variable: int, root: int) -> Gates:
        wires = [wire for wire in range(size) if sets[wire] >> variable & 1]
        if graph is None:
            return gather(wires, dict.fromkeys([root, *wires], root))
        return gather(wires, graph.tree(root, wires, settled))

    apply(gates)
    if all(c.bit_count() == 1 if permute else c == 1 << w for w, c in enumerate(contents)):
        return way
    if order is None:
        order = range(size) if graph is None else reversed(graph.spread([graph.centre]))
    for wire in order:
        variable = wire
        if permute:
            variable = min(
                set_bits(contents[wire] & duals[wire]),
                key=lambda v: len(gathering(contents, v, wire) + gathering(duals, v, wire)),
            )
        apply(clearing := [gate[::-1] for gate in gathering(contents, variable, wire)])
        apply(summing := gathering(duals, variable, wire))
        way += clearing + summing
        settled.add(wire)
    return way
