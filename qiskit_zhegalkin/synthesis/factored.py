"""The ``factored`` method: compute products once, and rotate the smaller function that is left.

The products come from two searches: one in the spectrum, which finds carries, counters and
multiplexers unasked, and one in the minimised cubes, which needs no table.
"""

from __future__ import annotations

from contextlib import suppress

from qiskit import QuantumCircuit

from ..algebra.esop import minimize
from ..algebra.function import BooleanFunction
from ..algebra.limits import LimitError
from . import spectral
from .effort import planning_budget
from .network.search import estimated_cost
from .network.wiring import MAX_WIRES
from .options import Options
from .plan import Plan
from .planning.factoring import factored_plans
from .planning.products import cover_products
from .planning.sparsify import sparsify
from .planning.trie import trie_plans
from .task import Candidate, Task

_MAX_CUBES = 300
_THINNED = (1, 4, 12, 24)
"""How many of the best plans are thinned out, for each effort."""


def candidates(task: Task) -> list[Candidate]:
    """Return plans with Toffoli gates, and the plain spectra that they must beat."""
    flat = spectral.candidates(task)
    size = len(task.qubits)
    num_ancillas = max(0, min(task.options.num_clean_ancillas, MAX_WIRES - size, size))
    work = planning_budget(task.options, len(flat[0].plan.terms) if flat else 1000)
    spectra = [plan.terms for plan, _ in flat]
    plans = factored_plans(spectra, size, num_ancillas, task.on_device, work, task.rng)
    found = [
        Candidate(p, turned) for (_, turned), its in zip(flat, plans, strict=True) for p in its
    ]
    bound = min((estimated_cost(plan) for plan, _ in flat + found), default=float("inf"))
    found += map(Candidate, _cube_plans(task, num_ancillas, bound, work // 2))
    found.sort(key=lambda candidate: estimated_cost(candidate.plan))
    for index, (plan, turned) in enumerate(found[: _THINNED[task.options.effort]]):
        found[index] = Candidate(sparsify(plan, task.rng), turned)
    return flat + found


def _cube_plans(task: Task, num_ancillas: int, bound: float, work: int) -> list[Plan]:
    """Return plans from the cubes, unless there are so many that ``bound`` is out of reach."""
    function, size = task.function, len(task.qubits)
    if size > MAX_WIRES or (task.spectra and function.num_inputs > 16 and bound > 10_000):
        return []
    with suppress(LimitError):
        if len(minimize(function, effort=0)) <= min(_MAX_CUBES, bound / 2):
            cover = minimize(function, effort=task.options.effort, seed=task.options.seed)
            products = cover_products(cover, function.num_inputs, phase=task.phase)
            return trie_plans(products, size, num_ancillas, work, task.rng)
    return []


def synthesize(
    function: BooleanFunction, options: Options, *, phase: bool = False
) -> QuantumCircuit:
    """Build the oracle with the ancillas that pay, or in place where none is allowed."""
    task = Task(function, options, phase=phase)
    return task.circuit(candidates(task), "factored")
