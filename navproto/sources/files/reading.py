"""Reading a map file. Its content tells the format, whatever its name says."""

import contextlib
import functools
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import IO

import shapely

from ...base import limits
from ...base.progress import progress_bar
from ...errors import InputError
from ...osm.extract import Extract
from ..clip import Clip, clip_to
from ..collector import Collector
from ..sink import Sink
from .osm_xml import collect_xml
from .overpass_json import collect_overpass
from .pbf import PbfReader
from .sieve import Reader, read_surveyed, surveyed
from .unpacking import opened_text

_FORMATS = ".osm.pbf, .osm (also .gz or .bz2), Overpass JSON or OSMnx GraphML"
_HEAD_CHARACTERS = 1 << 16
# Scenery is drawn about this far beyond the roads.
_SCENERY_DEGREES = 0.01


class UnreadableError(InputError):
    """The file is no map, or a damaged one."""


def read_map(path: Path, area: shapely.Geometry | None = None, *, name: str | None = None) -> Extract:
    """All of it, or only an `area` in lon and lat. Messages call the file by its `name`, if it has another."""
    clip, full_name, name = None if area is None else clip_to(area), name or str(path), name or path.name
    with _explained(full_name):
        read, size = _reader(path), path.stat().st_size
    if read is None:
        from .graphml import read_graphml

        with (
            _explained(full_name),
            progress_bar(f"Reading {name}", "bytes", size) as bar,
            opened_text(path, bar) as text,
        ):
            return read_graphml(text.read(), clip)
    collector = Collector(clip=clip)
    if clip:
        _collect_part(read, clip, collector, name)
    elif isinstance(read, PbfReader) and size * 8 > limits.MAX_UNPACKED_BYTES:
        raise InputError(
            f"{full_name} is past the limit of {limits.MAX_UNPACKED_BYTES >> 23} MB for a whole map. "
            "Keep only the city: navproto city add NAME --file PATH_OR_URL with --bbox or --place."
        )
    with _explained(full_name):
        if not clip:
            read(collector, f"Reading {name}")
        return collector.finish()


def _collect_part(read: Reader, clip: Clip, collector: Collector, name: str) -> None:
    with _explained(name):
        survey = surveyed(read, clip.reach.buffer(_SCENERY_DEGREES).bounds, name)
    if not survey.nodes:
        hint = f" It has a point at longitude {at[1]:.3f}, latitude {at[0]:.3f}." if (at := survey.somewhere) else ""
        raise InputError(
            f"{name} has nothing in that area.{hint} Check the place, or that the bbox is west,south,east,north."
        )
    if len(survey.nodes) > limits.MAX_CLIPPED_NODES:
        raise InputError(f"That area of {name} has over {limits.MAX_CLIPPED_NODES:,} nodes. Choose a smaller one.")
    with _explained(name):
        read_surveyed(read, survey, collector, name)


@contextlib.contextmanager
def _explained(name: str) -> Iterator[None]:
    try:
        yield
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
    else:
        return
    raise UnreadableError(f"Cannot read {name}: {reason}. navproto needs a complete {_FORMATS} file.") from None


def _reader(path: Path) -> Reader | None:
    """None for GraphML, which has no OSM elements."""
    with path.open("rb") as file:
        if b"OSMHeader" in file.read(16):
            return PbfReader(path)
    with opened_text(path, None, "ignore") as text:
        start = text.read(_HEAD_CHARACTERS).lstrip()
    if start.startswith(("{", "[")):
        return functools.partial(_collect_text, collect_overpass, path)
    if re.search(r"<osm[\s>/]", start):
        return functools.partial(_collect_text, collect_xml, path)
    if "<graphml" not in start:
        raise InputError("it is not a map" if start else "it is empty")
    return None


def _collect_text(collect: Callable[[IO[str], Sink], None], path: Path, sink: Sink, label: str) -> None:
    with progress_bar(label, "bytes", path.stat().st_size) as bar, opened_text(path, bar) as text:
        collect(text, sink)
