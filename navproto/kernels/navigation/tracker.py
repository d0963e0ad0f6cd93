"""One step of a hidden Markov model of where the car is, with the route as the likelier road."""

import math

import numpy as np

from ...base.arrays import Array
from ...base.geo import METRES_PER_DEGREE
from ..jit import brief_kernel, step
from ..roads.edges import backward_edge, forward_edge, reverse
from .geometry import length_of, place_at
from .layout import GUESS, MOST_GUESSES, OFF_ROUTE, Model, RoadMap, Sighting
from .weighing import Scene, Source, Stretch, most_evidence, offer_closest, slot_for, trust_in

# The ways off the route that are still to be looked at, and those that have been.
WAY = np.dtype(
    [("node", "i8"), ("is_done", "?"), *[(name, "f8") for name in ("from_m", "driven_m", "cost", "left_m")]], align=True
)
_MOST_WAYS = 300
# In m/s. A guess on the route may creep backwards, or a standing car's drift would drag it ever forwards.
_TOP_SPEED, _CREEP = 60.0, 1.5
# Off the route, a car drives at most this many times the straight distance to the fix, and this much more.
_MOST_DETOUR, _SPARE_M = 1.7, 60.0
_TURNS_UP_WITHIN_M = 40.0
# The route is never thought less likely than this.
_MOST_DOUBT = 20.0
# A first fix may be anywhere on the route. A metre of it costs this much, up to that.
_JOINING_PER_M, _MOST_FOR_JOINING = 0.01, 3.0


@step
def _add_way(ways: Array, count: int, node: int, from_m: float, driven_m: float, cost: float, left_m: float) -> int:
    """Keep the shorter way to each node. Returns the new count."""
    slot = 0
    while slot < count and (ways[slot]["node"] != node or ways[slot]["from_m"] != from_m):
        slot += 1
    if slot == len(ways) or (slot < count and ways[slot]["driven_m"] <= driven_m):
        return count
    way = ways[slot]
    way["node"], way["from_m"], way["driven_m"], way["cost"], way["left_m"] = node, from_m, driven_m, cost, left_m
    way["is_done"] = False
    return max(count, slot + 1)


@step
def _add_turns(scene: Scene, ways: Array, count: int, stretch: Stretch, skipped: int, reach_m: float) -> int:
    """Every road on from the end of a stretch's edge, legal or not, but for the `skipped` edge."""
    roads, model = scene.roads, scene.model
    edge, driven_m = roads.edge[stretch.node], stretch.driven_m + stretch.to_m - stretch.from_m
    end = place_at(roads, scene.fix, edge, stretch.to_m)
    if driven_m + math.hypot(end.x, end.y) > reach_m:
        return count
    junction = roads.head[edge]
    for onward in roads.leaving[roads.first_leaving[junction] : roads.first_leaving[junction + 1]]:
        if onward == skipped or not roads.is_open[onward]:
            continue
        node, cost = int(onward), model.banned_turn
        for arc in range(roads.turns.first[stretch.node], roads.turns.first[stretch.node + 1]):
            if roads.edge[roads.turns.links[arc].node] == onward:
                node, cost = int(roads.turns.links[arc].node), 0.0
        cost = model.turning_round if onward == reverse(edge) else cost
        count = _add_way(ways, count, node, 0.0, driven_m, stretch.cost + cost, stretch.left_m)
    return count


@step
def _along_the_route(scene: Scene, source: Source, first: int, at_m: float, ways: Array, reach_m: float) -> int:
    """Offer the route's places ahead, and list the ways off it. Returns how many those are."""
    roads, track, leaving = scene.roads, scene.track, scene.model.leaving
    here_m, count = track[first]["start_m"] + at_m - track[first]["from_m"], 0
    back_m = here_m - _CREEP * min(source.seconds, 10.0) - scene.fix.slip_m
    while first > 0 and track[first]["start_m"] > back_m:
        first -= 1
    for i in range(first, len(track)):
        entry = track[i]
        if entry["start_m"] > here_m + _TOP_SPEED * source.seconds + _SPARE_M:
            break
        from_m = entry["from_m"] + max(back_m - entry["start_m"], 0.0)
        driven_m, end_m = max(back_m, entry["start_m"]) - here_m, entry["start_m"] + entry["to_m"] - entry["from_m"]
        offer_closest(scene, source, Stretch(entry["node"], i, from_m, entry["to_m"], driven_m, 0.0, 0.0))
        following = track[i + 1]["edge"] if i + 1 < len(track) else -1
        if entry["to_m"] >= length_of(roads, entry["edge"]):
            to_the_end = Stretch(entry["node"], i, from_m, entry["to_m"], driven_m, leaving, end_m)
            count = _add_turns(scene, ways, count, to_the_end, following, reach_m)
        elif following != entry["edge"] and end_m - here_m <= reach_m:  # on past a stop
            count = _add_way(ways, count, entry["node"], entry["to_m"], end_m - here_m, leaving, end_m)
    return count


