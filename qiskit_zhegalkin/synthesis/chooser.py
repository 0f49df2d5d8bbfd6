"""Choose a Boolean oracle's circuit, by the method asked for or by all, and remember it."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Protocol

from qiskit import QuantumCircuit

from ..algebra.function import BooleanFunction
from ..algebra.limits import LimitError
from ..logic.xag.function import GraphFunction
from ..simulation.claim import Claim
from .choosing.metrics import METRICS
from .choosing.pipeline import Declined, Standings, Strategy, choose
from .choosing.record import collected, remembered
from .cost import two_qubit_cost
from .global_phase import spell_global_phase
from .methods import anf, esop, factored, spectral, xag
from .options import Options
from .request import Request, features_of
from .self_check import check
from .shallow.improving import improvements
from .shallow.strategies import method_by_depth
from .strategies import QUICK_GRAPH, boolean_strategies


class Method(Protocol):
    """What each method's module provides. It raises ``LimitError`` for a function too large."""

    def __call__(
        self, function: BooleanFunction, options: Options, *, phase: bool = False
    ) -> QuantumCircuit:
        """Build the bit-flip oracle of ``function``, or its phase oracle if ``phase``."""


_METHODS: dict[str, Method] = {
    "anf": anf.synthesize,
    "esop": esop.synthesize,
    "spectral": spectral.synthesize,
    "factored": factored.synthesize,
    "xag": xag.synthesize,
}
METHODS = ("auto", *_METHODS)


def synthesize(
    function: BooleanFunction, method: str, options: Options, *, phase: bool = False
) -> QuantumCircuit:
    """Build the bit-flip oracle of ``function``, or its phase oracle if ``phase``.

    The circuit has passed the self-check. It is shared with a cache and must not be changed.
    """
    if method not in METHODS:
        raise ValueError(f"The synthesis method is one of {METHODS}, but received {method!r}.")
    return _checked(Request.of(function, options, phase), method)


def estimate_cost(function: BooleanFunction, options: Options, *, phase: bool = False) -> int:
    """Quickly count the all-to-all two-qubit gates of a circuit that ``auto`` matches or beats."""
    with collected():  # A price is no decision, so its record is dropped.
        return two_qubit_cost(_priced(Request.of(function, replace(options, effort=0), phase)))


def definition(function: BooleanFunction, *, phase: bool = False) -> QuantumCircuit:
    """Build a circuit with no ancillas, and no search where a few cubes will do."""
    features = features_of(function)
    if features.flat is not None:
        return esop.definition(features.flat, phase=phase)
    try:
        return spell_global_phase(synthesize(function, "xag", Options(effort=0), phase=phase))
    except LimitError as error:
        if features.multiplied_out is not None:
            return esop.definition(features.multiplied_out, phase=phase)
        raise LimitError(
            f"A gate's definition has no ancillas, and this function needs some. {error} Pass that "
            "to synthesize or generate_oracle_pass_manager, or give the circuit that many spare "
            "qubits before it is transpiled."
        ) from None


@remembered(512)
def _checked(request: Request, method: str) -> QuantumCircuit:
    options = request.options
    if method == "auto":
        strategies = boolean_strategies(request, _unchecked)
        # By depth these are listed already. By default they change no price, so pricing skips them.
        strategies += [] if options.metric == "depth" else improvements(options)
    else:
        strategies = [Strategy(method, partial(_by_method, request, method))]
        strategies += method_by_depth(request, method) if options.metric == "depth" else []
    reserves = [
        Strategy(f"{other} as a stand-in", partial(_stand_in, request, other)) for other in _METHODS
    ]
    claim = Claim(request.function, request.phase, options.clean_outputs)
    is_exact = partial(check, claim=claim, options=options)
    return choose(str(request), strategies, METRICS[options.metric], is_exact, reserves)


@remembered(512)
def _unchecked(request: Request) -> QuantumCircuit:
    """Choose a circuit that is only to be priced, or to be checked as part of a larger one."""
    strategies = boolean_strategies(request, _unchecked)
    return choose(str(request), strategies, METRICS[request.options.metric])


@remembered(512)
def _priced(request: Request) -> QuantumCircuit:
    """A pass asks for hundreds of prices. Without ancillas, a table's graph seldom lowers one."""
    if request.options.num_clean_ancillas or request.features.is_graph:
        return _unchecked(request)
    strategies = [each for each in boolean_strategies(request, _priced) if each.name != QUICK_GRAPH]
    return choose(str(request), strategies, METRICS[request.options.metric])


def _by_method(request: Request, method: str, standings: Standings) -> QuantumCircuit:
    function = request.function
    if method != "xag" and isinstance(function, GraphFunction):
        function = function.flat()
    return _METHODS[method](function, request.options.counting_gates(), phase=request.phase)


def _stand_in(request: Request, method: str, standings: Standings) -> QuantumCircuit | Declined:
    """Build by another method, without a search, once a circuit has failed its check."""
    if method != "xag" and request.features.flat is None:
        return Declined("the function has no small table and no short XOR of cubes")
    quick = replace(request, options=replace(request.options, effort=0))
    return _by_method(quick, method, standings)
