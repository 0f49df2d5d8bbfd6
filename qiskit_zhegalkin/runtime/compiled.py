"""A circuit on its way to a backend, with what it will cost there."""

from __future__ import annotations

import warnings
from functools import cached_property

from qiskit import QuantumCircuit

from ..algebra.limits import LimitError
from ..algorithms.grover.circuit import Search, for_one_solution
from ..algorithms.grover.start import MAX_STATE_QUBITS
from ..algorithms.record import Experiment
from .dry_run import CircuitCost
from .preparation import Compiler
from .pricing import Price, circuit_cost
from .searches import DRY_RUN_ADVICE

LONG_SEARCH = 10_000
"""Two-qubit gates past which a search is priced from one round, and compiled only when needed."""

_FEW_ROUNDS = 8
"""These are compiled without a look at one round first, unless the oracle is wide."""
_FEW_QUBITS = 10

_MAX_NOISY_WORK = 2e12
"""Two-qubit gates times the amplitudes that each updates, in a noisy simulation of some hours."""
_MATRIX_PRODUCT_QUBITS = 20
"""A wider circuit is taken to cost a matrix-product state as much as this many qubits."""


class GuessingWarning(UserWarning):
    """Noise will leave a circuit no better than a guess."""


class Compiled:
    """A labelled circuit and its compiler. Nothing is compiled before it is asked for."""

    def __init__(
        self, original: QuantumCircuit, experiment: Experiment, compiler: Compiler
    ) -> None:
        self._original, self._experiment, self._compiler = original, experiment, compiler
        self._search = Search.behind(original, experiment)

    @cached_property
    def circuit(self) -> QuantumCircuit:
        """The whole circuit, compiled."""
        return self._compiler.run(self._original)

    @cached_property
    def _extrapolated(self) -> Price | None:
        rounds = self._experiment.iterations or 0
        if self._search is None or rounds < 2:
            return None
        if rounds <= _FEW_ROUNDS and self._original.num_qubits <= _FEW_QUBITS:
            return None
        one_round = self._compiler.run(self._search.circuit(1))
        price = Price.of(one_round, self._compiler.backend).times(rounds)
        return price if price.two_qubit_gates > LONG_SEARCH else None

    @property
    def is_long(self) -> bool:
        """Whether it is a search whose price comes from one round."""
        return self._extrapolated is not None

    @cached_property
    def price(self) -> Price:
        """What one shot takes."""
        return self._extrapolated or Price.of(self.circuit, self._compiler.backend)

    def cost(self, shots: int) -> CircuitCost:
        """Return the cost, and warn if the circuit would do no better than guessing."""
        backend, experiment, circuit = self._compiler.backend, self._experiment, self._original
        executions = shots * experiment.num_bindings
        details = experiment, self._search, executions, backend, circuit.num_clbits
        cost = circuit_cost(circuit.name, self.price, *details)
        if cost.assumes_one_solution:
            experiment = for_one_solution(experiment)
        intact = self.price.intact(experiment)
        signal = intact * (1.0 if experiment.ideal is None else experiment.ideal)
        # Over many bits a guess is so poor that a run can beat it and still never be right once.
        if backend and intact < 1 and (signal <= cost.guess or signal < min(0.01, 1 / executions)):
            advice = "Try a smaller function, fewer rounds or a better device."
            if experiment.iterations == 0:
                advice = "With no rounds, Grover's search is a guess."
            if experiment.guess == 0:
                advice = "f has no solutions."
            if cost.assumes_one_solution:
                advice = f"That is for one solution, since their number is unknown. {advice}"
            warnings.warn(
                f"Circuit {cost.name!r} will do no better than guessing on {backend.name}: with "
                f"{cost.two_qubit_gates:,} two-qubit gates its estimated success is "
                f"{cost.estimated_success:.2g}, and a guess has {cost.guess:.2g}. {advice}",
                GuessingWarning,
                stacklevel=4,
            )
        return cost

    def check_emulable(self, shots: int) -> None:
        """Refuse a search that a fake would take hours to simulate."""
        price = self.price
        size = 1 << (price.qubits if price.qubits <= MAX_STATE_QUBITS else _MATRIX_PRODUCT_QUBITS)
        if self._search and price.two_qubit_gates * size * min(shots, size) > _MAX_NOISY_WORK:
            raise LimitError(
                f"The search is too large to run with noise: it has {price.two_qubit_gates:,} "
                f"two-qubit gates on {price.qubits} qubits, for {shots:,} shots. Leave the backend "
                f"out, or use fewer shots, rounds or ancillas. {DRY_RUN_ADVICE}"
            )
