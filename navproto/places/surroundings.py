"""Whether a match lies in the town and postcode that were typed with it."""

import functools
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..base.arrays import Array
from ..base.geo import distance_m
from .areas import area_keys, first_part, postcode_key
from .place import FLAT_LEFT_OUT
from .readings import Context, Reading
from .records import LOCALITY, NONE, Area, Gazetteer, House, Site

DROPPED = 0.02
# For each town or state, so that a name which has those words in it comes first.
_OUTSIDE_THE_NAME = 0.03
NEARBY_AREA = 0.1
OTHER_POSTCODE = 0.1
GUESSED_UNIT = 0.2
OTHER_AREA = 0.3
UNKNOWN_WORDS = 0.6
_PER_UNKNOWN_WORD = 0.1
# Worse than a typo, since the word may belong to the name.
CROWDED = 1.0

_POSTCODE_MARGIN_M = 300.0
_TOWN_RANK = 5000.0
_CITY_RANK = 20_000.0
_BORDERLINE, _SAME_RANK, _CORE = 1.2, 0.6, 0.6


class Verdict(NamedTuple):
    """`doubts` say what could not be confirmed."""

    penalty: float
    doubts: list[str]


class Surroundings:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._data = gazetteer
        self._postal_regions = {code[:2] for code in gazetteer.postcodes}
        self._keys = functools.cache(lambda text: area_keys(gazetteer.texts[text]))

    def areas(self, key: str) -> list[Area]:
        return [Area(*fields) for fields in self._data.areas.get(key, ())]

    def postcode(self, code: str) -> Area | None:
        fields = self._data.postcodes.get(postcode_key(code))
        return Area(*fields) if fields else None

    def may_be_house_number(self, context: Context) -> bool:
        """Whether digits were taken for a postcode that the city is not known to have."""
        return any(code.isdecimal() and code not in self._data.postcodes for code in context.postcodes)

    def only_narrows(self, reading: Reading) -> bool:
        """Whether its name is the island or county of "town, island", around the town that was typed before it."""
        if not (reading.context.areas and reading.tokens and reading.tokens[0].gap == ","):
            return False
        towns = [area for key in reading.context.areas for area in self.areas(key) if not area.is_region]
        return any(
            distance_m(town.lat, town.lon, region.lat, region.lon) <= region.radius_m
            for town in towns
            for region in self.areas_with_town(reading.name.written, max(town.radius_m for town in towns))
            if region.is_region
        )

    def areas_with_town(self, key: str, town_radius_m: float) -> list[Area]:
        """What a name means beside a town's. In "Stockholm, Södermalm" that is the district, and not the island."""
        areas = self.areas(key)
        districts = [area for area in areas if not area.is_region]
        is_district = town_radius_m >= _CITY_RANK and all(area.radius_m <= _TOWN_RANK for area in districts)
        return districts if districts and is_district else areas

    def judge(self, context: Context, where: Site | House) -> Verdict:
        verdicts = [
            *(self._in_area(key, where) for key in context.areas),
            *(self._in_postcode(code, where) for code in context.postcodes),
            unused(context),
        ]
        return Verdict(sum(v.penalty for v in verdicts), [doubt for v in verdicts for doubt in v.doubts])

    def judge_point(self, context: Context, lat: float, lon: float) -> Verdict:
        """For what has no address of its own."""
        return self.judge(context, House(lat, lon, NONE, 0, 0, 0, 0, NONE, False))

    def _in_area(self, key: str, where: Site | House) -> Verdict:
        areas = self.areas(key)
        if key in self._keys(where.town) or key in self._keys(where.district):
            return Verdict(0.0, [])
        nearest = self.nearest_settlement(where.lat, where.lon) if any(area.rank for area in areas) else ""
        if not where.town and nearest == areas[0].label:
            return Verdict(0.0, [])
        shares = [(distance_m(where.lat, where.lon, a.lat, a.lon) - _reach_m(where)) / a.radius_m for a in areas]
        town = self._data.texts[where.town]
        in_other_town = town == nearest and all(self._is_town(keys) for keys in ({key}, self._keys(where.town)))
        if min(shares) > 1 or in_other_town:
            return Verdict(OTHER_AREA, [f"not in {areas[0].label}"])
        # Circles overlap, so of two namesakes within one, that nearer its middle is the likelier.
        return Verdict(NEARBY_AREA * (1 + max(min(shares), 0.0) / 4), [])

    def _is_town(self, keys: set[str]) -> bool:
        return any(area.rank >= _TOWN_RANK for key in keys for area in self.areas(key))

    def _in_postcode(self, code: str, where: Site | House) -> Verdict:
        own = self._data.texts[where.postcode]
        key, own_key = postcode_key(code), postcode_key(own)
        if own and (key in (own_key, postcode_key(first_part(own))) or own_key == postcode_key(first_part(code))):
            return Verdict(0.0, [])
        if own_key.isdecimal() and own_key[:3] == key[:3] and 3 in (len(key), len(own_key)):  # Taiwan's short form
            return Verdict(0.0, [])
        area = self.postcode(code)
        if area is None:
            foreign = bool(self._postal_regions) and key[:2] not in self._postal_regions
            penalty = OTHER_POSTCODE * (1 if own else 0.5) + OTHER_AREA * foreign
            return Verdict(penalty, [f"postcode {code.upper()} is not known here"])
        metres = distance_m(where.lat, where.lon, area.lat, area.lon) - _reach_m(where)
        near = metres <= area.radius_m + _POSTCODE_MARGIN_M
        if own:
            return Verdict(OTHER_POSTCODE if near else OTHER_AREA, [f"its postcode is {own}, not {area.label}"])
        return Verdict(OTHER_POSTCODE / 2, []) if near else Verdict(OTHER_AREA, [f"not in {area.label}"])

    def narrow(self, context: Context, sites: Array) -> tuple[Array, Verdict]:
        """Those of the sites, by their indices, that lie where the context says; else the one that comes closest."""
        penalty, doubts = unused(context)
        tests = [(self.areas(key)[0], functools.partial(self._all_in_area, key)) for key in context.areas]
        for code in context.postcodes:
            if area := self.postcode(code):
                tests.append((area, functools.partial(self._all_in_postcode, area)))
            else:
                penalty, doubts = penalty + OTHER_AREA, [*doubts, f"postcode {code.upper()} is not known here"]
        for area, test in tests:
            rows = self._data.sites[sites]
            if (inside := test(rows)).any():
                sites = sites[inside]
            else:
                penalty, doubts = penalty + OTHER_AREA, [*doubts, f"none is known in {area.label}"]
                sites = sites[[_metres(rows, area).argmin()]]
        return sites, Verdict(penalty, doubts)

    def _all_in_area(self, key: str, rows: Array) -> Array:
        texts = [text for text in np.union1d(rows["town"], rows["district"]).tolist() if key in self._keys(text)]
        inside: Array = np.isin(rows["town"], texts) | np.isin(rows["district"], texts)
        may_be = (rows["town"] == 0) | ~np.isin(rows["town"], texts).any()
        localities = self._data.sites[self._data.sites["sort"] == LOCALITY]
        for area in self.areas(key):
            # Circles are drawn wide, so a place belongs to the nearest of the localities of one rank.
            # A town's own centre is a district like any other, though few maps name it as one.
            rank = np.log(localities["radius_m"] / area.radius_m)
            peers = localities[(rank > -_SAME_RANK) & ((rank < _SAME_RANK) | (not area.rank))]
            metres = _metres(rows, area)
            within = np.flatnonzero(may_be & (metres <= area.radius_m * (1 if area.rank else _CORE)))
            to_peers = distance_m(rows["lat"][within, None], rows["lon"][within, None], peers["lat"], peers["lon"])
            inside[within] |= metres[within] <= _BORDERLINE * to_peers.min(axis=1, initial=np.inf)
        return inside

    def _all_in_postcode(self, area: Area, rows: Array) -> Array:
        own = np.array([postcode_key(self._data.texts[text]) for text in rows["postcode"].tolist()])
        within = _metres(rows, area) <= area.radius_m + _POSTCODE_MARGIN_M / 2
        inside: Array = within & ((own == "") | np.char.startswith(own, postcode_key(area.label)))
        return inside

    @cached_property
    def _settlements(self) -> tuple[list[str], Array]:
        rows = sorted({Area(*area) for areas in self._data.areas.values() for area in areas if area[4]})
        return [area.label for area in rows], np.array([(a.lat, a.lon, a.rank) for a in rows]).reshape(-1, 3).T

    def nearest_settlement(self, lat: float, lon: float) -> str:
        """A city reaches farther than a village, so distances count by the root of each one's radius."""
        names, (lats, lons, radii) = self._settlements
        return names[np.argmin(distance_m(lats, lons, lat, lon) / np.sqrt(radii))] if names else ""


def unused(context: Context) -> Verdict:
    """For the typed parts that are no part of the name or number."""
    penalty, doubts = _OUTSIDE_THE_NAME * (len(context.areas) + context.regions), []
    if context.dropped:
        penalty += GUESSED_UNIT if context.unit_first else DROPPED
        doubts.append(f"'{', '.join(context.dropped)}' {FLAT_LEFT_OUT}")
    if context.unknown:
        penalty += UNKNOWN_WORDS + _PER_UNKNOWN_WORD * len(context.unknown) + CROWDED * context.crowded
        doubts.append(f"'{' '.join(context.unknown)}' is not known here and was ignored")
    return Verdict(penalty, doubts)


def _reach_m(where: Site | House) -> float:
    return where.radius_m if isinstance(where, Site) and where.street >= 0 else 0.0


def _metres(rows: Array, area: Area) -> Array:
    metres: Array = distance_m(rows["lat"], rows["lon"], area.lat, area.lon)
    return metres
