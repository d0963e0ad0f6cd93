"""Straight ways across squares, which a map has only as outlines."""

import dataclasses
from collections.abc import Collection

import numpy as np
import shapely

from ...base.arrays import Array, positions
from ...base.geo import METRES_PER_DEGREE
from ...osm.extract import Extract

# A way across is added where the best so far is longer by this factor, and by these metres. Few are then needed.
_DETOUR, _DETOUR_M = 1.1, 5.0
# A square with more entrances has ways between only so many, spread round it.
_MOST_ENTRANCES = 40
# A way may stray this far outside, since an outline's straight sides are not quite straight.
_SLACK_M = 0.2


def with_ways_across(extract: Extract, is_open: Array, kinds: Collection[str]) -> Extract:
    """The new ways have their square's id and tags. `is_open` goes by set of tags, and `kinds` are of `highway`."""
    is_square = is_open & np.array(
        [t.get("area") == "yes" and t.get("highway") in kinds for t in extract.tag_sets], np.bool_
    )
    if not is_square.any():
        return extract
    sizes, node = np.diff(extract.way_first), positions(extract.node_id, extract.way_nodes)
    uses = np.bincount(node[np.repeat(is_open[extract.way_tags], sizes) & (node >= 0)], minlength=len(extract.node_id))
    ways, ends = [], []
    for way in np.flatnonzero(is_square[extract.way_tags]).tolist():
        ring = node[extract.way_first[way] : extract.way_first[way + 1]]
        if len(ring) > 4 and ring[0] == ring[-1] and ring.min() >= 0:
            lat, lon = extract.node_lat[ring], extract.node_lon[ring]
            xy = METRES_PER_DEGREE * np.column_stack([(lon - lon[0]) * np.cos(np.radians(lat[0])), lat - lat[0]])
            own_uses = 1 + (ring[:-1] == ring[0])
            for pair in _chords(xy, np.flatnonzero(uses[ring[:-1]] > own_uses)):
                ways.append(way)
                ends += ring[list(pair)].tolist()
    return dataclasses.replace(
        extract,
        way_id=np.append(extract.way_id, extract.way_id[ways]),
        way_first=np.append(extract.way_first, extract.way_first[-1] + 2 * np.arange(1, len(ways) + 1)),
        way_nodes=np.append(extract.way_nodes, extract.node_id[ends]),
        way_tags=np.append(extract.way_tags, extract.way_tags[ways]),
    )


def _chords(xy: Array, entrances: Array) -> list[tuple[int, int]]:
    """Pairs of the ring's entrances that see each other, and that it pays to join. The shortest are tried first."""
    entrances = entrances[:: len(entrances) // (_MOST_ENTRANCES + 1) + 1]
    outline = shapely.Polygon(xy)
    if len(entrances) < 2 or not outline.is_valid:
        return []
    along_m = np.append(0, np.cumsum(np.hypot(*np.diff(xy, axis=0).T)))
    apart_m = np.abs(along_m[entrances, None] - along_m[entrances])
    best_m = np.minimum(apart_m, along_m[-1] - apart_m)
    pairs = np.column_stack(np.triu_indices(len(entrances), 1))
    lines = shapely.linestrings(xy[entrances[pairs]])
    is_inside = shapely.covers(outline.buffer(_SLACK_M), lines)
    chords = []
    for metres, (a, b) in sorted(zip(shapely.length(lines[is_inside]), pairs[is_inside].tolist(), strict=True)):
        if best_m[a, b] > _DETOUR * metres + _DETOUR_M:
            chords.append((entrances.item(a), entrances.item(b)))
            by_chord_m = best_m[:, a, None] + metres + best_m[b]
            best_m = np.minimum(best_m, np.minimum(by_chord_m, by_chord_m.T))
    return chords
