"""What a city learned is relative to the profile's times, and still holds when those change."""

import dataclasses
import json
import shutil
from pathlib import Path

import numpy as np
import pytest
from maps import at

from navproto import load_city
from navproto.profiles.car import CAR
from navproto.profiles.profile import TurnCosts
from navproto.routing import experience
from navproto.routing.experience import ANY_HOUR, Clockwork
from navproto.store import city_file
from navproto.store.built import build
from navproto.store.lessons import experience_on, lessons_of

# A dense town with signals and a motorway. It learned before lessons recorded their turn times, under other default
# times than today's, and then gave the answers in the JSON file.
EARLY = Path(__file__).parent.parent / "data" / "format-3-early.navproto"


def test_early_lessons_answer_as_they_did_also_when_they_are_stored_again(home, cli):
    (home / "cities").mkdir(parents=True)
    shutil.copy(EARLY, home / "cities" / "old.navproto")
    for flags in ((), ("--forget", "--undo")):
        assert all(cli("learn", "old", flag).returncode == 0 for flag in flags)
        city = load_city("old")
        for trip in json.loads(EARLY.with_suffix(".json").read_text()):
            [route] = city.routes(at(*trip["from"]), at(*trip["to"]), 1, **trip["options"])
            assert [route.distance_m, route.duration_s] == pytest.approx(trip["figures"], abs=0.01)


def test_lessons_give_the_same_times_under_other_paces_delays_and_hours(monkeypatch):
    with city_file.opened(EARLY) as file:
        source, early = file.source(), file.lessons("lessons/car/current")
    network, hours = build(source, {}).network, (3, 17, ANY_HOUR)
    learned = experience_on(network, early)
    # As `learn` leaves them: on top of the profile's own delays.
    learned = learned._replace(times=type(learned.times)(*learned.times[:4]))
    lessons, before = lessons_of(network, learned, {}), [Clockwork(network, learned).speeds(hour) for hour in hours]

    speeds = {name: speed._replace(pace=1.2 * speed.pace) for name, speed in CAR.speeds.items()}
    costs = TurnCosts(*(seconds / 2 for seconds in CAR.turn_costs))
    changed = build(source, {}, profile=dataclasses.replace(CAR, speeds=speeds, turn_costs=costs)).network
    monkeypatch.setattr(experience, "_TOWN_RHYTHM", np.ones(ANY_HOUR + 1))
    assert changed.turn_s.sum() < 0.6 * network.turn_s.sum()
    for hour, then in zip(hours, before, strict=True):
        now = Clockwork(changed, experience_on(changed, lessons)).speeds(hour)
        assert np.append(now.edge_s, now.turn_s) == pytest.approx(np.append(then.edge_s, then.turn_s), abs=0.001)


def test_a_van_has_the_cars_lessons(home):
    (home / "cities").mkdir(parents=True)
    shutil.copy(EARLY, home / "cities" / "old.navproto")
    city = load_city("old")
    for trip in json.loads(EARLY.with_suffix(".json").read_text()):
        [route] = city.routes(at(*trip["from"]), at(*trip["to"]), 1, height_m=2.6, **trip["options"])
        assert [route.distance_m, route.duration_s] == pytest.approx(trip["figures"], abs=0.1)
