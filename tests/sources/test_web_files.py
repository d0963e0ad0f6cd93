"""Map files from URLs, and presets that name one, on loopback."""

import errno
import gzip
import itertools
import json
import os
import random
import shutil
import zipfile
from pathlib import Path
from types import SimpleNamespace

import pytest
import shapely
from extracts import BOX, ROADS, overpass
from maps import two_ways_round
from replay import reply

from navproto import DownloadError, InputError, StoreError, load_city
from navproto.base import limits
from navproto.sources.download import services
from navproto.sources.download.web_file import fetched
from navproto.store.origins import presets, read_preset

OLD, NEW = (random.Random(seed).randbytes(100_000) for seed in (1, 2))
MONDAY, TUESDAY = "Mon, 02 Mar 2026 10:00:00 GMT", "Tue, 03 Mar 2026 10:00:00 GMT"
PAGE = b"\n<!DOCTYPE html><html><body>Log in</body></html>"


def serving(body, headers, *, most=None, ranges=True, heeds_if_range=True):
    """A file server. It breaks off after `most` bytes of each reply."""

    def answer(request):
        start, status, own = 0, 200, {}
        is_current = request.headers["If-Range"] in headers.values() or not heeds_if_range
        if ranges and is_current and "Range" in request.headers:
            start, status = int(request.headers["Range"][6:-1]), 206
            own = {"Content-Range": f"bytes {start}-{len(body) - 1}/{len(body)}"}
        if start >= len(body):
            return reply(b"", 416)
        return reply(body[start:][:most], status, len(body) - start, headers | own)

    return answer


@pytest.fixture
def site(server):
    """Serves the answers in turn, and then the last for ever. Returns the URL and the requests."""

    def start(*answers):
        turns = itertools.chain(answers, itertools.repeat(answers[-1]))
        requests = server(lambda request: answer(request) if callable(answer := next(turns)) else answer)
        return os.environ["NAVPROTO_NOMINATIM_URL"] + "map.osm", requests

    return start


def content(url):
    with fetched(url) as path:
        return path.read_bytes()


@pytest.mark.parametrize("headers", [{"ETag": '"1"'}, {"Last-Modified": MONDAY, "ETag": 'W/"1"'}])
def test_a_poor_line_is_resumed_through_a_redirect(site, home, headers):
    moved, answer = reply(b"", 302, headers={"Location": "/dated"}), serving(OLD, headers, most=20_000)
    url, requests = site(lambda request: answer(request) if request.path == "/dated" else moved)
    assert content(url) == OLD
    assert 10 <= len(requests) <= 14
    assert requests[-1].headers["If-Range"] in ('"1"', MONDAY)
    assert list(home.glob("downloads/*/*")) == []


def test_a_rerun_resumes_and_a_login_page_between_loses_nothing(site):
    answers = serving(OLD, {"ETag": '"1"'}, most=50_000), reply(b"", 500), reply(PAGE), serving(OLD, {"ETag": '"1"'})
    url, requests = site(*answers)
    for cause in ("HTTP 500", "a web page"):
        with pytest.raises(DownloadError, match=f"{cause}.*same command resumes"):
            content(url)
    assert content(url) == OLD
    assert int(requests[-1].headers["Range"][6:-1]) > 40_000


@pytest.mark.parametrize(
    ("before", "after", "new", "options"),
    [
        ({"ETag": '"1"'}, {"ETag": '"2"'}, NEW, {}),
        ({"ETag": '"1"'}, {"ETag": '"2"'}, NEW, {"heeds_if_range": False}),
        ({"ETag": '"1"'}, {"ETag": '"2"'}, NEW[:100], {"heeds_if_range": False}),
        ({"ETag": '"1"'}, {"ETag": '"1"'}, NEW, {"ranges": False}),
        ({"ETag": '"1"'}, {"ETag": '"1"'}, NEW[:90_000], {}),
        ({"Last-Modified": MONDAY}, {"Last-Modified": TUESDAY}, NEW, {"heeds_if_range": False}),
        ({"ETag": 'W/"1"'}, {"ETag": 'W/"1"'}, NEW, {}),
        ({}, {}, NEW, {"heeds_if_range": False}),
    ],
    ids=range(8),
)
def test_a_changed_file_is_never_spliced(site, before, after, new, options):
    url, _ = site(serving(OLD, before, most=50_000), serving(new, after, **options))
    assert content(url) == new


def test_a_whole_file_outlasts_a_failure_to_store_the_city(site):
    url, requests = site(serving(OLD, {"ETag": '"1"'}))
    with pytest.raises(InputError), fetched(url):
        raise InputError
    assert (content(url), requests[1].headers["Range"]) == (OLD, "bytes=99999-")


