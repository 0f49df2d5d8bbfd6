"""The guard is shown audit events only: nothing here opens a socket or looks up a name."""

import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("event", "args"),
    [
        ("socket.getaddrinfo", ("elsewhere.invalid", 443, 0, 0, 0)),
        ("socket.getaddrinfo", (b"localhost.invalid", 443, 0, 0, 0)),
        ("socket.gethostbyname", ("127.0.0.1.invalid",)),
        ("socket.connect", (None, ("192.0.2.1", 443))),
        ("socket.connect", (None, ("2001:db8::1", 443, 0, 0))),
        ("socket.sendto", (None, ("192.0.2.1", 53))),
    ],
)
def test_other_hosts_are_refused(event, args):
    with pytest.raises(BaseException, match="only use the loopback"):
        sys.audit(event, *args)


@pytest.mark.parametrize("host", ["127.0.0.1", "::1", "localhost"])
def test_loopback_is_allowed(host):
    assert sys.audit("socket.connect", None, (host, 80)) is None


def test_subprocesses_are_guarded():
    code = "import sys; sys.audit('socket.gethostbyname', 'elsewhere.invalid')"
    process = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True)
    assert process.returncode != 0
    assert "only use the loopback" in process.stderr


def test_no_account_or_proxy_is_visible():
    assert Path.home().name.startswith("zhegalkin-home-")
    assert "QISKIT_IBM_TOKEN" not in os.environ
    assert {name.lower() for name in os.environ if name.lower().endswith("_proxy")} == {"no_proxy"}
