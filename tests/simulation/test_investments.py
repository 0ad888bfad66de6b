import math

import msgspec
import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.model.loads import offered_loads
from salesdesk.model.scenario_file import load_bundled
from salesdesk.simulation.investments import Investment, Payback, waits_of
from salesdesk.simulation.outcome import Estimate
from salesdesk.simulation.variants import Variant
from salesdesk.support.errors import InputError

SHOP, SAMPLE = load_bundled("sample_machine_shop"), load_bundled("sample")


def with_one(shop, *investment):
    return Variant(investments=(Investment(*investment),)).of(shop)


@pytest.mark.parametrize(
    ("investment", "factors"),
    [
        (("machines", "mills", 1), [3 / 4, 1, 1, 1]),
        (("machines", "Lathes", -1), [1, 2, 1, 1]),
        (("hours", "Inspection", 2), [1, 1, 0.8, 1]),
        (("wait", "Material", 1), [1, 1, 1, 1]),
    ],
)
def test_an_investment_changes_the_load_of_its_own_centre(investment, factors):
    shop = replace(SHOP, calendar=SAMPLE.calendar)
    loads = offered_loads(with_one(shop, *investment))
    assert loads == pytest.approx(offered_loads(shop) * factors)


def test_a_wait_is_shortened_in_routes_and_products_down_to_nothing():
    shorter = with_one(SHOP, "wait", "material", 3.5)
    assert waits_of(shorter) == {"Material": 0, "Anodising": 5, "Castings": 4, "Motor": 8}
    assert shorter.find_product("Pump housing").steps[0].days == 0.5
    assert with_one(replace(SHOP, usual_transit=2), "transit", "", 0.5).usual_transit == 1.5


def test_capacity_speeds_up_every_step_of_work_and_no_wait():
    faster = Variant(capacity=1.25).of(SHOP)
    assert offered_loads(faster) == pytest.approx(offered_loads(SHOP) / 1.25)
    assert waits_of(faster) == waits_of(SHOP)
    assert faster.find_product("Pump housing").steps[1].setup_hours == 1.6


def test_a_shop_of_one_machine_takes_a_second_or_longer_hours():
    for investment in (("machines", "", 1), ("hours", "", SAMPLE.time.hours_a_day)):
        loads = offered_loads(with_one(SAMPLE, *investment))
        assert loads == pytest.approx(offered_loads(SAMPLE) / 2)


@pytest.mark.parametrize(
    ("shop", "investment", "cause"),
    [
        (SHOP, ("machines", "Saws", 1), "no longer has the work centre “Saws”"),
        (SAMPLE, ("hours", "Mills", 1), "no longer has the work centre “Mills”"),
        (SHOP, ("machines", "", 1), "for a shop of one machine"),
        (SHOP, ("machines", "Inspection", -1), "has 1 machine"),
        (SHOP, ("machines", "Mills", 0.5), "whole number"),
        (load_scenario("machine_shop"), ("hours", "Mills", 20), "20 more do not fit"),
        (SHOP, ("hours", "Mills", 20), "overlaps the shop's hours"),
        (SAMPLE, ("wait", "Material", 1), "No route has the wait “Material”"),
        (SHOP, ("transit", "", 1), "usual transit"),
        (SHOP, ("machines", "Mills", 1, math.nan), "cost_once"),
    ],
)
def test_what_cannot_be_done_names_its_cause(shop, investment, cause):
    with pytest.raises(InputError, match=cause):
        with_one(shop, *investment)


def test_a_variant_without_investments_is_stored_as_the_release_stored_it():
    assert msgspec.json.encode(Variant(demand=1.2)) == b'{"demand":1.2}'


def test_the_payback_counts_the_yearly_cost_and_the_interval():
    payback = Payback.of(Estimate(100, 20), 120, 40)
    assert (payback.soonest, payback.years, payback.latest) == (1.5, 2, 3)
    assert Payback.of(Estimate(100, 20), 120, 90).latest == math.inf
    assert Payback.of(Estimate(-10, 5), -50, -30).years == 0
