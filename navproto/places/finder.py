"""What typed text means: the list that `find` shows, and the one place that a trip needs."""

import dataclasses
import functools
import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from ..base.geo import distance_m
from ..errors import AmbiguousPlaceError, PlaceError
from .candidates import MOST_LISTED, ambiguity, label_in
from .coordinates import parse_coordinates
from .districts import Districts
from .kinds import kinds
from .links import unwrap
from .matcher import Matcher
from .name_index import COMPLETION
from .place import Choice, Match, Place, metres_apart, pinned, point_place, with_remark
from .ranking import TIE, Ranking
from .readings import MOST_TOKENS
from .records import Gazetteer
from .sites import CONVINCING, Sites
from .streets import Junctions, street_hits
from .tokens import squash, tokenise

_CHOICES_KEPT = 32
_PIN_M = 2.0
_JUST_BEGUN, _MISTYPED = 4, 0.8


class Finder:
    def __init__(self, gazetteer: Gazetteer, junctions_of: Junctions, country: str = "") -> None:
        self._data, self._sites = gazetteer, Sites(gazetteer, country)
        self._matcher, self._ranking = Matcher(self._sites, junctions_of), Ranking(gazetteer, junctions_of)
        self._districts = Districts(gazetteer)
        self._member_places = functools.lru_cache(_CHOICES_KEPT)(self._places_of)

    def find(self, text: str, count: int) -> list[Place]:
        """The best matches, and then names that begin with the text."""
        matches = self._matches(text)
        tokens = tokenise(text)
        if len(squash(tokens)) <= _JUST_BEGUN:  # a few letters are more likely unfinished than mistyped
            matches = [match.doubted(COMPLETION * (match.penalty >= _MISTYPED)) for match in matches]
        if sum(match.penalty < COMPLETION for match in matches) < count and 0 < len(tokens) <= MOST_TOKENS:
            matches = self._ranking.distinct([*matches, *self._matcher.completions(tokens, count)])
        bearers = Counter(match.name for match in matches)
        places: dict[tuple[str, float, float], Place] = {}
        for match in matches:
            found = self._listed(match, count) if match.members else [match]
            for one in found:
                needs_pin = len(match.members) > 1 or bearers[match.name] > 1
                place = self._pin(one) if needs_pin else self._districts.described(one)
                places.setdefault((one.name, place.lat, place.lon), place)
            if len(places) >= count:
                break
        return list(places.values())[:count]

    def resolve(self, text: str) -> Place:
        """The one place that the text means, or a `Choice` for a kind or brand that has several."""
        matches = self._matches(text)
        if not matches:
            raise self._nothing(text)
        best = matches[0]
        tied = [match for match in matches if match.penalty <= best.penalty + TIE]
        if best.members:
            members = {site for match in tied for site in match.members}
            place = self._choice(text, best._replace(members=tuple(sorted(members))))
            others = [match for match in matches if not match.members]
        elif any(self._ranking.apart(best, match) for match in tied[1:]):
            raise self._ambiguous(text, tied)
        else:
            place, others = self._districts.described(best), matches[1:]
        if rivals := self._ranking.rivals(best, others):
            meant = "a kind or brand" if best.members else self._described(best)
            also = ", and ".join(
                f"the nearest {rival.name}" if rival.members else f"{self._described(rival)}, {self._pin(rival).label}"
                for rival in rivals
            )
            place = with_remark(place, f"{text!r} was taken as {meant}. It also fits {also}.")
        return place

    def streets_named(self, text: str) -> list[int]:
        """The numbers of the streets with this name, however spelled, but with no typo."""
        found = street_hits(self._data, tokenise(text), [self._matcher.index.exact])
        hits = [hit for hit, _ in found if hit.penalty < CONVINCING]
        exact = [hit for hit in hits if not hit.near]
        return sorted({street for hit in exact or hits for street in self._data.streets[hit.entity]})

    @cached_property
    def words(self) -> set[str]:
        """The words of the city's names, in lower case."""
        return set(re.findall(r"[^\W\d_]+", " ".join([*self._data.labels, *self._data.texts]).lower()))

    def _matches(self, text: str) -> list[Match]:
        text = unwrap(label_in(text))
        if point := parse_coordinates(text):
            return [Match(0.0, point_place(*point))]
        name, _, pin = text.rpartition("@")
        if "@" in text and (point := parse_coordinates(pin)):
            return [self._pinned(name.strip(), point_place(*point))]
        return self._ranking.best_first(self._matcher.matches(text))

    def _pinned(self, text: str, pin: Place) -> Match:
        """A label with its position, as listed for an ambiguous name."""
        for match in self._matches(re.sub(r" \([^()]*\)$", "", text).replace("@", " ")):
            for one in self._nearest_members(match, pin.lat, pin.lon, 1) if match.members else [match]:
                if metres_apart(one.place, pin) < _PIN_M:
                    return one
        return Match(0.0, dataclasses.replace(pin, label=text or pin.label))

    def _listed(self, group: Match, count: int) -> Iterator[Match]:
        """With no trip to go by, those nearest the middle of them all."""
        rows = self._data.sites[list(group.members)]
        return self._nearest_members(group, float(np.median(rows["lat"])), float(np.median(rows["lon"])), count)

    def _nearest_members(self, group: Match, lat: float, lon: float, count: int) -> Iterator[Match]:
        rows = self._data.sites[list(group.members)]
        for i in np.argsort(distance_m(rows["lat"], rows["lon"], lat, lon), kind="stable")[:count].tolist():
            yield self._member(group.members[i], group.place.note, several=len(rows) > 1)

    def _member(self, site: int, note: str, *, several: bool) -> Match:
        return self._sites.site_match(site, with_address=several).doubted(0.0, note)

    def _places_of(self, members: tuple[int, ...], note: str) -> tuple[Place, ...]:
        return tuple(self._districts.described(self._member(site, note, several=len(members) > 1)) for site in members)

    def _choice(self, text: str, group: Match) -> Place:
        first, *others = places = self._member_places(group.members, group.place.note)
        if others:
            return Choice(text, first.lat, first.lon, first.kind, first.note, places=places)
        if text.strip().casefold() in first.label.casefold():
            return first
        return with_remark(first, f"For {text!r}, {first.label} is the nearest, as this map has no other.")

    def _described(self, match: Match) -> str:
        return f"the {match.place.category or match.place.kind}"

    def _pin(self, match: Match) -> Place:
        place = self._districts.described(match)
        town = self._sites.surroundings.nearest_settlement(place.lat, place.lon)
        return pinned(place, match.landmark or (f"near {town}" if town and town not in place.label else ""))

    def _ambiguous(self, text: str, tied: list[Match]) -> AmbiguousPlaceError:
        singles = [one for match in tied for one in (self._listed(match, MOST_LISTED) if match.members else [match])]
        return ambiguity(text, [self._pin(match) for match in singles[:MOST_LISTED]], len(singles))

    def _nothing(self, text: str) -> PlaceError:
        if kind := kinds().called(tokenise(text)):
            return PlaceError(f"This city's map has no {kind.label.lower()}. Give an address, a name or lat,lon.")
        near = ", ".join(repr(place.label) for place in self.find(text, 3))
        advice = f"Did you mean {near}?" if near else "Check the spelling, or give lat,lon."
        return PlaceError(f"Nothing in this city matches {text!r}. {advice}")
