"""What a node on a road means for a profile: gates, obstacles and signals."""

from typing import NamedTuple

from ..osm.barrier_lines import ENCLOSURES, ON_LINE
from ..osm.extract import Tags
from .access import Access, values_of
from .profile import Profile
from .sizes import size_access_at
from .way_access import tagged_access

# On a path, these are shut outside their opening hours as gates are. A bollard's hours are meant for cars.
_DOORS = ("sally_port", "entrance", "door", "kissing_gate", "turnstile", "full-height_turnstile")


class NodeRule(NamedTuple):
    """The signals are those that face traffic arriving along and against the way."""

    access: Access
    gate_s: float
    forward_signal: bool
    backward_signal: bool


def read_node(profile: Profile, tags: Tags) -> NodeRule:
    barriers = values_of(tags.get("barrier", "no"))
    access = min(_access_at(profile, barrier, tags) for barrier in barriers)
    if profile.is_sized:  # a level crossing may have a height limit, but a crossing's width is that of the path
        access = min(access, size_access_at(profile, {key: text for key, text in tags.items() if key != "width"}))
    gate_s = profile.barriers.gate_s if any(_is_gate(profile, barrier, tags) for barrier in barriers) else 0.0
    signal = tags.get("highway") == "traffic_signals"
    facing = tags.get("traffic_signals:direction")
    return NodeRule(access, gate_s, signal and facing != "backward", signal and facing != "forward")


def with_opening_hours(profile: Profile, tags: Tags) -> Tags:
    """The tags, with a gate's opening hours put as a conditional tag."""
    if tags.get("opening_hours", "24/7") == "24/7":
        return tags
    is_door = profile.uses_paths and (tags.get("barrier") in _DOORS or tags.get("highway") == "elevator")
    if not is_door and tags.get("barrier") not in profile.barriers.gates:
        return tags
    return {"locked:conditional": f"no @ ({tags['opening_hours']})"} | tags | {"locked": "yes"}


def _is_gate(profile: Profile, barrier: str, tags: Tags) -> bool:
    return barrier in profile.barriers.gates or (barrier == "bollard" and tags.get("bollard") == "rising")


def _access_at(profile: Profile, barrier: str, tags: Tags) -> Access:
    is_lift = profile.uses_paths and tags.get("highway") == "elevator"
    if barrier in ("no", "kerb") and ("highway" in tags or "railway" in tags) and not is_lift:
        return Access.OPEN  # the tags of a crossing are those of the path that crosses
    if size_access_at(profile, tags) == Access.CLOSED:
        return Access.CLOSED
    stated = tagged_access(profile, tags, profile.access_keys)
    if tags.get("locked") == "yes":
        return Access.PRIVATE if stated == Access.PRIVATE else Access.CLOSED
    if ON_LINE in tags and barrier in ENCLOSURES:
        return Access.PRIVATE if stated is None else stated  # whoever lives behind it has some way in
    is_low_kerb = barrier == "kerb" and tags.get("kerb") in profile.barriers.low_kerbs
    if _is_gate(profile, barrier, tags) or barrier in profile.barriers.openings or is_low_kerb:
        return Access.OPEN if stated is None else stated
    is_movable = barrier in profile.barriers.movable or tags.get("bollard") in profile.barriers.movable_bollards
    return Access.CLOSED if stated is None or (stated == Access.PRIVATE and not is_movable) else stated
