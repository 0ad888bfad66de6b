"""Quoting in real dates."""

from datetime import date, datetime, timedelta

import numpy as np
import pytest

from salesdesk import load_scenario
from salesdesk.model.hours import Calendar, WeekHours
from salesdesk.model.order_book import OrderBook
from salesdesk.model.quote_terms import Term
from salesdesk.model.starting_order import StartingOrder
from salesdesk.model.working_time import working_time
from salesdesk.quoting import risk
from salesdesk.quoting.change import price_change
from salesdesk.quoting.deadlines import ships_by
from salesdesk.quoting.faster_dates import faster_dates
from salesdesk.quoting.overdue_steps import stale_steps
from salesdesk.quoting.situation import Situation
from salesdesk.support.errors import InputError
from tests.shops import MONDAY, advice_for, random_orders, situation_of, solved, with_classes


@pytest.fixture
def sample():
    return situation_of(solved("sample"))


def test_the_quote_is_the_best_of_the_dates_that_can_be_promised():
    solution, rng = solved("sample"), np.random.default_rng(4)
    for _ in range(20):
        now = MONDAY + timedelta(hours=rng.uniform(0, 168))
        situation = situation_of(
            solution, random_orders(solution.scenario, rng, 4, slack=3), now=now
        )
        advice, time = advice_for(situation, "Standard"), situation.time
        dates = {time.end_of(now.date() + timedelta(n)) for n in range(40)}
        offers = [advice.offer_for_date(due) for due in dates if due.at > now]
        allowed = [o.expected_gain for o in offers if not (o.below_minimum or o.harms_others)]
        assert advice.expected_gain == pytest.approx(max(0, *allowed))
        assert advice.best is None or advice.promise(advice.best) in dates


@pytest.mark.parametrize(
    "deadline", [date(2027, 1, 17), date(2027, 1, 15), datetime(2027, 1, 18, 12), 5.5]
)
def test_a_deadline_falls_back_to_the_last_working_days_end(deadline):
    advice = advice_for(situation_of(solved("sample"), []), "Rush")
    promise = advice.promise(advice.negotiate(deadline).offer)
    assert promise.at.isoformat() == "2027-01-15T17:00:00+01:00"


@pytest.mark.parametrize(
    ("deadline", "message"),
    [
        (date(2027, 1, 8), "in the past"),
        (datetime(2027, 1, 11, 9), "in the past"),
        (-1.0, "in the past"),
        (0.2, "earliest date is 2027-01-11"),
        (float("nan"), "finite"),
    ],
)
def test_an_impossible_deadline_says_why(sample, deadline, message):
    with pytest.raises(InputError, match=f"deadline: .*{message}"):
        advice_for(sample, "Rush").negotiate(deadline)


def test_declining_says_why(sample):
    assert advice_for(sample, "Rush").decline_reason is None
    assert advice_for(sample, "Rush", revenue=0).decline_reason == "no_margin"
    assert advice_for(sample, "Rush", revenue=900).decline_reason == "congestion"
    assert advice_for(sample, "Rush", size=40, revenue=1e5).decline_reason == "too_slow"
    strict = solved(with_classes(load_scenario("case1"), min_on_time=0.99))
    assert advice_for(situation_of(strict, []), "urgent").decline_reason == "floor"


def test_the_ghost_shows_the_book_as_it_will_be(sample):
    advice = advice_for(sample, "Rush", size=0.7)
    preview = risk.forecast_with(advice, advice.best)
    booked = Situation.at(sample.solution, OrderBook(tuple(row.order for row in preview)), MONDAY)
    for shown, real in zip(preview, risk.forecast(booked), strict=True):
        assert (shown.start, shown.finish, shown.on_time) == pytest.approx(
            (real.start, real.finish, real.on_time)
        )
        assert shown.finish_early < shown.finish < shown.finish_late
    assert sum(row.delay_cost for row in preview) == pytest.approx(advice.best.displacement_cost)


def test_a_change_is_priced_like_a_negotiation(sample):
    last = sample.book.orders[-1]
    sooner = sample.time.end_of(date(2027, 1, 15))
    change = price_change(sample, last, sooner, last.inquiry.size)
    afresh = advice_for(sample.without(last.reference), "Economy", size=2)
    assert change.z2 == pytest.approx(afresh.offer_for_date(sooner, negotiated=True).worth)
    assert change.surcharge == pytest.approx(afresh.offer_for_date(last.due).worth - change.z2)
    assert change.surcharge > 0
    assert change.delays
    crossing = [delay.on_time_after < 0.85 for delay in change.delays]
    assert [delay.harmed for delay in change.delays] == crossing
    assert any(crossing)
    assert price_change(sample, last, last.due, last.inquiry.size).surcharge == 0


def test_faster_dates_are_safe_and_dearer_the_sooner_they_are(sample):
    advice = advice_for(sample, "Economy")
    quoted = advice.promise(advice.best)
    faster = faster_dates(advice, Term(firm=quoted), 3)
    dues, fees = [each.term.firm for each in faster], [each.rush_fee for each in faster]
    assert quoted.day > dues[0].day > dues[1].day > dues[2].day
    assert 19 < fees[0] < fees[1] < fees[2]
    assert all(advice.offer_for_date(due).on_time_probability >= 0.85 for due in dues)


@pytest.mark.parametrize(("elapsed", "stale"), [(1.2, False), (4, True)])
def test_a_finish_that_nobody_recorded_is_noticed(elapsed, stale):
    situation = situation_of(solved("sample"), [StartingOrder("Rush", 1, elapsed)])
    assert bool(stale_steps(situation.scenario, situation.book, situation.now)) is stale


@pytest.mark.parametrize(
    ("delivered", "transit", "ships"), [(21, 2, 19), (19, 2, 15), (18, 1, 15), (21, 0.5, 21)]
)
def test_transit_counts_dates_though_friday_is_short(delivered, transit, ships):
    time = working_time(Calendar(WeekHours(*[("07:00-16:00",)] * 4, ("07:00-11:00",)), "UTC"))
    due = time.end_of(date(2027, 1, delivered))
    assert ships_by(time, MONDAY, due, transit).day == date(2027, 1, ships)
