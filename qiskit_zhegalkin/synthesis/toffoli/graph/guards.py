"""Fit a long conjunction into few ancillas, by reusing the wires of conditions that hold.

Once the AND of some conditions is on a wire, their own wires are known wherever the answer can
still be 1. So they serve as ancillas for the conditions that follow (conditionally clean ancillas,
after Khattar and Gidney). The number of conditions that fit grows exponentially with the ancillas.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

from ....logic.xag.graph import Graph
from .ancillas import OutOfAncillasError
from .mapper import Mapper
from .moves import Kind, Move, wires_of
from .program import CONSTANTS, MAX_GROWTH, ONE, Program, Step, Sum, make_program
from .segments import Segments


def condition_programs(graph: Graph) -> Iterator[Program]:
    """Yield programs whose sums are the operands of a long AND, if the only output is one.

    Where the conditions share gates, they do so in the first, and each has its own in the second.
    """
    top = graph.gate(graph.outputs[0])
    if len(graph.outputs) > 1 or top is None or not top.is_and:
        return
    conditions = graph.pruned()
    conditions.outputs = sorted(set(graph.operands(graph.outputs[0], graph.reader_counts())))
    if len(conditions.outputs) < 3:
        return
    conditions = conditions.pruned()
    yield make_program(conditions, 1, fuse=True, kept=True)
    apart, size = Program([], [], []), 0
    for signal in conditions.outputs:
        cone, inputs = conditions.cone(signal)
        steps, (total,), _ = make_program(cone, 1, fuse=True, kept=True)

        def moved(total: Sum, inputs: list[int] = inputs, size: int = size) -> Sum:
            return frozenset(inputs[s] if s > ONE else s if s == ONE else s - size for s in total)

        apart.steps.extend(Step(r - size, (*map(moved, sums),), n) for r, sums, n in steps)
        apart.sums.append(moved(total))
        apart.ends.append(len(apart.steps))
        size += cone.num_nodes
        if size > MAX_GROWTH * (len(conditions.gates) + len(conditions.outputs)):
            return
    yield apart


class Guards:
    """Computes the AND of the sums of ``program``, in a mapper that has its steps.

    A condition of several ANDs leaves values that nothing is known of. Those of the last
    conditions may stay, while ``margin`` ancillas remain. The others are computed as segments.
    """

    def __init__(self, program: Program, mapper: Mapper, segments: Segments, margin: int) -> None:
        self._mapper, self._segments, self._ends = mapper, segments, program.ends
        self._conditions = [mapper.wires.want(total) for total in program.sums]
        self._needs = list(map(segments.need, [0, *program.ends], program.ends))
        free = len(mapper.ancillas.free)
        self._most = max(1, free // 2)
        self._first_kept, room = len(self._needs), free - margin
        while (
            self._first_kept and (room := room - max(self._needs[self._first_kept - 1] - 1, 0)) >= 0
        ):
            self._first_kept -= 1
        self._next = 0

    def run(self, result: int) -> None:
        """Compute the conjunction, as the symbol ``result``."""
        total = len(self._conditions)
        depth = math.ceil(math.log(total, 1.8))
        first = self._tree(depth, total - 1)
        second = self._tree(depth, total)
        if self._next < total:
            raise OutOfAncillasError
        self._mapper.product(result, first, second)

    def _tree(self, depth: int, stop: int) -> int:
        """Take as many of the conditions before ``stop`` as fit, and return their AND."""
        mapper, ancillas = self._mapper, self._mapper.ancillas
        if not depth or len(ancillas.free) <= self._least():
            return self._condition()
        # The wire is taken first: it must not owe its 0 to the conditions that it will hold.
        target = ancillas.take()
        parts = [self._tree(depth - 1, stop)]
        while len(parts) < 3 and self._next < stop and len(ancillas.free) >= self._least():
            parts.append(self._tree(depth - 1, stop))
        if len(parts) == 1:
            ancillas.free.append(target)
            return parts[0]
        sums = mapper.gathered(parts)
        kind = Kind.SELECT if len(sums) == 2 else Kind.TRIPLE
        mapper.wires.moves.append(Move(kind, target, (*sums, CONSTANTS[0])))
        for total in {frozenset(wires_of(total)): total for total in sums}.values():
            if len(wires := wires_of(total)) == 1:
                self._release(wires[0], ONE not in total)
        return mapper.wires.want([target])

    def _release(self, wire: int, value: bool) -> None:
        mapper = self._mapper
        mapper.wires.substitute(wire, CONSTANTS[value])
        if value:
            mapper.wires.moves.append(Move(Kind.ADD, wire, (CONSTANTS[1],)))
        mapper.ancillas.free.append(wire)
        mapper.ancillas.doubtful.add(wire)

    def _least(self) -> int:
        return min(self._needs[self._next], self._most)

    def _condition(self) -> int:
        index, self._next = self._next, self._next + 1
        if self._needs[index] > 1 and index < self._first_kept:
            self._segments.run_segment(self._mapper, self._ends[index])
        else:
            self._segments.run(self._mapper, self._ends[index])
        return self._conditions[index]
