"""The textbook constructions as strategies of the chooser.

Each plans its moves first. That gives the exact number of gates, so the other strategies have a
bound to beat, and the circuit itself is written only if it can win.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from functools import cache, lru_cache

from qiskit import QuantumCircuit

from ...algebra.limits import LimitError
from ...logic.cubes.minimizer import minimize
from ...logic.xag.cofactors import AffineCofactors, affine_cofactors
from ..choosing import policy
from ..choosing.metrics import METRICS, Estimate
from ..choosing.pipeline import Declined, Standings, Strategy, would_lose
from ..choosing.record import Fate
from ..request import Features, Request
from ..toffoli.graph.moves import Move, count_gates, oracle_circuit
from .lookup import MAX_BITS, LookUp
from .selection import MAX_ENTRIES, Selection
from .sums import Polynomial, integer_polynomial, sum_moves

LOOK_UP = "split look-up"

_TOO_FEW = Declined("there are too few clean ancillas")


def sum_in_place(request: Request) -> Strategy[QuantumCircuit]:
    """Add up a sum or a product in one register."""

    def plan() -> list[Move] | Declined:
        function = request.function
        if request.phase or function.num_outputs < 2:
            return Declined("the value is one bit")
        if (polynomial := _polynomial(request.features)) is None:
            return Declined("the value is no short polynomial over the integers")
        moves = sum_moves(polynomial, function.num_inputs, request.options)
        return _TOO_FEW if moves is None else moves

    return _with_exact_estimate("sum in place", request, plan)


def selection(request: Request) -> Strategy[QuantumCircuit]:
    """Swap and walk by a few selecting inputs."""

    def plan() -> list[Move] | Declined:
        n, m = request.function.num_inputs, request.function.num_outputs
        if (cofactors := _cofactors(request.features)) is None:
            return Declined("no few inputs select among the others")
        if (entries := len(cofactors.forms) * (n + 1) * (m + 1)) > MAX_ENTRIES:
            return Declined(f"its matrices have {entries:,} entries", Fate.TOO_LARGE)
        budget = min(request.options.num_clean_ancillas, len(cofactors.selectors))
        options = replace(request.options, num_clean_ancillas=budget, effort=0, seed=0)
        moves = _selection_moves(replace(request, options=options))
        return _TOO_FEW if moves is None else moves

    return _with_exact_estimate("selection", request, plan)


def look_up(request: Request) -> Strategy[QuantumCircuit]:
    """Look up a table by the best split that fits.

    Its work grows with the table whatever that holds. So where a table has structure, it waits to
    see whether another strategy is far out of reach.
    """

    @cache
    def plan() -> list[Move] | Declined:
        found = _splits(request)
        return found if isinstance(found, Declined) else found.moves()

    def build(standings: Standings) -> QuantumCircuit | Declined:
        if isinstance(found := _splits(request), Declined):
            return found
        bound = standings.best(METRICS[request.options.metric])
        if found.rough_price > policy.LOOK_UP_STRUCTURE_GAIN * bound + policy.QUICK_LOOK_UP:
            return would_lose(f"a table of this size takes about {found.rough_price:,.0f}")
        return _circuit(request, plan())

    if request.features.is_random:
        return _with_exact_estimate(LOOK_UP, request, plan)
    return Strategy(LOOK_UP, build)


def _splits(request: Request) -> LookUp | Declined:
    if (flat := request.features.flat) is None:
        return Declined("the function has no small table")
    if (bits := flat.num_outputs << flat.support().bit_count()) > MAX_BITS:
        return Declined(f"its table has 2^{math.log2(bits):.0f} bits", Fate.TOO_LARGE)
    found = LookUp(flat, request.options, phase=request.phase)
    if found.rough_price == math.inf:
        return _TOO_FEW
    # A parity network takes at most two gates for each bit of any table.
    is_dear = request.options.metric != "t" and found.rough_price > 2 * bits + policy.QUICK_LOOK_UP
    if is_dear or found.rough_price > MAX_BITS:
        return would_lose(f"so few ancillas make it about {found.rough_price:,.0f}")
    if found.rough_price > policy.LONG_LOOK_UP and not request.features.is_random:
        literals = sum(cube.mask.bit_count() for cube in minimize(flat, effort=0))
        if found.rough_price > policy.PRICE_OF_A_LITERAL * literals:
            return would_lose(f"about {found.rough_price:,.0f}, for {literals:,} literals of cubes")
    return found


def _with_exact_estimate(
    name: str, request: Request, plan: Callable[[], list[Move] | Declined]
) -> Strategy[QuantumCircuit]:
    planned = cache(plan)

    def estimate() -> Estimate | Declined:
        moves = planned()
        return moves if isinstance(moves, Declined) else Estimate(*count_gates(moves), exact=True)

    return Strategy(name, lambda standings: _circuit(request, planned()), estimate)


def _circuit(request: Request, moves: list[Move] | Declined) -> QuantumCircuit | Declined:
    if isinstance(moves, Declined):
        return moves
    n, m = request.function.num_inputs, 0 if request.phase else request.function.num_outputs
    return oracle_circuit(moves, n, m, clifford_t=request.options.metric == "t")


@lru_cache(maxsize=16)
def _selection_moves(request: Request) -> list[Move] | None:
    cofactors, n = _cofactors(request.features), request.function.num_inputs
    assert cofactors is not None
    return Selection(cofactors, n, request.options, phase=request.phase).moves()


@lru_cache(maxsize=16)
def _polynomial(features: Features) -> Polynomial | None:
    return integer_polynomial(features.function)


@lru_cache(maxsize=16)
def _cofactors(features: Features) -> AffineCofactors | None:
    """Look in the function's own graph, or in a table's if that is quick to find."""
    function = features.function
    is_table = function.is_dense and not features.is_graph
    if is_table and (function.num_inputs not in policy.TABLE_GRAPH_INPUTS or features.is_random):
        return None
    try:
        return affine_cofactors(features.graph)
    except LimitError:
        return None
