"""Local runs without noise: each circuit goes to the simplest simulator that can follow it."""

from __future__ import annotations

import threading
from collections.abc import Sequence
from typing import Any

import numpy as np
from qiskit import QuantumCircuit
from qiskit.circuit import CircuitInstruction, SessionEquivalenceLibrary
from qiskit.circuit.library import DiagonalGate
from qiskit.primitives import DataBin, PrimitiveJob, PrimitiveResult, SamplerPubResult
from qiskit.transpiler import PassManager
from qiskit.transpiler.passes import BasisTranslator, HighLevelSynthesis, HLSConfig

from ..algebra.limits import check_limit
from ..algorithms.grover.circuit import Search
from ..algorithms.grover.start import MAX_STATE_QUBITS
from ..algorithms.parts import REGISTER
from ..algorithms.record import Experiment
from ..library.boolean_phase_oracle import BooleanPhaseOracle
from ..logic.xag.function import GraphFunction, quick_flat
from . import searches
from .census import active_qubits
from .classical import is_classical_sweep, propagate

NAME = "aer_simulator"

FRAGILE_GATE = "multiplexer"
"""An inverted ``StatePreparation`` holds a gate of this name without the matrices that Aer reads
from one, which ends the process. It is always unrolled."""

_MAX_SWEPT_STATEVECTOR_QUBITS = 14
"""An evaluation stays close to a basis state, which a matrix product holds more cheaply."""

_DIAGONAL_QUBITS = range(11, 23)
"""Where a graph's phase oracle runs as its diagonal, and not as its far longer definition."""

_CLIFFORD = {"id", "x", "y", "z", "h", "s", "sdg", "sx", "sxdg", "cx", "cy", "cz", "swap"}
_ORACLES = ("boolean_oracle", "boolean_phase_oracle", "qudit_oracle", "qudit_phase_oracle")
_NOT_GATES = {"measure", "reset", "barrier", "delay"}


class Simulation(PrimitiveJob):
    """Checks and unrolls its pubs at once, and then runs them in a thread.

    Attributes:
        progress: How far a search has come, in words.
    """

    def __init__(
        self, pubs: Sequence[tuple], experiments: Sequence[Experiment], shots: int, seed: int | None
    ) -> None:
        work = [_prepared(*pair) for pair in zip(pubs, experiments, strict=True)]
        started = threading.Event()
        super().__init__(self._run, work, shots, np.random.default_rng(seed), started)
        self.progress = ""
        self._submit()
        # Qiskit takes a job that has not started for one that has failed.
        started.wait()

    def _run(
        self, work: list[tuple], shots: int, rng: np.random.Generator, started: threading.Event
    ) -> PrimitiveResult:
        started.set()
        results = []
        for way, pub in work:
            if isinstance(way, Search):
                rounds = way.experiment.iterations or 0
                self.progress = "evaluating f"
                search = searches.SearchSimulator(way)
                self.progress = f"rounds 1 to {rounds:,}"
                bits = search.measure(rounds, shots, rng)
                metadata = {"shots": shots, "circuit_metadata": pub[0].metadata}
                results.append(SamplerPubResult(DataBin(**{REGISTER: bits}), metadata))
            else:
                results.append(_on_aer(way, pub, shots, int(rng.integers(1 << 31))))
        return PrimitiveResult(results, metadata={"version": 2})


def _prepared(pub: tuple, experiment: Experiment) -> tuple[Search | str, tuple]:
    """Return the search or else Aer's method, and the pub to run."""
    circuit, *values = pub
    if search := Search.behind(circuit, experiment):
        searches.check_simulable(search)
        return search, pub
    if experiment.algorithm == "deutsch-jozsa" and any(map(_needs_ancillas, circuit.data)):
        what = "input qubits to simulate Deutsch-Jozsa on a function held as a graph"
        advice = "dry_run=True gives its qubits and gates."
        check_limit(what, circuit.num_qubits, _DIAGONAL_QUBITS[-1], advice)
    if not is_classical_sweep(circuit):
        circuit = unrolled(circuit)
    if is_classical_sweep(circuit):
        circuit, *values = propagate(circuit, *values)
    if set(circuit.count_ops()) <= _CLIFFORD | _NOT_GATES:
        return "stabilizer", (circuit, *values)
    limit = _MAX_SWEPT_STATEVECTOR_QUBITS if circuit.num_parameters else MAX_STATE_QUBITS
    if active_qubits(circuit) <= limit:
        return "automatic", (circuit, *values)
    return "matrix_product_state", (unrolled(circuit, "matrix_product_state"), *values)


def _needs_ancillas(step: CircuitInstruction) -> bool:
    function = getattr(step.operation, "function", None)
    return isinstance(function, GraphFunction) and quick_flat(function) is None


def _on_aer(method: str, pub: tuple, shots: int, seed: int) -> Any:
    from qiskit_aer.primitives import SamplerV2

    sampler = SamplerV2(seed=seed, options={"backend_options": {"method": method}})
    return sampler.run([pub], shots=shots).result()[0]


def unrolled(circuit: QuantumCircuit, method: str = "statevector") -> QuantumCircuit:
    """Put a circuit in Aer's gates. Oracles take their definitions: a search would gain nothing.

    A function that is held as a graph may have none, and takes the circuit's spare qubits instead.
    """
    from qiskit_aer import AerSimulator

    circuit, plain = circuit.copy(), set(_ORACLES)
    for position, step in enumerate(circuit.data):
        gate: Any = step.operation if step.name in _ORACLES else None
        if (
            isinstance(getattr(gate, "function", None), GraphFunction)
            and not gate.function.is_dense
        ):
            diagonal = isinstance(gate, BooleanPhaseOracle) and gate.num_qubits in _DIAGONAL_QUBITS
            if diagonal and circuit.num_qubits <= MAX_STATE_QUBITS:
                signs = DiagonalGate((1.0 - 2.0 * np.asarray(gate.truth_table)).tolist())
                circuit.data[position] = step.replace(operation=signs, params=signs.params)
            elif gate.num_qubits >= _DIAGONAL_QUBITS.start:
                plain.discard(step.name)
    # Qiskit's presets would load every installed stage plugin, and so Runtime, for nothing.
    basis = sorted(set(AerSimulator(method=method).target) - {FRAGILE_GATE})
    config = HLSConfig(**{name: [] for name in plain})
    unroll = HighLevelSynthesis(
        config, basis_gates=basis, equivalence_library=SessionEquivalenceLibrary
    )
    return PassManager([unroll, BasisTranslator(SessionEquivalenceLibrary, basis)]).run(circuit)
