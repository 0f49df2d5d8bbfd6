"""What networks cost on a site, with little work spent on those that cannot win."""

from __future__ import annotations

import math

from ..merging import merged_cost
from ..network import Network
from .site import Site

_GATES_POWER = 1.5
"""A site's price is multiplied by the gates to this power. Calibrations drift from day to day while
gates stay, so a network with 2% more gates must have 3% fewer faults."""
_HOPELESS = 1.15
"""A network with this many times the gates of the best one is priced in proportion to it."""


class SitePrices:
    """Prices the networks of one search."""

    def __init__(self, site: Site) -> None:
        self._site = site
        self.best = math.inf, math.inf
        """The price and the gates of the best network so far."""

    def is_hopeless(self, network: Network) -> bool:
        """Tell whether ``network`` has far more gates than the best."""
        return network.cost > _HOPELESS * self.best[1] + 2

    def price(self, network: Network) -> tuple[float, Network]:
        """Return the price, and the network in its cheaper direction."""
        site, cost = self._site, network.cost
        if self.is_hopeless(network):
            power = 1 if site.price is None else 1 + _GATES_POWER
            return self.best[0] * (cost / max(self.best[1], 1)) ** power, network
        price = gates = merged_cost(network) + len(network.start) / 100
        if site.price is not None:
            ways = [network]
            if network.start == network.end or not site.pinned:
                ways.append(network.backwards())
            price, index = min((site.price(way), index) for index, way in enumerate(ways))
            price, network = price * gates / max(cost, 1) * gates**_GATES_POWER, ways[index]
        self.best = min(self.best, (price, cost))
        return price, network
