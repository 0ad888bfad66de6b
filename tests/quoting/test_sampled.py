"""The sampled forecaster against exact answers, and the properties of what it plays."""

from datetime import timedelta
from itertools import pairwise

import numpy as np
import pytest
from msgspec.structs import replace
from scipy.integrate import quad
from scipy.special import gammainc

from salesdesk import load_scenario
from salesdesk.floor.shop_floor import ShopFloor, mean_days
from salesdesk.model import processing as times
from salesdesk.model.centres import WorkCentre
from salesdesk.model.order_book import Stop
from salesdesk.model.routes import Step
from salesdesk.model.starting_order import StartingOrder
from salesdesk.quoting import risk
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.causes import causes
from salesdesk.quoting.sampled import futures, packing
from salesdesk.quoting.sampled.book import SampledBook
from salesdesk.quoting.sampled.kernel.layout import LAST, TIME, WAIT
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.work_list import work_lists
from tests.routed_shops import as_centre, machine_shop, random_routed_orders
from tests.shops import MONDAY, advice_for, situation_of, solved, unsolved

JOBS = [
    times.ExponentialTime(1.0),
    times.GammaTime(1.0, 0.4),
    times.LognormalTime(1.0, 0.6),
    times.UniformTime(0.4, 1.6),
    times.EmpiricalTime((0.45, 0.8, 1.0, 1.9)),
    times.FixedTime(1.0),
]


def shop_situation(count=14, seed=1, policy=None, stops=(), samples=None):
    orders = machine_shop(count, seed).orders
    situation = situation_of(solved("machine_shop"), orders, policy, samples=samples)
    return situation.with_book(replace(situation.book, stops=tuple(stops)))


def days(count):
    return load_scenario("machine_shop").time.after(MONDAY, count)


@pytest.mark.parametrize("job", JOBS, ids=lambda job: type(job).__name__)
@pytest.mark.parametrize("elapsed", [0.0, 0.7, 30.0], ids=["fresh", "running", "overrun"])
def test_on_one_machine_it_agrees_with_the_exact_answer(job, elapsed):
    paper = replace(load_scenario("three_classes"), processing=job)
    orders = [
        StartingOrder("rush", 1.1, elapsed, size=1.5),
        StartingOrder("standard", 2.6),
        StartingOrder("rush", 3.3, size=0.5),
        StartingOrder("economy", 7.2, size=2),
    ]
    exact, sampled = (
        advice_for(situation_of(unsolved(shop), orders, "h1", samples=20_000), "standard")
        for shop in (paper, as_centre(paper))
    )
    assert (exact.is_sampled, sampled.is_sampled) == (False, True)
    money = 0.01 * exact.inquiry.revenue
    assert np.allclose(sampled.forecaster.standing, exact.forecaster.standing, atol=0.02)
    lead_times = np.array([0.5, 2.05, 3.05, 5.05, 8.05])
    wanted, got = (advice.quoter.along(lead_times) for advice in (exact, sampled))
    assert got.on_time == pytest.approx(wanted.on_time, abs=0.015)
    assert got.worth == pytest.approx(wanted.worth, abs=2 * money)
    assert sampled.expected_gain == pytest.approx(exact.expected_gain, abs=money)


@pytest.mark.parametrize(("machines", "ahead"), [(1, 3), (3, 2), (3, 7), (50, 90)])
def test_like_machines_with_exponential_times_follow_the_formula(machines, ahead):
    """In M/M/m, the order waits for k − m + 1 finishes, which come at the rate m."""
    shop = as_centre(load_scenario("case1"), machines)
    orders = [StartingOrder("patient", 0, 0.3 if n < machines else None) for n in range(ahead)]
    advice = advice_for(situation_of(unsolved(shop), orders, "fcfs", samples=20_000), "patient")
    finishes, mean = max(ahead - machines + 1, 0), shop.processing.mean

    def done_by(day):
        def density(own):
            waited = gammainc(finishes, machines * (day - own) / mean) if finishes else 1.0
            return np.exp(-own / mean) / mean * waited

        return quad(density, 0, day)[0]

    expected = mean * (finishes / machines + 1)
    for day in (0.5 * expected, expected, 2 * expected):
        assert advice.quoter.at(day).on_time_probability == pytest.approx(done_by(day), abs=0.012)
    lateness = advice.quoter.at(0.0).late_cost / advice.inquiry.late_cost
    assert lateness == pytest.approx(expected, rel=0.02)


@pytest.mark.parametrize("shape", [0.05, 1.0, 6.25, 400.0])
@pytest.mark.parametrize("deviations", [-5, 0.5, 3, 9])
def test_what_remains_of_a_gamma_has_the_right_mean(shape, deviations):
    elapsed = max(shape + deviations * np.sqrt(shape), 0.0)
    step = np.array([(shape, 1.0, 1.0, 0.0, elapsed, 0.0, 0, 5)], TIME)
    left = futures.draw(times.GammaTime(1, 1), step, 40_000)
    survival, excess = times.gamma_tail(shape, 1.0, np.array([elapsed]))
    assert left.mean() == pytest.approx(excess[0] / survival[0], abs=4 * left.std() / 200)


