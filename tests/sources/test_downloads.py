"""Overpass and Nominatim, on loopback."""

import itertools
import json
import re
import socket

import osmnx
import pytest
from extracts import BOX, ROADS, overpass
from maps import two_ways_round
from replay import reply

from navproto import AmbiguousPlaceError, DownloadError, PlaceError, load_city
from navproto.base import limits
from navproto.sources.download import nominatim


def test_a_box_comes_with_restrictions_addresses_and_places(server, cli, tmp_path, monkeypatch):
    requests, before = server(overpass), (dict(vars(osmnx.settings)), socket.getaddrinfo)
    monkeypatch.chdir(tmp_path)
    assert cli("city", "add", "box", "--bbox", BOX).returncode == 0
    assert load_city("box").routes("Road One 7", "Top Cafe")[0].osm_nodes == [2, 4, 3]
    assert {(r.path, r.headers["User-Agent"].split("/")[0]) for r in requests} == {("/api/interpreter", "navproto")}
    assert (dict(vars(osmnx.settings)), socket.getaddrinfo) == before
    assert [path.name for path in tmp_path.iterdir()] == ["home"]


def test_a_place_from_real_replies(server, cli, data):
    replies = {"/search": data("seoul-gangnam.nominatim.json"), "/api/interpreter": data("seoul-gangnam.overpass.json")}
    text = 'Gangnam-gu"];out; & 강남'
    requests = server(lambda request: reply(replies[request.path].read_bytes()))
    added = cli("city", "add", "gangnam", "--place", text)
    assert (added.returncode, "Found Gangnam-gu, Seoul" in added.stderr) == (0, True)
    assert requests[0].fields["q"] == text
    assert not any("Gangnam" in request.fields["data"] for request in requests[1:])
    assert len(load_city("gangnam").routes("봉은사로16길", "Seolleung-ro 111-gil")) > 1


def test_a_preset_downloads_once_and_a_misspelt_one_never(server, cli, data):
    roads = reply(data("daejeon.overpass.json").read_bytes())
    requests = server(lambda _: roads)
    misspelt = cli("find", "daejon", "대학로")
    assert (misspelt.returncode, "Did you mean daejeon" in misspelt.stderr, requests) == (1, True, [])
    assert "대학로" in cli("find", "daejeon", "대학로").stdout
    asked = len(requests)
    assert (cli("find", "daejeon", "대학로").returncode, len(requests)) == (0, asked)


def error_page(cause, status=200):
    error = f'<p><strong style="color:#FF0000">Error</strong>: {cause} </p>'
    return reply(
        f'<?xml version="1.0"?>\n<html><body>\n<p>The data is ODbL.</p>\n{error}\n</body></html>'.encode(), status
    )


REFUSED = "runtime error: open64: 0 Success /osm3s_osm_base Dispatcher_Client::request_read_and_idx::"


@pytest.mark.parametrize(
    ("busy", "message", "expected"),
    [
        (error_page(REFUSED + "rate_limited.", 429), "busy (HTTP 429): it limits how much one user", [30, 30]),
        (error_page(REFUSED + "rate_limited."), "busy (rate_limited)", [30, 30]),
        (error_page(REFUSED + "timeout.", 504), "busy (HTTP 504); trying again", [10, 30]),
        (error_page(REFUSED + "protocol_error"), "busy (protocol_error); trying again", [10, 30]),
        (error_page(REFUSED + "duplicate_query"), "busy (duplicate_query): it has had this query", [10, 30]),
        (reply(b"", 503, headers={"Retry-After": "45"}), "trying again in 45 s", [45, 45]),
    ],
)
def test_only_the_refused_request_is_tried_again_after_a_pause(server, cli, waits, busy, message, expected):
    count = itertools.count()
    requests = server(lambda request: busy if next(count) in (1, 2) else overpass(request))
    added = cli("city", "add", "box", "--bbox", BOX)
    assert (added.returncode, added.stderr.count(message), waits) == (0, 2, expected)
    assert ["restriction" in request.fields["data"] for request in requests] == [False, True, True, True]


@pytest.mark.parametrize("status", [429, 504])
def test_a_busy_server_gets_minutes_and_no_query_a_fourth_time_within_its_timeout(server, cli, waits, status):
    requests = server(lambda _: reply(b"busy", status))
    said = cli("city", "add", "box", "--bbox", BOX).stderr
    assert ("--file" in said, said.count("trying again in"), len(requests)) == (True, len(waits), len(waits) + 1)
    assert 240 <= sum(waits) <= 420
    timeout_s = int(re.search(r"timeout:(\d+)", requests[0].fields["data"])[1])
    assert min(sum(waits[i : i + 3]) for i in range(len(waits) - 2)) > timeout_s


WHOLE = json.dumps(ROADS).encode()


