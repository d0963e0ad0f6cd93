"""Who may use a way, by its plain tags. docs/reference/road-rules.md lists the rules for cars."""

from ..osm.extract import Tags
from .access import DIRECTIONS, Access, values_of
from .profile import OtherWay, Profile
from .sizes import size_access

# Whether traffic may go along and against the way. Another value, such as alternating, decides nothing.
ONEWAY = (
    dict.fromkeys(["yes", "true", "1"], (True, False))
    | dict.fromkeys(["-1", "reverse"], (False, True))
    | dict.fromkeys(["no", "false", "0"], (True, True))
    | {"reversible": (False, False)}
)
_NEVER = OtherWay((), Access.OPEN)


def tagged_access(profile: Profile, tags: Tags, keys: tuple[str, ...], direction: str = "") -> Access | None:
    """What the first of the keys that has a known value says."""
    for key in keys:
        for spelling in (key + direction, key, f"access:{key}"):
            if spelling in tags and (access := best_access(profile, tags[spelling])) is not None:
                if key == "goods" and "delivery" in values_of(tags[spelling]):
                    access = max(access, Access.DESTINATION)
                if key not in profile.lesser_vehicles:
                    return access
                rest = tagged_access(profile, tags, keys[keys.index(key) + 1 :], direction)
                return rest if access == Access.OPEN else min(access, Access.OPEN if rest is None else rest)
    return None


def road_access(profile: Profile, tags: Tags, implied_oneway: bool) -> list[Access]:
    """Along and against a way of a kind made for general traffic."""
    implied = (table.get(tags[key], Access.OPEN) for key, table in profile.implied_access.items() if key in tags)
    default = min(implied, default=None)
    if tags.get("route") == "ferry" and profile.needs_car_ferry and _carries_no_cars(tags):
        default = Access.CLOSED
    stated = (tagged_access(profile, tags, profile.access_keys, direction) for direction in DIRECTIONS)
    both = [next(one for one in (access, default, Access.OPEN) if one is not None) for access in stated]
    return _within_limits(profile, tags, both, implied_oneway)


def other_way_access(profile: Profile, tags: Tags, implied_oneway: bool) -> list[Access]:
    """Along and against a track, a pedestrian street or the like."""
    keys, least, untagged = profile.other_ways.get(tags.get("highway", ""), _NEVER)
    stated = (tagged_access(profile, tags, keys, direction) for direction in DIRECTIONS)
    both = [untagged if access is None else access if access >= least else Access.CLOSED for access in stated]
    return _within_limits(profile, tags, both, implied_oneway)


def best_access(profile: Profile, text: str) -> Access | None:
    known = profile.access_of_value
    return max((known[value] for value in values_of(text) if value in known), default=None)


def _carries_no_cars(ferry: Tags) -> bool:
    for_people = "foot" in ferry or "bicycle" in ferry or ferry.get("ferry") == "footway"
    return for_people and ferry.get("hgv") != "yes"


def _within_limits(profile: Profile, tags: Tags, both: list[Access], implied_oneway: bool) -> list[Access]:
    is_impassable = any(tags.get(key) in values for key, values in profile.impassable.items())
    if not any(both) or is_impassable:
        return [Access.CLOSED, Access.CLOSED]
    is_minor = tags.get("highway") in profile.minor_roads and "route" not in tags
    most = Access.SERVICE if is_minor or tags.get("smoothness") in profile.barely_passable else Access.OPEN
    return [
        min(access, most, size_access(profile, tags, direction))
        if allowed and _has_a_lane(profile, tags, direction)
        else Access.CLOSED
        for access, allowed, direction in zip(both, _directions(profile, tags, implied_oneway), DIRECTIONS, strict=True)
    ]


def _directions(profile: Profile, tags: Tags, implied_oneway: bool) -> tuple[bool, bool]:
    for key in profile.oneway_keys:
        if key in tags and (known := [ONEWAY[value] for value in values_of(tags[key]) if value in ONEWAY]):
            return all(both[0] for both in known), all(both[1] for both in known)
    return True, not (implied_oneway and profile.oneway_keys)


def _has_a_lane(profile: Profile, tags: Tags, direction: str) -> bool:
    """False if every lane is for shared cars or for other traffic."""

    def lanes(key: str) -> str:
        return tags.get(f"{key}:lanes{direction}") or tags.get(f"{key}:lanes", "")

    if "hov" not in profile.vehicles and set(values_of(lanes("hov"), "|")) == {"designated"}:
        return False
    stated = next(filter(None, map(lanes, profile.access_keys)), "")
    return not stated or any(best_access(profile, lane) != Access.CLOSED for lane in stated.split("|"))
