"""Stored cities: one file each, replaced atomically. docs/architecture.md describes the format."""

import contextlib
import io
import json
import re
import tokenize
import unicodedata
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..base.atomic import TEMPORARY_PREFIX, replacing
from ..base.home import home_folder
from ..base.progress import log
from ..directions.guide import Guide
from ..errors import InputError, StoreError
from ..kernels.core.layout import LINK
from ..network.network import Network
from ..osm.extract import Extract, Scenery, restored
from ..places.records import Gazetteer
from ..routing.experience import Experience
from .archive import read_record, write_record
from .built import BUILD, FORMAT, OLD_SOURCE_NOTE, Built, build, with_lessons
from .lessons import Lessons

SUFFIX = ".navproto"

_DAMAGE = (zipfile.BadZipFile, zlib.error, tokenize.TokenError, KeyError, ValueError, TypeError, EOFError, OSError,
           RuntimeError, SyntaxError, MemoryError)  # fmt: skip
_LONGEST_NAME_BYTES = 120


def is_city_name(name: str) -> bool:
    return bool(re.fullmatch(r"[^\W_][\w .'()+-]*(?<![ .])", name)) and len(name.encode()) <= _LONGEST_NAME_BYTES


def city_path(name: str) -> Path:
    name = unicodedata.normalize("NFC", name)
    if not is_city_name(name):
        raise InputError(
            f"{name!r:.80} cannot be a city's name. Use a short one of letters, digits and hyphens, not a path."
        )
    return home_folder() / "cities" / (name + SUFFIX)


def stored_names() -> list[str]:
    return sorted(path.stem for path in (home_folder() / "cities").glob(f"[!.]*{SUFFIX}"))


@contextlib.contextmanager
def writing(path: Path) -> Iterator[None]:
    """Holds the city's lock, which the system frees if the process dies."""
    import filelock

    work = _work_folder(path)
    try:
        work.mkdir(parents=True, exist_ok=True)
        lock = filelock.FileLock(work / "lock")
        try:
            lock.acquire(timeout=0)
        except filelock.Timeout:
            log.info("Waiting for another build of %s...", path.stem)
            lock.acquire()
    except OSError as error:
        raise _unwritable(error) from None
    try:
        yield
    finally:
        lock.release()


def save(path: Path, built: Built, extract: Extract, lessons: Lessons | None = None) -> None:
    """Call it while `writing`. `built` must be `with_lessons`."""
    work = _work_folder(path)
    try:
        for leftover in work.glob(f"{TEMPORARY_PREFIX}*"):  # of a build that was killed
            leftover.unlink()
        with replacing(path, work) as temporary, zipfile.ZipFile(temporary, "w") as archive:
            _write_built(archive, built)
            write_record(archive, "source", extract, compress=True)
            if lessons:
                write_record(archive, "learned", lessons, compress=True)
    except OSError as error:
        raise _unwritable(error) from None


def remove(path: Path) -> None:
    with writing(path):
        try:
            path.unlink(missing_ok=True)
        except OSError as error:
            raise _unwritable(error) from None


def read_manifest(path: Path) -> dict[str, Any]:
    with _opened(path) as (_, manifest):
        return manifest


def read_source(path: Path) -> Extract:
    with _opened(path) as (archive, _):
        return restored(read_record(archive, "source", Extract))


def read_lessons(path: Path) -> Lessons | None:
    with _opened(path) as (archive, manifest):
        return read_record(archive, "learned", Lessons) if "learned" in manifest else None


def load(path: Path) -> Built:
    with _opened(path) as (archive, manifest):
        if manifest["build"] == BUILD:
            return _read_built(archive, manifest)._replace(path=path)
    extract, lessons = read_source(path), read_lessons(path)
    built = with_lessons(_rebuilt(path, manifest, extract), lessons)
    with contextlib.suppress(StoreError), writing(path):  # a read-only store still opens
        if read_manifest(path) == manifest:
            save(path, built, extract, lessons)
    return built._replace(path=path)


def replace_lessons(path: Path, lessons: Lessons | None) -> None:
    """They go to the city that is stored now, even if that has been added again since they were learned."""
    with writing(path):
        if not path.exists():
            raise StoreError(f"The city {path.stem!r} has been removed. Add it again, and then repeat this.")
        with _opened(path) as (archive, manifest):
            current = _read_built(archive, manifest, learned=False) if manifest["build"] == BUILD else None
        extract = read_source(path)
        save(path, with_lessons(current or _rebuilt(path, manifest, extract), lessons), extract, lessons)


def _rebuilt(path: Path, manifest: dict[str, Any], extract: Extract) -> Built:
    log.info("Updating %s from its stored source...", path.stem)
    if manifest["format"] == 1:
        log.warning("%s: %s", path.stem, OLD_SOURCE_NOTE)
    return build(extract, manifest["origin"], manifest.get("source_format", 1))


def to_bytes(built: Built) -> bytes:
    """A city without its source, to send to another process."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        _write_built(archive, built)
    return buffer.getvalue()


def from_bytes(data: bytes) -> Built:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        manifest = json.loads(archive.read("manifest.json"))
        if manifest["build"] != BUILD:
            raise StoreError("The city was sent by another version of navproto. Install the same one everywhere.")
        return _read_built(archive, manifest)


def _write_built(archive: zipfile.ZipFile, built: Built) -> None:
    archive.writestr("manifest.json", json.dumps(built.manifest, indent=1))
    write_record(archive, "network", built.network)
    write_record(archive, "gazetteer", built.gazetteer)
    write_record(archive, "guide", built.guide)
    write_record(archive, "scenery", built.scenery)
    if built.experience:
        write_record(archive, "experience", built.experience)


def _read_built(archive: zipfile.ZipFile, manifest: dict[str, Any], *, learned: bool = True) -> Built:
    has_experience = learned and "experience/spread.npy" in archive.NameToInfo
    return Built(
        manifest,
        read_record(archive, "network", Network, (LINK,)),
        read_record(archive, "gazetteer", Gazetteer),
        read_record(archive, "guide", Guide),
        read_record(archive, "scenery", Scenery),
        read_record(archive, "experience", Experience) if has_experience else None,
    )


@contextlib.contextmanager
def _opened(path: Path) -> Iterator[tuple[zipfile.ZipFile, dict[str, Any]]]:
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(archive.read("manifest.json"))
            if manifest["format"] > FORMAT:
                raise StoreError(f"The city {path.stem!r} was stored by a newer navproto. Upgrade navproto to open it.")
            yield archive, manifest
    except PermissionError:
        raise StoreError(f"You may not read {path}. Change its permissions, or set NAVPROTO_HOME.") from None
    except _DAMAGE as error:
        raise StoreError(
            f"The stored city {path.stem!r} is damaged ({error!s:.80}). "
            f"Build it again with: navproto city add {path.stem} --force and its --file, --place or --bbox."
        ) from None


def _work_folder(path: Path) -> Path:
    return path.parent / ".work" / path.stem


def _unwritable(error: OSError) -> StoreError:
    return StoreError(
        f"Cannot write to the store in {home_folder()}: {error.strerror or error}. Nothing in it was changed. "
        "Make room, or set NAVPROTO_HOME to a folder you can write to."
    )
