"""The heuristics that pebble one graph, each as a ladder over the number of ancillas.

In the reversible pebble game, a pebble on a gate is an ancilla that holds its value. It may be
placed or removed only while the gate's operands have pebbles, and at the end all must be gone. With
plenty of ancillas every gate is computed once and undone once. With fewer, these do the work, each
for more gates than the one before:

- ``guards.py`` uses the wires of conditions that are known to hold, in a long AND.
- ``reclaiming.py`` removes a pebble as soon as nothing reads it.
- ``segments.py`` computes a run of steps, keeps what is wanted of it, and undoes the rest at once.

``mapper.py`` carries all of them out. A chain of seven ANDs, each of which reads the one before:

>>> from .ladder import fitting_pebblings
>>> graph = Graph(8)
>>> value = graph.inputs[0]
>>> for signal in graph.inputs[1:]:
...     value = graph.and_(value, signal) ^ 1
>>> graph.outputs = [value, graph.inputs[0]]
>>> pebbler = Pebbler(graph, Options(), phase=False)
>>> for budget in (6, 2):
...     print(min(fitting_pebblings(pebbler.ladders(budget), budget, tries=9)))
Pebbling(price=43, num_ancillas=3)
Pebbling(price=55, num_ancillas=2)
"""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import replace
from functools import cached_property, partial
from itertools import product
from typing import NamedTuple

from ....algebra.limits import LimitError
from ....logic.xag.graph import Graph
from ...options import Options
from .ancillas import Ancillas, OutOfAncillasError
from .guards import Guards, condition_programs
from .ladder import Ladder, Pebbling
from .mapper import Mapper
from .moves import PHASE, Move, count_gates, width_of, without_pairs
from .program import CONSTANTS, MAX_GROWTH, Program, forgetful, make_program
from .segments import Segments


class _Style(NamedTuple):
    """How XORs are handled where ancillas are plenty.

    Attributes:
        longest: An XOR that several gates read is written out in each, up to this many wires.
        copies: Whether a longer one may take an ancilla, where it would else overwrite a wire.
    """

    longest: int
    copies: bool = False


class _Order(NamedTuple):
    """The order of a program's steps, and which results it makes again. See ``program.py``."""

    eager: bool = False
    largest: int = 0
    gap: int = 0


class _Ordered(NamedTuple):
    """A program, its segments, and its pebbling where ancillas are spared but never run out."""

    program: Program
    segments: Segments
    unlimited: Pebbling


STYLES = _Style(1), _Style(1, True), _Style(3), _Style(2, True), _Style(2), _Style(5)
"""Those that most often win come first."""
_ORDERS = _Order(), _Order(eager=True), _Order(False, 3, 8), _Order(False, 30, 30)

_PLENTY, _SCARCE = 0.05, 1.5
"""What an ancilla is worth, in CX gates."""
_STYLE_REACH = 0.7
"""Without reclaiming, a program runs out of wires to land on below this share of its ancillas."""
_LOSSES = (5, 50)
"""Prices for making an AND impossible to reclaim. The first is cheaper, and the second safer."""
_MAX_VARIED = 2000
"""Gates of a graph for which every order is tried."""
_TOLL, _SEGMENT_TOLL = 4, 7
"""An ancilla that is won back means an AND computed once more: four CX gates or T gates. In a
segment it is computed twice more. Undoing by measurement halves both."""
_TRIED_GATES = 2800
"""Gates that are mapped on further rungs of the ladders in one search: about half a second."""
_RESULT = -2
"""A symbol that no step has."""


