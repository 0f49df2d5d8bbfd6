import numpy as np
import pytest
from qiskit.quantum_info import random_statevector

from qiskit_zhegalkin.synthesis.qudit.rotations import Condition, conditional_rz


@pytest.mark.parametrize("num_scratch", [0, 1, 3])
def test_rotates_only_where_every_condition_holds(num_scratch):
    conditions = [
        Condition((0, 1), range(3)),
        Condition((2,), range(1, 2)),
        Condition((3, 4, 5), range(1, 5)),
        Condition((6, 7), range(2, 3)),
    ]
    x = np.arange(1 << 9 + num_scratch)
    holds = (x & 3 < 3) & (x & 4 > 0) & np.isin(x >> 3 & 7, range(1, 5)) & (x >> 6 & 3 == 2)
    state = random_statevector(len(x), seed=0)
    result = state.evolve(conditional_rz(9 + num_scratch, conditions, 0.7, 8))
    expected = state.data * np.exp(0.7j * holds * ((x >> 8 & 1) - 0.5))
    np.testing.assert_allclose(result.data, expected, atol=1e-12)
