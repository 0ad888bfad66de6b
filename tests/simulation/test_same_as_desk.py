"""The compiled loop must quote what `Quoter` quotes."""

import dataclasses

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.model import acceptance, processing
from salesdesk.model.customer_class import SAFE_CHANCE, CustomerClass
from salesdesk.model.hours import Calendar, WeekHours
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.scenario import Scenario
from salesdesk.quoting.exact.backlog import Backlog
from salesdesk.quoting.exact.quoter import ExactQuoter
from salesdesk.quoting.solution import Solution
from salesdesk.quoting.work import split
from salesdesk.simulation.customers import answering_at_once, streams_of
from salesdesk.simulation.packing import CALENDAR_START
from salesdesk.simulation.rules import Rule
from salesdesk.simulation.simulator import Simulator
from tests.shops import solved, unfitted, with_classes

POINT = 0.01
JOBS = {
    "exponential": processing.ExponentialTime(1.0),
    "fixed": processing.FixedTime(0.8),
    "gamma": processing.GammaTime(1.1, 0.4),
    "wild gamma": processing.GammaTime(0.7, 1.6),
    "lognormal": processing.LognormalTime(0.9, 0.7),
    "uniform": processing.UniformTime(0.3, 1.5),
    "empirical": processing.EmpiricalTime(tuple(np.random.default_rng(0).gamma(3, 0.3, 300))),
}
CURVES = (
    acceptance.LinearCurve(1, 6),
    acceptance.QuadraticCurve(4, 12),
    acceptance.ExponentialCurve(2, 1.5),
    acceptance.LogisticCurve(6, 1, 0.9),
    acceptance.PointsCurve(((1, 1), (3, 0.55), (9, 0.5), (11, 0.1))),
)
SHORT_FRIDAYS = Calendar(WeekHours(*[("08:00-16:00",)] * 4, ("08:00-12:00",)), "Europe/Berlin")
SHOPS = {
    "plain": (((1, 1.0),), 0.0, None),
    "sizes and minimums": (((0.37, 0.3), (1, 0.4), (2.5, 0.3)), 0.8, None),
    "whole days": (((0.37, 0.3), (1, 0.4), (2.5, 0.3)), 0.8, SHORT_FRIDAYS),
}


def shop(job, sizes, minimum, calendar):
    classes = tuple(
        CustomerClass(f"c{i}", 0.12, 5.0 - 0.6 * i, 2.0 - 0.3 * i, curve, sizes, minimum * (i != 1))
        for i, curve in enumerate(CURVES)
    )
    return Scenario(processing=job, classes=classes, calendar=calendar, congestion_weight=0.9)


def random_book(scenario, rng):
    """The orders' streams, and the same book as the desk sees it. One in six has overrun."""
    streams, job = streams_of(scenario), scenario.processing
    picks = rng.integers(len(streams), size=rng.integers(7))
    customer_classes = [scenario.classes[streams[pick][0]] for pick in picks]
    sizes = np.array([streams[pick][1] for pick in picks], dtype=float)
    due_in = (sizes * rng.exponential(2 * job.mean, len(picks))).cumsum() - 0.5
    due_in[:1] = rng.uniform(-1, 9)
    share = 60 if rng.random() < 1 / 6 else rng.uniform(0, 1.1)
    return picks, Backlog(
        job,
        sizes,
        due_in,
        late_costs=sizes * [customer_class.late_cost for customer_class in customer_classes],
        min_on_time=np.array([customer_class.min_on_time for customer_class in customer_classes]),
        elapsed=float(share * max(job.cv**2, 1) ** (share > 2) * job.mean * sizes[:1].sum()),
    )


def simulated_quote(simulator, picks, backlog, asks, now):
    """The position, lead time and on-time chance given to a customer who takes any date."""
    customer = answering_at_once(
        np.array([now, np.inf]), np.full(2, asks), np.full(2, -1.0), np.zeros(2)
    )
    simulator.start(iter([customer]))
    orders, state = simulator.book[: len(picks)], simulator.state
    orders["due"], orders["duration"], orders["stream"] = now + backlog.due_in, 1e9, picks
    state["count"], state["started"] = len(picks), now - backlog.elapsed
    state["whole"], state["fraction"] = (part.sum() for part in split(backlog.sizes))
    customer.durations[0] = 5e8
    simulator.run_until(now)
    if state["count"] == len(picks):
        return None
    place = int(np.flatnonzero(simulator.book["duration"][: state["count"]] == 5e8)[0])
    order = simulator.book[place]
    return place + 1, order["due"] - now, order["on_time_chance"]


