"""Getting the extract of an area, a file or a URL. Within each block, a download can still be resumed."""

import contextlib
from collections.abc import Iterator
from pathlib import Path

import shapely

from ..base.progress import log
from ..base.urls import without_secrets
from ..errors import DownloadError, InputError
from ..osm.extract import Extract
from .files.reading import UnreadableError, read_map


@contextlib.contextmanager
def from_file(path: Path, area: shapely.Geometry | None) -> Iterator[Extract]:
    yield read_map(path, area)


@contextlib.contextmanager
def from_url(url: str, area: shapely.Geometry | None) -> Iterator[Extract]:
    from .download.web_file import fetched

    with fetched(url) as path:
        try:
            extract = read_map(path, area, name=without_secrets(url))
        except UnreadableError:
            path.unlink()  # so that a rerun fetches it anew
            raise
        yield extract


@contextlib.contextmanager
def from_area(area: shapely.Geometry, published: str | None, *, with_paths: bool) -> Iterator[Extract]:
    """From the URL of a `published` extract if there is one, unless the user has named an Overpass server."""
    from .download.area import downloaded
    from .download.services import is_chosen

    with contextlib.ExitStack() as stack:
        extract = None
        if published and not is_chosen("Overpass"):
            try:
                extract = stack.enter_context(from_url(published, area))
            except (DownloadError, InputError) as error:
                log.warning("%s\nAsking Overpass instead.", error)
        yield extract or stack.enter_context(downloaded(area, with_paths=with_paths))
