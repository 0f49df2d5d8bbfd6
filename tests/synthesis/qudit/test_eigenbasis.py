import numpy as np
import pytest
from qiskit.quantum_info import Operator

from qiskit_zhegalkin.synthesis.qudit import eigenbasis


@pytest.mark.parametrize("k", [3, 5, 7, 11, 13, 17, 19, 23, 29, 31])
@pytest.mark.parametrize("free", [False, True])
def test_stored_bases(k, free):
    assert_diagonalises_the_shift(eigenbasis.eigenbasis(k, free=free), k, free)


@pytest.mark.parametrize("free", [False, True])
def test_a_basis_is_built_where_none_is_stored(free, monkeypatch):
    monkeypatch.setattr(eigenbasis, "_stored", dict)
    assert_diagonalises_the_shift(eigenbasis.eigenbasis.__wrapped__(5, free=free), 5, free)


def assert_diagonalises_the_shift(basis, k, free):
    matrix, labels = Operator(basis.circuit).data, np.array(basis.labels)
    images = [*range(1, k), 0, *([] if free else range(k, len(labels)))]
    phased = np.exp(2j * np.pi * labels / k)[:, None] * matrix[:, : len(images)]
    np.testing.assert_allclose(matrix[:, images], phased, atol=1e-11)
    flip = sum(1 << qubit for qubit in basis.pivots)
    assert np.array_equal(labels[np.arange(len(labels)) ^ flip], -labels)
