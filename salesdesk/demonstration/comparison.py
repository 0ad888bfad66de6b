"""The case for management: the desk against one lead time for all, over many simulated years."""

from dataclasses import dataclass

import numpy as np

from salesdesk.model.checks import refuse
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.questions import days_a_year
from salesdesk.simulation.runs import (
    Estimate,
    Outcome,
    Trace,
    best_constant_lead_time,
    difference,
    simulate,
    trace,
)
from salesdesk.simulation.variants import Variant
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, part_of, unwatched

MISJUDGED_PATIENCE = 0.75
_FEWEST_YEARS, _MOST_YEARS = 5, 100
_INQUIRIES = 200_000
_FRAMES = 400


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each run is one year, and every rule meets the same customers in it."""

    shop: Scenario
    desk: Outcome
    standard: Outcome | None
    """None where the shop states no standard lead time."""
    best_constant: Outcome
    """The very same object as `standard`, where no other lead time does better."""
    gain_if_misjudged: Estimate
    """Over the best constant, with customers less patient than the desk believes."""
    race: list[Trace]
    """For each of `rules`, the year in which the desk's lead over `baseline` is the median."""

    @property
    def baseline(self) -> Outcome:
        return self.standard or self.best_constant

    @property
    def rules(self) -> list[Outcome]:
        """The baseline first and the desk last."""
        return list(dict.fromkeys([self.baseline, self.best_constant, self.desk]))

    @property
    def years(self) -> int:
        return len(self.desk.profits)

    @property
    def gain(self) -> Estimate:
        return difference(self.desk, self.baseline)

    @property
    def gain_over_best(self) -> Estimate:
        return difference(self.desk, self.best_constant)

    @property
    def least_gain(self) -> float:
        return float((self.desk.profits - self.baseline.profits).min())

    @property
    def years_ahead(self) -> int:
        return int(np.count_nonzero(self.desk.profits > self.baseline.profits))


def compare_years(shop: Scenario, seed: int = 1, progress: Progress = unwatched) -> Comparison:
    days = days_a_year(shop)
    inquiries = days * sum(customer_class.arrival_rate for customer_class in shop.classes)
    if inquiries == 0:
        raise refuse("arrival_rate", tr("no customer inquires, so there is nothing to compare"))
    years = int(np.clip(_INQUIRIES / inquiries, _FEWEST_YEARS, _MOST_YEARS))

    def run(world: Scenario, rule: str, start: float, end: float) -> Outcome:
        step = part_of(progress, start, end)
        if rule == "best":
            return best_constant_lead_time(world, days=days, runs=years, seed=seed, progress=step)
        return simulate(world, rule, days=days, runs=years, seed=seed, progress=step, believed=shop)

    desk, best = run(shop, shop.policy, 0.0, 0.2), run(shop, "best", 0.2, 0.5)
    standard = None if shop.standard_lead_time is None else run(shop, "standard", 0.5, 0.55)
    if standard and standard.profit.mean >= best.profit.mean:
        best = standard
    hasty = Variant().moved("patience", MISJUDGED_PATIENCE).of(shop)
    misjudged = difference(run(hasty, shop.policy, 0.55, 0.65), run(hasty, "best", 0.65, 0.95))
    found = Comparison(shop, desk, standard, best, misjudged, [])
    typical = int(np.argsort(desk.profits - found.baseline.profits)[years // 2])
    found.race.extend(
        trace(shop, each.rule, days=days, frames=_FRAMES, seed=seed, run=typical)
        for each in found.rules
    )
    return found
