"""What a city is built from. Every source becomes an `Extract`, and the store keeps it."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from ..base.arrays import Array
from .feature_table import Feature as Feature
from .feature_table import FeatureTable, table_of

Tags = dict[str, str]

# Points of a simplified graph's geometry are no OSM nodes; they are numbered down from here.
FIRST_SHAPE_ID = -(2**62)

# Among the notes of every source that was a graph.
GRAPH_NOTE = "An OSMnx graph has no turn restrictions or addresses, so routes may take banned turns."


class Relation(NamedTuple):
    """`members` are (type, id, role), the type being n, w or r."""

    members: list[tuple[str, int, str]]
    tags: Tags

    def refs(self, member_type: str) -> list[int]:
        return [ref for found, ref, _ in self.members if found == member_type]


@dataclass
class Scenery:
    """What a map shows besides roads, simplified, and clipped to `box`. `osm/scenery.py` says what the tags mean.

    Shape i has the tags `tag_sets[shape_tags[i]]`, and is a point, line or area as `dimension[i]` is 0, 1 or 2.
    Its rings are `first_ring[i]:first_ring[i + 1]`: one for a point or line, and for an area its outline, then its
    holes. Ring r is `points[first_point[r]:first_point[r + 1]]`, rows of lon and lat in millionths of a degree.
    A coastline has the sea on its right, and an area tagged as coastline is the sea.
    """

    box: Array = field(default_factory=lambda: np.zeros(4))
    tag_sets: list[Tags] = field(default_factory=list)
    shape_tags: Array = field(default_factory=lambda: np.empty(0, np.int32))
    dimension: Array = field(default_factory=lambda: np.empty(0, np.uint8))
    first_ring: Array = field(default_factory=lambda: np.zeros(1, np.int64))
    first_point: Array = field(default_factory=lambda: np.zeros(1, np.int64))
    points: Array = field(default_factory=lambda: np.empty((0, 2), np.int32))


@dataclass
class Squares:
    """Those that are multipolygon relations. Their outlines are seldom ways to travel on, so they are kept apart.

    Each has an id, tags, and a count of ways. Each way has an id and a count of nodes, which is 0 if it is missing.
    """

    ids: list[int] = field(default_factory=list)
    tags: list[Tags] = field(default_factory=list)
    way_counts: list[int] = field(default_factory=list)
    way_id: Array = field(default_factory=lambda: np.empty(0, np.int64))
    way_sizes: Array = field(default_factory=lambda: np.empty(0, np.int64))
    way_nodes: Array = field(default_factory=lambda: np.empty(0, np.int64))


@dataclass
class Extract:
    """Ways with their raw tags, turn restrictions, addresses, places and scenery.

    Nodes are sorted by id. Way i has the tags `tag_sets[way_tags[i]]` and the node ids
    `way_nodes[way_first[i]:way_first[i + 1]]`, some of which may be missing from the nodes.
    `notes` say what the source lacks. `way_kmh` is empty, or a user's own speeds along and against each way.
    With `has_paths`, the ways are all that the map has to travel on. Without it, they are only its streets, as
    highways.py defines them, and it has no `squares`.
    `area` is the WKB of the outline that a download asked for or a file states, or is empty.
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
    features: FeatureTable = field(default_factory=FeatureTable)
    notes: list[str] = field(default_factory=list)
    way_kmh: Array = field(default_factory=lambda: np.empty((0, 2)))
    scenery: Scenery = field(default_factory=Scenery)
    has_paths: bool = False
    area: Array = field(default_factory=lambda: np.empty(0, np.uint8))
    squares: Squares = field(default_factory=Squares)


def restored(stored: Extract) -> Extract:
    """An extract as read from a store of any format, with the types that JSON has lost."""
    stored.restrictions = [Relation(*relation) for relation in stored.restrictions]
    features: Any = stored.features
    if isinstance(features, list):  # in format 1, rows of lat, lon and tags
        stored.features = table_of(Feature(*row) for row in features)
    return stored
