"""One small job on a real device. It runs only with ``pytest --ibm-backend NAME``."""

import json
import subprocess
import sys


def test_grover_on_a_real_device(real_device):
    name, environment = real_device

    def command(*args):
        full = [sys.executable, "-m", "qiskit_zhegalkin", *args, "--json"]
        return json.loads(subprocess.check_output(full, env=environment, text=True))

    sent = command("run", "grover", "0010", "--backend", name, "--shots", "256", "--no-wait")
    result = command("result", sent["job_id"], "--timeout", "7200")
    assert result["solutions"] == [{"x0": 0, "x1": 1}]
    assert result["success"] > 0.6
