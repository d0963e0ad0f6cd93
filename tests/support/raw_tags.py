"""What raw OSM tags forbid a car at given moments. It shares no code with the product."""

import datetime
import functools
import itertools
import re

import holidays
from opening_hours import OpeningHours, validate

CLOSED, PRIVATE, LOCAL, OPEN = range(4)
MAIN = ["motorway", "trunk", "primary", "secondary", "tertiary"]
ROADS = {*MAIN, *(f"{kind}_link" for kind in MAIN), "unclassified", "residential", "living_street", "service", "road"}
MODES = ("motorcar", "motor_vehicle", "vehicle", "access")
LEVELS = {
    OPEN: "yes permissive designated",
    LOCAL: "destination customers discouraged",
    PRIVATE: "private permit license residents employees",
    CLOSED: "no bus psv taxi agricultural forestry emergency delivery military foot bicycle hgv restricted",
}
LEVEL_OF = {value: level for level, values in LEVELS.items() for value in values.split()}
OBSTACLES = "bollard block chain fence wall cycle_barrier turnstile jersey_barrier planter kerb bus_trap debris log"
ROADBLOCKS = ("bollard", "block", "chain", "cycle_barrier", "gate", "lift_gate")
CAR_TONNES = 2
LEAST_SIZE = {"maxheight": 1.9, "maxwidth": 1.8, "width": 1.8, "maxweight": 1.5}

# In the northern hemisphere.
SEASONS = {"winter": (12, 1, 2), "spring": (3, 4, 5), "summer": (6, 7, 8), "autumn": (9, 10, 11)}
SOUTHERN = ("AR", "AU", "BR", "CL", "NZ", "ZA")
BIG_ROADS = ("motorway", "trunk", "primary", "secondary")


def tags_of(element):
    """Of a pyosmium object. Reading past the last tag would throw in C++, which takes longer than all the rest."""
    return dict(itertools.islice(element.tags, len(element.tags)))


class Period:
    """Some moments on a city's clock. It is hashable, so that answers can be cached.

    `country` may name a region too, as "DE-BY" does.
    """

    def __init__(self, country, start, minutes, step=1):
        self.country = country
        self.moments = [start + datetime.timedelta(minutes=minute) for minute in range(0, minutes + 1, step)]
        self.holds = functools.cache(self._holds)

    @classmethod
    def week(cls, country):
        return cls(country, datetime.datetime(2026, 3, 2, 0, 5), 7 * 24 * 60, 15)

    def versions(self, tags, by_own_hours=False):
        """The plain tags that the element has at one moment or another. Its `opening_hours` count only if asked."""
        clauses = [
            (key.removesuffix(":conditional"), value, self.holds(bracketed or bare))
            for key, text in tags.items()
            if key.endswith(":conditional")
            for value, bracketed, bare in re.findall(r"([\w-]+) *@ *(?:\(([^)]*)\)|([^;]*))", text)
        ]
        if set(tags.get("seasonal", "").split(";")) <= SEASONS.keys() and "ford" not in tags and not clauses:
            clauses = [("impassable", "yes", [not is_open for is_open in self.holds(tags["seasonal"])])]
        if by_own_hours and "opening_hours" in tags:
            shut = ("locked" if "barrier" in tags else "impassable"), "yes"
            clauses.append((*shut, [not is_open for is_open in self.holds(tags["opening_hours"])]))
        if not clauses:
            return [tags]
        changes = {tuple((key, value) for key, value, holds in clauses if holds[i]) for i in range(len(self.moments))}
        return [tags | dict(change) for change in changes]

    def _holds(self, condition):
        return [all(terms) for terms in zip(*map(self._term_holds, condition.split(" AND ")), strict=True)]

    def _term_holds(self, term):
        """What is neither a time nor a weight, such as an emission class, never holds."""
        country, _, region = (self.country or "").partition("-")
        if weight := re.fullmatch(r"weight *([<>])=? *([\d.]+)", term):
            return [(float(weight[2]) > CAR_TONNES) == (weight[1] == "<")] * len(self.moments)
        if set(seasons := re.split("[;,]", term.strip())) <= SEASONS.keys():
            months = {(m + 6 * (country in SOUTHERN)) % 12 for season in seasons for m in SEASONS[season]}
            return [moment.month % 12 in months for moment in self.moments]
        text = re.sub(r"(\d\d:\d\d):\d\d", r"\1", term).replace("So", "Su")
        if not validate(text):
            return [False] * len(self.moments)
        hours, festive = OpeningHours(text, country=country or None), text.replace("PH", "Mo-Su")
        days_off = holidays.country_holidays(country, subdiv=region) if region else ()
        return [
            (OpeningHours(festive) if moment.date() in days_off else hours).is_open(moment) for moment in self.moments
        ]


