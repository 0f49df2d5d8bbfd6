"""The ``esop`` method: a Toffoli network for a minimised XOR of cubes."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from qiskit import QuantumCircuit

from ...algebra.cubes import Cover, without_minterms
from ...algebra.function import BooleanFunction
from ...algebra.limits import LimitError, check_limit
from ...logic.cubes.minimizer import candidate_covers, minimize
from ...logic.cubes.reshape import cover_weight
from ...logic.cubes.substitutions import shorten
from ..choosing.metrics import METRICS
from ..gate_list import simplify
from ..lowering import append_ops
from ..options import Options
from ..registers import blank_circuit
from ..toffoli.controlled_gates import cover_circuit
from ..toffoli.formula import cube_formula
from ..toffoli.oracle import OracleComposer
from ..toffoli.recipes import Recipe, cheapest, fixed, in_turn, within
from ..toffoli.toggles import TOGGLES

MAX_LITERALS = 1 << 20
"""Literals of the minimised cover."""

_SMALL_COVER = 20
"""Up to this many cubes, a gate or two is several percent, so fewer ancillas are tried as well."""
_LONG_COVER = 12_000
"""Literals of a cover that takes seconds to compose even once."""
_MAX_SEPARATE_OUTPUTS = 32
"""Clean outputs that are also written one by one, for which each is minimised by itself."""
_MAX_REBASED_INPUTS = 16
_BASIS_WORK = (0, 20_000, 200_000, 2_000_000)
"""The search for gates that shorten a cover works on the table, and this bounds it by effort."""
_SUBSTITUTION_PRICES = {"two_qubit": (0, 0.4, 1.2), "t": (0, 0.01, 1.2)}
"""What such a gate of no, one and two controls must save, in terms of the polynomials."""
_COMPOSING_GAIN = 2
"""The most that other covers and a search are expected to divide a first price by."""


class _Form(NamedTuple):
    """Gates that change the inputs, the function of the changed inputs, and its covers."""

    change: Recipe
    function: BooleanFunction
    covers: list[Cover]


def definition(function: BooleanFunction, *, phase: bool = False) -> QuantumCircuit:
    """Build the plain circuit of multi-controlled gates, with negated controls where they help."""
    cover = minimize(function, effort=1)
    return cover_circuit(cover, function.num_inputs, function.num_outputs, phase=phase)


def synthesize(
    function: BooleanFunction, options: Options, *, phase: bool = False
) -> QuantumCircuit:
    """Build the bit-flip oracle of ``function``, or its phase oracle if ``phase``.

    Of equally cheap circuits, the one with the fewest ancillas is kept.
    """
    circuit = compose(function, options, phase=phase)
    assert circuit is not None
    return circuit


def compose(
    function: BooleanFunction,
    options: Options,
    *,
    phase: bool,
    max_literals: float = math.inf,
    bound: float = math.inf,
) -> QuantumCircuit | None:
    """Build as :func:`synthesize` does, unless that is not worth its time.

    It returns None if the cover has over ``max_literals``, or is far from the price ``bound``.
    """
    if not function.num_inputs:
        return definition(function, phase=phase)
    num_outputs = 0 if phase else function.num_outputs
    forms = _forms(function, options, max_literals)
    if not forms:
        return None
    if options.effort < 3 and function.is_dense and _literals(forms[0].covers[0]) > _LONG_COVER:
        # Clean ancillas would multiply the ways to compose it, so they count as dirty.
        spare = options.num_clean_ancillas + options.num_dirty_ancillas
        options = replace(options, effort=0, num_clean_ancillas=0, num_dirty_ancillas=spare)
    cover = forms[0].covers[0]
    # No cube can use more ancillas than it has literals.
    longest = max((cube.mask.bit_count() for cube in cover), default=0)
    most = min(options.num_clean_ancillas + options.num_dirty_ancillas, longest)
    composer = partial(OracleComposer, function.num_inputs, num_outputs, options=options)

    def build(composer: OracleComposer) -> QuantumCircuit:
        ops = simplify(cheapest(_recipes(forms, composer, options)).build())
        width = 1 + max((qubit for op in ops for qubit in op.qubits), default=0)
        num_ancillas = max(width - function.num_inputs - num_outputs, 0)
        circuit = blank_circuit(function.num_inputs, num_outputs, num_ancillas)
        append_ops(circuit, ops, clifford_t=options.metric == "t")
        return circuit

    if len(cover) <= _SMALL_COVER:
        return _best_rung(lambda count: build(composer(count)), most, longest, options)
    widest = composer(most)
    if (
        bound < math.inf
        and min(widest.estimate(form.covers[0]) for form in forms) > _COMPOSING_GAIN * bound
    ):
        return None
    return build(widest)


def _best_rung(
    build: Callable[[int], QuantumCircuit], most: int, longest: int, options: Options
) -> QuantumCircuit:
    """Compose for ever more ancillas while that pays, and for ``longest``, up to ``most``.

    A search with one ancilla more may end a few gates worse by chance. The numbers that are tried
    do not depend on ``most``, so a larger budget only adds circuits to choose from.
    """
    price, count, prices = METRICS[options.metric].price, 0, dict[int, float]()
    circuits: dict[int, QuantumCircuit] = {}
    while count <= most:
        lowest = min(prices.values(), default=math.inf)
        with suppress(LimitError):
            circuits[count] = build(count)
            prices[count] = price(circuits[count])
        has_stalled = count >= 2 and prices.get(count, math.inf) >= lowest < math.inf
        if count == longest:
            break
        count = longest if has_stalled else min(count + max(count // 3, 1), longest)
    return circuits[min(prices, key=prices.__getitem__)] if prices else build(most)


def has_long_cover(function: BooleanFunction) -> bool:
    """Tell whether a table's first cover is so long that composing it takes seconds."""
    return function.is_dense and _literals(minimize(function, effort=0)) > _LONG_COVER


