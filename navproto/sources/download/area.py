"""Downloading an area tile by tile: the streets through OSMnx, then all that OSMnx leaves out."""

import contextlib
import functools
import gzip
import math
import re
import shutil
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import shapely

from ...base.limits import MAX_DOWNLOAD_KM2
from ...base.progress import log
from ...errors import DownloadError, InputError
from ...osm.extract import Extract
from ..collector import Collector
from ..files.overpass_json import IncompleteError, collect_overpass
from . import overpass, queries
from .kept_folder import KEPT_DAYS, kept_folder, short_hash
from .selecting import tag_filter
from .services import failure, with_retries
from .tiles import covered_by, parts_of, reach_of, split, square_km, tiles_of

# Before each further try. Overpass refuses a fourth identical query within the first one's time-out, and counts those
# that it refused, so any three waits in a row last longer than that.
RETRY_WAITS_S = (10, 30, 150, 30, 60)
MOST_SPLITS = 100
# The details of 10 km² of a city need under 8 MiB.
_MIB_PER_KM2, _LEAST_MIB = 0.75, 32
# A busy server still admits the first of these. The second is its default, for a tile that cannot be split.
_MODEST_MIB, _MOST_MIB = 256, 512
_USE_A_FILE = "an .osm.pbf extract, as from download.geofabrik.de, with `navproto city add NAME --file PATH_OR_URL`"


class _Layer(NamedTuple):
    name: str
    fetch: Callable[[shapely.Polygon, int, Path], None]


class _Part(NamedTuple):
    """What one request asks for."""

    layer: _Layer
    tile: shapely.Polygon
    memory_mib: int


@contextlib.contextmanager
def downloaded(area: shapely.Geometry, *, with_paths: bool = False) -> Iterator[Extract]:
    """The replies stay on disk until the block has succeeded, so a rerun asks only for what is missing."""
    if (km2 := square_km(area)) > MAX_DOWNLOAD_KM2:
        raise InputError(
            f"The area covers {km2:,.0f} km², and the limit for a download is {MAX_DOWNLOAD_KM2:,} km². "
            f"Choose a smaller --bbox, or use {_USE_A_FILE}."
        )
    # The queries are part of it, so that tiles which another version asked for are not taken as complete.
    identity = area.wkb_hex + tag_filter(queries.STREETS) + queries.details_query(*[area.envelope] * 2)
    identity += queries.paths_query(area.envelope) * with_paths
    with kept_folder(identity) as folder:
        log.info("Downloading %s km²...", f"{km2:,.0f}" if km2 >= 10 else f"{km2:.1f}")
        try:
            yield _Download(folder, area, with_paths=with_paths).run()
        except InputError:  # the data itself is of no use
            shutil.rmtree(folder, ignore_errors=True)
            raise


class _Download:
    def __init__(self, folder: Path, area: shapely.Geometry, *, with_paths: bool) -> None:
        self._folder, self._collector, tiles = folder, Collector(with_paths=with_paths), tiles_of(area)
        # A district whose outline touches no tile encloses a whole part of the area, and so any point of that.
        details = functools.partial(overpass.fetch_details, [part.representative_point() for part in parts_of(area)])
        layers = [_Layer("roads", overpass.fetch_streets), _Layer("restrictions, places and scenery", details)]
        layers += [_Layer("paths", overpass.fetch_paths)] * with_paths
        self._pending = [_Part(layer, tile, _likely_mib(tile)) for tile in tiles for layer in layers][::-1]
        self._done = self._splits = 0
        for tile in tiles:
            self._collector.covers(covered_by(tile))

    def run(self) -> Extract:
        try:
            while self._pending:
                instead = self._take(self._pending[-1])
                self._pending[-1:] = instead
                self._done += not instead
        except DownloadError as error:
            kept = (
                f" {self._done} of {self._total()} parts arrived, and the same command resumes within {KEPT_DAYS} days."
            )
            raise DownloadError(f"{error}{kept if self._done else ''} Or use {_USE_A_FILE}.") from None
        return self._collector.finish()

    def _total(self) -> int:
        return self._done + len(self._pending)

    def _take(self, part: _Part) -> list[_Part]:
        """Collects the part. If it is too much, as an earlier try may have found, returns what to ask for instead."""
        reply = self._folder / f"{short_hash(part.layer.name + part.tile.wkb_hex)}.json.gz"
        too_large, label = reply.with_suffix(".split"), f"Part {self._done + 1} of {self._total()}: {part.layer.name}"
        pieces = [part._replace(tile=piece) for piece in split(part.tile)]
        if too_large.exists():
            return pieces
        if _is_whole(reply):
            log.info("%s, kept from an earlier try.", label)
            self._collect(reply)
            return []
        log.info("%s...", label)
        try:
            self._fetch(part, reply)
        except IncompleteError as error:
            more_mib = min(4 * part.memory_mib, _MODEST_MIB if pieces else _MOST_MIB)
            if "out of memory" in error.remark and more_mib > part.memory_mib:
                log.warning("Overpass needs more than %d MiB for that; asking for %d.", part.memory_mib, more_mib)
                return [part._replace(memory_mib=more_mib)]
            self._check_split(pieces, error)
            log.warning("That was too much for Overpass (%s); asking for it in smaller parts.", error.remark)
            with contextlib.suppress(OSError):
                too_large.touch()
            return pieces
        return []

    def _check_split(self, pieces: list[_Part], error: IncompleteError) -> None:
        if not re.search("timed out|out of memory", error.remark):
            raise failure("Overpass", f"stopped early ({error.remark})") from None
        self._splits += 1
        if self._splits > MOST_SPLITS or not pieces:
            raise failure("Overpass", f"cannot serve this area, even in small parts ({error.remark})") from None

    def _fetch(self, part: _Part, reply: Path) -> None:
        """Only a sound reply gets its name. What an incomplete one has added comes again with its parts."""
        unchecked = reply.with_suffix(".unchecked")
        try:
            with_retries("Overpass", lambda: part.layer.fetch(part.tile, part.memory_mib, unchecked), RETRY_WAITS_S)
            self._collect(unchecked)
            unchecked.replace(reply)
        except IncompleteError:
            raise
        except (InputError, UnicodeError) as error:
            raise failure("Overpass", f"sent a reply that cannot be used: {error}") from None
        finally:
            unchecked.unlink(missing_ok=True)

    def _collect(self, reply: Path) -> None:
        with gzip.open(reply, "rt", encoding="utf-8-sig") as text:
            collect_overpass(text, self._collector)


def _likely_mib(tile: shapely.Polygon) -> int:
    return min(max(math.ceil(_MIB_PER_KM2 * square_km(reach_of(tile))), _LEAST_MIB), _MODEST_MIB)


def _is_whole(reply: Path) -> bool:
    """Whether the file is there and its checksum holds."""
    try:
        with gzip.open(reply) as file:
            while file.read(1 << 20):
                pass
    except (OSError, EOFError, zlib.error):
        return False
    return True
