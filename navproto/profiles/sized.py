"""A profile for a vehicle of a given size, and which sizes a map treats alike."""

import dataclasses
import hashlib
import math
from collections.abc import Iterable, Mapping

from ..base.vehicle_size import MOST, Size
from ..osm.extract import Tags
from .access import Access
from .conditions import SUFFIX, clauses_in
from .profile import Profile
from .sizes import MEASURE_OF_WORD, USUAL_HEIGHT_BAR, exceeds

# Above this a vehicle is a heavy goods vehicle, `hgv`.
_HEAVY_T = 3.5
# A vehicle is taken to have as few axles as carry this much each.
_MOST_T_AN_AXLE = 9.0


def with_size(profile: Profile, size: Size) -> Profile:
    """The profile that reads every limit of a map for a vehicle of this size."""
    measures, unsized = _measures(profile.size, size), profile.unsized or profile
    if measures["weight"] > _HEAVY_T:
        profile = as_heavy(profile)
    elif not is_heavy(profile):
        profile = _as_van(profile)
    return dataclasses.replace(profile, size=measures, is_sized=True, unsized=unsized)


def for_any_size(profile: Profile) -> Profile:
    """It fits every limit, and a condition on its size may hold or not, like one on the hour."""
    return dataclasses.replace(profile, size={name: n for name, n in profile.size.items() if name not in _LARGEST})


def is_heavy(profile: Profile) -> bool:
    return "hgv" in profile.vehicles


def _as_van(profile: Profile) -> Profile:
    """A light vehicle with a size may be carrying goods. So it obeys what `goods` forbids, and gains nothing by it."""
    if "goods" in profile.lesser_vehicles:
        return profile
    return dataclasses.replace(profile, lesser_vehicles=("goods",), access_keys=("goods", *profile.access_keys))


def as_heavy(profile: Profile) -> Profile:
    """With the access, one-ways, tolls, turn restrictions and speed limits of a heavy goods vehicle."""
    vehicles, lesser = ("hgv", "motor_vehicle", "vehicle"), ("goods", "motorcar")
    if is_heavy(profile):
        return profile
    keys = ("hgv", *lesser, "motor_vehicle", "vehicle", "access")
    return dataclasses.replace(
        profile,
        vehicles=vehicles,
        lesser_vehicles=lesser,
        access_keys=keys,
        own_access_values=dict.fromkeys(["truck", "trucks"], Access.OPEN)
        | dict.fromkeys(["delivery", "loading"], Access.DESTINATION),
        other_ways={kind: way._replace(keys=("hgv", "goods", *way.keys)) for kind, way in profile.other_ways.items()},
        oneway_keys=("oneway:hgv", *profile.oneway_keys),
        toll_keys=("toll:hgv", *profile.toll_keys),
        maxspeed_keys=("maxspeed:hgv", *profile.maxspeed_keys),
    )


def measures_by_weight(tonnes: float) -> dict[str, float]:
    """The one figure stands for both what the vehicle weighs and what it may weigh."""
    axles = max(2, math.ceil(tonnes / _MOST_T_AN_AXLE))
    by_axles = {"axles": axles, "wheels": 2 * axles, "axleload": tonnes / axles}
    return dict.fromkeys(["weight", "maxweight", "weightrating"], tonnes) | by_axles


def _measures(usual: Mapping[str, float], size: Size) -> dict[str, float]:
    given = {name.partition("_")[0]: value for name, value in size._asdict().items() if value is not None}
    return {**usual, **given, **(measures_by_weight(size.weight_t) if size.weight_t else {})}


_LARGEST = _measures({}, Size(**MOST))


def size_note(profile: Profile) -> str:
    figures = "{height:g} m high, {width:g} m wide, {length:g} m long and {weight:g} t".format_map(profile.size)
    return (
        f"For a vehicle of {figures}. Only what is mapped is known, and many limits are not: "
        "the signs on the road come first."
    )


def limits_in(tags: Tags) -> list[tuple[str, str]]:
    """The tags whose meaning may depend on a vehicle's size."""
    bar = [("maxheight", USUAL_HEIGHT_BAR)] if "height_restrictor" in tags.get("barrier", "") else []
    return [(key, text) for key, text in (*tags.items(), *bar) if _is_a_limit(key, text)]


def _is_a_limit(key: str, text: str) -> bool:
    if key.endswith(SUFFIX):
        return key.partition(":")[0] in MEASURE_OF_WORD or any(sign in text for sign in "<>=")
    return ":lanes" not in key and exceeds(_LARGEST, key, text)


def depends_on_size(profile: Profile, tags: Tags) -> bool:
    return profile.is_sized and bool(limits_in(tags))


def is_over_a_limit(profile: Profile, tags: Tags) -> bool:
    return any(exceeds(profile.size, key, text) for key, text in limits_in(tags))


def has_conditional_speed(tags: Tags) -> bool:
    return any(key.startswith("maxspeed") and key.endswith(SUFFIX) for key in tags)


def size_class(profile: Profile, limits: Iterable[tuple[str, str]]) -> str:
    """Sizes of one mode that have the same class read a map with these limits alike."""
    readings: list[object] = [is_heavy(profile)]
    for key, text in limits:
        if key.endswith(SUFFIX):
            readings.append([(one, exceeds(profile.size, key, one.value)) for one in clauses_in(profile, {key: text})])
        else:
            readings.append(exceeds(profile.size, key, text))
    return hashlib.sha256(ascii(readings).encode()).hexdigest()[:16]
