"""The maps in data/cases that concern places, each with what is typed on it."""

import pytest
from maps import metres_between

START = (52.0, -0.995)


@pytest.mark.parametrize(
    ("name", "text", "point", "approximate"),
    [
        ("namesakes", "Ashby", (52.0003, -0.999), False),
        ("namesakes", "Ashby railway station", (52.0003, -0.985), False),
        ("namesakes", "Ashby train station", (52.0003, -0.985), False),
        ("namesakes", "#201 - 1450 West 3rd Avenue, Ashby, BC Z9Z 1Z1", (52.0003, -0.96), True),
        ("namesakes", "201-1450 W 3rd Ave", (52.0003, -0.96), True),
        ("namesakes", "Rosebank, Mill Lane", (52.005, -0.9703), False),
        ("namesakes", "AIT", (52.0003, -0.93), False),
        ("namesakes", "ZZE", (52.0003, -0.915), False),
        ("namesakes", "POINT (-0.96 52.0003)", (52.0003, -0.96), False),
        ("postcode-and-brand", "ZZ9 4AB", (52.00009, -0.998539), False),
        ("postcode-and-brand", "1 ZZ9 4AB", (52.00009, -0.998539), False),
        ("postcode-and-brand", "Petrolux", (52.00009, -0.989775), False),
        ("postcode-and-brand", "fuel", (52.00009, -0.989775), False),
        ("postcode-and-brand", "petrol station", (52.00009, -0.989775), False),
        ("landmark", "Ocean World", (49.20027, -122.980731), False),
        ("chinese-address", "臺北市南港區青山路二段88號", (25.00009, 121.507938), False),
        ("chinese-address", "台北市青山路2段88号", (25.00009, 121.507938), False),
        ("japan-block", "東京都青葉区桜町三丁目8-2", (35.70009, 139.801107), False),
        ("japan-block", "桜町3-8-2", (35.70009, 139.801107), False),
        ("numerals", "Via XX Settembre 5", (44.000135, 11.001), False),
        ("numerals", "Via 20 Settembre 5", (44.000135, 11.001), False),
        ("numerals", "Via 4 Novembre 8", (44.001934, 11.001), False),
        ("two-numbers", "Lipová 4", (49.900135, 15.001117), False),
        ("two-numbers", "Lipová 10", (49.900135, 15.006702), False),
        ("street-words", "ulica Wiśniowa 42", (52.000135, 20.001169), False),
        ("street-words", "al. Lipowa 5", (52.001934, 20.001169), False),
        ("corner-of", "corner of Mill Street and High Road", (40.201799, -77.5), False),
        ("simplified-chinese", "卫国街8号", (25.000135, 121.501985), False),
    ],
)
def test_the_place_that_is_meant(case, name, text, point, approximate):
    first = case(name).find(text)[0]
    for place in (first, case(name).routes(point, text, 1).destination, case(name).find(first.label)[0]):
        assert metres_between((place.lat, place.lon), point) < 1
    assert first.approximate == approximate


def test_a_category_is_the_nearest_and_says_so(case):
    routes = case("namesakes").routes(START, "pharmacy", 1)
    assert routes.destination.label == "Hill Chemist"
    assert "nearest" in routes.warnings[0]
    assert len(case("namesakes").find("pharmacy")) == 2


def test_a_far_namesake_is_mentioned(case):
    assert "also fits the street" in case("namesakes").routes(START, "Ashby", 1).warnings[0]


def test_an_airport_is_reached_at_its_terminal(case):
    routes = case("airport").routes((49.999101, 7.972018), "Testville Airport", 1)
    assert routes[0].distance_m < 1000
    assert "Terminal 1" in routes.warnings[0]
