"""The pass that finds oracles in circuits made without this package."""

from __future__ import annotations

from collections.abc import Collection
from functools import cache

from qiskit.circuit import Operation
from qiskit.circuit.library import IntegerComparatorGate, XGate
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPluginManager

from ...algebra.bits import mask_of
from ...library.oracle_gate import OracleGate
from ..rewriting.block import Block
from ..rewriting.hadamards import Piece, drop_hadamard_pairs, split_into_pieces, steps_of
from ..rewriting.prices import Prices
from ..rewriting.recognition import recognize
from ..rewriting.rewrite_pass import RewritePass
from ..rewriting.runs import commuting_runs
from ..rewriting.steps import CircuitStep
from ..rewriting.tidying import tidy
from ..rewriting.undone_runs import UndoneRuns
from ..rewriting.unwrap import unwrap


class CollectOracles(RewritePass):
    """Turn gates that amount to an oracle into oracle gates, which are then synthesised afresh.

    It takes Qiskit's ``BitFlipOracleGate``, ``PhaseOracleGate`` and ``IntegerComparatorGate``, and
    this package's gates after a QPY or OpenQASM round trip. Where that saves two-qubit gates, it
    also takes runs of X and Z gates with any controls, reading H-MCX-H as a controlled Z. Adjacent
    inverses on one qubit are cancelled first. Any other operation, a barrier or measurement
    included, ends a run. It works inside control flow, and opens custom gates that hold such gates.
    It never changes the unitary, global phase included.

    >>> from qiskit import QuantumCircuit
    >>> from qiskit.circuit.library import BitFlipOracleGate
    >>> circuit = QuantumCircuit(4)
    >>> _ = circuit.append(BitFlipOracleGate("a ^ b & c"), range(4))
    >>> print(CollectOracles()(circuit)[0].operation.polynomials[0])
    x1*x2 + x0

    Args:
        qubits_initially_zero: Whether untouched qubits can be priced as clean ancillas.
        keep: The names of custom gates not to open, such as those that the target has.
    """

    def __init__(self, *, qubits_initially_zero: bool = True, keep: Collection[str] = ()) -> None:
        super().__init__(qubits_initially_zero=qubits_initially_zero)
        self.keep = frozenset(keep)

    def _recognize(self, operation: Operation) -> Operation | None:
        is_kept = isinstance(operation, IntegerComparatorGate) and operation.name in self.keep
        return None if is_kept else recognize(operation)

    def _rewrite(self, steps: list[CircuitStep], prices: Prices) -> list[CircuitStep]:
        steps = tidy(unwrap(steps, self.keep | _names_with_plugins(), self._recognize))
        for sweep in (_collect_commuting, _collect_undone):
            prices.restart()
            steps = drop_hadamard_pairs(sweep(split_into_pieces(steps), prices), steps)
        return steps


@cache
def _names_with_plugins() -> frozenset[str]:
    return frozenset(HighLevelSynthesisPluginManager().plugins_by_op)


def _collect_commuting(pieces: list[Piece], prices: Prices) -> list[CircuitStep]:
    result: list[CircuitStep] = []
    for run in commuting_runs(pieces):
        steps = steps_of(run)
        if _is_worth_trying(run):
            block = Block()
            for piece in run:
                for term in piece.terms or ():
                    block.apply(term)
            oracles = block.steps(_leading_flips(run))
            if prices.is_cheaper(oracles, steps):
                steps = prices.with_due_effort(oracles, steps)
        result += steps
        prices.advance(steps)
    return result


def _collect_undone(pieces: list[Piece], prices: Prices) -> list[CircuitStep]:
    result: list[CircuitStep] = []
    finder, position = UndoneRuns(pieces, prices), 0
    while position < len(pieces):
        steps, position = finder.cheapest(position)
        result += steps
        prices.advance(steps)
    return result


def _is_worth_trying(run: list[Piece]) -> bool:
    """Pass over what cannot get cheaper: a lone oracle or small gate, or a tree of CX and CZ."""
    if run[0].terms is None:
        return False
    wide = [step for step in steps_of(run) if len(step.qubits) > 1]
    if len(wide) == 1:
        return len(wide[0].qubits) > 4 and not isinstance(wide[0].operation, OracleGate)
    num_qubits = len({qubit for step in wide for qubit in step.qubits})
    return any(len(step.qubits) > 2 for step in wide) or len(wide) >= num_qubits > 0


def _leading_flips(run: list[Piece]) -> int:
    """Return the mask of the qubits on which the run starts with an X."""
    first = {qubit: step for step in reversed(steps_of(run)) for qubit in step.qubits}
    return mask_of(qubit for qubit, step in first.items() if isinstance(step.operation, XGate))
