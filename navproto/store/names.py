"""The names of stored cities. Case does not tell two apart, since on many file systems it cannot."""

import os
import re
import unicodedata
from collections.abc import Collection
from pathlib import Path

from ..base.home import home_folder
from ..errors import InputError, StoreError

SUFFIX = ".navproto"

_LONGEST_NAME_BYTES = 120


def checked_name(name: str) -> str:
    name = unicodedata.normalize("NFC", name)
    if not re.fullmatch(r"[^\W_][\w .'()+-]*(?<![ .])", name) or len(name.encode()) > _LONGEST_NAME_BYTES:
        raise InputError(
            f"{name!r:.80} cannot be a city's name. Use a short one of letters, digits and hyphens, not a path."
        )
    return name


def stored_cities() -> dict[str, Path]:
    """Their files by name, with links that lead nowhere."""
    check_folder(_cities_folder())
    return {path.stem: path for path in sorted(_cities_folder().glob(f"[!.]*{SUFFIX}"))}


def has_a_name(path: Path) -> bool:
    """Whether a command that is given `path.stem` acts on this file. For any other, it would act on a namesake."""
    return path.parent.resolve() == _cities_folder().resolve()


def check_folder(folder: Path) -> None:
    """A folder on a disk that is not connected is never taken for an empty one, nor made anew."""
    if link := next(filter(leads_nowhere, (folder, *folder.parents)), None):
        raise StoreError(
            f"The folder {link} is a link to {link.readlink()}, which is not there. "
            "Connect its disk, or delete the link."
        )


def leads_nowhere(path: Path) -> bool:
    return os.path.islink(path) and not os.path.exists(path)  # noqa: PTH110, PTH114 (these never raise)


def stored_file(name: str) -> Path | None:
    cities = stored_cities()
    return cities[found] if (found := spelled_as(name, cities)) else None


def city_path(name: str) -> Path:
    """The file that the city of this name has, or would get."""
    name = checked_name(name)
    return stored_file(name) or _cities_folder() / (name + SUFFIX)


def spelled_as(text: str, names: Collection[str]) -> str | None:
    """The one of `names` that is meant. An older store may hold several that differ only in case."""
    if text in names:
        return text
    alike = [name for name in names if folded(name) == folded(text)]
    if len(alike) > 1:
        raise StoreError(f"{text!r} could be the city {' or '.join(map(repr, alike))}. Spell it as one of them.")
    return alike[0] if alike else None


def folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold()


def _cities_folder() -> Path:
    return home_folder() / "cities"
