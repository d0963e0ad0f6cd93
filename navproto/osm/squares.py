"""Squares that are mapped as multipolygon relations."""

import dataclasses

import numpy as np

from ..base.arrays import offsets
from .extract import Extract
from .selectors import Selector

# The values of `highway` whose areas can be walked across.
SQUARE_KINDS = ("pedestrian", "footway")
SQUARE_RELATIONS: Selector = {"type": ("multipolygon",), "highway": SQUARE_KINDS}
# The ways that stand for one relation's outlines share a set of tags, which has the relation's id under this key.
OF_RELATION = "navproto:relation"


def with_outlines_as_ways(extract: Extract) -> Extract:
    """Each of a square's ways once more, with its own id and the square's tags."""
    squares = extract.squares
    if not squares.ids:
        return extract
    tag_sets = [tags | {"area": "yes", OF_RELATION: str(i)} for i, tags in zip(squares.ids, squares.tags, strict=True)]
    square = np.repeat(np.arange(len(tag_sets), dtype=np.int32), squares.way_counts)
    return dataclasses.replace(
        extract,
        way_id=np.append(extract.way_id, squares.way_id),
        way_first=np.append(extract.way_first, extract.way_first[-1] + offsets(squares.way_sizes)[1:]),
        way_nodes=np.append(extract.way_nodes, squares.way_nodes),
        way_tags=np.append(extract.way_tags, len(extract.tag_sets) + square),
        tag_sets=extract.tag_sets + tag_sets,
    )
