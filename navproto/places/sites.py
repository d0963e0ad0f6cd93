"""The matches that a name comes to: its streets and places, its houses, or a brand's branches."""

import functools
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..base.arrays import Array
from .house_numbers import covered_numbers, listed_numbers
from .houses import BETWEEN_NEIGHBOURS, IN_RANGE, ONLY_THE_STREET, StreetHouses
from .importance import BRAND_IMPORTANCE, STREET_IMPORTANCE
from .kinds import kinds
from .labels import house_label, with_town
from .name_index import Hit
from .names import roles_of
from .place import OTHER_NAME, Match, Place
from .readings import Context, Reading
from .records import LOCALITY, NONE, STREET, Gazetteer, House, Site
from .surroundings import CROWDED, OTHER_AREA, Surroundings
from .tokens import tokenise
from .vocabulary import TYPE

# The penalty for one point less of importance. It is so small that it only orders the bearers of one name.
PER_IMPORTANCE = 0.006
# Importance alone never puts two matches farther apart than this.
NAMESAKE = 0.09
# Below this a match is good enough not to look for typos.
CONVINCING = 0.5

_REGION_WORD = re.compile(
    r"county|co|\w+shire|island|islands|isle|isola|isla|ilha|ile|insel|\w*kreis|province|provincia|region|powiat|okres"
)
_ANYWHERE = Context()
_PUBLIC_KINDS = {STREET: "street", LOCALITY: "locality"}


