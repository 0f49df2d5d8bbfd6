"""A Boolean oracle to build, and what its strategies want to know of the function."""

from __future__ import annotations

from collections.abc import Hashable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from ..algebra.function import BooleanFunction
from ..algebra.limits import LimitError
from ..logic.xag.function import GraphFunction, as_graph, quick_flat
from ..logic.xag.graph import Graph
from .methods.esop import has_long_cover
from .options import Options, counted
from .parity.problem import looks_random


@dataclass(frozen=True)
class Features:
    """A function and what is known of it. Each feature is worked out once, when first read."""

    written: Hashable = field(repr=False)
    """How a wide function is written. It keeps equal functions apart without a SAT solver."""
    function: BooleanFunction

    @property
    def is_graph(self) -> bool:
        """Whether the function came as a graph: an expression, clauses or a netlist."""
        return isinstance(self.function, GraphFunction)

    @property
    def flat(self) -> BooleanFunction | None:
        """The function as a table or a short XOR of cubes, if one is quickly found."""
        return quick_flat(self.function)

    @cached_property
    def multiplied_out(self) -> BooleanFunction | None:
        """A graph as a table or cubes, however slowly, if that is allowed and can be done."""
        with suppress(LimitError):
            if isinstance(self.function, GraphFunction) and self.function.may_flatten:
                return self.function.flat()
        return None

    @cached_property
    def graph(self) -> Graph:
        """The graph that the function holds, or its likeliest."""
        return as_graph(self.function)

    @cached_property
    def is_random(self) -> bool:
        """Whether it is a table without structure."""
        return self.flat is not None and looks_random(self.flat)

    @cached_property
    def has_long_cover(self) -> bool:
        """Whether it is a table whose cubes take seconds to compose."""
        return self.flat is not None and has_long_cover(self.flat)


def features_of(function: BooleanFunction) -> Features:
    """Return the one :class:`Features` of all functions that are written as this one is."""
    written: Hashable = None
    if isinstance(function, GraphFunction):
        written = function.structure, function.may_flatten, function.comparisons
    elif not function.is_dense:
        written = frozenset(function.cover().items())
    return _first_seen(Features(written, function))


@lru_cache(maxsize=512)
def _first_seen(features: Features) -> Features:
    return features


@dataclass(frozen=True)
class Request:
    """The bit-flip oracle of a function, or its phase oracle, within some options."""

    features: Features
    options: Options
    phase: bool

    @classmethod
    def of(cls, function: BooleanFunction, options: Options, phase: bool) -> Request:
        """Make a request without the options that change nothing, so that more of them match."""
        width = function.num_inputs + function.num_outputs
        options = replace(
            options,
            num_dirty_ancillas=min(options.num_dirty_ancillas, width),
            clean_outputs=options.clean_outputs and not phase,
        )
        return cls(features_of(function), options, phase)

    @property
    def function(self) -> BooleanFunction:
        """The function as it was given."""
        return self.features.function

    def __str__(self) -> str:
        kind = "a phase oracle" if self.phase else "a bit-flip oracle"
        outputs = "" if self.phase else f" and {counted(self.function.num_outputs, 'output')}"
        return f"{kind} of {counted(self.function.num_inputs, 'input')}{outputs} {self.options}"
