"""Ranking the places that typed text could mean."""

import dataclasses
import math
import re
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from ..base.geo import METRES_PER_DEGREE
from ..errors import AmbiguousPlaceError, PlaceError
from .coordinates import parse_coordinates
from .gazetteer import LOCALITY, STREET, Gazetteer
from .houses import ONLY_THE_STREET, StreetHouses
from .name_index import TYPO, Hit, NameIndex
from .names import read_name
from .place import OTHER_NAME, Match, Place, own_streets, point_place
from .readings import MOST_TOKENS, Context, Reading, address_tokens, mend_ordinals, readings
from .streets import Junctions, Lookup, crossings, street_hits
from .surroundings import Surroundings
from .tokens import Token, tokenise

# By the gazetteer's kinds. They only order the bearers of one name.
_KIND_PENALTIES = (0.0, 0.02, 0.04, 0.06, 0.08)
_KIND_NAMES = ("street", "locality", "place", "place", "place")
# Below this a match is good enough not to look for typos.
_CONVINCING = 0.5
_TIE = 0.004
_SAME_PLACE_M = {"address": 150.0, "place": 400.0}
_APART_M = 300.0
_MOST_RANKED = 1000
_MOST_LISTED = 10


class Finder:
    def __init__(self, gazetteer: Gazetteer, junctions_of: Junctions, country: str = "") -> None:
        self._data, self._junctions_of, self.country = gazetteer, junctions_of, country
        self._index = NameIndex(gazetteer.names)
        self._surroundings = Surroundings(gazetteer)
        self._houses: dict[int, StreetHouses] = {}

    def find(self, text: str, count: int) -> list[Place]:
        """The best matches, and then names that begin with the text."""
        matches = self._matches(text)
        tokens = tokenise(text)
        if len(matches) < count and 0 < len(tokens) <= MOST_TOKENS:
            matches += self._completions(tokens, count)
        matches = _distinct(matches)
        bearers = Counter(_bare_name(match.place) for match in matches)
        return [self._pin(match) if bearers[_bare_name(match.place)] > 1 else match.place for match in matches[:count]]

    def resolve(self, text: str) -> Place:
        """The one place that the text means."""
        matches = self._matches(text)
        if not matches:
            near = ", ".join(repr(place.label) for place in self.find(text, 3))
            advice = f"Did you mean {near}?" if near else "Check the spelling, or give lat,lon."
            raise PlaceError(f"Nothing in this city matches {text!r}. {advice}")
        best = matches[0]
        tied = [match for match in matches if match.penalty <= best.penalty + _TIE]
        if any(_metres(match.place, best.place) > _APART_M for match in tied):
            candidates = [self._pin(match) for match in tied[:_MOST_LISTED]]
            more = f"\n  ... and {len(tied) - len(candidates)} more" * (len(tied) > len(candidates))
            listing = "".join(f"\n  {place.label}" for place in candidates) + more
            raise AmbiguousPlaceError(
                f"{text!r} fits {len(tied)} places. Give one of these:{listing}", text, candidates
            )
        return best.place

    def streets_named(self, text: str) -> list[int]:
        """The numbers of the streets with this name, however spelled, but with no typo."""
        hits = [
            hit for hit in street_hits(self._data, tokenise(text), [self._index.exact]) if hit.penalty < _CONVINCING
        ]
        exact = [hit for hit in hits if not hit.near]
        return sorted({street for hit in exact or hits for street in self._data.streets[hit.entity]})

    @cached_property
    def words(self) -> set[str]:
        """The words of the city's names, in lower case."""
        return set(re.findall(r"[^\W\d_]+", " ".join([*self._data.labels, *self._data.texts]).lower()))

    def _matches(self, text: str) -> list[Match]:
        if point := parse_coordinates(text):
            return [Match(0.0, point_place(*point))]
        name, _, pin = text.rpartition("@")
        if "@" in text and (point := parse_coordinates(pin)):
            return [self._pinned(name.strip(), point_place(*point))]
        tokens, around = address_tokens(text)
        if not 0 < len(tokens) <= MOST_TOKENS:
            return []
        index, areas = self._index, self._data.areas
        options = list(readings(tokens, around, areas))
        if tokens != (whole := tokenise(text)) and len(whole) <= MOST_TOKENS:  # it only looked like a flat or postcode
            options += (r for r in readings(whole, Context(), areas) if not r.context.unknown)
        matches = [
            *self._look_up(options, index.exact),
            *crossings(self._data, self._junctions_of, tokens, [index.exact]),
        ]
        if all(match.penalty >= _CONVINCING for match in matches):
            matches += [*self._look_up(options, index.misspelled), *self._look_up(options, index.containing)]
            matches += crossings(
                self._data, self._junctions_of, tokens, [index.exact, index.misspelled, index.containing]
            )
            if (mended := mend_ordinals(tokens)) != tokens:
                matches += self._look_up(
                    list(readings(mended, around, areas)),
                    lambda name: (
                        Hit(hit.entity, hit.penalty + TYPO, True) for hit in index.exact(name) if name.ordinal
                    ),
                )
        return _distinct(self._without_sections(matches))

    def _look_up(self, options: list[Reading], lookup: Lookup) -> list[Match]:
        hits = {name: list(lookup(name)) for name in {reading.name for reading in options}}
        return [match for reading in options for hit in hits[reading.name] for match in self._places(hit, reading)]

    def _without_sections(self, matches: list[Match]) -> list[Match]:
        """A bridge or underpass may share its street's second name. The street then ranks first."""
        least = min((match.penalty for match in matches), default=0.0)
        tied = {own_streets(m.place) for m in matches if m.penalty <= least + _TIE and m.place.kind == "street"}
        if not 1 < len(tied) <= _MOST_LISTED:
            return matches
        junctions = {streets: set(map(tuple, self._junctions_of(list(streets)).tolist())) for streets in tied}
        main = max(junctions.values(), key=len)
        sections = {streets for streets, own in junctions.items() if 2 * len(own) < len(main) and own & main}
        return [m._replace(penalty=m.penalty + 2 * _TIE) if own_streets(m.place) in sections else m for m in matches]

    def _pinned(self, text: str, pin: Place) -> Match:
        """A label with its position, as listed for an ambiguous name."""
        for match in self._matches(re.sub(r" \([^()]*\)$", "", text).replace("@", " ")):
            if _metres(match.place, pin) < 2:
                return match
        return Match(0.0, dataclasses.replace(pin, label=text or pin.label))

    def _places(self, hit: Hit, reading: Reading) -> Iterator[Match]:
        data = self._data
        name, first = data.labels[hit.entity], int(data.first_site[hit.entity])

        def match(
            label: str, lat: float, lon: float, kind: str, street: int, tags: tuple[int, int], extra: float, doubt: str
        ) -> Match:
            town, postcode = (data.texts[tag] for tag in tags)
            penalty, doubts = self._surroundings.judge(reading.context, lat, lon, town, postcode)
            note = "; ".join(filter(None, [OTHER_NAME * hit.near, doubt, *doubts]))
            streets = tuple(data.streets[street]) if street >= 0 else ()
            place = Place(f"{label}, {town}" if town and town != label else label, lat, lon, kind, note, streets)
            return Match(
                hit.penalty + extra + penalty,
                place,
                data.labels[street] if street not in (-1, hit.entity) else postcode,
            )

        sites = data.sites[first : data.first_site[hit.entity + 1]].tolist()
        if not reading.number:
            unsure = _CONVINCING * self._surroundings.may_be_house_number(reading.context)
            for lat, lon, kind, town, street in sites:
                if kind == STREET or (reading.leads and not (kind == LOCALITY and reading.context.unknown)):
                    yield match(
                        name, lat, lon, _KIND_NAMES[kind], street, (town, 0), _KIND_PENALTIES[kind] + unsure, ""
                    )
            return
        if not sites or sites[0][2] != STREET:
            return
        if hit.entity not in self._houses:
            self._houses[hit.entity] = StreetHouses(data, hit.entity)
        houses = self._houses[hit.entity]
        mapped = list(houses.mapped(reading.number))
        for extra, house in mapped:
            doubt = "placed along a range of numbers" * house.interpolated
            label = f"{name} {data.texts[house.number]}"
            yield match(label, house.lat, house.lon, "address", hit.entity, (house.town, house.postcode), extra, doubt)
        for site, (lat, lon, _, town, _) in enumerate(sites, first):
            if not reading.needs_house and all(house.site != site for _, house in mapped):
                unmapped = f"number {reading.number} is not mapped, so this is "
                if estimate := houses.estimate(reading.number, site):
                    label, doubt = f"{name} {reading.number}", unmapped + "a point by its neighbours"
                    yield match(label, estimate[1], estimate[2], "address", hit.entity, (town, 0), estimate[0], doubt)
                else:
                    yield match(
                        name, lat, lon, "street", hit.entity, (town, 0), ONLY_THE_STREET, unmapped + "the street"
                    )

    def _completions(self, tokens: list[Token], count: int) -> Iterator[Match]:
        """Also after a house number, as in "221 Bak"."""
        starts = [("", tokens), (tokens[0].text, tokens[1:])] if tokens[0].is_number and tokens[1:] else [("", tokens)]
        for number, name_tokens in starts:
            reading = Reading(read_name(name_tokens), number, Context(), leads=True)
            hits = sorted(
                self._index.completing(reading.name),
                key=lambda hit: hit.penalty + 0.06 * (not self._data.streets[hit.entity]),
            )
            for hit in hits[: 4 * count]:
                yield from self._places(hit, reading)

    def _pin(self, match: Match) -> Place:
        """The place, with a landmark and its position in the label to tell it from its namesakes."""
        place = match.place
        town = self._surroundings.nearest_settlement(place.lat, place.lon)
        landmark = match.landmark or (f"near {town}" if town and town not in place.label else "")
        hint = f" ({re.sub(r'[()]', '', landmark)})" if landmark else ""
        return dataclasses.replace(place, label=f"{place.label}{hint} @{place.lat:.5f},{place.lon:.5f}")


def _bare_name(place: Place) -> str:
    return place.label.partition(", ")[0]


def _metres(one: Place, other: Place) -> float:
    east = (one.lon - other.lon) * math.cos(math.radians(one.lat))
    return math.hypot(one.lat - other.lat, east) * METRES_PER_DEGREE


def _distinct(matches: list[Match]) -> list[Match]:
    """Best first, without those that repeat a better one of the same name close by."""
    kept: list[Match] = []
    by_name: dict[str, list[Place]] = {}
    for match in sorted(matches, key=lambda m: (m.penalty, m.place.label, m.place.lat))[:_MOST_RANKED]:
        place = match.place
        namesakes = by_name.setdefault(_bare_name(place), [])
        if all(_metres(place, other) > _SAME_PLACE_M.get(place.kind, _APART_M) for other in namesakes):
            namesakes.append(place)
            kept.append(match)
    return kept
