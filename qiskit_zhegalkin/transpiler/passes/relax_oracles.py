"""The pass that gives an oracle a cheaper circuit where its surroundings allow one."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Literal

from qiskit.circuit import Barrier

from ...algebra.bits import set_bits
from ...library.boolean_oracle import BooleanOracle
from ...library.oracle_gate import OracleGate, with_hints
from ...synthesis import relative_phase
from ...synthesis.choosing import policy
from ...synthesis.options import Options
from ..rewriting.block import Block
from ..rewriting.prices import Prices
from ..rewriting.rewrite_pass import RewritePass
from ..rewriting.steps import CircuitStep, circuit_steps
from ..rewriting.terms import function_key, gate_term, has_promise, is_stated
from ..rewriting.values import ZERO, KnownValues


class RelaxOracles(RewritePass):
    """Use less than an exact oracle where the rest of the circuit makes up the difference.

    An oracle here is a bit-flip or qudit oracle, or an X gate with two or more controls.

    - If its outputs provably start at 0, or end at 0, it is marked for the circuit that is right
      only then.
    - If a later copy undoes it, and every one of its qubits by then holds the value that it left,
      the two become a circuit with relative phases and its inverse. No barrier may part them.
    - If its one output is provably |−⟩, it becomes a phase oracle.

    With ``qubits_initially_zero=False`` the unitary never changes, since then only a reset makes a
    state known.

    Args:
        qubits_initially_zero: Whether the circuit starts from |0…0⟩.
        optimization_level: How hard to search for a circuit with relative phases.
        metric: ``"t"`` to keep to Toffoli gates, for a Clifford+T target.
        on_device: Whether the oracles that remain will be built on the device's graph.
    """

    def __init__(
        self,
        *,
        qubits_initially_zero: bool = True,
        optimization_level: int = 2,
        metric: Literal["two_qubit", "t", "depth"] = "two_qubit",
        on_device: bool = False,
    ) -> None:
        super().__init__(qubits_initially_zero=qubits_initially_zero)
        self.optimization_level = optimization_level
        self.metric = metric
        self.on_device = on_device

    def _rewrite(self, steps: list[CircuitStep], prices: Prices) -> list[CircuitStep]:
        if not any(map(_outputs, steps)):
            return steps
        known = KnownValues(prices.num_qubits, initially_zero=prices.initially_zero)
        result: list[list[CircuitStep]] = []
        not_undone: dict[Hashable, int] = {}
        last_barrier = [-1] * prices.num_qubits
        for position, step in enumerate(steps):
            result.append([step])
            outputs = _outputs(step)
            if isinstance(step.operation, Barrier):
                for qubit in step.qubits:
                    last_barrier[qubit] = position
            if not outputs:
                known.follow(step)
            elif len(outputs) == 1 and known.is_minus(outputs[0]):
                result[position] = _kick_back(step, known, prices)
            else:
                before = _situation(step, known)
                starts_clean = set(known.of(outputs)) == {ZERO}
                known.follow(step)
                if starts_clean or set(known.of(outputs)) == {ZERO}:
                    result[position] = _promise(step, prices, at_start=starts_clean)
                first = not_undone.pop(before, -1)
                if first <= max(last_barrier[qubit] for qubit in step.qubits):
                    not_undone[_situation(step, known)] = position
                elif pair := self._relative_pair(step, result[first] + result[position], prices):
                    result[first], result[position] = pair
            prices.advance([step])
        return [step for replacement in result for step in replacement]

    def _relative_pair(
        self, step: CircuitStep, exact: list[CircuitStep], prices: Prices
    ) -> tuple[list[CircuitStep], list[CircuitStep]] | None:
        oracle, qubits, _ = _as_oracle(step)
        if not isinstance(oracle, BooleanOracle) or is_stated(oracle):
            return None
        if (price := prices.total(exact)) is None:
            return None
        if self.on_device and len(qubits) > 4:
            price = int(price / policy.ROUTING_PREMIUM)
        is_few = prices.num_estimates <= policy.MAX_SEARCHED_ORACLES
        effort = self.optimization_level if is_few else 0
        if oracle is not step.operation and len(qubits) < 5:
            effort = 0  # Qiskit has the best gates for two and three controls.
        options = Options(effort=min(effort, oracle.hints.max_effort), metric=self.metric)
        circuit = relative_phase.synthesize(oracle.function, options, below=(price + 1) // 2)
        if circuit is None:
            return None
        return circuit_steps(circuit, qubits), circuit_steps(circuit.inverse(), qubits)


def _outputs(step: CircuitStep) -> tuple[int, ...]:
    """Return the qubits that an oracle adds to, and none for any other step."""
    operation, qubits = step.operation, step.qubits
    if len(qubits) < 3 or has_promise(operation):
        return ()
    if isinstance(operation, OracleGate):
        return qubits[operation.num_inputs * operation.qubits_per_digit :]
    term = gate_term(operation, qubits)
    return tuple(set_bits(term.targets)) if term else ()


def _as_oracle(step: CircuitStep) -> CircuitStep:
    term = gate_term(step.operation, step.qubits)
    if term is None:
        return step
    block = Block()
    block.apply(term)
    return block.steps()[0]


def _situation(step: CircuitStep, known: KnownValues) -> Hashable:
    """Identify an oracle, the qubits that it stands on and the values that they hold now."""
    if isinstance(step.operation, OracleGate):
        return function_key(step.operation), step.qubits, known.of(step.qubits)
    return gate_term(step.operation, step.qubits), known.of(sorted(step.qubits))


def _promise(step: CircuitStep, prices: Prices, *, at_start: bool) -> list[CircuitStep]:
    oracle, qubits, _ = _as_oracle(step)
    new = [
        CircuitStep(
            with_hints(oracle, clean_outputs=at_start, cleared_outputs=not at_start), qubits
        )
    ]
    return _if_cheaper(new, step, prices)


def _kick_back(step: CircuitStep, known: KnownValues, prices: Prices) -> list[CircuitStep]:
    oracle, qubits, _ = _as_oracle(step)
    chosen = _if_cheaper([CircuitStep(oracle.to_phase_oracle(), qubits[:-1])], step, prices)
    known.follow(chosen[0])
    return chosen


def _if_cheaper(new: list[CircuitStep], old: CircuitStep, prices: Prices) -> list[CircuitStep]:
    """An oracle always gains by being relaxed, but a controlled X may be cheaper as it is."""
    if isinstance(old.operation, OracleGate):
        return new
    return prices.with_due_effort(new, [old]) if prices.is_cheaper(new, [old]) else [old]
