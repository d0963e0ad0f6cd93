"""Single requests to Overpass. A reply goes straight to a gzip file, so its size costs no memory."""

import contextlib
import functools
import gzip
import html
import itertools
import re
import socket
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import osmnx
import requests
import shapely

from ...base import limits
from ..files.overpass_json import IncompleteError
from . import queries
from .kept_folder import saving_in
from .selecting import tag_filter
from .services import RATE_LIMITED, USER_AGENT, BusyError, base_url, check_status, failure
from .tiles import reach_of

# The server may queue a query, and then run it for its whole time-out, before it sends a byte.
_SILENCE_S = queries.TIMEOUT_S + 60
_settings_lock = threading.Lock()


class _SavedError(Exception):
    """Stops OSMnx once the reply is saved: its graph would lose tags and directions that the profile needs."""


def fetch_streets(tile: shapely.Polygon, memory_mib: int, path: Path) -> None:
    with _osmnx_settings(memory_mib, _hooks(path)), contextlib.suppress(_SavedError):
        osmnx.graph_from_polygon(tile, custom_filter=tag_filter(queries.STREETS))


def fetch_details(points: list[shapely.Point], tile: shapely.Polygon, memory_mib: int, path: Path) -> None:
    """It includes the areas that enclose those of the points that are in the tile."""
    _fetch(queries.details_query(tile, reach_of(tile), filter(tile.intersects, points)), memory_mib, path)


def fetch_paths(tile: shapely.Polygon, memory_mib: int, path: Path) -> None:
    _fetch(queries.paths_query(reach_of(tile)), memory_mib, path)


def _fetch(query: str, memory_mib: int, path: Path) -> None:
    url, form = base_url("Overpass") + "/interpreter", {"data": f"{queries.settings(memory_mib)};{query}"}
    with contextlib.suppress(_SavedError):
        requests.post(url, form, headers={"User-Agent": USER_AGENT}, hooks=_hooks(path), timeout=_SILENCE_S)


def _hooks(path: Path) -> dict[str, Callable[..., None]]:
    return {"response": functools.partial(_save, path)}


def _save(path: Path, response: requests.Response, **_: Any) -> None:
    if response.is_redirect:
        return
    with response:
        chunks = response.iter_content(1 << 16)
        head = next(chunks, b"")
        while len(head) < 4096 and (more := next(chunks, b"")):
            head += more
        _check_reply(response, head)
        _write(path, itertools.chain([head], chunks))
    raise _SavedError


def _write(path: Path, chunks: Iterator[bytes]) -> None:
    with saving_in(path.parent), gzip.open(path, "wb", compresslevel=1) as file:
        for chunk in chunks:
            file.write(chunk)
            if file.tell() > limits.MAX_UNPACKED_BYTES:
                raise failure("Overpass", f"sent a reply of over {limits.MAX_UNPACKED_BYTES / 1024**3:g} GB")


def _check_reply(response: requests.Response, head: bytes) -> None:
    """Overpass explains a refusal in a web page, which may come with any status."""
    is_page = head.lstrip().startswith(b"<")
    page = html.unescape(re.sub(r"<[^>]*>", "", head.decode(errors="replace"))) if is_page else ""
    if "duplicate_query" in page:
        raise BusyError("duplicate_query", "it has had this query too often in the last minutes, from anybody")
    if response.ok and "::rate_limited" in page:
        raise BusyError("rate_limited", RATE_LIMITED)
    if response.ok and (busy := re.search("(?<=::)timeout|protocol_error", page)):
        raise BusyError(busy[0])
    if (error := re.search(r"Error: *(.+)", page)) and response.status_code in (200, 400):
        if "out of memory" in error[1]:
            raise IncompleteError(error[1])
        raise failure("Overpass", f"refused the request ({error[1].strip()[:200]!r})")
    check_status(response)
    if is_page:
        raise failure("Overpass", "sent a web page, not JSON")


@contextlib.contextmanager
def _osmnx_settings(memory_mib: int, hooks: dict[str, Any]) -> Iterator[None]:
    """OSMnx's settings are global, and it also replaces `socket.getaddrinfo`."""
    ours = {
        "overpass_url": base_url("Overpass"),
        "overpass_rate_limit": False,
        "overpass_settings": queries.settings(memory_mib),
        "max_query_area_size": float("inf"),
        "use_cache": False,
        "doh_url_template": None,
        "http_user_agent": USER_AGENT,
        "requests_timeout": _SILENCE_S,
        "requests_kwargs": {"hooks": hooks},
    }
    with _settings_lock:
        theirs, resolver = {name: getattr(osmnx.settings, name) for name in ours}, socket.getaddrinfo
        vars(osmnx.settings).update(ours)
        try:
            yield
        finally:
            vars(osmnx.settings).update(theirs)
            socket.getaddrinfo = resolver
