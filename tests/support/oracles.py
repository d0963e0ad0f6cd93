"""Plain, slow implementations that share no code with the product."""

import itertools
import random

import networkx as nx


def random_multigraph(seed, kind=nx.MultiDiGraph):
    """Small, with ties, zero weights, loops, parallel edges and often unreachable ends."""
    rng = random.Random(seed)
    size = rng.randint(2, 8)
    G = kind()
    G.add_nodes_from(range(size))
    weights = rng.choice([[0, 1, 2], [0, 0, 1], [1], [0.1, 0.2, 0.3, 0.7], list(range(1, 30))])
    for _ in range(rng.randint(0, (3 if G.is_directed() else 2) * size)):
        G.add_edge(rng.randrange(size), rng.randrange(size), w=rng.choice(weights))
    return G, rng.randrange(size), rng.randrange(size)


def jittered_grid(seed, side, one_way_share=0.15):
    rng = random.Random(seed)
    G = nx.DiGraph()
    for u, v in nx.grid_2d_graph(side, side).edges:
        ends = [(u, v), (v, u)]
        rng.shuffle(ends)
        for tail, head in ends[: 1 if rng.random() < one_way_share else 2]:
            G.add_edge(tail, head, w=rng.uniform(1, 3))
    return G


def all_costs(G, origin, destination):
    """The costs of all loopless paths, by brute force."""
    if origin == destination:
        return [0]
    paths = nx.all_simple_edge_paths(G, origin, destination)
    return sorted(sum(G.edges[edge]["w"] for edge in path) for path in paths)


def networkx_costs(G, origin, destination, k, weight="w"):
    paths = itertools.islice(nx.shortest_simple_paths(G, origin, destination, weight), k)
    return [nx.path_weight(G, path, weight) for path in paths]


def assert_sound(G, paths, origin, destination, weight="w"):
    """Valid, loopless, distinct and sorted."""
    for path in paths:
        assert (path.nodes[0], path.nodes[-1]) == (origin, destination)
        assert len(set(path.nodes)) == len(path.nodes)
        assert [edge[:2] for edge in path.edges] == list(itertools.pairwise(path.nodes))
        assert abs(sum(G.edges[edge][weight] for edge in path.edges) - path.cost) < 1e-6
    assert len({tuple(path.edges) for path in paths}) == len(paths)
    assert [path.cost for path in paths] == sorted(path.cost for path in paths)
