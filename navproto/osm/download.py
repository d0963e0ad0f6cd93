"""Downloading an area: its roads through OSMnx, then what OSMnx leaves out."""

import contextlib
import math
import socket
import threading
from collections.abc import Iterator
from typing import Any

import osmnx
import requests
import shapely

from ..base.geo import METRES_PER_DEGREE
from ..base.limits import MAX_DOWNLOAD_KM2, checked_text
from ..base.progress import log
from ..errors import DownloadError, InputError
from . import nominatim
from .collector import Collector
from .extract import Extract
from .features import PLACE_KEYS
from .overpass_json import collect_overpass
from .profile import ROAD_CLASSES
from .services import USER_AGENT, base_url, check_status, failure, with_retries

_TIMEOUT_S = 300
# Boundaries have thousands of points, and Overpass tests every element against each of them.
_OUTLINE_DEGREES = 0.002
_ROAD_FILTERS = [f'["highway"~"^({"|".join(ROAD_CLASSES)})$"]', '["route"="ferry"]']
_settings_lock = threading.Lock()


def download_place(text: str) -> Extract:
    log.info("Looking up %s...", text)
    for hit in nominatim.search(checked_text("The place", text), polygon_geojson=1):
        if hit.get("geojson", {}).get("type") in ("Polygon", "MultiPolygon"):
            log.info("Found %s", hit["display_name"])
            boundary = shapely.make_valid(shapely.geometry.shape(hit["geojson"]))
            outline = boundary.buffer(_OUTLINE_DEGREES).simplify(_OUTLINE_DEGREES / 2)
            return _download(outline if outline.geom_type == "Polygon" else outline.convex_hull)
    raise DownloadError(f"Nominatim knows no area called {text!r}. Add its region or country, or use --bbox.")


def download_box(west: float, south: float, east: float, north: float) -> Extract:
    return _download(shapely.box(west, south, east, north))


def _download(area: Any) -> Extract:
    km2 = area.area * (METRES_PER_DEGREE / 1000) ** 2 * math.cos(math.radians(area.centroid.y))
    if km2 > MAX_DOWNLOAD_KM2:
        raise InputError(
            f"The area covers {km2:,.0f} km², and the limit for a download is {MAX_DOWNLOAD_KM2:,} km². "
            "Choose a smaller --bbox, or use an .osm.pbf extract with --file."
        )
    collector = Collector()

    def collect(response: requests.Response, **_: Any) -> None:
        if response.is_redirect:
            return
        try:
            collect_overpass(response.json(), collector)
        except InputError as error:
            raise failure("Overpass", f"sent a reply that cannot be used: {error}") from None

    hooks = {"response": [check_status, collect]}
    log.info("Downloading the roads of %s km²...", f"{km2:,.0f}")
    with _osmnx_settings(hooks):
        with_retries("Overpass", lambda: _request_roads(area))
    log.info("Downloading turn restrictions, addresses and places...")
    url, query = base_url("Overpass") + "/interpreter", {"data": _extras_query(area)}
    headers = {"User-Agent": USER_AGENT}
    with_retries("Overpass", lambda: requests.post(url, query, headers=headers, hooks=hooks, timeout=_TIMEOUT_S))
    return collector.finish()


def _request_roads(area: Any) -> None:
    """The hooks take the raw ways, so OSMnx is told to stop short of building its graph."""
    with contextlib.suppress(InterruptedError):  # the public base of the error that it stops with
        osmnx.graph_from_polygon(area, custom_filter=_ROAD_FILTERS, simplify=False, retain_all=True)


def _extras_query(area: Any) -> str:
    within = '(poly:"' + " ".join(f"{lat:.6f} {lon:.6f}" for lon, lat in area.exterior.coords) + '")'
    places = "".join(f'nwr.named["{key}"];' for key in PLACE_KEYS)
    return (
        f"[out:json][timeout:{_TIMEOUT_S}];"
        f'relation["type"~"^(restriction|associatedStreet|street$)"]{within};out body;'
        f'way["addr:interpolation"]{within};(._;>;);out body;'
        f'nwr["name"]{within}->.named;'
        f'(nwr["addr:housenumber"]{within};{places})->.places;'
        "node.places;out body;(way.places;relation.places;);out tags center;"
    )


@contextlib.contextmanager
def _osmnx_settings(hooks: dict[str, Any]) -> Iterator[None]:
    """OSMnx's settings are global, and it also replaces `socket.getaddrinfo`."""
    ours = {
        "overpass_url": base_url("Overpass"),
        "overpass_rate_limit": False,
        "overpass_settings": "[out:json][timeout:{timeout}]{maxsize}",
        "max_query_area_size": 2e6 * MAX_DOWNLOAD_KM2,
        "use_cache": False,
        "cache_only_mode": True,
        "doh_url_template": None,
        "http_user_agent": USER_AGENT,
        "requests_timeout": _TIMEOUT_S,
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
