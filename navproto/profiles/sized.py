"""A profile for a vehicle of a given size, and which sizes a map treats alike."""

import dataclasses
import hashlib
import math
from collections.abc import Iterable, Mapping

from ..base.vehicle_size import Size
from ..osm.extract import Extract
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
    return dataclasses.replace(profile, size=measures, is_sized=True, unsized=unsized)


def as_heavy(profile: Profile) -> Profile:
    """With the access, one-ways, tolls, turn restrictions and speed limits of a heavy goods vehicle."""
    vehicles, lesser = ("hgv", "motor_vehicle", "vehicle"), ("goods", "motorcar")
    if profile.vehicles == vehicles:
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


def size_note(profile: Profile) -> str:
    figures = "{height:g} m high, {width:g} m wide, {length:g} m long and {weight:g} t".format_map(profile.size)
    return (
        f"For a vehicle of {figures}. Only what is mapped is known, and many limits are not: "
        "the signs on the road come first."
    )


def limits_in(extract: Extract) -> list[tuple[str, str]]:
    """Each distinct tag whose meaning may depend on a vehicle's size."""
    of_nodes, of_relations = (tags for _, tags in extract.node_tags), (one.tags for one in extract.restrictions)
    words = tuple(MEASURE_OF_WORD)
    found = {
        (key, text)
        for group in (extract.tag_sets, of_nodes, of_relations)
        for tags in group
        for key, text in tags.items()
        if key.startswith(words) or (key.endswith(SUFFIX) and any(sign in text for sign in "<>="))
    }
    if any(tags.get("barrier") == "height_restrictor" for _, tags in extract.node_tags):
        found.add(("maxheight", USUAL_HEIGHT_BAR))
    return sorted(found)


def size_class(profile: Profile, limits: Iterable[tuple[str, str]]) -> str:
    """Sizes of one mode that have the same class read the map with these `limits_in` it alike, so share a network."""
    readings: list[object] = [profile.is_sized, profile.access_keys]
    for key, text in limits:
        if key.endswith(SUFFIX):
            readings.append([(one, exceeds(profile.size, key, one.value)) for one in clauses_in(profile, {key: text})])
        else:
            readings.append(exceeds(profile.size, key, text))
    return hashlib.sha256(ascii(readings).encode()).hexdigest()[:16]
