"""Scenery, and the boxes of places. Points are (x, y) in steps of 0.001 degrees from (8, 50)."""

import itertools
import json
import random

import pytest
import shapely

from navproto.osm.extract import Relation
from navproto.osm.features import ENTRANCE_OF
from navproto.osm.scenery import shapes_of
from navproto.sources.collector import Collector
from navproto.sources.files.reading import read_map
from navproto.store import city_file, names

WATER, COAST = {"natural": "water"}, {"natural": "coastline"}


def degrees(x, y):
    return 8 + x / 1000, 50 + y / 1000


def square(low, high):
    return [(low, low), (high, low), (high, high), (low, high), (low, low)]


class Sketch:
    """A map from 0 to 100 each way. With `clipped`, the nodes beyond that are missing."""

    def __init__(self, clipped=False):
        self.collector, self.nodes, self.way_ids, self.clipped = Collector(), {}, itertools.count(1), clipped
        self.way([(0, 0), (100, 100)], highway="primary")

    def way(self, points, **tags):
        for x, y in points:
            node = self.nodes.setdefault((x, y), len(self.nodes) + 1)
            if not self.clipped or (0 <= x <= 100 and 0 <= y <= 100):
                self.collector.node(node, *degrees(x, y)[::-1])
        self.collector.way(way := next(self.way_ids), [self.nodes[point] for point in points], tags)
        return way

    def multipolygon(self, ways, **tags):
        self.collector.relation(1, Relation([("w", way, "") for way in ways], {"type": "multipolygon"} | tags))

    def covers(self, kind, *points):
        areas = [shape.geometry for shape in shapes_of(self.collector.finish().scenery) if shape.kind == kind]
        return [any(shapely.contains_xy(area, *degrees(*point)) for area in areas) for point in points]


def test_a_lake_in_pieces_with_an_island_with_a_pond():
    s, shore = Sketch(), square(10, 90)
    s.multipolygon(
        [s.way(shore[:3], **WATER), s.way(shore[:1:-1]), s.way(square(30, 70)), s.way(square(45, 55))], **WATER
    )
    assert s.covers("water", (5, 5), (20, 50), (80, 50), (40, 50), (50, 50)) == [False, True, True, False, True]


@pytest.mark.parametrize("backwards", [False, True])
def test_the_sea_is_right_of_the_coast_and_an_island_is_dry(backwards):
    s, step = Sketch(), -1 if backwards else 1
    s.way([(40, -5), (40, 50)][::step], **COAST)
    s.way([(40, 50), (105, 50)][::step], **COAST)
    s.way((square(70, 80) if backwards else [(70, 10), (80, 10), (80, 20), (70, 20), (70, 10)]), **COAST)
    s.way([(x, 30) for x in (range(50, 60) if backwards else range(10, 20))], highway="residential")
    island = (75, 75) if backwards else (75, 15)
    assert s.covers("sea", (60, 30), (20, 30), (60, 80), island) == [not backwards, backwards, backwards, False]


def test_a_scrap_of_coast_does_not_flood_the_town():
    s = Sketch()
    s.way([(40, 40), (50, 40), (50, 50), (40, 50)], **COAST)
    assert s.covers("sea", (10, 10)) == [False]


def test_a_lone_island_lies_in_the_sea():
    s = Sketch()
    s.way(square(-2, 102), **COAST)
    assert s.covers("sea", (50, 50), (-5, 50)) == [False, True]


def test_a_river_whose_ends_are_cut_off():
    s = Sketch(clipped=True)
    banks = [s.way([(-9, y), (0, y), (50, y + 5), (100, y), (109, y)]) for y in (40, 50)]
    s.multipolygon([*banks, 998, 999], **WATER)
    assert s.covers("water", (50, 50), (2, 45), (50, 30), (50, 70)) == [True, True, False, False]


@pytest.mark.parametrize("seed", range(20))
def test_a_clipped_lake_covers_what_the_whole_one_does(seed):
    rng = random.Random(seed)
    lake = shapely.Point(rng.choice([-10, 50, 110]), rng.choice([-10, 110])).buffer(rng.uniform(30, 45), 128)
    s = Sketch(clipped=True)
    s.way(list(lake.exterior.coords)[:: rng.choice([1, -1])], **WATER)
    grid = list(itertools.product(range(3, 100, 6), repeat=2))
    s.way([point for point in grid if not shapely.contains_xy(lake, *point)], highway="residential")
    probes = [point for point in grid if lake.exterior.distance(shapely.Point(point)) > 1]
    assert s.covers("water", *probes) == shapely.contains_xy(lake, probes).tolist()


def test_a_sliver_of_wood_with_a_road_in_it_does_not_cover_the_town():
    s = Sketch(clipped=True)
    s.way([(40, 100), (40, 97), (45, 97), (45, 100), (42, 109), (40, 100)], landuse="forest")
    s.way([(42, 99), (42, 50), (42, 10)], highway="residential")
    assert s.covers("wood", (42, 98), (50, 50)) == [True, False]


