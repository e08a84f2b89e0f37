"""Shortest path trees in dynamic graphs, kept by a slime-mould flow model."""

from amoeba_spt.certificate import is_optimal
from amoeba_spt.errors import ConvergenceError, ConvergenceWarning, InputError, UnreachableError
from amoeba_spt.graph import Graph
from amoeba_spt.solver import Solver
from amoeba_spt.tree import Tree

__all__ = [
    "ConvergenceError",
    "ConvergenceWarning",
    "Graph",
    "InputError",
    "Solver",
    "Tree",
    "UnreachableError",
    "is_optimal",
]
