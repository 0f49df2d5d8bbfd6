"""What steps will cost in two-qubit gates, with a bound on the work of finding out."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterable
from dataclasses import replace
from functools import lru_cache
from operator import itemgetter

from qiskit import QuantumCircuit

from ...algebra.limits import LimitError, check_limit
from ...library.boolean_gate import BooleanGate
from ...library.building import build_circuit
from ...library.oracle_gate import OracleGate, with_hints
from ...synthesis import chooser
from ...synthesis.choosing import policy
from ...synthesis.choosing.metrics import Metric
from ...synthesis.choosing.pipeline import Declined, Standings, Strategy, choose
from ...synthesis.choosing.record import collected
from ...synthesis.cost import two_qubit_cost
from ...synthesis.methods import esop, xag
from ...synthesis.options import Options, counted
from .steps import CircuitStep
from .terms import SIGN, function_key, gate_term, is_stated

PRICED = Metric("two-qubit gates", itemgetter(0))
"""The metric for a choice between pairs of a price and the steps that have it."""


class Prices:
    """Prices the steps of one circuit, for all-to-all qubits.

    A pass calls :meth:`advance` as it goes, so that the spare qubits counted are those that
    Qiskit's ``HighLevelSynthesis`` will offer. Only so many different functions are estimated, in
    proportion to the steps passed, which keeps every pass linear in time.
    """

    def __init__(self, num_qubits: int, *, initially_zero: bool) -> None:
        self.num_qubits = num_qubits
        self.initially_zero = initially_zero
        self._allowance = float(policy.FREE_ESTIMATES)
        self._estimates: dict[tuple[object, Options, bool], int] = {}
        self.restart()

    @property
    def num_estimates(self) -> int:
        """How many different functions have been estimated."""
        return len(self._estimates)

    def restart(self) -> None:
        """Go back to the start of the circuit, for another sweep over it."""
        self._untouched = set(range(self.num_qubits)) if self.initially_zero else set()

    def advance(self, steps: Iterable[CircuitStep]) -> None:
        """Note that ``steps`` have been passed."""
        for step in steps:
            self._untouched.difference_update(step.qubits)
            self._allowance += 1 / policy.GATES_AN_ESTIMATE

    def num_clean(self, qubits: Iterable[int]) -> int:
        """Count the clean ancillas that a gate on ``qubits`` will be offered."""
        return len(self._untouched) - len(self._untouched.intersection(qubits))

    def is_cheaper(
        self, new: list[CircuitStep], old: list[CircuitStep], *, margin: int = 0
    ) -> bool:
        """Tell whether ``new`` is known to cost less than ``old``, by more than ``margin``."""
        if all(len(step.qubits) < 2 for step in new):
            return margin < 0 or any(len(step.qubits) > 1 for step in old)
        if (old_cost := self.total(old)) is None:
            return False

        def rewritten(standings: Standings) -> tuple[float, list[CircuitStep]] | Declined:
            price = self._bound(new, old_cost - margin)
            return Declined("no work is left to price it") if price is None else (price, new)

        strategies = [
            Strategy("as written", lambda standings: (old_cost - margin, old)),
            Strategy("as oracles", rewritten),
        ]
        qubits = sorted({qubit for step in old for qubit in step.qubits})
        subject = f"how to write {counted(len(old), 'gate')} on the qubits {qubits}"
        return choose(subject, strategies, PRICED)[1] is new

    def _bound(self, steps: list[CircuitStep], limit: int) -> float | None:
        """Bound the price of ``steps``, with no estimate where a formula is below ``limit``."""
        if (price := sum(map(_gray_walk_price, steps))) < limit:
            return price
        return self.total(steps, rationed=limit < policy.ALWAYS_WORTH_ESTIMATING)

    def with_due_effort(
        self, new: list[CircuitStep], old: list[CircuitStep], *, margin: int = 0
    ) -> list[CircuitStep]:
        """Return ``new``, with the least effort for its oracles unless they save over half.

        Gates that an estimate hardly beats were well chosen, and a search would gain little more.
        ``margin`` is as for :meth:`is_cheaper`.
        """
        half = ((self.total(old) or 0) - margin + 1) // 2
        if (price := self._bound(new, half)) is not None and price < half:
            return new
        return [
            step._replace(operation=with_hints(step.operation, max_effort=0))
            if isinstance(step.operation, OracleGate)
            else step
            for step in new
        ]

    def total(self, steps: Iterable[CircuitStep], *, rationed: bool = True) -> int | None:
        """Add up oracles, controlled X and Z gates and one-qubit gates, or return ``None``."""
        total = 0
        for step in steps:
            if len(step.qubits) > 1:
                if (price := self._price(step, rationed)) is None:
                    return None
                total += price
        return total

    def _price(self, step: CircuitStep, rationed: bool) -> int | None:
        operation, qubits = step.operation, step.qubits
        clean = self.num_clean(qubits)
        spares = Options(clean, self.num_qubits - len(qubits) - clean, effort=0)
        if not (isinstance(operation, OracleGate) and is_stated(operation)):
            spares = useful_spares(spares, len(qubits))
        if isinstance(operation, OracleGate):
            return self._estimate(operation, operation.hints.applied_to(spares), rationed)
        term = gate_term(operation, qubits)
        if term is None:
            return None
        num_controls = term.cube.mask.bit_count() - (term.targets == SIGN)
        fan_out = 2 * max(term.targets.bit_count() - 1, 0)
        return _mcx_price(num_controls, clean > 0, spares.num_dirty_ancillas) + fan_out

    def _estimate(self, oracle: OracleGate, options: Options, rationed: bool) -> int | None:
        key = (_shape(oracle), options, oracle.is_phase)
        if key not in self._estimates:
            if rationed:
                if self._allowance <= 0:
                    return None
                self._allowance -= min((oracle.num_qubits / 5) ** 2, 4)  # Wide ones take longer.
            try:
                with collected():  # A price is no decision, so its record is dropped.
                    self._estimates[key] = _quick_cost(oracle, options)
            except LimitError:
                return None
        return self._estimates[key]


def useful_spares(options: Options, num_qubits: int) -> Options:
    """Drop the spare qubits that a quick circuit will not use, so that more requests are alike."""
    useful = min(num_qubits, policy.MAX_PRICED_SPARES) if num_qubits > 3 else 0
    clean = min(options.num_clean_ancillas, useful)
    dirty = min(options.num_dirty_ancillas, useful - clean)
    return replace(options, num_clean_ancillas=clean, num_dirty_ancillas=dirty)


def _quick_cost(oracle: OracleGate, options: Options) -> int:
    function, phase = oracle.function, oracle.is_phase
    if is_stated(oracle):
        check_limit(
            "gates of a graph to price", len(function.graph.gates), policy.MAX_PRICED_GRAPH_GATES
        )
        return two_qubit_cost(xag.synthesize(function, options, phase=phase))
    if oracle.k == 2 and not function.is_dense and len(function.cover()) <= policy.FEW_CUBES:
        return two_qubit_cost(esop.synthesize(function, options, phase=phase))
    if oracle.k == 2:
        return chooser.estimate_cost(function, options, phase=phase)
    return two_qubit_cost(build_circuit(oracle, "auto", Options(effort=0)))


def _shape(oracle: OracleGate) -> Hashable:
    """Identify the function as far as its price goes: negating a lone cube's inputs is free."""
    if (
        oracle.k == 2
        and not is_stated(oracle)
        and not oracle.function.is_dense
        and len(cover := oracle.function.cover()) == 1
    ):
        ((cube, outputs),) = cover.items()
        return oracle.num_qubits, cube.mask.bit_count(), outputs.bit_count()
    return function_key(oracle)


def _gray_walk_price(step: CircuitStep) -> float:
    """Bound the price of a Boolean oracle by that of visiting every parity of its qubits."""
    oracle = step.operation
    if len(step.qubits) < 2:
        return 0
    if not isinstance(oracle, BooleanGate) or is_stated(oracle):
        return math.inf
    num_walks = 1 if oracle.is_phase else 1 + oracle.num_outputs
    return (num_walks << oracle.num_inputs) - 2


@lru_cache(maxsize=1024)
def _mcx_price(num_controls: int, has_clean: bool, num_dirty: int) -> int:
    if num_controls < 2:
        return num_controls
    if has_clean or num_controls == 2:
        return 6 * num_controls - 6
    circuit = QuantumCircuit(num_controls + 1 + num_dirty)
    circuit.mcx(list(range(num_controls)), num_controls)
    return two_qubit_cost(circuit)
