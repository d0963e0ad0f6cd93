"""The formats that GPS devices and apps write, as tables of fixes: GPX, TCX, KML tracks, FIT and NMEA."""

import functools
import io
import itertools
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

import pandas as pd

from ...base.compression import open_unpacked
from ...base.encoding import marked_encoding
from ...errors import InputError
from ..text_tables import open_text, reading
from .loggers import NMEA_SENTENCE, LoggedFix, fit_fixes, nmea_fixes
from .table import BLOCK_ROWS, Table, Wanted
from .xml_tracks import GpxRoutes, GpxTracks, KmlTracks, TcxTracks, Tracks, xml_fixes

# Tells the user what was lost.
Note: TypeAlias = Callable[[str], None]
Blocks: TypeAlias = Callable[[Note], Iterator[pd.DataFrame]]

_LOGGED, _TRACKED = ["time", "lat", "lon"], ["trip", "time", "lat", "lon"]
_XML_ROOT = re.compile(r"<(?:\w+:)?(gpx|TrainingCenterDatabase|kml)\b")
_OTHER_FORMAT = re.compile(r'PK|PAR1|SQLite format 3|\x1e?\{.*"Feature', re.DOTALL)
# A GPX file's routes count only if it has no tracks.
_XML_TRACKS: dict[str, list[type[Tracks]]] = {
    "gpx": [GpxTracks, GpxRoutes],
    "TrainingCenterDatabase": [TcxTracks],
    "kml": [KmlTracks],
}


def recording_table(path: Path, head: bytes, text: str, wanted: Wanted) -> Table | None:
    """`head` is the file's first bytes, unpacked, and `text` the same as text. None for any other format, and for KML
    with no track. Times with no zone are in UTC.
    """
    called = Path(wanted.source)  # The file itself may be a temporary copy, out of an archive.
    if head[8:12] == b".FIT":
        return _table(functools.partial(_fit_blocks, path, called), _LOGGED, wanted)
    found = _XML_ROOT.search(text) if text.startswith("<") else None
    root = found[1] if found else None
    if root and (root != "kml" or _has_kml_track(path)):
        return _table(functools.partial(_xml_blocks, path, called, _XML_TRACKS[root]), _TRACKED, wanted)
    if _is_nmea(text, wanted):
        return _table(
            functools.partial(_nmea_blocks, path, called, marked_encoding(head) or "latin-1"), _LOGGED, wanted
        )
    return None


def _is_nmea(text: str, wanted: Wanted) -> bool:
    """A table or a layer may keep the raw sentences in one of its columns."""
    if not (found := NMEA_SENTENCE.search(text)) or _OTHER_FORMAT.match(text):
        return False
    rows_before = (re.split(r"[,;\t|]", line) for line in text[: found.start()].splitlines())
    return not any(wanted.layout.suffice(wanted.header(cells).columns) for cells in rows_before)


def _table(blocks: Blocks, names: list[str], wanted: Wanted) -> Table:
    @functools.cache  # The file may be read many times.
    def note(text: str) -> None:
        table.note(text)

    def read(positions: Sequence[int], _numeric: Collection[int]) -> Iterator[pd.DataFrame]:
        row = 1
        for block in blocks(note):
            cells = pd.DataFrame({at: block[names[at]] for at in positions}, block.index)
            yield cells.set_axis(pd.RangeIndex(row, row + len(block)))
            row += len(block)

    table = Table(wanted, wanted.header(names), read, time_zone="UTC")
    return table


def _has_kml_track(path: Path) -> bool:
    with open_text(path, None, bounded=False) as file:
        return any(re.search(r"<(?:\w+:)?coord>", line) for line in file)


def _xml_blocks(path: Path, called: Path, kinds: list[type[Tracks]], note: Note) -> Iterator[pd.DataFrame]:
    for kind in kinds:
        found = False
        with open_text(path, None, bounded=False) as file:
            for fixes in xml_fixes(file, called, kind(called), note):
                found = True
                yield pd.DataFrame(fixes, columns=_TRACKED)
        if found:
            return
    raise InputError(f"{called} holds no {kinds[0].format} track or route. Export the recorded track, not waypoints.")


def _fit_blocks(path: Path, called: Path, note: Note) -> Iterator[pd.DataFrame]:
    with reading(path), open_unpacked(path) as file:
        yield from _in_blocks(fit_fixes(file, called, note))


def _nmea_blocks(path: Path, called: Path, encoding: str, note: Note) -> Iterator[pd.DataFrame]:
    """Receivers mix binary messages into the text."""
    with reading(path), io.TextIOWrapper(open_unpacked(path), encoding, "replace") as file:
        yield from _in_blocks(nmea_fixes(file, called, note))


def _in_blocks(fixes: Iterator[LoggedFix]) -> Iterator[pd.DataFrame]:
    while block := list(itertools.islice(fixes, BLOCK_ROWS)):
        yield pd.DataFrame(block, columns=_LOGGED, dtype=float)
