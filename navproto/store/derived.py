"""The cache of what is built from a city's file. Whatever is missing, old or damaged in it is built again."""

import contextlib
import hashlib
import io
import shutil
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ..base.home import home_folder
from ..base.options import DEFAULT_MODE
from ..base.progress import log
from ..directions.guide import Guide
from ..errors import StoreError
from ..kernels.core.layout import LINK
from ..network.map_edge import MapEdge
from ..network.network import Network
from ..network.sizing import Sizing
from ..osm.extract import Scenery
from ..places.records import Gazetteer
from ..profiles.modes import PROFILES
from ..routing.experience import Experience
from . import city_file
from .archive import DAMAGE, check_names, read_manifest, read_record, write_manifest, write_record
from .built import BUILD, OLD_SOURCE_NOTE, Built, build, gazetteer_for, with_lessons
from .city_file import CityFile, lesson_folders
from .writing import locked, new_archive

# A build takes these from the city's file, so that building it again does not make it seem another city.
_OF_THE_CITY = ("id", "format", "built", "origin")
# Earlier builds kept a network for each size of vehicle, which nothing reads or replaces now.
_DISUSED = ("sized-*.zip", "size-limits.zip")


def load(path: Path, mode: str = DEFAULT_MODE, like: Built | None = None) -> Built:
    """Opens a city's file, which is only read. It must still hold the city that is open as `like`."""
    current, _ = lesson_folders(mode)
    with city_file.opened(path) as file:
        if like:
            check_unchanged(file, like)
        built = kept_build(file.id, mode, lambda: _built_again(file, mode, gazetteer_for(mode, like)))
        manifest = built.manifest | {key: file.manifest[key] for key in _OF_THE_CITY}
        built = built._replace(manifest=manifest, path=path.absolute())
        if current not in file.summaries:
            return built
        if experience := _cached_experience(file.id, mode, file.summaries[current]):
            return built._replace(manifest=manifest | {"learned": file.summaries[current]}, experience=experience)
        built = with_lessons(built, file.lessons(current))
    keep_experience(built)
    return built


def check_unchanged(file: CityFile, opened: Built) -> None:
    if file.id != opened.manifest["id"]:
        raise StoreError(f"The city {file.path.stem!r} has been replaced since it was opened. Open it again.")


def keep_build(built: Built) -> None:
    """`built` has no lessons yet."""
    path = _build_file(built.manifest["id"], built.mode)
    with _if_possible(), locked(path), new_archive(path) as archive:
        _write_built(archive, built)


def keep_experience(built: Built) -> None:
    if built.experience:
        path = _experience_file(built.manifest["id"], built.mode)
        with contextlib.suppress(StoreError), locked(path), new_archive(path) as archive:  # it is quick to make again
            write_record(archive, "experience", built.experience)
            write_manifest(archive, {"build": BUILD, "learned": built.manifest["learned"]})


def drop(city_id: str) -> None:
    shutil.rmtree(folder_of(city_id), ignore_errors=True)


def drop_experience(city_id: str, mode: str) -> None:
    with contextlib.suppress(OSError):
        _experience_file(city_id, mode).unlink()


def folder_of(city_id: str) -> Path:
    """The id is hashed because it comes from a file, and so could be a path."""
    return home_folder() / "derived" / hashlib.sha256(ascii(city_id).encode()).hexdigest()[:20]


def _build_file(city_id: str, mode: str) -> Path:
    return folder_of(city_id) / f"{mode}.zip"


def _experience_file(city_id: str, mode: str) -> Path:
    return folder_of(city_id) / f"{mode}-experience.zip"


def to_bytes(built: Built) -> bytes:
    """A city without its source, to send to another process."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        _write_built(archive, built)
    return buffer.getvalue()


def from_bytes(data: bytes) -> Built:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if built := _read_built(archive):
            return built
    raise StoreError("The city was sent by another version of navproto. Install the same one everywhere.")


def kept_build(city_id: str, name: str, make: Callable[[], Built]) -> Built:
    """The city's cached build of this name. If there is none, it is made and kept."""
    if built := _cached_build(city_id, name):
        return built
    path = _build_file(city_id, name)
    with contextlib.ExitStack() as stack:
        is_writable = False
        with _if_possible():
            is_writable = bool(stack.enter_context(locked(path)))
        if built := _cached_build(city_id, name):  # by the process that held the lock
            return built
        built = make()
        if is_writable:
            _drop_disused(city_id)
            with _if_possible(), new_archive(path) as archive:
                _write_built(archive, built)
        return built


def _drop_disused(city_id: str) -> None:
    with contextlib.suppress(OSError):
        for pattern in _DISUSED:
            for path in list(folder_of(city_id).glob(pattern)):
                path.unlink()


def _built_again(file: CityFile, mode: str, gazetteer: Gazetteer | None) -> Built:
    manifest = file.manifest
    if mode == DEFAULT_MODE:
        log.info("Updating %s from its stored source...", file.path.stem)
    else:
        log.info("Building the %s network; later runs will reuse it.", mode)
    if manifest["source_format"] == 1:
        log.warning("%s: %s", file.path.stem, OLD_SOURCE_NOTE)
    return build(file.source(), manifest["origin"], manifest["source_format"], PROFILES[mode], gazetteer)


@contextlib.contextmanager
def _if_possible() -> Iterator[None]:
    """A city still opens from a store that is read-only or full."""
    try:
        yield
    except StoreError as error:
        log.warning("%s Until then, the city is built again each time that it is opened.", error)


def _cached_build(city_id: str, mode: str) -> Built | None:
    with contextlib.suppress(*DAMAGE), zipfile.ZipFile(_build_file(city_id, mode)) as archive:
        check_names(archive)
        return _read_built(archive)
    return None


def _cached_experience(city_id: str, mode: str, summary: dict[str, Any]) -> Experience | None:
    with contextlib.suppress(*DAMAGE), zipfile.ZipFile(_experience_file(city_id, mode)) as archive:
        if read_manifest(archive) == {"build": BUILD, "learned": summary}:
            return read_record(archive, "experience", Experience)
    return None


def _write_built(archive: zipfile.ZipFile, built: Built) -> None:
    write_record(archive, "network", built.network)
    write_record(archive, "gazetteer", built.gazetteer)
    write_record(archive, "guide", built.guide)
    write_record(archive, "scenery", built.scenery)
    write_record(archive, "map_edge", built.map_edge)
    if built.experience:
        write_record(archive, "experience", built.experience)
    if built.sizing:
        write_record(archive, "sizing", built.sizing)
    write_manifest(archive, built.manifest)


def _read_built(archive: zipfile.ZipFile) -> Built | None:
    """None if another version built it."""
    manifest = read_manifest(archive)
    if manifest["build"] != BUILD:
        return None
    return Built(
        manifest,
        read_record(archive, "network", Network, (LINK,)),
        read_record(archive, "gazetteer", Gazetteer),
        read_record(archive, "guide", Guide),
        read_record(archive, "scenery", Scenery),
        read_record(archive, "map_edge", MapEdge),
        read_record(archive, "experience", Experience) if "experience/spread.npy" in archive.NameToInfo else None,
        sizing=read_record(archive, "sizing", Sizing) if "sizing/gate.npy" in archive.NameToInfo else None,
    )
