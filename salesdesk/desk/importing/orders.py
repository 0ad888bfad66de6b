"""What a file's orders do to the book: which are new, which change, leave, or come back."""

from datetime import date, datetime
from itertools import count

from msgspec.structs import replace

from salesdesk.desk.importing import file_memory
from salesdesk.desk.importing.date_notes import add_date_notes
from salesdesk.desk.importing.deliveries import KnownDelivery, paired
from salesdesk.desk.importing.file_memory import LACKED, Said, Scope, read_seen, said_by
from salesdesk.desk.importing.matching import is_like
from salesdesk.desk.importing.references import References
from salesdesk.desk.store.records import ORDERS, Records
from salesdesk.exchange import (
    LONG_OVERDUE,
    Entry,
    ImportPlan,
    OrderMaker,
    Reading,
    commonest,
    facts_of,
)
from salesdesk.floor.shop_floor import as_finished
from salesdesk.model.checks import LONGEST_TEXT, MOST_DELIVERIES, fold
from salesdesk.model.deliveries import delivery_reference
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Order
from salesdesk.model.restating import is_before_booking, reopened
from salesdesk.model.working_time import Promise
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress

_NOT_OPEN = {
    "shipped": tr("already shipped"),
    "cancelled": tr("cancelled"),
    "quotation": tr("is a quotation, not yet an order"),
}


