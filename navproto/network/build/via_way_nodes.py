"""Rules about three or more edges in a row need extra nodes, each of which remembers the start of one just driven."""

from collections import defaultdict

import numpy as np

from .bans import Edges
from .turns import Turns


def with_via_way_nodes(turns: Turns, bans: set[Edges], watched: set[Edges]) -> tuple[Turns, dict[Edges, list[int]]]:
    """The turns without any that completes a ban, and those of them that complete each watched sequence."""
    edge_count = len(turns.edge)
    remembered = sorted({edges[:length] for edges in bans | watched for length in range(2, len(edges))})
    node_of = {driven: edge_count + i for i, driven in enumerate(remembered)}
    first = np.searchsorted(turns.tail, np.arange(edge_count + 1))
    head = turns.head.copy()
    added: list[tuple[int, int, int]] = []
    completing = defaultdict(list)
    for driven in [*{edges[:1] for edges in bans | watched}, *remembered]:
        for turn in range(first[driven[-1]], first[driven[-1] + 1]):
            edge = int(turns.head[turn])
            endings = [(*driven[skip:], edge) for skip in range(len(driven))]
            if not bans.isdisjoint(endings):
                continue
            for edges in watched.intersection(endings):
                completing[edges].append(turn if len(driven) == 1 else len(head) + len(added))
            node = next((node_of[ending] for ending in endings if ending in node_of), edge)
            if len(driven) == 1:
                head[turn] = node
            else:
                added.append((node_of[driven], node, turn))
    new_tail, new_head, like = np.array(added, np.int64).reshape(-1, 3).T
    extended = Turns(
        np.concatenate([turns.edge, np.array([driven[-1] for driven in remembered], np.int64)]),
        np.concatenate([turns.tail, new_tail]),
        np.concatenate([head, new_head]),
        np.concatenate([turns.seconds, turns.seconds[like]]),
    )
    return extended, completing
