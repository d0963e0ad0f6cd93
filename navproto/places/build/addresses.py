"""An element's address tags as a street and a number, in countries with streets and in those with blocks."""

import re
import unicodedata
from typing import NamedTuple

from ...osm.extract import Tags
from ...osm.features import names_in
from ..cjk import has_han, is_cjk, with_digits, with_hyphens

_DISTRICT_KEYS = ("addr:district", "addr:suburb", "addr:village", "addr:hamlet")
_ABOVE_THE_STREET = ("addr:postcode", "addr:province", "addr:county", "addr:city", "addr:district", "addr:suburb")
_CHOME = re.compile(r"(.*?)[\s,]*([0-9]+)(?:丁目|[-\s]?ch[oō]me)", re.IGNORECASE)
_LANE = re.compile(r"((?:[0-9]+[巷弄衖])+)(.+)")
_NUMBER_LAST = re.compile(r"(.*?[^-0-9\s])\s*([0-9]+(?:-[0-9]+)*)(?:[,\s].*)?")


class Address(NamedTuple):
    """By blocks, the `street` is the quarter, and the `number` has the chōme, block and house: 3-8-2."""

    street: str
    number: str
    town: str
    district: str
    postcode: str


def address_of(tags: Tags) -> Address:
    def tagged(part: str) -> str:
        return tags.get(f"addr:{part}") or tags.get(f"contact:{part}", "")

    street, number = tagged("street") or tagged("place"), _both_numbers(tags, tagged("housenumber"))
    if "addr:block_number" in tags or not street:
        street, number = _by_block(tags, number) or _from_full(tags) or (street, number)
    elif has_han(street):
        street, number = _eastern_street(street, number)
    district = next((tags[key] for key in _DISTRICT_KEYS if key in tags), "")
    return Address(street, number, tagged("city") or tagged("town"), district, tagged("postcode"))


def chome_of(tags: Tags) -> tuple[list[str], str] | None:
    """For a locality such as 桜町三丁目: its quarter's names, and the number."""
    found = list(filter(None, (_CHOME.fullmatch(_plain(name)) for name in names_in(tags))))
    return ([chome[1] for chome in found], found[0][2]) if found and found[0][1] else None


def _both_numbers(tags: Tags, number: str) -> str:
    """A Czech or Slovak house as 1355/4, where its `number` is missing or only one of the two."""
    parts = tags.get("addr:conscriptionnumber", ""), tags.get("addr:streetnumber", "")
    return "/".join(filter(None, parts)) if not number or (all(parts) and number in parts) else number


def _by_block(tags: Tags, house: str) -> tuple[str, str] | None:
    quarter = tags.get("addr:quarter") or tags.get("addr:subdistrict") or tags.get("addr:place", "")
    part, block = _plain(tags.get("addr:neighbourhood", "")), tags.get("addr:block_number", "")
    if part.endswith("鄰"):  # in Taiwan, a ward that no letter needs
        part = ""
    if _plain(house).replace("−", "-").startswith(f"{_plain(block)}-"):
        block = ""
    name = part if part.startswith(quarter) else _plain(quarter) + part + "丁目" * part.isdecimal()
    if not (is_cjk(name) or block):
        return None
    chome = _CHOME.fullmatch(name)
    name = (chome[1] if chome else name) or tags.get("addr:suburb") or tags.get("addr:street", "")
    parts = (chome[2] if chome else "", block, house) if block or house else ()
    number = "-".join(with_hyphens(_plain(part)).rstrip(",番 ") for part in parts if part)
    return (name, number) if name and number else None


def _from_full(tags: Tags) -> tuple[str, str] | None:
    full = _plain(tags.get("addr:full", ""))
    if not is_cjk(full):
        return None
    for key in _ABOVE_THE_STREET:
        full = full.removeprefix(tags.get(key, "")).lstrip()
    full = re.sub(r"^[0-9]*(?:.{2,3}[都道府県縣])?(?:.{1,4}?[市郡])?(?:.{1,3}?[区區])?(?=..)", "", full)
    found = _NUMBER_LAST.fullmatch(with_hyphens(full).strip())
    return (found[1], found[2]) if found else None


def _eastern_street(street: str, number: str) -> tuple[str, str]:
    """A lane belongs to the street and a chōme to the number, wherever they were tagged."""
    if lane := _LANE.fullmatch(_plain(number)):
        street, number = street + lane[1], lane[2]
    if number and (chome := _CHOME.fullmatch(_plain(street))) and chome[1]:
        street, number = chome[1], f"{chome[2]}-{number}"
    return street, with_hyphens(_plain(number)).partition(",")[0].strip()


def _plain(text: str) -> str:
    return with_digits(unicodedata.normalize("NFKC", text))
