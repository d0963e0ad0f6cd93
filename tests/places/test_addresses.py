"""Places as people type them."""

import functools
import random
import re
import unicodedata

import osmium
import pytest
from maps import Map, at, metres_between

from navproto import AmbiguousPlaceError, PlaceError

STREETS = {
    "Vaalser Straße": ["459", "8"], "Büchel": ["18-20"], "Alexanderstraße": ["69,71"], "Auf der Hörn": ["60", "60a"],
    "5th Avenue": ["350"], "15th Avenue": ["350"], "Elm Road": ["2", "4", "12", "3"], "Elm Close": ["2"],
    "Elk Road": ["8"], "Northwest Glisan Street": ["1200"], "Northeast Glisan Street": ["1200"],
    "Queens Boulevard": ["41-07", "41-15", "41-43"], "St John's Road": ["7"], "John Street": ["7"],
    "Baker Street": ["221B"], "North Street": ["5"], "Viale Monza": ["12"], "Via Dante Alighieri": ["3"],
    "Avenida Afonso Pena": ["100"], "Boulevard Saint-Michel": ["9 bis"], "Calle de Alcalá": ["50"],
    "улица Ленина": ["5", "5 к2", "7А", "12/1"], "Ленинский проспект": ["30 с1"], "1-я Тверская-Ямская улица": ["4"],
    "유성대로654번길": ["10"], "대학로": ["99", "12-14"], "Flat Lane": ["1"], "Avenue Road": ["6"],
    "Broadway": ["123 1/2", "Unit 3", "100"], "West 42nd Street": ["9"],
}  # fmt: skip


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    """Each street is a row, 100 m above the last, and all cross Spine Road."""
    m = Map(tmp_path_factory.mktemp("town") / "town.osm")
    for row, (street, numbers) in enumerate(STREETS.items()):
        m.node((row, 0), (0, 100 * row)).node((row, 1), (500, 100 * row)).way(((row, 0), (row, 1)), name=street)
        for i, number in enumerate(numbers):
            m.house((100 * (i + 1), 100 * row + 10), number, street, addr__city="Aachen", addr__postcode="52074")
    m.way(tuple((row, 0) for row in range(len(STREETS))), name="Spine Road")
    m.node("h", (-500, 0)).way(
        ("h", (0, 0)), name="한밭대로", name__en="Hanbat-daero", alt_name="Old Ring", ref="B 264"
    )
    m.node("station", (200, 50), name="Aachen Hauptbahnhof", railway="station").node(
        "ms", (9, 9), name="Marks & Spencer", shop="clothes"
    )
    for i, x in enumerate((0, 4000)):
        m.node(f"shop{i}", (x, -50), name="Corner Shop", shop="kiosk").node(
            f"village{i}", (x, -300), name=["Weston", "Easton"][i], place="village"
        )
        m.node(f"p{i}", (x, -100)).node(f"q{i}", (x + 200, -100)).way((f"p{i}", f"q{i}"), name="Church Lane")
    m.node("b1", (300, -20)).node("b2", (320, -20)).node("b3", (320, -40))
    m.way(("b1", "b2", "b3", "b1"), highway=None, building="yes", addr__housenumber="77", addr__street="Spine Road")
    m.way(("b1", "b3", "b2", "b1"), highway=None)
    m.relation(
        [("outer", ("b1", "b3", "b2", "b1"))], type="multipolygon", addr__housenumber="79", addr__street="Spine Road"
    )
    m.node("bare", (10, 400), addr__housenumber="81").relation(
        [("house", "bare")], type="associatedStreet", name="Spine Road"
    )
    m.node("farm", (700, 0), addr__housenumber="3", addr__place="Gut Melaten")
    m.node("i1", (20, 1000), addr__housenumber="100", addr__street="Spine Road").node(
        "i2", (20, 1200), addr__housenumber="108", addr__street="Spine Road"
    )
    m.way(("i1", "i2"), highway=None, addr__interpolation="even")
    return m.load()


