"""How a book of plain jobs for one machine stands."""

from functools import cached_property

import numpy as np

from salesdesk.model.inquiry import Inquiry
from salesdesk.model.scenario import Policy
from salesdesk.quoting.exact.backlog import Backlog
from salesdesk.quoting.exact.quoter import HARMLESS_FALL, ExactQuoter
from salesdesk.quoting.forecaster import Forecaster, Quoter, Span, Standing, Timing
from salesdesk.quoting.solution import Solution
from salesdesk.support.arrays import Floats


class ExactForecaster(Forecaster):
    harmless_fall = HARMLESS_FALL

    def __init__(self, solution: Solution, backlog: Backlog, policy: Policy) -> None:
        self._solution, self._backlog, self._policy = solution, backlog, policy
        self.due_in, self.late_costs = backlog.due_in, backlog.late_costs
        self.min_on_time = backlog.min_on_time

    @property
    def standing(self) -> Standing:
        return Standing(*self._backlog.standing)

    @property
    def timings(self) -> list[Timing]:
        return self._backlog.timings

    @cached_property
    def schedule(self) -> list[tuple[Span, ...]]:
        return [timing.spans for timing in self.timings]

    @property
    def work_left(self) -> Floats:
        return np.array([np.ptp(self._backlog.mean_finish)])

    def finish_quantile(self, chance: float) -> Floats:
        return self._backlog.finish_quantile(np.arange(1, len(self._backlog) + 1), 0.0, chance)

    def congestion(self, work: Floats, released_in: float = 0.0) -> float:
        size = float(work[0]) / self._backlog.job.mean
        return self._backlog.congestion(self._solution.bottleneck, size)

    def surely_done(self, inquiry: Inquiry) -> float:
        return self._backlog.surely_done(inquiry.size)

    def quoter(self, inquiry: Inquiry, dates: Floats | None, waits: bool = False) -> Quoter:
        return ExactQuoter(self._solution, self._backlog, inquiry, self._policy, dates, waits)
