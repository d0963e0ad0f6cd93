"""Every expected failure. Each message gives the cause and the next step."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from .places.place import Place


class NavprotoError(Exception):
    """Something that was asked for cannot be done."""


class InputError(NavprotoError, ValueError):
    """An argument, option or file is wrong."""


class PlaceError(NavprotoError, LookupError):
    """A place is unknown, or lies outside the city."""


class AmbiguousPlaceError(PlaceError):
    """The `text` fits several places far apart. The `label` of each of the `candidates` picks that one.

    In a trip whose other end is known, `distances_m` has each one's distance from it in a straight line.
    """

    def __init__(self, message: str, text: str = "", candidates: Sequence["Place"] = ()) -> None:
        super().__init__(message)
        self.text = text
        self.candidates = list(candidates)
        self.distances_m: list[float] = []


class NoRouteError(NavprotoError):
    """No legal route joins the places."""


class DownloadError(NavprotoError):
    """A server gave no usable answer."""


class StoreError(NavprotoError):
    """A stored city is missing or damaged, or cannot be written."""


def missing_extra(purpose: str, extra: str) -> NavprotoError:
    return NavprotoError(
        f"{purpose} needs navproto's '{extra}' extra. In navproto's source folder, run: pip install \".[{extra}]\""
    )
