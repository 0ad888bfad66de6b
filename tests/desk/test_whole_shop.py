"""A desk with work centres: steps, machines, catching up, and changing the shop under its book."""

from datetime import timedelta

import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.desk import booking, breakdowns, corrections, finishing, recheck, shop, undo
from salesdesk.desk.customers import find_customer
from salesdesk.desk.desk import Desk
from salesdesk.desk.queries import find_past_orders
from salesdesk.desk.quote_log import SeenQuote
from salesdesk.desk.store.records import QUOTES
from salesdesk.model.centres import WorkCentre
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.rerouting import with_work_centre
from salesdesk.model.routes import Route, RouteStep, Step
from salesdesk.model.starting_order import StartingOrder
from salesdesk.quoting.change import price_change
from salesdesk.quoting.new_dates import plan_new_dates
from salesdesk.quoting.overdue_steps import stale_steps, steps_due_to_end
from salesdesk.support.errors import InputError
from tests.shops import advice_for, best_deal


def milled(reference, due_in, step, elapsed=None):
    return StartingOrder("jobbing", due_in, elapsed, reference=reference, route="Milled", step=step)


ORDERS = (
    *(milled(name, 4.75, 2, 0.2) for name in "ABC"),
    milled("later", 12.75, 2),
    milled("sooner", 6.75, 2),
    milled("waiting", 14.75, 1, 1.0),
)


@pytest.fixture
def mills(where, clock):
    scenario = replace(load_scenario("machine_shop"), orders=ORDERS)
    with Desk.create(where, scenario, clock, "first rep") as made:
        yield made


def order(desk, reference):
    return desk.state().book.find(reference)


def running(desk):
    return {o.reference: (at.step.at, at.state.machine) for o, at in desk.state().book.running}


def stale(desk):
    state = desk.state()
    return [o.reference for o, _ in stale_steps(state.scenario, state.book, desk.clock())]


def due_to_end(desk):
    state = desk.state()
    return steps_due_to_end(state.scenario, state.book, desk.clock())


def change_shop(desk, moved=None, **changes):
    before = desk.state().scenario
    desk.run(shop.set_scenario, replace(before, **changes), before, None, moved)


def test_finishing_a_step_moves_the_order_on_and_starts_the_top_of_the_list(mills, clock):
    before = mills.state().book
    clock.advance(hours=4)
    mills.run(finishing.finish_step, "B", step=2)
    assert running(mills) == {
        "A": ("Mills", 1),
        "B": ("Inspection", 1),
        "C": ("Mills", 3),
        "sooner": ("Mills", 2),
    }
    assert order(mills, "B").done[0].days_worked == pytest.approx(0.7)
    with pytest.raises(InputError, match="moved on"):
        mills.run(finishing.finish_step, "B", step=2)
    mills.run(undo.undo)
    assert mills.state().book == before


def test_an_order_ships_after_its_last_step_and_is_late_by_its_transit(mills, clock):
    deal = best_deal(mills, "rush", transit=3, customer="Far Away Ltd")
    booked = mills.run(booking.book, deal)
    assert mills.read(find_customer, "far away ltd").transit_days == 3
    clock.now = mills.state().scenario.time.after(booked.due.at, -1)
    mills.run(finishing.finish_step, booked.reference, clock())
    shipped = mills.run(finishing.finish_step, booked.reference, clock())
    assert (shipped.status, shipped.now_at, shipped.shipped_at) == ("open", "Transit", clock.now)
    clock.advance(weeks=1)
    mills.run(corrections.cancel, "waiting")
    [done] = mills.read(find_past_orders, booked.reference)
    assert (done.status, done.days_late) == ("finished", pytest.approx(2))
    assert mills.read(lambda records: records.get(QUOTES, booked.quote)).days_late == done.days_late


def test_the_floor_may_say_that_it_started_another_order(mills):
    mills.run(finishing.set_running, "later", None, 2)
    assert running(mills) == {"A": ("Mills", 1), "C": ("Mills", 3), "later": ("Mills", 2)}
    assert mills.run(finishing.set_running, "waiting").present.number == 2
    assert len(running(mills)) == 3


