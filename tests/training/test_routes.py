from datetime import timedelta

import pytest
from msgspec.structs import replace

from salesdesk.model.order_book import Stop
from salesdesk.model.routes import Step
from salesdesk.model.scenario_file import load_bundled
from salesdesk.training.debrief import Debrief
from salesdesk.training.lesson import Breakdown, bundled_lessons, lesson_from, lesson_from_book
from tests.shops import situation_of, solved
from tests.training.trainees import follows_advice, play, started

PLAIN, MATERIAL = bundled_lessons()[0], bundled_lessons()[5]
MILLS = replace(
    lesson_from(load_bundled("machine_shop"), "Mills"),
    inquiries=10,
    breakdowns=(Breakdown(0.5, 1, "Mills", 1), Breakdown(3, 4, "Mills", 1)),
)


def test_following_the_advice_equals_the_desk_and_the_clock_changes_nothing():
    seen, game = {}, started(MILLS)
    while not game.finished:
        game.run(0.4)
        if game.call:
            seen.setdefault(game.call.number, game.call.advice.situation.book)
            game.decide(game.call.as_advised())
    record = game.record
    assert record.you == record.desk == play(MILLS, follows_advice).record.you
    assert Debrief(record).lead == 0 < Debrief(record).you.won
    assert len({order.inquiry.route for order in record.you.orders}) > 1
    assert {number: game.situation_before(number).book for number in seen} == seen


def test_a_breakdown_holds_up_only_the_order_on_that_machine():
    milled = replace(MATERIAL.shop.orders[0], route="From stock", step=1, under_way_for=0.0)
    shop = replace(MATERIAL.shop, orders=(milled, milled))
    lesson = replace(MATERIAL, shop=shop, inquiries=1, breakdowns=(Breakdown(0.1, 3, "mills", 2),))
    assert started(lesson).situation().book.stops == ()
    game = play(lesson, lambda call: call.refuse())
    for order, lost in zip(game.record.you.orders, (0, 3), strict=True):
        (days,) = game.record.sample.step_days[order.reference]
        assert game.workshop.day_of(order.finished_at) == pytest.approx(days + lost)


def test_the_new_lessons_dates_come_from_material_and_from_the_paint_booth():
    record = play(MATERIAL, follows_advice).record
    days = {"From stock": [], "Casting": [], "Painted": []}
    for decision in record.desk.decisions:
        days[record.sample.customers[decision.customer].inquiry.route].append(
            decision.terms.lead_time
        )
    assert max(days["From stock"]) < 4 < min(days["Painted"]) < 8 < min(days["Casting"])


def test_a_lesson_from_a_book_with_routes_keeps_its_steps_and_its_stops():
    today = started(MATERIAL).situation()
    now, day = today.now, timedelta(days=1)
    stops = (
        Stop(now, now + day, "Breakdown", "Mills", 2),
        Stop(now + 2 * day, now + 3 * day, "Planned stop", "Paint booth"),
    )
    today = today.with_book(replace(today.book, stops=stops))
    copy = started(lesson_from_book(today, "Today")).situation()
    assert copy.book.orders == today.book.orders
    assert [(p.centre, p.machine) for p in copy.book.stops] == [("Mills", 2), ("Paint booth", 0)]
    assert copy.forecaster.standing.on_time == pytest.approx(today.forecaster.standing.on_time)


def test_one_machine_with_an_order_that_waits_for_material():
    ready = PLAIN.opening + timedelta(days=3)
    waiting = replace(
        PLAIN.shop.orders[1], steps=(Step(wait="Material", until=ready), Step(hours=8))
    )
    shop = replace(PLAIN.shop, orders=(PLAIN.shop.orders[0], waiting))
    record = play(replace(PLAIN, shop=shop, inquiries=3), follows_advice).record
    order = next(each for each in record.you.orders if each.inquiry.material_ready)
    assert record.you == record.desk and record.lesson.file_format == 2
    assert order.done[0].finished_at == ready <= order.done[1].started_at


def test_a_book_with_an_assembly_and_a_blanket_order_is_played_to_its_end():
    today = situation_of(solved("sample_machine_shop"))
    game = play(replace(lesson_from_book(today, "Ours"), inquiries=3), follows_advice)
    orders = {order.reference: order for order in game.record.you.orders}
    assert game.record.you == game.record.desk and all(o.finished_at for o in orders.values())
    ends = {done.step: done for done in orders["1024"].done}
    assert ends[6].started_at >= max(ends[step].finished_at for step in (2, 4, 5))
    assert game.workshop.day_of(orders["1025/3"].done[0].started_at) > 30
