"""How much work a search may spend: in proportion to its problem, up to what the effort allows.

An oracle that a circuit repeats counts as that many times as large, since each gate that the
search saves is saved that often. A unit is about a nanosecond, but is counted and never timed.
"""

from __future__ import annotations

from collections.abc import Sequence

from ..choosing import policy
from ..options import Options
from .plan import Plan

_MILLISECOND = 1_000_000


def planning_budget(options: Options, num_terms: int, num_variables: int, repeats: int = 1) -> int:
    """Return the work for finding plans for a phase polynomial of this size."""
    share = min(1, repeats * num_terms * num_variables / policy.FULL_PLANNING_AREA)
    return int(policy.PLANNING_MILLISECONDS[options.effort] * _MILLISECOND * share)


def network_budget(
    options: Options, plans: Sequence[Plan], *, on_device: bool, repeats: int = 1
) -> int:
    """Return the work for finding the network of the best of ``plans``."""
    gates = min((plan.estimate for plan in plans), default=0) + 4
    share = min(1, gates / policy.FULL_SEARCH_GATES)
    if on_device:
        wires = min((plan.support.bit_count() for plan in plans), default=0)
        share = policy.device_share(repeats * gates * wires)
    return int(policy.NETWORK_MILLISECONDS[options.effort] * _MILLISECOND * share)