def test_a_machine_that_is_down_starts_nothing_while_the_others_work(mills, clock):
    mills.run(breakdowns.add_stop, clock() + timedelta(3), "Spindle", None, "mills", 1)
    mills.run(finishing.finish, "A")
    assert set(running(mills)) == {"B", "C"}
    mills.run(finishing.finish, "B")
    assert running(mills)["sooner"] == ("Mills", 2)
    mills.run(breakdowns.resume, mills.state().book.stops[0])
    assert running(mills)["later"] == ("Mills", 1)


def test_a_later_stop_moves_the_forecast_and_can_be_called_off(mills, clock):
    def last_finish():
        return mills.situation().forecaster.finish_quantile(0.5).max()

    usual = last_finish()
    mills.run(
        breakdowns.add_stop, clock() + timedelta(21), "", clock() + timedelta(1), "Inspection"
    )
    assert last_finish() > usual + 8
    mills.run(breakdowns.resume, mills.state().book.stops[0])
    assert (last_finish(), mills.state().book.stops) == (usual, ())


@pytest.mark.parametrize("routed", [True, False])
def test_after_idle_weeks_the_warning_stays_until_the_book_is_caught_up(routed, tmp_path, clock):
    scenario = replace(load_scenario("machine_shop"), orders=ORDERS)
    where = tmp_path / "shop.desk"
    with Desk.create(where, scenario if routed else load_scenario("sample"), clock) as desk:
        clock.advance(weeks=3)
        for each, _ in desk.state().book.running:
            assert desk.run(finishing.finish_step, each.reference).done[-1].days_worked is None
        assert set(stale(desk)) & set(running(desk))
        before, ends = desk.state().book, due_to_end(desk)
        assert desk.run(finishing.catch_up, ends) == len(ends)
        assert (stale(desk), due_to_end(desk)) == ([], [])
        assert len(desk.state().book.orders) <= 2
        desk.run(undo.undo)
        assert desk.state().book == before


def test_catching_up_leaves_what_is_unticked_under_way_and_asks_again_later(mills, clock):
    clock.advance(days=4)
    ends = [end for end in due_to_end(mills) if (end.order.reference, end.operation.id) != ("A", 2)]
    mills.run(finishing.catch_up, ends)
    assert (order(mills, "A").present.number, order(mills, "B"), stale(mills)) == (2, None, [])
    assert due_to_end(mills) == []
    clock.advance(hours=5)
    assert stale(mills) == ["A"]


def test_time_passing_does_not_trip_the_check_at_booking_but_a_rival_booking_does(mills, clock):
    for _ in range(3):
        deal = best_deal(mills, "jobbing", size=0.5)
        clock.advance(minutes=2)
        mills.run(booking.book, deal)
    deal = best_deal(mills, "rush")
    big = make_inquiry(mills.state().scenario, "rush", steps=[Step(at="Lathes", hours=60)])
    for _ in range(2):
        mills.run(corrections.add_order, big, deal.due)
    with pytest.raises(recheck.StaleOffer):
        mills.run(booking.book, deal)


def test_a_deal_is_not_sampled_again_while_nothing_has_changed(mills, clock):
    deal = best_deal(mills, "jobbing")
    assert recheck.checked(mills.situation(), deal) is deal
    clock.advance(minutes=2)
    assert recheck.checked(mills.situation(), deal).offer.lead_time < deal.offer.lead_time


def test_the_check_at_booking_is_sampled_outside_the_write_lock(mills, where, clock, monkeypatch):
    deal, checked, calls = best_deal(mills, "jobbing"), recheck.checked, []

    def while_another_rep_writes(situation, **arguments):
        calls.append(len(situation.book.orders))
        if len(calls) == 1:
            with Desk.open(where, clock, "second rep") as other:
                other.run(corrections.cancel, "waiting")
        return checked(situation, **arguments)

    monkeypatch.setattr(recheck, "checked", while_another_rep_writes)
    mills.run(booking.book, deal)
    assert calls == [6, 5]


@pytest.mark.parametrize("policy", ["h2", "fcfs"])
def test_a_held_slot_counts_never_starts_and_keeps_its_place(mills, clock, policy):
    change_shop(mills, policy=policy)
    deal = best_deal(mills, "jobbing", route="Repair")
    alone = advice_for(mills.situation(), "rush").quoter.at(20).congestion_cost
    quote = mills.run(booking.save_quote, deal, clock() + timedelta(5), True)
    assert order(mills, quote.number).states == ()
    assert advice_for(mills.situation(), "rush").quoter.at(20).congestion_cost > alone
    mills.run(booking.book, best_deal(mills, "jobbing", route="Repair", size=3))
    won = mills.run(booking.win_saved, SeenQuote(quote.number))
    assert mills.state().book.orders[-2].reference == won.reference


