"""Streets as such: those that a text names, and where two of them meet."""

import functools
from collections.abc import Callable, Iterable, Iterator

import numpy as np

from ..base.arrays import Array
from ..base.geo import distance_m
from .corners import street_pairs, uninflected
from .name_index import Hit
from .names import Name
from .place import OTHER_NAME, Match, Place
from .readings import MOST_TOKENS, Context, readings
from .records import Gazetteer
from .tokens import Token
from .vocabulary import vocabulary

Lookup = Callable[[Name], Iterable[Hit]]
# The (lat, lon) rows of the junctions on the streets with the given numbers.
Junctions = Callable[[list[int]], Array]

_NEAR_CROSSING_M = 80.0
_MOST_PER_SIDE = 8


def street_hits(data: Gazetteer, tokens: list[Token], lookups: Iterable[Lookup]) -> list[tuple[Hit, Context]]:
    """The roads that the tokens name, with no house number or unknown word, the best first."""
    options = readings(tokens, Context(), data.areas) if len(tokens) <= MOST_TOKENS else ()
    contexts = {r.name: r.context for r in options if not r.number and not r.context.unknown}
    found = {(hit, contexts[name]) for lookup in lookups for name in contexts for hit in lookup(name)}
    return sorted((pair for pair in found if data.streets[pair[0].entity]), key=lambda pair: (pair[0].penalty, pair))


def crossings(
    data: Gazetteer, junctions_of: Junctions, tokens: list[Token], lookups: list[Lookup]
) -> Iterator[tuple[Match, Context]]:
    """Each comes with the town or postcode that was typed. The first of the lookups is the strictest."""
    says_corner = any(token.text in vocabulary().corners for token in tokens)

    @functools.cache
    def hits(side: tuple[Token, ...], loosely: bool) -> list[tuple[Hit, Context]]:
        found = street_hits(data, list(side), lookups if loosely else lookups[:1])
        if not found and says_corner:
            plain = (pair for form in uninflected(list(side)) for pair in street_hits(data, form, lookups[:1]))
            found = [(hit._replace(near=True), context) for hit, context in plain]
        return found[:_MOST_PER_SIDE]

    for left, right, is_joined in street_pairs(tokens):
        for one, before in hits(tuple(left), is_joined):
            for other, after in hits(tuple(right), is_joined):
                if one.entity != other.entity:
                    yield from ((match, before.plus(after)) for match in _meetings(data, junctions_of, one, other))


def _meetings(data: Gazetteer, junctions_of: Junctions, one: Hit, other: Hit) -> Iterator[Match]:
    """The junctions that two streets share, or nearly share across a roundabout or square."""
    streets = data.streets[one.entity], data.streets[other.entity]
    ours, theirs = map(junctions_of, streets)
    label = f"{data.labels[one.entity]} & {data.labels[other.entity]}"
    for lat, lon in ours.tolist():
        gap_m = float(np.min(distance_m(theirs[:, 0], theirs[:, 1], lat, lon), initial=np.inf))
        if gap_m <= _NEAR_CROSSING_M:
            note = OTHER_NAME if one.near or other.near else "the streets come close here" * (gap_m > 0)
            penalty = one.penalty + other.penalty + (0.1 + gap_m / 1000) * (gap_m > 0)
            yield Match(penalty, Place(label, lat, lon, "crossing", note, (*streets[0], *streets[1])), label)
