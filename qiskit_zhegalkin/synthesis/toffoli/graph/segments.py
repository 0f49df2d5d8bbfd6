"""Fit a program into few ancillas by recomputing (Bennett's method).

A *segment* is a run of steps that writes what later steps want of it to ancillas, and is undone at
once. That frees its other ancillas, and doubles its gates. Segments may hold segments.
"""

from __future__ import annotations

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, islice

from .ancillas import OutOfAncillasError
from .mapper import Mapper
from .program import Step, Sum, results

MAX_DEPTH = 4
"""Segments within segments. The innermost steps are done 2 to this power times."""

_MAX_WORK = 60_000
"""Steps that the search for segments, which is exponential, may read beyond 50 for each."""


class Segments:
    """Divides the steps of one program into segments.

    Args:
        steps: The program's steps.
        fresh: Whether each took an ancilla, where there was no lack of them.
        kept: Sums that are wanted after the last step, other than outputs.

    Attributes:
        bonus: Ancillas that the mapper is trusted to win back. A negative one holds some back,
            since a step in a segment may take one unforeseen.
    """

    def __init__(
        self,
        steps: Sequence[Step],
        fresh: Sequence[bool],
        kept: Iterable[Sum] = (),
    ) -> None:
        self.bonus: float = 0
        self._fresh = fresh
        self._taken = [0, *accumulate(fresh)]
        places = {step.result: place for place, step in enumerate(steps)}
        # A result is marked by the sums that read it. Those with one mark share an ancilla.
        self._marks = [0] * len(steps)
        self._reads: list[list[tuple[int, int]]] = []
        for sums in [*(step.factors for step in steps), kept]:
            self._reads.append([])
            for index, total in enumerate(sums):
                mark = hash((len(self._reads), index, 0.5)) % (1 << 61) + 1
                for result in results([total]):
                    self._marks[places[result]] += mark
                    self._reads[-1].append((places[result], mark))
        self._cuts_from: dict[
            int, tuple[list[tuple[int, int, int]], Iterator[tuple[int, int]]]
        ] = {}
        self._work = 0

    def need(self, start: int, stop: int) -> int:
        """Count the ancillas that some steps take with no segment."""
        return self._taken[stop] - self._taken[start]

    def run(self, mapper: Mapper, stop: int, offset: int = 0, last: int = 0) -> None:
        """Do the steps before ``stop``, in a mapper whose own steps begin at ``offset``.

        If ``last`` is 1, the last step writes to an output, and so takes no ancilla.
        """
        free = len(mapper.ancillas.free) + last
        for end in self.divide(offset + mapper.done, stop, free):
            self.run_segment(mapper, end, offset)
        mapper.run(stop - offset)

    def run_segment(self, mapper: Mapper, stop: int, offset: int = 0) -> None:
        """Do the steps before ``stop`` as one segment."""
        start = offset + mapper.done
        inner = mapper.segment(stop - offset)
        self.run(inner, stop, start, self._fresh[stop - 1])
        mapper.wires.moves += inner.finish()

    def divide(self, start: int, stop: int, free: int) -> list[int]:
        """Return the ends of the segments that let the steps fit, nested as little as can be."""
        if self.need(start, stop) <= free + max(self.bonus, 0):
            return []
        self._work = _MAX_WORK + 50 * (stop - start)
        for depth in range(1, MAX_DEPTH + 1):
            reach, ends = self._advance(start, stop, free + int(self.bonus), depth, {})
            if reach == stop:
                return ends
        raise OutOfAncillasError

    def _advance(
        self, start: int, stop: int, free: int, depth: int, known: dict[tuple[int, ...], int]
    ) -> tuple[int, list[int]]:
        """Return how far the steps can go, and the ends of the segments on the way."""
        ends: list[int] = []
        best: tuple[int, list[int]] = start, []
        while free >= 0:
            reach = min(stop, bisect_right(self._taken, self._taken[start] + free) - 1)
            if reach > best[0]:
                best = reach, list(ends)
            if reach == stop or not depth or self._work < 0:
                break
            if (segment := self._next_segment(start, stop, free, depth, known)) is None:
                break
            start, free = segment[0], free - segment[1]
            ends.append(start)
        return best

    def _next_segment(
        self, start: int, stop: int, free: int, depth: int, known: dict[tuple[int, ...], int]
    ) -> tuple[int, int] | None:
        """Return the end and ancillas of a segment that lets the rest fit, or saves the most."""

        def reach(outputs: int) -> int:
            key = start, free - outputs, depth - 1
            if key not in known:
                known[key] = self._advance(start, stop, *key[1:], known)[0]
            return known[key]

        last, options = min(reach(0 if depth == 1 else 1) + 1, stop), []
        lacking = self.need(start, stop) - free
        self._work -= last - start + 5
        for end, outputs, saved in self._cuts(start, last):
            if outputs <= free:
                finishes = saved >= lacking
                options.append(
                    (finishes, -end if finishes else saved / (outputs + 0.5), end, outputs)
                )
        tried: set[int] = set()
        for *_, end, outputs in sorted(options, reverse=True):
            if depth == 1 or len(tried) < 3:
                tried.add(outputs)
            if outputs in tried and end - self._fresh[end - 1] <= reach(outputs):
                return end, outputs
        return None

    def _cuts(self, start: int, stop: int) -> Iterator[tuple[int, int, int]]:
        """Yield the ends up to ``stop`` that save ancillas, with those left in use and saved."""
        if start not in self._cuts_from:
            self._cuts_from[start] = [(start, 0, 0)], self._live_counts(start)
        cuts, counts = self._cuts_from[start]
        cuts += (
            (end, live, self.need(start, end) - live)
            for end, live in islice(counts, max(stop - cuts[-1][0], 0))
        )
        return (cut for cut in cuts[1 : stop - start + 1] if cut[2] > 0)

    def _live_counts(self, start: int) -> Iterator[tuple[int, int]]:
        """Yield each end of a segment from ``start``, and the ancillas it would leave in use."""
        marks: list[int] = []
        live: Counter[int] = Counter()
        for place in range(start, len(self._fresh)):
            for read, mark in self._reads[place]:
                if read >= start:
                    old = marks[read - start]
                    marks[read - start] = old - mark
                    live[old - mark] += 1
                    live[old] -= 1
                    if not live[old]:
                        del live[old]
            marks.append(self._marks[place])
            live[marks[-1]] += 1
            yield place + 1, len(live) - (0 in live)
