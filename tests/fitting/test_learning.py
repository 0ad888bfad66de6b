from datetime import timedelta
from functools import cache

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.fitting.backtest import backtest
from salesdesk.fitting.evidence import evidence
from salesdesk.fitting.history import History, logged_work
from salesdesk.fitting.learning import learn
from salesdesk.fitting.slack_delays import days_by_choice
from salesdesk.fitting.stretches import STRETCH
from salesdesk.model.history import Quote
from salesdesk.model.rescaling import scaled_routes
from salesdesk.model.routes import Step
from salesdesk.support.errors import InputError
from salesdesk.support.progress import Cancelled
from tests.fitting.closed_loop import (
    BELIEVED,
    LYING_HABITS,
    SLOWER,
    Loop,
    lead_times_over_five_years,
    with_floor,
)
from tests.routed_shops import with_centre
from tests.shops import MONDAY


@cache
def record(true=SLOWER):
    """Of a desk that never learned."""
    return Loop(true, records="starts", learns=False).run(150, look_every=np.inf).history()


def each_order(history, change):
    finished, still_open = (list(map(change, each)) for each in (history.finished, history.open))
    return History([], [], finished, history.now, still_open)


def only_ends(history):
    def unstated(order):
        return replace(order, done=tuple(replace(each, start_stated=False) for each in order.done))

    return each_order(history, unstated)


def only_shipping(history):
    return each_order(history, lambda order: replace(order, done=(), states=()))


def as_imported_quotes(history):
    quotes = [
        Quote(number=o.reference, at=o.booked_at, inquiry=o.inquiry, status="won", due=o.due,
              delivered_at=o.finished_at, imported=True)
        for o in (*history.finished, *history.open)
    ]  # fmt: skip
    return History(quotes, [], [], history.now)


def as_log(history):
    work = [row for o in (*history.finished, *history.open) for row in logged_work(BELIEVED, o)]
    return History([], work, [], history.now)


def log_beside_orders(history):
    bare = only_shipping(history)
    return History([], as_log(history).work, bare.finished, history.now, bare.open)


FORMS = [lambda h: h, only_ends, only_shipping, as_imported_quotes, as_log, log_beside_orders]


def figures(learned):
    return np.array([[c.centre.hours_factor, c.centre.delay_days] for c in learned.centres]).T


@pytest.mark.parametrize("form", FORMS)
def test_every_form_of_record_shows_the_hours_and_the_delay(form):
    learned = learn(BELIEVED, form(record()))
    factors, delays = figures(learned)
    assert learned.calls_for_change
    assert (factors[0], delays.mean()) == (pytest.approx(1.2, abs=0.1), pytest.approx(1, abs=0.35))
    assert not learn(learned.scenario, form(record())).calls_for_change


@pytest.mark.parametrize("form", FORMS)
def test_a_true_model_is_left_alone(form):
    assert learn(BELIEVED, form(record(BELIEVED))).proposed is BELIEVED


def test_the_evidence_names_the_centre_the_figure_and_the_jobs():
    learned = learn(BELIEVED, record(with_centre(BELIEVED, "Mills", hours_factor=1.3)))
    mills = learned.centres[0]
    assert evidence(learned, lambda value, digits: f"{value:.{digits}f}") == [
        f"Work at Mills takes {mills.centre.hours_factor - 1:.0%} longer than estimated, "
        f"over {mills.jobs} jobs."
    ]
    assert figures(learned)[0] == pytest.approx([1.3, 1, 1], abs=0.1) and mills.jobs >= 150


def test_a_centre_with_few_data_stays_near_the_shop_wide_figure():
    def with_saw(shop):
        return replace(
            shop, work_centres=(*shop.work_centres, replace(shop.work_centres[1], name="Saw"))
        )

    factors, delays = figures(learn(with_saw(BELIEVED), record()))
    assert (factors[3], delays[3]) == pytest.approx(
        (factors[:3].mean(), delays[:3].mean()), abs=0.1
    )


def test_orders_that_are_still_open_count():
    """Early on, only the lucky have shipped."""
    true = with_floor(BELIEVED, delay_days=8.0)
    history = Loop(true, records="shipping", learns=False).run(60, look_every=np.inf).history()
    finished_only = History([], [], history.finished, history.now)
    with_open, without = (figures(learn(BELIEVED, h))[1].mean() for h in (history, finished_only))
    assert with_open == pytest.approx(8, rel=0.2) and without < with_open - 1


def test_a_forgotten_order_and_an_abandoned_desk_teach_nothing():
    history = record(BELIEVED)
    forgotten = [
        replace(o, status="open", finished_at=None, done=(), states=())
        for o in history.finished[20:23]
    ]
    finished = history.finished[:20] + history.finished[23:]
    later = History([], [], finished, history.now + timedelta(200), (*history.open, *forgotten))
    assert not learn(BELIEVED, later).calls_for_change


def test_finished_work_that_is_kept_is_told_from_steps_at_the_same_centre_that_go_on():
    found = np.zeros(100, STRETCH)
    found["slack"], found["is_last"] = np.linspace(3, 13, 100), np.arange(100) % 4 == 0
    kept = (found["slack"] - 3) * found["is_last"]
    assert days_by_choice(found, kept, np.ones(100)) == pytest.approx(kept)


@pytest.mark.parametrize("records", ["ends", "shipping"])
def test_time_that_slack_orders_lie_by_choice_is_not_learned(records):
    loop = Loop(BELIEVED, records=records, learns=False, put_off_to=3.0).run(200, look_every=np.inf)
    assert figures(learn(BELIEVED, loop.history()))[1].max() <= 0.3


