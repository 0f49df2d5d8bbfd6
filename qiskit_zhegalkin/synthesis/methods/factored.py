"""The ``factored`` method: compute products once, and rotate the smaller function that is left.

The products come from three searches. One shortens the Zhegalkin polynomials by gates on the
inputs, and one shortens the phase polynomial: those find carries, counters and multiplexers
unasked. The third works on the minimised cubes, and needs no table. A table with no structure still
gains from products of its inputs with its outputs.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress

from qiskit import QuantumCircuit

from ...algebra.function import BooleanFunction
from ...algebra.limits import LimitError
from ...logic.cubes.minimizer import minimize
from ...logic.cubes.substitutions import Substitution, shorten
from ..options import Options
from ..parity.effort import planning_budget
from ..parity.networks.wiring import MAX_WIRES
from ..parity.plan import Plan
from ..parity.planning.factoring import MAX_TERMS, factored_plans
from ..parity.planning.masking import masked_plans
from ..parity.planning.products import cover_products
from ..parity.planning.rebasing import rebase
from ..parity.planning.sparsify import sparsify
from ..parity.planning.trie import trie_plans
from ..parity.problem import OraclePlan, Problem, looks_random
from . import esop, spectral

_MAX_CUBES = 300
"""A longer cover has more branches than a network search can follow, and suits ``esop``."""
_GATES_A_LITERAL = 12
"""The most that a literal of a cube costs in Toffoli gates without ancillas."""
_HOPELESS = 4
"""A plan with this many times the gates of a circuit in hand is not searched."""
_MASKED_SHARE = 0.9
"""Masking takes about a rotation for each table entry, so it is tried from nearly that many."""
_MAX_REBASED_INPUTS = 16
"""On a larger table, one round of substitutions takes all the work that there is."""
_PRICES = ((0, 0.4, 1.2), (0, 0.4), (0, 0.8, 1.4), (0, 0.2, 1))
"""What an X, a CX and a Toffoli gate on the inputs are taken to cost, in multiplications."""
_SUBSTITUTION_WORK = 700
"""The work of trying one substitution on one column."""
_SPARSIFIED = (1, 4, 12, 24)
"""How many of the best plans are sparsified, for each effort."""


def plans(problem: Problem, bound: float = math.inf) -> list[OraclePlan]:
    """Return plans with Toffoli gates, and the plain phase polynomials that they must beat."""
    flat = spectral.plans(problem) if _rotations_may_pay(problem, bound) else []
    work = planning_budget(
        problem.options,
        len(flat[0].plan.terms) if flat else 1000,
        len(problem.qubits),
        problem.repeats,
    )
    masked = _masked(problem, flat)
    if looks_random(problem.function):
        # The few products that turn up by chance do not repay their long way on a device.
        rebased, work = [], 0 if masked or problem.on_device else work // 3
    else:
        rebased = list(_rebased(problem, work // 5))
    found = masked + _with_products(problem, flat, work * (2 if rebased else 3) // 3)
    for steps, inner in rebased:
        plain = inner.polynomials[:2]
        for plan, turned in plain + _with_products(inner, plain, work // 2 // len(rebased)):
            found.append(OraclePlan(rebase(plan, steps), turned))
    found.sort(key=lambda each: each.plan.estimate)
    for index, (plan, turned) in enumerate(found[: _SPARSIFIED[problem.options.effort]]):
        found[index] = OraclePlan(sparsify(plan, problem.rng), turned)
    return flat + found + [each for each in masked if each not in found]


def _rotations_may_pay(problem: Problem, bound: float) -> bool:
    """Tell whether a phase polynomial is short enough to factor, or could beat the alternatives."""
    function = problem.function
    if not problem.has_spectrum:
        return False
    if 1 << function.num_inputs <= MAX_TERMS or looks_random(function):
        return True
    size = max(map(problem.splitter.least_size, function.table().columns))
    if size <= MAX_TERMS or size > bound:
        return size <= MAX_TERMS
    try:
        cover = minimize(function, effort=0)
    except LimitError:
        return True
    return size < _GATES_A_LITERAL * sum(cube.mask.bit_count() for cube in cover)


def _with_products(problem: Problem, flat: list[OraclePlan], work: int) -> list[OraclePlan]:
    size = len(problem.qubits)
    num_ancillas = max(0, min(problem.options.num_clean_ancillas, MAX_WIRES - size, size))
    polynomials = [plan.terms for plan, _ in flat]
    factored = factored_plans(polynomials, size, num_ancillas, problem.on_device, work, problem.rng)
    found = [OraclePlan(p, c.turned) for c, its in zip(flat, factored, strict=True) for p in its]
    bound = min((plan.estimate for plan, _ in flat + found), default=float("inf"))
    return found + [
        OraclePlan(plan) for plan in _cube_plans(problem, num_ancillas, bound, work // 2)
    ]


def _masked(problem: Problem, flat: list[OraclePlan]) -> list[OraclePlan]:
    """Return plans that take about a rotation a table entry, if ``flat`` takes more."""
    entries = problem.function.num_outputs << problem.function.num_inputs
    if (
        problem.phase
        or not flat
        or min(len(plan.terms) for plan, _ in flat) < _MASKED_SHARE * entries
    ):
        return []
    masked = masked_plans(problem.function.table(), problem.options.num_clean_ancillas)
    return [OraclePlan(plan) for plan in masked]


def _rebased(problem: Problem, work: int) -> Iterator[tuple[tuple[Substitution, ...], Problem]]:
    """Yield gates on the inputs that shorten the polynomials, and the oracle that is left."""
    function = problem.function
    if not problem.options.effort or not 3 < function.num_inputs <= _MAX_REBASED_INPUTS:
        return
    seen = set()
    for prices in _PRICES[: problem.options.effort + 1]:
        steps, table = shorten(function.table(), prices, work // _SUBSTITUTION_WORK)
        if table not in seen and any(addend.mask for _, addend in steps):
            seen.add(table)
            yield steps, problem.with_function(BooleanFunction.from_table(table))


def _cube_plans(problem: Problem, num_ancillas: int, bound: float, work: int) -> list[Plan]:
    """Return plans from the cubes, unless there are so many that ``bound`` is out of reach."""
    function, size = problem.function, len(problem.qubits)
    if size > MAX_WIRES or looks_random(function):
        return []
    with suppress(LimitError):
        if len(minimize(function, effort=0)) <= min(_MAX_CUBES, bound / 2):
            cover = minimize(function, effort=problem.options.effort, seed=problem.options.seed)
            products = cover_products(cover, function.num_inputs, phase=problem.phase)
            return trie_plans(products, size, num_ancillas, work, problem.rng)
    return []


def search(
    function: BooleanFunction, options: Options, *, phase: bool, bound: float = math.inf
) -> QuantumCircuit | None:
    """Return the best plan's circuit, or None if none has a network or comes near ``bound``."""
    problem = Problem(function, options, phase=phase)
    found = plans(problem, bound)
    return problem.circuit([c for c in found if c.plan.estimate <= _HOPELESS * bound])


def synthesize(
    function: BooleanFunction, options: Options, *, phase: bool = False
) -> QuantumCircuit:
    """Build the oracle with the ancillas that pay, or in place where none is allowed.

    A function too large for the search gets the shared products of the method ``esop``.
    """
    circuit = search(function, options, phase=phase)
    return esop.synthesize(function, options, phase=phase) if circuit is None else circuit
