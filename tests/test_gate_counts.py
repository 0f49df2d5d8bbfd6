"""A change must not make circuits dearer. The counts to keep are those of commit 8748f3e.

A search moves by a few percent with its seed, so one function may lose a little, and only the
geometric mean of a group is held tightly. Lower the counts when a change gains for good.
"""

import random
from statistics import geometric_mean

import pytest
from qiskit import QuantumCircuit
from qiskit_ibm_runtime.fake_provider import FakeKingston

from benchmarks.families import cases
from qiskit_zhegalkin import (
    BooleanOracle,
    PermutationOracle,
    QuditOracle,
    generate_oracle_pass_manager,
)
from qiskit_zhegalkin.synthesis.cost import t_cost, two_qubit_cost

FAMILIES = {case.name: case for case in cases(seed=5)}
MOST_FOR_ONE, MOST_FOR_ALL = 1.2, 1.04


def table(name):
    case = FAMILIES[name]
    oracle = BooleanOracle.from_truth_table(case.table, num_outputs=case.num_outputs)
    return oracle.to_phase_oracle() if case.phase else oracle


def stated(text):
    return BooleanOracle.from_expression(text, registers={"a": 10, "b": 10})


def no_ancillas(name):
    return two_qubit_cost(table(name).synthesize(optimization_level=1))


def clean_outputs(name):
    circuit = table(name).synthesize(optimization_level=1, num_ancillas=3, clean_outputs=True)
    return two_qubit_cost(circuit)


def on_device(name):
    oracle = table(name)
    manager = generate_oracle_pass_manager(
        FakeKingston(), num_ancillas=4, qubits_initially_zero=False, seed_transpiler=1
    )
    return manager.run(QuantumCircuit(oracle.num_qubits).compose(oracle)).num_nonlocal_gates()


def wide(text):
    return two_qubit_cost(stated(text).synthesize("xag", num_ancillas=40, optimization_level=1))


def wide_t(text):
    options = {"metric": "t", "uncompute": "measure", "optimization_level": 1}
    return t_cost(stated(text).synthesize("xag", num_ancillas=100, **options))


def qudit(case):
    k, text = case
    return two_qubit_cost(QuditOracle.from_polynomial(text, k=k).synthesize(optimization_level=1))


def permutation(bits):
    values = random.Random(bits).sample(range(1 << bits), 1 << bits)
    circuit = PermutationOracle.from_truth_table(values).synthesize(optimization_level=1)
    return two_qubit_cost(circuit)


COUNTS = {
    no_ancillas: {
        "count6": 71,
        "majority5": 35,
        "less3": 28,
        "equal4": 28,
        "add4": 75,
        "multiply3": 177,
        "select_1_of_4": 26,
        "invert4": 58,
        "sat8:phase": 116,
        "1_of_512": 210,
        "random7x1": 196,
        "random5x3": 100,
    },
    clean_outputs: {
        "count4": 29,
        "at_least_3_of_8": 67,
        "subtract3": 20,
        "sat5": 16,
        "2_of_64": 22,
        "random5x1": 32,
    },
    on_device: {
        "count4": 46,
        "majority5:phase": 21,
        "less3": 30,
        "add2": 28,
        "select_1_of_4": 28,
        "2_of_64": 34,
        "random5x1": 54,
    },
    wide: {
        "a < b": 97,
        "a + b": 117,
        "a + 3 * b == 1500": 228,
        "max(a, b)": 161,
        "a.bit_count() > b % 8": 118,
    },
    wide_t: {
        "a < b": 40,
        "a + b": 40,
        "a + 3 * b == 1500": 104,
        "max(a, b)": 76,
        "a.bit_count() > b % 8": 44,
    },
    qudit: {(3, "x0*x1"): 20, (3, "x0**2 + x1*x2"): 76, (5, "x0*x1"): 194, (7, "x0**3"): 39},
    permutation: {3: 9, 4: 27, 5: 101, 6: 317},
}


@pytest.mark.parametrize("count", COUNTS)
def test_no_group_has_become_dearer(count):
    ratios = {case: count(case) / known for case, known in COUNTS[count].items()}
    assert max(ratios.values()) <= MOST_FOR_ONE, ratios
    assert geometric_mean(ratios.values()) <= MOST_FOR_ALL, ratios
