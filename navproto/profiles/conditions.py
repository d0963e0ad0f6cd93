"""Reading `*:conditional` tags, such as "no @ (Mo-Fr 07:00-09:00)".

An element with n distinct hours in its conditions has 2**n cases, and in each its tags come to plain ones.
So the rest of this folder reads plain tags only.
"""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..osm.extract import Tags
from .access import Access, values_of
from .profile import Profile
from .sizes import FOR_LOCAL_TRAFFIC, MEASURE_OF_KEY, MEASURE_OF_WORD, is_known, limits_the_vehicle, parse_size
from .way_hours import usable_times

SUFFIX = ":conditional"

# The keys that bear on a route besides those of access, by their first word. Each has the value to assume where its
# own cannot be read.
_CAUTIOUS_VALUE = {
    **dict.fromkeys(["maxspeed", "restriction", *MEASURE_OF_KEY], ""),
    "oneway": "yes",
    "hov": "designated",
    "locked": "yes",
    "toll": "yes",
}
_LATER_WORDS = {"forward", "backward", "lanes"}
# Conditions name these kinds of traffic too, though access tags do not.
_OTHER_TRAFFIC = {"trailer", "caravan", "motorhome", "hgv_articulated", "truck", "trucks", "hazmat:water", "loading"}
# Speeds are those of a dry road.
_WEATHER = {"wet", "rain", "snow", "ice", "fog"}
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
}  # fmt: skip
# A clause ends after its bracket, or else at the last semicolon before the next @.
_CLAUSE = re.compile(r"([^@]+)@(.*?)(?:(?<=\))\s*[;,](?=[^@()]*@)|;(?=[^;@()]*@)|$)", re.DOTALL)
_SPANS_OF_ONE_DAY = re.compile(r"(?i)([-–] ?[0-9]{1,2}(?:[:.][0-9]{2})?)\s+and\s+(?=[0-9]{1,2}:)")
_AND = re.compile(r"(?i)(?<=[\s)])and(?=[\s(])|&&?")
# A comparison is a term of its own, even where no AND sets it apart.
_COMPARISON = re.compile(
    r"(?i)(\b(?:weight|length|height|width) ?[<>]=? ?[0-9]+(?:[.,][0-9]+)?(?: ?[mt]\b)?)(?= +[a-z0-9]{2,}[-:,])"
)
_EMISSIONS = re.compile(r"(?i)emissions?(?:[:_]class)? ?[<>!]?=? ?[a-z0-9].*|fuel ?= ?(?:diesel|petrol|gasoline)")
_MOST_HOURS = 6
_LONGEST_TAG = 1000


class Schedule(NamedTuple):
    """When a rule is in force: in any of the `cases`. Bit i of a case says whether `hours[i]` holds."""

    hours: tuple[str, ...]
    cases: tuple[int, ...]

    def in_words(self) -> str:
        if len(self.hours) > 1:
            return "at times that depend on " + " and ".join(self.hours)
        return self.hours[0] if self.cases == (1,) else f"except {self.hours[0]}"


class Cases(NamedTuple):
    """`tags[case]` are the plain tags in each case. With no conditions, there is one."""

    hours: tuple[str, ...]
    tags: list[Tags]

    def schedule(self, in_force: Sequence[bool]) -> Schedule:
        """Of a rule that is in force in some cases but not all. Hours that make no difference are left out."""
        cases = range(len(in_force))
        bits = [i for i in range(len(self.hours)) if any(in_force[case] != in_force[case ^ 1 << i] for case in cases)]
        kept = {sum((case >> bit & 1) << i for i, bit in enumerate(bits)) for case in cases if in_force[case]}
        return Schedule(tuple(self.hours[bit] for bit in bits), tuple(sorted(kept)))


class _Clause(NamedTuple):
    """The key has the value while all of the hours hold, for vehicles that meet its `emissions` terms, if any."""

    key: str
    value: str
    hours: list[str]
    emissions: str = ""


def cases_of(profile: Profile, tags: Tags) -> Cases:
    clauses = [clause for clause in clauses_in(profile, tags) if not clause.emissions or _opens(profile, clause)]
    if "impassable" not in tags and (times := usable_times(profile, tags)):
        tags = tags | {"impassable": "yes"}
        clauses.append(_Clause("impassable", "no", times))
    if not clauses:
        return Cases((), [tags])
    hours = sorted({text for clause in clauses for text in clause.hours})
    if len(hours) > _MOST_HOURS:  # as one condition that cannot be read
        hours = [" / ".join(hours)]
        clauses = [clause._replace(hours=hours) for clause in clauses]
    plain = []
    for case in range(1 << len(hours)):
        holding = {text for i, text in enumerate(hours) if case >> i & 1}
        # Of the clauses that hold, the last wins.
        plain.append(tags | {clause.key: clause.value for clause in clauses if holding.issuperset(clause.hours)})
    return Cases(tuple(hours), plain)


