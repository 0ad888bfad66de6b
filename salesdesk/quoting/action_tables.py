"""For the solver: what each lead time would earn from one class and size, in every state."""

import math
from dataclasses import dataclass

import numpy as np

from salesdesk.model.acceptance import lead_time_grid
from salesdesk.model.processing import ExponentialTime, Processing, Tail
from salesdesk.model.scenario import CustomerClass
from salesdesk.quoting.ages import AgeGrid
from salesdesk.quoting.work import split, work_tail
from salesdesk.support.arrays import Bools, Floats
from salesdesk.support.progress import Progress

# Where the time of a stack of work is tabulated, in standard deviations from its mean.
_DEVIATIONS = np.sinh(np.linspace(-2.6, 4.0, 160))


@dataclass(frozen=True, eq=False)
class ActionTable:
    """`chance` and `margin` are by orders in the shop, age of the running job, and lead time."""

    rate: float
    size: float
    chance: Floats
    margin: Floats

    def best(self, congestion: Floats) -> tuple[Floats, Floats]:
        """By state, the rate of orders and of money under the best lead time; 0 to decline."""
        gain = self.chance * (self.margin - congestion[:, :, None])
        pick = gain.argmax(axis=2)[:, :, None]
        worthwhile = np.take_along_axis(gain, pick, 2)[:, :, 0] > 0
        orders = self.rate * worthwhile * np.take_along_axis(self.chance, pick, 2)[:, :, 0]
        return orders, orders * np.take_along_axis(self.margin, pick, 2)[:, :, 0]


def deepest_queue(job: Processing, customer_class: CustomerClass, size: float) -> float:
    """A number of jobs in the shop past which no lead time pays for this class and size."""
    reach = customer_class.acceptance.horizon / job.mean
    limit = math.inf
    if customer_class.late_cost:
        # Lateness is at least the mean finish less the lead time.
        limit = reach + customer_class.revenue / customer_class.late_cost / job.mean
    if customer_class.min_on_time:
        # By Cantelli's inequality, n jobs with n − spare·√n > reach miss the floor.
        spare = job.cv * math.sqrt(1 / customer_class.min_on_time - 1)
        limit = min(limit, (spare / 2 + math.sqrt(spare**2 / 4 + reach)) ** 2)
    return max(limit - size + 1, 0.0)


def build_action_table(
    job: Processing,
    grid: AgeGrid,
    customer_class: CustomerClass,
    size: float,
    rate: float,
    depth: int,
    choices: int,
    progress: Progress,
) -> ActionTable:
    lead_times = _lead_times(job, customer_class, size, depth, choices)
    late_chance, lateness = _tails(job, grid, size, lead_times, progress)
    lead_times = np.broadcast_to(lead_times[:, None, :], lateness.shape).copy()
    allowed = 1.0 - late_chance >= customer_class.min_on_time
    if customer_class.min_on_time:
        _move_onto_floor(lead_times, late_chance, lateness, allowed, customer_class.min_on_time)
    chance = customer_class.acceptance.probability(lead_times) * allowed
    return ActionTable(
        rate, size, chance, size * (customer_class.revenue - customer_class.late_cost * lateness)
    )


def _lead_times(
    job: Processing, customer_class: CustomerClass, size: float, depth: int, choices: int
) -> Floats:
    """By queue length: lead times along the curve, and more about the likely finish."""
    jobs = np.arange(depth)[:, None] + size
    deviation = job.cv * np.sqrt(jobs)
    across = np.linspace(0.0, 1.0, choices // 2)
    near_finish = job.mean * (jobs - 1 - 2 * deviation + across * (1 + 5 * deviation))
    along_curve = np.tile(lead_time_grid(customer_class.acceptance, choices // 2), (depth, 1))
    both = np.concatenate([along_curve, near_finish], axis=1)
    return np.sort(np.clip(both, 0.0, customer_class.acceptance.horizon), axis=1)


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
    for k in range(1, depth):
        progress(k / depth)
        slack = lead_times[k] - grid.remainder_times[:, None]
        waiting = _tabulated_tail(job, whole[:1] + k - 1, fraction[:1], slack)
        survival[k], excess[k] = (grid.remainder_weights @ each for each in waiting)
    return survival, excess


def _tabulated_tail(job: Processing, whole: Floats, fraction: Floats, x: Floats) -> Tail:
    """`work_tail` of one stack at thousands of points, interpolated from far fewer."""
    jobs = float(whole[0] + fraction[0])
    around_mean = job.mean * (jobs + max(job.cv, 1e-7) * math.sqrt(jobs) * _DEVIATIONS)
    near_zero = job.mean * jobs * np.array([0.0, 1e-6, 1e-4, 1e-3, 0.01, 0.03, 0.1])
    points = np.sort(np.concatenate([around_mean, near_zero, [x.min(), x.max()]]))
    survival, excess = work_tail(job, whole, fraction, points[None, :])
    return np.interp(x, points, survival[0]), np.interp(x, points, excess[0])


def _move_onto_floor(
    lead_times: Floats, late_chance: Floats, lateness: Floats, allowed: Bools, floor: float
) -> None:
    """The best quote often sits on the floor, so the last one below it is moved up to there."""
    first = allowed.argmax(axis=2)
    k, age = np.nonzero(first > 0)
    above, below = (k, age, first[k, age]), (k, age, first[k, age] - 1)
    share = (late_chance[below] - (1 - floor)) / (late_chance[below] - late_chance[above])
    for values in (lead_times, lateness):
        values[below] += share * (values[above] - values[below])
    allowed[below] = True
