"""How a book with routes stands."""

from datetime import datetime
from functools import cached_property

import numpy as np

from salesdesk.model.deliveries import release_time
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.loads import machine_counts
from salesdesk.model.order_book import OrderBook
from salesdesk.model.scenario import Policy
from salesdesk.quoting.forecaster import Forecaster, Quoter, Span, Standing, Timing, terms_of
from salesdesk.quoting.sampled import futures
from salesdesk.quoting.sampled.book import SampledBook
from salesdesk.quoting.sampled.kernel.layout import HARMLESS_FALL, LAST, Scratch
from salesdesk.quoting.sampled.quoter import SampledQuoter
from salesdesk.quoting.solution import Solution
from salesdesk.support.arrays import Floats


class SampledForecaster(Forecaster):
    harmless_fall = HARMLESS_FALL

    def __init__(
        self,
        solution: Solution,
        book: OrderBook,
        now: datetime,
        policy: Policy,
        samples: int | None = None,
    ) -> None:
        self._solution, self._scenario, self._policy = solution, solution.scenario, policy
        self._book, self._now, self._samples = book, now, samples
        self.due_in, self.late_costs, self.min_on_time = terms_of(self._scenario, book, now)

    @cached_property
    def standing(self) -> Standing:
        return self._sampled.standing

    @cached_property
    def timings(self) -> list[Timing]:
        return self._sampled.timings(self._sampled.alone, self._planned, None)

    @cached_property
    def schedule(self) -> list[tuple[Span, ...]]:
        planned = self._planned
        return self._sampled.spans(planned.starts, planned.ends, planned, None)

    @cached_property
    def work_left(self) -> Floats:
        return self._sampled.work_by_centre(self._sampled.steps, self._sampled.mean_days)

    def finish_quantile(self, chance: float) -> Floats:
        finishes = self._sampled.alone.finishes[:, :-1]
        return np.asarray(np.quantile(finishes, chance, axis=0, method="higher"))

    @property
    def backlog(self) -> Floats:
        return self._sampled.backlog(0.0, np.zeros(1))

    def congestion(self, work: Floats, released_in: float = 0.0) -> float:
        left = self._sampled.backlog(released_in, work)
        down = self._sampled.down_days(released_in, (left + work) / machine_counts(self._scenario))
        return self._solution.congestion(left + down, work)

    def surely_done(self, inquiry: Inquiry) -> float:
        # At worst it waits for all the rest, and then does its steps one after the other.
        scenario, steps, sampled = self._scenario, inquiry.steps, self._sampled
        held_up = filter(None, [release_time(scenario, inquiry), *(step.until for step in steps)])
        start = scenario.time.days_until(self._now, list(held_up)).max(initial=0.0)
        days = np.array([scenario.days_of(step) for step in steps])
        job_days = np.sqrt([max(1 / scenario.jobs_of(s), 1) if s.hours else 1 for s in steps])
        spreads = [step.cv if step.wait else scenario.processing.cv for step in steps]
        centres = [scenario.centre(step.at) for step in steps if step.at]
        delays = [each.delay_days * each.delay_cv for each in centres]
        own = days.sum() + sum(each.delay_days for each in centres)
        own += 4 * np.linalg.norm(np.append(days * job_days * spreads, delays))

        # What is only released or stopped once it would be done cannot hold it up.
        opens = np.zeros(len(self.due_in))
        np.maximum.at(opens, sampled.steps.steps["order"], sampled.steps.steps["opens_at"])
        last = sampled.alone.finishes[:, :-1].max(axis=0)
        stops = [(since, until) for _, (since, until) in sampled.stops]
        days, people = sampled.book.timetable.stretches["day"], sampled.book.timetable.people
        stops += [(days[n], days[n + 1]) for n in np.flatnonzero((people < people[-1]).any(axis=1))]
        for since, until in sorted([*zip(opens.tolist(), last.tolist(), strict=True), *stops]):
            start = max(start, until) if since <= start + own else start
        return float(start + own)

    def quoter(self, inquiry: Inquiry, dates: Floats | None, waits: bool = False) -> Quoter:
        solution, weight = self._solution, self._solution.weight_under(self._policy)
        return SampledQuoter(self, solution, self._sampled, inquiry, weight, dates, waits)

    @cached_property
    def _sampled(self) -> SampledBook:
        return SampledBook(
            self._scenario, self._book, self._now, self._policy, self.due_in, self._samples
        )

    @cached_property
    def _planned(self) -> Scratch:
        return futures.play_once(self._sampled.book, self._sampled.mean_days, np.zeros(0), LAST)
