"""Each work centre's planned hours in the coming weeks, against the hours that it really has."""

from dataclasses import dataclass
from datetime import date, datetime, time, timedelta

import numpy as np

from salesdesk.model.centres import WorkCentre
from salesdesk.quoting.forecaster import SAME_TIME
from salesdesk.quoting.situation import Situation
from salesdesk.support.arrays import Floats

WEEKS = 6


@dataclass(frozen=True)
class WeekLoad:
    """Machine hours. The present week counts from now."""

    monday: date
    capacity: float
    """Without closed days and stopped machines."""
    planned: float
    """If every step takes its mean time, so never above the capacity."""
    short: float
    """How far the work due by the week's end exceeds all the capacity until then."""

    @property
    def share(self) -> float | None:
        return min(self.planned / self.capacity, 1.0) if self.capacity else None


@dataclass(frozen=True)
class CentreLoad:
    centre: WorkCentre
    weeks: tuple[WeekLoad, ...]
    later: float
    """Hours planned after the last week."""

    @property
    def hours(self) -> float:
        return sum(week.planned for week in self.weeks) + self.later

    @property
    def pressure(self) -> tuple[float, float]:
        """Sorts the centres that are shortest of hours, and then the fullest, last."""
        capacity = sum(week.capacity for week in self.weeks) or 1.0
        return max(week.short for week in self.weeks) / capacity, self.hours / capacity


def weekly_loads(situation: Situation, weeks: int = WEEKS) -> list[CentreLoad]:
    """In the shop's order of centres. Held slots count as planned work."""
    scenario = situation.scenario
    mondays, ends = _weeks(situation, weeks)
    loads = []
    for centre, steps in zip(scenario.centres, _steps_by_centre(situation), strict=True):
        # Machine-days, each summed from now to the end of each week and then for ever.
        marks = np.append(ends, np.inf)
        capacity, planned, needed = np.zeros(weeks), np.zeros(weeks + 1), np.zeros(weeks)
        for machine in range(1, centre.machines + 1):
            stops = _stops(situation, centre, machine)
            capacity += _days_up(stops, ends)
            start, end, due = steps[steps[:, 0] == machine, 1:].T[:, :, None]
            done = _days_up(stops, np.clip(marks, start, end)) - _days_up(stops, start)
            planned += done.sum(axis=0)
            needed += (done[:, -1:] * (due <= ends + SAME_TIME)).sum(axis=0)
        hours = centre.hours_a_day or scenario.time.hours_a_day
        *by_week, later = _tidy(hours * np.diff(planned, prepend=0.0))
        capacities = _tidy(hours * np.diff(capacity, prepend=0.0))
        found = map(WeekLoad, mondays, capacities, by_week, _tidy(hours * (needed - capacity)))
        loads.append(CentreLoad(centre, tuple(found), later))
    return loads


def _weeks(situation: Situation, count: int) -> tuple[list[date], Floats]:
    """Their Mondays, and the working days from now to their ends. One that is over is left out."""
    clock, now = situation.time, situation.now
    today = clock.local(now).date()
    mondays = [today + timedelta(weeks=n, days=-today.weekday()) for n in range(count + 2)]
    ends = clock.days_until(now, [datetime.combine(day, time(), clock.zone) for day in mondays[1:]])
    first = int(ends[0] <= 0)
    return mondays[first : first + count], ends[first : first + count]


def _steps_by_centre(situation: Situation) -> list[Floats]:
    """Rows of machine, start, end and the step's due date, in working days from now."""
    scenario, forecaster = situation.scenario, situation.forecaster
    rows: list[list[tuple[float, ...]]] = [[] for _ in scenario.centres]
    for order, spans, due_in in zip(
        situation.book.orders, forecaster.schedule, forecaster.due_in.tolist(), strict=True
    ):
        steps = order.inquiry.steps
        due = due_in if order.status == "open" else np.inf
        later_days = scenario.days_after(steps)
        for span in spans:
            step = steps[span.step - 1]
            if not step.wait:
                rows[scenario.centre_index(step.at)].append(
                    (span.machine, span.start, span.end, due - later_days[span.step - 1])
                )
    return [np.array(each, dtype=float).reshape(-1, 4) for each in rows]


def _stops(situation: Situation, centre: WorkCentre, machine: int) -> list[tuple[float, float]]:
    """In working days from now, without overlaps."""
    stops, reached = [], 0.0
    for stop in sorted(situation.book.stops, key=lambda stop: stop.since):
        if stop.holds_up(centre.name, machine):
            since, until = situation.time.days_until(situation.now, [stop.since, stop.until])
            if until > reached:
                stops.append((max(since, reached), until))
                reached = until
    return stops


def _days_up(stops: list[tuple[float, float]], days: Floats) -> Floats:
    """How much of the next `days` the machine can work."""
    return days - sum((np.clip(days, since, until) - since for since, until in stops), 0 * days)


def _tidy(hours: Floats) -> list[float]:
    return [max(round(each, 4), 0.0) + 0.0 for each in hours.tolist()]
