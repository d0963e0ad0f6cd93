"""What is said on the way, and when."""

import string
import tomllib
from pathlib import Path

import pytest
from driving import along, fixes, replay, said
from maps import at

from navproto.base.options import LANGUAGES
from navproto.directions import speech
from navproto.directions.speech import Speaker

CORNERS = [(0, 0), (1500, 0), (3000, 0), (3000, 40), (3600, 40)]


@pytest.fixture
def city(new_map):
    m = new_map(
        a=(0, 0), b=(1500, 0), c=(3000, 0), d=(3000, 40), e=(3600, 40), x=(3300, 0), y=(3000, 300), z=(1500, -99)
    )
    m.way("ab", name="Old Road").way("bcx", name="New Road").way("cdy", name="Link").way("de", name="End Street")
    return m.way("bz").load()


def test_each_decision_is_told_early_and_again_and_close_ones_are_joined(city):
    told = replay(city.navigate(at(0, 0), at(3600, 40)), fixes(along(CORNERS)))
    assert said(told) == [
        "Head east on Old Road.",
        "In 250 metres, turn left onto Link.",
        "Turn left onto Link, then turn right onto End Street.",
        "Turn right onto End Street.",
        "In 250 metres, arrive at your destination.",
        "Your destination is just ahead.",
        "You have arrived.",
    ]
    assert (told[10].step.name, told[10].to_step_m) == ("Link", pytest.approx(2900, abs=1))


@pytest.mark.parametrize(("speed", "gap_s"), [(5, 1), (14, 1), (33, 1), (10, 15)])
def test_the_last_word_comes_in_time_at_any_speed(city, speed, gap_s):
    told = replay(city.navigate(at(0, 0), at(3600, 40)), fixes(along(CORNERS, speed, gap_s), gap_s))
    ahead_m = [now.to_step_m for now in told if now.say and "left onto Link" in now.say]
    assert 1 + (gap_s == 1) <= len(ahead_m) <= 3
    assert max(15, 3 * speed) <= ahead_m[-1] <= 300


@pytest.mark.parametrize(
    ("options", "sentence"),
    [
        ({"units": "mi"}, "In 800 feet, turn left onto Link."),
        ({"lang": "de"}, "In 250 Metern links abbiegen auf Link."),
        ({"lang": "ko"}, "250미터 앞에서 Link 방향으로 좌회전하세요."),
    ],
)
def test_languages_and_units(city, options, sentence):
    route = city.routes(at(0, 0), at(3600, 40))[0]
    for drive in city.navigate(at(0, 0), at(3600, 40), **options), city.navigate(route, **options):
        assert said(replay(drive, fixes(along(CORNERS))))[1] == sentence


def test_distances_are_rounded_as_people_say_them():
    metres = (3, 44, 130, 720, 980, 1440, 12_400)
    assert [Speaker("de", "km").distance(m).split()[0] for m in metres] == [
        "10",
        "40",
        "150",
        "700",
        "einem",
        "1,4",
        "12",
    ]
    assert [Speaker("en", "mi").distance(m) for m in (30, 400, 1609)] == ["100 feet", "0.2 miles", "1 mile"]


def test_every_language_has_every_phrase_with_the_same_fields():
    book = tomllib.loads(Path(speech.__file__).with_suffix(".toml").read_text("utf-8"))

    def fields(phrases):
        texts = {name: text[1] if isinstance(text, list) else str(text) for name, text in phrases.items()}
        return {name: {part[1] for part in string.Formatter().parse(text)} - {None} for name, text in texts.items()}

    assert [fields(book[lang]) for lang in LANGUAGES] == [fields(book["en"])] * len(LANGUAGES)
