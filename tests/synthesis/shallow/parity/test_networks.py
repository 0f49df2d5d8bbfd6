"""Each shallow parity network visits its parities, and leaves the wires as it promises."""

import random
from itertools import combinations

import pytest

from qiskit_zhegalkin.synthesis.shallow.parity.greedy import greedy_steps
from qiskit_zhegalkin.synthesis.shallow.parity.linear import homeward
from qiskit_zhegalkin.synthesis.shallow.parity.networks import shallow_network
from qiskit_zhegalkin.synthesis.shallow.parity.trees import tree_steps
from qiskit_zhegalkin.synthesis.shallow.parity.walkers import walker_steps


def run(steps, size, num_ancillas=0):
    values = [1 << j for j in range(size)] + [0] * num_ancillas
    seen = set(values)
    for control, target in steps:
        assert control != target
        values[target] ^= values[control]
        seen.add(values[target])
    return values, seen


def random_basis(size, rng):
    return run([rng.sample(range(size), 2) for _ in range(40)], size)[0]


@pytest.mark.parametrize("seed", range(40))
def test_each_construction(seed):
    rng = random.Random(seed)
    size, density = rng.randint(2, 8), rng.choice([0.03, 0.3, 1])
    parities = {parity for parity in range(1, 1 << size) if rng.random() < density}
    assert parities <= run(greedy_steps(parities, size, rng), size)[1]

    copies = rng.choice([0, 5]) if any(parity.bit_count() > 1 for parity in parities) else 0
    values, seen = run(tree_steps(parities, size, copies, rng), size, copies)
    assert parities <= seen
    assert values == run([], size, copies)[0]

    controls, copies, extra = rng.randrange(1, size), rng.randrange(3), rng.choice([0, 1, 9])
    spare = controls * copies + extra
    values, seen = run(walker_steps(parities, size, controls, copies, extra), size, spare)
    assert {parity for parity in parities if parity >> controls} <= seen
    assert values == run([], size, spare)[0]

    start, goals = random_basis(size, rng), random_basis(size, rng)
    for control, target in homeward(values := list(start), goals, rng):
        values[target] ^= values[control]
    assert values == goals


PAIRS = [1 << a | 1 << b for a, b in combinations(range(12), 2)]


@pytest.mark.parametrize(
    ("parities", "size", "num_ancillas", "most"),
    [
        (range(1, 256), 8, 0, 95),
        (range(1, 256), 8, 100, 32),
        (PAIRS, 12, 0, 32),
        (PAIRS, 12, 40, 18),
    ],
)
def test_most_wires_are_busy_in_each_layer(parities, size, num_ancillas, most):
    goals = [1 << j for j in range(size)]
    depth, steps = shallow_network(parities, goals, num_ancillas, 300, random.Random(0))
    values, seen = run(steps, size, num_ancillas)
    assert values == goals + [0] * num_ancillas
    assert seen >= set(parities)
    assert depth <= most
