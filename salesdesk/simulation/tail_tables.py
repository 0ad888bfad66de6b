"""Tabulates `quoting.work.work_tail` for the compiled loop.

Common stacks of work have a row of their own. Any other takes the row of the nearest, moved and
stretched to its own mean and variance.
"""

from functools import lru_cache

import numpy as np

from salesdesk.model.processing import ExponentialTime, FixedTime, GammaTime, Processing
from salesdesk.quoting.remainder import remainder
from salesdesk.quoting.work import work_tail
from salesdesk.simulation.kernel.layout import FRACTION_STEPS, TAIL_CELLS, Tails
from salesdesk.support.arrays import Floats, Ints

_DEVIATIONS_BELOW = 7.0
_LARGEST_STACK = 1024.0


@lru_cache(maxsize=4)
def tail_tables(job: Processing, fractions: bool) -> Tails:
    """`fractions` says whether any order has a size that is not whole."""
    mean = float(job.mean)
    left = remainder(FixedTime(mean), 1.0, 2 * mean)
    overrun = np.column_stack([left.times, left.weights])
    if job.cv == 0:
        only = np.zeros(1, np.intp)
        step = np.zeros((1, TAIL_CELLS + 1, 2))
        return Tails(step, np.array([[1e-8, 0.0]]), only, only, mean, True, False, True, overrun)
    divisible = isinstance(job, ExponentialTime | GammaTime)
    if divisible:
        wholes, parts = np.zeros(1), _levels(1.0, 24, 1.1, _LARGEST_STACK)[1:]
        if fractions:
            parts = np.union1d(parts, _levels(1 / FRACTION_STEPS, 32, 1.04, 8.0)[1:])
            parts = np.union1d(parts, np.arange(0.5, 12, 0.5))
    elif fractions:
        wholes, parts = _levels(1.0, 6, 1.6, 256.0), _levels(1 / 8, 4, 1.5, 32.0)
        parts = np.union1d(parts, [1 / 32, 1 / 16, 0.75, 1.0])
    else:
        wholes, parts = _levels(1.0, 24, 1.15, _LARGEST_STACK), np.zeros(1)
    whole, fraction = (grid.ravel() for grid in np.meshgrid(wholes, parts, indexing="ij"))
    cells, spreads = _rows(job, whole, np.where(whole + fraction > 0, fraction, 1 / FRACTION_STEPS))
    return Tails(
        cells,
        spreads,
        _nearest(wholes, 1) * len(parts),
        _nearest(parts, FRACTION_STEPS),
        mean,
        divisible,
        isinstance(job, ExponentialTime),
        False,
        overrun,
    )


def _levels(step: float, even: int, growth: float, last: float) -> Floats:
    """Multiples of `step`: the first `even` of them, and then ever fewer."""
    count = int(np.log(last / step / even) / np.log(growth)) + 2
    return step * np.union1d(np.arange(even), np.geomspace(even, last / step, count).round())


def _nearest(levels: Floats, steps: int) -> Ints:
    amounts = np.arange(round(levels[-1] * steps) + 1) / steps
    return np.searchsorted((levels[:-1] + levels[1:]) / 2, amounts)


def _rows(job: Processing, whole: Floats, fraction: Floats) -> tuple[Floats, Floats]:
    jobs = whole + fraction
    mean = jobs * job.mean
    scale = np.minimum(_DEVIATIONS_BELOW * job.cv * job.mean * np.sqrt(jobs), mean)
    cell = np.arange(TAIL_CELLS)
    times = (mean - scale)[:, None] + scale[:, None] * cell / (TAIL_CELLS - cell)
    survival, excess = work_tail(job, whole, fraction, times)
    cells = np.zeros((len(jobs), TAIL_CELLS + 1, 2))
    cells[:, :-1, 0], cells[:, :-1, 1] = survival, excess / scale[:, None]
    # Where much of the mass lies just above 0, keeping 0 in place matters more than variance.
    piled_up = jobs < 1.5 * job.cv**2
    spreads = np.column_stack([~piled_up * scale / np.sqrt(jobs), piled_up * scale / jobs])
    return cells, spreads
