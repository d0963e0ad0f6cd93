"""The areas of `reach`."""

import itertools

import geopandas
import numpy as np
import pytest
import shapely
from maps import at

from navproto import InputError

CENTRE = "Fabianinkatu 12"


def holds(area, x, y):
    return area.covers(shapely.Point(at(x, y)[::-1]))


@pytest.mark.parametrize(
    "options",
    [{}, {"arriving": True}, {"optimize": "distance"}, {"avoid_street": "Pohjoisesplanadi", "arriving": True}],
)
def test_areas_are_nested_and_agree_with_the_matrix(helsinki, options):
    frame = helsinki.reach(CENTRE, (3, 1, 2, 4.5), **options)
    assert (list(frame), list(frame["minutes"]), frame.crs) == (["minutes", "geometry"], [1, 2, 3, 4.5], "EPSG:4326")
    assert frame.is_valid.all()
    assert all(outer.covers(inner) for inner, outer in itertools.pairwise(frame.geometry))
    points = np.array([(node["y"], node["x"]) for node in helsinki.to_networkx(simplify=True).nodes.values()])
    ends = (points, CENTRE) if options.pop("arriving", False) else (CENTRE, points)
    seconds = helsinki.matrix(*ends, **options).duration_s.ravel()
    for minutes, area in frame.itertuples(index=False):
        inside = shapely.contains_xy(area, points[:, 1], points[:, 0])
        near, far = seconds < 0.85 * 60 * minutes, seconds > 60 * minutes + 30
        assert near.any()
        assert inside[near].mean() >= 0.95
        assert inside[far].sum() <= 0.02 * len(points)


def test_an_area_crosses_a_river_only_by_its_bridge(new_map):
    m = new_map(a=(0, 0), b=(3000, 0), c=(3000, 100), d=(0, 100)).ways("ab", "cd").way("bc", bridge="yes")
    city = m.load()
    across_s = city.routes(at(100, 0), at(100, 100))[0].duration_s
    near, far = city.reach(at(100, 0), [2, across_s / 60 + 0.5]).geometry
    assert [holds(near, 100, y) for y in (-150, 0, 30, 70, 100)] == [False, True, True, False, False]
    assert holds(far, 100, 100)
    ends_m = 100 + 120 * 1000 / city.routes(at(100, 0), at(1100, 0))[0].duration_s
    assert (holds(near, ends_m - 20, 0), holds(near, ends_m + 20, 0)) == (True, False)


def test_a_one_way_ring_is_reached_one_way_round(new_map):
    city = new_map(a=(0, 0), b=(1000, 0), c=(1000, 500), d=(0, 500)).way("abcda", oneway="yes").load()
    for arriving, (near_x, far_x) in ((False, (700, 300)), (True, (300, 700))):
        near, whole = city.reach(at(500, 0), (1, 20), arriving=arriving).geometry
        assert (holds(near, near_x, 0), holds(near, far_x, 0), holds(whole, far_x, 0)) == (True, False, True)


def test_a_road_that_closes_on_the_way_is_not_passed(new_map):
    m = new_map(a=(0, 0), b=(900, 0), c=(1000, 0), d=(1300, 0)).ways("ab", "cd")
    city = m.way("bc", motor_vehicle__conditional="no @ (07:00-19:00)").load()
    areas = [city.reach(at(0, 0), 10, depart=f"2026-03-02 {time}").geometry[0] for time in ("06:00", "06:59")]
    assert [(holds(area, 800, 0), holds(area, 1200, 0)) for area in areas] == [(True, True), (True, False)]


@pytest.mark.parametrize("minutes", [0, -5, [], "soon", float("nan"), 10**6, range(1, 99), None])
def test_bad_limits_are_refused(helsinki, minutes):
    with pytest.raises(InputError, match="minutes must be"):
        helsinki.reach(CENTRE, minutes)


def test_the_command_saves_the_librarys_areas(helsinki, cli, tmp_path, open_page):
    outputs = [word for suffix in ("geojson", "gpkg", "html") for word in ("-o", tmp_path / f"reach.{suffix}")]
    assert cli("reach", "helsinki-centre", CENTRE, "--minutes", "1,2", "--arriving", *outputs).returncode == 0
    expected = helsinki.reach(CENTRE, (1, 2), arriving=True)
    for suffix in ("geojson", "gpkg"):
        saved = geopandas.read_file(tmp_path / f"reach.{suffix}")
        assert (list(saved["minutes"]), saved.geom_equals_exact(expected, 1e-9).all()) == ([1, 2], True)
    text = open_page((tmp_path / "reach.html").as_uri()).inner_text("body")
    assert all(words in text for words in ("Driving to Fabianinkatu 12", "Within 2 min", "OpenStreetMap"))
