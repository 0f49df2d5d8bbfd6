"""Checking and compiling circuits, all before anything is sent."""

from __future__ import annotations

import json
import keyword
import warnings
from dataclasses import replace
from typing import Any

from qiskit import ClassicalRegister, QuantumCircuit
from qiskit.primitives import DataBin
from qiskit.providers import BackendV2
from qiskit.transpiler import PassManager, StagedPassManager, TranspilerError
from qiskit.transpiler.passes import HLSConfig

from ..algorithms.parts import REGISTER
from ..algorithms.record import KEY, Experiment
from ..logic.xag.function import GraphFunction
from ..synthesis.choosing.policy import SMALL_INPUTS
from ..transpiler.pass_manager import generate_oracle_pass_manager
from .census import active_qubits, operations
from .simulator import FRAGILE_GATE, unrolled
from .suppression import twirlable

_PLENTY = 100_000


def labelled(circuit: Any, *, listed: bool) -> tuple[QuantumCircuit, Experiment]:
    """Return a copy whose result can be decoded from its metadata alone, and that record."""
    if not isinstance(circuit, QuantumCircuit):
        raise ValueError(
            f"submit takes a circuit or a list of circuits, but received {type(circuit).__name__}. "
            "For an oracle, call grover_circuit, deutsch_jozsa_circuit or evaluation_circuit first."
        )
    if not any(step.clbits for step in circuit.data):
        raise ValueError(
            f"Circuit {circuit.name!r} measures nothing, so it has no result. Call measure_all()."
        )
    circuit = circuit.copy()
    if loose := [bit for bit in circuit.clbits if not circuit.find_bit(bit).registers]:
        circuit.add_register(ClassicalRegister(name="loose_bits", bits=loose))
    _check_registers(circuit)
    experiment = Experiment.from_metadata(circuit.metadata)
    if not _matches(experiment, circuit):
        experiment = Experiment()
    if circuit.num_parameters and experiment.rows is None:
        raise ValueError(
            f"Circuit {circuit.name!r} has {circuit.num_parameters} parameters without values, "
            f"such as {circuit.parameters[0].name}. Call assign_parameters first."
        )
    registers = [register.name for register in circuit.cregs]
    experiment = replace(experiment, registers=registers, listed=listed)
    circuit.metadata = _json_entries(circuit.metadata) | experiment.to_metadata()
    return circuit, experiment


def _check_registers(circuit: QuantumCircuit) -> None:
    """Refuse names that the sampler would refuse only once the job had run."""
    for register in circuit.cregs:
        try:
            DataBin(**{register.name: None})
            usable = register.size > 0 and register.name != "shape"
        except (ValueError, TypeError):
            usable = False
        if not usable or not register.name.isidentifier() or keyword.iskeyword(register.name):
            raise ValueError(
                f"A sampler cannot return the classical register {register.name!r} of "
                f"{register.size} bits. It needs at least one bit, and a name such as 'c'."
            )


def _matches(experiment: Experiment, circuit: QuantumCircuit) -> bool:
    """Tell whether the circuit still has the shape that its record describes."""
    sizes = {register.name: register.size for register in circuit.cregs}
    swept = experiment.num_inputs * experiment.qubits_per_digit if experiment.rows else 0
    return sizes == {REGISTER: experiment.num_measured} and circuit.num_parameters == swept


def _json_entries(metadata: dict) -> dict[str, Any]:
    kept: dict[str, Any] = {}
    for key, value in metadata.items():
        try:
            kept |= json.loads(json.dumps({key: value}, allow_nan=False))
        except (TypeError, ValueError):
            warnings.warn(f"Metadata entry {key!r} is not JSON and is left out.", stacklevel=2)
    kept.pop(KEY, None)
    return kept


