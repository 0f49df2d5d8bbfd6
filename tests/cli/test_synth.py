import io
import json
import sys
from pathlib import Path

import numpy as np
import pytest
from qiskit import qasm3, qpy
from qiskit.quantum_info import Operator

from qiskit_zhegalkin import BooleanOracle
from qiskit_zhegalkin.cli.source import EXAMPLES


def test_drawing_and_cost(zhegalkin):
    out = zhegalkin("synth", "example:adder", "--method", "anf").out
    assert "carry_out: ─" in out and "Gates: 3 cx, 3 ccx" in out
    assert out.splitlines()[-1].split()[:3] == ["anf", "5", "21"]
    assert "─" not in zhegalkin("synth", "example:adder", "--no-draw").out


def test_large_circuits_are_drawn_on_request(zhegalkin):
    parity = " + ".join(f"x{j}" for j in range(30))
    assert "--draw draws it" in zhegalkin("synth", parity, "--method", "anf").out
    assert "x29: ─" in zhegalkin("synth", parity, "--method", "anf", "--draw").out


def test_drawing_on_an_ascii_terminal(zhegalkin, monkeypatch):
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(io.BytesIO(), "ascii"))
    assert zhegalkin("synth", "0001", "--method", "anf").status == 0
    assert b"x0: --*--" in sys.stdout.buffer.getvalue()


def test_json(zhegalkin):
    document = json.loads(zhegalkin("synth", "0110", "--json").out)
    assert document["oracle"] == {"kind": "bit-flip", "k": 2, "num_inputs": 2, "num_outputs": 1}
    assert (document["num_qubits"], document["two_qubit_gates"]) == (3, 2)


@pytest.mark.parametrize("method", ["anf", "spectral"])
def test_files_hold_the_exact_operator(zhegalkin, method):
    table = "1001011100010110"
    for name in ("out.qasm", "out.qpy"):
        assert zhegalkin("synth", table, "--phase", "--method", method, "-o", name).status == 0
    with open("out.qpy", "rb") as stream:
        (from_qpy,) = qpy.load(stream)
    for circuit in (from_qpy, qasm3.load("out.qasm")):
        assert np.allclose(Operator(circuit).data, np.diag([(-1) ** int(bit) for bit in table]))


def test_names_stay_comments_in_qasm(zhegalkin):
    Path("names.csv").write_text('"a */ x q; //é",f\n0,0\n1,1\n', encoding="utf-8")
    assert zhegalkin("synth", "names.csv", "-o", "out.qasm").status == 0
    assert Operator(qasm3.load("out.qasm")) == Operator(BooleanOracle.from_truth_table("01"))


def test_nothing_is_overwritten_unasked(zhegalkin, refusal):
    text = (EXAMPLES / "adder.pla").read_text()
    Path("in.qasm").write_text(text)
    assert "--overwrite" in refusal("synth", "01", "-o", "in.qasm")
    flags = ["--format", "pla", "-o", "./in.qasm", "--overwrite"]
    assert "over the input" in refusal("synth", "in.qasm", *flags)
    assert "power of two" in refusal("synth", "011", "-o", "in.qasm", "--overwrite")
    assert Path("in.qasm").read_text() == text
    assert zhegalkin("synth", "01", "-o", "in.qasm", "--overwrite").status == 0
    assert [path.read_text()[:8] for path in Path().iterdir()] == ["OPENQASM"]


def test_compare_on_a_backend(zhegalkin):
    flags = ["--compare", "--backend", "fake_manila", "--json", "-o", "cost.png"]
    document = json.loads(zhegalkin("synth", "0001", *flags).out)
    assert document["backend"] == "fake_manila"
    assert [row["method"] for row in document["methods"]][::5] == ["anf", "auto"]
    assert all(0.8 < row["estimated_success"] < 1 for row in document["methods"])
    assert Path("cost.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("arguments", "advice"),
    [
        (["01", "--method", "best"], "'best'"),
        (["01", "--method", "best", "--backend", "fake_manila"], "'best'"),
        (["01", "-o", "out.txt"], ".qasm, .qasm3 or .qpy"),
        (["01", "-o", "absent/out.qpy"], "no folder"),
        (["01", "--compare", "--method", "anf"], "Leave out --method"),
        (["01", "--backend", "fake_kingstown"], "fake_kingston"),
        (["x0 + x9", "--backend", "fake_manila"], "needs 11 qubits"),
        (["example:adder", "--phase"], "--phase-of"),
        (["example:adder", "--phase-of", "total"], "carry_out"),
        (["01", "--phase", "--clean-outputs"], "no output qubits"),
    ],
)
def test_bad_flags(refusal, arguments, advice):
    assert advice in refusal("synth", *arguments)
    assert not list(Path().iterdir())


def test_explain_prints_each_strategy_and_the_winner(zhegalkin):
    out = zhegalkin("synth", "00010111", "--explain").out
    assert out.startswith("Choosing a bit-flip oracle of 3 inputs and 1 output (0 clean ancillas")
    assert "skipped: " in out and "lost: " in out
    (choice,) = json.loads(zhegalkin("synth", "00010111", "--explain", "--json").out)["choices"]
    assert [entry["price"] for entry in choice["strategies"] if entry["fate"] == "won"] == [9]


def test_explain_shows_why_nothing_was_built(zhegalkin):
    problem = "a * b == 1000003", "--registers", "a=16,b=16", "--method", "xag"
    run = zhegalkin("synth", *problem, "--explain")
    assert run.status == 2 and "too large: Too few ancillas" in run.out


def test_the_advised_ancillas_save_most_gates(zhegalkin):
    def synth(*flags):
        product = "*".join(f"x{j}" for j in range(14))
        return json.loads(zhegalkin("synth", product, "--json", *flags).out)

    bare = synth()
    flags = bare["advice"].partition(": ")[2].split()[:2]
    assert flags == ["--num-ancillas", "1"]
    advised = synth(*flags)
    assert advised["two_qubit_gates"] <= bare["two_qubit_gates"] / 2
    assert advised["advice"] is None
