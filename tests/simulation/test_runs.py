import itertools
import math
import tracemalloc

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk.model.acceptance import LinearCurve, PointsCurve
from salesdesk.model.processing import FixedTime
from salesdesk.model.scenario_file import load_bundled
from salesdesk.simulation import runs
from salesdesk.simulation.customers import answering_at_once
from salesdesk.simulation.kernel.layout import MOST_QUEUED
from salesdesk.simulation.runs import Estimate, Rule, compare, constant_lead_time, simulate
from salesdesk.simulation.simulator import Simulator
from salesdesk.simulation.variants import Variant
from salesdesk.support.errors import InputError
from salesdesk.support.progress import Cancelled
from tests.shops import with_classes

CASE1, SAMPLE = load_bundled("case1"), load_bundled("sample")
EVERY_RULE = [*runs.RULE_NAMES[:-1], constant_lead_time(3)]


def test_a_seed_fixes_the_result_and_every_rule_meets_the_same_customers():
    first, again = (compare(CASE1, ["h2", "w1", "cons"], seed=7) for _ in range(2))
    assert [each.profits.tolist() for each in first] == [each.profits.tolist() for each in again]
    assert len({each.classes["urgent"].inquiries for each in first}) == 1
    assert simulate(CASE1, "w1", seed=7).profits.tolist() == first[1].profits.tolist()
    assert simulate(CASE1, seed=8).profit.mean != first[0].profit.mean


@pytest.mark.parametrize("rule", [Rule("h2"), Rule("state", 1.0), Rule("w2", 1.0, 0.1)])
def test_no_rule_sees_how_long_an_order_will_really_take(rule):
    def dates(duration):
        simulator = Simulator(SAMPLE, rule)
        arrivals, streams = np.array([0.1, 0.2, 0.3, np.inf]), np.array([4, 1, 6, 0])
        simulator.start(
            iter([answering_at_once(arrivals, streams, np.zeros(4), np.full(4, duration))])
        )
        simulator.run_until(0.3)
        assert simulator.state["count"] == 3
        return simulator.book["due"][:3].tolist()

    assert dates(0.5) == dates(50.0)


def test_a_standard_lead_time_is_rounded_up_to_a_date():
    assert simulate(SAMPLE, "standard").lead_time == pytest.approx(10.5, abs=0.02)
    exact = replace(SAMPLE, calendar=None)
    assert simulate(exact, "standard").lead_time == pytest.approx(10)


def test_h2_has_the_desks_congestion_weight():
    weighted = simulate(replace(CASE1, congestion_weight=0.7)).profits.tolist()
    assert weighted == simulate(CASE1, Rule("tuned", 0.7)).profits.tolist()
    assert weighted != simulate(CASE1).profits.tolist()


def test_a_rule_quotes_by_its_beliefs_and_earns_by_the_truth():
    right = simulate(CASE1, days=20_000)
    wrong = simulate(CASE1, days=20_000, believed=Variant(patience=2).of(CASE1))
    assert wrong.inquiries == right.inquiries
    assert wrong.win_rate < right.win_rate
    assert runs.difference(wrong, right).high < 0
    rich = simulate(CASE1, believed=Variant(margins=2, late_costs=2).of(CASE1))
    assert rich.profit.mean == pytest.approx(simulate(CASE1).profit.mean, rel=1e-3)
    with pytest.raises(InputError, match="no class “urgent”"):
        simulate(CASE1, believed=SAMPLE)


def test_the_best_constant_beats_its_neighbours():
    best = runs.best_constant_lead_time(SAMPLE)
    assert best.rule.constant.is_integer()
    for days in range(20):
        assert simulate(SAMPLE, constant_lead_time(days)).profit.mean <= best.profit.mean


def test_a_trace_is_one_run_of_the_simulation():
    race = [runs.trace(SAMPLE, rule, days=4000, frames=50, run=1) for rule in ("h2", "standard")]
    assert race[0].inquiries.tolist() == race[1].inquiries.tolist()
    for trace in race:
        assert (trace.won == trace.on_time + trace.late + trace.queue).all()
        whole = simulate(SAMPLE, trace.rule, days=4000, runs=2)
        assert trace.profit[-1] == pytest.approx(whole.profits[1])


@pytest.mark.parametrize("rule", [constant_lead_time(0), Rule("w1", 0.0, 0.3)])
def test_an_endless_queue_is_capped_and_flagged(rule):
    busy = Variant(demand=2).of(CASE1)
    outcome = simulate(busy, rule, days=100_000, runs=1)
    assert outcome.overloaded
    assert MOST_QUEUED - 20 < outcome.won - outcome.delivered <= MOST_QUEUED
    assert simulate(busy, constant_lead_time(0), days=200).overloaded
    assert not simulate(busy).overloaded


@pytest.mark.parametrize(
    "shop",
    [
        with_classes(CASE1, arrival_rate=0.0),
        with_classes(CASE1, revenue=0.0),
        with_classes(CASE1, acceptance=PointsCurve(((0.0, 0.0),))),
        with_classes(CASE1, late_cost=0.0, min_on_time=0.9),
        with_classes(CASE1, arrival_rate=0.01, sizes=((0.001, 0.5), (40, 0.5))),
        with_classes(replace(CASE1, processing=FixedTime(1)), acceptance=LinearCurve(20, 21)),
    ],
    ids=["no demand", "no margin", "no buyers", "free lateness", "odd sizes", "never late"],
)
def test_odd_shops_give_finite_figures(shop):
    for outcome in compare(shop, [rule for rule in EVERY_RULE if rule != "tuned"], days=300):
        assert math.isfinite(outcome.profit.low + outcome.tardiness + outcome.lead_time)
        assert 0 <= outcome.utilization <= 1
        assert outcome.delivered <= outcome.won <= outcome.inquiries


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"days": 0}, "days: must be at least 1"),
        ({"days": math.nan}, "days: must be a finite number"),
        ({"runs": 10**400}, "runs: must be at most"),
        ({"days": 1e7, "runs": 100}, "use fewer days or runs"),
        ({"seed": -1}, "seed"),
        ({"rule": "h3"}, "no rule “h3”"),
    ],
)
def test_absurd_requests_are_refused(options, cause):
    with pytest.raises(InputError, match=cause):
        simulate(CASE1, **options)


@pytest.mark.parametrize("rule", ["h2", "tuned", "w2"])
def test_progress_rises_to_the_end_and_can_cancel(rule):
    shares = []
    simulate(CASE1, rule, days=20_000, runs=2, progress=shares.append)
    assert all(after > before - 1e-9 for before, after in itertools.pairwise(shares))
    assert shares[-1] == pytest.approx(1)

    def cancel(share):
        if share > 0.25:
            raise Cancelled

    with pytest.raises(Cancelled):
        simulate(CASE1, rule, days=1e6, runs=1, progress=cancel)


def test_memory_does_not_grow_with_the_days():
    def peak(days):
        tracemalloc.start()
        simulate(CASE1, days=days, runs=1)
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    simulate(CASE1)
    assert peak(1_000_000) < 1.1 * peak(10_000)


def test_an_estimate_has_students_interval():
    assert Estimate.of([1, 2, 3]).half_width == pytest.approx(4.3027 / math.sqrt(3), rel=1e-4)
    assert not Estimate.of([5]).beyond_noise
