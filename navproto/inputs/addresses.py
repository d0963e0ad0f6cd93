"""An address that a table spreads over several columns, as the one line that a person would type."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from ..base.progress import log
from ..errors import InputError
from .formats import Table
from .roles import HOW_TO_NAME, end_role, end_spellings, folded

_STREET_FORMS = ("address", "street", "address_2", "house_number", "house_letter")
ADDRESS_FORMS = (*_STREET_FORMS, "postcode", "town")
_HOUSE_NUMBER = re.compile(r"\d{1,5}(?: ?[-/]? ?(?:[^\W\d_]|bis|ter|\d{1,4}))?", re.IGNORECASE)
_NUMBERED = re.compile(r"^\d+[a-z]?[ ,]|[ ,]\d+ ?[a-z]?(?:,|$)", re.IGNORECASE)
# A spreadsheet turns the postcode 00100 into 100, which would pass for a house number.
_SHORTEST_POSTCODE = 4
_NO_VALUE = ("n/a", "#n/a", "NA", "NaN", "nan", "null", "NULL", "None", "N/A", "#N/A", "-")


def number_guesses(end: str, words: Collection[str]) -> dict[str, tuple[str, ...]]:
    """Headers such as No., which may as well number the rows."""
    return {end_role(end, "house_number"): end_spellings(end, words, ["number"])[end_role(end, "number")]}


def settle_address(table: Table, end: str) -> None:
    """Revises the roles of one place's columns by the company that they keep."""
    columns = table.columns
    place, address, street, number, town = (
        end_role(end, form) for form in ("place", "address", "street", "house_number", "town")
    )
    if place in table.wanted.named and place in columns:
        for role in {address, street} - table.wanted.named.keys():
            columns.pop(role, None)
    elif _place_wins(table, place, address, street):
        for form in _STREET_FORMS:
            columns.pop(end_role(end, form), None)
    line = next((columns[role] for role in (street, address) if role in columns), None)
    if number in table.guessed and (line is None or not _numbers_houses(table, columns[number], line)):
        del columns[number]
    follows_line = line is not None and columns.get(place, -1) > line and place not in table.wanted.named
    if follows_line and town not in columns and folded(table.names[columns[place]]).endswith("place"):
        columns[town] = columns.pop(place)  # As in Street, Postcode, Place.
        table.guessed.add(town)
    if line is not None and place in columns and not {place, address, street} & table.wanted.named.keys():
        log.warning(
            "Warning: in %s, the address is taken from %r, and a name in %r is only a label. If that is wrong, %s",
            table.source,
            table.names[line],
            table.names[columns[place]],
            HOW_TO_NAME,
        )


def _place_wins(table: Table, place: str, address: str, street: str) -> bool:
    """Whether it holds whole addresses: with a number and a comma, as "20 High Street, Oakham" and unlike "Depot 2"."""
    columns, rivals = table.columns, {address, street} & table.columns.keys()
    if place not in columns or not rivals or rivals & table.wanted.named.keys():
        return False
    if address in columns and folded(table.names[columns[place]]).endswith("location"):
        return False
    texts = [text for row in table.sample if (text := _text(row[columns[place]]))]
    return 2 * sum("," in text and bool(_NUMBERED.search(text)) for text in texts) > len(texts)


def _numbers_houses(table: Table, number: int, line: int) -> bool:
    """Not if it counts the rows. Nor if the streets seem to have their numbers already, which is only a guess."""
    rows = table.sample
    if number == 0 and [_text(row[0]) for row in rows] == [str(i + 1) for i in range(len(rows))]:
        return False
    if 2 * sum(bool(_NUMBERED.search(_text(row[line]))) for row in rows) <= len(rows):
        return True
    log.warning(
        "Warning: in %s, %r is not used, as the streets seem to have their house numbers. If that is wrong, %s",
        table.source,
        table.names[number],
        HOW_TO_NAME,
    )
    return False


def joined_address(cells: Mapping[str, Any], *, expects_street: bool) -> tuple[str, str]:
    """The address, or "" if the row has none, and any doubt about it. `cells` has the forms that the table has.

    `expects_street` says that the table has a column for the street or address. Its `place` is then only a name.
    """
    for form in ("house_number", "postcode"):
        if hasattr(cells.get(form), "year"):
            raise InputError(f"its {form.replace('_', ' ')} has become the date {cells[form]}; store it as text")
    parts = {form: _text(cells.get(form)) for form in ("place", *ADDRESS_FORMS)}
    line, number = _street_line(parts["address"], parts["street"], parts["house_number"])
    postcode, town, doubts = parts["postcode"], parts["town"], []
    line = ", ".join(filter(None, [line, parts["address_2"]]))
    if not line and not (expects_street and postcode):
        line = parts["place"]
        if line and expects_street:
            doubts.append(f"It has no address, so it is a guess that {line!r:.60} is the name of a place.")
    if postcode.isdecimal() and len(postcode) < _SHORTEST_POSTCODE and (line or town):
        doubts.append(f"The postcode {postcode} may have lost its first zeros, and was left out.")
        postcode = ""
    if expects_street and not line and (postcode or town):
        doubts.append(f"It has no street, so only its {'postcode' if postcode else 'town'} places it.")
    if line and "house_number" in cells and not number and not _has_digit(line):
        doubts.append("It has no house number.")
    if number and (line or postcode) and not _begins_or_ends(line, number):
        line = f"{line} {number}{'-' * parts['house_letter'][:1].isdecimal()}{parts['house_letter']}".strip()
    # A town may be in a street's name, as in Oakham Road, so only what follows a comma counts as given already.
    later = [part for part in (postcode, town) if part and not _holds(line.partition(",")[2], part)]
    return ", ".join(filter(None, [line, *later])), " ".join(doubts)


def _street_line(address: str, street: str, number: str) -> tuple[str, str]:
    """The street, and the house number that it may still lack. Beside a street, an address may be just a name."""
    if not street or _holds(address, street):
        return address, "" if street and _holds(address, number) else number
    if not number and _HOUSE_NUMBER.fullmatch(address):
        return street, address
    return (address if _has_digit(address) and not _has_digit(street + number) else street), number


def _begins_or_ends(line: str, number: str) -> bool:
    words, wanted = _words(line.partition(",")[0]), _words(number)
    return wanted in (words[: len(wanted)], words[-len(wanted) :]) and len(words) > len(wanted)


def _holds(text: str, part: str) -> bool:
    return f" {' '.join(_words(part))} " in f" {' '.join(_words(text))} "


def _words(text: str) -> list[str]:
    return re.findall(r"\w+", text.casefold())


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))


def _text(cell: Any) -> str:
    """A column of whole numbers with a gap holds 20.0, and a spreadsheet marks text as '20."""
    text = "" if cell is None else ", ".join(filter(None, map(str.strip, str(cell).splitlines())))
    if text in _NO_VALUE:
        return ""
    return whole[1] if (whole := re.fullmatch(r"'?([0-9]+)(?:[.,]00?)?", text)) else text
