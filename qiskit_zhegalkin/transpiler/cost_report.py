"""What each synthesis method costs for one oracle."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Literal

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2
from qiskit.transpiler.passes import HLSConfig

from ..algebra.limits import LimitError, check_limit
from ..library.advice import ancilla_advice
from ..library.arguments import synthesis_options
from ..library.oracle_gate import OracleGate, with_hints
from ..synthesis.chooser import METHODS
from ..synthesis.cost import t_count, t_depth, two_qubit_cost, two_qubit_depth
from ..synthesis.options import MetricName
from ..synthesis.qudit.methods import METHODS as QUDIT_METHODS
from ..synthesis.unrolling import in_cx_gates
from .cost_table import CostReport, MethodCost
from .device.faults import success_chance
from .device.hardware import gate_count
from .pass_manager import generate_oracle_pass_manager

MAX_COMPARED_GATES = 200_000
"""Two-qubit gates of a circuit, before routing, that a comparison goes on to compile."""


def compare_methods(
    oracle: OracleGate,
    *,
    backend: BackendV2 | None = None,
    num_ancillas: int = 0,
    clean_outputs: bool = False,
    methods: Sequence[str] | None = None,
    optimization_level: int = 2,
    metric: Literal["two_qubit", "t", "depth"] = "two_qubit",
    seed: int = 0,
    on_method: Callable[[str], None] | None = None,
    uncompute: Literal["unitary", "measure"] = "unitary",
) -> CostReport:
    """Build an oracle by each method, and report qubits, gates, depth and success.

    Args:
        oracle: A Boolean or qudit oracle, bit-flip or phase.
        backend: Compile for this device, and estimate the success from its gate errors and the
            decay of waiting qubits. By default the counts are for all-to-all qubits.
        num_ancillas: How many extra qubits each method may use.
        clean_outputs: Promise that the outputs start at 0.
        methods: The methods to compare. By default all that the oracle has, and ``"auto"``.
        optimization_level: From 0 to 3, how hard to search and to transpile.
        metric: What each method minimises without a backend: two-qubit gates, T gates, or the
            layers of two-qubit gates.
        seed: Seeds the searches and the transpiler.
        on_method: Called with each method's name before the work on it starts.
        uncompute: ``"measure"`` lets ``"xag"`` and ``"auto"`` undo ANDs by measurement, without a
            backend.

    Returns:
        A report that prints as a table, also in Jupyter, and has ``plot()`` and ``to_dict()``.
        ``report[method]`` is one row. A method that is past a size limit has a ``refusal``.

    >>> from qiskit_zhegalkin import BooleanOracle
    >>> report = compare_methods(BooleanOracle.from_truth_table("0001"))
    >>> report["anf"].num_qubits, report["anf"].two_qubit_gates, report["anf"].t_gates
    (3, 6, 7)
    """
    if not isinstance(oracle, OracleGate):
        raise ValueError(
            f"compare_methods takes an oracle, but received a {type(oracle).__name__}. Make one "
            "with, for example, BooleanOracle.from_truth_table."
        )
    _check_backend(oracle, backend)
    if backend is not None and metric != "two_qubit":
        raise ValueError(
            f"A backend decides what is minimised, so it cannot go with metric={metric!r}. "
            "Leave out one of the two."
        )
    if uncompute not in ("unitary", "measure") or (backend is not None and uncompute != "unitary"):
        raise ValueError(
            f"uncompute is 'unitary' or, without a backend, 'measure', but received {uncompute!r}."
        )
    if methods is None:
        auto, *others = _methods(oracle)
        methods = [*others, auto]
    rows = []
    for method in dict.fromkeys([methods] if isinstance(methods, str) else methods):
        if on_method is not None:
            on_method(method)
        try:
            circuit = oracle.synthesize(
                method,
                num_ancillas=num_ancillas,
                clean_outputs=clean_outputs,
                optimization_level=optimization_level,
                metric=metric,
                seed=seed,
                uncompute=uncompute if method in ("auto", "xag") else "unitary",
            )
            check_limit("two-qubit gates to compare", two_qubit_cost(circuit), MAX_COMPARED_GATES)
            if backend is not None:
                circuit = compile_oracle(
                    oracle,
                    backend,
                    method,
                    num_ancillas=num_ancillas,
                    clean_outputs=clean_outputs,
                    optimization_level=optimization_level,
                    seed=seed,
                )
        except LimitError as error:
            rows.append(MethodCost(method, refusal=str(error)))
        else:
            rows.append(measure_cost(circuit, method, backend, optimization_level))
    advice = advise(
        oracle,
        next((row.circuit for row in rows if row.method == "auto" and backend is None), None),
        num_ancillas=num_ancillas,
        clean_outputs=clean_outputs,
        metric=metric,
        seed=seed,
        uncompute=uncompute,
    )
    return CostReport(tuple(rows), None if backend is None else backend.name, advice)


def advise(
    oracle: OracleGate,
    built: QuantumCircuit | None,
    *,
    num_ancillas: int,
    clean_outputs: bool,
    seed: int,
    metric: MetricName = "two_qubit",
    uncompute: str = "unitary",
) -> str | None:
    """Return :func:`ancilla_advice` for the keywords of ``synthesize``."""
    if not isinstance(oracle, OracleGate):
        return None
    options = replace(
        synthesis_options(num_ancillas, 0, metric, seed),
        clean_outputs=clean_outputs and not oracle.is_phase,
        measure=uncompute == "measure",
    )
    return ancilla_advice(oracle, options, built)


def compile_oracle(
    oracle: OracleGate,
    backend: BackendV2,
    method: str = "auto",
    *,
    num_ancillas: int = 0,
    clean_outputs: bool = False,
    optimization_level: int = 2,
    seed: int = 0,
) -> QuantumCircuit:
    """Return the ISA circuit of one oracle by one method, exact for any state of its qubits."""
    _check_backend(oracle, backend)
    if method not in _methods(oracle):
        raise ValueError(f"Unknown synthesis method {method!r}. Choose one of {_methods(oracle)}.")
    if clean_outputs and not oracle.is_phase:
        oracle = with_hints(oracle, clean_outputs=True)
    circuit = QuantumCircuit(oracle.num_qubits)
    circuit.append(oracle, circuit.qubits)
    return generate_oracle_pass_manager(
        backend,
        num_ancillas=num_ancillas,
        optimization_level=optimization_level,
        hls_config=None if method == "auto" else HLSConfig(**{oracle.name: [method]}),
        qubits_initially_zero=False,
        seed_transpiler=seed,
    ).run(circuit)


def measure_cost(
    circuit: QuantumCircuit, method: str, backend: BackendV2 | None, optimization_level: int
) -> MethodCost:
    """Count an ISA circuit of ``backend``, or without one any circuit once it is in CX gates."""
    if backend is None:
        qubits = set(circuit.qubits)
        counted = in_cx_gates(circuit, optimization_level)
        layers, t_gates = two_qubit_depth(counted), t_count(circuit)
    else:
        qubits = {qubit for instruction in circuit.data for qubit in instruction.qubits}
        counted, t_gates = circuit, None
        layers = circuit.depth(lambda gate: len(gate.qubits) == 2 and gate.name != "barrier")
        places = range(circuit.num_qubits)
        if circuit.layout is not None:
            places = circuit.layout.initial_index_layout(filter_ancillas=True)
        qubits |= {circuit.qubits[place] for place in places}
    return MethodCost(
        method,
        num_qubits=len(qubits),
        two_qubit_gates=gate_count(counted, counts_t=False),
        depth=counted.depth(),
        estimated_success=None if backend is None else success_chance(circuit, backend.target),
        circuit=circuit,
        t_gates=t_gates,
        two_qubit_depth=layers,
        t_depth=None if t_gates is None else t_depth(circuit),
    )


def _methods(oracle: OracleGate) -> tuple[str, ...]:
    return METHODS if oracle.k == 2 else QUDIT_METHODS


def _check_backend(oracle: OracleGate, backend: object) -> None:
    if backend is None:
        return
    if not isinstance(backend, BackendV2):
        raise ValueError(
            f"The backend is an object such as FakeKingston(), but received {backend!r}. Import a "
            "fake from qiskit_ibm_runtime.fake_provider, or get a device from your service."
        )
    if oracle.num_qubits > backend.num_qubits:
        raise ValueError(
            f"The oracle needs {oracle.num_qubits} qubits, but {backend.name} has "
            f"{backend.num_qubits}. Choose a larger backend."
        )
