"""The ways to read typed text as a name, a house number, and the town or postcode around them."""

import functools
import re
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from .cjk import has_han, is_cjk
from .house_numbers import VERBATIM, read_number, verbatim
from .names import Name, read_name, read_names, roles_of
from .numerals import roman_value
from .tokens import Token, squash
from .vocabulary import DIRECTION, TYPE, vocabulary

MOST_TOKENS = 30
_LONGEST_NUMBER, _LONGEST_AREA = 7, 5
_OUTWARD_CODE = re.compile(r"[a-z]{1,2}[0-9]{1,2}[a-z]?")


class Context(NamedTuple):
    """What stands around the address: known `areas`, `postcodes`, and words that mean nothing here.

    `crowded` is set when such a word follows the name directly or is a street word: the name may be another.
    `regions` counts states and countries. `dropped` holds flats and other numbers that are of no use.
    With `unit_first`, one is only guessed to be a flat.
    """

    areas: tuple[str, ...] = ()
    postcodes: tuple[str, ...] = ()
    unknown: tuple[str, ...] = ()
    crowded: bool = False
    dropped: tuple[str, ...] = ()
    unit_first: bool = False
    regions: int = 0

    def plus(self, other: "Context") -> "Context":
        words = self.areas + other.areas, self.postcodes + other.postcodes, self.unknown + other.unknown
        dropped, regions = self.dropped + other.dropped, self.regions + other.regions
        return Context(*words, self.crowded or other.crowded, dropped, self.unit_first, regions)


class Reading(NamedTuple):
    """`leads` is set when no unknown word comes before the name, whose `tokens` these are."""

    name: Name
    number: str
    context: Context
    leads: bool
    tokens: Sequence[Token] = ()
    number_first: bool = False
    # The name is all that stands before the first comma.
    is_first_part: bool = False

    @property
    def needs_house(self) -> bool:
        """Too loose to be believed unless that very house is mapped."""
        return self.context.crowded or self.number.startswith(VERBATIM)


def mend_ordinals(tokens: list[Token]) -> list[Token]:
    """Read a few letters on a number as a mistyped ending, as in 5ht."""
    mended: list[Token] = []
    for token in tokens:
        if mended and mended[-1].is_number and token.gap == "" and len(token.text) <= 3:
            mended[-1] = mended[-1]._replace(ordinal=True)
        else:
            mended.append(token)
    return mended


def readings(tokens: list[Token], around: Context, areas: Collection[str]) -> Iterator[Reading]:
    """Every span that could be the name, given what would be left on either side."""
    count = len(tokens)
    lefts = [list(_sides(tokens, areas, start, before=True)) for start in range(count)]
    rights = {stop: list(_sides(tokens, areas, stop, before=False)) for stop in range(1, count + 1)}
    for start in range(count):
        for stop in range(start + 1, count + 1):
            if not lefts[start] or not rights[stop]:
                continue
            names: list[Name] = []
            for number_before, left in lefts[start]:
                for number_after, right in rights[stop]:
                    number = number_before or number_after
                    stray_digits = any(word.isdecimal() for word in left.unknown + right.unknown)
                    if (number_before and number_after) or (around.unit_first and not number_before):
                        continue
                    if number or not (stray_digits or left.crowded or right.crowded):
                        names = names or read_names(tokens[start:stop])
                        leads = all(word.endswith(vocabulary().area_endings) for word in left.unknown)
                        context = around.plus(left).plus(right)
                        first = start == 0 and stop < count and tokens[stop].gap == ","
                        for name in names:
                            yield Reading(name, number, context, leads, tokens[start:stop], bool(number_before), first)


def nameless_readings(tokens: list[Token], around: Context, areas: Collection[str]) -> Iterator[tuple[str, Context]]:
    """The house number (or "") and the context, where the text may be no more than a postcode with those."""
    for edge, before in ((0, False), (len(tokens), True)):
        for number, rest in _sides(tokens, areas, edge, before=before):
            context = around.plus(rest)
            if context.postcodes and not context.crowded and not number.startswith(VERBATIM):
                yield number, context


