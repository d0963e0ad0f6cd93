"""The JSON API and OSRM's, over loopback."""

import typing
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote

import polyline
import pytest
import routingpy
from maps import random_trips, two_ways_round
from patience import PATIENCE_S, http_client

from navproto.base.options import METHODS
from navproto.server.models import RouteQuery, Trip

ENDS = {"origin": "Fabianinkatu 12", "destination": "Kaivokatu 1"}
POINTS = [(60.1660, 24.9500), (60.1740, 24.9400)]
PAIR = ";".join(f"{lon},{lat}" for lat, lon in POINTS)


@pytest.fixture(scope="module")
def url(serve):
    return serve("helsinki-centre")


@pytest.fixture
def client(url):
    with http_client(url) as client:
        yield client


def test_16_clients_get_the_librarys_answers(client, helsinki):
    queries = [
        (["{},{}".format(*point) for point in trip], METHODS[i % 4])
        for i, trip in enumerate(random_trips(helsinki, 96, 1))
    ]

    def ask(query):
        return client.get(
            "/api/route", params={"origin": query[0][0], "destination": query[0][1], "method": query[1]}
        ).json()

    with ThreadPoolExecutor(16) as pool:
        assert list(pool.map(ask, queries)) == [
            helsinki.routes(*ends, method=method).to_dict() for ends, method in queries
        ]


def test_openapi_describes_the_answer(client):
    assert client.get("/health").json()["status"] == "ok"
    assert {"/api/route", "/api/find", "/health"} <= client.get("/openapi.json").json()["paths"].keys()
    answer = client.get("/api/route", params=ENDS).json()
    assert Trip.model_validate(answer).model_dump(mode="json") == answer
    assert typing.get_args(RouteQuery.model_fields["method"].annotation) == METHODS


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"k": 0}, "k:"),
        ({"k": 10**6}, "k:"),
        ({"k": 50, "method": "lawler"}, "too much work"),
        ({"method": "yen"}, "method:"),
        ({"origin": "x" * 501}, "500 characters"),
        ({"origin": "xyzzy"}, "Nothing in this city"),
        ({"origin": "24.95,60.166"}, "swapped"),
        ({"via": ["Kaivokatu 1"] * 26}, "via:"),
        ({"avoid": "hills"}, "hills"),
        *(({name: "speeds.csv"}, f"{name}: Extra") for name in ("traffic", "familiar", "online", "city")),
    ],
)
def test_a_bad_request_names_its_cause(client, change, cause):
    answer = client.get("/api/route", params=ENDS | change)
    assert (answer.is_client_error, cause in answer.json()["message"]) == (True, True), answer.text


def test_a_familiar_street_is_never_a_file(client, tmp_path):
    (tmp_path / "known.txt").write_text("Kaivokatu")
    answer = client.get("/api/route", params=ENDS | {"familiar_street": str(tmp_path / "known.txt")}).json()
    assert answer["routes"][0]["familiar_share"] == 0


@pytest.mark.parametrize("geometries", [None, "polyline", "polyline6", "geojson"])
def test_routingpy_works_unchanged(url, helsinki, geometries):
    router, expected = routingpy.OSRM(base_url=url, timeout=PATIENCE_S), helsinki.routes(*POINTS, 4)
    locations = [point[::-1] for point in POINTS]
    found = router.directions(
        locations, "driving", alternatives=3, steps=True, geometries=geometries, overview="full", annotations=True
    )
    assert [route.duration for route in found] == pytest.approx([route.duration_s for route in expected], abs=1)
    for ours, theirs in zip(expected[0].geometry["coordinates"], found[0].geometry, strict=True):
        assert list(theirs) == pytest.approx(ours, abs=1e-5)
    [leg] = found[0].raw["legs"]
    assert [leg["steps"][i]["maneuver"]["type"] for i in (0, -1)] == ["depart", "arrive"]
    assert 0 < sum(leg["annotation"]["duration"]) < leg["duration"]  # turns take the rest
    assert len(leg["annotation"]["nodes"]) == len(leg["annotation"]["distance"]) + 1 == len(found[0].geometry)
    assert router.directions(locations, "driving").distance == pytest.approx(expected[0].distance_m, abs=1)


def test_osrm_options(client):
    def route(coordinates=PAIR, **options):
        return client.get(f"/route/v1/car/{coordinates}", params=options).json()["routes"][0]

    assert "geometry" not in route(overview="false")
    assert len(route()["geometry"]) < len(route(overview="full")["geometry"])
    assert route(f"polyline({quote(polyline.encode(POINTS))}).json") == route()
    assert len(route(f"{PAIR};24.945,60.168", steps="true")["legs"]) == 2
    assert route("24.95,60.166;24.95,60.166", steps="true", annotations="true")["distance"] == 0


@pytest.mark.parametrize(
    ("path", "code"),
    [
        ("/route/v1/driving/24.95,60.166", "InvalidOptions"),
        ("/route/v1/driving/abc", "InvalidQuery"),
        ("/route/v1/driving/polyline(~)", "InvalidQuery"),
        ("/route/v1/driving", "InvalidUrl"),
        ("/route/v1/driving/24.95,95;24.95,60.166", "InvalidValue"),
        ("/route/v1/driving/0,0;24.95,60.166", "NoSegment"),
        (f"/route/v1/driving/{PAIR}?radiuses=0.01;0.01", "NoSegment"),
        (f"/route/v1/driving/{PAIR}?overview=most", "InvalidQuery"),
        (f"/route/v1/driving/{PAIR}?alternatives=500", "TooBig"),
        (f"/route/v1/driving/{';'.join([PAIR] * 251)}", "TooBig"),
        (f"/route/v2/driving/{PAIR}", "InvalidVersion"),
        (f"/tile/v1/driving/{PAIR}", "InvalidService"),
    ],
)
def test_osrm_error_codes(client, path, code):
    answer = client.get(path)
    assert (answer.status_code, answer.json()["code"]) == (400, code)


def test_the_traffic_file_is_followed(serve, new_map, tmp_path):
    m, table = two_ways_round(new_map), tmp_path / "speeds.csv"
    short, long = (m.id(("way", name)) for name in ("amb", "acdb"))
    table.write_text(f"{short},50\n")
    with http_client(serve(m.save(), "--traffic", table)) as client:

        def metres():
            answer = client.get("/route/v1/car/" + ";".join("{1},{0}".format(*m.points[end]) for end in "st")).json()
            return round(answer["routes"][0]["distance"]) if answer["code"] == "Ok" else answer["code"]

        assert metres() == 1000
        table.write_text(f"{short},0\n")
        assert metres() == 1600
        for spoil in (lambda: table.write_text(f"{short},fast\n"), table.unlink):
            spoil()
            assert (metres(), bool(client.get("/health").json()["traffic"]["error"])) == (1600, True)
        table.write_text(f"{short},0\n{long},0\n")
        assert (metres(), client.get("/health").json()["traffic"]["error"]) == ("NoRoute", None)
