from datetime import date, timedelta

import pytest

from salesdesk.fitting.history import History
from salesdesk.fitting.insights import Overrides, insights_from
from salesdesk.model.history import Quote
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.orders import Order
from salesdesk.model.working_time import Promise
from tests.fitting.round_trip import TRUE
from tests.shops import MONDAY

RUSH = make_inquiry(TRUE, "rush")


def day(number):
    return MONDAY + timedelta(number)


def test_the_figures_of_a_small_history():
    def quote(status, at=MONDAY, **details):
        return Quote(number="", at=at, inquiry=RUSH, status=status, **details)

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
    outside = Order(
        reference="X",
        inquiry=RUSH,
        due=Promise(day(4)),
        booked_at=MONDAY,
        finished_at=day(3),
        days_late=0,
    )
    found = insights_from(History(quotes, [], [outside], day(61)), TRUE)
    assert (found.inquiries, found.declined, found.win_rate) == (7, 1, 0.6)
    assert list(found.win_rates["rush"].share) == [pytest.approx(2 / 3)]
    done = found.deliveries
    assert (done.count, done.on_time, done.days_late) == (3, pytest.approx(2 / 3), 3)
    assert (list(done.promised), list(done.delivered)) == ([2, 2, 4], [1, 5, 3])
    assert (list(found.forecasts.groups.at), list(found.forecasts.groups.share)) == (
        [0.7, 0.9],
        [0, 1],
    )
    assert found.surcharges_by_month == {
        date(2027, 1, 1): 100,
        date(2027, 2, 1): 0,
        date(2027, 3, 1): 50,
    }
    assert found.overrides == Overrides("", 3, 2, 100)
    assert found.overrides_by_rep == [Overrides("b", 1, 1, 70), Overrides("a", 2, 1, 30)]


def test_an_empty_history_has_no_figures():
    found = insights_from(History([], [], [], MONDAY), TRUE)
    assert (found.win_rate, found.deliveries.on_time, found.forecasts) == (None, None, None)