def emission_rules(profile: Profile, tags: Tags) -> list[str]:
    """The conditions on access that depend on a vehicle's engine. That is not known, so they close nothing."""
    return [
        " AND ".join([clause.emissions, *clause.hours])
        for clause in clauses_in(profile, tags)
        if clause.emissions and clause.key.startswith(profile.access_keys) and "motor_vehicle" in profile.vehicles
    ]


def unclear_timed_limits(profile: Profile, tags: Tags) -> list[str]:
    """The conditional limits on size that have no condition, or a value that is no figure."""
    if not profile.is_sized:
        return []
    unclear = []
    for key, text in tags.items():
        if key.endswith(SUFFIX) and limits_the_vehicle(profile, key.removesuffix(SUFFIX)) and text.strip():
            values = [value.strip("; ") for value, _ in _CLAUSE.findall(text[:_LONGEST_TAG])]
            unclear += [f"{key}={text:.40}"] * (not values or not all(map(is_known, values)))
    return unclear


def _opens(profile: Profile, clause: _Clause) -> bool:
    return clause.key.startswith(profile.access_keys) and profile.access_of_value.get(clause.value) == Access.OPEN


def clauses_in(profile: Profile, tags: Tags) -> Iterator[_Clause]:
    for key in tags:
        if key.endswith(SUFFIX):
            yield from _clauses(profile, key, tags[key][:_LONGEST_TAG])


def _clauses(profile: Profile, conditional_key: str, text: str) -> Iterator[_Clause]:
    key = conditional_key.removesuffix(SUFFIX)
    first_word, *later_words = key.split(":")
    cautious = "no" if first_word in profile.access_keys else _CAUTIOUS_VALUE.get(first_word)
    is_limit = profile.is_sized and first_word in MEASURE_OF_WORD
    if is_limit:
        cautious, later_words = "", [word for word in later_words if word not in ("physical", "legal")]
    if cautious is None or not _LATER_WORDS.union(profile.access_keys).issuperset(later_words) or not text.strip():
        return
    is_access = first_word in profile.access_keys and "lanes" not in later_words
    for value, condition in _CLAUSE.findall(text) or [(cautious, text)]:
        values = values_of(value.strip("; "))
        if is_access and profile.access_of_value.keys().isdisjoint(values):
            values = [cautious]
        if is_limit and not is_known(";".join(values)):
            continue  # it must not lift the plain limit; `unclear_timed_limits` has it
        for option in re.split(r"(?i)\sor\s", condition):
            if any(values) and (clause := _clause(profile, key, ";".join(values), option)):
                yield clause


def _clause(profile: Profile, key: str, value: str, condition: str) -> _Clause | None:
    """None if the condition never holds for the profile."""
    hours, emissions = [], []
    for term in _terms(condition):
        words = {word.strip() for word in re.split("[;,]", term.lower())}
        if (holds := _compares(profile, term.lower())) is not None:
            if not holds:
                return None
        elif _EMISSIONS.fullmatch(term):
            emissions.append(term)
        elif words <= profile.access_of_value.keys() | _OTHER_TRAFFIC:
            best = max(sorted(words), key=lambda word: profile.access_of_value.get(word, Access.CLOSED))
            access = profile.access_of_value.get(best, Access.CLOSED)
            if Access.CLOSED < access < Access.OPEN and value == "yes" and key.startswith(profile.access_keys):
                value = best  # "yes @ residents" says "residents"
            elif access == Access.DESTINATION and profile.is_sized and key.startswith(tuple(MEASURE_OF_WORD)):
                key = key.removesuffix(FOR_LOCAL_TRAFFIC) + FOR_LOCAL_TRAFFIC  # as in "none @ destination"
            elif access != Access.OPEN:
                return None
        elif words <= _WEATHER and key.startswith("maxspeed"):
            return None
        else:
            hours.append(term)
    return _Clause(key, value, hours, " AND ".join(emissions))


def _terms(condition: str) -> list[str]:
    """The parts that must all hold, in whatever order they come."""
    condition = _COMPARISON.sub(r"\1 AND ", _SPANS_OF_ONE_DAY.sub(r"\1,", condition))
    return [" ".join(part.strip("(); \t\n").split()) for part in _AND.split(condition)]


def _compares(profile: Profile, term: str) -> bool | None:
    """Whether a term such as "weight>7.5" holds for the profile; None if it is not of that kind."""
    found = re.fullmatch(r"(?:max)?([a-z]+) ?([<>]=?|=) ?(.+)", term)
    if not found or found[1] not in profile.size or (limit := parse_size(found[3])) is None:
        return None
    return _COMPARISONS[found[2]](profile.size[found[1]], limit)
