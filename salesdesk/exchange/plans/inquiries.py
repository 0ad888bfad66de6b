"""What an entry asks for: its class, size and money, from the file where it says, else the shop."""

import math
from collections.abc import Mapping
from datetime import datetime
from functools import cache, lru_cache, partial
from typing import Any

from salesdesk.exchange.headings.fields import Record, total
from salesdesk.exchange.plans.operations import Work
from salesdesk.exchange.plans.plan import Notes
from salesdesk.exchange.plans.workload import Workloads, usual_way
from salesdesk.exchange.rows.entries import Reading
from salesdesk.exchange.rows.order_lines import value_of
from salesdesk.exchange.values.steps_text import write_steps
from salesdesk.model.checks import MOST_MONEY, fold
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.history import Customer
from salesdesk.model.inquiry import TEXTS, Inquiry, in_shop, make_inquiry
from salesdesk.model.lines import Line
from salesdesk.model.margins import usual_margin_share
from salesdesk.model.scenario import Scenario
from salesdesk.support.i18n import tr


class InquiryMaker:
    """`customers` holds what the desk remembers, by folded name."""

    def __init__(
        self, reading: Reading, scenario: Scenario, customers: Mapping[str, Customer], now: datetime
    ) -> None:
        self.notes = Notes()
        self.workloads = Workloads(reading, scenario, now, self.notes)
        self._scenario, self._customers = scenario, customers
        self._has_line_values = bool(reading.columns.keys() & {"amount", "unit_price"})
        self._own, self._has_texts = reading.is_own_export, reading.columns.keys() & TEXTS
        self._class_named = cache(scenario.customer_class)
        self._product_named = cache(scenario.find_product)
        self._find_class = cache(scenario.find_class)
        chosen = reading.choices.default_class
        self._default = scenario.customer_class(chosen) if chosen else None
        self._busiest = max(
            scenario.classes, key=lambda customer_class: customer_class.arrival_rate
        )
        has_sizes = bool(reading.choices.layout.columns.keys() & {"size", "hours"})
        self._needs_sizes = has_sizes or reading.file_type == "orders"
        # A long history has few sizes, and its quotes then share their steps.
        self._usual_way = lru_cache(1024)(partial(usual_way, scenario))
        self._margin_share = cache(partial(usual_margin_share, scenario))
        self.size_was_given = False
        """By the entry that was made last."""
        self.classified: dict[str, Inquiry] = {}
        """By customer, an inquiry whose class was stated and so is worth remembering."""

    def make(self, work: Work, before: Inquiry | None) -> Inquiry:
        """What the entry leaves out stays as it was `before`."""
        records, head = work.records, work.records[0]
        customer = head.get("customer") or (before.customer if before else "")
        named = self._named_class(head.get("class"), before)
        customer_class = named or self._class_for(customer, before)
        lines, price = _lines(records), self._price(records)
        if price is None and before:
            price = before.price
        revenue = self._revenue(records, price)
        stated = "size" in head or bool(work.steps) or any(map(_states_work, records))
        # Lines that the shop does not list, such as freight, take no time.
        unlisted, items = [], []
        for line in lines:
            if not self._product_named(line.product):
                unlisted.append(line.product)
            elif line.quantity > 0:
                items.append((line.product, line.quantity))
        assumed = None
        if items and not stated:
            priced_as = self._find_class(customer_class.name) or self._busiest
            assumed = make_inquiry(self._scenario, priced_as.name, items=items).revenue
            for name in unlisted:
                self.notes.add(
                    "The shop lists no hours for {names}, so those lines add nothing to a size.",
                    name,
                )
        self.size_was_given = stated or bool(items)
        if not self.size_was_given and not before:
            self._note_unsized(records, unlisted)
        # Beside stated hours, a product still shows the way through a shop that has routes.
        if stated and (not self._scenario.routes or self._own or before):
            items = []
        known = self._customers.get(fold(customer)) if self._customers else None
        transit = known.transit_days if known else None
        load = self.workloads.make(work, customer_class.name, items, before, transit)
        size, route, steps, is_kept = load
        if not steps:
            route, steps = self._usual_way(customer_class.name, size)
        if before and is_kept and any(step.line for step in steps):
            # The steps refer to these.
            lines = before.lines
        usual_revenue, usual_cost = size * customer_class.revenue, size * customer_class.late_cost
        if before and before.class_name == customer_class.name:
            growth = size / before.size
            usual_revenue, usual_cost = before.revenue * growth, before.late_cost * growth
        if revenue is None:
            revenue = usual_revenue if assumed is None else assumed
            was_so = before and before.price == price and before.revenue > (price or 0)
            if price is not None and revenue > price and not was_so:
                revenue = price * self._margin_share(customer_class.name)
        texts: dict[str, Any] = {}
        if before or self._has_texts:
            texts = {name: head.get(name, getattr(before, name, "")) for name in TEXTS}
        inquiry = Inquiry(
            class_name=customer_class.name,
            size=size,
            revenue=revenue,
            late_cost=head.get("late_cost", usual_cost),
            customer=customer,
            price=price,
            lines=lines or (before.lines if before else ()),
            route=route,
            steps=steps,
            always_quote=bool(before and before.always_quote),
            wanted=before.wanted if before else None,
            **texts,
        )
        inquiry = in_shop(self._scenario, inquiry) if load.steps else inquiry
        if named and customer and self._find_class(named.name):
            self.classified[customer] = inquiry
        return before if before and _alike(before, inquiry) else inquiry

    def _note_unsized(self, records: list[Record], unlisted: list[str]) -> None:
        usual = tr("{hours:.3g} hours of work", hours=1 / self._scenario.size_of(1.0))
        usual = tr("its route's usual hours") if self._scenario.routes else usual
        if any("quantity" in each for each in records):
            self.notes.count(
                "{n} row counts as {name}, whatever its quantity.",
                "Each of {n} rows counts as {name}, whatever its quantity.",
                usual,
            )
            for name in unlisted:
                self.notes.add("The shop lists no hours for {names}.", name)
            if not unlisted:
                self.notes.add("Add a column of hours, or list the products on the Shop page.")
        elif self._needs_sizes:
            self.notes.count(
                "{n} row gives no size or hours, and counts as {name}.",
                "{n} rows give no size or hours, and each counts as {name}.",
                usual,
            )

    def _named_class(self, stated: str | None, before: Inquiry | None) -> CustomerClass | None:
        """What is on the desk keeps its class, even one that the shop has removed since."""
        if before and stated and fold(stated) == fold(before.class_name):
            return self._scenario.class_or_stand_in(before.class_name)
        return self._class_named(stated) if stated else self._default

    def _class_for(self, customer: str, before: Inquiry | None) -> CustomerClass:
        if before:
            return self._scenario.class_or_stand_in(before.class_name)
        known = self._customers.get(fold(customer))
        if known and (customer_class := self._find_class(known.class_name)):
            return customer_class
        if len(self._scenario.classes) > 1:
            self.notes.count(
                "{n} row names no class, and was given the busiest one: {name}.",
                "{n} rows name no class, and were given the busiest one: {name}.",
                self._busiest.name,
            )
        return self._busiest

    def _price(self, records: list[Record]) -> float | None:
        price = total(records, "price")
        if price is None and self._has_line_values:
            price = sum(map(value_of, records)) or total(records, "amount")
            if price is None and any(each.get("unit_price") for each in records):
                self.notes.add("A price a piece without a quantity was not used.")
        if price is None or 0 <= price <= MOST_MONEY:
            return price
        self.notes.count(
            "{n} row has a price below zero or too large, which was not used.",
            "{n} rows have a price below zero or too large, which was not used.",
        )
        return None

    def _revenue(self, records: list[Record], price: float | None) -> float | None:
        """A margin in percent is of its line's price, or else of the order's."""
        revenue = total(records, "revenue")
        if len(records) == 1 and "margin_share" not in records[0]:
            return revenue
        if not (shares := [record for record in records if "margin_share" in record]):
            return revenue
        has_value = {"amount" in each or "unit_price" in each for each in shares}
        priced = all("price" in each for each in shares)
        if price is None or (len(has_value) > 1 and not priced):
            self.notes.count(
                "{n} row gives its margin as a percentage but no price, so it was not used.",
                "{n} rows give their margin as a percentage but no price, so it was not used.",
            )
            return revenue
        values = [each["price"] if priced else value_of(each) for each in shares]
        weights = values if sum(values) else [1.0] * len(shares)
        margin = sum(w * each["margin_share"] for w, each in zip(weights, shares, strict=True))
        if revenue is not None:
            return float(revenue + (margin if sum(values) else 0))
        return float(round(price * margin / sum(weights), 6))


def _states_work(record: Record) -> object:
    """No hours and 0 hours both mean that it has not been estimated."""
    return "size" in record or record.get("hours") or "steps" in record


def _lines(records: list[Record]) -> tuple[Line, ...]:
    if len(records) == 1 and "product" not in records[0]:
        return ()
    return tuple(
        Line(record["product"], record.get("quantity", 1.0), record.get("unit_price", 0.0))
        for record in records
        if "product" in record
    )


def _alike(one: Inquiry, other: Inquiry) -> bool:
    """The same but for the last digit, which a spreadsheet does not keep."""
    figures = [(each.size, each.revenue, each.late_cost, each.price or 0) for each in (one, other)]
    texts = [(each.class_name, each.customer, each.lines, each.route) for each in (one, other)]
    steps = [write_steps(each.steps) for each in (one, other)]
    waits = [(each.material_ready, each.transit_days) for each in (one, other)]
    same = texts[0] == texts[1] and steps[0] == steps[1] and waits[0] == waits[1]
    numbers = [[step.operation for step in each.steps] for each in (one, other)]
    same &= numbers[0] == numbers[1] or not all(map(any, numbers))
    return same and all(map(math.isclose, *figures))