EXACT = {
    "Vaalser Straße 459": [
        "459 vaalser strasse",
        "Vaalser Str. 459, 52074 Aachen",
        "Vaalserstr 459",
        "VAALSER STRASSE 459 AACHEN",
        "Aachen, Vaalser Straße 459, Deutschland",
    ],
    "Büchel 18-20": ["Büchel 18", "Buechel 20", "buchel 18", unicodedata.normalize("NFD", "Büchel 18"), "Büchel 18–20"],
    "Alexanderstraße 69,71": ["Alexanderstraße 71", "Alexander Str 69"],
    "Auf der Hörn 60a": ["Auf der Hörn 60 A", "60a auf der hoern"],
    "5th Avenue 350": [
        "350 5th Ave",
        "350 Fifth Avenue",
        "350 5th Ave, Washington, D.C.",
        "350 5TH AVE, NY",
    ],
    "15th Avenue 350": ["350 15th Ave"],
    "Elm Road 2": ["2 Elm Rd", "2, Elm Road, Aachen, UK"],
    "Elm Close 2": ["2 Elm Cl"],
    "Northwest Glisan Street 1200": ["1200 NW Glisan St", "1200 N.W. Glisan St., OR", "1200 Glisan St NW"],
    "Queens Boulevard 41-07": ["41-07 Queens Blvd"],
    "St John's Road 7": ["7 Saint Johns Rd", "7 St. John’s Road"],
    "John Street 7": ["7 John St"],
    "Baker Street 221B": ["221b Baker St", "221 B Baker Street"],
    "North Street 5": ["5 North St", "5 N St"],
    "Viale Monza 12": ["V.le Monza, 12", "viale monza n. 12"],
    "Avenida Afonso Pena 100": ["Av. Afonso Pena, 100"],
    "Boulevard Saint-Michel 9 bis": ["9 bis bd St Michel", "9bis, boulevard Saint Michel"],
    "Calle de Alcalá 50": ["C/ de Alcala 50"],
    "улица Ленина 5": ["ул. Ленина, д. 5", "Ленина ул 5", "ulitsa Lenina 5", "УЛ.ЛЕНИНА 5"],
    "улица Ленина 5 к2": ["ул. Ленина, дом 5, корпус 2", "Ленина улица 5к2"],
    "улица Ленина 7А": ["ул Ленина 7а", "ул Ленина 7 a", "ул Ленина 7 литА"],
    "улица Ленина 12/1": ["ул Ленина 12/1"],
    "Ленинский проспект 30 с1": ["Ленинский пр-т, 30 стр. 1", "просп. Ленинский 30с1"],
    "1-я Тверская-Ямская улица 4": ["ул. 1-я Тверская-Ямская, 4", "Первая Тверская-Ямская ул 4"],
    "West 42nd Street 9": ["9 W Forty-Second St"],
    "유성대로654번길": ["유성대로 654번길"],
    "유성대로654번길 10": ["유성대로 654번길 10"],
    "대학로 99": ["대학로99"],
    "한밭대로": ["한밭 대로", "Hanbat-daero", "hanbat daero", "Old Ring"],
    "B 264": ["B264"],
    "Broadway 123 1/2": ["123 1/2 Broadway"],
    "Broadway Unit 3": ["Unit 3 Broadway, Aachen"],
    "Flat Lane 1": ["1 Flat Lane"],
    "Avenue Road 6": ["6 Avenue Rd"],
    "Elm Road & Spine Road": ["Elm Road & Spine Road", "Elm Rd and Spine Rd", "Elm Rd / Spine Rd, Aachen"],
    "Aachen Hauptbahnhof": ["aachen hbf", "Aachen central station"],
    "Marks & Spencer": ["marks and spencer"],
    "Spine Road 77": ["77 Spine Road"],
    "Spine Road 79": ["79 Spine Road"],
    "Spine Road 81": ["81 Spine Road"],
    "Gut Melaten 3": ["Gut Melaten 3"],
}


@pytest.mark.parametrize(
    ("label", "text"), [(label, text) for label, texts in EXACT.items() for text in [label, *texts]]
)
def test_exact_matches(town, label, text):
    place = town.routes(text, at(0, 0), 1).origin
    assert (place.label.removesuffix(", Aachen"), place.note) == (label, "")
    assert town.find(text)[0] == place == town.find(place.label)[0]


