"""The paper's equations in plain NumPy, as the reference for the compiled ones."""

import numpy as np

from tests.graphs import scipy_distances


def dense_pressures(graph, conductances, supplies, unknown, solve=np.linalg.solve):
    matrix = np.zeros((graph.n_nodes, graph.n_nodes))
    np.add.at(matrix, (graph.tails, graph.heads), conductances * (graph.tails != graph.heads))
    matrix += matrix.T
    laplacian = np.diag(matrix.sum(axis=1)) - matrix
    pressures = np.zeros(graph.n_nodes)
    pressures[unknown] = solve(laplacian[np.ix_(unknown, unknown)], supplies[unknown])
    return pressures


def dense_step(graph, conductivities, time_step, solve=np.linalg.solve):
    """One step of Algorithm 2 from node 0: the pressures, the fluxes and the new conductivities."""
    reached = np.isfinite(scipy_distances(graph, 0))
    sinks = reached & (np.arange(graph.n_nodes) > 0)
    conductances = np.where(reached[graph.tails], conductivities / graph.lengths, 0)
    pressures = dense_pressures(graph, conductances, -1.0 * sinks / sinks.sum(), sinks, solve)
    fluxes = np.maximum(conductances * (pressures[graph.tails] - pressures[graph.heads]), 0)
    adapted = np.maximum(conductivities + time_step * (fluxes - conductivities), 1e-300)
    return np.where(reached, pressures, -np.inf), fluxes, adapted


def net_inflows(graph, fluxes):
    n = graph.n_nodes
    return np.bincount(graph.heads, fluxes, n) - np.bincount(graph.tails, fluxes, n)
