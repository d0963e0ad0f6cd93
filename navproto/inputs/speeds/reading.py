"""Reading a traffic table: a file, rows of numbers, a DataFrame, or the edges of a graph."""

import itertools
import math
import os
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from ...errors import InputError
from ..roles import NamedColumns, SharedColumns
from ..text_tables import Row, parse_number, read_rows
from .collector import ROWS_AT_ONCE, Collector
from .columns import SPEEDS, settle_roles, unread_times
from .feeds import read_feed
from .rows import LAYOUT, MAX_KMH, SpeedRows

# A file, a DataFrame, a graph or its edges, or rows of (from node, to node, km/h) or (way, km/h).
TrafficTable = str | os.PathLike[str] | Iterable[object]

_UNNAMED = "the traffic table"
_EDGE_ROLES = {"length": "length", "speed": "speed_kph", "travel_time": "travel_time", "unedited": "unedited"}


def read_speeds(table: TrafficTable, time_zone: str, columns: NamedColumns | None = None) -> SpeedRows:
    """Time stamps are put on the clock of `time_zone`."""
    source: Any = table
    is_named = bool(columns) and not isinstance(columns, SharedColumns)
    if isinstance(source, str | os.PathLike):
        feed = read_feed(Path(source))
        return feed if feed and not is_named else _opened(source, time_zone, columns)
    if hasattr(source, "itertuples"):
        from ..formats import index_as_columns

        frame = index_as_columns(source)
        if any(isinstance(name, str) for name in frame.columns) or is_named:
            return _opened(frame, time_zone, columns)
        source = frame.itertuples(index=False)
    elif hasattr(source, "adjacency"):
        source = source.edges(keys=True, data=True) if source.is_multigraph() else source.edges(data=True)
    try:
        items = (tuple(item) for item in source)
        head = list(itertools.islice(items, 1))
        if head and head[0] and isinstance(head[0][-1], Mapping):
            return _edges(itertools.chain(head, items), len(head[0]) - 1)
        rows = (Row(line, [str(cell) for cell in row]) for line, row in enumerate(itertools.chain(head, items), 1))
        return _without_header(rows, _UNNAMED)
    except (TypeError, AttributeError, IndexError):
        raise InputError(f"Traffic is a file, a DataFrame, a graph or a list of rows. {LAYOUT}") from None


def _opened(source: Any, time_zone: str, columns: NamedColumns | None) -> SpeedRows:
    # These import pandas, which a feed does without.
    from ..cells import as_text
    from ..formats import FAULT, open_table

    table = open_table(source, SPEEDS, None, columns)
    if not any(table.names):
        if table.frame is None:
            rows: Iterable[Row] = (row for row in read_rows(Path(source), None) if row.line > table.header.line)
        else:
            rows = (_trimmed(int(record.where.split()[-1]), record.cells) for record in table.records())
        speeds = _without_header((row for row in rows if not row.cells[0].startswith("#")), table.source)
        if table.header.line:  # What was taken for a title may be a header that is not understood.
            table.guessed.update(table.columns)
        table.report()
        return speeds

    settle_roles(table)
    collector = Collector(table.source, {role: table.unit(role) for role in table.columns})
    too_wide: list[int] = []
    for block in table.blocks():
        if FAULT in block:
            too_wide += block.index[block[FAULT] != ""][:1].tolist()
        for start in range(0, len(block), ROWS_AT_ONCE):
            some = block.iloc[start : start + ROWS_AT_ONCE]
            collector.add(some.index.tolist(), {role: as_text(some[role]).tolist() for role in table.columns})
    speeds = collector.rows(time_zone)
    for role in collector.unused:
        del table.columns[role]
    table.report()
    collector.explain()
    if unread := unread_times(table):
        speeds.doubts.append(
            f"The traffic table's {', '.join(unread)!r:.80} is not read, so it limits no speed to a time. "
            "Use columns called hour and weekday, on the city's clock."
        )
    if too_wide:
        speeds.doubts.append(
            f"Line {too_wide[0]} of the traffic table has more cells than the header, and the last are not read. "
            "Put a cell that has a comma in quotes."
        )
    return speeds


def _trimmed(line: int, cells: list[Any]) -> Row:
    texts = ["" if cell is None else str(cell) for cell in cells]
    while len(texts) > 1 and not texts[-1]:
        texts.pop()
    return Row(line, texts, len(cells))


def _edges(edges: Iterator[tuple[Any, ...]], id_count: int) -> SpeedRows:
    ids = ("from_node", "to_node", "key")[: max(id_count, 2)]
    collector, line = Collector(_UNNAMED, dict.fromkeys([*ids, *_EDGE_ROLES], "")), 1
    while some := list(itertools.islice(edges, ROWS_AT_ONCE)):
        cells = {role: [str(edge[at]) for edge in some] for at, role in enumerate(ids)}
        cells |= {role: [str(edge[-1].get(key)) for edge in some] for role, key in _EDGE_ROLES.items()}
        collector.add(range(line, line + len(some)), cells)
        line += len(some)
    return collector.rows()


def _without_header(rows: Iterator[Row], name: str) -> SpeedRows:
    """Rows for ways and rows for nodes may be mixed. Cells after the speed are not read, as in OSRM."""
    roles = ("way", "from_node", "to_node", "speed")
    collector, has_nodes = Collector(name, dict.fromkeys(roles, "")), False
    while some := list(itertools.islice(rows, ROWS_AT_ONCE)):
        has_nodes = has_nodes or any(len(row.cells) > 2 for row in some)
        cells = zip(*(_placed(row, has_nodes, name) for row in some), strict=True)
        collector.add([row.line for row in some], dict(zip(roles, cells, strict=True)))
    return collector.rows()


def _placed(row: Row, has_nodes: bool, name: str) -> tuple[str, str, str, str]:
    """The way, the two nodes and the speed. Among rows for nodes, one that ends in a delimiter has a blank speed."""
    has_blank_speed = has_nodes and len(row.cells) == 2 < row.width
    if has_blank_speed and (parse_number(row.cells[1]) or math.inf) <= MAX_KMH and len(row.cells[0]) > 3:
        raise InputError(f"Line {row.line} of {name} has a stray delimiter, or a node is missing. {LAYOUT}")
    if len(row.cells) > 2 or has_blank_speed:
        return "", row.cell(0), row.cell(1), row.cell(2)
    return row.cell(0), "", "", row.cell(1)
