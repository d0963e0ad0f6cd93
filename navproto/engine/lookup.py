"""What the names and files in a request stand for, in one city."""

import contextlib
import os
import re
from pathlib import Path

from ..base.geo import Box
from ..errors import AmbiguousPlaceError, DownloadError, PlaceError
from ..network.network import Network
from ..places.finder import Finder
from ..places.place import FLAT_LEFT_OUT, Place
from .conditions import Wishes
from .request import FileOrName

_FILE_LIKE = re.compile(r".*\.(txt|csv|tsv|gpx|geojson|json)|[.~]*[/\\].*", re.IGNORECASE | re.DOTALL)


def place_with_nominatim(finder: Finder, text: str, bounds: Box) -> Place:
    """The city's own match if that is exact, and else Nominatim's if it has one."""
    from ..places.online import find_online

    try:
        place = finder.resolve(text)
    except AmbiguousPlaceError:
        raise
    except PlaceError as error:
        if found := find_online(text, bounds):
            return found
        raise PlaceError(f"{error} Nominatim has no match within the city either.") from None
    only_lacks_flat = place.note.endswith(FLAT_LEFT_OUT) and ";" not in place.note
    if place.approximate and not only_lacks_flat:
        with contextlib.suppress(DownloadError, AmbiguousPlaceError):
            return find_online(text, bounds) or place
    return place


def streets_to_avoid(finder: Finder, name: str) -> list[int]:
    if streets := finder.streets_named(name):
        return streets
    near = [place.label for place in finder.find(name, 10) if place.kind == "street"]
    advice = f"Did you mean {near[0].partition(' @')[0]!r}?" if near else "Check its name with `navproto find`."
    raise PlaceError(f"No road of this city is called {name!r}, so it cannot be avoided. {advice}")


def familiar_segments(finder: Finder, network: Network, wishes: Wishes) -> tuple[frozenset[int], list[str]]:
    """The segments, and warnings about what matched none."""
    from ..matching.familiar import named_segments, read_familiar

    segments: set[int] = set()
    warnings, names = [], list(wishes.familiar_street)
    for item in wishes.familiar:
        if _is_file(item):
            found, doubts = read_familiar(Path(item), network, finder)
            segments |= found
            warnings += doubts
        else:
            names.append(str(item))
    found, doubts = named_segments(list(dict.fromkeys(names)), network, finder)
    return frozenset(segments | found), warnings + doubts


def _is_file(item: FileOrName) -> bool:
    return not isinstance(item, str) or bool(_FILE_LIKE.fullmatch(item)) or os.path.isfile(item)
