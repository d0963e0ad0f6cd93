"""What follows from where a city lies: its clock, its country, and the habits of its roads."""

import importlib.resources
from typing import NamedTuple

# ISO 3166 codes.
_DRIVES_LEFT = (
    "AG AI AU BB BD BM BN BS BT BW CC CK CX CY DM FJ FK GB GD GG GY HK ID IE IM IN JE JM JP KE KI KN KY LC LK LS MO MS "
    "MT MU MV MW MY MZ NA NF NP NR NU NZ PG PK PN SB SC SG SH SR SZ TC TH TK TL TO TT TV TZ UG VC VG VI WS ZA ZM ZW"
)
_SIGNS_IN_MILES = "AG AI AS BS BZ DM FK GB GD GG GU IM JE KN KY LC LR MP MS PR SH TC US VC VG VI"


class Region(NamedTuple):
    """`time_zone` is an IANA name, and `country` an ISO 3166 code, or "" at sea."""

    time_zone: str
    country: str
    drives_left: bool
    miles: bool


def region_at(lat: float, lon: float) -> Region:
    import tzfpy

    zone = tzfpy.get_tz(lon, lat) or "UTC"
    country = _country_of(zone)
    return Region(zone, country, country in _DRIVES_LEFT.split(), country in _SIGNS_IN_MILES.split())


def _country_of(zone: str) -> str:
    table = importlib.resources.files("tzdata.zoneinfo").joinpath("zone.tab").read_text("utf-8")
    rows = (line.split("\t") for line in table.splitlines() if not line.startswith("#"))
    return next((row[0] for row in rows if row[2] == zone), "")
