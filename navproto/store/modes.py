"""Which modes of travel a city's map can serve, how to get the others, and what each has learned."""

import shlex
from typing import Any

from ..base.options import MODES
from ..errors import InputError
from ..profiles.modes import PROFILES
from . import city_file
from .built import Built
from .names import has_a_name


def modes_served(built: Built) -> list[str]:
    has_paths = built.manifest.get("has_paths", True)
    return [mode for mode in MODES if has_paths or not PROFILES[mode].uses_paths]


def check_serves(built: Built, mode: str) -> None:
    """It reads no source, so a refusal costs nothing."""
    if mode not in modes_served(built):
        raise InputError(
            f"The {mode} mode needs footways and cycleways, and this city's map has none. {how_to_get_paths(built)}"
        )


def how_to_get_paths(built: Built) -> str:
    """It names no file, since the service passes it on."""
    origin = built.manifest["origin"]
    if "graph" in origin:
        return 'Make the graph with network_type="all", or load a map file.'
    is_named = built.path is not None and has_a_name(built.path)
    add = (
        f"navproto city add {shlex.quote(built.path.stem)} --force"
        if built.path and is_named
        else "navproto city add NAME"
    )
    if "place" in origin:
        return f"Download them with: {add} --paths --place {shlex.quote(origin['place'])}"
    if "bbox" in origin:
        return f"Download them with: {add} --paths --bbox={','.join(map(str, origin['bbox']))}"
    return f'Add it from an OpenStreetMap file, or a graph made with network_type="all": {add} --file PATH'


def lessons_by_mode(built: Built) -> dict[str, dict[str, Any]]:
    """The summaries of the lessons in use. No other mode's network is opened."""
    if built.path is None:
        return {built.mode: built.manifest["learned"]} if "learned" in built.manifest else {}
    with city_file.opened(built.path) as file:
        return file.summaries_by_mode
