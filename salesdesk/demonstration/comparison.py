"""The case for management: the desk against three ways of quoting, over many simulated years."""

from dataclasses import dataclass, replace

import numpy as np

from salesdesk.model.checks import refuse
from salesdesk.model.scenario import Scenario
from salesdesk.simulation.fair_rivals import leading_rival, searched_rival, strongest
from salesdesk.simulation.outcome import Estimate, Outcome, difference
from salesdesk.simulation.rules import Rule, constant_lead_time
from salesdesk.simulation.runs import Trace, trace
from salesdesk.simulation.staged_runs import Stage, years_of
from salesdesk.simulation.variants import Variant
from salesdesk.support.i18n import tr
from salesdesk.support.progress import Progress, in_turn, part_of, unwatched

MISJUDGED_PATIENCE = 0.75
_FEWEST_YEARS = 4
_FRAMES = 400


@dataclass(frozen=True, eq=False)
class Comparison:
    """Each run is one year of a shop that has filled, and every rule meets the same customers."""

    shop: Scenario
    desk: Outcome
    standard: Outcome | None
    """None where the shop states no standard lead time."""
    best_constant: Outcome
    """The very same object as `standard`, where no other lead time does better."""
    by_class: Outcome
    loading: Outcome
    gain_if_misjudged: Estimate
    """Over `baseline`, with customers less patient than the desk believes. Lead times that were
    searched for are set anew for them."""
    race: list[Trace]
    """For each of `racers`, the year in which the desk's lead over `baseline` is the median."""

    @property
    def rivals(self) -> list[Outcome]:
        """Each with its best constants."""
        return [self.best_constant, self.by_class, self.loading]

    @property
    def baseline(self) -> Outcome:
        """The rival that the comparison leads with."""
        return leading_rival(self.shop, self.rivals, self.standard)

    @property
    def strongest(self) -> Outcome:
        return strongest(self.rivals)

    @property
    def rules(self) -> list[Outcome]:
        """The baseline first and the desk last."""
        return _each_once(self.baseline, self.standard, *self.rivals, self.desk)

    @property
    def racers(self) -> list[Outcome]:
        return [self.baseline, self.desk]

    @property
    def years(self) -> int:
        return len(self.desk.profits)

    @property
    def gain(self) -> Estimate:
        return self.gain_over(self.baseline)

    @property
    def gain_over_best(self) -> Estimate:
        return self.gain_over(self.best_constant)

    def gain_over(self, rival: Outcome) -> Estimate:
        return difference(self.desk, rival)

    def share_gained_over(self, rival: Outcome) -> float | None:
        """Of the rival's margin. None where it earns nothing."""
        return self.gain_over(rival).mean / rival.profit.mean if rival.profit.mean > 0 else None

    @property
    def least_gain(self) -> float:
        return float((self.desk.profits - self.baseline.profits).min())

    @property
    def years_ahead(self) -> int:
        return int(np.count_nonzero(self.desk.profits > self.baseline.profits))


def _each_once(*outcomes: Outcome | None) -> list[Outcome]:
    """By identity, because two rules can come to equal figures."""
    return list({id(each): each for each in outcomes if each}.values())


def compare_years(
    shop: Scenario, seed: int = 1, progress: Progress = unwatched, *, years: int | None = None
) -> Comparison:
    """By default, as many years as can be simulated in some seconds."""
    if not any(each.arrival_rate for each in shop.classes):
        raise refuse("arrival_rate", tr("no customer inquires, so there is nothing to compare"))
    usual = years_of(shop)
    plan = replace(usual, runs=years or usual.runs, seed=seed)

    def run(world: Scenario, rule: Rule, step: Progress) -> Outcome:
        # The misjudged shop is a side remark, for which fewer years will do.
        runs = plan.runs if world is shop else max(plan.runs // 3, _FEWEST_YEARS)
        return Stage(replace(plan, runs=runs)).run(world, rule, shop, step)

    def run_rival(world: Scenario, name: str, step: Progress) -> Outcome:
        rule = searched_rival(world, name, seed, part_of(step, 0.0, 0.9))
        return run(world, rule, part_of(step, 0.9, 1.0))

    desk = run(shop, Rule(shop.policy), part_of(progress, 0.0, 0.3))
    searches = in_turn(("standard", "by_class", "loading"), part_of(progress, 0.3, 0.7))
    best, by_class, loading = (run_rival(shop, *each) for each in searches)
    standard = None
    if (stated := shop.standard_lead_time) is not None:
        standard = run(shop, constant_lead_time(stated), part_of(progress, 0.7, 0.72))
        best = strongest([standard, best])
    hasty = Variant(patience=MISJUDGED_PATIENCE).of(shop)
    rival = leading_rival(shop, [best, by_class, loading], standard)
    step = part_of(progress, 0.82, 0.97)
    is_stated = rival is standard
    misjudged = difference(
        run(hasty, desk.rule, part_of(progress, 0.72, 0.82)),
        run(hasty, rival.rule, step) if is_stated else run_rival(hasty, rival.rule.name, step),
    )
    found = Comparison(shop, desk, standard, best, by_class, loading, misjudged, [])
    typical = int(np.argsort(desk.profits - found.baseline.profits)[plan.runs // 2])
    found.race.extend(
        trace(
            shop,
            each.rule,
            days=plan.days,
            frames=_FRAMES,
            seed=seed,
            run=typical,
            warm_up=plan.warm_up,
        )
        for each, _ in in_turn(found.racers, part_of(progress, 0.97, 1.0))
    )
    return found