class Sites:
    def __init__(self, gazetteer: Gazetteer, country: str) -> None:
        self.data, self.surroundings, self._country = gazetteer, Surroundings(gazetteer), country
        self._houses = functools.cache(functools.partial(StreetHouses, gazetteer, country=country))
        self.of_kind = functools.cache(self._of_kind)

    def matches(self, hit: Hit, reading: Reading) -> Iterator[Match]:
        if reading.number:
            found = self._numbered(hit.entity, reading)
        elif branches := self.branches(hit.entity):
            found = iter([self.group(self.data.labels[hit.entity], branches, reading.context)] * reading.leads)
        else:
            found = self._named(hit.entity, reading)
            if self.surroundings.only_narrows(reading):
                ignored = f"'{self.surroundings.areas(reading.context.areas[0])[0].label}' was ignored"
                found = (match.doubted(OTHER_AREA, "" if match.place.note else ignored) for match in found)
        # In "Oregon Zoo" the state is part of the name, so Zoo Road is a poor guess.
        follows_state = reading.context.regions and not reading.context.areas and reading.tokens[0].gap == " "
        penalty = hit.penalty + CROWDED * bool(hit.near and follows_state and not reading.number)
        return (match.doubted(penalty, OTHER_NAME * hit.near) for match in found)

    def branches(self, entity: int, *, with_annexes: bool = False) -> list[int]:
        """The sites of a brand, if the entity is one."""
        sites = self.data.branches.get(str(entity), [])
        if with_annexes or not sites:
            return sites
        own_kinds = (self.data.kind_sets[own] for own in self.data.sites["kinds"][sites].tolist())
        is_annex = (bool(own) and kinds().by_name[own[0]].annex for own in own_kinds)
        return [site for site, annex in zip(sites, is_annex, strict=True) if not annex] or sites

    def kinds_of(self, site: int) -> list[str]:
        own: list[str] = self.data.kind_sets[self.data.sites["kinds"].item(site)]
        return own

    def _of_kind(self, name: str) -> Array:
        sets = [i for i, own in enumerate(self.data.kind_sets) if name in own]
        return np.flatnonzero(np.isin(self.data.sites["kinds"], sets))

    def group(self, title: str, sites: Sequence[int] | Array, context: Context) -> Match:
        """One match for all those of the sites that fit the context."""
        members, (penalty, doubts) = self.surroundings.narrow(context, np.asarray(sites))
        penalty += (STREET_IMPORTANCE - BRAND_IMPORTANCE) * PER_IMPORTANCE
        penalty += CONVINCING * self.surroundings.may_be_house_number(context)
        return Match(
            penalty, Place(title, 0.0, 0.0, "place", "; ".join(doubts)), title, members=tuple(members.tolist())
        )

    def site_match(
        self, index: int, context: Context = _ANYWHERE, *, with_address: bool = False, with_kind: bool = False
    ) -> Match:
        """A place's street or kind may go into its label, to say which of several it is."""
        data, site, entity = self.data, self.data.site(index), self.data.entity_of(index)
        name = label = data.labels[entity]
        street = data.labels[site.street] if site.street not in (NONE, entity) else ""
        if with_kind and site.sort != LOCALITY and not any(kinds().split(tokenise(name))):
            label = f"{name} ({kinds().by_name[self.kinds_of(index)[0]].label.lower()})"
        if with_address and street:
            number = data.texts[site.number]
            label, street = f"{name}, {house_label(street, number, self._country) if number else street}", ""
        place = self._place(label, site, _PUBLIC_KINDS.get(site.sort, "place"), site.street)
        match = Match((STREET_IMPORTANCE - site.importance) * PER_IMPORTANCE, place, name, street, index)
        penalty, doubts = self.surroundings.judge(context, site)
        return match.doubted(penalty, *doubts)

    def house_match(self, street: int, house: House, context: Context, number: str = "") -> Match:
        """`number` is given for a house that is only estimated."""
        tagged = self.data.texts[house.number]
        if context.dropped and set(context.dropped) <= set(listed_numbers(tagged)):  # the rest of "69,71"
            context = context._replace(dropped=())
        name = house_label(self.data.labels[street], number or tagged, self._country)
        match = Match(0.0, self._place(name, house, "address", street), name, self.data.texts[house.postcode])
        penalty, doubts = self.surroundings.judge(context, house)
        return match.doubted(penalty, "placed along a range of numbers" * house.interpolated, *doubts)

    def _place(self, name: str, where: Site | House, kind: str, street: int) -> Place:
        data = self.data
        town, district = data.texts[where.town], data.texts[where.district]
        label = with_town(name, town, district, is_address=kind in ("address", "street"))
        streets = tuple(data.streets[street]) if street != NONE else ()
        category = (data.texts[where.category] if isinstance(where, Site) else "") or (
            kind if kind != "place" else None
        )
        place = Place(label, where.lat, where.lon, kind, "", streets, district=district or None, category=category)
        if where.entrance == NONE:
            return place
        lat, lon, entrance_name = data.entrances[where.entrance]
        remarks = (f"{name} is reached at {entrance_name}.",) if entrance_name else ()
        return replace(place, _entrance=(lat, lon), _remarks=remarks)

    def _named(self, entity: int, reading: Reading) -> Iterator[Match]:
        context = reading.context
        unsure = CONVINCING * self.surroundings.may_be_house_number(context)
        for index in self.data.sites_of(entity):
            sort = self.data.sites["sort"].item(index)
            if sort == STREET:
                sounds_like_street = TYPE in roles_of(reading.name.common.split())
                yield self.site_match(index, context).doubted(unsure - PER_IMPORTANCE * sounds_like_street)
            elif sort == LOCALITY and reading.leads and not context.unknown:
                yield self._locality(index, reading).doubted(unsure)
            elif sort == LOCALITY and reading.is_first_part and not context.crowded:
                # Words that may name a mistyped place in this town put the town itself after that place.
                names_region = any(map(_REGION_WORD.fullmatch, context.unknown))
                yield self._locality(index, reading).doubted(unsure + CROWDED * (not names_region))
            elif sort != LOCALITY and reading.leads:
                yield self.site_match(index, context).doubted(unsure)

    def _locality(self, index: int, reading: Reading) -> Match:
        """Of "Soho, London" the smaller is the place, in either order. An island or county after it is the larger."""
        match = self.site_match(index, reading.context)
        own = self.data.sites["radius_m"].item(index)
        for key in reading.context.areas:
            areas = self.surroundings.areas_with_town(key, own)
            narrows = reading.is_first_part and any(area.is_region for area in areas)
            if not narrows and max(area.radius_m for area in areas) < own:
                return match.doubted(OTHER_AREA, f"'{areas[0].label}' was ignored")
        return match

    def _numbered(self, entity: int, reading: Reading) -> Iterator[Match]:
        stretches = self.data.sites_of(entity)
        if not stretches or self.data.sites["sort"].item(stretches[0]) != STREET:
            return
        houses, number = self._houses(entity), reading.number
        if reading.context.unit_first and not houses.has_ranges:
            return
        mapped = list(houses.mapped(number))
        for extra, house in mapped:
            yield self.house_match(entity, house, reading.context).doubted(extra, houses.doubt(number, house))
        if reading.needs_house or (houses.has_ranges and reading.number_first and self._starts_with_unit(number)):
            return
        for index in stretches:
            if all(house.site != index for _, house in mapped):
                yield self._unmapped(entity, index, reading)

    def _starts_with_unit(self, number: str) -> bool:
        """201-1450 is no range of houses. In Scotland, 12/3 is a flat of house 12."""
        if "/" in number:
            return self._country != "GB"
        return "-" in number and not any(covered_numbers(number))

    def _unmapped(self, entity: int, stretch: int, reading: Reading) -> Match:
        houses, number, site = self._houses(entity), reading.number, self.data.site(stretch)
        doubt = f"number {number} is not mapped, so this is "

        def house_at(lat: float, lon: float, label: str) -> Match:
            house = House(lat, lon, stretch, 0, site.town, site.district, 0, NONE, False)
            return self.house_match(entity, house, reading.context, label)

        if houses.by_blocks and (block := houses.in_block(number, stretch)):
            match = house_at(block[1], block[2], block[0])
            if block[0] == number:
                return match.doubted(IN_RANGE)
            return match.doubted(
                BETWEEN_NEIGHBOURS - IN_RANGE * block[0].count("-"), f"{doubt}the middle of {match.name}"
            )
        if not houses.by_blocks and (estimate := houses.estimate(number, stretch)):
            return house_at(*estimate[1:], number).doubted(estimate[0], doubt + "a point by its neighbours")
        whole = "the quarter" if houses.by_blocks else "the street"
        return self.site_match(stretch, reading.context).doubted(ONLY_THE_STREET, doubt + whole)
