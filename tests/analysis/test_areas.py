"""The grid behind `reach`, against SciPy and Shapely."""

import itertools
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from scipy import ndimage
from scipy.spatial import KDTree

from navproto.analysis import water
from navproto.analysis.areas import Canvas, outlines
from navproto.analysis.cut_off import outline_near
from navproto.analysis.road_points import seconds_nearby
from navproto.base.geo import METRES_PER_DEGREE
from navproto.kernels.analysis.bands import NO_ROAD, fill_blocks, find_changes, nearest_bands
from navproto.kernels.analysis.road_cells import RoadPoints

CANVAS, OUTSIDE = Canvas(24.9, 0.1, METRES_PER_DEGREE, 4.0, 50, 70), 4
ROWS, COLUMNS = np.indices((CANVAS.rows, CANVAS.columns))
CENTRES = CANVAS.degrees(np.column_stack([COLUMNS.ravel(), ROWS.ravel()]))


@pytest.fixture(params=range(12))
def rng(request):
    return np.random.default_rng(request.param)


def random_roads(rng):
    is_road = rng.random(ROWS.shape) < rng.choice([0.01, 0.05, 0.3, 1])
    return np.where(is_road, rng.integers(0, OUTSIDE + 1, ROWS.shape), NO_ROAD).astype(np.uint8)


def test_a_cell_takes_the_band_of_the_nearest_road_within_the_verge(rng):
    on_road, verge = random_roads(rng), rng.uniform(2, 15)
    away = np.array([ndimage.distance_transform_edt(on_road != band) for band in range(OUTSIDE + 1)])
    expected = np.where(away.min(axis=0) <= verge, away.argmin(axis=0), OUTSIDE)
    assert (nearest_bands(on_road, verge, OUTSIDE) == np.pad(expected[1:-1, 1:-1], 1, constant_values=OUTSIDE)).all()


def test_only_small_holes_with_no_road_are_filled(rng):
    on_road = np.where(rng.random(ROWS.shape) < 0.1, rng.choice(5, ROWS.shape, p=[0.8] + [0.05] * 4), NO_ROAD)
    on_road = on_road.astype(np.uint8)
    before = nearest_bands(on_road, 2.0, OUTSIDE)
    bands, changes = before.copy(), find_changes(before)
    for limit in range(OUTSIDE):
        fill_blocks(bands, changes, on_road, limit, 8)
    for limit in range(OUTSIDE):
        gap, _ = ndimage.label(before > limit)
        is_block = (np.bincount(gap.ravel()) <= 8)[gap] & ~np.isin(gap, gap[on_road != NO_ROAD])
        assert is_block.any()
        assert ((bands <= limit) == ((before <= limit) | is_block)).all()


def test_outlines_are_valid_and_nested_and_keep_every_cell_on_its_side(rng):
    bands = nearest_bands(random_roads(rng), rng.uniform(2, 8), OUTSIDE)
    areas = outlines(CANVAS, bands, OUTSIDE)
    for limit, area in enumerate(areas):
        assert area.is_valid
        assert all(part.exterior.is_ccw for part in area.geoms)
        assert (shapely.contains_xy(area, CENTRES) == (bands.ravel() <= limit)).all()
    assert all(outer.covers(inner) for inner, outer in itertools.pairwise(areas))


def test_wet_cells_are_those_in_some_water(rng, monkeypatch):
    discs = shapely.buffer(shapely.points(CANVAS.degrees(rng.uniform(-10, 80, (4, 2)))), 8e-4)
    lakes = [*discs[:2], *(disc.difference(disc.centroid.buffer(4e-4)).reverse() for disc in discs[2:])]
    monkeypatch.setattr(water, "shapes_of", lambda _: [SimpleNamespace(kind="water", geometry=lake) for lake in lakes])
    engine, is_wet = type("Engine", (), {"built": SimpleNamespace(scenery=None)})(), np.zeros(ROWS.shape, bool)
    for row, start, stop in water.wet_spans(engine, CANVAS):
        is_wet[row, start:stop] = True
    assert (is_wet.ravel() == shapely.contains_xy(shapely.union_all(lakes), CENTRES)).all()


def test_the_nearest_point_lends_its_time(rng):
    xy, asked = rng.uniform(0, 50, (150, 2)).astype("f4"), rng.uniform(-20, 90, (200, 2))
    points = RoadPoints(np.zeros(150, "u4"), np.zeros(150), *xy.T.copy(), np.zeros(150, bool))
    seconds, counts, radius = rng.random(150), rng.random(150) < 0.5, rng.uniform(1, 30)
    nearest = KDTree(xy[counts]).query(asked, distance_upper_bound=radius)[1]
    found = seconds_nearby(CANVAS, points, seconds, counts, tuple(asked.T.copy()), radius * CANVAS.cell_m)
    assert (found == np.append(seconds[counts], np.inf)[nearest]).all()


def test_the_maps_edge_is_the_outline_within_180_m_of_a_cut(rng):
    area = shapely.MultiPolygon([shapely.Point(24.9, 0.1).buffer(0.006, 3) - shapely.Point(24.9, 0.1).buffer(0.004)])
    cuts = np.array([24.9, 0.1]) + rng.uniform(-0.006, 0.006, (12, 2))
    expected = area.boundary & shapely.multipoints(cuts).buffer(180 / METRES_PER_DEGREE, 128)
    edge = outline_near(CANVAS, area, cuts)
    assert edge.length == pytest.approx(expected.length, rel=0.002)
    assert expected.buffer(1e-5).covers(edge)
