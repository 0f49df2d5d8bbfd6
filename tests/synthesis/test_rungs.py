import random

import pytest

from qiskit_zhegalkin.synthesis.cost import two_qubit_cost
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.request import Request
from qiskit_zhegalkin.synthesis.rungs import best_rung
from tests.synthesis.reference import assert_exact, from_columns


@pytest.mark.parametrize(("num_inputs", "num_outputs"), [(4, 1), (4, 3), (5, 2), (6, 1), (7, 1)])
def test_neither_ancillas_nor_the_promise_cost_a_single_gate(num_inputs, num_outputs):
    rng = random.Random(num_inputs)
    columns = [rng.getrandbits(1 << num_inputs) for _ in range(num_outputs)]
    function, costs = from_columns(columns, num_inputs), {}
    for clean in (False, True):
        for budget in range(5):
            options = Options(num_clean_ancillas=budget, clean_outputs=clean, effort=0)
            circuit = best_rung(Request.of(function, options, phase=False))
            assert_exact(circuit, function, options)
            costs[budget, clean] = two_qubit_cost(circuit)
    for (budget, clean), cost in costs.items():
        assert cost == min(c for (b, p), c in costs.items() if b <= budget and p <= clean)
    assert costs[4, True] < costs[0, False]
