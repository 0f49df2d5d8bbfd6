"""The preset pass manager for circuits that hold oracles."""

from __future__ import annotations

from typing import Any

from qiskit.transpiler import StagedPassManager, generate_preset_pass_manager


def generate_oracle_pass_manager(
    backend: Any = None, *, num_ancillas: int = 6, **preset_options: Any
) -> StagedPassManager:
    """Return Qiskit's preset pass manager for ``backend``."""
    return generate_preset_pass_manager(backend=backend, **preset_options)
