"""The questions that the What-if page asks. Money is for one year of the shop's calendar.

Each takes the number of a `narrowing.Stage`, and by default gives its last and surest answer.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from salesdesk.model.loads import offered_loads, usual_crews
from salesdesk.model.scenario import Scenario
from salesdesk.model.shop_changes import as_routed
from salesdesk.simulation.effort import days_a_year
from salesdesk.simulation.fair_rivals import leading_rival, searched_rival
from salesdesk.simulation.investments import Investment, waits_of
from salesdesk.simulation.outcome import Estimate, Outcome, difference
from salesdesk.simulation.result_cache import ResultCache
from salesdesk.simulation.rules import (
    CALIBRATED_RULES,
    DESK_RULES,
    RIVAL_RULES,
    Rule,
    constant_lead_time,
)
from salesdesk.simulation.runs import compare_on
from salesdesk.simulation.staged_runs import LAST_STAGE, Stage
from salesdesk.simulation.variants import Lever, Variant
from salesdesk.support.errors import InputError
from salesdesk.support.progress import Progress, in_turn, part_of

ON_TIME_MINIMUMS = (0.0, 0.7, 0.8, 0.85, 0.9, 0.95, 0.99)
MISJUDGEMENTS: tuple[tuple[Lever, float], ...] = (
    ("patience", 1.25),
    ("patience", 0.75),
    ("demand", 1.25),
    ("demand", 0.75),
)

# With routes, tuning takes longer than all the others together.
_ROUTED_DESK_RULES = ("h2", "h1", "fcfs")

_SHIFTS_TRIED, _SHIFT_HOURS = 2, (8.0, 6.0, 4.0)
_WAITS_TRIED, _SHARE_SAVED = 2, 0.5

_rankings: ResultCache[list[Outcome]] = ResultCache(4)


@dataclass(frozen=True, eq=False)
class ComparedRun:
    """One simulation, and how it stands to the one that it is compared with."""

    outcome: Outcome
    profit: Estimate
    change: Estimate


@dataclass(frozen=True, eq=False)
class WhatIfResult:
    stage: Stage
    days_a_year: float
    reference: ComparedRun
    rows: list[ComparedRun]
    decimals: int
    """To which every margin is rounded, so that one figure reads the same in every answer."""

    @property
    def gain_of_investments(self) -> Estimate:
        """Of `side_by_side`: with the sliders where they stand, on both sides."""
        both, *alone = (each.outcome for each in self.rows)
        without = alone[0] if alone else self.reference.outcome
        return difference(both, without).times(self.days_a_year / both.days)

    def row_of(self, outcome: Outcome) -> ComparedRun:
        return next(each for each in self.rows if each.outcome is outcome)


@dataclass(frozen=True, eq=False)
class Ranking(WhatIfResult):
    rivals: list[Outcome]
    """Each of `RIVAL_RULES`, with its best constants."""
    stated: Outcome | None
    """The standard lead time that was asked for. It is among `rivals` if it is the best one."""
    leading: Outcome


@dataclass(frozen=True, eq=False)
class InvestmentRanking(WhatIfResult):
    investments: list[Investment]
    """One for each row."""


def side_by_side(
    shop: Scenario, variant: Variant, progress: Progress, stage: int = LAST_STAGE
) -> WhatIfResult:
    """The variant against the shop as it is.

    With both sliders and investments, a second row has the sliders alone.
    """
    baseline, sliders = variant.baseline(shop), variant.with_investments()
    alone = [sliders.of(baseline)] if variant != sliders != Variant() else []
    return _against(shop, baseline, [variant.of(shop), *alone], progress, stage)


def sweep(
    shop: Scenario,
    variant: Variant,
    lever: Lever,
    values: Sequence[float],
    progress: Progress,
    stage: int = LAST_STAGE,
) -> WhatIfResult:
    """A row for each value of one lever, with the others as in `variant`, against the shop."""
    others = [variant.moved(lever, value).of(shop) for value in values]
    return _against(shop, variant.baseline(shop), others, progress, stage)


def what_to_add(shop: Scenario, progress: Progress, stage: int = LAST_STAGE) -> InvestmentRanking:
    """The largest gain first: a machine, a person, a shift at the busiest, and a shorter wait."""
    as_it_is, shop = shop, as_routed(shop)
    busiest = sorted(zip(offered_loads(shop).tolist(), shop.centre_names, strict=False))[::-1]
    ideas = [Investment("machines", name, 1) for name in shop.centre_names]
    ideas += [Investment("people", crew.name, 1) for crew in usual_crews(shop)]
    ideas += [
        Investment("shift", name, hours, machines=1)
        for _, name in busiest[:_SHIFTS_TRIED]
        if not shop.centre(name).hours_a_day
        for hours in _SHIFT_HOURS
    ]
    waits = sorted(waits_of(shop).items(), key=lambda each: -each[1])[:_WAITS_TRIED]
    ideas += [Investment("wait", name, days * _SHARE_SAVED) for name, days in waits if days >= 1]
    larger: dict[Investment, Scenario] = {}
    for each in ideas:
        # A centre may have all the machines that it can, or room only for a shorter shift.
        if all((each.resource, each.name) != (tried.resource, tried.name) for tried in larger):
            with suppress(InputError):
                larger[each] = each.made_in(shop)
    found = _against(as_it_is, shop, list(larger.values()), progress, stage)
    ranked = sorted(zip(larger, found.rows, strict=True), key=lambda each: -each[1].change.mean)
    rows, added = [row for _, row in ranked], [each for each, _ in ranked]
    return InvestmentRanking(
        found.stage, found.days_a_year, found.reference, rows, found.decimals, added
    )


def on_time_minimum_costs(
    shop: Scenario, progress: Progress, stage: int = LAST_STAGE
) -> WhatIfResult:
    """A row for the shop's own on-time minimums, then each of `ON_TIME_MINIMUMS`, against none."""
    unbound, *bound = (Variant(min_on_time=each).of(shop) for each in ON_TIME_MINIMUMS)
    return _against(shop, unbound, [shop, unbound, *bound], progress, stage)