@pytest.mark.parametrize("form", ["json", "xml"])
def test_a_lake_from_overpass_with_its_points_inline(tmp_path, form):
    def points(*corners):
        return [dict(zip(("lon", "lat"), degrees(*corner), strict=True)) for corner in corners]

    road, tags = points((0, 0), (100, 100)), {"type": "multipolygon"} | WATER
    shores = [points(*square(10, 30)[:3]), points(*square(10, 30)[2:])]
    if form == "json":
        members = [{"type": "way", "ref": 7 + i, "geometry": shore} for i, shore in enumerate(shores)]
        way = {"type": "way", "id": 1, "nodes": [1, 2], "geometry": road, "tags": {"highway": "primary"}}
        text = json.dumps({"elements": [way, {"type": "relation", "id": 1, "members": members, "tags": tags}]})
    else:
        place = 'lat="{lat}" lon="{lon}"'.format_map
        text = '<osm><way id="1"><tag k="highway" v="primary"/>'
        text += "".join(f'<nd ref="{i}" {place(point)}/>' for i, point in enumerate(road)) + '</way><relation id="1">'
        for i, shore in enumerate(shores):
            text += f'<member type="way" ref="{7 + i}">' + "".join(f"<nd {place(p)}/>" for p in shore) + "</member>"
        text += "".join(f'<tag k="{k}" v="{v}"/>' for k, v in tags.items()) + "</relation></osm>"
    (tmp_path / "map").write_text(text)
    [lake] = shapes_of(read_map(tmp_path / "map").scenery)
    assert lake.geometry.equals(shapely.box(*degrees(10, 10), *degrees(30, 30)))


@pytest.mark.parametrize("seed", range(30))
def test_tangled_outlines_never_stop_a_build(seed):
    rng, s = random.Random(seed), Sketch(clipped=seed % 2)
    spots = [-20, 0, 30, 30.01, 60, 100, 120]

    def scrawl(**tags):
        points = [(rng.choice(spots), rng.choice(spots)) for _ in range(rng.randint(1, 8))]
        return s.way(points + points[: rng.randint(0, 1)], **tags)

    for tags in rng.choices([WATER, COAST, {"railway": "rail"}], k=rng.randint(0, 6)):
        scrawl(**tags)
    s.multipolygon([scrawl() for _ in range(rng.randint(1, 6))], **WATER)
    scenery = s.collector.finish().scenery
    frame = shapely.box(*scenery.box).buffer(1e-6)
    assert all(frame.covers(shape.geometry.envelope) for shape in shapes_of(scenery))


def test_what_is_drawn_and_what_is_not():
    s = Sketch()
    s.way([(0, 5), (50, 5)], railway="rail", name="One")
    s.way([(50, 5), (90, 5)], railway="rail", name="Two")
    s.way([(0, 7), (90, 7)], railway="rail", service="siding")
    s.way([(0, 9), (90, 9)], railway="subway", tunnel="yes")
    s.way([(0, 20), (90, 20)], waterway="river", name="Wurm")
    s.way(square(30, 30.1), leisure="garden")
    s.way(square(40, 50), leisure="park", name="Westpark")
    s.way(square(500, 600), landuse="forest")
    s.collector.node(900, 50.05, 8.05, {"place": "suburb", "name": "Mitte"})
    s.collector.node(901, 50.05, 8.05, {"place": "suburb"})
    drawn = [(shape.kind, shape.name) for shape in shapes_of(s.collector.finish().scenery)]
    assert drawn == [("district", "Mitte"), ("rail", ""), ("river", "Wurm"), ("park", "Westpark")]


def test_places_that_are_areas_have_a_box():
    s = Sketch()
    s.way(square(10, 20), amenity="school", name="School")
    s.multipolygon([s.way(square(30, 40)), s.way(square(60, 70)), 999], amenity="university", name="Campus")
    s.collector.node(900, 50.05, 8.05, {"amenity": "cafe", "name": "Cafe"})
    assert {feature.tags["name"]: feature.box for feature in s.collector.finish().features} == {
        "Cafe": None,
        "School": (*degrees(10, 10), *degrees(20, 20)),
        "Campus": (*degrees(30, 30), *degrees(70, 70)),
    }


@pytest.mark.parametrize("bounds_first", [False, True])
def test_a_place_that_comes_twice_is_kept_once_with_its_position(bounds_first):
    collector, tags = Collector(), {"amenity": "school", "name": "School"}
    for box in [None, (8, 50, 9, 51)][:: -1 if bounds_first else 1]:
        collector.way(1, [], tags, box=box)
    collector.way(2, [7, 8], tags)  # whose nodes never come
    features = collector.finish().features
    assert [features[-1]] == features[:5] == list(features) == [(50.5, 8.5, tags, (8, 50, 9, 51))]


def test_an_entrance_belongs_to_the_place_whose_outline_it_is_on():
    s = Sketch()
    s.way(square(10, 20), amenity="school", name="School")
    s.multipolygon([s.way(square(5, 40))], amenity="university", name="Campus")
    s.way(square(60, 70), building="yes")
    for corner in (10, 40, 60):
        s.collector.node(s.nodes[corner, corner], *degrees(corner, corner)[::-1], {"entrance": "yes"})
    doors = [(f.tags[ENTRANCE_OF], (f.lon, f.lat)) for f in s.collector.finish().features if "entrance" in f.tags]
    assert doors == [("School", degrees(10, 10)), ("Campus", degrees(40, 40))]


def test_helsinki_keeps_its_bay_and_its_park_in_the_store(data, cli, home):  # noqa: ARG001
    assert cli("city", "add", "town", "--file", data("helsinki")).returncode == 0
    shapes = shapes_of(city_file.read_source(names.city_path("town")).scenery)
    assert shapes == shapes_of(read_map(data("helsinki")).scenery)
    bay, esplanade, station = (24.9445, 60.1772), (24.9470, 60.1675), (24.9414, 60.1712)
    found = [{s.kind for s in shapes if shapely.contains_xy(s.geometry, *point)} for point in (bay, esplanade, station)]
    assert found == [{"sea"}, {"park"}, set()]
