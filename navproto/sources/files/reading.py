"""Reading a map file. Its content tells the format, whatever its name says."""

import bz2
import gzip
import io
import re
import zlib
from pathlib import Path
from typing import IO, Any

import shapely

from ...base import limits
from ...base.encoding import marked_encoding
from ...base.progress import progress_bar
from ...errors import InputError
from ...osm.extract import Extract, Relation
from ..collector import Collector
from .osm_xml import collect_xml
from .overpass_json import collect_overpass

_FORMATS = ".osm.pbf, .osm (also .gz or .bz2), Overpass JSON or OSMnx GraphML"
# Real maps pack about 20 to 1. Past this size and ratio, a file is refused without unpacking the rest.
_SUSPECT_BYTES, _SUSPECT_RATIO = 32 * 1024**2, 200


def read_map(path: Path) -> Extract:
    try:
        with path.open("rb") as file:
            return _read(path, file)
    except InputError as error:
        reason = str(error)
    except (EOFError, zlib.error):
        reason = "its compressed data is cut off or damaged"
    except OverflowError:
        reason = "it refers to an id that is too large"
    except UnicodeError:
        reason = "its text is not in UTF-8, UTF-16 or the encoding it declares"
    except OSError as error:
        reason = error.strerror or f"it is damaged ({error})"
    raise InputError(f"Cannot read {path}: {reason}. navproto needs a complete {_FORMATS} file.")


def _read(path: Path, file: IO[bytes]) -> Extract:
    magic = file.read(16)
    file.seek(0)
    collector = Collector()
    if b"OSMHeader" in magic:
        _collect_pbf(path, collector)
        return collector.finish()
    with progress_bar(f"Reading {path.name}", "bytes", path.stat().st_size) as bar:
        stream = io.BufferedReader(_Unpacking(file, magic, bar), 1 << 16)
        head = stream.peek(4096)
        encoding = marked_encoding(head) or _declared_encoding(head)
        start = head.decode(encoding, "ignore").lstrip()
        text = io.TextIOWrapper(stream, encoding)
        if start.startswith(("{", "[")):
            collect_overpass(text, collector)
        elif re.search(r"<osm[\s>/]", start):
            collect_xml(text, collector)
        elif "<graphml" in start:
            from .graphml import read_graphml

            return read_graphml(text.read())
        else:
            raise InputError("it is not a map" if start else "it is empty")
    return collector.finish()


def _declared_encoding(head: bytes) -> str:
    declared = re.match(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""", head)
    name = declared[1].decode() if declared else "utf-8"
    try:
        return name if "<".encode(name) == b"<" else "utf-8"
    except LookupError:
        raise InputError(f"it declares the unknown encoding {name}") from None


class _Unpacking(io.RawIOBase):
    """The file's bytes, unpacked if need be and bounded in size."""

    def __init__(self, file: IO[bytes], magic: bytes, bar: Any) -> None:
        self._file, self._bar, self._unpacked = file, bar, 0
        self._stream: Any = file
        if magic.startswith(b"\x1f\x8b"):
            self._stream = gzip.GzipFile(fileobj=file)
        elif magic.startswith(b"BZh"):
            self._stream = bz2.BZ2File(file)

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        count: int = self._stream.readinto(buffer)
        self._unpacked += count
        packed = self._file.tell()
        if self._unpacked > min(limits.MAX_UNPACKED_BYTES, max(_SUSPECT_BYTES, _SUSPECT_RATIO * packed)):
            raise InputError(
                f"it unpacks past the limit of {limits.MAX_UNPACKED_BYTES / 1024**3:g} GB, "
                f"or to over {_SUSPECT_RATIO} times its size"
            )
        self._bar.update(packed - self._bar.n)
        return count


def _collect_pbf(path: Path, collector: Collector) -> None:
    import osmium

    if path.stat().st_size * 8 > limits.MAX_UNPACKED_BYTES:
        raise InputError(f"it is past the limit of {limits.MAX_UNPACKED_BYTES >> 23} MB; cut out the city first")
    element: Any
    try:
        with progress_bar(f"Reading {path.name}", "elements") as bar:
            # The absolute path keeps a name like "http:x" from being taken for a URL.
            elements = osmium.FileProcessor(osmium.io.File(str(path.resolve()), "pbf"))
            if (box := elements.header.box()).valid():
                low, high = box.bottom_left, box.top_right
                collector.covers(shapely.box(low.lon, low.lat, high.lon, high.lat))
            for count, element in enumerate(elements):
                tags = dict(element.tags) if len(element.tags) else {}
                if element.is_node():
                    location = element.location
                    collector.node(element.id, location.lat_without_check(), location.lon_without_check(), tags)
                elif element.is_way():
                    collector.way(element.id, [node.ref for node in element.nodes], tags)
                else:
                    members = [(member.type, member.ref, member.role) for member in element.members]
                    collector.relation(element.id, Relation(members, tags))
                if count % 10_000 == 0:
                    bar.update(count - bar.n)
    except (RuntimeError, IndexError, ValueError) as error:
        raise InputError(f"it is cut off or damaged ({error})") from None
