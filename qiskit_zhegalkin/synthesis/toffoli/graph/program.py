"""A graph as a *program*: a list of steps, with its XORs gathered into sums.

A step is an AND of two sums, a pair of ANDs, or an XOR that several gates read. Its result is a
symbol, which later sums may hold. The order of the steps is the order of pebbling: each is taken
when it is wanted, or sooner if that leaves a result unread.

>>> graph = Graph(3)
>>> graph.outputs = [graph.majority(*graph.inputs)]
>>> (step,), (total,), _ = make_program(graph, 1, fuse=False)
>>> [sorted(factor) for factor in step.factors], total == {step.result, 2}
([[0, 2], [1, 2]], True)
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeAlias

from ....logic.xag.graph import Graph, Signal

Sum: TypeAlias = frozenset[int]
"""An XOR of symbols: wires from 0 up, ``ONE``, and below that the results of steps."""

ONE = -1
CONSTANTS: tuple[Sum, Sum] = frozenset(), frozenset({ONE})

MAX_GROWTH = 4
"""How many times its steps :func:`forgetful` may give a program."""

_LONG_SUM = 32
"""A longer XOR becomes a step even if only one gate reads it, since rewriting it would be slow."""


class Step(NamedTuple):
    """``result`` is a sum a, a product a·b, or a·(b·c + ``negated``)."""

    result: int
    factors: tuple[Sum, ...]
    negated: int = 0


class Program(NamedTuple):
    """Steps in order, and the sums that are wanted. Sum j needs the first ``ends[j]`` steps."""

    steps: list[Step]
    sums: list[Sum]
    ends: list[int]


def make_program(
    graph: Graph, longest: int, *, fuse: bool, kept: bool = False, eager: bool = False
) -> Program:
    """Return the program for the outputs of ``graph``.

    Args:
        graph: A graph with no idle gates.
        longest: An XOR with several readers is written out in each, up to this many symbols.
        fuse: Join two ANDs in one step where that costs no gate, since it saves an ancilla.
        kept: The sums are for further steps. An output's own AND is cheapest left alone.
        eager: Take each step as soon as the results that it reads are there.
    """
    readers = graph.reader_counts()
    values = [CONSTANTS[0], *(frozenset({wire}) for wire in range(graph.num_inputs))]
    steps: dict[int, Step] = {}
    inner: set[int] = set()

    def value(signal: Signal) -> Sum:
        return values[signal >> 1] ^ CONSTANTS[1] if signal & 1 else values[signal >> 1]

    last = {signal >> 1 for signal in graph.outputs if readers[signal >> 1] == 1}
    for node in range(graph.num_nodes - 1, graph.num_inputs, -1):
        is_and, left, right = graph.gates[node - graph.num_inputs - 1]
        if node in last and not is_and:
            last.update(s >> 1 for s in (left, right) if readers[s >> 1] == 1)
    for node, (is_and, left, right) in enumerate(graph.gates, graph.num_inputs + 1):
        step = Step(~node, (value(left), value(right)))
        if not is_and:
            total = value(left) ^ value(right)
            if len(total) - (ONE in total) <= (longest if readers[node] > 1 else _LONG_SUM):
                values.append(total)
                continue
            step = Step(~node, (total,))
        elif fuse and (kept or node not in last):
            for other, signal in ((left, right), (right, left)):
                if signal >> 1 in inner:
                    factors = steps.pop(~(signal >> 1)).factors
                    step = Step(~node, (value(other), *factors), signal & 1)
                    break
        if len(step.factors) == 2 and readers[node] == 1:
            inner.add(node)
        steps[~node] = step
        values.append(frozenset({~node}))
    sums = [value(signal) for signal in graph.outputs]
    order = _Order(steps, eager)
    ends = [order.reach(total) for total in sums]
    return Program(order.steps, sums, ends)


def results(sums: Iterable[Sum]) -> list[int]:
    """Return the results of steps that ``sums`` read, the earliest made first."""
    return sorted({symbol for total in sums for symbol in total if symbol < ONE}, reverse=True)


def forgetful(program: Program, largest: int, gap: int) -> Program:
    """Make again each result of up to ``largest`` steps that has lain unread for ``gap`` steps.

    Fewer results are then wanted at any one time. A program that would grow too long stays as is.
    """
    known = {step.result: step for step in program.steps}
    sizes: dict[int, int] = {}
    latest: dict[int, tuple[int, int]] = {}  # each result's newest symbol, and its last use
    steps: list[Step] = []
    lowest = min(known, default=ONE)

    def add(step: Step, now: int) -> None:
        for read in results(step.factors):
            if sizes[read] <= largest and now - latest[read][1] > gap:
                add(known[read], now)
            latest[read] = latest[read][0], now
        factors = (frozenset(latest[s][0] if s < ONE else s for s in f) for f in step.factors)
        symbol = lowest - len(steps) if step.result in latest else step.result
        steps.append(Step(symbol, tuple(factors), step.negated))
        latest[step.result] = symbol, now

    for now, step in enumerate(program.steps):
        sizes[step.result] = min(
            1 + sum(map(sizes.__getitem__, results(step.factors))), largest + 1
        )
        add(step, now)
        if len(steps) > MAX_GROWTH * len(known):
            return program
    return Program(steps, program.sums, [])


class _Order:
    """Takes a step when it is wanted, or sooner if it is the last to read some result."""

    def __init__(self, steps: dict[int, Step], eager: bool) -> None:
        self._eager = eager
        self.steps: list[Step] = []
        self._waiting = dict(steps)
        self._reads = {result: results(step.factors) for result, step in steps.items()}
        self._readers: dict[int, set[int]] = {result: set() for result in steps}
        for result, reads in self._reads.items():
            for read in reads:
                self._readers[read].add(result)

    def reach(self, total: Sum) -> int:
        stack = results([total])[::-1]
        while stack:
            if missing := self._missing(stack[-1]):
                stack += reversed(missing)
            else:
                self._take(stack.pop())
        return len(self.steps)

    def _missing(self, result: int) -> Sequence[int]:
        return [read for read in self._reads[result] if read in self._waiting]

    def _take(self, first: int) -> None:
        stack = [first]
        while stack:
            result = stack.pop()
            if result not in self._waiting:
                continue
            self.steps.append(self._waiting.pop(result))
            for read in self._reads[result]:
                self._readers[read].discard(result)
            for read in (*self._reads[result], result):
                if len(self._readers[read]) == 1 or (self._eager and read == result):
                    stack += sorted(r for r in self._readers[read] if not self._missing(r))
