"""Which column of a table has which role, and what the user is told of that."""

import re
import unicodedata
from collections.abc import Callable, Collection, Mapping, Sequence
from types import MappingProxyType
from typing import Any, NamedTuple

from ..base.progress import log
from ..errors import InputError
from .synonyms import SYNONYMS, TELLING_WORDS, UNITS, VAGUE_ALONE

Spellings = Mapping[str, Collection[str]]
# The user's own naming of columns, as {role: header}.
NamedColumns = Mapping[str, str]

TIME, VEHICLE, DIRECTION, ADDRESS = TELLING_WORDS
ADDRESS_PARTS = ("street", "house_number", "postcode", "town", "region", "country")
HOW_TO_NAME = "name the columns with --column ROLE=HEADER, or columns= in Python."
PLACE_FORMS = ("place", "lat", "lon", "x", "y", "geometry")
_ROLES_OF_KIND = {
    TIME: ("time", "date", "depart", "arrive_by"),
    VEHICLE: ("vehicle",),
    DIRECTION: ("direction",),
    ADDRESS: ("address", *ADDRESS_PARTS),
}
_UNIT = re.compile(rf"(.+?)[\s_(\[,]+(?:in[\s_])?({'|'.join(map(re.escape, UNITS))})[)\]\s]*")


class Layout(NamedTuple):
    """What one kind of table holds.

    `spellings` gives each role's headers; an earlier role has the first claim on a column. `guesses` are headers
    that only may mean a role. `suffice` says whether the roles found are enough, and `lack` ends the sentence
    "... has no header that names". `watched` are the kinds of column that get a warning if they go unused.
    `headless` is given the first rows of a table with no header, as text. It returns how many of them are titles, and
    each role's position, or None. With `comments`, lines of text that begin with # are skipped.
    """

    spellings: Spellings
    suffice: Callable[[Collection[str]], bool]
    lack: str
    guesses: Spellings = MappingProxyType({})
    watched: Collection[str] = (TIME, VEHICLE, DIRECTION, ADDRESS)
    headless: Callable[[list[list[str]]], tuple[int, dict[str, int]] | None] | None = None
    comments: bool = False
    # A text file is then read in blocks an eighth the size, which takes less memory.
    small_blocks: bool = False


class SharedColumns(dict[str, str]):
    """Named columns for a call that reads several tables, so that each need not have them all."""


def spellings(*roles: str) -> dict[str, tuple[str, ...]]:
    return {role: SYNONYMS[role] for role in roles}


def end_role(end: str, form: str) -> str:
    """Such as origin_lat. An end's text is the end itself, and with no `end` a form stands alone."""
    return form if not end else end if form == "place" else f"{end}_{form}"


def end_spellings(end: str, words: Collection[str], forms: Collection[str] = PLACE_FORMS) -> dict[str, tuple[str, ...]]:
    """The headers of the columns that give one end of a trip, such as from, pickup_lat or lat_start."""
    found = {}
    for form in forms:
        names = ("", *SYNONYMS[form]) if form == "place" else SYNONYMS[form]
        before, after = [w + name for name in names for w in words], [name + w for name in names for w in words]
        found[end_role(end, form)] = tuple(
            filter(None, dict.fromkeys(name for name in before + after if name not in VAGUE_ALONE))
        )
    return found


def folded(header: object) -> str:
    """Without case, accents, spaces and punctuation."""
    letters = re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", str(header).casefold()))
    return unicodedata.normalize("NFC", letters).replace("ł", "l").replace("ı", "i")


def split_unit(header: object) -> tuple[str, str]:
    """The folded name, and the unit that it ends in, which is a value of `UNITS` or ""."""
    text = " ".join(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(header)[:100]).casefold().split())
    if found := _UNIT.fullmatch(text):
        return folded(found[1]), UNITS[found[2]]
    name = folded(header)
    return name, next((UNITS[unit] for unit in ("mph", "kmh", "kph", "utc") if unit in name), "")


def checked_columns(columns: object, *, shared: bool = False) -> NamedColumns:
    if columns is None:
        return {}
    if not isinstance(columns, Mapping) or not all(isinstance(role, str) for role in columns):
        raise InputError(f"columns must be like {{'time': 'Recorded'}}, role first, not {columns!r:.60}.")
    named = {re.sub(r"[\s-]+", "_", role.strip().lower()): str(header) for role, header in columns.items()}
    return SharedColumns(named) if shared or isinstance(columns, SharedColumns) else named


