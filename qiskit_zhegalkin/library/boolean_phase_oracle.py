"""The phase oracle of a Boolean function."""

from __future__ import annotations

from .boolean_gate import BooleanGate


class BooleanPhaseOracle(BooleanGate):
    """The gate |x⟩ → (−1)^f(x) |x⟩, with variable j on qubit j.

    It is exact: a constant term of f is a global phase of −1, which shows under a control. It has
    the constructors of :class:`BooleanOracle`, for functions of one output.

    >>> from qiskit_zhegalkin import BooleanOracle
    >>> BooleanOracle.from_truth_table("0111").to_phase_oracle().block_matrix().diagonal()
    array([ 1, -1, -1, -1])
    """

    gate_name = "boolean_phase_oracle"
    is_phase = True

    def to_phase_oracle(self) -> BooleanPhaseOracle:
        """Return this gate, so that code can take either kind of oracle."""
        return self
