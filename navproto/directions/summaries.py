"""Naming routes by their roads, which are given as numbers."""

from collections.abc import Iterable, Iterator

# A second road is named if it weighs at least this share of the first.
_SECOND_ROAD_SHARE = 0.1
_MOST_TRIED = 6

Roads = tuple[int, ...]


def main_roads(routes: Iterable[dict[int, float]]) -> list[Roads]:
    """One or two roads for each route, given their weights in driving order. No two are alike if that can be helped."""
    chosen: list[Roads] = []
    taken: set[Roads] = set()
    for weights in routes:
        options = _options(weights)
        best = next(options)
        chosen.append(next((roads for roads in options if roads not in taken), best) if best in taken else best)
        taken.add(chosen[-1])
    return chosen


def _options(weights: dict[int, float]) -> Iterator[Roads]:
    """The best first."""
    ranked = sorted(weights, key=weights.__getitem__, reverse=True)[:_MOST_TRIED]
    if len(ranked) < 2 or weights[ranked[1]] < _SECOND_ROAD_SHARE * weights[ranked[0]]:
        yield tuple(ranked[:1])
    in_order = list(weights)
    for second in ranked[1:]:
        yield tuple(sorted((ranked[0], second), key=in_order.index))
