"""``grover_circuit``, which can ask a backend how many rounds are worth their noise."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from ..algorithms.grover.circuit import Search

if TYPE_CHECKING:
    from qiskit import QuantumCircuit
    from qiskit.circuit import Gate

    from .preparation import Compiler
    from .pricing import Price

_TRIED_ROUNDS, _FEW_QUBITS = 3, 10
"""A small search is priced from several rounds, since they share gates."""


def grover_circuit(
    oracle: Gate,
    *,
    iterations: int | None = None,
    num_solutions: int | None = None,
    value: int | None = None,
    state_preparation: QuantumCircuit | Gate | None = None,
    backend: Any = None,
) -> QuantumCircuit:
    """Return the measured circuit that searches for an x with f(x) ≠ 0.

    Without noise r rounds succeed with probability sin²((2r + 1)θ), where sin²θ is the chance of a
    solution in the start: M/N for M solutions among N inputs. The circuit has the input qubits
    only, and bit j of ``meas`` is qubit j. A don't-care row is never a solution.

    Args:
        oracle: A bit-flip or phase oracle, Boolean or qudit, or Qiskit's ``PhaseOracleGate`` or
            ``BitFlipOracleGate``.
        iterations: The number of rounds. The default is the first peak of that probability. A
            function without solutions has no peak, and needs this.
        num_solutions: M, for a wide function whose solutions cannot be counted. ``grover_search``
            does without it.
        value: Search for f(x) = ``value`` instead. This is how to search with several outputs.
        state_preparation: The circuit or gate that makes the start from all zeros, on the input
            qubits. The default is the uniform superposition.
        backend: Anything that ``submit`` takes. The default rounds are then those with the best
            estimated success under its noise. The circuit is still to be compiled.

    >>> from qiskit_zhegalkin import BooleanOracle
    >>> circuit = grover_circuit(BooleanOracle.from_marked_states([22], num_inputs=5))
    >>> circuit.count_ops()["boolean_phase_oracle"]  # the oracle and the diffuser, four times
    8
    """
    search = Search.of(
        oracle,
        num_solutions=num_solutions,
        value=value,
        state_preparation=state_preparation,
        may_be_empty=iterations is not None,
    )
    if backend is not None and iterations is None:
        from .backends import resolve_backend
        from .preparation import Compiler

        device = resolve_backend(backend, min_num_qubits=search.marker.num_qubits)
        iterations, _ = best_rounds(search, Compiler(device, {"seed_transpiler": 0}))
    return search.circuit(iterations)


def best_rounds(search: Search, compiler: Compiler) -> tuple[int | None, QuantumCircuit | None]:
    """Return the rounds with the best estimated success, or None on a backend without noise.

    Each round adds about the same faults, so one compiled circuit prices them all. That is returned
    too if it is a small search of those very rounds.
    """
    from .pricing import Price

    most = search.most_rounds()
    if most < 2:
        return most, None
    tried = trial_rounds(search)
    compiled = compiler.run(search.circuit(tried))
    price = Price.of(compiled, compiler.backend)
    if price.intact(search.experiment) == 1:
        return None, None
    best = rounds_under_noise(search, price.times(1 / tried))
    return best, compiled if best == tried > 1 else None


def trial_rounds(search: Search) -> int:
    """Return the rounds of the one circuit that is compiled to price all others."""
    return (
        min(search.most_rounds(), _TRIED_ROUNDS) if search.marker.num_qubits <= _FEW_QUBITS else 1
    )


def rounds_under_noise(search: Search, one_round: Price) -> int:
    """Return the rounds, up to the first peak, with the best estimated success."""

    def lead(rounds: int) -> float:
        """The estimate is a guess's chance, and what is left intact of the lead over it."""
        ideal, guess = search.ideal(rounds) or 0.0, search.experiment.guess or 0.0
        experiment = replace(search.experiment, iterations=rounds)
        return (ideal - guess) * one_round.times(rounds).intact(experiment)

    return max(range(1, search.most_rounds() + 1), key=lead, default=0)
