"""A work centre's machines, from how many jobs overlap there, and the hours that it works."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from msgspec.structs import replace

from salesdesk.fitting.log_rows import Period
from salesdesk.model.centres import WorkCentre
from salesdesk.model.checks import MOST_MACHINES, fold
from salesdesk.model.scenario import Scenario
from salesdesk.support.arrays import Bools, Floats, Ints

# More jobs at once, for less than this share of a centre's busy time, are slips in the log.
_RARE_OVERLAP = 0.01
# A spare machine does not show in a log. It would have, if the others were all busy this often.
_TELLING_SHARE = 0.15
# Working days between two jobs in which a machine does not count as free.
_CHANGEOVER = 0.02
# An hour or a weekday is worked if it has this share of the work of the busiest.
_WORKED_SHARE = 0.25
_OTHER_HOURS = 0.2
_HIGHEST_LOAD = 0.9
_ROUNDING = 1e-4


@dataclass(frozen=True, eq=False)
class CentreFit:
    centre: WorkCentre
    present: WorkCentre | None
    jobs: int
    most_at_once: int | None
    """None where its rows have no times of day."""
    busy: float
    """The share of its machines' time that the log fills."""
    full_periods: list[tuple[float, float]]
    """When no machine was free, in the log's working days."""

    def last_free(self, day: float) -> float:
        """When a machine was last free, for a job that started on that day."""
        index = bisect_right(self.full_periods, (day, np.inf)) - 1
        if index >= 0 and self.full_periods[index][1] + _CHANGEOVER >= day:
            return self.full_periods[index][0]
        return day


def fit_centre(periods: Sequence[Period], shop: Scenario, log_days: float) -> CentreFit:
    """`periods` are all those of one centre, by their start."""
    name, regular = periods[0].centre, periods[0].in_shop_hours
    present = next((each for each in shop.work_centres if fold(each.name) == fold(name)), None)
    hours_a_day, clocked = present.hours_a_day if present else None, has_clock_times(periods)
    shifts = (*present.extra_shifts, *present.overtime) if present else ()
    if clocked and not regular and not shifts:
        hours_a_day = _hours_a_day(periods, shop)
    open_hours = (hours_a_day or shop.time.hours_a_day) * max(log_days, 1e-9)
    load = sum(period.hours for period in periods) / open_hours
    seconds, days, jobs = _jobs_at_once(periods)
    time_with = np.bincount(jobs[:-1], np.diff(days if regular else seconds), minlength=2)
    at_least = np.cumsum(time_with[::-1])[::-1] / max(float(time_with[1:].sum()), 1e-12)
    needed = (at_least[1:] >= _RARE_OVERLAP).sum() if clocked else np.ceil(load / _HIGHEST_LOAD)
    machines = int(np.clip(needed, 1, MOST_MACHINES))
    if present and not (clocked and at_least[machines] >= _TELLING_SHARE):
        machines = max(machines, present.machines)
    machines = max([machines, *(each.machines or 1 for each in shifts)])
    return CentreFit(
        centre=replace(present or WorkCentre(name), machines=machines, hours_a_day=hours_a_day),
        present=present,
        jobs=len({period.job for period in periods}),
        most_at_once=max(int((at_least[1:] > _ROUNDING).sum()), 1) if clocked else None,
        busy=min(load / machines, 1.0),
        full_periods=_full_periods(days, jobs[:-1] >= machines) if clocked else [],
    )


def has_clock_times(periods: Sequence[Period]) -> bool:
    """Rows with only a date all start at one time of day, or at two where the clocks change."""
    times = Counter(period.started_at.time() for period in periods)
    alike = sum(count for _, count in times.most_common(2)) >= 0.95 * len(periods)
    together = len({period.started_at for period in periods}) < 0.8 * len(periods)
    return not (alike and together)


def _jobs_at_once(periods: Sequence[Period]) -> tuple[Floats, Floats, Ints]:
    """Each moment of change, in seconds and in working days, and the jobs in hand from then on."""
    changes = [(p.started_at.timestamp(), 1, p.start, p.job) for p in periods]
    changes += [(p.finished_at.timestamp(), -1, p.end, p.job) for p in periods]
    changes.sort()
    # Two people who log the same job at once use one machine.
    rows_of: dict[str, int] = defaultdict(int)
    counts, count = [], 0
    for _, change, _, job in changes:
        count += (rows_of[job] + change > 0) - (rows_of[job] > 0)
        rows_of[job] += change
        counts.append(count)
    seconds, days = (np.array([each[column] for each in changes], float) for column in (0, 2))
    return seconds, days, np.array(counts)


def _full_periods(days: Floats, full: Bools) -> list[tuple[float, float]]:
    periods: list[tuple[float, float]] = []
    for since, until in zip(days[:-1][full].tolist(), days[1:][full].tolist(), strict=True):
        if periods and since - periods[-1][1] <= _CHANGEOVER:
            since = periods.pop()[0]
        periods.append((since, until))
    return periods


def _hours_a_day(periods: Sequence[Period], shop: Scenario) -> float | None:
    """Its hours in a week over the shop's working days. None if they are about the shop's."""
    by_hour = np.zeros(7 * 24)
    for period in periods:
        at = period.started_at
        first = 24 * at.weekday() + at.hour + at.minute / 60
        quarters = first + np.arange(0.125, min(max(period.hours, 0.25), len(by_hour)), 0.25)
        np.add.at(by_hour, quarters.astype(int) % len(by_hour), 1)
    week = by_hour.reshape(7, 24)
    hours, days = (
        (work >= _WORKED_SHARE * work.max()).sum() for work in (week.sum(0), week.sum(1))
    )
    found = float(np.clip(round(hours * days / shop.time.calendar.days_a_week), 1, 24))
    return found if abs(found / shop.time.hours_a_day - 1) >= _OTHER_HOURS else None
