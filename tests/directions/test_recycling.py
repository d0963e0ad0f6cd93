"""Lists that are used again equal new ones, and nothing that a caller still holds ever changes."""

import copy
import random
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from navproto.directions import recycling
from navproto.directions.recycling import coordinate_lists, integer_list


def random_values(rng):
    """Rows of floats, and ids with one and two digits of 30 bits. A few lists have ids that are never recycled."""
    count = rng.choice([0, 1, 5, 40, 60])
    ids = [rng.choice([1, 256, 2**30 - 1, 2**30, 2**60 - 1, rng.getrandbits(34) + 1]) for _ in range(count)]
    if ids and rng.random() < 0.2:
        ids[rng.randrange(count)] = rng.choice([0, -7, -(2**40), 2**60])
    return np.array([rng.uniform(-180, 180) for _ in range(2 * count)]).reshape(-1, 2), np.array(ids, np.int64)


def spoil(rng, pair):
    rng.choice([pair.clear, pair.reverse, lambda: pair.append(0.5), lambda: pair.__setitem__(0, "x" * len(pair))])()


def use_at_random(seed, rounds=100):
    rng, held = random.Random(seed), []
    for _ in range(rounds):
        rows, ids = random_values(rng)
        line, nodes = coordinate_lists(rows), integer_list(ids)
        assert repr((line, nodes)) == repr((rows.tolist(), ids.tolist()))
        assert (set(nodes), sum(nodes)) == (set(ids.tolist()), sum(ids.tolist()))
        if line and rng.random() < 0.3:
            kept = rng.choice([line, nodes, rng.choice(line), rng.choice(line)[1], rng.choice(nodes), nodes[::3]])
            held = [*held[-20:], (kept, repr(kept))]
        elif line and rng.random() < 0.3:
            spoil(rng, rng.choice(line))
        assert all(repr(kept) == text for kept, text in held)


@pytest.mark.parametrize("is_layout_known", [recycling.IS_LAYOUT_KNOWN, False])
def test_whatever_a_caller_keeps_or_changes(monkeypatch, is_layout_known):
    monkeypatch.setattr(recycling, "IS_LAYOUT_KNOWN", is_layout_known)
    monkeypatch.setattr(recycling, "_PAUSE", 1)
    use_at_random(0, rounds=400)


def test_in_many_threads(monkeypatch):
    monkeypatch.setattr(recycling, "_PAUSE", 0)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-6)
    try:
        with ThreadPoolExecutor(12) as pool:
            assert len(list(pool.map(use_at_random, range(12)))) == 12
    finally:
        sys.setswitchinterval(interval)


@pytest.mark.skipif(not recycling.IS_LAYOUT_KNOWN, reason="this Python's objects are not recycled")
def test_a_dropped_line_is_used_again_and_a_kept_answer_is_not(helsinki):
    routes = helsinki.routes("Erottajankatu 5", "Liisankatu 27")
    answer = routes.to_dict()
    before, others = copy.deepcopy(answer), []
    # These take the place of any memory that is freed, so that an id recurs only if its list was kept.
    rows, ids = np.ones((3, 2)), []
    for _ in range(300):  # each of the ten lists before may be kept, and bring a pause
        ids.append(id(coordinate_lists(rows)[0]))
        others.append([[0.0, 0.0] for _ in range(9)])
    assert ids[-10:] == ids[-20:-10]
    assert answer == before


@pytest.mark.parametrize("kind", ["f4", ">f8", "i4", "u8"])
def test_values_of_other_types_are_not_misread(kind):
    values = np.array([[1.5, 2], [3, 4]]).astype(kind)
    assert repr((coordinate_lists(values), integer_list(values[0]))) == repr((values.tolist(), values[0].tolist()))


@pytest.mark.skipif(not recycling.IS_LAYOUT_KNOWN, reason="this Python's objects are not recycled")
def test_a_caller_who_keeps_everything_mostly_gets_plain_lists():
    tried = []
    recycler = recycling._Recycler(lambda *given: tried.append(1) or recycling._with_pairs(*given), (0.0, 0.0))
    kept = [recycler.as_list(np.full((2, 2), float(i))) for i in range(200)]
    assert [line[1][1] for line in kept] == list(range(200))
    assert len(tried) < 60


def test_steps_made_by_the_kernel_are_those_of_python_and_leak_nothing(helsinki):
    route = helsinki.routes("Erottajankatu 5", "Liisankatu 27")[0]
    made, plain = route.to_dict()["steps"], [step.to_dict() for step in route.steps]
    assert made == plain
    made, plain = made[1], copy.deepcopy(plain[1]) | {"distance_m": plain[1]["distance_m"] + 1}
    assert sys.getrefcount(made["location"]) == sys.getrefcount(plain["location"])
    assert sys.getrefcount(made["distance_m"]) == sys.getrefcount(plain["distance_m"])
