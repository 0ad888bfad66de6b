"""Plans the import of a production log."""

from collections.abc import Mapping
from datetime import datetime, time

from salesdesk.exchange.headings.fields import Record
from salesdesk.exchange.plans.plan import ImportPlan, Moments
from salesdesk.exchange.rows.entries import Entry, Reading
from salesdesk.exchange.values.dates import When
from salesdesk.model.checks import MOST_DAYS, check_range, check_size
from salesdesk.model.history import LoggedWork, work_key
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress


class WorkPlanner:
    """`known` holds the desk's production times by key."""

    def __init__(
        self, reading: Reading, known: Mapping[str, LoggedWork], time: WorkingTime
    ) -> None:
        self._plan: ImportPlan[LoggedWork] = ImportPlan(reading)
        self._known, self._time = known, time
        self._moments = Moments(time)
        self._seen: dict[str, int] = {}
        self._overnight = 0
        self._worked_by: dict[datetime, float] = {}
        if reading.choices.working_hours:
            records = (entry.records[0] for entry in reading.entries)
            edges = list({edge for record in records for edge in _span(record) or ()})
            zoned = [time.local(edge) for edge in edges]
            days = time.days_until(zoned[0], zoned).tolist() if zoned else []
            self._worked_by = dict(zip(edges, days, strict=True))

    def plan(self, progress: Progress) -> ImportPlan[LoggedWork]:
        self._plan.take_each(self._take, progress)
        if self._overnight and self._time.hours_a_day < 24:
            note = trn(
                "{n} row lasts a day or more, and its nights count as work.",
                "{n} rows last a day or more, and their nights count as work.",
                self._overnight,
            )
            self._plan.notes.append(f"{note} " + tr("You can count working hours only."))
        return self._plan

    def _take(self, index: int, entry: Entry) -> None:
        record = entry.records[0]
        if entry.fault or "job" not in record:
            raise InputError(entry.fault or tr("names no job"))
        if record.get("cancelled"):
            raise InputError(tr("cancelled"))
        hours, size = self._hours(record), record.get("size")
        if hours <= 0:
            raise InputError(tr("has no positive duration"))
        check_range("hours", hours, 0, 24 * MOST_DAYS)
        if size is not None:
            check_size("size", size)
        job, centre, machine = record["job"], record.get("centre", ""), record.get("machine", "")
        activity = record.get("activity") or centre or machine
        dated = "start" in record and not record.get("undated")
        start = self._moments.moment(_clock(record["start"])) if dated else None
        # Without a duration of its own, a row's end follows from its start and its hours.
        has_end = dated and "end" in record and ("hours" in record or "break" in record)
        key = work_key(job, activity, start)
        self._seen[key] = repeat = self._seen.get(key, 0) + 1
        work = LoggedWork(
            key=key if repeat == 1 else work_key(job, activity, start, repeat),
            job=job,
            hours=round(hours, 8),
            activity=activity,
            started_at=start,
            size=size,
            centre=centre,
            machine=machine,
            finished_at=self._moments.moment(_clock(record["end"])) if has_end else None,
        )
        self._plan.add(entry, work, self._known.get(work.key))

    def _hours(self, record: Record) -> float:
        for name in ("hours", "minutes", "days"):
            if name in record:
                return float(record[name])
        span = _span(record)
        if span is None:
            raise InputError(tr("has neither a duration nor a start and an end"))
        start, end = span
        if self._worked_by:
            return (self._worked_by[end] - self._worked_by[start]) * self._time.hours_a_day
        if bool(start.tzinfo) != bool(end.tzinfo):
            start, end = self._moments.moment(start), self._moments.moment(end)
        hours = (end - start).total_seconds() / 3600
        # Count the hours that really pass when the clocks change.
        zone = self._time.zone
        if not start.tzinfo and zone.utcoffset(start) != zone.utcoffset(end):
            hours = (self._moments.moment(end) - self._moments.moment(start)).total_seconds() / 3600
        self._overnight += hours >= 24
        return hours - float(record.get("break", 0))


def _span(record: Record) -> tuple[datetime, datetime] | None:
    if "start" in record and "end" in record:
        return _clock(record["start"]), _clock(record["end"])
    return None


def _clock(when: When) -> datetime:
    """In a log, midnight is a time like any other."""
    return when if isinstance(when, datetime) else datetime.combine(when, time())
