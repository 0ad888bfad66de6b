"""Scenarios, books and moments that many tests share."""

from datetime import UTC, datetime
from functools import cache

from msgspec.structs import replace

from salesdesk.floor.starting_book import starting_book
from salesdesk.model.inquiry import make_inquiry
from salesdesk.model.loads import capacities
from salesdesk.model.scenario_file import load_scenario
from salesdesk.model.starting_order import StartingOrder
from salesdesk.quoting.advice import Advice
from salesdesk.quoting.exact.backlog import Backlog
from salesdesk.quoting.fcfs.solver import solve, solve_with
from salesdesk.quoting.situation import Situation
from salesdesk.quoting.solution import Solution
from salesdesk.support.progress import unwatched

# 10:00 in Berlin.
MONDAY = datetime(2027, 1, 11, 9, tzinfo=UTC)


@cache
def solved(scenario):
    """The solution of a scenario, or of a bundled one by name."""
    return solve(load_scenario(scenario) if isinstance(scenario, str) else scenario)


def unsolved(scenario):
    """H1 has no use for the congestion tables."""
    return Solution(scenario, solved("case1").centres * len(capacities(scenario)))


def with_classes(scenario, **changes):
    return replace(scenario, classes=tuple(replace(k, **changes) for k in scenario.classes))


def situation_of(solution, orders=None, policy=None, now=MONDAY, samples=None):
    scenario = solution.scenario
    if orders is not None:
        scenario = replace(scenario, orders=tuple(orders))
    return Situation.at(solution, starting_book(scenario, now, policy), now, policy, samples)


def backlog_of(situation):
    return Backlog.of(situation.scenario, situation.book, situation.now)


def advice_for(situation, class_name, **details):
    return Advice(situation, make_inquiry(situation.scenario, class_name, **details))


def random_orders(scenario, rng, count, sizes=(1.0,), slack=1.6):
    """A plausible book: due dates rise with the work ahead, and some are overdue."""
    mean = scenario.processing.mean
    drawn = rng.choice(sizes, count)
    due = (drawn * rng.exponential(slack * mean, count)).cumsum() - 0.5 * mean
    return [
        StartingOrder(
            scenario.classes[rng.integers(len(scenario.classes))].name,
            float(due[index]),
            under_way_for=None if index else float(rng.uniform(0, 0.9) * mean * drawn[0]),
            size=float(drawn[index]),
        )
        for index in range(count)
    ]


def best_deal(desk, class_name="Rush", **details):
    advice = advice_for(desk.situation(), class_name, **details)
    return advice.deal(advice.best)


def references(desk):
    return [order.reference for order in desk.situation().book.orders]


def unfitted(scenario):
    """As before the shop has been simulated."""
    return solve_with(scenario, None, unwatched)
