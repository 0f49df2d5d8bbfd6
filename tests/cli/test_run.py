"""``zhegalkin run`` and ``zhegalkin result``."""

import json
import shlex
import signal
import subprocess
import sys

import pytest

from qiskit_zhegalkin.cli.main import main
from tests.runtime.conftest import cloud, server  # noqa: F401


@pytest.fixture
def command(capsys):
    def run(*args):
        try:
            status = main([str(arg) for arg in args])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def test_grover_names_the_columns_of_a_file(command, tmp_path):
    table, picture = tmp_path / "table.csv", tmp_path / "result.png"
    table.write_text("rain,wind,stay\n0,0,0\n0,1,0\n1,0,1\n1,1,0\n")
    status, out, _ = command("run", "grover", table, "--plot", picture)
    assert (status, out.splitlines()[0]) == (0, "Solution: rain=1, wind=0")
    assert picture.read_bytes().startswith(b"\x89PNG")
    assert command("run", "grover", table, "--plot", picture)[0] == 2


@pytest.mark.parametrize(
    ("args", "expected"),
    [
        ("grover 00000100 --iterations 1 --shots 9", {"iterations": 1, "shots": 9}),
        ("grover 000001000 -k 3", {"solutions": [{"x0": 2, "x1": 1}], "leakage": 0}),
        ("deutsch-jozsa 01011010", {"verdict": "balanced", "hidden_string": "101"}),
        ("deutsch-jozsa 021 -k 3", {"hidden_digits": {"x0": 2}}),
        ("evaluate 0001 --rows 3 --states 10 --shots 2", {"counts": {"1 11": 2, "0 10": 2}}),
        ("evaluate 021 -k 3 --no-wait", {"success": 1}),
        ("grover 0100 --backend fake_manila --dry-run", {"dry_run": True}),
        ("grover 0000 --iterations 1", {"solutions": [], "ideal_success": 0}),
        ("grover x+3==0 --registers x=-5..5 --unknown-count --seed 1", {"solutions": [{"x": -3}]}),
        ("grover 0000 --unknown-count --max-jobs 2", {"solutions": [], "ending": "capped"}),
        ("bernstein-vazirani x0+x2", {"hidden_string": "101"}),
        ("evaluate x*x --registers x=-5..5 --rows x=-3 --shots 1", {"success": 1}),
        ("minimize -x*x --registers x=-5..6 --where x<5 --seed 1", {"variables": {"x": -5}}),
        ("maximize x --registers x=4 --where x<9 --where -x%3==0 --seed 1", {"value": 6}),
        ("minimize -1.5,3,-2,0 --seed 1", {"value": -2}),
        ("minimize x --registers x=2 --dry-run --max-jobs 7", {"most_executions": 7}),
    ],
)
def test_json(command, args, expected):
    status, out, _ = command("run", *args.split(), "--json")
    assert status == 0
    assert {key: json.loads(out)[key] for key in expected} == expected


@pytest.mark.parametrize(
    ("args", "message"),
    [
        ("run grover 0000", "no solutions"),
        ("run grover example:adder", "--value"),
        ("run evaluate 0100 --iterations 1", "--iterations is for grover"),
        ("run evaluate " + "01" * 4096, "--rows or --states"),
        ("run grover 0100 --backend ibm_small", "needs an IBM Quantum account"),
        ("run grover 0100 --plot out.txt", ".png"),
        ("run grover 101", "marked state 101, add --format marked"),
        ("run bernstein-vazirani 1011", "'x0 + x1 + x3' --format polynomial --num-inputs 4"),
        ("run grover 0100 --where x", "--where is for minimize or maximize"),
        ("run grover 0100 --max-jobs 2", "Add --unknown-count"),
        ("run grover 0100 --unknown-count --iterations 1", "Leave out --iterations"),
        ("run minimize x --registers x=2 --no-wait", "Leave out --no-wait"),
        ("run minimize x*x", "--registers x=4"),
        ("run minimize x --registers x=2 --missing zero", "--missing does not apply"),
        ("result job1", "needs an IBM Quantum account"),
        ("result job1 --timeout soon", "seconds"),
    ],
    ids=lambda text: text[:40],
)
def test_one_clear_message(command, args, message):
    status, out, err = command(*args.split())
    assert status != 0
    assert out == ""
    assert message in err
    assert "Traceback" not in err


