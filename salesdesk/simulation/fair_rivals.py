"""The ways of quoting that the desk is set against, and the one that a comparison leads with."""

from collections.abc import Sequence

from msgspec.structs import replace

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.effort import inquiries_a_day
from salesdesk.simulation.outcome import Outcome
from salesdesk.simulation.plan import SEARCHING, RunPlan
from salesdesk.simulation.rivals import best_rival
from salesdesk.simulation.rules import Rule, stated_by_class
from salesdesk.support.progress import Progress, unwatched

# `best_rival` cuts this down for a shop with routes.
_SEARCH_INQUIRIES, _SEARCH_RUNS = 120_000, 16


def searched_rival(
    shop: Scenario, name: str, seed: int = 1, progress: Progress = unwatched
) -> Rule:
    """With the constants that earn most on customers who are never reported on."""
    if name == "by_class" and (stated := stated_by_class(shop)):
        return stated
    rate = inquiries_a_day(shop)
    days = min(max(_SEARCH_INQUIRIES / rate / _SEARCH_RUNS, 1.0), 1e6)
    # What the shop says of its habits changes no search, so that need not be repeated.
    plain = replace(shop, orders=(), quotes_today=None, standard_lead_time=None)
    return best_rival(plain, name, RunPlan(days, _SEARCH_RUNS, seed, SEARCHING), progress)


def todays_habit(shop: Scenario) -> str | None:
    """The rival that the shop names. Stating lead times names theirs."""
    if stated_by_class(shop):
        return "by_class"
    return shop.quotes_today or (None if shop.standard_lead_time is None else "standard")


def strongest(rivals: Sequence[Outcome]) -> Outcome:
    return max(rivals, key=lambda each: each.profit.mean)


def leading_rival(shop: Scenario, rivals: Sequence[Outcome], stated: Outcome | None) -> Outcome:
    """The nearest to today's quoting; where the shop does not say, the hardest to beat.

    `stated` is the shop's own standard lead time, if it has one.
    """
    if stated and todays_habit(shop) in (None, "standard"):
        return stated
    named = (each for each in rivals if each.rule.name == todays_habit(shop))
    return next(named, strongest(rivals))
