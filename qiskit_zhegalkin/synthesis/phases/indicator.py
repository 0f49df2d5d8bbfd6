"""Circuits for exp(−i·angle·g(x)), where g is a Boolean function: a turn of the states it marks.

At the angle π this is g's phase oracle, whose circuit is an XOR of pieces. At other angles phases
add and do not XOR, which leaves three ways:

- Compute g on a clean ancilla, turn that, and uncompute. The two halves cancel each other's
  phases, so g need be right only up to those. This takes two oracle calls at any width.
- Write g as a sum of cubes with whole weights, and give each a multi-controlled phase.
- Write g in Z terms, and take a parity network. It takes up to 2^n gates, and wins on few inputs.

For g = x0 ∨ x1 the sum of cubes is 1 − x̄0·x̄1, which is a global phase and one controlled phase.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial

import numpy as np
from qiskit import QuantumCircuit

from ...algebra.bits import set_bits
from ...algebra.cubes import Cube
from ...algebra.function import BooleanFunction
from ...algebra.limits import LimitError, check_limit
from ...logic.cost.expansion import Terms
from ...logic.cost.function import CostFunction
from ...logic.cost.pieces import LOCAL_INPUTS, indicator, weighted_cubes
from ...logic.cubes.minimizer import minimize
from ...logic.xag.flatten import graph_cover
from ...logic.xag.function import GraphFunction
from .. import chooser, cost_layer, relative_phase
from ..choosing import policy
from ..choosing.metrics import METRICS
from ..choosing.pipeline import Declined, Standings, Strategy, would_lose
from ..cost import two_qubit_cost
from ..options import Options
from ..registers import blank_circuit
from ..request import features_of
from .angles import Angle

NO_ANCILLA = Declined("it needs a clean ancilla")

MAX_NETWORK_TERMS = 1 << 18
"""Z terms of a parity network. More take minutes to write and check, and no device runs them."""

MAX_CUBES = 1 << 10
"""Cubes of a function as a sum. Overlaps multiply them, and each takes some hundred gates."""

_NETWORK_LITERALS = 6
"""A phase on k literals takes 2^k − 2 CX as a network. Qiskit's ``MCPhaseGate`` takes 82 for six
literals and 122 for seven. A clean ancilla makes it 6k − 10, which wins past ``LOCAL_INPUTS``."""


def indicator_strategies(
    function: BooleanFunction, angle: Angle, options: Options
) -> Iterator[Strategy[QuantumCircuit]]:
    """Yield the three ways. Each circuit is on the inputs and then the ancillas."""
    small, variables = function.compact()

    def strategy(name: str, build: partial) -> Strategy[QuantumCircuit]:
        def widened(standings: Standings) -> QuantumCircuit | Declined:
            found = build(angle, options, standings)
            if isinstance(found, Declined):
                return found
            return placed([(found, variables)], function.num_inputs)

        return Strategy(name, widened)

    if not variables:
        constant = blank_circuit(function.num_inputs, 0)
        constant.global_phase = -angle * function.evaluate(0)
        yield Strategy("a constant", lambda standings: constant)
        return
    yield strategy("compute, turn, uncompute", partial(_by_computing, small))
    yield strategy("multi-controlled phases", partial(_by_cubes, small))
    yield strategy("parity network", partial(_by_terms, small))


def placed(parts: Sequence[tuple[QuantumCircuit, Sequence[int]]], width: int) -> QuantumCircuit:
    """Join circuits, each on the listed qubits and then on the ancillas, which they share."""
    num_ancillas = max(part.num_qubits - len(qubits) for part, qubits in parts)
    circuit = blank_circuit(width, 0, num_ancillas)
    for part, qubits in parts:
        on = [*qubits, *range(width, width + num_ancillas)]
        circuit.compose(part, on[: part.num_qubits], inplace=True)
    return circuit


def computed(function: BooleanFunction, options: Options) -> QuantumCircuit:
    """Return a circuit that puts the function on the first clean ancillas, up to phases."""
    spare = options.num_clean_ancillas - function.num_outputs
    options = replace(options, num_clean_ancillas=spare, clean_outputs=True, measure=False)
    best = chooser.synthesize(function, "auto", options)
    if options.metric == "two_qubit" and (flat := features_of(function).flat) is not None:
        return relative_phase.synthesize(flat, options, two_qubit_cost(best)) or best
    return best


def parity_network(
    cost: CostFunction, angle: Angle, options: Options, standings: Standings
) -> QuantumCircuit | Declined:
    """Return the network of a cost's Z terms, unless their number alone makes it lose."""
    terms, metric = cost.terms(), METRICS[options.metric]
    count = sum(parity.bit_count() > 1 for parity in terms)
    # Each takes a rotation and a CX gate, and a layer holds one gate for every two qubits.
    least = 2 * count / cost.num_inputs if options.metric == "depth" else count
    if not metric.can_win(least, standings.best()):
        return would_lose(f"it has {count:,} terms on several qubits")
    check_limit("Z terms in a circuit", len(terms), MAX_NETWORK_TERMS)
    return cost_layer.synthesize(terms, cost.num_inputs, angle, options)


def _by_computing(
    function: BooleanFunction, angle: Angle, options: Options, standings: Standings
) -> QuantumCircuit | Declined:
    if not options.num_clean_ancillas:
        return NO_ANCILLA
    compute = computed(function, options)
    circuit = compute.copy()
    circuit.p(-angle, function.num_inputs)
    return circuit.compose(compute.inverse())