def test_a_rep_can_change_an_orders_size_or_its_steps(mills):
    seen = order(mills, "A")
    bigger = price_change(mills.situation(), seen, seen.due, 4)
    assert bigger.on_time < 0.3
    assert mills.run(corrections.change, bigger).inquiry.hours == 57.6
    seen = order(mills, "A")
    steps = [*seen.identified_steps[1:2], Step(wait="Plating", days=4), *seen.identified_steps[2:]]
    changed = mills.run(
        corrections.change, price_change(mills.situation(), seen, seen.due, 4, steps)
    )
    assert (changed.present.number, changed.present.state) == (1, seen.present.state)


def test_new_dates_are_one_action_and_refuse_a_date_changed_meanwhile(mills, clock):
    mills.run(breakdowns.add_stop, clock() + timedelta(10))
    before = mills.state().book
    dates = [(each.order, each.proposed) for each in plan_new_dates(mills.situation(), 0.7)]
    mills.run(corrections.set_due_dates, dates)
    assert len(dates) >= 4
    assert plan_new_dates(mills.situation(), 0.7) == []
    with pytest.raises(InputError, match="another date meanwhile"):
        mills.run(corrections.set_due_dates, dates)
    mills.run(undo.undo)
    assert mills.state().book == before


def test_adding_a_machine_and_waits_converts_the_open_orders_and_undo_takes_it_back(desk, clock):
    saved = desk.run(booking.save_quote, best_deal(desk, "Economy"), clock() + timedelta(5), False)
    before = desk.state()
    converted = with_work_centre(before.scenario, "Hobber")
    steps = (RouteStep(wait="Blanks", days=1), *converted.routes[0].steps)
    change_shop(desk, work_centres=(WorkCentre("Hobber", 2),), routes=(Route("Standard", steps),))
    after = desk.state()
    assert [each.state.machine for _, each in after.book.running] == [1, 2]
    assert after.book.orders[0].present.state == before.book.orders[0].present.state
    for old, new in zip(before.book.orders, after.book.orders, strict=True):
        assert (new.present.number, new.due) == (2, old.due)
        hours = old.inquiry.hours
        assert new.inquiry.hours == pytest.approx(hours)
    assert (
        order(desk, desk.run(booking.win_saved, SeenQuote(saved.number)).reference).now_at
        == "Blanks"
    )
    desk.run(undo.undo)
    desk.run(undo.undo)
    assert (desk.state().book, desk.state().scenario) == (before.book, before.scenario)
    assert not desk.situation().is_sampled()


def test_removing_a_machine_puts_its_order_back_in_the_queue_with_the_work_done(mills):
    centres = mills.state().scenario.work_centres
    change_shop(mills, work_centres=(WorkCentre("Mills", 2), *centres[1:]))
    assert set(running(mills)) == {"A", "B"}
    assert order(mills, "C").present.state.days_before == pytest.approx(0.2)
    mills.run(finishing.finish, "A")
    assert running(mills)["C"] == ("Mills", 1)


def test_a_centre_that_orders_need_goes_only_once_their_work_has_a_new_home(mills):
    before = mills.state()
    routes = tuple(
        replace(route, steps=tuple(step for step in route.steps if step.at != "Inspection"))
        for route in before.scenario.routes
    )
    without = {"work_centres": before.scenario.work_centres[:2], "routes": routes}
    with pytest.raises(InputError, match="Order A needs the work centre “Inspection”"):
        change_shop(mills, **without)
    assert mills.state() == before
    change_shop(mills, {"Inspection": "Lathes"}, **without)
    assert order(mills, "A").inquiry.steps[-1] == Step(at="Lathes", hours=1.6)


def test_a_shop_can_go_back_to_one_machine(mills):
    before = mills.state().scenario
    classes = tuple(replace(each, routes=()) for each in before.classes)
    change_shop(mills, work_centres=(), routes=(), classes=classes)
    after = mills.state()
    assert len(after.book.running) == 1
    assert {each.inquiry.hours for each in after.book.orders} == {14.4}
