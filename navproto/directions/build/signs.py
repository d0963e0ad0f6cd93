"""What the signs say: the numbers of exits, and the places and roads that a road leads to."""

import numpy as np

from ...base.arrays import Array
from ...base.geo import turn_angle
from ...kernels.directions.layout import same_number, same_road
from ...network.roads import Roads
from ...osm.extract import Extract, Tags
from ..names import Sign, listed
from .arms import Arms

NO_SIGN = ("", "", "")


def read_signs(extract: Extract, roads: Roads, arms: Arms) -> tuple[Array, list[Sign]]:
    """For each edge, the index of its sign in the list. Sign 0 is blank."""
    numbers = {NO_SIGN: 0}
    on_ways = [
        (_on_way(tags, ":forward"), _on_way(tags, ":backward")) if _has_sign(tags) else (NO_SIGN, NO_SIGN)
        for tags in extract.tag_sets
    ]
    both_ways = np.array([[numbers.setdefault(sign, len(numbers)) for sign in pair] for pair in on_ways], np.int32)
    sign = both_ways[roads.tag_set].ravel()
    way_signs = list(numbers)
    for junction, tags in arms.tagged(extract, "motorway_junction"):
        for edge, side in _exits_at(arms, junction):
            sign[edge] = numbers.setdefault(_at_exit(tags, side, way_signs[sign[edge]]), len(numbers))
    return sign, list(numbers)


def _has_sign(tags: Tags) -> bool:
    return "junction:ref" in tags or "destination" in " ".join(tags)


def _on_way(tags: Tags, direction: str) -> Sign:
    # On a two-way road, a sign with no direction could face either way.
    implied = tags.get("highway", "").startswith("motorway")
    oneway = tags.get("oneway", "yes" if implied else "no")
    faces_driver = oneway in (("yes", "true", "1") if direction == ":forward" else ("-1",))

    def value(key: str) -> str:
        text = tags.get(key + direction) or (tags.get(key, "") if faces_driver else "")
        return ";".join(item for item in listed(text) if item != "none")

    # The main road through a junction may carry the junction's number too.
    number = tags.get("junction:ref", "").strip() if tags.get("highway", "").endswith("_link") else ""
    return number, value("destination") or value("destination:street"), value("destination:ref")


def _exits_at(arms: Arms, junction: int) -> list[tuple[int, str]]:
    """The edges that leave the main road here, each with its side."""
    table, here = arms.table, arms.of(junction)
    came = min((arm for arm in here if table["inward"][arm]), key=table["link"].item, default=None)
    onward = [arm for arm in here if table["outward"][arm] and arm != came]
    if came is None or not onward:
        return []
    angle = {arm: turn_angle(table["bearing"].item(came) + 180, table["bearing"].item(arm)) for arm in onward}

    def unlikeness(arm: int) -> tuple[bool, bool, float]:
        carries_on = same_number(table[came], table[arm]) or same_road(table[came], table[arm])
        return table["link"][arm], not carries_on, abs(angle[arm])

    main = min(onward, key=unlikeness)
    if table["link"][came] or not table["link"][main]:  # else the main road ends, and every way on is an exit
        return [(arm, "left" if angle[arm] < angle[main] else "right") for arm in onward if arm != main]
    return [(arm, "left" if angle[arm] < max(angle.values()) else "right") for arm in onward]


def _at_exit(node: Tags, side: str, on_way: Sign) -> Sign:
    way_number, places, roads = on_way
    number = (node.get(f"ref:{side}") or node.get("ref", "")).strip()
    if way_number.startswith(number):  # the way's is the more exact: 12B at junction 12
        number = way_number
    older_places = node.get(f"exit_to:{side}") or node.get("exit_to") or node.get("name", "")
    return number, places or ";".join(listed(older_places)), roads