def _by_terms(
    function: BooleanFunction, angle: Angle, options: Options, standings: Standings
) -> QuantumCircuit | Declined:
    if standings.candidates and function.num_inputs > policy.MAX_EXPANDED_INPUTS:
        return would_lose("it has too many inputs to expand")
    return parity_network(indicator(function), angle, options, standings)


def _by_cubes(
    function: BooleanFunction, angle: Angle, options: Options, standings: Standings
) -> QuantumCircuit | Declined:
    n, sums = function.num_inputs, []
    for cover in _covers(function, options, is_last_resort=not standings.candidates):
        with suppress(LimitError):
            check_limit("cubes", len(cover), MAX_CUBES)
            sums.append(weighted_cubes(cover, MAX_CUBES))
    if not sums:
        return Declined(f"the function is no sum of {MAX_CUBES:,} cubes or fewer")
    cubes = min(sums, key=_literals)
    narrow = LOCAL_INPUTS if options.num_clean_ancillas else _NETWORK_LITERALS
    wide = {cube: weight for cube, weight in cubes.items() if cube.mask.bit_count() > narrow}
    sizes = [cube.mask.bit_count() for cube in wide]
    # MCPhaseGate takes a little over 2k² CX on k qubits, and a network never more than 2^n.
    least = sum(6 * k - 10 if options.num_clean_ancillas else 2 * k * k for k in sizes)
    if least > 1 << n:
        return would_lose(f"its sum has {len(wide):,} wide cubes")
    check_limit("CX gates of multi-controlled phases", least, MAX_NETWORK_TERMS)
    circuit = blank_circuit(n, 0, int(bool(wide and options.num_clean_ancillas)))
    for cube, weight in wide.items():
        _turn_cube(circuit, cube, weight * angle)
    terms = _cube_terms({cube: weight for cube, weight in cubes.items() if cube not in wide})
    return circuit.compose(cost_layer.synthesize(terms, n, angle, options), range(n))


def _literals(cubes: Iterable[Cube]) -> int:
    return sum(cube.mask.bit_count() for cube in cubes)


def _covers(
    function: BooleanFunction, options: Options, *, is_last_resort: bool
) -> Iterator[Collection[Cube]]:
    """Yield XORs of cubes. The shortest XOR need not give the shortest sum, since cubes overlap."""
    features, everything = features_of(function), (1 << function.num_inputs) - 1
    if isinstance(function, GraphFunction):
        with suppress(LimitError):
            yield graph_cover(function.graph, quick=True)
    flat = features.flat or (features.multiplied_out if is_last_resort else None)
    if flat is None:
        return
    if flat.is_dense:  # The rows with the rarer value exclude each other.
        values = np.asarray(flat.table())
        common = int(2 * np.count_nonzero(values) > len(values))
        if len(rows := np.flatnonzero(values != common)) <= MAX_CUBES:
            yield [Cube(0, 0)] * common + [Cube(everything, row) for row in rows.tolist()]
    else:
        yield flat.cover()
    with suppress(LimitError):
        if not features.has_long_cover:
            yield minimize(flat, effort=min(options.effort, 1))


def _cube_terms(cubes: dict[Cube, int]) -> Terms:
    """A literal is (1 ± Z)/2, so a cube has a term for every subset of its variables."""
    terms: Terms = {}
    for cube, weight in cubes.items():
        parities = [0]
        for variable in set_bits(cube.mask):
            parities += [parity | 1 << variable for parity in parities]
        for parity in parities:
            sign = (-1) ** (parity & cube.value).bit_count()
            terms[parity] = terms.get(parity, 0) + sign * weight / len(parities)
    return {parity: weight for parity, weight in terms.items() if weight}


def _turn_cube(circuit: QuantumCircuit, cube: Cube, angle: Angle) -> None:
    """Give the states in a cube the phase −angle."""
    qubits, negated = list(set_bits(cube.mask)), list(set_bits(cube.mask ^ cube.value))
    for qubit in negated:
        circuit.x(qubit)
    if circuit.ancillas:
        ancilla = circuit.num_qubits - 1
        ladder = _ladder(qubits, ancilla)
        circuit.compose(ladder, inplace=True)
        circuit.cp(-angle, ancilla, qubits[0])
        circuit.compose(ladder.inverse(), inplace=True)
    else:
        circuit.mcp(-angle, qubits[:-1], qubits[-1])
    for qubit in negated:
        circuit.x(qubit)


def _ladder(qubits: Sequence[int], ancilla: int) -> QuantumCircuit:
    """Leave the ancilla and the first qubit both at 1 exactly if five or more qubits all are.

    The ancilla takes the AND of the first pair. A later pair matters only if the pair before it
    is 11, so that pair's qubits serve it as clean ancillas: one takes the pair's AND, and on the
    way back the other takes the AND of all pairs from there on (Khattar and Gidney, 2024).
    """
    circuit, pairs = QuantumCircuit(ancilla + 1), len(qubits) // 2

    def write_and(a: int, b: int, known_one: int) -> int:
        circuit.x(known_one)
        circuit.rccx(a, b, known_one)
        return known_one

    circuit.rccx(qubits[0], qubits[1], ancilla)
    ands = [write_and(qubits[j], qubits[j + 1], qubits[j - 1]) for j in range(2, 2 * pairs, 2)]
    rest = qubits[-1] if len(qubits) % 2 else ands.pop()
    for j in reversed(range(len(ands))):
        rest = write_and(ands[j], rest, qubits[2 * j])
    return circuit
