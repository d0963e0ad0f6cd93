"""The tracks of a GPX file, read as a stream."""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from xml.parsers import expat

from ...errors import InputError
from ..text_tables import open_text

# The trip, time, lat and lon, as written.
GpxFix = tuple[str, str, str, str]

_READ_CHARACTERS = 1 << 23


def gpx_fixes(path: Path) -> Iterator[list[GpxFix]]:
    """Each track is a trip. Routes count only in a file with no tracks."""
    found = False
    for line, point in (("trk", "trkpt"), ("rte", "rtept")):
        for fixes in _read(path, _Lines(path, line, point)):
            found = True
            yield fixes
        if found:
            return
    raise InputError(f"{path} holds no GPX track or route. Export the recorded track, not waypoints.")


class _Lines:
    """Collects the points of one kind of line."""

    def __init__(self, path: Path, line: str, point: str) -> None:
        self.fixes: list[GpxFix] = []
        self._stem, self._line, self._point = path.name.partition(".")[0], line, point
        self._open = [""]
        self._used = Counter[str]()
        self._name = self._trip = self._time = self._lat = self._lon = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._open.append(tag := tag.rpartition(":")[2])
        if tag == self._line:
            self._name = self._trip = ""
        elif tag == self._point:
            self._time, self._lat, self._lon = "", attributes.get("lat", ""), attributes.get("lon", "")

    def text(self, text: str) -> None:
        if self._open[-2:] == [self._point, "time"]:
            self._time += text
        elif self._open[-2:] == [self._line, "name"]:
            self._name += text

    def end(self, _tag: str) -> None:
        if self._open.pop() == self._point:
            self._trip = self._trip or self._new_trip()
            self.fixes.append((self._trip, self._time, self._lat, self._lon))

    def _new_trip(self) -> str:
        """Tracks of one name are different trips."""
        name = self._name.strip() or self._stem or "track"
        self._used[name] += 1
        return name if self._used[name] == 1 else f"{name} ({self._used[name]})"


def _read(path: Path, lines: _Lines) -> Iterator[list[GpxFix]]:
    def refuse_entity(*_: object) -> None:
        raise InputError(f"{path} declares XML entities, which GPX has no use for. Export it again.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = lines.start, lines.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = lines.text, refuse_entity
    with open_text(path, None, bounded=False) as file:
        text = file.read(_READ_CHARACTERS).lstrip("\ufeff \t\r\n")
        while text:
            following = file.read(_READ_CHARACTERS)
            try:
                parser.Parse(text if following else text.rstrip("\x1a\0"), not following)
            except expat.ExpatError as error:
                raise InputError(f"{path} is not sound GPX ({error}). Export it again.") from None
            if lines.fixes:
                yield lines.fixes
            text, lines.fixes = following, []
