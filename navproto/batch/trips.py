"""Reading a table of trips."""

import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from ..base.geo import Point
from ..errors import InputError
from ..tables.encoding import KnownWords
from ..tables.reader import Row, header_columns, parse_number, read_rows

_ENDS = {"origin": ("origin", "from", "start"), "destination": ("destination", "dest", "to", "end")}
_AXES = {"": ("",), "_lat": ("lat", "latitude"), "_lon": ("lon", "lng", "long", "longitude")}
_HEADERS = {"id": ("id", "tripid")} | {
    end + axis: tuple(word + suffix for word in words for suffix in suffixes)
    for end, words in _ENDS.items()
    for axis, suffixes in _AXES.items()
}
_MOST_TITLE_ROWS = 20


class Trip(NamedTuple):
    """`error` is set if the row could not be read. With no id column, `id` counts the trips from 1."""

    id: str
    origin: str | Point
    destination: str | Point
    error: str = ""


def read_trips(path: Path, known_words: KnownWords) -> Iterator[Trip]:
    rows = read_rows(path, known_words, bounded=False)
    for header in itertools.islice(rows, _MOST_TITLE_ROWS):
        columns = header_columns(header, _HEADERS)
        if all(end in columns or {f"{end}_lat", f"{end}_lon"} <= columns.keys() for end in _ENDS):
            break
    else:
        raise InputError(
            f"{path} has no header that names the trips' ends. It needs the columns origin and destination, "
            "or origin_lat, origin_lon, destination_lat and destination_lon."
        )
    for number, row in enumerate((row for row in rows if row.cells != header.cells), 1):
        trip_id = row.cell(columns["id"]) if "id" in columns else str(number)
        try:
            if len(row.cells) > header.width:
                raise InputError("it has more cells than the header; put text that has commas in quotes")
            yield Trip(trip_id, _end(row, columns, "origin"), _end(row, columns, "destination"))
        except InputError as error:
            yield Trip(trip_id, "", "", f"Line {row.line} cannot be read: {error}.")


def _end(row: Row, columns: dict[str, int], end: str) -> str | Point:
    """Coordinates, where a row has them, and else the text."""
    cells = row.cell(columns.get(f"{end}_lat")), row.cell(columns.get(f"{end}_lon"))
    if not any(cells):
        if text := row.cell(columns.get(end)):
            return text
        raise InputError(f"the {end} is empty")
    lat, lon = map(parse_number, cells)
    if lat is None or lon is None:
        raise InputError(
            f"the {end}'s latitude and longitude are {cells[0]!r:.40} and {cells[1]!r:.40}, not two numbers"
        )
    return lat, lon
