"""The ``spectral`` method: one Rz for each Walsh coefficient, in a network of CX gates."""

from __future__ import annotations

from qiskit import QuantumCircuit

from ..algebra.function import BooleanFunction
from ..algebra.limits import LimitError
from .options import Options
from .planning.sparsify import sparsify
from .task import MAX_SPECTRUM_ROWS, Candidate, Task

_SLOPES = (0.2, 3)


def candidates(task: Task) -> list[Candidate]:
    """Return the spectra of the oracle, as they are and thinned out."""
    found = task.spectra[: 1 + 2 * task.options.effort]
    for plan, turned in found[: 1 + task.options.effort]:
        for slope in _SLOPES:
            thinned = Candidate(sparsify(plan, task.rng, slope), turned)
            if thinned not in found:
                found = [*found, thinned]
    return found


def synthesize(
    function: BooleanFunction, options: Options, *, phase: bool = False
) -> QuantumCircuit:
    """Build the oracle with no ancillas, and at most 2^(n+1) − 2 two-qubit gates for one output."""
    task = Task(function, options, phase=phase)
    circuit = task.circuit(candidates(task))
    if circuit is None:
        raise LimitError(
            f"The function is too large for the method 'spectral': it reads "
            f"{task.function.num_inputs} inputs, and the limit is {MAX_SPECTRUM_ROWS:,} table "
            "entries over all outputs. Use 'auto' or 'esop'."
        )
    return circuit
