"""Spend a budget of work on finding the cheapest parity network for any of several plans.

Every network that is found carries out its plan exactly, so the search decides only the cost. It
has three phases:

1. *Rank* the plans by their estimates. On a coupling graph they are placed first, and the gates
   that gather their parities there count too.
2. *Screen* them in that order, with one beam search each.
3. *Refine* the leaders with wider beams, from other placements.

For example, exp(iθ(Z0·Z1 + Z0·Z1·Z2)) needs x0 + x1 and x0 + x1 + x2 on wires. Two CX gates reach
both, and two more put the wires back:

>>> plan = Plan({0b011: 1 / 16, 0b111: 1 / 16})
>>> index, network = shortest_network([plan], 3, budget=10**7, seed=0)
>>> network.cost
4

Work is counted and never timed, so the result is the same on every machine. A unit is about a
nanosecond.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cache, cached_property

import numpy as np

from ...choosing import policy
from ..flat.plans import long_network
from ..network import Network
from ..plan import Plan
from .beam import Beam, state_load
from .emitter import emit
from .gray import gray_network, hub_order, is_plain, plain_network
from .placement import CHAINS, MAX_PARITIES, annealing_steps, plan_demands
from .prices import SitePrices
from .site import Patch, Site
from .stages import HOMING, StalledError, find_moves
from .wiring import MAX_WIRES, AllToAll

# The work of each operation, as measured.
_STEP_WORK = 130_000  # a step of a beam, however narrow
_LOAD_WORK, _SITE_LOAD_WORK = 1.2, 0.35  # an array entry of such a step
_EMIT_WORK = 30_000  # writing and pricing one gate
_ANNEALING_STEP_WORK = 50_000  # a step of the annealing, however few its runs
_PARITY_WORK = 15  # a parity in a step of one annealing run
_PATCH_WORK = 2_000_000  # finding the best qubits for a shape

_PLACING_SHARE, _SCREENING_SHARE = 0.15, 0.55
"""How much of the budget may have gone when the first and the second phase end."""
_MIN_PLACED, _MAX_PLACED = 4, 24
"""The winner is often among the first few plans by their estimates, and nearly always among 24."""
_MAX_STRETCH = 5
"""Annealing runs of so many times their least length find the best placement of a small plan."""
_HOPELESS = 2.2
"""A plan with this many times the lowest estimate gets no try."""
_SCREENING, _REFINING = (3.5, 250), (8, 900)
"""A try's work, in those of the narrowest beam, and its greatest width. On a site, three times the
width gives 3% fewer gates, and up to about 500 takes only half as long again."""
_RETRY = 0.05
"""Each try counts against a plan by this share of its price, about what two tries differ by."""
_PATIENCE = 8
"""On a site, so many tries in a row with no gain end the search."""
_MAX_TRIES = 12
"""Tries for one plan, after which its placements and ties have been gone through."""
_MAX_LEAVES = 12
"""On a graph, each branch fetches its operands and puts them back. SWAP routing does not."""
_MAX_NODE_ROTATIONS = 2500
"""A beam carries every rotation of a node through every step, so its time grows as their square."""
_DENSE = 30
"""Rotations for each Toffoli gate, from which a Gray walk does about as well as a search."""

_all_to_all = cache(AllToAll)


@dataclass(eq=False)
class _Contender:
    """One plan, and the best that has been found for it."""

    index: int
    plan: Plan
    size: int
    """Its variables, ancillas included."""
    estimate: int
    steps: int
    """The length of its last search, or a guess."""
    network: Network | None = None
    price: float = math.inf
    patches: Iterator[Patch] = field(default_factory=lambda: iter(()))
    """Those not yet tried."""
    patch: Patch | None = None
    start: int = 0
    """The patch and the placement on it that gave ``network``."""
    seek_cliffords: bool = True
    tries: int = 0

    @cached_property
    def has_cliffords(self) -> bool:
        nodes = self.plan.nodes()
        return any(p & p - 1 and 4 * a % 2 == 1 for node in nodes for p, a in node.terms.items())

    @cached_property
    def largest_node(self) -> int:
        return max(len(node.terms) for node in self.plan.nodes())

    @property
    def cost(self) -> float:
        return math.inf if self.network is None else self.network.cost


def shortest_network(
    plans: Sequence[Plan], num_variables: int, budget: int, seed: int, site: Site | None = None
) -> tuple[int, Network] | None:
    """Return the index of the best plan and its network, or None if no plan has one.

    Variables from ``num_variables`` on are clean ancillas. Without ``site`` all wires are coupled
    and variable j stays on wire j. With it, the network is on the wires of its host.
    """
    contenders = []
    for index, plan in enumerate(plans):
        size, estimate = max(num_variables, plan.support.bit_length()), plan.estimate
        contenders.append(_Contender(index, plan, size, estimate, steps=2 * estimate + 1))
    contenders.sort(key=lambda contender: contender.estimate)
    best = _Search(num_variables, budget, seed, site).run(contenders)
    return None if best is None or best.network is None else (best.index, best.network)


class _Search:
    def __init__(self, num_variables: int, budget: int, seed: int, site: Site | None) -> None:
        self.num_variables, self.budget, self.site = num_variables, budget, site
        self.rng = np.random.RandomState(seed % 2**32)
        self.work = 0
        self.load_work = _LOAD_WORK if site is None else _SITE_LOAD_WORK
        self.prices = None if site is None else SitePrices(site)

    def run(self, contenders: list[_Contender]) -> _Contender | None:
        ranked = [contender for contender in contenders if self._is_searchable(contender)]
        ranked = [c for c in ranked if c.estimate < _HOPELESS * (ranked[0].estimate + 3)]
        if self.site is not None and ranked:
            ranked = self._placed(ranked, self.site)
        self._refine(self._screen(ranked))
        flat = next((contender for contender in contenders if not contender.plan.branches), None)
        if flat and self._is_long(flat, min(contender.cost for contender in contenders)):
            sizes, seed = (self.num_variables, flat.size), int(self.rng.randint(2**31))
            self._offer(
                flat, long_network(flat.plan.terms, *sizes, self.budget // 2, seed, self.site)
            )
        for nested in (True, False):
            bound = min((contender.cost for contender in contenders), default=math.inf)
            hopeful = (c for c in contenders if c.estimate < bound)
            alike = (c for c in hopeful if bool(c.plan.branches) == nested)
            if contender := next((c for c in alike if self._has_closed_form(c.plan)), None):
                if bound == math.inf and self.site is not None:
                    contender.network = self._gray(contender)  # Alone, and too long to price.
                    return contender
                self._offer(contender, self._gray(contender))
        return min(contenders, key=lambda contender: contender.price, default=None)

    def _is_long(self, flat: _Contender, bound: float) -> bool:
        """Tell whether the searches of ``flat/`` can take on a plan, and could beat ``bound``."""
        fits = policy.LONG_NETWORK_ROTATIONS <= flat.estimate < self.budget / _STEP_WORK
        return fits and flat.estimate * (1.2 if self.site is None else 2) < bound

    def _has_closed_form(self, plan: Plan) -> bool:
        dense = self.site is None and plan.num_rotations > _DENSE * plan.num_toffolis
        return not plan.branches or (dense and is_plain(plan))

    def _is_searchable(self, contender: _Contender) -> bool:
        """Tell whether one narrow search about fits the budget, or takes no time to speak of."""
        steps = contender.estimate * (1 if self.site is None else 2)
        return (
            0 < contender.size <= MAX_WIRES
            and (self.site is None or contender.plan.num_leaves <= _MAX_LEAVES)
            and contender.largest_node <= _MAX_NODE_ROTATIONS
            and steps < max(self.budget / _STEP_WORK, 100)
        )

    def _placed(self, contenders: list[_Contender], site: Site) -> list[_Contender]:
        """Place the likeliest plans, and rank them by how close together their parities lie."""
        # A plan without Toffoli gates takes to a graph better than its estimate says.
        flat = [contender for contender in contenders if not contender.plan.branches][:1]
        chosen: list[_Contender] = []
        demands, steps, step_work = [], 0, _ANNEALING_STEP_WORK
        allowed = _PLACING_SHARE * self.budget
        for contender in [*dict.fromkeys([contenders[0], *flat, *contenders])][:_MAX_PLACED]:
            if len(chosen) >= _MIN_PLACED and steps * step_work > allowed:
                break
            own = plan_demands(contender.plan)
            step_work += _PARITY_WORK * CHAINS * min(len(own), MAX_PARITIES)
            steps = max(steps, annealing_steps(contender.size))
            chosen.append(contender)
            demands.append((own, contender.size))
        # A short network is all placement, so what is left of the share goes into longer runs.
        steps = int(np.clip(allowed / step_work, steps, _MAX_STRETCH * steps))
        self.work += steps * step_work
        ranks, placed = {}, site.place(demands, self.num_variables, self.rng, steps)
        for contender, (gathering, patches) in zip(chosen, placed, strict=True):
            contender.patches, ranks[contender] = patches, gathering + contender.estimate
        return sorted(chosen, key=ranks.__getitem__)

    def _screen(self, ranked: list[_Contender]) -> list[_Contender]:
        """Give each plan in turn one search, and return those that have had it."""
        tried: list[_Contender] = []
        for contender in ranked:
            has_network = any(other.network is not None for other in tried)
            if tried and self.work > (_SCREENING_SHARE if has_network else 2) * self.budget:
                break
            if self.site is None:
                self._try(contender, None, 3, seek_cliffords=True)
                if contender.has_cliffords:
                    self._try(contender, None, 2, seek_cliffords=False)
            else:
                contender.patch = self._next_patch(contender)
                width = self._width(contender, _SCREENING, self.budget / 3)
                self._try(contender, contender.patch, width, seek_cliffords=True)
            tried.append(contender)
        return tried

    def _refine(self, contenders: list[_Contender]) -> None:
        """Give further tries to the plans that lead, fewer to those that have had many."""
        idle = 0
        while contenders and self.work < self.budget and idle < _PATIENCE:
            contender = min(contenders, key=lambda c: c.price * (1 + _RETRY * c.tries))
            left = self.budget - self.work
            if contender.steps * _STEP_WORK > left or contender.tries > _MAX_TRIES:
                return
            contender.tries += 1
            seek = self.rng.randint(3) > 0 if contender.tries > 1 else contender.seek_cliffords
            patch = contender.patch
            if patch is not None:
                is_due = contender.network is None or contender.tries % 2 == 0
                fresh = self._next_patch(contender) if is_due else None
                patch = fresh or patch.around(contender.start, self.rng, 6 * contender.size)
            width = self._width(contender, _REFINING, left)
            best = min(other.price for other in contenders)
            self._try(contender, patch, width, seek_cliffords=seek)
            idle = idle + 1 if patch is not None and contender.price >= best else 0

    def _next_patch(self, contender: _Contender) -> Patch | None:
        self.work += _PATCH_WORK
        return next(contender.patches, None)

    def _width(self, contender: _Contender, breadth: tuple[float, int], work: float) -> int:
        """Return the width that ``breadth`` and ``work`` allow, or else twice the least work."""
        size, (times, most) = contender.size, breadth
        vectors = contender.largest_node // 2 + 2 * size + 4
        moves = size * (size if self.site is None else 2)
        spare = max(min(times, work / contender.steps / _STEP_WORK) - 1, 1) * _STEP_WORK
        return int(min(max(spare // (self.load_work * state_load(size, moves, vectors)), 2), most))

    def _try(
        self, contender: _Contender, patch: Patch | None, width: int, *, seek_cliffords: bool
    ) -> None:
        """Run one beam search, all-to-all or on ``patch``, and keep its best network."""
        site, plan = self.site, contender.plan
        if site is None or patch is None:
            # Ties go to the lowest wires, so another order of the wires gives another network.
            placements = self.rng.permutation(contender.size)[None]
            beam, wires = Beam(_all_to_all(contender.size), width), placements[0].argsort().tolist()
        else:
            placements, wires = patch.placements, patch.wires
            beam = Beam(patch.wiring, width, haste=site.waiting * patch.wiring.size)
        clean = (1 << contender.size) - (1 << self.num_variables)
        permute = site is not None and site.permute
        # The search cannot see which CZ gates come free, so several of its answers are compared.
        count = min(1 + width // 6, 4) if contender.has_cliffords else 1
        # No one weight of the way home suits every plan, so a repeated try draws its own.
        homing = self.rng.randint(HOMING // 2, 3 * HOMING) if contender.tries > 1 else HOMING
        with suppress(StalledError):
            for found in find_moves(
                plan,
                beam,
                placements,
                permute=permute,
                count=count,
                seek_cliffords=seek_cliffords,
                homing=homing,
            ):
                network = emit(found, beam.wiring, placements[found.start].tolist(), clean)
                self.work += _EMIT_WORK * (network.cost + 10)
                network = network.on(wires)
                if self._offer(contender, network):
                    contender.patch, contender.start = patch, found.start
                    contender.seek_cliffords = seek_cliffords
                if self.prices is not None and self.prices.is_hopeless(network):
                    break
        # Setting up a stage takes about as long as two steps, and a Toffoli gate has two stages.
        contender.steps = beam.steps + 4 * plan.num_toffolis + 6
        work = contender.steps * _STEP_WORK + beam.load * self.load_work
        self.work += beam.wiring.charge(int(work))

    def _offer(self, contender: _Contender, network: Network) -> bool:
        """Keep ``network`` if it is the plan's cheapest, and tell whether it is."""
        price = network.cost + contender.size / 100  # Of equal networks, the narrower wins.
        if self.prices is not None:
            price, network = self.prices.price(network)
        if price > contender.price:
            return False
        contender.price, contender.network = price, network
        return True

    def _gray(self, contender: _Contender) -> Network:
        if self.site is None:
            return plain_network(contender.plan, contender.size)
        patch = self.site.enclose(*self.site.start(self.num_variables, contender.size))
        free = patch.allowed.all()
        placement = hub_order(patch.wiring) if free else patch.placements[0].tolist()
        return gray_network(contender.plan.terms, placement, patch.wiring).on(patch.wires)
