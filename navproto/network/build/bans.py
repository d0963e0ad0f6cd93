"""Turn restrictions as sequences of edges that may not be driven."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ...base.geo import turn_angle
from ...kernels.roads.edges import backward_edge, forward_edge, reverse, segment_of
from ...osm.extract import Extract, Tags
from ...profiles.conditions import Schedule, cases_of
from ...profiles.profile import Profile
from ...profiles.restrictions import Restriction, read_restrictions
from ...profiles.sized import depends_on_size
from ...profiles.ways import at_best, read_road
from ..angles import turn_angles
from ..roads import Roads

Edges = tuple[int, ...]

# Bounds the search through the via ways of a garbled relation.
_MOST_VIA_STEPS = 2000
_DEGREES_OF_TURN = {"left_turn": -90, "straight_on": 0, "right_turn": 90, "u_turn": 180}
# Turns that miss the one named by about as much are both meant.
_ALIKE_DEGREES = 20


class Bans(NamedTuple):
    """`broken` counts the relations whose members are missing or do not join up as open roads.

    `sequences` are banned always. `timed` has an entry for each restriction that depends on the time, and `by_size`
    one for each that depends on the vehicle's size, as in `Limited`.
    """

    sequences: set[Edges]
    timed: list[tuple[Schedule, set[Edges]]]
    by_size: list[tuple[Tags, str, list[Edges]]]
    obeyed: int
    broken: int


def resolve_bans(profile: Profile, roads: Roads, extract: Extract) -> Bans:
    by_way = np.argsort(roads.osm_way, kind="stable")
    ways = roads.osm_way[by_way]

    def edges_of(way_ids: list[int]) -> set[int]:
        spans = (by_way[np.searchsorted(ways, way) : np.searchsorted(ways, way, "right")] for way in way_ids)
        segments = [segment for span in spans for segment in span.tolist()]
        return {*map(forward_edge, segments), *map(backward_edge, segments)}

    sequences: set[Edges] = set()
    timed, by_size = [], []
    obeyed = broken = 0
    read = ((relation.tags, one) for relation in extract.restrictions for one in read_restrictions(profile, relation))
    for tags, restriction in read:
        members = (edges_of(ids) for ids in (restriction.from_ways, restriction.via_ways, restriction.to_ways))
        named = _as_named(roads, restriction.kind, set(_joining_manoeuvres(roads, restriction, *members)))
        if named:
            banned = named if restriction.kind.startswith("no_") else set(_deviations(roads, named))
        elif _leads_only_where_barred(profile, roads, extract, restriction):
            banned = set(_ways_on(roads, extract, restriction, edges_of(restriction.from_ways)))
        else:
            broken += 1
            continue
        obeyed += 1
        if restriction.schedule and depends_on_size(profile, tags):
            by_size.append((tags, restriction.kind, sorted(banned)))
        elif restriction.schedule:
            timed.append((restriction.schedule, banned))
        else:
            sequences |= banned
    return Bans(sequences, timed, by_size, obeyed, broken)


def _leads_only_where_barred(profile: Profile, roads: Roads, extract: Extract, restriction: Restriction) -> bool:
    """Whether it is an only_* restriction into a road that is for cars but not for this vehicle. No way leads on."""
    if not profile.unsized or not restriction.kind.startswith("only_"):
        return False
    missing = np.setdiff1d([*restriction.via_ways, *restriction.to_ways], roads.osm_way)
    for tag_set in extract.way_tags[np.isin(extract.way_id, missing)].tolist():
        cases = cases_of(profile.unsized, extract.tag_sets[tag_set]).tags
        road = at_best([read_road(profile.unsized, tags) for tags in cases])
        if road.forward_access or road.backward_access:
            return True
    return False


def _ways_on(roads: Roads, extract: Extract, restriction: Restriction, entries: set[int]) -> Iterator[Edges]:
    """Every turn from the `from` edges where they meet the via node or ways."""
    nodes = set(restriction.via_nodes)
    for way in np.flatnonzero(np.isin(extract.way_id, restriction.via_ways)).tolist():
        nodes.update(extract.way_nodes[extract.way_first[way] : extract.way_first[way + 1]].tolist())
    for entry in entries:
        if roads.osm_node.item(roads.start_point(reverse(entry))) in nodes:
            yield from ((entry, edge) for edge in roads.edges_leaving(roads.head[entry]))


def _as_named(roads: Roads, kind: str, manoeuvres: set[Edges]) -> set[Edges]:
    """A member way that runs on through the junction joins in two directions. The turn's name says which is meant."""
    command, _, turn = kind.partition("_")
    if len(manoeuvres) < 2 or turn not in _DEGREES_OF_TURN:
        return manoeuvres
    if command == "only":
        manoeuvres = {edges for edges in manoeuvres if roads.is_open[list(edges)].all()} or manoeuvres

    def miss(edges: Edges) -> float:
        angle = turn_angles(roads.bearing, edges[0], edges[-1])
        return float(abs(turn_angle(_DEGREES_OF_TURN[turn], angle)))

    def ways(edges: Edges) -> tuple[int, int]:
        return roads.osm_way.item(segment_of(edges[0])), roads.osm_way.item(segment_of(edges[-1]))

    least: dict[tuple[int, int], float] = {}
    for edges in sorted(manoeuvres, key=miss):
        least.setdefault(ways(edges), miss(edges))
    return {edges for edges in manoeuvres if miss(edges) <= least[ways(edges)] + _ALIKE_DEGREES}


def _joining_manoeuvres(
    roads: Roads, restriction: Restriction, entries: set[int], via: set[int], exits: set[int]
) -> Iterator[Edges]:
    """Every way to go from a `from` edge to a `to` edge as the relation describes."""
    if not restriction.kind.startswith(("no_", "only_")):
        return
    if restriction.via_ways:
        yield from _through_ways(roads, entries, via, exits, set(restriction.via_ways))
    elif len(restriction.via_nodes) == 1:
        turns_back = restriction.kind.endswith("u_turn") and entries == exits
        for entry in entries:
            end = roads.start_point(reverse(entry))
            if roads.osm_node[end] == restriction.via_nodes[0]:
                for edge in exits.intersection(roads.edges_leaving(roads.head[entry])):
                    if not turns_back or edge == reverse(entry):
                        yield entry, edge


def _through_ways(
    roads: Roads, entries: set[int], via: set[int], exits: set[int], via_ways: set[int]
) -> Iterator[Edges]:
    partial: list[Edges] = [(entry,) for entry in entries]
    for _ in range(_MOST_VIA_STEPS):
        if not partial:
            return
        driven = partial.pop()
        complete = {int(roads.osm_way[segment_of(edge)]) for edge in driven[1:]} == via_ways
        for edge in roads.edges_leaving(roads.head[driven[-1]]):
            if complete and edge in exits:
                yield *driven, edge
            elif edge in via and edge not in driven and reverse(edge) not in driven:
                partial.append((*driven, edge))


def _deviations(roads: Roads, allowed: set[Edges]) -> Iterator[Edges]:
    """What an only_* restriction bans: leaving the manoeuvre at any point."""
    on_course = {edges[:length] for edges in allowed for length in range(1, len(edges) + 1)}
    for driven in on_course - allowed:
        for edge in roads.edges_leaving(roads.head[driven[-1]]):
            if (*driven, edge) not in on_course:
                yield *driven, edge
