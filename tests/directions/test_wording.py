"""Languages, units, summaries and the printed table."""

import re
import string
import tomllib
from pathlib import Path

import pytest
from maps import at, random_trips

import navproto
from navproto.base.options import LANGUAGES
from navproto.base.units import METRES_IN, distance
from navproto.export.text import folded, route_table


def test_every_language_has_every_phrase_with_the_same_blanks():
    book = tomllib.loads((Path(navproto.__file__).parent / "directions/phrases.toml").read_text("utf-8"))

    def blanks(value):
        if isinstance(value, dict):
            return {key: blanks(item) for key, item in value.items() if key != "ordinals"}
        if isinstance(value, list):
            return [blanks(item) for item in value]
        return {name for _, name, _, _ in string.Formatter().parse(value) if name}

    assert set(book) == set(LANGUAGES)
    for words in book.values():
        assert blanks(words["steps"] | words.pop("walking")) == blanks(words["steps"])
    assert blanks(book["ko"]) == blanks(book["de"]) == blanks(book["en"])


@pytest.mark.parametrize(
    ("lang", "words", "summary"),
    [
        ("en", "Turn left onto {side} Lane", "via High Street and {side} Lane"),
        ("de", "Links abbiegen auf {side} Lane", "über High Street und {side} Lane"),
        ("ko", "{side} Lane 방향으로 좌회전하세요", "High Street, {side} Lane 경유"),
    ],
)
def test_languages_leave_names_as_they_are(new_map, lang, words, summary):
    m = (
        new_map(a=(0, 0), b=(200, 0), c=(400, 0), n=(200, 200))
        .way("abc", name="High Street")
        .way("bn", name="{side} Lane")
    )
    [route] = m.routes("a", "n", lang=lang)
    assert (route.steps[1].instruction, route.steps[1].type, route.summary) == (words, "turn", summary)


@pytest.mark.parametrize(("north_m", "side"), [(20, "left"), (-20, "right"), (0, None)])
def test_the_side_of_arrival(new_map, north_m, side):
    m = new_map(a=(0, 0), b=(400, 0)).way("ab")
    step = m.routes("a", at(300, north_m))[0].steps[-1]
    assert step.modifier == side
    assert step.instruction.endswith(f", on the {side}") == bool(side)


def test_a_summary_names_major_roads_and_a_motorway_by_its_number(new_map):
    m = new_map(a=(0, 0), b=(900, 0), c=(1500, 0), d=(2100, 0)).way("ab", name="Long Lane")
    m.way("bc", highway="primary", name="High Road").way("cd", highway="motorway", name="Freeway", ref="I 5;US 30")
    assert m.routes("a", "d")[0].summary == "via High Road and I 5"


def test_new_names_fold_into_the_decision_before(new_map):
    m = new_map(a=(0, 0), b=(300, 0), c=(600, 0), d=(900, 0), e=(1200, 0), n=(900, 200))
    routes = (
        m.way("ab", name="One").way("bc", name="Two").way("cde", name="Three").way("dn", name="Four").routes("a", "n")
    )
    trip = routes.to_dict()
    assert [step["type"] for step in trip["routes"][0]["steps"]] == ["depart", "new name", "new name", "turn", "arrive"]
    lines = folded(trip["routes"][0]["steps"])
    assert sum(line["duration_s"] for line in lines) == pytest.approx(routes[0].duration_s, abs=0.05)
    assert "1.  900 m  Head east on One (→ Three)\n  2.  200 m  Turn left onto Four" in route_table(trip, steps=True)
    assert trip == routes.to_dict()


@pytest.mark.parametrize(
    ("metres", "units", "text"),
    [
        (999.4, "km", "999 m"),
        (999.6, "km", "1.0 km"),
        (77, "mi", "250 ft"),
        (161, "mi", "0.1 mi"),
        (2100, "mi", "1.3 mi"),
    ],
)
def test_distances(metres, units, text):
    assert distance(metres, units) == text


def test_units_are_the_citys_unless_asked_for_and_json_stays_metric(case):
    city, trip = case("mini-roundabout"), ("51.998201,-1.0", "52.0,-0.997079")  # in England
    own, metric = city.routes(*trip), city.routes(*trip, units="km")
    assert (" 0.2 mi " in repr(own), " 400 m " in repr(metric)) == (True, True)
    assert own.to_dict() == metric.to_dict() | {"units": "mi"}


@pytest.mark.parametrize("units", ["km", "mi"])
def test_the_tables_extras_are_the_differences_of_what_it_shows(helsinki, units):
    def amount(text):
        sizes = METRES_IN | {"h": 3600, "min": 60, "s": 1}
        total = sum(float(number) * sizes[unit] for number, unit in re.findall(r"([\d.]+) (\w+)", text))
        return -total if text.startswith("-") else total

    compared = 0
    for trip in random_trips(helsinki, 20, seed=3):
        first, *later = (
            re.split(r"  +", line)
            for line in repr(helsinki.routes(*trip, method="exact", units=units)).splitlines()[4:]
        )
        for _, time, extra_time, length, extra_length, *_ in later:
            assert amount(first[1]) + amount(extra_time) == amount(time)
            if first[2].split()[1] == length.split()[1]:
                assert amount(first[2]) + amount(extra_length) == pytest.approx(amount(length))
                compared += 1
    assert compared > 20


def test_the_table_shows_the_departure_arrival_and_range(new_map):
    trip = new_map(a=(0, 0), b=(2000, 0)).way("ab").routes("a", "b", depart="2026-03-02 23:59").to_dict()
    assert "Likely" not in route_table(trip)
    trip["routes"][0] |= {"duration_range_s": [250, 430], "arrive": "2026-03-03T00:03:40+01:00"}
    text = route_table(trip)
    assert "At   Mon 2026-03-02 23:59" in text
    assert "4-8 min  Tue 00:04" in text


@pytest.mark.parametrize(
    ("lang", "toward_road", "toward_the_end"),
    [
        ("en", "Keep left toward Mill Lane", "Keep right toward the destination"),
        ("de", "Links halten, Richtung Mill Lane", "Rechts halten, Richtung Ziel"),
        ("ko", "갈림길에서 왼쪽으로 가세요 (Mill Lane 방면)", "갈림길에서 오른쪽으로 가세요 (목적지 방면)"),
    ],
)
def test_a_fork_with_no_name_or_sign_says_where_it_leads(new_map, lang, toward_road, toward_the_end):
    m = new_map(a=(0, 0), b=(0, 300), l=(-100, 600), r=(100, 600), w=(-400, 600), e=(0, 600))
    m.ways("ab", "bl", "br").way("wle", name="Mill Lane")
    left, right = (m.routes("a", end, lang=lang)[0].steps[1] for end in "wr")
    assert (left.instruction, left.toward, right.instruction) == (toward_road, "Mill Lane", toward_the_end)


@pytest.mark.parametrize(
    ("tags", "lang", "summary"),
    [
        ({"ref": "7", "name": "Coast Road"}, "en", "via Coast Road"),
        ({"ref": "7"}, "en", "via Road 7"),
        ({"ref": "7;12a", "highway": "primary"}, "de", "über Straße 7 / 12a"),
        ({"name": "7"}, "ko", "7번 도로 경유"),
        ({"name": "7th Avenue"}, "en", "via 7th Avenue"),
    ],
)
def test_no_summary_is_a_bare_number(new_map, tags, lang, summary):
    m = new_map(a=(0, 0), b=(900, 0)).way("ab", **{"highway": "motorway"} | tags)
    assert m.routes("a", "b", lang=lang)[0].summary == summary