@pytest.mark.parametrize(
    ("text", "label", "xy"),
    [
        ("Vaalser Strase 459", "Vaalser Straße 459", (100, 10)),
        ("Valser Str 459", "Vaalser Straße 459", (100, 10)),
        ("ул. Леинна 5", "улица Ленина 5", None),
        ("8 Elm Road", "Elm Road 8", (250, 610)),  # the exact name beats Elk Road's mapped 8
        ("104 Spine Road", "Spine Road 104", (20, 1100)),
        ("900 Elm Road", "Elm Road", None),
        ("43 Queens Blvd", "Queens Boulevard", None),
        ("350 5ht Avenue", "5th Avenue 350", None),
        ("Ground Floor Flat, Rose Court, 221B Baker Street, Earls Court", "Baker Street 221B", None),
        ("12345 Baker St", "Baker Street", None),
        ("100 Broadway Seattle", "Broadway 100", None),
        ("Via Dante 3", "Via Dante Alighieri 3", None),
        ("350 5th Ave. #12", "5th Avenue 350", None),
        ("350 5th Ave Apt 3, NY", "5th Avenue 350", None),
        ("350 5TH AVE, Suite 4B, New York", "5th Avenue 350", None),
        ("Flat 3, 2 Elm Road", "Elm Road 2", None),
        ("2nd Floor, 2 Elm Road", "Elm Road 2", None),
        ("Ленина ул 5, кв. 12", "улица Ленина 5", None),
        ("Vaalser Straße 459, 52062 Aachen", "Vaalser Straße 459", None),
        ("Elm Rd & Spine Rd, Easton", "Elm Road & Spine Road", None),
        ("Vaalser Straße 459, 12", "Vaalser Straße 459", None),
        ("Vaalser Straße 459, Köln", "Vaalser Straße 459", None),
        ("221B Baker Street, London NW1 6XE", "Baker Street 221B", None),
        ("대전광역시 유성구 대학로", "대학로", None),
    ],
)
def test_approximate_matches_say_so(town, text, label, xy):
    routes = town.routes(text, at(0, 0), 1)
    assert (routes.origin.label.removesuffix(", Aachen"), routes.origin.approximate) == (label, True)
    assert "approximate" in routes.warnings[0]
    assert xy is None or metres_between((routes.origin.lat, routes.origin.lon), at(*xy)) < 1


@pytest.mark.parametrize(
    "text",
    [
        "350 6th Ave",
        "350 25th Ave",
        "2 Elm Drive",
        "1200 SE Glisan St",
        "1200 Glisan St SE",
        "xyzzy plugh",
        "12 Nowhere Street, Aachen",
        "?!",
    ],
)
def test_no_match(town, text):
    assert town.find(text) == []
    with pytest.raises(PlaceError, match="Nothing in this city"):
        town.routes(text, at(0, 0))


@pytest.mark.parametrize("text", ["Church Lane", "Corner Shop", "5 Church Lane"])
def test_namesakes_far_apart_are_listed_in_a_form_to_paste_back(town, text):
    with pytest.raises(AmbiguousPlaceError) as caught:
        town.routes(text, at(0, 0))
    assert len(caught.value.candidates) == 2
    for place in caught.value.candidates:
        assert place.label in str(caught.value)
        pasted = town.routes(place.label, at(0, 900)).origin
        assert (pasted.lat, pasted.lon, pasted.kind) == (place.lat, place.lon, place.kind)
    assert town.routes(f"{text}, Easton", at(0, 900)).origin.lon > at(3000, 0)[1]


def test_a_long_street_with_few_nodes_is_one_street(new_map):
    m = new_map(a=(0, 0), b=(5000, 0)).way("ab", name="Long Road").house((2500, 10), "7", "Long Road")
    [place] = m.load().find("Long Road")
    assert metres_between((place.lat, place.lon), at(2500, 0)) < 200


