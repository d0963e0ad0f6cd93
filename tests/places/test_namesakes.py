"""Which of the places with one name is meant, and the other names that a place goes by."""

import re

import pytest

from navproto import AmbiguousPlaceError, PlaceError


@pytest.fixture(scope="module")
def shire(abroad):
    m = abroad("GB")
    m.place(0, name="Alton", place="city").street("Alton", 6000, 100).place(7000, name="Alton", amenity="pub")
    m.area(-2000, -2000, 8000, 2000, name="Alton", place="city", boundary="administrative", admin_level="8")
    m.place(500, name="Alton Parkway", railway="station").place(520, name="Alton Parkway", highway="bus_stop")
    m.place(8000, name="Alton Parkway", highway="bus_stop").place(800, name="Alton Central", railway="station")
    m.place(1000, name="Newton", place="village", population="9,000").place(5000, name="Newton", place="village")
    m.place(1100, name="Upton", place="village", population="900")
    m.place(5100, name="Upton", place="village", population="1100")
    m.place(1200, name="Old Mill", historic="yes", building="yes")
    m.place(5200, name="Old Mill", building="yes", wikipedia="en:Old Mill")
    m.area(1300, 0, 1350, 50, name="Green Park", leisure="park").area(
        5000, 0, 6000, 600, name="Green Park", leisure="park"
    )
    m.place(2000, name="Soho", place="suburb").place(2500, name="Soho", railway="station", wikipedia="en:Soho station")
    m.place(2900, name="Soho", railway="station", station="subway")
    m.place(3000, name="Weston Railway Station", railway="halt", ref__crs="WSN")
    m.place(3100, name="Beanery", amenity="cafe", addr__housename="Corn Exchange", alt_name="Joe's")
    m.place(7100, name="Beanery", amenity="cafe").place(3200, name="Airport", amenity="pub")
    m.place(3300, name="Museum of Modern Art", tourism="museum").place(3400, name="Hotel Eagle", tourism="hotel")
    m.place(3500, name="Royal Infirmary (RI)", amenity="hospital").place(7400, name="Eagle", amenity="pub")
    m.street("Mill Lane", 3600, 100).street("High Street", 7600, 100)
    m.place(3700, 110, addr__housename="Rosebank", addr__street="Mill Lane", building="house")
    m.place(7700, 110, addr__housename="Rosebank", building="house")
    return m


@pytest.mark.parametrize(
    ("text", "x"),
    {
        "Alton": 0, "Alton city centre": 0, "Alton pub": 7000, "Newton": 1000, "Old Mill": 5200, "Green Park": 5500,
        "Soho": 2000, "Soho, Alton": 2000, "Alton Soho": 2000, "Alton Parkway": 500,
        "Soho station": 2500, "Soho railway station": 2500, "Bahnhof Soho": 2500, "gare de Soho": 2500,
        "Soho tube station": 2900, "Parkway station": 500, "Alton Hbf": 800, "Weston train station": 3000, "WSN": 3000,
        "Corn Exchange": 3100, "Joe's": 3100, "Eagle hotel": 3400, "RI": 3500, "Royal Infirmary": 3500,
        "Rosebank, Mill Lane": 3700, "rosebank high street alton": 7700, "Beanery near Soho": 3100,
    }.items(),
)  # fmt: skip
def test_exact(shire, text, x):
    (east, _), place, _ = shire.meant(text)
    assert (east, place.note) == (x, "")


@pytest.mark.parametrize(
    ("text", "x", "note"),
    [
        ("MoMA", 3300, "differs"),
        ("Airport", 3200, "is no airport"),
        ("Weston tube station", 3000, "mapped as a railway station"),
        ("12 Rosebank, Mill Lane", 3700, "'12'"),
        ("the Royal Infirmary", 3500, "'the'"),
    ],
)
def test_approximate(shire, text, x, note):
    (east, _), place, warnings = shire.meant(text)
    assert east == x
    assert note in place.note
    assert place.note in warnings


@pytest.mark.parametrize("text", ["Upton", "Beanery", "Rosebank"])
def test_close_calls_are_asked(shire, text):
    with pytest.raises(AmbiguousPlaceError) as caught:
        shire.meant(text)
    assert len({shire.meant(place.label)[0] for place in caught.value.candidates}) == 2


def test_candidates_say_what_and_where_they_are(shire):
    with pytest.raises(AmbiguousPlaceError) as caught:
        shire.city.routes(shire.at(100, 0), "Beanery", units="km")
    told = [(place.to_dict()["category"], place.to_dict()["district"]) for place in caught.value.candidates]
    assert told == [("café", "Soho"), ("café", "Upton")]
    assert caught.value.distances_m == pytest.approx([3000, 7000], rel=0.1)
    line = str(caught.value).splitlines()[1]
    assert re.search(r" - café, Soho, [23]\.\d km from the origin$", line)
    assert shire.meant(line)[0] == (3100, 0)


def test_matches_say_what_and_where_they_are(shire):
    assert [place.category for place in shire.city.find("Alton", 3)] == ["city", "street", "pub"]
    assert [place.category for place in shire.city.find("Old Mill", 1)] == ["building"]
    assert shire.city.find("Soho")[0].district == "Alton"


def test_a_station_is_not_found_by_its_kind_alone(shire):
    with pytest.raises(PlaceError, match="Nothing in this city"):
        shire.meant("Faraway station")


@pytest.fixture(scope="module")
def grounds(abroad):
    m = abroad("DE")
    m.area(0, 0, 2000, 2000, name="Field Airport", aeroway="aerodrome")
    m.place(100, 100, name="Cargo Centre", aeroway="terminal").place(1900, 100, name="Terminal 2", aeroway="terminal")
    m.node("side", (2600, 0), entrance="yes").node("main", (2900, 0), entrance="main")
    m.area(
        2500,
        0,
        3500,
        1000,
        ("side", "main"),
        name="Big Zoo",
        tourism="zoo",
        addr__street="Zoo Road",
        addr__housenumber="1",
    )
    m.node("shut", (4100, 0), barrier="gate", access="private").node("gate", (4800, 0), barrier="gate")
    m.area(4000, 0, 5000, 1000, ("shut", "gate"), name="Long Park", leisure="park")
    m.area(5500, 0, 6500, 1000, name="Clinic", amenity="hospital", addr__street="Cure Road", addr__housenumber="5")
    m.house((5600, 20), "5", "Cure Road")
    m.area(7000, 0, 8000, 1000, name="Works", landuse="industrial", addr__street="Works Road")
    m.street("Works Road", 6680, 500)
    return m.place(8500, 2500, name="Strip", aeroway="aerodrome").place(8600, 100, aeroway="terminal")


@pytest.mark.parametrize(
    ("text", "xy"),
    {
        "Field Airport": (1900, 100), "Big Zoo": (2900, 0), "Zoo Road 1": (2900, 0), "Long Park": (4800, 0),
        "Clinic": (5600, 20), "Cure Road 5": (5600, 20), "Works": (6980, 500), "Strip": (8600, 100),
    }.items(),
)  # fmt: skip
def test_a_large_place_is_reached_by_its_door(grounds, text, xy):
    assert grounds.meant(text)[0] == grounds.meant(grounds.city.find(text)[0])[0] == xy
