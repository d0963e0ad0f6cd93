"""Who may drive on a way or through a barrier, by its plain tags. docs/road-rules.md lists the rules."""

from enum import IntEnum

from ..osm.extract import Tags
from .sizes import car_fits


class Access(IntEnum):
    """Only an OPEN road carries through traffic. The three below it serve what no better road does."""

    CLOSED = 0
    PRIVATE = 1
    DESTINATION = 2
    SERVICE = 3
    OPEN = 4


# Most specific first.
CAR_KEYS = ("motorcar", "motor_vehicle", "vehicle", "access")
ONEWAY_KEYS = ("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway")
DIRECTIONS = (":forward", ":backward")

OTHER_TRAFFIC = (
    "agricultural", "forestry", "delivery", "goods", "hgv", "hazmat", "bus", "minibus", "psv", "taxi", "share_taxi",
    "school_bus", "tourist_bus", "coach", "tram", "hov", "emergency", "emergency_access", "emergency_vehicle", "police",
    "military", "official", "disabled", "foot", "bicycle", "horse", "moped", "mofa", "motorcycle", "atv", "snowmobile",
)  # fmt: skip
_VALUES = {
    Access.OPEN: ("yes", "permissive", "designated", "public", "motorcar", "motor_vehicle", "vehicle"),
    Access.DESTINATION: ("destination", "customers", "customer", "visitors", "guests", "discouraged"),
    Access.PRIVATE: ("private", "residents", "employees", "staff", "members", "permit", "permit_holder", "license"),
    Access.CLOSED: ("no", "restricted", *OTHER_TRAFFIC),
}
ACCESS_OF_VALUE = {value: access for access, values in _VALUES.items() for value in values}

# No access tag opens a way with one of these.
_IMPASSABLE = {
    "area": ("yes",),
    "impassable": ("yes",),
    "status": ("impassable",),
    "surface": ("impassable",),
    "smoothness": ("impassable", "very_horrible"),
    "construction": ("yes",),
    "disused": ("yes",),
    "abandoned": ("yes",),
    "ice_road": ("yes",),
    "winter_road": ("yes",),
    "hov": ("designated", "only"),
}
# What these imply where no access tag says otherwise.
_IMPLIED = {
    "service": {"private": Access.PRIVATE}
    | dict.fromkeys(["emergency_access", "bus", "busway", "taxi_aisle", "taxi_rank"], Access.CLOSED),
    "bus": {"only": Access.CLOSED},
    "psv": {"only": Access.CLOSED},
}
# A way of another kind is closed unless one of these keys lets cars in, and gives at least this much.
_OPENED_BY = {
    "track": (CAR_KEYS, Access.PRIVATE),
    "pedestrian": (CAR_KEYS[:3], Access.OPEN),
    "busway": (CAR_KEYS[:2], Access.DESTINATION),
} | dict.fromkeys(["footway", "path", "cycleway", "bridleway"], (CAR_KEYS[:2], Access.OPEN))

# Whether cars may drive along and against the way. Another value, such as alternating, decides nothing.
_ONEWAY = (
    dict.fromkeys(["yes", "true", "1"], (True, False))
    | dict.fromkeys(["-1", "reverse"], (False, True))
    | dict.fromkeys(["no", "false", "0"], (True, True))
    | {"reversible": (False, False)}
)


def values_of(text: str, separator: str = ";") -> list[str]:
    return [value.strip().lower() for value in text.split(separator)]


def tagged_access(tags: Tags, direction: str = "", keys: tuple[str, ...] = CAR_KEYS) -> Access | None:
    """What the most specific key with a known value says."""
    for key in keys:
        for spelling in (key + direction, key, f"access:{key}"):
            if spelling in tags and (access := _best_of(tags[spelling])) is not None:
                return access
    return None


def road_access(tags: Tags, implied_oneway: bool) -> list[Access]:
    """Along and against a way of a kind made for cars."""
    default = min((table.get(tags[key], Access.OPEN) for key, table in _IMPLIED.items() if key in tags), default=None)
    if tags.get("route") == "ferry" and _carries_no_cars(tags):
        default = Access.CLOSED
    stated = (tagged_access(tags, direction) for direction in DIRECTIONS)
    both = [next(one for one in (access, default, Access.OPEN) if one is not None) for access in stated]
    return _within_limits(tags, both, implied_oneway)


def other_way_access(tags: Tags, implied_oneway: bool) -> list[Access]:
    """Along and against a track, a pedestrian street or the like."""
    keys, least = _OPENED_BY.get(tags.get("highway", ""), ((), Access.OPEN))
    stated = (tagged_access(tags, direction, keys) for direction in DIRECTIONS)
    both = [access if access and access >= least else Access.CLOSED for access in stated]
    return _within_limits(tags, both, implied_oneway)


def _best_of(text: str) -> Access | None:
    return max((ACCESS_OF_VALUE[value] for value in values_of(text) if value in ACCESS_OF_VALUE), default=None)


def _carries_no_cars(ferry: Tags) -> bool:
    for_people = "foot" in ferry or "bicycle" in ferry or ferry.get("ferry") == "footway"
    return for_people and ferry.get("hgv") != "yes"


def _within_limits(tags: Tags, both: list[Access], implied_oneway: bool) -> list[Access]:
    if not any(both) or any(tags.get(key) in values for key, values in _IMPASSABLE.items()) or not car_fits(tags):
        return [Access.CLOSED, Access.CLOSED]
    is_minor = tags.get("highway") == "service" and "route" not in tags
    most = Access.SERVICE if is_minor or tags.get("smoothness") == "horrible" else Access.OPEN
    return [
        min(access, most) if allowed and _has_a_lane(tags, direction) else Access.CLOSED
        for access, allowed, direction in zip(both, _directions(tags, implied_oneway), DIRECTIONS, strict=True)
    ]


def _directions(tags: Tags, implied_oneway: bool) -> tuple[bool, bool]:
    for key in ONEWAY_KEYS:
        if key in tags and (known := [_ONEWAY[value] for value in values_of(tags[key]) if value in _ONEWAY]):
            return all(both[0] for both in known), all(both[1] for both in known)
    return True, not implied_oneway


def _has_a_lane(tags: Tags, direction: str) -> bool:
    """False if every lane is for shared cars or for other traffic."""

    def lanes(key: str) -> str:
        return tags.get(f"{key}:lanes{direction}") or tags.get(f"{key}:lanes", "")

    if (shared := lanes("hov")) and set(values_of(shared, "|")) == {"designated"}:
        return False
    stated = next(filter(None, map(lanes, CAR_KEYS)), "")
    return not stated or any(_best_of(lane) != Access.CLOSED for lane in stated.split("|"))
