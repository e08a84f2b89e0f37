"""One pass over all edges, in which each shortcut takes over and its head is queued."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from amoeba_spt._types import Floats, Indices
from amoeba_spt.kernels.adjacency import OutEdges
from amoeba_spt.kernels.buckets import Buckets, enqueue
from amoeba_spt.kernels.compiler import inlined, kernel, prefetch, signed, unsigned
from amoeba_spt.kernels.search import GAVE_UP
from amoeba_spt.kernels.trees import TreeArrays, attach

# From here on the distances outgrow the near caches, and a byte for each node still fits.
SCREENED_FROM = 250_000
_CHUNK = 1024


class Screen(NamedTuple):
    """Each node's distance is at most ``ceilings[levels[node]]``."""

    levels: NDArray[np.uint8]
    ceilings: Floats
    passed: Indices


def empty_screen(n_nodes: int) -> Screen:
    levels = np.empty(n_nodes if n_nodes >= SCREENED_FROM else 0, dtype=np.uint8)
    return Screen(levels, np.empty(256), np.empty(_CHUNK, dtype=np.uint32))


@inlined
def _take_over(out: OutEdges, lengths: Floats, tree: TreeArrays, slot: int) -> float:
    through: float = tree.distances[out.tails[slot]] + lengths[slot]
    attach(tree, out.heads[slot], through, out.tails[slot], out.edges[slot])
    return through


@kernel
def _next_shortcut(
    tails: Indices, heads: Indices, lengths: Floats, distances: Floats, start: int
) -> int:
    while start + 8 <= len(lengths):  # Eight at a time, which the compiler unrolls.
        for step in range(8):
            slot = unsigned(start + step)
            if distances[tails[slot]] + lengths[slot] < distances[heads[slot]]:
                return start + step
        start += 8
    for slot in range(unsigned(start), unsigned(len(lengths))):
        if distances[tails[slot]] + lengths[slot] < distances[heads[slot]]:
            return signed(slot)
    return len(lengths)


@kernel
def sweep(out: OutEdges, lengths: Floats, tree: TreeArrays, buckets: Buckets, scale: float) -> int:
    """Returns the entries made, or GAVE_UP if there is no room for more."""
    slot = -1
    for entry in range(len(buckets.nodes)):
        slot = _next_shortcut(out.tails, out.heads, lengths, tree.distances, slot + 1)
        if slot == len(lengths):
            return entry
        enqueue(buckets, entry, out.heads[slot], scale * _take_over(out, lengths, tree, slot))
    return GAVE_UP


@kernel
def screened_sweep(
    out: OutEdges, lengths: Floats, tree: TreeArrays, buckets: Buckets, scale: float, screen: Screen
) -> int:
    """Like ``sweep``, but reads a head's distance only if the edge gets under its ceiling."""
    distances, tails, heads, entries = tree.distances, out.tails, out.heads, 0
    levels, ceilings, passed = screen
    top = len(ceilings) - 1
    per_unit = scale * top / len(buckets.tops)
    for level in range(top):
        ceilings[level] = (level + 1.001) / per_unit  # The excess covers rounding.
    ceilings[top] = np.inf
    for node in range(len(levels)):
        height = distances[node] * per_unit
        levels[node] = signed(height if height < top else top)

    for start in range(0, len(lengths), _CHUNK):
        count = 0
        for slot in range(unsigned(start), unsigned(min(start + _CHUNK, len(lengths)))):
            passed[unsigned(count)] = slot
            count += distances[tails[slot]] + lengths[slot] < ceilings[levels[heads[slot]]]
        for slot in passed[:count]:
            prefetch(distances, heads[slot])
        for slot in passed[:count]:
            if distances[tails[slot]] + lengths[slot] < distances[heads[slot]]:
                if entries == len(buckets.nodes):
                    return GAVE_UP
                enqueue(buckets, entries, heads[slot], scale * _take_over(out, lengths, tree, slot))
                entries += 1
    return entries
