"""Graphs, updates and an independent check, shared by the solvers' tests."""

import numpy as np
from hypothesis import strategies as st
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from amoeba_spt import Graph


def parse(text, n_nodes=None):
    """Build a graph from ``tail>head:length`` items."""
    rows = [item.replace(">", ":").split(":") for item in text.split()]
    tails, heads = ([int(row[end]) for row in rows] for end in (0, 1))
    return Graph.from_edges(tails, heads, [float(row[2]) for row in rows], n_nodes)


def random_graph(n_nodes, n_edges, seed):
    rng = np.random.default_rng(seed)
    tails, heads = rng.integers(n_nodes, size=(2, n_edges))
    tails[:3] = 0
    return Graph.from_edges(tails, heads, rng.integers(1, 1001, n_edges), n_nodes)


def grid_graph(side, seed):
    nodes = np.arange(side * side).reshape(side, side)
    tails = np.r_[nodes[:, :-1].ravel(), nodes[:-1].ravel()]
    heads = np.r_[nodes[:, 1:].ravel(), nodes[1:].ravel()]
    lengths = np.random.default_rng(seed).integers(1, 1001, 2 * len(tails))
    return Graph.from_edges(np.r_[tails, heads], np.r_[heads, tails], lengths)


def mixed_update(graph, rng, count, rcw):
    edges = rng.choice(graph.n_edges, count, replace=False)
    return edges, graph.lengths[edges] * (1 + rcw * rng.choice([-1, 1], count))


def scipy_distances(graph, source):
    edges = np.flatnonzero(graph.usable_edges(source))
    edges = edges[np.argsort(graph.tails[edges], kind="stable")]
    offsets = graph.tails[edges].searchsorted(np.arange(graph.n_nodes + 1)).astype(np.int32)
    # Built from its parts, the matrix keeps parallel edges apart and zeros explicit.
    matrix = csr_array((graph.lengths[edges], graph.heads[edges], offsets), (graph.n_nodes,) * 2)
    return dijkstra(matrix, indices=graph.position(source))


def assert_exact(tree, graph, source=0):
    expected = scipy_distances(graph, source)
    np.testing.assert_allclose(tree.distances, expected, rtol=1e-10, atol=0)
    has_parent = np.isfinite(expected) & (np.arange(graph.n_nodes) != graph.position(source))
    np.testing.assert_array_equal(tree.parents >= 0, has_parent)
    np.testing.assert_array_equal(tree.parent_edges >= 0, has_parent)
    edges = tree.parent_edges[has_parent]
    np.testing.assert_array_equal(graph.heads[edges], np.flatnonzero(has_parent))
    np.testing.assert_array_equal(graph.tails[edges], tree.parents[has_parent])
    through = expected[graph.tails[edges]] + graph.lengths[edges]
    np.testing.assert_allclose(through, expected[has_parent], rtol=1e-10, atol=0)
    ancestors = np.where(has_parent, tree.parents, graph.position(source))
    for _ in range(graph.n_nodes.bit_length()):
        ancestors = ancestors[ancestors]
    assert (ancestors == graph.position(source)).all(), "the parents form a cycle"


AWKWARD_LENGTHS = st.sampled_from([0.0, 0.0, 0.1, 0.2, 0.3, 1.0, 1.0, 2.0, 3.0, 7.5, 1e3, np.inf])


@st.composite
def graphs_with_updates(draw, lengths=AWKWARD_LENGTHS):
    """A small multigraph, and a chain of updates that may name an edge twice."""
    n = draw(st.integers(1, 9))
    node = st.integers(0, n - 1)
    rows = draw(st.lists(st.tuples(node, node, lengths), min_size=n, max_size=30))
    change = st.tuples(st.integers(0, len(rows) - 1), lengths)
    updates = draw(st.lists(st.lists(change, max_size=8), min_size=1, max_size=4))
    graph = Graph.from_edges(*zip(*rows, strict=True), n)
    return graph, [([edge for edge, _ in u], [length for _, length in u]) for u in updates]