def test_orders_from_before_the_shop_had_these_centres_do_no_harm():
    def elsewhere(order):
        steps = (Step(hours=8),) if int(order.reference) % 2 else (Step(at="Saw", hours=8),)
        return replace(order, inquiry=replace(order.inquiry, steps=steps), done=(), states=())

    history = record()
    earlier = [*map(elsewhere, history.finished[:6]), *history.finished[6:]]
    learned = learn(BELIEVED, History([], [], earlier, history.now, history.open))
    assert figures(learned)[0, 0] == pytest.approx(1.2, abs=0.1)


def test_routes_that_were_corrected_by_hand_are_not_corrected_again():
    longer = replace(BELIEVED, routes=scaled_routes(BELIEVED.routes, 1.2))
    assert figures(learn(longer, record()))[0] == pytest.approx([1] * 3, abs=0.1)


def test_a_correction_on_few_orders_is_renewed_once_the_record_has_doubled():
    nearly = with_floor(BELIEVED, hours_factor=1.14, delay_days=0.8)
    learned = learn(nearly, record())
    assert not learned.after_correction_on(100).calls_for_change
    assert learned.after_correction_on(30).calls_for_change


def test_too_few_orders_change_nothing():
    history = History([], [], record().finished[:12], record().now)
    for each in (history, History([], [], [], MONDAY)):
        assert learn(BELIEVED, each).scenario is BELIEVED


@pytest.mark.parametrize("form", FORMS)
def test_the_backtest_shows_what_learning_is_worth(form):
    found = backtest(BELIEVED, form(record()), MONDAY.date() + timedelta(weeks=9))
    plain, learned = found.unlearned, found.learned
    assert (
        plain.forecasts
        == learned.forecasts
        == sum(week.unlearned.forecasts for week in found.weeks)
    )
    assert learned.brier < plain.brier
    if form is as_log:
        # A log has no due dates, so it does not show which jobs will be overtaken.
        assert learned.met < learned.shown < plain.shown
    else:
        assert plain.shown > plain.met + 0.08
        assert learned.shown == pytest.approx(learned.met, abs=0.06)


@pytest.mark.parametrize("form", [as_log, only_ends, only_shipping])
def test_changing_the_record_after_a_day_changes_nothing_that_was_learned_by_then(form):
    history, day = form(record()), MONDAY + timedelta(weeks=9)

    def moved(at):
        return at and at + (at - day) * (at > day)

    def later(order):
        done = tuple(replace(each, finished_at=moved(each.finished_at)) for each in order.done)
        return replace(order, finished_at=moved(order.finished_at), done=done)

    work = [
        replace(row, hours=3 * row.hours, centre="Lathes", finished_at=moved(row.finished_at))
        if row.finished_at > day
        else row
        for row in history.work
        if row.started_at < day or int(row.job) % 2
    ]
    changed = each_order(history, later)
    one, other = (
        learn(BELIEVED, History([], rows, each.finished, day, each.open))
        for rows, each in ((history.work, history), (work, changed))
    )
    assert one.centres == other.centres and one.calls_for_change


def test_the_backtest_learns_nothing_from_the_figures_in_force():
    first = MONDAY.date() + timedelta(weeks=14)
    one, other = (backtest(shop, record(), first) for shop in (BELIEVED, SLOWER))
    assert (one.unlearned.shown, one.learned.shown) == (other.unlearned.shown, other.learned.shown)


def test_a_horizon_that_ends_after_the_record_is_left_out():
    found = backtest(BELIEVED, record())
    *_, last = found.weeks
    assert last.unlearned.forecasts < found.weeks[-3].unlearned.forecasts / 2
    assert BELIEVED.time.days_between(BELIEVED.time.midnight(last.day), record().now) >= 5


def test_too_little_history_says_how_much_is_needed():
    found = backtest(BELIEVED, History([], [], record().finished[:3], record().now))
    assert found.unlearned is None and "of the 30 forecasts" in found.caution
    with pytest.raises(InputError, match="is before"):
        backtest(BELIEVED, record(), MONDAY.date(), MONDAY.date() - timedelta(1))


def test_the_backtest_can_be_cancelled():
    def cancel(share):
        if share > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        backtest(BELIEVED, record(), progress=cancel)


@pytest.mark.slow
@pytest.mark.chooses
@pytest.mark.parametrize("records", ["starts", "ends"])
def test_in_a_closed_loop_the_chance_is_right_after_150_deliveries(records):
    """One run's share has a noise of some points, so two are pooled."""
    loops = (Loop(SLOWER, seed, records) for seed in (1, 2))
    shown, kept = np.mean([each.shown_and_kept() for each in loops], axis=0)
    assert shown == pytest.approx(kept, abs=0.05)


@pytest.mark.slow
@pytest.mark.parametrize("records", ["starts", "ends", "shipping"])
def test_with_a_true_model_nothing_is_proposed_in_nine_runs_of_ten(records):
    loops = (Loop(BELIEVED, seed, records, learns=False).run(150) for seed in range(10))
    assert sum(bool(loop.proposals) for loop in loops) <= 1


@pytest.mark.slow
@pytest.mark.parametrize("habit", LYING_HABITS)
def test_lead_times_do_not_creep_on_a_floor_that_puts_off_slack_jobs(habit):
    _, second, *_, fifth = lead_times_over_five_years(habit)
    assert fifth < 1.05 * second
