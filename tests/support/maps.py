"""Small maps, drawn in metres east and north of one point."""

import functools
import math
import random
from xml.sax.saxutils import quoteattr

import navproto

METRES_PER_DEGREE = 111_195.08
LAT, LON = 48.0, 11.0


def at(x, y):
    return round(LAT + y / METRES_PER_DEGREE, 7), round(LON + x / METRES_PER_DEGREE / math.cos(math.radians(LAT)), 7)


def metres_between(one, other):
    return METRES_PER_DEGREE * math.hypot(one[0] - other[0], (one[1] - other[1]) * math.cos(math.radians(one[0])))


def _tags(tags):
    return "".join(
        f"<tag k={quoteattr(k.replace('__', ':'))} v={quoteattr(v)}/>" for k, v in tags.items() if v is not None
    )


class Map:
    """Nodes have names, a way is a string of them, and `__` in a tag's key stands for a colon."""

    def __init__(self, path, **nodes):
        self.path, self.ids, self.points, self.nodes, self.rest = path, {}, {}, {}, []
        for name, xy in nodes.items():
            self.node(name, xy)

    def node(self, name, xy=None, /, **tags):
        self.points[name] = at(*xy) if xy else self.points[name]
        lat, lon = self.points[name]
        self.nodes[name] = f'<node id="{self.id(name)}" lat="{lat}" lon="{lon}">{_tags(tags)}</node>'
        return self

    def id(self, name):
        return self.ids.setdefault(name, len(self.ids) + 1)

    def way(self, names, /, highway="residential", **tags):
        refs = "".join(f'<nd ref="{self.id(name)}"/>' for name in names)
        self.rest.append(f'<way id="{self.id(("way", names))}">{refs}{_tags({"highway": highway, **tags})}</way>')
        return self

    def ways(self, *names, **tags):
        for way in names:
            self.way(way, **tags)
        return self

    def relation(self, members, **tags):
        """A member's name is a node's if the map has such a node, and else a way's."""
        listed = "".join(
            f'<member type="node" ref="{self.id(name)}" role="{role}"/>'
            if name in self.points
            else f'<member type="way" ref="{self.id(("way", name))}" role="{role}"/>'
            for role, name in members
        )
        self.rest.append(f'<relation id="{len(self.rest) + 1}">{listed}{_tags(tags)}</relation>')
        return self

    def restriction(self, kind, start, *via_and_end, **tags):
        members = [("from", start), *(("via", name) for name in via_and_end[:-1]), ("to", via_and_end[-1])]
        return self.relation(members, **{"type": "restriction", "restriction": kind, **tags})

    def house(self, xy, number, street, **tags):
        return self.node(("house", len(self.ids)), xy, addr__housenumber=number, addr__street=street, **tags)

    def xml(self):
        return "\n".join(
            [
                '<?xml version="1.0" encoding="UTF-8"?>',
                '<osm version="0.6">',
                *self.nodes.values(),
                *self.rest,
                "</osm>",
            ]
        )

    def save(self):
        self.path.write_text(self.xml(), "utf-8")
        return self.path

    def load(self):
        self.city = navproto.load_city(self.save())
        return self.city

    def routes(self, origin, destination, *arguments, **options):
        city = getattr(self, "city", None) or self.load()
        ends = (self.points.get(end, end) for end in (origin, destination))
        return city.routes(*ends, *arguments, **options)

    def spell(self, route):
        names = {number: name for name, number in self.ids.items()}
        return "".join(names[node] for node in route.osm_nodes)

    def drive(self, origin, destination, **options):
        return self.spell(self.routes(origin, destination, **options)[0])


def two_ways_round(new_map, **tags):
    """From s to t: straight along ab, which has the tags, or round by acdb, which is twice as long."""
    m = new_map(s=(-200, 0), a=(0, 0), m=(300, 0), b=(600, 0), t=(800, 0), c=(0, 300), d=(600, 300))
    return (
        m.ways("sa", "bt", name="Main Street")
        .way("acdb", name="Long Lane")
        .way("amb", **{"name": "Short Street", **tags})
    )


@functools.cache
def junctions_of(city):
    """Kept, since a large city's graph takes seconds to make."""
    return [(data["y"], data["x"]) for _, data in city.to_networkx().nodes(data=True)]


def random_trips(city, count, seed):
    """Between points near random junctions; every other trip runs from junction to junction exactly."""
    rng, nodes = random.Random(seed), junctions_of(city)
    for i in range(count):
        yield [
            (lat + i % 2 * rng.uniform(-4e-4, 4e-4), lon + i % 2 * rng.uniform(-4e-4, 4e-4))
            for lat, lon in rng.sample(nodes, 2)
        ]
