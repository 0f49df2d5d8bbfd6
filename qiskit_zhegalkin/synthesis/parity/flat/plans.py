"""The same networks for an oracle's plan, where it has many rotations and no Toffoli gate."""

from __future__ import annotations

from collections.abc import Sequence

from ..network import Network
from ..networks.site import Site
from ..plan import Terms
from .graph import Graph
from .strategies import TemplateRequest, find_template
from .template import Wires


def long_network(
    terms: Terms, num_variables: int, size: int, budget: int, seed: int, site: Site | None
) -> Network:
    """Return a network for ``terms`` on ``size`` variables, all-to-all or on the wires of ``site``.

    Variables from ``num_variables`` on are ancillas.
    """
    parities, wires, places = tuple(sorted(filter(None, terms))), Wires(), None
    names: Sequence[int] = range(size)
    if site is not None:
        placed, allowed = site.start(num_variables, size)
        graph, names = Graph(site.host.size, site.host.edges), range(site.host.size)
        if not allowed.all():
            patch = site.enclose(placed, allowed)
            graph, places = graph.among(patch.wires), tuple(patch.placements[0].tolist())
            size, names = len(places), patch.wires
        wires = Wires(graph, site.permute)
    return (
        find_template(TemplateRequest(parities, size, wires, places, budget, seed))
        .on(names)
        .network(terms)
    )
