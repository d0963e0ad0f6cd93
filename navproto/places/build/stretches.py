"""Telling apart the streets that share a name."""

from collections import Counter

import numpy as np

from ...base.arrays import Array, offsets, positions
from ...base.geo import distance_m
from ...base.sparse import parts
from ..importance import PATH_IMPORTANCE, STREET_IMPORTANCE
from ..records import NONE, SITE, RoadPoints

# Pieces of one name in touching cells of this size are one street, so its points must lie closer.
_CELL_DEGREES = 0.006
POINT_SPACING_M = 200.0


def find_stretches(
    roads: RoadPoints, streets_of: dict[int, list[int]], paths: Array, houses: Array, house_entity: Array
) -> tuple[Array, Array]:
    """A site for each connected stretch of a name, and its entity. Sets the houses' `site`."""
    by_street = np.argsort(roads.street, kind="stable")
    first = offsets(np.bincount(roads.street, minlength=len(roads.streets)))
    pairs = [(entity, by_street[first[s] : first[s + 1]]) for entity, streets in streets_of.items() for s in streets]
    points = np.concatenate([by_street[:0], *(points for _, points in pairs)])
    road_entity = np.repeat(np.array([entity for entity, _ in pairs], np.int64), [len(points) for _, points in pairs])
    entity = np.concatenate([road_entity, paths[:, 0].astype(np.int64), house_entity])
    lat = np.concatenate([roads.lat[points], paths[:, 1], houses["lat"]])
    lon = np.concatenate([roads.lon[points], paths[:, 2], houses["lon"]])
    stretch = _clusters(entity, lat, lon)
    houses["site"] = stretch[len(stretch) - len(houses) :]

    # A stretch stands at its point nearest the middle, on the road if it has one.
    size = np.bincount(stretch)
    off_centre = distance_m(
        lat, lon, (np.bincount(stretch, lat) / size)[stretch], (np.bincount(stretch, lon) / size)[stretch]
    )
    chosen = np.lexsort((off_centre, np.arange(len(lat)) >= len(points), stretch))[offsets(size)[:-1]]
    sites = np.zeros(len(chosen), SITE)
    sites["lat"], sites["lon"], sites["street"] = lat[chosen], lon[chosen], entity[chosen]
    is_path = np.bincount(stretch[len(points) : len(points) + len(paths)], minlength=len(size)) == size
    sites["entrance"], sites["importance"] = NONE, np.where(is_path, PATH_IMPORTANCE, STREET_IMPORTANCE)
    np.maximum.at(sites["radius_m"], stretch, distance_m(lat, lon, sites["lat"][stretch], sites["lon"][stretch]))
    for field in ("town", "district"):
        votes = Counter(pair for pair in zip(houses["site"], houses[field], strict=True) if pair[1])
        for (site, text), _ in reversed(votes.most_common()):
            sites[field][site] = text
    return sites, entity[chosen]


def _clusters(entity: Array, lat: Array, lon: Array) -> Array:
    side = 1 << 16
    column = (lon + 180) / _CELL_DEGREES + 1
    row = (lat + 90) / _CELL_DEGREES + 1
    cells, cell_of = np.unique(
        (entity * side + row.astype(np.int64)) * side + column.astype(np.int64), return_inverse=True
    )
    beside = np.concatenate([positions(cells, cells + step) for step in (1, side - 1, side, side + 1)])
    own = np.tile(np.arange(len(cells)), 4)[beside >= 0]
    cluster: Array = parts(len(cells) + 1, own, beside[beside >= 0])[cell_of]
    return cluster
