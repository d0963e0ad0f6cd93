"""Finding the nodes where a barrier that is mapped as a way crosses a street."""

from collections import defaultdict
from collections.abc import Iterator, Mapping

import numpy as np

from ..base.arrays import Array
from ..base.membership import is_among
from ..osm.barrier_lines import ENCLOSURES, crossing_tags
from ..osm.extract import Extract, Tags
from ..osm.highways import is_main_road, is_street
from .geometry import Geometry


def with_crossings(extract: Extract, geometry: Geometry, lines: Mapping[int, Tags]) -> list[tuple[int, Tags]]:
    """The extract's node tags, with those of the `lines`. A node that is a barrier or an entrance keeps its own."""
    ways = sorted(lines)
    line_nodes, sizes = geometry.nodes_of(ways)
    streets = _streets_at(extract, line_nodes)
    # By node: the lines through it, each with a node that it goes on to.
    arms: dict[int, list[tuple[Tags, int]]] = defaultdict(list)
    for way, nodes in zip(ways, np.split(line_nodes, np.cumsum(sizes)), strict=False):
        listed = nodes.tolist()
        for at, node in enumerate(listed):
            if node in streets:
                arms[node] += [(lines[way], other) for other in _neighbours(listed, at)]

    node_tags = dict(extract.node_tags)
    for node, lines_here in arms.items():
        own = node_tags.get(node, {})
        if own.keys().isdisjoint(("barrier", "entrance")) and (line := next(_across(lines_here, streets[node]), None)):
            node_tags[node] = crossing_tags(line) | own
    return sorted(node_tags.items())


def _streets_at(extract: Extract, nodes: Array) -> dict[int, list[tuple[Tags, int]]]:
    """For those of the nodes that streets pass: each street's tags, with a node that it goes on to."""
    streets: dict[int, list[tuple[Tags, int]]] = defaultdict(list)
    found = np.flatnonzero(is_among(extract.way_nodes, nodes[is_among(nodes, extract.node_id)]))
    for at, way in zip(found.tolist(), (np.searchsorted(extract.way_first, found, "right") - 1).tolist(), strict=True):
        if is_street(tags := extract.tag_sets[extract.way_tags[way]]):
            first, stop = extract.way_first[way : way + 2]
            listed = extract.way_nodes[first:stop].tolist()
            streets[listed[at - first]] += [(tags, other) for other in _neighbours(listed, at - first)]
    return streets


def _neighbours(nodes: list[int], at: int) -> list[int]:
    return nodes[max(at - 1, 0) : at] + nodes[at + 1 : at + 2]


def _across(lines: list[tuple[Tags, int]], streets: list[tuple[Tags, int]]) -> Iterator[Tags]:
    """The lines that stand in the way. One that runs along a street, ends at it, or passes over or under does not."""
    if len(streets) < 2 or {node for _, node in lines} & {node for _, node in streets}:
        return
    for line, _ in lines:
        if any(_level(street) != _level(line) for street, _ in streets):
            continue
        is_enclosure = line["barrier"] in ENCLOSURES
        if not is_enclosure or (len(lines) >= 2 and not any(is_main_road(street) for street, _ in streets)):
            yield line


def _level(tags: Tags) -> tuple[str, ...]:
    return tags.get("layer", "0"), tags.get("bridge", "no"), tags.get("tunnel", "no")
