"""The pass that gives Qiskit's adders, multipliers and sums cheaper circuits."""

from __future__ import annotations

import math
import warnings
from collections.abc import Collection
from dataclasses import replace

from qiskit import QuantumCircuit, transpile
from qiskit.circuit import Operation
from qiskit.circuit import library as gates
from qiskit.transpiler import TranspilerError

from ...library.building import build_circuit
from ...library.oracle_gate import with_hints
from ...synthesis import adders
from ...synthesis.choosing.pipeline import Declined, Strategy, choose
from ...synthesis.cost import two_qubit_cost
from ...synthesis.options import Options
from ..rewriting.arithmetic import ADDERS, WRITERS, count_inputs, writer_oracle
from ..rewriting.prices import PRICED, Prices
from ..rewriting.rewrite_pass import RewritePass
from ..rewriting.steps import CircuitStep, circuit_steps
from ..rewriting.terms import is_stated
from ..rewriting.values import ZERO, KnownValues


class BuildArithmetic(RewritePass):
    """Replace Qiskit's arithmetic gates where this package's circuits are cheaper.

    An adder keeps its unitary. A multiplier, weighted sum or quadratic form is replaced only where
    its outputs are proved to start at 0, which is all that Qiskit defines it for.

    Args:
        qubits_initially_zero: Whether the circuit starts from |0…0⟩.
        keep: The names of gates to leave alone.
        options: The effort and the metric for a wide function, which is built at once.
    """

    def __init__(
        self, *, qubits_initially_zero: bool, keep: Collection[str], options: Options
    ) -> None:
        super().__init__(qubits_initially_zero=qubits_initially_zero)
        self.keep, self.options = frozenset(keep), options

    def _rewrite(self, steps: list[CircuitStep], prices: Prices) -> list[CircuitStep]:
        if not any(isinstance(step.operation, ADDERS + WRITERS) for step in steps):
            return steps
        known = KnownValues(prices.num_qubits, initially_zero=prices.initially_zero)
        result: list[CircuitStep] = []
        for step in steps:
            is_kept = step.operation.name in self.keep
            result += [step] if is_kept else self._replacement(step, known, prices)
            known.follow(step)
            prices.advance([step])
        return result

    def _replacement(
        self, step: CircuitStep, known: KnownValues, prices: Prices
    ) -> list[CircuitStep]:
        gate, qubits, _ = step
        if isinstance(gate, gates.FullAdderGate) and gate.num_state_qubits == 1:
            return [step]  # Qiskit's takes one gate fewer.
        if isinstance(gate, ADDERS):
            return circuit_steps(_adder(gate), qubits)
        if not isinstance(gate, WRITERS) or set(known.of(qubits[count_inputs(gate) :])) != {ZERO}:
            return [step]
        strategies = [
            Strategy("adders, or Qiskit's own", lambda standings: _without_oracle(step, prices)),
            Strategy("as an oracle", lambda standings: self._as_oracle(step, known, prices)),
        ]
        return choose(f"a circuit for the gate {gate.name}", strategies, PRICED)[1]

    def _as_oracle(
        self, step: CircuitStep, known: KnownValues, prices: Prices
    ) -> tuple[float, list[CircuitStep]] | Declined:
        """Return the price and the steps of the oracle that writes the gate's value."""
        gate, qubits, _ = step
        if (oracle := writer_oracle(gate)) is None:
            return Declined("its value is no function that an oracle can hold")
        if not is_stated(oracle):
            new = [CircuitStep(with_hints(oracle, clean_outputs=True), qubits)]
            price = prices.total(new, rationed=False)
            return Declined("it is too large to price") if price is None else (price, new)
        # A graph needs its ancillas, and a later stage may not know that these are clean.
        values = known.of(range(prices.num_qubits))
        spare = [q for q, value in enumerate(values) if value == ZERO and q not in qubits]
        if not spare:
            return Declined("there is no clean ancilla")
        options = replace(self.options, num_clean_ancillas=len(spare), clean_outputs=True)
        circuit = build_circuit(oracle, "xag", options)
        places = [*qubits, *spare][: circuit.num_qubits]
        return two_qubit_cost(circuit), circuit_steps(circuit, places)


def _without_oracle(step: CircuitStep, prices: Prices) -> tuple[float, list[CircuitStep]]:
    """Return a multiplier as a row of controlled adders, and any other gate as it is."""
    gate, qubits, _ = step
    if isinstance(gate, gates.MultiplierGate):
        circuit = adders.multiplier(gate.num_state_qubits, gate.num_result_qubits)
        return two_qubit_cost(circuit), circuit_steps(circuit, qubits)
    return _preset_price(gate, prices.num_clean(qubits)), [step]


def _adder(gate: Operation) -> QuantumCircuit:
    if isinstance(gate, gates.FullAdderGate):
        return adders.full_adder(gate.num_state_qubits)
    return adders.adder(gate.num_state_qubits, carry_out=isinstance(gate, gates.HalfAdderGate))


def _preset_price(gate: Operation, num_clean: int) -> float:
    """Count Qiskit's two-qubit gates. It has no weighted sum for too few ancillas, and warns."""
    circuit = QuantumCircuit(gate.num_qubits + min(num_clean, gate.num_qubits))
    circuit.append(gate, range(gate.num_qubits))
    with warnings.catch_warnings(action="ignore"):
        try:
            compiled = transpile(circuit, basis_gates=["cx", "u"], optimization_level=0)
        except TranspilerError:
            return math.inf
    return compiled.num_nonlocal_gates()
