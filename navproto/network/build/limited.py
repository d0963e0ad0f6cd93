"""Finding the parts of a map that depend on a vehicle's size, and the most that any size may close."""

import numpy as np

from ...base.arrays import Array
from ...kernels.roads.edges import backward_edge, forward_edge, reverse
from ...osm.extract import Extract
from ...profiles.access import Access
from ...profiles.profile import Profile
from ...profiles.sized import depends_on_size
from ..roads import Roads
from ..sizing import Limited
from ..timed.caps import TimedCaps, joined
from .alike import alike_sets
from .bans import Bans
from .map_caps import MapCaps, tagged_junctions
from .turns import Turns


def find_limited(profile: Profile, extract: Extract, roads: Roads, bans: Bans) -> Limited:
    """Nothing is, unless the profile `is_sized`."""
    sets = [i for i, tags in enumerate(extract.tag_sets) if depends_on_size(profile, tags)]
    segments = np.flatnonzero(np.isin(roads.tag_set, sets))
    used, set_of_segment = np.unique(roads.tag_set[segments], return_inverse=True)
    way_tags, alike = alike_sets([extract.tag_sets[i] for i in used.tolist()])
    gates = tagged_junctions(roads, {node: tags for node, tags in extract.node_tags if depends_on_size(profile, tags)})
    junctions = np.array([*gates], np.int64)
    return Limited(segments, alike[set_of_segment], way_tags, junctions, [*gates.values()], bans.by_size)


def at_worst(caps: MapCaps, limited: Limited) -> MapCaps:
    """With one more rule, which closes all that is limited."""
    rule = len(caps.schedules)

    def closing(at: Array) -> TimedCaps:
        return TimedCaps(np.full(len(at), rule), at, np.full(len(at), Access.CLOSED))

    return caps._replace(
        edge_access=joined(caps.edge_access, closing(_limited_edges(limited))),
        gate_access=joined(caps.gate_access, closing(limited.gates)),
        bans=caps.bans + [(rule, edges) for _, _, banned in limited.restrictions for edges in banned],
    )


def turns_near_limits(roads: Roads, turns: Turns, limited: Limited) -> Array:
    """By turn: whether it is at a junction where a size may change the room to turn round, or make a dead end."""
    is_near = np.zeros(len(roads.gate), np.bool_)
    banned_after = [edges[-2] for _, _, banned in limited.restrictions for edges in banned]
    is_near[roads.head[_limited_edges(limited)]] = is_near[limited.gates] = is_near[roads.head[banned_after]] = True
    near: Array = is_near[roads.head[turns.edge]][turns.tail]
    return near


def u_turns_near_limits(roads: Roads, turns: Turns, limited: Limited) -> Array:
    is_u_turn: Array = turns.edge[turns.head] == reverse(turns.edge[turns.tail])
    return is_u_turn & turns_near_limits(roads, turns, limited)


def _limited_edges(limited: Limited) -> Array:
    return np.concatenate([forward_edge(limited.segments), backward_edge(limited.segments)])
