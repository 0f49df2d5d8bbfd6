"""The numbers that decide which shallow constructions are worth their time."""

from ..choosing.policy import MAX_TABLE_GRAPH_GATES, SMALL_INPUTS  # noqa: F401

# --- Depth

LONG_AND = 5
"""From so many operands a tree of ANDs is shallower than a chain, and is offered to any metric."""

SHALLOW_OPTIMIZING = 600_000
"""The work for the optimised graph that is laid out beside the given one: a tenth of a second."""

MAX_SHALLOW_SPECTRUM = 1 << 14
"""Table entries, over all outputs, whose plain parity network is laid out in a few seconds."""

CIRCUITS_LAID_OUT_AGAIN = 2
"""Mostly the circuit with the fewest gates, and the plain parity network."""

HALVED_INPUTS = range(8, 15)
"""Where a table's halves are coded. On fewer inputs the codes cost as much as the table, and on
more it takes seconds to try every way to halve them."""

MAX_HALVED_OUTPUTS = 8
"""With more outputs nearly every value of a half is a class of its own."""

GAIN_OF_CODES = 3
"""The most that good codes are expected to divide the depth of full spectra by."""
