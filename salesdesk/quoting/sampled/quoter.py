"""H2, H1 and FCFS in a shop with routes. The date decides the order's place in every queue.

    D(a) = Σ c_l·(order l's mean lateness with the new order promised in a − without it)
    V(a) = R − c·L(a) − D(a) − C
    z₁   = max of p(a)·V(a) over the dates that keep the on-time minimums

Every date is tried on the same futures, or the noise would swamp the differences.
"""

from functools import cache, cached_property
from itertools import groupby
from typing import NamedTuple

import numpy as np

from salesdesk.model.acceptance import lead_time_grid
from salesdesk.model.customer_class import SAFE_CHANCE
from salesdesk.model.deliveries import release_time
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
from salesdesk.quoting.sampled import futures, packing, screening
from salesdesk.quoting.sampled.book import SampledBook, fresh_days
from salesdesk.quoting.sampled.kernel import layout
from salesdesk.quoting.sampled.kernel.layout import LAST, Book, Scratch
from salesdesk.quoting.solution import Solution
from salesdesk.support.arrays import Floats, Ints

# Where any moment can be promised: the first grid, and how often it is made finer about the best.
_GRID, _ZOOMS = 24, 3
# Less extra lateness than this, in days, is not a delay that anybody would notice.
_NO_DELAY = 1e-3
# On one future, over two standard errors of a chance near 85%. Of the many other orders some will
# seem harmed by noise alone, so they get more.
_DOUBT, _DOUBT_OF_OTHERS = 0.8, 1.0


class _Trial(NamedTuple):
    """One way to play the new order."""

    release: float
    priority: float
    lead_time: float

    @property
    def if_last(self) -> "_Trial":
        return _Trial(self.release, LAST, LAST)


