"""H2, H1 and FCFS (Duenyas 1992, 3.9 and 3.11): where to put a new order and what to promise.

    D_j    = Σ_{l ≥ j} c_l·(L_{l+1}(t_l) − L_l(t_l))       the displacement cost of position j
    V_j(a) = R − c·L_j(a) − D_j − C                        the order's worth if it is placed
    z₁     = max of p(a)·V_j(a), with a between the due dates ahead of and behind position j

Here a position is held as `ahead`, the number of orders before it.
"""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from salesdesk.model.acceptance import lead_time_grid
from salesdesk.model.inquiry import Inquiry
from salesdesk.model.scenario import Policy
from salesdesk.quoting.backlog import Backlog
from salesdesk.quoting.offer import Offer, Offers
from salesdesk.quoting.solution import Solution
from salesdesk.support.arrays import Bools, Floats, Ints

# Lead times closer than this are the same moment, reached by different arithmetic.
SAME_TIME = 1e-8
# A smaller fall in an order's on-time probability is rounding, not harm.
_HARMLESS = 1e-9
_PEAKS_REFINED = 3
_ZOOM = np.linspace(0.0, 1.0, 13)


def breaks_floor(floors: Floats, before: Floats, after: Floats) -> Bools:
    """By order: whether a delay takes its on-time probability below its floor, or further below."""
    return after < np.minimum(floors, before) - _HARMLESS


