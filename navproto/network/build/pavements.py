"""A pavement or crossing that is mapped as a way with no name goes by that of the street beside it."""

import dataclasses
from collections.abc import Collection

import numpy as np
from scipy.spatial import KDTree

from ...base.arrays import Array, runs
from ...base.geo import METRES_PER_DEGREE
from ...osm.extract import Extract, Tags
from ...osm.highways import ROAD_LEVELS
from ...profiles.flags import INDOORS, TUNNEL
from ..roads import Roads
from .segments import pieces_of

_SPACING_M, _NEIGHBOURS, _PARALLEL_DEGREES = 8.0, 10, 25
# How far from the middle of its street a way may lie if it is tagged as a pavement or crossing, and if it is not.
_TAGGED_M, _UNTAGGED_M = 28.0, 16.0
# One street must run beside this much of a segment.
_LEAST_SHARE = 0.55


def with_named_pavements(roads: Roads, extract: Extract, street_of_tags: Array, kinds: Collection[str]) -> Roads:
    """`kinds` are the values of `highway` that may be pavements. A street lends its name even if it is closed."""
    if not kinds:
        return roads
    reach_m = np.array([_reach_m(tags) * (tags.get("highway") in kinds) for tags in extract.tag_sets])[roads.tag_set]
    unnamed = np.flatnonzero((reach_m > 0) & (roads.street == 0) & (roads.flags & (TUNNEL | INDOORS) == 0))
    is_street = np.array([_has_pavements(tags) for tags in extract.tag_sets]) & (street_of_tags > 0)
    way, tail, head = pieces_of(extract, is_street[extract.way_tags])
    if not len(unnamed) or not len(way):
        return roads
    squeeze = np.cos(np.radians(np.median(roads.lat)))
    nodes = METRES_PER_DEGREE * (extract.node_lon * squeeze + 1j * extract.node_lat)
    points = METRES_PER_DEGREE * (roads.lon * squeeze + 1j * roads.lat)
    street_xy, street_piece, street_step = _samples(nodes[tail], nodes[head])
    counts = np.diff(roads.first_point)[unnamed] - 1
    starts = runs(roads.first_point[unnamed], counts)
    xy, piece, step = _samples(points[starts], points[starts + 1])
    segment = np.repeat(unnamed, counts)[piece]

    metres, near = KDTree(street_xy).query(xy, _NEIGHBOURS, distance_upper_bound=_TAGGED_M)
    near = np.minimum(near, len(street_xy) - 1)
    is_parallel = np.abs(np.sin(np.angle(step[:, None] * street_step[near].conj()))) <= np.sin(
        np.radians(_PARALLEL_DEGREES)
    )
    fits = is_parallel & (metres <= reach_m[segment, None])
    nearest = near[np.arange(len(near)), fits.argmax(axis=1)]
    street = street_of_tags[extract.way_tags[way[street_piece[nearest]]]] * fits.any(axis=1)

    pairs, pair = np.unique(np.column_stack([segment, street]), axis=0, return_inverse=True)
    winners = pairs[np.bincount(pair.ravel(), np.abs(step)) > _LEAST_SHARE * roads.length_m[pairs[:, 0]]]
    named = roads.street.copy()
    named[winners[:, 0]] = winners[:, 1]
    return dataclasses.replace(roads, street=named)


def _reach_m(tags: Tags) -> float:
    if tags.get("area") == "yes":
        return 0.0
    is_tagged = any(tags.get(key) in ("sidewalk", "crossing", "sidepath") for key in ("footway", "path", "cycleway"))
    return _TAGGED_M if is_tagged else _UNTAGGED_M


def _has_pavements(tags: Tags) -> bool:
    is_road = ROAD_LEVELS.get(tags.get("highway", ""), 0) > 0
    return is_road and "name" in tags and tags.get("tunnel", "no") == "no"


def _samples(start: Array, stop: Array) -> tuple[Array, Array, Array]:
    """Of straight pieces in the complex plane: rows of (x, y) along them, and each row's piece and part of it."""
    counts = (np.abs(stop - start) // _SPACING_M).astype(np.int64) + 1
    piece = np.repeat(np.arange(len(counts)), counts)
    step = ((stop - start) / counts)[piece]
    at = start[piece] + (runs(np.zeros_like(counts), counts) + 0.5) * step
    return np.column_stack([at.real, at.imag]), piece, step
