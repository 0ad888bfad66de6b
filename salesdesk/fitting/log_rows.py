"""A production log's rows as periods of work, in working days of the shop's calendar."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np

from salesdesk.model.checks import fold
from salesdesk.model.history import LoggedWork
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.arrays import Bools, Floats

_MINUTE = timedelta(minutes=1)
# A centre keeps the shop's hours if this share of its rows start within them.
_NEARLY_ALL = 0.9


@dataclass(frozen=True)
class Period:
    """One row. `start` and `end` are working days from the first row's start."""

    job: str
    centre: str
    hours: float
    started_at: datetime
    finished_at: datetime
    start: float
    end: float
    in_shop_hours: bool
    """Whether its centre keeps the shop's hours."""


def centre_of(work: LoggedWork) -> str:
    return " ".join((work.centre or work.activity).split())


def periods_of(log: Sequence[LoggedWork], time: WorkingTime) -> list[Period]:
    """Of the rows with a start and a centre, by their start. A centre has one spelling."""
    dated = [(work.started_at, work) for work in log if work.started_at and centre_of(work)]
    dated.sort(key=lambda each: each[0].timestamp())
    if not dated:
        return []
    starts, rows = [time.moment(at.timestamp()) for at, _ in dated], [work for _, work in dated]
    spellings: dict[str, str] = {}
    centres = [spellings.setdefault(fold(name), name) for name in map(centre_of, rows)]
    by_centre: dict[str, list[bool]] = defaultdict(list)
    for centre, inside in zip(centres, _in_shop_hours(starts, time).tolist(), strict=True):
        by_centre[centre].append(inside)
    keeps = {centre: bool(np.mean(inside) >= _NEARLY_ALL) for centre, inside in by_centre.items()}
    regular = np.array([keeps[centre] for centre in centres])
    ends, hours = _ends_and_hours(rows, starts, regular, time)
    first, last = (time.days_until(starts[0], each).tolist() for each in (starts, ends))
    jobs = [work.job for work in rows]
    columns = jobs, centres, hours.tolist(), starts, ends, first, last, regular.tolist()
    return list(_counted_once(period for period in map(Period, *columns) if period.hours > 0))


def _counted_once(periods: Iterable[Period]) -> Iterator[Period]:
    """Where rows of one job at one centre overlap, the hours that they share go to the first."""
    logged_until: dict[tuple[str, str], datetime] = {}
    for period in periods:
        key, start, end = (period.job, period.centre), period.started_at, period.finished_at
        since = max(start, logged_until.get(key, start))
        logged_until[key] = until = max(since, end)
        share = (until - since) / (end - start) if end > start else 1.0
        yield period if share == 1 else replace(period, hours=share * period.hours)


def _in_shop_hours(moments: Sequence[datetime], time: WorkingTime) -> Bools:
    before, after = (
        time.days_until(moments[0], [moment + shift for moment in moments])
        for shift in (-_MINUTE, _MINUTE)
    )
    return after > before


def _ends_and_hours(
    rows: Sequence[LoggedWork], starts: Sequence[datetime], regular: Bools, time: WorkingTime
) -> tuple[list[datetime], Floats]:
    """A row's hours are either working hours, or all hours up to its end, nights included.

    They are the latter if the rows that run past a shift still end while the shop is open.
    """
    hours, origin = np.array([work.hours for work in rows]), starts[0]
    by_clock = [at + timedelta(hours=work.hours) for at, work in zip(starts, rows, strict=True)]
    first = time.days_until(origin, starts)
    worked = (time.days_until(origin, by_clock) - first) * time.hours_a_day
    stated = np.array([work.finished_at is not None for work in rows])
    unclear = regular & ~stated & (worked < hours - 1 / 60)
    ends = [work.finished_at or end for work, end in zip(rows, by_clock, strict=True)]
    if unclear.any() and _in_shop_hours(by_clock, time)[unclear].mean() >= _NEARLY_ALL:
        return ends, np.where(unclear, worked, hours)
    seconds = time.seconds_after(origin, first + hours / time.hours_a_day)
    for index in np.flatnonzero(unclear).tolist():
        ends[index] = time.moment(float(seconds[index]))
    return ends, hours
