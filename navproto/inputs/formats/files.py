"""Telling a file's format by its content."""

import re
import zipfile
from collections.abc import Iterator
from pathlib import Path

from ...base.compression import open_unpacked
from ...base.encoding import marked_encoding
from ...errors import InputError
from ..text_tables import reading
from .recordings import RECORDINGS, recording_table
from .table import Table, Wanted
from .text import text_table
from .typed import layer_tables, parquet_table, workbook_tables

_HEAD_BYTES = 4096
_NO_TABLES = {
    rb"%PDF": "a PDF document",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar": "an archive that must be unpacked first",
    rb".{4}\n\tOSMHeader": "an OpenStreetMap extract",
    rb"ARROW1": "an Arrow file",
}


def file_tables(path: Path, wanted: Wanted) -> Iterator[tuple[str, Table]]:
    """Each sheet or layer, by its name."""
    with reading(path):
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a plain file, and it is read more than once. Save the table to a file.")
        with open_unpacked(path) as file:
            head = file.read(_HEAD_BYTES)
    text = head.decode(marked_encoding(head) or "latin-1", "ignore").lstrip("\ufeff \t\r\n")
    if recording := next((kind for kind in RECORDINGS if kind.recognises(head, text)), None):
        yield "", recording_table(path, recording, wanted)
    elif head.startswith(b"PAR1"):
        yield "", parquet_table(path, wanted)
    elif head.startswith(b"PK\x03\x04"):
        yield from _zipped_tables(path, wanted)
    elif head.startswith(b"\xd0\xcf\x11\xe0"):
        yield from workbook_tables(path, wanted)
    elif head.startswith(b"SQLite format 3"):
        yield from layer_tables(path, "a GeoPackage", wanted)
    elif head.startswith(b"\0\0\x27\x0a"):
        yield from layer_tables(path, "a shapefile", wanted)
    elif re.match(r'\x1e?\{\s*"', text):
        yield from layer_tables(path, "GeoJSON", wanted)
    elif text.startswith("<") and re.search(r"<(\w+:)?kml\b", text):
        yield from layer_tables(path, "KML", wanted)
    else:
        _refuse_other_formats(head, text, wanted.source)
        yield "", text_table(path, wanted)


def _refuse_other_formats(head: bytes, text: str, source: str) -> None:
    kind = next((kind for start, kind in _NO_TABLES.items() if re.match(start, head, re.DOTALL)), None)
    if re.match(r"<[?!]|<\w+(\s+[\w:]+=|>\s*<)", text):
        kind = "a web page" if "<html" in text.lower() else "XML, but not GPX, TCX or KML"
    if kind:
        raise InputError(f"{source} is {kind}. Give a table, such as CSV or a workbook, or a geometry file.")


def _zipped_tables(path: Path, wanted: Wanted) -> Iterator[tuple[str, Table]]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = [name for name in archive.namelist() if not name.startswith("__MACOSX")]
    except zipfile.BadZipFile:
        members = []
    if shapes := [name for name in members if name.lower().endswith((".shp", ".kml"))]:
        for name in shapes:
            yield from layer_tables(f"/vsizip/{{{path.resolve()}}}/{name}", "a zipped geometry file", wanted)
    else:
        yield from workbook_tables(path, wanted)
