"""From an Extract's ways and tags to `Roads`."""

import dataclasses

import numpy as np

from ...base.arrays import Array, offsets, positions
from ...errors import InputError
from ...kernels.roads.edges import is_backward, reverse
from ...osm.extract import Extract, Tags
from ...osm.features import names_in
from ...osm.highways import MINOR_LEVEL, is_road_class, is_street, kind_of_way
from ...osm.region import Region, region_at
from ...profiles.access import Access
from ...profiles.barriers import NodeRule, read_node, with_opening_hours
from ...profiles.conditions import cases_of
from ...profiles.flags import ACROSS, KEEP_LEFT, KEEP_RIGHT, LOCAL
from ...profiles.profile import Profile
from ...profiles.sized import depends_on_size
from ...profiles.ways import Road, at_best, read_road
from ..roads import LEVELS, Roads
from .alike import alike_sets
from .cautions import segment_cautions, segments_with_ford_nodes
from .closed_roads import closed_junctions
from .islands import without_scraps
from .ordering import in_order_of_use
from .pavements import with_named_pavements
from .piers import with_open_piers
from .segments import Segments, bearings, cut, pieces_of
from .sole_links import with_sole_links
from .squares import with_ways_across

# A bearing is taken over this much road, so that a kink at the junction does not decide it.
_BEARING_M = 15.0
_ROAD = np.dtype([(name, "f8") for name in Road._fields])
_NODE = np.dtype([*((name, "f4") for name in NodeRule._fields), ("is_stop", "?")])
_PLAIN_NODE = NodeRule(Access.OPEN, 0.0, False, False)


def build_roads(profile: Profile, extract: Extract) -> Roads:
    readings = _read_ways(profile, _with_driving_side(extract) if profile.own_reading else extract.tag_sets)
    is_open = np.maximum(readings["forward_access"], readings["backward_access"]) > Access.CLOSED
    mapped_ways = len(extract.way_id)
    extract = with_ways_across(extract, is_open, profile.squares)
    drivable = is_open[extract.way_tags]
    pieces = pieces_of(extract, drivable)
    if not len(pieces.way):
        words = profile.manner.words
        raise InputError(
            f"The map has no roads that a {words.traveller} may {words.trip}. Choose another area or file."
        )
    pieces = without_scraps(extract, pieces, profile.manner.least_island_m)
    node_rules = _node_rules(profile, extract)
    node_rules["is_stop"][closed_junctions(extract, drivable, *pieces)] = True
    level = LEVELS[readings["road_class"].astype(np.int8)][extract.way_tags]
    segments = cut(extract, in_order_of_use(extract, pieces, level), node_rules["is_stop"])

    tag_set, head, edges = extract.way_tags[segments.way], segments.head, np.arange(len(segments.head))
    reading, junction_rules = readings[tag_set], node_rules[segments.junction_node]
    flags = reading["flags"].astype(np.int32)
    flags[segments.way >= mapped_ways] |= ACROSS
    street_of_tags, streets = _street_numbers(extract.tag_sets)
    caution, cautions = segment_cautions(profile, extract, segments)
    factors = _both_ways(reading, "factor").astype(np.float32).ravel()
    riding = _both_ways(reading, "riding").astype(np.int8).ravel()
    is_weighted = (factors != 1).any() or profile.turn_costs.shuns_turns
    roads = Roads(
        lat=segments.lat,
        lon=segments.lon,
        osm_node=extract.node_id[segments.node],
        along_m=segments.along_m,
        first_point=segments.first_point,
        osm_way=extract.way_id[segments.way],
        in_source=np.argsort(np.argsort(segments.way, kind="stable")).astype(np.int32),
        tag_set=tag_set,
        road_class=reading["road_class"].astype(np.int8),
        path_kinds=[_path_kind(tags) for tags in extract.tag_sets] if profile.uses_paths else [],
        flags=flags,
        street=street_of_tags[tag_set],
        streets=streets,
        caution=caution,
        cautions=cautions,
        head=head,
        access=_both_ways(reading, "access").astype(np.int8).ravel(),
        kmh=np.minimum(_speeds(extract, segments, reading), profile.top_kmh).ravel(),
        limit_kmh=_both_ways(reading, "limit").astype(np.float32).ravel(),
        delay_s=junction_rules["gate_s"][head],
        signal=_both_ways(junction_rules, "signal")[head, is_backward(edges)] > 0,
        bearing=bearings(segments.lat, segments.lon, segments.along_m, segments.first_point, _BEARING_M),
        first_leaving=offsets(np.bincount(head)),
        leaving=np.argsort(head[reverse(edges)], kind="stable").astype(np.int32),
        gate=junction_rules["access"].astype(np.int8),
        region=_region(extract, segments, flags),
        manner=profile.manner,
        cost_factor=factors if is_weighted else np.empty(0, np.float32),
        riding=riding if riding.any() else np.empty(0, np.int8),
    )
    roads = with_named_pavements(roads, extract, street_of_tags, profile.pavements)
    return with_sole_links(with_open_piers(_with_fords(roads, segments_with_ford_nodes(extract, segments))))


