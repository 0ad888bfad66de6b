from dataclasses import replace as changed
from datetime import date, timedelta
from functools import cache

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.fitting.history import History
from salesdesk.fitting.last_year import replay_inquiries
from salesdesk.fitting.made_up import made_up_history
from salesdesk.fitting.patience import NEVER, Patience
from salesdesk.fitting.replay_shop import replay_shop
from salesdesk.model.acceptance import LinearCurve
from salesdesk.model.history import Quote
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.processing import FixedTime
from salesdesk.model.routes import Step
from salesdesk.model.scenario_file import load_bundled
from salesdesk.simulation.customers import batches, streams_of
from salesdesk.simulation.runs import constant_lead_time, difference, simulate
from salesdesk.support.progress import Cancelled
from salesdesk.ui.common import replay_wording
from tests.shops import MONDAY, with_classes
from tests.simulation.brief import SAW_AND_MILL

SAMPLE = replace(load_bundled("sample"), orders=())
DELAYED = replace(
    with_classes(SAW_AND_MILL, answer_days=2.0),
    work_centres=tuple(replace(each, delay_days=0.3) for each in SAW_AND_MILL.work_centres),
)
RUSH = replace(SAMPLE.classes[0], acceptance=LinearCurve(2, 8), win_rate=0.5)


@pytest.fixture(autouse=True)
def few_draws(monkeypatch):
    monkeypatch.setattr("salesdesk.fitting.last_year._ROUTED_INQUIRIES", 1)


@cache
def history_of(shop, inquiries=200):
    return made_up_history(shop, inquiries, MONDAY)


def with_quotes(history, **changes):
    return changed(history, quotes=[replace(quote, **changes) for quote in history.quotes])


def quote(day=0.0, status="won", lead_time=5.0, shop=SAMPLE, **details):
    details.setdefault("inquiry", make_inquiry(shop, "Rush"))
    at = MONDAY + timedelta(day)
    return Quote(number="", at=at, status=status, lead_time=lead_time, **details)


def replay_of(quotes, shop=SAMPLE):
    return replay_inquiries(shop, History(quotes, [], [], MONDAY + timedelta(400)))


def fixed_lead_time_history(shop, lead_time, days, seed):
    """Of the customers whom `simulate` meets in its first run with that seed."""
    time, streams, drawn = shop.time, streams_of(shop), next(batches(shop, seed, 0, 0))
    start, quotes = time.midnight(date(2027, 1, 4)), []
    for row in np.flatnonzero(drawn.arrivals < days):
        index, size, _, route = streams[drawn.streams[row]]
        asker, at = shop.classes[index], time.after(start, drawn.arrivals[row])
        wait = time.days_between(at, time.promise_after(at, lead_time).at)
        won = asker.acceptance.probability(wait) > drawn.reluctance[row]
        inquiry = make_inquiry(shop, asker.name, size=size, route=route.name if route else "")
        status = "won" if won else "lost"
        quotes.append(Quote(number="", at=at, inquiry=inquiry, status=status, lead_time=lead_time))
    return History(quotes, [], [], quotes[-1].at)


@pytest.mark.parametrize("shop", [SAMPLE, SAW_AND_MILL, DELAYED], ids=["one", "routes", "delays"])
def test_as_quoted_wins_exactly_the_real_orders_and_their_money(shop):
    history = history_of(shop)
    won = [each for each in history.quotes if each.status == "won"]
    found = replay_inquiries(shop, history)
    real, fees = found.as_quoted, sum(each.surcharge for each in won)
    assert (found.caution, found.inquiries, real.orders) == ("", 200, len(won))
    assert real.margin + real.late_cost == pytest.approx(sum(q.inquiry.revenue for q in won) + fees)
    assert found.rush_fees == pytest.approx(fees) and fees > 0
    # The dates were drawn at random, and run to the end of their day in the replay.
    assert real.lead_time - np.mean([q.lead_time for q in won]) == pytest.approx(0.5, abs=0.15)
    assert found.gain.mean > 0 and not found.contradicts_record
    assert found.gain.mean == pytest.approx(found.with_desk.margin - real.margin)


def test_a_seed_fixes_the_estimate():
    gains = [replay_inquiries(SAMPLE, history_of(SAMPLE), seed=seed).gain for seed in (1, 1, 2)]
    assert gains[0] == gains[1] != gains[2]


