"""Downloads from a server that evaluates their queries on a real map, against that map read as a file."""

import itertools
import os
import random
import re

import pytest
import shapely
from extracts import area_of, assert_same, counted, ring, ways_of
from overpass_ql import Database, region_of
from replay import reply

from navproto import DownloadError, StoreError
from navproto.osm.features import ENTRANCE_OF, FEATURE_SELECTORS, INTERPOLATED, feature_tags
from navproto.osm.highways import is_street, streets_of
from navproto.sources.download import area as download
from navproto.sources.download import tiles
from navproto.sources.files.reading import read_map
from navproto.store.origins import Source

HELSINKI = (24.93, 60.16, 24.96, 60.18)
TIMED_OUT = 'runtime error: Query timed out in "query" at line 1 after 181 seconds.'
NO_MEMORY = "runtime error: Query run out of memory using about 512 MB of RAM."


def serving(database):
    return lambda request: reply(database.answer(request.fields["data"]))


def fetch(value, kind="bbox"):
    with Source(kind, value).opened() as extract:
        return extract


@pytest.mark.parametrize("tile_m", [12_000, 1200])
def test_a_download_is_the_file_without_its_paths(server, database, data, monkeypatch, home, tile_m):
    monkeypatch.setattr(tiles, "TILE_M", tile_m)
    requests = server(serving(database("helsinki")))
    assert_same(fetch(HELSINKI), streets_of(read_map(data("helsinki"))))
    assert len(requests) == (2 if tile_m > 3000 else 8)
    assert [path.name for path in (home / "downloads").iterdir() if path.name != "lock"] == []


def test_a_box_within_a_city_has_its_places_and_every_restriction_on_its_roads(server, database, data):
    box, name = (6.07, 50.765, 6.10, 50.785), "aachen-2021.osm.pbf"
    server(serving(database(name)))
    part, whole = fetch(box), streets_of(read_map(data(name)))
    ours, theirs = ways_of(part), ways_of(whole)
    assert ours.items() <= theirs.items()
    near = database(name).touching(shapely.box(*box).buffer(0.004), [("way", way) for way in theirs])
    assert {way for _, way in near} <= ours.keys()
    assert len(ours) < len(theirs) / 2
    nodes = set(part.node_id.tolist())
    assert part.node_tags == [row for row in whole.node_tags if row[0] in nodes]

    binding = [relation for relation in whole.restrictions if not ours.keys().isdisjoint(relation.refs("w"))]
    assert len(binding) > 100
    assert [relation for relation in binding if relation not in part.restrictions] == []

    def within(f):
        west, south, east, north = f.box or (f.lon, f.lat, f.lon, f.lat)
        return box[0] <= west and box[1] <= south and east <= box[2] and north <= box[3]

    inside = counted(filter(within, whole.features))
    assert counted(filter(within, part.features)) == inside
    assert inside.total() > 5000
    assert any(ENTRANCE_OF in feature.tags for feature in part.features)


def test_the_queries_ask_for_whatever_the_rules_keep(server, database):
    """Random mixtures of real tags, since one city has few of the rarer kinds."""
    rng = random.Random(1)
    real = [element["tags"] for element in database("helsinki").elements.values() if element["tags"]]
    pool = sorted(
        {(key, value) for selector in FEATURE_SELECTORS for key in selector for value in selector[key] or ["x"]}
    )
    pool += [("route", "ferry"), ("route", "shuttle_train"), ("motorcar", "yes"), ("motor_vehicle:conditional", "x")]
    elements = []
    for way in range(1, 3001):
        tags = dict(rng.sample(pool, 2)) | dict(
            rng.sample(sorted((sample := rng.choice(real)).items()), min(2, len(sample)))
        )
        elements += [
            {"type": "node", "id": 2 * way + end, "lat": 50 + way / 1e6, "lon": 8 + end / 1e3} for end in (0, 1)
        ]
        elements.append({"type": "way", "id": way, "nodes": [2 * way, 2 * way + 1], "tags": tags})
    server(serving(Database(elements)))
    extract, ways = fetch((7.99, 49.99, 8.01, 50.01)), [element for element in elements if element["type"] == "way"]
    assert extract.way_id.tolist() == [way["id"] for way in ways if is_street(way["tags"])]
    wanted = [kept for way in ways if "addr:interpolation" not in way["tags"] and (kept := feature_tags(way["tags"]))]
    assert [feature.tags for feature in extract.features] == wanted
    assert min(len(wanted), len(extract.way_id)) > 100


