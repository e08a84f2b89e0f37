"""The amoeba's rivals. Each follows ``amoeba_spt.Solver``, and each is exact."""

from baselines.ball_string import BallString
from baselines.bellman_ford import BellmanFord
from baselines.bellman_ford_dense import BellmanFordDense
from baselines.dyn_dijkstra import DynDijkstra
from baselines.label_setting import LabelSetting
from baselines.label_setting_dense import LabelSettingDense
from baselines.swsf_fp import SwsfFp

__all__ = [
    "BallString",
    "BellmanFord",
    "BellmanFordDense",
    "DynDijkstra",
    "LabelSetting",
    "LabelSettingDense",
    "SwsfFp",
]
