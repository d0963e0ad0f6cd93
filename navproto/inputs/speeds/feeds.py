"""A file of nothing but sound from,to,km/h rows, as a feed writes it. It is read several times faster than others."""

import io
import re
from pathlib import Path

import numpy as np

from ...base.arrays import Array
from ...base.compression import open_unpacked
from ..roles import report
from ..text_tables import check_size, reading
from .rows import MAX_KMH, WHOLE_HOUR, NamedRoads, SpeedRows

_ROWS = re.compile(rb"(?:[0-9]{1,18},[0-9]{1,18},[0-9]{1,3}(?:\.[0-9]{1,3})?(?:\r?\n|\Z))++")
# A feed with nothing to report may still write a byte-order mark, empty lines or comments.
_NO_ROWS = re.compile(rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?(?:[\s,;]|(?<=\s)\0|\0(?=\s)|#[^\r\n]*+)*+")
_ROW = np.dtype([("from_node", "i8"), ("to_node", "i8"), ("speed", "f8")])
_HEAD_BYTES = 200


def read_feed(path: Path) -> SpeedRows | None:
    """None for any other file. One of any kind that is over the limit is refused."""
    with reading(path):
        if "\0" in str(path) or not path.is_file():
            return None
        check_size(path)
        with open_unpacked(path) as file:
            data = file.read(_HEAD_BYTES)
            if not (_ROWS.match(data) or _NO_ROWS.fullmatch(data)):
                return None
            data += file.read()
    if _NO_ROWS.fullmatch(data):
        return _speed_rows(str(path), np.empty(0, _ROW))
    if not _ROWS.fullmatch(data):
        return None
    table = np.loadtxt(io.BytesIO(data), _ROW, delimiter=",", ndmin=1)
    if table["speed"].max() > MAX_KMH:
        return None
    report(str(path), [""] * 3, {"from_node": 0, "to_node": 1, "speed": 2}, (), ())
    return _speed_rows(str(path), table)


def _speed_rows(name: str, table: Array) -> SpeedRows:
    count = len(table)
    never, zero, unknown, no_key = (np.broadcast_to(value, count) for value in (False, 0, np.nan, -1))
    roads = NamedRoads(never, table["from_node"], table["to_node"], no_key, unknown, zero, unknown)
    always, road = np.full((min(count, 1), 168), WHOLE_HOUR, np.uint8), np.arange(count)
    return SpeedRows(name, road + 1, table["speed"], unknown, road, zero, zero, roads, always, [], (), [])
