"""Slow, obvious references for Boolean oracles."""

import cmath
import random
from collections import defaultdict

import numpy as np
from hypothesis import strategies as st
from qiskit.quantum_info import Statevector

from qiskit_zhegalkin.algebra.cubes import Cube, xor_cover
from qiskit_zhegalkin.algebra.function import BooleanFunction
from qiskit_zhegalkin.algebra.truth_table import TruthTable
from qiskit_zhegalkin.synthesis.options import Options

PLAIN = Options()


def from_columns(columns, num_inputs):
    return BooleanFunction.from_table(TruthTable.from_columns(columns, num_inputs))


def from_rule(rule, num_inputs, num_outputs=1):
    values = [int(rule(x)) for x in range(1 << num_inputs)]
    columns = [sum((v >> j & 1) << x for x, v in enumerate(values)) for j in range(num_outputs)]
    return from_columns(columns, num_inputs)


def marked(states, num_inputs):
    cover = {Cube((1 << num_inputs) - 1, state): 1 for state in states}
    return BooleanFunction.from_cover(cover, num_inputs, 1)


@st.composite
def sparse_functions(draw, max_inputs=7, max_outputs=3):
    n, m = draw(st.integers(1, max_inputs)), draw(st.integers(1, max_outputs))
    generator = random.Random(draw(st.integers(0, 1 << 32)))
    density = draw(st.sampled_from([0.3, 0.6, 0.9, 1]))
    entries = []
    for _ in range(draw(st.integers(0, 12))):
        mask = sum(1 << j for j in range(n) if generator.random() < density)
        entries.append(
            (Cube(mask, mask & generator.getrandbits(n)), generator.randrange(1, 1 << m))
        )
    return BooleanFunction.from_cover(xor_cover(entries), n, m)


def assert_exact(circuit, function, options=PLAIN, phase=False):
    """Run a random state over every basis state that the options allow; phases count."""
    n = function.num_inputs
    own = n + (0 if phase else function.num_outputs)
    assert circuit.num_qubits <= own + options.num_clean_ancillas + options.num_dirty_ancillas
    assert circuit.num_ancillas == circuit.num_qubits - own
    index = np.arange(1 << circuit.num_qubits)
    zero = (1 << options.num_clean_ancillas) - 1 << own
    if options.clean_outputs:
        zero |= (1 << own) - (1 << n)
    state = np.random.default_rng(1).normal(size=(len(index), 2)) @ [1, 1j] * (index & zero == 0)
    values = np.array([function.evaluate(x) for x in range(1 << n)])[index % (1 << n)]
    expected = state * (1 - 2 * values) if phase else state[index ^ values << n]
    assert np.allclose(Statevector(state).evolve(circuit).data, expected)


def assert_maps(circuit, start, end, sign=1):
    """Follow one basis state through a circuit of any width, keeping only non-zero amplitudes."""
    state = {start: cmath.exp(1j * circuit.global_phase)}
    for instruction in circuit.data:
        *controls, target = (circuit.find_bit(qubit).index for qubit in instruction.qubits)
        gate = instruction.operation
        matrix = (gate.base_gate if controls else gate).to_matrix().tolist()
        mask, following = sum(1 << control for control in controls), defaultdict(complex)
        for basis, amplitude in state.items():
            if basis & mask != mask:
                following[basis] += amplitude
                continue
            for bit in (0, 1):
                entry = matrix[bit][basis >> target & 1]
                following[basis & ~(1 << target) | bit << target] += entry * amplitude
        state = {
            basis: amplitude for basis, amplitude in following.items() if abs(amplitude) > 1e-9
        }
    assert list(state) == [end]
    assert abs(state[end] - sign) < 1e-6
