"""Read the value of a graph's outputs as a polynomial of its inputs, over the integers mod 2^m.

This is backward rewriting, as used to verify multipliers. Start from Σ 2^j·(output j), and replace
each gate by what it reads, the last gate first: a ∧ b is a·b, and a ⊕ b is a + b − 2·a·b. The
invariant is that the polynomial always equals the value, so the result is a proof and no guess.
In an adder the products cancel as soon as they arise, and the polynomial stays short.

>>> graph = Graph(3)
>>> graph.outputs = [graph.parity(graph.inputs), graph.majority(*graph.inputs)]
>>> sorted(rewritten(graph, graph.outputs).items())
[(1, 1), (2, 1), (4, 1)]
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from ...algebra.bits import mask_of
from .graph import Graph, Signal

_Polynomial: TypeAlias = dict[frozenset[int], int]
"""The weight of each product of nodes."""

_STEPS_A_GATE, _SPARE_STEPS = 6, 2000
"""Terms that may be rewritten. An adder takes two or three for each gate, and in other logic they
double with every few gates, so that is given up on quickly."""


def rewritten(graph: Graph, outputs: Sequence[Signal]) -> dict[int, int] | None:
    """Return the weight of each monomial, or None if the polynomial grows long on the way.

    A monomial is a bit set of inputs, and ``outputs`` has the least significant first.
    """
    modulus, steps = 1 << len(outputs), _SPARE_STEPS + _STEPS_A_GATE * len(graph.gates)
    by_last_node: defaultdict[int, _Polynomial] = defaultdict(dict)

    def add(polynomial: _Polynomial, rest: frozenset[int], factor: int) -> None:
        for nodes, weight in polynomial.items():
            terms = by_last_node[max(nodes := nodes | rest, default=0)]
            if total := (terms.pop(nodes, 0) + weight * factor) % modulus:
                terms[nodes] = total

    for place, signal in enumerate(outputs):
        add(_of_signal(signal), frozenset(), 1 << place)
    for node in range(graph.num_nodes - 1, graph.num_inputs, -1):
        terms = by_last_node.pop(node, {})
        if (steps := steps - len(terms)) < 0:
            return None
        definition = _of_gate(*graph.gates[node - graph.num_inputs - 1]) if terms else {}
        for nodes, weight in terms.items():
            add(definition, nodes - {node}, weight)
    return {
        mask_of(node - 1 for node in nodes): weight
        for terms in by_last_node.values()
        for nodes, weight in terms.items()
    }


def quadratic_terms(
    graph: Graph, weights: Mapping[Signal, int], constant: int
) -> dict[int, int] | None:
    """Return each monomial's weight in a sum of signals, if each is an input or reads two."""
    terms: defaultdict[int, int] = defaultdict(int, {0: constant})
    for signal, weight in weights.items():
        gate = graph.gate(signal)
        if gate and (graph.gate(gate.left) or graph.gate(gate.right)):
            return None
        for nodes, factor in (_of_gate(*gate) if gate else _of_signal(signal)).items():
            terms[mask_of(node - 1 for node in nodes)] += weight * factor
    return {monomial: weight for monomial, weight in terms.items() if weight}


def _of_signal(signal: Signal) -> _Polynomial:
    if signal <= 1:
        return {frozenset(): signal}
    node = frozenset({signal >> 1})
    return {frozenset(): 1, node: -1} if signal & 1 else {node: 1}


def _of_gate(is_and: bool, left: Signal, right: Signal) -> _Polynomial:
    """The operands are different nodes, and those of an XOR are not negated."""
    a, b = _of_signal(left), _of_signal(right)
    product = {x | y: u * v for x, u in a.items() for y, v in b.items()}
    return product if is_and else a | b | {nodes: -2 * w for nodes, w in product.items()}
