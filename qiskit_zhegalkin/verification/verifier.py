"""Chooses a check that suits a circuit's size, and confirms any fault on one basis state."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from numbers import Real

from qiskit import QuantumCircuit

from ..algebra.limits import LimitError
from ..library.oracle_gate import OracleGate, natural_number
from . import by_cases, dense, matrix_product
from .claim import Claim
from .program import Program, read_circuit
from .result import Counterexample, Finding, Observation, Verification
from .samples import choose_states

CHECKS = ("auto", "unitary", "random_states", "symbolic", "sampling")

QUICK_WORK = 1 << 29
"""Amplitudes times steps that Aer gets through in about a second."""

SLOW_WORK = 1 << 36
"""Amplitudes times steps that are worth waiting for when the symbolic check has given up."""

NUM_SAMPLES = 4096
"""Basis states of the sampling check."""

SINGLE_STATE_WORK = 50_000
"""States times steps, where states have to be simulated one by one."""


def verify(
    oracle: OracleGate,
    circuit: QuantumCircuit | None = None,
    *,
    clean_outputs: bool = False,
    check: str = "auto",
    atol: float = 1e-6,
    seed: int = 0,
) -> Verification:
    """Check that a circuit is exactly an oracle, relative and global phase included.

    The circuit's qubits are the oracle's and then any ancillas, which start at 0 and must end at
    0. A transpiled circuit is read through its layout, and idle qubits cost nothing.

    Args:
        oracle: A Boolean or qudit oracle, bit-flip or phase.
        circuit: The circuit to check. By default, ``oracle.synthesize()``.
        clean_outputs: Check only the states whose outputs start at 0.
        check: ``"unitary"`` or ``"random_states"`` (in Aer), ``"symbolic"`` or ``"sampling"``.
            ``"auto"`` takes the first of these that is feasible.
        atol: The largest error allowed in an amplitude, relative to its right size.
        seed: Seeds the random states and the samples.

    Returns:
        A result that is truthy when the circuit is exact. It has the ``check`` that ran, whether
        that ``is_proof``, and a ``counterexample`` or None.

    Raises:
        ValueError: The circuit is too narrow, has parameters, or is not unitary; or it is both too
            wide and too entangling to simulate.

    >>> from qiskit_zhegalkin import BooleanOracle
    >>> oracle = BooleanOracle.from_truth_table("0001")
    >>> print(verify(oracle))
    Exact (proof): checked the whole unitary on 3 qubits in Aer.
    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.rccx(0, 1, 2)
    >>> print(verify(oracle, circuit).counterexample)
    relative phase: |101> becomes |101> but gains a phase of 1 pi
    """
    _check_arguments(oracle, circuit)
    check_options(check, atol)
    seed = natural_number("seed", seed)
    if circuit is None:
        circuit = oracle.synthesize(clean_outputs=clean_outputs)
    claim = Claim(
        oracle,
        clean_outputs=bool(clean_outputs) and not oracle.is_phase,
        used_codes_only=getattr(oracle, "unused_codes", "keep") == "free",
    )
    verifier = _Verifier(claim, circuit, atol, seed)
    return getattr(verifier, check)()


def _check_arguments(oracle: object, circuit: object) -> None:
    if not isinstance(oracle, OracleGate):
        raise ValueError(
            f"verify takes an oracle and then a circuit, but received a {type(oracle).__name__} "
            "first. Make the oracle with, for example, BooleanOracle.from_truth_table."
        )
    if not isinstance(circuit, QuantumCircuit | None):
        raise ValueError(
            f"The circuit must be a QuantumCircuit, but received a {type(circuit).__name__}. "
            "Append a gate to a circuit to verify it."
        )


def check_options(check: str, atol: float) -> None:
    """Refuse a ``check`` or an ``atol`` that :func:`verify` does not take."""
    if check not in CHECKS:
        raise ValueError(f"check= is one of {', '.join(CHECKS)}, but received {check!r}.")
    if not isinstance(atol, Real) or not 1e-9 <= atol <= 0.1:
        raise ValueError(f"atol= is from 1e-09 to 0.1, but received {atol!r}.")


class _Verifier:
    """One method for each of :data:`CHECKS`. One that cannot decide raises ``LimitError``."""

    def __init__(self, claim: Claim, circuit: QuantumCircuit, atol: float, seed: int) -> None:
        self.claim, self.circuit, self.atol, self.seed = claim, circuit, atol, seed
        self.program = read_circuit(circuit, claim.width)
        self.unconfirmed = False
        """Whether a check saw a fault that no basis state has shown yet."""

    def auto(self) -> Verification:
        vector_size = 1 << self.program.num_wires
        if self._fits(dense.unitary_size(self.program, self.claim), QUICK_WORK):
            return self.unitary()
        if self._fits(vector_size, QUICK_WORK):
            return self.random_states()
        with suppress(LimitError):
            return self.symbolic()
        if self.claim.num_states > NUM_SAMPLES and self._fits(vector_size, SLOW_WORK):
            return self.random_states()
        return self.sampling()

    def unitary(self) -> Verification:
        finding = dense.check_unitary(self.program, self.claim, self.atol)
        what = f"the whole unitary on {self._qubits} in Aer"
        return self._verdict(finding, "unitary", what, is_proof=True)

    def random_states(self) -> Verification:
        finding = dense.check_random_state(self.program, self.claim, self.atol, self.seed)
        what = f"a random superposition of all {self._states} on {self._qubits} in Aer"
        return self._verdict(finding, "random_states", what, is_proof=False)

    def symbolic(self) -> Verification:
        what = f"all {self._states} on {self._qubits} symbolically"
        attempt = partial(by_cases.check_symbolically, self.program, atol=self.atol)
        with suppress(LimitError):
            return self._in_either_basis(attempt, "symbolic", what, is_proof=True)
        raise LimitError('The symbolic check cannot decide this circuit. Use check="auto".')

    def sampling(self) -> Verification:
        def attempt(claim: Claim, *, kickback: bool) -> Finding | None:
            states = choose_states(self.program, claim, NUM_SAMPLES, self.seed)
            counts.append(len(states))
            return by_cases.check_states(self.program, claim, self.atol, states, kickback=kickback)

        counts: list[int] = []
        with suppress(LimitError):
            verdict = self._in_either_basis(attempt, "sampling", "", is_proof=False)
            return self._with_sample_count(verdict, counts[-1])
        if self._fits(1 << self.program.num_wires, SLOW_WORK):
            return self.random_states()
        return self._sample_one_by_one()

    def _sample_one_by_one(self) -> Verification:
        count = max(6, SINGLE_STATE_WORK // (len(self._elementary_program.steps) + 100))
        states = choose_states(self.program, self.claim, count, self.seed)
        faults = map(self._counterexample, states)
        first = fault = next(faults)
        if first is None:
            fault = next(filter(None, faults), None)
        elif first.fault == "relative phase" and all(
            other is not None
            and other.fault == first.fault
            and abs(math.remainder(other.phase_error - first.phase_error, math.tau)) <= self.atol
            for other in faults
        ):
            fault = replace(first, fault="global phase")
        return self._with_sample_count(self._result(fault, "sampling", "", False), len(states))

    def _with_sample_count(self, verdict: Verification, count: int) -> Verification:
        is_all = self.claim.num_states <= count and (self.claim.num_states <= NUM_SAMPLES)
        share = "all" if is_all else f"{count:,} of the"
        what = f"{share} {self._states} on {self._qubits}"
        return replace(verdict, description=what, is_proof=verdict.is_proof or is_all)

    def _in_either_basis(
        self, attempt: Callable[..., Finding | None], check: str, what: str, *, is_proof: bool
    ) -> Verification:
        """Try the outputs in |±⟩, which checks every output state, and then in |0⟩ and |1⟩."""
        if self.claim.oracle.k == 2 and not self.claim.oracle.is_phase:
            with suppress(LimitError):
                finding = attempt(Claim(self.claim.oracle), kickback=True)
                if finding is None or not self.claim.clean_outputs:
                    return self._verdict(finding, check, what, is_proof=is_proof)
        return self._verdict(attempt(self.claim, kickback=False), check, what, is_proof=is_proof)

    def _verdict(
        self, finding: Finding | None, check: str, what: str, *, is_proof: bool
    ) -> Verification:
        if finding is None:
            return self._result(None, check, what, is_proof)
        faults = (self._counterexample(s, finding.is_global_phase) for s in finding.suspects)
        fault = next(filter(None, faults), None)
        self.unconfirmed |= fault is None
        return self._result(fault, check, what, False)

    def _result(
        self, fault: Counterexample | None, check: str, what: str, is_proof: bool
    ) -> Verification:
        if fault is None and self.unconfirmed and not is_proof:
            raise LimitError(
                "The circuit differs from the oracle on a superposition, but by no more than "
                f"atol={self.atol:g} on any basis state tried. Lower or raise that tolerance."
            )
        return Verification(
            check, is_proof or fault is not None, what, self.program.num_wires, fault
        )

    def _counterexample(self, state: int, is_global_phase: bool = False) -> Counterexample | None:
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
        size = 1 << self.program.num_wires
        if self._fits(size, QUICK_WORK):
            return dense.observe(self.program, state), self.program
        with suppress(LimitError):
            return by_cases.observe(self.program, state, self.atol), self.program
        if self._fits(size, SLOW_WORK):
            return dense.observe(self.program, state), self.program
        with suppress(LimitError):
            return matrix_product.observe(self._elementary_program, state), self._elementary_program
        raise LimitError(
            f"The circuit entangles its {self._qubits} too much to be simulated. Verify its parts, "
            "or a narrower instance."
        )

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

    @property
    def _states(self) -> str:
        count = self.claim.num_states
        base = self.claim.oracle.k if self.claim.used_codes_only else 2
        size = f"{count:,}" if count < 10**6 else f"{base}^{round(math.log(count, base))}"
        return f"{size} basis states"