class Pebbler:
    """The ladders of one graph's oracle. The ancillas follow its inputs and outputs.

    Args:
        graph: A graph with no idle gates.
        options: Their number of ancillas is not read.
        phase: Build the phase oracle.
        num_styles: How many of ``STYLES`` to try.
        fuse: Join pairs of ANDs in the styles. That saves ancillas, but routes badly.
    """

    def __init__(
        self, graph: Graph, options: Options, *, phase: bool, num_styles: int = 1, fuse: bool = True
    ) -> None:
        self.graph, self.options, self.phase = graph, options, phase
        self._fuse, n = fuse and not options.measure, graph.num_inputs
        self._targets = [PHASE] if phase else list(range(n, n + len(graph.outputs)))
        self._width = n if phase else n + len(graph.outputs)
        self._styled: dict[int, Program] = {}
        self._ordered: dict[_Order, _Ordered | None] = {}
        # A search, which more than one style is a sign of, is worth finer rungs.
        self._ladder = partial(Ladder, digits=5 if num_styles > 1 else 4)
        self.direct = [
            self._ladder(partial(self._in_style, style), reach=_STYLE_REACH)
            for style in STYLES[:num_styles]
        ]
        """The ladders that compute each AND once."""
        orders = _ORDERS if len(graph.gates) <= _MAX_VARIED else _ORDERS[:1]
        sparing = partial(self._ladder, toll=_TOLL / (1 + options.measure))
        segmented = partial(self._ladder, toll=_SEGMENT_TOLL / (1 + options.measure))
        self.reclaiming = [sparing(partial(self._sparing, order, None)) for order in orders[:2]]
        """The ladders that undo an AND early."""
        self._recomputing = [
            segmented(partial(self._sparing, order, trust))
            for trust, order in product((False, True)[: len(orders)], orders)
        ]
        self.tries = _TRIED_GATES // (len(graph.gates) + 40)
        """How many further rungs a search of these ladders is worth."""

    @property
    def plenty(self) -> int:
        """A number of ancillas with which nothing is recomputed."""
        top = self.reclaiming[0].top
        return self.graph.num_ands if top is None else top.num_ancillas

    def recomputing(self, budget: int) -> list[Ladder]:
        """The ladders that recompute in segments, the likeliest first, if ``budget`` needs them."""
        return self._recomputing if budget < self.plenty else []

    def ladders(self, budget: int) -> list[Ladder]:
        """All the ladders that matter for ``budget``."""
        return [*self.direct, *self.guarded, *self.reclaiming, *self.recomputing(budget)]

    @cached_property
    def guarded(self) -> list[Ladder]:
        """The ladders for a long AND. Conditions that are known to hold also shorten later ones."""
        ladders = []
        for program in condition_programs(self.graph):
            mapper = Mapper(program.steps, (), self._ancillas(len(program.steps), _SCARCE, None))
            for total in program.sums:
                mapper.wires.want(total)
            mapper.run(len(program.steps))
            segments = Segments(program.steps, mapper.fresh, program.sums)
            ladders.append(self._ladder(partial(self._with_guards, program, segments)))
        return ladders

    def _in_style(self, style: _Style, rung: int | None) -> Pebbling | None:
        if style.longest not in self._styled:
            self._styled[style.longest] = make_program(self.graph, style.longest, fuse=self._fuse)
        program, ancillas = self._styled[style.longest], self._ancillas(rung, _PLENTY)
        if style.copies:
            # A tenth is held back, since the ANDs may then take more ancillas than they did.
            plain = self.direct[0].top
            ancillas.copies = (len(ancillas.free) - plain.num_ancillas) * 9 // 10 if plain else 0
            if ancillas.copies <= 0:
                return None
        with suppress(OutOfAncillasError, LimitError):
            mapper = self._mapper(program, ancillas)
            mapper.run(len(program.steps))
            return self._pebbling(mapper.finish())
        return None

    def _sparing(self, order: _Order, trust: bool | None, rung: int | None) -> Pebbling | None:
        """Reclaim ancillas, and unless ``trust`` is None, also recompute in segments.

        With ``trust``, the segments count on a third more ancillas being won back.
        """
        if (ordered := self._in_order(order)) is None:
            return None
        program, segments, unlimited = ordered
        if rung is None and not self.options.measure:
            return unlimited
        rung, needed = len(program.steps) if rung is None else rung, unlimited.num_ancillas
        bonuses: list[float] = [rung // 3] if trust else [0, -1 - rung // 16]
        bonuses = [math.inf] if trust is None else bonuses
        # Measuring takes ancillas that the count did not see, so the last try goes without.
        extras = (max(rung - needed, 0), None) if self.options.measure else (None,)
        for bonus, extra, loss in product(bonuses, extras, _LOSSES[trust is not None :]):
            ancillas = replace(self._ancillas(rung, _SCARCE, extra), loss=loss)
            with suppress(OutOfAncillasError, LimitError):
                segments.bonus = bonus
                segments.run(mapper := self._mapper(program, ancillas), len(program.steps))
                return self._pebbling(mapper.finish())
        return None

    def _with_guards(
        self, program: Program, segments: Segments, rung: int | None
    ) -> Pebbling | None:
        output = CONSTANTS[self.graph.outputs[0] & 1] | {_RESULT}
        # The last conditions keep their ancillas, but for a margin that is raised until it fits.
        for share in (0, 0.5, 1):
            with suppress(OutOfAncillasError, LimitError):
                ancillas = self._ancillas(rung, _SCARCE, 0)
                margin = int(share * min(len(ancillas.free), 24))
                mapper = self._mapper(program._replace(sums=[output]), ancillas)
                Guards(program, mapper, segments, margin).run(_RESULT)
                return self._pebbling(mapper.finish())
        return None

    def _in_order(self, order: _Order) -> _Ordered | None:
        """Return the program in one order, unless that is too long or makes nothing again."""
        if order not in self._ordered:
            self._ordered[order] = None
            plain = make_program(self.graph, 1, fuse=True, eager=order.eager)
            program = forgetful(plain, order.largest, order.gap)
            if not order.largest or len(program.steps) > len(plain.steps):
                mapper = self._mapper(program, self._ancillas(len(program.steps), _SCARCE, None))
                mapper.run(len(program.steps))
                with suppress(LimitError):
                    segments, top = Segments(program.steps, mapper.fresh), mapper.finish()
                    self._ordered[order] = _Ordered(program, segments, self._pebbling(top))
        return self._ordered[order]

    def _mapper(self, program: Program, ancillas: Ancillas) -> Mapper:
        return Mapper(program.steps, zip(program.sums, self._targets, strict=True), ancillas)

    def _ancillas(
        self, count: int | None, price: float, extra: float | None = math.inf
    ) -> Ancillas:
        most = MAX_GROWTH * len(self.graph.gates) + 1
        count = most if count is None else min(count, most)
        return Ancillas(
            free=list(reversed(range(self._width, self._width + count))),
            outputs=frozenset(self._targets),
            price=price,
            extra=extra if self.options.measure else None,
            blank=set(self._targets) if self.options.clean_outputs else set(),
        )

    def _pebbling(self, moves: list[Move]) -> Pebbling:
        moves = without_pairs(moves)
        price = count_gates(moves).price(self.options.metric)
        return Pebbling(price, max(width_of(moves) - self._width, 0), moves)
