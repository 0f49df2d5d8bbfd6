"""Running circuits, locally or on an IBM device."""

from __future__ import annotations

import inspect
from collections.abc import Sequence
from numbers import Integral
from typing import Any, Literal, overload

from qiskit import QuantumCircuit
from qiskit.transpiler import generate_preset_pass_manager

from ..algorithms.record import Experiment
from ..library.arguments import natural_number
from . import job_limits, simulator
from .backends import resolve_backend
from .compiled import Compiled
from .dry_run import Deferred, DryRun
from .job import Job
from .preparation import Compiler, labelled
from .sending import is_at_ibm, sender
from .suppression import as_sent, check_conflicts, sampler_options, twirled_shots

DEFAULT_SHOTS = 4096

_MIN_DEFAULT_SHOTS_PER_INPUT = 64


@overload
def submit(
    circuit: QuantumCircuit | Sequence[QuantumCircuit],
    backend: Any = None,
    *,
    dry_run: Literal[False] = False,
    **options: Any,
) -> Job: ...


@overload
def submit(
    circuit: QuantumCircuit | Sequence[QuantumCircuit],
    backend: Any = None,
    *,
    dry_run: Literal[True],
    **options: Any,
) -> DryRun: ...


def submit(
    circuit: QuantumCircuit | Sequence[QuantumCircuit],
    backend: Any = None,
    *,
    shots: int | None = None,
    service: Any = None,
    dynamical_decoupling: bool | str = False,
    twirling: bool = False,
    dry_run: bool = False,
    seed: int | None = None,
    **compile_options: Any,
) -> Job | DryRun:
    """Compile, check and start a job, and return it without waiting.

    A device job's id is printed at once on standard error, for ``retrieve``.

    Args:
        circuit: A measured circuit, or a list of them for one job. A circuit that was already
            transpiled for the backend is sent as it is.
        backend: None simulates without noise and never reaches IBM. Otherwise a backend, a
            ``Batch``, a ``Session``, a fake's or a device's name, or ``"least_busy"``.
        shots: For each circuit, and each input of an evaluation. The default is 4,096, which an
            evaluation shares among its inputs down to 64 each.
        service: The ``QiskitRuntimeService`` to look a name up in. The default uses Qiskit's saved
            account or environment variables.
        dynamical_decoupling: True, or the sequence: ``"XX"``, ``"XpXm"`` (as True) or ``"XY4"``.
        twirling: Twirl gates and measurements. This rounds ``shots`` up, to 64 or more.
        dry_run: Send nothing, and return the compiled circuits and their cost.
        seed: Makes compilation and simulation repeatable.
        **compile_options: ``num_ancillas``, ``optimization_level`` and the other options of
            ``generate_oracle_pass_manager``. Without a backend they affect only a dry run.

    >>> from qiskit_zhegalkin import BooleanOracle, grover_circuit
    >>> submit(grover_circuit(BooleanOracle.from_truth_table("0010")), shots=100).result().counts
    {'10': 100}
    """
    listed = isinstance(circuit, Sequence) and not isinstance(circuit, str)
    pairs = [labelled(each, listed=listed) for each in (circuit if listed else [circuit])]
    if not pairs:
        raise ValueError("There is nothing to submit: the list of circuits is empty.")
    circuits, experiments = map(list, zip(*pairs, strict=True))
    shots = _checked_shots(shots, experiments)
    check_compile_options(compile_options)
    if seed is not None:
        seed = natural_number("seed", seed)
        compile_options.setdefault("seed_transpiler", seed)

    device = None
    if backend is not None:
        width = max(each.num_qubits for each in circuits)
        device = resolve_backend(backend, service, min_num_qubits=width)
        send = sender(backend, device, seed)
    options = sampler_options(device, dynamical_decoupling, twirling, shots)
    if device is None:
        check_conflicts(circuits, options)
        if not dry_run:
            job = simulator.Simulation(_pubs(circuits, experiments), experiments, shots, seed)
            return Job.local(job, simulator.NAME)
    elif twirling:
        shots = twirled_shots(shots)
        executions = shots * sum(each.num_bindings for each in experiments)
        job_limits.check_executions(executions, twirled=True)

    compiler = Compiler(device, compile_options, twirling=twirling)
    compiled = [Compiled(*pair, compiler) for pair in pairs]
    costs = [each.cost(shots) for each in compiled]
    name = simulator.NAME if device is None else device.name
    if dry_run and any(each.is_long for each in compiled):
        return DryRun(name, shots, costs, Deferred(compiled))
    if device is not None and not dry_run:
        for each, cost in zip(compiled, costs, strict=True):
            job_limits.check_two_qubit_gates(cost.name, cost.two_qubit_gates)
            if not is_at_ibm(device):
                each.check_emulable(shots)
    circuits = [each.circuit for each in compiled]
    pubs = _pubs(circuits, experiments)
    if device is not None:
        check_conflicts(circuits, options)
        job_limits.check_sizes(as_sent(pubs, device, options, shots))
    return DryRun(name, shots, costs, circuits) if dry_run else send(pubs, shots, options)


def _checked_shots(shots: int | None, experiments: Sequence[Experiment]) -> int:
    bindings = [experiment.num_bindings for experiment in experiments]
    if shots is None:
        shots = max(DEFAULT_SHOTS // max(bindings), _MIN_DEFAULT_SHOTS_PER_INPUT)
    if isinstance(shots, bool) or not isinstance(shots, Integral) or shots < 1:
        raise ValueError(f"shots is a whole number, 1 or more, but received {shots!r}.")
    job_limits.check_executions(int(shots) * sum(bindings))
    return int(shots)


def check_compile_options(options: dict[str, Any]) -> None:
    """Catch a misspelt option in a local run too, where no pass manager would see it."""
    known = {"num_ancillas", *inspect.signature(generate_preset_pass_manager).parameters}
    if unknown := sorted(options.keys() - known):
        raise ValueError(
            f"{unknown[0]!r} is an option neither of submit nor of generate_oracle_pass_manager. "
            "Check its spelling."
        )


def _pubs(circuits: Sequence[QuantumCircuit], experiments: Sequence[Experiment]) -> list[tuple]:
    return [_pub(*pair) for pair in zip(circuits, experiments, strict=True)]


def _pub(circuit: QuantumCircuit, experiment: Experiment) -> tuple:
    if experiment.rows is None:
        return (circuit,)
    # Compilation may drop the parameter of a qubit that cannot affect the outputs.
    qubits = [parameter.index for parameter in circuit.parameters]
    return circuit, [[int(key[-1 - qubit]) for qubit in qubits] for key, _ in experiment.rows]
