"""Steps that branch and join: closed forms, and the properties of what is played."""

from itertools import pairwise

import numpy as np
import pytest
from msgspec.structs import replace

from salesdesk import load_scenario
from salesdesk.floor.shop_floor import ShopFloor, mean_days
from salesdesk.model.lines import RfqLine
from salesdesk.model.order_book import Stop
from salesdesk.model.processing import FixedTime
from salesdesk.model.routes import ProductStep, Step
from salesdesk.model.starting_order import StartingOrder
from salesdesk.model.step_graph import predecessors
from salesdesk.quoting import risk
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.causes import causes, deciding_line
from salesdesk.quoting.lots import better_in_lots
from salesdesk.quoting.sampled import futures, packing
from salesdesk.quoting.sampled.book import SampledBook
from salesdesk.quoting.work_list import work_lists
from tests.routed_shops import as_centre, random_branching_orders, random_steps, rfq_lines
from tests.shops import MONDAY, advice_for, situation_of, solved, unsolved

SHOP = load_scenario("machine_shop")
FIXED = replace(SHOP, processing=FixedTime(1.0))


def finish_of(advice):
    return advice.quoter.timings(advice.quoter.at(50.0))[-1].finish


def line(part, *steps, **more):
    return RfqLine(part=part, steps=tuple(steps), **more)


@pytest.mark.parametrize(("machines", "mean"), [(2, 1.5), (1, 2.0)])
def test_two_exponential_branches_of_mean_one(machines, mean):
    shop = as_centre(load_scenario("case1"), machines)
    day = shop.time.hours_a_day * shop.processing.mean
    steps = [Step(at="Mills", hours=day), Step(at="Mills", hours=day, after=())]
    situation = situation_of(unsolved(shop), [], "h1", samples=40_000)
    advice = advice_for(situation, "patient", steps=steps)
    assert finish_of(advice) == pytest.approx(mean * shop.processing.mean, rel=0.015)
    within_two = (1 - np.exp(-2)) ** 2 if machines == 2 else 1 - 3 * np.exp(-2)
    chance = advice.quoter.at(2 * shop.processing.mean).on_time_probability
    assert chance == pytest.approx(within_two, abs=0.01)


def test_a_line_that_shares_no_machine_with_another_does_not_delay_it():
    queue = [StartingOrder("jobbing", 3, steps=(Step(at="Mills", hours=12),))] * 5
    situation = situation_of(solved("machine_shop"), queue)
    milled = line("A", ProductStep(at="Mills", setup_hours=10))
    turned = line("B", ProductStep(at="Lathes", setup_hours=60))
    alone, together = (
        advice.quoter.timings(advice.quoter.at(20.0))[-1].spans
        for advice in (
            advice_for(situation, "jobbing", lines=n) for n in ([milled], [milled, turned])
        )
    )
    assert alone[0].start > 1
    assert (together[0], together[1].start) == (alone[0], 0)


def test_three_parts_on_three_free_mills_take_what_the_slowest_takes():
    situation = situation_of(unsolved(FIXED), [], "h1")
    lines = [line(f"P{n}", ProductStep(at="Mills", setup_hours=8 * n)) for n in (3, 4, 5)]
    assert finish_of(advice_for(situation, "jobbing", lines=lines)) == pytest.approx(5)
    assert finish_of(advice_for(situation, "jobbing", lines=[*lines, lines[0]])) == pytest.approx(6)


def test_a_bought_part_is_waited_for_beside_the_machining_and_named_as_the_cause():
    advice = advice_for(situation_of(unsolved(FIXED), [], "h1"), "jobbing", lines=rfq_lines()[1:2])
    assert finish_of(advice) == pytest.approx(6 + 2 / 8)
    assert [cause.name for cause in causes(advice, advice.best)] == ["Gearbox"]


def test_the_cause_follows_the_line_that_decides():
    situation = situation_of(unsolved(FIXED), [], "h1")
    short = line("A", ProductStep(wait="Bar", days=1), ProductStep(at="Mills", setup_hours=8))
    long = line("B", ProductStep(at="Lathes", setup_hours=40))
    for lines, deciding in (([short, long], 2), ([long, short], 1)):
        advice = advice_for(situation, "jobbing", lines=lines, transit=1)
        assert deciding_line(advice, advice.best) == deciding
        assert [cause.name for cause in causes(advice, advice.best)] == ["Lathes", "Transit"]
        assert finish_of(advice) == pytest.approx(6)


