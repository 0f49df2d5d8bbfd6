"""The block-diagonal matrix and its picture."""

import sys

import numpy as np
import pytest
from qiskit.quantum_info import Operator
from scipy.linalg import block_diag

from qiskit_zhegalkin import BooleanOracle, BooleanPhaseOracle, QuditOracle

ONE, X = np.eye(2), np.eye(2)[::-1]


@pytest.mark.parametrize("table", ["00", "01", "10", "11", "0110", "00010111"])
def test_each_row_is_an_identity_or_an_x(table):
    expected = block_diag(*(X if bit == "1" else ONE for bit in table))
    assert np.array_equal(BooleanOracle.from_truth_table(table).block_matrix(), expected)


def test_the_half_adder_has_a_tensor_product_for_each_row():
    oracle = BooleanOracle.from_truth_table([0, 1, 1, 2])
    expected = block_diag(np.eye(4), np.kron(ONE, X), np.kron(ONE, X), np.kron(X, ONE))
    assert np.array_equal(oracle.block_matrix(), expected)
    assert np.array_equal(oracle.block_matrix(sparse=True).toarray(), expected)
    in_qubit_order = expected.reshape(4, 4, 4, 4).transpose(1, 0, 3, 2).reshape(16, 16)
    assert np.array_equal(Operator(oracle).data, in_qubit_order)


def test_a_qutrit_has_shift_blocks():
    expected = block_diag(*(np.roll(np.eye(3), value, axis=0) for value in (2, 0, 1)))
    assert np.array_equal(QuditOracle.from_truth_table([2, 0, 1]).block_matrix(), expected)


def test_sizes_are_limited():
    oracle = BooleanOracle.from_polynomial("x0*x15")
    assert oracle.block_matrix(sparse=True).nnz == 1 << 17
    with pytest.raises(ValueError, match="sparse=True"):
        oracle.block_matrix()
    with pytest.raises(ValueError, match="plotted"):
        oracle.plot_block_matrix()
    with pytest.raises(ValueError, match="evaluate"):
        BooleanOracle.from_polynomial("x99").block_matrix(sparse=True)


@pytest.mark.parametrize(
    "oracle",
    [
        BooleanOracle.from_truth_table([0, 1, 1, 2]),
        BooleanOracle.from_function(lambda x: x, 4, 4),
        BooleanPhaseOracle.from_truth_table("0111"),
        QuditOracle.from_truth_table([2, 0, 1]),
    ],
)
def test_the_picture_colours_exactly_the_entries(oracle):
    figure = pytest.importorskip("matplotlib.figure").Figure()
    oracle.input_names = ["$\\unknown$"] * oracle.num_inputs
    assert oracle.plot_block_matrix(ax=figure.subplots()) is figure
    figure.draw_without_rendering()
    colours = np.asarray(figure.axes[0].images[0].get_array())[..., :3]
    assert np.array_equal(colours.min(axis=2) < 0.8, oracle.block_matrix() != 0)


def test_without_matplotlib_the_message_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match="'plot' extra"):
        BooleanOracle.from_truth_table("01").plot_block_matrix()
