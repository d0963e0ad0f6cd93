"""Sets of tags that are the same to a route, so that each is read once."""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from ...base.arrays import Array
from ...osm.extract import Extract, Tags

T = TypeVar("T")

_DESCRIPTIVE_STARTS = (
    "name",
    "alt_name",
    "old_name",
    "loc_name",
    "ref",
    "wiki",
    "destination",
    "postal_code",
    "parking",
)
_DESCRIPTIVE_ENDS = ("_name", ":name", "_ref", ":ref", "_id", ":id")


def alike_sets(tag_sets: list[Tags]) -> tuple[list[Tags], Array]:
    """Most sets differ only in tags that mean nothing to a route. The distinct ones without those, and each one's."""
    numbers: dict[tuple[tuple[str, str], ...], int] = {}
    keys = set(filter(_may_matter, set().union(*tag_sets)))
    alike = [numbers.setdefault(tuple([t for t in tags.items() if t[0] in keys]), len(numbers)) for tags in tag_sets]
    return list(map(dict, numbers)), np.array(alike, np.int64)


def read_alike(read: Callable[[Tags], T], tag_sets: list[Tags]) -> list[T]:
    """What `read` makes of each set. Those that are alike share one result."""
    distinct, alike = alike_sets(tag_sets)
    results = list(map(read, distinct))
    return [results[i] for i in alike.tolist()]


def read_nodes(read: Callable[[Tags], T | None], extract: Extract) -> dict[int, T]:
    """By OSM id, what `read` finds in a node's tags, where it finds anything."""
    results = read_alike(read, [tags for _, tags in extract.node_tags])
    return {node: found for (node, _), found in zip(extract.node_tags, results, strict=True) if found}


def _may_matter(key: str) -> bool:
    return not (key.startswith(_DESCRIPTIVE_STARTS) or key.endswith(_DESCRIPTIVE_ENDS))
