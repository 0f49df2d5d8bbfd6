"""Conditions on long sums, such as a·b = N or a knapsack's limits, with the sums added up in place.

The graph of such a condition keeps a carry on an ancilla for nearly every bit that it adds. Here
one register of ancillas takes each compared sum in turn. All sums but the longest leave their
verdict on a flag, and are erased. The longest stays in the register. What is left of the function
reads the inputs, the flags and the register, and is chosen for like any other. Then all is undone.

For ``sum(x) > 15`` on 31 bits the register has five wires, and what is left reads only its top one.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from qiskit import QuantumCircuit

from ...algebra.bits import full_column
from ...logic.xag.arithmetic import Arithmetic, from_bits
from ...logic.xag.function import GraphFunction
from ...logic.xag.graph import FALSE, Comparison, Graph, Signal
from ...logic.xag.table_predicates import threshold_graph
from ..choosing import policy
from ..choosing.metrics import METRICS
from ..choosing.pipeline import Declined, Standings, would_lose
from ..options import counted
from ..registers import blank_circuit
from ..request import Features, Request
from ..toffoli.graph.moves import oracle_circuit
from .sums import MAX_DIGITS, Polynomial, register_moves

MAX_SUMS = 8
"""Of the comparisons, the longest so many are added up in place. The others stay in the graph."""


class _Test(NamedTuple):
    """A comparison, as a sum from 0 up that must equal ``bound``, or else be at least that."""

    terms: dict[int, int]
    width: int
    bound: int
    is_equality: bool
    signal: Signal
    """The signal of the graph that is 1 where the test holds."""

    @classmethod
    def of(cls, signal: Signal, comparison: Comparison) -> _Test:
        terms, is_equality = dict(comparison.terms), comparison.is_equality
        bound = -terms.pop(0, 0)
        if 2 * sum(weight < 0 for weight in terms.values()) > len(terms):
            # Adding is cheaper than subtracting, and s ≥ b is the negation of −s ≥ 1 − b.
            terms = {monomial: -weight for monomial, weight in terms.items()}
            bound, signal = (-bound, signal) if is_equality else (1 - bound, signal ^ 1)
        offset = -sum(weight for weight in terms.values() if weight < 0)
        width = sum(map(abs, terms.values())).bit_length()
        terms = {monomial: w % (1 << width) for monomial, w in (terms | {0: offset}).items()}
        return cls(terms, width, bound + offset, is_equality, signal)

    def verdict(self, graph: Graph, register: Sequence[Signal]) -> Signal:
        """Add the gates that read the verdict from a register that holds the sum."""
        do, total = Arithmetic(graph), from_bits([*register[: self.width], FALSE])
        return do.equal(total, self.bound) if self.is_equality else do.less(total, self.bound) ^ 1


def sums_compared_in_place(
    request: Request, solve: Callable[[Request], QuantumCircuit], standings: Standings
) -> QuantumCircuit | Declined:
    """Build the oracle around one register for its sums, or say why not."""
    function, options = request.function, request.options
    if not options.num_clean_ancillas:
        return Declined("there is no clean ancilla")
    graph, budget = _graph_with_comparisons(request.features), options.num_clean_ancillas
    if graph is None:
        return Declined("no long sum of inputs or their products is compared")
    if budget >= graph.num_ands:
        return would_lose("the graph has an ancilla for every carry")
    tests = sorted(map(_Test.of, graph.comparisons, graph.comparisons.values()), key=_digits)
    *flagged, kept = tests[-MAX_SUMS:]
    width = max(test.width for test in (*flagged, kept))
    if (needed := len(flagged) + width) > budget:
        return Declined(f"it needs {counted(needed, 'clean ancilla')}")
    if _digits(kept) > MAX_DIGITS:
        return would_lose(f"its sum has {_digits(kept):,} digits")

    n, m = function.num_inputs, 0 if request.phase else function.num_outputs
    inputs, ancillas = range(n), range(n + m, n + m + budget)
    flags, work = ancillas[: len(flagged)], ancillas[len(flagged) :]
    inner = replace(options, num_dirty_ancillas=0, measure=False)
    placed: list[tuple[QuantumCircuit, list[int]]] = []
    for test, flag in zip(flagged, flags, strict=True):
        verdict = Graph(test.width)
        verdict.outputs = [test.verdict(verdict, verdict.inputs)]
        spare = work[test.width :]
        fresh = replace(inner, num_clean_ancillas=len(spare), clean_outputs=True, effort=0)
        copy = solve(Request.of(GraphFunction(verdict), fresh, phase=False))
        adding = _adding(test, n, len(work), request)
        placed += [(adding, [*inputs, *work]), (copy, [*work[: test.width], flag, *spare])]
        placed.append((adding.inverse(), [*inputs, *work]))
    placed.append((_adding(kept, n, len(work), request), [*inputs, *work]))
    least = 2 * sum(METRICS[options.metric].price(part) for part, _ in placed)
    if not standings.metric.can_win(least, standings.best()):
        return would_lose(f"its sums alone take {least:,.0f}")

    wires = [*inputs, *flags, *work[: kept.width]]
    rest, read = GraphFunction(_rest(graph, flagged, kept), may_flatten=True).compact()
    spare = work[kept.width :]
    middle = solve(Request.of(rest, replace(inner, num_clean_ancillas=len(spare)), request.phase))
    undoing = [(part.inverse(), qubits) for part, qubits in reversed(placed)]
    placed += [(middle, [*(wires[j] for j in read), *range(n, n + m), *spare]), *undoing]
    used = max(max(qubits[: part.num_qubits], default=0) for part, qubits in placed) + 1
    circuit = blank_circuit(n, m, used - n - m)
    for part, qubits in placed:
        circuit.compose(part, qubits[: part.num_qubits], inplace=True)
    return circuit


@lru_cache(maxsize=16)
def _graph_with_comparisons(features: Features) -> Graph | None:
    """Look in the function's own graph, or read a small table as a threshold."""
    function = features.function
    if isinstance(function, GraphFunction):
        return function.graph if function.graph.comparisons else None
    is_small = function.is_dense and function.num_inputs in policy.TABLE_GRAPH_INPUTS
    if not is_small or function.num_outputs > 1 or features.is_random:
        return None
    (ones,), n = function.table().columns, function.num_inputs
    graph = threshold_graph(ones, ones ^ full_column(n), n)
    return graph if graph and graph.comparisons else None


def _digits(test: _Test) -> int:
    return sum(1 for _ in Polynomial(test.terms, 0, range(test.width)).digits())


def _adding(test: _Test, num_inputs: int, num_wires: int, request: Request) -> QuantumCircuit:
    """Return the gates that write the sum, up to phases, on the wires after the inputs."""
    metric, polynomial = request.options.metric, Polynomial(test.terms, 0, range(test.width))
    moves = register_moves(polynomial, num_inputs, num_wires, metric)
    return oracle_circuit(moves, num_inputs, 0, clifford_t=metric == "t")


def _rest(graph: Graph, flagged: Sequence[_Test], kept: _Test) -> Graph:
    """Return the function of the inputs, the flags and the register."""
    n = graph.num_inputs
    rest = Graph(n + len(flagged) + kept.width)
    flags, register = rest.inputs[n : n + len(flagged)], rest.inputs[n + len(flagged) :]
    verdicts = zip((*flagged, kept), (*flags, kept.verdict(rest, register)), strict=True)
    known = {test.signal >> 1: verdict ^ test.signal & 1 for test, verdict in verdicts}
    rest.outputs = rest.embed(graph, rest.inputs[:n], known)
    return rest
