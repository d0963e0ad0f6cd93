"""The car's size, and reading the limits that it must keep within."""

import re

from ..osm.extract import Tags

# A large family car, in metres and tonnes.
CAR = {"height": 2.0, "width": 1.9, "length": 4.8, "weight": 2.0, "axleload": 1.1}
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


def car_fits(tags: Tags) -> bool:
    limits = ((parse_size(tags[key]), CAR[MEASURE_OF_KEY[key]]) for key in MEASURE_OF_KEY.keys() & tags.keys())
    return all(not limit or limit >= size for limit, size in limits)


def parse_size(text: str) -> float | None:
    """In metres or tonnes; None for `default`, `none` and whatever else is no measure."""
    text = text.strip().lower()
    if imperial := re.fullmatch(r"""([0-9]{1,3}) ?(?:'|ft) ?(?:([0-9]{1,2}) ?(?:"|''|in)?)?""", text):
        return int(imperial[1]) * _FOOT_M + int(imperial[2] or 0) * _INCH_M
    text = re.sub(r"(?<=[0-9]),(?=000)", "", text).replace(",", ".")
    number = re.fullmatch(r"([0-9]{1,6}(?:\.[0-9]{1,6})?) ?([a-z]*)", text)
    return float(number[1]) * _UNITS[number[2]] if number and number[2] in _UNITS else None
