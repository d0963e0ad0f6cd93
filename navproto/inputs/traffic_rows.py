"""Reading a traffic table: a file, rows of numbers, a DataFrame, or the edges of a graph."""

import itertools
import math
import os
import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from ..base.geo import KM_PER_MILE
from ..errors import InputError
from .roles import NamedColumns
from .text_tables import Row, header_columns, open_text, parse_id, parse_number, read_rows

if TYPE_CHECKING:
    import pandas

# A file, a DataFrame, a graph or its edges, or rows of (from node, to node, km/h) or (way, km/h).
TrafficTable = str | os.PathLike[str] | Iterable[object]

MAX_KMH = 400
_HEADERS = {
    "tail": ("fromnode", "fromnodeid", "fromosmid", "fromosmnode", "osmstartnodeid", "from", "fromid", "u", "source",
             "startnode"),
    "head": ("tonode", "tonodeid", "toosmid", "toosmnode", "osmendnodeid", "to", "toid", "v", "target", "endnode"),
    "key": ("key",),
    "length": ("length",),
    "way": ("wayid", "osmwayid", "osmway", "way", "osmid"),
    "kmh": ("kmh", "speedkmh", "speedkph", "kph", "edgespeedinkmh", "speedinkmh", "speedkphmean", "speed"),
    "mph": ("mph", "speedmph", "speedmphmean"),
    "seconds": ("traveltime", "traveltimes"),
    "unedited": ("unedited",),
    "hour": ("hour", "hours", "hourofday", "hr", "timeofday", "starthour", "fromhour", "hourfrom"),
    "last_hour": ("endhour", "tohour", "hourto", "untilhour"),
    "weekday": ("weekday", "weekdays", "dayofweek", "dow", "isoweekday", "day", "days"),
}  # fmt: skip
# A column that seems to say when a speed holds.
_WHEN = re.compile(r"date|day|hour|minute|month|period|time", re.IGNORECASE)
_EDGE_COLUMNS = ("length", "speed_kph", "travel_time", "unedited")
_BLANKS = ("", "-", "nan", "na", "n/a", "#n/a", "<na>", "none", "null")
_LAYOUT = "Each row is from_node,to_node,km/h or way_id,km/h."
_PLAIN_ROWS = re.compile(r"(?:[0-9]{1,18},[0-9]{1,18},[0-9]{1,3}(?:\.[0-9]{1,3})?(?:\r?\n|\Z))++")
_MOST_TITLE_ROWS = 10


class Entry(NamedTuple):
    """`ids` is a way, or two nodes; with a `key` or a `length_m`, they name an edge of a graph.

    A number that is not given is NaN. `when` holds the weekday and hour as they were typed.
    `unedited` is the record that an edge of `to_networkx` carries.
    """

    line: int
    ids: tuple[int, ...]
    kmh: float
    seconds: float = math.nan
    key: int | None = None
    length_m: float = math.nan
    when: tuple[str, str] = ("", "")
    unedited: str = ""


class Table(NamedTuple):
    """`unread` lists the columns that seem to be about time, but are not understood."""

    entries: list[Entry]
    name: str
    unread: list[str]


def read_table(table: TrafficTable, columns: NamedColumns | None = None) -> Table:
    if columns:
        raise InputError("The columns of a traffic table cannot be named. Rename them in the table.")
    if isinstance(table, str | os.PathLike):
        plain = _plain_entries(Path(table))
        return Table(plain, str(table), []) if plain else _table(list(read_rows(Path(table), None)), str(table))
    name, source = "the traffic table", _with_edges(table)
    try:
        if hasattr(source, "itertuples"):
            rows = _frame_rows(source)
        else:
            items = [tuple(item) for item in source]
            is_graph = bool(items and items[0]) and isinstance(items[0][-1], Mapping)
            rows = _edge_rows(items) if is_graph else _numbered(items)
    except (TypeError, AttributeError, IndexError):
        raise InputError(f"Traffic is a file, a DataFrame, a graph or a list of rows. {_LAYOUT}") from None
    if rows and rows[0].line == 0:
        return _table(rows, name)
    return Table([_entry(row, None, name) for row in rows], name, [])


def _plain_entries(path: Path) -> list[Entry] | None:
    """A file of nothing but sound from,to,km/h rows, as a feed writes it, is read several times faster."""
    with open_text(path, None) as file:
        text = file.read()
    if not _PLAIN_ROWS.fullmatch(text):
        return None
    cells = text.replace(",", " ").split()
    pairs, speeds = zip(map(int, cells[0::3]), map(int, cells[1::3]), strict=True), list(map(float, cells[2::3]))
    return list(map(Entry, itertools.count(1), pairs, speeds)) if max(speeds) <= MAX_KMH else None


def _with_edges(table: Any) -> Any:
    if not hasattr(table, "adjacency"):
        return table
    return table.edges(keys=True, data=True) if table.is_multigraph() else table.edges(data=True)


def _numbered(rows: Iterable[Iterable[object]], first_line: int = 1) -> list[Row]:
    return [Row(line, [str(cell) for cell in row]) for line, row in enumerate(rows, first_line)]


def _edge_rows(edges: list[tuple[Any, ...]]) -> list[Row]:
    """The header is line 0."""
    header = ("u", "v", "key")[: len(edges[0]) - 1] + _EDGE_COLUMNS
    return _numbered([header, *((*edge[:-1], *map(edge[-1].get, _EDGE_COLUMNS)) for edge in edges)], 0)