def test_lots_spread_over_machines_and_the_desk_says_when_that_gains_days():
    steps = ProductStep(wait="Bar", days=2), ProductStep(at="Mills", setup_hours=2, hours_each=1)
    situation = situation_of(unsolved(FIXED), [], "h1")

    def advice(quantity, lots):
        asked = line("A", *steps, quantity=quantity, lots=lots, unit_price=400)
        return advice_for(situation, "jobbing", lines=[asked])

    assert [finish_of(advice(96, n)) for n in (1, 2, 3)] == pytest.approx([14.25, 8.25, 6.25])
    better = better_in_lots(advice(96, 1))
    assert (better.line, better.lots) == (0, 3)
    assert (
        better.days_gained == advice(96, 1).best.lead_time - advice(96, better.lots).best.lead_time
    )
    assert better_in_lots(advice(4, 1)) is None


@pytest.mark.parametrize("seed", range(6))
def test_no_step_starts_before_its_predecessors_end_and_no_machine_does_two_things(seed):
    rng = np.random.default_rng(seed)
    situation = situation_of(unsolved(SHOP), random_branching_orders(SHOP, rng, 30))
    sampled = SampledBook(SHOP, situation.book, MONDAY, "h2", situation.forecaster.due_in, 10)
    asked = advice_for(situation, "jobbing", steps=random_steps(SHOP, rng, 12)).inquiry
    new = packing.pack_inquiries(SHOP, [asked], MONDAY)
    book = packing.with_new_order(sampled.book, new, by_due_date=True)
    inquiries = [*(order.inquiry for order in situation.book.orders), asked]
    for days, new_days in zip(sampled.futures, sampled.draw(new), strict=True):
        played, lanes = futures.play_once(book, days, new_days, rng.uniform(0, 30)), {}
        assert played.ends - played.starts == pytest.approx(np.append(days, new_days))
        orders = zip(inquiries, sampled.spans(played.starts, played.ends, played, new), strict=True)
        for index, (inquiry, spans) in enumerate(orders):
            assert played.finishes[index] == max(span.end for span in spans)
            for step, before, span in zip(
                inquiry.steps, predecessors(inquiry.steps), spans, strict=True
            ):
                assert all(spans[earlier].end <= span.start + 1e-9 for earlier in before)
                if step.at:
                    lanes.setdefault((step.at, span.machine), []).append((span.start, span.end))
        for (centre, machine), spans in lanes.items():
            assert 1 <= machine <= SHOP.centres[SHOP.centre_index(centre)].machines
            assert all(a[1] <= b[0] + 1e-9 for a, b in pairwise(sorted(spans)))


@pytest.mark.parametrize("policy", ["h2", "fcfs"])
@pytest.mark.parametrize("seed", range(5))
def test_the_compiled_forecast_and_the_shop_floor_agree(seed, policy):
    shop = replace(FIXED, policy=policy)
    orders = random_branching_orders(shop, np.random.default_rng(seed), 20)
    situation = situation_of(unsolved(shop), orders)
    floor = ShopFloor(shop, situation.book)
    list(floor.run_until(shop.time.after(MONDAY, 300), lambda _, step: mean_days(shop, step)))
    worked = {o.reference: shop.time.days_between(MONDAY, o.finished_at) for o in floor.finished}
    played = {row.order.reference: row.finish for row in risk.forecast(situation)}
    assert worked == pytest.approx(played, abs=1e-4)


def test_the_branch_with_the_longest_path_behind_it_goes_first_and_a_tie_to_the_earlier_step():
    steps = (
        Step(at="Inspection", hours=8),
        Step(at="Inspection", hours=8, after=()),
        Step(at="Inspection", hours=8, after=()),
        Step(wait="Coating", days=5),
    )
    idle = situation_of(unsolved(FIXED), [], "h1")
    advice = advice_for(idle, "jobbing", steps=steps)
    assert [span.start for span in advice.quoter.schedule(advice.best)[-1]] == [1, 2, 0, 1]
    booked = situation_of(unsolved(FIXED), [StartingOrder("jobbing", 9, steps=steps)])
    [tasks] = [tasks for _, tasks in work_lists(booked) if tasks]
    assert [task.operation.number for task in tasks] == [3, 1, 2]


@pytest.mark.parametrize("name", ["sample", "three_classes", "sample_machine_shop"])
def test_a_stop_long_after_all_the_work_changes_no_quote(name):
    situation = situation_of(solved(name))
    stop = Stop(situation.time.after(MONDAY, 400), situation.time.after(MONDAY, 410))
    stopped = situation.with_book(replace(situation.book, stops=(stop,)))
    for customer_class in situation.scenario.classes:
        usual = advice_for(situation, customer_class.name)
        later = Advice(stopped, usual.inquiry)
        assert (later.best, later.is_sampled) == (usual.best, usual.is_sampled)
