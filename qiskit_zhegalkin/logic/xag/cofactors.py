"""Find a few *selectors*: inputs for each value of which a graph is affine in all the others.

Shifts, rotations and multiplexers are like that. Each *cofactor*, the function that is left once
the selectors are fixed, is worked out symbolically, so the result holds for every input.

>>> graph = Graph(3)
>>> a, b, s = graph.inputs
>>> graph.outputs = [graph.mux(s, a, b ^ 1)]
>>> affine_cofactors(graph)
AffineCofactors(selectors=[2], forms=[[5], [2]])
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from ...algebra.bits import set_bits
from .graph import Graph

MAX_SELECTORS = 8

_MAX_WORK = 1 << 22
"""Cofactors times gates: about a second."""


class AffineCofactors(NamedTuple):
    """``forms[s][o]`` is output o where selector j is bit j of s.

    In a form, bit 0 is the constant 1 and bit i + 1 is input i.
    """

    selectors: list[int]
    forms: list[list[int]]


def likely_selectors(graph: Graph) -> list[int]:
    """List the inputs that most often steer an AND, by being in the narrower of its operands."""
    supports = [0, *(1 << j for j in range(graph.num_inputs))]
    votes: Counter[int] = Counter()
    for is_and, left, right in graph.gates:
        a, b = supports[left >> 1], supports[right >> 1]
        supports.append(a | b)
        if is_and and (least := min(a.bit_count(), b.bit_count())) <= MAX_SELECTORS:
            votes.update(j for side in (a, b) if side.bit_count() == least for j in set_bits(side))
    return [j for j, _ in votes.most_common(MAX_SELECTORS)]


def affine_cofactors(graph: Graph) -> AffineCofactors | None:
    """Return the cofactors for the fewest likely selectors that make them affine, if any do.

    At most half of the inputs are selectors, since with more the function is a table.
    """
    likely = likely_selectors(graph)
    for count in range(1, min(len(likely), graph.num_inputs // 2) + 1):
        if len(graph.gates) << count > _MAX_WORK:
            break
        selectors, forms = sorted(likely[:count]), []
        for value in range(1 << count):
            fixed = {j: value >> place & 1 for place, j in enumerate(selectors)}
            if (outputs := _affine_outputs(graph, fixed)) is None:
                break
            forms.append(outputs)
        else:
            return AffineCofactors(selectors, forms)
    return None


def _affine_outputs(graph: Graph, fixed: dict[int, int]) -> list[int] | None:
    """Return the outputs as affine forms, or None at the first AND that is not affine."""
    forms = [0, *(fixed.get(j, 2 << j) for j in range(graph.num_inputs))]
    for is_and, left, right in graph.gates:
        a, b = forms[left >> 1] ^ left & 1, forms[right >> 1] ^ right & 1
        if not is_and:
            forms.append(a ^ b)
        elif a <= 1 or b <= 1:
            forms.append(a * b)
        elif a ^ b <= 1:
            forms.append(a if a == b else 0)
        else:
            return None
    return [forms[signal >> 1] ^ signal & 1 for signal in graph.outputs]
