"""Small maps as Overpass sends them, and ways to compare extracts."""

import collections
import dataclasses

import numpy as np
from replay import reply

BOX = "6.0,50.0,6.02,50.02"
ROADS = {
    "elements": [
        *(
            {"type": "node", "id": i, "lat": lat, "lon": lon}
            for i, (lat, lon) in enumerate([(50, 6), (50, 6.01), (50.01, 6.01), (50, 6.02)], 1)
        ),
        *(
            {"type": "way", "id": i, "nodes": nodes, "tags": {"highway": "residential", "name": f"Road {name}"}}
            for i, name, nodes in [(1, "One", [1, 2]), (2, "Two", [2, 3]), (3, "Three", [2, 4, 3])]
        ),
    ]
}
EXTRAS = {
    "elements": [
        {
            "type": "way",
            "id": 9,
            "center": {"lat": 50.0001, "lon": 6.001},
            "tags": {"addr:street": "Road One", "addr:housenumber": "7"},
        },
        {"type": "node", "id": 9, "lat": 50.01, "lon": 6.01, "tags": {"name": "Top Cafe", "amenity": "cafe"}},
        {
            "type": "relation",
            "id": 1,
            "tags": {"type": "restriction", "restriction": "no_left_turn"},
            "members": [
                {"type": "way", "ref": 1, "role": "from"},
                {"type": "node", "ref": 2, "role": "via"},
                {"type": "way", "ref": 2, "role": "to"},
            ],
        },
    ]
}


def overpass(request):
    return reply(EXTRAS if "restriction" in request.fields["data"] else ROADS)


def ring(first, west, south, east, north, **tags):
    """Four nodes and a closed way, numbered from `first`."""
    corners = [(west, south), (east, south), (east, north), (west, north)]
    nodes = [{"type": "node", "id": first + i, "lon": lon, "lat": lat} for i, (lon, lat) in enumerate(corners)]
    return [*nodes, {"type": "way", "id": first, "nodes": [*range(first, first + 4), first], "tags": tags}]


def area_of(way, **tags):
    return {"type": "relation", "id": way, "members": [{"type": "way", "ref": way, "role": "outer"}], "tags": tags}


def assert_same(ours, theirs):
    for field in dataclasses.fields(ours):
        one, other = getattr(ours, field.name), getattr(theirs, field.name)
        if field.name == "area":  # only a download knows what it asked for
            continue
        if dataclasses.is_dataclass(one):
            assert_same(one, other)
        else:
            same = np.array_equal(one, other, equal_nan=True) if isinstance(one, np.ndarray) else one == other
            assert same, field.name


def ways_of(extract):
    nodes = np.split(extract.way_nodes, extract.way_first[1:-1])
    return {
        way: (own.tolist(), extract.tag_sets[tags])
        for way, own, tags in zip(extract.way_id.tolist(), nodes, extract.way_tags, strict=True)
    }


def counted(features):
    return collections.Counter((f.lat, f.lon, f.box, frozenset(f.tags.items())) for f in features)
