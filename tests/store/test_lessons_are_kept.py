"""What was learned is never lost by accident."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import town
from stores import damage, manifest_of, members

from navproto import StoreError, load_city
from navproto.store import changes, city_file

TAUGHT = Path(__file__).parent.parent / "data" / "format-2-acaa8ad.navproto"

CURRENT, PREVIOUS = city_file.lesson_folders("car")


@pytest.fixture
def path(home, cli, tmp_path):
    """The file of the city "town", in today's format, which has learned from 700 trips."""
    (home / "cities").mkdir(parents=True)
    path = shutil.copy(TAUGHT, home / "cities" / "town.navproto")
    assert cli("city", "add", "town", "--force", "--file", town.town_map(tmp_path / "town.osm")).returncode == 0
    return path


@pytest.fixture
def add_again(cli, tmp_path):
    return lambda name="town": cli("city", "add", name, "--force", "--file", tmp_path / "town.osm")


def rush_s(name="town"):
    trip = town.corner(1, 3), town.corner(6, 3)
    return load_city(name).routes(*trip, 1, depart="2026-01-13 08:10", optimize="distance")[0].duration_s


def learn_carelessly(name="town"):
    return load_city(name).learn(town.traces(3, 5))


def test_a_careless_learn_is_warned_of_and_can_be_undone(path, cli, add_again):
    good = rush_s()
    assert "much less than it did: 3 trips against 700" in " ".join(learn_carelessly().warnings)
    poor = rush_s()
    assert (poor != good, add_again().returncode) == (True, 0)
    assert (json.loads(cli("learn", "town", "--undo", "--json").stdout)["trips"], rush_s()) == (700, good)
    assert ("3 trips" in cli("learn", "town", "--undo").stderr, rush_s()) == (True, poor)
    assert cli("learn", path, "--undo", "--forget").returncode == 2


@pytest.mark.usefixtures("path")
def test_as_many_trips_without_times_know_much_less():
    city, traces = load_city("town"), town.traces(6, 5)
    city.learn(traces)
    assert "much less" not in " ".join(city.learn(traces).warnings)
    assert "much less than it did: 0 timed minutes" in " ".join(city.learn(traces.drop(columns="time")).warnings)


@pytest.mark.usefixtures("path")
def test_forgetting_and_a_first_learn_can_be_undone(cli, add_again):
    good = rush_s()
    assert [cli("learn", "town", flag).returncode for flag in ("--forget", "--forget", "--undo")] == [0, 0, 0]
    assert (rush_s(), add_again("fresh").returncode) == (good, 0)
    untaught, refused = rush_s("fresh"), cli("learn", "fresh", "--undo")
    assert (refused.returncode, "nothing to undo" in refused.stderr) == (1, True)
    learn_carelessly("fresh")
    assert (cli("learn", "fresh", "--undo").returncode, rush_s("fresh")) == (0, untaught)


@pytest.mark.parametrize("is_removed", [False, True])
def test_a_city_whose_name_was_reused_teaches_no_stranger(path, cli, add_again, monkeypatch, is_removed):
    def reuse_the_name_and_teach(*arguments):
        if is_removed:
            cli("city", "remove", "town")
        add_again()
        strangers.append(path.read_bytes())
        return teach(*arguments)

    city, teach, strangers = load_city("town"), changes.teach, []
    monkeypatch.setattr(changes, "teach", reuse_the_name_and_teach)
    for _ in ("while it learns", "before it learns"):
        with pytest.raises(StoreError, match="replaced since it was opened"):
            city.learn(town.traces(3, 5))
    assert strangers == [path.read_bytes()]
    cli("city", "remove", "town")
    with pytest.raises(StoreError, match="has been removed"):
        city.learn(town.traces(3, 5))
    assert not path.exists()


def test_a_name_in_another_case_is_the_same_city(path, cli, add_again, tmp_path):
    good, refused = rush_s(), cli("city", "add", "Town", "--file", tmp_path / "town.osm")
    assert (refused.returncode, "'town' is stored already" in refused.stderr) == (1, True)
    assert (add_again("TOWN").returncode, list(path.parent.glob("*.navproto")), rush_s()) == (0, [path], good)


def test_an_older_store_with_both_cases_needs_the_exact_one(path, cli, add_again):
    if path.with_stem("Town").exists():
        pytest.skip("this file system ignores case")
    good, twin = rush_s(), shutil.copy(path, path.with_stem("Town"))
    for done in (add_again("TOWN"), cli("city", "remove", "TOWN"), cli("learn", "TOWN", "--forget")):
        assert (done.returncode, "'Town' or 'town'" in done.stderr) == (1, True)
    assert (cli("learn", "Town", "--forget").returncode, rush_s("Town") != good, rush_s()) == (0, True, good)
    assert (cli("city", "remove", "Town").returncode, twin.exists(), rush_s()) == (0, False, good)


def test_a_link_to_another_disk_survives_writes_and_the_disks_absence(path, cli, add_again):
    good = rush_s()
    with tempfile.TemporaryDirectory(dir="/dev/shm" if os.access("/dev/shm", os.W_OK) else None) as folder:
        disk, away = Path(folder, "disk"), Path(folder, "away")
        disk.mkdir()
        path.symlink_to(shutil.move(path, disk / "elsewhere.navproto"))
        learn_carelessly()
        assert (add_again().returncode, cli("learn", "town", "--undo").returncode, path.is_symlink()) == (0, 0, True)
        disk.rename(away)
        for done in (add_again(), cli("learn", "town", "--forget"), cli("city", "info", "town")):
            assert (done.returncode, "Connect its disk" in done.stderr) == (1, True)
        assert ("Connect its disk" in cli("city", "list").stdout, disk.exists()) == (True, False)
        away.rename(disk)
        assert (cli("city", "remove", "town").returncode, path.is_symlink()) == (0, False)
        assert rush_s(disk / "elsewhere.navproto") == good