def test_houses_that_only_a_relation_or_an_interpolation_describes(server):
    def house(node, lon, **tags):
        return {"type": "node", "id": node, "lat": 50, "lon": lon, "tags": {"addr:housenumber": str(node)} | tags}

    street = {"type": "associatedStreet", "name": "Mill Lane"}
    elements = [
        *(house(1, 8.001), house(5, 8.003), house(8, 8.004)),
        {"type": "way", "id": 1, "nodes": [1, 5], "tags": {"addr:interpolation": "odd"}},
        {"type": "relation", "id": 1, "members": [{"type": "node", "ref": 8, "role": "house"}], "tags": street},
    ]
    server(serving(Database(elements)))
    houses = {f.tags["addr:housenumber"]: f.tags for f in fetch((8, 49.99, 8.01, 50.01)).features}
    assert (INTERPOLATED in houses["3"], houses["8"]["addr:street"]) == (True, "Mill Lane")


def limited(database, most, remark):
    """Gives up after `most` elements, as Overpass does when its time or memory is used up."""

    def answer(request):
        elements = database.answer(request.fields["data"])["elements"]
        return reply({"elements": elements[:most]} | ({"remark": remark} if len(elements) > most else {}))

    return answer


def test_a_tile_that_is_too_much_is_split(server, database, data):
    requests = server(limited(database("helsinki"), 4000, NO_MEMORY))
    assert_same(fetch(HELSINKI), streets_of(read_map(data("helsinki"))))
    assert len(requests) > 2


def test_a_rerun_asks_only_for_what_is_missing(server, database, data, home):
    answer, count = limited(database("helsinki"), 4000, TIMED_OUT), itertools.count()
    first = server(lambda request: answer(request) if next(count) < 4 else reply(b"", 500))
    with pytest.raises(DownloadError, match=r"3 of \d+ parts arrived.*resumes.*--file"):
        fetch(HELSINKI)
    damaged, stale, _ = sorted(home.glob("downloads/*/*.json.gz"))
    damaged.write_bytes(damaged.read_bytes()[:-9])
    os.utime(stale, (0, 0))
    second = server(answer)  # another server will do
    assert_same(fetch(HELSINKI), streets_of(read_map(data("helsinki"))))
    asked_twice = {r.fields["data"] for r in first[:4]} & {r.fields["data"] for r in second}
    assert len(asked_twice) == 2


def test_the_tiles_outlast_a_failure_to_store_the_city_but_not_a_success(server, database):
    requests = server(serving(database("helsinki")))
    small = (24.94, 60.17, 24.941, 60.171)
    with pytest.raises(StoreError), Source("bbox", small).opened():
        raise StoreError
    fetch(small)
    assert len(requests) == 2
    fetch(small)
    assert len(requests) == 4


def test_splitting_is_bounded(server, monkeypatch):
    def only_small_parts(request):
        region = region_of(re.search(r"\((poly:[^)]*|[-\d.,]+)\)", request.fields["data"])[1])
        return reply({"elements": []} | ({"remark": NO_MEMORY} if region.area > 0.0005 else {}))

    monkeypatch.setattr(download, "MOST_SPLITS", 3)
    requests = server(only_small_parts)
    with pytest.raises(DownloadError, match=r"even in small parts.*out of memory.*--file"):
        fetch((8, 50, 8.1, 50.1))
    assert len(requests) < 20


def maxsizes_mib(requests):
    return [int(re.search(r"maxsize:(\d+)", request.fields["data"])[1]) >> 20 for request in requests]


@pytest.mark.parametrize(("needed_mib", "asked_mib"), [(8, [32, 32]), (100, [32, 128] * 2), (200, [32, 128, 256] * 2)])
def test_more_memory_is_asked_for_only_after_running_out(server, needed_mib, asked_mib):
    def answer(request):
        return reply({"elements": []} | ({"remark": NO_MEMORY} if maxsizes_mib([request])[0] < needed_mib else {}))

    requests = server(answer)
    fetch(HELSINKI)
    assert maxsizes_mib(requests) == asked_mib


def test_a_whole_tile_is_modest_and_searched_few_times(server):
    requests = server(lambda _: reply({"elements": []}))
    fetch((8, 50, 8.45, 50.1))
    assert 64 < min(maxsizes_mib(requests)) <= max(maxsizes_mib(requests)) <= 128
    # One of the tiles also looks along four rays for enclosing areas.
    searches = [len(re.findall(r"\([\d.,]+\)", request.fields["data"])) for request in requests[1::2]]
    assert sorted(searches) == [9, 9, 17]


