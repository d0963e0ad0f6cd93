"""A trip to a sight, station, hospital or stadium ends there, under each of its names, or says that it may not."""

import re

import pytest
from raw_landmarks import Landmarks

from navproto import NavprotoError

DOUBT = re.compile("approximate match|also fits|from the road where|it is a walk of|is the nearest")


def misses(city, landmarks, start):
    """For each name whose trip ends elsewhere, what was said of it. A question or a refusal is a miss."""
    said = {}
    for name in sorted(landmarks.by_name):
        try:
            routes = city.routes(start, name, 1)
        except NavprotoError as error:
            said[name] = str(error)
            continue
        if not landmarks.is_at(name, *routes[0].geometry["coordinates"][-1]):
            said[name] = " ".join(filter(DOUBT.search, routes.warnings))
    return said


@pytest.mark.parametrize(
    ("name", "start"), [("aachen-2021.osm.pbf", "Vaalser Straße 459"), ("helsinki", "Fabianinkatu 12")]
)
def test_trips_end_at_real_landmarks(data, real_city, name, start):
    city, landmarks = real_city(name), Landmarks(data(name))
    said, count = misses(city, landmarks, city.find(start)[0]), len(landmarks.by_name)
    print(f"{name}: {count - len(said)} of {count} names; missed {said}")
    assert count > 100
    assert len(said) <= 0.03 * count, said
    assert all(said.values()), said


@pytest.fixture(scope="module")
def coast(abroad):
    m = abroad("GB")
    m.place(5000, name="Bigton", place="city").place(300, name="Smallby", place="town")
    m.place(5200, name="Bigton Central", railway="station").place(400, name="Smallby Central", railway="station")
    m.place(100, name="Hauptbahnhof", highway="bus_stop").street("Central Station", 700, 200)
    m.place(1100, name="Central Station", railway="station", station="subway", wikipedia="en:Central Station")
    m.place(2000, name="Sea Hall", alt_name="Aquarama", tourism="aquarium").street("Aquarama", 3000, 100)
    m.place(2600, name="Aquarama", railway="station", station="light_rail")
    m.place(3500, name="Old Anchor", tourism="artwork").place(3900, name="Old Anchor", railway="tram_stop")
    m.place(4000, name="Abbey Road", tourism="museum").street("Abbey Road", 4500, 100)
    m.node("a", (6000, 30)).node("b", (6100, 30)).way("ab", highway="footway", name="Wildwood")
    m.place(6500, name="Wildwood", railway="station", station="light_rail")
    m.area(6800, -500, 8800, 500, name="Gull Island", place="island", wikipedia="en:Gull Island")
    m.place(7000, name="Newport", place="town").place(-9000, name="Newport", place="town", population="90000")
    m.place(8500, name="Gull Island", amenity="ferry_terminal").place(2500, 900, name="Wessex", place="county")
    m.place(7500, 600, name="Holm", place="island").place(7500, 650, name="Holm", place="suburb")
    m.street("Zoo Road", 1500, 300).place(1800, name="Tram Station/Oregon Zoo", highway="bus_stop")
    return m.area(5400, 0, 5600, 200, name="Museum Island", place="island")


@pytest.mark.parametrize(
    ("text", "x"),
    {
        "Aquarama": 2000, "Aquarama station": 2600, "Old Anchor": 3500, "Wildwood": 6500,
        "Hauptbahnhof": 5200, "Hbf": 5200, "central station": 5200, "hlavní nádraží": 5200, "Smallby Hbf": 400,
        "Newport, Gull Island": 7000, "Bigton, Wessex": 5000, "Museum Island, Bigton": 5500, "Gull Island": 7800,
        "Bigton, Holm": 7500,
    }.items(),
)  # fmt: skip
def test_the_place_comes_before_what_is_named_after_it_or_lies_around_it(coast, text, x):
    (east, _), place, _ = coast.meant(text)
    assert (east, place.note) == (x, "")


def test_a_road_with_a_street_word_keeps_its_name_and_the_sight_is_mentioned(coast):
    _, place, warnings = coast.meant("Abbey Road")
    assert place.kind == "street"
    assert "also fits the museum" in warnings


@pytest.mark.parametrize("text", ["Smallby, Mercia County", "Smallby, Mercia"])
def test_a_county_that_the_map_lacks_is_left_out_with_a_note(coast, text):
    (east, _), place, _ = coast.meant(text)
    assert east == 300
    assert "mercia" in place.note


def test_a_state_before_a_name_is_part_of_it(coast):
    assert coast.meant("Oregon Zoo")[0] == (1800, 0)


def test_the_main_station_is_named(coast):
    assert "Bigton Central was taken as the main station" in coast.meant("Hbf")[2]
