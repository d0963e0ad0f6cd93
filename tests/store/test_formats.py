"""Cities that earlier releases stored open whole, and those of later ones are left alone."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
import town
from stores import damage, edit_manifest, manifest_of

from navproto import StoreError, load_city
from navproto.store import built

DATA = Path(__file__).parent.parent / "data"
# Release acaa8ad stored the town of support/town.py, taught it 700 trips, and gave the answers in the JSON file.
RELEASED = DATA / "format-2-acaa8ad.navproto"


@pytest.fixture
def install(home):
    (home / "cities").mkdir(parents=True)
    return lambda fixture: shutil.copy(fixture, home / "cities" / "old.navproto")


def assert_answers_as_released(name):
    city = load_city(name)
    for trip in json.loads(RELEASED.with_suffix(".json").read_text()):
        [route] = city.routes(town.corner(*trip["from"]), town.corner(*trip["to"]), 1, **trip["options"])
        assert route.summary == trip["summary"]
        metres, *seconds = trip["figures"]
        assert route.distance_m == pytest.approx(metres, abs=0.1)
        # That release began the grid of town density at the map's corner, so its junction delays differ a little.
        assert [route.duration_s, *route.duration_range_s] == pytest.approx(seconds, rel=0.01)


def test_format_1_opens_whole_before_and_after_it_is_migrated(install, cli):
    path = install(DATA / "format-1.navproto")
    route = load_city("old").routes("Main Street 1", "Far Cafe")[0]
    assert "Long Lane" in route.summary, "the restriction was lost"
    fixes = [{"lat": lat, "lon": lon} for lon, lat in route.geometry["coordinates"]]
    load_city("old").learn(pd.DataFrame(fixes))
    shutil.rmtree(path.parent.parent / "derived")
    assert manifest_of(path)["format"] == built.FORMAT
    assert load_city("old").routes("Main Street 1", "Far Cafe")[0].geometry == route.geometry
    assert "Adding it again with --force brings" in cli("city", "info", "old").stdout


def test_format_2_keeps_its_addresses_and_places(install):
    """This fixture has a house and a park, and nothing derived."""
    install(DATA / "format-2.navproto")
    city = load_city("old")
    assert (city.find("Row 1 12")[0].kind, city.find("Town Park")[0].label[:9]) == ("address", "Town Park")
    assert "Column 4" not in city.routes(town.corner(4, 0), town.corner(4, 7), optimize="usual")[0].summary


def test_format_2_answers_as_its_release_did_before_and_after_it_is_migrated(install, cli):
    path = install(RELEASED)
    for _ in range(2):
        assert_answers_as_released("old")
    assert path.read_bytes() == RELEASED.read_bytes(), "opening a city never writes its file"
    assert [cli("learn", "old", flag).returncode for flag in ("--forget", "--undo")] == [0, 0]
    shutil.rmtree(path.parent.parent / "derived")
    assert manifest_of(path)["format"] == built.FORMAT
    assert_answers_as_released("old")


def test_format_2_opens_though_its_derived_data_is_damaged(install):
    damage(install(RELEASED), "network/")
    assert_answers_as_released("old")


def test_a_file_opens_by_its_path_with_no_store_to_write_to(home, tmp_path):
    home.write_text("a file, so that even root cannot make folders in it")
    (tmp_path / "usb").mkdir()
    path = shutil.copy(RELEASED, tmp_path / "usb" / "town.navproto")
    assert_answers_as_released(path)
    assert list(path.parent.iterdir()) == [path]


def test_a_newer_format_is_refused_and_left_alone(install, cli, tmp_path):
    path = install(RELEASED)
    opened_before = load_city("old")
    edit_manifest(path, format=built.FORMAT + 1)
    before, add = path.read_bytes(), ["city", "add", "Old", "--force", "--file", town.town_map(tmp_path / "town.osm")]
    for words in (add, ["learn", "old", "--forget"], ["learn", "old", "--undo"], ["city", "info", "old"]):
        done = cli(*words)
        assert (done.returncode, "newer navproto" in done.stderr) == (1, True)
    with pytest.raises(StoreError, match="newer navproto"):
        opened_before.learn(town.traces(3, 1))
    assert path.read_bytes() == before
