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
from ..walkways import HAS_ENTRANCE, IS_STREET, LONGEST_WALK_M, Walkways
from .grid import build_grid
from .road_builder import street_numbers
from .segments import cut, pieces_of

_WALKABLE = {*PATHS, "pedestrian", "track", *(kind for kind, level in ROAD_LEVELS.items() if level > 1)} - {"ferry"}


def build_walkways(profile: Profile, extract: Extract, roads: Roads, snap_flags: Array) -> Walkways:
    is_closed = np.ones(len(extract.tag_sets), np.bool_)
    is_closed[roads.tag_set] = False
    is_cut_off = np.isin(extract.way_id, roads.osm_way[snap_flags & CONNECTED != CONNECTED])
    is_walkway = np.array([_is_walkable(tags) for tags in extract.tag_sets], np.bool_)[extract.way_tags]
    is_walkway &= is_closed[extract.way_tags] | is_cut_off
    takes_a_stop = snap_flags & (CONNECTED | profile.no_stopping | PRIVATE_WAY_IN) == CONNECTED
    is_entrance = np.zeros(len(extract.node_id), np.bool_)
    is_entrance[positions(extract.node_id, roads.osm_node[np.repeat(takes_a_stop, np.diff(roads.first_point))])] = True
    ways = cut(extract, pieces_of(extract, is_walkway), is_entrance)

    walk_m, source = _nearest_sources(ways.head, ways.length_m, is_entrance[ways.junction_node], LONGEST_WALK_M)
    entrance = ways.junction_node[np.maximum(source, 0)]
    tag_set = extract.way_tags[ways.way]
    is_street = np.array([tags.get("highway") not in PATHS and "area" not in tags for tags in extract.tag_sets])
    flags = HAS_ENTRANCE * np.isfinite(walk_m).reshape(-1, 2).any(axis=1) | IS_STREET * (is_street & is_closed)[tag_set]
    street = street_numbers(extract.tag_sets)[0][tag_set]
    return Walkways(
        grid=build_grid(ways.lat, ways.lon, ways.first_point),
        lines=Lines(ways.lat, ways.lon, ways.along_m, flags.astype(np.int32), street),
        length_m=ways.length_m,
        walk_m=walk_m.astype(np.float32),
        entrance=np.column_stack([extract.node_lat[entrance], extract.node_lon[entrance]]),
    )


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