@pytest.mark.parametrize("only_extras", [False, True])
@pytest.mark.parametrize(
    ("bad", "message"),
    [
        (reply(b"busy", 429), "too busy (HTTP 429)"),
        (reply(b"busy", 504), "too busy (HTTP 504)"),
        (reply(b"no", 403), "refused"),
        (reply(WHOLE[:200]), "cut off"),
        (reply(WHOLE[:200], promised=len(WHOLE)), "cut off"),
        (reply(b""), "empty"),
        (reply(b"\xff\xfe"), "cannot be used"),
        (reply(b"<html>Log in to the hotel's network</html>"), "a web page"),
        (error_page(REFUSED + "duplicate_query"), "too busy (duplicate_query)"),
        (error_page("line 1: parse error: Unknown type &quot;nwr&quot;", 400), 'Unknown type "nwr"'),
        (reply(b"busy", 429, headers={"Retry-After": "3600"}), "too busy"),
        (reply(ROADS | {"remark": "runtime error: Disk failed"}), "Disk failed"),
        (reply(ROADS | {"remark": "runtime error: Query timed out"}), "timed out"),
    ],
)
def test_a_bad_reply_stores_nothing(server, cli, bad, message, only_extras):
    requests = server(
        lambda request: overpass(request) if only_extras and "restriction" not in request.fields["data"] else bad
    )
    added = cli("city", "add", "box", "--bbox", BOX)
    assert (added.returncode, message in added.stderr, len(requests) <= 7) == (1, True, True), added.stderr
    assert "box" not in cli("city", "list").stdout


def test_no_roads_a_dead_server_and_too_large_an_area(server, cli, monkeypatch):
    requests = server(lambda _: reply({"elements": []}))
    assert "limit for a download" in cli("city", "add", "box", "--bbox", "-20,-10,20,10").stderr
    assert "west,south,east,north" in cli("city", "add", "box", "--bbox", "6.1,50,6,51").stderr
    assert requests == []
    assert "no roads" in cli("city", "add", "box", "--bbox", BOX).stderr
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        monkeypatch.setenv("NAVPROTO_OVERPASS_URL", f"http://127.0.0.1:{unheard.getsockname()[1]}")
        assert "cannot be reached" in cli("city", "add", "box", "--bbox", BOX).stderr


def test_a_reply_is_limited_in_size(server, cli, monkeypatch):
    server(overpass)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 100)
    assert "sent a reply of over" in cli("city", "add", "box", "--bbox", BOX).stderr


def town_around(new_map, hits):
    m = new_map()
    for i, (lat, lon) in enumerate(
        (float(hit["lat"]) + step, float(hit["lon"]) + step) for hit in hits for step in (-0.002, 0.002)
    ):
        m.nodes[i] = f'<node id="{m.id(i)}" lat="{lat}" lon="{lon}"/>'
    return m.ways(*((i, i + 1) for i in range(0, len(m.nodes), 2)), name="Known Street").load()


def test_online_is_opt_in_bounded_and_cached(server, new_map, data):
    hits = json.loads(data("empire-state.nominatim.json").read_bytes())
    requests, city = server(lambda _: reply(hits)), town_around(new_map, hits)
    with pytest.raises(PlaceError):
        city.routes("Empire State Building", "Known Street")
    city.routes("Known Street", "Known Street", online=True)
    assert requests == []
    for _ in range(2):
        assert city.routes("Empire State Building", "Known Street", online=True).origin.label == hits[0]["display_name"]
    [request] = requests
    assert (request.fields["bounded"], request.fields["viewbox"][:6]) == ("1", "-73.98")
    assert request.headers["User-Agent"].startswith("navproto/")


def test_online_hits_outside_the_city_or_far_apart_are_not_taken(server, new_map, data):
    hits = json.loads(data("piedmont-5hits.nominatim.json").read_bytes())
    server(lambda _: reply(hits))
    with pytest.raises(PlaceError, match="Nominatim has no match within"):
        two_ways_round(new_map).routes("Piedmont", "t", online=True)
    city = town_around(new_map, hits)
    with pytest.raises(AmbiguousPlaceError) as caught:
        city.routes("Piedmont", "Piedmont", online=True)
    first = caught.value.candidates[0]
    assert city.find(first.label)[0].lat == pytest.approx(first.lat, abs=1e-5)


def test_nominatim_gets_one_request_a_second(server):
    requests = server(lambda request: reply({"error": "?"} if request.fields["q"] == "two" else []))
    assert nominatim.search("one") == []
    with pytest.raises(DownloadError, match="other than a list"):
        nominatim.search("two")
    assert requests[1].time - requests[0].time >= 1


@pytest.mark.parametrize(("box", "is_cut"), [(BOX, False), ("6.008,49.99,6.03,50.02", True)])
def test_a_download_is_cut_where_a_road_ends_outside_its_area(server, cli, box, is_cut):
    server(lambda *_: reply(ROADS))
    assert cli("city", "add", "town", "--bbox", box).returncode == 0
    assert load_city("town").reach((50, 6.01), 30).attrs["cut_off"] == [is_cut]
