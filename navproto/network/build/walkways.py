"""How places are reached that stand off the road: by a drive, or on foot from the entrance of their street."""

import numpy as np

from ...base.arrays import Array, positions
from ...base.sparse import matrix, spread
from ...kernels.roads.edges import reverse, segment_of
from ...kernels.roads.nearest import Lines
from ...osm.extract import Extract, Tags
from ...osm.highways import PATHS, ROAD_LEVELS
from ...profiles.flags import LOCAL
from ...profiles.profile import Profile
from ..roads import Roads
from ..snap_flags import CONNECTED, PRIVATE_WAY_IN
from ..walkways import HAS_ENTRANCE, IS_STREET, LONGEST_WALK_M, WalkwayMap, Walkways
from .grid import build_grid
from .road_builder import street_of
from .segments import cut, pieces_of

_WALKABLE = {*PATHS, "pedestrian", "track", *(kind for kind, level in ROAD_LEVELS.items() if level > 1)} - {"ferry"}


def map_walkways(profile: Profile, extract: Extract, roads: Roads, snap_flags: Array, is_through: Array) -> WalkwayMap:
    """`is_through` marks the segments that carry through traffic of every size. A size may cut off any other."""
    is_cut_off, counts = snap_flags & CONNECTED != CONNECTED, np.diff(roads.first_point)
    if not profile.is_sized:
        is_entrance = np.repeat(_takes_a_stop(snap_flags, profile.no_stopping), counts)
        return _cut_up(extract, roads, is_cut_off, roads.osm_node[is_entrance])
    is_entrance = np.repeat(is_through, counts)
    is_entrance[roads.first_point[:-1]] = is_entrance[roads.first_point[1:] - 1] = True
    return _cut_up(extract, roads, is_cut_off | ~is_through, roads.osm_node[is_entrance])


def _cut_up(extract: Extract, roads: Roads, may_be_cut_off: Array, entrances: Array) -> WalkwayMap:
    """`may_be_cut_off` goes by segment of the roads, and `entrances` are OSM nodes."""
    is_closed = np.ones(len(extract.tag_sets), np.bool_)
    is_closed[roads.tag_set] = False
    is_walkway = np.array([_is_walkable(tags) for tags in extract.tag_sets], np.bool_)[extract.way_tags]
    is_walkway &= is_closed[extract.way_tags] | np.isin(extract.way_id, roads.osm_way[may_be_cut_off])
    segment = np.repeat(np.arange(len(roads.flags)), np.diff(roads.first_point))
    is_entrance = np.zeros(len(extract.node_id), np.bool_)
    is_entrance[positions(extract.node_id, entrances)] = True
    ways = cut(extract, pieces_of(extract, is_walkway), is_entrance)

    junction, tag_set = positions(extract.node_id[ways.junction_node], roads.osm_node), extract.way_tags[ways.way]
    way_tags = [extract.tag_sets[i] for i in tag_set.tolist()]
    is_street = np.array([tags.get("highway") not in PATHS and "area" not in tags for tags in way_tags], np.bool_)
    numbers = {tuple(names): number for number, names in enumerate(roads.streets)}
    flags = (IS_STREET * is_street).astype(np.int32)
    street = np.array([numbers[street_of(tags)] for tags in way_tags], np.int32)
    by_way = np.argsort(roads.osm_way, kind="stable")
    return WalkwayMap(
        grid=build_grid(ways.lat, ways.lon, ways.first_point),
        lines=Lines(ways.lat, ways.lon, ways.along_m, flags, street),
        length_m=ways.length_m,
        road=np.append(by_way, -1)[positions(roads.osm_way[by_way], extract.way_id[ways.way])],
        is_closed=is_closed[tag_set],
        head=ways.head,
        points=np.column_stack([extract.node_lat[ways.junction_node], extract.node_lon[ways.junction_node]]),
        meeting=np.stack([junction, segment])[:, junction >= 0],
    )


def _takes_a_stop(snap_flags: Array, no_stopping: int) -> Array:
    takes: Array = snap_flags & (CONNECTED | no_stopping | PRIVATE_WAY_IN) == CONNECTED
    return takes


def walkways_in(ways: WalkwayMap, roads: Roads, snap_flags: Array, no_stopping: int) -> Walkways:
    """Those that the roads leave closed or cut off."""
    is_road = ways.road >= 0
    is_closed = ways.is_closed | (is_road & ~roads.is_there[ways.road])
    is_cut_off = is_road & np.isin(roads.osm_way[ways.road], roads.osm_way[snap_flags & CONNECTED != CONNECTED])
    is_walkway = is_closed | is_cut_off
    is_entrance = np.zeros(len(ways.points), np.bool_)
    is_entrance[ways.meeting[0, _takes_a_stop(snap_flags[ways.meeting[1]], no_stopping)]] = True

    edges, walk_m, source = np.repeat(is_walkway, 2), np.full(len(ways.head), np.inf), np.full(len(ways.head), -1)
    walk_m[edges], source[edges] = _nearest_sources(
        ways.head[edges], ways.length_m[is_walkway], is_entrance, LONGEST_WALK_M
    )
    flags = HAS_ENTRANCE * np.isfinite(walk_m).reshape(-1, 2).any(axis=1) | ways.lines.flags * is_closed
    lines = ways.lines._replace(flags=flags.astype(np.int32))
    return Walkways(ways.grid, lines, ways.length_m, walk_m.astype(np.float32), ways.points[np.maximum(source, 0)])


def streets_served(roads: Roads) -> Array:
    """By segment: for a local road with no name, such as a drive, the street that it leads off; else 0."""
    street_at = np.zeros(len(roads.gate), np.int32)
    np.maximum.at(street_at, roads.head, np.repeat(roads.street, 2))
    is_drive = (roads.street == 0) & (roads.flags & LOCAL != 0)
    metres, source = _nearest_sources(
        roads.head[np.repeat(is_drive, 2)], roads.length_m[is_drive], street_at > 0, np.inf
    )
    nearer_end = np.argmin(metres.reshape(-1, 2), axis=1)
    source = source.reshape(-1, 2)[np.arange(len(nearer_end)), nearer_end]
    served = np.zeros(len(is_drive), np.int32)
    served[is_drive] = np.where(source >= 0, street_at[np.maximum(source, 0)], 0)
    return served


def _is_walkable(tags: Tags) -> bool:
    return tags.get("highway") in _WALKABLE and tags.get("foot") != "no"


def _nearest_sources(head: Array, length_m: Array, is_source: Array, limit_m: float) -> tuple[Array, Array]:
    """By edge: the metres from its end to the nearest marked junction, and that junction or a negative number."""
    if not len(head) or not is_source.any():
        return np.full(len(head), np.inf), np.full(len(head), -1)
    edges = np.arange(len(head))
    graph = matrix(len(is_source), head[reverse(edges)], head, np.maximum(length_m[segment_of(edges)], 0.01))
    metres, _, source = spread(graph, np.flatnonzero(is_source), limit_m)
    return metres[head], source[head]
