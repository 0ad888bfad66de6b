from statistics import mean, stdev

import pytest
from msgspec.structs import replace

from salesdesk.model.scenario_file import load_bundled
from salesdesk.support.errors import InputError
from salesdesk.training.debrief import Debrief
from salesdesk.training.game import Game
from salesdesk.training.gap import ScoreGap
from salesdesk.training.lesson import Breakdown, bundled_lessons, lesson_from
from salesdesk.training.mistakes import mistake_of
from salesdesk.training.record import load_game, save_game
from tests.shops import with_classes
from tests.training import trainees
from tests.training.trainees import follows_advice, play, played_on, says_tomorrow, started

LESSONS = bundled_lessons()
OWN = [lesson_from(load_bundled(name), name) for name in ("sample", "case1", "sizes", "uniform")]
PROMISE, CHEAP, QUEUE, RUSH, BREAKDOWN, MATERIAL, QUANTITIES, OVERTIME = LESSONS


def reads_the_advice(call):
    """As a person would: from the advice on show, not through `as_advised`."""
    terms, best = call.negotiation, call.advice.best
    if terms is None:
        return call.quote(best.lead_time) if best else call.refuse()
    if overtime := call.overtime:
        if call.offered is None:
            return call.ask(overtime.fee, overtime=True)
        is_too_little = overtime.terms.verdict(call.offered) == "refuse"
        return call.refuse() if is_too_little else call.take(overtime=True)
    if not terms.offer.keeps_minimums:
        return call.refuse()
    if call.offered is None:
        return call.ask(call.advice.rush_fee(terms))
    return call.refuse() if terms.verdict(call.offered) == "refuse" else call.take()


@pytest.mark.parametrize("lesson", LESSONS + OWN, ids=lambda lesson: lesson.title)
def test_following_the_advice_scores_exactly_what_the_desk_scores(lesson):
    record = play(lesson, reads_the_advice).record
    debrief = Debrief(record)
    assert record.you == record.desk
    assert debrief.score == debrief.desk.margin > 0
    assert debrief.gap == ScoreGap(0, 0, 0, 0)
    assert debrief.habits == debrief.costliest == []


@pytest.mark.parametrize("lesson", LESSONS, ids=lambda lesson: lesson.title)
def test_a_lessons_chances_count_later_orders(lesson):
    call = started(lesson).call
    offer = call.advice.near(8)
    assert call.advice.situation.solution.on_time_map is not None
    assert call.quote(8).terms.on_time == call.advice.on_time_forecast(offer)
    assert call.quote(8).terms.on_time < offer.on_time_probability


@pytest.mark.parametrize("seed", range(1, 6))
def test_always_saying_tomorrow_loses_and_is_named(seed):
    debrief = Debrief(play(replace(PROMISE, seed=seed), says_tomorrow).record)
    assert debrief.lead < 0 < debrief.you.given_up
    early, same = debrief.habits
    assert early.name in ("too_early", "too_early_when_busy")
    assert same.name == "one_lead_time" and 1 <= same.lead_time <= 2
    losses = [each.given_up for each in debrief.costliest]
    assert losses == sorted((d.given_up for d in debrief.record.you.decisions), reverse=True)[:3]


@pytest.mark.parametrize(
    ("lesson", "trainee", "habit"),
    [
        (PROMISE, says_tomorrow, "too_early_when_busy"),
        (CHEAP, trainees.never_declines, "took_poor_work"),
        (QUEUE, trainees.never_overtakes, "would_not_overtake"),
        (RUSH, trainees.never_charges, "asked_too_little"),
        (BREAKDOWN, trainees.ignores_breakdowns, "too_early_when_busy"),
        (MATERIAL, lambda call: call.quote(4), "shorter_than_route"),
        (MATERIAL, lambda call: call.quote(18), "too_late"),
        (OVERTIME, trainees.never_works_overtime, "missed_overtime"),
        (QUEUE, lambda call: call.refuse(), "refused_good_work"),
    ],
)
def test_each_lesson_punishes_the_mistake_that_it_is_about(lesson, trainee, habit):
    debrief = Debrief(play(lesson, trainee).record)
    assert debrief.lead < 0
    assert debrief.habits[0].name == habit


