from datetime import date, datetime, timedelta

import pytest
from msgspec.structs import replace

from salesdesk.desk import booking, breakdowns, corrections, finishing, queries, shop, undo
from salesdesk.desk.sample import open_sample, renew_sample
from salesdesk.model.inquiry import make_inquiry
from salesdesk.quoting.change import price_change
from salesdesk.support.errors import InputError
from tests.shops import MONDAY, advice_for, backlog_of, best_deal, references


def add(desk, day, reference=""):
    scenario = desk.state().scenario
    return desk.run(
        corrections.add_order,
        make_inquiry(scenario, "Rush"),
        scenario.time.promise_for(day),
        reference,
    )


def test_finishing_starts_the_next_and_records_lateness(desk, clock):
    clock.advance(days=2)
    done = desk.run(finishing.finish, "1001", clock())
    assert (done.days_late, done.done[0].days_worked) == pytest.approx((1.0, 2.4))
    running, step = desk.state().book.running[0]
    assert (running.reference, step.state.started_at) == ("1002", clock.now)
    with pytest.raises(InputError, match="not open any more"):
        desk.run(finishing.finish, "1001")


@pytest.mark.parametrize(
    ("finished", "late"),
    [("2027-01-12T16:59", 0), ("2027-01-12T22:00", 0), ("2027-01-13T09:00", 1 / 8)],
)
def test_a_finish_in_the_due_dates_last_shift_is_on_time(desk, clock, finished, late):
    order = add(desk, date(2027, 1, 12))
    clock.advance(days=5)
    at = desk.state().scenario.time.local(datetime.fromisoformat(finished))
    assert desk.run(finishing.finish, order.reference, at).days_late == pytest.approx(late)


def test_a_finish_after_the_fact_starts_the_next_order_then(desk, clock):
    clock.advance(hours=5)
    desk.run(finishing.finish, "1001", MONDAY + timedelta(hours=1))
    assert backlog_of(desk.situation()).elapsed == pytest.approx(3 / 8)
    for wrong, message in [(MONDAY, "had not started"), (MONDAY + timedelta(1), "future")]:
        with pytest.raises(InputError, match=message):
            desk.run(finishing.finish, "1002", wrong)


def test_a_job_booked_on_a_sunday_starts_on_monday(desk, clock):
    for reference in references(desk):
        desk.run(corrections.cancel, reference)
    clock.advance(days=6)
    desk.run(booking.book, best_deal(desk))
    assert (
        desk.state().book.running[0][1].state.started_at.isoformat() == "2027-01-18T08:00:00+01:00"
    )


def test_an_outside_order_takes_its_place_by_due_date(desk):
    assert add(desk, date(2027, 1, 14), "ERP-7").reference == references(desk)[2] == "ERP-7"
    with pytest.raises(InputError, match="already"):
        add(desk, date(2027, 1, 14), "ERP-7")


def test_a_change_is_refused_if_its_price_has_risen(desk, other):
    situation = desk.situation()
    due = situation.time.end_of(date(2027, 1, 15))
    priced = price_change(situation, situation.book.orders[-1], due, 1.0)
    other.run(booking.book, best_deal(other))
    with pytest.raises(InputError, match="new price"):
        desk.run(corrections.change, priced)
    changed = desk.run(
        corrections.change, price_change(desk.situation(), priced.before, due, 1.0), 50
    )
    assert (changed.due, changed.inquiry.revenue, changed.surcharge) == (due, 1950, 50)
    assert references(desk)[-1] != changed.reference


def test_a_stop_holds_up_the_work_but_not_the_due_dates(desk, clock):
    before = backlog_of(desk.situation())
    desk.run(breakdowns.add_stop, MONDAY + timedelta(2), "spindle")
    clock.advance(days=1)
    during = backlog_of(desk.situation())
    assert (during.elapsed, during.downtime) == pytest.approx((before.elapsed, 1))
    assert (during.standing[0] <= before.standing[0]).all()
    desk.run(breakdowns.resume)
    clock.advance(hours=1)
    after = backlog_of(desk.situation())
    assert (after.elapsed, after.downtime) == pytest.approx((before.elapsed + 1 / 8, 0))


def test_correcting_which_order_runs(desk):
    desk.run(finishing.set_running, "1004", MONDAY - timedelta(hours=1))
    assert references(desk)[:3] == ["1004", "1001", "1002"]
    assert backlog_of(desk.situation()).elapsed == pytest.approx(1 / 8)


def test_a_new_calendar_moves_the_risk_and_not_the_promise(desk):
    order = desk.run(booking.book, best_deal(desk))
    place, old = references(desk).index(order.reference), desk.state().scenario
    chance = desk.situation().forecaster.standing[0][place]
    calendar = replace(old.calendar, closed=(date(2027, 1, 12), date(2027, 1, 13)))
    desk.run(shop.set_scenario, replace(old, calendar=calendar), old)
    situation, place = desk.situation(), references(desk).index(order.reference)
    assert situation.book.orders[place].due == order.due
    assert situation.forecaster.standing[0][place] < chance - 0.3


def test_undo_takes_back_only_ones_own_actions(desk, other):
    mine = desk.run(booking.book, best_deal(desk))
    theirs = other.run(booking.book, best_deal(other, "Standard"))
    desk.run(undo.undo)
    assert (mine.reference in references(desk), theirs.reference in references(desk)) == (
        False,
        True,
    )
    with pytest.raises(InputError, match="nothing to undo"):
        desk.run(undo.undo)
    desk.run(undo.redo)
    other.run(corrections.cancel, mine.reference)
    with pytest.raises(InputError, match="later work builds on it"):
        desk.run(undo.undo)
    customer_classes = [
        (entry.rep[:1], entry.action_type) for entry in desk.read(queries.read_trail, 5)
    ]
    assert customer_classes == [("s", "do"), ("f", "redo"), ("f", "undo"), ("s", "do"), ("f", "do")]


@pytest.mark.parametrize("hour", range(0, 168, 13))
def test_the_samples_rush_inquiry_overtakes_someone_at_any_hour(clock, hour):
    clock.advance(hours=hour)
    with open_sample(clock) as desk:
        for _ in range(2):
            situation = desk.situation()
            assert len(situation.book.orders) == 7
            assert advice_for(situation, "Rush").best.displacement_cost > 10
            assert all(
                advice_for(situation, customer_class.name).best
                for customer_class in situation.scenario.classes
            )
            clock.advance(days=30)
            desk.run(renew_sample)
