"""The values of a cost report."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from ..visualization.cost_table import Column, CostTable

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from qiskit import QuantumCircuit

_HEADINGS = {
    "num_qubits": "qubits",
    "two_qubit_gates": "two-qubit gates",
    "two_qubit_depth": "two-qubit depth",
    "t_gates": "T gates",
    "t_depth": "T-depth",
    "depth": "depth",
    "estimated_success": "estimated success",
}


@dataclass(frozen=True)
class MethodCost:
    """The cost of one method's circuit. The figures are None if the method refused.

    Attributes:
        method: The method's name.
        num_qubits: The qubits in use, with ancillas and those that routing passes through.
        two_qubit_gates: CX gates, or the backend's own two-qubit gates.
        depth: Layers of one- and two-qubit gates.
        estimated_success: The chance of no fault from a gate or from waiting, or None without a
            backend.
        refusal: The size limit that the method would pass, or None.
        circuit: The circuit.
        t_gates: T and T† gates. None with a backend, or if the circuit has finer rotations.
        two_qubit_depth: Layers of two-qubit gates, which ``metric="depth"`` minimises.
        t_depth: Layers of T and T† gates. None where ``t_gates`` is.
    """

    method: str
    num_qubits: int | None = None
    two_qubit_gates: int | None = None
    depth: int | None = None
    estimated_success: float | None = None
    refusal: str | None = None
    circuit: QuantumCircuit | None = field(default=None, repr=False, compare=False)
    t_gates: int | None = None
    two_qubit_depth: int | None = None
    t_depth: int | None = None

    def to_dict(self) -> dict[str, Any]:
        """Return everything but the circuit, fit for JSON."""
        return {name: value for name, value in vars(self).items() if name != "circuit"}


@dataclass(frozen=True, repr=False)
class CostReport:
    """One :class:`MethodCost` for each method. Index it by a method's name, or iterate over it.

    Attributes:
        rows: The methods' costs.
        backend_name: The device, or None for all-to-all qubits.
        advice: Names a larger ``num_ancillas`` that would save half or more, or is None.
    """

    rows: tuple[MethodCost, ...]
    backend_name: str | None = None
    advice: str | None = None

    def __iter__(self) -> Iterator[MethodCost]:
        return iter(self.rows)

    def __getitem__(self, method: str) -> MethodCost:
        return {row.method: row for row in self.rows}[method]

    def to_dict(self) -> dict[str, Any]:
        """Return the report as plain values, fit for JSON."""
        methods = [row.to_dict() for row in self.rows]
        return {"backend": self.backend_name, "methods": methods, "advice": self.advice}

    def plot(self) -> Figure:
        """Draw a panel of bars for each figure, the best in colour. Needs the ``plot`` extra."""
        return self._table().plot()

    def __repr__(self) -> str:
        return self._table().text()

    def _repr_html_(self) -> str:
        return self._table().html()

    def _table(self) -> CostTable:
        hidden = {"t_gates" if self.backend_name else "estimated_success"}
        for name in ("two_qubit_depth", "t_depth"):
            if all(getattr(row, name) is None for row in self):
                hidden.add(name)
        columns = [
            Column(heading, [getattr(row, name) for row in self], name == "estimated_success")
            for name, heading in _HEADINGS.items()
            if name not in hidden
        ]
        notes = [f"{row.method} refused: {row.refusal}" for row in self if row.refusal]
        if not self.backend_name and any(r.t_gates is None and not r.refusal for r in self):
            notes.append("No T count is given for a circuit with rotations finer than T.")
        notes += [self.advice] if self.advice else []
        title = f"Cost on {self.backend_name or 'all-to-all qubits, in CX and one-qubit gates'}"
        return CostTable(title, [row.method for row in self], columns, notes)
