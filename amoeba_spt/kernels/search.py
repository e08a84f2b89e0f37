"""Steps of a search in order of distance, shared so that each algorithm has the tuned form."""

import numpy as np

from amoeba_spt._types import EdgeIds, Floats, Indices
from amoeba_spt.kernels.adjacency import InEdges, OutEdges
from amoeba_spt.kernels.compiler import inlined, kernel, prefetch, signed, unsigned
from amoeba_spt.kernels.heap import Heap, clear, pop, push
from amoeba_spt.kernels.trees import TreeArrays, attach, plant


@inlined
def prefetch_edges(out: OutEdges, lengths: Floats, node: int) -> None:
    slot = out.offsets[node]
    prefetch(out.heads, slot)
    prefetch(out.edges, slot)
    prefetch(lengths, slot)
    prefetch(lengths, slot + 8)


@kernel
def settle(
    out: OutEdges, lengths: Floats, tree: TreeArrays, heap: Heap, size: int, order: Indices
) -> int:
    """Take the nearest node from the heap and relax its edges, until none is left.

    Lists the nodes in ``order`` and returns their count, or gives up with -1 once it is full.
    """
    distances, count = tree.distances, 0
    while size:
        if count == len(order):
            clear(heap, size)
            return -1
        node, distance = heap.nodes[0], heap.keys[0]
        start, stop = out.offsets[node], out.offsets[node + 1]
        size = pop(heap, size)
        prefetch_edges(out, lengths, heap.nodes[0])
        order[unsigned(count)] = node
        count += 1
        for slot in range(start, stop):
            head, through = out.heads[slot], distance + lengths[slot]
            if through < distances[head]:
                attach(tree, head, through, node, out.edges[slot])
                prefetch(out.offsets, head)
                size = push(heap, size, head, through)
    return count


@kernel
def settle_from_source(
    out: OutEdges, lengths: Floats, source: int, tree: TreeArrays, heap: Heap, order: Indices
) -> int:
    """Dijkstra's algorithm."""
    plant(tree, source)
    return settle(out, lengths, tree, heap, push(heap, 0, source, 0.0), order)


@inlined
def best_in_edge(
    into: InEdges, lengths: Floats, distances: Floats, node: int, nearer_than: float
) -> tuple[float, int]:
    """Return the least ``d[tail] + length`` into ``node`` over the nearer tails, and its slot."""
    best, best_slot = np.inf, 0
    for entry in range(into.offsets[node], into.offsets[node + 1]):
        slot, start = signed(into.slots[entry]), distances[into.tails[entry]]
        through = (start if start < nearer_than else np.inf) + lengths[unsigned(slot)]
        best_slot ^= (best_slot ^ slot) & (0 - (through < best))
        best = through if through < best else best
    return best, best_slot


@inlined
def offer(out: OutEdges, tree: TreeArrays, slot: int, through: float) -> bool:
    """Make the edge in ``slot`` its head's parent edge, if ``through`` is an improvement."""
    head = out.heads[unsigned(slot)]
    if through < tree.distances[head]:
        attach(tree, head, through, out.tails[unsigned(slot)], out.edges[unsigned(slot)])
        return True
    return False


@kernel
def seed(
    out: OutEdges,
    into: InEdges,
    lengths: Floats,
    edges: EdgeIds,
    receded: Indices,
    tree: TreeArrays,
    heap: Heap,
) -> int:
    """Queue each node that gains from a changed edge or, if it receded, from any in-edge."""
    distances, size = tree.distances, 0
    # Children first: an offer from a parent that has only just been queued is likely to be stale.
    for row in range(len(receded) - 1, -1, -1):
        node = receded[row]
        through, slot = best_in_edge(into, lengths, distances, node, np.inf)
        if through < distances[node] and offer(out, tree, slot, through):
            size = push(heap, size, node, through)
    for edge in edges:
        changed = out.slots[unsigned(edge)]
        through = distances[out.tails[changed]] + lengths[changed]
        if offer(out, tree, changed, through):
            size = push(heap, size, out.heads[changed], through)
    return size


@inlined
def is_lengthened_tree_edge(out: OutEdges, lengths: Floats, tree: TreeArrays, edge: int) -> bool:
    slot = out.slots[unsigned(edge)]
    head = out.heads[slot]
    return bool(
        tree.parent_edges[head] == edge
        and tree.distances[out.tails[slot]] + lengths[slot] > tree.distances[head]
    )


@kernel
def detach(
    out: OutEdges,
    lengths: Floats,
    edges: EdgeIds,
    old: TreeArrays,
    tree: TreeArrays,
    nodes: Indices,
) -> int:
    """Cut off the subtrees under lengthened tree edges; list their nodes, and return the count."""
    count = 0
    for edge in edges:
        if is_lengthened_tree_edge(out, lengths, old, edge):
            root = out.heads[out.slots[unsigned(edge)]]
            nodes[count] = root
            count += tree.parent_edges[root] >= 0  # An update may name an edge twice.
            tree.parent_edges[root] = -1
    done = 0
    while done < count:
        node = nodes[unsigned(done)]
        done += 1
        attach(tree, node, np.inf, -1, -1)
        for slot in range(out.offsets[node], out.offsets[node + 1]):
            head = out.heads[slot]
            nodes[unsigned(count)] = head
            count += tree.parent_edges[head] == out.edges[slot]
    return count


@kernel
def relax_row(matrix: Floats, node: int, tree: TreeArrays) -> int:
    """Relax a node's whole row, without a branch so that it vectorises. Counts improvements."""
    row, distances, parents = matrix[node], tree.distances, tree.parents
    distance, improved = distances[node], 0
    for head in range(len(row)):
        through = distance + row[head]
        better = through < distances[head]
        distances[head] = through if better else distances[head]
        parents[head] = node if better else parents[head]
        improved += better
    return improved
