"""The equations' limit as idle conductivities go to 0. Derived from the paper; not its algorithm.

On a tree, the pressure drop along a tube is its length, and exactly the idle tubes that are
shortcuts grow. With the waiting skipped, an update recomputes the pressures along the old tree,
lets shortcuts take over, and repeats where pressures moved: warm-started label correcting.
Pressures are held as distances, which are their negatives.
"""

from typing import NamedTuple

import numpy as np

from amoeba_spt._types import EdgeIds, Flags, Floats, Indices, Ints, Node
from amoeba_spt.dynamics.equations import TOTAL_FLUX
from amoeba_spt.dynamics.settings import Step
from amoeba_spt.graph import Graph
from amoeba_spt.kernels.adjacency import InEdges, OutEdges, in_edges
from amoeba_spt.kernels.compiler import inlined, kernel, prefetch, signed, unsigned
from amoeba_spt.kernels.heap import Heap, empty_heap
from amoeba_spt.kernels.search import (
    is_lengthened_tree_edge,
    prefetch_edges,
    seed,
    settle,
    settle_from_source,
)
from amoeba_spt.kernels.trees import TreeArrays, attach, copy_tree, empty_tree
from amoeba_spt.solver import BaseSolver
from amoeba_spt.tree import Tree

_GAVE_UP = -1
_PENDING = -1.0
# One sweep of all edges costs about as much as a local search around this share of them ...
_EDGES_PER_CHANGE = 256
# ... or through this share of the nodes.
_NODES_PER_VISIT = 16
_NODES_PER_BUCKET = 8


class Buckets(NamedTuple):
    """Moved nodes in rough order of pressure: a linked stack of entries for each narrow range."""

    tops: Ints
    below: Ints
    nodes: Indices
    waiting: Flags


