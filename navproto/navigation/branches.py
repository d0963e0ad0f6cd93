"""How the branches lie to the route, and to the car."""

from collections.abc import Iterator

import numpy as np

from ..routing.leg import Path
from .course import Course, rest_of
from .state import Branch, State

# A car that seems this little past a fork may be waiting at it.
_AT_THE_FORK_M = 12.0


def as_branch(course: Course, index: int, path: Path) -> Branch | None:
    """For a path from the car, which is on this entry of the track. None if it is the route itself."""
    leg = course.leg_at(index)
    ahead = course.track["edge"][index : course.first[leg + 1]]
    size = min(len(ahead), len(path.edges))
    differing = np.flatnonzero(ahead[:size] != path.edges[:size])
    if not len(differing):
        return None
    shared = differing.item(0)
    return Branch(path, index, shared, course.track["start_m"].item(index + shared))


def on_offer(state: State) -> Iterator[tuple[Branch, Path]]:
    """Each branch whose fork is not surely behind, with its path from the car or else from its fork."""
    index, at_m, route_m = state.place
    for branch in state.choices.branches:
        path, first, shared, fork_m = branch
        if route_m > fork_m + _AT_THE_FORK_M:
            continue
        if index >= first + shared:
            yield branch, rest_of(path, shared, 0.0) if shared else path
        else:
            yield branch, rest_of(path, index - first, at_m) if index >= first else path


def taken(state: State, edge: int, at_m: float) -> list[Path]:
    """The rest of each branch that has this edge past its fork."""
    paths = []
    for path, _, shared, _ in state.choices.branches:
        if len(found := np.flatnonzero(path.edges[shared:] == edge)):
            paths.append(rest_of(path, shared + found.item(0), at_m))
    return paths
