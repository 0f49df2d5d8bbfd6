"""The phase oracle of a function of prime-valued digits."""

from __future__ import annotations

from .boolean_phase_oracle import BooleanPhaseOracle
from .qudit_gate import QuditGate


class QuditPhaseOracle(QuditGate):
    """The gate |x⟩ → ω^f(x) |x⟩ with ω = exp(2πi/k), global phase included.

    Digit j is in binary on the j-th group of ⌈log₂ k⌉ qubits, and a state with an unused code gets
    no phase. For k = 2 the ``from_`` methods return a ``BooleanPhaseOracle``.

    >>> import numpy as np
    >>> oracle = QuditPhaseOracle.from_polynomial("x0^2", k=3)
    >>> np.angle(oracle.to_matrix().diagonal(), deg=True).round().tolist()
    [0.0, 120.0, 120.0, 0.0]
    """

    gate_name = "qudit_phase_oracle"
    is_phase = True
    _boolean_class = BooleanPhaseOracle
