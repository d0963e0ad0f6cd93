"""The path through one node of two search trees, with shortcuts unpacked."""

from ...base.arrays import Array
from ..core.dijkstra import Search
from ..core.layout import Star
from ..core.prefetching import prefetch
from ..core.workspace import Workspace, new_stamp
from ..jit import hot, step


@step
def _stack_tree_arcs(search: Search, node: int, stack: Array, top: int) -> tuple[int, int]:
    """Push the arcs from `node` to its root. Returns the new top and the root's arc."""
    while search.label[node].parent >= 0:
        stack[top] = search.label[node].arc
        top += 1
        node = search.label[node].parent
    return top, search.label[node].arc


@hot
def _ask_for(out: Star, halves: Array, arc: int) -> None:
    if arc < len(out.links):
        prefetch(out.links, arc)
    else:
        prefetch(halves, arc - len(out.links))


@step
def trace_via(out: Star, halves: Array, sources: Array, space: Workspace, stack: Array, node: int, mend: bool) -> int:
    """Write the path into the trail and return its length.

    If it meets a node twice, the loop is cut out when `mend` is set, and otherwise the length is 0.
    """
    trail, marks, arc_count = space.trail, space.marks, len(out.links)
    top, _ = _stack_tree_arcs(space.backward, node, stack, 0)
    for i in range(top // 2):
        stack[i], stack[top - 1 - i] = stack[top - 1 - i], stack[i]
    top, source = _stack_tree_arcs(space.forward, node, stack, top)
    for i in range(top):
        _ask_for(out, halves, stack[i])
    stamp = new_stamp(space.clock)
    trail[0] = sources[-1 - source]
    marks[trail[0].node].stamp, marks[trail[0].node].position = stamp, 0
    length = 1
    while top:
        top -= 1
        arc = stack[top]
        while arc >= arc_count:
            stack[top] = halves[arc - arc_count, 1]
            _ask_for(out, halves, stack[top])
            top += 1
            arc = halves[arc - arc_count, 0]
        link = out.links[arc]
        mark = marks[link.node]
        if mark.stamp == stamp and mark.position < length and trail[mark.position].node == link.node:
            if not mend:
                return 0
            length = mark.position + 1
        else:
            mark.stamp, mark.position = stamp, length
            trail[length] = link
            length += 1
    return length
