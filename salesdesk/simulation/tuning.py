"""Tuned H2: the congestion weight is searched on some customers and confirmed on others."""

from dataclasses import dataclass

import numpy as np

from salesdesk.model.processing import ExponentialTime
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.narrowing import routed_inquiries
from salesdesk.simulation.outcome import Estimate, difference
from salesdesk.simulation.plan import CONFIRMING, SEARCHING, Plan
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


@dataclass(frozen=True)
class Tuning:
    current_weight: float
    best_weight: float
    profit_per_day: float
    """With the current weight."""
    gain_per_day: Estimate
    """Of the best weight over the current one, on customers that the search never met."""

    @property
    def confirmed(self) -> bool:
        return self.gain_per_day.low > 0

    @property
    def weight(self) -> float:
        """The weight to use: the best one only where its gain is outside the noise."""
        return self.best_weight if self.confirmed else self.current_weight


def _inquiries(scenario: Scenario) -> float:
    if scenario.work_centres:
        return routed_inquiries(scenario, _ROUTED_INQUIRIES)
    standard = all(
        size == 1 for customer_class in scenario.classes for size, _ in customer_class.size_mix
    )
    memoryless = isinstance(scenario.processing, ExponentialTime)
    plain = standard and memoryless and not scenario.time.whole_days
    return _PLAIN_INQUIRIES if plain else _OTHER_INQUIRIES


def tune(scenario: Scenario, seed: int = 1, progress: Progress = unwatched) -> Tuning:
    rate = max(sum(customer_class.arrival_rate for customer_class in scenario.classes), 1e-9)
    routed = bool(scenario.work_centres)
    runs, around = (_ROUTED_RUNS, _ROUTED_NEARBY) if routed else (_RUNS, _NEARBY)
    days = float(np.clip(_inquiries(scenario) / rate / runs, 1, 100_000))
    # Few long runs for the search, where the start from an empty shop would favour low weights.
    searching = Plan(days * runs / 2, 2, seed, SEARCHING)
    steps = len(_WEIGHTS) * (not routed) + len(around) + 4
    profits: dict[float, float] = {}

    def profit(weight: float) -> float:
        if weight not in profits:
            step = part_of(progress, len(profits) / steps, (len(profits) + 1) / steps)
            outcome = run_rule(scenario, Rule("tuned", weight), searching, None, step)
            profits[weight] = outcome.profit.mean
        return profits[weight]

    rough = _ROUTED_MIDDLE if routed else max(_WEIGHTS, key=profit)
    nearby = (rough + around).round(2)
    # A parabola through the neighbours evens out the noise in each.
    parabola = np.polyfit(around, [profit(weight) for weight in nearby.tolist()], 2)
    offsets = np.linspace(around[0], around[-1], 17)
    best = round(rough + float(offsets[np.polyval(parabola, offsets).argmax()]), 2)

    confirming = Plan(2 * days, runs, seed, CONFIRMING)
    current, tuned = (
        run_rule(scenario, rule, confirming, None, part_of(progress, start, start + 2 / steps))
        for rule, start in ((Rule("h2"), 1 - 4 / steps), (Rule("tuned", best), 1 - 2 / steps))
    )
    gain = difference(tuned, current).times(1 / confirming.days)
    return Tuning(scenario.congestion_weight, best, current.profit_over(1).mean, gain)
