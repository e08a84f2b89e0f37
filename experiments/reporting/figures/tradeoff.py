"""CPU time against wrong nodes, for a run with several settings of the published method."""

from collections import defaultdict

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from experiments.reporting import bootstrap
from experiments.reporting.figures.chart import Chart, Mark
from experiments.reporting.study import Study
from experiments.reporting.wording import number

_LINEAR_BELOW = 1.0  # Wrong nodes; a log axis alone would have no place for "always right".


def tradeoff_figure(study: Study) -> Figure:
    datasets = [name for name in study.datasets if study.select(dataset=name)]
    settings = sorted(study.settings, key=lambda k: study.algorithms[k].options["threshold"])
    others = [label for label in study.algorithms if label not in settings]
    chart = Chart(study, len(datasets), None, tall=True)
    for axes, dataset in zip(chart.axes, datasets, strict=True):
        paths = defaultdict(list)
        most = _LINEAR_BELOW
        for label in (*settings, *others):
            sample = study.pooled(label, dataset=dataset)
            if not len(sample.times):
                continue
            time = bootstrap.median(sample.times, (dataset, label))
            mark = Mark.of_time(sample.mean_wrong_nodes, sample, time)
            chart.times(axes, label, [mark], joined=False)
            most = max(most, mark.x)
            if mark.y > 0 and label in settings:
                paths[study.algorithms[label].options["time_step"]].append(mark[:2])
            elif mark.y > 0:
                chart.level(axes, label, mark.y)
        for path in paths.values():
            axes.plot(*zip(*path, strict=True), color="#AAAAAA", linewidth=0.7, zorder=1)
        axes.set_xscale("symlog", linthresh=_LINEAR_BELOW, linscale=0.4)
        axes.set_xlim(-0.15, 1.6 * most)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda wrong, _: number(wrong)))
        axes.set_xlabel("mean wrong nodes per update")
        axes.set_title(f"{chart.name(dataset)}\n{study.datasets[dataset].nodes:,} nodes")
    chart.time_axes("CPU time per update")
    return chart.finish("Settings of the published method: time against wrong nodes")
