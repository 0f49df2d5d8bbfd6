import argparse
import io
import os
import subprocess
import sys
import threading
import warnings

import pytest
from qiskit.transpiler import TranspilerError

from qiskit_zhegalkin.cli import anf, console
from qiskit_zhegalkin.cli.messages import with_flags

COMMAND = [sys.executable, "-m", "qiskit_zhegalkin"]


@pytest.mark.parametrize("command", ["anf", "synth", "verify", "run", "result"])
def test_help(zhegalkin, command):
    assert command in zhegalkin("--help").out
    assert zhegalkin(command, "--help").out.startswith(f"usage: zhegalkin {command}")


def test_version_and_missing_command(zhegalkin, refusal):
    assert zhegalkin("--version").out.startswith("zhegalkin 0.")
    assert zhegalkin().status == 2
    assert "invalid choice" in refusal("synthesise")


@pytest.mark.parametrize(
    ("error", "status", "text"),
    [
        (KeyboardInterrupt(), 130, "zhegalkin: interrupted.\n"),
        (KeyboardInterrupt("The job goes on."), 130, "zhegalkin: interrupted. The job goes on.\n"),
        (TranspilerError("Too wide."), 2, "zhegalkin: error: Too wide.\n"),
        (MemoryError(), 2, "Out of memory"),
        (KeyError(3), 2, "Unexpected KeyError"),
    ],
)
def test_failures_give_one_line(zhegalkin, monkeypatch, error, status, text):
    def fail(args):
        raise error

    monkeypatch.setattr(anf, "_handle", fail)
    run = zhegalkin("anf", "01")
    assert run.status == status and text in run.err and run.err.count("\n") == 1


def test_warnings_give_one_line(zhegalkin, monkeypatch):
    monkeypatch.setattr(
        anf, "_handle", lambda args: warnings.warn("Pass encoding=.", stacklevel=1) or 0
    )
    assert zhegalkin("anf", "01").err == "zhegalkin: warning: Pass --encoding.\n"


@pytest.mark.parametrize(
    ("message", "reworded"),
    [
        (
            'Pass missing="zero" or raise num_outputs=.',
            "Pass --missing zero or raise --num-outputs.",
        ),
        ("With k=3, num_outputs is 2.", "With -k 3, --num-outputs is 2."),
        ('Pass sheet="My sheet".', 'Pass --sheet "My sheet".'),
        ("Rows are missing: (k=0 b=1), (a=1 k=1).", "Rows are missing: (k=0 b=1), (a=1 k=1)."),
        ("In data/num_outputs.csv, column 'num_outputs'", None),
        ("Pass label=3.", None),
    ],
)
def test_keywords_become_flags(message, reworded):
    args = argparse.Namespace(k=None, missing=None, num_outputs=None, sheet=None)
    assert with_flags(message, args) == (reworded or message)


def test_closed_pipe_is_silent():
    reader, writer = os.pipe()
    os.close(reader)
    run = subprocess.run([*COMMAND, "anf", "0110"], stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert run.returncode == 141
    assert all(b" ... " in line for line in run.stderr.splitlines())


def test_polynomials_load_no_qiskit():
    script = (
        "import sys; from qiskit_zhegalkin.cli.main import main\n"
        "main(['--help']); assert 'numpy' not in sys.modules\n"
        "main(['anf', 'example:adder']); assert 'qiskit' not in sys.modules"
    )
    run = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert run.returncode == 0 and "sum = a + b + carry_in" in run.stdout, run.stderr


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_of_long_work_goes_to_stderr(monkeypatch, terminal):
    shown = threading.Event()

    class Stream(io.StringIO):
        def isatty(self):
            return terminal

        def flush(self):
            shown.set()

    monkeypatch.setattr(console, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys, "stderr", Stream())
    with console.progress("Working"):
        assert shown.wait(60)
    assert "Working ... " in sys.stderr.getvalue()
    assert sys.stderr.getvalue().endswith(" \r" if terminal else "s\n")