def _frame_rows(frame: "pandas.DataFrame") -> list[Row]:
    """The header, if the columns have names, is line 0."""
    if any(frame.index.names):
        frame = frame.reset_index(drop=set(frame.index.names) <= set(frame.columns))
    if not any(isinstance(name, str) for name in frame.columns):
        return _numbered(frame.itertuples(index=False))
    columns = header_columns(Row(0, [str(name) for name in frame.columns]), _HEADERS)
    if not _names_roads(columns):
        raise InputError(
            f"The traffic table has the columns {list(frame.columns)!r:.200}. "
            "Name them u, v and speed, or way_id and speed."
        )
    about_time = [at for at, name in enumerate(frame.columns) if _WHEN.search(str(name))]
    used = frame.iloc[:, sorted({*columns.values(), *about_time})]
    return _numbered(itertools.chain([used.columns], used.itertuples(index=False)), 0)


def _names_roads(columns: dict[str, int]) -> bool:
    return "way" in columns or {"tail", "head"} <= columns.keys()


def _table(rows: list[Row], source: str) -> Table:
    entries, unread = list[Entry](), list[str]()
    columns: dict[str, int] | None = None
    titles, started, width = 0, False, max((len(row.cells) for row in rows), default=0)
    for row in rows:
        if row.cells[0].startswith("#"):
            continue
        if not started and columns is None:
            named = header_columns(row, _HEADERS)
            if _names_roads(named):
                if named.keys().isdisjoint(["kmh", "mph", "seconds"]):
                    raise InputError(f"The header of {source} has no column called speed, kmh or travel_time.")
                columns = named
                unread = [cell for at, cell in enumerate(row.cells) if at not in named.values() and _WHEN.search(cell)]
                continue
            if titles < _MOST_TITLE_ROWS and not re.fullmatch(r"[-+'\d.,\s]+(e[-+]?\d+)?", row.cells[0], re.IGNORECASE):
                titles += 1
                continue
        started = True
        has_blank_speed = columns is None and len(row.cells) == 2 < row.width and width > 2
        if has_blank_speed and (parse_number(row.cells[1]) or math.inf) <= MAX_KMH and len(row.cells[0]) > 3:
            raise InputError(f"Line {row.line} of {source} has a stray delimiter, or a node is missing. {_LAYOUT}")
        entries.append(_entry(row._replace(cells=[*row.cells, ""]) if has_blank_speed else row, columns, source))
    if titles and not started and columns is None:
        raise InputError(f"{source} has no rows of speeds. {_LAYOUT}")
    return Table(entries, source, unread)


def _entry(row: Row, columns: dict[str, int] | None, source: str) -> Entry:
    if columns is None:
        count = 1 if len(row.cells) < 3 else 2
        return Entry(row.line, _ids(row, row.cells[:count], source), _kmh(row, count, 1, source))
    is_pair = "tail" in columns and "head" in columns
    ids = _ids(row, [row.cell(columns[name]) for name in (("tail", "head") if is_pair else ("way",))], source)
    kmh = _kmh(row, columns.get("kmh", columns.get("mph")), 1 if "kmh" in columns else KM_PER_MILE, source)
    key = parse_id(row.cell(columns["key"])) if is_pair and "key" in columns else None
    seconds = _seconds(row, columns["seconds"], source) if "seconds" in columns else math.nan
    length_m = _number(row.cell(columns.get("length"))) or math.nan
    hours = "-".join(filter(None, (row.cell(columns.get(name)) for name in ("hour", "last_hour"))))
    when = row.cell(columns.get("weekday")), hours
    return Entry(row.line, ids, kmh, seconds, key, length_m, when, row.cell(columns.get("unedited")))


def _ids(row: Row, cells: list[str], source: str) -> tuple[int, ...]:
    ids = []
    for cell in cells or [""]:
        is_plain = len(cell) < 19 and cell.removeprefix("-").isdecimal()
        # The graph has made-up nodes, beside barriers, whose ids are longer than any of OSM's.
        is_made_up = not is_plain and re.fullmatch(r"-4[0-9]{18}", cell)
        osm_id = int(cell) if is_plain or is_made_up else parse_id(cell)
        if osm_id is None:
            rounded = re.fullmatch(r"[\d.,]+e\+?\d+", cell, re.IGNORECASE)
            advice = (
                "A spreadsheet has rounded it: format the column as text and export it again." if rounded else _LAYOUT
            )
            raise InputError(
                f"Line {row.line} of {source} has {', '.join(cells)!r:.80} where an OSM id belongs. {advice}"
            )
        ids.append(osm_id)
    return tuple(ids)


def _number(cell: str) -> float | None:
    """NaN for a blank, and None for what is no number."""
    if cell.replace(".", "", 1).isdecimal():
        return float(cell)
    return math.nan if cell.casefold() in _BLANKS else parse_number(cell)


def _kmh(row: Row, column: int | None, kmh_per_unit: float, source: str) -> float:
    speed = _number(row.cell(column))
    if speed is None or speed < 0 or 0 < speed < 0.001 or speed * kmh_per_unit > MAX_KMH:
        raise InputError(
            f"Line {row.line} of {source} has the speed {row.cell(column)!r:.40}; "
            f"it must be 0 to {MAX_KMH} km/h. {_LAYOUT}"
        )
    return speed * kmh_per_unit


def _seconds(row: Row, column: int, source: str) -> float:
    seconds = math.inf if row.cell(column) == "inf" else _number(row.cell(column))
    if seconds is None or seconds < 0:
        raise InputError(
            f"Line {row.line} of {source} has the travel time {row.cell(column)!r:.40}. Give it in seconds."
        )
    return seconds