def test_real_orders_are_worked_by_due_date_until_the_last_is_delivered():
    shop = replace(SAMPLE, processing=FixedTime(1.0), calendar=None)
    # Each week's last order is on time only if it overtakes. The very last outlasts the period.
    week = [(0.0, 9.0), (0.1, 9.0), (0.2, 9.0), (0.3, 2.0)]
    quotes = [quote(7 * n + day, "won", lead, shop) for n in range(15) for day, lead in week]
    assert replay_of(quotes, shop).as_quoted.on_time == 1
    huge = quote(105, "won", 10.0, inquiry=make_inquiry(shop, "Rush", size=50))
    real = replay_of([*quotes, huge], shop).as_quoted
    assert real.late_cost == pytest.approx(40 * huge.inquiry.late_cost)


@pytest.mark.parametrize(
    ("details", "least", "most", "never"),
    [
        ({"status": "won"}, 5, 8, 0),
        ({"status": "won", "lead_time": 20.0}, 20, 20, 0),
        ({"status": "lost", "loss_reason": "date"}, 2, 5, 0),
        ({"status": "lost", "loss_reason": "date", "lead_time": 1.0}, 0, 0, 0),
        ({"status": "lost", "loss_reason": "price"}, None, None, 1),
        ({"status": "lost", "loss_reason": "cancelled", "deadline": 3.0}, None, None, 1),
        ({"status": "lost"}, 2, 5, 2 / 3),
        ({"status": "open", "expires_at": MONDAY}, 2, 5, 2 / 3),
        ({"status": "lost", "deadline": 1.5}, 1.5, 1.5, 0),
        ({"status": "open"}, 2, 8, 0.5),
        ({"status": "declined", "lead_time": None}, 2, 8, 0.5),
    ],
)
def test_patience_agrees_with_what_the_customer_did(details, least, most, never):
    asked = quote(**details)
    days = Patience(RUSH, [asked] * 5000, [], MONDAY).draw(np.random.default_rng(1))
    assert (days == NEVER).mean() == pytest.approx(never, abs=0.02)
    if never < 1:
        days = days[days != NEVER]
        assert (days.min(), days.max()) == pytest.approx((least, most), abs=0.02)
        assert days.mean() == pytest.approx((least + most) / 2, abs=0.1)
    if asked.status == "won":
        assert (days > asked.lead_time).all()
    elif asked.status == "lost":
        assert (days < asked.lead_time).all()


def test_the_curve_comes_from_the_history_where_that_says_enough():
    rng = np.random.default_rng(1)
    days = rng.uniform(1, 30, 400)
    seen = [quote(0, "won" if day < rng.uniform(15, 25) else "lost", day) for day in days]
    patience = Patience(RUSH, [quote(status="open")] * 2000, seen, MONDAY)
    assert patience.is_fitted and np.median(patience.draw(rng)) == pytest.approx(20, abs=1)


def test_losses_that_the_curve_cannot_explain_are_not_won_by_a_day_less():
    # At 2.6 days the curve loses one customer in ten. This shop lost seven.
    seen = [quote(0, "won" if n % 10 < 3 else "lost", 2.6) for n in range(300)]
    patience = Patience(replace(RUSH, win_rate=1.0), seen[3:4] * 5000, seen, MONDAY)
    winnable = (patience.draw(np.random.default_rng(1)) != NEVER).mean()
    assert not patience.is_fitted and winnable == pytest.approx(1 / 21, abs=0.01)


@pytest.mark.parametrize("shop", [SAMPLE, SAW_AND_MILL], ids=["one", "routes"])
def test_the_desk_wins_only_those_whom_its_date_suits(shop):
    def replay(**details):
        others = [quote(7 * n + 3, "lost", 30.0, shop, **details) for n in range(25)]
        return replay_of([quote(7 * n, "won", 30.0, shop) for n in range(25)] + others, shop)

    assert replay(loss_reason="price").with_desk.orders == 25
    assert replay(deadline=0.0).with_desk.orders == 25
    assert replay(deadline=30.0).with_desk.orders == 50


def test_an_open_quote_may_be_won_on_both_sides():
    quotes = [quote(3 * n, "won" if n % 2 else "open", 1.0) for n in range(60)]
    assert replay_of(quotes).as_quoted.orders == 60


@pytest.mark.parametrize(
    ("name", "lead_time", "years"),
    [
        ("sample", 10, 6),
        pytest.param("sample", 10, 40, marks=pytest.mark.slow),
        pytest.param("machine_shop", 15, 20, marks=pytest.mark.slow),
    ],
)
def test_the_range_holds_the_true_gain_of_a_simulated_year(name, lead_time, years):
    shop, misses = replace(load_bundled(name), orders=()), []
    for seed in range(years):
        desk, usual = (
            simulate(shop, rule, days=250, runs=1, seed=seed)
            for rule in ("h2", constant_lead_time(lead_time))
        )
        found = replay_inquiries(shop, fixed_lead_time_history(shop, lead_time, 250, seed))
        assert found.as_quoted.orders == usual.won
        misses.append((found.gain.mean - difference(desk, usual).mean) / found.gain.half_width)
    print(name, np.mean(np.abs(misses) <= 1), np.mean(misses))
    assert np.mean(np.abs(misses) <= 1) >= 0.8 and abs(np.mean(misses)) < 0.5


