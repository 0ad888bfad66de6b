"""Recognises an order that was booked on the desk when it appears under the ERP's number."""

import math
from collections.abc import Iterable, Mapping
from datetime import date
from difflib import SequenceMatcher
from functools import lru_cache

from cleanco import basename

from salesdesk.exchange import Answer, Entry, Question, Reading, facts_of, words
from salesdesk.model.checks import fold
from salesdesk.model.orders import Order
from salesdesk.model.working_time import WorkingTime
from salesdesk.support.i18n import tr

# What speaks for a match, or against it if negative. Two small signs or one large are needed.
_NAMED, _SAME_DAY, _NEAR_DAY, _SAME_FIGURE, _OTHER_PRODUCTS, _OTHER_FIGURE = 100, 2, 1, 1, -3, -1
_ENOUGH = 2
_NEAR_DAYS = 7
_ALIKE = 0.85
NO_ORDER = "none"

# An order's deliveries, or the order alone.
Booking = list[Order]


class Matcher:
    def __init__(self, booked_here: Iterable[Order], reading: Reading, time: WorkingTime) -> None:
        self._time, self._said = time, reading.choices.layout.meanings
        self._bookings: dict[str, Booking] = {}
        for order in sorted(booked_here, key=lambda each: (each.status != "open", each.delivery)):
            self._bookings.setdefault(order.number, []).append(order)
        self._by_customer: dict[str, list[Booking]] = {}
        self._by_number: dict[str, Booking] = {}
        for number, booking in self._bookings.items():
            self._by_customer.setdefault(_name(booking[0].inquiry.customer), []).append(booking)
            self._by_number |= {fold(each): booking for each in (number, booking[0].quote) if each}
        self.questions: dict[str, Question] = {}

    def match(self, new: Mapping[str, Entry]) -> dict[str, Booking]:
        """By the file's reference. Each order is matched once, the surest pairs first."""
        pairs = [
            (evidence, reference, booking)
            for reference, entry in (new.items() if self._bookings else ())
            for evidence, booking in self._candidates(reference, entry)
            if evidence >= _ENOUGH
        ]
        matched: dict[str, Booking] = {}
        for _, reference, booking in sorted(pairs, key=lambda pair: -pair[0]):
            if reference not in matched and booking[0].number in self._bookings:
                matched[reference] = self._bookings.pop(booking[0].number)
        for reference in new.keys() - matched.keys() if self._bookings else ():
            self._ask_about_name(reference, new[reference])
        return matched

    def _candidates(self, reference: str, entry: Entry) -> list[tuple[int, Booking]]:
        head, answer = entry.records[0], self._said.get("order", {}).get(fold(reference))
        customer = head.get("customer", "")
        own = self._by_customer.get(_name(customer), ()) if customer else ()
        found = [(self._evidence(booking, entry), booking) for booking in own]
        if (named := self._by_number.get(fold(answer or head.get("quote", "")))) is None:
            return found
        theirs = named[0].inquiry.customer
        is_anothers = customer and theirs and not is_like(customer, theirs)
        fits_another = (
            self._evidence(named, entry) < _ENOUGH <= max((n for n, _ in found), default=0)
        )
        if answer or not (is_anothers or fits_another):
            return [(_NAMED, named)]
        text = tr(
            "{reference} for {customer} names “{quote}”, which is the desk's order {number} for "
            "{theirs}, due {day}. Are they the same order?",
            reference=reference,
            customer=customer,
            quote=head["quote"],
            number=named[0].number,
            theirs=theirs,
            day=self._time.day_of(named[0].due),
        )
        answers = (
            Answer("map", f"order:{reference}={NO_ORDER}", tr("No, that cell is wrong")),
            Answer("map", f"order:{reference}={named[0].number}", tr("Yes, the same order")),
        )
        self.questions[reference] = Question("match", text, answers, (reference, head["quote"]))
        return found

    def _ask_about_name(self, reference: str, entry: Entry) -> None:
        customer = entry.records[0].get("customer", "")
        if not customer or fold(customer) in self._said.get("customer", ()):
            return
        for number, booking in self._bookings.items():
            theirs = booking[0].inquiry.customer
            is_near = _name(theirs) != _name(customer) and is_like(customer, theirs)
            if is_near and self._evidence(booking, entry) >= _ENOUGH:
                text = tr(
                    "{reference} for “{customer}” looks like order {number}, which was booked on "
                    "the desk for “{theirs}”. Is that the same customer?",
                    reference=reference,
                    customer=customer,
                    number=number,
                    theirs=theirs,
                )
                answers = (
                    Answer("map", f"customer:{customer}={theirs}", tr("Yes, the same")),
                    Answer("map", f"customer:{customer}={customer}", tr("No, another")),
                )
                self.questions.setdefault(
                    customer, Question("match", text, answers, (customer, theirs))
                )

    def _evidence(self, booking: Booking, entry: Entry) -> int:
        facts, asked = facts_of(entry), [order.inquiry for order in booking]
        days = [self._time.day_of(order.due) for order in booking]
        apart = min(abs((one - other).days) for one in days for other in facts.days or [date.min])
        evidence = _SAME_DAY if apart == 0 else _NEAR_DAY if apart <= _NEAR_DAYS else 0
        # A repeat order has the same products too, and a wrong match here would lose it.
        is_over = entry.state != "open" or booking[0].status != "open"
        booked = self._time.local(booking[0].booked_at).date()
        if (
            entry.state == "quotation"
            or (is_over and not evidence)
            or (facts.closed_on or booked) < booked
        ):
            return 0
        ours = {(fold(line.product), line.quantity) for each in asked for line in each.lines}
        if facts.products and ours:
            shared = {name for name, _ in facts.products} & {name for name, _ in ours}
            evidence += _ENOUGH if facts.products == ours else 0 if shared else _OTHER_PRODUCTS
        if facts.price and (price := sum(each.price or 0 for each in asked)):
            prices = (price, price + sum(order.surcharge for order in booking))
            evidence += _SAME_FIGURE * any(
                math.isclose(facts.price, each, rel_tol=0.01) for each in prices
            )
        work = (facts.hours, sum(n.hours for n in asked)), (facts.size, sum(n.size for n in asked))
        for stated, booked_work in work:
            if stated and stated > 0:
                # The ERP's estimate of the same job may differ, but hardly by a factor of two.
                ratio = max(stated / booked_work, booked_work / stated)
                return evidence + (
                    _SAME_FIGURE if ratio < 1.05 else _OTHER_FIGURE if ratio > 2 else 0
                )
        return evidence


@lru_cache(4096)
def _name(customer: str) -> str:
    """Without its legal form, accents and punctuation."""
    # Folded first, since capitals within a word, as in “GmbH”, would count as a further word.
    plain = fold(customer)
    return words(basename(plain, prefix=True) or basename(plain) or plain)


def is_like(one: str, other: str) -> bool:
    """Whether they could be one customer's names, as “Mueller” and “Müller Pumpen” could."""
    short, long = sorted((_name(one).split(), _name(other).split()), key=len)
    joined, begins = "".join(short), "".join(long[: len(short)])
    is_part = len(joined) > 2 and ({*short} <= {*long} or "".join(long).startswith(joined))
    ratios = (SequenceMatcher(None, joined, each).ratio() for each in (begins, "".join(long)))
    return bool(short) and (is_part or max(ratios) >= _ALIKE)
