"""The checks, and the order in which they suit a circuit of a given size."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from typing import NamedTuple

from qiskit import QuantumCircuit

from ..algebra.limits import LimitError
from ..logic.xag.function import GraphFunction
from ..simulation import dense, matrix_product
from ..simulation.claim import Claim
from ..simulation.comparison import Finding, Observation
from ..simulation.program import Program, read_circuit
from ..simulation.samples import choose_states, vary_outputs, with_every_input
from ..simulation.steps import fused_steps
from . import by_cases
from .result import Counterexample

CHECKS = ("auto", "unitary", "random_states", "symbolic", "sat", "sampling")

QUICK_WORK = 1 << 28
"""Amplitudes times steps that Aer gets through in about a second.

That is the whole unitary of about 10 qubits, or one state of about 20.
"""

SLOW_WORK = 1 << 35
"""Amplitudes times steps that are worth waiting for once the symbolic check has given up.

The width is then bounded by ``dense.MAX_AMPLITUDES``, at 26 qubits.
"""

NUM_SAMPLES = 4096
"""Basis states of the sampling check."""

NUM_PATH_SAMPLES = 1024
"""The same, where each state is run on a few dozen paths."""

MAX_LISTED_INPUTS = 14
"""Input qubits of an oracle for which the samples also hold every row of the table."""

ONE_BY_ONE_WORK = 400_000
"""States times steps times wires, where samples have to be simulated one by one."""


class CheckReport(NamedTuple):
    """A check that ran, whether passing it is proof, what it covered, and any fault it saw."""

    name: str
    is_proof: bool
    description: str
    finding: Finding | None


class Checks:
    """The checks of one circuit against one claim. One that cannot decide raises ``LimitError``."""

    def __init__(self, claim: Claim, circuit: QuantumCircuit, atol: float, seed: int) -> None:
        self.claim, self.circuit, self.atol, self.seed = claim, circuit, atol, seed
        self.program = read_circuit(circuit, claim.width)

    def attempts(self, check: str) -> Iterator[Callable[[], CheckReport]]:
        """Yield the attempts that make up one of :data:`CHECKS`, best first."""
        auto, vector_size = check == "auto", 1 << self.program.num_wires
        has_kickback, measures = not self.claim.is_phase, self.program.num_measurements
        if measures and check in ("unitary", "random_states", "symbolic"):
            raise ValueError(f'check="{check}" takes no measurements. Use check="auto".')
        unitary_size = dense.unitary_size(self.program, self.claim)
        if check == "unitary" or (auto and self._fits(unitary_size, QUICK_WORK)):
            yield self._unitary
        by_solver = [partial(self._solve, kickback=k) for k in (False, True)[: 1 + has_kickback]]
        # A graph's circuit follows its gates, and its decision diagram is seldom small.
        solver_first = measures or isinstance(self.claim.function, GraphFunction)
        if check == "sat" or (auto and solver_first):
            yield from by_solver
        if check == "random_states" or (auto and self._fits(vector_size, QUICK_WORK)):
            yield self._random_state
        bases = (True, False) if has_kickback else (False,)
        if auto and not solver_first and self.claim.k == 2:
            yield from (partial(self._symbolic, kickback=k, briefly=True) for k in bases)
            yield from by_solver
        if check in ("auto", "symbolic") and not measures:
            yield from (partial(self._symbolic, kickback=k) for k in bases)
        if auto and self.claim.num_states <= NUM_SAMPLES:
            yield partial(self._sample, kickback=False)
        if auto and self._fits(vector_size, SLOW_WORK):
            yield self._random_state
        if check in ("auto", "sampling"):
            yield partial(self._sample, kickback=False)
            if has_kickback:
                yield partial(self._sample, kickback=True)
            yield self._sample_paths
            if not measures:
                yield self._sample_one_by_one

    def confirm(self, finding: Finding) -> Counterexample | None:
        """Run the suspects alone, and return the first that the circuit gets wrong."""
        # The margin keeps rounding from clearing a state that was only just over the tolerance.
        faults = (self._fault(state, finding, self.atol / 2) for state in finding.suspects)
        return next(filter(None, faults), None)

    def _unitary(self) -> CheckReport:
        finding = dense.check_unitary(self.program, self.claim, self.atol)
        is_whole = self.claim.num_states == 1 << self.claim.width
        what = "the whole unitary" if is_whole else f"the unitary for all {_states(self.claim)}"
        return CheckReport("unitary", True, f"{what} on {self._qubits} in Aer", finding)

    def _random_state(self) -> CheckReport:
        finding = dense.check_random_state(self.program, self.claim, self.atol, self.seed)
        what = f"a random superposition of all {_states(self.claim)} on {self._qubits} in Aer"
        return CheckReport("random_states", False, what, finding)

    def _symbolic(self, *, kickback: bool, briefly: bool = False) -> CheckReport:
        finding = by_cases.check_symbolically(
            self.program, self.claim, self.atol, kickback=kickback, briefly=briefly
        )
        what = f"all {_states(self.claim)} on {self._qubits} symbolically"
        return CheckReport(
            "symbolic", True, what, self._if_binding(finding) if kickback else finding
        )

    def _solve(self, *, kickback: bool) -> CheckReport:
        # The proof takes a function's graphs for equal, and the samples do not.
        has_several = len(getattr(self.claim.function, "graphs", ())) > 1
        if has_several and (report := self._sample(kickback=kickback)).finding:
            return report
        finding = by_cases.check_by_solver(self.program, self.claim, self.atol, kickback=kickback)
        outcomes = " and every outcome of the measurements" * bool(self.program.num_measurements)
        what = f"all {_states(self.claim)} on {self._qubits}{outcomes} by SAT"
        return CheckReport("sat", True, what, self._if_binding(finding) if kickback else finding)

    def _sample(self, *, kickback: bool) -> CheckReport:
        claim = self.claim
        states = choose_states(self.program, claim, NUM_SAMPLES, self.seed)
        if len(states) < claim.num_states and claim.output_qubits.start <= MAX_LISTED_INPUTS:
            states = sorted({*states, *with_every_input(claim, self.seed)})
        if kickback:
            # A wrong value shows with only some of the outputs' basis states.
            claim = replace(claim, clean_outputs=False, used_codes_only=False)
            states = sorted({*states, *(v for state in states for v in vary_outputs(state, claim))})
        finding = by_cases.check_states(
            self.program, self.claim, self.atol, states, self.seed, kickback=kickback
        )
        return self._sampled(len(states), claim, self._if_binding(finding) if kickback else finding)

    def _sample_paths(self) -> CheckReport:
        states = choose_states(self.program, self.claim, NUM_PATH_SAMPLES, self.seed)
        finding = by_cases.check_paths(self.program, self.claim, self.atol, states, self.seed)
        what = self._sampled(len(states), self.claim, finding).description
        return CheckReport("sampling", False, f"{what}, each on a sample of its paths", finding)

    def _sample_one_by_one(self) -> CheckReport:
        work = (len(fused_steps(self._elementary_program)) + 100) * self.program.num_wires
        count = max(6, ONE_BY_ONE_WORK // work)
        states = choose_states(self.program, self.claim, count, self.seed)
        phases = []
        for state in states:
            fault = self._fault(state, Finding([state], True), self.atol)
            phases.append(cmath.exp(1j * fault.phase_error) if fault else 1)
            if (fault and fault.fault != "global phase") or abs(phases[-1] - phases[0]) > self.atol:
                return self._sampled(len(states), self.claim, Finding([state, states[0]]))
        finding = Finding(states[:1], True) if abs(phases[0] - 1) > self.atol else None
        return self._sampled(len(states), self.claim, finding)

    def _sampled(self, count: int, claim: Claim, finding: Finding | None) -> CheckReport:
        is_all = count == claim.num_states
        share = "all" if is_all else f"a sample of {count:,} of the"
        what = f"{share} {_states(claim)} on {self._qubits}"
        if self.program.num_measurements:
            is_all, what = False, f"{what}, with three sets of outcomes"
        return CheckReport("sampling", is_all, what, finding)

    def _if_binding(self, finding: Finding | None) -> Finding | None:
        """Pass on a finding from a run with any outputs, unless those outputs need not work."""
        if finding is not None and self.claim.is_partial and self.confirm(finding) is None:
            raise LimitError("The fault is on states that do not count.")
        return finding

    def _fault(self, state: int, finding: Finding, atol: float) -> Counterexample | None:
        seen, program = self._observe(state, finding.outcomes)
        count = program.num_measurements
        if count:  # Only a phase that tells the state from another can be seen.
            turn = self._observe(0, finding.outcomes)[0].amplitude / self.claim.image(0)[1]
            seen = seen._replace(amplitude=seen.amplitude * abs(turn) / turn)
        return Counterexample.from_observation(
            state,
            self.claim.image(state),
            seen,
            width=self.claim.width,
            final_qubits=program.final_qubits,
            is_global_phase=finding.is_global_phase,
            atol=atol,
            outcomes=f"{finding.outcomes:0{count}b}" if count else "",
        )

    def _observe(self, state: int, outcomes: int) -> tuple[Observation, Program]:
        """Run one basis state, on the first simulator that can."""
        run = partial(by_cases.observe, self.program, state, self.atol, outcomes)
        if self.program.num_measurements:
            with suppress(LimitError):
                return run(), self.program
            return run(by_paths=True), self.program
        if not self._fits(1 << self.program.num_wires, QUICK_WORK):
            for by_paths in (False, True):
                with suppress(LimitError):
                    return run(by_paths=by_paths), self.program
            with suppress(LimitError):
                program = self._elementary_program
                return matrix_product.observe(program, state), program
        if not self._fits(1 << self.program.num_wires, SLOW_WORK):
            raise LimitError("The state is too wide and too entangled to simulate.")
        return dense.observe(self.program, state), self.program

    @cached_property
    def _elementary_program(self) -> Program:
        return read_circuit(self.circuit, self.claim.width, keep_controls=False)

    def _fits(self, amplitudes: int, work: int) -> bool:
        """Whether Aer can do it. Setting up and comparing cost as much as some 60 steps."""
        if amplitudes > dense.MAX_AMPLITUDES or self.program.num_measurements:
            return False
        return amplitudes * (len(fused_steps(self.program)) + 60) <= work

    @property
    def _qubits(self) -> str:
        return f"{self.program.num_wires} qubit{'s' * (self.program.num_wires != 1)}"


def _states(claim: Claim) -> str:
    count, base = claim.num_states, claim.k if claim.used_codes_only else 2
    size = f"{count:,}" if count < 10**6 else f"{base}^{round(math.log(count, base))}"
    limits = ["outputs at 0"] * claim.clean_outputs + ["no unused code"] * claim.used_codes_only
    return f"{size} basis states" + (f" with {' and '.join(limits)}" if limits else "")
