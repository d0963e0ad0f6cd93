"""Routes, matrices, batches, reach and OSRM's services describe the same trips, on random towns."""

import contextlib
import itertools

import numpy as np
import pandas as pd
import pytest
import shapely
from maps import at, metres_between, two_ways_round
from random_town import DEPARTURES, random_town

from navproto import NoRouteError
from navproto.directions.route import legs_of
from navproto.routing.leg import time_path
from navproto.server.osrm.grammar import OsrmError
from navproto.server.osrm.table import _table


def trips_by_routes(city, places, **options):
    trips = {}
    for i, j in itertools.product(range(len(places)), repeat=2):
        try:
            trips[i, j] = city.routes(places[i], places[j], 1, **options)
        except NoRouteError:
            trips[i, j] = None
    return trips


def figures(routes):
    return (routes[0].duration_s, routes[0].distance_m) if routes else (np.nan, np.nan)


@pytest.mark.parametrize("seed", range(12))
def test_a_matrix_says_what_routes_says(new_map, seed):
    city, places = random_town(new_map, seed)
    for depart in DEPARTURES:
        table, trips = city.matrix(places, depart=depart), trips_by_routes(city, places, depart=depart)
        for (i, j), routes in trips.items():
            cell = table.duration_s[i, j], table.distance_m[i, j]
            assert cell == pytest.approx(figures(routes), abs=0.05, nan_ok=True), (depart, i, j)
            for index, end in ((i, "origin"), (j, "destination")):
                if routes and routes.to_dict()[end]["snap_m"] > trips[index, index].to_dict()[end]["snap_m"] + 1:
                    assert any(f"Place {index}: no legal route leads all the way" in text for text in table.warnings)
        part_time = sum("every hour" in str(routes.warnings) for routes in trips.values() if routes)
        assert any(f"every hour for {part_time} pair" in text for text in table.warnings) == (part_time > 0)


@pytest.mark.parametrize("seed", range(3))
def test_a_search_times_its_paths_as_any_other_path_is_timed(new_map, seed):
    city, places = random_town(new_map, seed)
    roads, speeds, legs = city._engine.roads, city._engine.speeds, []
    for method, pair in itertools.product(("alternatives", "exact"), itertools.permutations(places, 2)):
        with contextlib.suppress(NoRouteError):
            routes = city.routes(*pair, 3, method)
            legs += [] if "every hour" in str(routes.warnings) else [legs_of(route)[0] for route in routes]
    assert len(legs) > 100
    for leg in legs:
        times, metres, seconds = time_path(roads, speeds, leg.path)
        assert (leg.times.tolist(), leg.distance_m, leg.duration_s) == (times.tolist(), metres, seconds)


@pytest.mark.parametrize("seed", range(3))
def test_a_batch_and_the_table_service_do_too(new_map, seed):
    city, places = random_town(new_map, seed)
    coordinates = ";".join(f"{lon},{lat}" for lat, lon in places)
    for depart in DEPARTURES[:2]:
        trips = trips_by_routes(city, places, depart=depart)
        expected = pytest.approx([figures(routes)[0] for routes in trips.values()], abs=0.06, nan_ok=True)
        rows = pd.DataFrame([(places[i], places[j]) for i, j in trips], columns=["origin", "destination"])
        assert list(city.batch(rows, 1, depart=depart)["duration_s"]) == expected
        reply = _table(city._engine, coordinates, {"depart": depart} if depart else {})
        assert list(reply["durations"].ravel()) == expected
        for j, waypoint in enumerate(reply["destinations"]):
            used = [
                routes.to_dict()["destination"]["snap_m"] for (_, to), routes in trips.items() if routes and to == j
            ]
            assert waypoint["distance"] == pytest.approx(max(used), abs=0.06)


@pytest.mark.parametrize("seed", range(6))
def test_an_area_holds_the_places_that_routes_reach_in_time(new_map, seed):
    city, places = random_town(new_map, seed)
    verdicts = []
    for depart, origin in itertools.product(DEPARTURES[:2], places[:3]):
        [area] = city.reach(origin, 1.5, depart=depart).geometry
        for routes in filter(None, trips_from(city, origin, places, depart)):
            end = routes[0].geometry["coordinates"][-1]
            is_moved = routes.to_dict()["origin"]["snap_m"] > 20 or routes.to_dict()["destination"]["snap_m"] > 20
            if abs(routes[0].duration_s - 90) > 15 and not is_moved:
                verdicts.append(area.intersects(shapely.Point(end).buffer(5e-5)) == (routes[0].duration_s < 90))
    assert len(verdicts) > 20
    assert np.mean(verdicts) >= 0.95


def trips_from(city, origin, places, depart):
    for place in places:
        try:
            yield city.routes(origin, place, 1, depart=depart)
        except NoRouteError:
            yield None


def test_a_place_that_is_closed_off_is_named_and_its_radius_checked(new_map):
    m = two_ways_round(new_map).node("x", (800, 900)).way("tx", access__conditional="no @ (06:00-22:00)")
    places, noon = [m.points["s"], at(800, 850)], "2026-03-02 12:00"
    [warning] = [
        text for text in m.load().matrix(places[:1], places[1:], depart=noon).warnings if "Destination" in text
    ]
    assert "so trips stop on another road, 585 m away" in warning

    coordinates, options = ";".join(f"{lon},{lat}" for lat, lon in places), {"depart": noon}
    used = _table(m.city._engine, coordinates, options)["destinations"][1]
    assert metres_between(used["location"][::-1], places[1]) == pytest.approx(used["distance"], abs=1) != 0
    with pytest.raises(OsrmError, match="coordinate 1"):
        _table(m.city._engine, coordinates, options | {"radiuses": "50;50"})


def test_a_trip_that_must_break_a_rule_breaks_it_only_where_it_must(new_map):
    m = two_ways_round(new_map, access__conditional="no @ (Su)").node("u", (1000, 0))
    assert m.way("tu", access__conditional="no @ (Su)").drive("s", "u") == "sacdbtu"
