"""The circuit that evaluates a table, one input at a time."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterable, Mapping
from itertools import islice
from typing import Any

from qiskit import QuantumCircuit
from qiskit.circuit import ParameterVector

from ...algebra.limits import LimitError
from ...algebra.radix import split_digits
from ...formats.plain.cells import show
from ...formats.registers.layout import Layout
from ...library.named_inputs import input_row
from ...library.oracle_gate import OracleGate
from ..parts import checked_oracle, describe, empty_circuit

MAX_EVALUATIONS = 4096
"""Inputs that one circuit evaluates."""


def evaluation_circuit(
    oracle: OracleGate, *, inputs: Iterable[Any] | int | None = None
) -> QuantumCircuit:
    """Return the circuit that prepares an input x, applies the oracle and measures f(x).

    Parameter ``x[j]`` is the bit, 0 or 1, of input qubit j, so the circuit is compiled once and no
    pass can work out the answer in advance. ``submit`` binds each of ``inputs`` in turn. Bit j of
    ``meas`` is output qubit j.

    Args:
        oracle: A bit-flip oracle, Boolean or qudit, with any number of outputs.
        inputs: A list of row numbers, bit strings with qubit 0 on the right, tuples
            (x0, x1, ...), or a number for each register, as in ``{"a": 3, "b": 5}``. The default
            is every row that has each register within its range.

    >>> from qiskit_zhegalkin import BooleanOracle
    >>> circuit = evaluation_circuit(BooleanOracle.from_truth_table("0001"), inputs=[0, "11"])
    >>> circuit.num_qubits, circuit.num_parameters, circuit.num_clbits
    (3, 2, 1)
    """
    oracle = checked_oracle(oracle, "An evaluation")
    if oracle.is_phase:
        raise ValueError(
            "A phase oracle has no output to measure. Evaluate the BooleanOracle or QuditOracle of "
            "the same function."
        )
    chosen = list(dict.fromkeys(input_row(oracle, x) for x in _chosen(oracle, inputs)))
    _warn_of_dont_cares(oracle, chosen)
    rows = [
        [_key(x, oracle.num_inputs, oracle), _key(oracle.evaluate(x), oracle.num_outputs, oracle)]
        for x in chosen
    ]
    guess = 1 / oracle.k**oracle.num_outputs
    experiment = describe(oracle, algorithm="evaluate", rows=rows, ideal=1.0, guess=guess)
    circuit = empty_circuit("evaluation", oracle.num_qubits, experiment)
    bits = ParameterVector("x", oracle.num_inputs * oracle.qubits_per_digit)
    for qubit, bit in enumerate(bits):
        circuit.ry(math.pi * bit, qubit)
    circuit.append(oracle, circuit.qubits)
    circuit.measure(circuit.qubits[len(bits) :], circuit.clbits)
    return circuit


def _chosen(oracle: OracleGate, inputs: Iterable[Any] | int | None) -> list:
    if inputs is None:
        registers = getattr(oracle, "registers", None)
        inputs = Layout(registers).rows() if registers else range(oracle.k**oracle.num_inputs)
    if isinstance(inputs, str | Mapping) or not isinstance(inputs, Iterable):
        return [inputs]
    chosen = list(islice(inputs, MAX_EVALUATIONS + 1))
    if len(chosen) > MAX_EVALUATIONS:
        raise LimitError(
            f"One circuit evaluates up to {MAX_EVALUATIONS:,} inputs, and there are more. "
            "Choose some with inputs=[...]."
        )
    if not chosen:
        raise ValueError("There are no inputs to evaluate. List some, or leave inputs out for all.")
    return chosen


def _warn_of_dont_cares(oracle: OracleGate, rows: list[int]) -> None:
    dont_care = oracle.unspecified.dont_care
    if dont_care is not None and (free := [x for x in rows if dont_care.evaluate(x)]):
        which = f"Row {free[0]} has" if len(free) == 1 else f"Rows {show(free)} have"
        warnings.warn(
            f"{which} don't-cares. The outputs there are those that the oracle settled on, and "
            "the table does not give them.",
            stacklevel=3,
        )


def _key(number: int, num_digits: int, oracle: OracleGate) -> str:
    """Return the bit string of the state that holds the base-k digits of ``number``."""
    digits = reversed(split_digits(number, oracle.k, num_digits))
    return "".join(f"{digit:0{oracle.qubits_per_digit}b}" for digit in digits)
