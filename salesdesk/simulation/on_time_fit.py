"""Fitting `quoting.on_time_map`: simulating which promises later orders break."""

import math

import numpy as np
from msgspec.structs import replace as edited

from salesdesk.model.scenario import Scenario
from salesdesk.quoting.fcfs.solver import solve_with
from salesdesk.quoting.on_time_map import (
    FittedMap,
    MapTable,
    keep_map,
    kept_map,
)
from salesdesk.quoting.solution import Solution
from salesdesk.simulation.calibration import longest_patience
from salesdesk.simulation.congestion_choice import as_on_the_desk
from salesdesk.simulation.effort import winnable
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.map_tables import table_from
from salesdesk.simulation.outcome import Outcome
from salesdesk.simulation.plan import FITTING, MOST_RUN_DAYS, RunPlan
from salesdesk.simulation.rules import Rule
from salesdesk.support.arrays import Floats, Records
from salesdesk.support.progress import Progress, part_of, unwatched

_RUNS = 4
# The inquiries to simulate, and the share of the bookings after which the book is observed.
_ONE_MACHINE, _ROUTED = (300_000, 2), (36_000, 3)
# With routes, an inquiry costs time in proportion to the book. Longer books than this get fewer.
_USUAL_BOOK = 60


def fit_on_time(solution: Solution, progress: Progress = unwatched) -> Solution:
    """The solution with chances that count later orders, and the congestion cost that earns most.

    The shop is simulated only once.
    """
    found = map_of(solution.scenario, progress)
    return solution.with_map(found) or solve_with(solution.scenario, found, unwatched)


def map_of(scenario: Scenario, progress: Progress = unwatched) -> FittedMap:
    """The kept map, or else a new one, which is then kept."""
    if known := kept_map(scenario):
        return known
    table = fit_table(scenario, progress)
    keep_map(scenario, table)
    return FittedMap.of(scenario, table)


def fit_table(scenario: Scenario, progress: Progress = unwatched) -> MapTable:
    rule = as_on_the_desk(scenario, Rule(scenario.policy), part_of(progress, 0.0, 0.5))
    shop = winnable(scenario)
    seen = run_rule(shop, rule, _plan(shop), None, part_of(progress, 0.5, 0.95)).observations
    progress(0.95)
    return edited(table_from(shop, seen), choice=rule.choice)


def shown_chances(outcome: Outcome, seen: Records, on_time_map: FittedMap) -> Floats:
    """What the desk would have shown for each of these observations of the outcome."""
    names = list(outcome.classes)
    facts = [names[i] for i in seen["class"].tolist()], seen["chance"], seen["days_left"]
    return np.where(seen["as_quoted"], on_time_map(*facts, waiting=True), on_time_map(*facts))


def shown_at_booking(outcome: Outcome, progress: Progress = unwatched) -> dict[str, float]:
    """By class, the mean chance that the desk shows. The outcome's plan must have observed."""
    seen, rule, shop = outcome.observations, outcome.rule, outcome.scenario
    seen = seen[seen["as_quoted"] > 0]
    if not len(seen):
        return {}
    shown = shown_chances(outcome, seen, map_of(rule.adopted_by(shop), progress))
    by_class = {name: shown[seen["class"] == i] for i, name in enumerate(outcome.classes)}
    return {name: float(own.mean()) for name, own in by_class.items() if len(own)}


def _plan(scenario: Scenario) -> RunPlan:
    rate = max(sum(each.arrival_rate for each in scenario.classes), 1e-9)
    patience = longest_patience(scenario)
    most, every = _ROUTED if scenario.work_centres else _ONE_MACHINE
    book = max(rate * patience / _USUAL_BOOK, 1.0)
    wanted = most / book if scenario.work_centres else most
    # A run must outlast several orders, or it would be mostly the start from an empty shop.
    inquiries = min(max(wanted, 5 * patience * rate * _RUNS), 4 * most)
    days = min(max(inquiries / rate / _RUNS, 1.0), MOST_RUN_DAYS)
    return RunPlan(
        days, _RUNS, 0, FITTING, observe_every=math.ceil(every * book * inquiries / most)
    )
