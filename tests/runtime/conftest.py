"""Fixtures that point the real client at the loopback server."""

import pytest
from qiskit_ibm_runtime import QiskitRuntimeService

from tests.runtime.loopback import Cloud


@pytest.fixture(scope="session")
def server():
    server = Cloud()
    yield server
    server.close()


@pytest.fixture
def cloud(server, monkeypatch):
    """The emptied server, with the environment holding an account for it."""
    server.reset()
    # Otherwise the client walks the whole stack for each request, to report its callers.
    monkeypatch.setenv("USAGE_DATA_OPT_OUT", "True")
    for name, value in server.environment.items():
        monkeypatch.setenv(name, value)
    return server


@pytest.fixture
def service(cloud):
    return QiskitRuntimeService()
