"""The store never loses or half-creates a city."""

import dataclasses
import errno
import os
import random
import shutil
import subprocess
import sys

import numpy as np
import pytest
from maps import two_ways_round

from navproto import StoreError, load_city
from navproto.base import side_process
from navproto.sources.files.reading import read_map
from navproto.store import built, names


@pytest.fixture
def stored(home, new_map, cli):
    """The file of the stored city "town"."""
    assert cli("city", "add", "town", "--file", two_ways_round(new_map).save()).returncode == 0
    return home / "cities" / "town.navproto"


def test_add_list_info_remove(stored, cli, new_map):
    other = two_ways_round(new_map, name="New Street").save()
    refused = cli("city", "add", "town", "--file", other)
    assert (refused.returncode, "--force" in refused.stderr, load_city("town").find("New Street")) == (1, True, [])
    assert cli("city", "add", "town", "--file", other, "--force").returncode == 0
    other.unlink()
    assert load_city("town").find("New Street")
    assert "town" in cli("city", "list").stdout
    assert "4 junctions" in cli("city", "info", "town").stdout
    assert (cli("city", "remove", "town").returncode, stored.exists(), cli("city", "remove", "town").returncode) == (
        0,
        False,
        1,
    )


def test_a_city_is_the_same_when_side_processes_help_to_build_it(new_map, monkeypatch):
    def derived(city):
        return dataclasses.asdict(city.gazetteer), city.network.shape, city.network.hierarchy

    extract = read_map(two_ways_round(new_map).save())
    alone = built.build(extract, {})
    monkeypatch.setattr(side_process, "core_count", lambda: 2)
    monkeypatch.setattr(built, "_MANY_NAMES", 0)
    monkeypatch.setattr(built, "_MANY_WAYS", 0)
    # Only another process can now index or order anything.
    monkeypatch.setattr("navproto.places.build.gazetteer._Gatherer", None)
    monkeypatch.setitem(sys.modules, "pymetis", None)
    monkeypatch.setitem(sys.modules, "navproto.graph.inertial_flow", None)
    np.testing.assert_equal(derived(built.build(extract, {})), derived(alone))


def test_a_file_is_built_once_until_it_changes(home, new_map, cli):
    m = two_ways_round(new_map)
    assert ["Building" in cli("find", path, "Long Lane").stderr for path in [m.save()] * 2] == [True, False]
    m.path.write_text(m.xml().replace("Long Lane", "Lost Road"))
    assert load_city(m.path).find("Lost Road")
    [copy] = (home / "built").glob("*.navproto")
    copy.write_bytes(b"damaged")
    assert load_city(m.path).find("Lost Road")


@pytest.mark.parametrize("name", ["../up", "/tmp/x", "a/b", "..", ".", "", "a\\b", "x" * 300, "a\0b"])
def test_a_name_that_is_a_path_is_refused(stored, cli, new_map, name):
    for words in (["add", name, "--file", two_ways_round(new_map).save()], ["remove", name]):
        done = cli("city", *words)
        assert (done.returncode, "cannot be a city's name" in done.stderr) == (1, True)
    assert list(stored.parent.parent.rglob("*.navproto")) == [stored]


def damaged(whole, rng):
    """Cut short, or with one byte changed."""
    at = rng.randrange(len(whole))
    return whole[:at] + rng.choice([b"", bytes([whole[at] ^ 0x55]) + whole[at + 1 :]])


def test_damage_to_a_citys_file_is_an_error_or_harmless(stored, home):
    whole, rng, errors = stored.read_bytes(), random.Random(1), 0
    expected = load_city("town").routes("Short Street", "Long Lane").to_dict()
    for _ in range(100):
        stored.write_bytes(damaged(whole, rng))
        shutil.rmtree(home / "derived", ignore_errors=True)
        try:
            assert load_city("town").routes("Short Street", "Long Lane").to_dict() == expected
        except StoreError:
            errors += 1
    assert errors > 60


@pytest.mark.usefixtures("stored")
def test_damage_to_derived_data_is_mended(home, cli):
    [cache] = (home / "derived").glob("*/*.zip")
    whole, rng = cache.read_bytes(), random.Random(1)
    expected = load_city("town").routes("Short Street", "Long Lane").to_dict()
    for _ in range(40):
        cache.write_bytes(damaged(whole, rng))
        assert load_city("town").routes("Short Street", "Long Lane").to_dict() == expected
    cache.write_bytes(b"")
    assert ["Updating" in cli("city", "info", "town").stderr for _ in range(2)] == [True, False]


@pytest.mark.usefixtures("stored")
def test_caches_that_only_older_builds_used_are_removed(home):
    [cache] = (home / "derived").glob("*/*.zip")
    for name in ("sized-truck-3f2a.zip", "size-limits.zip", "foot.zip"):
        cache.with_name(name).touch()
    cache.write_bytes(b"")
    load_city("town")
    assert sorted(path.name for path in cache.parent.glob("*.zip")) == ["car.zip", "foot.zip"]


def test_a_damaged_city_can_be_listed_and_replaced(stored, cli, new_map):
    stored.write_bytes(b"")
    assert "is damaged" in cli("route", "town", "a", "b").stderr
    assert "unreadable" in cli("city", "list").stdout
    replaced = cli("city", "add", "town", "--force", "--file", two_ways_round(new_map).save())
    assert (replaced.returncode, "damaged file is kept as" in replaced.stderr) == (0, True)


def test_a_full_disk_keeps_the_old_city(stored, cli, new_map, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = stored.read_bytes()
    monkeypatch.setattr(os, "fsync", full)
    failed = cli("city", "add", "town", "--force", "--file", two_ways_round(new_map).save())
    assert (failed.returncode, "No space left" in failed.stderr, stored.read_bytes()) == (1, True, before)
    assert list(stored.parent.rglob("*.navproto")) == [stored]


def test_a_store_that_cannot_be_written(home, cli, new_map):
    home.write_text("a file, so that even root cannot make folders in it")
    failed = cli("city", "add", "town", "--file", two_ways_round(new_map).save())
    assert (failed.returncode, "NAVPROTO_HOME" in failed.stderr) == (1, True)


def test_a_build_killed_while_writing_leaves_no_trace(stored, cli, new_map):
    before, words = (
        stored.read_bytes(),
        ["city", "add", "town", "--force", "--file", str(two_ways_round(new_map).save())],
    )
    dying = "import os, sys; from navproto.cli import main; os.fsync = lambda _: os._exit(9); main(sys.argv[1:])"
    assert subprocess.run([sys.executable, "-c", dying, *words], check=False, capture_output=True).returncode == 9
    assert (stored.read_bytes(), list(names.stored_cities())) == (before, ["town"])
    assert cli(*words).returncode == 0
    assert list(stored.parent.rglob("*.navproto")) == [stored]


@pytest.mark.usefixtures("home")
def test_of_concurrent_builds_one_wins(launch, data):
    builds = [launch("city", "add", "twice", "--file", data("helsinki")) for _ in range(3)]
    assert sorted(build.wait() for build in builds) == [0, 1, 1]
    assert load_city("twice").find("Kaivokatu 1")
