"""Downloading an area tile by tile: the streets through OSMnx, then all that OSMnx leaves out."""

import contextlib
import gzip
import re
import zlib
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import NamedTuple

import shapely

from ...base.limits import MAX_DOWNLOAD_KM2, checked_text
from ...base.progress import log
from ...errors import DownloadError, InputError
from ...osm.extract import Extract
from ..collector import Collector
from ..files.overpass_json import IncompleteError, collect_overpass
from . import nominatim, overpass, queries
from .services import failure, with_retries
from .tile_folder import KEPT_DAYS, short_hash, tile_folder
from .tiles import split, square_km, tiles_of

# Before each further try. Overpass refuses a fourth identical query within the first one's time-out.
RETRY_WAITS_S = (10, 30, 150)
MOST_SPLITS = 100
# Boundaries have thousands of points, and Overpass tests every element against each of them.
_OUTLINE_DEGREES = 0.002
# Roads come from 500 m around a tile, which is more than this anywhere.
_COVERED_DEGREES = 0.003
_USE_A_FILE = "an .osm.pbf extract, as from download.geofabrik.de, with `navproto city add NAME --file PATH`"


class _Layer(NamedTuple):
    name: str
    fetch: Callable[[shapely.Polygon, Path], None]


_LAYERS = [_Layer("roads", overpass.fetch_streets), _Layer("restrictions, places and scenery", overpass.fetch_details)]
_PATHS = _Layer("paths", overpass.fetch_paths)


def place_area(text: str) -> shapely.Geometry:
    log.info("Looking up %s...", text)
    for hit in nominatim.search(checked_text("The place", text), polygon_geojson=1):
        if hit.get("geojson", {}).get("type") in ("Polygon", "MultiPolygon"):
            log.info("Found %s", hit["display_name"])
            boundary = shapely.make_valid(shapely.geometry.shape(hit["geojson"]))
            return boundary.buffer(_OUTLINE_DEGREES).simplify(_OUTLINE_DEGREES / 2)
    raise DownloadError(f"Nominatim knows no area called {text!r}. Add its region or country, or use --bbox.")


@contextlib.contextmanager
def downloaded(area: shapely.Geometry, *, with_paths: bool = False) -> Iterator[Extract]:
    """The replies stay on disk until the block has succeeded, so a rerun asks only for what is missing."""
    if (km2 := square_km(area)) > MAX_DOWNLOAD_KM2:
        raise InputError(
            f"The area covers {km2:,.0f} km², and the limit for a download is {MAX_DOWNLOAD_KM2:,} km². "
            f"Choose a smaller --bbox, or use {_USE_A_FILE}."
        )
    # The queries are part of it, so that tiles which another version asked for are not taken as complete.
    identity = area.wkb_hex + queries.tag_filter(queries.STREETS) + queries.details_query(*[area.envelope] * 2)
    identity += queries.paths_query(area.envelope) * with_paths
    with tile_folder(identity) as folder:
        log.info("Downloading %s km²...", f"{km2:,.0f}" if km2 >= 10 else f"{km2:.1f}")
        yield _Download(folder, tiles_of(area), with_paths=with_paths).run()


class _Download:
    def __init__(self, folder: Path, tiles: list[shapely.Polygon], *, with_paths: bool) -> None:
        self._folder, self._collector = folder, Collector(with_paths=with_paths)
        layers = [*_LAYERS, _PATHS] if with_paths else _LAYERS
        self._pending = [(layer, tile) for tile in tiles for layer in layers][::-1]
        self._done = self._splits = 0
        for tile in tiles:
            self._collector.covers(tile.buffer(_COVERED_DEGREES, join_style="mitre"))
        # The server's pauses grow with what it has been asked, so only a long download waits out the longest.
        self._waits_s = RETRY_WAITS_S if len(tiles) > 1 else RETRY_WAITS_S[:-1]

    def run(self) -> Extract:
        try:
            while self._pending:
                layer, tile = self._pending[-1]
                has_arrived = self._take(layer, tile)
                self._pending.pop()
                if has_arrived:
                    self._done += 1
                else:
                    self._pending += [(layer, piece) for piece in split(tile)]
        except DownloadError as error:
            kept = (
                f" {self._done} of {self._total()} parts arrived, and the same command resumes within {KEPT_DAYS} days."
            )
            raise DownloadError(f"{error}{kept if self._done else ''} Or use {_USE_A_FILE}.") from None
        return self._collector.finish()

    def _total(self) -> int:
        return self._done + len(self._pending)

    def _take(self, layer: _Layer, tile: shapely.Polygon) -> bool:
        """Collects one part, unless it is too large, as an earlier try may have found."""
        reply = self._folder / f"{short_hash(layer.name + tile.wkb_hex)}.json.gz"
        too_large, part = reply.with_suffix(".split"), f"Part {self._done + 1} of {self._total()}: {layer.name}"
        if too_large.exists():
            return False
        if _is_whole(reply):
            log.info("%s, kept from an earlier try.", part)
            self._collect(reply)
            return True
        log.info("%s...", part)
        try:
            self._fetch(layer, tile, reply)
        except IncompleteError as error:
            self._check_split(tile, error)
            log.warning("That was too much for Overpass (%s); asking for it in smaller parts.", error.remark)
            with contextlib.suppress(OSError):
                too_large.touch()
            return False
        return True

    def _check_split(self, tile: shapely.Polygon, error: IncompleteError) -> None:
        if not re.search("timed out|out of memory", error.remark):
            raise failure("Overpass", f"stopped early ({error.remark})") from None
        self._splits += 1
        if self._splits > MOST_SPLITS or not split(tile):
            raise failure("Overpass", f"cannot serve this area, even in small parts ({error.remark})") from None

    def _fetch(self, layer: _Layer, tile: shapely.Polygon, reply: Path) -> None:
        """Only a sound reply gets its name. What an incomplete one has added comes again with its parts."""
        unchecked = reply.with_suffix(".unchecked")
        try:
            with_retries("Overpass", lambda: layer.fetch(tile, unchecked), self._waits_s)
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


def _is_whole(reply: Path) -> bool:
    """Whether the file is there and its checksum holds."""
    try:
        with gzip.open(reply) as file:
            while file.read(1 << 20):
                pass
    except (OSError, EOFError, zlib.error):
        return False
    return True
