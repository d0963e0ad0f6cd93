"""The places of a table, or of a list with one on each line."""

import csv
import itertools
import os
import re
from collections.abc import Collection, Iterator
from pathlib import Path
from typing import Any

from ..base.encoding import KnownWords
from ..base.progress import log
from ..errors import InputError
from .addresses import ADDRESS_FORMS, number_guesses, settle_address
from .formats import Record, Table, open_table
from .listed import Listed, Visit, spelled
from .locations import Locator, has_place
from .roles import ADDRESS, Layout, NamedColumns, SharedColumns, end_spellings, spellings
from .text_tables import read_lines
from .visits import VisitReader, with_visits

_PLACE_WORDS = ("", "place", "address", "location", "coordinates", "origin", "destination")
_ADDRESS_WORDS = (*_PLACE_WORDS, "delivery", "shipping", "customer", "site", "home")
# A program writes no space after the comma between two cells, and a person who types an address does.
_BETWEEN_CELLS = re.compile(r"[;\t|]|,\S")
_REMARK = re.compile(r'"?sep=|# [^\W\d]')
_JSON = re.compile(r'\[?\s*\{\s*("|$)')


def _names_places(columns: Collection[str]) -> bool:
    return has_place("", columns) or "name" in columns


_HEADED = Layout(
    spellings("id", "name", "crs") | end_spellings("", _ADDRESS_WORDS, ADDRESS_FORMS) | end_spellings("", _PLACE_WORDS),
    _names_places,
    "its places. It needs a column address, street or postcode, or lat and lon, or geometry.",
    number_guesses("", [""]),
    watched=[ADDRESS],
)
_HEADED_OR_PLAIN = _HEADED._replace(headless=lambda _: (0, {"place": 0}))
_PLAIN = _HEADED_OR_PLAIN._replace(spellings={}, guesses={})


def table_places(
    source: Any, crs: object, known_words: KnownWords, columns: NamedColumns, visits_in: str | None = None
) -> list[Listed]:
    """A place is called by its id, or else by a frame's index, or a file's name or text, or its number from 1."""
    needs_header = columns and not isinstance(columns, SharedColumns)
    layout = _HEADED if needs_header else _HEADED_OR_PLAIN
    table = open_table(source, with_visits(layout) if visits_in else layout, known_words, columns)
    if not columns and _is_false_header(source, table):
        table = open_table(source, _PLAIN, known_words)
    if not any(name != "" for name in table.names):
        if lines := _plain_lines(source, table):
            log.warning("Note: %s has no header, so each line is taken as one place.", table.source)
            return list(_places(table, crs, (Record(where, [line]) for where, line in lines)))
        table = open_table(source, _HEADED, known_words)
    settle_address(table, "")
    if "name" in table.columns and not has_place("", table.columns.keys() - {"town"}):
        table.columns["place"] = table.columns.pop("name")
        table.guessed.add("place")
    visits = VisitReader(table, visits_in) if visits_in else None
    if table.guessed or isinstance(source, os.PathLike) or len(table.names) > 1:
        table.report()
    found = list(_places(table, crs, table.records(), visits))
    if isinstance(source, os.PathLike) or "id" in table.columns:
        return found
    return [listed._replace(label=label) for label, listed in zip(source.index, found, strict=True)]


def _is_false_header(source: Any, table: Table) -> bool:
    """Whether it is a typed address that has one header's word in it, such as "5 Mill Lane, Street"."""
    if len(table.columns) != 1 or len(table.names) < 2 or not table.names[0] or table.frame is not None:
        return False
    line = next(itertools.islice(_lines(source, table), table.header.line - 1, None), "")
    return not _BETWEEN_CELLS.search(line) and bool(re.search(r"\d", line))


def _lines(source: Any, table: Table) -> Iterator[str]:
    return read_lines(Path(source).expanduser(), table.wanted.known_words, bounded=False)


def _plain_lines(source: Any, table: Table) -> list[tuple[str, str]]:
    """Where each line is, and its text. There are none if the first looks like a header that is not understood."""
    if table.frame is not None:
        lines = [(row.where, "\t".join(str(cell) for cell in row.cells if cell is not None)) for row in table.records()]
    else:
        numbered = enumerate(_lines(source, table), 1)
        lines = [(f"Line {number}", text) for number, line in numbered if (text := line.strip().strip(",;\t "))]
    lines = [(where, line) for where, line in lines if not _REMARK.match(line)]
    if any(_JSON.match(line) for _, line in lines):
        return []
    if lines and _BETWEEN_CELLS.search(first := _unquoted(lines[0][1], "\t")) and not re.search(r"\d", first):
        return []
    return [(where, _unquoted(line, ", ").replace("\t", ", ")) for where, line in lines]


def _unquoted(line: str, between: str) -> str:
    return between.join(next(csv.reader([line[:10_000]], skipinitialspace=True))) if line.startswith('"') else line


def _places(
    table: Table, crs: object, records: Iterator[Record], visits: VisitReader | None = None
) -> Iterator[Listed]:
    locator = Locator(table, crs)
    for number, record in enumerate(records, 1):
        given = ", ".join(map(spelled, locator.given(record, "")))
        try:
            if record.fault:
                raise InputError(record.fault)
            place, doubt = locator.place(record, "", "place"), locator.doubt(record, "")
            visit = visits.visit(record) if visits else Visit()
        except InputError as error:
            yield Listed(_label(table, locator, record, None, number), given, InputError(record.unreadable(error)))
            continue
        if "place" in table.guessed:
            doubt = "It has no address, so it is a guess that its name is that of a place."
        yield Listed(_label(table, locator, record, place, number), given, place, doubt, visit)


def _label(table: Table, locator: Locator, record: Record, place: object, number: int) -> Any:
    if "id" in table.columns:
        return locator.cell(record, "id")
    name, text = locator.cell(record, "name"), locator.cell(record, "place")
    if name is not None:
        return str(name)
    if isinstance(text, str) and (locator.has_street("") or "place" in table.guessed):
        return text
    return next((one for one in (place, text, locator.cell(record, "address")) if isinstance(one, str)), str(number))
