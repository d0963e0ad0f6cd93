"""Points given as WKT, as links and as Shapely points."""

import pytest
import shapely

from navproto import InputError

HOUSE = (52.0003, -0.96)
GOOGLE = "https://www.google.co.uk/maps"


@pytest.mark.parametrize(
    "text",
    [
        "POINT(-0.96 52.0003)",
        "point z (-0.96 52.0003 12)",
        "SRID=4326;POINT (-0.96 52.0003)",
        '{"type": "Point", "coordinates": [-0.96, 52.0003]}',
        "geo:0,0?q=52.0003,-0.96(Home)",
        "https://www.openstreetmap.org/?mlat=52.0003&mlon=-0.96#map=12/52.1/-0.9",
        "https://www.openstreetmap.org/way/1#map=19/52.0003/-0.96&layers=N",
        "osm.org/#map=19/52.0003/-0.96",
        "https://www.openstreetmap.org/directions?route=52.1%2C-0.9%3B52.0003%2C-0.96",
        "https://www.openstreetmap.org/search?query=1450%20W%203rd%20Ave#map=9/52.1/-0.9",
        f"{GOOGLE}/@52.0003,-0.96,17z",
        f"{GOOGLE}/place/Home/@52.1,-0.9,12z/data=!3m1!4b1!4m6!3m5!8m2!3d52.0003!4d-0.96?entry=ttu",
        f"{GOOGLE}/place/Home/@52.0003,-0.96,17z",
        f"{GOOGLE}/place/52%C2%B000'01.08%22N+0%C2%B057'36.0%22W/@52.1,-0.9,12z",
        f"{GOOGLE}/search/?api=1&query=52.0003%2C-0.96",
        f"{GOOGLE}/search/52.0003,+-0.96",
        f"{GOOGLE}/dir/?api=1&origin=52.1,-0.9&destination=1450+W+3rd+Ave",
        f"{GOOGLE}/dir/52.1,-0.9/52.0003,-0.96/@52.2,-0.8,12z",
        "maps.google.com/?q=loc:52.0003,-0.96",
        "Home https://maps.apple.com/?ll=52.0003,-0.96&q=Home",
        "https://maps.apple.com/?address=Somewhere&ll=52.0003,-0.96",
        "https://maps.apple.com/place?coordinate=52.0003%2C-0.96&name=Home",
        "https://www.bing.com/maps?cp=52.0003%7E-0.96&lvl=16",
        "https://www.bing.com/maps?q=Home&cp=52.0003~-0.96",
        "https://waze.com/ul?ll=52.0003,-0.96&navigate=yes",
        "https://www.waze.com/live-map/directions?to=ll.52.0003%2C-0.96",
        "https://wego.here.com/?map=52.0003,-0.96,15",
        "https://yandex.com/maps/?ll=-0.9%2C52.1&pt=-0.96,52.0003",
        "https://mapy.cz/zakladni?x=-0.96&y=52.0003&z=17",
        "https://map.kakao.com/link/map/Home,52.0003,-0.96",
        "https://map.naver.com/?lng=-0.96&lat=52.0003",
    ],
)
def test_points(case, text):
    for place in (case("namesakes").find(text)[0], case("namesakes").routes((52.0, -0.995), text, 1).destination):
        assert (place.lat, place.lon) == pytest.approx(HOUSE, abs=1e-6)


def test_a_short_link_to_openstreetmap_holds_its_point(case):
    [place] = case("namesakes").find("https://osm.org/go/0EEQjE--")
    assert (place.lat, place.lon) == pytest.approx((51.511, 0.055), abs=0.002)


@pytest.mark.parametrize(
    ("text", "cause"),
    {
        "https://maps.app.goo.gl/AbCdEf123": "holds no position",
        "https://www.openstreetmap.org/node/6": "holds no position",
        "https://uri.amap.com/marker?position=116.4,39.9": "GPS coordinates",
        "LINESTRING (0 52, 1 52)": "not one point",
        "POINT EMPTY": "not one point",
        "SRID=3857;POINT (10 20)": "not one point",
        "POINT (294000 5628000)": "not on the globe",
        "https://[broken/?q=1": "not a whole link",
    }.items(),
)
def test_refusals(case, text, cause):
    with pytest.raises(InputError, match=cause):
        case("namesakes").routes((52.0, -0.995), text)


def test_shapely_points_have_longitude_first(case):
    place = case("namesakes").routes((52.0, -0.995), shapely.Point(HOUSE[::-1]), 1).destination
    assert (place.lat, place.lon) == HOUSE
    with pytest.raises(InputError, match="not a Polygon"):
        case("namesakes").routes((52.0, -0.995), shapely.box(0, 0, 1, 1))
