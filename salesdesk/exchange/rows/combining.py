"""Values that take several of a row's cells: a date and a time, set-up and run, and so on."""

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from functools import cache
from typing import Final

from salesdesk.exchange.columns.layout import Layout
from salesdesk.exchange.headings.fields import Record
from salesdesk.exchange.values.cells import Measure
from salesdesk.exchange.values.dates import day_of
from salesdesk.exchange.values.units import hours_in
from salesdesk.model.checks import LAST_YEAR
from salesdesk.model.scenario import Scenario

_IN_DAYS: Final = ("lead_time", "deadline", "days_late", "advised_lead_time", "wait", "transit")


class Combiner:
    def __init__(self, layout: Layout, scenario: Scenario) -> None:
        self._layout, self._time = layout, scenario.time
        self._working_days = cache(self._count_working_days)

    def combine(self, records: list[Record], *, has_calendar_days: bool) -> None:
        has = {*self._layout.columns, *(["step_times"] if self._layout.step_columns else [])}
        rules: list[tuple[set[str], Callable[[Record], None]]] = [
            ({"original_due", "due_time"}, _due),
            ({"start_time", "end_time"}, _span),
            ({"quantity_open"}, _quantity),
            ({"minutes"}, _minutes),
            ({"shipping_note", "cancel_reason"}, _marks),
            ({"hours_each", "setup_hours", "step_times"}, self._hours),
            (set(_IN_DAYS if has_calendar_days else ()), self._calendar_days),
        ]
        if {"start_time", "end_time"} <= has:
            _to_afternoon(records)
        for fields, rule in rules:
            for record in records if fields & has else ():
                rule(record)

    def _hours(self, record: Record) -> None:
        if times := record.get("step_times"):
            times.sort()
            record["hours"] = sum(each.amount for each in times if not each.is_wait)
            times[:] = [each._replace(amount=self._in_days(each.amount)) for each in times]
        elif "hours" in record:
            record["hours"] += record.get("setup_hours", 0)
        elif "hours_each" in record or "setup_hours" in record:
            run = record.get("hours_each", 0) * record.get("quantity", 1)
            record["hours"] = run + record.get("setup_hours", 0)

    def _calendar_days(self, record: Record) -> None:
        for name in _IN_DAYS:
            if isinstance(days := record.get(name), Measure):
                start = record.get("date") if name in ("lead_time", "deadline") else None
                if start and days.is_integer() and 0 <= days < 365 * (LAST_YEAR - 1 - start.year):
                    record[name] = self._working_days(day_of(start), days.real)
                else:
                    record[name] = self._in_days(days)

    def _in_days(self, amount: float) -> float:
        """Calendar days without a date to count from are the week's share of working days."""
        if not isinstance(amount, Measure):
            return amount
        return round(amount * hours_in("calendar days", self._time) / self._time.hours_a_day, 4)

    def _count_working_days(self, start: date, days: float) -> float:
        ends = (self._time.promise_for(day).at for day in (start, start + timedelta(days)))
        return round(self._time.days_between(*ends), 4)


def _due(record: Record) -> None:
    if "original_due" in record:
        record.setdefault("due", record["original_due"])
    if "due" in record and record.get("due_time", time()) != time():
        record["due"] = datetime.combine(day_of(record["due"]), record["due_time"])


def _span(record: Record) -> None:
    """An end that is earlier in the day than its start is on the next day."""
    day = record.get("start") or record.get("date") or record.get("end")
    if "start_time" in record:
        # Without any date the times still give a duration.
        record["start"] = datetime.combine(day_of(day or date(2001, 1, 1)), record["start_time"])
        record["undated"] = day is None
    if "end_time" in record and "start" in record:
        start = record["start"]
        end = datetime.combine(day_of(record.get("end") or start), record["end_time"])
        earlier = isinstance(start, datetime) and end.time() < start.time() and "end" not in record
        record["end"] = end + timedelta(days=earlier)


def _to_afternoon(records: list[Record]) -> None:
    """In a file whose clock never passes 12, 11:30 to 2:00 ends on the same day."""
    timed = [each for each in records if {"start_time", "end_time"} <= each.keys()]
    if all(1 <= each[edge].hour <= 12 for each in timed for edge in ("start_time", "end_time")):
        for each in timed:
            end = each["end_time"]
            if end < each["start_time"] and end.hour < 12 and not _ends_on_a_later_day(each):
                each["end_time"] = end.replace(hour=end.hour + 12)


def _ends_on_a_later_day(record: Record) -> bool:
    first, last = record.get("start") or record.get("date"), record.get("end")
    return bool(first and last and day_of(last) > day_of(first))


def _minutes(record: Record) -> None:
    """Beside whole hours, minutes are the rest of an hour, unless they say the same again."""
    hours, rest = record.get("hours"), record.get("minutes", 0)
    if hours is not None and float(hours).is_integer() and 0 < rest < 1:
        record["hours"] = hours + rest


def _quantity(record: Record) -> None:
    if "quantity_open" in record:
        record.setdefault("quantity", record["quantity_open"])


def _marks(record: Record) -> None:
    if "shipping_note" in record:
        record["shipped"] = True
    if "cancel_reason" in record:
        record["cancelled"] = True
