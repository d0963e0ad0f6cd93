"""Addresses and places as arrays. As Python objects, a million of them take over a gigabyte."""

import itertools
import math
from array import array
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, overload

import numpy as np

from ..base.arrays import Array, offsets, runs
from ..base.geo import Box

_NO_BOX = (math.nan,) * 4
# So few that most are gone before the garbage collector looks at them.
_READ_AT_ONCE = 200


class Feature(NamedTuple):
    """An address or a place. `box` bounds it, unless it is a point or its source did not say."""

    lat: float
    lon: float
    tags: dict[str, str]
    box: Box | None = None


@dataclass(eq=False)
class FeatureTable(Sequence[Feature]):
    """Makes each `Feature` anew as it is read.

    Feature i has the tags `tags[first_tag[i]:first_tag[i + 1]]`, rows of a key's and a value's index in `texts`.
    Its `box` is NaN if it has none.
    """

    lat: Array = field(default_factory=lambda: np.empty(0))
    lon: Array = field(default_factory=lambda: np.empty(0))
    box: Array = field(default_factory=lambda: np.empty((0, 4)))
    first_tag: Array = field(default_factory=lambda: np.zeros(1, np.int64))
    tags: Array = field(default_factory=lambda: np.empty((0, 2), np.int32))
    texts: list[str] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.lat)

    def __iter__(self) -> Iterator[Feature]:
        for start in range(0, len(self), _READ_AT_ONCE):
            yield from self[start : start + _READ_AT_ONCE]

    @overload
    def __getitem__(self, index: int) -> Feature: ...
    @overload
    def __getitem__(self, index: slice) -> list[Feature]: ...
    def __getitem__(self, index: int | slice) -> Feature | list[Feature]:
        rows = range(len(self))[index]
        return self.take(np.array(rows, np.int64)) if isinstance(rows, range) else self.take(np.array([rows]))[0]

    def take(self, rows: Array) -> list[Feature]:
        counts = self.first_tag[rows + 1] - self.first_tag[rows]
        texts = map(self.texts.__getitem__, self.tags[runs(self.first_tag[rows], counts)].ravel().tolist())
        pairs = zip(texts, texts, strict=True)  # each takes two: a key and its value
        tags = (dict(itertools.islice(pairs, count)) for count in counts.tolist())
        boxes = (None if math.isnan(box[0]) else box for box in zip(*self.box[rows].T.tolist(), strict=True))
        return list(map(Feature, self.lat[rows].tolist(), self.lon[rows].tolist(), tags, boxes))


class FeatureTableBuilder:
    def __init__(self) -> None:
        self._lat, self._lon, self._box = array("d"), array("d"), array("d")
        self._tag_counts, self._tags = array("i"), array("i")
        self._texts: dict[str, int] = {}

    def add(self, feature: Feature) -> None:
        self._lat.append(feature.lat)
        self._lon.append(feature.lon)
        self._box.extend(feature.box or _NO_BOX)
        self._tag_counts.append(len(feature.tags))
        texts = self._texts
        self._tags.extend([texts.setdefault(text, len(texts)) for tag in feature.tags.items() for text in tag])

    def finish(self) -> FeatureTable:
        return FeatureTable(
            lat=np.asarray(self._lat),
            lon=np.asarray(self._lon),
            box=np.asarray(self._box).reshape(-1, 4),
            first_tag=offsets(np.asarray(self._tag_counts)),
            tags=np.asarray(self._tags).reshape(-1, 2),
            texts=list(self._texts),
        )


def table_of(features: Iterable[Feature]) -> FeatureTable:
    builder = FeatureTableBuilder()
    for feature in features:
        builder.add(feature)
    return builder.finish()
