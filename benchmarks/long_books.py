"""Quoting with a long book and patient customers: python -m benchmarks.long_books

The shop has 20 centres of 6 machines, and 20 routes of 8 steps.
"""

import time
from unittest.mock import patch

import numpy as np

from benchmarks.measuring import report, scratch_home
from salesdesk.desk import booking
from salesdesk.desk.desk import Desk
from salesdesk.model.inquiry import make_inquiry
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.sampled import screening
from tests.routed_shops import long_book
from tests.shops import MONDAY

# Such a shop is so full that an order of the usual margin is declined at once. At 2,000 orders
# only the second of these can have a safe date that its customer would take.
INQUIRIES = [("k0", 3, 3500), ("k1", 7, 6000), ("k2", 11, 20_000), ("k1", 16, 90_000)]


def timed(work):
    began = time.perf_counter()
    return work(), time.perf_counter() - began


def one_inquiry(desk, class_name, route, revenue):
    inquiry = make_inquiry(desk.state().scenario, class_name, route=f"R{route}", revenue=revenue)

    def fresh():
        return Advice(desk.situation(), inquiry)

    def quote():
        return (advice := fresh()), advice.best_or_safe

    def book():
        desk.run(booking.book, fresh().deal_for(deadline))

    (advice, best), quoting = timed(quote)
    deadline = advice.nearest_lead_time(0.7 * best.lead_time)
    terms, negotiating = timed(lambda: advice.terms_to_suggest(deadline))
    with patch.object(screening, "LONG_BOOK", np.inf):
        full = fresh()
        gain, z2 = full.expected_gain, full.negotiate(deadline).z2
    short = (
        (gain - advice.expected_gain) / (gain or 1),
        (z2 - advice.negotiate(deadline).z2) / abs(z2),
    )
    print(f"  {best.lead_time:.0f} days for {gain:,.0f}; by {deadline:.0f}: {terms.z2:,.0f}")
    return quoting, negotiating, timed(book)[1], *short


def main():
    for orders, target in ((500, 1), (2000, 4)):
        with (
            scratch_home() as home,
            Desk.create(home / "a.desk", long_book(orders), lambda: MONDAY, "rep") as desk,
        ):
            warm = make_inquiry(desk.state().scenario, "k0", revenue=5000)
            assert Advice(desk.situation(), warm).best_or_safe
            worst = np.max([one_inquiry(desk, *each) for each in INQUIRIES], axis=0)
        for what, seconds in zip(("A date", "Negotiating", "Booking a date"), worst, strict=False):
            report(f"{what} at {orders} orders, the slowest", seconds, "s", target)
        report("  Expected gain short of the full search's, at worst", 100 * worst[3], "%", 1)
        report("  And z₂", 100 * worst[4], "%", 1)


if __name__ == "__main__":
    main()
