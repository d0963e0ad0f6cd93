"""The kinds of way, whoever travels on them."""

from .extract import Tags

# The classes of road, each with its level. Level 0 is the most important.
ROAD_LEVELS = {
    "motorway": 0, "motorway_link": 0, "trunk": 1, "trunk_link": 1, "primary": 2, "primary_link": 2,
    "secondary": 3, "secondary_link": 3, "tertiary": 4, "tertiary_link": 4, "unclassified": 5, "residential": 5,
    "road": 5, "living_street": 6, "service": 6, "ferry": 5,
}  # fmt: skip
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


def is_road_class(tags: Tags) -> bool:
    """Whether the way is of a kind made for general traffic, whatever its access."""
    return tags.get("highway") in ROAD_LEVELS or tags.get("route") in CROSSINGS


def is_street(tags: Tags) -> bool:
    """Whether the way is one of those that every source holds, even a download without paths."""
    kind = tags.get("highway")
    if kind in PATHS and any(tags.get(key, "no") != "no" for key in PATH_KEYS):
        return True
    return kind in OTHER_ROADS or is_road_class(tags)