def position_of(header: str, names: Sequence[Any]) -> int | None:
    """Of the column that the user calls `header`: as typed, or else folded."""
    for form in (str, folded):
        if form(header) and form(header) in (forms := [form(name) for name in names]):
            return forms.index(form(header))
    return None


def find_roles(names: Sequence[Any], layout: Layout, named: NamedColumns) -> tuple[dict[str, int], set[str]]:
    """Each role's position, and the roles that are guesses. A role that is named as "" gets no column."""
    roles = {*layout.spellings, *layout.guesses}
    given = {role: position_of(header, names) for role, header in named.items() if role in roles}
    columns = {role: at for role, at in given.items() if at is not None}
    unwanted = {role for role, header in named.items() if not header}
    whole, bare = [folded(name) for name in names], [split_unit(name)[0] for name in names]
    guessed = set()
    for accepted, keys in ((layout.spellings, whole), (layout.spellings, bare), (layout.guesses, bare)):
        for role, headers in accepted.items():
            if role in columns or role in unwanted:
                continue
            free = [None if at in columns.values() else key for at, key in enumerate(keys)]
            if header := next((header for header in headers if header in free), None):
                if keys is whole and free.count(header) > 1:
                    raise InputError(f"The header heads two columns {header!r}. Rename or remove one.")
                columns[role] = free.index(header)
                if accepted is layout.guesses or free.count(header) > 1:
                    guessed.add(role)
    return columns, guessed


def check_named(source: str, names: Sequence[Any], layout: Layout, named: NamedColumns) -> None:
    """Refuses a role that the table cannot have, or a header that it lacks."""
    roles = list(dict.fromkeys([*layout.spellings, *layout.guesses]))
    for role, header in named.items():
        is_there = position_of(header, names) is not None
        if role not in roles:
            listed = ", ".join(role for role in roles if not re.match(r"via\d", role))
            fault = f"{role!r:.40} is not a role of a column in {source}. The roles are {listed}."
        elif header and not is_there:
            fault = f"{source} has no column {header!r:.60} for {role}. It has {shown(names)}."
        else:
            continue
        if not isinstance(named, SharedColumns):
            raise InputError(fault)
        if role in roles or is_there:
            log.warning("Warning: %s", fault)


def shown(names: Sequence[Any]) -> str:
    return f"{', '.join(map(str, names))!r:.200}"


def kind_of(header: object) -> str | None:
    """What a column looks like, by its header."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", str(header)).casefold())
    name, unit = split_unit(header)
    if {"mail", "email", "ip", "mac", "web"} & set(words) or (unit in ("s", "min") and name not in SYNONYMS["time"]):
        return None
    for kind, roles in _ROLES_OF_KIND.items():
        if any(name in SYNONYMS[role] for role in roles):
            return kind
    if {"travel", "duration", "service", "wait", "zone"} & set(words):
        return None
    if words[1:] and words[-1] == "at":
        return TIME
    return next((kind for kind, telling in TELLING_WORDS.items() if set(telling.split()) & set(words)), None)


def report(
    source: str, names: Sequence[Any], columns: Mapping[str, int], guessed: Collection[str], watched: Collection[str]
) -> None:
    """Logs the column of each role, and warns of guesses and of unused columns of the `watched` kinds."""
    called = [f"{str(name)!r:.60}" if str(name) else f"column {at + 1}" for at, name in enumerate(names)]
    used = sorted(columns, key=columns.__getitem__)
    log.info("Columns of %s: %s.", source, ", ".join(f"{role} = {called[columns[role]]}" for role in used))
    if guesses := [f"{called[columns[role]]} is the {role}" for role in used if role in guessed]:
        log.warning("Warning: it is a guess that in %s %s. If not, %s", source, " and ".join(guesses), HOW_TO_NAME)
    unused = {at: kind_of(name) for at, name in enumerate(names) if at not in columns.values()}
    if looks := [f"{called[at]} looks like {kind}" for at, kind in unused.items() if kind in watched]:
        ending = "is not used" if len(looks) == 1 else "these are not used"
        log.warning(
            "Warning: in %s, %s, but %s. If that is wrong, %s", source, " and ".join(looks), ending, HOW_TO_NAME
        )
