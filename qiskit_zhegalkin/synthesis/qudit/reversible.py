"""Shift oracles as Boolean oracles on the qubits, which need no change of basis."""

from __future__ import annotations

import numpy as np
from qiskit import QuantumCircuit

from ...algebra.bijections import as_function
from ...algebra.bits import set_bits
from ...algebra.function import BooleanFunction
from ...algebra.radix import digit_width
from ...algebra.truth_table import TruthTable
from .. import chooser, dont_cares
from ..options import Options
from ..permutation import circuits as permutations
from .builder import Builder
from .problem import Problem
from .spectrum import code_values

MAX_BOOLEAN_QUBITS = 14
"""Qubits of a problem that is handed to the Boolean methods."""


def _bit_function(problem: Problem, bits: list[np.ndarray]) -> BooleanFunction:
    """Return the function of the input qubits with these columns, free where the problem is."""
    function = BooleanFunction.from_table(TruthTable.from_digits(np.array(bits).T))
    if not problem.free:
        return function
    ones = TruthTable.from_digits(
        np.ones(problem.k**problem.function.num_inputs, np.uint8), problem.k
    )
    unused = np.array([code_values(ones, 0) == 0] * len(bits)).T
    return dont_cares.settle(function, BooleanFunction.from_table(TruthTable.from_digits(unused)))


def _value_bits(problem: Problem, output: int) -> list[np.ndarray]:
    values = code_values(problem.function.table(), output)
    return [values >> bit & 1 for bit in range(digit_width(problem.k))]


def _append_oracle(
    builder: Builder, function: BooleanFunction, qubits: list[int], options: Options
) -> None:
    oracle = chooser.synthesize(function, "auto", options)
    ancillas = range(builder.num_data_qubits, builder.circuit.num_qubits)
    builder.circuit.compose(oracle, [*qubits, *ancillas][: oracle.num_qubits], inplace=True)


def apply_lookup(builder: Builder, problem: Problem) -> None:
    """Append the oracle for outputs known to be 0, where adding is the same as XOR."""
    bits = [bit for j in range(problem.function.num_outputs) for bit in _value_bits(problem, j)]
    _append_oracle(
        builder, _bit_function(problem, bits), [*range(problem.num_qubits)], builder.options
    )


def apply_transpositions(builder: Builder, problem: Problem) -> None:
    """Append the oracle in Toffoli gates: bit j of f(x) controls a shift by 2^j, as swaps."""
    k, width, inputs = problem.k, digit_width(problem.k), list(range(problem.num_input_qubits))
    for output in range(problem.function.num_outputs):
        qubits = problem.output_qubits(output)
        for bit, column in enumerate(_value_bits(problem, output)):
            control = _bit_function(problem, [column])
            for step in reversed(range(k - 1) if column.any() else ()):
                codes = ((step << bit) % k, (step + 1 << bit) % k)
                # After these CX gates the two codes differ in the pivot alone.
                pivot, *others = set_bits(codes[0] ^ codes[1])
                fan = QuantumCircuit(problem.num_qubits)
                for other in others:
                    fan.cx(qubits[pivot], qubits[other])
                code = codes[codes[0] >> pivot & 1]
                state = code & (1 << pivot) - 1 | code >> pivot + 1 << pivot
                rest = qubits[:pivot] + qubits[pivot + 1 :]
                builder.append(fan)
                function = control.controlled(width - 1, state)
                _append_oracle(builder, function, [*rest, *inputs, qubits[pivot]], builder.options)
                builder.append(fan)


def needs_spare_qubit(problem: Problem, options: Options) -> bool:
    """Tell whether :func:`apply_transpositions` would be left with fine rotations.

    A swap that an odd number of rows control has no Clifford+T circuit on its own qubits.
    """
    spare = options.num_clean_ancillas + options.num_dirty_ancillas
    if spare or problem.function.num_outputs > 1 or problem.num_qubits < 4:
        return False
    controls = (_bit_function(problem, [column]) for column in _value_bits(problem, 0))
    return any(control.table().count_nonzero() % 2 for control in controls)


def apply_permutation(builder: Builder, problem: Problem) -> None:
    """Append an oracle of one output as a permutation of all its qubits. For odd k it is even."""
    k, shift = problem.k, problem.num_input_qubits
    y, x = np.divmod(np.arange(1 << problem.num_qubits), 1 << shift)
    added = code_values(problem.function.table(), 0)[x]
    table = x | np.where(y < k, (y + added) % k, y) << shift
    builder.append(permutations.synthesize(as_function(table), builder.options))
