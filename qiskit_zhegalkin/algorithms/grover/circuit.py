"""Grover's search, for any number of rounds."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, Gate
from qiskit.circuit.library import get_standard_gate_name_mapping

from ...algebra.limits import LimitError, check_limit
from ...library.arguments import natural_number
from ...library.boolean_phase_oracle import BooleanPhaseOracle
from ...library.oracle_gate import OracleGate
from ..digits import uniform_digit
from ..packed_function import pack_function
from ..parts import append_layer, checked_oracle, describe, empty_circuit
from ..record import Experiment
from .marker import count_solutions, marker, solution_function
from .start import MAX_STATE_QUBITS, amplitudes, checked_start

MAX_ITERATIONS = 10_000
"""Rounds of one circuit: enough for one solution among 2^27."""

_NO_AMPLITUDE = 1e-24
_STANDARD = {g.base_class for g in get_standard_gate_name_mapping().values() if isinstance(g, Gate)}


@dataclass(frozen=True)
class Search:
    """A search whose rounds are yet to be chosen.

    Attributes:
        marker: The gate that negates the solutions.
        start: The circuit that prepares the state to search, from all zeros.
        experiment: The record, whose rounds and ideal success each circuit sets.
    """

    marker: BooleanPhaseOracle
    start: QuantumCircuit
    experiment: Experiment

    @classmethod
    def of(
        cls,
        oracle: Any,
        *,
        num_solutions: int | None = None,
        value: int | None = None,
        state_preparation: Any = None,
        may_be_empty: bool = False,
    ) -> Search:
        """Check the arguments of ``grover_circuit`` that say what to search for, and count.

        A search that can find nothing has no best number of rounds. So it is refused unless
        ``may_be_empty`` says that the user has chosen them.
        """
        oracle = checked_oracle(oracle, "Grover's search")
        function = solution_function(oracle, value)
        search = cls.uncounted(oracle, function, valid_start=state_preparation is None)
        counted = count_solutions(function)
        if counted == 0 and not may_be_empty:
            wanted = "f(x) is 0 for every x" if value is None else f"f(x) is never {value}"
            raise ValueError(
                f"There are no solutions to search for: {wanted}{_exclusions(oracle)}. Check the "
                "function. For a circuit all the same, choose its rounds with iterations=...."
            )
        size = oracle.k**oracle.num_inputs
        count = _solution_count(counted, num_solutions, size)
        guess, prepared, start = None if count is None else count / size, None, search.start
        if state_preparation is not None:
            start = checked_start(state_preparation, search.marker.num_qubits)
            prepared = _weight_of_solutions(search.marker, start)
            if prepared == 0 and not may_be_empty:
                raise ValueError(
                    "The state of state_preparation has no amplitude on any solution, so no number "
                    "of rounds finds one. Check the preparation and the order of its qubits."
                )
            guess = None if prepared is None else guess
        return cls(search.marker, start, replace(search.experiment, guess=guess, prepared=prepared))

    @classmethod
    def uncounted(cls, oracle: OracleGate, function: Any, *, valid_start: bool = True) -> Search:
        """Return the search for the ones of ``function``, from the uniform start.

        ``oracle`` gives the label and the names of the variables. Nothing is counted.
        """
        gate = marker(function, oracle.label or "Oracle", valid_start=valid_start)
        start = QuantumCircuit(gate.num_qubits)
        append_layer(start, uniform_digit(oracle.k))
        solutions = pack_function(gate.function)
        return cls(gate, start, describe(oracle, algorithm="grover", solutions=solutions))

    @classmethod
    def behind(cls, circuit: QuantumCircuit, experiment: Experiment) -> Search | None:
        """Return the search that ``circuit`` still is, gate for gate, if it has any rounds."""
        rounds, data = experiment.iterations, circuit.data
        if experiment.algorithm != "grover" or not rounds:
            return None
        length, rest = divmod(len(data) - circuit.num_qubits - 2 * rounds, 2 * rounds + 1)
        if rest or length < 0 or not all(map(_is_plain, data[:length])):
            return None
        gate = data[length].operation
        if not isinstance(gate, BooleanPhaseOracle):
            return None
        if not gate.num_qubits == circuit.num_qubits == circuit.num_clbits:
            return None
        start, expected = QuantumCircuit(circuit.qubits), circuit.copy_empty_like()
        for step in data[:length]:
            start.append(step)
        _fill(expected, gate, start, rounds)
        return cls(gate, start, experiment) if expected.data == data else None

    def for_one_solution(self) -> Search:
        """Return the search as if it were known to have one solution, which is the hardest case."""
        return replace(self, experiment=for_one_solution(self.experiment))

    def ideal(self, rounds: int) -> float | None:
        """Return the chance of a solution after ``rounds`` without noise, if it is known."""
        return ideal_success(self.experiment, rounds)

    @property
    def peak(self) -> int | None:
        """The rounds at the first peak of :meth:`ideal`, if it is known."""
        angle = start_angle(self.experiment)
        # Round r + 1 gains sin(4(r + 1)θ)·sin(2θ). The margin settles the tie at M = N/2 for fewer.
        return math.ceil(math.pi / (4 * angle) - 1e-9) - 1 if angle else None

    def most_rounds(self) -> int:
        """Return the rounds up to the peak that a circuit can hold, or ask for what is missing."""
        if start_angle(self.experiment) is None:
            raise ValueError(
                "The best number of rounds depends on the share of solutions in the start, and the "
                "search is too wide to work it out. Choose the rounds with iterations=..., or for "
                "the uniform start pass num_solutions=..., or search without a count: "
                "grover_search in Python, and --unknown-count in the command."
            )
        return MAX_ITERATIONS if self.peak is None else min(self.peak, MAX_ITERATIONS)

    def circuit(self, rounds: int | None = None) -> QuantumCircuit:
        """Return the measured circuit of ``rounds``, by default the first peak."""
        if rounds is None and (rounds := self.most_rounds()) != self.peak:
            needed = "" if self.peak is None else f" ({self.peak:,})"
            raise LimitError(
                f"The search is too large to run: its solutions are so rare that it needs more "
                f"than {MAX_ITERATIONS:,} rounds{needed}, which is the limit. Search fewer "
                "variables. A dry run of iterations=1 gives the cost of one round and of all."
            )
        rounds = natural_number("iterations", rounds)
        check_limit("Grover rounds", rounds, MAX_ITERATIONS)
        experiment = replace(self.experiment, iterations=rounds, ideal=self.ideal(rounds))
        circuit = empty_circuit("grover", self.marker.num_qubits, experiment)
        _fill(circuit, self.marker, self.start, rounds)
        return circuit


def start_angle(experiment: Experiment) -> float | None:
    """Return θ, where sin²θ is the chance of a solution in the start, if it is known."""
    share = experiment.guess if experiment.prepared is None else experiment.prepared
    return None if share is None else math.asin(math.sqrt(min(share, 1)))


def ideal_success(experiment: Experiment, rounds: int) -> float | None:
    """Return sin²((2r + 1)θ), if θ is known."""
    angle = start_angle(experiment)
    return None if angle is None else math.sin((2 * rounds + 1) * angle) ** 2


def for_one_solution(experiment: Experiment) -> Experiment:
    """Return the record of a search as it would be with one solution among all its inputs."""
    experiment = replace(experiment, guess=1 / experiment.k**experiment.num_inputs, prepared=None)
    return replace(experiment, ideal=ideal_success(experiment, experiment.iterations or 0))


def _is_plain(step: CircuitInstruction) -> bool:
    """An open control makes a library gate no standard one."""
    return step.is_standard_gate() or getattr(step.operation, "base_class", None) in _STANDARD


def _fill(
    circuit: QuantumCircuit, gate: BooleanPhaseOracle, start: QuantumCircuit, rounds: int
) -> None:
    zero = BooleanPhaseOracle.from_marked_states([0], num_inputs=gate.num_qubits, label="Diffuser")
    undo = start.inverse()
    circuit.compose(start, inplace=True)
    for _ in range(rounds):
        circuit.append(gate, circuit.qubits, copy=False)
        circuit.compose(undo, inplace=True)
        circuit.append(zero, circuit.qubits, copy=False)
        circuit.compose(start, inplace=True)
    circuit.measure(circuit.qubits, circuit.clbits)


def _exclusions(oracle: OracleGate) -> str:
    return ", apart from its don't-cares" if oracle.unspecified.dont_care is not None else ""


def _solution_count(counted: int | None, given: int | None, size: int) -> int | None:
    if given is None:
        return counted
    if not 0 < natural_number("num_solutions", given) <= size:
        raise ValueError(
            f"num_solutions is from 1 to the number of rows of the table, but received {given}."
        )
    if counted not in (None, given):
        raise ValueError(f"f has {counted} solutions, not {given}. Leave out num_solutions.")
    return int(given)


def _weight_of_solutions(gate: BooleanPhaseOracle, start: QuantumCircuit) -> float | None:
    """Return the chance that measuring the start gives a solution, unless it is too wide."""
    if start.num_qubits > MAX_STATE_QUBITS:
        return None
    marked = amplitudes(start)[np.flatnonzero(gate.truth_table)]
    weight = float(np.vdot(marked, marked).real)
    return weight if weight >= _NO_AMPLITUDE else 0.0
