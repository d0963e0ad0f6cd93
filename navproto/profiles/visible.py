"""The part of a source that a profile reads."""

import dataclasses

import numpy as np

from ..errors import InputError
from ..osm.extract import GRAPH_NOTE, Extract, Tags
from ..osm.highways import PATHS, is_street, streets_of
from ..osm.squares import with_outlines_as_ways
from .profile import Profile
from .sizes import MEASURE_OF_WORD

# A town with this many ways has some unnamed path, unless its map was filtered.
_WAYS_OF_A_TOWN = 500
_FILTERED = (
    "This map has no unnamed footways or cycleways, so it seems to be filtered for cars. Routes may be too long."
)
_FROM_A_GRAPH = (
    'An OSMnx graph has all the ways only with network_type="all", and by default none of the tags that say '
    "who may walk or cycle on them. Routes may be too long, or use ways that are forbidden."
)
_NO_LIMITS = (
    "By default an OSMnx graph has none of the tags that limit a vehicle's height, length or weight, or that ban "
    "trucks. Routes may break such limits: use a map file or a download."
)
_NOT_OWN_SPEEDS = "The graph's own speeds are taken to be those of motor traffic, and are not used."


def visible_to(profile: Profile, extract: Extract) -> Extract:
    """A profile with no use for paths gets the same from a source with them as from one without."""
    if not profile.uses_paths:
        streets = streets_of(extract)
        node_tags = [(node, tags) for node, tags in streets.node_tags if _reads_node(profile, tags)]
        lacks_limits = profile.is_sized and GRAPH_NOTE in extract.notes
        return dataclasses.replace(streets, node_tags=node_tags, notes=extract.notes + [_NO_LIMITS] * lacks_limits)
    if not extract.has_paths:
        raise InputError(
            f"The {profile.name} profile needs footways and cycleways, and this city's map was stored without them. "
            "Add the city again from a map file, with --force and --file."
        )
    if doubts := _doubts(extract):
        extract = dataclasses.replace(extract, notes=doubts, way_kmh=np.empty((0, 2)))
    return with_outlines_as_ways(extract) if profile.squares else extract


def _doubts(extract: Extract) -> list[str]:
    """The source's notes for a profile that uses paths, where they differ from its own."""
    if GRAPH_NOTE in extract.notes:
        return [GRAPH_NOTE, _FROM_A_GRAPH, *[_NOT_OWN_SPEEDS] * (len(extract.way_kmh) > 0)]
    is_town = len(extract.way_id) >= _WAYS_OF_A_TOWN
    if is_town and not any(tags.get("highway") in PATHS and not is_street(tags) for tags in extract.tag_sets):
        return [*extract.notes, _FILTERED]
    return []


def _reads_node(profile: Profile, tags: Tags) -> bool:
    if not profile.node_keys.isdisjoint(tags):
        return True
    return profile.is_sized and any(
        key.startswith((*MEASURE_OF_WORD, *profile.access_keys)) and key != "width" for key in tags
    )
