from typing import NamedTuple

import pytest

from qiskit_zhegalkin.cli.main import main


class Run(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def zhegalkin(capsys, tmp_path, monkeypatch):
    """Run the command in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("qiskit_zhegalkin.cli.console.QUIET_SECONDS", 3600)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        return Run(status, *capsys.readouterr())

    return run


@pytest.fixture
def refusal(zhegalkin):
    """Run a command that must fail with one line and print no result, and return that line."""

    def run(*arguments):
        status, out, err = zhegalkin(*arguments)
        assert (status, out) == (2, "")
        assert err.startswith("zhegalkin: error: ") and err.count("\n") == 1
        assert "Unexpected" not in err
        return err

    return run
