"""The options of the dynamics, checked, and what a callback is shown."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from numbers import Integral, Real
from typing import NamedTuple

from amoeba_spt._types import Floats
from amoeba_spt.errors import ConvergenceWarning

TIME_STEP = 0.5
THRESHOLD = 1e-5
MAX_ITERATIONS = 100_000


class Step(NamedTuple):
    """One step of the dynamics: its pressures and fluxes, and the conductivities that followed.

    Edges are in input order, nodes in the order of ``graph.nodes``. The arrays are yours to keep.
    """

    iteration: int
    conductivities: Floats
    fluxes: Floats
    pressures: Floats


Callback = Callable[[Step], object]


def check_positive(name: str, value: object, below: float = math.inf) -> None:
    if isinstance(value, bool) or not isinstance(value, Real) or not 0 < float(value) < below:
        limits = "above 0" if below == math.inf else f"between 0 and {below:g}, both excluded"
        raise ValueError(f"{name} must be a number {limits}, not {value!r}")


@dataclass(frozen=True)
class Settings:
    time_step: float = TIME_STEP
    threshold: float = THRESHOLD
    max_iterations: int = MAX_ITERATIONS
    callback: Callback | None = None
    # The explicit step would make conductivities negative from 1 on; the semi-implicit one cannot.
    time_step_limit: float = 1.0

    def __post_init__(self) -> None:
        check_positive("time_step", self.time_step, below=self.time_step_limit)
        if isinstance(self.threshold, bool) or self.threshold != 0:
            check_positive("threshold", self.threshold)
        steps: object = self.max_iterations
        if isinstance(steps, bool) or not isinstance(steps, Integral) or int(steps) < 1:
            raise ValueError(f"max_iterations must be a whole number from 1 up, not {steps!r}")
        if self.callback is not None and not callable(self.callback):
            raise TypeError(f"callback must be callable, not {self.callback!r}")

    def warn_unconverged(self, change: float, stacklevel: int) -> None:
        warnings.warn(
            f"after max_iterations={self.max_iterations} steps the conductivities still change by "
            f"{change:.3g} a step, above the threshold of {self.threshold:g}",
            ConvergenceWarning,
            stacklevel=stacklevel + 1,
        )