def test_prefixes_are_completed(town):
    assert [place.label for place in town.find("Elm", 2)] == ["Elm Close, Aachen", "Elm Road, Aachen"]
    assert town.find("Vaal")[0].label == "Vaalser Straße, Aachen"
    assert town.find("1200 NW Gli")[0].label == "Northwest Glisan Street 1200, Aachen"


@pytest.mark.parametrize(
    "text",
    [
        "50.77, 6.08",
        "50.77 6.08",
        "50,77; 6,08",
        "50,77 6,08",
        "50°46'12\"N 6°4'48\"E",
        "6°4′48″E, 50°46′12″N",
        "geo:50.77,6.08;u=35",
        "(50.77,6.08)",
        "N 50.77 E 6.08",
    ],
)
def test_coordinates(town, text):
    [place] = town.find(text)
    assert (place.lat, place.lon, place.kind) == (pytest.approx(50.77), pytest.approx(6.08), "coordinates")


@pytest.mark.parametrize(
    ("text", "street"),
    {
        "한밭대로": "한밭대로",
        "Hanbat-daero": "한밭대로",
        "유성대로 654번길": "유성대로654번길",
        "대전광역시 유성구 대학로": "대학로",
    }.items(),
)
def test_korean_streets_in_daejeon(real_city, text, street):
    place = real_city("daejeon.overpass.json").find(text)[0]
    assert place.label.split()[0] == street


@functools.cache
def tagged_addresses(path):
    found = []
    for element in (
        osmium.FileProcessor(str(path)).with_locations().with_filter(osmium.filter.KeyFilter("addr:housenumber"))
    ):
        if "addr:street" in element.tags and not element.is_relation():
            points = (
                [element.location] if element.is_node() else [n.location for n in element.nodes if n.location.valid()]
            )
            if points:
                middle = tuple(sum(getattr(point, axis) for point in points) / len(points) for axis in ("lat", "lon"))
                found.append((element.tags["addr:street"], element.tags["addr:housenumber"], middle))
    return found


def casually(street, number, town, rng):
    street = re.sub("(?i)(s)traße", r"\1tr.", street)
    return rng.choice([str.lower, str.upper])(
        rng.choice([f"{street} {number}", f"{number} {street}"]) + rng.choice([", ", " "]) + town
    )


def with_typo(street, rng):
    i, letter = rng.randrange(len(street) - 1), rng.choice("abcdefghijklmnopqrstuvwxyz")
    return street[:i] + rng.choice(
        [street[i + 1 :], letter + street[i:], letter + street[i + 1 :], street[i + 1] + street[i] + street[i + 2 :]]
    )


def hit_rates(city, addresses, town):
    rng = random.Random(1)
    sample = rng.sample(addresses, 300)
    forms = [lambda s, n: f"{s} {n}", lambda s, n: casually(s, n, town, rng), lambda s, n: f"{with_typo(s, rng)} {n}"]
    return [
        sum(
            metres_between((place.lat, place.lon), point) <= 100
            for street, number, point in sample
            for place in city.find(form(street, number), 1)
        )
        / 300
        for form in forms
    ]


@pytest.mark.parametrize(
    ("name", "town", "least"),
    [("aachen-2021.osm.pbf", "Aachen", (0.98, 0.95, 0.9)), ("helsinki", "Helsinki", (0.9, 0.9, 0.85))],
)
def test_hit_rates_on_real_addresses(data, real_city, name, town, least):
    rates = hit_rates(real_city(name), tagged_addresses(data(name)), town)
    print(rates)
    assert all(rate >= floor for rate, floor in zip(rates, least, strict=True)), rates


@pytest.mark.parametrize(
    ("own", "other"),
    [
        ("aachen-2021.osm.pbf", "helsinki"),
        ("helsinki", "aachen-2021.osm.pbf"),
        ("aachen-2021.osm.pbf", "milan.osm.pbf"),
    ],
)
def test_addresses_of_another_city_are_not_taken_silently(data, real_city, own, other):
    for street, number, _ in random.Random(2).sample(tagged_addresses(data(other)), 100):
        assert [place for place in real_city(own).find(f"{street} {number}") if not place.approximate] == []