def test_a_busy_server_and_one_that_compresses(site, waits):
    url, _ = site(reply(b"", 503), reply(gzip.compress(OLD), headers={"Content-Encoding": "gzip", "ETag": '"1"'}))
    assert (content(url), waits) == (OLD, [10])


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (reply(PAGE, 404), "HTTP 404"),
        (reply(PAGE), "a web page"),
        (reply(b"", 429), "too busy"),
        (reply(b"", 204), "with no file"),
        (reply(b""), "empty"),
        (reply(b"<osm><node"), "cut off"),
        (reply(b"", 302, headers={"Location": "/map.osm"}), "without end"),
        (serving(OLD, {}, most=50_000), "keeps breaking off"),
        (reply(b"x", promised=5 * 1024**3), "limit of 4 GB"),
    ],
)
def test_a_bad_reply_stores_nothing_and_shows_no_secret(site, cli, answer, message):
    url, _ = site(answer)
    added = cli("city", "add", "town", "--file", url.replace("//", "//me:secret@") + "?token=secret")
    assert (added.returncode, message in added.stderr, "secret" in added.stderr) == (1, True, False), added.stderr
    assert "town" not in cli("city", "list").stdout


def test_the_limit_holds_where_the_size_is_not_told(site, home, monkeypatch):
    monkeypatch.setattr(limits, "MAX_DOWNLOAD_BYTES", 50_000)
    with pytest.raises(DownloadError, match="past the limit"):
        content(site((200, OLD, {}))[0])
    assert list(home.glob("downloads/*/*")) == []


def test_a_full_disk(site, monkeypatch):
    def no_room(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    url, _ = site(serving(OLD, {"ETag": '"1"'}))
    for where, name, stand_in in [
        (shutil, "disk_usage", lambda _: SimpleNamespace(free=1000)),
        (Path, "write_text", no_room),
    ]:
        with monkeypatch.context() as patch:
            patch.setattr(where, name, stand_in)
            with pytest.raises(StoreError, match="Make room"):
                content(url)
    assert content(url) == OLD


def test_credentials_are_sent_but_neither_shown_nor_stored(site, cli, new_map, home):
    url, requests = site(reply(two_ways_round(new_map).xml().encode()))
    private = url.replace("//", "//me:secret@") + "?token=secret"
    added = cli("city", "add", "town", "--file", private, "--bbox", "10.9,47.9,11.1,48.1")
    assert f"url {url}, within bbox" in added.stdout, added.stderr
    assert (requests[0].headers["Authorization"], requests[0].fields) == ("Basic bWU6c2VjcmV0", {"token": "secret"})
    said = [added, cli("find", private, "x"), cli("city", "add", "x", "--file", private.replace("me:", "me:a/"))]
    said.append(cli("city", "add", "x", "--file", private.replace("http", "ftp")))
    assert [(one.returncode, "secret" in one.stdout + one.stderr) for one in said] == [(0, False)] + [(1, False)] * 3
    with zipfile.ZipFile(home / "cities" / "town.navproto") as file:
        assert b"secret" not in file.read("manifest.json")


@pytest.mark.parametrize(
    ("is_chosen", "published", "asked"),
    [
        (False, reply(ROADS), ["/map"]),
        (False, reply(PAGE, 404), ["/map", "/api/interpreter", "/api/interpreter"]),
        (False, reply(b"<osm><node"), ["/map", "/api/interpreter", "/api/interpreter"]),
        (True, reply(ROADS), ["/api/interpreter"] * 2),
    ],
)
def test_a_preset_takes_its_extract_or_else_overpass(server, tmp_path, monkeypatch, is_chosen, published, asked):
    requests = server(lambda request: published if request.path == "/map" else overpass(request))
    url = os.environ["NAVPROTO_OVERPASS_URL"]
    if not is_chosen:
        monkeypatch.setitem(services._DEFAULT_URLS, "Overpass", url)
        monkeypatch.delenv("NAVPROTO_OVERPASS_URL")
    (tmp_path / "mine.toml").write_text(f'bbox = [{BOX}]\nextract = "{url.replace("/api", "/map")}"')
    for _ in range(2):
        assert load_city(tmp_path / "mine.toml").find("Road One")
    assert [request.path for request in requests] == asked


def test_the_presets_extracts_are_listed_by_pyrosm_and_cover_their_boxes(data):
    folder, listed = data("helsinki").parent, {}
    if not (folder / "bbbike_index.geojson.gz").exists():
        pytest.skip("this pyrosm has no lists with outlines")
    for name in ("bbbike", "geofabrik"):
        index = json.loads(gzip.decompress((folder / f"{name}_index.geojson.gz").read_bytes()))
        listed |= {region["properties"]["pbf"]: region["geometry"] for region in index["features"]}
    for source in (source for source in map(read_preset, presets().values()) if source.kind == "bbox"):
        outline = shapely.geometry.shape(listed[source.extract])
        assert outline.intersection(source.area()).area > 0.99 * source.area().area
