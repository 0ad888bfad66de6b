"""Which of the desk's orders each entry is, where different orders have the same number."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping
from datetime import datetime

from salesdesk.exchange.plans.matching import match_orders
from salesdesk.exchange.plans.plan import Moments, commonest, references, set_apart
from salesdesk.exchange.rows.entries import Reading
from salesdesk.model.checks import LONGEST_TEXT, fold
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario
from salesdesk.support.errors import InputError
from salesdesk.support.i18n import tr


def same_moment(one: datetime, other: datetime) -> bool:
    """Exports give times to the second."""
    return abs((one - other).total_seconds()) < 1


class References:
    """Look up `wanted` on the desk, and hand the result to `know`, before calling `resolve`."""

    def __init__(self, reading: Reading, scenario: Scenario) -> None:
        self._reading, self._scenario, self._moments = reading, scenario, Moments(scenario.time)
        self.in_file = references(reading, "customer", "due", "product")
        self._counts = Counter(self.in_file)
        self._known: Mapping[str, Order] = {}
        self._own: Container[str] = ()
        self._resolved: list[str] = []
        self._matched: dict[str, Order] = {}
        self._taken: set[str] = set()
        self._kept_apart: dict[str, int] = {}

    @property
    def wanted(self) -> list[str]:
        if len(self._counts) == len(self.in_file) and not self._reading.numbers_are_customers:
            return self.in_file
        shared = (i for i in range(len(self.in_file)) if self._may_be_shared(i))
        return [*self._counts, *map(self._with_customer, shared)]

    def know(self, known: Mapping[str, Order], own: Container[str]) -> None:
        """`known` has the whole book too. `own` are the orders made on the desk, not imported."""
        self._known, self._own = known, own
        # Most numbers are one order's alone, in the file and on the desk.
        stems = {reference.partition(" (")[0] for reference in known}
        doubtful = stems | {each for each, n in self._counts.items() if n > 1}
        self._resolved = [
            self._resolve(index) if number in doubtful or " (" in number else number
            for index, number in enumerate(self.in_file)
        ]

    def match(self, booked_here: Iterable[Order]) -> dict[str, str]:
        """Find the orders that the file has under other numbers. Gives their references by its."""
        taken = set(self._resolved)
        waiting = [order for order in booked_here if order.reference not in taken]
        entries = zip(self._resolved, self._reading.entries, strict=True)
        new = {each: entry for each, entry in entries if each and each not in self._known}
        self._matched = match_orders(waiting, new, self._scenario)
        return {reference: order.reference for reference, order in self._matched.items()}

    def resolve(self, index: int) -> tuple[str, Order | None]:
        """The entry's reference on the desk, and the order that it updates."""
        if not (reference := self._resolved[index]):
            raise InputError(tr("has the number of another customer's order on this desk"))
        return reference, self._known.get(reference) or self._matched.get(reference)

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
