"""Laying the cautions of ways and nodes on segments."""

from collections import defaultdict

import numpy as np

from ...base.arrays import Array
from ...osm.extract import Extract
from ...profiles.cautions import cautions_in, is_ford
from ...profiles.profile import Profile
from .alike import alike_sets, read_nodes
from .segments import Segments


def segment_cautions(profile: Profile, extract: Extract, segments: Segments) -> tuple[Array, list[list[str]]]:
    """`caution` and `cautions`, as in `Roads`."""
    found: dict[int, set[str]] = defaultdict(set)
    distinct, alike = alike_sets(extract.tag_sets)
    of_tags = {i: texts for i, tags in enumerate(distinct) if (texts := set(cautions_in(profile, tags)))}
    tag_set = alike[extract.way_tags[segments.way]]
    for segment in np.flatnonzero(np.isin(tag_set, list(of_tags))).tolist():
        found[segment] |= of_tags[tag_set[segment]]
    of_node = read_nodes(lambda tags: set(cautions_in(profile, tags)), extract)
    for segment, node in zip(*_segments_at(extract, segments, list(of_node)), strict=True):
        found[segment] |= of_node[node]

    caution, numbers = np.zeros(len(tag_set), np.int32), {tuple[str, ...](): 0}
    for segment, texts in sorted(found.items()):
        caution[segment] = numbers.setdefault(tuple(sorted(texts)), len(numbers))
    return caution, [list(texts) for texts in numbers]


def segments_with_ford_nodes(extract: Extract, segments: Segments) -> Array:
    return _segments_at(extract, segments, [node for node, tags in extract.node_tags if is_ford(tags)])[0]


def _segments_at(extract: Extract, segments: Segments, nodes: list[int]) -> tuple[Array, Array]:
    """Each segment that has one of these OSM nodes, and that node."""
    osm_node = extract.node_id[segments.node]
    points = np.flatnonzero(np.isin(osm_node, nodes))
    return np.searchsorted(segments.first_point, points, "right") - 1, osm_node[points]