class OrderPlanner:
    """A linked file may lag behind the desk.

    So rows and due dates that it merely repeats change nothing, and it moves no order back to a
    step that the desk has left behind.
    """

    def __init__(
        self, records: Records, book: OrderBook, reading: Reading, maker: OrderMaker, scope: Scope
    ) -> None:
        self._plan: ImportPlan[Order] = ImportPlan(reading)
        self._records, self._book, self._maker, self._scope = records, book, maker, scope
        self._time, self._now, self._is_linked = records.scenario.time, maker.now, scope != "import"
        self._last = read_seen(records) if self._is_linked else {}
        self._references = References(records, book, reading)
        self._marks, self._redated = self._references.marks, 0
        self.to_be_dated: list[int] = []
        """The plan's items whose due date is still to be quoted."""

    def plan(self, progress: Progress) -> ImportPlan[Order]:
        plan = self._plan
        if self._is_linked:
            plan.seen = self._references.closed_lately(self._now)
            plan.about_matches = self._references.match(plan.seen.keys() - self._last.keys())
        plan.take_each(self._take, progress)
        plan.notes += self._maker.notes() + self._references.notes()
        if self._is_linked:
            self._take_missing()
        add_date_notes(plan, self._redated)
        return plan

    def _take(self, index: int, entry: Entry) -> None:
        number, known = self._references.resolve(index)
        if not known and entry.state != "open":
            self._plan.skip(entry, _NOT_OPEN[entry.state])
            return
        if known and entry.state == "open" and not entry.fault and self._is_reused(entry, known):
            known = self._set_aside(known)
        self._plan.mentioned.update(order.reference for order in known)
        has_several = len(known) > 1 and "delivery" not in entry.records[0]
        parts = self._maker.deliveries(entry, even_of_lines=has_several)
        if len(parts) == 1 and not has_several:
            self._take_one(number, entry, known[0] if known else None, 0)
        elif len(parts) == 1 and self._is_all_of(entry, known):
            self._take_whole(number, entry, known)
        else:
            self._take_deliveries(number, parts, known)

    def _is_reused(self, entry: Entry, known: list[Order]) -> bool:
        """Whether the ERP has given the number to another order."""
        before, facts = known[0], facts_of(entry)
        if before.reference not in self._marks:
            return False
        customers = entry.records[0].get("customer", ""), before.inquiry.customer
        is_anothers = all(customers) and not is_like(*customers)
        ours = {fold(line.product) for order in known for line in order.inquiry.lines}
        other_parts = bool(ours and facts.products) and ours.isdisjoint(dict(facts.products))
        if all(order.status != "open" for order in known):
            return is_anothers or (other_parts and self._marks[before.reference] is not True)
        other_date = not any(self._time.day_of(order.due) in facts.days for order in known)
        return self._is_linked and is_anothers and (other_parts or other_date)

    def _set_aside(self, known: list[Order]) -> list[Order]:
        """They stay in the history, under their number and the day. None is left under it alone."""
        for order in known:
            stem = f"{order.number[: LONGEST_TEXT - 40]} ({self._time.local(self._now).date()}"
            numbers = (f"{stem})" if n == 1 else f"{stem}, {n})" for n in count(1))
            references = (delivery_reference(each, order.delivery) for each in numbers)
            free = next(each for each in references if not self._records.get(ORDERS, each))
            status = "finished" if order.status == "open" else order.status
            self._plan.renamed[order.reference] = replace(order, reference=free, status=status)
            self._plan.left[free] = "", ""
            self._plan.set_aside += order.status == "open"
            self._plan.mentioned.add(order.reference)
            self._last.pop(order.reference, None)
        note = tr("{number} is the number of another order now. The earlier one is kept as {kept}.")
        self._plan.notes.append(note.format(number=known[-1].reference, kept=free))
        return []

    def _last_said(self, order: Order) -> Said:
        mark = self._marks.get(order.reference)
        return self._last.get(order.reference) or (mark if isinstance(mark, tuple) else ("", ""))

    def _is_all_of(self, entry: Entry, known: list[Order]) -> bool:
        """Whether the file has one date for an order that has several deliveries on the desk."""
        later = [order for order in known if order.delivery > 1]
        days = {self._time.day_of(o.due) for o in later if o.reference in self._marks}
        had_each = any(self._last_said(order)[1] for order in later)
        is_one = had_each or (not self._is_linked and not days.isdisjoint(facts_of(entry).days))
        return not is_one and self._plan.reading.row_is != "delivery"

    def _take_whole(self, number: str, entry: Entry, known: list[Order]) -> None:
        for order in known:
            reference = delivery_reference(number, order.delivery)
            if entry.state != "open":
                reason = self._leave_out(reference, entry, order)
            else:
                reason = tr("has several deliveries on the desk, which are kept as they are")
                self._rename(order, reference)
                if self._last_said(order)[0] == LACKED:
                    self._plan.renamed[reference] = reopened(order, as_it_was=True)
        raise InputError(reason)

    def _take_deliveries(self, number: str, parts: list[Entry], known: list[Order]) -> None:
        def as_known(order: Order) -> KnownDelivery:
            said = self._last_said(order)[1]
            day = date.fromisoformat(said) if "-" in said else self._time.day_of(order.due)
            return KnownDelivery(
                order, day, order.status == "open" or order.reference in self._last
            )

        pairs = paired(parts, list(map(as_known, known)))
        new = [at for at, part in enumerate(parts) if at not in pairs and part.state == "open"]
        others = [order for order in known if not any(order is each for each in pairs.values())]
        numbers = self._references.free_deliveries(number, known)
        for order in others:
            if order.status == "open" and not parts[0].fault:
                self._close_missing(order, delivery_reference(number, order.delivery))
            elif order.status != "open" and len(numbers) < len(new):
                self._set_aside([order])
                numbers.append(order.delivery)
            else:
                self._rename(order, delivery_reference(number, order.delivery))
        has_several = len(known) + len(new) > 1
        for at, part in enumerate(parts):
            try:
                if at in new and not numbers:
                    raise InputError(
                        tr("is beyond the limit of {most} deliveries", most=MOST_DELIVERIES)
                    )
                before = pairs.get(at)
                delivery = max(before.delivery, 1) if before else numbers.pop(0) if at in new else 0
                self._take_one(
                    delivery_reference(number, delivery), part, before, delivery * has_several
                )
            except InputError as error:
                self._plan.skip(part, str(error))

    def _take_one(self, reference: str, entry: Entry, before: Order | None, delivery: int) -> None:
        plan, choices = self._plan, self._plan.reading.choices
        if entry.state != "open":
            raise InputError(self._leave_out(reference, entry, before))
        if before and before.reference in self._last:
            plan.seen[reference] = self._last[before.reference]
        if entry.fault:
            raise InputError(entry.fault)
        if sum(record.get("quantity", 0) for record in entry.records) < 0:
            raise InputError(tr("is a return: its quantity is below zero"))
        due = self._maker.due(entry, before)
        said = said_by(entry, due, choices.default_class) if self._is_linked else ("", "")
        last = self._last.get(before.reference) if before else None
        is_back = bool(before and before.status != "open")
        if before and is_back:
            last = self._coming_back(reference, before, said)
            before, last = reopened(before, as_it_was=bool(last[0])), last if last[0] else None
        if due is None:
            plan.undated += 1
            if not choices.quote_dates:
                raise InputError(tr("has no due date"))
        elif choices.layout.old_orders == "skip" and due.at < self._now - LONG_OVERDUE:
            raise InputError(tr("is more than three years overdue"))
        due = before.due if before and last and said[1] and last[1] == said[1] else due
        only_on = self._is_linked and not (is_back and not last)
        order = self._maker.order(
            reference, entry, due or Promise(self._now), before, only_on=only_on
        )
        if before and last and said[0] and last[0] == said[0]:
            order = before
        elif delivery:
            wanted = (
                self._time.day_of(order.due)
                if not before or before.due != order.due
                else order.inquiry.wanted
            )
            order = replace(order, inquiry=replace(order.inquiry, wanted=wanted))
        if delivery:
            order = replace(order, delivery=delivery)
        if due is None:
            self.to_be_dated.append(len(plan.items))
        self._redated += bool(before and due and not (last or is_back) and order.due != before.due)
        if before and before.reference != reference:
            plan.matched[reference] = before.reference
        plan.add(entry, order, None if is_back else before)
        plan.mentioned.add(reference)
        if self._is_linked:
            plan.seen[reference] = said

    def _coming_back(self, reference: str, before: Order, said: Said) -> Said:
        """What the file last said of a closed order. Raises if it has only not caught up yet."""
        mark, last = self._marks.get(before.reference), self._last.get(before.reference)
        if left := file_memory.said_on_leaving(before, mark, last, said, is_linked=self._is_linked):
            return left
        if self._is_linked and before.status != "held":
            self._plan.seen[reference] = said
            self._rename(before, reference)
        reasons = {
            "finished": tr("was finished on this desk"),
            "cancelled": tr("was cancelled on this desk"),
            "held": tr("has the number of a quote that holds a slot"),
        }
        raise InputError(reasons[before.status])

    def _rename(self, order: Order, reference: str) -> None:
        if order.reference != reference:
            self._plan.matched[reference] = order.reference
            self._plan.renamed[order.reference] = replace(order, reference=reference)

    def _leave_out(self, reference: str, entry: Entry, before: Order | None) -> str:
        plan, reason = self._plan, _NOT_OPEN[entry.state]
        if before is None or entry.state == "quotation" or before.status == "held":
            return reason
        plan.left[reference] = "", str(min(facts_of(entry).days, default=""))
        if before.status != "open":
            self._rename(before, reference)
            return reason
        closed = replace(before, status="finished" if entry.state == "shipped" else "cancelled")
        shipped = entry.records[0].get("shipped") if entry.state == "shipped" else None
        at = self._maker.past(shipped) if isinstance(shipped, date | datetime) else None
        if at and not is_before_booking(before, self._time, at):
            closed = as_finished(before, self._time, at)
        self._close(closed, reference)
        return tr("{reason}, so it leaves the book", reason=reason)

    def _close(self, order: Order, reference: str) -> None:
        if order.reference != reference:
            self._plan.matched[reference] = order.reference
        self._plan.closed.append(replace(order, reference=reference))

    def _close_missing(self, order: Order, reference: str) -> None:
        self._plan.gone.add(reference)
        self._plan.left[reference] = self._last.get(order.reference, (LACKED, ""))
        self._close(replace(order, status="finished"), reference)

    def _take_missing(self) -> None:
        plan, unplaced = self._plan, self._plan.reading.unplaced_texts
        in_book = {each.reference: each for each in self._book.orders if each.status == "open"}
        missing = [
            o
            for key, o in in_book.items()
            if key not in plan.mentioned and o.number not in unplaced
        ]
        for order in missing if self._scope == "complete" else ():
            if order.reference in self._marks:
                self._close_missing(order, order.reference)
        waiting = {order.reference: 1 for order in missing if order.reference not in self._marks}
        if waiting and self._scope == "complete":
            note = tr("Booked on the desk and not yet in the file, so kept: {names}.")
            plan.notes.append(note.format(names=commonest(waiting)))
        file_memory.carry_over(self._records, self._last, plan, in_book.keys() | unplaced)
