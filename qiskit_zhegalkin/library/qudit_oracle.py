"""The shift oracle of a function of prime-valued digits."""

from __future__ import annotations

from .boolean_oracle import BooleanOracle
from .qudit_gate import QuditGate
from .qudit_phase_oracle import QuditPhaseOracle


class QuditOracle(QuditGate):
    """The gate |x, y⟩ → |x, y + f(x) mod k⟩, digit by digit, with no relative or global phase.

    The inputs come first and then the outputs, each digit in binary on ⌈log₂ k⌉ qubits. A state
    with an unused code (k or more) in any input is left alone, and so is an output that holds one.
    For k = 2 the ``from_`` methods return a ``BooleanOracle``.

    >>> oracle = QuditOracle.from_truth_table([0, 1, 2, 1, 2, 0, 2, 0, 1], k=3)
    >>> print(oracle.polynomials[0])
    x0 + x1
    >>> oracle.num_qubits, oracle.evaluate(2 + 2 * 3), oracle.inverse().evaluate(2 + 2 * 3)
    (6, 1, 2)
    """

    gate_name = "qudit_oracle"
    _boolean_class = BooleanOracle

    def to_phase_oracle(self, *, output: int | str | None = None) -> QuditPhaseOracle:
        """Return the gate |x⟩ → ω^f(x) |x⟩ with ω = exp(2πi/k).

        Args:
            output: Which output f is, by number or name, where there are several.
        """
        outputs = range(self.num_outputs) if output is None else [self._output_index(output)]
        gate = QuditPhaseOracle(
            self.function.select(outputs),
            input_names=self.input_names,
            output_names=self.output_names and [self.output_names[j] for j in outputs],
            unused_codes=self.unused_codes,
            label=self.label,
        )
        gate.unspecified = self.unspecified.changed(lambda free: free.select(outputs))
        return gate
