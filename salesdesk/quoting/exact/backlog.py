"""The book as the mathematics sees it, and when its work will be done.

T_j is the time until the j-th order ends, and L_j(a) = E[max(T_j − a, 0)] its expected lateness.
"""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from salesdesk.model.order_book import OrderBook
from salesdesk.model.processing import ExponentialTime, Processing
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.forecaster import EARLY, LATE, Span, Timing, terms_of
from salesdesk.quoting.remainder import Remainder, remainder
from salesdesk.quoting.solution import CentreValues
from salesdesk.quoting.work import split, work_tail
from salesdesk.support.arrays import Floats, Ints

# Past this many orders ahead the finish is close to normal, and searching for it is wasted.
_EXACT_SPREADS = 16
_NORMAL_AT_LATE = 1.2816


@dataclass(frozen=True, eq=False)
class Backlog:
    """One entry an order, in sequence. Times are working days from now."""

    job: Processing
    sizes: Floats
    due_in: Floats
    late_costs: Floats
    min_on_time: Floats
    elapsed: float = 0.0
    first_is_running: bool = True
    """False where the shop is idle and the book holds nothing but reserved slots."""
    downtime: float = 0.0
    """The time until a stopped shop works again."""

    @classmethod
    def of(cls, scenario: Scenario, book: OrderBook, now: datetime) -> "Backlog":
        time, running = scenario.time, book.running
        return cls(
            scenario.processing,
            np.array([order.inquiry.size for order in book.orders], dtype=float),
            *terms_of(scenario, book, now),
            elapsed=book.days_under_way(running[0][1], scenario, now) if running else 0.0,
            first_is_running=bool(running),
            downtime=book.days_to_restart(time, now),
        )

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def fixed_places(self) -> int:
        """How many orders cannot be overtaken: the running one, if there is one."""
        return int(self.first_is_running and len(self) > 0)

    @cached_property
    def remainder(self) -> Remainder | None:
        """None where the running order is as good as new, and so counts like a waiting one."""
        if not self.fixed_places or self.elapsed <= 0:
            return None
        if isinstance(self.job, ExponentialTime) and self.sizes[0] == 1:
            return None
        return remainder(self.job, float(self.sizes[0]), self.elapsed)

    @cached_property
    def _fresh_work(self) -> tuple[Floats, Floats]:
        """Whole jobs and fractions in the first 0, 1, 2 … orders, apart from the remainder."""
        sizes = np.concatenate([[0.0], self.sizes])
        if self.remainder:
            sizes[1] = 0.0
        whole, fraction = split(sizes)
        return np.cumsum(whole), np.cumsum(fraction)

    @cached_property
    def mean_finish(self) -> Floats:
        """E[T_j] for j = 0 … k, where T_0 is when work can start."""
        whole, fraction = self._fresh_work
        finish = self.downtime + (whole + fraction) * self.job.mean
        if self.remainder:
            finish[1:] += self.remainder.mean
        return finish

    def deviation(self, extra: float = 0.0) -> Floats:
        """The standard deviation of T_j for j = 0 … k, with `extra` jobs added."""
        whole, fraction = self._fresh_work
        variance = (whole + fraction + extra) * (self.job.cv * self.job.mean) ** 2
        if left := self.remainder:
            variance[1:] += (left.times - left.mean) ** 2 @ left.weights
        return np.sqrt(variance)

    def surely_done(self, extra: float) -> float:
        """A time by which all of it is all but sure to be done, with `extra` jobs added."""
        return float(self.mean_finish[-1] + extra * self.job.mean + 3 * self.deviation(extra)[-1])

    def outlook(self, first: Ints, extra: float, due_in: Floats) -> tuple[Floats, Floats]:
        """The on-time probability and expected lateness of some work against `due_in`.

        Each entry is for the `first` orders of the book plus one more of size `extra`.
        """
        more_whole, more_fraction = split(np.array([extra]))
        whole = self._fresh_work[0][first] + more_whole
        fraction = self._fresh_work[1][first] + more_fraction
        slack = due_in - self.downtime
        if (left := self.remainder) is None:
            survival, excess = work_tail(self.job, whole, fraction, slack[:, None])
            return 1.0 - survival[:, 0], excess[:, 0]
        survival, excess = work_tail(self.job, whole, fraction, slack[:, None] - left.times)
        late_chance, lateness = survival @ left.weights, excess @ left.weights
        if (alone := whole + fraction == 0).any():
            late_chance[alone], lateness[alone] = left.tail(slack[alone])
        return np.clip(1.0 - late_chance, 0.0, 1.0), lateness

    @cached_property
    def standing(self) -> tuple[Floats, Floats]:
        """Each order's on-time probability and expected lateness as things stand."""
        return self.delayed_by(0.0)

    def delayed_by(self, extra: float) -> tuple[Floats, Floats]:
        """The same with an order of size `extra` put ahead of each."""
        return self.outlook(np.arange(1, len(self) + 1), extra, self.due_in)

    def finish_quantile(self, first: Ints, extra: float, chance: float) -> Floats:
        """The time by which the work of `outlook` is done with the given chance."""
        mean = self.mean_finish[first] + extra * self.job.mean
        deviation = self.deviation(extra)[first]
        # Cantelli's inequality brackets the quantile of any distribution.
        low = np.maximum(mean - deviation * np.sqrt((1 - chance) / chance), 0.0)
        high = mean + deviation * np.sqrt(chance / (1 - chance))
        for _ in range(9):
            middle = (low + high) / 2
            enough = self.outlook(first, extra, middle)[0] >= chance
            low, high = np.where(enough, low, middle), np.where(enough, middle, high)
        return np.asarray(high)

    @cached_property
    def timings(self) -> list[Timing]:
        return self.timings_from(0, 0.0)

    def timings_from(self, place: int, extra: float) -> list[Timing]:
        """Of the orders from that place on, with `extra` jobs put ahead of them."""
        ends = (self.mean_finish + extra * self.job.mean).tolist()
        early, late = (
            each.tolist() for each in self.spread(np.arange(place, len(self)) + 1, extra)
        )
        overrun = bool(self.remainder and self.remainder.overrun)
        return [
            Timing((Span(1, ends[i], ends[i + 1], 1),), ends[i + 1], *spread, overrun and i == 0)
            for i, spread in enumerate(zip(early, late, strict=True), place)
        ]

    def spread(self, first: Ints, extra: float) -> tuple[Floats, Floats]:
        """An early and a late finish for the work of `outlook`."""
        mean = self.mean_finish[first] + extra * self.job.mean
        half = _NORMAL_AT_LATE * self.deviation(extra)[first]
        early, late = np.maximum(mean - half, 0.0), mean + half
        if (near := first <= _EXACT_SPREADS).any():
            early[near] = self.finish_quantile(first[near], extra, EARLY)
            late[near] = self.finish_quantile(first[near], extra, LATE)
        return early, late

    def congestion(self, solved: CentreValues, size: float) -> float:
        """C for an order of `size` that joins the backlog."""
        left = self.remainder
        downtime_jobs = self.downtime / self.job.mean
        if left and left.size == 1 and not left.overrun and left.elapsed <= solved.ages[-1]:
            return solved.congestion_at(float(self.sizes.sum()) + downtime_jobs, size, left.elapsed)
        # The solver has no such state, so take the one with as much work left.
        return solved.congestion_at(float(self.mean_finish[-1]) / self.job.mean, size)
