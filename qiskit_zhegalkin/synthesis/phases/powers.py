"""Choose the circuit of a Boolean oracle's fractional power.

With Hadamards on its outputs an oracle is the diagonal (−1)^g, where g is the parity of y·f(x), or
f(x) itself for a phase oracle. Its principal power t is exp(iπ·t·g) between the same Hadamards.
"""

from __future__ import annotations

import math
import operator
from dataclasses import replace
from functools import partial, reduce

from qiskit import QuantumCircuit

from ...algebra.cubes import Cube
from ...algebra.function import BooleanFunction
from ...algebra.limits import LimitError
from ...logic.cost.function import CostFunction
from ...logic.cost.pieces import indicator
from ...logic.xag.function import GraphFunction, as_graph
from ..choosing import policy
from ..choosing.metrics import METRICS
from ..choosing.pipeline import Declined, Standings, Strategy, choose
from ..choosing.record import remembered
from ..options import Options, counted
from ..registers import blank_circuit
from ..request import Request
from .angles import Angle, at_angle, choose_phases
from .indicator import computed, indicator_strategies, placed


def synthesize(
    function: BooleanFunction, exponent: Angle, options: Options, *, phase: bool
) -> QuantumCircuit:
    """Return a circuit that has passed the self-check, on the oracle's qubits and ancillas."""
    request = Request.of(function, options, phase)
    cost = marked_states(function, phase=phase)
    diagonal = at_angle(partial(_chosen, request), cost, power_angle(exponent))
    n, m = function.num_inputs, 0 if phase else function.num_outputs
    circuit = blank_circuit(n, m, diagonal.num_qubits - n - m)
    for output in range(n, n + m):
        circuit.h(output)
    circuit.compose(diagonal, inplace=True)
    for output in range(n, n + m):
        circuit.h(output)
    return circuit


def power_angle(exponent: Angle) -> Angle:
    """Return the angle at which the cost g gives the power."""
    return -math.pi * exponent


def marked_states(function: BooleanFunction, *, phase: bool) -> CostFunction:
    """Return g as a cost, on all of the oracle's qubits."""
    return indicator(_sign(function, phase))


def _sign(function: BooleanFunction, phase: bool) -> BooleanFunction:
    if phase:
        return function
    n, m = function.num_inputs, function.num_outputs
    if function.is_dense and n + m > policy.MAX_EXPANDED_INPUTS:  # The table would be 2^m longer.
        function = GraphFunction(as_graph(function), may_flatten=True)
    products = (
        function.select([j]).controlled(1).remap([n + j, *range(n)], n + m, [0], 1)
        for j in range(m)
    )
    return reduce(operator.xor, products)


@remembered(128)
def _chosen(request: Request, angle: Angle) -> QuantumCircuit:
    function, options = request.function, request.options
    sign = _sign(function, request.phase)
    strategies = list(indicator_strategies(sign, angle, options))
    if not request.phase:
        by_outputs = partial(_by_outputs, function, angle, options)
        strategies.insert(0, Strategy("compute the outputs", by_outputs))
    subject = f"a power of an oracle on {counted(sign.num_inputs, 'qubit')}"
    try:
        return choose_phases(subject, strategies, indicator(sign), angle, options)
    except LimitError as error:
        if options.num_clean_ancillas:
            raise
        raise LimitError(
            "A fractional power of so wide a function needs a spare qubit to compute it on, and "
            "any ancillas that the oracle needs. Pass num_ancillas to synthesize or to "
            "generate_oracle_pass_manager, or add spare qubits to the circuit."
        ) from error


def _by_outputs(
    function: BooleanFunction, angle: Angle, options: Options, standings: Standings
) -> QuantumCircuit | Declined:
    """Compute f itself, and turn by the parity of its products with y: one CP for one output."""
    n, m = function.num_inputs, function.num_outputs
    if options.num_clean_ancillas < m:
        return Declined("it needs a clean ancilla for each output")
    pairs = [1 << j | 1 << m + j for j in range(m)]
    product = BooleanFunction.from_cover({Cube(pair, pair): 1 for pair in pairs}, 2 * m, 1)
    spare = replace(options, num_clean_ancillas=options.num_clean_ancillas - m)
    strategies = indicator_strategies(product, angle, spare)
    turn = choose("the turn by the outputs", strategies, METRICS[options.metric])
    compute, inputs = computed(function, options), range(n)
    return placed([(compute, inputs), (turn, range(n, n + m)), (compute.inverse(), inputs)], n + m)
