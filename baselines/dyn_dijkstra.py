"""Dynamic Dijkstra: search again among the affected nodes alone."""

from amoeba_spt import Graph, Tree
from amoeba_spt._types import EdgeIds, Floats, Indices, Node
from amoeba_spt.kernels.adjacency import InEdges, OutEdges, in_edges
from amoeba_spt.kernels.compiler import kernel
from amoeba_spt.kernels.heap import Heap
from amoeba_spt.kernels.search import detach, seed, settle
from amoeba_spt.kernels.trees import TreeArrays, copy_tree
from baselines.label_setting import LabelSetting


class DynDijkstra(LabelSetting):
    """Detach the subtrees under lengthened tree edges, seed them from their best in-neighbours,
    seed the heads of shortened edges, and run Dijkstra on those alone. O(m log n).

    Rests on the affected vertices of Frigioni, Marchetti-Spaccamela and Nanni, in the form of
    Chan and Yang's DynDijkstra. Written from a description of the method, not from their
    pseudocode. It may differ in that a mixed batch takes one search, not one for increases and
    one for decreases, and that a detached node may be seeded from another that already has an
    offer. ``iterations`` counts the nodes settled.
    """

    def __init__(self, graph: Graph, source: Node) -> None:
        super().__init__(graph, source)
        self._into = in_edges(self._out)

    def _update(self, old: TreeArrays, edges: EdgeIds) -> Tree:
        tree = copy_tree(old)
        settled = _repair(
            self._out, self._into, self._lengths, edges, old, tree, self._heap, self._nodes
        )
        return self._finish(tree, settled)


@kernel
def _repair(
    out: OutEdges,
    into: InEdges,
    lengths: Floats,
    edges: EdgeIds,
    old: TreeArrays,
    tree: TreeArrays,
    heap: Heap,
    nodes: Indices,
) -> int:
    count = detach(out, lengths, edges, old, tree, nodes)
    size = seed(out, into, lengths, edges, nodes[:count], tree, heap)
    return settle(out, lengths, tree, heap, size, nodes)
