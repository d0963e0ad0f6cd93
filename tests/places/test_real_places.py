"""How often a trip ends at the towns, stations, postcodes and brands of a real map, as its raw tags have them."""

import contextlib
import random
from collections import defaultdict
from statistics import fmean

import osmium
import pytest
from maps import metres_between
from raw_tags import tags_of

from navproto import NavprotoError

LOCALITIES = ("city", "town", "village", "suburb", "quarter", "neighbourhood", "hamlet")
KEYS = ("place", "railway", "addr:postcode", "brand")
RIGHT_M = 300


def tagged_elements(path):
    """The tags and middle of each node and way of interest."""
    for element in osmium.FileProcessor(str(path)).with_locations().with_filter(osmium.filter.KeyFilter(*KEYS)):
        nodes = [element] if element.is_node() else element.nodes if element.is_way() else []
        if points := [node.location for node in nodes if node.location.valid()]:
            yield tags_of(element), (fmean(point.lat for point in points), fmean(point.lon for point in points))


def trials(city, path, station_form):
    """By kind: each text, the start of its trip, and the points that are right."""
    rng, found = random.Random(1), defaultdict(list)
    elements, postcodes, brands = list(tagged_elements(path)), defaultdict(list), defaultdict(list)
    starts = [point for tags, point in elements if "addr:postcode" in tags]
    for tags, point in elements:
        if "name" in tags and tags.get("place") in LOCALITIES:
            found["towns"].append((tags["name"], rng.choice(starts), point))
        if "name" in tags and tags.get("railway") in ("station", "halt"):
            forms = ("{} station", station_form)
            found["stations"] += [(form.format(tags["name"]), rng.choice(starts), point) for form in forms]
        postcodes[tags.get("addr:postcode")].append(point)
        brands[tags.get("brand")].append(point)
    for code in sorted(filter(None, postcodes)):
        found["postcodes"].append((code, rng.choice(starts), tuple(map(fmean, zip(*postcodes[code], strict=True)))))
    for brand in sorted(filter(None, brands)):
        start = rng.choice(starts)
        found["brands"].append((brand, start, min(brands[brand], key=lambda point: seconds(city, start, point))))
    return found


def seconds(city, origin, destination):
    with contextlib.suppress(NavprotoError):
        return city.routes(origin, destination, 1)[0].duration_s
    return float("inf")


def is_right(city, kind, text, start, point):
    """A refusal or a question is a miss. A brand may also be a quicker branch that has its name but not its tag."""
    with contextlib.suppress(NavprotoError):
        routes = city.routes(start, text, 1)
        end = routes.destination
        is_branch = kind == "brands" and end.label.casefold().startswith(text.casefold())
        is_quicker = is_branch and routes[0].duration_s <= seconds(city, start, point)
        return is_quicker or metres_between((end.lat, end.lon), point) <= RIGHT_M
    return False


@pytest.mark.parametrize(("name", "station_form"), [("aachen-2021.osm.pbf", "Bahnhof {}"), ("helsinki", "{} asema")])
def test_hit_rates_on_real_places(data, real_city, name, station_form):
    city = real_city(name)
    by_kind = trials(city, data(name), station_form)
    assert sorted(by_kind) == ["brands", "postcodes", "stations", "towns"]
    for kind, own in by_kind.items():
        misses = [trial[0] for trial in own if not is_right(city, kind, *trial)]
        print(f"{name}: {len(own) - len(misses)} of {len(own)} {kind}; missed {misses}")
        assert len(misses) <= 0.1 * len(own), misses
