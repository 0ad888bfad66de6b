"""A solved scenario, and the congestion cost that it puts on new work."""

from dataclasses import dataclass, replace

import numpy as np

from salesdesk.model.scenario import Scenario
from salesdesk.quoting.backlog import Backlog
from salesdesk.support.arrays import Floats


@dataclass(frozen=True, eq=False)
class Solution:
    """`scenario` and `profit_per_day` are public. Safe to share between threads."""

    scenario: Scenario
    profit_per_day: float
    ages: Floats
    values: Floats
    """w(k, u), by standard jobs in the shop and by the running job's age in `ages`."""

    def reused_for(self, scenario: Scenario) -> "Solution | None":
        """The same tables for a scenario that differs in nothing that the solver reads."""
        mine = self.scenario
        same = (mine.processing, mine.classes) == (scenario.processing, scenario.classes)
        return replace(self, scenario=scenario) if same else None

    def congestion_at(self, jobs: float, size: float = 1.0, age: float = 0.0) -> float:
        """C(k, u, s), interpolated between whole numbers and ages."""
        return max(self._value(jobs, age) - self._value(jobs + size, age), 0.0)

    def congestion(self, backlog: Backlog, size: float) -> float:
        """C for an order of `size` that joins the backlog."""
        left = backlog.remainder
        paused_jobs = backlog.downtime / backlog.job.mean
        if left and left.size == 1 and not left.overrun and left.elapsed <= self.ages[-1]:
            return self.congestion_at(float(backlog.sizes.sum()) + paused_jobs, size, left.elapsed)
        # The solver has no such state, so take the one with as much work left.
        return self.congestion_at(float(backlog.mean_finish[-1]) / backlog.job.mean, size)

    def _value(self, jobs: float, age: float) -> float:
        last = len(self.values) - 1
        below = min(int(jobs), last - 1)
        low, high = (np.interp(age, self.ages, row) for row in self.values[below : below + 2])
        # Past the table nobody is accepted, so each further job only forgoes its time's profit.
        forgone = max(jobs - last, 0.0) * self.profit_per_day * self.scenario.processing.mean
        return float(low + (min(jobs, last) - below) * (high - low) - forgone)
