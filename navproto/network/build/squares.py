"""Straight ways across squares, which a map has only as outlines."""

import dataclasses
from collections import defaultdict
from collections.abc import Collection

import numpy as np
import shapely
from scipy.sparse import csgraph

from ...base.arrays import Array, positions
from ...base.geo import METRES_PER_DEGREE
from ...base.sparse import matrix
from ...osm.extract import Extract
from ...osm.squares import OF_RELATION

# A way across is added where the best so far is longer by this factor, and by these metres. Few are then needed.
_DETOUR, _DETOUR_M = 1.1, 5.0
# A square with more entrances has ways between only so many, spread round it.
_MOST_ENTRANCES = 40
# So many of a square's holes, the largest, have corners that a walk may head for on its way round them.
_MOST_HOLES = 8
# A way may stray this far outside, since an outline's straight sides are not quite straight.
_SLACK_M = 0.2


def with_ways_across(extract: Extract, is_open: Array, kinds: Collection[str]) -> Extract:
    """The new ways come last, with the id and tags of their square's first way.

    `is_open` goes by set of tags, and `kinds` are of `highway`.
    """
    is_square = is_open & np.array(
        [t.get("area") == "yes" and t.get("highway") in kinds for t in extract.tag_sets], np.bool_
    )
    if not is_square.any():
        return extract
    sizes, node = np.diff(extract.way_first), positions(extract.node_id, extract.way_nodes)
    uses = np.bincount(node[np.repeat(is_open[extract.way_tags], sizes) & (node >= 0)], minlength=len(extract.node_id))
    ways, ends = [], []
    for outline in _outlines(extract, is_square):
        lines = [node[extract.way_first[way] : extract.way_first[way + 1]] for way in outline]
        # Where a part is missing, nobody knows what a way across would run into.
        if all(len(line) > 1 and line.min() >= 0 for line in lines):
            for pair in _ways_across(extract, lines, uses):
                ways.append(outline[0])
                ends += pair
    return dataclasses.replace(
        extract,
        way_id=np.append(extract.way_id, extract.way_id[ways]),
        way_first=np.append(extract.way_first, extract.way_first[-1] + 2 * np.arange(1, len(ways) + 1)),
        way_nodes=np.append(extract.way_nodes, extract.node_id[ends]),
        way_tags=np.append(extract.way_tags, extract.way_tags[ways]),
    )


def _outlines(extract: Extract, is_square: Array) -> list[list[int]]:
    """The ways of each square: one, or all those of a relation."""
    squares: dict[int | str, list[int]] = defaultdict(list)
    for way in np.flatnonzero(is_square[extract.way_tags]).tolist():
        squares[extract.tag_sets[extract.way_tags[way]].get(OF_RELATION, way)].append(way)
    return list(squares.values())


def _ways_across(extract: Extract, lines: list[Array], uses: Array) -> list[list[int]]:
    """Pairs of nodes, for the square that these lines of nodes bound. `uses` counts the open ways at each node."""
    nodes, first_seen, own_uses = np.unique(np.concatenate(lines), return_index=True, return_counts=True)
    in_order = np.argsort(first_seen)
    entrances = in_order[(uses[nodes] > own_uses)[in_order]]
    lines = [np.searchsorted(nodes, line) for line in lines]
    has_loose_end = (np.bincount([line[end] for line in lines for end in (0, -1)]) % 2).any()
    if len(entrances) < 2 or has_loose_end:
        return []
    lat, lon = extract.node_lat[nodes], extract.node_lon[nodes]
    xy = METRES_PER_DEGREE * np.column_stack([(lon - lon[0]) * np.cos(np.radians(lat[0])), lat - lat[0]])
    area = shapely.build_area(shapely.MultiLineString([xy[line] for line in lines]))
    if area.is_empty or not area.is_valid:
        return []
    stops = np.union1d(entrances[:: len(entrances) // (_MOST_ENTRANCES + 1) + 1], _corners_of_holes(area, xy))
    tail, head = np.concatenate([line[:-1] for line in lines]), np.concatenate([line[1:] for line in lines])
    outline = matrix(len(nodes), tail, head, np.hypot(*(xy[tail] - xy[head]).T))
    round_m = csgraph.dijkstra(outline, directed=False, indices=stops)[:, stops]
    return [nodes[stops[pair]].tolist() for pair in _chords(area, xy[stops], round_m)]


def _corners_of_holes(area: shapely.Geometry, xy: Array) -> Array:
    """The rows of `xy` that are farthest north-east, north-west, south-east and south-west on each hole."""
    holes = [shapely.Polygon(ring) for part in shapely.get_parts(area) for ring in part.interiors]
    corners = []
    for hole in sorted(holes, key=shapely.area, reverse=True)[:_MOST_HOLES]:
        points = shapely.get_coordinates(hole)
        farthest = points[(points @ [[1, -1, 1, -1], [1, 1, -1, -1]]).argmax(axis=0)]
        corners += [np.hypot(*(xy - point).T).argmin() for point in farthest]
    return np.array(corners, np.int64)


def _chords(area: shapely.Geometry, xy: Array, best_m: Array) -> list[list[int]]:
    """Pairs of the points that see each other, and that it pays to join. The shortest are tried first.

    `best_m` are the distances between them along the outlines.
    """
    pairs = np.column_stack(np.triu_indices(len(xy), 1))
    lines = shapely.linestrings(xy[pairs])
    walkable = area.buffer(_SLACK_M)
    shapely.prepare(walkable)
    is_inside = shapely.covers(walkable, lines)
    chords = []
    for metres, (a, b) in sorted(zip(shapely.length(lines[is_inside]), pairs[is_inside].tolist(), strict=True)):
        if best_m[a, b] > _DETOUR * metres + _DETOUR_M:
            chords.append([a, b])
            by_chord_m = best_m[:, a, None] + metres + best_m[b]
            best_m = np.minimum(best_m, np.minimum(by_chord_m, by_chord_m.T))
    return chords
