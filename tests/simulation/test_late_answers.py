from itertools import islice

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.simulation.customers import batches
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.kernel.layout import ANSWER
from salesdesk.simulation.on_time_fit import shown_at_booking
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.rules import Rule
from tests.shops import with_classes


def answering_later(shop):
    """The same demand is won, from more inquiries."""
    first, *others = shop.classes
    later = (
        replace(each, answer_days=days, win_rate=won, arrival_rate=each.arrival_rate / won)
        for each, days, won in zip(others, (5, 8), (0.4, 0.5), strict=True)
    )
    return replace(shop, classes=(first, *later))


def test_answers_come_after_whole_days_whichever_batch_they_fall_in():
    shop, clock = with_classes(load_scenario("sample"), answer_days=200), 0.0
    delays, asked = [], 0
    for batch in islice(batches(shop, 1, 0, 0), 6):
        assert (np.diff(batch.arrivals, prepend=clock) >= 0).all()
        clock, asks = batch.arrivals[-1], batch.answers != ANSWER
        batch.quoted["at"][batch.answers[asks]] = batch.arrivals[asks]
        rows = np.flatnonzero(~asks)
        delays += (batch.arrivals[rows] - batch.quoted["at"][rows]).tolist()
        asked += asks.sum()
    assert delays == pytest.approx(np.round(delays), abs=1e-6)
    assert np.mean(delays) == pytest.approx(200, rel=0.05)
    assert len(delays) == pytest.approx(asked, rel=0.04)


@pytest.mark.parametrize("name", ["sample", "machine_shop"])
def test_a_fixed_lead_time_wins_the_same_orders_and_keeps_as_many(name):
    shop, rule, plan = load_scenario(name), Rule("standard", 14.0), RunPlan(3000, 4)
    shop = with_classes(shop, win_rate=0.6)
    at_once, later = (run_rule(s, rule, plan) for s in (shop, with_classes(shop, answer_days=6)))
    assert later.inquiries == at_once.inquiries
    assert 0.99 * at_once.won < later.won <= at_once.won
    assert later.lead_time == pytest.approx(at_once.lead_time, abs=0.01)
    assert later.on_time == pytest.approx(at_once.on_time, abs=0.01)
    whole = run_rule(with_classes(shop, win_rate=1.0), rule, plan)
    assert at_once.won == pytest.approx(0.6 * whole.won, rel=0.03)


@pytest.mark.parametrize("name", ["sample", pytest.param("machine_shop", marks=pytest.mark.slow)])
def test_lead_times_from_order_earn_nearly_as_much_and_their_chances_are_true(name):
    shop, plan = load_scenario(name), RunPlan(2000, 10, seed=3, observe_every=4)
    at_once, later = (run_rule(each, Rule("h2"), plan) for each in (shop, answering_later(shop)))
    assert later.profit.mean >= 0.93 * at_once.profit.mean
    delivered = {name: figures.on_time for name, figures in later.classes.items()}
    assert shown_at_booking(later) == pytest.approx(delivered, abs=0.02)


@pytest.mark.slow
def test_the_chances_of_a_shop_with_too_few_people_are_true():
    outcome = run_rule(
        load_scenario("assembly_shop"), Rule("h2"), RunPlan(2000, 10, seed=3, observe_every=4)
    )
    delivered = {name: figures.on_time for name, figures in outcome.classes.items()}
    assert shown_at_booking(outcome) == pytest.approx(delivered, abs=0.02)
