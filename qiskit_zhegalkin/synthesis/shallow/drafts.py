"""Two ways to lay out a graph's oracle, and the circuit for either.

*At once*, the whole graph is computed, its outputs are written, and it is undone. *Term by term*,
each product in the XOR of the outputs gets all the ancillas in turn, as an AND of conditions.

Between H gates on an output y, adding f to it is the sign of y·f. So y can be one more leaf of a
tree of ANDs, whose root is then a single CZ instead of a Toffoli gate.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from copy import copy
from typing import NamedTuple

from qiskit import QuantumCircuit

from ...logic.xag.balancing import arrival_times, balanced
from ...logic.xag.graph import TRUE, Graph, Signal
from ..gate_list import Op
from ..lowering import append_ops
from ..options import Options
from ..registers import blank_circuit
from ..toffoli.graph.moves import PHASE, Move, append_moves
from ..toffoli.graph.program import CONSTANTS
from .conjunction import Grouping, flags_of
from .mapping import Computation, Style
from .timetable import Held, Timetable, as_sum, toffoli_pairs

_MAX_WRITTEN = 4
"""Terms that are added to an output one by one. More are sooner added up in a tree."""
_WIRES_A_GATE = 4
"""More ancillas than this for each gate are never used: its result, and a copy of each operand."""


class Draft(NamedTuple):
    """Moves with a CCZ gate on three ``flags`` between them, if there are any."""

    timetable: Timetable
    flags: Sequence[Held] = ()
    turned: bool = False
    """It is a sign, and belongs between H gates on the outputs."""


def at_once(graph: Graph, options: Options, style: Style, *, phase: bool) -> Draft:
    """Lay out the whole graph, or raise ``NoWireError``."""
    n = graph.num_inputs
    outputs = range(n, n if phase else n + len(graph.outputs))
    terms = [
        (term, target)
        for output, target in zip(_terms(graph, every=phase), outputs or [PHASE], strict=True)
        for term in output
    ]
    split = with_outputs(graph, [term for term, _ in terms])
    timetable = _timetable(split, outputs.stop, options)
    placed = [(signal, target) for signal, (_, target) in zip(split.outputs, terms, strict=True)]
    blank = outputs if options.clean_outputs else ()
    Computation(split, timetable, style, writes=True).write(placed, blank)
    return Draft(timetable)


def as_conjunction(conditions: Graph, options: Options, style: Style, grouping: Grouping) -> Draft:
    """Lay out the sign of the AND of a graph's outputs, or raise ``NoWireError``."""
    timetable = _timetable(conditions, conditions.num_inputs, options)
    computation = Computation(conditions, timetable, style, writes=False)
    flags = flags_of(computation, conditions.outputs, grouping)
    flags.sort(key=lambda held: timetable.readable(held.wire))
    if len(flags) == 3:
        middle, early, late = flags[1], flags[0], flags[2]
        timetable.use(toffoli_pairs(middle.wire, early.wire, late.wire))
        return Draft(timetable, (middle, early, late), turned=True)
    if len(flags) == 2:
        timetable.write_product(PHASE, *flags, blank=False)
    else:
        timetable.write(PHASE, as_sum(flags) if flags else CONSTANTS[1])
    return Draft(timetable, turned=True)


def _timetable(graph: Graph, width: int, options: Options) -> Timetable:
    useful = _WIRES_A_GATE * (len(graph.gates) + len(graph.outputs))
    ancillas = range(width, width + min(options.num_clean_ancillas, useful))
    # Measurements share one classical bit, so they would follow each other.
    return Timetable(ancillas, measure=options.measure and options.metric != "depth")


def with_outputs(graph: Graph, signals: Sequence[Signal]) -> Graph:
    """Return the part of a graph that these signals need."""
    other = copy(graph)
    other.outputs = list(signals)
    return other.pruned()


