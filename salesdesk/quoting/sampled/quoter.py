"""H2, H1 and FCFS in a shop with routes. The date decides the order's place in every queue.

    D(a) = Σ c_l·(order l's mean lateness with the new order promised in a − without it)
    V(a) = R − c·L(a) − D(a) − C
    z₁   = max of p(a)·V(a) over the dates that keep the on-time minimums

Every date is tried on the same futures, or the noise would swamp the differences.
"""

from functools import cached_property

import numpy as np

from salesdesk.model.acceptance import lead_time_grid
from salesdesk.model.inquiry import Inquiry
from salesdesk.quoting.forecaster import (
    SAME_TIME,
    Effect,
    Forecaster,
    Quoter,
    Span,
    Standing,
    Timing,
)
from salesdesk.quoting.offer import Offer, Offers
from salesdesk.quoting.sampled import futures, packing
from salesdesk.quoting.sampled.book import SampledBook, fresh_days
from salesdesk.quoting.sampled.kernel import layout
from salesdesk.quoting.sampled.kernel.layout import LAST, Scratch
from salesdesk.support.arrays import Floats, Ints

_DATES_AT_ONCE = 4
# Where any moment can be promised: the first grid, and how often it is made finer about the best.
_GRID, _ZOOMS = 24, 3
# Less extra lateness than this, in days, is not a delay that anybody would notice.
_NO_DELAY = 1e-3


