"""Whatever goes into our own parsers, only a NavprotoError may come out."""

import contextlib
import json
import random

import pytest
from maps import two_ways_round

from navproto import NavprotoError
from navproto.inputs.trips import open_trips, read_trips
from navproto.places.coordinates import parse_coordinates
from navproto.profiles.maxspeed import parse_maxspeed
from navproto.sources.files.reading import read_map
from navproto.store.origins import read_preset

BITS = [
    *"0123456789,;.|-+/#&@'\"°:() \t\n\0\\NSEW{}[]<>=", "50", "60.17", "24.94", "1e999", "nan", "inf", "9" * 30,
    "²", "٣", "½", " mph", "DE:", "zone", "geo:", "St", "Apt ", "th", " and ", "Kaivokatu", "katu", "Helsinki",
    "ул.", "корп", "대로", "ß", "İ",
    "\u0301", "\u200b", "\ud800", "😀", "origin", "destination", "way_id", "speed", "sep=",
]  # fmt: skip


def texts(seed, count, longest=10):
    rng = random.Random(seed)
    return ("".join(rng.choices(BITS, k=rng.randint(0, longest))) for _ in range(count))


def test_speeds():
    limits = [kmh for text in texts(1, 20_000, 4) if (kmh := parse_maxspeed(text)) is not None]
    assert len(limits) > 100
    assert all(1 <= kmh <= 200 for kmh in limits)


def test_coordinates():
    points = []
    for text in texts(2, 30_000, 6):
        with contextlib.suppress(NavprotoError):
            points += filter(None, [parse_coordinates(text)])
    assert len(points) > 10
    assert all(abs(lat) <= 90 and abs(lon) <= 180 for lat, lon in points)


def test_addresses(helsinki):
    routed = 0
    for text in texts(3, 1200):
        with contextlib.suppress(NavprotoError):
            json.dumps([place.to_dict() for place in helsinki.find(text)], allow_nan=False, ensure_ascii=False).encode()
            routed += len(helsinki.routes(text, "Kaivokatu 1", 1))
    assert routed > 5


def test_odd_tags_build(new_map):
    m, text = (two_ways_round(new_map), (text.translate({0: None, 0xD800: None}) for text in texts(4, 10_000, 4)))
    for i in range(300):
        # One junction has more arms than a word has bits. The last node of each way is missing.
        m.node(("east", i), (900 + 10 * i, 0))
        ends = ("s", "t") if i < 90 else (("east", i - 1), ("east", i))
        m.way((*ends, i), name=next(text), ref=next(text), maxspeed=next(text), oneway=next(text), access=next(text))
        m.house((i, 5), next(text), "Main Street", addr__city=next(text), name=next(text), place="village")
    assert m.load().find("Main Street 5")


@pytest.mark.parametrize("reader", ["traffic", "familiar", "trips", "preset", "map"])
def test_files(new_map, tmp_path, reader):
    m, rng, path = two_ways_round(new_map), random.Random(5), tmp_path / "fuzz.csv"
    sample, read = {
        "traffic": ("from,to,speed\n2,3,30.5\n3,4,0\n", lambda: m.routes("s", "t", traffic=path)),
        "familiar": ("Long Lane\nMain Street\n", lambda: m.routes("s", "t", familiar=path)),
        "trips": ("id,origin,destination\n1,a,b\n", lambda: list(read_trips(open_trips(path, set), None, "UTC"))),
        "preset": ("bbox = [1, 2, 3, 4]\n", lambda: read_preset(path)),
        "map": (m.xml(), lambda: read_map(path)),
    }[reader]
    outcomes = set()
    for text in texts(6, 250, 3):
        at = rng.randrange(len(sample))
        mutated = sample[:at] + text + sample[at + rng.randint(0, 3) :]
        path.write_bytes(
            mutated.encode(rng.choice(["utf-8", "utf-8", "utf-16", "cp949"]), "ignore")
            + rng.randbytes(rng.choice([0, 0, 3]))
        )
        try:
            read()
            outcomes.add("read")
        except NavprotoError:
            outcomes.add("refused")
    assert outcomes == {"read", "refused"}
