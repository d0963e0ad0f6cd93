"""The keys under which towns, districts and postcodes are looked up."""

import re
import unicodedata

from .cjk import is_cjk
from .names import spellings_of
from .tokens import squash, tokenise
from .vocabulary import romanise

# Left off in everyday writing: 서울 or 서울시 for 서울특별시, 台北 for 台北市.
_RANK_ENDING = re.compile(r"(.{2,}?)(?:특별자치시|특별시|광역시|시|[市都府县区])")
_FIRST_PART = re.compile(
    r"([A-Z]{1,2}[0-9][A-Z0-9]?)(?= ?[0-9][A-Z]{2}$)|([A-Z][0-9][0-9A-Z]|[0-9]{4,5})(?=[- ]|[A-Z]{2}$)"
)


def area_key(text: str) -> str:
    return squash(tokenise(text))


def area_keys(text: str) -> set[str]:
    """The forms in which an area's name may be typed."""
    keys = {name.written for name in spellings_of(text)}
    if is_cjk(text) and (short := _RANK_ENDING.fullmatch(area_key(text))):
        keys |= {short[1], short[1] + "시"}
    return keys


def postcode_key(text: str) -> str:
    return romanise(unicodedata.normalize("NFKC", text).lstrip("〒"))


def first_part(postcode: str) -> str:
    """The part that is also used alone (NW1 of NW1 6XE, 97209 of 97209-1234), or ""."""
    found = _FIRST_PART.match(postcode.strip().upper())
    return found[0] if found else ""
