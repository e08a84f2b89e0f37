"""The published equations with two additions of ours: re-seeding, and a certified stop."""

import numpy as np

from amoeba_spt._types import Floats, Indices, Ints
from amoeba_spt.dynamics.equations import TOTAL_FLUX, Tubes
from amoeba_spt.dynamics.published import Flow, Published
from amoeba_spt.errors import ConvergenceError
from amoeba_spt.kernels.compiler import kernel, unsigned
from amoeba_spt.kernels.trees import has_shortcut
from amoeba_spt.tree import Tree

TIME_STEP = 0.9
_SEED_SHARE = 0.3


class Certified(Published):
    """Stops when the tree read from the pressures passes the optimality certificate."""

    _negligible, _tolerance = 1e-6, 1e-9

    def _run(self, flow: Flow) -> Tree:
        settings, kirchhoff, n = self._settings, flow.kirchhoff, self._n_nodes
        tails, heads = self._out.tails.view(np.int32), self._out.heads.view(np.int32)
        true_lengths = np.where(flow.tubes.inverse_lengths > 0, self._lengths, np.inf) / flow.unit
        slots, scratch = np.empty(n, dtype=np.int32), np.empty(n)
        seeded = np.empty(len(tails), dtype=np.uint32)
        for iteration in range(1, settings.max_iterations + 1):
            self._step(flow)
            pressures = kirchhoff.pressures
            count = _reseed(
                flow.tubes,
                flow.conductivities,
                kirchhoff.fluxes,
                pressures,
                scratch,
                seeded,
                _SEED_SHARE,
            )
            kirchhoff.wake(seeded[:count])
            if settings.callback is not None:
                settings.callback(self._show(flow, iteration))
            _pick_by_pressure(flow.tubes, true_lengths, pressures, slots, scratch)
            distances = self._measure(slots)
            # A reachable node that the tree misses is at inf, so some edge is a shortcut to it.
            if not has_shortcut(tails, heads, self._lengths, distances):
                return self._finish(self._tree_of(slots, distances), iteration)
        raise ConvergenceError(
            f"no tree passed the certificate within max_iterations={settings.max_iterations} "
            'steps; raise that limit, or use method="limit"'
        )


@kernel
def _reseed(
    tubes: Tubes,
    conductivities: Floats,
    fluxes: Floats,
    pressures: Floats,
    inflows: Floats,
    seeded: Indices,
    share: float,
) -> int:
    """Give each starved tube whose drop exceeds its length a share of its head's inflow."""
    inflows[:] = 0.0
    growing = 0
    for tube in range(len(fluxes)):
        inflows[tubes.heads[tube]] += min(max(fluxes[tube], 0.0), TOTAL_FLUX)
        seeded[unsigned(growing)] = tube
        growing += fluxes[tube] > conductivities[tube]
    count = 0
    for tube in seeded[:growing]:
        head = tubes.heads[tube]
        pull = (pressures[tubes.tails[tube]] - pressures[head]) * tubes.inverse_lengths[tube]
        if pull > 1 and conductivities[tube] < share * inflows[head] / pull:
            conductivities[tube] = share * inflows[head] / pull
            seeded[count] = tube
            count += 1
    return count


@kernel
def _pick_by_pressure(
    tubes: Tubes, lengths: Floats, pressures: Floats, slots: Ints, least: Floats
) -> None:
    """Pick each node's downhill in-tube of least (source pressure - tail pressure) + length."""
    slots[:] = -1
    least[:] = np.inf
    for tube in range(len(lengths)):
        head, upstream = tubes.heads[tube], pressures[tubes.tails[tube]]
        through = lengths[tube] - upstream if upstream > pressures[head] else np.inf
        better = through < least[head]
        slots[head] ^= (slots[head] ^ tube) & (0 - better)
        least[head] = min(through, least[head])
