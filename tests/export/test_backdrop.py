"""What a page is sent to draw."""

import json

import numpy as np
import pytest
import shapely
from maps import at, two_ways_round

from navproto.export.backdrop import backdrop
from navproto.osm.extract import Scenery
from navproto.osm.scenery import AREA


def box(low, high):
    return (*at(*low)[::-1], *at(*high)[::-1])


def lines_of(data, kind):
    points = np.cumsum(np.reshape(data["deltas"], (-1, 2)), axis=0) / data["scale"]
    lines = np.split(points, np.cumsum(data["sizes"])[:-1])
    return [line for line, its_kind in zip(lines, data["kinds"], strict=True) if its_kind == kind and len(line)]


@pytest.fixture
def built(new_map):
    m = two_ways_round(new_map)
    for name, xy in zip("efgh", [(100, 50), (500, 50), (500, 250), (100, 250)], strict=True):
        m.node(name, xy)
    m.way("ehgfe", None, natural="water", name="Mill Pond").way("ec", None, railway="rail")
    m.node("u", (700, 100), place="suburb", name="Eastside").node("v", (0, 100), place="town", name="Ashby")
    return m.load()._engine.built


def test_scenery_and_names_with_the_important_first(built):
    data = backdrop(built, box((-900, -900), (1900, 900)))
    assert (set(data["scenery"]["kinds"]), data["complete"]) == ({"water", "rail"}, True)
    assert [spot.name for spot in data["spots"]] == ["Ashby", "Eastside", "Mill Pond"]


def test_a_view_gets_its_part_of_a_lake_and_its_name(built):
    view = box((400, 100), (600, 200))
    data = backdrop(built, view)
    (ring,) = lines_of(data["scenery"], "water")
    assert shapely.Polygon(ring).bounds == pytest.approx(box((400, 100), (500, 200)), abs=2e-5)
    (spot,) = data["spots"]
    assert shapely.contains_xy(shapely.Polygon(ring), spot.lon, spot.lat)


def test_a_city_without_scenery_and_a_view_of_nothing(built):
    data = backdrop(built._replace(scenery=Scenery()), box((-900, -900), (1900, 900)))
    assert (data["scenery"]["kinds"], data["spots"], len(data["streets"]["kinds"]) > 2) == ([], [], True)
    data = backdrop(built, (0, 0, 0, 0))
    assert data["streets"]["kinds"] == data["scenery"]["kinds"] == []


def test_a_land_of_lakes_is_thinned_to_a_bounded_size_and_keeps_the_largest(built):
    count, corners, rng = 6000, 60, np.random.default_rng(1)
    turn = np.exp(np.linspace(0, 2j * np.pi, corners))
    radius = np.append(rng.uniform(3e-4, 2e-3, count - 1), 0.05)
    centre = rng.uniform(10.8, 11.2, count) + 1j * rng.uniform(47.8, 48.2, count)
    shores = (centre[:, None] + radius[:, None] * turn).ravel()
    points = np.round(1e6 * np.column_stack([shores.real, shores.imag])).astype(np.int32)
    scenery = Scenery(
        tag_sets=[{"natural": "water", "name": f"Lake number {i}"} for i in range(count)],
        shape_tags=np.arange(count),
        dimension=np.full(count, AREA),
        first_ring=np.arange(count + 1),
        first_point=np.arange(count + 1) * corners,
        points=points,
    )
    data = backdrop(built._replace(scenery=scenery), (10, 47, 12, 49))
    assert len(json.dumps(data, separators=(",", ":"))) < 450_000
    assert (data["complete"], data["spots"][0].name) == (False, f"Lake number {count - 1}")
    assert shapely.Polygon(lines_of(data["scenery"], "water")[0]).area == pytest.approx(np.pi * 0.05**2, rel=0.02)