def _sides(tokens: list[Token], areas: Collection[str], edge: int, *, before: bool) -> Iterator[tuple[str, Context]]:
    """For the tokens before or after `edge`: each house number next to it (or ""), with the rest."""
    words = vocabulary()
    ends_in_type = not before and edge > 1 and _is_type(tokens[edge - 1]) and not tokens[edge - 2].is_number
    for size in range(min(_LONGEST_NUMBER, edge if before else len(tokens) - edge) + 1):
        cut = edge - size if before else edge + size
        digits = tokens[cut:edge] if before else tokens[edge:cut]
        number = (read_number(digits) or verbatim(digits)) if size else ""
        if number is None:
            continue
        if size and before and digits[-1].gap == " " and digits[-1].text in words.meanings:
            continue  # the N of "12 N Main St"
        rest = tokens[:cut] if before else tokens[cut:]
        gap = tokens[cut].gap if rest and cut < len(tokens) else ","
        if gap in ("", "-", "/") and (tokens[cut].is_number or tokens[cut - 1].is_number) and (size or gap):
            continue  # the cut would fall inside a number
        dropped = []
        while size and rest and (beside := rest[-1 if before else 0]).is_number and len(beside.text) < 4 and gap == ",":
            rest = rest[:-1] if before else rest[1:]  # the rest of a list, as in 69,71
            dropped.append(beside.text)
        context, touching = _read_context(rest, areas, before, apart=gap == ",")
        # An unknown word right beside the name is more likely part of another name.
        set_apart = gap == "," or (not before and (size or ends_in_type))
        crowded = touching and not set_apart
        if context is not None and not (crowded and before):
            yield number, context._replace(crowded=crowded or context.crowded, dropped=tuple(dropped))


def _is_type(token: Token) -> bool:
    return TYPE in _roles(token.text)


@functools.lru_cache(4096)
def _roles(word: str) -> set[str]:
    return roles_of(read_name([Token(word, "")]).common.split())


def _read_context(
    tokens: list[Token], areas: Collection[str], before: bool, apart: bool
) -> tuple[Context | None, bool]:
    """The context, and whether an unknown word touches the address. `apart` says that a comma stands between.

    There is none if a street word that no comma sets off is left over: it belongs to the name.
    """
    words = vocabulary()
    postcodes: list[str] = []
    found, unknown, touching, crowded, regions, at = [], [], False, False, 0, 0
    while at < len(tokens):
        token = tokens[at]
        size, key = _area_at(tokens, at, areas)
        if size:
            found += [] if key in words.regions else [key]
            regions += key in words.regions
        elif token.is_number and (len(token.text) >= 4 or (postcodes and token.gap == "-")):
            postcodes += [] if postcodes and token.gap == "-" else [token.text]
        elif not before and _is_outward_code(tokens[at:]):
            size = len(tokens) - at
            postcodes.append(squash(tokens[at:]))
        elif token.text in words.links and _area_at(tokens, at + 1, areas)[0]:
            pass
        elif token.text in words.markers or (not before and _is_state_code(tokens, at)):
            regions += token.text not in words.markers
        else:
            ends_part = at + 1 == len(tokens) or tokens[at + 1].gap == "," or tokens[at + 1].is_number
            roles = _roles(token.text)
            saint = token.text == "st" and not ends_part and len(tokens[at + 1].text) > 2
            names_street = (TYPE in roles and not saint) or (DIRECTION in roles and ends_part)
            between = tokens[at + 1 :] if before else tokens[: at + 1]
            if names_street and not (apart or any(other.gap == "," for other in between)):
                return None, False
            crowded |= names_street
            unknown.append(token.text)
            touching |= at == (len(tokens) - 1 if before else 0) and not _may_be_area(token.text)
        at += size or 1
    return Context(tuple(found), tuple(postcodes), tuple(unknown), crowded, regions=regions), touching


def _may_be_area(word: str) -> bool:
    """A Korean street's name is one word, so another before it is its town."""
    return word.endswith(vocabulary().area_endings) or (is_cjk(word) and not has_han(word))


def _area_at(tokens: list[Token], at: int, areas: Collection[str]) -> tuple[int, str]:
    """The length and key of the longest area or region that starts here; the length is 0 if none does."""
    regions, longest, key = vocabulary().regions, (0, ""), ""
    for size, token in enumerate(tokens[at : at + _LONGEST_AREA], 1):
        key += token.text
        if key in areas or key in regions:
            longest = size, key
    return longest


def _is_outward_code(tokens: list[Token]) -> bool:
    """The first half of a British postcode."""
    is_one_word = all(token.gap == "" for token in tokens[1:])
    return is_one_word and bool(_OUTWARD_CODE.fullmatch(squash(tokens))) and not _is_type(tokens[0])


def _is_state_code(tokens: list[Token], at: int) -> bool:
    """Two letters, or one of the two in D.C."""
    text = tokens[at].text
    if roman_value(text) and len(text) == 2 and tokens[at].gap != ",":
        return False
    dotted = len(text) == 1 and "." in (token.gap for token in tokens[at : at + 2])
    return (len(text) == 2 or dotted) and text.isascii() and text.isalpha() and (at > 0 or tokens[at].gap == ",")