class Quoter:
    """One inquiry against one backlog. Pure: it knows no clock and no calendar.

    Under H1 and H2 the waiting orders must be in due-date order. `dates`, if given, are the only
    lead times that may be promised, in rising order.
    """

    def __init__(
        self,
        solution: Solution,
        backlog: Backlog,
        inquiry: Inquiry,
        policy: Policy | None = None,
        dates: Floats | None = None,
    ) -> None:
        scenario = solution.scenario
        policy = policy or scenario.policy
        self.backlog, self.inquiry, self.dates = backlog, inquiry, dates
        self.customer_class = scenario.class_or_stand_in(inquiry.class_name)
        weight = scenario.weight_under(policy)
        self.congestion_cost = weight * solution.congestion(backlog, inquiry.size)

        self._first = len(backlog) if policy == "fcfs" else backlog.fixed_places
        waiting = backlog.due_in[self._first :]
        if not backlog.first_is_running:
            # A held slot never starts, so in an idle shop the order would start before them all.
            self._first, waiting = 0, waiting[:0]
        self._low = np.maximum.accumulate(np.append(0.0, waiting))
        self._high = np.minimum.accumulate(np.append(waiting, np.inf)[::-1])[::-1]

        on_time, lateness = backlog.standing
        self.on_time_if_delayed, delayed = backlog.delayed_by(inquiry.size)
        self.cost_if_delayed = backlog.late_costs * np.maximum(delayed - lateness, 0.0)
        self.harmed_if_delayed = breaks_floor(backlog.floors, on_time, self.on_time_if_delayed)
        self._displacement = _sums_from(self.cost_if_delayed)
        self._breaks_floors = _sums_from(self.harmed_if_delayed.astype(float)) > 0
        self._tie = 1e-11 * (abs(inquiry.revenue) + inquiry.late_cost * backlog.job.mean)

    @cached_property
    def best(self) -> Offer | None:
        """The offer that earns most within the floors, or None if none earns anything."""
        offer = self._search(floors=True)
        return offer if offer and offer.expected_gain > 0 else None

    @cached_property
    def best_ignoring_floors(self) -> Offer | None:
        return self._search(floors=False)

    def at(self, lead_time: float, *, floors: bool = True) -> Offer:
        """The offer of exactly this lead time, in its best position."""
        return self.offer(self.along(np.array([lead_time]), floors=floors), 0)

    def along(self, lead_times: Floats, *, floors: bool = True) -> Offers:
        """For each of the rising lead times, its best position; one within the floors if any."""
        offers, asked = self._in_every_position(lead_times)
        rounded_worth = np.round(offers.worth / max(self._tie, 1e-300))
        ranking = np.lexsort((offers.ahead, rounded_worth, offers.keeps_floors & floors, asked))
        return offers[ranking[np.diff(asked[ranking], append=-1) != 0]]

    def by_deadline(self, deadline: float) -> Offer:
        """The offer worth most among those due by the deadline, floors or not. Its worth is z₂."""
        offers = self.deadline_choices(deadline)
        return self.offer(offers, self._last_best(offers.worth))

    def deadline_choices(self, deadline: float) -> Offers:
        """In each position that can take it, the latest promise that meets the deadline."""
        latest = np.minimum(deadline, self._high)
        if self.dates is not None:
            index = np.searchsorted(self.dates, latest + SAME_TIME) - 1
            snapped = np.where(index >= 0, self.dates[index], -1.0)
            latest = np.where(self._high >= deadline, deadline, snapped)
        possible = np.flatnonzero(latest >= self._low - SAME_TIME)
        return self._evaluate(self._first + possible, latest[possible])

    def offer(self, offers: Offers, index: int) -> Offer:
        ahead, on_time = int(offers.ahead[index]), float(offers.on_time[index])
        return Offer(
            lead_time=float(offers.lead_time[index]),
            position=ahead + 1,
            acceptance_probability=float(offers.acceptance[index]),
            on_time_probability=on_time,
            revenue=self.inquiry.revenue,
            late_cost=float(offers.late_cost[index]),
            displacement_cost=float(self._displacement[ahead]),
            congestion_cost=self.congestion_cost,
            below_floor=on_time < self.customer_class.min_on_time,
            breaks_floors=bool(self._breaks_floors[ahead]),
        )

    def in_position(self, position: int, lead_time: float) -> Offer:
        """The offer of this lead time in this very position, whatever the due dates about it."""
        return self.offer(self._evaluate(np.array([position - 1]), np.array([lead_time])), 0)

    def _evaluate(self, ahead: Ints, lead_times: Floats) -> Offers:
        on_time, lateness = self.backlog.outlook(ahead, self.inquiry.size, lead_times)
        late_cost = self.inquiry.late_cost * lateness
        return Offers(
            ahead,
            lead_times,
            self.customer_class.acceptance.probability(lead_times),
            on_time,
            late_cost,
            self.inquiry.revenue - late_cost - self._displacement[ahead] - self.congestion_cost,
            (on_time >= self.customer_class.min_on_time) & ~self._breaks_floors[ahead],
        )

    def _in_every_position(self, lead_times: Floats) -> tuple[Offers, Ints]:
        """Each rising lead time in each position that can take it, and which lead time that is."""
        start = np.searchsorted(lead_times, self._low - SAME_TIME)
        counts = np.maximum(np.searchsorted(lead_times, self._high + SAME_TIME) - start, 0)
        place = np.repeat(np.arange(len(counts)), counts)
        asked = np.arange(counts.sum()) + (start - np.cumsum(counts) + counts)[place]
        return self._evaluate(self._first + place, lead_times[asked]), asked

    def _search(self, *, floors: bool) -> Offer | None:
        def score(offers: Offers) -> Floats:
            return np.where(offers.keeps_floors, offers.gain, -np.inf) if floors else offers.gain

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
        at_peak, just_past = self._evaluate(ahead, best), self._evaluate(ahead, high)
        return self._evaluate(
            ahead, np.where(just_past.on_time > at_peak.on_time + 1e-3, high, best)
        )

    def _last_best(self, scores: Floats) -> int:
        """On a tie the later position wins, and within it the longer lead time."""
        return int(np.flatnonzero(scores >= scores.max() - self._tie)[-1])


def _sums_from(values: Floats) -> Floats:
    return np.append(np.cumsum(values[::-1])[::-1], 0.0)
