import pytest
from msgspec.structs import replace

from salesdesk.fitting.gain import simulate_gain
from salesdesk.fitting.insights import insights_from
from salesdesk.fitting.proposal import propose
from salesdesk.model.processing import GammaTime
from salesdesk.model.rescaling import scaled_routes
from salesdesk.model.scenario_file import load_bundled
from tests.fitting.logs import history_of, log_only
from tests.shops import with_classes

TRUE = load_bundled("machine_shop")
WRONG = replace(
    with_classes(TRUE, arrival_rate=0.2),
    routes=scaled_routes(TRUE.routes, 0.5),
    processing=GammaTime(1, 0.9),
)


def days(shop):
    return [shop.days_of(step) for route in shop.routes for step in shop.route_steps(route)]


def test_demand_step_times_and_their_spread_are_fitted_in_a_shop_with_routes():
    history = history_of("machine_shop")
    shop = propose(WRONG, history).scenario()
    assert days(shop) == pytest.approx(days(TRUE), rel=0.1)
    assert (shop.processing.mean, shop.processing.cv) == pytest.approx((1, 0.4), abs=0.04)
    assert [each.arrival_rate for each in shop.classes] == pytest.approx([0.5, 1.3, 0.5], rel=0.15)
    assert shop.routes == WRONG.routes and not shop.has_delays
    assert propose(shop, history).scenario(["processing"]) == shop


def test_a_log_without_routes_or_sizes_corrects_the_hours_and_leaves_the_spread():
    work = [replace(each, size=None, started_at=None) for each in history_of("machine_shop").work]
    shop = propose(WRONG, log_only(work)).scenario()
    assert days(shop) == pytest.approx(days(TRUE), rel=0.2)
    assert shop.processing == WRONG.processing


def test_right_step_times_earn_more_than_halved_ones(monkeypatch):
    monkeypatch.setattr("salesdesk.fitting.gain._MOST_SAMPLED_INQUIRIES", 3000)
    assert simulate_gain(propose(WRONG, history_of("machine_shop"))).change.low > 0


def test_made_up_history_with_routes_fills_insights():
    history = history_of("machine_shop")
    found = insights_from(history, TRUE)
    assert found.kept.finished == len(history.finished) > 300
    assert found.chances.shown == pytest.approx(found.chances.met, abs=0.1)
    assert max(work.finished_at for work in history.work) <= history.now
