from pathlib import Path

import pytest

from tests.cli.conftest import zhegalkin
from tests.runtime.conftest import cloud, server, service

__all__ = ["cloud", "server", "service", "zhegalkin"]


@pytest.fixture(params=["4d29dca", "8748f3e"])
def release(request):
    """The folder of each release in turn."""
    return Path(__file__).parent / request.param
