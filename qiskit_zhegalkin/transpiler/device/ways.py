"""The ways to build a circuit's oracles for a device, in the order in which they are tried.

Each returns a :class:`Build`, or the reason why it makes none, given the builds made so far. The
pass manager compiles every build and keeps the best. The numbers are in ``choosing/policy``.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeAlias

from ...synthesis.choosing import policy
from ...synthesis.choosing.pipeline import Declined, would_lose
from .builder import build_logical, build_on_device
from .request import Build, DeviceRequest, Use
from .wide import build_wide, graph_leads, widest_graph

Earlier: TypeAlias = Mapping[str, Build]
Builder: TypeAlias = Callable[[Earlier], Build | Declined]

NETWORKS, GRAPH, ALL_TO_ALL = "parity networks on the device", "placed graph", "all-to-all"
TREES, SHALLOW = "placed graph, as trees", "all-to-all, shallow"


def builders(request: DeviceRequest) -> dict[str, Builder]:
    """Return each way to build, under its name in the record."""
    found: dict[str, Builder] = {}
    if request.device is not None:
        wide = widest_graph(request.uses)
        leads = wide is not None and graph_leads(wide, request.options.num_clean_ancillas)
        on_device = [
            (NETWORKS, partial(_networks, request)),
            (GRAPH, partial(_graph, request, wide)),
        ]
        found.update(on_device[::-1] if leads else on_device)
        found[TREES] = partial(_trees, request, wide)
    found[ALL_TO_ALL] = partial(_all_to_all, request)
    found[SHALLOW] = partial(_shallow, request)
    return found


def _networks(request: DeviceRequest, earlier: Earlier) -> Build | Declined:
    """Search for each oracle's parity network on the device's own couplers."""
    if GRAPH in earlier and not earlier[GRAPH].doubts:
        return would_lose("the graph is far ahead of any table or cover")
    return build_on_device(request)


def _graph(request: DeviceRequest, wide: Use | None, earlier: Earlier) -> Build | Declined:
    """Lay the widest oracle's XOR-AND graph on the device."""
    if wide is None:
        return Declined("no oracle is wide and has structure")
    return build_wide(request, wide, [*earlier.values()])


def _trees(request: DeviceRequest, wide: Use | None, earlier: Earlier) -> Build | Declined:
    """Lay the same graph on the device with its chains balanced, so that its qubits wait less."""
    if wide is None or GRAPH not in earlier:
        return Declined("no graph was placed")
    return _against_depth(request, earlier) or build_wide(
        request, wide, [*earlier.values()], as_trees=True
    )


def _all_to_all(request: DeviceRequest, earlier: Earlier) -> Build | Declined:
    """Build as if all qubits were coupled, and leave the routing to Qiskit."""
    if not earlier:
        return build_logical(request)
    first, *_ = builds = [*earlier.values()]
    doubts = {use: method for build in reversed(builds) for use, method in build.doubts.items()}
    is_plain = all(use.method == method for use, method in doubts.items())
    if not first.physical or (is_plain and not all(build.physical for build in builds)):
        return Declined("no oracle went on the device's couplers, so it has been done")
    if GRAPH in earlier and not _against_depth(request, earlier):
        # A placed graph has few gates, but nearly all of them follow each other.
        return build_logical(_second(request), doubts)
    if GRAPH in earlier and (earlier[GRAPH].fits if first is earlier.get(NETWORKS) else not doubts):
        return would_lose("the placed graph needs no SWAP gate")
    # One placement may suit a circuit of many parts badly.
    if request.alone and len(request.uses) <= policy.ONE_PLACEMENT_ORACLES and not doubts:
        return would_lose("routing would about double its gates")
    return build_logical(_second(request), doubts)


def _shallow(request: DeviceRequest, earlier: Earlier) -> Build | Declined:
    """Build all-to-all for the least depth. That takes more gates, but the qubits wait less."""
    return _against_depth(request, earlier) or build_logical(_second(request, metric="depth"))


def _against_depth(request: DeviceRequest, earlier: Earlier) -> Declined | None:
    """Say why a shallower circuit, at the price of more gates, would not meet fewer faults."""
    if request.calibration is None:
        return Declined("there is no calibration by which waiting would count")
    if not request.options.effort:
        return Declined("level 0 does not search")
    is_narrow = all(use.gate.num_inputs <= policy.SMALL_INPUTS for use in request.uses)
    if is_narrow and NETWORKS in earlier and earlier[NETWORKS].fits:
        return would_lose("the search for parity networks has weighed the waiting")
    if min((build.price for build in earlier.values()), default=0) > policy.HOPELESS_FAULTS:
        return would_lose("the circuit fails in any shape")
    return None


def _second(request: DeviceRequest, **changes: Any) -> DeviceRequest:
    """Return the request for a build that only guards against a poor first one."""
    effort = min(request.options.effort, policy.SECOND_BUILD_EFFORT)
    return replace(request, options=replace(request.options, effort=effort, **changes))
