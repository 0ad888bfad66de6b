"""The questions that the What-if page asks. Money is for one year of the shop's calendar."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import TypeVar

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.calibration import longest_patience
from salesdesk.simulation.engine import Plan, run_rule
from salesdesk.simulation.outcome import Estimate, Outcome, difference
from salesdesk.simulation.packing import CALENDAR_START
from salesdesk.simulation.recent import Recent
from salesdesk.simulation.rivals import best_rival
from salesdesk.simulation.rules import CALIBRATED_RULES, DESK_RULES, Rule, constant_lead_time
from salesdesk.simulation.runs import compare
from salesdesk.simulation.variants import Lever, Variant
from salesdesk.support.progress import Progress, part_of

T = TypeVar("T")

FLOORS = (0.0, 0.7, 0.8, 0.85, 0.9, 0.95, 0.99)
MISJUDGEMENTS: tuple[tuple[Lever, float], ...] = (
    ("patience", 1.25),
    ("patience", 0.75),
    ("demand", 1.25),
    ("demand", 0.75),
)

_RUNS = 16
_INQUIRIES_A_RUN = 2500
_MOST_INQUIRIES = 150_000

_outcomes: Recent[Outcome] = Recent(40)
_rankings: Recent[list[Outcome]] = Recent(4)


@dataclass(frozen=True, eq=False)
class Row:
    """One simulation, and how it stands to the one that it is compared with."""

    outcome: Outcome
    profit: Estimate
    change: Estimate


@dataclass(frozen=True, eq=False)
class Answer:
    plan: Plan
    days_a_year: float
    reference: Row
    rows: list[Row]


def side_by_side(shop: Scenario, variant: Variant, progress: Progress) -> Answer:
    """One row, the variant, against the shop as it is."""
    return _against(shop, [variant.of(shop)], progress)


def sweep(
    shop: Scenario, variant: Variant, lever: Lever, values: Sequence[float], progress: Progress
) -> Answer:
    """A row for each value of one lever, with the others as in `variant`, against the shop."""
    return _against(shop, [variant.moved(lever, value).of(shop) for value in values], progress)


def floor_costs(shop: Scenario, progress: Progress) -> Answer:
    """A row for the shop's own floors, then one for each of `FLOORS`, against no floor."""
    unbound, *bound = (Variant(floor=floor).of(shop) for floor in FLOORS)
    return _against(unbound, [shop, unbound, *bound], progress)


def misjudgements(shop: Scenario, progress: Progress) -> Answer:
    """A row for each of `MISJUDGEMENTS`: the desk believes that, and the shop is as it is."""
    plan = plan_for(shop)
    beliefs = [shop, *(Variant().moved(*wrong).of(shop) for wrong in MISJUDGEMENTS)]
    right, *wrong = (_run(shop, plan, each, step) for each, step in _steps(beliefs, progress))
    return _answer(shop, plan, right, wrong)


def ranking(shop: Scenario, standard_days: float | None, progress: Progress) -> Answer:
    """A row for each rule, the best first, against the rule that the desk follows.

    Without `standard_days`, the standard lead time is the one that earns most.
    """
    plan = plan_for(shop)
    if standard_days is None:
        standard = best_rival(shop, "standard", plan, part_of(progress, 0.0, 0.1))
    else:
        standard = constant_lead_time(standard_days)
    rules, step = DESK_RULES + CALIBRATED_RULES, part_of(progress, 0.1, 0.95)
    outcomes = [
        *_rankings.get(
            shop, lambda: compare(shop, rules, days=plan.days, runs=plan.runs, progress=step)
        ),
        run_rule(shop, standard, plan, None, part_of(progress, 0.95, 1.0)),
    ]
    desk = outcomes[DESK_RULES.index(shop.policy)]
    return _answer(shop, plan, desk, sorted(outcomes, key=lambda each: -each.profit.mean))


def plan_for(shop: Scenario) -> Plan:
    """Long enough for a narrow interval, and short enough to follow a slider."""
    rate = max(sum(customer_class.arrival_rate for customer_class in shop.classes), 1e-9)
    # Many times the longest wait, so that starting from an empty shop hardly shows.
    days = float(f"{min(max(_INQUIRIES_A_RUN / rate, 50 * longest_patience(shop)), 1e6):.1g}")
    return Plan(days, _RUNS).within(shop, _MOST_INQUIRIES)


def days_a_year(shop: Scenario) -> float:
    start = shop.time.local(CALENDAR_START)
    return shop.time.days_between(start, start + timedelta(days=365))


def _against(reference: Scenario, others: Sequence[Scenario], progress: Progress) -> Answer:
    plan = plan_for(reference)
    first, *rest = (
        _run(each, plan, each, step) for each, step in _steps([reference, *others], progress)
    )
    return _answer(reference, plan, first, rest)


def _run(shop: Scenario, plan: Plan, believed: Scenario, progress: Progress) -> Outcome:
    """The desk's own rule. The shop as it is recurs with every move of a slider."""
    rule = Rule(shop.policy)
    return _outcomes.get(
        (shop, plan, believed), lambda: run_rule(shop, rule, plan, believed, progress)
    )


def _answer(shop: Scenario, plan: Plan, reference: Outcome, others: Sequence[Outcome]) -> Answer:
    year = days_a_year(shop)
    first, *rest = (
        Row(each, each.profit_over(year), difference(each, reference).times(year / plan.days))
        for each in (reference, *others)
    )
    return Answer(plan, year, first, rest)


def _steps(items: Sequence[T], progress: Progress) -> Iterator[tuple[T, Progress]]:
    for index, item in enumerate(items):
        yield item, part_of(progress, index / len(items), (index + 1) / len(items))
