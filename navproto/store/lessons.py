"""What a city has learned, tied to OSM ids so that it outlives the network that it was learned on.

This is user data, and part of the store's format. It holds figures by road and by turn, and no trace.
"""

from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array, pair_keys, positions, runs
from ..kernels.roads.edges import backward_edge, forward_edge, segment_of
from ..network.network import Network
from ..network.roads import Roads
from ..osm.extract import FIRST_SHAPE_ID
from ..routing.experience import Clockwork, Experience, Habits, Times, distinct_turns
from .early_turn_times import EARLY_TOWN_RHYTHM, early_turn_times


class Lessons(NamedTuple):
    """Segment s lies on `osm_way[s]` and has the nodes osm_node[first_point[s]:first_point[s + 1]].

    Edge 2s drives it forwards and 2s + 1 backwards, and `profile_kmh` is what each edge's factor was learned on.
    Turn t leads from edge `turns[t, 0]` to `turns[t, 1]`, and was learned on `profile_turn_s[t]`. Early lessons lack
    that, and their town's delays. The `experience` goes by these edges and turns.
    """

    summary: dict[str, Any]
    osm_way: Array
    first_point: Array
    osm_node: Array
    profile_kmh: Array
    turns: Array
    experience: Experience
    profile_turn_s: Array = np.empty(0, np.float32)


def describe_lessons(summary: dict[str, Any]) -> str:
    what = "times and habits" if summary.get("traces", True) else "times"
    return f"{what} from {summary['trips']:,} trips, on {summary['date'][:10]}"


def lessons_of(network: Network, experience: Experience, summary: dict[str, Any]) -> Lessons:
    roads, (times, habits, spread) = network.roads, experience
    turns, turn_of_arc = distinct_turns(network)
    arc = np.empty(len(turns), np.int64)
    arc[turn_of_arc] = np.arange(len(turn_of_arc))
    clockwork = Clockwork(network, experience)
    times = times._replace(
        factor=times.factor.astype(np.float32),
        extra_s=times.extra_s[arc].astype(np.float32),
        town_s=clockwork.town_s[arc].astype(np.float32),
        town_rhythm=clockwork.town_rhythm,
    )
    habits = Habits(habits.edge.astype(np.float32), habits.turn[arc].astype(np.float32))
    by_turn = Experience(times, habits, spread)
    turn_s = _least_turn_s(network, turn_of_arc)
    return Lessons(summary, roads.osm_way, roads.first_point, roads.osm_node, roads.kmh, turns, by_turn, turn_s)


def experience_on(network: Network, lessons: Lessons) -> Experience | None:
    """A road that is new gets what is usual for its class. None if the network has no road of the lessons'."""
    roads, (times, habits, spread) = network.roads, lessons.experience
    old = _old_edges(roads, lessons)
    known = (old >= 0) & roads.is_open & (lessons.profile_kmh[old] > 0)
    if not known.any():
        return None
    road_class = np.repeat(roads.road_class, 2)

    def by_edge(values: Array) -> Array:
        values = values.copy()
        for unknown_class in np.unique(road_class[~known]):
            alike = known & (road_class == unknown_class)
            usual = np.quantile(values[alike if alike.any() else known], 0.5, method="lower")
            values[~known & (road_class == unknown_class)] = usual
        return values

    # The learned times hold, whatever the profile or the speed limit has become.
    faster = np.divide(roads.kmh, lessons.profile_kmh[old], out=np.ones(len(old)), where=known)
    factor = times.factor[old] * faster
    turns, turn_of_arc = distinct_turns(network)
    old_turn = positions(_turn_keys(lessons.turns), _turn_keys(old[turns]))
    now_s = _least_turn_s(network, turn_of_arc)
    if len(times.town_rhythm):
        then_s = np.where(old_turn >= 0, lessons.profile_turn_s[old_turn], now_s)
        town_s = np.where(old_turn[turn_of_arc] >= 0, times.town_s[old_turn][turn_of_arc], network.town_s)
        town_rhythm = times.town_rhythm
    else:
        then_s, town_by_turn = early_turn_times(network, turns[:, 0], turns[:, 1])
        town_s, town_rhythm = town_by_turn[turn_of_arc], EARLY_TOWN_RHYTHM
    # An edge's factor applies to the turns at its end too, so they undo its change.
    learned_s = (then_s.astype(float) + np.append(times.extra_s, 0)[old_turn]) / faster[turns[:, 0]]
    extra_s, town_s = (learned_s - now_s)[turn_of_arc], (town_s / faster[network.edge_of_arc]).astype(np.float32)
    turn_habit = np.append(habits.turn, np.median(habits.turn))[old_turn[turn_of_arc]].astype(float)
    return Experience(
        Times(by_edge(factor), extra_s, by_edge(times.rhythm[old]), times.rhythms, town_s, town_rhythm),
        Habits(by_edge(habits.edge[old].astype(float)), turn_habit),
        spread,
    )


def _least_turn_s(network: Network, turn_of_arc: Array) -> Array:
    """By turn. Some of its arcs may take longer, so that no route leaves a carriageway only to rejoin it."""
    seconds = np.full(turn_of_arc.max(initial=-1) + 1, np.inf, np.float32)
    np.minimum.at(seconds, turn_of_arc, network.turn_s.astype(np.float32))
    return seconds


def _turn_keys(turns: Array) -> Array:
    return np.where((turns < 0).any(axis=1), -1, pair_keys(turns[:, 0], turns[:, 1]))


def _old_edges(roads: Roads, lessons: Lessons) -> Array:
    """By edge: the lessons' edge that it lies on, or -1.

    Ways are split and joined, and gain and lose nodes. So the best sign is two nodes of the same way, then the
    same two nodes, and then the same way with one of the nodes or none.
    """
    import pandas as pd

    new = pd.DataFrame(_pieces(roads.osm_way, roads.first_point, roads.osm_node))
    old = pd.DataFrame(_pieces(lessons.osm_way, lessons.first_point, lessons.osm_node))
    old_edges = np.full(len(roads.head), -1)
    signs = [
        ["way", "tail", "head"],
        ["tail", "head"],
        ["way", "side", "tail"],
        ["way", "side", "head"],
        ["way", "side"],
    ]
    for keys in signs:
        new = new[old_edges[new["edge"]] < 0]
        # The made-up nodes and ways of a graph say nothing on their own.
        telling = old[old["way"] != 0] if keys == ["way", "side"] else old
        telling = old[(old["tail"] > FIRST_SHAPE_ID) & (old["head"] > FIRST_SHAPE_ID)] if "way" not in keys else telling
        pairs = new.merge(telling.drop_duplicates(keys), on=keys, suffixes=("", "_old"))
        old_edges[pairs["edge"]] = pairs["edge_old"]
    return old_edges


def _pieces(osm_way: Array, first_point: Array, osm_node: Array) -> dict[str, Array]:
    """Each pair of consecutive nodes, in both directions."""
    counts = np.diff(first_point) - 1
    point, segment = runs(first_point[:-1], counts), np.repeat(np.arange(len(counts)), counts)
    edge = np.append(forward_edge(segment), backward_edge(segment))
    return {
        "edge": edge,
        "way": osm_way[segment_of(edge)],
        "side": np.repeat([0, 1], len(point)),
        "tail": osm_node[np.append(point, point + 1)],
        "head": osm_node[np.append(point + 1, point)],
    }
