"""H2, H1 and FCFS (Duenyas 1992, 3.9 and 3.11): where to put a new order and what to promise.

    D_j    = Σ_{l ≥ j} c_l·(L_{l+1}(t_l) − L_l(t_l))       the displacement cost of position j
    V_j(a) = R − c·L_j(a) − D_j − C                        the order's worth if it is placed
    z₁     = max of p(a)·V_j(a), with a between the due dates ahead of and behind position j

Here a position is held as `ahead`, the number of orders before it.
"""

from collections.abc import Callable

import numpy as np

from salesdesk.model.acceptance import lead_time_grid
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.scenario import Policy
from salesdesk.quoting.exact.backlog import Backlog
from salesdesk.quoting.forecaster import (
    SAME_TIME,
    Effect,
    Quoter,
    Span,
    Standing,
    Timing,
    falls_too_low,
)
from salesdesk.quoting.offer import Offer, Offers
from salesdesk.quoting.solution import Solution
from salesdesk.support.arrays import Floats, Ints

# A smaller fall in an order's on-time probability is rounding, not harm.
HARMLESS_FALL = 1e-9
_PEAKS_REFINED = 3
_ZOOM = np.linspace(0.0, 1.0, 13)


class ExactQuoter(Quoter):
    """One inquiry against one backlog. Pure: it knows no clock and no calendar.

    Under H1 and H2 the waiting orders must be in due-date order. `dates`, if given, are the only
    lead times that may be promised, in rising order.
    """

    plotted, most_dates = 160, 1000

    def __init__(
        self,
        solution: Solution,
        backlog: Backlog,
        inquiry: Inquiry,
        policy: Policy | None = None,
        dates: Floats | None = None,
        waits: bool = False,
    ) -> None:
        scenario, self._solution, self._waits = solution.scenario, solution, waits
        policy = policy or scenario.policy
        self.backlog, self.inquiry, self.dates = backlog, inquiry, dates
        self.customer_class = scenario.class_or_stand_in(inquiry.class_name)
        weight = solution.weight_under(policy)
        self.congestion_cost = weight * backlog.congestion(solution.bottleneck, inquiry.size)

        self._first = len(backlog) if policy == "fcfs" else backlog.fixed_places
        waiting = backlog.due_in[self._first :]
        if not backlog.first_is_running:
            # A held slot never starts, so in an idle shop the order would start before them all.
            self._first, waiting = 0, waiting[:0]
        self._low = np.maximum.accumulate(np.append(0.0, waiting))
        self._high = np.minimum.accumulate(np.append(waiting, np.inf)[::-1])[::-1]

        on_time, lateness = backlog.standing
        self._on_time_if_delayed, delayed = backlog.delayed_by(inquiry.size)
        self._cost_if_delayed = backlog.late_costs * np.maximum(delayed - lateness, 0.0)
        self._harmed_if_delayed = falls_too_low(
            backlog.min_on_time, on_time, self._on_time_if_delayed, HARMLESS_FALL
        )
        self._timings: dict[int, list[Timing]] = {}
        self._displacement = _sums_from(self._cost_if_delayed)
        self._harms_others = _sums_from(self._harmed_if_delayed.astype(float)) > 0

    def along(self, lead_times: Floats, *, minimums: bool = True) -> Offers:
        """For each of the rising lead times, its best position; one within the minimums if any."""
        offers, asked = self._in_every_position(lead_times)
        rounded_worth = np.round(offers.worth / max(self._tie, 1e-300))
        ranking = np.lexsort((offers.ahead, rounded_worth, offers.keeps_minimums & minimums, asked))
        return offers[ranking[np.diff(asked[ranking], append=-1) != 0]]

    def deadline_choices(self, deadline: float) -> Offers:
        """In each position that can take it, the latest promise that meets the deadline."""
        latest = np.minimum(deadline, self._high)
        if self.dates is not None:
            index = np.searchsorted(self.dates, latest + SAME_TIME) - 1
            snapped = np.where(index >= 0, self.dates[index], -1.0)
            latest = np.where(self._high >= deadline, deadline, snapped)
        possible = np.flatnonzero(latest >= self._low - SAME_TIME)
        return self._evaluate(self._first + possible, latest[possible])

    def named(self, lead_time: float, position: int | None, *, minimums: bool = True) -> Offer:
        # In an idle shop the order starts at once, wherever its slot was.
        if position is None or not self.backlog.first_is_running:
            position = self.at(max(lead_time, 0.0), minimums=minimums).position
        return self.offer(self._evaluate(np.array([position - 1]), np.array([lead_time])), 0)

    def effect(self, offer: Offer) -> Effect:
        behind = np.arange(len(self.backlog)) >= offer.position - 1
        on_time = np.where(behind, self._on_time_if_delayed, self.backlog.standing[0])
        return Effect(
            on_time, behind * self._cost_if_delayed, behind & self._harmed_if_delayed, behind
        )

    def timings(self, offer: Offer) -> list[Timing]:
        backlog, size, ahead = self.backlog, self.inquiry.size, offer.position - 1
        if ahead not in self._timings:
            start = float(backlog.mean_finish[ahead])
            early, late = backlog.spread(np.array([ahead]), size)
            span = Span(1, start, start + size * backlog.job.mean, 1)
            own = Timing((span,), span.end, float(early[0]), float(late[0]))
            self._timings[ahead] = [
                *backlog.timings[:ahead],
                *backlog.timings_from(ahead, size),
                own,
            ]
        return self._timings[ahead]

    def schedule(self, offer: Offer) -> list[tuple[Span, ...]]:
        return [timing.spans for timing in self.timings(offer)]

    def _evaluate(self, ahead: Ints, lead_times: Floats) -> Offers:
        own = Standing(*self.backlog.outlook(ahead, self.inquiry.size, lead_times))
        return self._priced(
            ahead, lead_times, own, self._displacement[ahead], self._harms_others[ahead]
        )

    def _in_every_position(self, lead_times: Floats) -> tuple[Offers, Ints]:
        """Each rising lead time in each position that can take it, and which lead time that is."""
        start = np.searchsorted(lead_times, self._low - SAME_TIME)
        counts = np.maximum(np.searchsorted(lead_times, self._high + SAME_TIME) - start, 0)
        place = np.repeat(np.arange(len(counts)), counts)
        asked = np.arange(counts.sum()) + (start - np.cumsum(counts) + counts)[place]
        return self._evaluate(self._first + place, lead_times[asked]), asked

    def _search(self, *, minimums: bool, congestion: bool = True) -> Offer | None:
        def score(offers: Offers) -> Floats:
            gain = offers.acceptance * (offers.worth + offers.congestion_cost * (not congestion))
            return np.where(offers.keeps_minimums, gain, -np.inf) if minimums else gain

        offers, _ = self._in_every_position(self._lead_times_to_try())
        if not np.isfinite(score(offers)).any():
            return None
        if self.dates is None:
            offers = self._refine(offers, score)
        return self.offer(offers, self._last_best(score(offers)))

    def _lead_times_to_try(self) -> Floats:
        horizon = self.customer_class.acceptance.horizon
        if self.dates is not None:
            return self.dates[self.dates <= horizon + SAME_TIME]
        finish = self.backlog.mean_finish[self._first :] + self.inquiry.size * self.backlog.job.mean
        fitting = finish[(finish >= self._low) & (finish <= self._high)]
        tries = np.concatenate(
            [lead_time_grid(self.customer_class.acceptance, 48), self._low, fitting]
        )
        return np.unique(tries[tries <= horizon])

    def _refine(self, offers: Offers, score: Callable[[Offers], Floats]) -> Offers:
        """Zoom in on the highest peaks, of which a curve with two humps has several."""
        scores = score(offers)
        index = np.arange(len(scores))
        same_place = np.diff(offers.ahead) == 0
        before = np.where(np.append(False, same_place), index - 1, index)
        after = np.where(np.append(same_place, False), index + 1, index)
        peaks = index[(scores >= scores[before]) & (scores >= scores[after]) & np.isfinite(scores)]
        peaks = np.sort(peaks[np.argsort(scores[peaks], kind="stable")[-_PEAKS_REFINED:]])
        ahead, best = offers.ahead[peaks], offers.lead_time[peaks]
        best_score = scores[peaks]
        low, high = offers.lead_time[before[peaks]], offers.lead_time[after[peaks]]
        rows = np.arange(len(peaks))
        for _ in range(6):
            tries = low[:, None] + (high - low)[:, None] * _ZOOM
            tried = score(self._evaluate(ahead.repeat(len(_ZOOM)), tries.ravel()))
            top = tried.reshape(tries.shape).argmax(axis=1)
            top_score = tried.reshape(tries.shape)[rows, top]
            best = np.where(top_score > best_score + self._tie, tries[rows, top], best)
            best_score = np.maximum(best_score, top_score)
            step = (high - low) * _ZOOM[1]
            low, high = np.maximum(best - step, low), np.minimum(best + step, high)
        # Where times have atoms the peak is a corner, and a hair before it is far less safe.
        both = self._evaluate(np.tile(ahead, 2), np.append(best, high))
        at_peak, just_past = both.on_time.reshape(2, -1)
        return both[rows + len(rows) * (just_past > at_peak + 1e-3)]


def _sums_from(values: Floats) -> Floats:
    return np.append(np.cumsum(values[::-1])[::-1], 0.0)