def test_what_a_breakdown_does_to_tight_promises_is_not_called_luck():
    lesson = replace(BREAKDOWN, inquiries=1, breakdowns=(Breakdown(0.1, 3),))
    tight = Debrief(play(lesson, lambda call: call.quote(0)).record)
    safe = Debrief(play(lesson, lambda call: call.quote(10)).record)
    assert tight.gap.delays < 0 < safe.gap.delays
    yours, desks = (each.decisions[0] for each in (tight.record.you, tight.record.desk))
    assert yours.reply == desks.reply == "ordered"
    expected = [(1 - each.terms.acceptance) * each.terms.worth for each in (yours, desks)]
    assert tight.gap.luck == pytest.approx(expected[0] - expected[1])


def test_luck_averages_out_even_for_a_poor_trainee():
    games = (play(replace(RUSH, seed=n, inquiries=3), trainees.never_charges) for n in range(25))
    luck = [Debrief(game.record).gap.luck for game in games]
    assert abs(mean(luck)) < 2 * stdev(luck) / len(luck) ** 0.5


def test_the_same_seed_gives_the_same_game_and_another_seed_another():
    first, again = (play(RUSH, says_tomorrow).record for _ in range(2))
    assert first == again
    assert started(replace(RUSH, seed=RUSH.seed + 1)).record.sample != first.sample


def test_the_desk_plays_the_same_whatever_the_trainee_does():
    assert play(RUSH, says_tomorrow).record.desk == play(RUSH, follows_advice).record.desk


def test_letting_the_clock_play_changes_nothing():
    game = started(BREAKDOWN)
    while not game.finished:
        game.run(0.3)
        if game.call:
            game.decide(says_tomorrow(game.call))
    assert game.record.you == play(BREAKDOWN, says_tomorrow).record.you


def test_a_breakdown_delays_the_running_order_and_is_unknown_beforehand():
    lesson = replace(BREAKDOWN, inquiries=1, breakdowns=(Breakdown(0.1, 3),))
    assert started(lesson).situation().book.stops == ()
    game = play(lesson, lambda call: call.refuse())
    first, second = game.record.you.orders
    times = {key: days for key, (days,) in game.record.sample.step_days.items()}
    finish = times[first.reference] - lesson.shop.orders[0].elapsed + 3
    assert game.workshop.day_of(first.finished_at) == pytest.approx(finish)
    assert first.days_late == pytest.approx(finish - 2)
    assert second.days_late == pytest.approx(finish + times[second.reference] - 4)
    late_cost = 800 * (first.days_late + second.days_late)
    assert Debrief(game.record).you.margin == pytest.approx(2 * 2000 - late_cost)


def test_the_debrief_sees_each_book_as_it_stood():
    seen = {}

    def watching(call):
        seen[call.number] = call.advice.situation.book
        return says_tomorrow(call)

    game = play(BREAKDOWN, watching)
    assert {number: game.situation_before(number).book for number in seen} == seen
    for decision in game.record.you.decisions:
        offer = next(row for row in game.timeline_of(decision)[1] if row.is_offer)
        assert offer.on_time == pytest.approx(decision.terms.on_time)


def test_filling_the_shop_at_the_end_is_not_free():
    debrief = Debrief(play(replace(CHEAP, inquiries=1), trainees.never_declines).record)
    (taken,) = debrief.record.you.decisions
    assert debrief.you.margin > debrief.desk.margin
    assert debrief.handover == pytest.approx(-taken.terms.congestion_cost, rel=0.02)
    assert debrief.lead < 0


def countered():
    game = started(RUSH)
    while not (game.call and game.call.negotiation):
        game.run()
        game.decide(game.call.as_advised())
    return game, game.record.sample.customers[game.call.number]


def test_a_customer_pays_within_their_limit_bargains_above_it_and_hangs_up_far_above():
    game, customer = countered()
    call, limit = game.call, customer.limit
    assert call.negotiation.deadline <= customer.patience
    replies = [call.ask(share * limit).reply for share in (1, 1.01, 2.01)]
    assert replies == ["ordered", "last_offer", "left"]
    game.decide(call.ask(1.5 * limit))
    offered = game.call.offered
    game.decide(game.call.take())
    order = next(o for o in game.record.you.orders if o.reference == customer.reference)
    assert 0 < order.surcharge == offered < limit


