"""Asking Nominatim, within https://operations.osmfoundation.org/policies/nominatim/.

Requests name the application, answers are cached, and all processes that share a store keep to one
request a second between them.
"""

import contextlib
import hashlib
import json
import tempfile
import time
from pathlib import Path
from typing import Any

import filelock
import requests
import shapely

from ...base.home import home_folder
from ...base.limits import checked_text
from ...base.progress import log
from ...errors import DownloadError
from .services import USER_AGENT, base_url, check_status, failure, with_retries

INTERVAL_S = 1.0
_RETRY_WAITS_S = (2, 8, 20)
_TIMEOUT_S = 30
_CACHE_S = 30 * 24 * 3600
# Boundaries have thousands of points, and Overpass tests every element against each of them.
_OUTLINE_DEGREES = 0.002


def search(text: str, **parameters: Any) -> list[dict[str, Any]]:
    """Nominatim's hits, each with a `display_name` and a numeric `lat` and `lon`."""
    url, query = base_url("Nominatim") + "/search", {"q": text, "format": "json", "limit": 10, **parameters}
    folder = _cache_folder()
    cached = folder / (hashlib.sha256(json.dumps([url, query]).encode()).hexdigest() + ".json")
    with filelock.FileLock(folder / "lock"):
        with contextlib.suppress(OSError, ValueError):
            if time.time() - cached.stat().st_mtime < _CACHE_S:
                return list(json.loads(cached.read_bytes()))
        reply = with_retries("Nominatim", lambda: _paced_request(url, query, folder / "last-request"), _RETRY_WAITS_S)
        try:
            hits = [
                hit | {"lat": float(hit["lat"]), "lon": float(hit["lon"]), "display_name": str(hit["display_name"])}
                for hit in reply
            ]
        except (KeyError, TypeError, ValueError):
            raise failure("Nominatim", "sent something other than a list of places") from None
        with contextlib.suppress(OSError):
            cached.write_text(json.dumps(hits))
    return hits


def place_area(text: str) -> shapely.Geometry:
    log.info("Looking up %s...", text)
    for hit in search(checked_text("The place", text), polygon_geojson=1):
        if hit.get("geojson", {}).get("type") in ("Polygon", "MultiPolygon"):
            log.info("Found %s", hit["display_name"])
            boundary = shapely.make_valid(shapely.geometry.shape(hit["geojson"]))
            return boundary.buffer(_OUTLINE_DEGREES).simplify(_OUTLINE_DEGREES / 2)
    raise DownloadError(f"Nominatim knows no area called {text!r}. Add its region or country, or use --bbox.")


def _cache_folder() -> Path:
    folder = home_folder() / "nominatim"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "lock").touch()
    except OSError:  # a read-only store must not stop a look-up
        folder = Path(tempfile.mkdtemp(prefix="navproto-"))
        (folder / "last-request").touch()
    return folder


def _paced_request(url: str, query: dict[str, Any], stamp: Path) -> Any:
    if stamp.exists():
        time.sleep(min(INTERVAL_S, max(0.0, stamp.stat().st_mtime + INTERVAL_S + 0.01 - time.time())))
    try:
        headers, hooks = {"User-Agent": USER_AGENT}, {"response": check_status}
        return requests.get(url, query, headers=headers, hooks=hooks, timeout=_TIMEOUT_S).json()
    finally:
        with contextlib.suppress(OSError):
            stamp.touch()