class Limit(BaseSolver):
    """Exact, and O(m log n) at worst: each faster way has a budget, and then yields to the next."""

    def __init__(self, graph: Graph, source: Node) -> None:
        super().__init__(graph, source)
        self._into = in_edges(self._out)
        # Parents mostly stand before their children here. Only speed depends on that.
        self._order = np.arange(self._n_nodes, dtype=np.uint32)
        self._unshare()

    def state(self) -> Step | None:
        """A tree tube's flux and conductivity are its subtree's demand; an idle tube's are 0."""
        if self._tree is None:
            return None
        tree, fluxes = self._tree._arrays, np.zeros(len(self._lengths))
        sinks = np.flatnonzero(tree.parents >= 0)
        children, sizes = (
            np.bincount(tree.parents[sinks], minlength=self._n_nodes),
            np.ones(self._n_nodes),
        )
        _sum_subtrees(tree.parents, children, sizes)
        fluxes[tree.parent_edges[sinks]] = TOTAL_FLUX * sizes[sinks] / max(len(sinks), 1)
        return Step(1, fluxes.copy(), fluxes, 0.0 - tree.distances)

    def _unshare(self) -> None:
        n = self._n_nodes
        self._order, self._spare_order = self._order.copy(), self._order.copy()
        self._heap = empty_heap(n)
        self._visited = np.empty(n // _NODES_PER_VISIT + 8, dtype=np.uint32)
        tops = np.empty(n // _NODES_PER_BUCKET + 1, dtype=np.int32)
        below, nodes = np.empty(3 * n, dtype=np.int32), np.empty(3 * n, dtype=np.uint32)
        self._buckets = Buckets(tops, below, nodes, np.empty(n, dtype=np.bool_))

    def _solve(self) -> Tree:
        # With no tree to start from, taking shortcuts in pressure order is Dijkstra's algorithm.
        tree, order = empty_tree(self._n_nodes), self._spare_order
        count = settle_from_source(self._out, self._lengths, self._source, tree, self._heap, order)
        _append_unreached(tree.distances, order, count)
        self._order, self._spare_order = order, self._order
        return self._finish(tree, count)

    def _update(self, old: TreeArrays, edges: EdgeIds) -> Tree:
        out, lengths = self._out, self._lengths
        if len(edges) * _EDGES_PER_CHANGE <= len(lengths):
            tree = copy_tree(old)
            visits = _adapt_nearby(out, self._into, lengths, edges, tree, self._heap, self._visited)
            if visits != _GAVE_UP:
                return self._finish(tree, visits)
        tree, order = empty_tree(self._n_nodes), self._spare_order
        visits = _adapt_everywhere(
            out, lengths, self._source, old, tree, self._order, order, self._buckets
        )
        if visits == _GAVE_UP:
            return self._solve()
        self._order, self._spare_order = order, self._order
        return self._finish(tree, visits)


@kernel
def _sum_subtrees(parents: Ints, children: EdgeIds, sizes: Floats) -> None:
    for start in range(len(parents)):
        node = start
        while children[node] == 0 and parents[node] >= 0:
            children[node] = -1
            sizes[parents[node]] += sizes[node]
            node = parents[node]
            children[node] -= 1


@kernel
def _append_unreached(distances: Floats, order: Indices, count: int) -> None:
    for node in range(len(distances) if count < len(order) else 0):
        if distances[node] == np.inf:
            order[unsigned(count)] = node
            count += 1


@inlined
def _recede(out: OutEdges, lengths: Floats, tree: TreeArrays, slot: int) -> bool:
    """Move the head of a tree tube away from the source, if its path has grown."""
    head, through = out.heads[slot], tree.distances[out.tails[slot]] + lengths[slot]
    if through <= tree.distances[head]:
        return False
    tree.distances[head] = through
    if through == np.inf:
        attach(tree, head, np.inf, -1, -1)
    return True


@kernel
def _adapt_nearby(
    out: OutEdges,
    into: InEdges,
    lengths: Floats,
    edges: EdgeIds,
    tree: TreeArrays,
    heap: Heap,
    visited: Indices,
) -> int:
    """Search only what the changed tubes reach, as long as that fits in ``visited``."""
    count = done = 0
    for edge in edges:
        if is_lengthened_tree_edge(out, lengths, tree, edge):
            if count == len(visited):
                return _GAVE_UP
            changed = out.slots[unsigned(edge)]
            _recede(out, lengths, tree, changed)
            visited[count] = out.heads[changed]
            count += 1
        while done < count:
            node = visited[done]
            done += 1
            for slot in range(out.offsets[node], out.offsets[node + 1]):
                head = out.heads[slot]
                if tree.parent_edges[head] == out.edges[slot] and _recede(out, lengths, tree, slot):
                    if count == len(visited):
                        return _GAVE_UP
                    visited[count] = head
                    count += 1
    size = seed(out, into, lengths, edges, visited[:count], tree, heap)
    settled = settle(out, lengths, tree, heap, size, visited)
    return _GAVE_UP if settled < 0 else count + settled


@kernel
def _pressures_along_tree(
    slots: Indices, lengths: Floats, source: int, tree: TreeArrays, hint: Indices, order: Indices
) -> float:
    """Recompute every distance along the tree, and return the sum of the finite ones.

    ``order`` becomes ``hint``, mended so that parents come first. Its far end serves as the stack.
    """
    distances, parents, n = tree.distances, tree.parents, len(hint)
    for node in range(n):
        distances[node] = _PENDING
    count, total = 0, 0.0
    for row in range(n):
        node, top = hint[row], n
        if distances[node] != _PENDING:
            continue
        while parents[node] >= 0 and distances[unsigned(parents[node])] == _PENDING:
            top -= 1
            order[unsigned(top)] = node
            node = np.uint32(parents[node])
        while True:
            distance = 0.0 if node == source else np.inf
            if parents[node] >= 0:
                length = lengths[slots[unsigned(tree.parent_edges[node])]]
                distance = distances[unsigned(parents[node])] + length
            if distance < np.inf:
                distances[node] = distance
                total += distance
            else:
                attach(tree, node, np.inf, -1, -1)
            order[unsigned(count)] = node
            count += 1
            if top == n:
                break
            node = order[unsigned(top)]
            top += 1
    return total


@inlined
def _enqueue(buckets: Buckets, entry: int, node: int, level: float) -> None:
    last = len(buckets.tops) - 1
    bucket = unsigned(signed(level if level < last else last))
    buckets.below[unsigned(entry)], buckets.nodes[unsigned(entry)] = buckets.tops[bucket], node
    buckets.tops[bucket] = entry
    buckets.waiting[node] = True


@kernel
def _take_shortcuts(
    out: OutEdges, lengths: Floats, tree: TreeArrays, buckets: Buckets, scale: float
) -> int:
    """Sweep all tubes once, then revisit the nodes that moved, nearest first."""
    distances, entries, capacity = tree.distances, 0, len(buckets.nodes)
    buckets.tops[:] = -1
    buckets.waiting[:] = False
    for slot in range(len(lengths)):
        head, through = out.heads[slot], distances[out.tails[slot]] + lengths[slot]
        if through < distances[head]:
            if entries == capacity:
                return _GAVE_UP
            attach(tree, head, through, out.tails[slot], out.edges[slot])
            _enqueue(buckets, entries, head, through * scale)
            entries += 1

    visits, budget = 0, 3 * len(lengths) // 2 + 64
    for bucket in range(len(buckets.tops)):
        while buckets.tops[bucket] >= 0:
            entry = unsigned(buckets.tops[bucket])
            node, buckets.tops[bucket] = buckets.nodes[entry], buckets.below[entry]
            if not buckets.waiting[node]:
                continue
            buckets.waiting[node] = False
            start, stop, distance = out.offsets[node], out.offsets[node + 1], distances[node]
            visits += 1
            budget -= signed(stop) - signed(start)
            if budget < 0:
                return _GAVE_UP
            for slot in range(start, stop):
                head, through = out.heads[slot], distance + lengths[slot]
                if through < distances[head]:
                    if entries == capacity:
                        return _GAVE_UP
                    attach(tree, head, through, node, out.edges[slot])
                    _enqueue(buckets, entries, head, through * scale)
                    entries += 1
    return visits


@kernel
def _adapt_everywhere(
    out: OutEdges,
    lengths: Floats,
    source: int,
    old: TreeArrays,
    tree: TreeArrays,
    hint: Indices,
    order: Indices,
    buckets: Buckets,
) -> int:
    reached = 1
    for node in range(len(hint)):
        tree.parents[node], tree.parent_edges[node] = old.parents[node], old.parent_edges[node]
        reached += old.parents[node] >= 0
    if 8 * reached < len(hint):  # A fresh search of so small a part beats a sweep of everything.
        return _GAVE_UP
    mean = _pressures_along_tree(out.slots, lengths, source, tree, hint, order) / reached
    scale = len(buckets.tops) / (2.5 * mean)
    return _take_shortcuts(out, lengths, tree, buckets, scale if scale < np.inf else 0.0)
