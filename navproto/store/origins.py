"""Where a city's data comes from: a file, an area to download, or a preset that names one."""

import contextlib
import importlib.util
import re
import tomllib
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from ..base.geo import Box
from ..errors import InputError, missing_extra
from ..inputs.text_tables import parse_number, read_lines
from ..osm.extract import Extract

_PRESET_KEYS = ("place", "bbox", "file", "package_file")


class Source(NamedTuple):
    """`kind` is file, place or bbox. A download fetches footways and cycleways only with `paths`."""

    kind: str
    value: Any
    paths: bool = False

    def origin(self) -> dict[str, Any]:
        """What the manifest records. It changes when a file does."""
        if self.kind != "file":
            area = {self.kind: list(self.value) if self.kind == "bbox" else self.value}
            return area | {"paths": True} if self.paths else area
        try:
            path = Path(self.value).resolve()
            status = path.stat()
        except (OSError, ValueError) as error:
            raise InputError(
                f"Cannot read {self.value}: {getattr(error, 'strerror', error)}. Check the path."
            ) from None
        return {"file": str(path), "bytes": status.st_size, "changed_ns": [status.st_mtime_ns, status.st_ctime_ns]}

    @contextlib.contextmanager
    def opened(self) -> Iterator[Extract]:
        """Build and store the city within the block: until it ends, a download can be resumed."""
        if self.kind == "file":
            from ..sources.files.reading import read_map

            yield read_map(Path(self.value))
        else:
            import shapely

            from ..sources.download.area import downloaded, place_area

            area = place_area(self.value) if self.kind == "place" else shapely.box(*self.value)
            with downloaded(area, with_paths=self.paths) as extract:
                yield extract


def parse_box(value: Any) -> Box:
    """From "W,S,E,N" or a list of four numbers."""
    if isinstance(value, str):
        text = value.strip("[]() ")
        value = text.split(";") if ";" in text else re.split(r"\s*,\s*|\s+", text)
    numbers = [parse_number(str(side)) for side in value] if isinstance(value, list) else []
    sides = [number for number in numbers if number is not None]
    if len(sides) == len(numbers) == 4:
        west, south, east, north = sides
        if -180 <= west < east <= 180 and -90 <= south < north <= 90:
            return west, south, east, north
    raise InputError("A bbox is west,south,east,north in degrees, longitude first, such as 6.05,50.75,6.12,50.80.")


def presets() -> dict[str, Path]:
    """By name. A wheel has them inside the package, and a source tree beside it."""
    package = Path(__file__).parent.parent
    folder = package / "cities" if (package / "cities").is_dir() else package.parent / "cities"
    return {path.stem: path for path in sorted(folder.glob("*.toml"))}


def _no_known_words() -> tuple[str, ...]:
    return ()


def preset_table(path: Path) -> dict[str, Any]:
    text = "".join(read_lines(path, _no_known_words)).replace("\r\n", "\n").replace("\r", "\n").replace("\xa0", " ")
    try:
        return {key.strip().lower(): value for key, value in tomllib.loads(text).items()}
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"The preset {path} is not valid TOML: {error}. "
            "Put text in straight quotes, and Windows paths in single ones."
        ) from None


def read_preset(path: Path) -> Source:
    table = preset_table(path)
    given = [key for key in table if key not in ("title", "paths")]
    if len(given) != 1 or given[0] not in _PRESET_KEYS:
        raise InputError(
            f"The preset {path} has the keys {given}. "
            "Give it one of place, bbox or file, and title or paths if you like."
        )
    key, value, paths = given[0], table[given[0]], table.get("paths", False)
    if not isinstance(paths, bool):
        raise InputError(f"In the preset {path}, paths must be true or false, without quotes.")
    if key == "bbox":
        return Source(key, parse_box(value), paths)
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"In the preset {path}, {key} must be text in quotes.")
    if key == "package_file":
        return Source("file", _package_file(value, path.stem))
    return Source(key, path.parent / Path(value.strip()).expanduser() if key == "file" else value.strip(), paths)


def _package_file(value: str, preset: str) -> Path:
    """Found without importing the package, which takes seconds."""
    package, _, inside = value.partition("/")
    spec = importlib.util.find_spec(package) if package.isidentifier() else None
    if spec is None or spec.origin is None:
        raise missing_extra(f"The preset {preset!r} reads its map from the {package} package, so it", "demo")
    return Path(spec.origin).parent / inside
