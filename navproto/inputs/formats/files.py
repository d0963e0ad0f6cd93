"""Telling a file's format by its content."""

import re
import shutil
import tempfile
import weakref
import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import IO

from ...base.compression import open_unpacked
from ...errors import InputError
from ..text_tables import HEAD_BYTES, read_head, reading
from .layers import geojson_table, kml_table, layer_tables
from .recordings import recording_table
from .table import Table, Wanted
from .text import text_table
from .typed import parquet_table, workbook_tables

# The readers of these formats cannot take them compressed.
_READ_IN_PLACE = (b"PAR1", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"SQLite format 3")
_WORKBOOK_PARTS = re.compile(r"xl/|content\.xml")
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
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give a file in it.")
        if path.exists() and not path.is_file():
            raise InputError(f"{path} is not a plain file, and it is read more than once. Save the table to a file.")
        head, text = read_head(path)
        with path.open("rb") as file:
            is_packed = file.read(HEAD_BYTES) != head
        # GDAL would believe a database's name, such as trips.csv.
        is_misnamed = head.startswith(b"SQLite format 3") and path.suffix.lower() not in (".gpkg", ".sqlite", ".db")
        if is_misnamed or (is_packed and head.startswith(_READ_IN_PLACE)):
            with open_unpacked(path) as file:
                yield from _unpacked_tables(file, "layers.gpkg" if is_misnamed else path.stem, wanted)
            return
    if recording := recording_table(path, head, text, wanted):
        yield "", recording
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
        yield "", geojson_table(path, wanted)
    elif text.startswith("<") and re.search(r"<(\w+:)?kml\b", text):
        yield "", kml_table(path, wanted)
    else:
        _refuse_other_formats(head, text, wanted.source)
        yield "", text_table(path, wanted)


def _refuse_other_formats(head: bytes, text: str, source: str) -> None:
    kind = next((kind for start, kind in _NO_TABLES.items() if re.match(start, head, re.DOTALL)), None)
    if re.match(r"<[?!]|<\w+(\s+[\w:]+=|>\s*<)", text):
        kind = "a web page" if "<html" in text.lower() else "XML, but not GPX, TCX or KML"
    elif re.match(r"\[\s*[{\[]", text):
        kind = "JSON, but not GeoJSON"
    if kind:
        raise InputError(f"{source} is {kind}. Give a table, such as CSV or a workbook, or a geometry file.")


def _zipped_tables(path: Path, wanted: Wanted) -> Iterable[tuple[str, Table]]:
    """A workbook, shapefiles, KMZ, or any one file."""
    try:
        with reading(path), zipfile.ZipFile(path) as archive:
            names = [name for name in archive.namelist() if not re.search(r"(^|/)(\.|__MACOSX)|/$", name)]
            if any(map(_WORKBOOK_PARTS.match, names)):
                return workbook_tables(path, wanted)
            if shapes := [name for name in names if name.lower().endswith(".shp")]:
                inside = (f"/vsizip/{{{path.resolve()}}}/{name}" for name in shapes)
                return [layer for shape in inside for layer in layer_tables(shape, "a shapefile", wanted)]
            names = [name for name in names if name.lower().endswith(".kml")] or names
            if len(names) != 1:
                kind = "a Word document" if "word/document.xml" in names else f"an archive of {len(names)} files"
                raise InputError(f"{wanted.source} is {kind}. Give the table in it as a file of its own.")
            with archive.open(names[0]) as file:
                if file.read(4) == b"PK\x03\x04" and not names[0].lower().endswith((".xlsx", ".ods")):
                    raise InputError(f"{wanted.source} holds another archive. Unpack it first.")
                file.seek(0)
                return _unpacked_tables(file, PurePosixPath(names[0]).name, wanted)
    except InputError:
        raise
    except (zipfile.BadZipFile, RuntimeError, ValueError) as error:
        raise InputError(
            f"Cannot unpack {wanted.source} as a workbook or archive ({error!s:.200}). Copy or save it again."
        ) from None


class _Unpacked:
    """A temporary file, which lasts as long as this object."""

    def __init__(self, content: IO[bytes], name: str) -> None:
        folder = tempfile.mkdtemp()
        weakref.finalize(self, shutil.rmtree, folder, ignore_errors=True)
        self.path = Path(folder, re.sub(r"[^\w. -]", "_", name[-60:]).lstrip(".") or "table")
        with self.path.open("wb") as file:
            shutil.copyfileobj(content, file)


def _unpacked_tables(content: IO[bytes], name: str, wanted: Wanted) -> list[tuple[str, Table]]:
    unpacked = _Unpacked(content, name)
    tables = list(file_tables(unpacked.path, wanted))
    for _, table in tables:
        table.keeps.append(unpacked)
    return tables
