"""The part of a source that a profile reads."""

import dataclasses

from ..errors import InputError
from ..osm.extract import Extract
from ..osm.highways import streets_of
from .profile import Profile


def visible_to(profile: Profile, extract: Extract) -> Extract:
    """A profile with no use for paths gets the same from a source with them as from one without."""
    if not profile.uses_paths:
        streets = streets_of(extract)
        node_tags = [(node, tags) for node, tags in streets.node_tags if not profile.node_keys.isdisjoint(tags)]
        return dataclasses.replace(streets, node_tags=node_tags)
    if not extract.has_paths:
        raise InputError(
            f"The {profile.name} profile needs footways and cycleways, and this city's map was stored without them. "
            "Add the city again from a map file, with --force and --file."
        )
    return extract
