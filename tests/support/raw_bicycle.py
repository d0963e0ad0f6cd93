"""Judges a cyclist's route by the raw OSM file and the words of its steps. It shares no code with the product."""

import itertools

from raw_osm import Warden
from raw_tags import ROADS, is_timed, keeps_hours

BANNED, PUSHED, RIDDEN = range(3)
LET_IN = {
    "yes", "designated", "permissive", "official", "destination", "customers", "private", "permit", "residents",
    "discouraged",
}  # fmt: skip
KEPT_OUT = {
    "no", "use_sidepath", "agricultural", "forestry", "delivery", "emergency", "bus", "psv", "military",
    "restricted",
}  # fmt: skip
WALLS = {
    "fence", "wall", "hedge", "stile", "turnstile", "full-height_turnstile", "kissing_gate", "jersey_barrier",
}  # fmt: skip


def may(tags, traveller, modes, side=""):
    """By the most specific tag that says so; None if there is none."""
    for mode in (traveller, *modes):
        values = set(tags.get(mode + side, tags.get(mode, "")).split(";"))
        if values & {*LET_IN, traveller, "dismount"} or values & set(KEPT_OUT):
            return bool(values & {*LET_IN, traveller, "dismount"})
    return None


def is_against_the_flow(tags, forward):
    flow = tags.get("oneway:bicycle") or tags.get("oneway") or ("yes" if tags.get("junction") == "roundabout" else "no")
    if flow not in (("-1",) if forward else ("yes", "1", "true")):
        return False
    if "oneway:bicycle" in tags:
        return True
    lanes = [key for key in ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both") if key in tags]
    return not (
        any(tags[key].startswith("opposite") for key in lanes)
        or any(tags.get(f"{key}:oneway") in ("no", "yes" if forward else "-1") for key in lanes if tags[key] != "no")
        or tags.get("bicycle:forward" if forward else "bicycle:backward") in LET_IN
    )


def right_of_way(tags, forward):
    kind, side = tags.get("highway"), ":forward" if forward else ":backward"
    own = tags.get("bicycle" + side, tags.get("bicycle"))
    is_way = kind in (*ROADS, "cycleway", "path", "track") or tags.get("route") == "ferry"
    if (
        not (is_way or kind in ("footway", "pedestrian", "steps", "bridleway", "busway"))
        or kind in ("motorway", "motorway_link")
        or "yes" in (tags.get("motorroad"), tags.get("impassable"))
        or own in ("no", "use_sidepath")
    ):
        return BANNED
    rides = may(tags, "bicycle", ("vehicle", "access"), side) is not False if is_way else own in LET_IN
    if rides and kind != "steps" and own != "dismount" and not is_against_the_flow(tags, forward):
        return RIDDEN
    return BANNED if may(tags, "foot", ("access",), side) is False and own != "dismount" else PUSHED


class BicycleWarden(Warden):
    """The car's warden sees plain streets, and the restrictions that bind a bicycle, and judges only the turns."""

    def __init__(self, path, country=None):
        self._raw = {}
        super().__init__(path, country)

    def _way(self, way, tags):
        self._raw[way.id] = tags
        if any(right_of_way(plain, forward) for plain in self.week.versions(tags) for forward in (True, False)):
            super()._way(way, {"highway": "residential"})

    def _cross(self, lines, entrances):
        """Barriers that are mapped as ways are left to the car's tests."""

    def _relation(self, members, tags):
        if tags.get("type") in ("restriction", "restriction:bicycle") and "bicycle" not in tags.get("except", ""):
            own = {key.replace(":bicycle", ""): value for key, value in tags.items() if "restriction:bicycle" in key}
            general = {key: value for key, value in tags.items() if "motorcar" not in key and key != "except"}
            if "restriction" in general | own or is_timed(general | own):
                super()._relation(members, general | own | {"type": "restriction"})

    def offences(self, route):
        """At any hour of the week. The route's steps must be in English."""
        nodes, pushed = route.osm_nodes, self._pushed(route)
        pairs, line = list(itertools.pairwise(nodes)), self._line(route)
        # The line may begin and end between two nodes.
        for piece, pair in ((line[:2], nodes[:2]), (line[-2:], nodes[-2:])):
            if tuple(piece) in pushed:
                pushed.add(tuple(map(self._at, pair)))
        rights = [max((self._right(*way) for way in self._joining.get(pair, ())), default=BANNED) for pair in pairs]
        found = [
            f"{'riding' if right else 'no way'} {a} -> {b}"
            for (a, b), right in zip(pairs, rights, strict=True)
            if right < (PUSHED if (self._at(a), self._at(b)) in pushed else RIDDEN)
        ]
        for before, node, after in zip(nodes, nodes[1:], nodes[2:], strict=False):
            if before != after and node in self.barriers and self._bars(self.barriers[node]):
                found.append(f"barrier {node}")
        if found:
            return found
        return list(self._banned_turns(nodes, [{way for way, _ in self._joining[pair]} for pair in pairs], self.week))

    def _right(self, way, forward):
        tags = self._raw[way]
        return min(right_of_way(plain, forward) for plain in self.week.versions(tags, keeps_hours(tags)))

    def _bars(self, tags):
        if "opening_hours" in tags and keeps_hours(tags) and not all(self.week.holds(tags["opening_hours"])):
            return True
        allowed = may(tags, "bicycle", ("vehicle", "access"))
        is_crossing = tags["barrier"] == "kerb" and "highway" in tags
        return not is_crossing and (allowed is False or (allowed is None and tags["barrier"] in WALLS))

    def _at(self, node):
        lat, lon = self.points[node]
        return round(lon, 7), round(lat, 7)

    @staticmethod
    def _line(route):
        return [(round(lon, 7), round(lat, 7)) for lon, lat in route.geometry["coordinates"]]

    def _pushed(self, route):
        """The pieces of the line on which the steps say to push or carry."""
        line, pieces, pushes = self._line(route), set(), False
        for step, following in itertools.pairwise(route.steps):
            words = step.instruction.lower()
            pushes = "your bicycle" in words or (pushes and "ride on" not in words)
            if pushes:
                pieces.update(itertools.pairwise(line[step.geometry_index : following.geometry_index + 1]))
        return pieces
