"""Pohl's bidirectional Dijkstra and its meeting node (section 3.2 of the paper)."""

import numpy as np

from ...base.arrays import Array
from ..core.dijkstra import QUEUED, REACHED, Search, clear, is_settled, reach, settle
from ..core.layout import Digraph, Ends, Star
from ..core.paths import length_to_first_target, trace_forward
from ..core.workspace import Workspace, new_stamp
from ..jit import hot, kernel, step


@step
def _begin(search: Search, roots: Array, blocked: Array, stamp: int) -> None:
    clear(search)
    for i in range(len(roots)):
        if blocked[roots[i].node] < stamp:
            reach(search, roots[i].node, roots[i].cost, -1, roots[i].arc)


@hot
def _expand(search: Search, other: Search, star: Star, blocked: Array, banned: Array, stamp: int) -> int:
    """Settle one node. Returns it if the other side has settled it too, which ends the search; else -1."""
    node = settle(search)
    cost = search.label[node].cost
    for i in range(star.first[node], star.first[node + 1]):
        link = star.links[i]
        if blocked[link.node] < stamp and banned[link.arc] < stamp:
            reach(search, link.node, cost + link.cost, node, link.arc)
    return node if is_settled(other, node) else -1


@step
def _meeting_node(forward: Search, backward: Search, last: int) -> int:
    """The node settled forward and reached backward with the least total; ties go to the origin's side."""
    meeting, least = last, (np.inf, np.inf)
    if last >= 0:  # it must win a full tie: across a free cycle, another node's path would cross itself
        least = (forward.label[last].cost + backward.label[last].cost, forward.label[last].cost)
    for i in range(forward.size[REACHED]):
        node = forward.reached[i]
        label = forward.label[node]
        # A root stands in for the origin, which the paper settles first.
        if is_settled(forward, node) or label.parent < 0:
            key = (label.cost + backward.label[node].cost, label.cost)
            if key[0] < np.inf and key < least:
                meeting, least = node, key
    return meeting


@step
def pohl(graph: Digraph, space: Workspace, roots: Array, targets: Array, stamp: int) -> int:
    """Search from both ends, around what is closed at `stamp`. Returns the meeting node, or -1."""
    forward, backward, blocked, banned = space.forward, space.backward, space.blocked, space.banned
    _begin(forward, roots, blocked, stamp)
    _begin(backward, targets, blocked, stamp)
    steps, last = 0, -1
    while last < 0 and forward.size[QUEUED] and backward.size[QUEUED]:
        # The origin, then the destination, then always the smaller frontier.
        if steps == 0 or (steps > 1 and forward.size[QUEUED] <= backward.size[QUEUED]):
            last = _expand(forward, backward, graph.out, blocked, banned, stamp)
        else:
            last = _expand(backward, forward, graph.into, blocked, banned, stamp)
        steps += 1
    return _meeting_node(forward, backward, last)


@step
def trace_meeting(out: Star, ends: Ends, space: Workspace, meeting: int, at: int) -> int:
    """Write the path through `meeting` into the trail from `at` on. Returns the trail's length."""
    length = trace_forward(out, ends.sources, space.forward, meeting, space.trail, at)
    label = space.backward.label[meeting]
    while label.parent >= 0:
        space.trail[length] = out.links[label.arc]
        length += 1
        label = space.backward.label[label.parent]
    return length_to_first_target(space.trail[:length], ends.targets)


@kernel
def meet(graph: Digraph, space: Workspace, ends: Ends) -> int:
    """One search, whose two trees stay in the workspace to be inspected."""
    return pohl(graph, space, ends.sources, ends.targets, new_stamp(space.clock))
