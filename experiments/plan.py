"""A config's trials, the order to run them in, and the rows that they become."""

import itertools
from pathlib import PureWindowsPath

import numpy as np

from experiments.config import Config
from experiments.config.schema import DrawnSweep
from experiments.journal import Row
from experiments.trials import Dataset, Trial
from experiments.updates import count_edges
from experiments.workers.pool import Done


def list_trials(config: Config) -> list[Trial]:
    """List the cold solves and then the trials, in config order."""
    seed, repeats = config.settings.seed, range(1, config.settings.repeats + 1)
    trials = [Trial(dataset.name, run_seed=seed) for dataset in config.datasets]
    for sweep in config.sweeps:
        rues, rcws = (sweep.rue, sweep.rcw) if isinstance(sweep, DrawnSweep) else ([0.0], [0.0])
        points = itertools.product(config.datasets_of(sweep), rues, rcws, repeats)
        trials += [
            Trial(dataset, sweep.name, sweep.scenario, float(rue), float(rcw), repeat, seed)
            for dataset, rue, rcw, repeat in points
        ]
    return trials


def in_running_order(trials: list[Trial], datasets: dict[str, Dataset]) -> list[Trial]:
    """Go dataset by dataset, as a worker holds one at a time, and repeat by repeat.

    The points are shuffled, so that a machine that slows down does not draw a trend.
    """
    ranks = {name: rank for rank, name in enumerate(datasets)}
    return sorted(trials, key=lambda trial: (ranks[trial.dataset], trial.repeat, trial.seed))


def rows_of(done: Done, dataset: Dataset) -> list[Row]:
    """Give each outcome its coordinates: step by step, the algorithms in config order."""
    trial, graph = done.trial, dataset.graph
    shared = {"dataset": dataset.name, "nodes": graph.n_nodes, "edges": graph.n_edges}
    rows = []
    for step, coordinates in enumerate(_coordinates(trial, dataset)):
        for each in dataset.contenders:
            who = {"algorithm": each.label, "method": portable(each.method), "worker": done.worker}
            rows.append(shared | coordinates | who | done.outcomes[each.label][step])
    return rows


def portable(path: str) -> str:
    """Cut an absolute path down to its last part, as results get published."""
    parts = PureWindowsPath(path)
    return parts.name if parts.root else path


def _coordinates(trial: Trial, dataset: Dataset) -> list[Row]:
    if trial.cold:
        return [{}]
    edges = dataset.graph.n_edges
    shared = {key: getattr(trial, key) for key in ("sweep", "scenario", "repeat", "seed")}
    if trial.sweep not in dataset.replays:
        drawn = {"rue": trial.rue, "rcw": trial.rcw, "step": 0}
        return [shared | drawn | {"changed_edges": count_edges(trial.rue, edges)}]
    counts = [len(np.unique(update.edges)) for update in dataset.replays[trial.sweep]]
    return [
        shared | {"rue": count / edges, "step": step, "changed_edges": count}
        for step, count in enumerate(counts, start=1)
    ]
