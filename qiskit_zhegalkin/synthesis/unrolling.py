"""Qiskit's passes to CX and one-qubit gates on all-to-all qubits, for counting.

``transpile`` would do the same, but it first imports every installed stage plugin. One of them is
Qiskit Runtime's, which takes longer to load than a small oracle takes to build.
"""

from __future__ import annotations

from functools import cache

from qiskit import QuantumCircuit
from qiskit.circuit import IfElseOp
from qiskit.transpiler import PassManager, PassManagerConfig, Target, passes
from qiskit.transpiler.preset_passmanagers import builtin_plugins

_BASIS = ["cx", "u", "if_else", "measure", "reset"]


def in_cx_gates(circuit: QuantumCircuit, optimization_level: int) -> QuantumCircuit:
    """Return the circuit in CX and U gates, simplified as Qiskit does at that level.

    >>> circuit = QuantumCircuit(3)
    >>> _ = circuit.ccx(0, 1, 2)
    >>> in_cx_gates(circuit, 0).count_ops()["cx"]
    6
    """
    return _passes(optimization_level).run(circuit)


@cache
def _passes(level: int) -> PassManager:
    target = Target.from_configuration(_BASIS, custom_name_mapping={"if_else": IfElseOp})
    config = PassManagerConfig(
        basis_gates=_BASIS, target=target, approximation_degree=1.0, qubits_initially_zero=False
    )
    translation = builtin_plugins.BasisTranslatorPassManager().pass_manager(config, level)
    manager = PassManager()
    manager += builtin_plugins.DefaultInitPassManager().pass_manager(config, level) or PassManager()
    manager += translation
    merge = passes.Optimize1qGatesDecomposition(target=target)
    if level == 1:
        manager.append([merge, passes.InverseCancellation(), merge])
    elif level > 1:
        manager.append([passes.TwoQubitPeepholeOptimization(target), merge])
        manager.append(passes.CommutativeCancellation(target=target))
        manager += translation
        manager.append(merge)
    return manager
