"""The years that What-if and the presentation share, and the rougher stages that come before."""

from dataclasses import dataclass, replace
from functools import reduce

from salesdesk.model.scenario import Scenario
from salesdesk.simulation.congestion_choice import as_on_the_desk
from salesdesk.simulation.effort import days_a_year, inquiries_a_day, routed_inquiries, warm_up_days
from salesdesk.simulation.engine import run_rule
from salesdesk.simulation.outcome import Outcome
from salesdesk.simulation.plan import RunPlan
from salesdesk.simulation.result_cache import ResultCache
from salesdesk.simulation.rules import Rule
from salesdesk.support.progress import Progress, in_turn, part_of

LAST_STAGE = -1

_INQUIRIES, _ROUTED_INQUIRIES = 200_000, 36_000
_RUNS_A_PART, _FEWEST_YEARS, _MOST_YEARS = 4, 8, 100
# With routes: the inquiries of a run in the first answer, and how many simulations of one question
# can have all the years.
_FIRST_INQUIRIES, _SIMULATIONS_IN_FULL = 200, 3

_outcomes: ResultCache[Outcome] = ResultCache(400)


def years_of(shop: Scenario) -> RunPlan:
    """Each run is one year of a shop that has filled."""
    days = days_a_year(shop)
    years = min(_inquiries(shop) / inquiries_a_day(shop) / days, _MOST_YEARS)
    return RunPlan(days, _in_whole_parts(years), warm_up=warm_up_days(shop))


@dataclass(frozen=True)
class Stage:
    """The customers that all sides of one comparison meet."""

    plan: RunPlan
    is_last: bool = True
    """Only the last waits for what each shop's own simulation chooses."""

    @classmethod
    def of(cls, shop: Scenario, number: int = LAST_STAGE, simulations: int = 1) -> "Stage":
        """Stages count from 0. A question that takes many simulations ends after fewer years."""
        last, rate = years_of(shop), inquiries_a_day(shop)
        # A very busy shop has no time for whole years.
        most_days = max(2 * _inquiries(shop) / rate / last.runs, 1.0)
        last = replace(last, days=min(last.days, max(most_days, last.warm_up)))
        plans = [last] * (1 + any(each.min_on_time for each in shop.classes))
        if shop.work_centres:
            days = max(routed_inquiries(shop, _FIRST_INQUIRIES) / rate, last.warm_up, 1.0)
            runs = _in_whole_parts(last.runs * min(_SIMULATIONS_IN_FULL / simulations, 1.0))
            plans = [
                replace(last, days=min(days, last.days), runs=_RUNS_A_PART),
                replace(last, runs=_FEWEST_YEARS),
                replace(last, runs=runs),
            ]
        index = min(number, len(plans) - 1) % len(plans)
        return cls(plans[index], index == len(plans) - 1)

    def run(self, shop: Scenario, rule: Rule, believed: Scenario, progress: Progress) -> Outcome:
        """Runs are remembered, for the next question and for the next move of a slider."""
        if self.is_last:
            rule = as_on_the_desk(believed, rule, part_of(progress, 0.0, 0.5))

        def run_part(part: RunPlan, step: Progress) -> Outcome:
            return _outcomes.get(
                (shop, rule, part, believed),
                lambda: run_rule(shop, rule, part, believed, step),
            )

        parts = self.plan.parts(_RUNS_A_PART) if shop.work_centres else [self.plan]
        steps = in_turn(parts, part_of(progress, 0.5 * self.is_last, 1.0))
        return reduce(Outcome.merged, (run_part(*each) for each in steps))


def _inquiries(shop: Scenario) -> float:
    return routed_inquiries(shop, _ROUTED_INQUIRIES) if shop.work_centres else _INQUIRIES


def _in_whole_parts(years: float) -> int:
    return max(_RUNS_A_PART * int(years / _RUNS_A_PART), _FEWEST_YEARS)
