"""What the shop's own simulation chooses: a variant of the congestion cost, and its minimums.

The variants are tried on some customers. The best leaves the usual one only for a gain that holds
on others. The same parameters always give the same choice.
"""

from dataclasses import replace

import numpy as np
from msgspec.structs import replace as edited

from salesdesk.model.scenario import Scenario
from salesdesk.quoting.on_time_map import USUAL_CHOICE, FittedMap, PolicyChoice, kept_map, map_name
from salesdesk.simulation.effort import inquiries_a_day, routed_inquiries, warm_up_days, winnable
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.map_tables import table_from
from salesdesk.simulation.outcome import Outcome, difference
from salesdesk.simulation.plan import CONFIRMING, FITTING, MOST_RUN_DAYS, SEARCHING, RunPlan
from salesdesk.simulation.result_cache import ResultCache
from salesdesk.simulation.rules import DESK_RULES, Rule
from salesdesk.support.progress import Progress, in_turn, part_of, unwatched

_WEIGHTS, _LOWEST_WEIGHT = (1.15, 0.85), 0.5
# Inquiries and runs, for each variant that is tried and for each side of the confirmation.
_SEARCH, _CONFIRMATION = (5000, 2), (16_000, 12)
# A smaller share gained in the search is seldom confirmed.
_PROMISING = 0.005
_OBSERVED, _OBSERVED_ON_ONE_MACHINE = 6000, 20_000

_chosen: ResultCache[PolicyChoice] = ResultCache(200)


def as_on_the_desk(shop: Scenario, rule: Rule, progress: Progress = unwatched) -> Rule:
    """One of the desk's rules with its choice. Any other is left as it is."""
    if rule.name not in DESK_RULES:
        return rule
    shop = edited(shop, policy="h2" if rule.name == "tuned" else rule.name)
    if known := kept_map(shop):
        return replace(rule, choice=known.table.choice)
    return replace(rule, choice=_chosen.get(map_name(shop), lambda: choose(shop, progress)))


def choose(shop: Scenario, progress: Progress = unwatched) -> PolicyChoice:
    shop, choice = winnable(shop), USUAL_CHOICE
    if shop.work_centres and shop.weight_under(shop.policy) and shop.policy == "h2":
        choice = _best_variant(shop, part_of(progress, 0.0, 0.8))
    if any(each.min_on_time for each in shop.classes):
        choice = edited(choice, minimums=_minimums(shop, choice, part_of(progress, 0.8, 1.0)))
    return choice


def _best_variant(shop: Scenario, progress: Progress) -> PolicyChoice:
    def run(choice: PolicyChoice, plan: RunPlan, step: Progress) -> Outcome:
        return run_rule(shop, Rule("h2", choice=choice), plan, None, step)

    # A weight that the shop states is left alone.
    weights = _WEIGHTS if shop.congestion_weight == 1 else ()
    variants = [USUAL_CHOICE, *(PolicyChoice(weight=weight) for weight in weights)]
    variants += [PolicyChoice(by_price=True)] * (len(shop.work_centres) + len(shop.crews) > 1)
    search, steps = _plan(shop, *_SEARCH, SEARCHING), in_turn(variants, part_of(progress, 0, 0.4))
    if search.days < warm_up_days(shop):
        # With so long a book, there is no time for runs that would tell them apart.
        return USUAL_CHOICE
    earned = {each: run(each, search, step).profit.mean for each, step in steps}
    if max(earned, key=earned.__getitem__).weight < 1:
        lower = PolicyChoice(weight=_LOWEST_WEIGHT)
        earned[lower] = run(lower, search, part_of(progress, 0.4, 0.5)).profit.mean
    best, usual = max(earned, key=earned.__getitem__), earned[USUAL_CHOICE]
    if earned[best] <= usual + _PROMISING * abs(usual):
        return USUAL_CHOICE
    fresh, sides = _plan(shop, *_CONFIRMATION, CONFIRMING), (best, USUAL_CHOICE)
    outcomes = (run(each, fresh, step) for each, step in in_turn(sides, part_of(progress, 0.5, 1)))
    return best if difference(*outcomes).low > 0 else USUAL_CHOICE


def _minimums(shop: Scenario, choice: PolicyChoice, progress: Progress) -> tuple[float, ...]:
    """From a rough map. The desk asks its map about each date, which the simulator cannot."""
    inquiries = _OBSERVED if shop.work_centres else _OBSERVED_ON_ONE_MACHINE
    plan = replace(_plan(shop, inquiries, 2, FITTING), seed=1, observe_every=3, warm_up=0.0)
    seen = run_rule(shop, Rule(shop.policy, choice=choice), plan, None, progress).observations
    rough, quoted = FittedMap.of(shop, table_from(shop, seen)), seen[seen["as_quoted"] > 0]
    found = []
    for index, each in enumerate(shop.classes):
        days, least = quoted["days_left"][quoted["class"] == index], each.min_on_time
        if least and len(days):
            needed = np.median(rough.needed(each.name, least, days[:500], waiting=True))
            least = max(min(float(needed), 0.999), least)
        found.append(least)
    return tuple(found)


def _plan(shop: Scenario, inquiries: float, runs: int, purpose: int) -> RunPlan:
    rate, warm_up = inquiries_a_day(shop), warm_up_days(shop)
    wanted = routed_inquiries(shop, inquiries) if shop.work_centres else inquiries
    # A run must outlast several orders, so a shop with a long book gets fewer.
    runs = int(np.clip(wanted / rate / warm_up / 2, 2, runs))
    days = float(np.clip(max(wanted / rate / runs, min(warm_up, wanted / rate)), 1, MOST_RUN_DAYS))
    return RunPlan(days, runs, 0, purpose, warm_up=min(warm_up, days))
