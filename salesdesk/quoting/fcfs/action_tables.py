"""For the solver: what each lead time would earn from one class and size, in every state."""

from dataclasses import dataclass

import numpy as np

from salesdesk.model.acceptance import lead_time_grid
from salesdesk.model.customer_class import SAFE_CHANCE
from salesdesk.model.processing import ExponentialTime, Processing, Tail
from salesdesk.quoting.fcfs.ages import AgeGrid
from salesdesk.quoting.fcfs.problems import Stream
from salesdesk.quoting.work import split, work_tail
from salesdesk.support.arrays import Bools, Floats, Ints
from salesdesk.support.progress import Progress

# Where the time of a stack of work is tabulated, in standard deviations from its mean.
_DEVIATIONS = np.sinh(np.linspace(-2.6, 4.0, 160))
_LENGTHS_AT_ONCE = 16


@dataclass(frozen=True, eq=False)
class ActionTable:
    """`chance` and `margin` are by orders in the shop, age of the running job, and lead time."""

    rate: float
    size: float
    chance: Floats
    margin: Floats
    fallback: Ints | None
    """For key accounts, by state: the best lead time but for congestion, or the first safe one."""
    forced: Bools
    """By state: whether that lead time is quoted because no other pays."""

    def best(self, congestion: Floats) -> tuple[Floats, Floats]:
        """By state, the rate of orders and of money under the best lead time; 0 to decline."""
        gain = self.chance * (self.margin - congestion[:, :, None])
        pick = gain.argmax(axis=2)[:, :, None]
        quoted = np.take_along_axis(gain, pick, 2)[:, :, 0] > 0
        if self.fallback is not None:
            pick[self.forced, 0], quoted = self.fallback[self.forced], quoted | self.forced
        orders = self.rate * quoted * np.take_along_axis(self.chance, pick, 2)[:, :, 0]
        return orders, orders * np.take_along_axis(self.margin, pick, 2)[:, :, 0]

    def force_declined(self, congestion: Floats) -> bool:
        """Quote a key account wherever it would be declined. False if that changes nothing."""
        if self.fallback is None:
            return False
        might_order = np.take_along_axis(self.chance, self.fallback[:, :, None], 2)[:, :, 0] > 0
        declined = might_order & (self.best(congestion)[0] == 0) & ~self.forced
        self.forced[declined] = True
        return bool(declined.any())


def build_action_table(
    job: Processing, grid: AgeGrid, stream: Stream, depth: int, choices: int, progress: Progress
) -> ActionTable:
    lead_times = _lead_times(job, stream, depth, choices)
    late_chance, lateness = _tails(job, grid, stream.size, lead_times, progress)
    lead_times = np.broadcast_to(lead_times[:, None, :], lateness.shape).copy()
    allowed = 1.0 - late_chance >= stream.min_on_time
    if stream.min_on_time:
        _move_onto_minimum(lead_times, late_chance, lateness, allowed, stream.min_on_time)
    chance = stream.acceptance.probability(lead_times) * allowed
    margin = stream.size * (stream.revenue - stream.late_cost * lateness)
    fallback = None
    if stream.always_quote:
        is_safe = allowed & (
            (1.0 - late_chance >= SAFE_CHANCE) | (stream.min_on_time >= SAFE_CHANCE)
        )
        fallback = np.where(is_safe.any(axis=2), is_safe.argmax(axis=2), chance.shape[2] - 1)
        gain = chance * margin
        fallback = np.where(gain.max(axis=2) > 0, gain.argmax(axis=2), fallback)
    return ActionTable(
        stream.rate, stream.size, chance, margin, fallback, np.zeros(chance.shape[:2], bool)
    )


def _lead_times(job: Processing, stream: Stream, depth: int, choices: int) -> Floats:
    """By queue length: lead times along the curve, and more about the likely finish."""
    jobs = np.arange(depth)[:, None] + stream.size
    deviation = job.cv * np.sqrt(jobs)
    across = np.linspace(0.0, 1.0, choices // 2)
    near_finish = job.mean * (jobs - 1 - 2 * deviation + across * (1 + 5 * deviation))
    along_curve = np.tile(lead_time_grid(stream.acceptance, choices // 2), (depth, 1))
    both = np.concatenate([along_curve, near_finish], axis=1)
    return np.sort(np.clip(both, 0.0, stream.acceptance.horizon), axis=1)


def _tails(
    job: Processing, grid: AgeGrid, size: float, lead_times: Floats, progress: Progress
) -> Tail:
    depth, choices = lead_times.shape
    whole, fraction = (np.repeat(part, depth) for part in split(np.array([size])))
    queue = np.arange(depth)
    if isinstance(job, ExponentialTime):
        survival, excess = work_tail(job, whole + queue, fraction, lead_times)
        return survival[:, None, :], excess[:, None, :]
    survival, excess = np.empty((2, depth, len(grid.ages), choices))
    survival[0], excess[0] = work_tail(job, whole[:1], fraction[:1], lead_times[:1])
    for first in range(1, depth, _LENGTHS_AT_ONCE):
        progress(first / depth)
        part = slice(first, first + _LENGTHS_AT_ONCE)
        slack = lead_times[part, None, :] - grid.remainder_times[:, None]
        waiting = _tabulated_tails(job, whole[part] + queue[part] - 1, fraction[part], slack)
        survival[part], excess[part] = (grid.remainder_weights @ each for each in waiting)
    return survival, excess


def _tabulated_tails(job: Processing, whole: Floats, fraction: Floats, x: Floats) -> Tail:
    """`work_tail` of each stack at thousands of points, interpolated from far fewer."""
    jobs = (whole + fraction)[:, None]
    around_mean = job.mean * (jobs + max(job.cv, 1e-7) * np.sqrt(jobs) * _DEVIATIONS)
    near_zero = job.mean * jobs * np.array([0.0, 1e-6, 1e-4, 1e-3, 0.01, 0.03, 0.1])
    ends = np.column_stack([x.min(axis=(1, 2)), x.max(axis=(1, 2))])
    points = np.sort(np.hstack([around_mean, near_zero, ends]))
    survival, excess = work_tail(job, whole, fraction, points)
    # As one complex curve, so that each point is searched for only once.
    curves = zip(x, points, survival + 1j * excess, strict=True)
    both = np.array([np.interp(*curve) for curve in curves])
    return np.ascontiguousarray(both.real), np.ascontiguousarray(both.imag)


def _move_onto_minimum(
    lead_times: Floats, late_chance: Floats, lateness: Floats, allowed: Bools, minimum: float
) -> None:
    """The best quote often sits on the minimum, so the last one below it is moved up to there."""
    first = allowed.argmax(axis=2)
    k, age = np.nonzero(first > 0)
    above, below = (k, age, first[k, age]), (k, age, first[k, age] - 1)
    share = (late_chance[below] - (1 - minimum)) / (late_chance[below] - late_chance[above])
    for values in (lead_times, lateness):
        values[below] += share * (values[above] - values[below])
    allowed[below] = True
