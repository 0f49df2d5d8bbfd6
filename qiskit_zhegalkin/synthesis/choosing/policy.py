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

LOOK_UP_STRUCTURE_GAIN, QUICK_LOOK_UP = 8, 2000
"""A table with structure may take the split look-up this many times fewer gates than a random one.
With more structure it suits other strategies better. A look-up of so few gates is always tried."""

LONG_LOOK_UP, PRICE_OF_A_LITERAL = 100_000, 16
"""A dearer look-up takes a minute to build and check, so it is first held against the cubes. A
literal of a cover takes at most about so many two-qubit or T gates, on borrowed qubits."""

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
    """Return the length past which a cover cannot win: a cube takes at least two gates.

    A cover that is too long to be quick is still composed if it is sure to win.
    """
    quick = min(MAX_COVER_LITERALS, num_inputs * (gates_to_beat + 200) / 2)
    return int(max(quick, gates_to_beat / PRICE_OF_A_LITERAL))


# --- Depth

LONG_AND = 5
"""From so many operands a tree of ANDs is shallower than a chain, and is offered to any metric."""

SHALLOW_OPTIMIZING = 600_000
"""The work for the optimised graph that is laid out beside the given one: a tenth of a second."""

MAX_REORDERED_BY_DEFAULT = 10_000
"""Reordering more two-qubit gates takes seconds, which only the metric depth is asked to spend."""

MAX_QUICK_LAYOUT_GATES = 2000
"""By default, a graph of up to so many gates is also laid out once for depth, in 0.1 s or so."""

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

# --- Costs and fractional powers

MAX_EXPANDED_INPUTS = 16
"""A function of more inputs is expanded into Z terms only as a last resort: it takes seconds, and
nearly always gives more terms than the other constructions have gates."""

QUICK_NETWORK_TERMS = 1024
"""A cost with so few terms gets its parity network first, which then bounds the other ways."""

# --- Parity networks

PLANNING_MILLISECONDS = (5, 80, 280, 1600)
NETWORK_MILLISECONDS = (10, 100, 500, 2000)
"""The counted work for finding plans, and for finding their CX gates. Level 0 makes one greedy
pass, level 2 stops about where more search has stopped paying, and level 3 goes on regardless."""

FULL_PLANNING_AREA, FULL_SEARCH_GATES = 800, 80
"""A phase polynomial with fewer terms times variables, or a plan of fewer gates, has few choices
and gets only its share of that work."""


def device_share(area: int) -> float:
    """Return the share of the work for a plan of ``area`` gates times wires on a coupling graph.

    Each try is longer on a larger plan, and there are more placements worth one, so the share
    grows as the square. A table of four inputs has an area of about 140. Even the least plan needs
    a dozen tries, and from about 400 its network meets so many faults that more time is ill spent.
    """
    return min(0.15 + (area / 400) ** 2, 1)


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


# --- The passes that rewrite a circuit

FREE_ESTIMATES, GATES_AN_ESTIMATE = 64, 1000
"""A pass prices so many different functions, and one more for every so many gates that it has
passed. That keeps its time linear in the circuit. Past it, a change needs a closed-form bound."""

ALWAYS_WORTH_ESTIMATING = 100
"""Pricing a run of so many two-qubit gates takes about as long as Qiskit needs to compile it."""

FEW_CUBES = 4
"""Up to here ``esop`` gives the price: the others seldom beat it, and are five times slower."""

MAX_PRICED_SPARES = 32
"""A quick circuit uses no more spare qubits, so requests that differ beyond this share a price."""

MAX_PRICED_GRAPH_GATES = 2000
"""A larger graph takes seconds to price, so no rewrite that holds one is considered."""

MAX_SEARCHED_ORACLES = 8
"""Of the different oracles that one pass makes, so many get the full effort and the rest the least.
Each search takes up to a second."""

ROUTING_PREMIUM = 1.5
"""What routing adds to a fixed circuit, relative to an oracle built on the device's graph."""

MAX_TRIAL_GATES = 3000
"""Qiskit compiles about so many gates within a second, so a circuit can be compiled both ways."""

