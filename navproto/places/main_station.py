"""Which one place a word such as "Hauptbahnhof" means, on a map that has several of its kind."""

from collections.abc import Iterator

import numpy as np

from ..base.arrays import Array
from ..base.geo import distance_m
from .place import Match
from .sites import PER_IMPORTANCE, Sites

# A station this far from a town's centre loses a point of that town's importance.
_METRES_PER_POINT = 2000.0
_MOST_LISTED = 20


def most_central(sites: Sites, members: Array) -> Iterator[Match]:
    """Each counts by its own importance, and by how near it is to the centre of how important a town."""
    rows, towns = sites.data.sites[members], sites.data.sites[sites.of_kind("centre")]
    metres = distance_m(rows["lat"][:, None], rows["lon"][:, None], towns["lat"], towns["lon"])
    centrality = (towns["importance"] - metres / _METRES_PER_POINT).max(axis=1, initial=0.0)
    lost = centrality.max() - centrality
    for i in np.argsort(lost - rows["importance"], kind="stable")[:_MOST_LISTED].tolist():
        yield sites.site_match(int(members[i])).doubted(PER_IMPORTANCE * float(lost[i]))
