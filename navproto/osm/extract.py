"""What a city is built from. Every source becomes an `Extract`, and the store keeps it."""

from dataclasses import dataclass, field
from typing import NamedTuple

from ..base.arrays import Array

Tags = dict[str, str]

# Points of a simplified graph's geometry are no OSM nodes; they are numbered down from here.
FIRST_SHAPE_ID = -(2**62)


class Relation(NamedTuple):
    """`members` are (type, id, role), the type being n, w or r."""

    members: list[tuple[str, int, str]]
    tags: Tags


class Feature(NamedTuple):
    """An address or a named place."""

    lat: float
    lon: float
    tags: Tags


@dataclass
class Extract:
    """Roads with their raw tags, turn restrictions, addresses and places.

    Nodes are sorted by id. Way i has the tags `tag_sets[way_tags[i]]` and the node ids
    `way_nodes[way_first[i]:way_first[i + 1]]`, some of which may be missing from the nodes.
    `notes` say what the source lacks.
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
