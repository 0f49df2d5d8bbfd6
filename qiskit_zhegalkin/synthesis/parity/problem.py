"""An oracle as a diagonal on the qubits that it really uses, for the parity-network methods."""

from __future__ import annotations

import copy
import math
import random
from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

from qiskit import QuantumCircuit

from ...algebra.bits import set_bits
from ...algebra.function import BooleanFunction
from ..gate_list import Op, turn
from ..options import Options
from ..registers import blank_circuit
from .effort import network_budget
from .network import Network
from .networks.search import shortest_network
from .networks.site import Site
from .plan import Plan
from .planning.splitting import Splitter

MAX_SPECTRUM_ROWS = 1 << 21
"""The most table entries, over all outputs, that are transformed."""


def looks_random(function: BooleanFunction) -> bool:
    """Tell whether a table of some size is half ones in both its values and its coefficients.

    Searches for structure in its cubes or polynomials would be wasted. A majority can pass both
    tests, so flipping the last input must also change about half of the values.
    """
    rows = function.num_outputs << function.num_inputs
    if rows < 256 or function.num_inputs < 7 or not function.is_dense:
        return False
    terms = sum(polynomial.num_terms for polynomial in function.polynomials())
    counts = terms, function.table().count_nonzero()
    if any((2 * count - rows) ** 2 >= 12 * rows for count in counts):
        return False
    half = 1 << function.num_inputs - 1
    changes = sum(((f ^ f >> half) & (1 << half) - 1).bit_count() for f in function.table().columns)
    return (2 * changes - rows // 2) ** 2 < 8 * rows  # Four standard deviations.


class OraclePlan(NamedTuple):
    """A plan for the oracle between Hadamard gates on the outputs."""

    plan: Plan
    turned: int = 0
    """Outputs that the plan turns from 0 by Rx(πf), so that each needs an S gate afterwards."""


class Problem:
    """One oracle to build. Its variables are the inputs that it reads, then its outputs."""

    def __init__(
        self,
        function: BooleanFunction,
        options: Options,
        *,
        phase: bool,
        on_device: bool = False,
        repeats: int = 1,
    ) -> None:
        self.options, self.phase, self.on_device = options, phase, on_device
        self.repeats = repeats
        """How often the circuit will be used."""
        self.shape = function.num_inputs, 0 if phase else function.num_outputs
        self.function, inputs = function.compact()
        self.qubits = [*inputs, *range(function.num_inputs, sum(self.shape))]
        """The gate's qubit for each variable."""
        self.rng = random.Random(options.seed)

    def with_function(self, function: BooleanFunction) -> Problem:
        """Return the problem for another function of the same variables."""
        other = copy.copy(self)
        other.function = function
        vars(other).pop("polynomials", None)
        return other

    @property
    def has_spectrum(self) -> bool:
        """Whether the function is narrow enough to transform."""
        return self.function.num_outputs << self.function.num_inputs <= MAX_SPECTRUM_ROWS

    @cached_property
    def splitter(self) -> Splitter:
        """Transforms the columns, and remembers the results."""
        return Splitter(self.function.num_inputs)

    @cached_property
    def polynomials(self) -> list[OraclePlan]:
        """Ways to write the oracle as rotations alone, fewest first. Empty if it is too wide."""
        if not self.has_spectrum:
            return []
        n, splitter = self.function.num_inputs, self.splitter
        columns = self.function.table().columns
        outputs = [(0 if self.phase else 1 << n + j, f) for j, f in enumerate(columns)]
        found = [
            OraclePlan(Plan(terms))
            for terms in splitter.choices(outputs, 3 if self.on_device else 1)
        ]
        if self.options.clean_outputs and not self.phase:
            found += [OraclePlan(Plan(t), turned) for t, turned in splitter.clean_choices(outputs)]
        return sorted(found, key=lambda each: len(each.plan.terms))

    def network(self, plans: Sequence[OraclePlan], site: Site | None = None) -> Network | None:
        """Return the shortest network for any of ``plans``, with the outputs' gates added."""
        bare = [each.plan for each in plans]
        budget = network_budget(
            self.options, bare, on_device=site is not None, repeats=self.repeats
        )
        budget = budget // 2 if looks_random(self.function) else budget
        found = shortest_network(bare, len(self.qubits), budget, self.options.seed, site)
        if found is None:
            return None
        index, network = found
        outputs = range(self.function.num_inputs, len(self.qubits))
        before: list[Op] = [Op("h", (network.start[j],)) for j in outputs]
        after: list[Op] = [Op("h", (network.end[j],)) for j in outputs]
        after += [turn("z", network.end[j], math.pi / 2) for j in set_bits(plans[index].turned)]
        network.operations = [*before, *network.operations, *after]
        return network

    def circuit(self, plans: Sequence[OraclePlan]) -> QuantumCircuit | None:
        """Return the all-to-all circuit, or None if no plan has a network."""
        network = self.network(plans)
        if network is None:
            return None
        num_ancillas, width = len(network.start) - len(self.qubits), sum(self.shape)
        circuit = blank_circuit(*self.shape, num_ancillas)
        network.append_to(circuit, [*self.qubits, *range(width, width + num_ancillas)])
        return circuit
