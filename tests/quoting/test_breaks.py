import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.model.lines import spread_set_up
from salesdesk.model.quote_terms import Term
from salesdesk.model.rfq import LineWithBreaks, Rfq
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.breaks import with_breaks
from salesdesk.quoting.faster_dates import faster_dates
from salesdesk.quoting.forecaster import Quoter
from salesdesk.support.errors import InputError
from tests.shops import MONDAY, advice_for, situation_of, solved, with_classes

SHOP = "sample_machine_shop"


@pytest.mark.parametrize(("shop", "class_name"), [(SHOP, "Jobbing"), ("sample", "Standard")])
def test_more_pieces_are_never_promised_sooner(shop, class_name):
    situation, rng, overruled = situation_of(solved(shop), samples=200), np.random.default_rng(1), 0
    for _ in range(12):
        line = LineWithBreaks(
            part="Bush",
            quantities=tuple(rng.permutation([10.0, 20, 50, 100]).tolist()),
            unit_price=float(rng.uniform(40, 400)),
            setup_hours=float(rng.uniform(3, 10)),
            hours_each=float(rng.uniform(0.01, 0.1)),
        )
        rfq = Rfq(class_name=class_name, lines=(line,))
        advice = Advice(situation, rfq.inquiry(situation.scenario, MONDAY))
        deal = with_breaks(advice, advice.deal(advice.best_or_safe), rfq)
        rising = sorted(deal.breaks[0], key=lambda each: each.line.asked.quantity)
        dues = [each.deal.due.at for each in rising]
        assert dues == sorted(dues)
        assert deal.breaks[0][0].deal.due == deal.due
        alone = [Advice(situation, each.deal.inquiry).best_or_safe.lead_time for each in rising]
        overruled += alone != sorted(alone)
    assert overruled


def test_suggested_prices_spread_the_set_up_over_the_same_material():
    scenario = solved(SHOP).scenario
    line = LineWithBreaks(
        part="Bush",
        quantities=(10, 50),
        unit_price=100,
        unit_margin=60,
        setup_hours=2,
        hours_each=0.1,
    )
    found = spread_set_up(scenario, scenario.classes[1], line.breaks())
    # 0.3 hours a piece earn 60, so 0.14 earn 28.
    assert [each.unit_price for each in found] == [100, 68]
    assert [each.unit_margin for each in found] == pytest.approx([60, 28])
    unpriced = Rfq(class_name="Jobbing", lines=(replace(line, unit_price=None, unit_margin=None),))
    few, many = unpriced.breaks(scenario)[0]
    assert few.unit_price - few.unit_margin == pytest.approx(
        many.unit_price - many.unit_margin, abs=0.01
    )
    assert many.unit_price < few.unit_price


def test_one_price_for_the_whole_order_cannot_serve_several_quantities():
    with pytest.raises(InputError, match="price: with several quantities"):
        Rfq(lines=(LineWithBreaks(part="Bush", quantities=(1, 2)),), price=5.0)


@pytest.mark.parametrize("class_name", ["Rush", "Jobbing", "Contract"])
@pytest.mark.parametrize("size", [0.5, 3])
def test_the_search_finds_the_same_first_safe_date_as_trying_them_all(class_name, size):
    advice = advice_for(situation_of(solved(SHOP)), class_name, size=size)
    tried = Quoter.first_safe(advice.quoter, advice.quoter.dates[:50])
    assert advice.first_safe.lead_time == tried.lead_time


@pytest.mark.parametrize("shop", [SHOP, "sample"])
def test_an_order_that_would_be_declined_pays_at_the_price_that_is_named(shop):
    situation = situation_of(solved(shop))
    name = situation.scenario.classes[1].name
    advice = advice_for(situation, name, revenue=100.0)
    extra = advice.shortfall(advice.best_or_safe.worth)
    assert advice.best is None
    assert advice_for(situation, name, revenue=100.0 + extra).best
    assert advice_for(situation, name, revenue=100.0 + 0.5 * extra).best is None


def test_the_win_rate_thins_demand_and_acceptance_but_not_the_rush_fee():
    whole = solved("sample")
    classes = (
        replace(k, win_rate=0.25, arrival_rate=4 * k.arrival_rate) for k in whole.scenario.classes
    )
    thin = solved(replace(whole.scenario, classes=tuple(classes)))
    assert thin.profit_per_day == pytest.approx(whole.profit_per_day)
    sure, seldom = (advice_for(situation_of(each), "Economy") for each in (whole, thin))
    assert seldom.best.lead_time == sure.best.lead_time
    assert seldom.expected_gain == pytest.approx(sure.expected_gain / 4)
    fees = [advice.rush_fee(advice.negotiate(4.0)) for advice in (sure, seldom)]
    assert fees[0] == fees[1] > 0
    assert solved(with_classes(whole.scenario, win_rate=0.0)).profit_per_day == 0


def test_a_fee_that_is_in_writing_is_the_one_to_ask():
    situation = situation_of(solved("sample"))
    asked = advice_for(situation, "Economy").whole
    advice = Advice(situation, asked, quoted=[(13.75, 0.0), (9.75, 350.0), (7.75, 9000.0)])
    fees = [advice.rush_fee(advice.negotiate(days)) for days in (14.0, 12.0, 9.75, 8.0, 5.0)]
    assert fees == [0, 350, 350, 9000, 9000]


def test_faster_dates_are_stated_as_the_quote_is():
    advice = advice_for(situation_of(solved("sample")), "Economy")
    assert [each.term for each in faster_dates(advice, Term(weeks=3), 3)] == [
        Term(weeks=2),
        Term(weeks=1),
    ]
    assert all(0 < each.term.days < 13 for each in faster_dates(advice, Term(days=13), 3))