@pytest.mark.parametrize("seed", range(6))
def test_no_machine_does_two_things_at_once_and_steps_keep_their_order(seed):
    shop = load_scenario(["machine_shop", "six_machines"][seed % 2])
    orders = random_routed_orders(shop, np.random.default_rng(seed), 80)
    situation = situation_of(unsolved(shop), orders)
    stop = Stop(days(seed / 2), days(seed / 2 + 4), centre=shop.work_centres[0].name, machine=1)
    book = replace(situation.book, stops=(stop,))
    sampled = SampledBook(shop, book, MONDAY, "h2", situation.forecaster.due_in, 10)
    steps = sampled.book.steps
    for drawn in sampled.futures:
        played = futures.play_once(sampled.book, drawn, np.zeros(0), LAST)
        assert (played.ends - played.starts >= drawn - 1e-9).all()
        for index, step in enumerate(steps):
            following = sampled.book.links[step["first_link"] : step["end_link"]]
            assert (played.starts[following] >= played.ends[index] - 1e-9).all()
        lanes = {}
        for index in np.flatnonzero(steps["centre"] != WAIT):
            lane = (steps["centre"][index], played.machines[index])
            lanes.setdefault(lane, []).append((played.starts[index], played.ends[index]))
        for (centre, machine), spans in lanes.items():
            assert machine < shop.work_centres[centre].machines
            assert all(a[1] <= b[0] + 1e-9 for a, b in pairwise(sorted(spans)))
        assert not [s for s, _ in lanes[0, 0] if seed / 2 < s < seed / 2 + 4 - 1e-9]


@pytest.mark.parametrize("policy", ["h2", "fcfs"])
@pytest.mark.parametrize("seed", range(4))
def test_the_compiled_forecast_and_the_shop_floor_work_the_same_sequence(seed, policy):
    shop = replace(machine_shop(30, seed), processing=times.FixedTime(1.0), policy=policy)
    fixed = [replace(r, steps=tuple(replace(s, cv=0) for s in r.steps)) for r in shop.routes]
    shop = replace(shop, routes=tuple(fixed))
    shop = replace(shop, orders=tuple(replace(o, size=max(o.size, 1)) for o in shop.orders))
    situation = situation_of(unsolved(shop))
    stops = (Stop(days(1.1), days(3.3), centre="Mills", machine=2),)
    situation = situation.with_book(replace(situation.book, stops=stops[: seed % 2]))
    floor = ShopFloor(shop, situation.book)
    list(floor.run_until(days(200), lambda _, operation: mean_days(shop, operation)))
    worked = {o.reference: shop.time.days_between(MONDAY, o.finished_at) for o in floor.finished}
    played = {row.order.reference: row.finish for row in risk.forecast(situation)}
    assert worked == pytest.approx(played, abs=1e-4)


def test_a_later_material_date_never_makes_a_lone_order_earlier():
    empty = shop_situation(0)
    finishes, quoted = [], []
    for ready in np.linspace(0, 9, 13):
        advice = advice_for(empty, "jobbing", route="Anodised", ready=days(ready))
        finishes.append(advice.quoter.timings(advice.best)[-1].spans[-1].end)
        quoted.append(advice.best.lead_time)
    assert np.diff(finishes) == pytest.approx(0.75)
    assert quoted == sorted(quoted)


def test_the_same_book_gives_the_same_figures_everywhere():
    times_of = np.array([(6.25, 0.16, 1.0, 0.0, 0.0, 0.0, 0, 12345)], TIME)
    drawn = futures.draw(times.GammaTime(1, 0.4), times_of, 3).ravel()
    assert drawn == pytest.approx([0.9144353933, 0.8138116382, 0.7405528597], abs=1e-9)
    first, second = (advice_for(shop_situation(), "jobbing").best for _ in range(2))
    assert first == second


def test_an_orders_draws_do_not_depend_on_the_rest_of_the_book():
    situation = shop_situation()
    last = situation.book.orders[-1]
    whole, alone = (
        futures.draw(situation.scenario.processing, steps.times, 50)
        for book in (situation.book, replace(situation.book, orders=(last,)))
        for steps in [packing.pack_orders(situation.scenario, book, MONDAY)]
    )
    assert (whole[:, -alone.shape[1] :] == alone).all()


@pytest.mark.parametrize("seed", range(3))
def test_the_search_finds_the_best_of_all_dates(seed):
    situation = shop_situation(20, seed)
    for customer_class in situation.scenario.classes:
        advice, one_by_one = (advice_for(situation, customer_class.name) for _ in range(2))
        offers = [one_by_one.quoter.at(day) for day in one_by_one.quoter.dates[:34]]
        best = max([offer.expected_gain for offer in offers if offer.keeps_minimums] + [0])
        # The search takes for granted that a later date displaces no more, which noise can upset.
        displaced = np.array([offer.displacement_cost for offer in offers if offer.keeps_minimums])
        upset = (displaced - np.minimum.accumulate(displaced)).max(initial=0.0)
        assert best - upset - 1e-6 <= advice.expected_gain <= best + 1e-6


