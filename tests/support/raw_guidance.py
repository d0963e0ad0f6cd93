"""Judges directions by the raw OSM file alone. It shares no code with navproto."""

import itertools
import math
from collections import defaultdict

import osmium
from maps import metres_between
from raw_tags import tags_of

STREETS = {"motorway", "trunk", "primary", "secondary", "tertiary"}
STREETS |= {f"{kind}_link" for kind in STREETS}
STREETS |= {"unclassified", "residential", "living_street", "service", "road", "pedestrian", "busway", "track"}
SAYS_NOTHING = {"depart", "arrive", "new name"}


class Examiner:
    """A turn is over `turn` degrees, and a road within `straight` runs straight on. Both are taken `look_m` along.

    One step covers the turns up to `junction_m` after it, and a U-turn's step those up to `u_turn_m`.
    """

    def __init__(self, path, turn=55, straight=20, look_m=15, junction_m=35, u_turn_m=150):
        self.turn, self.straight, self.look_m, self.junction_m, self.u_turn_m = (
            turn,
            straight,
            look_m,
            junction_m,
            u_turn_m,
        )
        self.point, self.exit_numbers, self.neighbours = {}, {}, defaultdict(dict)
        for element in osmium.FileProcessor(str(path)).with_locations().with_filter(osmium.filter.KeyFilter("highway")):
            tags = tags_of(element)
            if element.is_node() and tags["highway"] == "motorway_junction" and "ref" in tags:
                self.exit_numbers[element.id] = tags["ref"].strip()
            if element.is_way() and tags["highway"] in STREETS and tags.get("area") != "yes":
                self.point |= {node.ref: (node.lat, node.lon) for node in element.nodes if node.location.valid()}
                for a, b in itertools.pairwise(node.ref for node in element.nodes):
                    if a != b and a in self.point and b in self.point:
                        self.neighbours[a][b] = self.neighbours[b][a] = tags

    def heading(self, node, towards):
        """To the point `look_m` along that arm, or to its next junction."""
        previous, left_m = node, self.look_m
        while (piece_m := metres_between(self.point[previous], self.point[towards])) < left_m:
            onward = set(self.neighbours[towards]) - {previous}
            if len(onward) != 1 or node in onward:
                break
            previous, towards, left_m = towards, onward.pop(), left_m - piece_m
        share = min(left_m / (piece_m or 1), 1)
        lat, lon = (a + share * (b - a) for a, b in zip(self.point[previous], self.point[towards], strict=True))
        north, east = lat - self.point[node][0], (lon - self.point[node][1]) * math.cos(math.radians(lat))
        return math.degrees(math.atan2(east, north))

    def faults(self, route):
        """(what, node) for each."""
        nodes, steps = route.osm_nodes, route.steps
        found = []
        for before, node, after in zip(nodes, nodes[1:], nodes[2:], strict=False):
            arms = self.neighbours[node]
            if before not in arms or after not in arms:  # a ferry or a path
                continue
            here = [step for step in steps if step.location == self.point[node]]
            came, taken = arms[before]["highway"], arms[after]["highway"]
            if came == "motorway" and any(step.modifier == "uturn" for step in here):
                found.append(("U-turn on a motorway", node))
            number = self.exit_numbers.get(node)
            is_exit = number and came in ("motorway", "trunk") and taken.endswith("_link")
            if is_exit and not any(
                number in (s.exit_ref or "") and number.split(";")[0] in s.instruction for s in here
            ):
                found.append(("exit without its number", node))
            if len(arms) > 2 and self.leaves_straight_road(before, node, after) and not self.is_told(steps, node):
                found.append(("unannounced turn", node))
        return found

    def leaves_straight_road(self, before, node, after):
        arms = self.neighbours[node]
        if any(arms[end].get("junction") in ("roundabout", "circular") for end in (before, after)):
            return False
        behind = self.heading(node, before)
        bend = {arm: abs((self.heading(node, arm) - behind) % 360 - 180) for arm in arms if arm != before}
        return bend.get(after, 180) > self.turn and any(bend[arm] < self.straight for arm in bend if arm != after)

    def is_told(self, steps, node):
        return any(
            metres_between(step.location, self.point[node])
            <= (self.u_turn_m if step.modifier == "uturn" else self.junction_m)
            for step in steps
            if step.type not in SAYS_NOTHING and (step.modifier != "straight" or step.exit)
        )
