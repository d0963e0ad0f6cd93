"""Scraps of path that join nothing. A place that snapped to one would have no route."""

import numpy as np

from ...base.geo import distance_m
from ...base.sparse import parts
from ...osm.extract import Extract
from .segments import Pieces


def without_scraps(extract: Extract, pieces: Pieces, least_m: float) -> Pieces:
    """A part stays if it is this long, is the longest, or has a name or a ferry, which somebody may ask for."""
    if not least_m:
        return pieces
    way, tail, head = pieces
    lat, lon = extract.node_lat, extract.node_lon
    part = parts(len(lat), tail, head)[tail]
    part_m = np.bincount(part, distance_m(lat[tail], lon[tail], lat[head], lon[head]))
    is_known = np.array(["name" in tags or "route" in tags for tags in extract.tag_sets])[extract.way_tags[way]]
    stays = ((part_m >= min(least_m, part_m.max())) | (np.bincount(part, is_known) > 0))[part]
    return Pieces(way[stays], tail[stays], head[stays])
