"""Each centre's and crew's planned hours in the coming weeks, against those that it really has."""

from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np

from salesdesk.model.centres import Crew, WorkCentre
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.usage import usages
from salesdesk.support.arrays import Floats

WEEKS = 6


@dataclass(frozen=True)
class WeekLoad:
    """Hours of machines, or of people. The present week counts from now."""

    monday: date
    capacity: float
    """With extra shifts. Without closed days, stopped machines and people who are away."""
    planned: float
    """If every step takes its mean time. Only a crew's can be above its capacity."""
    short: float
    """How far the work due by the week's end exceeds all the capacity until then."""

    @property
    def share(self) -> float | None:
        return min(self.planned / self.capacity, 1.0) if self.capacity else None


@dataclass(frozen=True)
class CentreLoad:
    centre: WorkCentre | Crew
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
    """The shop's centres, and then its crews. Held slots count as planned work."""
    scenario, forecaster = situation.scenario, situation.forecaster
    mondays, ends = _weeks(situation, weeks)
    plan = zip(situation.book.orders, forecaster.schedule, forecaster.due_in.tolist(), strict=True)
    owners: list[WorkCentre | Crew] = [*scenario.centres, *scenario.crews]
    loads = []
    for owner, usage in zip(owners, usages(situation, plan, ends), strict=True):
        hours = getattr(owner, "hours_a_day", None) or scenario.time.hours_a_day
        *by_week, later = _tidy(hours * np.diff(usage.planned, prepend=0.0, append=usage.total))
        capacities = _tidy(hours * np.diff(usage.capacity, prepend=0.0))
        short = _tidy(hours * (usage.needed - usage.capacity))
        found = map(WeekLoad, mondays, capacities, by_week, short)
        loads.append(CentreLoad(owner, tuple(found), later))
    return loads


def _weeks(situation: Situation, count: int) -> tuple[list[date], Floats]:
    """Their Mondays, and the open days from now to their ends. One that is over is left out."""
    clock, now = situation.scenario.open_time, situation.now
    today = clock.local(now).date()
    mondays = [today + timedelta(weeks=n, days=-today.weekday()) for n in range(count + 2)]
    ends = clock.days_until(now, list(map(clock.midnight, mondays[1:])))
    first = int(ends[0] <= 0)
    return mondays[first : first + count], ends[first : first + count]


def _tidy(hours: Floats) -> list[float]:
    return [max(round(each, 4), 0.0) + 0.0 for each in hours.tolist()]
