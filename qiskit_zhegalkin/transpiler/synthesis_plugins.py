"""``HighLevelSynthesis`` plugins for the oracle gates.

Qiskit imports this module whenever anyone transpiles, so it loads the rest of the package only
when it meets an oracle.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, ClassVar

from qiskit import QuantumCircuit
from qiskit.circuit import Operation
from qiskit.transpiler import CouplingMap, OptimizationMetric, Target
from qiskit.transpiler.passes.synthesis.plugin import HighLevelSynthesisPlugin

if TYPE_CHECKING:
    from ..synthesis.options import Options


class _OracleSynthesis(HighLevelSynthesisPlugin):
    """Synthesise an oracle gate by one method, with the spare qubits that Qiskit offers.

    ``HLSConfig`` can give the options ``seed`` and ``effort``, from 0 to 3, which otherwise is the
    optimisation level.
    """

    method: ClassVar[str]

    def run(
        self,
        high_level_object: Operation,
        coupling_map: CouplingMap | None = None,
        target: Target | None = None,
        qubits: Sequence[int] | None = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        """Return the circuit, or ``None`` to have Qiskit unroll the gate's definition."""
        from ..library.building import build_circuit
        from .device.shaped import shaped_circuit
        from .rewriting.prices import useful_spares
        from .rewriting.recognition import recognize
        from .rewriting.steps import OurGate
        from .rewriting.terms import is_stated

        oracle = high_level_object
        if not isinstance(oracle, OurGate):
            oracle = recognize(oracle)  # QPY and OpenQASM keep only the name and the definition.
        if oracle is None or _is_about_to_be_controlled(options):
            return None
        settings = oracle.hints.applied_to(_settings(coupling_map, qubits, options))
        if not oracle.hints.max_effort and not is_stated(oracle):
            settings = useful_spares(settings, oracle.num_qubits)
        forward = oracle.inverse() if oracle.hints.cleared_outputs else oracle
        circuit = None
        if coupling_map is not None and qubits is None and settings.metric != "t":
            circuit = shaped_circuit(forward, self.method, settings, coupling_map)
        if circuit is None:
            circuit = build_circuit(forward, self.method, settings)
        return circuit.inverse() if oracle.hints.cleared_outputs else circuit


def _settings(
    coupling_map: CouplingMap | None, qubits: Sequence[int] | None, options: dict[str, Any]
) -> Options:
    """Return what Qiskit offers and asks for, as options of synthesis."""
    from ..library.arguments import check_effort, natural_number
    from ..synthesis.options import Options

    # After layout a spare qubit may be anywhere on the device, and nothing routes to it.
    may_borrow = qubits is None or coupling_map is None
    counts_t = options.get("optimization_metric") == OptimizationMetric.COUNT_T
    effort = options.get("effort", options.get("optimization_level", 2))
    return Options(
        num_clean_ancillas=options.get("num_clean_ancillas", 0) if may_borrow else 0,
        num_dirty_ancillas=options.get("num_dirty_ancillas", 0) if may_borrow else 0,
        effort=check_effort("effort", effort),
        metric="t" if counts_t else "two_qubit",
        seed=natural_number("seed", options.get("seed", 0)),
    )


def _is_about_to_be_controlled(options: dict[str, Any]) -> bool:
    """Tell whether Qiskit wants the inside of an annotated operation, to modify gate by gate.

    It cannot do that with ancillas, and the definition has the fewest gates to control.
    """
    data = options.get("hls_data")
    return data is not None and "annotated" in data.device_insts


class AutoSynthesis(_OracleSynthesis):
    """The cheapest of the methods. ``transpile`` uses it unless told otherwise."""

    method = "auto"


class AnfSynthesis(_OracleSynthesis):
    """One controlled gate for each term of the Zhegalkin polynomial."""

    method = "anf"


class EsopSynthesis(_OracleSynthesis):
    """A minimised XOR of cubes."""

    method = "esop"


class SpectralSynthesis(_OracleSynthesis):
    """One rotation for each Walsh coefficient, between CX gates."""

    method = "spectral"


class FactoredSynthesis(_OracleSynthesis):
    """Shared products and sub-functions, computed once."""

    method = "factored"


class XagSynthesis(_OracleSynthesis):
    """An XOR-AND graph, computed and undone on the circuit's spare qubits."""

    method = "xag"


class AngleGateSynthesis(HighLevelSynthesisPlugin):
    """Synthesise a cost oracle or an oracle's fractional power, whose parameter may be symbolic.

    It takes the options of the other plugins.
    """

    def run(
        self,
        high_level_object: Operation,
        coupling_map: CouplingMap | None = None,
        target: Target | None = None,
        qubits: Sequence[int] | None = None,
        **options: Any,
    ) -> QuantumCircuit | None:
        """Return the circuit, or ``None`` for a gate that was loaded with its definition alone."""
        from ..library.angle_gate import AngleGate

        if not isinstance(high_level_object, AngleGate) or _is_about_to_be_controlled(options):
            return None
        return high_level_object._circuit(_settings(coupling_map, qubits, options))
