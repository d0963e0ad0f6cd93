"""What follows from where a city lies: its clock, its country, and the habits of its roads."""

import importlib.resources
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from .feature_table import FeatureTable

# ISO 3166 codes.
_DRIVES_LEFT = (
    "AG AI AU BB BD BM BN BS BT BW CC CK CX CY DM FJ FK GB GD GG GY HK ID IE IM IN JE JM JP KE KI KN KY LC LK LS MO MS "
    "MT MU MV MW MY MZ NA NF NP NR NU NZ PG PK PN SB SC SG SH SR SZ TC TH TK TL TO TT TV TZ UG VC VG VI WS ZA ZM ZW"
)
_SIGNS_IN_MILES = "AG AI AS BS BZ DM FK GB GD GG GU IM JE KN KY LC LR MP MS PR SH TC US VC VG VI"
# Every other zone ends at its country's border. These also cover northern Vietnam and Kosovo.
SHARED_ZONES = ("Asia/Bangkok", "Europe/Belgrade")
_KOSOVO = "XK"
# Fewer addresses than this may be slips or embassies, unless the map has hardly any others.
_FEWEST_ADDRESSES = 10
_ADDRESSES_ASKED = 200


class Region(NamedTuple):
    """`time_zone` is an IANA name, and `country` an ISO 3166 code, or "" at sea."""

    time_zone: str
    country: str
    drives_left: bool
    miles: bool

    @property
    def units(self) -> str:
        return "mi" if self.miles else "km"


def region_at(lat: float, lon: float, features: FeatureTable) -> Region:
    """The country is the one that the map's addresses name, or else the one that the point lies in."""
    zone = _zone_at(lat, lon)
    country = _country_of_addresses(features, zone) or _country_at(lat, lon, zone)
    return Region(zone, country, country in _DRIVES_LEFT.split(), country in _SIGNS_IN_MILES.split())


def stated_values(features: FeatureTable, key: str) -> Iterator[tuple[float, float, str]]:
    """The lat, lon and value of an even sample of the features that have the key; none if too few have it."""
    if key not in features.texts:
        return
    rows = np.flatnonzero(features.tags[:, 0] == features.texts.index(key))
    if len(rows) >= min(_FEWEST_ADDRESSES, len(features) / 2):
        owners = np.searchsorted(features.first_tag, rows[:: len(rows) // _ADDRESSES_ASKED + 1], side="right") - 1
        yield from ((feature.lat, feature.lon, feature.tags[key].strip()) for feature in features.take(owners))


def _country_of_addresses(features: FeatureTable, zone: str) -> str:
    """The one that most of them name, or "". Those in another zone are over a border, and have no say."""
    stated = list(stated_values(features, "addr:country"))
    votes = Counter(code.upper() for lat, lon, code in stated if _zone_at(lat, lon) == zone)
    known = {_KOSOVO, *_countries_by_zone().values()}
    return next((code for code, count in votes.items() if 2 * count > len(stated) and code in known), "")


def _country_at(lat: float, lon: float, zone: str) -> str:
    """A zone's outline follows a border more closely than the nearest town can, so that only settles shared zones."""
    if zone in SHARED_ZONES:
        import reverse_geocode

        town = reverse_geocode.get((lat, lon))
        if _zone_at(town["latitude"], town["longitude"]) == zone:
            return str(town["country_code"])
    return _countries_by_zone().get(zone, "")


def _zone_at(lat: float, lon: float) -> str:
    import tzfpy

    return tzfpy.get_tz(lon, lat) or "UTC"


def _countries_by_zone() -> dict[str, str]:
    table = importlib.resources.files("tzdata.zoneinfo").joinpath("zone.tab").read_text("utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return {row[2]: row[0] for row in rows}
