"""How a book with routes stands, from many futures that are drawn once and then kept."""

from datetime import datetime
from functools import cached_property
from itertools import islice

import numpy as np

from salesdesk.model.checks import check_range, refuse
from salesdesk.model.loads import machine_counts
from salesdesk.model.order_book import OrderBook
from salesdesk.model.scenario import Policy, Scenario
from salesdesk.quoting.forecaster import EARLY, LATE, Span, Standing, Timing
from salesdesk.quoting.sampled import futures, packing
from salesdesk.quoting.sampled.kernel.layout import SAME_TIME, WAIT, Scratch, Tallies
from salesdesk.quoting.sampled.packing import PackedSteps
from salesdesk.support.arrays import Floats
from salesdesk.support.i18n import tr

USUAL_SAMPLES = 1000
MOST_SAMPLES = 1_000_000
# Step times held at once, of eight bytes each: for the usual forecast, and for one asked for.
_USUAL_DRAWS, _MOST_DRAWS = 16_000_000, 250_000_000


class SampledBook:
    """The book, packed, with its futures."""

    def __init__(
        self,
        scenario: Scenario,
        book: OrderBook,
        now: datetime,
        policy: Policy,
        due_in: Floats,
        samples: int | None,
    ) -> None:
        self.scenario, self.now, self.by_due_date = scenario, now, policy != "fcfs"
        self.steps = packing.pack_orders(scenario, book, now)
        self.book = packing.pack_book(
            scenario, book, now, self.steps, due_in, by_due_date=self.by_due_date
        )
        self.stops = [
            (stop, scenario.time.days_until(now, [max(stop.since, now), stop.until]).tolist())
            for stop in book.stops
            if stop.until > now
        ]
        """Each with its start and end."""
        self.samples = _sample_count(samples, len(self.book.steps))

    @cached_property
    def futures(self) -> Floats:
        return self.draw(self.steps)

    @cached_property
    def mean_days(self) -> Floats:
        """What remains of each step, on average."""
        days = fresh_days(self.steps)
        begun = np.flatnonzero(self.steps.times["elapsed"] > 0)
        days[begun] = self.futures[:, begun].mean(axis=0)
        return days

    @cached_property
    def alone(self) -> Tallies:
        """With no new order."""
        unused = np.zeros(1)
        return futures.play(self.book, self.futures, None, unused, unused, timed=True)

    @property
    def standing(self) -> Standing:
        return Standing(self.alone.on_time[0, :-1], self.alone.lateness[0, :-1])

    def standing_on(self, count: int | None) -> Standing:
        """On the first so many futures, or on all."""
        if count is None:
            return self.standing
        late = self.alone.finishes[:count, :-1] - self.book.orders["due"][:-1]
        return Standing((late <= SAME_TIME).mean(axis=0), np.maximum(late, 0.0).mean(axis=0))

    def draw(self, steps: PackedSteps) -> Floats:
        return futures.draw(self.scenario.processing, steps.times, self.samples)

    def work_by_centre(self, steps: PackedSteps, days: Floats) -> Floats:
        works = steps.steps["centre"] != WAIT
        centres = len(self.book.centres)
        return np.bincount(steps.steps["centre"][works], days[works], centres).astype(float)

    def down_days(self, day: float, reach: Floats) -> Floats:
        """By centre, the machine-days lost to stops within its `reach` of that day."""
        machines = machine_counts(self.scenario)
        lost = np.zeros(len(machines))
        for stop, (since, until) in self.stops:
            here = np.array([stop.centre in ("", name) for name in self.scenario.centre_names])
            stopped = np.ones(len(machines)) if stop.machine else machines
            lost += stopped * here * (since <= day + reach) * max(until - max(since, day), 0.0)
        return lost

    def backlog(self, day: float, new_work: Floats) -> Floats:
        """By centre, the machine-days that stand in the way of work which is released that day.

        Work that is released later counts only if that is before all this would have been done.
        """
        steps, machines = self.steps.steps, machine_counts(self.scenario)
        left, clock = np.zeros(len(machines)), 0.0
        for release in np.union1d(steps["opens_at"], [day]).tolist():
            work = self.work_by_centre(self.steps, self.mean_days * (steps["opens_at"] == release))
            if release <= day:
                left, clock = np.maximum(left - machines * (release - clock), 0.0) + work, release
            else:
                left += work * (release - day <= (left + new_work) / machines + SAME_TIME)
        return left

    def timings(self, played: Tallies, planned: Scratch, new: PackedSteps | None) -> list[Timing]:
        starts, ends = played.step_times.T
        spans = self.spans(starts, ends, planned, new)
        early, late = np.quantile(played.finishes, [EARLY, LATE], axis=0).tolist()
        finish, overrun = played.finishes.mean(axis=0).tolist(), self.steps.overrun.tolist()
        return list(map(Timing, spans, finish, early, late, [*overrun, False]))

    def spans(
        self, starts: Floats, ends: Floats, planned: Scratch, new: PackedSteps | None
    ) -> list[tuple[Span, ...]]:
        """By order, with the `new` one last. Delays are left out."""
        packed = [self.steps, new] if new else [self.steps]
        waits = np.concatenate([each.steps["centre"] for each in packed]) == WAIT
        numbers = [number for each in packed for number in each.numbers.tolist()]
        machines = np.where(waits, 0, planned.machines + 1).tolist()
        spans = map(Span, numbers, starts.tolist(), ends.tolist(), machines)
        counts = [count for each in packed for count in each.counts.tolist()]
        return [tuple(span for span in islice(spans, count) if span.step > 0) for count in counts]


def fresh_days(steps: PackedSteps) -> Floats:
    """Each step's mean time, had it not begun."""
    shape = steps.times["shape"]
    return np.asarray(steps.times["scale"] * np.where(shape > 0, shape, 1.0))


def _sample_count(asked: int | None, steps: int) -> int:
    if asked is None:
        return min(USUAL_SAMPLES, _USUAL_DRAWS // max(steps, 1))
    check_range("samples", max(min(asked, 1e300), -1e300), 10, MOST_SAMPLES)
    if asked * steps > _MOST_DRAWS:
        cause = tr("with this book, at most {most:,} fit in memory", most=_MOST_DRAWS // steps)
        raise refuse("samples", cause)
    return asked
