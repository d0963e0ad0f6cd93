"""Reading limits on a vehicle's size."""

import functools
import re
from collections.abc import Mapping

from ..osm.extract import Tags
from .access import DIRECTIONS, Access
from .profile import Profile

# The limits that can bar a vehicle of ordinary size.
MEASURE_OF_KEY = {
    "maxheight": "height",
    "maxheight:physical": "height",
    "maxwidth": "width",
    "maxwidth:physical": "width",
    "width": "width",
    "maxlength": "length",
    "maxweight": "weight",
}
# By a key's first word: those that a profile reads if it `is_sized`.
MEASURE_OF_WORD = {key: measure for key, measure in MEASURE_OF_KEY.items() if ":" not in key} | {
    "maxweightrating": "weightrating",
    "maxgcweight": "weightrating",
    "maxgcweightrating": "weightrating",
    "maxaxleload": "axleload",
}
# A limit's key with this ending gives the limit for local traffic.
FOR_LOCAL_TRAFFIC = ":destination"
# Most bars that give no height are there to keep vans out of car parks.
USUAL_HEIGHT_BAR = "2.2"

_NO_LIMIT = ("none", "no", "default", "unsigned", "no_sign", "no_indications", "unlimited", "")
_FOOT_M, _INCH_M, _POUND_T = 0.3048, 0.0254, 0.00045359237
_UNITS = (
    dict.fromkeys(["", "m", "meter", "meters", "metre", "metres", "t", "to", "tonne", "tonnes"], 1.0)
    | dict.fromkeys(["ft", "feet", "'"], _FOOT_M)
    | dict.fromkeys(["in", '"'], _INCH_M)
    | dict.fromkeys(["lb", "lbs"], _POUND_T)
    # Of the tons that may be meant, the short ton is the least.
    | dict.fromkeys(["st", "ton", "tons"], 2000 * _POUND_T)
    | {"cm": 0.01, "kg": 0.001, "lt": 2240 * _POUND_T}
)
_PRIMES = str.maketrans("\u2032\u2019\u00b4\u2033\u201d", "'''\"\"")
_ROUNDING = 1e-6
# A larger figure has lost its unit, such as kilograms or pounds.
_LARGEST_LIMIT = 500.0
# Fewer inches, with no feet before them, are a slip for feet.
_FEWEST_INCHES = 24


def size_access(profile: Profile, tags: Tags, direction: str) -> Access:
    """The most that the limits of a way leave to the vehicle, in one of the DIRECTIONS."""
    if not profile.is_sized:
        return Access.OPEN if _fits(profile.size, tags) else Access.CLOSED
    words = {key.partition(":")[0] for key in tags} & MEASURE_OF_WORD.keys()
    return min((_access_by(profile, tags, word, direction) for word in words), default=Access.OPEN)


def size_access_at(profile: Profile, tags: Tags) -> Access:
    """The same for a node, whose limits hold both ways."""
    if profile.is_sized and _is_bare_height_bar(tags):
        tags = tags | {"maxheight": USUAL_HEIGHT_BAR}
    return min(size_access(profile, tags, direction) for direction in DIRECTIONS)


def exceeds(size: Mapping[str, float], key: str, text: str) -> bool:
    """Whether the tag is a limit, and a vehicle of the size is over it."""
    measure = MEASURE_OF_WORD.get(key.partition(":")[0], "")
    return measure in size and 0 < (parse_size(text) or 0) < size[measure] - _ROUNDING


def unclear_limits(profile: Profile, tags: Tags) -> list[str]:
    """The tags that say that there is a limit, but give no figure."""
    if not profile.is_sized:
        return []
    keys = (key for key in tags if limits_the_vehicle(profile, key))
    return [f"{key}={tags[key]:.40}" for key in keys if not key.startswith("width") and not is_known(tags[key])]


def limits_the_vehicle(profile: Profile, key: str) -> bool:
    """Whether the key is that of a limit on size, and not one for other vehicles or single lanes."""
    word, *later_words = key.split(":")
    forms = ("physical", "legal", "forward", "backward", *profile.access_keys)
    return word in MEASURE_OF_WORD and all(later in forms for later in later_words)


def _fits(size: Mapping[str, float], tags: Tags) -> bool:
    return not any(exceeds(size, key, tags[key]) for key in MEASURE_OF_KEY.keys() & tags.keys())


def _access_by(profile: Profile, tags: Tags, word: str, direction: str) -> Access:
    """By the limits on one measure. The most specific sign counts, and nothing lifts what is physical."""
    physical = [f"{word}:physical", f"{word}:physical{direction}", *([word] if word == "width" else [])]
    if any(exceeds(profile.size, word, tags[key]) for key in physical if key in tags):
        return Access.CLOSED
    stems = [*(f"{word}:{vehicle}" for vehicle in profile.access_keys), f"{word}:legal", word]
    keys = [key for stem in stems for key in (stem + direction, stem)]
    if word == "width" or not exceeds(profile.size, word, _first_known(tags, keys) or ""):
        return Access.OPEN
    local = _first_known(tags, [key + ending for key in keys for ending in (FOR_LOCAL_TRAFFIC, ":delivery")])
    return Access.CLOSED if local is None or exceeds(profile.size, word, local) else Access.DESTINATION


def _first_known(tags: Tags, keys: list[str]) -> str | None:
    return next((tags[key] for key in keys if key in tags and is_known(tags[key])), None)


def is_known(text: str) -> bool:
    """Whether the value of a limit gives a likely figure, or says that there is none."""
    return text.strip().lower() in _NO_LIMIT or 0 < (parse_size(text) or 0) <= _LARGEST_LIMIT


def _is_bare_height_bar(tags: Tags) -> bool:
    has_height = _first_known(tags, ["maxheight", "maxheight:physical"]) is not None
    return tags.get("barrier") == "height_restrictor" and not has_height


@functools.lru_cache(4096)
def parse_size(text: str) -> float | None:
    """In metres or tonnes; None for `default`, `none` and whatever else is no measure. Of several, the least."""
    sizes = [size for part in text.split(";") if (size := _one_size(part)) is not None]
    return min(sizes, default=None)


def _one_size(text: str) -> float | None:
    text = text.strip().lower().translate(_PRIMES)
    if imperial := re.fullmatch(r"""([0-9]{1,3}) ?(?:'|ft|feet)[ -]?([0-9]{1,2}(?:\.[0-9]+)?) ?(?:"|''|in)?""", text):
        return int(imperial[1]) * _FOOT_M + float(imperial[2]) * _INCH_M
    text = re.sub(r"(?<=[0-9]),(?=000|[0-9]{3} ?(?:lb|kg))", "", text).replace(",", ".")
    number = re.fullmatch(r"""([0-9]{1,6}(?:\.[0-9]{1,6})?) ?([a-z'"]*)""", text)
    if not number or number[2] not in _UNITS:
        return None
    figure, unit = float(number[1]), _UNITS[number[2]]
    return None if unit == _INCH_M and figure < _FEWEST_INCHES else figure * unit
