import numpy as np
import pytest

from tests.shops import advice_for, random_orders, situation_of, solved


def test_a_date_before_the_deadline_is_suggested_only_if_it_is_safe():
    solution, mended = solved("sample"), 0
    for seed in range(12):
        orders = random_orders(solution.scenario, np.random.default_rng(seed), 8)
        advice = advice_for(situation_of(solution, orders), "Rush")
        for deadline in advice.deadlines.tolist():
            terms = advice.terms_to_suggest(deadline)
            assert terms.offer.keeps_minimums or terms.offer.lead_time == pytest.approx(deadline)
            mended += terms != advice.negotiate(deadline)
    assert mended
