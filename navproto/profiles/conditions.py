"""Reading `*:conditional` tags, such as "no @ (Mo-Fr 07:00-09:00)".

An element with n distinct hours in its conditions has 2**n cases, and in each its tags come to plain ones.
So the rest of the profile reads plain tags only.
"""

import operator
import re
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from ..osm.extract import Tags
from .access import ACCESS_OF_VALUE, CAR_KEYS, Access, values_of
from .sizes import CAR, MEASURE_OF_KEY, parse_size

SUFFIX = ":conditional"

# The keys that bear on cars, by their first word, each with the value to assume where its own cannot be read.
_CAUTIOUS_VALUE = (
    dict.fromkeys(CAR_KEYS, "no")
    | dict.fromkeys(["maxspeed", "restriction", *MEASURE_OF_KEY], "")
    | {"oneway": "yes", "hov": "designated", "locked": "yes"}
)
_LATER_WORDS = {*CAR_KEYS, "forward", "backward", "lanes"}
_NOT_A_CAR = {"trailer", "caravan", "motorhome", "hgv_articulated", "truck", "trucks", "hazmat:water", "loading"}
# Speeds are those of a dry road.
_WEATHER = {"wet", "rain", "snow", "ice", "fog"}
_QUANTITIES = CAR | {"weightrating": 2.5, "maxweight": CAR["weight"], "axles": 2, "wheels": 4, "occupants": 1}
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "=": operator.eq,
}  # fmt: skip
# A clause ends after its bracket, or else at the last semicolon before the next @.
_CLAUSE = re.compile(r"([^@]+)@(.*?)(?:(?<=\))\s*[;,](?=[^@()]*@)|;(?=[^;@()]*@)|$)", re.DOTALL)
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
    """The key has the value while all of the hours hold."""

    key: str
    value: str
    hours: list[str]


def cases_of(tags: Tags) -> Cases:
    clauses = [clause for key in tags if key.endswith(SUFFIX) for clause in _clauses(key, tags[key][:_LONGEST_TAG])]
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


def _clauses(conditional_key: str, text: str) -> Iterator[_Clause]:
    key = conditional_key.removesuffix(SUFFIX)
    first_word, *later_words = key.split(":")
    if first_word not in _CAUTIOUS_VALUE or not _LATER_WORDS.issuperset(later_words) or not text.strip():
        return
    is_access = first_word in CAR_KEYS and "lanes" not in later_words
    for value, condition in _CLAUSE.findall(text) or [(_CAUTIOUS_VALUE[first_word], text)]:
        values = values_of(value.strip("; "))
        if is_access and ACCESS_OF_VALUE.keys().isdisjoint(values):
            values = [_CAUTIOUS_VALUE[first_word]]
        for option in re.split(r"(?i)\sor\s", condition):
            if any(values) and (clause := _clause(key, ";".join(values), option)):
                yield clause


def _clause(key: str, value: str, condition: str) -> _Clause | None:
    """None if the condition never holds for a car."""
    condition = re.sub(r"(?i)(?<=[0-9])\s+and\s+(?=[0-9]{1,2}:)", ",", condition)  # two spans of one day
    hours = []
    for part in re.split(r"(?i)\sand\s", condition):
        term = " ".join(part.strip("(); \t\n").split())
        words = {word.strip() for word in re.split("[;,]", term.lower())}
        if (holds := _compares(term.lower())) is not None:
            if not holds:
                return None
        elif words <= ACCESS_OF_VALUE.keys() | _NOT_A_CAR:
            best = max(sorted(words), key=lambda word: ACCESS_OF_VALUE.get(word, Access.CLOSED))
            access = ACCESS_OF_VALUE.get(best, Access.CLOSED)
            if Access.CLOSED < access < Access.OPEN and value == "yes" and key.startswith(CAR_KEYS):
                value = best  # "yes @ residents" says "residents"
            elif access != Access.OPEN:
                return None
        elif words <= _WEATHER and key.startswith("maxspeed"):
            return None
        else:
            hours.append(term)
    return _Clause(key, value, hours)


def _compares(term: str) -> bool | None:
    """Whether a term such as "weight>7.5" holds for a car; None if it is not of that kind."""
    found = re.fullmatch(r"([a-z]+) ?([<>]=?|=) ?(.+)", term)
    if not found or found[1] not in _QUANTITIES or (limit := parse_size(found[3])) is None:
        return None
    return _COMPARISONS[found[2]](_QUANTITIES[found[1]], limit)
