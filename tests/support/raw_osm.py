"""A traffic warden: judges a list of OSM nodes by the raw file alone, with none of the product's code."""

import itertools
from collections import defaultdict

import osmium

MAIN = ["motorway", "trunk", "primary", "secondary", "tertiary"]
ROADS = {*MAIN, *(f"{kind}_link" for kind in MAIN), "unclassified", "residential", "living_street", "service", "road"}
CLOSED = {"no", "private", "bus", "psv", "agricultural", "forestry", "emergency"}
OBSTACLES = {"bollard", "block", "chain", "fence", "wall", "cycle_barrier", "turnstile", "jersey_barrier"}


def access(tags):
    return next((tags[key] for key in ("motorcar", "motor_vehicle", "vehicle", "access") if key in tags), None)


class Warden:
    def __init__(self, path):
        self.steps, self.local, self.blocked = defaultdict(set), set(), set()
        self.restrictions, self.way_nodes = defaultdict(list), {}
        for element in osmium.FileProcessor(str(path)).with_filter(osmium.filter.EmptyTagFilter()):
            tags = dict(element.tags)
            if element.is_way():
                self._way(element.id, [node.ref for node in element.nodes], tags)
            elif element.is_relation():
                self._relation([(member.type, member.ref, member.role) for member in element.members], tags)
            elif "barrier" in tags and (access(tags) in CLOSED or (tags["barrier"] in OBSTACLES and not access(tags))):
                self.blocked.add(element.id)

    def _way(self, way, nodes, tags):
        if (tags.get("highway") not in ROADS and tags.get("route") != "ferry") or access(tags) in CLOSED:
            return
        implied = tags.get("highway") == "motorway" or tags.get("junction") in ("roundabout", "circular")
        oneway = tags.get("oneway", "yes" if implied else "no")
        self.way_nodes[way] = nodes
        if tags.get("highway") == "service" or access(tags) == "destination":
            self.local.add(way)
        for a, b in itertools.pairwise(nodes):
            if oneway not in ("-1", "reversible"):
                self.steps[a, b].add(way)
            if oneway not in ("yes", "true", "1", "reversible"):
                self.steps[b, a].add(way)

    def _relation(self, members, tags):
        kind = tags.get("restriction:motorcar", tags.get("restriction", ""))
        starts, vias, ends = (
            [(t, ref) for t, ref, role in members if role == wanted] for wanted in ("from", "via", "to")
        )
        present = len({t for t, _ in vias}) == 1 and all(
            ref in self.way_nodes for t, ref in starts + vias + ends if t == "w"
        )
        if tags.get("type") == "restriction" and "motorcar" not in tags.get("except", "") and vias and ends and present:
            last = {vias[-1][1]} if vias[-1][0] == "n" else {node for _, way in vias for node in self.way_nodes[way]}
            if all(last & set(self.way_nodes.get(way, ())) for _, way in ends):
                for _, way in starts:
                    self.restrictions[way].append((kind, vias, {way for _, way in ends}))

    def faults(self, nodes):
        faults = [f"no road {a} -> {b}" for a, b in itertools.pairwise(nodes) if (a, b) not in self.steps]
        faults += [f"barrier {node}" for node in nodes[1:-1] if node in self.blocked]
        ways = [self.steps.get(pair, set()) for pair in itertools.pairwise(nodes)]
        for i, before in enumerate(ways[:-1]):
            for way in before if len(before) == 1 else ():
                faults += [
                    f"{rule[0]} from way {way} at {nodes[i + 1]}"
                    for rule in self.restrictions[way]
                    if self._breaks(rule, way, nodes[i:], ways[i + 1 :])
                ]
        return faults

    def _breaks(self, rule, start, nodes, ways):
        kind, vias, ends = rule
        if vias[0][0] == "n":
            if nodes[1] != vias[0][1]:
                return False
            takes = bool(ways[0] & ends) and (start not in ends or nodes[0] == nodes[2] or "u_turn" not in kind)
        else:
            via_ways = {way for _, way in vias}
            along = list(itertools.takewhile(lambda step: step & via_ways, ways))
            if len(along) == len(ways) or not via_ways <= set().union(*along):
                return False
            takes = bool(ways[len(along)] & ends)
        return takes if kind.startswith("no_") else kind.startswith("only_") and not takes

    def local_pattern(self, nodes):
        """Such as "LpL": runs of local (L) and public (p) road."""
        kinds = ("L" if self.steps[pair] <= self.local else "p" for pair in itertools.pairwise(nodes))
        return "".join(kind for kind, _ in itertools.groupby(kinds))
