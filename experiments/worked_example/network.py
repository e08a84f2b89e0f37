"""Draw the example's graph."""

from collections.abc import Collection
from typing import Any

from matplotlib.axes import Axes
from matplotlib.patches import FancyArrowPatch
from matplotlib.text import Text

from amoeba_spt import Graph

BLUE, RED, ORANGE, GREY = "#0072B2", "#CC2222", "#E69F00", "#BBBBBB"
_PLACES = {
    **{"S": (0.0, 0.0), "a": (1.0, 1.8), "b": (1.3, 0.6), "c": (1.3, -0.6), "d": (1.0, -1.8)},
    **{"e": (2.7, 1.8), "f": (2.7, 0.55), "g": (2.7, -0.6), "h": (2.7, -1.8)},
    **{"m": (4.6, 1.8), "i": (4.2, 1.05), "j": (4.1, -0.05), "k": (4.1, -1.0), "p": (5.4, -1.8)},
    **{"n": (5.7, 0.6), "o": (5.7, -0.7)},
}
_BEND = 0.28


def draw_nodes(axes: Axes, wrong: Collection[str] = ()) -> None:
    colours = [ORANGE if name in wrong else "white" for name in _PLACES]
    x, y = zip(*_PLACES.values(), strict=True)
    axes.scatter(x, y, s=170, c=colours, edgecolors="#333333", linewidths=0.7, zorder=3)
    for name, place in _PLACES.items():
        axes.text(*place, name, ha="center", va="center_baseline", zorder=4)
    axes.set(xlim=(-0.3, 6.0), ylim=(-2.1, 2.1), aspect="equal")
    axes.set_axis_off()


def draw_edge(axes: Axes, graph: Graph, edge: int, **look: Any) -> tuple[FancyArrowPatch, Text]:
    """Draw an arrow with its length; the two of a two-way pair bend apart."""
    tail, head = graph.tails[edge], graph.heads[edge]
    (x0, y0), (x1, y1) = start, end = [_PLACES[str(graph.nodes[node])] for node in (tail, head)]
    bend = _BEND if ((graph.tails == head) & (graph.heads == tail)).any() else 0.0
    shape: dict[str, Any] = {"arrowstyle": "-|>", "mutation_scale": 7, "shrinkA": 7, "shrinkB": 7}
    arrow = FancyArrowPatch(start, end, connectionstyle=f"arc3,rad={bend}", **shape | look)
    axes.add_artist(arrow)
    length = axes.text(
        (x0 + x1 + bend * (y1 - y0)) / 2,
        (y0 + y1 - bend * (x1 - x0)) / 2,
        f"{graph.lengths[edge]:g}",
        fontsize=6.5,
        ha="center",
        va="center",
        bbox={"boxstyle": "round,pad=0.12", "facecolor": "white", "edgecolor": "none"},
    )
    for artist in (arrow, length):
        artist.set_in_layout(False)
    return arrow, length


def mark_changed(length: Text, old: float, new: float) -> None:
    length.set(text=f"{old:g}\N{RIGHTWARDS ARROW}{new:g}", fontweight="bold")
