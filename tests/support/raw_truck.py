"""What raw OSM tags forbid a van or truck, put as tags that forbid a car. It shares no code with the product."""

import datetime
import operator
import re

from raw_osm import Warden
from raw_tags import CLOSED, LEVEL_OF, LOCAL, OPEN, Period

TRUCK = {"height": 4, "width": 2.55, "length": 12, "weight": 18}
LIMITS = {
    "maxheight": "height",
    "maxwidth": "width",
    "maxlength": "length",
    "maxweight": "weight",
    "maxweightrating": "weight",
}
UNITS = {"": 1, "m": 1, "t": 1, "kg": 0.001, "st": 0.907185, "lbs": 0.000453592, "ft": 0.3048}
SIGNS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge}
VALUE_OF = {CLOSED: "no", 1: "private", LOCAL: "destination", OPEN: "yes"}


def figure(text):
    if feet := re.fullmatch(r"(\d+)' ?(?:(\d+)\")?", text):
        return 0.3048 * int(feet[1]) + 0.0254 * int(feet[2] or 0)
    number = re.fullmatch(r"(\d+(?:\.\d+)?) ?(\w*)", text)
    return float(number[1]) * UNITS[number[2]] if number and number[2] in UNITS else None


class SizedPeriod(Period):
    def __init__(self, size, *arguments):
        super().__init__(*arguments)
        self.size, self.is_heavy = size, size["weight"] > 3.5

    def _term_holds(self, term):
        if found := re.fullmatch(r"(height|width|length|weight) *([<>]=?) *(.+)", term.strip()):
            limit = figure(found[3])
            return [limit is not None and SIGNS[found[2]](self.size[found[1]], limit)] * len(self.moments)
        return super()._term_holds(term)

    def versions(self, tags):
        # The car's reader of conditions takes no decimal point in a value, and knows no purposes.
        plain, waived = dict(tags), set()
        for key, text in tags.items():
            if key.endswith(":conditional"):
                plain[key] = re.sub(r"(\d)\.(\d+ *@)", r"\1_\2", text)
                if re.search(r"(none|yes) *@[^@]*(destination|delivery)", text):
                    waived.add(key.partition(":")[0])
        return [self._as_for_a_car(version, waived) for version in super().versions(plain)]

    def _as_for_a_car(self, tags, waived):
        seen = {"barrier": "no"} | tags
        for side in (":forward", ":backward", ""):
            stated, limit = self._stated(tags, side, waived), self._limit(tags, side, waived)
            if stated is not None or limit < OPEN:
                seen["motorcar" + side] = VALUE_OF[min(limit, OPEN if stated is None else stated)]
        if self.is_heavy:
            seen |= {
                own: tags[key]
                for key, own in (("oneway:hgv", "oneway"), ("restriction:hgv", "restriction:motorcar"))
                if key in tags
            }
        return seen

    def _stated(self, tags, side, waived):
        levels = LEVEL_OF | ({"hgv": OPEN, "delivery": LOCAL} if self.is_heavy else {})
        for mode in ("hgv",) * self.is_heavy + ("motorcar", "motor_vehicle", "vehicle", "access"):
            values = tags.get(mode + side, tags.get(mode, "")).split(";")
            if known := [levels[value] for value in values if value in levels]:
                return max(*known, LOCAL if mode in waived else CLOSED)
        return None

    def _limit(self, tags, side, waived):
        level = OPEN
        for key, measure in LIMITS.items():
            spellings = [f"{key}:hgv"] * self.is_heavy + [key + side, key]
            signed = next((tags[one] for one in spellings if one in tags), "")
            for text, left in ((signed, LOCAL if key in waived else CLOSED), (tags.get(f"{key}:physical", ""), CLOSED)):
                if 0 < (figure(text.replace("_", ".")) or 0) < self.size[measure]:
                    level = min(level, left)
        return level


class TruckWarden(Warden):
    BARRING = frozenset({"barrier", "hgv", *LIMITS})
    KEYS = (*Warden.KEYS, "hgv", *LIMITS)

    def __init__(self, path, country=None, size=TRUCK):
        super().__init__(path, week=SizedPeriod(size, country, datetime.datetime(2026, 3, 2, 0, 5), 7 * 24 * 60, 15))

    @staticmethod
    def is_timed(tags):
        return "seasonal" in tags or any(key.endswith(":conditional") and "maxspeed" not in key for key in tags)

    def binds(self, relation):
        own = "hgv" if self.week.is_heavy else "motorcar"
        return relation.get("type") in ("restriction", f"restriction:{own}") and own not in relation.get("except", "")
