"""Dynamical decoupling and twirling: the sampler's options, and what they conflict with."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

from qiskit import QuantumCircuit
from qiskit.providers import BackendV2

SEQUENCES = ("XX", "XpXm", "XY4")


def sampler_options(
    circuits: Sequence[QuantumCircuit],
    backend: BackendV2 | None,
    dynamical_decoupling: bool | str,
    twirling: bool,
) -> dict[str, Any]:
    """Return the options of ``SamplerV2`` for compiled circuits, or explain a conflict."""
    if dynamical_decoupling not in (False, True, *SEQUENCES):
        raise ValueError(
            f"dynamical_decoupling is True, False or one of {', '.join(SEQUENCES)}, but received "
            f"{dynamical_decoupling!r}."
        )
    if twirling not in (False, True):
        raise ValueError(f"twirling is True or False, but received {twirling!r}.")
    options: dict[str, Any] = {}
    if dynamical_decoupling:
        _check_static(circuits, "Dynamical decoupling")
        sequence = dynamical_decoupling if isinstance(dynamical_decoupling, str) else "XpXm"
        options["dynamical_decoupling"] = {"enable": True, "sequence_type": sequence}
        if backend is not None and backend.target.dt is None:
            raise ValueError(
                f"Dynamical decoupling needs gate durations, and {backend.name} has none. "
                "Turn it off, or choose a device or a fake of one."
            )
    if twirling:
        _check_static(circuits, "Twirling")
        options["twirling"] = {"enable_gates": True, "enable_measure": True}
        if any("rzz" in circuit.count_ops() for circuit in circuits):
            raise ValueError(
                "Twirling cannot be used with the fractional gate rzz. Turn it off, or load the "
                "backend with use_fractional_gates=False."
            )
        if any("reset" in circuit.count_ops() for circuit in circuits):
            raise ValueError(
                "Twirling cannot carry its random gates through a reset. Turn it off, or use a "
                "fresh qubit in place of the reset."
            )
    if options and backend is None:
        warnings.warn(
            "Dynamical decoupling and twirling have no effect on the noiseless local simulator.",
            stacklevel=3,
        )
    return options


def _check_static(circuits: Sequence[QuantumCircuit], technique: str) -> None:
    for circuit in circuits:
        if circuit.has_control_flow_op():
            raise ValueError(
                f"{technique} needs every gate fixed in advance, but circuit {circuit.name!r} has "
                "control flow. Turn it off, or remove the control flow."
            )
