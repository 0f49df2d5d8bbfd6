"""The verdict of a check."""

from __future__ import annotations

import cmath
import math
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias

from ..simulation.comparison import Observation

Fault: TypeAlias = Literal[
    "wrong value", "dirty ancilla", "superposition", "relative phase", "global phase", "measurement"
]

_ROUNDING_HINT = (
    "\nAn error this small can come from a transpiler that drops tiny rotations. "
    "A larger atol allows it."
)


@dataclass(frozen=True)
class Counterexample:
    """A basis state on which the circuit differs from the oracle.

    States are bit strings over the oracle's qubits, with qubit 0 on the right.

    Attributes:
        fault: ``"wrong value"``, ``"dirty ancilla"``, ``"superposition"``, ``"relative phase"``,
            ``"global phase"`` or ``"measurement"``, for one that depends on the input.
        input: The state put in, with every ancilla at 0.
        expected: The state that the oracle makes of it.
        observed: The state that the circuit makes of it, or the main part of a superposition.
        probability: The weight of ``observed``, with ``dirty_ancillas``, in the circuit's result.
        phase_error: The phase of ``observed`` less the oracle's phase, in radians.
        dirty_ancillas: The circuit's qubits that end at 1 instead of 0.
        outcomes: What the circuit's measurements gave, the first on the right.
    """

    fault: Fault
    input: str
    expected: str
    observed: str
    probability: float
    phase_error: float
    dirty_ancillas: tuple[int, ...] = ()
    outcomes: str = ""

    @classmethod
    def from_observation(
        cls,
        state: int,
        expected: tuple[int, complex],
        seen: Observation,
        *,
        width: int,
        final_qubits: list[int],
        is_global_phase: bool,
        atol: float,
        outcomes: str,
    ) -> Counterexample | None:
        """Name the way in which ``seen`` differs from ``expected``, if it does."""
        image, amplitude = expected
        observed = seen.state & (1 << width) - 1
        wires = range(width, len(final_qubits))
        dirty = tuple(sorted(final_qubits[wire] for wire in wires if seen.state >> wire & 1))
        phase_error = cmath.phase(seen.amplitude / amplitude)
        fault: Fault
        if not seen.is_fair:
            fault = "measurement"
        elif seen.leak > atol:
            fault = "superposition"
        elif observed != image:
            fault = "wrong value"
        elif dirty:
            fault = "dirty ancilla"
        elif abs(phase_error) > atol:
            fault = "global phase" if is_global_phase else "relative phase"
        else:
            return None
        before, right, after = (f"{bits:0{width}b}" for bits in (state, image, observed))
        return cls(fault, before, right, after, 1 - seen.leak**2, phase_error, dirty, outcomes)

    @property
    def is_slight(self) -> bool:
        """Whether the right state comes out, with an error in its amplitude below 0.001."""
        is_right = self.observed == self.expected and not self.dirty_ancillas
        is_right &= self.fault != "measurement"
        return is_right and self.probability > 1 - 1e-6 and abs(self.phase_error) < 1e-3

    def __str__(self) -> str:
        if self.fault == "measurement":
            return (
                f"measurement: with |{self.input}>, one is not a fair coin, and tells of the input"
            )
        given = f"with the outcomes {self.outcomes}, " if self.outcomes else ""
        start = f"{self.fault}: {given}|{self.input}> becomes"
        ancillas = ", ".join(map(str, self.dirty_ancillas))
        dirt = f" with ancilla qubit {ancillas} left at 1" if ancillas else ""
        if self.fault == "wrong value":
            return f"{start} |{self.observed}>{dirt} instead of |{self.expected}>"
        if self.fault == "dirty ancilla":
            return f"{start} |{self.observed}>{dirt}"
        if self.fault == "superposition":
            return (
                f"{start} |{self.observed}>{dirt} and, with probability "
                f"{1 - self.probability:.3g}, other states, instead of |{self.expected}> alone"
            )
        scope = ", as does every state checked" if self.fault == "global phase" else ""
        return (
            f"{start} |{self.observed}> but gains a phase of "
            f"{self.phase_error / math.pi:.6g} pi{scope}"
        )


@dataclass(frozen=True)
class Verification:
    """What :func:`verify` found. It is truthy when the circuit is exact.

    Attributes:
        check: ``"unitary"``, ``"random_states"``, ``"symbolic"``, ``"sat"`` or ``"sampling"``.
        is_proof: The verdict is settled, by covering every state or by a counterexample. If not,
            it is evidence.
        description: What the check did, in words.
        num_active_qubits: How many qubits were simulated.
        counterexample: A state on which the circuit is wrong, or None.
    """

    check: str
    is_proof: bool
    description: str = field(repr=False)
    num_active_qubits: int
    counterexample: Counterexample | None = None

    @property
    def exact(self) -> bool:
        """Whether the circuit passed."""
        return self.counterexample is None

    def __bool__(self) -> bool:
        return self.exact

    def __str__(self) -> str:
        if self.counterexample is not None:
            text = f"Not exact: checked {self.description}.\nCounterexample, {self.counterexample}."
            return text + (_ROUNDING_HINT if self.counterexample.is_slight else "")
        return f"Exact ({'proof' if self.is_proof else 'evidence'}): checked {self.description}."

    def to_dict(self) -> dict[str, Any]:
        """Return the verdict as plain values, fit for JSON."""
        counterexample = self.counterexample and dict(vars(self.counterexample))
        return {"exact": self.exact, **vars(self), "counterexample": counterexample}
