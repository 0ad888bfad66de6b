"""Shops with routes, against closed forms and an independent model."""

import json
import math
import threading
from pathlib import Path

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.model.acceptance import LinearCurve, PointsCurve
from salesdesk.model.centres import WorkCentre
from salesdesk.model.customer_class import CustomerClass
from salesdesk.model.processing import ExponentialTime, FixedTime
from salesdesk.model.routes import Route, RouteStep
from salesdesk.model.scenario import Scenario
from salesdesk.model.scenario_file import load_bundled
from salesdesk.simulation import runs
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.runs import Rule, compare, constant_lead_time, simulate
from salesdesk.support.errors import InputError
from salesdesk.support.progress import Cancelled
from tests.shops import with_classes

STUDY = json.loads((Path(__file__).parents[1] / "reference" / "routed_study.json").read_text())
SHOP, MILLS = load_bundled("machine_shop"), load_bundled("three_mills")


@pytest.mark.parametrize("name", STUDY)
@pytest.mark.parametrize("rule", ["standard", "loading"])
def test_the_rivals_earn_what_the_independent_model_found(name, rule):
    known = STUDY[name][rule]
    outcome = simulate(load_bundled(name), Rule(rule, known["constant"]), days=10_000, runs=4)
    assert outcome.profit_over(1).mean == pytest.approx(known["profit_per_day"], rel=0.03)
    on_time = {name: figures.on_time for name, figures in outcome.classes.items()}
    assert on_time == pytest.approx(known["on_time"], abs=0.025)


def test_the_rivals_best_constants_are_found():
    standard, loading, by_class = compare(
        MILLS, ["standard", "loading", "by_class"], days=3000, runs=4
    )
    assert standard.rule.constant == STUDY["three_mills"]["standard"]["constant"]
    assert loading.rule.constant == pytest.approx(2, abs=0.7)
    days = dict(by_class.rule.lead_times)
    assert days["rush"] < days["standard"]
    assert runs.difference(by_class, standard).low > 0


def test_two_exponential_branches_end_after_one_and_a_half_and_their_join_follows():
    steps = (
        RouteStep(at="A", days=1),
        RouteStep(wait="Bought", days=1, cv=1, after=()),
        RouteStep(at="A", days=1, after=(1, 2)),
        RouteStep(wait="Paper", days=0.001, after=()),
    )
    shop = Scenario(
        processing=ExponentialTime(1.0),
        work_centres=(WorkCentre("A", 20),),
        routes=(Route("unit", steps),),
        classes=(CustomerClass("all", 1.0, 1.0, 1.0, LinearCurve(50, 60)),),
    )
    outcome = simulate(shop, constant_lead_time(0), days=20_000, runs=4)
    assert outcome.tardiness == pytest.approx(1.5 + 1, rel=0.01)
    assert outcome.centres["A"].utilization == pytest.approx(2 / 20, rel=0.02)


def test_a_line_of_centres_gives_the_mmm_values():
    # In a line of M/M/m queues each sees Poisson arrivals, whatever the waits between them.
    steps = (
        RouteStep(at="A", days=1),
        RouteStep(wait="W", days=2, cv=1),
        RouteStep(at="B", days=1),
    )
    shop = Scenario(
        processing=ExponentialTime(1.0),
        work_centres=(WorkCentre("A", 2), WorkCentre("B", hours_a_day=16)),
        routes=(Route("line", steps),),
        classes=(CustomerClass("all", 1.0, 1.0, 1.0, LinearCurve(50, 60)),),
        calendar=replace(SHOP.calendar, promise="exact"),
    )
    outcome = simulate(shop, constant_lead_time(0), days=40_000, runs=4)
    first, second = outcome.centres.values()
    assert (first.utilization, second.utilization) == pytest.approx((0.5, 0.5), abs=0.005)
    assert (first.queue_time, second.queue_time) == pytest.approx((1 / 3, 1 / 2), rel=0.05)
    assert outcome.tardiness == pytest.approx(4 / 3 + 2 + 1, rel=0.015)


