"""A traffic warden: judges a list of OSM nodes by the raw file alone, with none of the product's code."""

import functools
import itertools
import math
from collections import defaultdict

import networkx as nx
import osmium
from raw_tags import (
    CLOSED,
    LOCAL,
    OPEN,
    PRIVATE,
    Period,
    barrier_across,
    is_timed,
    node_level,
    tags_of,
    way_level,
    with_old_hours,
)

# Where a member way runs on through the junction, the turn named is one within 60 degrees of this.
DEGREES = {"left_turn": -90, "straight_on": 0, "right_turn": 90}


class Warden:
    # The keys of what it reads, and of the nodes that may stop a vehicle.
    KEYS, BARRING = ("highway", "route", "barrier", "type", "entrance"), frozenset({"barrier"})
    is_timed = staticmethod(is_timed)

    def __init__(self, path, country=None, week=None):
        self.week, self.points, self.barriers = week or Period.week(country), {}, {}
        self.way_nodes, self.way_tags, self.timed_ways = {}, {}, set()
        # By pair of nodes: each way that joins them, and whether it runs in that direction.
        self._joining, self.restrictions = defaultdict(list), defaultdict(list)
        wanted, lines = osmium.filter.KeyFilter(*self.KEYS), []
        entrances = set()
        for element in osmium.FileProcessor(str(path)).with_locations().with_filter(wanted):
            tags = tags_of(element)
            if element.is_way() and "barrier" in tags and "highway" not in tags:
                lines.append(([node.ref for node in element.nodes], tags))
            elif element.is_way():
                self._way(element, tags)
            elif element.is_relation():
                self._relation([(member.type, member.ref, member.role) for member in element.members], tags)
            elif not self.BARRING.isdisjoint(tags):
                self.barriers[element.id] = tags
            elif "entrance" in tags:
                entrances.add(element.id)
        self._cross(lines, entrances)
        self.timed_ways |= {
            way for way, rules in self.restrictions.items() if any(self.is_timed(rule[0]) for rule in rules)
        }
        self._timed_nodes = {node for way in self.timed_ways for node in self.way_nodes[way]}
        self._timed_nodes |= {node for node, tags in self.barriers.items() if self.is_timed(tags)}
        for method in (self._level_of_way, self._faults, self._rejoins):
            setattr(self, method.__name__, functools.cache(method))

    def _way(self, way, tags):
        if "highway" not in tags and tags.get("route") != "ferry":
            return
        versions = [tags, *self.week.versions(tags)]
        if not any(way_level(plain, forward) for plain in versions for forward in (True, False)):
            return
        self.way_nodes[way.id], self.way_tags[way.id] = [node.ref for node in way.nodes], tags
        if self.is_timed(tags):
            self.timed_ways.add(way.id)
        self.points |= {node.ref: (node.lat, node.lon) for node in way.nodes if node.location.valid()}
        for a, b in itertools.pairwise(self.way_nodes[way.id]):
            self._joining[a, b].append((way.id, True))
            self._joining[b, a].append((way.id, False))

    def _cross(self, lines, entrances):
        """Barriers that are mapped as ways count where they pass through one node of a road."""
        onward = defaultdict(dict)
        for (a, b), ways in self._joining.items():
            onward[a][b] = self.way_tags[ways[0][0]]
        for nodes, tags in lines:
            for node in {node for node in nodes[1:-1] if node in onward} - entrances:
                found = [barrier_across(tags, road) for road in onward[node].values()]
                if len(found) > 1 and all(found) and onward[node].keys().isdisjoint(nodes):
                    self.barriers.setdefault(node, found[0])

    def _relation(self, members, tags):
        starts, vias, ends = (
            [(t, ref) for t, ref, role in members if role == wanted] for wanted in ("from", "via", "to")
        )
        present = len({t for t, _ in vias}) == 1 and all(
            ref in self.way_nodes for t, ref in starts + vias + ends if t == "w"
        )
        if self.binds(tags) and vias and ends and present:
            last = {vias[-1][1]} if vias[-1][0] == "n" else {node for _, way in vias for node in self.way_nodes[way]}
            if all(last & set(self.way_nodes.get(way, ())) for _, way in ends):
                for _, way in starts:
                    self.restrictions[way].append((with_old_hours(tags), vias, {way for _, way in ends}))

    def binds(self, relation):
        return relation.get("type") == "restriction" and "motorcar" not in relation.get("except", "")

    def _level_of_way(self, way, forward, period):
        return min(way_level(tags, forward) for tags in period.versions(self.way_tags[way]))

    def step_level(self, pair, period):
        """The least access that the step has in the period."""
        level = CLOSED
        for way, forward in self._joining.get(pair, ()):
            level = max(level, self._level_of_way(way, forward, period if way in self.timed_ways else self.week))
        return level

    def gate_level(self, node, period):
        return min(map(node_level, period.versions(self.barriers[node]))) if node in self.barriers else OPEN

    @functools.cached_property
    def steps(self):
        """The pairs of nodes that may be driven at every hour, each with its least access."""
        return {pair: level for pair in self._joining if (level := self.step_level(pair, self.week))}

    def faults(self, nodes, period=None):
        """The offences of a drive during the period; by default, at any hour of the week."""
        return self._faults(tuple(nodes), self.week if not period or self._timed_nodes.isdisjoint(nodes) else period)

    def _faults(self, nodes, period):
        pairs = list(itertools.pairwise(nodes))
        levels = [
            self.step_level(pair, period) if pair[0] in self._timed_nodes else self.steps.get(pair, CLOSED)
            for pair in pairs
        ]
        faults = [f"no road {a} -> {b}" for (a, b), level in zip(pairs, levels, strict=True) if level == CLOSED]
        for i in range(1, len(nodes) - 1):
            if nodes[i] in self.barriers and nodes[i - 1] != nodes[i + 1]:
                gate = self.gate_level(nodes[i], period)
                faults += [f"barrier {nodes[i]}"] * (gate == CLOSED)
                if gate in (PRIVATE, LOCAL):
                    levels[i] = min(levels[i], gate)
        if faults:
            return faults
        ways = [{way for way, _ in self._joining[pair]} for pair in pairs]
        kinds = [self.way_tags[min(step)].get("highway", "") for step in ways]
        return [
            *self._banned_turns(nodes, ways, period),
            *self._motorway_u_turns(nodes, kinds),
            *self._short_cuts(nodes, levels),
        ]

    def _banned_turns(self, nodes, ways, period):
        for i, before in enumerate(ways[:-1]):
            for way in before if len(before) == 1 else ():
                for tags, vias, ends in self.restrictions.get(way, ()):
                    for plain in period.versions(tags):
                        kind = plain.get("restriction:motorcar", plain.get("restriction", ""))
                        if not kind.endswith("_on_red") and self._breaks(
                            kind, vias, ends, way, nodes[i:], ways[i + 1 :]
                        ):
                            yield f"{kind} from way {way} at {nodes[i + 1]}"

    def _breaks(self, kind, vias, ends, start, nodes, ways):
        if vias[0][0] == "n":
            if nodes[1] != vias[0][1]:
                return False
            takes = bool(ways[0] & ends) and (start not in ends or nodes[0] == nodes[2] or "u_turn" not in kind)
            named = DEGREES.get(kind.partition("_")[2])
            if named is not None and any(nodes[1] in self.way_nodes[way][1:-1] for way in (start, *ends)):
                exits = [end for way in ends for end in self.way_nodes[way] if (nodes[1], end) in self._joining]
                meant = [end for end in exits if abs(self._turn(*nodes[:2], end) - named) < 60]
                if not meant:
                    return False
                takes = nodes[2] in meant
        else:
            via_ways = {way for _, way in vias}
            along = list(itertools.takewhile(lambda step: step & via_ways, ways))
            if len(along) == len(ways) or not via_ways <= set().union(*along):
                return False
            takes = bool(ways[len(along)] & ends)
        return takes if kind.startswith("no_") else kind.startswith("only_") and not takes

    def _offset(self, a, b):
        """Metres east and north."""
        (lat, lon), (other_lat, other_lon) = self.points[a], self.points[b]
        return complex((other_lon - lon) * math.cos(math.radians(lat)), other_lat - lat) * 111_195

    def _turn(self, a, b, c):
        """In degrees; right is positive."""
        change = self._offset(a, b) * self._offset(b, c).conjugate()
        return math.degrees(math.atan2(change.imag, change.real))

    def _metres(self, nodes):
        return sum(abs(self._offset(*pair)) for pair in itertools.pairwise(nodes))

    def _motorway_u_turns(self, nodes, kinds):
        """A kink in the data is none: the car must still be heading back 40 m on."""
        for i in range(1, len(nodes) - 1):
            if "motorway" in kinds[i - 1] and "motorway" in kinds[i] and abs(self._turn(*nodes[i - 1 : i + 2])) > 140:
                behind, ahead = (
                    next((node for node in side if abs(self._offset(nodes[i], node)) > 40), side[-1])
                    for side in (nodes[i - 1 :: -1], nodes[i + 1 :])
                )
                if nodes[i - 1] == nodes[i + 1] or abs(self._turn(behind, nodes[i], ahead)) > 140:
                    yield f"motorway U-turn at {nodes[i]}"

    def _short_cuts(self, nodes, levels):
        """Local roads between two public ones, and private ones that neither end of the trip needs."""
        public = [i for i, pair in enumerate(itertools.pairwise(nodes)) if pair in self._public]
        if not public:
            return
        between = range(public[0], public[-1])
        yield from (f"short cut at {nodes[i]}" for i in between if levels[i] < OPEN and not self._is_pier(nodes[i]))
        ends = (nodes[0], levels[: public[0]], False), (nodes[-1], levels[public[-1] + 1 :], True)
        for end, driven, arriving in ends:
            if PRIVATE in driven and not self._needs_private(end, arriving):
                yield f"needless private road near {end}"

    def _graph(self, least):
        """Of the steps that have this much access at every hour, and pass no gate with less."""
        gates = {node for node in self.barriers if self.gate_level(node, self.week) < least}
        return nx.DiGraph(pair for pair, level in self.steps.items() if level >= least and gates.isdisjoint(pair))

    @functools.cached_property
    def _public(self):
        G = self._graph(OPEN)
        core = max(nx.strongly_connected_components(G), key=len, default=set())
        return {pair for pair in G.edges if core.issuperset(pair)}

    @functools.cached_property
    def _joined_without_private(self):
        """The nodes that lead to the public roads, and those that are reached from them. No private way touches any."""
        G, hub = self._graph(LOCAL), next(iter(self._public))[0]
        touched = {node for pair, level in self.steps.items() if level == PRIVATE for node in pair}
        return nx.ancestors(G, hub) - touched, nx.descendants(G, hub) - touched

    def _needs_private(self, node, arriving):
        return node not in self._joined_without_private[arriving]

    def _is_pier(self, node):
        ferries = (self.way_nodes[way] for way, tags in self.way_tags.items() if tags.get("route") == "ferry")
        landings = [end for ends in ferries for end in (ends[0], ends[-1]) if end in self.points]
        return any(abs(self._offset(node, landing)) < 500 for landing in landings)

    @staticmethod
    def turnings_round(nodes):
        """The nodes at which the drive reverses on the spot."""
        return [node for before, node, after in zip(nodes, nodes[1:], nodes[2:], strict=False) if before == after]

    def rejoins(self, nodes):
        """Where the drive leaves a motorway by a ramp, and is back on it after under 400 m of other roads."""
        return self._rejoins(tuple(nodes)) if any(node in self._motorways for node in nodes) else []

    def _rejoins(self, nodes):
        pairs = list(itertools.pairwise(nodes))
        kinds = [self.way_tags[self._joining[pair][0][0]].get("highway", "") for pair in pairs]
        on = [i for i, kind in enumerate(kinds) if kind == "motorway"]
        found = []
        for off, back in itertools.pairwise(on):
            aside_m = sum(self._metres(pairs[i]) for i in range(off + 1, back) if not kinds[i].endswith("_link"))
            if kinds[off + 1] == "motorway_link" and aside_m < 400 and self._leads_on(pairs[off][1], pairs[back][0]):
                found.append(f"leaves at {pairs[off][1]} only to rejoin")
        return found

    def _leads_on(self, exit_node, entry_node):
        return entry_node in nx.single_source_dijkstra_path_length(self._motorways, exit_node, cutoff=4000)

    @functools.cached_property
    def _motorways(self):
        G = nx.DiGraph()
        for way, tags in self.way_tags.items():
            for pair in itertools.pairwise(self.way_nodes[way]) if tags.get("highway") == "motorway" else ():
                if self.points.keys() >= set(pair):
                    G.add_edge(*pair, weight=self._metres(pair))
        return G
