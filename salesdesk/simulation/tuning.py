"""Tuned H2: the congestion weight is searched on some customers and confirmed on others."""

from dataclasses import replace

import numpy as np

from salesdesk.model.processing import ExponentialTime
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.congestion_choice import as_on_the_desk
from salesdesk.simulation.effort import inquiries_a_day, routed_inquiries
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.outcome import difference
from salesdesk.simulation.plan import CONFIRMING, SEARCHING, RunPlan
from salesdesk.simulation.rules import Rule
from salesdesk.support.progress import Progress, part_of, unwatched

_WEIGHTS = (0.4, 0.6, 0.75, 0.9, 1.0, 1.15, 1.4)
_NEARBY = np.array([-0.08, -0.04, 0.0, 0.04, 0.08])
# For each weight. Sizes, dates and other distributions take about twenty times as long to quote.
_PLAIN_INQUIRIES, _OTHER_INQUIRIES = 100_000, 25_000
_RUNS = 20
# With routes there is time for only one parabola, over the weights that have been seen to pay.
_ROUTED_INQUIRIES, _ROUTED_RUNS = 8000, 8
_ROUTED_MIDDLE, _ROUTED_NEARBY = 0.8, 4 * _NEARBY


def _inquiries(scenario: Scenario) -> float:
    if scenario.work_centres:
        return routed_inquiries(scenario, _ROUTED_INQUIRIES)
    standard = all(
        size == 1 for customer_class in scenario.classes for size, _ in customer_class.size_mix
    )
    memoryless = isinstance(scenario.processing, ExponentialTime)
    plain = standard and memoryless and not scenario.time.whole_days
    return _PLAIN_INQUIRIES if plain else _OTHER_INQUIRIES


def tuned_rule(scenario: Scenario, seed: int = 1, progress: Progress = unwatched) -> Rule:
    """With the weight of H2, unless another's gain is outside the noise."""
    rate, routed = inquiries_a_day(scenario), bool(scenario.work_centres)
    usual = as_on_the_desk(scenario, Rule("tuned"), lambda _: progress(0.0))
    usual = replace(usual, constant=scenario.congestion_weight * usual.choice.weight)
    runs, around = (_ROUTED_RUNS, _ROUTED_NEARBY) if routed else (_RUNS, _NEARBY)
    days = float(np.clip(_inquiries(scenario) / rate / runs, 1, 100_000))
    # Few long runs for the search, where the start from an empty shop would favour low weights.
    searching = RunPlan(days * runs / 2, 2, seed, SEARCHING)
    steps = len(_WEIGHTS) * (not routed) + len(around) + 4
    profits: dict[float, float] = {}

    def profit(weight: float) -> float:
        if weight not in profits:
            step = part_of(progress, len(profits) / steps, (len(profits) + 1) / steps)
            outcome = run_rule(scenario, replace(usual, constant=weight), searching, None, step)
            profits[weight] = outcome.profit.mean
        return profits[weight]

    rough = _ROUTED_MIDDLE if routed else max(_WEIGHTS, key=profit)
    nearby = (rough + around).round(2)
    # A parabola through the neighbours evens out the noise in each.
    parabola = np.polyfit(around, [profit(weight) for weight in nearby.tolist()], 2)
    offsets = np.linspace(around[0], around[-1], 17)
    best = round(rough + float(offsets[np.polyval(parabola, offsets).argmax()]), 2)

    confirming = RunPlan(2 * days, runs, seed, CONFIRMING)
    current, tuned = (
        run_rule(scenario, rule, confirming, None, part_of(progress, start, start + 2 / steps))
        for rule, start in ((usual, 1 - 4 / steps), (replace(usual, constant=best), 1 - 2 / steps))
    )
    return tuned.rule if difference(tuned, current).low > 0 else usual
