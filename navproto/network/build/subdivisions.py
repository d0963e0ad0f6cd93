"""Which states or provinces a map lies in, for their public holidays."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping

import numpy as np
from anyascii import anyascii

from ...osm.feature_table import FeatureTable
from ...osm.region import stated_values
from ..roads import Roads
from ..timed.public_holidays import subdivision_names

# The towns' list has English names, where the holidays go by local ones.
_ENGLISH_NAMES = {
    "AT": {"Carinthia": "2", "Lower Austria": "3", "Upper Austria": "4", "Styria": "6", "Tyrol": "7", "Vienna": "9"},
    "CH": {"Basel-City": "BS", "Geneva": "GE", "Grisons": "GR", "Lucerne": "LU", "Saint Gallen": "SG"},
    "DE": {
        "Bavaria": "BY", "Hesse": "HE", "Lower Saxony": "NI", "North Rhine-Westphalia": "NW", "Saxony": "SN",
        "Saxony-Anhalt": "ST", "Thuringia": "TH",
    },
    "ES": {
        "Andalusia": "AN", "Balearic Islands": "IB", "Basque Country": "PV", "Canary Islands": "CN", "Catalonia": "CT",
        "Castille and León": "CL", "Castille-La Mancha": "CM", "Navarre": "NC", "Valencia": "VC",
    },
}  # fmt: skip
_POINTS_ASKED = 100
# The nearest town may be over a boundary, so the towns this many degrees around count too.
_AROUND = np.array([(0, 0), (0.03, 0), (-0.03, 0), (0, 0.04), (0, -0.04)])
# A value with a smaller share of the addresses is taken for a slip.
_LEAST_SHARE = 0.05


def subdivisions_of(roads: Roads, features: FeatureTable) -> list[str]:
    """Their codes, by the map's addresses or else by the nearest towns; none if they are not known."""
    country = roads.region.country
    if not (names := subdivision_names(country)):
        return []
    codes = {_plain(name): code for name, code in (names | _ENGLISH_NAMES.get(country, {})).items()}
    return sorted(_by_addresses(features, codes) or _by_towns(roads, codes))


def _by_addresses(features: FeatureTable, codes: Mapping[str, str]) -> set[str]:
    for key in ("addr:state", "addr:province"):
        votes = Counter(codes.get(_plain(value), "") for _, _, value in stated_values(features, key))
        usual = {code for code, count in votes.items() if count >= _LEAST_SHARE * votes.total()}
        if usual and "" not in usual:
            return usual
    return set()


def _by_towns(roads: Roads, codes: Mapping[str, str]) -> set[str]:
    import reverse_geocode

    points = np.column_stack([roads.lat, roads.lon])[:: len(roads.lat) // _POINTS_ASKED + 1]
    towns = reverse_geocode.search((points[:, None] + _AROUND).reshape(-1, 2).tolist())
    areas = {(t.get("state", ""), t.get("county", "")) for t in towns if t["country_code"] == roads.region.country}
    found = {_first_named(names, codes) for names in areas}
    if "" in found:
        return set()
    # A few cities, such as Augsburg, have holidays and a code of their own. That code is their name.
    return found | {town["city"] for town in towns} & set(codes.values())


def _first_named(texts: Iterable[str], codes: Mapping[str, str]) -> str:
    """The code of the longest name within the first text that holds any, as "Provincia di Como" does; or ""."""
    for text in map(_plain, texts):
        names = [name for name, code in codes.items() if name != _plain(code) and f" {name} " in f" {text} "]
        if names:
            return codes[max(names, key=len)]
    return ""


def _plain(name: str) -> str:
    return " ".join(re.findall("[a-z0-9]+", anyascii(name).lower()))