def _literals(cover: Cover) -> int:
    return sum(cube.mask.bit_count() for cube in cover)


def _is_too_long(cover: Cover, most: float) -> bool:
    """Tell whether a cover has over ``most`` literals, and refuse one past the method's limit."""
    if _literals(cover) > most:
        return True
    advice = "Use the method 'spectral' for a dense table."
    check_limit("literals for the method 'esop'", _literals(cover), MAX_LITERALS, advice)
    return False


def _forms(function: BooleanFunction, options: Options, max_literals: float) -> list[_Form]:
    """Return the function as it is, and after gates on its inputs that shorten its cover."""
    changes = [(fixed([]), function)]
    rebases = options.effort and function.num_inputs <= _MAX_REBASED_INPUTS
    if options.effort < 3 and has_long_cover(function):
        # There is time to compose only one such cover, and to reshape it little.
        changes += _rebased(function, options) if rebases else ()
        changes = [min(changes, key=lambda change: cover_weight(minimize(change[1], effort=0)))]
        if _is_too_long(minimize(changes[0][1], effort=0), 3 * max_literals):
            return []
        if has_long_cover(changes[0][1]):
            options = replace(options, effort=min(options.effort, 1))
        rebases = False
    forms = [_form(*changes[0], options)]
    cover = forms[0].covers[0]
    if _is_too_long(cover, max_literals):
        return []
    for change in _rebased(function, options) if rebases and len(cover) > 1 else ():
        if cover_weight((form := _form(*change, options)).covers[0]) < cover_weight(cover):
            forms.append(form)
    return forms


def _recipes(forms: list[_Form], composer: OracleComposer, options: Options) -> Iterator[Recipe]:
    yield composer.together([(form.change, cover) for form in forms for cover in form.covers])
    change, last, covers = forms[-1]
    if options.clean_outputs and options.effort and 1 < last.num_outputs <= _MAX_SEPARATE_OUTPUTS:
        separate = [minimize(last.select([j]), effort=1) for j in range(last.num_outputs)]
        if sum(map(len, separate)) <= 2 * len(covers[0]) + 8:
            yield within(change, composer.one_by_one(separate))


def _form(change: Recipe, function: BooleanFunction, options: Options) -> _Form:
    covers = candidate_covers(function, effort=options.effort, seed=options.seed)
    spare = options.num_clean_ancillas + options.num_dirty_ancillas + function.num_outputs - 1
    if options.metric == "t" and not spare and function.num_inputs > 2:
        # A cube that leaves no qubit idle has no Clifford+T circuit.
        covers = [without_minterms(cover, function.num_inputs) for cover in covers]
    return _Form(change, function, covers)


def _rebased(
    function: BooleanFunction, options: Options
) -> Iterator[tuple[Recipe, BooleanFunction]]:
    """Find gates on the inputs, with one control and then two, that shorten the polynomials."""
    toggles = TOGGLES[options.metric]
    for degree in (1, 2):
        prices = _SUBSTITUTION_PRICES[options.metric][: degree + 1]
        steps, table = shorten(function.table(), prices, _BASIS_WORK[options.effort])
        if any(addend.mask.bit_count() >= degree for _, addend in steps):
            gates = [toggles.recipe(cube_formula(addend), target) for target, addend in steps]
            yield in_turn(gates), BooleanFunction.from_table(table)
