"""Search for the shallowest circuit of a graph within its ancillas.

Each choice trades depth against ancillas: which prefix network replaces the carry chains, how
often a value is copied, how long a step waits to work in place, and how a long AND is grouped. A
draft takes about a millisecond for every fifty gates, so the search simply tries: a few fixed
settings first, from the most sparing to the most generous, and then random changes to the best.
"""

from __future__ import annotations

import math
import random
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cache, lru_cache
from typing import Any, NamedTuple

from qiskit import QuantumCircuit

from ...algebra.limits import LimitError
from ...logic.xag.balancing import balanced
from ...logic.xag.graph import Graph
from ...logic.xag.prefix import MAX_NODES, Chains, Shape, with_running_sums
from ..choosing.metrics import Estimate
from ..options import Options, counted
from . import drafts
from .conjunction import Grouping
from .drafts import Draft
from .mapping import Style
from .timetable import NoWireError

_WORK = (6_000, 15_000, 50_000, 250_000)
"""Gates that are laid out over all tries, for each effort. The default takes about two seconds."""
_MAX_TRIES = (20, 60, 200, 600)
"""A small graph has few different drafts."""
_SHARE_FOR_GATES = 6
"""Where depth only settles ties, the search gets this fraction of the work."""
_MAX_TERMS = 100
"""Past this, terms are too many to be worth laying out one at a time."""
_MAX_OVERLAP = 4
"""Terms are not laid out one at a time if that computes the average gate more often."""
_VARIED_GROUPS = 6
"""The groups of an AND whose sizes are searched. They double, so these cover most conditions."""

_SPARING = Style(patience=math.inf, lean=True)
_AS_WRITTEN = _SPARING._replace(order="written")
_CHOICES: dict[type, dict[str, Sequence[Any]]] = {
    Shape: {
        "lower": (0.5, 0.55, 0.6, 0.67),
        "rippled": (0, 0, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1),
        "sklansky": (False, True),
    },
    Style: {
        "patience": (0, 1, 2, 4, 8, 16, math.inf),
        "readers": (1, 1.5, 2, 3, 4, 6, 10, 20, math.inf),
        "lean": (False, True),
        "order": ("arrival", "deadline", "written"),
    },
}


class _Settings(NamedTuple):
    """Everything that decides a draft. Without a ``shape``, chains stay as they are written."""

    source: int
    shape: Shape | None
    style: Style
    grouping: Grouping = Grouping()


