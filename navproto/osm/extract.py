"""What a city is built from. Every source becomes an `Extract`, and the store keeps it."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.geo import Box

Tags = dict[str, str]

# Points of a simplified graph's geometry are no OSM nodes; they are numbered down from here.
FIRST_SHAPE_ID = -(2**62)


class Relation(NamedTuple):
    """`members` are (type, id, role), the type being n, w or r."""

    members: list[tuple[str, int, str]]
    tags: Tags


class Feature(NamedTuple):
    """An address or a place. `box` bounds it, unless it is a point or its source did not say."""

    lat: float
    lon: float
    tags: Tags
    box: Box | None = None


@dataclass
class Extract:
    """Roads with their raw tags, turn restrictions, addresses and places.

    Nodes are sorted by id. Way i has the tags `tag_sets[way_tags[i]]` and the node ids
    `way_nodes[way_first[i]:way_first[i + 1]]`, some of which may be missing from the nodes.
    `notes` say what the source lacks. `way_kmh` is empty, or a user's own speeds along and against each way.
    A field with a default may be missing from a stored city.
    """

    node_id: Array
    node_lat: Array
    node_lon: Array
    way_id: Array
    way_first: Array
    way_nodes: Array
    way_tags: Array
    tag_sets: list[Tags]
    node_tags: list[tuple[int, Tags]]
    restrictions: list[Relation]
    features: list[Feature]
    notes: list[str] = field(default_factory=list)
    way_kmh: Array = field(default_factory=lambda: np.empty((0, 2)))
