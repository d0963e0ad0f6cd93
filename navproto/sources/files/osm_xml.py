"""Reading OSM XML. Not with pyosmium, which keeps the objects that an editor marks as deleted."""

import contextlib
from typing import IO, NoReturn
from xml.parsers import expat

import shapely

from ...base.geo import Box, Point
from ...errors import InputError
from ...osm.extract import Relation, Tags
from ..sink import HISTORY, Sink
from .overpass_json import IncompleteError, box_of


class _Reader:
    def __init__(self, sink: Sink) -> None:
        self._sink, self._last = sink, ("", "")
        self._open({})

    def _open(self, attributes: dict[str, str]) -> None:
        self._attributes = attributes
        self._tags: Tags = {}
        self._nodes: list[int] = []
        self._members: list[tuple[str, int, str]] = []
        self._line: list[Point | None] = []
        self._centre: Point | None = None
        self._box: Box | None = None

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "nd" and "ref" in attributes:
            self._nodes.append(int(attributes["ref"]))
            if "lat" in attributes:
                self._sink.node(self._nodes[-1], float(attributes["lat"]), float(attributes["lon"]))
        elif name == "nd" and self._members:  # from `out geom`, and without a position if that was cropped
            self._line.append((float(attributes["lat"]), float(attributes["lon"])) if "lat" in attributes else None)
        elif name == "tag":
            self._tags[attributes["k"]] = attributes.get("v", "")
        elif name in ("node", "way", "relation"):
            self._open(attributes)
        elif name == "member":
            self._members.append((attributes["type"][:1], int(attributes["ref"]), attributes.get("role", "")))
        elif name == "center":
            self._centre = (float(attributes["lat"]), float(attributes["lon"]))
        elif name == "bounds" and self._attributes:  # of a way or relation, not of the file
            self._box = box_of(attributes)
        elif name == "bounds":
            with contextlib.suppress(KeyError, ValueError, shapely.errors.GEOSException):  # a map can do without them
                sides = (float(attributes[side]) for side in ("minlon", "minlat", "maxlon", "maxlat"))
                self._sink.covers(shapely.box(*sides))
        elif name == "remark":
            raise IncompleteError("the file ends in a remark")

    def end(self, name: str) -> None:
        if name in ("nd", "tag"):
            return
        attributes = self._attributes
        is_hidden = attributes.get("visible") == "false"
        if not is_hidden and attributes.get("action") != "delete":
            self._hand_over(name, attributes)
        if name in ("node", "way", "relation"):
            element = name, attributes.get("id", "")
            if is_hidden and element == self._last:
                raise InputError(HISTORY)
            # The sink may keep the tags, and those of an <area> or a <changeset> may follow.
            self._attributes, self._tags, self._last = {}, {}, element

    def _hand_over(self, name: str, attributes: dict[str, str]) -> None:
        if name == "node" and "lat" in attributes:
            self._sink.node(int(attributes["id"]), float(attributes["lat"]), float(attributes["lon"]), self._tags)
        elif name == "member" and self._line:
            self._sink.member_line(self._members[-1][1], self._line)
            self._line = []
        elif name == "way":
            self._sink.way(int(attributes["id"]), self._nodes, self._tags, self._centre, self._box)
        elif name == "relation":
            self._sink.relation(int(attributes["id"]), Relation(self._members, self._tags), self._centre, self._box)


def _refuse_entity(*_: object) -> NoReturn:
    raise InputError("it declares XML entities, which no map does")


def collect_xml(text: IO[str], sink: Sink) -> None:
    reader, parser = _Reader(sink), expat.ParserCreate()
    parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
    parser.EntityDeclHandler = _refuse_entity
    try:
        chunk = text.read(1 << 20).lstrip()
        while chunk:
            parser.Parse(chunk, False)
            chunk = text.read(1 << 20)
        parser.Parse("", True)
    except expat.ExpatError as error:
        raise InputError(f"its XML is cut off or damaged ({error})") from None
    except (InputError, UnicodeError):
        raise
    except (KeyError, ValueError, OverflowError):
        raise InputError(f"line {parser.CurrentLineNumber} lacks a sound id, reference or position") from None
