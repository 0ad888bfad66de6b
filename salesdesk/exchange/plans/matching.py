"""Recognises an order that was booked on the desk when it appears under the ERP's number."""

import math
import re
from collections.abc import Mapping, Sequence
from datetime import date

from salesdesk.exchange.plans.workload import total
from salesdesk.exchange.rows.done_doubts import due_day
from salesdesk.exchange.rows.entries import Entry
from salesdesk.exchange.rows.order_lines import value_of
from salesdesk.exchange.values.cells import words
from salesdesk.model.checks import fold
from salesdesk.model.orders import Order
from salesdesk.model.scenario import Scenario

_LEGAL_FORM = re.compile("ltd|limited|inc|llc|corp|co|plc|gmbh|ag|kg|sas?|sarl|srl|spa|[bn]v|ab|oy")
# What speaks for a match, or against it if negative. Two small signs or one large are needed.
_NAMED, _SAME_DAY, _NEAR_DAY, _SAME_FIGURE, _OTHER_PRODUCTS, _OTHER_FIGURE = 100, 2, 1, 1, -3, -1
_ENOUGH = 2
_NEAR_DAYS = 7


def match_orders(
    booked_here: Sequence[Order], new: Mapping[str, Entry], scenario: Scenario
) -> dict[str, Order]:
    """By the file's reference. Each order is matched once, the surest pairs first."""
    by_customer: dict[str, list[Order]] = {}
    by_number: dict[str, Order] = {}
    for order in booked_here:
        by_customer.setdefault(_name(order.inquiry.customer), []).append(order)
        by_number |= {fold(number): order for number in (order.reference, order.quote) if number}
    pairs = []
    for reference, entry in new.items() if booked_here else ():
        head = entry.records[0]
        if named := by_number.get(fold(head.get("quote", ""))):
            pairs.append((_NAMED, reference, named))
        elif entry.state == "open" and "customer" in head:
            orders = by_customer.get(_name(head["customer"]), ())
            pairs += [(_evidence(order, entry, scenario), reference, order) for order in orders]
    matched: dict[str, Order] = {}
    used: set[str] = set()
    for evidence, reference, order in sorted(pairs, key=lambda pair: -pair[0]):
        if evidence >= _ENOUGH and reference not in matched and order.reference not in used:
            matched[reference] = order
            used.add(order.reference)
    return matched


def _name(customer: str) -> str:
    parts = words(customer.replace(".", "")).split()
    return "".join(part for part in parts if not _LEGAL_FORM.fullmatch(part)) or "".join(parts)


def _evidence(order: Order, entry: Entry, scenario: Scenario) -> int:
    asked, records = order.inquiry, entry.records
    apart = abs(((due_day(entry) or date.min) - scenario.time.day_of(order.due)).days)
    evidence = _SAME_DAY if apart == 0 else _NEAR_DAY if apart <= _NEAR_DAYS else 0
    theirs = {
        (fold(each["product"]), each.get("quantity", 1)) for each in records if "product" in each
    }
    ours = {(fold(line.product), line.quantity) for line in asked.lines}
    if theirs and ours:
        shared = {name for name, _ in theirs} & {name for name, _ in ours}
        evidence += _ENOUGH if theirs == ours else 0 if shared else _OTHER_PRODUCTS
    price = total(records, "price") or sum(map(value_of, records))
    if price and asked.price:
        prices = (asked.price, asked.price + order.surcharge)
        evidence += _SAME_FIGURE * any(math.isclose(price, each, rel_tol=0.01) for each in prices)
    work = (
        (total(records, "hours"), asked.hours),
        (total(records, "size"), asked.size),
    )
    for stated, booked in work:
        if stated:
            # The ERP's estimate of the same job may differ, but hardly by a factor of two.
            ratio = max(stated / booked, booked / stated)
            return evidence + (_SAME_FIGURE if ratio < 1.05 else _OTHER_FIGURE if ratio > 2 else 0)
    return evidence
