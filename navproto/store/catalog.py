"""Finding the city that a name, path or graph stands for, and building it if need be."""

import difflib
import hashlib
import os
import re
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ..base.home import home_folder
from ..base.options import DEFAULT_MODE
from ..base.progress import log
from ..base.urls import is_url
from ..errors import InputError, NavprotoError, StoreError
from ..profiles.modes import PROFILES
from . import city_file, derived
from .built import FORMAT, Built, build, gazetteer_for
from .changes import store
from .modes import check_serves
from .names import SUFFIX, checked_name, spelled_as, stored_cities, stored_file
from .origins import Source, presets, read_preset
from .writing import check_link, locked

if TYPE_CHECKING:
    import networkx as nx

CitySource: TypeAlias = "str | os.PathLike[str] | nx.MultiDiGraph"


def open_city(source: CitySource, *, own_speeds: bool = False, for_mode: str = DEFAULT_MODE) -> tuple[str, Built]:
    """The city's name, and its content for the default mode. A preset downloads what it needs `for_mode`."""
    if hasattr(source, "adjacency") and hasattr(source, "graph"):
        return _from_graph(source, own_speeds)
    if own_speeds:
        raise InputError("own_speeds needs a graph. Read a GraphML file with osmnx.load_graphml, and pass that.")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A city is a name, a path or an OSMnx graph, not {type(source).__name__}.")
    text = str(source)
    if isinstance(source, str):
        if stored := stored_file(text):
            return stored.stem, derived.load(stored)
        if name := spelled_as(text, presets()):
            return name, _built_once(name, read_preset(presets()[name]), for_mode)
    path = Path(os.path.expanduser(text))
    if path.suffix.lower() == SUFFIX:
        check_link(path)
    if not os.path.isfile(path):
        raise _unknown_city(text)
    name, suffix = path.name.partition(".")[0] or "city", path.suffix.lower()
    if suffix == SUFFIX:
        return name, derived.load(path)
    return name, _built_once(name, read_preset(path) if suffix == ".toml" else Source("file", path), for_mode)


def _from_graph(G: "nx.Graph", own_speeds: bool) -> tuple[str, Built]:
    from ..sources.files.graphml import read_graph

    try:
        extract = read_graph(G, own_speeds=own_speeds)
    except InputError as error:
        raise InputError(f"Cannot use the graph: {error}.") from None
    return str(G.graph.get("name") or "graph"), build(extract, {"graph": "in memory"})._replace(source=extract)


def in_mode(built: Built, mode: str) -> Built:
    """The same city for another mode of travel. A city that has a file builds it once, and keeps it."""
    check_serves(built, mode)
    if built.source:
        other = build(
            built.source, built.manifest["origin"], profile=PROFILES[mode], gazetteer=gazetteer_for(mode, built)
        )
        return other._replace(source=built.source)
    assert built.path, "a city has a file or its source"
    return derived.load(built.path, mode, like=built)


def is_stored(built: Built) -> bool:
    """Whether the city is a user's own file, rather than a copy that may be built again at any time."""
    return built.path is not None and built.path.parent != (home_folder() / "built").absolute()


def path_of_stored(name: str) -> Path:
    """The file of a city that can keep what it learns."""
    if stored := stored_file(name):
        return stored
    if name.lower().endswith(SUFFIX) and os.path.isfile(name):
        return Path(name)
    if os.path.isfile(name) or spelled_as(name, presets()):
        preset = spelled_as(name, presets())
        source = read_preset(presets()[preset]) if preset else Source("file", Path(name))
        raise StoreError(
            f"Only a stored city keeps what it learns, and {name!r:.100} is not one. "
            f"Store it first: navproto city add NAME {source.options()}"
        )
    raise _unknown_city(name)


def stored_path(name: str) -> Path:
    """The file of a stored city, or of a preset or map file that has been built."""
    if stored := stored_file(name):
        return stored
    if preset := spelled_as(name, presets()):
        if path := built_preset(preset):
            return path
        raise StoreError(f"The preset {preset!r} has not been built. It is built when you first route in it.")
    if os.path.isfile(name) and (copy := _cache_path(Source("file", Path(name)))).exists():
        return copy
    checked_name(name)  # says so if the name is a path
    raise _unknown_city(name)


def built_preset(name: str) -> Path | None:
    try:
        path = _cache_path(read_preset(presets()[name]))
    except NavprotoError:  # its extra is not installed
        return None
    return path if path.exists() else None


def _cache_path(source: Source) -> Path:
    identity = os.fsencode(source.identity())
    return home_folder() / "built" / (hashlib.sha256(identity).hexdigest()[:20] + SUFFIX)


def _built_once(name: str, source: Source, mode: str) -> Built:
    source = source._replace(paths=source.paths or PROFILES[mode].uses_paths)
    path, origin = _cache_path(source), source.origin()
    if built := _reusable(path, origin):
        return built
    with locked(path):
        if built := _reusable(path, origin):  # by the process that held the lock
            return built
        log.info("Building %s; later runs will reuse it.", name)
        return store(path, source, origin, {})


def _reusable(path: Path, origin: dict[str, Any]) -> Built | None:
    """A damaged copy is not: it can be built again. Nor is one that kept less of a file that is still there."""
    try:
        with city_file.opened(path) as file:
            manifest = file.manifest
        # A published extract has paths whether they were asked for or not.
        is_same = manifest["origin"] | {"paths": True} == origin | {"paths": True}
        has_enough = is_same and ("paths" not in origin or manifest.get("has_paths", "paths" in manifest["origin"]))
        is_current = has_enough and not ("file" in origin and manifest["source_format"] < FORMAT)
        return derived.load(path) if is_current else None
    except StoreError:
        return None


def _unknown_city(text: str) -> NavprotoError:
    if is_url(text):
        return InputError("A URL is no city's name. Store its map first: navproto city add NAME --file URL")
    if re.search(r"[/\\]|\.\w+$", text):
        what = "is a folder" if os.path.isdir(text) else "does not exist"
        return InputError(f"The map file {text!r:.200} {what}. Check the path, or see `navproto city list`.")
    near = difflib.get_close_matches(text[:100].lower(), [*stored_cities(), *presets()], cutoff=0.55)
    advice = f"Did you mean {' or '.join(dict.fromkeys(near))}? " if near else ""
    return StoreError(
        f"No city is called {text!r:.100}. {advice}See `navproto city list`, or add one with `navproto city add`."
    )
