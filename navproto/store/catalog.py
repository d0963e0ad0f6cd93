"""Finding the city that a name, path or graph stands for, and building it if need be."""

import difflib
import hashlib
import os
import re
import unicodedata
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ..base.home import home_folder
from ..base.progress import log
from ..errors import InputError, NavprotoError, StoreError
from . import city_file
from .built import FORMAT, Built, build, with_lessons
from .lessons import Lessons
from .origins import Source, presets, read_preset

if TYPE_CHECKING:
    import networkx as nx

CitySource: TypeAlias = "str | os.PathLike[str] | nx.MultiDiGraph"


def open_city(source: CitySource, *, own_speeds: bool = False) -> tuple[str, Built]:
    """The city's name and content."""
    if hasattr(source, "adjacency") and hasattr(source, "graph"):
        return _from_graph(source, own_speeds)
    if own_speeds:
        raise InputError("own_speeds needs a graph. Read a GraphML file with osmnx.load_graphml, and pass that.")
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"A city is a name, a path or an OSMnx graph, not {type(source).__name__}.")
    text = str(source)
    if isinstance(source, str):
        if name := _spelled_as(text, city_file.stored_names()):
            return name, city_file.load(city_file.city_path(name))
        if name := _spelled_as(text, list(presets())):
            return name, _built_once(name, read_preset(presets()[name]))
    path = Path(os.path.expanduser(text))
    if not os.path.isfile(path):
        raise _unknown_city(text)
    name, suffix = path.name.partition(".")[0] or "city", path.suffix.lower()
    if suffix == city_file.SUFFIX:
        return name, city_file.load(path)
    return name, _built_once(name, read_preset(path) if suffix == ".toml" else Source("file", path))


def _from_graph(G: "nx.Graph", own_speeds: bool) -> tuple[str, Built]:
    from ..sources.files.graphml import read_graph

    try:
        extract = read_graph(G, own_speeds=own_speeds)
    except InputError as error:
        raise InputError(f"Cannot use the graph: {error}.") from None
    return str(G.graph.get("name") or "graph"), build(extract, {"graph": "in memory"})


def add_city(name: str, source: Source, *, force: bool = False) -> dict[str, Any]:
    """Build and store a city, and return its manifest."""
    path = city_file.city_path(name)
    origin = source.origin()
    with city_file.writing(path):
        if path.exists() and not force:
            raise StoreError(f"A city called {name!r} is stored already. Add --force to replace it.")
        lessons = _lessons_to_keep(path) if path.exists() else None
        with source.opened() as extract:
            built = with_lessons(build(extract, origin), lessons)
            city_file.save(path, built, extract, lessons)
    return built.manifest


def _lessons_to_keep(path: Path) -> Lessons | None:
    try:
        return city_file.read_lessons(path)
    except StoreError:
        log.warning("The stored %s cannot be read, so anything that it learned must be learned again.", path.stem)
        return None


def is_stored(built: Built) -> bool:
    """Whether the city is a user's own file, rather than a copy that may be built again at any time."""
    return built.path is not None and built.path.parent != home_folder() / "built"


def path_of_stored(name: str) -> Path:
    """The file of a city that can keep what it learns."""
    if stored := _spelled_as(name, city_file.stored_names()):
        return city_file.city_path(stored)
    if name.lower().endswith(city_file.SUFFIX) and os.path.isfile(name):
        return Path(name)
    if os.path.isfile(name) or _spelled_as(name, list(presets())):
        raise StoreError(
            f"Only a stored city keeps what it learns, and {name!r:.100} is not one. "
            "Store it first, with `navproto city add NAME` and --file, --place or --bbox."
        )
    raise _unknown_city(name)


def stored_path(name: str) -> Path:
    """The file of a stored city, or of a preset or map file that has been built."""
    if stored := _spelled_as(name, city_file.stored_names()):
        return city_file.city_path(stored)
    if preset := _spelled_as(name, list(presets())):
        if path := built_preset(preset):
            return path
        raise StoreError(f"The preset {preset!r} has not been built. It is built when you first route in it.")
    if os.path.isfile(name) and (copy := _cache_path(Source("file", Path(name)))).exists():
        return copy
    city_file.city_path(name)  # says so if the name is a path
    raise _unknown_city(name)


def built_preset(name: str) -> Path | None:
    try:
        path = _cache_path(read_preset(presets()[name]))
    except NavprotoError:  # its extra is not installed
        return None
    return path if path.exists() else None


def _cache_path(source: Source) -> Path:
    identity = os.fsencode(str(source.origin()[source.kind]))
    return home_folder() / "built" / (hashlib.sha256(identity).hexdigest()[:20] + city_file.SUFFIX)


def _built_once(name: str, source: Source) -> Built:
    path, origin = _cache_path(source), source.origin()
    if built := _reusable(path, origin):
        return built
    with city_file.writing(path):
        if built := _reusable(path, origin):  # by the process that held the lock
            return built
        log.info("Building %s; later runs will reuse it.", name)
        with source.opened() as extract:
            built = build(extract, origin)
            city_file.save(path, built, extract)
    return built._replace(path=path)


def _reusable(path: Path, origin: dict[str, Any]) -> Built | None:
    """A damaged copy is not: it can be built again. Nor is one that kept less of a file that is still there."""
    try:
        manifest = city_file.read_manifest(path)
        is_current = manifest["origin"] == origin and not ("file" in origin and manifest["format"] < FORMAT)
        return city_file.load(path) if is_current else None
    except StoreError:
        return None


def _spelled_as(text: str, names: list[str]) -> str | None:
    wanted = unicodedata.normalize("NFC", text)
    return wanted if wanted in names else next((name for name in names if name.casefold() == wanted.casefold()), None)


def _unknown_city(text: str) -> NavprotoError:
    if re.search(r"[/\\]|\.\w+$", text):
        what = "is a folder" if os.path.isdir(text) else "does not exist"
        return InputError(f"The map file {text!r:.200} {what}. Check the path, or see `navproto city list`.")
    near = difflib.get_close_matches(text[:100].lower(), [*city_file.stored_names(), *presets()], cutoff=0.55)
    advice = f"Did you mean {' or '.join(dict.fromkeys(near))}? " if near else ""
    return StoreError(
        f"No city is called {text!r:.100}. {advice}See `navproto city list`, or add one with `navproto city add`."
    )
