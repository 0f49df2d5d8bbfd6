"""Gaussian elimination for a question to the SAT solver, whose clauses are poor at XORs.

Clause learning needs exponential time to see that two orders of adding the same bits agree, or to
solve dense equations mod 2. Linear algebra does both at once.

Every node of a graph is an XOR of *atoms*, which are the inputs and the ANDs. Its *form* is that
set as an integer: bit 0 is the constant 1, and the inputs come before the ANDs. Nodes with the same
form are the same node. A signal that must be 1 is an equation in the atoms, and an equation among
inputs alone gives one of them in terms of the others.

>>> graph = Graph(3)
>>> a, b, c = graph.inputs
>>> question = eliminate(graph, [graph.xor(a, b), graph.xor(b, c), graph.and_(a, c)])
>>> question.graph.outputs, bin(question.input_for(0))
([], '0b101')
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

from ...algebra.bits import combine, set_bits
from ...algebra.span import Span
from .graph import FALSE, TRUE, Graph, Signal

MAX_ATOMS = 1 << 14
"""Inputs and ANDs of a question. A form has a bit for each, so memory grows with the square."""

_MAX_ROUNDS = 8
"""Solving equations can make ANDs linear, and so give new ones. Each round copies the graph."""

_MIN_EQUATIONS = 8
"""Clause learning solves fewer equations than this with ease."""


class Question(NamedTuple):
    """Is there an input at which all outputs of ``graph`` are 1?

    Attributes:
        graph: It does not read the inputs that were solved for.
        input_forms: The value of each input of the first question, as a form in this one's inputs.
    """

    graph: Graph
    input_forms: list[int]

    def input_for(self, x: int) -> int:
        """Turn an answer to this question into one to the first."""
        ones = 2 * x + 1
        return sum(((form & ones).bit_count() & 1) << j for j, form in enumerate(self.input_forms))


def eliminate(graph: Graph, signals: Sequence[Signal]) -> Question | None:
    """Return a smaller question than whether all ``signals`` can be 1, or None if none is found."""
    cone = _with_outputs(graph, signals).pruned()
    if cone.num_ands == len(cone.gates) or cone.num_inputs + cone.num_ands > MAX_ATOMS:
        return None
    free = [2 << j for j in range(graph.num_inputs)]
    question, solved = Question(cone, free), free
    for _ in range(_MAX_ROUNDS):
        copy = _MergedCopy(question.graph, solved)
        question = Question(
            copy.graph.pruned(), [combine([1, *solved], form) for form in question.input_forms]
        )
        if (solution := copy.solve()) is None:
            question.graph.outputs = [FALSE]
            return question
        if (solved := solution) == free:
            break
    is_smaller = question.input_forms != free or len(question.graph.gates) < len(cone.gates)
    return question if is_smaller else None


def systems(graph: Graph, signals: Sequence[Signal]) -> list[Signal]:
    """Return the ANDs of many XORs that the ``signals`` read, the largest first.

    Each is a system of equations, which :func:`eliminate` can solve if it is assumed to hold.
    """
    needed = _with_outputs(graph, signals).needed()
    equations = [0] * graph.num_nodes  # Of an AND, through the ANDs below it; 1 for an XOR.
    roots: dict[Signal, int] = {}
    for node, (is_and, *operands) in enumerate(graph.gates, graph.num_inputs + 1):
        if not is_and:
            equations[node] = 1
        elif needed[node]:
            for operand in operands:
                gate = graph.gate(operand)
                if gate and not (gate.is_and and operand & 1):
                    equations[node] += equations[operand >> 1]
                    roots.pop(operand, None)
            roots[2 * node] = equations[node]
    found = [root for root, size in roots.items() if size >= _MIN_EQUATIONS and root not in signals]
    return sorted(found, key=roots.__getitem__, reverse=True)


def _with_outputs(graph: Graph, signals: Sequence[Signal]) -> Graph:
    """Return a view of the graph's gates that has other outputs. It must not be added to."""
    view = Graph(graph.num_inputs)
    view.gates, view.outputs = graph.gates, list(signals)
    return view


class _MergedCopy:
    """A graph with forms in place of its inputs, and with one node for each form."""

    def __init__(self, old: Graph, input_forms: Sequence[int]) -> None:
        self.graph = graph = Graph(old.num_inputs)
        self._signals = {0: FALSE, **{2 << j: signal for j, signal in enumerate(graph.inputs)}}
        self._atoms: dict[tuple[int, int], int] = {}
        for form in input_forms:
            if form & ~1 not in self._signals:
                self._signals[form & ~1] = graph.parity(2 * j for j in set_bits(form & ~1))
        forms = [0, *input_forms]
        for is_and, left, right in old.gates:
            a, b = forms[left >> 1] ^ left & 1, forms[right >> 1] ^ right & 1
            forms.append(self._and(a, b) if is_and else self._xor(a, b))
        self._required = [forms[signal >> 1] ^ signal & 1 for signal in old.outputs]
        graph.outputs = [s for s in map(self._signal, self._required) if s != TRUE]

    def _signal(self, form: int) -> Signal:
        return self._signals[form & ~1] ^ form & 1

    def _xor(self, a: int, b: int) -> int:
        if (form := (a ^ b) & ~1) not in self._signals:
            self._signals[form] = self.graph.xor(self._signal(a & ~1), self._signal(b & ~1))
        return a ^ b

    def _and(self, a: int, b: int) -> int:
        a, b = sorted((a, b))
        if a in (0, b ^ 1):
            return 0
        if a in (1, b):
            return b
        if (a, b) not in self._atoms:
            atom = self._atoms[a, b] = 2 << self.graph.num_inputs + len(self._atoms)
            self._signals[atom] = self.graph.and_(self._signal(a), self._signal(b))
        return self._atoms[a, b]

    def solve(self) -> list[int] | None:
        """Return a form for each input where all outputs are 1, or None if they cannot be."""
        factors = {atom: pair for pair, atom in self._atoms.items()}
        pending = list(self._required)
        zeros = Span()  # The forms that must be 0.
        while pending:
            form = pending.pop()
            pending += factors.pop(form, ())  # An AND is 1 only if both of its factors are.
            if zeros.add(form ^ 1)[0] == 1:
                return None
        forms = [1]
        for atom in range(1, self.graph.num_inputs + 1):
            # An equation whose highest atom is this input gives it in terms of earlier ones.
            zero, _ = zeros.get(atom + 1, (0, 0))
            forms.append(combine(forms, zero ^ 1 << atom) if zero else 1 << atom)
        return forms[1:]
