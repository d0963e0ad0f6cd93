"""What a node on a road means for a car: gates, obstacles and signals."""

from typing import NamedTuple

from ..osm.extract import Tags
from .access import Access, tagged_access, values_of
from .sizes import car_fits

GATE_S = 10.0

# Passed after a wait, unless locked or closed by an access tag.
_GATES = {
    "gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate", "toll_booth",
    "border_control", "checkpoint",
}  # fmt: skip
# Passed with no wait.
_OPENINGS = {"no", "entrance", "cattle_grid", "height_restrictor", "sally_port", "arch", "coupure"}
_LOW_KERBS = {"lowered", "flush", "rolled", "no"}
# Obstacles that the holder of a key can move. No right of access helps with any other.
_MOVABLE = {"chain", "rope", "bar", "door", "yes"}
_MOVABLE_BOLLARDS = {"removable", "foldable"}


class NodeRule(NamedTuple):
    """The signals are those that face cars arriving along and against the way."""

    access: Access
    gate_s: float
    forward_signal: bool
    backward_signal: bool


def read_node(tags: Tags) -> NodeRule:
    barriers = values_of(tags.get("barrier", "no"))
    access = min(_access_at(barrier, tags) for barrier in barriers)
    gate_s = GATE_S if any(_is_gate(barrier, tags) for barrier in barriers) else 0.0
    signal = tags.get("highway") == "traffic_signals"
    facing = tags.get("traffic_signals:direction")
    return NodeRule(access, gate_s, signal and facing != "backward", signal and facing != "forward")


def with_opening_hours(tags: Tags) -> Tags:
    """The tags, with a gate's opening hours put as a conditional tag."""
    if "opening_hours" not in tags or tags.get("barrier") not in _GATES or tags["opening_hours"] == "24/7":
        return tags
    return {"locked:conditional": f"no @ ({tags['opening_hours']})"} | tags | {"locked": "yes"}


def _is_gate(barrier: str, tags: Tags) -> bool:
    return barrier in _GATES or (barrier == "bollard" and tags.get("bollard") == "rising")


def _access_at(barrier: str, tags: Tags) -> Access:
    if barrier in ("no", "kerb") and ("highway" in tags or "railway" in tags):
        return Access.OPEN  # the tags of a crossing are those of the path that crosses
    if not car_fits(tags):
        return Access.CLOSED
    stated = tagged_access(tags)
    if tags.get("locked") == "yes":
        return Access.PRIVATE if stated == Access.PRIVATE else Access.CLOSED
    is_low_kerb = barrier == "kerb" and tags.get("kerb") in _LOW_KERBS
    if _is_gate(barrier, tags) or barrier in _OPENINGS or is_low_kerb:
        return Access.OPEN if stated is None else stated
    is_movable = barrier in _MOVABLE or tags.get("bollard") in _MOVABLE_BOLLARDS
    return Access.CLOSED if stated is None or (stated == Access.PRIVATE and not is_movable) else stated
