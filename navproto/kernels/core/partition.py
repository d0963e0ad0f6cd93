"""Lawler's partition rule (appendix 1 of the paper), shared by the eager and the lazy search.

The subset (p, depth) holds the paths that begin like path p for `depth` links and then differ from
it, and from every path whose subset p was found in at that same depth.
"""

from typing import NamedTuple

import numpy as np

from ...base.arrays import Array
from ..jit import hot, routine, step
from .layout import Ends, Rules, Star
from .paths import choices, copy_links, no_integers, no_paths, turns_round
from .workspace import Workspace, new_stamp


class Tree(NamedTuple):
    """Each path found so far, and the subset it was the best of. Path 0 is an empty root."""

    paths: list[Array]
    parent: list[int]
    depth: list[int]


@routine
def new_tree(space: Workspace) -> Tree:
    tree = Tree(no_paths(), no_integers(), no_integers())
    add_path(tree, space.trail[:0], -1, -1)
    return tree


@routine
def add_path(tree: Tree, path: Array, parent: int, depth: int) -> int:
    tree.paths.append(path.copy())
    tree.parent.append(parent)
    tree.depth.append(depth)
    return len(tree.paths) - 1


@step
def fault_allowance(k: int) -> int:
    """How many paths with a loop that only shows afterwards may be skipped before giving up."""
    return 1000 + 20 * k


@hot
def _block(rules: Rules, blocked: Array, node: int, stamp: int) -> None:
    blocked[node] = max(blocked[node], stamp)
    blocked[rules.twin[node]] = max(blocked[rules.twin[node]], stamp)


@hot
def fix_link(out: Star, rules: Rules, sources: Array, blocked: Array, path: Array, at: int, stamp: int) -> None:
    """Close the nodes that no path may visit after taking `path[at]`."""
    if rules.chordless:
        links = choices(out, sources, path, at)
        for i in range(len(links)):
            is_taken = links[i].node == path[at].node
            if links[i].cost < np.inf and (is_taken or not turns_round(rules.identity, path, at, links[i].node)):
                _block(rules, blocked, links[i].node, stamp)
    else:
        blocked[path[at].node] = max(blocked[path[at].node], stamp)


@routine
def open_subset(
    out: Star, rules: Rules, ends: Ends, space: Workspace, tree: Tree, parent: int, depth: int
) -> tuple[Array, int]:
    """Put the subset's prefix in the trail and close all it rules out.

    Returns the first steps that are left, with the prefix's cost added, and the stamp.
    """
    stamp = new_stamp(space.clock)
    path, blocked, banned, seeds = tree.paths[parent], space.blocked, space.banned, space.seeds
    prefix_cost = 0.0
    for at in range(depth):
        fix_link(out, rules, ends.sources, blocked, path, at, stamp)
        prefix_cost += path[at].cost
    copy_links(path[:depth], space.trail, 0)
    while parent > 0:
        excluded = tree.paths[parent][depth]
        if depth == 0 or (rules.chordless and not turns_round(rules.identity, path, depth, excluded.node)):
            _block(rules, blocked, excluded.node, stamp)
        else:
            banned[excluded.arc] = max(banned[excluded.arc], stamp)
        parent = tree.parent[parent] if tree.depth[parent] == depth else 0
    links = choices(out, ends.sources, path, depth)
    count = 0
    for i in range(len(links)):
        if blocked[links[i].node] < stamp and (depth == 0 or banned[links[i].arc] < stamp):
            seeds[count] = links[i]
            seeds[count].cost += prefix_cost
            count += 1
    return seeds[:count], stamp
