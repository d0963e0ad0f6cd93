"""Reading limits on a vehicle's size."""

import re
from collections.abc import Mapping

from ..osm.extract import Tags

MEASURE_OF_KEY = {
    "maxheight": "height",
    "maxheight:physical": "height",
    "maxwidth": "width",
    "maxwidth:physical": "width",
    "width": "width",
    "maxlength": "length",
    "maxweight": "weight",
}

_FOOT_M, _INCH_M = 0.3048, 0.0254
_UNITS = {"": 1.0, "m": 1.0, "cm": 0.01, "ft": _FOOT_M, "t": 1.0, "kg": 0.001, "st": 0.907, "lbs": 0.000454}


def fits(size: Mapping[str, float], tags: Tags) -> bool:
    limits = ((parse_size(tags[key]), MEASURE_OF_KEY[key]) for key in MEASURE_OF_KEY.keys() & tags.keys())
    return all(not limit or limit >= size.get(measure, 0) for limit, measure in limits)


def parse_size(text: str) -> float | None:
    """In metres or tonnes; None for `default`, `none` and whatever else is no measure."""
    text = text.strip().lower()
    if imperial := re.fullmatch(r"""([0-9]{1,3}) ?(?:'|ft) ?(?:([0-9]{1,2}) ?(?:"|''|in)?)?""", text):
        return int(imperial[1]) * _FOOT_M + int(imperial[2] or 0) * _INCH_M
    text = re.sub(r"(?<=[0-9]),(?=000)", "", text).replace(",", ".")
    number = re.fullmatch(r"([0-9]{1,6}(?:\.[0-9]{1,6})?) ?([a-z]*)", text)
    return float(number[1]) * _UNITS[number[2]] if number and number[2] in _UNITS else None