def keeps_hours(tags):
    """Whether `opening_hours` on this way or barrier would shut out walkers and cyclists."""
    if "barrier" in tags:
        return tags["barrier"].endswith(("gate", "turnstile", "door", "sally_port", "entrance"))
    return (
        tags.get("highway") not in ROADS - {"service"}
        and not {"amenity", "shop", "public_transport", "route"} & tags.keys()
    )


def is_timed(tags):
    return "seasonal" in tags or any(
        key.startswith((*MODES, "oneway", "restriction")) and key.endswith(":conditional") for key in tags
    )


def stated_level(tags, direction=""):
    for key in (spelling for mode in MODES for spelling in (mode + direction, mode)):
        if levels := [LEVEL_OF[value] for value in tags.get(key, "").split(";") if value in LEVEL_OF]:
            return max(levels)
    return None


def is_too_small(tags):
    sizes = ((re.fullmatch(r"([\d.]+)( [mt])?", tags.get(key, "")), least) for key, least in LEAST_SIZE.items())
    return any(size and 0 < float(size[1]) < least for size, least in sizes)


def way_level(tags, forward):
    kind, level = tags.get("highway"), stated_level(tags, ":forward" if forward else ":backward")
    implied = kind == "motorway" or tags.get("junction") in ("roundabout", "circular")
    oneway = tags.get("oneway", "alternating")
    oneway = "yes" if oneway == "alternating" and implied else oneway
    if (
        oneway in (("-1", "reversible") if forward else ("yes", "true", "1", "reversible"))
        or tags.get("smoothness") in ("impassable", "very_horrible")
        or "yes" in (tags.get("impassable"), tags.get("area"))
        or tags.get("hov") == "designated"
        or kind in ("construction", "proposed", "steps")
        or is_too_small(tags)
    ):
        return CLOSED
    if level is None:
        is_road = (kind in ROADS or tags.get("route") == "ferry") and tags.get("service") != "emergency_access"
        level = OPEN if is_road else CLOSED
    is_minor = not (kind or "").startswith(BIG_ROADS)
    if is_minor and tags.get("barrier") in ROADBLOCKS:
        level = min(level, node_level(tags))
    return min(level, LOCAL) if kind == "service" or (is_minor and tags.get("ford", "no") != "no") else level


def barrier_across(line, road):
    """As the tags of a node, what a barrier that is mapped as a way does to a road that it crosses; or None."""
    if any(key in tags for key in ("layer", "bridge", "tunnel") for tags in (line, road)):
        return None
    line = {key: value for key, value in line.items() if key != "width"}
    if line["barrier"] in ("fence", "wall", "hedge") and not road.get("highway", "").startswith(BIG_ROADS):
        return {"access": "private"} | line
    return line if line["barrier"] in ROADBLOCKS else None


def node_level(tags):
    level = stated_level(tags)
    if is_too_small(tags) or (tags.get("locked") == "yes" and level != PRIVATE):
        return CLOSED
    yields = tags.get("bollard") == "rising" or tags.get("kerb") in ("lowered", "flush")
    is_crossing = tags["barrier"] == "kerb" and tags.get("highway") == "crossing"
    if level is None:
        return CLOSED if tags["barrier"] in OBSTACLES.split() and not yields and not is_crossing else OPEN
    return level


def with_old_hours(tags):
    """A restriction's tags, with `hour_on` or `time` as a condition."""
    starts, ends = (
        [f"{int(hour):02}:{minute or '00'}" for hour, minute in re.findall(r"(\d+)(?:[:.](\d\d))?", text)]
        for text in (tags.get("hour_on", tags.get("time", "")), tags.get("hour_off", ""))
    )
    if not starts:
        return tags
    spans = zip(starts, ends, strict=True) if ends else zip(starts[::2], starts[1::2], strict=True)
    days = f"{tags['day_on'][:2]}-{tags['day_off'][:2]} " if "day_on" in tags else ""
    condition = days + ",".join(f"{start}-{end}" for start, end in spans)
    return tags | {"restriction": "none", "restriction:conditional": f"{tags['restriction']} @ ({condition})"}
