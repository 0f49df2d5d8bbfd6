"""Oracles as diagonals: in the eigenbasis of the shift, adding f(x) is a phase."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np
from qiskit import QuantumCircuit

from ...algebra.bits import scatter
from ...algebra.radix import split_digits
from ...algebra.terms import Monomial
from .builder import Builder, fold
from .eigenbasis import eigenbasis
from .expansion import Expansion
from .products import as_one_power, multiplication
from .rotations import Condition
from .spectrum import Spectrum, monomial_spectrum, multiply, place, spectrum_of
from .task import Task


def change_basis(task: Task, outputs: Iterable[int]) -> QuantumCircuit:
    """Return the circuit that takes the given outputs to the eigenbasis."""
    circuit = QuantumCircuit(task.num_qubits)
    for output in outputs:
        basis = eigenbasis(task.k, free=task.free)
        circuit.compose(basis.circuit, task.output_qubits(output), inplace=True)
    return circuit


def shifted_outputs(task: Task, spectra: Sequence[Spectrum]) -> list[int]:
    """List the outputs that the spectra change."""
    return [] if task.phase else [output for output, terms in enumerate(spectra) if terms]


def joint_spectrum(task: Task, spectra: Sequence[Spectrum]) -> Spectrum:
    """Return the exponent of ω over the inputs and, in the eigenbasis, the outputs."""
    if task.phase:
        return spectra[0]
    labels = spectrum_of(eigenbasis(task.k, free=task.free).labels, task.k)
    joint: Spectrum = {}
    for output, spectrum in enumerate(spectra):
        joint |= multiply(spectrum, place(labels, task.output_qubits(output)), task.k)
    return joint


def apply_expansion(builder: Builder, task: Task, expansion: Expansion, *, folded: bool) -> None:
    """Append the oracle. If ``folded``, its conditions are multiplied into one diagonal."""
    conditions = task.conditions(guarded=expansion.guarded)
    spectra = expansion.spectra
    if folded:
        spectra, conditions = [fold(spectrum, conditions, task.k) for spectrum in spectra], []
    if task.phase:
        builder.apply(spectra[0], conditions)
    else:
        _shift(builder, task, spectra, conditions)
    for output, monomial, coefficient in expansion.wide_terms:
        if task.phase:
            _phase_by_product(builder, task, monomial, coefficient)
        else:
            _shift_by_product(builder, task, output, monomial, coefficient)


def _shift(
    builder: Builder, task: Task, spectra: Sequence[Spectrum], conditions: Sequence[Condition]
) -> None:
    basis = change_basis(task, shifted_outputs(task, spectra))
    builder.append(basis)
    _shift_in_eigenbasis(builder, task, spectra, conditions)
    builder.append(basis.inverse())


def _shift_in_eigenbasis(
    builder: Builder, task: Task, spectra: Sequence[Spectrum], conditions: Sequence[Condition]
) -> None:
    bits = eigenbasis(task.k, free=task.free).pivots
    pivots = [task.output_qubits(j)[bit] for j in shifted_outputs(task, spectra) for bit in bits]
    builder.apply_odd(joint_spectrum(task, spectra), pivots, conditions)


def _shift_by_product(
    builder: Builder, task: Task, output: int, monomial: Monomial, coefficient: int
) -> None:
    """Add c·p to y, for a product p of many powers, as (y/p + c)·p where no factor is 0."""
    times = multiplication(builder, task.function.num_inputs + output, monomial)
    conditions = task.conditions(codes={variable: range(1, task.k) for variable, _ in monomial})
    builder.append(times.inverse())
    _shift(builder, task, [{}] * output + [{0: coefficient}], conditions)
    builder.append(times)


def _phase_by_product(builder: Builder, task: Task, monomial: Monomial, coefficient: int) -> None:
    """Apply ω^(c·p), for a product p of many powers, by gathering p in one of its own digits."""
    gathered = as_one_power(monomial, task.k)
    assert gathered is not None, "other terms are expanded"
    digit, exponent, rest = gathered
    times = multiplication(builder, digit, rest)
    conditions = task.conditions(codes={variable: range(1, task.k) for variable, _ in rest})
    builder.append(times)
    builder.apply(monomial_spectrum(((digit, exponent),), coefficient, task.k), conditions)
    builder.append(times.inverse())


def apply_rows(builder: Builder, task: Task) -> None:
    """Append the oracle as one controlled shift or phase for each non-zero row of its table."""
    k, (small, variables) = task.k, task.function.compact()
    digits = small.table().digits
    outputs = [] if task.phase else np.flatnonzero(digits.any(axis=0)).tolist()
    basis = change_basis(task, outputs)
    builder.append(basis)
    for row in np.flatnonzero(digits.any(axis=1)).tolist():
        point = zip(variables, split_digits(row, k, len(variables)), strict=True)
        conditions = task.conditions(codes={j: range(code, code + 1) for j, code in point})
        spectra = [{0: value} if value else {} for value in digits[row].tolist()]
        if task.phase:
            _phase_one_state(builder, spectra[0][0], conditions)
        else:
            _shift_in_eigenbasis(builder, task, spectra, conditions)
    builder.append(basis.inverse())


def _phase_one_state(builder: Builder, value: int, conditions: Sequence[Condition]) -> None:
    if not conditions or any(len(condition.codes) > 1 for condition in conditions):
        builder.apply({0: value}, conditions)
        return
    qubits = [qubit for condition in conditions for qubit in condition.qubits]
    ones = sum(scatter(condition.codes[0], condition.qubits) for condition in conditions)
    negate = QuantumCircuit(builder.circuit.num_qubits)
    for qubit in qubits:
        if not ones >> qubit & 1:
            negate.x(qubit)
    builder.append(negate)
    builder.circuit.mcp(2 * math.pi * value / builder.k, qubits[:-1], qubits[-1])
    builder.append(negate)
