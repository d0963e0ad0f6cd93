"""The fewest nodes that part two sets of nodes, by a maximum flow in which each node carries one path (Menger).

A search enters node v at state 2v and leaves it at state 2v + 1.
"""

from ...base.arrays import Array
from ..jit import kernel

SOURCE, SINK = 1, 2


@kernel
def add_paths(first: Array, other: Array, role: Array, fed_by: Array, before: Array, root: Array, queue: Array) -> int:
    """Grow a tree from every source at once, and add a path to the flow for each tree that meets a sink.

    `fed_by` is the flow: the node before each on its path, itself for a source, or -1. `before` comes filled with -1,
    and is left so for the states that no tree reached. Returns the number of paths added.
    """
    added = done = size = 0
    for node in range(len(role)):
        if role[node] == SOURCE:
            before[2 * node], root[2 * node] = 2 * node, node
            if fed_by[node] < 0:
                queue[size] = 2 * node
                size += 1
    while done < size:
        state = queue[done]
        done += 1
        node, source = state // 2, root[state]
        if fed_by[source] >= 0:
            continue
        is_leaving = state % 2 == 1
        if is_leaving and role[node] == SINK:
            while state != 2 * source:
                if state % 2 == 0:
                    fed_by[state // 2] = -1 if before[state] == state + 1 else before[state] // 2
                state = before[state]
            fed_by[source] = source
            added += 1
            continue
        # One move goes through a free node, or back along a path. The others lead to the neighbours.
        for i in range(first[node] - 1, first[node + 1] if is_leaving else first[node]):
            if i >= first[node]:
                onward = 2 * other[i]
            elif is_leaving:
                onward = 2 * node
            else:
                onward = 2 * (node if fed_by[node] < 0 else fed_by[node]) + 1
            if before[onward] < 0:
                before[onward], root[onward], queue[size] = state, source, onward
                size += 1
    return added