def test_with_exact_promises_a_fine_grid_finds_nothing_better():
    shop = replace(machine_shop(12), calendar=None)
    advice = advice_for(situation_of(unsolved(shop), policy="h1"), "jobbing")
    offers = advice.quoter.along(np.linspace(0, 24, 500))
    best = offers.gain[offers.keeps_minimums].max()
    assert advice.expected_gain == pytest.approx(best, rel=0.003)


def test_under_fcfs_the_date_does_not_change_the_orders_place():
    advice = advice_for(shop_situation(20, policy="fcfs"), "rush")
    offers = advice.quoter.along(advice.quoter.dates[:12])
    assert np.ptp(offers.displacement_cost) == 0
    assert (offers.ahead == 20).all()


def test_one_machine_down_holds_up_only_its_own_order():
    shop = replace(as_centre(load_scenario("case1"), 2), processing=times.FixedTime(1.0))
    orders = [StartingOrder("patient", 5, 0.5), StartingOrder("patient", 5, 0.0)]
    situation = situation_of(unsolved(shop), [*orders, StartingOrder("patient", 6)])

    def finishes(since, until):
        stop = Stop(MONDAY + timedelta(since), MONDAY + timedelta(until), "", "Mills", 1)
        stopped = situation.with_book(replace(situation.book, stops=(stop,)))
        return [row.finish for row in risk.forecast(stopped)]

    assert finishes(0, 3) == pytest.approx([3.5, 1.0, 2.0])
    assert finishes(1, 3) == pytest.approx([0.5, 1.0, 3.5])
    assert finishes(0.5, 3) == pytest.approx([0.5, 1.0, 2.0])


def test_a_centre_with_two_shifts_takes_half_the_days():
    shop = machine_shop()
    shop = replace(shop, work_centres=(WorkCentre("Mills", 3, 16), *shop.work_centres[1:]))
    advice = advice_for(situation_of(unsolved(shop)), "jobbing", steps=[Step(at="mills", hours=32)])
    assert advice.quoter.timings(advice.best)[-1].spans[0].end == pytest.approx(2, rel=0.03)


def test_a_long_job_is_not_shared_among_the_machines():
    advice = advice_for(shop_situation(0), "jobbing", steps=[Step(at="Mills", hours=40)])
    assert advice.quoter.at(3).on_time_probability < 0.02
    assert advice.best.lead_time > 5.5


def test_a_shop_of_one_machine_takes_material_transit_and_a_later_stop():
    situation = situation_of(solved("sample"), [])
    time = situation.time
    plain = advice_for(situation, "Standard")
    waiting = advice_for(situation, "Standard", ready=time.after(MONDAY, 2), transit=3)
    assert waiting.quoter.at(6.2).on_time_probability == pytest.approx(
        plain.quoter.at(1.2).on_time_probability, abs=0.04
    )
    due = waiting.promise(waiting.best)
    assert time.days_between(waiting.ships_by(due).at, due.at) == pytest.approx(3)
    stop = Stop(time.after(MONDAY, 0.1), time.after(MONDAY, 4.1))
    stopped = Advice(situation.with_book(replace(situation.book, stops=(stop,))), plain.inquiry)
    assert stopped.quoter.at(4.0).on_time_probability == 0


def test_the_cause_of_a_date_is_named_in_order():
    advice = advice_for(shop_situation(0), "jobbing", route="Anodised", ready=days(4))
    found = causes(advice, advice.best)
    assert [(cause.spent_on, cause.name) for cause in found] == [
        ("wait", "Material"),
        ("work", "Mills"),
        ("wait", "Anodising"),
    ]
    assert (found[0].until, found[2].days) == (days(4), pytest.approx(5, abs=0.1))


def test_the_timeline_with_an_offer_is_the_book_once_it_is_booked():
    situation = shop_situation(20, samples=5000)
    advice = advice_for(situation, "rush")
    preview = risk.forecast_with(advice, advice.quoter.at(3.75))
    (ghost,) = (row.order for row in preview if row.is_offer)
    book = replace(situation.book, orders=(*situation.book.orders, ghost))
    booked = risk.forecast(Situation.at(situation.solution, book, MONDAY, samples=5000))
    assert [row.order for row in preview] == [row.order for row in booked]
    assert [r.finish for r in preview] == pytest.approx([r.finish for r in booked], abs=0.06)


def test_a_work_list_has_every_step_of_its_centre_and_the_queue_by_step_due_date():
    situation = shop_situation(25)
    for centre, tasks in work_lists(situation):
        bound_here = [
            step
            for order in situation.book.orders
            for step in order.inquiry.steps[order.present.number - 1 :]
            if step.at == centre.name
        ]
        states = [task.state for task in tasks]
        assert len(tasks) == len(bound_here)
        assert states == sorted(states, key=["running", "queued", "coming"].index)
        assert states.count("running") == centre.machines or "queued" not in states
        queue = [task.step_due for task in tasks if task.state == "queued"]
        assert queue == sorted(queue)
