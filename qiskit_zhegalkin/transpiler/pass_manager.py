"""The preset pass manager for circuits that hold oracles."""

from __future__ import annotations

import warnings
from collections.abc import Callable
from typing import Any

from qiskit import user_config
from qiskit.passmanager import ConditionalController, PropertySet
from qiskit.passmanager.base_tasks import Task
from qiskit.providers import BackendV2
from qiskit.transpiler import PassManager, StagedPassManager, Target, generate_preset_pass_manager
from qiskit.transpiler.passes import (
    BasisTranslator,
    Optimize1qGatesDecomposition,
    Size,
    Split2QUnitaries,
    Unroll3qOrMore,
)
from qiskit.transpiler.preset_passmanagers.common import generate_embed_passmanager

from ..library.arguments import natural_number
from ..synthesis.choosing import policy
from ..synthesis.options import Options
from .contest import AS_PRESET, ContestPassManager
from .device.hardware import Hardware
from .init_plugin import oracle_passes
from .passes.absorb_flips import AbsorbFlips
from .passes.build_layers import BuildLayers, PlaceLayers
from .passes.build_oracles import KEEP_GATES, BuildOracles
from .passes.choose_qubits import ChooseQubits
from .passes.collect_layers import LAYERS, CollectLayers
from .passes.fold_rzz import FoldRzz, bounds_rzz
from .passes.keep_layout import BUILT, CheckCouplers, KeepLayout, parse_layout
from .passes.shorten_waits import ShortenWaits
from .passes.turn_gates import TurnGates

DEFAULT_ANCILLAS = 6


def generate_oracle_pass_manager(
    backend: BackendV2 | Target | None = None,
    *,
    num_ancillas: int = DEFAULT_ANCILLAS,
    **preset_options: Any,
) -> StagedPassManager:
    """Return Qiskit's preset pass manager, with oracles built on the device's own graph.

    Each different oracle is synthesised once, on one placement that needs no SWAP gates. With a
    calibration it minimises expected faults: the errors of gates and readout, and the decay of
    waiting qubits. Without one it minimises two-qubit gates, or T gates for a Clifford+T target.
    It never uses a dead coupler. The passes of ``init_method="zhegalkin"`` run first, and Qiskit's
    own result is kept where that is better.

    It also finds the cost layers of QAOA, as runs of diagonal gates with any angles, and rebuilds
    them as parity networks. These may permute the qubits, which the final layout records.

    Args:
        backend: The device or simulator, or its target.
        num_ancillas: The most spare qubits of the device to use as clean ancillas. They start and
            end at 0, and are taken only where they pay.
        preset_options: Any options of ``generate_preset_pass_manager``. ``optimization_level``
            sets the effort of the search, ``seed_transpiler`` seeds it, and ``hls_config`` can name
            a method. With ``qubits_initially_zero=False`` the result is exact for any input state.

    >>> from qiskit import QuantumCircuit
    >>> from qiskit.providers.fake_provider import GenericBackendV2
    >>> from qiskit.transpiler import CouplingMap
    >>> from qiskit_zhegalkin import BooleanOracle, verify
    >>> line = GenericBackendV2(5, coupling_map=CouplingMap.from_line(5), seed=1)
    >>> oracle = BooleanOracle.from_truth_table("00010111")
    >>> circuit = QuantumCircuit(4).compose(oracle)
    >>> isa = generate_oracle_pass_manager(line, qubits_initially_zero=False).run(circuit)
    >>> bool(verify(oracle, isa))
    True
    """
    num_ancillas = natural_number("num_ancillas", num_ancillas)
    if not isinstance(backend, BackendV2 | Target | None):
        raise ValueError(
            f"The backend is an object such as FakeKingston(), but received {backend!r}. Import a "
            "fake from qiskit_ibm_runtime.fake_provider, or get a device from your service."
        )
    settings = {"target" if isinstance(backend, Target) else "backend": backend, **preset_options}
    settings["initial_layout"] = parse_layout(settings.get("initial_layout"))
    if settings.get("optimization_level") is None:
        config = user_config.get_config()
        settings["optimization_level"] = config.get("transpile_optimization_level", 2)
    if settings.get("init_method") == "zhegalkin":
        del settings["init_method"]
    preset, hardware = generate_preset_pass_manager(**settings), Hardware(settings)
    manager = ContestPassManager(hardware, preset)
    init, target = _tasks(preset.init), hardware.target
    if hardware.graph and target is not None and {"cx", "ecr"} <= {*target.operation_names}:
        init = [step for task in init for step in _unrolled_first(task, target)]
        manager.translation = PassManager([TurnGates(target), *_tasks(preset.translation)])
    options = Options(
        num_clean_ancillas=num_ancillas,
        effort=settings["optimization_level"],
        metric="t" if hardware.counts_t else "two_qubit",
        seed=settings.get("seed_transpiler") or 0,
    )
    manager.init = PassManager(_collecting_layers(settings, hardware, options))
    manager.init.append(_tasks(_oracle_stage(settings, hardware, options)))
    manager.init.append([*map(_unless_built, init)])
    layout, routing = _guided_stages(settings, hardware, preset)
    manager.layout, manager.routing = (
        _either(preset.layout, _building_layers(settings, hardware, options, layout)),
        _either(preset.routing, routing),
    )
    if hardware.calibration is not None:
        polish = _polish(settings, hardware, manager.translation)
        manager.optimization = PassManager([*_tasks(preset.optimization), *polish])
    if bounds_rzz(target):
        folding = [FoldRzz(), *_tasks(manager.translation)]
        manager.optimization = PassManager([*_tasks(manager.optimization), *folding])
    return manager


