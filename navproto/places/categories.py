"""Text with a word for a kind of place in it: "pharmacy", "Ashby station", "Shell petrol station"."""

import math
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..base.arrays import Array
from .importance import STREET_IMPORTANCE
from .kinds import PREFERRED, Kind, kinds
from .main_station import most_central
from .name_index import TYPO, Hit, NameIndex
from .names import Name, read_name
from .place import OTHER_NAME, Match, with_remark
from .readings import Reading
from .records import NONE
from .sites import PER_IMPORTANCE, Sites
from .streets import Lookup
from .surroundings import unused
from .tokens import tokenise

_OTHER_KIND = 0.2
_MAIN_OF_TOWN = 0.25
_ONLY_CALLED_SO = 0.35
# A brand may be called as a kind is (Subway), and is then meant first.
_AFTER_BRANDS = 1.5 * PER_IMPORTANCE
# A place whose very name has the word for its kind in it comes before these.
_NAME_AND_KIND, _BRAND_AND_KIND = PER_IMPORTANCE, 4 * PER_IMPORTANCE
_MOST_MAIN = 20


class Categories:
    def __init__(self, sites: Sites) -> None:
        self._sites = sites

    @cached_property
    def bare_names(self) -> NameIndex:
        return NameIndex(self._sites.data.bare_names)

    def alone(self, reading: Reading, *, misspelled: bool = False) -> Iterator[Match]:
        """The places of the kind that the reading's whole name is a word for."""
        tokens = list(reading.tokens)
        kind = kinds().nearly_called(tokens) if misspelled else kinds().called(tokens)
        if kind is None or (misspelled and kinds().called(tokens)):
            return
        penalty, doubt = (TYPO, f"it was read as '{kind.label.lower()}'") if misspelled else (0.0, "")
        for stand_in in (kind, *(kinds().by_name[name] for name in kind.or_else)):
            if len(members := self._members(stand_in)):
                other = f"this map has no {kind.label.lower()}" * (stand_in is not kind)
                for match in self._of_kind(kind, members, reading, by_importance=bool(other) and kind.main):
                    yield match.doubted(penalty + _OTHER_KIND * bool(other), doubt, other)
                return

    def doubting_namesakes(self, matches: list[Match], reading: Reading) -> Iterator[Match]:
        """A pub called Airport is hardly what that word means."""
        kind = kinds().called(list(reading.tokens)) if matches else None
        has_the_one = kind and kind.single and len(self._members(kind))
        least_importance = math.inf if has_the_one else STREET_IMPORTANCE
        for match in matches:
            is_minor = match.site != NONE and self._sites.data.sites["importance"][match.site] < least_importance
            if kind and is_minor and kind.name not in self._sites.kinds_of(match.site):
                yield match.doubted(_ONLY_CALLED_SO, f"it is only called so, and is no {kind.label.lower()}")
            else:
                yield match

    def _members(self, kind: Kind) -> Array:
        preferred = self._sites.of_kind(kind.name + PREFERRED) if kind.prefer else np.empty(0, np.int64)
        return preferred if len(preferred) else self._sites.of_kind(kind.name)

    def _of_kind(self, kind: Kind, members: Array, reading: Reading, *, by_importance: bool) -> Iterator[Match]:
        sites, context = self._sites, reading.context
        group = sites.group(kind.label, members, context).doubted(_AFTER_BRANDS)
        if kind.single and not (context.areas or context.postcodes):
            penalty, doubts = unused(context)
            for match in most_central(sites, members):
                yield _as_the_one(match, kind).doubted(penalty + _MAIN_OF_TOWN * by_importance, *doubts)
            return
        if not kind.main or not (context.areas or by_importance):
            yield group
            return
        # An airport may lie well outside the town that it serves.
        found = members if group.place.note else np.array(group.members)
        penalty, doubts = unused(context)
        for key in context.areas:
            town = sites.surroundings.areas(key)[0].label
            if len(found) > 1 or group.place.note:
                doubts.append(f"no {kind.label.lower()} is named after {town}")
        if group.place.note and not kind.prefer:
            found = np.array(group.members)
        for index in found[np.argsort(-sites.data.sites["importance"][found], kind="stable")][:_MOST_MAIN].tolist():
            yield sites.site_match(index).doubted(penalty + _MAIN_OF_TOWN, *doubts)

    def with_name(self, reading: Reading, lookups: list[Lookup]) -> Iterator[Match]:
        """The places of a kind whose name, or brand, is the rest of the reading's name."""
        for tokens, kind in kinds().split(list(reading.tokens)):
            name = read_name(tokens)
            for hit in _hits(name, lookups):
                for match in self._bearers(hit.entity, kind, reading):
                    yield match.doubted(hit.penalty, OTHER_NAME * hit.near)

    def _bearers(self, entity: int, kind: Kind, reading: Reading) -> Iterator[Match]:
        sites = self._sites
        if branches := [i for i in sites.branches(entity, with_annexes=True) if kind.name in sites.kinds_of(i)]:
            yield sites.group(sites.data.labels[entity], branches, reading.context).doubted(_BRAND_AND_KIND)
        for index in sites.data.sites_of(entity):
            own = sites.kinds_of(index)
            if kind.name in own:
                yield sites.site_match(index, reading.context, with_kind=True).doubted(_NAME_AND_KIND)
            elif not set(kind.or_else).isdisjoint(own):
                doubt = f"it is mapped as a {kinds().by_name[own[0]].label.lower()}"
                yield sites.site_match(index, reading.context, with_kind=True).doubted(_OTHER_KIND, doubt)


def _as_the_one(match: Match, kind: Kind) -> Match:
    """A station that is merely called Central may be a suburb's, so the driver is told which was taken."""
    if any(found is kind for _, found in kinds().split(tokenise(match.name))):
        return match
    return match._replace(place=with_remark(match.place, f"{match.name} was taken as the {kind.label.lower()}."))


def _hits(name: Name, lookups: list[Lookup]) -> Iterator[Hit]:
    return (hit for lookup in lookups for hit in lookup(name))