def test_the_desk_lets_an_unsafe_deadline_go_and_a_trainee_who_meets_it_is_told():
    lesson = replace(RUSH, shop=with_classes(RUSH.shop, min_on_time=0.85))
    debrief = Debrief(play(lesson, trainees.never_charges).record)
    desks = [
        each for each in debrief.record.desk.decisions if each.move not in ("quote", "decline")
    ]
    assert desks and not any(each.terms and each.terms.breaks_minimum for each in desks)
    assert "below_minimum" in [habit.name for habit in debrief.habits]


def test_declining_a_key_account_is_a_mistake_even_where_it_pays():
    full = replace(CHEAP, inquiries=1, shop=with_classes(CHEAP.shop, always_quote=True))
    record = play(full, lambda call: call.refuse()).record
    assert record.desk.decisions[0].move == "quote"
    assert mistake_of(record, record.you.decisions[0]) == "refused_key_account"


def test_moves_out_of_turn_are_refused():
    game, _ = countered()
    for move in (lambda: game.call.quote(3), game.call.take, lambda: game.call.ask(-1)):
        with pytest.raises(InputError):
            move()
    stale = game.call.refuse()
    game.decide(stale)
    with pytest.raises(InputError, match="not on the line"):
        game.decide(stale)
    assert played_on(game, follows_advice).finished


@pytest.mark.parametrize("lesson", [PROMISE, QUEUE, MATERIAL], ids=lambda lesson: lesson.title)
def test_a_day_later_than_the_advice_is_good_and_four_days_are_not(lesson):
    near, far = (Debrief(play(lesson, trainees.days_off_the_advice(n)).record) for n in (1, 4))
    assert near.sound == len(near.record.you.decisions) and near.you.given_up > 0
    assert far.sound < len(far.record.you.decisions) / 2


@pytest.mark.parametrize("answer_days", [0, 4])
def test_a_lead_time_counts_from_the_order_on_one_machine_too(answer_days):
    lesson = replace(PROMISE, shop=with_classes(PROMISE.shop, answer_days=answer_days))
    record = play(lesson, lambda call: call.refuse() if call.negotiation else call.quote(6)).record
    time, orders = lesson.shop.time, {order.reference: order for order in record.you.orders}
    won = [each for each in record.you.decisions if each.reply == "ordered"]
    assert len(won) > 2
    for decision in won:
        customer = record.sample.customers[decision.customer]
        order, called = orders[customer.reference], time.after(lesson.opening, customer.arrives)
        assert (order.booked_at > called) == bool(answer_days)
        assert order.booked_at < order.finished_at
        said = time.working_dates_until(called, decision.terms.due)
        assert time.working_dates_until(order.booked_at, order.due) == said


def test_a_caller_orders_one_quantity_at_most_and_is_not_in_the_book_until_then():
    game = played_on(started(QUANTITIES), follows_advice, answers=3)
    assert len(game.record.you.orders) == len(QUANTITIES.shop.orders) + 1
    assert len(game.situation().book.orders) == len(QUANTITIES.shop.orders)
    record = played_on(game, follows_advice).record
    callers = [record.sample.customers[each.customer] for each in record.you.decisions]
    won = [
        c.arrives
        for c, d in zip(callers, record.you.decisions, strict=True)
        if d.reply == "ordered"
    ]
    assert len(callers) == 3 * QUANTITIES.inquiries and len(set(won)) == len(won) > 3


def test_one_lead_time_for_all_quantities_is_named():
    habits = Debrief(play(QUANTITIES, lambda call: call.quote(6)).record).habits
    assert "one_date_for_all_quantities" in [habit.name for habit in habits]


def test_overtime_is_worked_paid_for_and_saved(tmp_path):
    game = played_on(started(OVERTIME), follows_advice, answers=3)
    save_game(game.record, tmp_path / "a.game")
    record = played_on(
        Game.resume(load_game(tmp_path / "a.game"), game.solution), follows_advice
    ).record
    assert record == play(OVERTIME, follows_advice).record
    orders, cost = record.you.orders, sum(shift.cost for _, shift in record.you.overtime)
    assert cost > 0 and not any(order.days_late for order in orders)
    assert Debrief(record).you.margin == sum(o.inquiry.revenue + o.surcharge for o in orders) - cost
    hopeful = play(OVERTIME, lambda call: call.ask(0) if call.negotiation else call.as_advised())
    assert Debrief(hopeful.record).you.late > 0
