"""Makes an order of an entry, new or as a change to one that the desk has."""

from datetime import datetime

from msgspec.structs import replace

from salesdesk.exchange.columns.questions import quoted
from salesdesk.exchange.headings.fields import Record, differ
from salesdesk.exchange.plans import positions
from salesdesk.exchange.plans.inquiries import InquiryMaker
from salesdesk.exchange.plans.operations import Operations
from salesdesk.exchange.plans.plan import Moments, same_moment
from salesdesk.exchange.rows.deliveries import deliveries_of
from salesdesk.exchange.rows.entries import Entry, Reading
from salesdesk.exchange.rows.order_lines import is_line
from salesdesk.exchange.values.dates import When
from salesdesk.exchange.values.steps_text import read_counts
from salesdesk.model.checks import MOST_DELIVERIES, check_range
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Hold, Order
from salesdesk.model.restating import with_inquiry
from salesdesk.model.scenario import Scenario
from salesdesk.model.working_time import Promise
from salesdesk.support.i18n import tr


class OrderMaker:
    def __init__(
        self, reading: Reading, inquiries: InquiryMaker, scenario: Scenario, now: datetime
    ) -> None:
        self._reading, self._inquiries, self._scenario, self.now = reading, inquiries, scenario, now
        self._time, self._moments = scenario.time, Moments(scenario.time)
        self._notes = inquiries.notes
        self._operations = Operations(scenario, self._notes, by_operation=reading.by_operation)
        self.has_deliveries = reading.row_is not in ("order", "line")

    def deliveries(self, entry: Entry, *, even_of_lines: bool = False) -> list[Entry]:
        is_split = len(entry.records) > 1 and (self.has_deliveries or even_of_lines)
        return deliveries_of(entry) if is_split else [entry]

    def order(
        self,
        reference: str,
        entry: Entry,
        due: Promise,
        before: Order | None,
        *,
        only_on: bool = False,
    ) -> Order:
        """With `only_on`, it is not moved back to a step that the desk has left behind."""
        work, head = self._operations.work_of(entry), entry.records[0]
        inquiry = self._inquiries.make(work, before.inquiry if before else None)
        if not work.position and any(line.left < 1 for line in entry.lines):
            self._notes.count(
                "{n} order is partly shipped or cancelled, and only the rest of it counts.",
                "{n} orders are partly shipped or cancelled, and only the rest of each counts.",
            )
        if not self._scenario.work_centres and "hours" in head and differ(entry.records, "centre"):
            self._notes.add(
                "The shop has one machine, so the hours of all work centres were added up. To "
                "count only some, keep only their rows, or add the centres on the Shop page.",
            )
        if before:
            order = with_inquiry(before, inquiry, self.now)
            surcharge = head.get("surcharge", before.surcharge)
            order = replace(order, reference=reference, surcharge=surcharge).redated(due)
        else:
            order = Order(
                reference=reference,
                inquiry=inquiry,
                due=due,
                booked_at=self.past(head.get("booked")) or self.now,
                surcharge=head.get("surcharge", 0.0),
            )
        inserted, is_own = self._inquiries.workloads.inserted_material, self._reading.is_own_export
        position = positions.stated_position(
            work, order, self._operations.steps, inserted=inserted, is_own=is_own
        )
        if position:
            order = positions.moved(order, position, only_on=only_on)
        order = self._as_exported(order, head)
        if not (before and inquiry.is_one_job):
            since = self.past(work.records[0].get("started"))
            order = positions.started(order, work, position, since, self.now)
        for number, count in read_counts(head.get("counted", "")).items():
            each = order.operation(number)
            if each in order.current and not (each.step.wait or each.state.pieces):
                # How long the counted pieces took is not known, so the rest starts afresh.
                days = OrderBook().days_under_way(each, self._scenario, self.now)
                order = order.with_state(each, pieces=replace(count, days=days))
        return order

    def due(self, entry: Entry, before: Order | None) -> Promise | None:
        """The earliest date on an open line. A date that the book has already stays as it is."""
        head = entry.records[0]
        rest = [each for each, line in zip(entry.records, entry.lines, strict=True) if line.left]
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

    def past(self, when: When | None) -> datetime | None:
        return min(self._moments.moment(when), self.now) if when else None

    def notes(self) -> list[str]:
        respelt, texts = self._operations.steps.respelt, self._notes.texts()
        if respelt:
            note = tr("{names} in the file: read as the shop's {own}.")
            texts.append(note.format(names=quoted(respelt), own=quoted(respelt.values())))
        return texts

    def _as_exported(self, order: Order, head: Record) -> Order:
        """With what only the desk's own export has."""
        check_range("delivery", delivery := head.get("delivery", 0), 0, MOST_DELIVERIES)
        if "wanted" in head:
            wanted = self._time.local(self._moments.moment(head["wanted"])).date()
            order = replace(order, inquiry=replace(order.inquiry, wanted=wanted))
        if "hold" in head and not (order.hold or order.running):
            order = replace(order, hold=Hold(self._moments.moment(head["hold"])))
        return replace(order, delivery=int(delivery)) if delivery else order