def _path_kind(tags: Tags) -> str:
    return "" if is_road_class(tags) else kind_of_way(tags)


def _with_fords(roads: Roads, fording: Array) -> Roads:
    """A minor road through a ford that is mapped as a node ranks like one that is itself tagged as a ford."""
    minor = fording[roads.level[fording] >= MINOR_LEVEL]
    access, flags = roads.access.reshape(-1, 2).copy(), roads.flags.copy()
    access[minor] = np.minimum(access[minor], Access.SERVICE)
    flags[minor] |= LOCAL
    return dataclasses.replace(roads, access=access.ravel(), flags=flags)


def _with_driving_side(extract: Extract) -> list[Tags]:
    """The sets of tags, with the country's side if that is the left. It decides which way a cycle lane runs."""
    if not len(extract.node_id):
        return extract.tag_sets
    region = region_at(float(np.median(extract.node_lat)), float(np.median(extract.node_lon)), extract.features)
    return [{"driving_side": "left"} | tags for tags in extract.tag_sets] if region.drives_left else extract.tag_sets


def _read_ways(profile: Profile, tag_sets: list[Tags]) -> Array:
    """A Road at its best hour for each set of tags."""
    distinct, alike = alike_sets(tag_sets)
    best = [at_best([read_road(profile, case) for case in cases_of(profile, tags).tags]) for tags in distinct]
    readings: Array = np.array(best, _ROAD)[alike]
    return readings


def _both_ways(records: Array, field: str) -> Array:
    return np.column_stack([records[f"forward_{field}"], records[f"backward_{field}"]])


def _node_rules(profile: Profile, extract: Extract) -> Array:
    """For every node: its NodeRule at the best hour, and whether it ever matters to a route."""
    rules = np.full(len(extract.node_id), np.array((*_PLAIN_NODE, False), _NODE))
    tagged = positions(extract.node_id, np.array([node for node, _ in extract.node_tags], np.int64))
    distinct, alike = alike_sets([tags for _, tags in extract.node_tags])
    rules[tagged[tagged >= 0]] = np.array([_node_rule(profile, tags) for tags in distinct], _NODE)[alike[tagged >= 0]]
    return rules


def _node_rule(profile: Profile, tags: Tags) -> tuple[object, ...]:
    cases = {read_node(profile, case) for case in cases_of(profile, with_opening_hours(profile, tags)).tags}
    return *max(cases), cases != {_PLAIN_NODE} or depends_on_size(profile, tags)


def _speeds(extract: Extract, segments: Segments, reading: Array) -> Array:
    """By segment and direction. A ferry's own time, and a user's own speeds, come before the profile's."""
    kmh, way = _both_ways(reading, "kmh"), segments.way
    is_open = _both_ways(reading, "access") > Access.CLOSED
    timed = np.flatnonzero(reading["crossing_s"])
    way_m = np.bincount(way, segments.length_m)
    kmh[timed] = is_open[timed] * np.maximum(3.6 * way_m[way[timed]] / reading["crossing_s"][timed], 1)[:, None]
    if len(extract.way_kmh):
        own_kmh = extract.way_kmh[way]
        kmh = np.where(is_open & (own_kmh > 0), own_kmh, kmh)
    return kmh


def _region(extract: Extract, segments: Segments, flags: Array) -> Region:
    """Traffic keeps to the country's side, unless most of the roads are tagged with the other."""
    region = region_at(float(np.median(segments.lat)), float(np.median(segments.lon)), extract.features)
    contrary = flags & (KEEP_RIGHT if region.drives_left else KEEP_LEFT) != 0
    if 2 * segments.length_m[contrary].sum() > segments.length_m.sum():
        return region._replace(drives_left=not region.drives_left)
    return region


def _street_numbers(tag_sets: list[Tags]) -> tuple[Array, list[list[str]]]:
    """The street of each set of tags, and the streets as in `Roads`."""
    numbers: dict[tuple[str, ...], int] = {("",): 0}
    street = [numbers.setdefault(street_of(tags), len(numbers)) for tags in tag_sets]
    return np.array(street, np.int32), [list(names) for names in numbers]


def street_of(tags: Tags) -> tuple[str, ...]:
    return _road_number(tags), *names_in(tags)


def _road_number(tags: Tags) -> str:
    """A platform's `ref` is that of its track or its stop."""
    if "ref" not in tags:
        return ""
    is_platform = "platform" in (kind_of_way(tags), tags.get("public_transport"), tags.get("railway"))
    return "" if is_platform and not is_street(tags) else tags["ref"].strip()