def test_the_record_checks_the_replay_and_caps_the_real_late_costs():
    history = history_of(SAMPLE)
    slow = replace(SAMPLE, processing=replace(SAMPLE.processing, mean=2.0))
    found = replay_inquiries(slow, with_quotes(history, days_late=0.0))
    assert found.recorded_on_time == 1 and found.as_quoted.on_time < 0.5
    assert found.as_quoted.late_cost == 0 and found.contradicts_record
    assert not found.judges_the_desk
    assert replay_wording.headline(found).startswith("No reliable estimate")
    unchecked = replay_inquiries(slow, with_quotes(history, days_late=None))
    assert unchecked.as_quoted.late_cost > 0 and not unchecked.contradicts_record
    assert replay_wording.caveats(unchecked)[0].startswith("Too few deliveries")


def test_inquiries_keep_their_own_work_however_varied_it_is():
    shop, rng = load_bundled("machine_shop"), np.random.default_rng(1)

    def own_steps():
        centres = rng.choice(["Mills", "Lathes", "Inspection"], rng.integers(1, 6))
        steps = [Step(at=str(at), hours=rng.lognormal(1, 0.8)) for at in centres]
        return make_inquiry(shop, "jobbing", steps=[Step(wait="Steel", days=2), *steps])

    def hours_at(centre, steps):
        return sum(step.hours for step in steps if step.at == centre)

    asked = [own_steps() for _ in range(600)]
    grouped, numbers = replay_shop(shop, asked)
    streams = streams_of(grouped)
    played = [grouped.route_steps(streams[n].route, streams[n].size) for n in numbers]
    for centre in shop.centre_names:
        real = [hours_at(centre, each.steps) for each in asked]
        replayed = [hours_at(centre, steps) for steps in played]
        assert sum(replayed) == pytest.approx(sum(real), rel=0.03)
        assert np.corrcoef(real, replayed)[0, 1] > 0.9
    quotes = [quote(n / 2, "won", 20.0, inquiry=each) for n, each in enumerate(asked[:60])]
    assert replay_of(quotes, shop).as_quoted.orders == 60


def test_the_period_is_the_last_year_of_dated_inquiries_unless_it_is_given():
    quotes = [quote(-3 * n) for n in range(200)] + [quote(30, undated=True)]
    history = History(quotes, [], [], MONDAY + timedelta(90))
    found, last = replay_inquiries(SAMPLE, history), MONDAY.date()
    assert (found.inquiries, found.last, found.first) == (122, last, last - timedelta(363))
    found = replay_inquiries(SAMPLE, history, last - timedelta(300), last - timedelta(3))
    assert found.inquiries == 100


@pytest.mark.parametrize(
    "quotes",
    [
        [],
        [quote(n) for n in range(49)],
        [quote(n / 10) for n in range(100)],
        [quote(n, "lost") for n in range(100)],
        [quote(n, undated=True) for n in range(100)],
    ],
)
def test_too_little_history_says_how_much_it_takes(quotes):
    found = replay_of(quotes)
    assert "50 dated inquiries over 20 working days, 20 of them won" in found.caution
    assert replay_wording.headline(found) == found.caution and not found.judges_the_desk
    assert replay_wording.table_rows(found) == replay_wording.caveats(found) == []


@pytest.mark.parametrize("stop_at", [0.05, 0.15, 0.6])
def test_it_can_be_cancelled(stop_at):
    shares = []

    def progress(share):
        shares.append(share)
        if share >= stop_at:
            raise Cancelled

    with pytest.raises(Cancelled):
        replay_inquiries(SAMPLE, history_of(SAMPLE), progress=progress)
    assert shares[0] == 0 and shares[-1] < stop_at + 0.3


@pytest.mark.parametrize(
    ("mean", "words"),
    [
        (41_234, "would have earned an estimated €29,000 to €54,000 more"),
        (-41_234, "would have earned an estimated €29,000 to €54,000 less"),
        (2_000, "No clear difference: an estimated €10,000 less to €14,000 more"),
    ],
)
def test_the_headline_gives_a_rounded_range_either_way(mean, words, qapp):
    found = replay_inquiries(SAMPLE, history_of(SAMPLE))
    found = changed(found, gain=changed(found.gain, mean=mean, half_width=12_345))
    assert replay_wording.headline(found).endswith(words)
    assert replay_wording.table_rows(found)[1][2] == f"€{round(found.with_desk.margin, -3):,.0f}"
