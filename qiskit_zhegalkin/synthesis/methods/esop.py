"""The ``esop`` method: a Toffoli network for a minimised XOR of cubes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from qiskit import QuantumCircuit

from ...algebra.cubes import Cover, without_minterms
from ...algebra.function import BooleanFunction
from ...algebra.limits import check_limit
from ...logic.cubes.minimizer import minimize, rival_covers
from ...logic.cubes.reshape import cover_weight
from ...logic.cubes.substitutions import shorten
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

_SMALL_COVER = 20  # cubes for which several budgets of ancillas are compared
_LONG_COVER = 12_000  # literals
_MAX_SEPARATE_OUTPUTS = 32
_MAX_REBASED_INPUTS = 16
_BASIS_WORK = (0, 20_000, 200_000, 2_000_000)
_SUBSTITUTION_PRICES = {"two_qubit": (0, 0.4, 1.2), "t": (0, 0.01, 1.2)}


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
    circuit = compose(function, options, phase=phase, max_literals=math.inf)
    assert circuit is not None
    return circuit


def compose(
    function: BooleanFunction, options: Options, *, phase: bool, max_literals: float
) -> QuantumCircuit | None:
    """Build as :func:`synthesize` does, or return None if the cover has over ``max_literals``."""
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
    ops = simplify(cheapest(_recipes(forms, num_outputs, options)).build())
    width = 1 + max((qubit for op in ops for qubit in op.qubits), default=0)
    num_ancillas = max(width - function.num_inputs - num_outputs, 0)
    circuit = blank_circuit(function.num_inputs, num_outputs, num_ancillas)
    append_ops(circuit, ops, clifford_t=options.metric == "t")
    return circuit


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


def _recipes(forms: list[_Form], num_outputs: int, options: Options) -> Iterator[Recipe]:
    _, function, (cover, *_) = forms[0]
    for num_ancillas in _budgets(cover, options):
        composer = OracleComposer(function.num_inputs, num_outputs, num_ancillas, options)
        yield composer.together([(form.change, c) for form in forms for c in form.covers])
        if options.clean_outputs and options.effort and 1 < num_outputs <= _MAX_SEPARATE_OUTPUTS:
            change, last, covers = forms[-1]
            separate = [minimize(last.select([j]), effort=1) for j in range(num_outputs)]
            if sum(map(len, separate)) <= 2 * len(covers[0]) + 8:
                yield within(change, composer.one_by_one(separate))


def _form(change: Recipe, function: BooleanFunction, options: Options) -> _Form:
    covers = rival_covers(function, effort=options.effort, seed=options.seed)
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


def _budgets(cover: Cover, options: Options) -> list[int]:
    """List the numbers of ancillas to compose for. No cube can use more than it has literals."""
    longest = max((cube.mask.bit_count() for cube in cover), default=0)
    most = min(options.num_clean_ancillas + options.num_dirty_ancillas, longest)
    if len(cover) > _SMALL_COVER:
        return [most]
    return sorted({0, min(most, 1), most})
