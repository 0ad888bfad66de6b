"""Plans the import of open orders."""

from collections.abc import Container, Mapping
from datetime import datetime

from msgspec.structs import replace

from salesdesk.exchange.plans.fulfilment import Fulfilment
from salesdesk.exchange.plans.inquiries import InquiryMaker
from salesdesk.exchange.plans.plan import Moments, Plan, commonest, references, set_apart
from salesdesk.exchange.rows.order_lines import is_line, remainder
from salesdesk.exchange.rows.reading import Entry, Reading
from salesdesk.exchange.values.dates import When
from salesdesk.exchange.values.statuses import OrderState
from salesdesk.model.checks import fold
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress


def order_references(reading: Reading) -> list[str]:
    return references(reading, "customer", "due", "product")


class OrderPlanner:
    """`known` holds the desk's orders, open or not, under the file's references and those set
    apart. `own` has the references of the ones that were made on the desk, and not imported.
    """

    def __init__(
        self,
        reading: Reading,
        inquiries: InquiryMaker,
        known: Mapping[str, Order],
        own: Container[str],
        time: WorkingTime,
        now: datetime,
    ) -> None:
        self._plan: Plan[Order] = Plan(reading)
        self._inquiries, self._known, self._time, self._now = inquiries, known, time, now
        self._references = order_references(reading)
        self._moments = Moments(time)
        self._own, self._in_file = own, set(self._references)
        self._fulfilment = Fulfilment(lambda when: self._day(when) <= self._day(now))
        self._kept_apart: dict[str, int] = {}
        self._partly_done = 0
        self.to_be_dated: list[int] = []
        """The plan's items whose due date is still to be quoted."""

    def plan(self, progress: Progress) -> Plan[Order]:
        plan = self._plan
        plan.take_each(self._take, progress)
        plan.notes += self._inquiries.notes()
        if strange := self._fulfilment.strange:
            note = tr("Orders with the status {names} were taken to be open.")
            plan.notes.append(note.format(names=commonest(strange)))
        if self._kept_apart:
            note = tr(
                "The desk has an order of its own for another customer under {names}. "
                "It stays as it is, and the file's has “(imported)” added to its reference."
            )
            plan.notes.append(note.format(names=commonest(self._kept_apart)))
        if self._partly_done:
            note = trn(
                "{n} order is partly shipped or cancelled, and only the rest of it counts.",
                "{n} orders are partly shipped or cancelled, and only the rest of each counts.",
                self._partly_done,
            )
            plan.notes.append(note)
        if plan.items and "reference" not in plan.reading.choices.layout.columns:
            note = tr("No column holds references, so they were made from customer and due date.")
            plan.notes.append(note)
        if plan.undated:
            plan.notes.insert(0, self._note_on_dates())
        return plan

    def _take(self, index: int, entry: Entry) -> None:
        reference, record = self._reference_of(index, entry), entry.records[0]
        before = self._known.get(reference)
        state, left = self._fulfilment.of(entry.records)
        if state != "open":
            raise InputError(self._leave_out(entry, state, before))
        if entry.fault:
            raise InputError(entry.fault)
        if before and before.status != "open":
            reasons = {
                "finished": tr("was finished on this desk"),
                "cancelled": tr("was cancelled on this desk"),
                "held": tr("has the number of a quote that holds a slot"),
            }
            raise InputError(reasons[before.status])
        due = self._due(entry, left, before)
        if due is None:
            self._plan.undated += 1
            if not self._plan.reading.choices.quote_dates:
                raise InputError(tr("has no due date"))
        surcharge = record.get("surcharge", before.surcharge if before else 0.0)
        inquiry = self._inquiries.make(
            remainder(entry.records, left), before.inquiry if before else None
        )
        if before:
            order = replace(before, inquiry=inquiry, due=due or before.due, surcharge=surcharge)
        else:
            order = Order(
                reference=reference,
                inquiry=inquiry,
                due=due or Promise(self._now),
                booked_at=self._past(record.get("booked")) or self._now,
                surcharge=surcharge,
                started_at=self._past(record.get("started")),
            )
        if due is None:
            self.to_be_dated.append(len(self._plan.items))
        self._plan.add(entry, order, before)
        self._partly_done += min(left) < 1
        if reference != self._references[index]:
            self._kept_apart[self._references[index]] = 1

    def _reference_of(self, index: int, entry: Entry) -> str:
        """The desk numbers its own orders, so another system may use the same number."""
        reference, record = self._references[index], entry.records[0]
        before, apart = self._known.get(reference), set_apart(reference)
        if reference not in self._own and (before or apart not in self._known):
            return reference
        customer = fold(record.get("customer", ""))
        if before:
            same_customer = customer == fold(before.inquiry.customer)
            unnamed = not customer and (apart not in self._known or apart in self._in_file)
            # The desk's export, with a missing name filled in.
            booked = self._past(record.get("booked"))
            named_since = booked and not before.inquiry.customer and _same(booked, before.booked_at)
            if same_customer or unnamed or named_since:
                return reference
        if apart not in self._in_file:
            return apart
        if before:
            raise InputError(tr("has the number of another customer's order on this desk"))
        return reference

    def _leave_out(self, entry: Entry, state: OrderState, before: Order | None) -> str:
        if state == "quotation":
            return tr("is a quotation, not yet an order")
        reason = tr("already shipped") if state == "shipped" else tr("cancelled")
        if before is None or before.status != "open":
            return reason
        closed = replace(before, status="cancelled")
        if state == "shipped":
            closed = replace(before, status="finished")
            shipped = entry.records[0].get("shipped")
            if shipped and shipped is not True and (at := self._past(shipped)):
                late = max(self._time.days_between(self._time.deadline(before.due), at), 0.0)
                closed = replace(closed, finished_at=at, days_late=late)
        self._plan.closed.append(closed)
        return tr("{reason}, so it leaves the book", reason=reason)

    def _due(self, entry: Entry, left: list[float], before: Order | None) -> Promise | None:
        """The earliest date on an open line. A date that the book has already stays as it is."""
        head = entry.records[0]
        rest = [each for each, share in zip(entry.records, left, strict=True) if share]
        dates = [each["due"] for each in rest if "due" in each]
        # A line below its order has the order's date unless it gives its own.
        inherits = any(is_line(each) and not each.keys() & {"due", "reference"} for each in rest)
        if "due" in head and inherits:
            dates.append(head["due"])
        dates = dates or [each["line_due"] for each in rest if "line_due" in each]
        dates = dates or [each["due"] for each in entry.records if "due" in each]
        if not dates:
            return before.due if before else None
        due = min(map(self._moments.promise, dates), key=lambda promise: promise.at)
        if before and before.due.day == due.day:
            return before.due if due.day or _same(before.due.at, due.at) else due
        return due

    def _past(self, when: When | None) -> datetime | None:
        return min(self._moments.moment(when), self._now) if when else None

    def _day(self, when: When) -> int:
        return (self._time.local(when) if isinstance(when, datetime) else when).toordinal()

    def _note_on_dates(self) -> str:
        reading, undated = self._plan.reading, self._plan.undated
        if reading.choices.quote_dates:
            return trn(
                "{n} order had no due date, and the desk quoted one.",
                "{n} orders had no due date, and the desk quoted one for each.",
                undated,
            )
        records = (record for entry in reading.entries for record in entry.records)
        if any("due" in record or "line_due" in record for record in records):
            return trn(
                "{n} open order has no due date.", "{n} open orders have no due date.", undated
            )
        return trn(
            "The file holds {n} order, but no due dates.",
            "The file holds {n} orders, but no due dates.",
            len(reading.entries),
        )


def _same(one: datetime, other: datetime) -> bool:
    """Exports give times to the second."""
    return abs((one - other).total_seconds()) < 1
