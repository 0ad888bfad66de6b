"""The on-time minimum holds for the chance that is shown."""

import dataclasses

import numpy as np
import pytest

from salesdesk.model.scenario_file import load_bundled
from salesdesk.quoting.on_time_map import kept_map
from tests.shops import advice_for, situation_of, solved


@pytest.mark.parametrize("name", ["sample", "sample_machine_shop"])
def test_no_date_is_advised_or_called_safe_under_the_minimum(name):
    solution, lower = solved(name), 0
    raw = dataclasses.replace(solution, minimums_as_shown=False)
    for each in solution.scenario.classes:
        for size in (0.5, 1, 1.5, 2, 3):
            shown, plain = (
                advice_for(situation_of(one), each.name, size=size) for one in (solution, raw)
            )
            for offer in filter(None, (shown.best, shown.first_safe)):
                assert shown.on_time_forecast(offer) >= each.min_on_time
            if plain.on_time_forecast(plain.first_safe) < each.min_on_time:
                lower += 1
                assert shown.near(plain.first_safe.lead_time).below_minimum
    assert lower


def test_the_probability_needed_is_the_least_that_shows_the_chance():
    fitted, days = kept_map(load_bundled("machine_shop")), np.arange(3.0, 20.0)
    needed, names = fitted.needed("jobbing", 0.85, days), ["jobbing"] * len(days)
    assert (fitted(names, needed, days) >= 0.85).all()
    assert (fitted(names, needed - 0.0011, days) < 0.85).all()


def test_a_minimum_that_no_date_could_show_does_not_decline_everybody():
    fitted = kept_map(load_bundled("machine_shop"))
    assert 0.99 <= fitted.needed("jobbing", 0.999, np.array([20.0]))[0] <= 1
