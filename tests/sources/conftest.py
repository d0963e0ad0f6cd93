import contextlib
import functools
from types import SimpleNamespace

import pyproj.database
import pytest
from overpass_ql import Database, elements_of
from replay import replaying

from navproto.sources.download import services

# OSMnx looks up the UTM zone of each tile several times, which takes longer than the tile.
pyproj.database.query_utm_crs_info = functools.cache(pyproj.database.query_utm_crs_info)


@pytest.fixture
def waits(monkeypatch):
    """The seconds that retries would have waited."""
    waited = []
    monkeypatch.setattr(services, "time", SimpleNamespace(sleep=waited.append))
    return waited


@pytest.fixture
def server(home, waits, monkeypatch):  # noqa: ARG001
    """Starts a stand-in for Overpass and Nominatim, and returns the list of its requests."""
    with contextlib.ExitStack() as stack:

        def start(answer):
            url, requests = stack.enter_context(replaying(answer))
            monkeypatch.setenv("NAVPROTO_OVERPASS_URL", url + "/api")
            monkeypatch.setenv("NAVPROTO_NOMINATIM_URL", url + "/")
            return requests

        yield start


@pytest.fixture(scope="module")
def database(data):
    return functools.cache(lambda name: Database(elements_of(data(name))))
