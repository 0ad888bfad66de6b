"""Which of the desk's orders each entry is, where different orders have the same number."""

from collections import Counter
from collections.abc import Collection
from datetime import datetime, timedelta

from salesdesk.desk.importing.file_memory import Said, finished_without_a_file, read_marks
from salesdesk.desk.importing.matching import Booking, Matcher
from salesdesk.desk.store.records import ORDERS, Records
from salesdesk.exchange import (
    Moments,
    Question,
    Reading,
    commonest,
    references,
    same_moment,
    set_apart,
)
from salesdesk.model.checks import LONGEST_TEXT, MOST_DELIVERIES, fold
from salesdesk.model.deliveries import delivery_reference
from salesdesk.model.order_book import OrderBook
from salesdesk.model.orders import Order
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr

# A closed row that was due this long before any booking is history.
_LATELY = timedelta(days=120)


class References:
    def __init__(self, records: Records, book: OrderBook, reading: Reading) -> None:
        self._records, self._book, self._reading = records, book, reading
        self._moments = Moments(records.scenario.time)
        self.in_file = references(reading, "customer", "due", "product")
        self._counts = Counter(self.in_file)
        self._matched: dict[str, Booking] = {}
        self._taken: set[str] = set()
        self._kept_apart: dict[str, int] = {}
        may_share = len(self._counts) < len(self.in_file) or reading.numbers_are_customers
        shared = (i for i in range(len(self.in_file) * may_share) if self._may_be_shared(i))
        known = records.get_many(ORDERS, [*self._counts, *map(self._with_customer, shared)])
        self._known = known = known | {order.reference: order for order in book.orders}
        self.marks = read_marks(records, known)
        self._own = known.keys() - self.marks.keys()
        self._look_up(list(map(set_apart, self._own)))
        self._look_up([delivery_reference(key, 2) for key in known])
        self._several = {order.number for order in known.values() if order.delivery}
        self._look_up([each for number in self._several for each in _deliveries(number)])
        # Most numbers are one order's alone, in the file and on the desk.
        stems = {reference.partition(" (")[0] for reference in known}
        doubtful = stems | {each for each, n in self._counts.items() if n > 1}
        self._resolved = [
            self._resolve(index) if number in doubtful or " (" in number else number
            for index, number in enumerate(self.in_file)
        ]

    def closed_lately(self, now: datetime) -> dict[str, Said]:
        """The file's closed orders that the desk has never had."""
        today = min([now, *(o.booked_at for o in self._book.orders if o.reference in self._own)])
        first = (today - _LATELY).toordinal()
        return {
            reference: ("", "")
            for reference, entry in zip(self._resolved, self._reading.entries, strict=True)
            if entry.state in ("shipped", "cancelled") and reference not in self._known
            if (
                entry.records[0].get("due") or entry.records[0].get("line_due") or today
            ).toordinal()
            >= first
        }

    def match(self, closed: Collection[str]) -> list[Question]:
        """Find the desk's own orders among the file's new open ones, and those `closed`."""
        entries = zip(self._resolved, self._reading.entries, strict=True)
        new = {
            k: e
            for k, e in entries
            if k and k not in self._known and (e.state == "open" or k in closed)
        }
        if not new:
            return []
        waiting = [o for o in self._book.orders if o.status == "open" and o.reference in self._own]
        taken, waiting = set(self._resolved), waiting + finished_without_a_file(self._records)
        matcher = Matcher(
            (o for o in waiting if o.number not in taken),
            self._reading,
            self._records.scenario.time,
        )
        self._matched = matcher.match(new)
        return list(matcher.questions.values())

    def resolve(self, index: int) -> tuple[str, list[Order]]:
        """The entry's reference on the desk, and the order that it is, or all its deliveries."""
        if not (number := self._resolved[index]):
            raise InputError(tr("has the number of another customer's order on this desk"))
        if (order := self._known.get(number)) is None:
            return number, self._matched.get(number, [])
        head = self._reading.entries[index].records[0]
        has_more = number in self._several and "delivery" not in head
        found = map(self._known.get, _deliveries(number) if has_more else [number])
        return number, [each for each in found if each and (each is order or each.number == number)]

    def free_deliveries(self, number: str, known: list[Order]) -> list[int]:
        """The numbers that further deliveries can have."""
        own = {delivery_reference(number, order.delivery) for order in known}
        used = self._records.bodies(ORDERS.table.name, _deliveries(number)[1:]).keys() | own
        return [
            n
            for n, each in enumerate(_deliveries(number), 1)
            if each not in used and (n == 1 or each not in self._counts)
        ]

    def _look_up(self, wanted: list[str]) -> None:
        found = self._records.get_many(ORDERS, set(wanted) - self._known.keys())
        self._known |= found
        self.marks |= read_marks(self._records, found)

    def _resolve(self, index: int) -> str:
        reference = self._among_customers(index)
        if reference == self.in_file[index]:
            reference = self._beside_own(index)
            if reference and reference != self.in_file[index]:
                self._kept_apart[self.in_file[index]] = 1
        return reference

    def notes(self) -> list[str]:
        notes = []
        if shared := {number: count for number, count in self._counts.items() if count > 1}:
            note = tr(
                "Different customers have orders numbered {names}. Each is an order of its own, "
                "and has the customer's name added to its reference where that is needed."
            )
            notes.append(note.format(names=commonest(shared)))
        if self._kept_apart:
            note = tr(
                "The desk has an order of its own for another customer under {names}. "
                "It stays as it is, and the file's has “(imported)” added to its reference."
            )
            notes.append(note.format(names=commonest(self._kept_apart)))
        return notes

    def _customer(self, index: int) -> str:
        return str(self._reading.entries[index].records[0].get("customer", ""))

    def _may_be_shared(self, index: int) -> bool:
        return self._reading.numbers_are_customers or self._counts[self.in_file[index]] > 1

    def _with_customer(self, index: int) -> str:
        half = LONGEST_TEXT // 2 - 2
        return f"{self.in_file[index][:half]} ({self._customer(index)[:half]})"

    def _among_customers(self, index: int) -> str:
        """The first customer to use a number keeps it plain, in this import and in later ones."""
        number, customer = self.in_file[index], self._customer(index)
        if self._known and customer and (longer := self._with_customer(index)) in self._known:
            return longer
        if not self._may_be_shared(index):
            return number
        holder = self._known.get(number)
        free = not (holder and customer) or fold(holder.inquiry.customer) == fold(customer)
        # An order of the desk's own under that number has the file's set apart instead.
        free = free or (number in self._own and self._counts[number] == 1)
        if free and number not in self._taken:
            self._taken.add(number)
            return number
        return self._with_customer(index)

    def _beside_own(self, index: int) -> str:
        """The desk numbers its own orders, so another system may use the same number."""
        reference, record = self.in_file[index], self._reading.entries[index].records[0]
        before, apart = self._known.get(reference), set_apart(reference)
        if reference not in self._own and (before or apart not in self._known):
            return reference
        customer = fold(record.get("customer", ""))
        if before:
            same_customer = customer == fold(before.inquiry.customer)
            unnamed = not customer and (apart not in self._known or apart in self._counts)
            # The desk's export, with a missing name filled in.
            booked = record.get("booked") if not before.inquiry.customer else None
            named_since = booked and same_moment(self._moments.moment(booked), before.booked_at)
            if same_customer or unnamed or named_since:
                return reference
        if apart not in self._counts:
            return apart
        return "" if before else reference


def _deliveries(number: str) -> list[str]:
    return [delivery_reference(number, each) for each in range(1, MOST_DELIVERIES + 1)]