def with_minimums_moved(quoter, solution, policy, by):
    scenario, minimums = solution.scenario, quoter.backlog.min_on_time
    moved = [replace(k, min_on_time=k.min_on_time and k.min_on_time + by) for k in scenario.classes]
    solution = dataclasses.replace(solution, scenario=replace(scenario, classes=tuple(moved)))
    backlog = dataclasses.replace(quoter.backlog, min_on_time=minimums + by * (minimums > 0))
    return ExactQuoter(solution, backlog, quoter.inquiry, policy, quoter.dates)


@pytest.mark.parametrize("features", SHOPS)
@pytest.mark.parametrize("job", JOBS)
def test_the_loop_quotes_as_the_desk_does(job, features, books=30):
    scenario = shop(JOBS[job], *SHOPS[features])
    solution = unfitted(scenario)
    time, streams, rng = scenario.time, streams_of(scenario), np.random.default_rng(4)
    simulators = {policy: Simulator(scenario, Rule(policy)) for policy in ("h2", "h1", "fcfs")}
    quoted = 0
    for policy in rng.choice(["h2", "h2", "h1", "fcfs"], books):
        picks, backlog = random_book(scenario, rng)
        asks, now = int(rng.integers(len(streams))), rng.uniform(0, 30)
        customer_class = scenario.classes[streams[asks][0]]
        inquiry = make_inquiry(scenario, customer_class.name, size=streams[asks][1])
        moment = time.after(time.local(CALENDAR_START), now)
        dates = time.day_ends(moment, 30) if time.whole_days else None
        quoter = ExactQuoter(solution, backlog, inquiry, policy, dates)
        # An offer that sits on a minimum may fall on either side of it in the two routines.
        strict, lenient = (
            with_minimums_moved(quoter, solution, policy, by) for by in (POINT, -POINT)
        )
        least, most = (q.best.expected_gain if q.best else 0.0 for q in (strict, lenient))
        money = (0.002 if job == "exponential" else 0.01) * inquiry.revenue

        quote = simulated_quote(simulators[policy], picks, backlog, asks, now)
        if quote is None:
            assert least < money
            continue
        quoted += 1
        position, lead_time, on_time = quote
        # Rounding must not put a date just before a fixed finish, or just past a curve's end.
        offer = lenient.named(min(lead_time + 1e-7, customer_class.acceptance.horizon), position)
        assert least - money < offer.expected_gain < most + money
        assert on_time == pytest.approx(offer.on_time_probability, abs=POINT)
        assert not offer.below_minimum and not offer.harms_others
        assert (backlog.due_in[position - 1 :] > lead_time - 1e-6).all()
        if policy == "fcfs":
            assert position == len(picks) + 1
        else:
            assert (backlog.due_in[1 : position - 1] < lead_time + 1e-6).all()
        if dates is not None:
            assert np.abs(dates - lead_time).min() < 1e-6
    assert quoted > books / 3


@pytest.mark.parametrize("features", SHOPS)
def test_a_key_account_gets_the_first_safe_date_where_none_pays(features):
    scenario = with_classes(shop(JOBS["gamma"], *SHOPS[features]), revenue=0.0, always_quote=True)
    scenario = replace(scenario, policy="h1")
    solution, time = Solution(scenario, solved("case1").centres), scenario.time
    streams, rng = streams_of(scenario), np.random.default_rng(5)
    simulator = Simulator(scenario, Rule("h1"))
    for _ in range(25):
        picks, backlog = random_book(scenario, rng)
        asks, now = int(rng.integers(len(streams))), rng.uniform(0, 30)
        inquiry = make_inquiry(scenario, f"c{streams[asks][0]}", size=streams[asks][1])
        moment = time.after(time.local(CALENDAR_START), now)
        dates = time.day_ends(moment, 80) if time.whole_days else None
        quoter = ExactQuoter(solution, backlog, inquiry, "h1", dates)
        offers = quoter.along(np.arange(0, 80, 0.01) if dates is None else dates)
        first_safe = offers.lead_time[offers.keeps_minimums & (offers.on_time >= SAFE_CHANCE)][0]
        _, lead_time, on_time = simulated_quote(simulator, picks, backlog, asks, now)
        assert lead_time == pytest.approx(first_safe, abs=0.03)
        assert on_time >= SAFE_CHANCE - 1e-6
