"""Where a city's data comes from: a file, a URL, an area to download, or a preset that names one."""

import importlib.util
import os
import re
import tomllib
from contextlib import AbstractContextManager
from pathlib import Path
from shlex import quote
from typing import TYPE_CHECKING, Any, NamedTuple

from ..base.geo import Box
from ..base.urls import checked_url, is_url, without_login, without_secrets
from ..errors import InputError, missing_extra
from ..inputs.text_tables import parse_number, read_lines
from ..osm.extract import Extract

if TYPE_CHECKING:
    import shapely

_AREA_KEYS, _FILE_KEYS = ("place", "bbox"), ("file", "package_file")


class Source(NamedTuple):
    """`kind` is file, url, place or bbox. A download from Overpass fetches footways and cycleways only with `paths`.

    Of a file or URL, only the place or bbox `within` is kept. A place or bbox may name the URL of a published
    `extract` that covers it, which is tried before Overpass.
    """

    kind: str
    value: Any
    paths: bool = False
    within: "Source | None" = None
    extract: str | None = None

    def origin(self) -> dict[str, Any]:
        """What the manifest records. It changes when a file does, and has none of a URL's secrets."""
        if self.kind in _AREA_KEYS:
            area = {self.kind: list(self.value) if self.kind == "bbox" else self.value}
            return area | {"paths": True} if self.paths else area
        whole = {"url": without_secrets(self.value)} if self.kind == "url" else _file_origin(self.value)
        return whole | {"within": self.within.origin()} if self.within else whole

    def identity(self) -> str:
        """What tells it from other sources, whether or not its content changes. It is only for hashing."""
        own = without_login(self.value) if self.kind == "url" else str(self.origin()[self.kind])
        return f"{own} {self.within.identity()}" if self.within else own

    def options(self) -> str:
        """Those of `navproto city add` that give the same city."""
        if self.extract:
            return Source("url", self.extract, within=self._replace(extract=None)).options()
        value = ",".join(map(str, self.value)) if self.kind == "bbox" else str(self.value)
        own = f"--file={quote(without_secrets(value))}" if self.kind == "url" else f"--{self.kind}={quote(value)}"
        return f"{own} {self.within.options()}" if self.within else own

    def opened(self) -> AbstractContextManager[Extract]:
        """Build and store the city within the block: until it ends, a download can be resumed."""
        from ..sources import opening

        if self.kind in _AREA_KEYS:
            return opening.from_area(self.area(), self.extract, with_paths=self.paths)
        area = self.within.area() if self.within else None
        return opening.from_url(self.value, area) if self.kind == "url" else opening.from_file(Path(self.value), area)

    def area(self) -> "shapely.Geometry":
        """Of a place or bbox, in lon and lat."""
        import shapely

        if self.kind == "bbox":
            return shapely.box(*self.value)
        from ..sources.download.nominatim import place_area

        return place_area(self.value)


def file_source(text: str, within: Source | None = None) -> Source:
    """That of a path or a URL."""
    return (
        Source("url", checked_url(text), within=within) if is_url(text) else Source("file", Path(text), within=within)
    )


def _file_origin(value: Any) -> dict[str, Any]:
    try:
        path = Path(value).resolve()
        status = path.stat()
    except (OSError, ValueError) as error:
        raise InputError(f"Cannot read {value}: {getattr(error, 'strerror', error)}. Check the path.") from None
    return {"file": str(path), "bytes": status.st_size, "changed_ns": [status.st_mtime_ns, status.st_ctime_ns]}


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
        if 90 < west <= 180 and -180 <= east < -90:
            raise InputError("A bbox cannot cross the 180th meridian. Choose the part on one side of it.")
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
    areas, files = ([key for key in given if key in keys] for keys in (_AREA_KEYS, (*_FILE_KEYS, "extract")))
    if len(areas) > 1 or len(files) > 1 or len(areas + files) < len(given) or given in ([], ["extract"]):
        raise InputError(
            f"The preset {path} has the keys {given}. Give it one of place, bbox or file, and title or paths if you "
            "like. A place or bbox may also go with a file or an extract."
        )
    if not isinstance(paths := table.get("paths", False), bool):
        raise InputError(f"In the preset {path}, paths must be true or false, without quotes.")
    values = {key: parse_box(table[key]) if key == "bbox" else _text_of(table, key, path) for key in given}
    area = Source(areas[0], values[areas[0]]) if areas else None
    if area and files in ([], ["extract"]):
        return area._replace(paths=paths, extract=checked_url(str(values["extract"])) if files else None)
    text = str(values[files[0]])
    if files == ["package_file"]:
        return Source("file", _package_file(text, path.stem), within=area)
    return file_source(text if is_url(text) else str(path.parent / os.path.expanduser(text)), area)


def _text_of(table: dict[str, Any], key: str, path: Path) -> str:
    if not isinstance(value := table[key], str) or not value.strip():
        raise InputError(f"In the preset {path}, {key} must be text in quotes.")
    return value.strip()


def _package_file(value: str, preset: str) -> Path:
    """Found without importing the package, which takes seconds."""
    package, _, inside = value.partition("/")
    spec = importlib.util.find_spec(package) if package.isidentifier() else None
    if spec is None or spec.origin is None:
        raise missing_extra(f"The preset {preset!r} reads its map from the {package} package, so it", "demo")
    return Path(spec.origin).parent / inside