@step
def _off_the_route(scene: Scene, source: Source, ways: Array, count: int, reach_m: float) -> None:
    """Dijkstra's search from the listed ways. They are so few that it needs no heap."""
    while True:
        nearest = -1
        for slot in range(count):
            if not ways[slot]["is_done"] and (nearest < 0 or ways[slot]["driven_m"] < ways[nearest]["driven_m"]):
                nearest = slot
        if nearest < 0:
            return
        way = ways[nearest]
        way["is_done"] = True
        to_m = length_of(scene.roads, scene.roads.edge[way["node"]])
        stretch = Stretch(way["node"], OFF_ROUTE, way["from_m"], to_m, way["driven_m"], way["cost"], way["left_m"])
        offer_closest(scene, source, stretch)
        count = _add_turns(scene, ways, count, stretch, -1, reach_m)


@step
def _drive_on(scene: Scene, guesses: Array, which: int, ways: Array) -> None:
    roads, model, fix, guess = scene.roads, scene.model, scene.fix, guesses[which]
    edge, at_m, kept = roads.edge[guess["node"]], guess["at_m"], math.exp(-fix.seconds / model.memory_s)
    here = place_at(roads, fix, edge, at_m)
    seconds = fix.seconds + guess["idle_s"]
    source = Source(here.x, here.y, guess["cost"], kept * guess["east"], kept * guess["north"], seconds)
    reach_m = min(_MOST_DETOUR * math.hypot(here.x, here.y), _TOP_SPEED * seconds) + _SPARE_M
    if guess["index"] == OFF_ROUTE:
        count, turning = _add_way(ways, 0, guess["node"], at_m, 0.0, 0.0, guess["route_m"]), model.turning_round
    else:
        count = _along_the_route(scene, source, guess["index"], at_m, ways, reach_m)
        turning = model.turning_round + model.leaving
        # The fix may be nonsense, and then the car is still about where it was.
        cost = guess["cost"] + trust_in(model, fix) * most_evidence(model, fix) + 1
        slot = slot_for(scene.offers, guess["node"], guess["index"], at_m, cost)
        if slot >= 0:
            scene.offers[slot] = guess
            idle = scene.offers[slot]
            idle["cost"], idle["idle_s"], idle["east"], idle["north"] = cost, seconds, -here.x, -here.y
    if roads.is_open[reverse(edge)]:
        back_m = max(length_of(roads, edge) - at_m, 0.0)
        count = _add_way(ways, count, reverse(edge), back_m, 0.0, turning, guess["route_m"])
    _off_the_route(scene, source, ways, count, reach_m)


@step
def _turn_up(scene: Scene, cost: float, left_m: float) -> None:
    """Offer every road near the fix, however the car got there."""
    roads, grid, fix = scene.roads, scene.roads.grid, scene.fix
    source = Source(0.0, 0.0, cost, 0.0, 0.0, fix.seconds)
    rows = _TURNS_UP_WITHIN_M / METRES_PER_DEGREE / grid.cell_degrees
    columns = rows / max(math.cos(math.radians(fix.lat)), 0.01)
    row, column = (fix.lat - grid.south) / grid.cell_degrees, (fix.lon - grid.west) / grid.cell_degrees
    first, stop = max(math.floor(column - columns), 0), min(math.floor(column + columns) + 1, grid.columns)
    for r in range(max(math.floor(row - rows), 0), min(math.floor(row + rows) + 1, grid.rows) if first < stop else 0):
        segment = -1
        for i in range(grid.first[r * grid.columns + first], grid.first[r * grid.columns + stop]):
            if grid.entries[i].line != segment:
                segment = grid.entries[i].line
                for edge in (forward_edge(segment), backward_edge(segment)):
                    if roads.is_open[edge]:
                        whole = Stretch(edge, OFF_ROUTE, 0.0, length_of(roads, edge), math.nan, 0.0, left_m)
                        offer_closest(scene, source, whole)


@brief_kernel
def track_fix(roads: RoadMap, track: Array, model: Model, fix: Sighting, guesses: Array) -> Array:
    """The guesses after a fix, from those before it. The first is the best on the route, and the best costs 0."""
    offers, ways = np.zeros(MOST_GUESSES, GUESS), np.empty(_MOST_WAYS, WAY)
    for offer in offers:
        offer["cost"] = math.inf
    scene = Scene(roads, track, model, fix, offers)
    if fix.is_first:
        for i in range(len(track)):
            entry, cost = track[i], min(_JOINING_PER_M * track[i]["start_m"], _MOST_FOR_JOINING)
            whole = Stretch(entry["node"], i, entry["from_m"], entry["to_m"], math.nan, cost, 0.0)
            offer_closest(scene, Source(0.0, 0.0, 0.0, 0.0, 0.0, fix.seconds), whole)
    else:
        for which in range(len(guesses)):
            _drive_on(scene, guesses, which, ways)
    _turn_up(scene, max(model.turning_up - fix.seconds / 5, 2 * model.leaving), guesses[0]["route_m"])

    least, best_on_route = math.inf, 0
    for slot in range(len(offers)):
        least = min(least, offers[slot]["cost"])
        if offers[slot]["index"] != OFF_ROUTE and offers[slot]["cost"] < offers[best_on_route]["cost"]:
            best_on_route = slot
    survivors, count = np.empty(MOST_GUESSES, GUESS), 1
    survivors[0] = offers[best_on_route]
    for slot in range(len(offers)):
        if slot != best_on_route and offers[slot]["cost"] <= least + model.beam:
            survivors[count] = offers[slot]
            count += 1
    for guess in survivors[:count]:
        guess["cost"] = min(guess["cost"] - least, _MOST_DOUBT)
    return survivors[:count]
