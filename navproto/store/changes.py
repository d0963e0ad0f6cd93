"""Adding and removing cities, and changing what they have learned. No change loses lessons unasked."""

import contextlib
import shutil
import uuid
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ..base.atomic import replacing
from ..base.garbage import collecting_seldom
from ..base.options import DEFAULT_MODE
from ..base.progress import log
from ..errors import StoreError
from ..profiles.modes import PROFILES
from . import city_file, derived
from .built import Built, build, with_lessons
from .city_file import CityFile, DamageError, lesson_folders
from .lessons import Lessons
from .names import city_path
from .origins import Source
from .writing import locked, reporting_failure

Summary = dict[str, Any]


def add_city(name: str, source: Source, *, force: bool = False) -> Built:
    """A city that it replaces hands on its lessons, and the spelling of its name."""
    origin = source.origin()
    with locked(city_path(name)):
        path = city_path(name)  # the process that held the lock may have added it in another case
        if not path.exists():
            return store(path, source, origin, {})
        if not force:
            raise StoreError(f"A city called {path.stem!r} is stored already. Add --force to replace it.")
        return store(path, source, origin, _lessons_to_hand_on(path))


def needs_paths(name: str) -> bool:
    """Whether a stored city was downloaded with paths, or has lessons that are of no use without them."""
    with contextlib.suppress(StoreError), city_file.opened(city_path(name)) as file:
        return "paths" in file.manifest["origin"] or any(PROFILES[mode].uses_paths for mode in file.summaries_by_mode)
    return False


@collecting_seldom()
def store(path: Path, source: Source, origin: dict[str, Any], lessons: dict[str, Lessons]) -> Built:
    """Builds a city and writes it over whatever is at `path`. Call it while `locked`."""
    old_id = _id_of(path)
    with source.opened() as extract:
        built = build(extract, origin)
        built = built._replace(manifest=built.manifest | {"id": uuid.uuid4().hex}, path=path.absolute())
        taught = with_lessons(built, lessons.get(lesson_folders(built.mode)[0]))
        city_file.write(path, built.manifest, extract, lessons)
    if old_id:
        derived.drop(old_id)
    derived.keep_build(built)
    derived.keep_experience(taught)
    return taught


def remove_city(path: Path) -> None:
    """Of a link, only the link is removed."""
    with contextlib.nullcontext() if path.is_symlink() else locked(path), reporting_failure(path):
        city_id = _id_of(path)
        path.unlink(missing_ok=True)
    if city_id:
        derived.drop(city_id)


def check_still_stored(path: Path, city_id: str) -> None:
    """Raises unless `path` holds the very city that was opened from it, and can be written anew."""
    with city_file.opened(path) as file:
        _check_id(file, city_id)
        file.source_bytes()


def teach(path: Path, city_id: str, lessons: Lessons, mode: str) -> Summary | None:
    """Stores a mode's new lessons, and returns the summary of those that they replace."""

    def change(file: CityFile) -> dict[str, Lessons]:
        _check_id(file, city_id)
        return _stepped_back(file, mode) | {lesson_folders(mode)[0]: lessons}

    return _change_lessons(path, mode, change)[0]


def forget(path: Path, mode: str = DEFAULT_MODE) -> bool:
    """Whether there was anything to forget."""
    current, _ = lesson_folders(mode)
    had, _ = _change_lessons(path, mode, lambda file: _stepped_back(file, mode) if current in file.summaries else None)
    return had is not None


def undo(path: Path, mode: str = DEFAULT_MODE) -> Summary | None:
    """Swaps the lessons with those before, either of which may be none. Returns the summary of those now in use."""
    current, previous = lesson_folders(mode)

    def change(file: CityFile) -> dict[str, Lessons]:
        if current not in file.summaries and previous not in file.summaries:
            raise StoreError(f"{path.stem} has learned nothing for {mode} trips, so there is nothing to undo.")
        earlier, lessons = file.lessons(previous), _readable_lessons(file)
        swapped = {current: earlier, previous: lessons.get(current)}
        return {folder: learned for folder, learned in (lessons | swapped).items() if learned}

    return _change_lessons(path, mode, change)[1]


def _change_lessons(
    path: Path, mode: str, change: Callable[[CityFile], dict[str, Lessons] | None]
) -> tuple[Summary | None, Summary | None]:
    """`change` gives all the lessons to store, or None for no change. Returns the mode's before and after."""
    current, _ = lesson_folders(mode)
    with locked(path) as target:
        with city_file.opened(path) as file:
            before, lessons = file.summaries.get(current), change(file)
            if lessons is None:
                return before, before
            source = file.source_bytes()
        city_file.write(target, file.manifest, source, lessons)
        derived.drop_experience(file.id, mode)
    return before, lessons[current].summary if current in lessons else None


def _stepped_back(file: CityFile, mode: str) -> dict[str, Lessons]:
    """The lessons in use become the previous ones. If they are damaged or there are none, the previous ones stay."""
    lessons, (current, previous) = _readable_lessons(file), lesson_folders(mode)
    if current in lessons:
        lessons[previous] = lessons.pop(current)
    return lessons


def _lessons_to_hand_on(path: Path) -> dict[str, Lessons]:
    """A city that is of a newer format, or may not be read, raises."""
    try:
        with city_file.opened(path) as file:
            return _readable_lessons(file)
    except DamageError:
        _keep_damaged(path)
        return {}


def _readable_lessons(file: CityFile) -> dict[str, Lessons]:
    lessons = {}
    for folder in file.summaries:
        with contextlib.suppress(DamageError):
            if learned := file.lessons(folder):
                lessons[folder] = learned
    if len(lessons) < len(file.summaries):
        _keep_damaged(file.path)
    return lessons


def _keep_damaged(path: Path) -> None:
    """What seems damaged may be a passing fault of the disk, or be mended with a zip tool."""
    target = path.resolve()
    with reporting_failure(target):
        copy = target.with_name(f"{target.name}.damaged-{target.stat().st_mtime_ns // 10**6}")
        with replacing(copy) as temporary:
            shutil.copyfile(target, temporary)
    log.warning("Some of what %s may have learned cannot be read. Its damaged file is kept as %s.", path.stem, copy)


def _check_id(file: CityFile, city_id: str) -> None:
    if file.id != city_id:
        raise StoreError(
            f"The city {file.path.stem!r} has been replaced since it was opened, so nothing was stored in it. "
            "Open it again, and then repeat this."
        )


def _id_of(path: Path) -> str | None:
    with contextlib.suppress(StoreError), city_file.opened(path) as file:
        return file.id
    return None