def _collecting_layers(
    settings: dict[str, Any], hardware: Hardware, options: Options
) -> list[Task]:
    """Return the passes that mark cost layers, and build them if all qubits are coupled."""
    is_routed = hardware.graph is not None and not hardware.graph.is_complete
    if is_routed and settings.get("routing_method") == "none":
        return []
    keep = {*getattr(settings.get("hls_config"), "methods", ())}
    collect = CollectLayers(keep, qubits_initially_zero=settings.get("qubits_initially_zero", True))
    return [collect] if is_routed else [collect, _when(_has_layers, BuildLayers(hardware, options))]


def _building_layers(
    settings: dict[str, Any], hardware: Hardware, options: Options, layout: list[Task]
) -> list[Task]:
    """Extend the layout stage. Marked layers choose the layout, unless the user has a say in it."""
    if hardware.graph is None:
        return layout
    if settings["initial_layout"] is None and settings.get("layout_method") in (None, "default"):
        embed = _tasks(generate_embed_passmanager(hardware.graph.coupling_map))
        layout = [
            _when(lambda properties: not _has_layers(properties), *layout),
            _when(_has_layers, PlaceLayers(hardware, options), *embed),
        ]
    return [*layout, _when(_has_layers, BuildLayers(hardware, options))]


def _has_layers(properties: PropertySet) -> bool:
    return bool(properties[LAYERS])


def _oracle_stage(settings: dict[str, Any], hardware: Hardware, options: Options) -> PassManager:
    level, hls_config = settings["optimization_level"], settings.get("hls_config")
    rewriting = oracle_passes(
        settings.get("qubits_initially_zero", True),
        optimization_level=level,
        target=hardware.target,
        basis_gates=settings.get("basis_gates"),
        hls_config=hls_config,
        on_device=hardware.graph is not None and not hardware.graph.is_complete,
    )
    listed = getattr(hls_config, "methods", {})
    building = BuildOracles(
        hardware,
        options,
        {name: next(iter(methods), None) for name, methods in listed.items()},
        settings["initial_layout"],
        may_permute=settings.get("routing_method") != "none",
        across_rounds=level > 0 and settings.get("qubits_initially_zero", True),
    )
    unless_kept = _when(lambda properties: not properties[KEEP_GATES], *_tasks(rewriting))
    return PassManager([unless_kept, building])


def _guided_stages(
    settings: dict[str, Any], hardware: Hardware, preset: StagedPassManager
) -> tuple[list[Task], list[Task]]:
    """Return layout and routing that keep to the working couplers and keep the oracles whole."""
    keep, check = KeepLayout(hardware, settings["initial_layout"]), CheckCouplers(hardware)
    if hardware.graph is None and settings["initial_layout"] is None:
        # A layout is what tells an observable that the circuit has grown.
        return [_when(_has_ancillas, keep)], []
    changes = dict(hardware.constraints)
    if settings["optimization_level"] < 2 and not settings.get("layout_method"):
        # The lower levels would put the circuit on the first qubits, whatever their couplers.
        changes["optimization_level"] = 2
    if changes:
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            preset = generate_preset_pass_manager(**settings | changes)
    if settings["initial_layout"] is None:
        return [check, *_tasks(preset.layout)], _tasks(preset.routing)
    embed = generate_embed_passmanager(hardware.graph and hardware.graph.coupling_map)
    return [keep, check, *_tasks(embed)], _tasks(preset.routing)


def _polish(settings: dict[str, Any], hardware: Hardware, translation: PassManager) -> list[Task]:
    """Return the passes that lower an ISA circuit's faults."""
    tasks, mending = [], _tasks(translation)
    if settings["optimization_level"]:
        mending.append(Optimize1qGatesDecomposition(target=hardware.target))
        if {"cz", "rz", "sx"} <= {*(hardware.target or ())}:
            tasks += [AbsorbFlips(), Optimize1qGatesDecomposition(target=hardware.target)]
        tasks.append(ShortenWaits(hardware.target))
    if settings["initial_layout"] is None and settings.get("layout_method") in (None, "default"):
        tasks.append(ChooseQubits(hardware, PassManager(mending)))
    return [
        Size(recurse=True),
        _when(lambda properties: properties["size"] <= policy.MAX_POLISHED_GATES, *tasks),
    ]


def _tasks(stage: PassManager | None) -> list[Task]:
    return [] if stage is None else [*stage.to_flow_controller().tasks]


def _when(condition: Callable[[PropertySet], Any], *tasks: Task) -> Task:
    return ConditionalController(tasks, condition)


def _either(preset: PassManager | None, guided: list[Task]) -> PassManager:
    return PassManager(
        [
            _when(lambda properties: properties[AS_PRESET], *_tasks(preset)),
            _when(lambda properties: not properties[AS_PRESET], *guided),
        ]
    )


def _has_ancillas(properties: PropertySet) -> bool:
    return len(properties["original_qubit_indices"]) > properties["num_input_qubits"]


def _unrolled_first(task: Task, target: Target) -> list[Task]:
    """Before layout, Qiskit cannot translate a wide gate unless some gate is on every coupler."""
    if not isinstance(task, BasisTranslator):
        return [task]
    return [_when(lambda properties: not properties[AS_PRESET], Unroll3qOrMore(target)), task]


def _unless_built(task: Task) -> Task:
    """Eliding three CX gates as a SWAP would take an oracle off its graph.

    Nor can Qiskit record one that involves an ancilla of ours.
    """

    def is_safe(properties: PropertySet) -> bool:
        built = properties[BUILT]
        return built is None or not (len(built.layout) or _has_ancillas(properties))

    return _when(is_safe, task) if isinstance(task, Split2QUnitaries) else task
