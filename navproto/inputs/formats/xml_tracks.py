"""The tracks of GPX, TCX and KML files, read as a stream."""

from collections import Counter
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import TextIO
from xml.parsers import expat

from ...errors import InputError

# The trip, time, lat and lon, as written.
WrittenFix = tuple[str, str, str, str]

_READ_CHARACTERS = 1 << 23
_CUT_OFF = {
    expat.errors.codes[message]
    for message in (
        expat.errors.XML_ERROR_NO_ELEMENTS,
        expat.errors.XML_ERROR_UNCLOSED_TOKEN,
        expat.errors.XML_ERROR_UNCLOSED_CDATA_SECTION,
    )
}


class Tracks:
    """Collects the fixes of one format. A subclass hears of each element as it opens and closes."""

    format = ""

    def __init__(self, path: Path) -> None:
        self.fixes: list[WrittenFix] = []
        self._stem, self._used = path.name.partition(".")[0], Counter[str]()
        self._open = [""]
        self._text = self._name = self._trip = self._time = self._lat = self._lon = ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self._open.append(tag := tag.rpartition(":")[2])
        self._text = ""
        self._opened(tag, attributes)

    def text(self, text: str) -> None:
        self._text += text

    def end(self, _tag: str) -> None:
        self._closed(self._open.pop(), self._open[-1])
        self._text = ""

    def _opened(self, tag: str, attributes: dict[str, str], /) -> None:
        raise NotImplementedError

    def _closed(self, tag: str, parent: str) -> None:
        raise NotImplementedError

    def _add(self, time: str, lat: str, lon: str) -> None:
        """Tracks of one name are different trips."""
        if not self._trip:
            name = self._name.strip() or self._stem or "track"
            self._used[name] += 1
            self._trip = name if self._used[name] == 1 else f"{name} ({self._used[name]})"
        self.fixes.append((self._trip, time, lat, lon))


class GpxTracks(Tracks):
    format, _line, _point = "GPX", "trk", "trkpt"

    def _opened(self, tag: str, attributes: dict[str, str], /) -> None:
        if tag == self._line:
            self._name = self._trip = ""
        elif tag == self._point:
            self._time, self._lat, self._lon = "", attributes.get("lat", ""), attributes.get("lon", "")

    def _closed(self, tag: str, parent: str) -> None:
        if tag == self._point:
            self._add(self._time, self._lat, self._lon)
        elif tag == "time" and parent == self._point:
            self._time = self._text
        elif tag == "name" and parent == self._line:
            self._name = self._text


class GpxRoutes(GpxTracks):
    _line, _point = "rte", "rtept"


class TcxTracks(Tracks):
    """An activity or a course is a trip, with all its laps."""

    format = "TCX"

    def _opened(self, tag: str, _attributes: dict[str, str], /) -> None:
        if tag in ("Activity", "Course"):
            self._name = self._trip = ""
        elif tag == "Trackpoint":
            self._time = self._lat = self._lon = ""

    def _closed(self, tag: str, parent: str) -> None:
        if tag == "Trackpoint":
            self._add(self._time, self._lat, self._lon)
        elif tag == "Time":
            self._time = self._text
        elif tag == "LatitudeDegrees":
            self._lat = self._text
        elif tag == "LongitudeDegrees":
            self._lon = self._text
        elif tag == "Name" and parent == "Course":
            self._name = self._text


class KmlTracks(Tracks):
    """A placemark's tracks are one trip. A track lists its times and its places apart, in the same order."""

    format = "KML"

    def __init__(self, path: Path) -> None:
        super().__init__(path)
        self._times: list[str] = []
        self._places = 0

    def _opened(self, tag: str, _attributes: dict[str, str], /) -> None:
        if tag == "Placemark":
            self._name = self._trip = ""
        elif tag == "Track":
            self._times, self._places = [], 0

    def _closed(self, tag: str, parent: str) -> None:
        if tag == "name" and parent == "Placemark":
            self._name = self._text
        elif tag == "when" and parent == "Track":
            self._times.append(self._text)
            # Its place may have come first.
            if 0 <= (behind := self._places - len(self._times)) < len(self.fixes):
                trip, _, lat, lon = self.fixes[-1 - behind]
                self.fixes[-1 - behind] = trip, self._text, lat, lon
        elif tag == "coord" and parent == "Track":
            lon, lat, *_ = *self._text.replace(",", " ").split(), "", ""
            self._add(self._times[self._places] if self._places < len(self._times) else "", lat, lon)
            self._places += 1


def xml_fixes(file: TextIO, path: Path, tracks: Tracks, note: Callable[[str], None]) -> Iterator[list[WrittenFix]]:
    """A recording that was never closed is read as far as it goes."""

    def refuse_entity(*_: object) -> None:
        raise InputError(f"{path} declares XML entities, which {tracks.format} has no use for. Export it again.")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = tracks.start, tracks.end
    parser.CharacterDataHandler, parser.EntityDeclHandler = tracks.text, refuse_entity
    text, count = file.read(_READ_CHARACTERS).lstrip("\ufeff \t\r\n"), 0
    while text:
        following = file.read(_READ_CHARACTERS)
        try:
            parser.Parse(text if following else text.rstrip("\x1a\0"), not following)
        except expat.ExpatError as error:
            if error.code not in _CUT_OFF or not count + len(tracks.fixes):
                raise InputError(f"{path} is not sound {tracks.format} ({error}). Export it again.") from None
            note(f"{path} is cut off at line {error.lineno}. The fixes before that were read.")
        if tracks.fixes:
            yield tracks.fixes
        text, count, tracks.fixes = following, count + len(tracks.fixes), []