def test_areas_that_enclose_the_box_come_too_and_their_neighbours_do_not(server):
    district = {"type": "boundary", "boundary": "administrative", "admin_level": "9"}
    elements = [
        *(*ring(10, 7.9, 49.9, 8.1, 50.1), area_of(10, name="Around", **district)),
        *(*ring(20, 7.9, 50.1, 8.1, 50.2), area_of(20, name="North", **district)),
        *(*ring(30, 7.5, 49.5, 8.5, 50.5), area_of(30, type="boundary", boundary="postal_code", postal_code="55116")),
        *ring(40, 7.95, 49.95, 8.05, 50.05, place="suburb", name="Suburb"),
    ]
    server(serving(Database(elements)))
    found = {f.tags.get("name") or f.tags["postal_code"]: f.box for f in fetch((8, 50, 8.01, 50.01)).features}
    assert (found.keys(), found["Around"]) == ({"Around", "55116", "Suburb"}, (7.9, 49.9, 8.1, 50.1))


def test_paths_come_with_squares(server):
    server(serving(Database([*ring(10, 8, 50, 8.1, 50.1), area_of(10, type="multipolygon", highway="pedestrian")])))
    with Source("bbox", (7.99, 49.99, 8.01, 50.01), paths=True).opened() as extract:
        assert (extract.squares.ids, extract.squares.way_nodes.tolist()) == ([10], [10, 11, 12, 13, 10])
        assert extract.node_id.tolist() == [10, 11, 12, 13]


def test_exclaves_are_fetched_by_their_parts(server):
    """The hull of these would be past the limit for a download."""
    town = shapely.box(8, 50, 8.05, 50.05).difference(shapely.box(8.01, 50.01, 8.04, 50.04))
    boundary = shapely.MultiPolygon([town, shapely.box(11, 50, 11.01, 50.01), shapely.box(8, 53, 8.01, 53.01)])
    spots = {"Town": (8, 50), "Enclave": (8.025, 50.025), "East": (11, 50), "North": (8, 53), "Between": (9, 51)}
    cafes = Database(
        {"type": "node", "id": i, "lat": lat, "lon": lon, "tags": {"amenity": "cafe", "name": name}}
        for i, (name, (lon, lat)) in enumerate(spots.items())
    )
    hit = {"lat": 50, "lon": 8, "display_name": "Town", "geojson": shapely.geometry.mapping(boundary)}
    requests = server(lambda request: reply([hit]) if request.path == "/search" else serving(cafes)(request))
    assert [f.tags["name"] for f in fetch("Town", "place").features] == ["Town", "Enclave", "East", "North"]
    assert len(requests) == 1 + 3 * 2


@pytest.mark.parametrize("seed", range(3))
def test_tiles_cover_an_area_and_restrictions_reach_as_far_as_roads(server, monkeypatch, seed):
    rng = random.Random(seed)
    lon, lat = rng.uniform(-170, 170), rng.uniform(-70, 70)
    track = shapely.LineString([(lon + rng.uniform(0, 0.1), lat + rng.uniform(0, 0.1)) for _ in range(4)])
    area = track.buffer(0.003, 2) if seed else track.envelope
    monkeypatch.setattr(tiles, "TILE_M", 6000)
    requests = server(lambda _: reply({"elements": []}))
    with download.downloaded(area):
        pass
    queries = [request.fields["data"] for request in requests]

    def regions(after, texts):
        return [region_of(re.search(after + r'[^]]*"\]\((.*?)\)', text)[1]) for text in texts]

    roads, restrictions = regions("highway", queries[::2]), regions("restriction", queries[1::2])
    assert shapely.covers(restrictions, roads).all()
    assert shapely.union_all(regions("addr:housenumber", queries[1::2])).buffer(1e-6).covers(area)


def test_a_download_with_paths_is_the_file(server, database, data):
    requests = server(serving(database("helsinki")))
    with Source("bbox", HELSINKI, paths=True).opened() as extract:
        assert_same(extract, read_map(data("helsinki")))
    streets, _, paths = (database("helsinki").answer(request.fields["data"])["elements"] for request in requests)
    twice = {way["id"] for way in paths if "nodes" in way and "tags" in way} & {
        w["id"] for w in streets if "nodes" in w
    }
    assert (twice, len(extract.squares.ids) > 0) == (set(), True)