@pytest.mark.parametrize("folder", ["", "cities"])
def test_a_folder_on_an_absent_disk_is_not_made_anew(path, home, cli, add_again, tmp_path, folder):
    link, disk = home / folder, tmp_path / "disk"
    link.rename(tmp_path / "away")
    link.symlink_to(disk)
    for done in (add_again(), cli("city", "info", "town"), cli("city", "list")):
        assert (done.returncode, "Connect its disk" in done.stderr, disk.exists()) == (1, True, False)
    (tmp_path / "away").rename(disk)
    assert (add_again().returncode, list(manifest_of(path)["lessons"])) == (0, [CURRENT])


@pytest.mark.parametrize("fault", ["link", "source/", CURRENT])
def test_advice_on_a_file_elsewhere_never_names_its_stored_namesake(path, home, tmp_path, fault):
    copy = tmp_path / path.name
    if fault == "link":
        copy.symlink_to(tmp_path / "absent")
    else:
        damage(shutil.copy(path, copy), fault)
    shutil.rmtree(home / "derived")
    with pytest.raises(StoreError, match=r"damaged|is a link") as refusal:
        load_city(copy)
    assert not re.search(r"navproto (learn|city \w+) town", str(refusal.value))


def test_the_file_alone_carries_the_city_to_another_machine(path, monkeypatch, tmp_path):
    good = rush_s()
    monkeypatch.setenv("NAVPROTO_HOME", str(tmp_path / "other"))
    assert rush_s(shutil.copy(path, tmp_path / "copy.navproto")) == good


def test_damaged_lessons_are_an_error_and_those_before_come_back(path, home, cli):
    good = rush_s()
    learn_carelessly()
    damage(path, CURRENT)
    damaged = path.read_bytes()
    shutil.rmtree(home / "derived")
    with pytest.raises(StoreError, match=r"learned is damaged.*--undo"):
        load_city("town")
    assert (cli("learn", "town", "--undo").returncode, rush_s()) == (0, good)
    assert [copy.read_bytes() for copy in path.parent.glob("*.damaged-*")] == [damaged]


def test_damaged_earlier_lessons_never_replace_sound_ones(path, cli):
    learn_carelessly()
    damage(path, PREVIOUS)
    before, refused = path.read_bytes(), cli("learn", "town", "--undo")
    assert (refused.returncode, "are damaged" in refused.stderr, path.read_bytes()) == (1, True, before)


def test_lessons_outlive_a_damaged_source(path, home, cli, add_again):
    good = rush_s()
    damage(path, "source/")
    shutil.rmtree(home / "derived")
    assert "--force" in cli("city", "info", "town").stderr
    assert (add_again().returncode, rush_s()) == (0, good)


def test_a_city_that_may_not_be_read_is_not_replaced(path, add_again, monkeypatch):
    def denied(*_):
        raise PermissionError

    before = path.read_bytes()
    monkeypatch.setattr(zipfile.ZipFile, "read", denied)
    assert ("may not read" in add_again().stderr, path.read_bytes()) == (True, before)


def test_a_migration_that_is_killed_changes_nothing(path, cli):
    shutil.copy(TAUGHT, path)
    dying = "import os, sys; from navproto.cli import main; os.fsync = lambda _: os._exit(9); main(sys.argv[1:])"
    assert subprocess.run([sys.executable, "-c", dying, "learn", "town", "--forget"], check=False).returncode == 9
    assert (path.read_bytes(), cli("learn", "town", "--forget").returncode) == (TAUGHT.read_bytes(), 0)
    assert list(path.parent.rglob("*.navproto")) == [path]


def test_writers_at_once_take_turns(path):
    with ThreadPoolExecutor(6) as pool:
        in_use = list(pool.map(changes.undo, [path] * 6))
    assert (in_use.count(None), list(manifest_of(path)["lessons"])) == (3, [CURRENT])


def test_lessons_of_other_modes_are_carried_along(path, cli, add_again):
    with city_file.opened(path) as file:
        parts = (
            file.manifest,
            file.source(),
            dict.fromkeys([CURRENT, "lessons/foot/current"], file.lessons(CURRENT)),
        )
    city_file.write(path, *parts)
    on_foot = {name: data for name, data in members(path).items() if "/foot/" in name}
    assert (cli("learn", "town", "--forget").returncode, add_again().returncode) == (0, 0)
    assert on_foot
    assert on_foot.items() <= members(path).items()


def test_nothing_derived_outlasts_its_city(path, home, cli, add_again):
    assert (add_again().returncode, len(list((home / "derived").iterdir()))) == (0, 1)
    assert (cli("city", "remove", "town").returncode, path.exists()) == (0, False)
    assert list((home / "derived").iterdir()) == []


@pytest.mark.usefixtures("path")
def test_earlier_lessons_may_flatter_the_scores_before():
    report = load_city("town").learn(town.traces(24, 5))
    assert (report.is_worse, "flatters Before" in " ".join(report.warnings)) == (True, True)
