from typing import get_args

import numpy as np
import pytest
from msgspec.structs import replace

import salesdesk
from salesdesk.model.scenario import Policy
from salesdesk.model.scenario_file import bundled_names, load_bundled
from salesdesk.quoting.on_time_map import SHIPPED, FittedMap, kept_map, map_name
from salesdesk.simulation.on_time_fit import fit_table
from salesdesk.training.lesson import bundled_lessons
from tests.shops import MONDAY, random_orders, solved, with_classes

CASE1 = load_bundled("case1")
OWN_SHOP = with_classes(CASE1, arrival_rate=0.9)
CHANCES, DAYS = (each.ravel() for each in np.meshgrid(np.linspace(0, 1, 101), np.arange(-2.0, 40)))


def test_the_maps_of_the_bundled_shops_are_shipped():
    shops = [replace(load_bundled(n), policy=p) for n in bundled_names() for p in get_args(Policy)]
    shops += [lesson.shop for lesson in bundled_lessons()]
    shipped = {path.name for path in SHIPPED.glob("*.json")}
    assert shipped == set(map(map_name, shops)), "run packaging/on_time_maps.py"


def test_a_shipped_map_is_what_fitting_gives():
    fitted, shipped = FittedMap.of(CASE1, fit_table(CASE1)), kept_map(CASE1)
    for each in CASE1.classes:
        asked = ([each.name] * len(DAYS), CHANCES, DAYS)
        assert shipped(*asked) == pytest.approx(fitted(*asked), abs=0.002)


@pytest.mark.parametrize("name", bundled_names())
def test_a_map_rises_with_the_probability_and_stays_below_1(name):
    shop = load_bundled(name)
    for class_name in [each.name for each in shop.classes] + ["removed"]:
        shown = kept_map(shop)([class_name] * len(DAYS), CHANCES, DAYS)
        assert (np.diff(shown.reshape(-1, 101)) >= 0).all()
        assert (shown <= CHANCES).all() and shown.min() == 0 and shown.max() < 1
    assert not len(kept_map(shop)([], np.zeros(0), np.zeros(0)))


def test_only_what_the_simulator_reads_needs_a_new_map():
    orders = tuple(random_orders(CASE1, np.random.default_rng(0), 4))
    assert kept_map(replace(with_classes(CASE1, markup=0.1), name="Mine", orders=orders))
    assert solved("case1").reused_for(replace(CASE1, congestion_weight=0.8)).on_time_map is None
    assert kept_map(with_classes(CASE1, min_on_time=0.5)) is None
    assert kept_map(replace(load_bundled("three_mills"), usual_transit=2.0)) is None
    assert map_name(with_classes(CASE1, arrival_rate=np.float64(0.9))) == map_name(OWN_SHOP)
    assert solved("case1").under("h1").on_time_map == kept_map(replace(CASE1, policy="h1"))


def test_a_shop_is_fitted_once_and_only_its_forecast_changes(home):
    raw = salesdesk.quote(salesdesk.solve(OWN_SHOP), "urgent", now=MONDAY)
    assert not raw["later_orders_counted"]
    assert raw["on_time_forecast"] == raw["on_time_probability"]
    salesdesk.fit_on_time(salesdesk.solve(OWN_SHOP))
    counted = salesdesk.quote(salesdesk.solve(OWN_SHOP), "urgent", now=MONDAY)
    assert {key for key in raw if raw[key] != counted[key]} == {
        "first_safe",
        "later_orders_counted",
        "on_time_forecast",
    }
    (path,) = home.rglob(map_name(OWN_SHOP))
    for damaged in (path.read_bytes()[:40], b"\xff\xfe", b'{"days": [1], "log_odds": [[2]]}'):
        path.write_bytes(damaged)
        assert salesdesk.solve(OWN_SHOP).on_time_map is None


def test_a_shop_with_no_orders_still_gets_a_map():
    idle = with_classes(CASE1, arrival_rate=0.0)
    shown = FittedMap.of(idle, fit_table(idle))(["urgent"], np.array([0.9]), np.array([3.0]))
    assert 0.85 < shown[0] < 0.9
