"""A Boolean or a qudit oracle as a diagonal, which can be built on a coupling graph."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Protocol

from qiskit import QuantumCircuit

from ...algebra.function import BooleanFunction
from ...library.building import build_circuit, is_permutation, qudit_problem
from ...library.oracle_gate import OracleGate
from ...logic.xag.function import quick_flat
from ...synthesis.choosing import policy
from ...synthesis.choosing.record import collected
from ...synthesis.cost import two_qubit_cost
from ...synthesis.methods import factored, spectral
from ...synthesis.options import Options
from ...synthesis.parity.diagonal import diagonal_network
from ...synthesis.parity.network import Network
from ...synthesis.parity.networks.site import Site
from ...synthesis.parity.problem import OraclePlan, Problem, looks_random
from ..rewriting.terms import is_stated
from .baseline import Baseline, cubes_baseline, textbook_baseline


class DiagonalForm(Protocol):
    """An oracle as ``before``, a network on its ``qubits``, and ``after``."""

    qubits: Sequence[int]
    before: QuantumCircuit
    after: QuantumCircuit
    pairs: Counter[tuple[int, int]]
    """The two-qubit gates of ``before``."""

    def symmetry(self) -> Sequence[int]:
        """Label the network's variables, alike where exchanging them changes nothing."""

    def baseline(self) -> Baseline:
        """Return what ``auto`` must beat."""

    def network(self, site: Site, bound: float) -> Network | None:
        """Search the site, among the plans that take about ``bound`` gates or fewer all-to-all."""


def as_diagonal(gate: Any, method: str, options: Options, repeats: int) -> DiagonalForm | None:
    """Return the form of ``gate``, or None if ``method`` builds no network."""
    if method not in ("auto", "spectral", "factored") or is_permutation(gate):
        return None
    if gate.k == 2:
        flat = quick_flat(gate.function)
        # A table of a stated problem is its list of solutions.
        if flat is None or (
            is_stated(gate) and flat.is_dense and gate.num_inputs > policy.SMALL_INPUTS
        ):
            return None
        boolean = _BooleanForm(gate, flat, method, options, repeats)
        return boolean if len(boolean.qubits) > 1 else None
    from ...synthesis.qudit.methods import diagonal_form

    form = diagonal_form(qudit_problem(gate))
    return None if form is None else _QuditForm(gate, options, *form)


class _BooleanForm:
    def __init__(
        self, gate: OracleGate, flat: BooleanFunction, method: str, options: Options, repeats: int
    ) -> None:
        self._gate, self._method = gate, method
        self._problem = Problem(flat, options, phase=gate.is_phase, on_device=True, repeats=repeats)
        self.qubits: Sequence[int] = self._problem.qubits
        self.before = self.after = QuantumCircuit(gate.num_qubits)
        self.pairs: Counter[tuple[int, int]] = Counter()

    def symmetry(self) -> Sequence[int]:
        function = self._problem.function
        n, m = function.num_inputs, function.num_outputs
        kinds = list(range(len(self.qubits)))
        for j in range(n):
            for other in sorted({*kinds[:j]}):
                order = [{j: other, other: j}.get(i, i) for i in range(n)]
                if function.remap(order, n, range(m), m) == function:
                    kinds[j] = other
                    break
        return kinds

    def baseline(self) -> Baseline:
        problem = self._problem
        best = min((plan.estimate for plan, _ in self._plans), default=0)
        if best in policy.UNBEATEN_PLAN_GATES or looks_random(problem.function):
            return Baseline()
        given = self._gate.function, problem.options, problem.phase
        found = [cubes_baseline(*given)]
        if not 0 < best < policy.UNBEATEN_PLAN_GATES.stop:
            found.append(textbook_baseline(*given))
        return min(found, key=lambda baseline: baseline.gates)

    def network(self, site: Site, bound: float) -> Network | None:
        hopeful = [c for c in self._plans if c.plan.estimate <= bound]
        return self._problem.network(hopeful, site)

    @cached_property
    def _plans(self) -> list[OraclePlan]:
        return (spectral if self._method == "spectral" else factored).plans(self._problem)


class _QuditForm:
    def __init__(
        self,
        gate: OracleGate,
        options: Options,
        before: QuantumCircuit,
        terms: dict[int, float],
        after: QuantumCircuit,
    ) -> None:
        self._gate, self._options, self._terms = gate, options, terms
        self.qubits: Sequence[int] = range(gate.num_qubits)
        self.before, self.after = before, after
        places = ([before.find_bit(q).index for q in i.qubits] for i in before.data)
        self.pairs = Counter((min(on), max(on)) for on in places if len(on) == 2)

    def symmetry(self) -> Sequence[int]:
        return self.qubits

    def baseline(self) -> Baseline:
        quick = replace(self._options, effort=min(self._options.effort, 1))
        with collected():
            return Baseline("auto", two_qubit_cost(build_circuit(self._gate, "auto", quick)))

    def network(self, site: Site, bound: float) -> Network | None:
        if len(self._terms) > bound:
            return None
        return diagonal_network(self._terms, len(self.qubits), self._options, site)
