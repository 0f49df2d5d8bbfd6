"""The ``init_method="zhegalkin"`` stage of Qiskit's transpiler."""

from __future__ import annotations

from typing import Any

from qiskit.transpiler import PassManager, PassManagerConfig
from qiskit.transpiler.preset_passmanagers.plugin import (
    PassManagerStagePlugin,
    PassManagerStagePluginManager,
)


def oracle_passes(qubits_initially_zero: bool = True, **options: Any) -> PassManager:
    """Return the passes that collect and merge oracles."""
    return PassManager()


class OracleInitPlugin(PassManagerStagePlugin):
    """Run :func:`oracle_passes`, then Qiskit's default ``init`` stage."""

    def pass_manager(
        self, pass_manager_config: PassManagerConfig, optimization_level: int | None = None
    ) -> PassManager:
        """Build the stage."""
        stage = oracle_passes(pass_manager_config.qubits_initially_zero)
        default = PassManagerStagePluginManager().get_passmanager_stage(
            "init", "default", pass_manager_config, optimization_level
        )
        return stage if default is None else stage + default
