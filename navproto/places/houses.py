"""Finding a number among one street's houses."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

from ..base.geo import distance_m
from .cjk import is_cjk
from .house_numbers import covered_numbers, hyphens_are_ranges, leading_integer, listed_numbers, without_unit
from .records import Gazetteer, House

IN_RANGE = 0.03
INTERPOLATED = 0.3
BETWEEN_NEIGHBOURS = 0.36
BESIDE_NEIGHBOUR = 0.38
ONLY_THE_STREET = 0.4

# Here 1355/4 is building 1355 of its town or district, and number 4 of its street. Either is used alone.
_TWO_NUMBER_COUNTRIES = ("CZ", "SK")
# So little that two houses still tie, with the number in the street first.
_BUILDING_NUMBER = 0.002
_SAME_HOUSE_M = 40.0
_NEIGHBOURLY_NUMBERS = 10
_EASTERN_STREET_ENDINGS = tuple("路街道段巷弄로길")


class StreetHouses:
    def __init__(self, gazetteer: Gazetteer, entity: int, country: str) -> None:
        first, stop = gazetteer.first_house[entity : entity + 2]
        houses = [House(*row) for row in gazetteer.houses[first:stop].tolist()]
        listed = [(number, house) for house in houses for number in listed_numbers(gazetteer.texts[house.number])]
        # In Korea and Japan, 12-14 is plot 14 off number 12.
        label = gazetteer.labels[entity]
        eastern = is_cjk(label) or country == "JP"
        ranges = not eastern and hyphens_are_ranges([without_unit(number, country) for number, _ in listed])
        self.by_blocks = eastern and not label.endswith(_EASTERN_STREET_ENDINGS)
        self._by_number: dict[str, list[tuple[float, House]]] = defaultdict(list)
        self._by_site: dict[int, list[tuple[str, House]]] = defaultdict(list)
        self.has_ranges = ranges
        self._texts = gazetteer.texts
        self._two_numbers = country in _TWO_NUMBER_COUNTRIES
        for tagged, house in listed:
            penalty = INTERPOLATED * house.interpolated
            if self._two_numbers and "/" in tagged:
                self._add_two_numbers(tagged, penalty, house)
                continue
            self._by_number[tagged].append((penalty, house))
            number = without_unit(tagged, country)
            if not tagged.isdecimal():
                for covered in {number, *(covered_numbers(number) if ranges else ())} - {tagged}:
                    self._by_number[covered].append((penalty + IN_RANGE, house))
            self._by_site[house.site].append((number, house))

    def _add_two_numbers(self, tagged: str, penalty: float, house: House) -> None:
        building, _, in_street = tagged.partition("/")
        forms = {f"{in_street}/{building}": IN_RANGE, building: _BUILDING_NUMBER, in_street: 0.0, tagged: 0.0}
        for number, extra in forms.items():
            self._by_number[number].append((penalty + extra, house))
        self._by_site[house.site].append((in_street, house))

    def mapped(self, number: str) -> Iterator[tuple[float, House]]:
        if self._two_numbers and "/" in number and number not in self._by_number:  # the map may have only one part
            for part in number.split("/"):
                found = self._by_number.get(part, ())
                yield from ((penalty + IN_RANGE, house) for penalty, house in found if self._tag(house) == part)
        yield from self._by_number.get(number, ())

    def doubt(self, number: str, house: House) -> str:
        """What to say if the number is also one of the two numbers of another house on the stretch."""
        fitting = (other for _, other in self.mapped(number) if other.site == house.site) if self._two_numbers else ()
        others = sorted({self._tag(other) for other in fitting if self._differ(house, other)})
        return f"{number} also fits number {' and '.join(others)}" if others else ""

    def _differ(self, house: House, other: House) -> bool:
        """A shop in house 1355/4 may be tagged with just 4."""
        tags = self._tag(house), self._tag(other)
        if tags[0] == tags[1]:
            return False
        is_far = float(distance_m(house.lat, house.lon, other.lat, other.lon)) > _SAME_HOUSE_M
        return is_far or all("/" in tag for tag in tags)

    def _tag(self, house: House) -> str:
        return self._texts[house.number].lower()

    def in_block(self, number: str, site: int) -> tuple[str, float, float] | None:
        """The longest start of a number such as 3-8-2 that any houses share, and their middle."""
        while number:
            within = [
                house
                for other, listed in self._by_number.items()
                if f"{other}-".startswith(f"{number}-")
                for _, house in listed
                if house.site == site
            ]
            if within:
                return number, fmean(house.lat for house in within), fmean(house.lon for house in within)
            number = number.rpartition("-")[0]
        return None

    def estimate(self, number: str, site: int) -> tuple[float, float, float] | None:
        """(penalty, lat, lon) for a number that is not mapped, from its neighbours on one stretch."""
        value = self._value(number.rpartition("/")[2] if self._two_numbers else number)
        if value is None:
            return None
        values = ((self._value(other), house) for other, house in self._by_site.get(site, []))
        known = [(other, house) for other, house in values if other is not None]
        same_side = [pair for pair in known if (pair[0] - value) % 2 == 0]
        for pairs in (same_side, known):
            below = max((pair for pair in pairs if pair[0] <= value), default=None)
            above = min((pair for pair in pairs if pair[0] >= value), default=None)
            if below and above:
                share = (value - below[0]) / (above[0] - below[0] or 1)
                low, high = below[1], above[1]
                return (
                    BETWEEN_NEIGHBOURS,
                    low.lat + share * (high.lat - low.lat),
                    low.lon + share * (high.lon - low.lon),
                )
        closest = min(known, key=lambda pair: abs(pair[0] - value), default=None)
        if closest and abs(closest[0] - value) <= _NEIGHBOURLY_NUMBERS:
            return BESIDE_NEIGHBOUR, closest[1].lat, closest[1].lon
        return None

    def _value(self, number: str) -> float | None:
        """The number's place along the street; 41-07 comes after 41-01."""
        block, _, plot = number.partition("-")
        first = leading_integer(block)
        return first if first is None or self.has_ranges else 1000 * first + (leading_integer(plot) or 0)
