"""Plans the import of open orders."""

import hashlib
from collections.abc import Mapping
from datetime import datetime

from msgspec.structs import replace

from salesdesk.exchange.columns.questions import quoted
from salesdesk.exchange.plans import positions
from salesdesk.exchange.plans.inquiries import InquiryMaker
from salesdesk.exchange.plans.operations import Operations
from salesdesk.exchange.plans.plan import Moments, Plan
from salesdesk.exchange.plans.references import References, same_moment
from salesdesk.exchange.plans.workload import total
from salesdesk.exchange.rows.done_doubts import LONG_OVERDUE
from salesdesk.exchange.rows.entries import Entry, Reading, Record
from salesdesk.exchange.rows.order_lines import is_line
from salesdesk.exchange.values.dates import When
from salesdesk.exchange.values.steps_text import read_counts
from salesdesk.model.checks import MOST_DELIVERIES, check_range
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Hold, Order
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_floor import as_finished
from salesdesk.model.working_time import Promise
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr, trn
from salesdesk.support.progress import Progress


class OrderPlanner:
    """A linked file has `last_rows`, the `Plan.row_digests` of its last version.

    It may lag behind the desk. So rows and due dates that it merely repeats change nothing, and
    it moves no order back to a step that the desk has left behind.
    """

    def __init__(
        self,
        reading: Reading,
        inquiries: InquiryMaker,
        references: References,
        scenario: Scenario,
        now: datetime,
        last_rows: Mapping[str, tuple[str, str]] | None = None,
    ) -> None:
        self._plan: Plan[Order] = Plan(reading)
        self._inquiries, self._references, self._now = inquiries, references, now
        self._scenario, self._time, self._last_rows = scenario, scenario.time, last_rows
        self._moments, self._operations = Moments(self._time), Operations(scenario)
        self._routed, self._partly_done = bool(scenario.work_centres), 0
        self._redated = 0
        self.to_be_dated: list[int] = []
        """The plan's items whose due date is still to be quoted."""

    def plan(self, progress: Progress) -> Plan[Order]:
        plan = self._plan
        plan.take_each(self._take, progress)
        plan.notes += self._inquiries.notes() + self._references.notes()
        if respelt := self._operations.steps.respelt:
            note = tr("{names} in the file: read as the shop's {own}.")
            plan.notes.append(note.format(names=quoted(respelt), own=quoted(respelt.values())))
        if self._has_several_centres():
            note = tr(
                "The shop has one machine, so the hours of all work centres were added up. To "
                "count only some, keep only their rows, or add the centres on the Shop page."
            )
            plan.notes.append(note)
        if self._partly_done:
            note = trn(
                "{n} order is partly shipped or cancelled, and only the rest of it counts.",
                "{n} orders are partly shipped or cancelled, and only the rest of each counts.",
                self._partly_done,
            )
            plan.notes.append(note)
        if self._redated:
            note = trn(
                "{n} order gets the file's due date in place of the one on the desk.",
                "{n} orders get the file's due date in place of the one on the desk.",
                self._redated,
            )
            plan.notes.insert(0, note)
        if plan.items and "reference" not in plan.reading.choices.layout.columns:
            note = tr("No column holds references, so they were made from customer and due date.")
            plan.notes.append(note)
        if plan.undated and (plan.items or plan.closed):
            plan.notes.insert(0, self._note_on_dates())
        elif plan.undated:
            plan.notes[0] = tr("No row could be imported.") + f" {self._note_on_dates()}"
        return plan

    def _has_several_centres(self) -> bool:
        reading = self._plan.reading
        if self._routed or not {"centre", "hours"} <= reading.columns.keys():
            return False
        return any(
            len({r.get("centre") for r in entry.records} - {None}) > 1 for entry in reading.entries
        )

    def _take(self, index: int, entry: Entry) -> None:
        reference, before = self._references.resolve(index)
        if before:
            self._plan.mentioned.add(reference)
        if entry.state != "open":
            raise InputError(
                self._leave_out(entry, before and replace(before, reference=reference))
            )
        if entry.fault:
            raise InputError(entry.fault)
        if (total(entry.records, "quantity") or 0) < 0:
            raise InputError(tr("is a return: its quantity is below zero"))
        if before and before.status != "open":
            reasons = {
                "finished": tr("was finished on this desk"),
                "cancelled": tr("was cancelled on this desk"),
                "held": tr("has the number of a quote that holds a slot"),
            }
            raise InputError(reasons[before.status])
        if before and before.delivery and "delivery" not in entry.records[0]:
            raise InputError(tr("has several deliveries on the desk, which are kept as they are"))
        due = self._due(entry, [line.left for line in entry.lines], before)
        choices = self._plan.reading.choices
        if due is None:
            self._plan.undated += 1
            if not choices.quote_dates:
                raise InputError(tr("has no due date"))
        elif choices.layout.old_orders == "skip" and due.at < self._now - LONG_OVERDUE:
            raise InputError(tr("is more than three years overdue"))
        same_rows, same_due = self._repeats(reference, entry, due)
        due = before.due if before and same_due else due
        order = self._order(reference, entry, due or Promise(self._now), before)
        order = before if before and same_rows else order
        if due is None:
            self.to_be_dated.append(len(self._plan.items))
        is_followed = self._last_rows is not None and reference in self._last_rows
        self._redated += bool(before and due and not is_followed and order.due != before.due)
        self._plan.add(entry, order, before)
        self._plan.mentioned.add(reference)

    def _repeats(self, reference: str, entry: Entry, due: Promise | None) -> tuple[bool, bool]:
        """Whether the rows, and whether the due date, are as in a linked file's last version."""
        if self._last_rows is None:
            return False, False
        said = repr((entry.records, self._plan.reading.choices.default_class))
        digest = hashlib.sha256(said.encode()).hexdigest()[:12]
        day = str(due.day or due.at.timestamp()) if due else ""
        self._plan.row_digests[reference] = digest, day
        last = self._last_rows.get(reference)
        return (last[0] == digest, last[1] == day) if last else (False, False)

    def _order(self, reference: str, entry: Entry, due: Promise, before: Order | None) -> Order:
        work, head = self._operations.work_of(entry), entry.records[0]
        inquiry = self._inquiries.make(work, before.inquiry if before else None)
        self._partly_done += not work.position and any(line.left < 1 for line in entry.lines)
        if before:
            order = positions.with_inquiry(before, inquiry, self._now)
            surcharge = head.get("surcharge", before.surcharge)
            order = replace(order, reference=reference, surcharge=surcharge).redated(due)
        else:
            order = Order(
                reference=reference,
                inquiry=inquiry,
                due=due,
                booked_at=self._past(head.get("booked")) or self._now,
                surcharge=head.get("surcharge", 0.0),
            )
        inserted, is_own = (
            self._inquiries.workloads.inserted_material,
            self._plan.reading.is_own_export,
        )
        position = positions.stated_position(
            work, order, self._operations, inserted=inserted, is_own=is_own
        )
        if position:
            order = positions.moved(order, position, only_on=self._last_rows is not None)
        order = self._as_exported(order, head)
        if not (before and inquiry.is_one_job):
            since = self._past(work.records[0].get("started"))
            order = positions.started(order, work, position, since, self._now)
        for number, count in read_counts(head.get("counted", "")).items():
            each = order.operation(number)
            if each in order.current and not (each.step.wait or each.state.pieces):
                # How long the counted pieces took is not known, so the rest starts afresh.
                days = OrderBook().days_under_way(each, self._scenario, self._now)
                order = order.with_state(each, pieces=replace(count, days=days))
        return order

    def _as_exported(self, order: Order, head: Record) -> Order:
        """With what only the desk's own export has."""
        check_range("delivery", delivery := head.get("delivery", 0), 0, MOST_DELIVERIES)
        if "wanted" in head:
            wanted = self._time.local(self._moments.moment(head["wanted"])).date()
            order = replace(order, inquiry=replace(order.inquiry, wanted=wanted))
        if "hold" in head and not (order.hold or order.running):
            order = replace(order, hold=Hold(self._moments.moment(head["hold"])))
        return replace(order, delivery=int(delivery)) if delivery else order

    def _leave_out(self, entry: Entry, before: Order | None) -> str:
        state = entry.state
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
                closed = as_finished(before, self._time, at)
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
            return before.due if due.day or same_moment(before.due.at, due.at) else due
        return due

    def _past(self, when: When | None) -> datetime | None:
        return min(self._moments.moment(when), self._now) if when else None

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