CLEAR_GAIN = 0.7
"""Where permuting a Grover search leaves this share of its gates or less, routing cannot undo the
gain, and the plain search is not compiled too."""

# --- The pass manager

FULL_EFFORT_ORACLES, SEARCHED_ORACLES = 4, 24
"""Up to the first number of different oracles in a circuit, each gets all the searches. Up to the
second each gets level 1, and past it level 0, so that a circuit takes seconds and not minutes."""

MAX_ORACLES_ON_DEVICE = 200
"""The dearest so many fix a placement. It cannot suit more, and Qiskit routes the rest."""

LEAST_ROUTING, MOST_ROUTING = 2, 5
"""What Qiskit's router is expected to multiply a circuit's two-qubit gates by. Between the two, a
network on the device and the all-to-all circuit are both compiled."""

UNBEATEN_PLAN_GATES = range(21, 81)
"""On a device, a plan of so many gates beats any Toffoli circuit, which is slow to price."""

PLACED_TABLE_INPUTS = 9
"""A narrower table is as well served by a parity network as by placing its graph."""

PLACED_ANDS_AN_ANCILLA = 4
"""Beside another build, a graph with more ANDs for each ancilla is not placed. It would compute
them again and again, and on a device it fetches their operands each time."""

POOR_PLACING = 7
"""A placed graph with so many times its all-to-all gates has values that are read from all sides,
as in clauses. Qiskit's router may then do better."""

HOPELESS_FAULTS = 10
"""A shallow shape seldom saves over half the faults. Past this a circuit would then still fail 99
times in 100, and is better kept short."""

TREE_GAIN = 0.6
"""A graph is placed again as trees if that leaves at most this share of its depth. Trees lie less
well on a device than chains, so a smaller gain is lost to their SWAP gates."""

ONE_PLACEMENT_ORACLES = 2
"""One placement suits so many oracles, as in Grover's search. More are also built all-to-all."""

SECOND_BUILD_EFFORT = 1
"""The effort of a build that only guards against a poor first one."""

QUICK_SEARCH_GATES, MAX_SEARCHED_AGAIN = 20, 2000
ROOM_TO_CHOOSE = 4
"""Qiskit's preset gets a turn too, in which the plugin searches for each oracle again. That is free
up to the first number of two-qubit gates, and too slow past the second. In between it is left out
only if the device has so many times the circuit's qubits: choosing among them by the calibration
then outweighs the luck of a second search."""

MAX_POLISHED_GATES = 25_000
"""A circuit with more gates fails on any qubits, so no time goes into choosing them."""


def shared_effort(effort: int, num_oracles: int) -> int:
    """Return the effort for each of a circuit's different oracles."""
    if num_oracles <= FULL_EFFORT_ORACLES:
        return effort
    return min(effort, int(num_oracles <= SEARCHED_ORACLES))


def plan_gates_worth_searching(baseline_gates: float) -> float:
    """Return the longest plan to search a device for, beside an all-to-all circuit of such gates.

    A network takes to the device better than a router does, and a short search is always cheap.
    """
    return 1.5 * baseline_gates + 40


# --- Cost layers

LAYER_WORK = (0, 2e8, 8e8, 4e9)
DEVICE_LAYER_WORK = (1e8, 5e8, 3e9, 1.2e10)
"""The work, in about nanoseconds, for one layer with all wires coupled, and for all the different
layers of a circuit on a device. There a wider search goes on paying for longer."""

WIDE_DESCENT_GAIN = 1.5
"""The most that wide descents are expected to divide the gates of a narrow one by."""

ANNEALED_SHARE_OF_PAIRS = 0.5
"""The annealing of SWAP gates sees only pairs, so it is tried where they are this share or more."""

DESCENT_MATCHES_ANNEALING = 24
"""Up to so many wires, the descent over CX gates can match that annealing."""

LONG_NETWORK_ROTATIONS = 100
"""From here on, an oracle's plan without Toffoli gates is also built as a cost layer would be."""
