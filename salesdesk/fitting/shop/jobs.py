"""Each job's way through the shop, with the gaps before its rows."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from salesdesk.fitting.history import History
from salesdesk.fitting.log_rows import Period
from salesdesk.fitting.shop.centres import CentreFit
from salesdesk.fitting.shop.waits import LONG_WAIT, UNKNOWN, WaitBounds
from salesdesk.model.working_time import WorkingTime


@dataclass(frozen=True)
class Visit:
    """One row of a job."""

    centre: str
    hours: float
    days: float
    """What it adds to the job's time in the shop."""
    gap: WaitBounds
    """Since the rows before it ended, or for the first, since the job was booked."""
    goes_on: bool
    """It continues the step of the row before."""


@dataclass(frozen=True, eq=False)
class Job:
    visits: list[Visit]
    started_at: datetime
    finished_at: datetime
    start: float
    end: float
    size: float | None
    class_name: str | None

    @cached_property
    def centres(self) -> tuple[str, ...]:
        """One for each step."""
        return tuple(visit.centre for visit in self.visits if not visit.goes_on)


def jobs_in(
    periods: Sequence[Period], centres: Mapping[str, CentreFit], history: History, time: WorkingTime
) -> list[Job]:
    """Without the orders that are still open, or of which some steps were not timed."""
    by_job: dict[str, list[Period]] = defaultdict(list)
    for period in periods:
        by_job[period.job].append(period)
    sizes = {work.job: work.size for work in history.work if work.size}
    orders = {order.reference: order for order in history.finished}
    jobs = []
    for name, rows in by_job.items():
        if name in history.partly_logged:
            continue
        order, first, booked = orders.get(name), rows[0], None
        if order and order.booked_at.timestamp() <= first.started_at.timestamp() + 1:
            booked = first.start - time.days_between(order.booked_at, first.started_at)
        last = max(rows, key=lambda row: row.finished_at)
        class_name = order.inquiry.class_name if order else None
        span = first.started_at, last.finished_at, first.start, last.end
        jobs.append(Job(_visits(rows, booked, centres), *span, sizes.get(name), class_name))
    return jobs


def _visits(
    rows: Sequence[Period], booked: float | None, centres: Mapping[str, CentreFit]
) -> list[Visit]:
    visits: list[Visit] = []
    reached = booked
    for row in rows:
        fit, gap = centres[row.centre], UNKNOWN
        if reached is not None:
            gap = WaitBounds(
                max(fit.last_free(row.start) - reached, 0.0), max(row.start - reached, 0.0)
            )
        begins = row.start if reached is None else max(row.start, reached)
        reached, name = max(begins, row.end), fit.centre.name
        goes_on = bool(visits) and visits[-1].centre == name and gap.most < LONG_WAIT
        visits.append(Visit(name, row.hours, reached - begins, gap, goes_on))
    return visits
