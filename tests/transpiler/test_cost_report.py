import json

import pytest
from qiskit import transpile
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap

from qiskit_zhegalkin import BooleanOracle, QuditOracle, compare_methods, verify
from qiskit_zhegalkin.transpiler.cost_table import CostReport, MethodCost
from qiskit_zhegalkin.transpiler.device.faults import success_chance

ADDER = BooleanOracle.from_function(lambda x: x.bit_count(), 3, 2)
REPORT = CostReport(
    (MethodCost("anf", refusal="Too <many> terms."), MethodCost("auto", 5, 1200, 30, 0.25)),
    "<b>$device",
)


def test_all_to_all_report():
    started = []
    report = compare_methods(ADDER, optimization_level=1, on_method=started.append)
    assert started == [row.method for row in report]
    assert started == ["anf", "esop", "spectral", "factored", "xag", "auto"]
    assert (report["anf"].num_qubits, report["anf"].two_qubit_gates) == (5, 3 + 3 * 6)
    assert report["auto"].two_qubit_gates == min(row.two_qubit_gates for row in report)
    assert all(verify(ADDER, row.circuit) for row in report)
    assert "success" not in str(report)


@pytest.mark.parametrize("clean_outputs", [False, True])
def test_device_report_counts_its_own_exact_circuits(clean_outputs):
    coupling = CouplingMap.from_line(8)
    backend = GenericBackendV2(8, ["cz", "rz", "sx", "x"], coupling_map=coupling, seed=1)
    report = compare_methods(
        ADDER,
        backend=backend,
        methods=["anf", "auto"],
        clean_outputs=clean_outputs,
        optimization_level=0,
    )
    for row in report:
        assert verify(ADDER, row.circuit, clean_outputs=clean_outputs)
        assert row.two_qubit_gates == row.circuit.count_ops()["cz"]
        assert 5 <= row.num_qubits <= 8 and 0 < row.estimated_success < 1
        assert row.estimated_success == success_chance(row.circuit, backend.target)
    assert not ADDER.hints.clean_outputs


def test_t_gates_are_counted_where_there_is_no_finer_rotation():
    oracle = BooleanOracle.from_marked_states([15], num_inputs=4)
    report = compare_methods(oracle, num_ancillas=2, metric="t", optimization_level=1)
    basis = ["cx", "cz", "h", "s", "sdg", "sx", "t", "tdg", "x", "z"]
    counts = transpile(report["auto"].circuit, basis_gates=basis, optimization_level=0).count_ops()
    assert report["auto"].t_gates == counts["t"] + counts["tdg"] <= 23
    assert report["spectral"].t_gates is None
    assert "T gates" in str(report) and "finer than T" in str(report)


def test_both_depths_are_those_that_qiskit_counts():
    oracle = BooleanOracle.from_marked_states([0x5A5], num_inputs=12)
    options = {"num_ancillas": 12, "optimization_level": 0, "methods": ["xag", "auto"]}
    report = compare_methods(oracle, metric="t", **options)
    basis = ["cx", "cz", "h", "s", "sdg", "sx", "t", "tdg", "x", "z"]
    for row in report:
        flat = transpile(row.circuit, basis_gates=basis, optimization_level=0)
        assert row.t_depth == flat.depth(lambda gate: gate.name in ("t", "tdg"))
        assert row.two_qubit_depth == flat.depth(lambda gate: len(gate.qubits) == 2)
    assert report["auto"].t_gates == report["xag"].t_gates
    assert report["auto"].t_depth < report["xag"].t_depth / 2
    assert "two-qubit depth" in str(report) and "T-depth" in str(report)
    assert compare_methods(oracle, metric="depth", **options)["auto"].two_qubit_depth <= 17


def test_qudit_report():
    report = compare_methods(QuditOracle.from_truth_table([0, 1, 1], k=3))
    assert [row.method for row in report] == ["anf", "spectral", "auto"]


def test_a_method_past_its_limit_shows_as_refused():
    oracle = BooleanOracle.from_marked_states([0], num_inputs=40)
    report = compare_methods(oracle, methods=["anf"])
    assert report["anf"].two_qubit_gates is None
    assert "anf refused: Too many" in str(report)


def test_text_json_and_html():
    assert str(REPORT).splitlines()[2:4] == [
        "anf          -                -      -                  -",
        "auto         5            1,200     30              0.250",
    ]
    assert json.loads(json.dumps(REPORT.to_dict()))["methods"][1]["two_qubit_gates"] == 1200
    page = REPORT._repr_html_()
    assert "&lt;b&gt;" in page and "&lt;many&gt;" in page and "<b>" not in page


def test_plot():
    pyplot = pytest.importorskip("matplotlib.pyplot")
    figure = REPORT.plot()
    figure.canvas.draw()
    assert [bar.get_width() for bar in figure.axes[1].patches] == [0, 1200]
    assert [text.get_text() for text in figure.axes[3].texts] == ["refused", "0.250"]
    pyplot.close(figure)


def test_bad_arguments():
    with pytest.raises(ValueError, match="'best'"):
        compare_methods(ADDER, methods=["best"])
    with pytest.raises(ValueError, match="an object such as"):
        compare_methods(ADDER, backend="fake_manila")
    with pytest.raises(ValueError, match="needs 5 qubits"):
        compare_methods(ADDER, backend=GenericBackendV2(3))
    with pytest.raises(ValueError, match="metric='t'"):
        compare_methods(ADDER, backend=GenericBackendV2(5), metric="t")
    with pytest.raises(ValueError, match="takes an oracle"):
        compare_methods("0110")
