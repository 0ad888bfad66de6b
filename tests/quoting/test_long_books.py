"""Screening dates on a few futures finds what the full search does."""

from functools import cache

import pytest

from salesdesk.quoting.sampled import screening
from tests.routed_shops import long_book
from tests.shops import advice_for, situation_of, unfitted


@cache
def situation():
    return situation_of(unfitted(long_book(120, centres=4)), samples=400)


@pytest.mark.parametrize("revenue", [1000, 4000, 20_000, 90_000])
def test_the_screened_date_earns_within_a_percent_of_the_best(revenue, monkeypatch):
    def answers():
        advice = advice_for(situation(), "k1", route="R3", revenue=revenue)
        terms = advice.terms_to_suggest(advice.nearest_lead_time(15))
        return (
            advice,
            (advice.expected_gain, advice.negotiate(terms.deadline).z2),
            advice.first_safe,
        )

    _, full, safe = answers()
    monkeypatch.setattr(screening, "LONG_BOOK", 100)
    advice, screened, screened_safe = answers()
    assert screened == pytest.approx(full, rel=0.01)
    assert advice.is_safe(screened_safe) and screened_safe.lead_time == safe.lead_time
    in_full = [trial for trial, count in advice.quoter._played if count is None]
    assert len(in_full) < len(advice.quoter.dates) / 3


def test_rounds_that_build_on_each_other_give_what_one_play_gives():
    """Also where there are fewer futures than a round asks for."""
    few = situation_of(unfitted(long_book(120, centres=4)), samples=150)
    in_rounds, at_once = (advice_for(few, "k1", route="R3").quoter for _ in range(2))
    dates = at_once.dates[5:25:5]
    found = [in_rounds._offers_on(dates, count) for count in screening.PARTIAL][-1]
    whole = at_once._offers_on(dates)
    assert found.on_time.tolist() == whole.on_time.tolist()
    assert found.worth == pytest.approx(whole.worth)
