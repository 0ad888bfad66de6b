"""The book as the mathematics sees it, and when its work will be done.

T_j is the time until the j-th order ends, and L_j(a) = E[max(T_j − a, 0)] its expected lateness.
"""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

import numpy as np

from salesdesk.model.orders import OrderBook
from salesdesk.model.processing import ExponentialTime, Processing
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.remainder import Remainder, remainder
from salesdesk.quoting.work import split, work_tail
from salesdesk.support.arrays import Floats, Ints


@dataclass(frozen=True, eq=False)
class Backlog:
    """One entry an order, in sequence. Times are working days from now."""

    job: Processing
    sizes: Floats
    due_in: Floats
    late_costs: Floats
    floors: Floats
    elapsed: float = 0.0
    first_is_running: bool = True
    """False where the shop is idle and the book holds nothing but reserved slots."""
    downtime: float = 0.0
    """The time until a paused shop works again."""

    @classmethod
    def of(cls, scenario: Scenario, book: OrderBook, now: datetime) -> "Backlog":
        time = scenario.time
        floors = {
            customer_class.name: customer_class.min_on_time for customer_class in scenario.classes
        }
        asked = [order.inquiry for order in book.orders]
        return cls(
            scenario.processing,
            sizes=np.array([each.size for each in asked], dtype=float),
            due_in=time.days_until(now, [time.deadline(order.due) for order in book.orders]),
            late_costs=np.array([each.late_cost for each in asked], dtype=float),
            floors=np.array([floors.get(each.class_name, 0.0) for each in asked], dtype=float),
            elapsed=book.days_worked(time, now),
            first_is_running=book.running is not None,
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
