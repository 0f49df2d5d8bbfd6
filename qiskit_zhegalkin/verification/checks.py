"""The checks, and the order in which they suit a circuit of a given size."""

from __future__ import annotations

import cmath
import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property, partial
from typing import NamedTuple

from qiskit import QuantumCircuit

from ..algebra.limits import LimitError
from . import by_cases, dense, matrix_product
from .claim import Claim
from .program import Program, read_circuit
from .result import Counterexample, Finding, Observation
from .samples import choose_states, vary_outputs

CHECKS = ("auto", "unitary", "random_states", "symbolic", "sampling")

QUICK_WORK = 1 << 28
"""Amplitudes times steps that Aer gets through in about a second."""

SLOW_WORK = 1 << 35
"""Amplitudes times steps that are worth waiting for once the symbolic check has given up."""

NUM_SAMPLES = 4096
"""Basis states of the sampling check."""

ONE_BY_ONE_WORK = 50_000
"""States times steps, where samples have to be simulated one by one."""


class Outcome(NamedTuple):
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

    def plan(self, check: str) -> Iterator[Callable[[], Outcome]]:
        """Yield the attempts that make up one of :data:`CHECKS`, best first."""
        auto, vector_size = check == "auto", 1 << self.program.num_wires
        has_kickback = self.claim.oracle.k == 2 and not self.claim.oracle.is_phase
        unitary_size = dense.unitary_size(self.program, self.claim)
        if check == "unitary" or (auto and self._fits(unitary_size, QUICK_WORK)):
            yield self._unitary
        elif check == "random_states" or (auto and self._fits(vector_size, QUICK_WORK)):
            yield self._random_state
        if check in ("auto", "symbolic"):
            if has_kickback:
                yield partial(self._symbolic, kickback=True)
            yield partial(self._symbolic, kickback=False)
        if auto and self.claim.num_states <= NUM_SAMPLES:
            yield partial(self._sample, kickback=False)
        if auto and self._fits(vector_size, SLOW_WORK):
            yield self._random_state
        if check in ("auto", "sampling"):
            yield partial(self._sample, kickback=False)
            if has_kickback:
                yield partial(self._sample, kickback=True)
            yield self._sample_one_by_one

    def confirm(self, finding: Finding) -> Counterexample | None:
        """Run the suspects alone, and return the first that the circuit gets wrong."""
        faults = (self._fault(state, finding.is_global_phase) for state in finding.suspects)
        return next(filter(None, faults), None)

    def _unitary(self) -> Outcome:
        finding = dense.check_unitary(self.program, self.claim, self.atol)
        is_whole = self.claim.num_states == 1 << self.claim.width
        what = "the whole unitary" if is_whole else f"the unitary for all {_states(self.claim)}"
        return Outcome("unitary", True, f"{what} on {self._qubits} in Aer", finding)

    def _random_state(self) -> Outcome:
        finding = dense.check_random_state(self.program, self.claim, self.atol, self.seed)
        what = f"a random superposition of all {_states(self.claim)} on {self._qubits} in Aer"
        return Outcome("random_states", False, what, finding)

    def _symbolic(self, *, kickback: bool) -> Outcome:
        claim = Claim(self.claim.oracle) if kickback else self.claim
        finding = by_cases.check_symbolically(self.program, claim, self.atol, kickback=kickback)
        what = f"all {_states(claim)} on {self._qubits} symbolically"
        return Outcome("symbolic", True, what, self._if_binding(finding, claim))

    def _sample(self, *, kickback: bool) -> Outcome:
        claim = Claim(self.claim.oracle) if kickback else self.claim
        states = choose_states(self.program, claim, NUM_SAMPLES, self.seed)
        if kickback and len(states) < claim.num_states:
            # A wrong value shows only where its output is in |−⟩.
            states = sorted({varied for state in states for varied in vary_outputs(state, claim)})
        finding = by_cases.check_states(self.program, claim, self.atol, states, kickback=kickback)
        return self._sampled(len(states), claim, self._if_binding(finding, claim))

    def _sample_one_by_one(self) -> Outcome:
        count = max(6, ONE_BY_ONE_WORK // (len(self._elementary_program.steps) + 100))
        states = choose_states(self.program, self.claim, count, self.seed)
        phases = []
        for state in states:
            fault = self._fault(state, is_global_phase=True)
            phases.append(cmath.exp(1j * fault.phase_error) if fault else 1)
            if (fault and fault.fault != "global phase") or abs(phases[-1] - phases[0]) > self.atol:
                return self._sampled(len(states), self.claim, Finding([state, states[0]]))
        finding = Finding(states[:1], True) if abs(phases[0] - 1) > self.atol else None
        return self._sampled(len(states), self.claim, finding)

    def _sampled(self, count: int, claim: Claim, finding: Finding | None) -> Outcome:
        is_all = count == claim.num_states
        share = "all" if is_all else f"a sample of {count:,} of the"
        return Outcome("sampling", is_all, f"{share} {_states(claim)} on {self._qubits}", finding)

    def _if_binding(self, finding: Finding | None, claim: Claim) -> Finding | None:
        """Pass on a finding, unless it is against a stronger claim than the one to check."""
        if finding is not None and claim.clean_outputs != self.claim.clean_outputs:
            raise LimitError("The circuit needs its outputs to start at 0.")
        return finding

    def _fault(self, state: int, is_global_phase: bool) -> Counterexample | None:
        seen, program = self._observe(state)
        return Counterexample.from_observation(
            state,
            self.claim.image(state),
            seen,
            width=self.claim.width,
            final_qubits=program.final_qubits,
            is_global_phase=is_global_phase,
            atol=self.atol / 2,
        )

    def _observe(self, state: int) -> tuple[Observation, Program]:
        """Run one basis state, on the first simulator that can."""
        vector_size = 1 << self.program.num_wires
        if not self._fits(vector_size, QUICK_WORK):
            with suppress(LimitError):
                return by_cases.observe(self.program, state, self.atol), self.program
        if self._fits(vector_size, SLOW_WORK):
            return dense.observe(self.program, state), self.program
        return matrix_product.observe(self._elementary_program, state), self._elementary_program

    @cached_property
    def _elementary_program(self) -> Program:
        return read_circuit(self.circuit, self.claim.width, keep_controls=False)

    def _fits(self, amplitudes: int, work: int) -> bool:
        """Whether Aer can do it. Setting up and comparing cost as much as some 60 steps."""
        steps = len(self.program.steps) + 60
        return amplitudes <= dense.MAX_AMPLITUDES and amplitudes * steps <= work

    @property
    def _qubits(self) -> str:
        return f"{self.program.num_wires} qubit{'s' * (self.program.num_wires != 1)}"


def _states(claim: Claim) -> str:
    count, base = claim.num_states, claim.oracle.k if claim.used_codes_only else 2
    size = f"{count:,}" if count < 10**6 else f"{base}^{round(math.log(count, base))}"
    limits = ["outputs at 0"] * claim.clean_outputs + ["no unused code"] * claim.used_codes_only
    return f"{size} basis states" + (f" with {' and '.join(limits)}" if limits else "")
