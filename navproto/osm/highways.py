"""The kinds of way, whoever travels on them."""

import dataclasses

import numpy as np

from ..base.arrays import offsets, positions
from ..base.membership import is_among
from .extract import Extract, Squares, Tags
from .selectors import ANY, Selector, matcher

# The classes of road, each with its level. Level 0 is the most important.
ROAD_LEVELS = {
    "motorway": 0, "motorway_link": 0, "trunk": 1, "trunk_link": 1, "primary": 2, "primary_link": 2,
    "secondary": 3, "secondary_link": 3, "tertiary": 4, "tertiary_link": 4, "unclassified": 5, "residential": 5,
    "road": 5, "living_street": 6, "service": 6, "ferry": 5,
}  # fmt: skip
# Main roads have the levels before this.
MINOR_LEVEL = ROAD_LEVELS["tertiary"]
# A segment's `road_class` is a position in this list.
CLASS_NAMES = list(ROAD_LEVELS)

# These `highway` values look like roads, but are not made for general traffic.
OTHER_ROADS = ("pedestrian", "track", "busway", "bus_guideway", "construction", "escape", "raceway")
PATHS = ("footway", "path", "cycleway", "bridleway", "steps")
# A path counts as a street if it has one of these keys with a value other than "no": a name that addresses may
# use, or a rule that may let motor traffic in.
PATH_KEYS = ("name", "motorcar", "motor_vehicle", "motorcar:conditional", "motor_vehicle:conditional")
# Ways with one of these `route` values count as ferries, whatever their `highway`.
CROSSINGS = ("ferry", "shuttle_train")
# People walk on these too, though they need not have a `highway` tag.
_WALKED = {"railway": "platform", "public_transport": "platform", "man_made": "pier"}
TRAVELLED: list[Selector] = [{"highway": ANY}, {"route": ANY}, *({key: (value,)} for key, value in _WALKED.items())]
# Whether anybody might travel along a way. A source that has paths holds all of these.
is_travelled = matcher(TRAVELLED)


def kind_of_way(tags: Tags) -> str:
    """Its `highway`; or failing that "platform", "pier" or ""."""
    return tags.get("highway") or next((value for key, value in _WALKED.items() if tags.get(key) == value), "")


def is_road_class(tags: Tags) -> bool:
    """Whether the way is of a kind made for general traffic, whatever its access."""
    return tags.get("highway") in ROAD_LEVELS or tags.get("route") in CROSSINGS


def is_main_road(tags: Tags) -> bool:
    return ROAD_LEVELS.get(tags.get("highway", ""), MINOR_LEVEL) < MINOR_LEVEL


def is_street(tags: Tags) -> bool:
    """Whether the way is one of those that every source holds, even a download without paths."""
    kind = tags.get("highway")
    if kind in PATHS and any(tags.get(key, "no") != "no" for key in PATH_KEYS):
        return True
    return kind in OTHER_ROADS or is_road_class(tags)


def streets_of(extract: Extract) -> Extract:
    """The same map with only the ways that are streets, and their nodes."""
    is_kept_set = np.array([is_street(tags) for tags in extract.tag_sets], np.bool_)
    is_kept, sizes = is_kept_set[extract.way_tags], np.diff(extract.way_first)
    way_nodes = extract.way_nodes[np.repeat(is_kept, sizes)]
    on_street = is_among(extract.node_id, way_nodes)
    node_id = extract.node_id[on_street]
    tagged = positions(node_id, np.array([node for node, _ in extract.node_tags], np.int64))
    return dataclasses.replace(
        extract,
        node_id=node_id,
        node_lat=extract.node_lat[on_street],
        node_lon=extract.node_lon[on_street],
        way_id=extract.way_id[is_kept],
        way_first=offsets(sizes[is_kept]),
        way_nodes=way_nodes,
        way_tags=(np.cumsum(is_kept_set, dtype=np.int32) - 1)[extract.way_tags[is_kept]],
        tag_sets=[extract.tag_sets[i] for i in np.flatnonzero(is_kept_set)],
        node_tags=[extract.node_tags[i] for i in np.flatnonzero(tagged >= 0)],
        way_kmh=extract.way_kmh[is_kept] if len(extract.way_kmh) else extract.way_kmh,
        has_paths=False,
        squares=Squares(),
    )
