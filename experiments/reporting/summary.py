"""summary.csv: one row for each point and algorithm."""

import numpy as np
import pandas as pd

from experiments.reporting.samples import Point, mean_of, median_of
from experiments.reporting.study import LABEL_SETTING, Study

COLUMNS = (
    *("sweep", "dataset", "nodes", "edges", "scenario", "rue", "rcw", "step", "algorithm"),
    *("trials", "failed", "median_seconds", "mean_seconds", "low_seconds", "high_seconds"),
    *("ratio_to_label_setting", "ratio_low", "ratio_high"),
    *("exact_share", "mean_wrong_nodes", "median_iterations"),
)


def summarize(study: Study) -> pd.DataFrame:
    rows = [_row(study, point, label) for point in study.points for label in study.points[point]]
    return pd.DataFrame(rows, columns=list(COLUMNS))


def _row(study: Study, point: Point, label: str) -> dict[str, object]:
    sample, dataset = study.points[point][label], study.datasets[point.dataset]
    row: dict[str, object] = point._asdict() | {
        "nodes": dataset.nodes,
        "edges": dataset.edges,
        "algorithm": label,
        "trials": sample.trials,
        "failed": sample.failed,
        "median_seconds": sample.median_time,
        "mean_seconds": mean_of(sample.cpu_seconds),
        "exact_share": sample.exact / sample.trials,
        "mean_wrong_nodes": sample.mean_wrong_nodes,
        "median_iterations": median_of(sample.iterations),
    }
    if point.step:
        row |= {"rue": median_of(sample.rue), "rcw": np.nan}
    if (time := study.time(point, label)) and time.size > 1:
        row["low_seconds"], row["high_seconds"] = time.interval
    reference = study.label_of(LABEL_SETTING)
    if reference in study.points[point] and (ratio := study.ratio(point, label, reference)):
        row["ratio_to_label_setting"] = ratio.value
        if ratio.size > 1:
            row["ratio_low"], row["ratio_high"] = ratio.interval
    return row
