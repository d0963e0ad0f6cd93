"""What a route-choice model needs to know of a route."""

from collections.abc import Sequence

import numpy as np

from ..base.arrays import Array
from ..kernels.roads.edges import segment_of
from ..network.roads import Roads
from ..osm.highways import CLASS_NAMES
from .leg import Leg

# A link road counts as the road that it serves.
ROAD_KINDS = list(dict.fromkeys(name.removesuffix("_link") for name in CLASS_NAMES))
_KIND_OF_CLASS = np.array([ROAD_KINDS.index(name.removesuffix("_link")) for name in CLASS_NAMES])


def _driven(legs: Sequence[Leg]) -> tuple[Array, Array]:
    """The edges, and the metres driven on each."""
    return np.concatenate([leg.path.edges for leg in legs]), np.concatenate([leg.metres for leg in legs])


def path_sizes(routes: Sequence[Sequence[Leg]]) -> list[float]:
    """Ben-Akiva and Bierlaire's term: each edge's share of the route's length, over the number of routes on it."""
    driven = [_driven(legs) for legs in routes]
    used = np.concatenate([np.unique(edges[metres > 0]) for edges, metres in driven])
    used, users = np.unique(used, return_counts=True)
    sizes = []
    for edges, metres in driven:
        own_m = metres[metres > 0] / users[np.searchsorted(used, edges[metres > 0])]
        sizes.append(min(float(own_m.sum() / metres.sum()), 1.0) if len(own_m) else 1.0)
    return sizes


def signals_passed(roads: Roads, legs: Sequence[Leg]) -> int:
    """Those that face the driver. One at a stop is not passed."""
    return sum(int(roads.signal[leg.path.edges[:-1]].sum()) for leg in legs)


def metres_by_kind(roads: Roads, legs: Sequence[Leg]) -> list[float]:
    """For each of ROAD_KINDS."""
    edges, metres = _driven(legs)
    kinds = _KIND_OF_CLASS[roads.road_class[segment_of(edges)]]
    totals: list[float] = np.bincount(kinds, metres, len(ROAD_KINDS)).tolist()
    return totals
