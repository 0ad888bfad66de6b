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
from tests.training.wizard_shop import wizard_shop

SAMPLE = load_bundled("sample")


def test_the_comparison_is_fair_and_the_race_is_its_median_year():
    found = compare_years(SAMPLE)
    assert found.rules == [found.standard, found.best_constant, found.desk]
    for days in (5, 6, 7, 8, 9, 10, 12):
        other = simulate(SAMPLE, constant_lead_time(days), days=found.desk.days, runs=found.years)
        assert other.profit.mean <= found.best_constant.profit.mean
    assert 0 < found.gain_over_best.low < found.gain_over_best.mean < found.gain.mean
    lead = found.race[-1].profit[-1] - found.race[0].profit[-1]
    leads = np.sort(found.desk.profits - found.standard.profits)
    assert lead == pytest.approx(leads[found.years // 2])
    assert all((each.inquiries == found.race[0].inquiries).all() for each in found.race)


def test_a_standard_that_is_already_the_best_is_the_only_rival():
    found = compare_years(replace(SAMPLE, standard_lead_time=7))
    assert found.rules == [found.best_constant, found.desk] and len(found.race) == 2
    assert found.gain == found.gain_over_best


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
