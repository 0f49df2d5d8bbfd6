"""Logging in, and turning the client's errors into messages that never hold a credential."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_HOW_TO_LOG_IN = (
    "Save an account with QiskitRuntimeService.save_account(token=..., instance=...), or set "
    "QISKIT_IBM_TOKEN and QISKIT_IBM_INSTANCE."
)


def service_or_default(service: Any, purpose: str) -> Any:
    """Return ``service``, or else log in with Qiskit's saved account or environment variables."""
    if service is not None:
        return service
    from qiskit_ibm_runtime import QiskitRuntimeService
    from qiskit_ibm_runtime.accounts import AccountNotFoundError, InvalidAccountError

    with explained(None, "Could not log in to IBM", "Check the account and the network."):
        try:
            return QiskitRuntimeService()
        except AccountNotFoundError:
            problem = f"{purpose} needs an IBM Quantum account, and none was found."
        except InvalidAccountError as error:
            reason = redact(str(error.__cause__ or error.message), None)
            problem = f"Could not log in to IBM ({reason}). Check the network and the API key."
    raise ValueError(f"{problem} {_HOW_TO_LOG_IN}")


@contextmanager
def explained(service: Any, failure: str, next_step: str) -> Iterator[None]:
    """Raise ``ConnectionError`` with the reason and ``next_step`` if a request fails."""
    from qiskit_ibm_runtime.exceptions import IBMError, IBMInputValueError

    try:
        yield
    except (IBMError, OSError) as error:
        kind = ValueError if isinstance(error, IBMInputValueError) else ConnectionError
        reason = redact(str(getattr(error, "message", error)), service).rstrip(". \n")
        raise kind(f"{failure}: {reason}. {next_step}") from None


def redact(text: str, service: Any) -> str:
    """Hide the API key, in case a server or a proxy repeats it in an error."""
    account = service.active_account() if hasattr(service, "active_account") else None
    for token in (account or {}).get("token"), os.environ.get("QISKIT_IBM_TOKEN"):
        if token:
            text = text.replace(token, "[API key]")
    return text
