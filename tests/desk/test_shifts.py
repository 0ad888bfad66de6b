"""Shifts and people on a live desk, where time passes between actions."""

from datetime import date, timedelta

import pytest
from msgspec.structs import replace

from salesdesk.desk import booking, breakdowns, corrections, finishing, shop, undo
from salesdesk.desk.check import check_desk
from salesdesk.desk.desk import Desk
from salesdesk.model.centres import Absence, Crew, ExtraShift
from salesdesk.model.routes import Step
from salesdesk.quoting.overdue_steps import steps_due_to_end
from salesdesk.quoting.overtime_offers import overtime_for
from salesdesk.quoting.work_list import work_lists
from salesdesk.support.errors import InputError
from salesdesk.training.game import Game
from salesdesk.training.lesson import lesson_from_book
from tests.routed_shops import overtime_shop, with_centre
from tests.shops import MONDAY, advice_for

NIGHTS = ExtraShift(days=("mon", "tue", "wed"), hours=("16:00-23:00",), machines=1)
NEXT_MONDAY = date(2027, 1, 18)


@pytest.fixture
def make(where, clock):
    desks = []
    yield lambda scenario: desks.append(Desk.create(where, scenario, clock, "rep")) or desks[-1]
    desks[-1].close()


def change(desk, scenario):
    desk.run(shop.set_scenario, scenario, desk.state().scenario)


def starts(book):
    return [order.operations[0].state.started_at for order in book.orders]


def ends(desk):
    return [task.end for _, tasks in work_lists(desk.situation()) for task in tasks]


def with_overtime(desk, hours=54):
    advice = advice_for(desk.situation(), "all", steps=[Step(at="Mills", hours=hours)])
    return overtime_for(advice, advice.terms_to_suggest(NEXT_MONDAY)).deal(750)


def extra_shifts(desk):
    shifts = desk.state().scenario.centre("Mills").extra_shifts
    return [(each.date.day, each.machines, each.order, each.cost) for each in shifts]


def test_work_starts_when_its_people_are_back_though_nobody_is_at_the_desk(make, clock):
    away = Absence(first=MONDAY.date(), last=MONDAY.date() + timedelta(1))
    desk = make(replace(overtime_shop((80, 20), (40, 21)), crews=(Crew("Machinists", 2, (away,)),)))
    assert starts(desk.state().book) == [MONDAY, None]
    clock.now += timedelta(3)
    wednesday = MONDAY + timedelta(days=2, hours=-1)
    assert starts(desk.situation().book) == [MONDAY, wednesday]
    desk.run(finishing.finish, "1001")
    assert starts(desk.state().book) == [wednesday]
    assert check_desk(desk.location).problems == []


def test_removing_a_shift_or_people_under_running_work_loses_nothing(make, clock):
    desk = make(with_centre(overtime_shop((40, 9), (40, 9)), "Mills", extra_shifts=(NIGHTS,)))
    clock.now += timedelta(1)
    bare = with_centre(desk.state().scenario, "Mills", extra_shifts=())
    change(desk, replace(bare, crews=(Crew("Machinists", 1),)))
    # The first has had 7 + 7 + 1 hours, the second 8.
    assert ends(desk) == [MONDAY + timedelta(days=4, hours=1), MONDAY + timedelta(7)]
    change(desk, with_centre(desk.state().scenario, "Mills", extra_shifts=(NIGHTS,)))
    assert ends(desk)[0] == MONDAY + timedelta(days=2, hours=10)
    assert starts(desk.state().book) == [MONDAY, MONDAY]


def test_overtime_is_booked_and_undone_with_its_order(make):
    desk = make(overtime_shop())
    order = desk.run(booking.book, with_overtime(desk))
    assert (extra_shifts(desk), order.surcharge) == ([(16, 1, order.reference, 320)], 750)
    assert ends(desk) == [MONDAY + timedelta(days=7, hours=6)]
    desk.run(undo.undo)
    assert (extra_shifts(desk), desk.state().book.orders) == ([], ())


@pytest.mark.parametrize("overtime_too", [False, True])
def test_cancelling_can_keep_the_shift(make, overtime_too):
    desk = make(overtime_shop())
    order = desk.run(booking.book, with_overtime(desk))
    desk.run(corrections.cancel, order.reference, overtime_too=overtime_too)
    assert len(extra_shifts(desk)) == (not overtime_too)


def test_overtime_that_no_longer_helps_books_nothing(make):
    desk = make(overtime_shop())
    deal = with_overtime(desk)
    desk.run(breakdowns.add_stop, MONDAY + timedelta(2), centre="Mills")
    with pytest.raises(InputError, match="Negotiate it again"):
        desk.run(booking.book, deal)
    assert (extra_shifts(desk), desk.state().book.orders) == ([], ())


def test_a_shift_that_is_added_on_friday_night_starts_mondays_work(make, clock):
    clock.now += timedelta(days=4, hours=9)
    desk = make(overtime_shop((4, 9)))
    saturday = ExtraShift(date=date(2027, 1, 16), hours=("08:00-14:00",))
    change(desk, with_centre(desk.state().scenario, "Mills", extra_shifts=(saturday,)))
    assert ends(desk) == [MONDAY + timedelta(days=5, hours=3)]


def test_stops_add_up(make):
    desk = make(overtime_shop((80, 20)))
    for since, until in ((7, 9), (9, 11), (7.1, 7.2)):
        moments = MONDAY + timedelta(until), "", MONDAY + timedelta(since)
        desk.run(breakdowns.add_stop, *moments, centre="Mills", machine=1)
    assert ends(desk) == [MONDAY + timedelta(18)]


def test_catching_up_does_not_use_a_night_on_which_the_machine_was_taken(make, clock):
    shop = with_centre(overtime_shop((20, 9), (80, 20), (6, 30)), "Mills", extra_shifts=(NIGHTS,))
    away = Absence(first=MONDAY.date() + timedelta(1), last=NEXT_MONDAY)
    desk = make(
        replace(with_centre(shop, "Mills", machines=2), crews=(Crew("Machinists", 2, (away,)),))
    )
    clock.now += timedelta(days=1, hours=5)
    desk.run(finishing.finish, "1001")
    live = desk.situation()
    assert steps_due_to_end(live.scenario, live.book, live.now) == []
    clock.now += timedelta(1)
    live = desk.situation()
    [end] = steps_due_to_end(live.scenario, live.book, live.now)
    assert (end.order.reference, end.at) == ("1003", MONDAY + timedelta(days=1, hours=13))
    assert desk.run(finishing.catch_up, [end]) == 1


def test_a_lesson_from_such_a_book_is_played_to_its_end(make):
    shop = with_centre(overtime_shop((20, 9), (30, 9), (30, 12)), "Mills", extra_shifts=(NIGHTS,))
    desk = make(replace(shop, crews=(Crew("Machinists", 2),)))
    game = Game.start(replace(lesson_from_book(desk.situation(), "Ours"), inquiries=4))
    while not game.finished:
        game.decide(game.call.as_advised()) if game.call else game.run()
    assert all(order.days_late == 0 for order in game.record.you.orders[:3])
