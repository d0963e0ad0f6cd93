"""Text that is a postcode, with at most a house number and a town."""

from collections.abc import Iterator

import numpy as np

from .areas import first_part, postcode_key
from .house_numbers import covered_numbers, listed_numbers
from .houses import IN_RANGE, ONLY_THE_STREET
from .place import Match, Place
from .readings import Context, nameless_readings
from .records import House
from .sites import Sites
from .tokens import Token, squash
from .versions import Version

# In "52062 Aachen" the postcode says more than the town, however important that is.
_BEFORE_ITS_TOWN = -0.1
_ONLY_ITS_DISTRICT = 0.45
# With words that mean nothing here, only a postcode this small is worth offering.
_FEW_HOUSES_M = 400.0


class Postcodes:
    def __init__(self, sites: Sites) -> None:
        self._sites = sites
        self._texts: dict[str, list[int]] | None = None

    def matches(self, version: Version) -> Iterator[Match]:
        tokens, around = version
        data = self._sites.data
        if not around.postcodes and squash(tokens) in data.postcodes and not tokens[-1].ordinal:
            yield from self._middle(squash(tokens), around)
        elif not around.unit_first and (around.postcodes or self._may_hold_one(tokens)):
            for number, context in nameless_readings(tokens, around, data.areas):
                if len(context.postcodes) == 1:
                    yield from self._in(context.postcodes[0], number, context._replace(postcodes=()))

    def _may_hold_one(self, tokens: list[Token]) -> bool:
        known = self._sites.data.postcodes
        return any(token.text in known or (token.gap == "" and token.is_number) for token in tokens)

    def _in(self, code: str, number: str, context: Context) -> Iterator[Match]:
        if not number:
            yield from self._middle(code, context)
        elif not context.unknown:
            houses = list(self._houses(code, number, context))
            doubt = f"number {number} is not mapped in this postcode"
            yield from houses or (match.doubted(ONLY_THE_STREET, doubt) for match in self._middle(code, context))

    def _middle(self, code: str, context: Context) -> Iterator[Match]:
        surroundings = self._sites.surroundings
        whole = surroundings.postcode(code)
        area = whole or surroundings.postcode(first_part(code))
        if area is None or (context.unknown and (area.radius_m > _FEW_HOUSES_M or not whole)):
            return
        match = Match(_BEFORE_ITS_TOWN, Place(area.label, area.lat, area.lon, "postcode"), area.label)
        if not whole:
            match = match.doubted(_ONLY_ITS_DISTRICT, f"{code.upper()} is not mapped, so this is all of {area.label}")
        penalty, doubts = surroundings.judge_point(context, area.lat, area.lon)
        # Words that were ignored may be a misspelled street, which would be the better match.
        yield match.doubted(4 * penalty if context.unknown else penalty / 4, *doubts)

    def _houses(self, code: str, number: str, context: Context) -> Iterator[Match]:
        data = self._sites.data
        for index in np.flatnonzero(np.isin(data.houses["postcode"], self._spellings(code))).tolist():
            house = House(*data.houses[index].tolist())
            listed = listed_numbers(data.texts[house.number])
            if number in listed or any(number in covered_numbers(other) for other in listed):
                match = self._sites.house_match(data.entity_of(house.site), house, context)
                yield match.doubted(_BEFORE_ITS_TOWN + IN_RANGE * (number not in listed))

    def _spellings(self, code: str) -> list[int]:
        """The texts in which houses have this postcode."""
        if self._texts is None:
            data = self._sites.data
            texts: dict[str, list[int]] = {}
            for text in np.unique(data.houses["postcode"]).tolist():
                texts.setdefault(postcode_key(data.texts[text]), []).append(text)
            self._texts = texts
        return self._texts.get(postcode_key(code), [])
