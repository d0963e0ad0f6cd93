"""Downloads fetch paths only for the modes that need them."""

import shlex

import pytest
from maps import at, two_ways_round
from overpass_ql import Database, elements_of
from replay import reply

BOX = "10.995,47.998,11.015,48.005"
ENDS = ["{},{}".format(*at(x, 0)) for x in (-200, 800)]


@pytest.fixture
def requests(server, new_map):
    database = Database(elements_of(two_ways_round(new_map, highway="footway", name=None).save()))
    return server(lambda request: reply(database.answer(request.fields["data"])))


def test_a_city_without_paths_gives_the_command_that_fetches_them(cli, requests):
    assert "no paths for bicycle and foot" in cli("city", "add", "old town", "--bbox", BOX).stdout
    refused = cli("route", "old town", *ENDS, "--mode", "foot")
    assert (refused.returncode, len(requests)) == (1, 2)
    assert cli(*shlex.split(refused.stderr.partition("with: navproto")[2])).returncode == 0
    assert len(requests) == 5
    assert "1.0 km" in cli("route", "old town", *ENDS, "--mode", "foot").stdout

    assert "no paths" not in cli("city", "add", "old town", "--bbox", BOX, "--force").stdout
    assert "no paths" in cli("city", "add", "old town", "--bbox", BOX, "--force", "--no-paths").stdout


@pytest.mark.parametrize(("line", "counts"), [("", [2, 5, 5, 5]), ("paths = true", [3, 3, 3, 3])])
def test_a_preset_fetches_paths_once_they_are_needed(cli, requests, tmp_path, line, counts):
    (preset := tmp_path / "town.toml").write_text(f"bbox = [{BOX}]\n{line}")
    for mode, count in zip(["car", "foot", "car", "bicycle"], counts, strict=True):
        assert cli("route", preset, *ENDS, "--mode", mode).returncode == 0
        assert len(requests) == count