def at_once(graphs: Sequence[Graph], options: Options, *, phase: bool) -> QuantumCircuit:
    """Build the oracle of any of ``graphs`` with all its values computed side by side.

    Raises:
        LimitError: If there are too few ancillas for that.
    """
    n, m = graphs[0].num_inputs, 0 if phase else len(graphs[0].outputs)
    shaped, turns = _shaper(graphs), (False, True) if m == 1 else (False,)

    @cache
    def tree(source: int, shape: Shape | None) -> Graph:
        graph = shaped(source // len(turns), shape)
        return balanced(drafts.as_sign(graph) if source % len(turns) else graph)

    def draft(settings: _Settings) -> Draft:
        turned = turns[settings.source % len(turns)]
        found = drafts.at_once(tree(*settings[:2]), options, settings.style, phase=phase or turned)
        return found._replace(turned=turned)

    starts = [
        _Settings(source, shape, style)
        for shape, style in _starts(graphs)
        for source in range(len(graphs) * len(turns))
    ]
    best = _search(starts, draft, _tries(options, len(graphs[0].gates)), options, groups=False)
    return drafts.to_circuit([best], (n, m), options)


class Terms:
    """The sign of an oracle as an XOR of products, each with the gates that it needs."""

    def __init__(self, graph: Graph, *, phase: bool) -> None:
        self.shape = graph.num_inputs, 0 if phase else len(graph.outputs)
        signs, terms = drafts.sign_terms(graph, phase=phase)
        allowed = _MAX_OVERLAP * (len(signs.gates) + signs.num_inputs)
        self.parts: list[Graph] = []
        for term in terms if len(terms) <= _MAX_TERMS else ():
            self.parts.append(drafts.with_outputs(signs, term))
            if (allowed := allowed - len(self.parts[-1].gates)) < 0:
                self.parts.clear()
                break

    def are_apart(self) -> bool:
        """Tell whether there are a few terms that share little. Otherwise there are no parts."""
        return bool(self.parts)

    def longest(self) -> int:
        """Count the operands of the longest AND."""
        return max(
            len(part.operands(part.outputs[0], part.reader_counts()))
            if (gate := part.gate(part.outputs[0])) and gate.is_and
            else 1
            for part in self.parts
        )

    def estimate(self, options: Options) -> Estimate:
        """Price the ANDs that are computed and undone, and nothing else."""
        counts = [part.num_ands - 1 for part in self.parts if part.num_ands > 1]
        # A tree doubles in about two and a half layers, and all terms want the same ancillas.
        depth = sum(5 * math.log2(count) for count in counts)
        return Estimate(6 * sum(counts), (4 if options.measure else 7) * sum(counts), depth)


def term_by_term(terms: Terms, options: Options) -> QuantumCircuit:
    """Build the oracle as one AND of conditions after another, each with all the ancillas.

    Unless the metric is depth, each takes the fewest gates, and of those drafts the shallowest.

    Raises:
        LimitError: If there are too few ancillas for one of them.
    """
    tries = _tries(options, sum(len(part.gates) + part.num_inputs // 4 for part in terms.parts))
    found = [_conjunction(part, options, tries) for part in terms.parts]
    return drafts.to_circuit(found, terms.shape, options)


def _conjunction(term: Graph, options: Options, tries: int) -> Draft:
    shaped = _shaper([term])
    conditions = cache(lambda shape: drafts.conditions_of(shaped(0, shape)))

    def draft(settings: _Settings) -> Draft:
        return drafts.as_conjunction(conditions(settings.shape), options, *settings[2:])

    plain = conditions(None)
    layouts = _starts([plain]) if plain.gates else [(None, _SPARING)]
    if options.metric != "depth":
        layouts = [(None, _SPARING)]
    full = (1.0,) * _VARIED_GROUPS
    groupings = [Grouping(), Grouping(shares=full)]
    groupings += [Grouping(shares=full, run=0.4)] * bool(plain.gates)
    starts = [
        _Settings(0, shape, style, grouping._replace(top=top))
        for shape, style in layouts
        for top in _tops(options)
        for grouping in groupings
    ]
    tries = min(tries, 4 * len(plain.outputs) ** 2 + len(plain.gates))
    return _search(starts, draft, tries, options, groups=True, vary_graph=len(layouts) > 1)


def _tops(options: Options) -> tuple[int, ...]:
    """A CCZ takes a gate and a T gate less than a CZ with its AND, unless that is measured."""
    return (2, 3) if options.metric == "depth" else (2,) if options.measure else (3,)


def _shaper(graphs: Sequence[Graph]) -> Callable[[int, Shape | None], Graph]:
    """Return a function that gives one of the graphs with its carry chains in some shape."""

    def shaped(source: int, shape: Shape | None) -> Graph:
        graph = graphs[source]
        if shape is None:
            return graph
        graph = chains.rebuilt(shape) if (chains := _chains(graph)) else graph
        return with_running_sums(graph, shape)

    return cache(shaped)


@lru_cache(maxsize=8)
def _chains(graph: Graph) -> Chains | None:
    return Chains(graph) if graph.num_nodes <= MAX_NODES else None


def _starts(graphs: Sequence[Graph]) -> list[tuple[Shape | None, Style]]:
    """List settings from the one that needs fewest ancillas to those that may be shallowest."""
    styles = [Style(2), Style(0, 3), Style(2, order="deadline"), Style(2, lean=True)]
    starts: list[tuple[Shape | None, Style]] = [(None, _SPARING), (None, _AS_WRITTEN)]
    if not any(_chains(g) or with_running_sums(g, Shape()) is not g for g in graphs):
        return starts + [(None, style) for style in styles]
    starts.append((Shape(rippled=1), _SPARING))
    starts += ((Shape(), style) for style in (*styles, _SPARING))
    starts += (None, Style(2)), (Shape(sklansky=True), Style(0, 2))
    return starts + [(Shape(rippled=share), _SPARING) for share in (0.25, 0.5, 0.75)]


def _tries(options: Options, size: int) -> int:
    tries = min(_WORK[options.effort] // (size + 1), _MAX_TRIES[options.effort])
    return tries if options.metric == "depth" else tries // _SHARE_FOR_GATES


def _search(
    starts: Sequence[_Settings],
    draft: Callable[[_Settings], Draft],
    tries: int,
    options: Options,
    *,
    groups: bool,
    vary_graph: bool = True,
) -> Draft:
    """Try the starts, and then changes to the best settings so far, about ``tries`` in all."""
    rng, seen = random.Random(options.seed), set[_Settings]()
    least = len(starts) // 2 if options.metric == "depth" else 2
    best: tuple[tuple[int, int], _Settings, Draft] | None = None

    def candidates() -> Iterator[_Settings]:
        for settings in starts:
            if best is None and settings.style not in (_SPARING, _AS_WRITTEN):
                return  # The settings that need fewest ancillas did not fit.
            yield settings
        for _ in range(4 * tries):
            if best is None:
                return
            settings = best[1]
            for _ in range(rng.choice((1, 1, 2))):
                is_grouping = groups and (not vary_graph or rng.random() < 0.5)
                settings = (_regrouped if is_grouping else _restyled)(settings, starts, rng)
            yield settings

    for settings in candidates():
        if len(seen) >= max(tries, least) and best is not None:
            break
        if settings not in seen:
            seen.add(settings)
            with suppress(NoWireError):
                table = (found := draft(settings)).timetable
                rank = table.depth, table.num_gates
                rank = rank if options.metric == "depth" else rank[::-1]
                if best is None or rank <= best[0]:
                    best = rank, settings, found
    if best is None:
        raise LimitError(f"It needs more than {counted(options.num_clean_ancillas, 'ancilla')}.")
    return best[2]


def _restyled(settings: _Settings, starts: Sequence[_Settings], rng: random.Random) -> _Settings:
    """Change the graph, or one field of its shape or of the style."""
    if rng.random() < 0.15:
        return settings._replace(source=rng.choice(starts).source)
    part = rng.choice(["style", "shape"] if settings.shape else ["style"])
    old = getattr(settings, part)
    name, values = rng.choice([*_CHOICES[type(old)].items()])
    return settings._replace(**{part: old._replace(**{name: rng.choice(values)})})


def _regrouped(settings: _Settings, starts: Sequence[_Settings], rng: random.Random) -> _Settings:
    """Change the size of one group, the trees or the last gate."""
    grouping = settings.grouping
    if grouping.shares is None or rng.random() < 0.2:
        grouping = grouping._replace(
            top=rng.choice(starts).grouping.top, leaning=rng.random() < 0.5
        )
    else:
        if grouping.run and rng.random() < 0.5:
            return settings._replace(grouping=grouping._replace(run=rng.uniform(0.1, 0.8)))
        shares = list(grouping.shares)
        shares[rng.randrange(len(shares))] = min(rng.randint(2, 12) / 10, 1.0)
        grouping = grouping._replace(shares=tuple(shares))
    return settings._replace(grouping=grouping)
