"""Choose the circuit of a cost, exp(−i·angle·f(x)).

Nearly every cost is a parity network of its Z terms. A cost with wide pieces, such as a clause of
30 literals or the bits of ``max(a, b)``, has too many terms for that. Those pieces are then turned
one at a time, or computed all together on ancillas, and only the rest is a network.
"""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial

from qiskit import QuantumCircuit

from ...algebra.limits import LimitError
from ...logic.cost.function import CostFunction
from ...logic.cost.pieces import Pieces, split
from ...logic.xag.function import GraphFunction
from .. import cost_layer
from ..choosing import policy
from ..choosing.metrics import METRICS
from ..choosing.pipeline import Declined, Standings, Strategy, choose, would_lose
from ..choosing.record import remembered
from ..options import Options, counted
from .angles import Angle, at_angle, choose_phases
from .indicator import MAX_NETWORK_TERMS, computed, indicator_strategies, parity_network, placed

_TOGETHER = "wide pieces together"


def synthesize(cost: CostFunction, angle: Angle, options: Options) -> QuantumCircuit:
    """Return a circuit that has passed the self-check. It must not be changed."""
    if options.metric != "depth" and split(cost) is None:
        options = replace(options, num_clean_ancillas=0, num_dirty_ancillas=0)
    return at_angle(partial(_chosen, _Same(id(cost), cost), options), cost, angle)


@dataclass(frozen=True)
class _Same:
    """A key for one cost object. ``==`` would expand costs, and allows for rounding."""

    identity: int
    cost: CostFunction = field(compare=False)


@remembered(32)
def _chosen(key: _Same, options: Options, angle: Angle) -> QuantumCircuit:
    cost, n = key.cost, key.cost.num_inputs

    def by_terms(standings: Standings) -> QuantumCircuit | Declined:
        found = parity_network(cost, angle, options, standings)
        return found if isinstance(found, Declined) else placed([(found, range(n))], n)

    strategies = [Strategy("parity network", by_terms)]
    if (pieces := split(cost)) is not None:
        strategies[:0] = [
            Strategy(_TOGETHER, partial(_together, pieces, angle, options)),
            Strategy("wide pieces in turn", partial(_in_turn, pieces, angle, options)),
        ]
        with suppress(LimitError):
            if len(cost.terms()) <= policy.QUICK_NETWORK_TERMS:
                strategies.insert(0, strategies.pop())
    try:
        return choose_phases(f"a cost of {counted(n, 'input')}", strategies, cost, angle, options)
    except LimitError as error:
        if pieces is None:
            raise
        raise LimitError(
            f"This cost is past the limit of {MAX_NETWORK_TERMS:,} Z terms or too slow to "
            f"expand, and {counted(options.num_clean_ancillas, 'ancilla')} cannot hold it. Give it "
            f"{len(pieces.wide):,} for its wide pieces and more for their carries: pass "
            "num_ancillas, or add spare qubits to the circuit."
        ) from error


def _local_part(pieces: Pieces, angle: Angle, options: Options) -> tuple[QuantumCircuit, range]:
    n = pieces.signals.graph.num_inputs
    return cost_layer.synthesize(pieces.local_terms(), n, angle, options), range(n)


def _together(
    pieces: Pieces, angle: Angle, options: Options, standings: Standings
) -> QuantumCircuit | Declined:
    """Pieces that share gates, as the bits of one number do, are computed once for all."""
    n, count = pieces.signals.graph.num_inputs, len(pieces.wide)
    if count == 1 or options.num_clean_ancillas < count:
        return Declined(f"it needs an ancilla for each of several pieces, and there are {count:,}")
    compute = computed(GraphFunction(pieces.graph_of(pieces.wide)), options)
    circuit = compute.copy()
    for ancilla, weight in enumerate(pieces.wide.values(), n):
        circuit.p(-weight * angle, ancilla)
    circuit.compose(compute.inverse(), inplace=True)
    return placed([_local_part(pieces, angle, options), (circuit, range(n))], n)


def _in_turn(
    pieces: Pieces, angle: Angle, options: Options, standings: Standings
) -> QuantumCircuit | Declined:
    """The widest piece comes first, since it is the likeliest to be too large or too dear."""
    graph, metric = pieces.signals.graph, METRICS[options.metric]
    each = replace(options, effort=policy.part_effort(options.effort, len(pieces.wide)))
    cones = [(*graph.cone(signal), weight) for signal, weight in pieces.wide.items()]
    apart, shared = sum(cone.num_ands for cone, *_ in cones), pieces.graph_of(pieces.wide).num_ands
    if _TOGETHER in standings.candidates and apart > 2 * shared:
        return would_lose("it would compute the gates that the pieces share over and over")
    parts, spent = [], 0.0
    for cone, inputs, weight in sorted(cones, key=lambda piece: -len(piece[1])):
        strategies = indicator_strategies(GraphFunction(cone), weight * angle, each)
        part = choose(f"a piece of {counted(len(inputs), 'input')}", strategies, metric)
        parts.append((part, inputs))
        spent += 0 if options.metric == "depth" else metric.price(part)
        if not metric.can_win(spent, standings.best()):
            return would_lose(f"its first {counted(len(parts), 'piece')} cost too much already")
    return placed([_local_part(pieces, angle, options), *parts], graph.num_inputs)