def test_send_now_and_fetch_later(command, cloud):  # noqa: F811
    cloud.states = [{"status": "Queued"}]
    status, out, _ = command("run", "grover", "0100", "--backend", "ibm_small", "--no-wait")
    assert (status, out) == (0, "job1\n")
    status, _, err = command("result", "job1", "--timeout", "0")
    assert status != 0
    assert "still queued" in err
    cloud.states = [{"status": "Running"}, {"status": "Running"}, {"status": "Completed"}]
    status, out, err = command("result", "job1")
    assert (status, out.splitlines()[0]) == (0, "Solution: x0=1, x1=0")
    assert "job1 on ibm_small: running" in err


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_while_waiting(cloud):  # noqa: F811
    cloud.states = [{"status": "Queued"}]
    args = ["-m", "qiskit_zhegalkin", "run", "grover", "0100", "--backend", "ibm_small"]
    with subprocess.Popen(
        [sys.executable, *args],
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job starts with this signal ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "ibm_small: queued" in line)
        process.send_signal(signal.SIGINT)
        rest = process.stderr.read()
    assert process.returncode == 130
    assert "zhegalkin result job1" in rest
    assert "Traceback" not in rest
    assert ("POST", "/jobs/job1/cancel") not in cloud.requests


def test_grover_on_registers(command):
    problem = "a * b == 143 and a <= b", "--registers", "a=4,b=4"
    status, out, _ = command("run", "grover", *problem)
    assert (status, out.splitlines()[0]) == (0, "Solution: a = 11, b = 13")


def test_evaluation_on_registers(command):
    problem = "run", "evaluate", "a * b", "--registers", "a=8,b=8", "--rows"
    assert command(*problem, "b=5,a=13")[1].splitlines()[4].split()[:4] == ["13", "5", "|", "65"]
    assert "each register once" in command(*problem, "a=1,a=2")[2]
    assert "cannot hold 256" in command(*problem, "a=256,b=2")[2]


def test_a_search_too_large_to_run_still_has_a_dry_run(command):
    problem = "a * b == 4292870399 and a <= b", "--registers", "a=16,b=16"
    status, _, err = command("run", "grover", *problem)
    assert status != 0
    assert "too large to run" in err
    assert "--dry-run" in err
    status, out, _ = command("run", "grover", *problem, "--dry-run", "--optimization-level", 0)
    assert status == 0
    assert "a full search has 51,471" in out


def test_a_backend_chooses_the_rounds(command):
    args = (
        "run",
        "grover",
        "0" * 9 + "1" + "0" * 6,
        "--json",
        "--shots",
        9,
        "--optimization-level",
        0,
    )
    assert json.loads(command(*args)[1])["iterations"] == 3
    assert json.loads(command(*args, "--backend", "fake_manila")[1])["iterations"] < 3


def test_bits_are_said_to_be_read_as_a_table(command):
    _, _, err = command("run", "grover", "1011")
    assert "Read 1011 as the truth table of 2 inputs" in err
    assert "add --format marked" in err
    _, out, err = command("run", "grover", "1011", "--format", "marked")
    assert (out.splitlines()[0], err) == ("Solution: x0=1, x1=1, x2=0, x3=1", "")


@pytest.mark.parametrize(
    ("error", "status"), [(KeyboardInterrupt(), 130), (RuntimeError("No."), 2)]
)
def test_an_early_ending_prints_the_best_so_far(command, monkeypatch, error, status):
    def fail(*_):
        raise error

    monkeypatch.setattr("qiskit_zhegalkin.algorithms.grover.schedule.Schedule.failed", fail)
    got, out, err = command("run", "minimize", "x", "--registers", "x=4")
    assert (got, out[:13]) == (status, "Least so far:")
    assert err.count("The result is the best so far") == 1


def test_the_problems_in_the_top_level_help_run(command):
    lines = [line for line in command("--help")[1].splitlines() if "--registers" in line]
    answers = [command(*shlex.split(line)[1:], "--seed", 1)[1].splitlines()[0] for line in lines]
    assert answers == ["Solution: a = 11, b = 13", "Minimum: -50 at a = 5, b = 15"]


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
def test_ctrl_c_keeps_the_best_so_far(cloud):  # noqa: F811
    cloud.stalls = {"/jobs/job2"}
    problem = ["minimize", "x", "--registers", "x=-1..1", "--backend", "ibm_small"]
    with subprocess.Popen(
        [sys.executable, "-m", "qiskit_zhegalkin", "run", *problem],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        next(line for line in process.stderr if "job2 was sent" in line)
        process.send_signal(signal.SIGINT)
        out, rest = process.stdout.read(), process.stderr.read()
    assert (process.returncode, out.splitlines()[0]) == (130, "Least so far: -1 at x = -1")
    assert "Traceback" not in rest
    assert list(cloud.jobs) == ["job1", "job2"]