@pytest.mark.parametrize(
    "rule", [Rule("loading", 1.0), Rule("by_class", None, lead_times=(("a", 3.0), ("b", 9.0)))]
)
def test_one_centre_of_one_machine_is_the_shop_of_one_machine(rule):
    classes = tuple(CustomerClass(name, 0.4, 5.0, 1.0, LinearCurve(2, 20)) for name in "ab")
    plain = Scenario(processing=FixedTime(1.0), classes=classes)
    route = Route("only", (RouteStep(at="A", days=1),))
    routed = replace(plain, work_centres=(WorkCentre("A"),), routes=(route,))
    one, other = (simulate(shop, rule, days=3000, runs=2) for shop in (plain, routed))
    assert one.profits == pytest.approx(other.profits)
    assert vars(one.centres[one.bottleneck]) == pytest.approx(vars(other.centres["A"]))


@pytest.mark.parametrize(("name", "days"), [("machine_shop", 200), ("sample", 3000)])
def test_threads_parts_and_observing_do_not_change_the_result(name, days):
    shop, plan = load_bundled(name), RunPlan(days, 5)
    alone, shared = (run_rule(shop, Rule("h2"), plan, threads=count) for count in (1, 3))
    first, second = (run_rule(shop, Rule("h2"), part) for part in plan.observing(shop).parts(3))
    for outcome in (shared, first.merged(second)):
        assert outcome.profits.tolist() == alone.profits.tolist()
        assert (outcome.classes, outcome.centres) == (alone.classes, alone.centres)
    with pytest.raises(ValueError, match="same shop"):
        alone.merged(run_rule(shop, Rule("loading", 1.0), plan))


def test_cancelling_stops_every_thread():
    callers = set()

    def cancel(share):
        callers.add(threading.current_thread())
        if share > 0.2:
            raise Cancelled

    with pytest.raises(Cancelled):
        run_rule(MILLS, Rule("h1"), RunPlan(1e7, 2), progress=cancel, threads=2)
    assert callers == {threading.current_thread()}
    assert not [each for each in threading.enumerate() if each.name.startswith("salesdesk-runs")]


def test_a_trace_is_one_run_of_the_simulation():
    trace = runs.trace(SHOP, "h2", days=150, frames=30, run=1)
    assert (trace.won == trace.on_time + trace.late + trace.queue).all()
    assert trace.profit[-1] == pytest.approx(simulate(SHOP, days=150, runs=2).profits[1])


def test_a_rule_quotes_by_the_times_that_it_believes():
    hasty = replace(MILLS, routes=(Route("Milled", (RouteStep(at="Mills", days=1.5),)),))
    right, wrong = (simulate(MILLS, "h1", days=150, believed=each) for each in (MILLS, hasty))
    assert wrong.inquiries == right.inquiries
    assert wrong.on_time < right.on_time - 0.2
    with pytest.raises(InputError, match="work_centres"):
        simulate(MILLS, believed=SHOP)


@pytest.mark.parametrize("rule", ["cons", "state", "w1", "w2"])
def test_the_papers_other_rules_need_one_machine(rule):
    with pytest.raises(InputError, match=f"“{rule}” needs a shop of one machine"):
        compare(SHOP, ["h2", rule])


def test_an_endless_queue_is_capped_and_flagged():
    outcome = simulate(MILLS, constant_lead_time(0), days=5000, runs=1)
    assert outcome.overloaded and outcome.declined
    assert outcome.centres["Mills"].utilization == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    "shop",
    [
        with_classes(MILLS, arrival_rate=0.0),
        with_classes(MILLS, revenue=0.0, always_quote=True),
        with_classes(MILLS, acceptance=PointsCurve(((0.0, 0.0),)), always_quote=True),
        with_classes(MILLS, arrival_rate=0.01, acceptance=LinearCurve(300, 900)),
        replace(MILLS, processing=FixedTime(3.0), calendar=None),
    ],
    ids=["no demand", "no margin", "no buyers", "years of patience", "never late"],
)
def test_odd_shops_give_finite_figures(shop):
    for outcome in compare(shop, ["h1", "loading", "by_class"], days=100, runs=2, observed=True):
        assert math.isfinite(outcome.profit.low + outcome.tardiness + outcome.lead_time)
        assert 0 <= outcome.utilization <= 1
        assert outcome.delivered <= outcome.won <= outcome.inquiries
        assert np.isfinite(outcome.observations["chance"]).all()
