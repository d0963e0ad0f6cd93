"""Sets of tags that are the same to a route, so that each is read once."""

import functools

import numpy as np

from ...base.arrays import Array
from ...osm.extract import Tags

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
    alike = [
        numbers.setdefault(tuple([tag for tag in tags.items() if _may_matter(tag[0])]), len(numbers))
        for tags in tag_sets
    ]
    return list(map(dict, numbers)), np.array(alike, np.int64)


@functools.lru_cache(4096)
def _may_matter(key: str) -> bool:
    return not (key.startswith(_DESCRIPTIVE_STARTS) or key.endswith(_DESCRIPTIVE_ENDS))
