import dataclasses
from copy import copy
from datetime import timedelta

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.demonstration.comparison import compare_years
from salesdesk.demonstration.examples import choose_examples
from salesdesk.model.scenario_file import load_bundled
from salesdesk.quoting.situation import Situation
from salesdesk.simulation.runs import constant_lead_time, simulate
from salesdesk.support.errors import InputError
from tests.shops import MONDAY, situation_of, solved, with_classes
from tests.simulation.brief import SAW_AND_MILL, shorten_searches
from tests.training.wizard_shop import wizard_shop

SAMPLE = load_bundled("sample")


@pytest.fixture(autouse=True)
def brief(monkeypatch):
    shorten_searches(monkeypatch, 16_000)


def test_the_comparison_is_fair_and_the_race_is_its_median_year():
    found = compare_years(SAMPLE)
    assert found.rules == [found.standard, *found.rivals, found.desk]
    assert len({each.inquiries for each in found.rules}) == 1
    for days in (5, 6, 7, 8, 9, 10, 12):
        other = simulate(SAMPLE, constant_lead_time(days), days=10 * found.desk.days)
        assert other.profit_over(found.desk.days).low <= found.best_constant.profit.high
    gains = [found.gain_over(each) for each in (found.loading, found.by_class, found.best_constant)]
    assert 0 < gains[0].low < gains[1].low < gains[2].low < found.gain.low
    assert found.racers == [found.standard, found.desk]
    lead = found.race[-1].profit[-1] - found.race[0].profit[-1]
    leads = np.sort(found.desk.profits - found.standard.profits)
    assert lead == pytest.approx(leads[found.years // 2])
    assert all((each.inquiries == found.race[0].inquiries).all() for each in found.race)


def test_a_standard_that_is_already_the_best_is_listed_once():
    found = compare_years(replace(SAMPLE, standard_lead_time=7))
    assert found.rules == [*found.rivals, found.desk]
    assert found.gain == found.gain_over_best


def test_a_shop_with_routes_races_the_rival_that_it_names(monkeypatch):
    shorten_searches(monkeypatch, 600)
    found = compare_years(replace(SAW_AND_MILL, quotes_today="by_class"), years=3)
    assert found.rules[0] is found.racers[0] is found.by_class
    leads = found.desk.profits - found.by_class.profits
    assert found.race[-1].profit[-1] - found.race[0].profit[-1] == pytest.approx(np.median(leads))
    assert found.race[-1].queue[0] > 0 and found.race[-1].days[0] == 0


def test_rivals_with_equal_figures_are_all_listed():
    found = compare_years(replace(SAMPLE, standard_lead_time=7), years=5)
    tied = dataclasses.replace(found, by_class=copy(found.best_constant))
    assert len(tied.rules) == len(found.rules)


def test_a_shop_without_customers_is_refused():
    with pytest.raises(InputError, match="no customer inquires"):
        compare_years(with_classes(SAMPLE, arrival_rate=0))


def test_the_examples_come_from_todays_book_and_have_a_price():
    today = situation_of(solved("sample"))
    found = choose_examples(today)
    assert not found.simulated_book and found.inquiry.situation is today
    assert found.inquiry.delays(found.inquiry.best)
    assert found.negotiation.deadline < found.haggler.best.lead_time
    assert found.negotiation.surcharge > 0


def test_an_empty_or_stale_book_gives_way_to_a_simulated_one():
    solution = solved("sample")
    stale = Situation.at(solution, situation_of(solution).book, MONDAY + timedelta(days=60))
    for situation in (situation_of(solution, []), stale):
        found = choose_examples(situation)
        assert found.simulated_book and found.inquiry.best
        assert len(found.inquiry.situation.book.orders) >= 2


@pytest.mark.parametrize("demand", [0.5, 1, 4])
def test_the_negotiation_shows_a_deadline_that_can_be_kept(demand):
    found = choose_examples(situation_of(solved(wizard_shop(demand))))
    assert found.negotiation.offer.on_time_probability >= 0.85
