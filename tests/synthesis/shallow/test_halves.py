"""Oracles from the codes of two halves."""

import pytest

from qiskit_zhegalkin.logic.classes import find_halves
from qiskit_zhegalkin.synthesis import chooser
from qiskit_zhegalkin.synthesis.options import Options
from qiskit_zhegalkin.synthesis.request import Request
from qiskit_zhegalkin.synthesis.shallow.halves import by_halves, values_of
from tests.synthesis.graphs import assert_oracle
from tests.synthesis.reference import from_rule


def rule(x):
    return abs((x % 16).bit_count() - (x // 16).bit_count()) % 3


def solve(request):
    return chooser.synthesize(request.function, "auto", request.options, phase=request.phase)


@pytest.mark.parametrize(("outputs", "num_ancillas", "clean"), [(0, 4, 0), (2, 4, 1), (2, 6, 0)])
def test_it_is_exact(outputs, num_ancillas, clean):
    value = rule if outputs else lambda x: rule(x) & 1
    function = from_rule(value, 8, max(outputs, 1))
    options = Options(num_ancillas, clean_outputs=bool(clean), effort=0, metric="depth")
    halves = find_halves(values_of(function), num_ancillas)
    circuit = by_halves(Request.of(function, options, not outputs), halves, solve)
    assert 0 < circuit.num_ancillas <= num_ancillas
    assert_oracle(circuit, value, (8, outputs), range(0, 256, 5), clean_outputs=clean)