def _terms(graph: Graph, *, every: bool) -> list[list[Signal]]:
    """Split each output into the terms of its XOR: ``every`` one, or only the latest few."""
    readers, arrivals, found = graph.reader_counts(), arrival_times(graph), []
    for output in graph.outputs:
        whole, kept, negated = [output & ~1], list[Signal](), output & 1
        while whole:
            if not every:
                whole.sort(key=lambda signal: arrivals[signal >> 1])
            gate = graph.gate(signal := whole.pop())
            has_room = every or len(whole) + len(kept) + 2 <= _MAX_WRITTEN
            if gate and not gate.is_and and readers[signal >> 1] == 1 and has_room:
                whole += gate.left, gate.right
            elif signal:
                kept.append(signal)
        found.append(
            [term for term, times in Counter(kept).items() if times % 2] + [TRUE] * negated
        )
    return found


def sign_terms(graph: Graph, *, phase: bool) -> tuple[Graph, list[tuple[Signal, Signal]]]:
    """Return a graph on all the oracle's qubits, and the products whose XOR is its sign.

    Each is a term of some outputs, and the parity of those outputs' qubits.
    """
    n = graph.num_inputs
    signs = Graph(n if phase else n + len(graph.outputs))
    signs.outputs = signs.embed(graph, signs.inputs[:n])
    owners: defaultdict[Signal, list[Signal]] = defaultdict(list)
    for terms, qubit in zip(_terms(signs, every=True), signs.inputs[n:] or [TRUE], strict=True):
        for term in terms:
            owners[term].append(qubit)
    return signs, [(term, signs.parity(qubits)) for term, qubits in owners.items()]


def as_sign(graph: Graph) -> Graph:
    """Return the graph of y·f, with y as an operand of each term of f."""
    signs, terms = sign_terms(graph, phase=False)
    signs.outputs = [signs.parity(signs.and_(*pair) for pair in terms)]
    return signs.pruned()


def conditions_of(graph: Graph) -> Graph:
    """Return the operands of the AND that is output 0, the earliest first, and then output 1.

    That is the parity of the oracle's outputs. As the last, it is never reused as an ancilla, and
    so stays out of most of the circuit.
    """
    graph = balanced(graph)
    (term, qubits), arrivals = graph.outputs, arrival_times(graph)
    gate = None if term & 1 else graph.gate(term)
    operands = graph.operands(term, graph.reader_counts()) if gate and gate.is_and else [term]
    if len({signal >> 1 for signal in operands}) < len(operands):
        operands = [term]
    operands.sort(key=lambda signal: (arrivals[signal >> 1], signal))
    return with_outputs(graph, [signal for signal in (*operands, qubits) if signal != TRUE])


def to_circuit(drafts: Sequence[Draft], shape: tuple[int, int], options: Options) -> QuantumCircuit:
    """Write drafts one after another, for an oracle of so many inputs and outputs."""
    halves = [draft.timetable.all_moves() for draft in drafts]
    moves: list[Move] = [move for first, _ in halves for move in first]
    width = 1 + max((move.target for move in moves), default=-1)
    circuit = blank_circuit(*shape, max(width - sum(shape), 0))
    turned = range(shape[0], sum(shape) if any(draft.turned for draft in drafts) else 0)
    hadamards, clifford_t = [Op("h", (qubit,)) for qubit in turned], options.metric == "t"
    append_ops(circuit, hadamards, clifford_t=clifford_t)
    for draft, (first, second) in zip(drafts, halves, strict=True):
        append_moves(circuit, first, clifford_t=clifford_t)
        if draft.flags:
            nots = [Op("x", (wire,)) for wire, negated in draft.flags if negated]
            sign = Op("mcz", tuple(wire for wire, _ in draft.flags))
            append_ops(circuit, [*nots, sign, *nots], clifford_t=clifford_t)
        append_moves(circuit, second, clifford_t=clifford_t)
    append_ops(circuit, hadamards, clifford_t=clifford_t)
    return circuit
