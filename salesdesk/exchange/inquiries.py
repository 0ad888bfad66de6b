"""What an entry asks for: its class, size and money, from the file where it says, else the shop."""

import math
from collections import Counter
from collections.abc import Mapping
from functools import cache

from salesdesk.exchange.plan import commonest
from salesdesk.exchange.reading import Entry, Reading
from salesdesk.model.checks import SMALLEST_SIZE, fold
from salesdesk.model.inquiry import Inquiry, Line, make_inquiry
from salesdesk.model.scenario import CustomerClass, Scenario
from salesdesk.support.i18n import tr, trn


class InquiryMaker:
    """`customers` gives the class that the desk remembers for each folded name."""

    def __init__(self, reading: Reading, scenario: Scenario, customers: Mapping[str, str]) -> None:
        self._scenario, self._customers = scenario, customers
        self._class_named = cache(scenario.customer_class)
        self._product_named = cache(scenario.find_product)
        self._find_class = cache(scenario.find_class)
        chosen = reading.choices.default_class
        self._default = scenario.customer_class(chosen) if chosen else None
        self._busiest = max(scenario.classes, key=lambda kind: kind.arrival_rate)
        self._has_sizes = bool(reading.choices.layout.columns.keys() & {"size", "hours"})
        self._guessed = self._unsized = self._blank = 0
        self._unlisted: Counter[str] = Counter()
        self.size_was_given = False
        """By the entry that was made last."""
        self.classified: dict[str, Inquiry] = {}
        """By customer, an inquiry whose class was stated and so is worth remembering."""

    def make(self, entry: Entry, before: Inquiry | None) -> Inquiry:
        """What the file leaves out stays as it was `before`."""
        customer = entry.records[0].get("customer") or (before.customer if before else "")
        stated = entry.records[0].get("class")
        named = self._class_named(stated) if stated else self._default
        kind = named or self._class_for(customer, before)
        lines = _lines(entry)
        size, revenue = self._size_of(entry), _total(entry, "revenue")
        if size is None and lines and (listed := self._from_products(kind, lines)):
            size, revenue = listed.size, listed.revenue if revenue is None else revenue
        self.size_was_given = size is not None
        if size is None:
            size = before.size if before else 1.0
            counted = any("quantity" in each for each in entry.records)
            self._unsized += not before and counted
            self._blank += not before and not counted and self._has_sizes
        usual_revenue, usual_cost = size * kind.revenue, size * kind.late_cost
        if before and before.class_name == kind.name:
            growth = size / before.size
            usual_revenue, usual_cost = before.revenue * growth, before.late_cost * growth
        price = _price(entry, lines)
        inquiry = Inquiry(
            class_name=kind.name,
            size=size,
            revenue=usual_revenue if revenue is None else revenue,
            late_cost=entry.records[0].get("late_cost", usual_cost),
            customer=customer,
            price=before.price if before and price is None else price,
            lines=lines or (before.lines if before else ()),
        )
        if named and customer:
            self.classified[customer] = inquiry
        return before if before and _alike(before, inquiry) else inquiry

    def notes(self) -> list[str]:
        notes = []
        if self._guessed and len(self._scenario.classes) > 1:
            note = trn(
                "{n} row names no class, and was given the busiest one: {name}.",
                "{n} rows name no class, and were given the busiest one: {name}.",
                self._guessed,
                name=self._busiest.name,
            )
            notes.append(note)
        if self._blank:
            note = trn(
                "{n} row gives no size, and counts as one standard job.",
                "{n} rows give no size, and count as one standard job each.",
                self._blank,
            )
            notes.append(note)
        if self._unsized:
            note = trn(
                "{n} row counts as one standard job, whatever its quantity.",
                "{n} rows count as one standard job each, whatever their quantity.",
                self._unsized,
            )
            cure = tr("If the quantity is in standard jobs, read that column as the size.")
            if self._unlisted:
                cure = tr(
                    "The shop lists no hours for {names}.", names=commonest(self._unlisted, 3)
                )
            notes.append(f"{note} {cure}")
        return notes

    def _class_for(self, customer: str, before: Inquiry | None) -> CustomerClass:
        name = before.class_name if before else self._customers.get(fold(customer))
        if name and (kind := self._find_class(name)):
            return kind
        self._guessed += 1
        return self._busiest

    def _size_of(self, entry: Entry) -> float | None:
        size, hours = _sum(entry, "size"), _sum(entry, "hours")
        if size is None and hours is not None:
            return max(self._scenario.size_of(hours), SMALLEST_SIZE) if hours > 0 else hours
        return size

    def _from_products(self, kind: CustomerClass, lines: tuple[Line, ...]) -> Inquiry | None:
        unlisted = [line.product for line in lines if not self._product_named(line.product)]
        self._unlisted.update(unlisted)
        items = [(line.product, line.quantity) for line in lines if line.quantity > 0]
        if unlisted or not items:
            return None
        return make_inquiry(self._scenario, kind.name, items=items)


def _lines(entry: Entry) -> tuple[Line, ...]:
    return tuple(
        Line(record["product"], record.get("quantity", 1.0), record.get("unit_price", 0.0))
        for record in entry.records
        if "product" in record
    )


def _price(entry: Entry, lines: tuple[Line, ...]) -> float | None:
    for found in (_total(entry, "price"), _sum(entry, "amount")):
        if found is not None:
            return found
    return sum(line.quantity * line.unit_price for line in lines) or None


def _sum(entry: Entry, name: str) -> float | None:
    values = [record[name] for record in entry.records if name in record]
    return sum(values) if values else None


def _total(entry: Entry, name: str) -> float | None:
    """Exports repeat an order's total on each of its lines; differing figures are the lines'."""
    values = [record[name] for record in entry.records if name in record]
    if not values:
        return None
    return float(values[0] if len(set(values)) == 1 else sum(values))


def _alike(one: Inquiry, other: Inquiry) -> bool:
    """The same but for the last digit, which a spreadsheet does not keep."""
    figures = [(each.size, each.revenue, each.late_cost, each.price or 0) for each in (one, other)]
    return (one.class_name, one.customer, one.lines) == (
        other.class_name,
        other.customer,
        other.lines,
    ) and all(map(math.isclose, *figures))
