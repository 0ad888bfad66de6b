from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.desk.customers import find_customer
from salesdesk.desk.sample import MACHINE_SHOP, open_sample, renew_sample
from salesdesk.desk.shop import set_scenario
from salesdesk.desk.store.records import ORDERS
from salesdesk.model.centres import WorkCentre
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.order_book import Stop, by_order
from salesdesk.model.shop_changes import with_centres
from salesdesk.quoting.risk import forecast
from salesdesk.quoting.situation import Situation


def at_risk(desk, now):
    state = desk.state()
    situation = Situation.at(desk.solution_for(state.scenario), state.book, now, samples=300)
    return [row for row in forecast(situation) if row.on_time < state.settings.at_risk_below]


def test_the_machine_shop_has_orders_at_every_stage_and_a_few_at_risk(clock):
    with open_sample(clock, name=MACHINE_SHOP) as desk:
        orders = desk.state().book.orders
        assert sorted(map(len, by_order(orders))) == [1] * 24 + [3]
        assert sum(len(order.current) > 1 for order in orders) == 1
        assert all(order.inquiry.lines and order.inquiry.customer for order in orders)
        stages = {order.present.step.name for order in orders}
        assert stages == {"Material", "Mills", "Lathes", "Anodising", "Inspection"}
        assert 2 <= len(at_risk(desk, clock())) <= 5


def test_the_machine_shop_is_renewed_with_its_own_orders(clock):
    now = [clock()]
    with open_sample(lambda: now[0], name=MACHINE_SHOP) as desk:
        now[0] += timedelta(days=35)
        assert len(at_risk(desk, now[0])) >= 24
        desk.run(renew_sample)
        assert len(by_order(desk.state().book.orders)) == 25
        assert 2 <= len(at_risk(desk, now[0])) <= 5


def test_history_and_stops_follow_a_renamed_centre_and_renewal_still_works(clock):
    with open_sample(clock, name=MACHINE_SHOP) as desk:
        old = desk.state().scenario
        stops = [Stop(clock(), clock() + timedelta(days=1), "", "Mills", n) for n in (1, 3)]
        desk.run(lambda edit: edit.stops.extend(stops))
        desk.run(renew_sample)
        new = with_centres(old, [WorkCentre("VMC", 2), *old.work_centres[1:]])
        desk.run(set_scenario, new, old, moved_centres={"Mills": "VMC"})
        assert [(stop.centre, stop.machine) for stop in desk.state().book.stops] == [("VMC", 1)]
        desk.run(renew_sample)
        orders = desk.read(lambda records: records.all(ORDERS))
        centres = {step.at for order in orders for step in order.inquiry.steps}
        assert (len(orders), centres) == (81, {"", "VMC", "Lathes", "Inspection", "Assembly"})


def test_a_customers_transit_is_remembered_only_where_it_is_not_the_usual_one(clock):
    with open_sample(clock, name=MACHINE_SHOP) as desk:
        old = desk.state().scenario
        shop = replace(old, usual_transit=2)
        desk.run(set_scenario, shop, old)
        near = make_inquiry(shop, "Rush", customer="Near")
        far = make_inquiry(shop, "Rush", customer="Far", transit=5)
        desk.run(lambda edit: edit.remember(near, far))
        collects = make_inquiry(shop, "Rush", customer="Collects", transit=0)
        desk.run(lambda edit: edit.remember(collects, as_stated=True))
        # An imported order that merely got the usual transit changes nobody's.
        names = ("Near", "Far", "Collects")
        imported = [make_inquiry(shop, "Rush", customer=name) for name in names]
        desk.run(lambda edit: edit.remember(*imported))
        assert [desk.read(find_customer, name).transit_days for name in names] == [None, 5, 0]


@pytest.mark.parametrize("name", ["sample", "sample_machine_shop"])
def test_the_sample_shops_close_for_christmas_and_new_year(name):
    time = load_scenario(name).time
    for day in (date(2026, 12, 25), date(2027, 1, 1), date(2040, 12, 25)):
        assert time.local(time.end_of(day).at).date() < day