def misjudgements(shop: Scenario, progress: Progress, stage: int = LAST_STAGE) -> WhatIfResult:
    """A row for each of `MISJUDGEMENTS`: the desk believes that, and the shop is as it is."""
    beliefs = [shop, *(Variant().moved(*wrong).of(shop) for wrong in MISJUDGEMENTS)]
    now, rule = Stage.of(shop, stage, len(beliefs)), Rule(shop.policy)
    steps = in_turn(beliefs, part_of(progress, 0.0, 0.9))
    right, *wrong = (now.run(shop, rule, each, step) for each, step in steps)
    return _answer(shop, now, right, wrong, part_of(progress, 0.9, 1.0))


def ranking(
    shop: Scenario, standard_days: float | None, progress: Progress, stage: int = LAST_STAGE
) -> Ranking:
    """A row for each rule, the best first, against the rule that the desk follows."""
    # On one machine, finding the constants takes longer than any choice.
    now = Stage.of(shop, stage if shop.work_centres else LAST_STAGE, len(_ROUTED_DESK_RULES))
    searches = in_turn(RIVAL_RULES, part_of(progress, 0.0, 0.45))
    rules = [searched_rival(shop, name, progress=step) for name, step in searches]
    runs = in_turn(rules, part_of(progress, 0.45, 0.5))
    rivals = [now.run(shop, rule, shop, step) for rule, step in runs]
    outcomes = [*_desk_and_textbook_rules(shop, now, part_of(progress, 0.5, 0.95)), *rivals]
    stated = None
    if standard_days is not None:
        rule = constant_lead_time(standard_days)
        stated = next((each for each in rivals if each.rule == rule), None)
        if stated is None:
            stated = now.run(shop, rule, shop, part_of(progress, 0.95, 1.0))
            outcomes.append(stated)
    desk = next(each for each in outcomes if each.rule.name == shop.policy)
    found = _answer(
        shop,
        now,
        desk,
        sorted(outcomes, key=lambda each: -each.profit.mean),
        lambda _: progress(1.0),
    )
    leading = leading_rival(shop, rivals, stated)
    return Ranking(**vars(found), rivals=rivals, stated=stated, leading=leading)


def _desk_and_textbook_rules(shop: Scenario, stage: Stage, progress: Progress) -> list[Outcome]:
    if shop.work_centres:
        steps = in_turn(_ROUTED_DESK_RULES, progress)
        return [stage.run(shop, Rule(name), shop, step) for name, step in steps]
    rules = DESK_RULES + CALIBRATED_RULES
    return _rankings.get(shop, lambda: compare_on(shop, rules, stage.plan, progress))


def _against(
    shop: Scenario, reference: Scenario, others: Sequence[Scenario], progress: Progress, stage: int
) -> WhatIfResult:
    now = Stage.of(reference, stage, 1 + len(others))
    first, *rest = (
        now.run(each, Rule(each.policy), each, step)
        for each, step in in_turn([reference, *others], part_of(progress, 0.0, 0.9))
    )
    return _answer(shop, now, first, rest, part_of(progress, 0.9, 1.0))


def _answer(
    shop: Scenario, stage: Stage, reference: Outcome, others: Sequence[Outcome], progress: Progress
) -> WhatIfResult:
    """Margins are counted from the one run of the shop as it is, which has all the years."""
    year, outcomes = days_a_year(shop), (reference, *others)
    own = next(
        (each for each in outcomes if (each.scenario, each.rule.name) == (shop, shop.policy)),
        reference,
    )
    today = own.profit_over(year)
    if stage.is_last:
        today = Stage.of(shop).run(shop, Rule(shop.policy), shop, progress).profit_over(year)

    def row(outcome: Outcome) -> ComparedRun:
        profit, above = outcome.profit_over(year), difference(outcome, own).mean * year / own.days
        profit = Estimate(today.mean + above, profit.half_width) if above else today
        return ComparedRun(
            outcome, profit, difference(outcome, reference).times(year / outcome.days)
        )

    return WhatIfResult(stage, year, row(reference), list(map(row, others)), today.decimals)
