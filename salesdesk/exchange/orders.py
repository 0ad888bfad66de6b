"""Plans the import of open orders."""

from collections import Counter
from collections.abc import Callable, Mapping
from datetime import datetime
from functools import cache

from msgspec.structs import replace

from salesdesk.exchange.cells import key_of
from salesdesk.exchange.dates import When
from salesdesk.exchange.inquiries import InquiryMaker
from salesdesk.exchange.plan import Moments, Plan, commonest, references
from salesdesk.exchange.reading import Entry, Reading, Record
from salesdesk.exchange.statuses import ORDER_STATES, OrderState
from salesdesk.model.checks import MOST_MONEY, check_range
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise, WorkingTime
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress


def order_references(reading: Reading) -> list[str]:
    return references(reading, "customer", "due", "product")


class OrderPlanner:
    """`known` holds the desk's orders, open or not, under the references that the file uses."""

    def __init__(
        self,
        reading: Reading,
        inquiries: InquiryMaker,
        known: Mapping[str, Order],
        time: WorkingTime,
        now: datetime,
    ) -> None:
        self._plan: Plan[Order] = Plan(reading)
        self._inquiries, self._known, self._time, self._now = inquiries, known, time, now
        self._references = order_references(reading)
        self._moments = Moments(time)
        self._key: Callable[[str], str] = cache(key_of)
        self._strange: Counter[str] = Counter()
        self.to_be_dated: list[int] = []
        """The plan's items whose due date is still to be quoted."""

    def plan(self, progress: Progress) -> Plan[Order]:
        plan = self._plan
        plan.take_each(self._take, progress)
        plan.notes += self._inquiries.notes()
        if self._strange:
            note = tr("Orders with the status {names} were taken to be open.")
            plan.notes.append(note.format(names=commonest(self._strange)))
        if plan.items and "reference" not in plan.reading.choices.layout.columns:
            note = tr("No column holds references, so they were made from customer and due date.")
            plan.notes.append(note)
        if plan.undated:
            plan.notes.insert(0, self._note_on_dates())
        return plan

    def _take(self, index: int, entry: Entry) -> None:
        reference, record = self._references[index], entry.records[0]
        before = self._known.get(reference)
        state = self._state_of(entry)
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
        due = self._due(entry, before)
        if due is None:
            self._plan.undated += 1
            if not self._plan.reading.choices.quote_dates:
                raise InputError(tr("has no due date"))
        surcharge = record.get("surcharge", before.surcharge if before else 0.0)
        check_range("surcharge", surcharge, 0, MOST_MONEY)
        inquiry = self._inquiries.make(entry, before.inquiry if before else None)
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

    def _state_of(self, entry: Entry) -> OrderState:
        """An order is open while any of its lines is."""
        head = entry.records[0]
        inherited = {k: head[k] for k in ("status", "shipping_status", "shipped") if k in head}
        states = [
            self._line_state(record if "reference" in record else inherited | record)
            for record in entry.records
            if record is head or record.get("quantity") or "reference" in record
        ]
        return "open" if "open" in states else "shipped" if "shipped" in states else states[0]

    def _line_state(self, record: Record) -> OrderState:
        for name in ("status", "shipping_status"):
            if name in record:
                state = ORDER_STATES.get(self._key(record[name]))
                if state is None:
                    self._strange[record[name]] += 1
                elif state != "open":
                    return state
        shipped = record.get("shipped")
        # A shipping date that is still to come is a plan.
        if shipped is True or (shipped and self._day(shipped) <= self._day(self._now)):
            return "shipped"
        delivered = record.get("quantity_shipped", 0)
        return "shipped" if 0 < record.get("quantity", 0) <= delivered else "open"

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

    def _due(self, entry: Entry, before: Order | None) -> Promise | None:
        """The earliest date on any line. A date that the book has already stays as it is."""
        dates = [each["due"] for each in entry.records if "due" in each]
        dates = dates or [each["line_due"] for each in entry.records if "line_due" in each]
        if not dates:
            return before.due if before else None
        due = min(map(self._moments.promise, dates), key=lambda promise: promise.at)
        if before and before.due.day == due.day:
            same = due.day or abs((before.due.at - due.at).total_seconds()) < 1
            return before.due if same else due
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
