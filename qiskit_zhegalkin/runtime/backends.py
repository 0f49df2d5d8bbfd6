"""From a name to a backend."""

from __future__ import annotations

import difflib
import re
from typing import Any

from qiskit.providers import BackendV2, QiskitBackendNotFoundError

from .account import explained, service_or_default


def resolve_backend(backend: Any, service: Any = None, *, min_num_qubits: int = 1) -> BackendV2:
    """Return the backend that a name, a ``Batch``, a ``Session`` or a backend stands for.

    Fakes (``"fake_kingston"`` or ``"FakeKingston"``) and ``"aer_simulator"`` need no account. Any
    other name is looked up at IBM; ``"least_busy"`` is the device of at least ``min_num_qubits``
    with the shortest queue.

    >>> resolve_backend("fake_manila").num_qubits
    5
    """
    if isinstance(backend, BackendV2):
        return backend
    if not isinstance(backend, str) or not backend.strip():
        return _backend_of_session(backend)
    if backend == "aer_simulator":
        from qiskit_aer import AerSimulator

        return AerSimulator()
    if backend.lower().startswith("fake"):
        return _fake(backend)
    purpose = f"Backend {backend!r}, unlike a simulated one such as 'fake_kingston',"
    return _device(backend, service_or_default(service, purpose), min_num_qubits)


def _backend_of_session(session: Any) -> BackendV2:
    from qiskit_ibm_runtime import SamplerV2, Session

    if not isinstance(session, Session):
        raise ValueError(
            "A backend is a backend object, a Batch, a Session, or a name such as 'fake_kingston', "
            f"'ibm_kingston' or 'least_busy', but received {session!r}."
        )
    return SamplerV2(mode=session).backend()


def _fake(name: str) -> BackendV2:
    from qiskit_ibm_runtime import fake_provider

    fakes = {
        fake.backend_name: fake
        for fake in vars(fake_provider).values()
        if isinstance(fake, type) and hasattr(fake, "backend_name")
    }
    for known, fake in fakes.items():
        if _plain(name) in (_plain(known), _plain(fake.__name__)):
            return fake()
    nearest = difflib.get_close_matches(name.lower(), fakes, cutoff=0)
    raise ValueError(f"There is no fake backend {name!r}. The nearest are {', '.join(nearest)}.")


def _plain(name: str) -> str:
    return re.sub("[-_]|v2$", "", name.lower())


def _device(name: str, service: Any, min_num_qubits: int) -> BackendV2:
    with explained(service, f"Could not look up backend {name!r}", "Nothing was sent; try again."):
        try:
            if name == "least_busy":
                return service.least_busy(min_num_qubits=min_num_qubits)
            return service.backend(name)
        except QiskitBackendNotFoundError:
            offered = [
                f"{device.name} ({device.num_qubits} qubits)" for device in service.backends()
            ]
    problem = f"Your account has no backend {name!r}."
    if name == "least_busy":
        problem = f"No device of your account is online with at least {min_num_qubits} qubits."
    if not offered:
        raise ValueError(f"{problem} It lists no devices: check its instance and the network.")
    raise ValueError(f"{problem} Choose from {', '.join(offered)}.")
