"""The best tour by Held and Karp's recursion over all sets of stops. It uses none of the product's code."""

import math


def best_tour(seconds, opens=None, closes=None, stays=None):
    """The most stops that can be served, and the earliest end with so many. The last two rows are the start and end."""
    count, seconds = len(seconds) - 2, seconds.tolist()
    opens, closes, stays = (
        [none] * count if x is None else list(x) for x, none in ((opens, 0), (closes, math.inf), (stays, 0))
    )
    leaving, served = {(0, count): 0.0}, 0
    while True:
        further = {}
        for (seen, at), now in leaving.items():
            for stop in range(count):
                if not seen >> stop & 1 and (arrival := now + seconds[at][stop]) <= closes[stop]:
                    key = seen | 1 << stop, stop
                    further[key] = min(further.get(key, math.inf), max(arrival, opens[stop]) + stays[stop])
        if not further:
            return served, min(now + seconds[at][-1] for (_, at), now in leaving.items())
        leaving, served = further, served + 1


def end_of(order, seconds, opens, closes, stays):
    at, now = -2, 0.0
    for stop in order:
        now += seconds[at, stop]
        assert now <= closes[stop]
        at, now = stop, max(now, opens[stop]) + stays[stop]
    return now + seconds[at, -1]
