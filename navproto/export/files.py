"""Saving a trip in the format that a file's extension names."""

import os
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING

from ..base.atomic import replacing
from ..errors import InputError
from ..store.built import Built
from .geodata import to_gdf, to_geojson, write_geopackage
from .gpx import to_gpx
from .text import Trip

if TYPE_CHECKING:
    import folium

FORMATS = (".html", ".geojson", ".gpx", ".gpkg")


def checked_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike) or "\0" in str(path):
        raise InputError(f"{path!r:.80} is not a file name.")
    return Path(path)


def check_output(path: Path, formats: Collection[str] = FORMATS) -> None:
    """Refuse before any work is done."""
    if path.suffix.lower() not in formats:
        raise InputError(f"Cannot tell the format of {path}. End its name in one of: {', '.join(formats)}.")
    if not os.path.isdir(path.parent):
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}. Create it first.")
    if os.path.isdir(path):
        raise InputError(f"Cannot write {path}: it is a folder. Choose another name.")


def unwritable(path: Path, error: OSError) -> InputError:
    return InputError(f"Cannot write {path}: {error.strerror or error}. Make room, or choose another place.")


def render(suffix: str, trip: Trip, built: Built) -> str:
    """The text of an .html, .geojson or .gpx file."""
    if suffix == ".html":
        from .city_map import page_text
        from .folium_map import route_map

        return page_text(route_map(trip, built))
    return to_gpx(trip) if suffix == ".gpx" else to_geojson(trip)


def save(path: Path, trip: Trip, built: Built) -> None:
    check_output(path)
    suffix = path.suffix.lower()
    try:
        with replacing(path) as temporary:
            if suffix == ".gpkg":
                write_geopackage(to_gdf(trip), temporary)
            else:
                temporary.write_text(render(suffix, trip, built), "utf-8", "replace")
    except OSError as error:
        raise unwritable(path, error) from None


def save_map(path: Path, page: "folium.Map") -> None:
    from .city_map import page_text

    try:
        with replacing(path) as temporary:
            temporary.write_text(page_text(page), "utf-8", "replace")
    except OSError as error:
        raise unwritable(path, error) from None