class SampledQuoter(Quoter):
    plotted, most_dates = 40, 60

    def __init__(
        self,
        forecaster: Forecaster,
        sampled: SampledBook,
        inquiry: Inquiry,
        congestion_weight: float,
        dates: Floats | None,
    ) -> None:
        scenario = sampled.scenario
        self.inquiry, self.dates = inquiry, dates
        self.customer_class = scenario.class_or_stand_in(inquiry.class_name)
        self._forecaster, self._sampled = forecaster, sampled
        self._steps = packing.pack_inquiry(scenario, inquiry, sampled.now)
        self._book = packing.with_new_order(
            sampled.book, self._steps, by_due_date=sampled.by_due_date
        )
        self._futures = sampled.draw(self._steps)
        work = sampled.work_by_centre(self._steps, fresh_days(self._steps))
        self.congestion_cost = congestion_weight * forecaster.congestion(work)
        self._played: dict[tuple[float, float], Standing] = {}
        self._timings: dict[float, list[Timing]] = {}

    def along(self, lead_times: Floats, *, minimums: bool = True) -> Offers:
        due_in = self._forecaster.due_in
        if self._sampled.by_due_date:
            ahead = np.searchsorted(np.sort(due_in), lead_times + layout.SAME_TIME)
            return self._offers(ahead, lead_times)
        return self._offers(np.full(len(lead_times), len(due_in)), lead_times)

    def deadline_choices(self, deadline: float) -> Offers:
        earlier = self._lead_times[self._lead_times < deadline - SAME_TIME]
        earlier = earlier[::-1][:: 1 + len(earlier) // (2 * self.most_dates)][::-1]
        return self.along(np.append(earlier, deadline))

    def named(self, lead_time: float, position: int | None, *, minimums: bool = True) -> Offer:
        if position is None or self._sampled.by_due_date:
            return self.at(lead_time)
        return self.offer(self._offers(np.array([position - 1]), np.array([lead_time])), 0)

    def effect(self, offer: Offer) -> Effect:
        played = self._standings(np.array([offer.position - 1]), np.array([offer.lead_time]))
        on_time, lateness = (rows[:, :-1] for rows in played)
        before = self._forecaster.standing
        longer = lateness[0] - before.lateness
        harmed = self._forecaster.harmed(on_time[1], on_time[0])
        cost = self._forecaster.late_costs * longer
        return Effect(on_time[0], cost, harmed, (longer > _NO_DELAY) | harmed)

    def timings(self, offer: Offer) -> list[Timing]:
        if (priority := self._priority(offer)) not in self._timings:
            book, sampled, asked = self._book, self._sampled, np.array([priority])
            played = futures.play(book, sampled.futures, self._futures, asked, asked, timed=True)
            self._timings[priority] = sampled.timings(book, played, self._planned(offer))
        return self._timings[priority]

    def schedule(self, offer: Offer) -> list[tuple[Span, ...]]:
        planned = self._planned(offer)
        return self._sampled.spans(self._book, planned.starts, planned.ends, planned)

    @cached_property
    def _lead_times(self) -> Floats:
        """Those that can be promised, or else a grid."""
        if self.dates is not None:
            return self.dates
        curve = self.customer_class.acceptance
        return np.union1d(lead_time_grid(curve, _GRID), np.linspace(0, curve.horizon, _GRID))

    def _search(self, *, minimums: bool) -> Offer | None:
        horizon = self.customer_class.acceptance.horizon
        untried = self._lead_times[self._lead_times <= horizon + SAME_TIME]
        bounds = self._gain_bounds(untried, minimums=minimums)
        tried, gains = np.zeros(0), np.zeros(0)

        def attempt(lead_times: Floats) -> None:
            nonlocal tried, gains
            tried = np.union1d(tried, lead_times)
            offers = self.along(tried)
            gains = np.where(offers.keeps_minimums | (not minimums), offers.gain, -np.inf)

        # The most promising dates come first, and soon rule out the rest.
        ranking = np.lexsort((-untried, -bounds))
        for start in range(0, len(ranking), _DATES_AT_ONCE):
            batch = ranking[start : start + _DATES_AT_ONCE]
            batch = batch[bounds[batch] >= max(gains.max(initial=0.0) - self._tie, 1e-300)]
            if not len(batch):
                break
            attempt(untried[batch])
        if not np.isfinite(gains).any():
            return None
        for _ in range(_ZOOMS if self.dates is None else 0):
            known, best = np.union1d(untried, tried), tried[self._last_best(gains)]
            place = int(np.searchsorted(known, best))
            low, high = known[max(place - 1, 0)], known[min(place + 1, len(known) - 1)]
            attempt(np.linspace([low, best], [best, high], 5).ravel())
        return self.at(float(tried[self._last_best(gains)]))

    def _gain_bounds(self, lead_times: Floats, *, minimums: bool) -> Floats:
        """What each date would gain if the order had the shop to itself."""
        finishes = np.zeros(len(self._futures))
        for days, not_before in zip(self._futures.T, self._steps.steps["not_before"], strict=True):
            finishes = np.maximum(finishes + days, not_before)
        finishes.sort()
        on_time = np.searchsorted(finishes, lead_times + layout.SAME_TIME, side="right")
        beyond = np.append(np.cumsum(finishes[::-1])[::-1], 0.0)[on_time]
        lateness = (beyond - (len(finishes) - on_time) * lead_times) / len(finishes)
        nobody = np.zeros(len(lead_times), np.intp)
        own = Standing(on_time / len(finishes), lateness)
        offers = self._priced(nobody, lead_times, own, np.zeros(len(nobody)), nobody > 0)
        return np.where(offers.keeps_minimums | (not minimums), offers.gain, -np.inf)

    def _offers(self, ahead: Ints, lead_times: Floats) -> Offers:
        on_time, lateness = self._standings(ahead, lead_times)
        forecaster, if_last = self._forecaster, on_time[-1, :-1]
        on_time, lateness = on_time[:-1], lateness[:-1]
        return self._priced(
            ahead,
            lead_times,
            Standing(on_time[:, -1], lateness[:, -1]),
            (lateness[:, :-1] - forecaster.standing.lateness) @ forecaster.late_costs,
            # Against the book as it stands, nearly every date would be ruled out.
            np.asarray(forecaster.harmed(if_last, on_time[:, :-1]).any(axis=1)),
        )

    def _standings(self, ahead: Ints, lead_times: Floats) -> Standing:
        """By lead time and order, the new one last. A further row has it last in every queue."""
        days = np.round(lead_times, 9)
        priorities = days if self._sampled.by_due_date else ahead - 0.5
        keys = [*zip(priorities.tolist(), days.tolist(), strict=True), (LAST, LAST)]
        if missing := sorted(set(keys) - self._played.keys()):
            priorities, days = np.array(missing).T.copy()
            played = futures.play(
                self._book, self._sampled.futures, self._futures, days, priorities
            )
            rows = map(Standing, played.on_time, played.lateness)
            self._played.update(zip(missing, rows, strict=True))
        columns = zip(*(self._played[key] for key in keys), strict=True)
        return Standing(*(np.array(column) for column in columns))

    def _priority(self, offer: Offer) -> float:
        return offer.lead_time if self._sampled.by_due_date else offer.position - 1.5

    def _planned(self, offer: Offer) -> Scratch:
        days, new_days = self._sampled.mean_days, fresh_days(self._steps)
        return futures.play_once(self._book, days, new_days, self._priority(offer))
