"""The ``esop`` method: a Toffoli network for a minimised XOR of cubes."""

from __future__ import annotations

from collections.abc import Iterator

from qiskit import QuantumCircuit

from ..algebra.cubes import Cover
from ..algebra.esop import minimize
from ..algebra.function import BooleanFunction
from ..algebra.limits import check_limit
from .controlled_gates import cover_circuit
from .options import Options
from .registers import blank_circuit
from .toffoli.lowering import append_ops
from .toffoli.network import Plan, cheapest, simplify
from .toffoli.oracle import OraclePlanner

MAX_LITERALS = 1 << 20
"""Literals of the minimised cover."""

_SMALL_COVER = 64  # cubes for which several budgets of ancillas are compared
_MAX_SEPARATE_OUTPUTS = 32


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
    cover = minimize(function, effort=options.effort, seed=options.seed)
    literals = sum(cube.mask.bit_count() for cube in cover)
    check_limit(
        "literals for the method 'esop'",
        literals,
        MAX_LITERALS,
        "Use the method 'spectral' for a dense table.",
    )
    num_outputs = 0 if phase else function.num_outputs
    ops = simplify(cheapest(_plans(function, cover, num_outputs, options)).build())
    width = 1 + max((qubit for op in ops for qubit in op.qubits), default=0)
    num_ancillas = max(width - function.num_inputs - num_outputs, 0)
    circuit = blank_circuit(function.num_inputs, num_outputs, num_ancillas)
    append_ops(circuit, ops, clifford_t=options.metric == "t")
    return circuit


def _plans(
    function: BooleanFunction, cover: Cover, num_outputs: int, options: Options
) -> Iterator[Plan]:
    separate = []
    if options.clean_outputs and options.effort and 1 < num_outputs <= _MAX_SEPARATE_OUTPUTS:
        separate = [
            minimize(function.select([output]), effort=options.effort - 1, seed=options.seed)
            for output in range(num_outputs)
        ]
    for num_ancillas in _budgets(cover, options):
        planner = OraclePlanner(function.num_inputs, num_outputs, num_ancillas, options)
        yield planner.together(cover)
        if separate and sum(map(len, separate)) <= 2 * len(cover) + 8:
            yield planner.one_by_one(separate)


def _budgets(cover: Cover, options: Options) -> list[int]:
    """List the numbers of ancillas to plan for. No cube can use more than it has literals."""
    longest = max((cube.mask.bit_count() for cube in cover), default=0)
    most = min(options.num_clean_ancillas + options.num_dirty_ancillas, longest)
    if len(cover) > _SMALL_COVER:
        return [most]
    return sorted({0, min(most, 1), most})
