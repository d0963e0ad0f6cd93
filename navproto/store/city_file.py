"""A city's file holds what cannot be made again: its source and lessons. docs/internals/store.md has the format."""

import contextlib
import hashlib
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from ..base.options import DEFAULT_MODE, MODES
from ..errors import StoreError
from ..osm.extract import Extract, restored
from .archive import DAMAGE, check_names, read_manifest, read_record, write_manifest, write_record
from .built import FORMAT
from .lessons import Lessons
from .names import has_a_name
from .writing import check_link, new_archive

_FORMAT_2_LESSONS = "learned"
_OLD_DERIVED = ("network/", "gazetteer/", "guide/", "scenery/", "experience/")


def lesson_folders(mode: str) -> tuple[str, str]:
    """Of the lessons that a mode uses, and of those that it had before."""
    return f"lessons/{mode}/current", f"lessons/{mode}/previous"


class DamageError(StoreError):
    """Part of a city's file cannot be read, and neither permissions nor an upgrade would help."""


class CityFile:
    """An open file of any format, seen as the current one. It stays the same if the file is replaced meanwhile.

    In the `manifest`, `id` is new each time that a city is added, and `lessons` has each folder's summary.
    """

    def __init__(self, path: Path, archive: zipfile.ZipFile) -> None:
        self.path, self._archive = path, archive
        self.manifest = manifest = read_manifest(archive)
        if manifest["format"] > FORMAT:
            raise StoreError(
                f"The city {path.stem!r} was stored by a newer navproto, and is left as it is. "
                "Upgrade navproto to open or replace it."
            )
        if manifest["format"] < 3:
            checksums = [member.CRC for member in self._source_members()]
            manifest["id"] = hashlib.sha256(ascii((manifest["built"], checksums)).encode()).hexdigest()[:32]
            manifest["lessons"] = (
                {lesson_folders(DEFAULT_MODE)[0]: manifest.pop("learned")} if "learned" in manifest else {}
            )
            manifest.setdefault("source_format", 1)
        self.id: str = manifest["id"]
        self.summaries: dict[str, dict[str, Any]] = manifest["lessons"]

    @property
    def summaries_by_mode(self) -> dict[str, dict[str, Any]]:
        """Of the lessons in use."""
        folders = {mode: lesson_folders(mode)[0] for mode in MODES}
        return {mode: self.summaries[folder] for mode, folder in folders.items() if folder in self.summaries}

    def source(self) -> Extract:
        with _reading(self.path):
            self._check_names()
            return restored(read_record(self._archive, "source", Extract))

    def lessons(self, folder: str) -> Lessons | None:
        if folder not in self.summaries:
            return None
        try:
            return read_record(self._archive, _FORMAT_2_LESSONS if self.manifest["format"] < 3 else folder, Lessons)
        except DAMAGE as error:
            name = self.path.stem
            mode = folder.split("/")[1]
            current, previous = lesson_folders(mode)
            if folder != current:
                raise DamageError(f"The earlier lessons of {name!r} are damaged ({error!s:.80}).") from None
            learn = f"navproto learn {name if has_a_name(self.path) else self.path}"
            learn += f" --mode {mode}" * (mode != DEFAULT_MODE)
            undo = f"Go back to what it knew before with `{learn} --undo`. Or restore"
            raise DamageError(
                f"What {name!r} learned is damaged ({error!s:.80}). {undo if previous in self.summaries else 'Restore'}"
                f" {self.path} from a backup, or run `{learn} --forget` and teach it again."
            ) from None

    def source_bytes(self) -> dict[str, bytes]:
        """The source's members as they are, to be written again with nothing lost."""
        with _reading(self.path):
            self._check_names()
            return {member.filename: self._archive.read(member) for member in self._source_members()}

    def _source_members(self) -> list[zipfile.ZipInfo]:
        return [member for member in self._archive.infolist() if member.filename.startswith("source/")]

    def _check_names(self) -> None:
        check_names(self._archive, but=(*_OLD_DERIVED, f"{_FORMAT_2_LESSONS}/", "lessons/"))


@contextlib.contextmanager
def opened(path: Path) -> Iterator[CityFile]:
    check_link(path)
    with contextlib.ExitStack() as stack:
        with _reading(path):
            file = CityFile(path, stack.enter_context(zipfile.ZipFile(path)))
        yield file


def read_source(path: Path) -> Extract:
    with opened(path) as file:
        return file.source()


def write(
    path: Path, manifest: dict[str, Any], source: Extract | dict[str, bytes], lessons: dict[str, Lessons]
) -> None:
    """Call it while `locked`. `lessons` go by folder."""
    with new_archive(path) as archive:
        if isinstance(source, Extract):
            write_record(archive, "source", source, compress=True)
        else:
            for name, content in source.items():
                archive.writestr(name, content, zipfile.ZIP_DEFLATED, 1)
        for folder, learned in lessons.items():
            write_record(archive, folder, learned, compress=True)
        summaries = {folder: learned.summary for folder, learned in lessons.items()}
        write_manifest(archive, manifest | {"format": FORMAT, "lessons": summaries})


@contextlib.contextmanager
def _reading(path: Path) -> Iterator[None]:
    try:
        yield
    except FileNotFoundError:
        raise StoreError(f"The city {path.stem!r} has been removed. Add it again, and then repeat this.") from None
    except PermissionError:
        raise StoreError(f"You may not read {path}. Change its permissions, or set NAVPROTO_HOME.") from None
    except DAMAGE as error:
        advice = (
            f"Build it again with: navproto city add {path.stem} --force and its --file, --place or --bbox."
            if has_a_name(path)
            else f"Copy {path} again from where it came, or add the city anew with `navproto city add`."
        )
        raise DamageError(f"The stored city {path.stem!r} is damaged ({error!s:.80}). {advice}") from None
