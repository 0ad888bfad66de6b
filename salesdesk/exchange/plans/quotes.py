"""Plans the import of past quotes."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, Literal, get_args

from salesdesk.exchange.headings.fields import Record
from salesdesk.exchange.plans.inquiries import InquiryMaker
from salesdesk.exchange.plans.operations import Work
from salesdesk.exchange.plans.plan import ImportPlan, Moments, references, set_apart
from salesdesk.exchange.rows.entries import Entry, Reading
from salesdesk.exchange.values.dates import When
from salesdesk.exchange.values.statuses import quote_outcome
from salesdesk.model.checks import MOST_DAYS, MOST_MONEY, check_range
from salesdesk.model.history import LossReason, Quote, QuoteStatus
from salesdesk.model.quote_terms import Term
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress

# The fields that go into a quote as they stand, with their bounds.
FIGURES = {
    "deadline": (0.0, MOST_DAYS),
    "surcharge": (0.0, MOST_MONEY),
    "acceptance": (0.0, 1.0),
    "on_time": (0.0, 1.0),
    "shown": (0.0, 1.0),
    "worth": (-MOST_MONEY, MOST_MONEY),
    "advised_lead_time": (0.0, MOST_DAYS),
    "advised_gain": (-MOST_MONEY, MOST_MONEY),
    "given_up": (0.0, MOST_MONEY),
}


def quote_numbers(reading: Reading) -> list[str]:
    return references(reading, "date", "customer", "class", "lead_time", "due")


class QuotePlanner:
    """`known` holds the desk's quotes under the file's numbers, and under those set apart."""

    def __init__(
        self,
        reading: Reading,
        inquiries: InquiryMaker,
        known: Mapping[str, Quote],
        time: WorkingTime,
        now: datetime,
    ) -> None:
        self._plan: ImportPlan[Quote] = ImportPlan(reading)
        self._inquiries, self._known, self._now = inquiries, known, now
        self._numbers = quote_numbers(reading)
        self._moments = Moments(time)
        self._figures = [name for name in FIGURES if name in reading.columns]
        # The calendar is slow one date at a time, so all are placed on it at once.
        heads = (entry.records[0] for entry in reading.entries)
        dates = list({record[name] for record in heads for name in _dates_to_measure(record)})
        ends = [self._moments.promise(when).at for when in dates]
        self._day_of: dict[When, float] = dict(
            zip(dates, time.days_until(now, ends).tolist(), strict=True)
        )

    def plan(self, progress: Progress) -> ImportPlan[Quote]:
        plan = self._plan
        plan.take_each(self._take, progress)
        plan.notes += self._inquiries.notes.texts()
        if any(item.record.undated for item in plan.items):
            plan.notes.append(tr("Quotes without a date say nothing about how often people ask."))
        return plan

    def _take(self, index: int, entry: Entry) -> None:
        if entry.fault:
            raise InputError(entry.fault)
        number, record = self._numbers[index], entry.records[0]
        at = self._moment(record.get("date"))
        before = self._known.get(number)
        if before and not before.imported:
            if at and abs((at - before.quoted_at).total_seconds()) < 1:
                self._plan.add(entry, before, before)
                return
            number = set_apart(number)
            before = self._known.get(number)
        status = self._status(record)
        if before and before.order and "order" not in record:
            raise InputError(tr("has since been booked as order {order}", order=before.order))
        if len(entry.records) > 1 and (
            waits := [r["lead_time"] for r in entry.records if "lead_time" in r]
        ):
            # The customer waits for the slowest line.
            record = record | {"lead_time": max(waits)}
        lead_time = self._lead_time(record, status)
        figures: dict[str, Any] = {}
        for name in filter(record.__contains__, self._figures):
            figures[name] = record.get(name)
            check_range(name, figures[name], *FIGURES[name])
        due = record.get("due") if status != "declined" else None
        inquiry = self._inquiries.make(Work(entry.records), before.inquiry if before else None)
        reason: Any = record.get("loss_reason", "")
        quote = Quote(
            number=number,
            at=at or (before.at if before else self._now),
            undated=at is None,
            inquiry=inquiry,
            unsized=not self._inquiries.size_was_given and (before is None or before.unsized),
            status=status,
            rep=record.get("rep", ""),
            due=self._moments.promise(due) if due else None,
            lead_time=lead_time,
            position=int(min(max(record["position"], 1), 1e6)) if "position" in record else None,
            expires_at=self._moment(record.get("expires")),
            order=record.get("order"),
            delivered_at=self._moment(record.get("delivered")),
            days_late=self._days_late(record, lead_time) if status == "won" else None,
            answered_at=self._moment(record.get("answered")),
            loss_reason=reason if reason in get_args(LossReason) else "",
            terms=(Term.of_text(record["from_order"]),) if due and "from_order" in record else (),
            imported=True,
            **figures,
        )
        self._plan.add(entry, quote, before)

    def _status(self, record: Record) -> QuoteStatus:
        if "outcome" not in record:
            raise InputError(tr("does not say whether the quote was won or lost"))
        status = quote_outcome(record["outcome"])
        if status is None:
            reason = tr("“{text}” is none of won, lost, declined and open")
            raise InputError(reason.format(text=record["outcome"]))
        return status

    def _lead_time(self, record: Record, status: QuoteStatus) -> float | None:
        days: float | None = record.get("lead_time")
        if days is None and "due" in record and "date" in record:
            days = self._days(record["date"], record["due"])
        if status == "declined":
            if days is not None:
                self._inquiries.notes.count(
                    "{n} “declined” row counts as the shop's own no. A customer's no is “lost”.",
                    "{n} “declined” rows count as the shop's own no. A customer's no is “lost”.",
                )
            return None
        if days is None:
            raise InputError(tr("has no lead time"))
        check_range("lead time", days, 0, MOST_DAYS)
        return days

    def _days_late(self, record: Record, lead_time: float | None) -> float | None:
        if "days_late" in record:
            late = record["days_late"]
        elif "delivered" in record and "due" in record:
            late = self._days(record["due"], record["delivered"])
        elif "delivered" in record and "date" in record and lead_time is not None:
            late = round(self._days(record["date"], record["delivered"]) - lead_time, 4)
        else:
            return None
        return float(min(max(late, 0.0), MOST_DAYS))

    def _days(self, start: When, end: When) -> float:
        """Working days. A plain date counts from its end, so Monday to Thursday is three."""
        return round(self._day_of[end] - self._day_of[start], 4)

    def _moment(self, when: When | None) -> datetime | None:
        return self._moments.moment(when) if when else None


def _dates_to_measure(record: Record) -> list[Literal["date", "due", "delivered"]]:
    stated = "lead_time" in record and ("delivered" not in record or "days_late" in record)
    return [] if stated else [name for name in ("date", "due", "delivered") if name in record]
