"""The ``spectral`` method: one Rz for each Walsh coefficient, in a network of CX gates."""

from __future__ import annotations

from qiskit import QuantumCircuit

from ...algebra.function import BooleanFunction
from ...algebra.limits import LimitError
from ..options import Options
from ..parity.planning.sparsify import sparsify
from ..parity.problem import MAX_SPECTRUM_ROWS, OraclePlan, Problem

_SLOPES = (0.2, 3)
"""What a parity's extra variables weigh in sparsifying: little all-to-all, and much on a device."""
_MAX_COMPARED = 20_000
"""Rotations from which a Gray walk takes every phase polynomial alike."""


def plans(problem: Problem) -> list[OraclePlan]:
    """Return the phase polynomials of the oracle, as they are and sparsified."""
    found = problem.polynomials[: 1 + 2 * problem.options.effort]
    if found and len(found[0].plan.terms) > _MAX_COMPARED:
        return found[:1]
    for plan, turned in found[: 1 + problem.options.effort]:
        for slope in _SLOPES:
            sparser = OraclePlan(sparsify(plan, problem.rng, slope), turned)
            if sparser not in found:
                found = [*found, sparser]
    return found


def synthesize(
    function: BooleanFunction, options: Options, *, phase: bool = False
) -> QuantumCircuit:
    """Build the oracle with no ancillas, and at most 2^(n+1) − 2 two-qubit gates for one output."""
    problem = Problem(function, options, phase=phase)
    circuit = problem.circuit(plans(problem))
    if circuit is None:
        raise LimitError(
            f"The function is too large for the method 'spectral': it reads "
            f"{problem.function.num_inputs} inputs, and the limit is {MAX_SPECTRUM_ROWS:,} table "
            "entries over all outputs. Use 'auto' or 'esop'."
        )
    return circuit
