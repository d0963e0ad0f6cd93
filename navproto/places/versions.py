"""Typed text as tokens, with and without what may be a flat or a postcode."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from .areas import first_part, postcode_key
from .cjk import HAN, is_cjk, pieces, with_hyphens
from .readings import MOST_TOKENS, Context
from .records import Gazetteer
from .tokens import Token, normalise, tokenise
from .vocabulary import vocabulary

# British and Canadian postcodes, whose parts would pass for house numbers, and those marked as postcodes.
_SURE_POSTCODE = re.compile(
    r"\b(?:[a-z]{1,2}[0-9][a-z0-9]? ?[0-9](?!st|nd|rd|th)[a-z]{2}|[a-z][0-9][a-z][- ]?[0-9][a-z][0-9])\b"
    rf"|〒 ?[0-9]{{3}}-?[0-9]{{4}}|^(?:[0-9]{{3}}-[0-9]{{4}}|[0-9]{{3,6}})(?= ?[{HAN}]{{2,3}}[市縣县都道府県區区])",
    re.IGNORECASE,
)
# These count only if the city has them: N1 2ND, 1012 AB, D02 X285, 4000-123, 114 55.
_POSSIBLE_POSTCODE = re.compile(
    r"(?<![-/a-z0-9])(?:[a-z]{1,2}[0-9][a-z0-9]? ?[0-9][a-z]{2}|[0-9]{4} ?[a-z]{2}|[a-z][0-9][0-9w] ?[a-z0-9]{4}"
    r"|[0-9]{2,5}-[0-9]{3,4}|[0-9]{3} [0-9]{2})(?![-/a-z0-9])",
    re.IGNORECASE,
)
_EASTERN_UNIT = re.compile(
    r"(?:지하 ?|地下|B)?[0-9]+ ?(?:[楼樓階층鄰邻室]|F\b|[号號]室)(?:[-之][0-9]+)?"
    r"|(?<![^ ,])(?:[0-9]+|[A-Z])동(?![^ ,0-9])"
    r"|(?<![-0-9])(?<!번지 )(?<!번지)[0-9]+호(?![^ ,(])"
)
_CHOME = re.compile(r"ch[oō]me\b", re.IGNORECASE)
_CZECH_MARKER = re.compile(r"\b(?:č\.? ?[po]\.?|c\.? ?[po]\.|č\.)(?= ?[0-9])", re.IGNORECASE)
_CROSSING_SIGN = re.compile(r" [@+×] ")
_BEFORE_A_DOT = re.compile(r"([^\W\d_]+)\.")
_SHORTEST_STEM, _MOST_CLIPPED = 3, 3
_LONGEST_UNIT = 3


class Version(NamedTuple):
    """`around` has what was taken out of the tokens."""

    tokens: list[Token]
    around: Context


def versions(text: str, data: Gazetteer) -> list[Version]:
    """The likeliest first. The last keeps every word, as it may only have looked like a flat or postcode."""
    typed, whole = text, tokenise(text)
    text, around = _without_postcodes(normalise(text), data)
    text = _CROSSING_SIGN.sub(" & ", _CZECH_MARKER.sub(" ", text))
    if is_cjk(text) or _CHOME.search(text):
        around = around._replace(dropped=tuple(_EASTERN_UNIT.findall(text)))
        text = with_hyphens(_EASTERN_UNIT.sub(",", text))
    tokens, units = _without_units(whole if text == typed else tokenise(text))
    main = Version(tokens, around._replace(dropped=around.dropped + units))
    found = [main, *_unit_first(main)]
    found += (main._replace(tokens=_without_units(tokenise(longer))[0]) for longer in _unclipped(text))
    if is_cjk(text) and (cut := list(_cut_at_areas(tokens, data))) != tokens:
        found.append(main._replace(tokens=cut))
        if whole != tokens:
            found.append(Version(list(_cut_at_areas(whole, data)), Context()))
    if whole != tokens:
        found.append(Version(whole, Context()))
    return [version for version in found if len(version.tokens) <= MOST_TOKENS]


def _unclipped(text: str) -> Iterator[str]:
    """Kungsgatan for "Kungsg.", and Karl Johans gate for "Karl Johans gt."."""
    for word in list(_BEFORE_A_DOT.finditer(text))[:_MOST_CLIPPED]:
        for short, full in vocabulary().clipped:
            stem = word[1].lower().removesuffix(short)
            is_own_word = not stem and word.start() > 0 and not text[word.end() :].lstrip()[:1].isalpha()
            if stem != word[1].lower() and (is_own_word or len(stem) >= _SHORTEST_STEM):
                yield f"{text[: word.start()]}{stem}{full} {text[word.end() :]}"


def _without_postcodes(text: str, data: Gazetteer) -> tuple[str, Context]:
    codes = []

    def take(found: re.Match[str]) -> str:
        codes.append(found[0].lstrip("〒 "))
        return ","

    def take_if_known(found: re.Match[str]) -> str:
        is_zip_plus_four = len(found[0]) == 10 and first_part(found[0]) in data.postcodes
        known = data.postcodes.get(postcode_key(found[0]))
        # Two numbers are one postcode only where postcodes are written in two parts.
        is_known = known and not (known[0].isdecimal() and len(known[0]) <= 5)
        return take(found) if is_known or is_zip_plus_four else found[0]

    text = _POSSIBLE_POSTCODE.sub(take_if_known, _SURE_POSTCODE.sub(take, text.strip()))
    return text, Context(postcodes=tuple(codes))


def _without_units(tokens: list[Token]) -> tuple[list[Token], tuple[str, ...]]:
    kept: list[Token] = []
    dropped, at = [], 0
    while at < len(tokens):
        if size := _unit_length(tokens, at, has_number=any(token.is_number for token in kept)):
            dropped.append(_as_typed(tokens[at : at + size]))
        else:
            kept.append(tokens[at])
        at += size or 1
    return kept, tuple(dropped)


def _unit_length(tokens: list[Token], at: int, *, has_number: bool) -> int:
    """How many tokens from here name a flat, suite or floor."""
    units, token, following = vocabulary().units, tokens[at], tokens[at + 1 : at + 2]
    if token.ordinal and any(t.text in units for t in following):  # 2nd Floor
        return 2
    named = token.text in units and any(t.gap != "," and (t.is_number or len(t.text) == 1) for t in following)
    if not named and not (token.gap == "#" and (at or sum(t.is_number for t in tokens[:3]) > 1)):
        return 0
    first = at + named
    stop = first + 1
    while stop < len(tokens) and tokens[stop].gap in ("", "-", "/"):
        stop += 1
    street_follows = stop < len(tokens) and not tokens[stop].is_number and tokens[stop].gap != ","
    if street_follows and not has_number:  # the house is the last part of "#201 - 1450" or "Unit 3/45a"
        stop = max((i for i in range(first + 1, stop) if tokens[i].is_number and tokens[i].gap), default=stop)
        if tokens[stop - 1].is_number and stop - 2 > first and tokens[stop - 2].gap == "/":  # Unit 3/45-47
            stop -= 1
    return stop - at


def _unit_first(version: Version) -> Iterator[Version]:
    """Without what may be a flat before the house number, as in 201-1450 or 3/45."""
    tokens, around = version
    for at, token in enumerate(tokens[: _LONGEST_UNIT + 1]):
        if at and token.is_number and token.gap and at + 1 < len(tokens):
            dropped = (*around.dropped, _as_typed(tokens[:at]))
            yield Version(tokens[at:], around._replace(dropped=dropped, unit_first=True))
        if not token.is_number and (len(token.text) > 2 or token.ordinal or not token.text.isascii()):
            return


def _cut_at_areas(tokens: list[Token], data: Gazetteer) -> Iterator[Token]:
    words = vocabulary()

    def is_area(text: str) -> bool:
        return text in data.areas or text in words.regions

    for token in tokens:
        parts = pieces(token.text, is_area, words.area_endings) if is_cjk(token.text) else [token.text]
        first, *others = parts
        yield token._replace(text=first)
        yield from (Token(part, " ") for part in others)


def _as_typed(tokens: list[Token]) -> str:
    return "".join(token.gap + token.text for token in tokens).lstrip(" ,-/.")
