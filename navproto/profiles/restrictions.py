"""Reading turn restriction relations."""

import re
from typing import NamedTuple

from ..osm.extract import Relation, Tags
from .access import values_of
from .conditions import SUFFIX, Schedule, cases_of
from .profile import Profile

_CLOCK = re.compile(r"(\d\d?)(?:[:.](\d\d))?(?::\d\d)?")


class Restriction(NamedTuple):
    """`kind` is the tag's value, such as no_left_turn. A sound one has via ways or one via node.

    With no `schedule`, it is always in force.
    """

    kind: str
    schedule: Schedule | None
    from_ways: list[int]
    via_nodes: list[int]
    via_ways: list[int]
    to_ways: list[int]


def read_restrictions(profile: Profile, relation: Relation) -> list[Restriction]:
    """One for each thing that the relation says to the profile at some time."""
    if not profile.obeys_turn_restrictions:
        return []
    tags, own = relation.tags, profile.vehicles
    bound = (*own, *profile.lesser_vehicles)
    keys = (*(f"restriction:{vehicle}" for vehicle in bound), "restriction")
    vehicle = tags.get("type", "").partition(":")[2]
    if vehicle not in ("", "conditional", *bound) or set(values_of(tags.get("except", ""))) & set(own):
        return []

    def members(member_type: str, role: str) -> list[int]:
        return [ref for found_type, ref, found in relation.members if (found_type, found) == (member_type, role)]

    course = members("w", "from"), members("n", "via"), members("w", "via"), members("w", "to")
    if not any(key.startswith("restriction") for key in tags):
        return [Restriction("", None, *course)]
    cases = cases_of(profile, _with_old_style_hours(tags, keys))
    kinds = [_kind(case, keys) for case in cases.tags]
    return [
        Restriction(kind, cases.schedule([other == kind for other in kinds]) if len(set(kinds)) > 1 else None, *course)
        for kind in dict.fromkeys(kinds)
        if kind != "none" and not kind.endswith("_on_red")
    ]


def _kind(tags: Tags, keys: tuple[str, ...]) -> str:
    return next((tags[key] for key in keys if key in tags), "none").strip().lower()


def _with_old_style_hours(tags: Tags, keys: tuple[str, ...]) -> Tags:
    """The tags, with `hour_on`, `day_on` and their like put as a conditional tag."""
    days = "-".join(tags[key].strip()[:2].title() for key in ("day_on", "day_off") if key in tags)
    hours = f"{days} {_old_style_spans(tags)}".strip()
    key = next((key for key in keys if key in tags), None)
    if not hours or key is None or key + SUFFIX in tags:
        return tags
    return tags | {key: "none", key + SUFFIX: f"{tags[key]} @ ({hours})"}


def _old_style_spans(tags: Tags) -> str:
    """`hour_on` lists the starts and `hour_off` the ends, unless one tag has both."""
    texts = tags.get("hour_on") or tags.get("time", ""), tags.get("hour_off", "")
    starts, ends = ([f"{hour:0>2}:{minute or '00'}" for hour, minute in _CLOCK.findall(text)] for text in texts)
    if not ends and "-" in texts[0]:
        starts, ends = starts[::2], starts[1::2]
    if not starts or len(starts) != len(ends):
        return " to ".join(filter(None, texts))
    return ",".join(f"{start}-{end}" for start, end in zip(starts, ends, strict=True))
