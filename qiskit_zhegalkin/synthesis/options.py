"""What a caller may ask of any synthesis method."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

MetricName: TypeAlias = Literal["two_qubit", "t", "depth"]


@dataclass(frozen=True)
class Options:
    """The resources and promises that a synthesis method may use.

    A circuit's qubits are the inputs, the outputs (none for a phase oracle), the clean ancillas
    and the dirty ancillas, in that order. Ancillas after the last one used are left off.

    Attributes:
        num_clean_ancillas: Spare qubits that start at 0 and must end at 0.
        num_dirty_ancillas: Spare qubits in any state, which must be restored.
        clean_outputs: The outputs are known to start at 0.
        effort: 0 to 3, as Qiskit's ``optimization_level``. It bounds work, never time.
        metric: What to minimise: two-qubit gates, T gates for a Clifford+T target, or depth.
        seed: Seeds every randomised search.
        measure: The circuit may undo an AND by measuring it, and so need not be unitary.
    """

    num_clean_ancillas: int = 0
    num_dirty_ancillas: int = 0
    clean_outputs: bool = False
    effort: int = 2
    metric: MetricName = "two_qubit"
    seed: int = 0
    measure: bool = False

    def counting_gates(self) -> Options:
        """Return the options for a construction that can save gates, but knows nothing of depth."""
        return replace(self, metric="two_qubit") if self.metric == "depth" else self

    def __str__(self) -> str:
        given = [counted(self.num_clean_ancillas, "clean ancilla")]
        given += [counted(self.num_dirty_ancillas, "dirty ancilla")] * (self.num_dirty_ancillas > 0)
        given += ["clean outputs"] * self.clean_outputs + ["measurements"] * self.measure
        return f"({', '.join(given)}, level {self.effort}, seed {self.seed})"


def counted(number: int, noun: str) -> str:
    """Write a number with its noun, in the singular or the plural."""
    return f"{number:,} {noun}{'s' * (number != 1)}"
