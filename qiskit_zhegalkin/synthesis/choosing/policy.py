"""The numbers that decide which strategies are worth their time, each with its reason.

None of them bears on exactness, and none is a limit of a construction: those stand beside the
construction. A tuple of four has a value for each effort.
"""

from __future__ import annotations

# --- Every choice

GATES_FOR_DEPTH = 0.02
"""The share of extra two-qubit gates that a shallower circuit may have, and still win by default.
A search moves by as much with its seed."""

FULL_EFFORT = 3
"""At this effort the user has asked for the best circuit, so nothing is skipped for being slow."""

# --- Boolean oracles

SMALL_INPUTS = 12
"""Up to here the searches see the whole table at once, so a function is not split into parts."""

TABLE_GRAPH_INPUTS = range(6, 17)
"""Where the graph of a table is tried. Parity networks beat it on fewer inputs, and on more it
takes seconds to find."""

ANDS_AN_ANCILLA, ANDS_IN_PLACE = 8, 50
"""A table's graph is tried if it has at most so many ANDs for each ancilla, and so many more. A
larger one is recomputed so often that it loses."""

MAX_TABLE_GRAPH_GATES = 8000
"""A table whose graph is larger has no structure, and its graph takes seconds to pebble."""

GRAPH_SEARCH_GAIN = 1.6
"""The most that a long search is expected to divide the gates of a graph's quick circuit by."""

ARITHMETIC_GATES_AN_INPUT = 60
EFFORT_BESIDE_ARITHMETIC = (0, 0, 1, 3)
"""A graph with so few gates for each input is arithmetic, on which a parity network seldom gains.
That search then gets less effort."""

MAX_COVER_LITERALS = 26_000
"""The longest cover of a table that is composed while another circuit is in hand: some seconds."""

GATES_A_WIDE_LITERAL = 8
"""What a literal costs at the least in a cube that leaves almost no qubit to borrow."""

MAX_ESTIMATED_GATES = 1500
"""Up to here the circuit of effort 0 also enters, since the passes quote it as an upper bound."""

LADDER_QUBITS = 8
"""An oracle on so few qubits is searched for once for each number of ancillas, as ``rungs.py``
explains. On more, each search takes a second, and chance moves its result by less."""

RUNGS_WITHOUT_GAIN = 2
"""The ladder ends at the first rung from here on that gains nothing. The second ancilla is always
tried, since a dense table gains nothing from the first alone."""

GATES_WITHOUT_ANCILLAS = 12
"""Computing and undoing a product on an ancilla takes six gates, which so few cannot repay."""

ADVICE_FROM_PRICE = 60
"""A cheaper circuit is not worth more qubits, nor the time to look for them."""


def extra_ancillas_to_try(num_qubits: int) -> list[int]:
    """Return what counts as a few more ancillas: up to as many as the oracle has qubits, or 8."""
    most = max(num_qubits, 8)
    return sorted({*(2**power for power in range(most.bit_length())), most})


def part_effort(effort: int, num_parts: int) -> int:
    """Return the effort for each part of a function, so that all take about as long as one."""
    return min(effort, 2 if num_parts < 4 else 1)


def cover_literals_worth_composing(num_inputs: int, gates_to_beat: float) -> int:
    """Return the length past which a cover cannot win: a cube takes at least two gates."""
    return int(min(MAX_COVER_LITERALS, num_inputs * (gates_to_beat + 200) / 2))


# --- Costs and fractional powers

MAX_EXPANDED_INPUTS = 16
"""A function of more inputs is expanded into Z terms only as a last resort: it takes seconds, and
nearly always gives more terms than the other constructions have gates."""

QUICK_NETWORK_TERMS = 1024
"""A cost with so few terms gets its parity network first, which then bounds the other ways."""

# --- Parity networks

PLANNING_MILLISECONDS = (5, 80, 400, 1600)
NETWORK_MILLISECONDS = (10, 100, 500, 2000)
"""The counted work for finding plans, and for finding their CX gates. Level 0 makes one greedy
pass, level 2 stops about where more search has stopped paying, and level 3 goes on regardless."""

FULL_PLANNING_TERMS, FULL_SEARCH_GATES = 100, 80
"""A smaller phase polynomial, or a plan of fewer gates, has few choices and gets only its share."""

DEVICE_WORK = 2.2
"""On a coupling graph, networks are about so many times as long, and so is the search."""

FULL_SEARCH_AREA = 1000
"""On a coupling graph, the share goes by a plan's gates times its wires, since the placement is
searched for too. A table of four inputs has an area of about 140."""


# --- Qudit oracles

QUDIT_ESTIMATE_SLACK = 2
"""How far too high the rough estimate of a qudit construction can be."""

GRAY_SURPLUS_REMOVED = 0.9
"""The most of a Gray walk's gates beyond one for each rotation that a search removes."""

QUDIT_PERMUTATION_QUBITS = 10
"""Up to here a shift oracle is also built as a permutation, which takes seconds at that size."""

# --- Permutations

CHAINS_BUILT = (1, 2, 3, 6)
"""How many of the best chains of stages are built, since their estimates rank them only roughly."""

COPY_FROM_BITS = 5
"""On fewer bits, a chain of stages in place always beats two look-ups through ancillas."""
