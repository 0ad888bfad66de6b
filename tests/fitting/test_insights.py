from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from salesdesk.fitting.earnings import DateRange
from salesdesk.fitting.history import History
from salesdesk.fitting.insights import insights_from
from salesdesk.fitting.promises import PromisesKept
from salesdesk.floor.shop_floor import as_finished
from salesdesk.model.history import Quote
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise
from tests.fitting.round_trip import TRUE
from tests.shops import MONDAY

RUSH = make_inquiry(TRUE, "rush")


def day(number):
    return MONDAY + timedelta(number)


def quote(status, at=MONDAY, **details):
    return Quote(**{"number": "", "at": at, "inquiry": RUSH, "status": status} | details)


def finished(reference, due, at, booked=0, **details):
    details = {"inquiry": RUSH, "booked_at": day(booked)} | details
    order = Order(reference=reference, due=Promise(day(due)), **details)
    return as_finished(order, TRUE.time, day(at))


def test_the_figures_of_a_small_history():
    quotes = [
        quote(
            "won", lead_time=2, delivered_at=day(1), days_late=0, on_time=0.9, given_up=0, rep="a"
        ),
        quote("won", lead_time=2, delivered_at=day(5), days_late=3, on_time=0.7, surcharge=100),
        quote("won", day(60), lead_time=1, deadline=1, surcharge=50, given_up=30, rep="a"),
        quote("lost", lead_time=2, surcharge=999, given_up=70, rep="b"),
        quote("lost", lead_time=2),
        quote("declined"),
        quote("open", lead_time=2),
    ]
    found = insights_from(History(quotes, [], [finished("X", 4, 3)], day(61)), TRUE)
    earnings, total = found.earnings, found.earnings.total
    assert (total.inquiries, total.declined, total.won, total.answered) == (7, 1, 3, 5)
    assert list(found.win_rates["rush"].share) == [pytest.approx(2 / 3)]
    assert (found.kept, found.days_late) == (PromisesKept(3, 2, 2, 0, 3), 3)
    assert sorted(zip(found.promised, found.delivered, strict=True)) == [(2, 1), (2, 5), (4, 3)]
    assert (list(found.chances.groups.at), list(found.chances.groups.share)) == ([0.7, 0.9], [0, 1])
    fees = [(month, each.rush_fees) for month, each in earnings.by_month.items()]
    assert fees == [(date(2027, 3, 1), 50), (date(2027, 1, 1), 100)]
    assert found.months == [date(2027, month, 1) for month in (3, 2, 1)]
    assert (total.margin, total.late_costs) == (3 * RUSH.revenue, 3 * RUSH.late_cost)
    by_rep = total, earnings.by_rep["b"], earnings.by_rep["a"]
    overrides = [(each.advised, each.overridden, each.given_up) for each in by_rep]
    assert overrides == [(3, 2, 100), (1, 1, 70), (2, 1, 30)]


def test_an_empty_history_has_no_figures():
    found = insights_from(History([], [], [], MONDAY), TRUE)
    assert (found.earnings.total.answered, found.kept.finished, found.chances) == (0, 0, None)
    assert (found.earnings.before, found.earnings.with_desk) == (None, None)


@pytest.mark.parametrize("first_due", [Promise(day(3)), None], ids=["stored", "earlier format"])
def test_the_chance_shown_and_the_late_cost_go_by_the_first_date(first_due):
    won = quote("won", number="Q", order="A", due=Promise(day(3)), on_time=0.99, shown=0.8)
    order = finished("A", due=5, at=4, quote="Q", first_due=first_due)
    found = insights_from(History([replace(won, days_late=0)], [], [order], day(9)), TRUE)
    assert found.kept == PromisesKept(1, on_time=1, on_time_first=0, moved=1, mean_days_late=None)
    assert (found.chances.shown, found.chances.met) == (0.8, 0)
    assert found.earnings.total.late_costs == pytest.approx(RUSH.late_cost)
    assert (list(found.promised), list(found.delivered)) == ([3], [4])


def test_each_delivery_counts_against_its_own_date_and_an_overdue_one_apart():
    dues = {"due": Promise(day(2)), "later_dues": (Promise(day(4)), Promise(day(6)))}
    won = quote("won", number="Q", order="A", shown=0.9, days_late=1, **dues)
    done = [
        finished("A", 2, 1, quote="Q", delivery=1),
        finished("A/2", 4, 5, quote="Q", delivery=2),
    ]
    third = Order(reference="A/3", inquiry=RUSH, due=Promise(day(6)), booked_at=MONDAY, quote="Q")
    found = insights_from(History([won], [], done, day(9), [third]), TRUE)
    assert (found.kept, found.overdue) == (PromisesKept(2, 1, 1, 0, 1), 1)
    assert (found.chances.count, found.chances.met) == (1, 1)


def test_the_margin_follows_a_changed_order_and_leaves_out_a_cancelled_one():
    larger = replace(RUSH, revenue=700.0)
    quotes = [quote("won", number=key, order=key, surcharge=5) for key in "AB"]
    order = finished("A", 2, 1, quote="A", inquiry=larger, surcharge=20)
    total = insights_from(History(quotes, [], [order], day(9)), TRUE).earnings.total
    assert (total.margin, total.rush_fees, total.with_rush_fee) == (700, 20, 1)


def test_a_month_with_the_desk_beside_a_month_before_it():
    stated = replace(RUSH, revenue=100.0, late_cost=10.0)
    # One order every other day for two months, a gap, and then one a day.
    before = [
        quote("won", day(n), inquiry=stated, imported=True, delivered_at=day(n + 2), days_late=1)
        for n in range(-200, -139, 2)
    ]
    own = [
        quote("won", day(n), inquiry=stated, delivered_at=day(n), days_late=0) for n in range(60)
    ]
    undated = quote("won", day(30), imported=True, undated=True)
    history = History([*before, *own, undated], [], [], day(60))
    whole = insights_from(history, TRUE).earnings
    assert whole.desk_began == MONDAY.date()
    assert whole.before.net_a_month == pytest.approx(31 * 90 / 60 * 30.4375)
    assert whole.with_desk.net_a_month == pytest.approx(100 * 30.4375)
    assert (whole.total.won, whole.total.assumed_margins, whole.by_month[None].won) == (92, 1, 1)

    february = insights_from(history, TRUE, DateRange(date(2027, 2, 1), date(2027, 2, 28))).earnings
    assert (february.total.won, list(february.by_month)) == (28, [date(2027, 2, 1)])
    assert february.with_desk.net_a_month == pytest.approx(100 * 30.4375)
    assert february.before == whole.before
    earlier = insights_from(history, TRUE, DateRange(None, day(5).date())).earnings
    assert (earlier.total.won, earlier.with_desk) == (37, None)
