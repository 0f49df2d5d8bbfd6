"""The cost and the estimated success of a compiled circuit, or of a search from a few rounds."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2

from ..algorithms.grover.circuit import Search, for_one_solution, start_angle
from ..algorithms.record import Experiment
from ..transpiler.device.faults import exposure, gate_faults
from .census import active_qubits, two_qubit_gates
from .dry_run import CircuitCost, SearchCost

_HARMFUL_AT_FIRST, _HARMFUL_AT_PEAK = 0.95, 0.73
"""Of the faults in a search's gates and waits, the share that loses the answer.

It falls as the search goes on, since a phase error leaves an amplified solution where it is. The
figures are fitted to simulations, which ``benchmarks/grover.py --estimates`` repeats.
"""


@dataclass(frozen=True)
class Price:
    """What one shot of a circuit takes. Faults are −ln of the chance that none happens."""

    qubits: int
    two_qubit_gates: int
    depth: int
    faults: float = 0.0
    readout_faults: float = 0.0
    seconds: float | None = None

    @classmethod
    def of(cls, compiled: QuantumCircuit, backend: BackendV2 | None) -> Price:
        """Price an ISA circuit, or with no backend any circuit."""
        price = cls(active_qubits(compiled), two_qubit_gates(compiled), compiled.depth())
        if backend is None:
            return price
        target = backend.target
        used = exposure(compiled, target)
        measures = (item for item in used.gates.items() if item[0][0] == "measure")
        readout = sum(count * gate_faults(target, *gate) for gate, count in measures)
        faults = max(used.faults(target) - readout, 0.0)
        return replace(price, faults=faults, readout_faults=readout, seconds=used.seconds or None)

    def times(self, factor: float) -> Price:
        """Return about the price of ``factor`` times as many rounds."""
        return replace(
            self,
            two_qubit_gates=round(self.two_qubit_gates * factor),
            depth=round(self.depth * factor),
            faults=self.faults * factor,
            seconds=self.seconds and self.seconds * factor,
        )

    def intact(self, experiment: Experiment) -> float:
        """Estimate the share of shots whose answer no fault spoils."""
        harmful = 1.0
        if experiment.algorithm == "grover":
            angle = start_angle(experiment) or 0.0
            progress = min((2 * (experiment.iterations or 0) + 1) * angle / (math.pi / 2), 1)
            harmful = _HARMFUL_AT_FIRST + (_HARMFUL_AT_PEAK - _HARMFUL_AT_FIRST) * progress
        return math.exp(-harmful * self.faults - self.readout_faults)


def circuit_cost(
    name: str,
    price: Price,
    experiment: Experiment,
    search: Search | None,
    executions: int,
    backend: BackendV2 | None,
    num_clbits: int,
) -> CircuitCost:
    """Return what a dry run shows of one circuit."""
    uncounted = experiment.algorithm == "grover" and experiment.ideal is None
    if uncounted:
        experiment, search = for_one_solution(experiment), search and search.for_one_solution()
    intact = price.intact(experiment)
    guess = 0.5**num_clbits if experiment.guess is None else experiment.guess
    success = intact * (1.0 if experiment.ideal is None else experiment.ideal)
    if experiment.algorithm == "grover":
        success += (1 - intact) * guess
    rounds = None
    if search is not None and experiment.iterations:
        one = price.two_qubit_gates / experiment.iterations
        full = None if search.peak is None else round(one * search.peak)
        rounds = SearchCost(experiment.iterations, round(one), search.peak, full)
    pause = _pause_between_shots(backend)
    seconds = None if pause is None or not price.seconds else (price.seconds + pause) * executions
    sizes = price.qubits, price.two_qubit_gates, price.depth
    return CircuitCost(name, *sizes, executions, success, guess, seconds, rounds, uncounted)


def _pause_between_shots(backend: BackendV2 | None) -> float | None:
    configuration = getattr(backend, "configuration", None)
    return getattr(configuration and configuration(), "default_rep_delay", None)
