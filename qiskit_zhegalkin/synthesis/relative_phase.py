"""Bit-flip oracles up to a diagonal, for use where the inverse circuit follows and cancels it."""

from __future__ import annotations

import math
from functools import lru_cache

import numpy as np
from qiskit import QuantumCircuit

from ..algebra.bits import set_bits
from ..algebra.cubes import Cube
from ..algebra.esop import minimize
from ..algebra.function import BooleanFunction
from . import diagonal
from .cost import two_qubit_cost
from .options import Options
from .registers import blank_circuit

_MAX_SPECTRUM_INPUTS = 10
_MAX_CUBES = 1 << 10


@lru_cache(maxsize=256)
def synthesize(function: BooleanFunction, options: Options, below: int) -> QuantumCircuit | None:
    """Return a circuit for |x, y⟩ → exp(iφ(x, y)) |x, y ⊕ f(x)⟩, for some φ, without ancillas.

    Returns ``None`` unless it takes fewer than ``below`` two-qubit gates. The circuit is cached, so
    callers must not change it.
    """
    best = None
    for method in (_by_cubes, _by_spectrum):
        circuit = method(function, options, below)
        if circuit is not None and (cost := two_qubit_cost(circuit)) < below:
            best, below = circuit, cost
    return best


def _by_cubes(function: BooleanFunction, options: Options, below: int) -> QuantumCircuit | None:
    if function.is_dense and function.num_inputs > _MAX_SPECTRUM_INPUTS:
        return None
    cover = minimize(function, effort=0)
    degrees = [cube.mask.bit_count() for cube in cover]
    if len(cover) > _MAX_CUBES or sum(degrees) >= below:
        return None
    if options.metric == "t" and max(degrees, default=0) > 3:
        return None
    circuit = blank_circuit(function.num_inputs, function.num_outputs)
    for cube, outputs in cover.items():
        first, *others = set_bits(outputs << function.num_inputs)
        copies, repeats = (others, []) if cube.mask.bit_count() > 1 else ([], others)
        for other in copies:
            circuit.cx(first, other)
        for target in (first, *repeats):
            _flip(circuit, cube, target)
        for other in copies:
            circuit.cx(first, other)
    return circuit


def _flip(circuit: QuantumCircuit, cube: Cube, target: int) -> None:
    controls, negated = list(set_bits(cube.mask)), list(set_bits(cube.mask ^ cube.value))
    for qubit in negated:
        circuit.x(qubit)
    if len(controls) <= 3:
        (circuit.x, circuit.cx, circuit.rccx, circuit.rcccx)[len(controls)](*controls, target)
    else:
        circuit.mcrx(math.pi, controls, target)
    for qubit in negated:
        circuit.x(qubit)


def _by_spectrum(function: BooleanFunction, options: Options, below: int) -> QuantumCircuit | None:
    """Between Hadamards the oracle is (−1)^(y·f(x)); its parities of inputs alone can go."""
    num_inputs = function.num_inputs
    if num_inputs > _MAX_SPECTRUM_INPUTS or options.metric == "t":
        return None
    terms = {}
    for output, column in enumerate(function.table().digits.T):
        phases = math.pi * np.concatenate([np.zeros(len(column)), column])
        for mask, angle in diagonal.parity_terms(phases).items():
            if mask >> num_inputs:
                terms[mask ^ 1 << num_inputs | 1 << num_inputs + output] = angle
    if len(terms) - function.num_outputs >= below:
        return None
    circuit = blank_circuit(num_inputs, function.num_outputs)
    outputs = range(num_inputs, circuit.num_qubits)
    circuit.h(outputs)
    circuit.compose(diagonal.synthesize_parities(terms, circuit.num_qubits, options), inplace=True)
    circuit.h(outputs)
    return circuit
