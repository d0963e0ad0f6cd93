"""Lawler's k shortest loopless paths, as the paper's baseline computes them (section 3.3)."""

import heapq

from ...base.arrays import Array
from ..core.layout import Digraph, Ends, Rules
from ..core.partition import add_path, fault_allowance, new_tree, open_subset
from ..core.paths import first_fault, no_integers, no_paths, pack, path_cost
from ..core.workspace import Workspace
from ..jit import kernel, routine
from .pohl import pohl, trace_meeting


@routine
def lawler_paths(graph: Digraph, rules: Rules, space: Workspace, ends: Ends, k: int) -> list[Array]:
    """Take the best path, split the rest of its set, find each subset's best, and repeat."""
    tree = new_tree(space)
    best_of_subsets = [(0.0, 0) for _ in range(0)]
    result = no_paths()
    taken, first_depth, stop_depth = 0, 0, 1  # at first there is one set: all paths
    faults_left = fault_allowance(k)
    while len(result) < k and faults_left:
        for depth in range(first_depth, stop_depth):
            seeds, stamp = open_subset(graph.out, rules, ends, space, tree, taken, depth)
            meeting = pohl(graph, space, seeds, ends.targets, stamp)
            if meeting >= 0:
                path = space.trail[: trace_meeting(graph.out, ends, space, meeting, depth)]
                entry = (path_cost(path, ends.targets), add_path(tree, path, taken, depth))
                heapq.heappush(best_of_subsets, entry)
        if not best_of_subsets:
            break
        taken = heapq.heappop(best_of_subsets)[1]
        path = tree.paths[taken]
        fault = first_fault(graph.out, rules, ends, space.marks, space.clock, path)
        if fault == len(path):
            result.append(path)
        else:
            faults_left -= 1
        first_depth, stop_depth = tree.depth[taken], min(fault + 1, len(path))
    return result


@kernel
def lawler(graph: Digraph, rules: Rules, space: Workspace, ends: Ends, k: int) -> tuple[Array, Array]:
    return pack(lawler_paths(graph, rules, space, ends, k), ends.targets, no_integers())
