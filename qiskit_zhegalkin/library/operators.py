"""Between a cost and Qiskit's operators of I and Z."""

from __future__ import annotations

import math
from collections import defaultdict
from typing import Any

import numpy as np
from qiskit.circuit import ParameterExpression
from qiskit.quantum_info import Pauli, PauliList, SparseObservable, SparsePauliOp

from ..algebra.bits import pack_column
from ..formats.costs.numbers import real_number
from ..logic.cost.expansion import Terms
from ..logic.cost.function import CostFunction, TermCost

_ROUNDING = 1e-14  # Of the largest coefficient: what products of operators leave behind.


def operator_cost(operator: Any) -> TermCost:
    """Return the cost on the diagonal of an operator, which must be all that it has."""
    if isinstance(operator, SparseObservable):
        operator = SparsePauliOp.from_sparse_observable(operator)
    elif isinstance(operator, Pauli):
        operator = SparsePauliOp(operator)
    if not isinstance(operator, SparsePauliOp):
        raise ValueError(
            f"from_operator takes a SparsePauliOp, but received a {type(operator).__name__}. For "
            "the diagonal of a matrix use from_truth_table."
        )
    paulis, rows = operator.paulis, defaultdict(list)
    for row, (x, z) in enumerate(zip(paulis.x, paulis.z, strict=True)):
        rows[pack_column(x), pack_column(z)].append(row)
    coefficients = [_coefficient(each) for each in operator.coeffs]
    noise = _ROUNDING * max((abs(c) for c in coefficients if np.isfinite(c)), default=0)
    terms: Terms = {}
    for (flips, parity), places in rows.items():
        weight = sum(coefficients[place] for place in places)
        name = lambda row=places[0]: f"the term {_label(paulis[row])}"  # noqa: E731
        if flips and not abs(weight) <= noise:
            raise ValueError(
                f"A cost is diagonal, so its operator has only I and Z, but it has {name()}. For X "
                "and Y use Qiskit's PauliEvolutionGate."
            )
        if not flips:
            weight = weight.real if math.fabs(weight.imag) <= noise else weight
            terms[parity] = real_number(weight, lambda name=name: f"the coefficient of {name()}")
    return TermCost(terms, operator.num_qubits)


def _coefficient(value: Any) -> complex:
    if isinstance(value, ParameterExpression) and value.parameters:
        raise ValueError(
            f"A cost's coefficients are numbers, but one is {value}. Assign its parameters first, "
            "or pass a common factor as angle=."
        )
    return complex(value)


def _label(pauli: Pauli) -> str:
    """Write a term with the qubit of each factor, as in Z0 X3."""
    factors = [f"{letter}{j}" for j, letter in enumerate(pauli.to_label()[::-1]) if letter != "I"]
    return " ".join(factors) or "I"


def cost_operator(function: CostFunction) -> SparsePauliOp:
    """Return the operator whose diagonal is the cost."""
    terms, n = function.terms() or {0: 0.0}, function.num_inputs
    packed = b"".join(parity.to_bytes(-(-n // 8), "little") for parity in terms)
    matrix = np.frombuffer(packed, np.uint8).reshape(len(terms), -1)
    z = np.unpackbits(matrix, axis=1, count=n, bitorder="little").astype(bool)
    return SparsePauliOp(PauliList.from_symplectic(z, np.zeros_like(z)), list(terms.values()))
