"""Answers Overpass QL from a map in memory, so that tests can see what a query leaves out.

It knows the statements that navproto sends, as the Overpass manual defines them, and fails on any other.
It shares no code with the product.
"""

import itertools
import re
from collections import defaultdict

import osmium
import shapely
from raw_tags import tags_of

KINDS = {"node": ["node"], "way": ["way"], "rel": ["relation"], "nwr": ["node", "way", "relation"]}
QUERY = re.compile(r'(node|way|rel|nwr)(?:\.(\w+))?((?:\[~?".*?"\]|\([^()]*\))*)(?:->\.(\w+))?;')
FILTER = re.compile(r'\[(~?)"([^"]+)"(?:~"([^"]+)")?\]|\(([^()]*)\)')
OUT = re.compile(r"(?:\.(\w+) )?out(?: (body|skel|tags))?( bb)?(?: qt)?;")


def elements_of(path):
    """As Overpass's `out body` gives them."""
    for found in osmium.FileProcessor(path):
        element = {"id": found.id, "tags": tags_of(found)}
        if found.is_node():
            yield element | {"type": "node", "lat": found.lat, "lon": found.lon}
        elif found.is_way():
            yield element | {"type": "way", "nodes": [node.ref for node in found.nodes]}
        else:
            names = {"n": "node", "w": "way", "r": "relation"}
            members = [{"type": names[m.type], "ref": m.ref, "role": m.role} for m in found.members]
            yield element | {"type": "relation", "members": members}


class Database:
    """Elements go by (type, id)."""

    def __init__(self, elements):
        self.elements = {(element["type"], element["id"]): element for element in elements}
        self.children, self.parents, self.with_key = {}, defaultdict(set), defaultdict(set)
        for key, element in self.elements.items():
            members = [("node", node) for node in element.get("nodes", [])]
            members += [(member["type"], member["ref"]) for member in element.get("members", [])]
            self.children[key] = [member for member in members if member in self.elements and member[0] != "relation"]
            for member in self.children[key]:
                self.parents[member].add(key)
            for tag in element.get("tags", {}):
                self.with_key[tag].add(key)
        self._shapes = {}

    def shape(self, key):
        """Lines, never areas: a region that lies within a closed way does not touch it."""
        if key not in self._shapes:
            if key[0] == "relation":
                shape = shapely.GeometryCollection([self.shape(member) for member in self.children[key]])
            else:
                points = [
                    (self.elements[n]["lon"], self.elements[n]["lat"])
                    for n in self.children[key] or [key]
                    if n[0] == "node"
                ]
                shape = shapely.LineString(points) if len(set(points)) > 1 else shapely.MultiPoint(points)
            self._shapes[key] = shape
        return self._shapes[key]

    def with_tag_like(self, key_pattern, value_pattern):
        tags, is_wanted = filter(re.compile(key_pattern).search, self.with_key), re.compile(value_pattern).search
        return {key for tag in tags for key in self.with_key[tag] if is_wanted(self.elements[key]["tags"][tag])}

    def touching(self, region, keys):
        nodes, others = [key for key in keys if key[0] == "node"], [key for key in keys if key[0] != "node"]
        lon, lat = ([self.elements[node][axis] for node in nodes] for axis in ("lon", "lat"))
        shapely.prepare(region)
        hits = [*shapely.intersects_xy(region, lon, lat), *shapely.intersects(region, list(map(self.shape, others)))]
        return set(itertools.compress(nodes + others, hits))

    def answer(self, query):
        settings, _, statements = query.partition(";")
        assert re.fullmatch(r"\[out:json\]\[timeout:\d+\]\[maxsize:\d+\]", settings), settings
        run = Run(self, statements)
        while run.text:
            run.statement()
        return {"version": 0.6, "elements": run.output}


def region_of(text):
    if text.startswith("poly:"):
        numbers = [float(number) for number in text[5:].strip("\"'").split()]
        return shapely.Polygon(zip(numbers[1::2], numbers[::2], strict=True))
    south, west, north, east = map(float, text.split(","))
    assert -90 <= south <= north <= 90, text
    assert -180 <= west <= east <= 180, text
    return shapely.box(west, south, east, north)


class Run:
    def __init__(self, database, text):
        self.db, self.text, self.sets, self.output = database, text, {"_": set()}, []

    def take(self, pattern):
        if found := re.match(pattern, self.text):
            self.text = self.text[found.end() :]
        return found

    def statement(self):
        if found := self.take(OUT):
            keys = sorted(self.sets[found[1] or "_"])
            self.output += [self.printed(key, found[2] or "body", found[3]) for key in keys]
            return None
        if found := self.take(r"\.(\w+);"):
            result, into = self.sets[found[1]], None
        elif self.take(">;"):
            below = self.related(self.db.children, "_")
            result, into = below | {node for key in below for node in self.db.children[key]}, None
        elif self.take(r"\("):
            result = set()
            while not (found := self.take(r"\)(?:->\.(\w+))?;")):
                result = result - self.statement() if self.take(" - ") else result | self.statement()
            into = found[1]
        else:
            found = self.take(QUERY)
            assert found, f"not understood: {self.text[:80]}"
            result, into = self.query(*found.groups()[:3]), found[4]
        self.sets[into or "_"] = result
        return result

    def related(self, links, name, kind=None):
        return {other for key in self.sets[name] if kind in (None, key[0]) for other in links[key]}

    def query(self, kind, source, filters):
        assert not FILTER.sub("", filters), filters
        within, patterns, regions = [self.sets[source]] if source else [], [], []
        for is_pattern, tag, pattern, bracketed in FILTER.findall(filters):
            if is_pattern:
                within.append(self.db.with_tag_like(tag, pattern))
            elif tag:
                within.append(self.db.with_key[tag])
                patterns += [(tag, re.compile(pattern))] if pattern else []
            elif step := re.fullmatch(r"(w|r|bn|bw)\.(\w+)", bracketed):
                assert (kind, step[1]) in [("node", "w"), ("way", "r"), ("way", "bn"), ("rel", "bw")]
                links = self.db.parents if step[1].startswith("b") else self.db.children
                within.append(self.related(links, step[2], {"n": "node", "w": "way", "r": "relation"}[step[1][-1]]))
            else:
                regions.append(region_of(bracketed))
        keys = {
            key
            for key in set.intersection(*within)
            if key[0] in KINDS[kind] and all(p.search(self.db.elements[key]["tags"][tag]) for tag, p in patterns)
        }
        for region in regions:
            keys = self.db.touching(region, keys)
        return keys

    def printed(self, key, detail, with_bounds):
        left_out = {"body": (), "skel": ("tags",), "tags": ("lat", "lon", "nodes", "members")}[detail]
        element = {name: value for name, value in self.db.elements[key].items() if name not in left_out and value != {}}
        if with_bounds and key[0] != "node":
            element["bounds"] = dict(
                zip(["minlon", "minlat", "maxlon", "maxlat"], self.db.shape(key).bounds, strict=True)
            )
        return element