class Compiler:
    """Makes ISA circuits for a backend, with the options of ``generate_oracle_pass_manager``.

    With no backend it shows what an algorithm's circuit takes in CX gates between any two qubits.
    """

    def __init__(
        self, backend: BackendV2 | None, options: dict[str, Any], *, twirling: bool = False
    ) -> None:
        if backend is not None and backend.num_qubits is None:
            raise ValueError(
                f"Runtime needs a backend with a number of qubits, and {backend.name} has none. "
                "Leave the backend out to simulate without noise."
            )
        self.backend, self._options, self._twirling = backend, options, twirling

    def run(self, circuit: QuantumCircuit) -> QuantumCircuit:
        """Compile a circuit. One that was already transpiled for the backend stays as it is."""
        backend = self.backend
        if backend is None:
            return self._all_to_all(circuit)
        if circuit.layout is None or _isa_violation(circuit, backend):
            _check_width(circuit, backend)
            circuit = _run(_pass_manager(backend, self._options_for(circuit)), circuit, backend)
        if FRAGILE_GATE in backend.target and FRAGILE_GATE in dict(operations(circuit)):
            circuit = unrolled(circuit)
        return twirlable(circuit) if self._twirling and backend.coupling_map is None else circuit

    def _options_for(self, circuit: QuantumCircuit) -> dict[str, Any]:
        """Offer a wide graph all the spare qubits, without which its circuit is far longer.

        An algorithm keeps the graph, since an oracle made from its solutions proves nothing.
        """
        gates = (step.operation for step in circuit.data if step.name.startswith("boolean_"))
        functions = (getattr(gate, "function", None) for gate in gates)
        if not any(isinstance(f, GraphFunction) and f.num_inputs > SMALL_INPUTS for f in functions):
            return self._options
        defaults: dict[str, Any] = {"num_ancillas": _PLENTY}
        if Experiment.from_metadata(circuit.metadata).algorithm:
            defaults["hls_config"] = HLSConfig(boolean_oracle=["xag"], boolean_phase_oracle=["xag"])
        return defaults | self._options

    def _all_to_all(self, circuit: QuantumCircuit) -> QuantumCircuit:
        if Experiment.from_metadata(circuit.metadata).algorithm is None:
            return unrolled(circuit)
        options = {"basis_gates": ["cx", "u"], **self._options_for(circuit)}
        compiled = generate_oracle_pass_manager(**options).run(circuit)
        compiled.name, compiled.metadata = circuit.name, circuit.metadata
        return compiled


def _pass_manager(backend: BackendV2, options: dict[str, Any]) -> StagedPassManager:
    from qiskit_ibm_runtime.transpiler.passes import FoldRzzAngle

    manager = generate_oracle_pass_manager(backend, **options)
    if "rzz" in backend.target:
        # Runtime wants each angle in [0, π/2], even from a simulator whose target takes any.
        manager.post_optimization = PassManager(FoldRzzAngle())
    return manager


def _run(manager: StagedPassManager, circuit: QuantumCircuit, backend: BackendV2) -> QuantumCircuit:
    try:
        compiled = manager.run(circuit)
        problem = _isa_violation(compiled, backend)
    except TranspilerError as error:
        problem = error.message
    if problem:
        raise ValueError(
            f"Circuit {circuit.name!r} cannot be compiled for {backend.name}: "
            f"{problem.rstrip('.')}. Nothing was sent. Check the options or the backend."
        )
    compiled.name, compiled.metadata = circuit.name, circuit.metadata
    return compiled


def _isa_violation(circuit: QuantumCircuit, backend: BackendV2) -> str:
    from qiskit_ibm_runtime.exceptions import IBMInputValueError
    from qiskit_ibm_runtime.utils import validate_isa_circuits

    try:
        validate_isa_circuits([circuit], backend.target)
    except IBMInputValueError as error:
        return error.message.partition(" Circuits that do not match")[0]
    return ""


def _check_width(circuit: QuantumCircuit, backend: BackendV2) -> None:
    if circuit.num_qubits > backend.num_qubits:
        advice = "Choose a larger backend, or run locally by leaving the backend out."
        if circuit.layout is not None and active_qubits(circuit) <= backend.num_qubits:
            advice = "It was transpiled for another device: submit the original circuit."
        raise ValueError(
            f"Circuit {circuit.name!r} is too wide: it has {circuit.num_qubits} qubits and "
            f"{backend.name} has {backend.num_qubits}. {advice}"
        )
