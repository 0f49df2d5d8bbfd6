"""``verify``: is a circuit exactly its oracle?"""

from __future__ import annotations

from contextlib import suppress
from numbers import Real
from typing import Any

from qiskit import QuantumCircuit

from ..algebra.limits import LimitError
from ..library.angle_gate import AngleGate
from ..library.arguments import natural_number
from ..library.building import oracle_claim
from ..library.oracle_gate import OracleGate
from ..library.permutation_oracle import PermutationOracle
from ..logic.xag.graph import MAX_GATES
from .angle_gates import verify_angle_gate
from .checks import CHECKS, Checks
from .result import Verification


def verify(
    oracle: OracleGate | PermutationOracle | AngleGate,
    circuit: QuantumCircuit | None = None,
    *,
    clean_outputs: bool = False,
    check: str = "auto",
    atol: float = 1e-6,
    seed: int = 0,
) -> Verification:
    """Check that a circuit is exactly an oracle, relative and global phase included.

    The circuit's qubits are the oracle's and then any ancillas, which start at 0 and must end at
    0. A transpiled circuit is read through its layout, and idle qubits cost nothing. One that
    measures must be right for every outcome, up to a phase that depends on the outcomes alone.

    Args:
        oracle: A Boolean or qudit oracle, bit-flip or phase, a permutation, a cost oracle or a
            fractional power. A symbolic angle or exponent is checked at two random values.
        circuit: The circuit to check. By default, ``oracle.synthesize()``.
        clean_outputs: Check only the states whose outputs start at 0.
        check: ``"unitary"`` or ``"random_states"`` (in Aer), ``"symbolic"``, ``"sat"`` or
            ``"sampling"``. ``"auto"`` takes the best of these that is feasible.
        atol: The largest error allowed in an amplitude, relative to its right size.
        seed: Seeds the random states and the samples.

    Returns:
        A result that is truthy when the circuit is exact. It has the ``check`` that ran, whether
        that ``is_proof``, and a ``counterexample`` or None.

    Raises:
        ValueError: The circuit is too narrow, has parameters that the gate lacks, or measures
            other than to undo a gate; or it is both too wide and too entangling to simulate.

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
    claim = None if isinstance(oracle, AngleGate) else oracle_claim(oracle, bool(clean_outputs))
    if circuit is None:
        promise: dict[str, Any] = {"clean_outputs": True} if claim and claim.clean_outputs else {}
        try:
            circuit = oracle.synthesize(**promise)
        except LimitError:  # A wide graph has no circuit without ancillas.
            circuit = oracle.synthesize(num_ancillas=MAX_GATES, **promise)
    if claim is None:
        return verify_angle_gate(
            oracle, circuit, seed, lambda its, bound: _decide(Checks(its, bound, atol, seed), check)
        )
    return _decide(Checks(claim, circuit, atol, seed), check)


def _decide(checks: Checks, check: str) -> Verification:
    """Run checks until one passes, or shows a fault that a single basis state confirms."""
    num_qubits, in_doubt = checks.program.num_wires, False
    for attempt in checks.attempts(check):
        with suppress(LimitError):
            name, is_proof, description, finding = attempt()
            if finding is not None:
                in_doubt = True
                if (counterexample := checks.confirm(finding)) is not None:
                    return Verification(name, True, description, num_qubits, counterexample)
            elif is_proof or not in_doubt:
                return Verification(name, is_proof, description, num_qubits)
    if in_doubt:
        raise LimitError(
            "The circuit differs from the oracle on a superposition, but no basis state was found "
            f"whose error is over atol={checks.atol:g}. Lower or raise that tolerance."
        )
    advice = "Verify its parts, or a narrower instance." if check == "auto" else 'Use check="auto".'
    raise LimitError(
        f"The circuit's {num_qubits} active qubits are too many or too entangled for "
        f'check="{check}". {advice}'
    )


def _check_arguments(oracle: object, circuit: object) -> None:
    if not isinstance(oracle, OracleGate | PermutationOracle | AngleGate):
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
