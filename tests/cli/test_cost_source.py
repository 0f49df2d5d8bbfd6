import json
from pathlib import Path

import pytest


def test_a_wcnf_file_is_a_cost_with_a_symbolic_angle(zhegalkin):
    Path("s.wcnf").write_text("h 1 2 3 0\n2.5 -1 0\n1 -2 -3 0\n")
    for name in "layer.qasm", "layer.qpy":
        status, out, _ = zhegalkin("synth", "s.wcnf", "--angle", "gamma", "-o", name)
        assert (status, out.splitlines()[0]) == (0, "Cost oracle of 3 inputs at the angle gamma")
        check = ("verify", "s.wcnf", "--angle", "gamma", "--circuit", name)
        assert zhegalkin(*check).status == 0
        assert zhegalkin(*check, "--hard-weight", 9).status == 1


def test_a_symbolic_global_phase_survives_a_device_and_openqasm(zhegalkin):
    source = ("1.5 * a * b + 2", "--registers", "a=1,b=1", "--angle", "angle")
    assert zhegalkin("synth", *source, "--backend", "fake_manila", "-o", "isa.qasm").status == 0
    assert zhegalkin("verify", *source, "--circuit", "isa.qasm").status == 0


def test_values_and_clauses(zhegalkin):
    report = json.loads(zhegalkin("synth", "0.5,-1,0,2", "--cost", "--json").out)
    assert (report["oracle"]["kind"], report["two_qubit_gates"]) == ("cost", 2)
    assert "Exact (proof)" in zhegalkin("verify", "example:sat", "--angle", 0.3).out


@pytest.mark.parametrize(
    ("flags", "message"),
    [("--phase", "--phase"), ("--compare", "--compare"), ("-k 3", "-k does not apply")],
)
def test_flags_of_other_oracles_are_refused(refusal, flags, message):
    assert message in refusal("synth", "0.5,1", "--cost", *flags.split())