class SampledQuoter(Quoter):
    plotted, most_dates = 40, 60

    def __init__(
        self,
        forecaster: Forecaster,
        solution: Solution,
        sampled: SampledBook,
        inquiry: Inquiry,
        congestion_weight: float,
        dates: Floats | None,
        waits: bool,
    ) -> None:
        scenario, self._solution, self._waits = sampled.scenario, solution, waits
        self.inquiry, self.dates = inquiry, dates
        self.customer_class = scenario.class_or_stand_in(inquiry.class_name)
        self._forecaster, self._sampled = forecaster, sampled
        self._steps = packing.pack_inquiries(scenario, [inquiry], sampled.now)
        self._book = packing.with_new_order(
            sampled.book, self._steps, by_due_date=sampled.by_due_date
        )
        self._futures = sampled.draw(self._steps)
        work = sampled.work_by_centre(self._steps, fresh_days(self._steps))
        self._congestion_at = cache(
            lambda day: congestion_weight * forecaster.congestion(work, day)
        )
        self._usual_release = float(self._steps.steps["opens_at"][0])
        self.congestion_cost = self._congestion_at(self._usual_release)
        self._played: dict[tuple[_Trial, int | None], Standing] = {}
        """By trial, and by how many futures it was played on if not on all."""
        is_long = len(sampled.book.steps) >= screening.LONG_BOOK
        self._is_screened = is_long and sampled.samples > 2 * screening.SOME_FUTURES
        self._timings: dict[tuple[float, float], list[Timing]] = {}

    def along(self, lead_times: Floats, *, minimums: bool = True) -> Offers:
        """In a long book they are estimates, but for the dates that have been played in full."""
        if not self._is_screened:
            return self._offers_on(lead_times)
        trials = self._trials(self._ahead(lead_times), lead_times)
        known = np.flatnonzero([(trial, None) in self._played for trial in trials])
        rough = self._offers(self._ahead(lead_times), lead_times, screening.SOME_FUTURES)
        return rough.with_rows(known, self._offers_on(lead_times[known])) if len(known) else rough

    def at(self, lead_time: float, *, minimums: bool = True) -> Offer:
        return self.offer(self._offers_on(np.array([lead_time])), 0)

    def deadline_choices(self, deadline: float) -> Offers:
        choices = self._up_to(deadline)
        if self._is_screened:
            found = (self._worth_most(choices, minimums) for minimums in (False, True))
            choices = choices[sorted({index for index in found if index is not None})]
        return self._offers_on(choices)

    def by_deadline(self, deadline: float) -> Offer:
        if not self._is_screened:
            return super().by_deadline(deadline)
        choices = self._up_to(deadline)
        return self.at(float(choices[self._worth_most(choices, minimums=False)]))

    def _up_to(self, deadline: float) -> Floats:
        earlier = self._lead_times[self._lead_times < deadline - SAME_TIME]
        return np.append(
            earlier[::-1][:: 1 + len(earlier) // (2 * self.most_dates)][::-1], deadline
        )

    def _worth_most(self, lead_times: Floats, minimums: bool) -> int | None:
        def score(offers: Offers) -> Floats:
            return np.where(offers.keeps_minimums | (not minimums), offers.worth, -np.inf)

        return screening.screened(lead_times, self._offers_on, score)

    def named(self, lead_time: float, position: int | None, *, minimums: bool = True) -> Offer:
        if position is None or self._sampled.by_due_date:
            return self.at(lead_time)
        return self.offer(self._offers(np.array([position - 1]), np.array([lead_time])), 0)

    def first_safe(self, lead_times: Floats) -> Offer | None:
        # The search starts the work on one day for all dates, which a wanted date does not.
        if self._release_for(float(lead_times[0])) != self._usual_release and not self._is_screened:
            return super().first_safe(lead_times)
        if (first := self._best_of(lead_times, minimums=True, safe=True)) == layout.NONE:
            return None
        chosen = lead_times[first : first + 1]
        return self.offer(self._offers(self._ahead(chosen), chosen, harmless=True), 0)

    def effect(self, offer: Offer) -> Effect:
        trial = self._trial_of(offer)
        on_time, lateness = (rows[:, :-1] for rows in self._standings([trial, trial.if_last]))
        before = self._forecaster.standing
        longer = lateness[0] - before.lateness
        harmed = self._forecaster.harmed(on_time[1], on_time[0])
        cost = self._forecaster.late_costs * longer
        return Effect(on_time[0], cost, harmed, (longer > _NO_DELAY) | harmed)

    def timings(self, offer: Offer) -> list[Timing]:
        release, priority, _ = self._trial_of(offer)
        if (release, priority) not in self._timings:
            book, sampled, asked = self._released(release), self._sampled, np.array([priority])
            played = futures.play(book, sampled.futures, self._futures, asked, asked, timed=True)
            timings = sampled.timings(played, self._planned(offer), self._steps)
            self._timings[release, priority] = timings
        return self._timings[release, priority]

    def schedule(self, offer: Offer) -> list[tuple[Span, ...]]:
        planned = self._planned(offer)
        return self._sampled.spans(planned.starts, planned.ends, planned, self._steps)

    @cached_property
    def _lead_times(self) -> Floats:
        """Those that can be promised, or else a grid."""
        if self.dates is not None:
            return self.dates
        curve = self.customer_class.acceptance
        return np.union1d(lead_time_grid(curve, _GRID), np.linspace(0, curve.horizon, _GRID))

    def _search(self, *, minimums: bool, congestion: bool = True) -> Offer | None:
        horizon = self.customer_class.acceptance.horizon
        dates = self._lead_times[self._lead_times <= horizon + SAME_TIME]
        if (best := self._best_of(dates, minimums, congestion)) == layout.NONE:
            return None
        for _ in range(_ZOOMS if self.dates is None else 0):
            around = dates[np.clip([best - 1, best, best + 1], 0, len(dates) - 1)]
            finer = np.unique(np.linspace(around[:2], around[1:], 5))
            if (found := self._best_of(finer, minimums, congestion)) != layout.NONE:
                dates, best = finer, found
        chosen = dates[best : best + 1]
        harmless = minimums and self._release_for(float(dates[best])) == self._usual_release
        return self.offer(self._offers(self._ahead(chosen), chosen, harmless=harmless), 0)

    def _best_of(
        self, lead_times: Floats, minimums: bool, congestion: bool = True, safe: bool = False
    ) -> int:
        forecaster, sampled, own = self._forecaster, self._sampled, self.customer_class
        worth = self.inquiry.revenue - self.congestion_cost * congestion
        if not len(lead_times) or (worth <= 0 and not safe):
            return layout.NONE
        if self._is_screened:

            def score(offers: Offers) -> Floats:
                gain = offers.acceptance * (worth - offers.late_cost - offers.displacement_cost)
                allowed = offers.keeps_minimums | (not minimums)
                if safe:
                    allowed &= offers.on_time >= SAFE_CHANCE
                    return np.where(allowed, -offers.lead_time, -np.inf)
                return np.where(allowed & (gain > 0), gain, -np.inf)

            found = screening.screened(lead_times, self._offers_on, score)
            return layout.NONE if found is None else found
        search = layout.search_for(
            sampled.futures, self._futures, len(self._book.orders), len(lead_times)
        )
        search.dates["lead_time"] = np.round(lead_times, 9)
        search.dates["acceptance"] = own.chance_of_order(lead_times)
        search.dates["min_on_time"] = self.least_probability(lead_times) * minimums
        search.terms["due"] = self._book.orders["due"]
        search.terms["late_cost"] = np.append(forecaster.late_costs, self.inquiry.late_cost)
        search.terms["min_on_time"] = np.append(forecaster.min_on_time, 0.0) * minimums
        late_cost = forecaster.expected_late_cost
        best = futures.best_date(self._book, search, worth, late_cost, sampled.by_due_date, safe)
        if best != layout.NONE:
            # The search has just played that date, so it need not be played again.
            chosen = lead_times[best : best + 1]
            trial = self._trials(self._ahead(chosen), chosen)[0]
            dues = np.append(self._book.orders["due"][:-1], trial.lead_time)
            late = search.finishes - dues[:, None]
            standing = Standing((late <= layout.SAME_TIME).mean(1), np.maximum(late, 0).mean(1))
            self._played.setdefault((trial._replace(release=self._usual_release), None), standing)
        return best

    def _ahead(self, lead_times: Floats) -> Ints:
        due_in = self._forecaster.due_in
        if self._sampled.by_due_date:
            return np.searchsorted(np.sort(due_in), lead_times + layout.SAME_TIME)
        return np.full(len(lead_times), len(due_in))

    def _offers_on(self, lead_times: Floats, count: int | None = None, doubt: float = 0) -> Offers:
        """A few futures cannot rule out a date that misses a minimum by their own noise."""
        noise = doubt / count**0.5 if count else 0.0
        return self._offers(self._ahead(lead_times), lead_times, count, noise)

    def _offers(
        self,
        ahead: Ints,
        lead_times: Floats,
        count: int | None = None,
        noise: float = 0.0,
        *,
        harmless: bool = False,
    ) -> Offers:
        """On the first `count` futures, or on all. `harmless` says that the dates are known to
        keep the other orders' minimums."""
        trials, forecaster = self._trials(ahead, lead_times), self._forecaster
        before = self._sampled.standing_on(count)
        on_time, lateness = self._standings(trials, count)
        others = on_time[:, :-1] + _DOUBT_OF_OTHERS * noise
        own, suspect = on_time[:, -1], np.full(len(trials), not harmless)
        if self._is_screened:
            suspect &= forecaster.harmed(before.on_time, others).any(axis=1)
        # Against the book as it stands, nearly every date would be ruled out.
        if_last = [t.if_last if ask else t for t, ask in zip(trials, suspect, strict=True)]
        harms = forecaster.harmed(self._standings(if_last, count).on_time[:, :-1], others)
        return self._priced(
            ahead,
            lead_times,
            Standing(np.minimum(own + _DOUBT * noise * (own > 0), 1.0), lateness[:, -1]),
            (lateness[:, :-1] - before.lateness) @ forecaster.late_costs,
            np.asarray(harms.any(axis=1)),
        )

    def _congestion(self, lead_times: Floats) -> Floats:
        return np.array(
            [self._congestion_at(self._release_for(day)) for day in lead_times.tolist()]
        )

    def _release_for(self, lead_time: float) -> float:
        """A date before the wanted one also starts the work sooner."""
        if not self._usual_release:
            return 0.0
        scenario, now = self._sampled.scenario, self._sampled.now
        due = scenario.time.promise_after(now, max(lead_time, 0.0))
        release = release_time(scenario, self.inquiry, due) or now
        return max(scenario.time.days_between(now, release), 0.0)

    def _released(self, release: float) -> Book:
        if release == self._usual_release:
            return self._book
        steps = self._book.steps.copy()
        steps["opens_at"][self._book.orders["first"][-1] :] = self._book.timetable.open_days(
            np.array([release])
        )
        return self._book._replace(steps=steps)

    def _trials(self, ahead: Ints, lead_times: Floats) -> list[_Trial]:
        days = np.round(lead_times, 9)
        priorities = days if self._sampled.by_due_date else ahead - 0.5
        releases = map(self._release_for, lead_times.tolist())
        return list(map(_Trial, releases, priorities.tolist(), days.tolist()))

    def _trial_of(self, offer: Offer) -> _Trial:
        return self._trials(np.array([offer.position - 1]), np.array([offer.lead_time]))[0]

    def _standings(self, trials: list[_Trial], count: int | None = None) -> Standing:
        """By trial and order, the new one last."""
        total = len(self._futures[:count])

        def release_and_played(trial: _Trial) -> tuple[float, int]:
            """Futures that an earlier round has played are not played again."""
            rounds = (n for n in screening.PARTIAL if n < total and (trial, n) in self._played)
            return trial.release, max(rounds, default=0)

        missing = sorted({trial for trial in trials if (trial, count) not in self._played})
        missing.sort(key=release_and_played)
        for (release, known), group in groupby(missing, key=release_and_played):
            _, priorities, days = np.array(alike := list(group)).T.copy()
            drawn = self._sampled.futures[known:count], self._futures[known:count]
            played = futures.play(self._released(release), *drawn, days, priorities)
            for trial, *row in zip(alike, played.on_time, played.lateness, strict=True):
                if known:
                    means = np.average([self._played[trial, known], row], 0, [known, total - known])
                    # A chance must not miss a minimum by rounding.
                    row = [np.rint(means[0] * total) / total, means[1]]
                self._played[trial, count] = Standing(*row)
        columns = zip(*(self._played[trial, count] for trial in trials), strict=True)
        return Standing(*(np.array(column) for column in columns))

    def _planned(self, offer: Offer) -> Scratch:
        release, priority, _ = self._trial_of(offer)
        days, new_days = self._sampled.mean_days, fresh_days(self._steps)
        return futures.play_once(self._released(release), days, new_days, priority)
