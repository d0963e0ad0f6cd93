"""Vans and trucks in a real city, judged by the raw OSM file."""

import pytest
from maps import random_trips
from raw_truck import TruckWarden

from navproto import NoRouteError


def test_a_truck_commits_no_offence_where_a_car_would(helsinki, data):
    warden, offences = TruckWarden(data("helsinki"), "FI"), {"truck": [], "car": []}
    for trip in random_trips(helsinki, 60, seed=3):
        for mode, found in offences.items():
            try:
                routes = helsinki.routes(*trip, mode=mode)
            except NoRouteError:
                continue
            if not any("legal at every hour" in warning for warning in routes.warnings):
                found += [fault for route in routes for fault in warden.faults(route.osm_nodes)]
    assert offences["car"]
    assert not offences["truck"]


def test_a_trucks_first_route_is_the_same_however_it_is_found(helsinki):
    for origin, destination in random_trips(helsinki, 15, seed=4):
        firsts = [helsinki.routes(origin, destination, 2, how, mode="truck")[0] for how in ("alternatives", "exact")]
        in_table = helsinki.matrix([origin], [destination], mode="truck").duration_s[0, 0]
        assert [route.duration_s for route in firsts] == pytest.approx([in_table] * 2, abs=0.2)


def test_the_night_ban_binds_only_a_heavy_vehicle_at_night(case):
    def streets(depart, **options):
        route = case("lorry-night-ban").routes((50, 7.9987), (50, 8.0069), depart=depart, **options)[0]
        return {step.name for step in route.steps}

    assert "Long Way" in streets("2026-03-03 23:00", mode="truck")
    assert "Long Way" in streets(None, weight_t=8)
    assert "Long Way" not in streets("2026-03-03 12:00", mode="truck") | streets("2026-03-03 23:00", weight_t=7.5)
